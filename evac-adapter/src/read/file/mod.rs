//! From bytes to rows. Every format ends as a [`Sheet`], so that one set of rules reads them all.

mod centroid;
mod geojson;
pub(super) mod json;
mod rows;
mod sheet;
mod text;
#[cfg(feature = "xlsx")]
mod xlsx;

use std::borrow::Cow;

pub(super) use rows::{Row, Rows};
pub(super) use sheet::{Geometry, Origin, Sheet};

use super::note::{Error, Note, Place, Quoted};
use super::options::Settings;
use super::source::Source;

/// How much of a file's start is looked at to tell its format.
pub(super) const SAMPLE_BYTES: usize = 64 << 10;

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// A file's content, decoded.
pub(super) enum Document<'a> {
    Text(Cow<'a, str>),
    Json(Cow<'a, str>),
    Workbook(Cow<'a, [u8]>),
}

impl<'a> Document<'a> {
    pub fn load(
        source: &'a Source,
        settings: Settings,
        warnings: &mut Vec<Note>,
    ) -> Result<Self, Error> {
        let bytes = source.load()?;
        if let Some(format) = foreign_format(&bytes[..bytes.len().min(SAMPLE_BYTES)]) {
            let message = format!("this is {format}. Save the table as CSV, xlsx or GeoJSON");
            return Err(Error::new(&source.name, message));
        }
        if bytes.starts_with(ZIP_SIGNATURE) {
            return Ok(Self::Workbook(bytes));
        }
        if let Some(sheet) = &source.sheet {
            let message = format!("this is no xlsx workbook, so it has no sheet {}", Quoted(sheet));
            return Err(Error::new(&source.name, message));
        }
        let text = text::decode(bytes, settings.encoding, Place::file(&source.name), warnings)?;
        let text = without_fence(text);
        let is_remark = |line: &&str| line.is_empty() || line.starts_with("//");
        match text.lines().map(str::trim).find(|line| !is_remark(line)) {
            None => Err(Error::new(&source.name, "the file is empty. Export the table again")),
            Some(line) if line.starts_with('{') => Ok(Self::Json(json::nan_as_null(text))),
            Some(_) => Ok(Self::Text(text)),
        }
    }

    /// The table in the file. A workbook may have several, and then `fits` picks among them.
    pub fn into_sheet(
        self,
        source: &Source,
        settings: Settings,
        fits: &dyn Fn(&Sheet<'_>) -> bool,
        warnings: &mut Vec<Note>,
    ) -> Result<Sheet<'a>, Error> {
        match self {
            Self::Text(text) => Ok(Sheet { name: source.name.clone(), text, origin: Origin::Text }),
            Self::Json(text) => geojson::read(&source.name, &text, settings.xy),
            #[cfg(feature = "xlsx")]
            Self::Workbook(bytes) => xlsx::read(source, &bytes, fits, warnings),
            #[cfg(not(feature = "xlsx"))]
            Self::Workbook(bytes) => {
                let _ = (bytes, fits, warnings);
                let message = "workbooks need the `xlsx` feature. Turn it on, or save as CSV";
                Err(Error::new(&source.name, message))
            }
        }
    }
}

/// What a file is, if its start shows that it holds no table that can be read.
pub(super) fn foreign_format(start: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 8] = [
        (b"\xD0\xCF\x11\xE0", "an old .xls workbook, or one with a password"),
        (b"\x1F\x8B", "a gzip archive, which must be unpacked first"),
        (b"%PDF-", "a PDF document"),
        (b"SQLite format 3", "a GeoPackage or another database"),
        (b"\0\0\x27\x0A", "a shapefile"),
        (b"\xFF\xFE\0\0", "text in UTF-32"),
        (b"\0\0\xFE\xFF", "text in UTF-32"),
        (b"<?xml", "an XML document"),
    ];
    if let Some((_, format)) = SIGNATURES.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Some(format);
    }
    let binary = !start.starts_with(ZIP_SIGNATURE) && text::is_binary(start);
    binary.then_some("a binary file, not a table")
}

/// Text that was copied with its Markdown code fence, without it. Rows keep their numbers.
fn without_fence(text: Cow<'_, str>) -> Cow<'_, str> {
    let fenced = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    match fenced.and_then(|rest| Some(&rest[rest.find(['\n', '\r'])?..])) {
        Some(inside) => inside.to_owned().into(),
        None => text,
    }
}
