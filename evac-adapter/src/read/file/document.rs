//! Hands a file to the reader of its format.

use std::borrow::Cow;

use super::request::Request;
use super::sheet::{Origin, Sheet};
use super::{json, text};
use crate::read::format::Format;
use crate::read::note::{Error, Place, Quoted, Warnings};
use crate::read::options::Settings;
use crate::read::source::Source;

/// A file's content, decoded.
pub(in crate::read) enum Document<'a> {
    Text(Cow<'a, str>),
    Json(Cow<'a, str>),
    Kml(Cow<'a, str>),
    Binary(Format, Cow<'a, [u8]>),
}

impl<'a> Document<'a> {
    pub fn load(
        source: &'a Source,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        let (bytes, fault) = (source.load()?, |message| Err(Error::new(&source.name, message)));
        match Format::of(&bytes) {
            Format::Text => {}
            Format::Foreign(format) => return fault(format.to_string()),
            Format::Tiff | Format::AsciiGrid => {
                let cause = "this is a raster, which is read only as a hazard or a block";
                return fault(format!("{cause}, from a file. Give a table or a layer"));
            }
            format => return Ok(Self::Binary(format, bytes)),
        }
        let text = text::decode(bytes, settings.encoding, Place::file(&source.name), warnings)?;
        let text = json::without_script(without_fence(text));
        let is_remark = |line: &&str| line.is_empty() || line.starts_with("//");
        match (text.lines().map(str::trim).find(|line| !is_remark(line)), &source.sheet) {
            (None, _) => fault("the file is empty. Export the table again".into()),
            (Some(line), _) if line.starts_with('{') || json::is_json(&text) => {
                Ok(Self::Json(json::mended(text)))
            }
            (Some(line), _)
                if line.starts_with('<') && (text.contains("<kml") || text.contains(":kml ")) =>
            {
                Ok(Self::Kml(text))
            }
            (_, Some(sheet)) => {
                fault(format!("this is no workbook, so it has no sheet {}", Quoted(sheet)))
            }
            (_, None) => Ok(Self::Text(text)),
        }
    }

    /// The table in the file, or of several the one that is asked for.
    pub fn into_sheet(
        self,
        request: Request<'_>,
        warnings: &mut Warnings,
    ) -> Result<Sheet<'a>, Error> {
        match self {
            Self::Text(text) => Ok(Sheet::new(request.source.name.clone(), text, Origin::Text)),
            Self::Json(text) => json::read(&text, request, warnings),
            #[cfg(feature = "layers")]
            Self::Kml(text) => super::layers::kml::read(&text, &[], request, warnings),
            #[cfg(not(feature = "layers"))]
            Self::Kml(text) => binary(Format::Text, text.as_bytes(), request, warnings),
            Self::Binary(format, bytes) => binary(format, &bytes, request, warnings),
        }
    }
}

#[cfg_attr(not(any(feature = "xlsx", feature = "layers")), expect(unused_variables))]
fn binary(
    format: Format,
    bytes: &[u8],
    request: Request<'_>,
    warnings: &mut Warnings,
) -> Result<Sheet<'static>, Error> {
    #[cfg(feature = "layers")]
    if let Some(sheet) = super::layers::read(format, bytes, request, warnings) {
        return sheet;
    }
    #[cfg(feature = "xlsx")]
    if matches!(format, Format::Zip | Format::Compound) {
        return super::workbook::read(format, bytes, request, warnings);
    }
    let needs = match format {
        Format::Zip => "workbooks need the `xlsx` feature, and zipped layers the `layers` feature",
        Format::Compound => "workbooks need the `xlsx` feature",
        _ => "Shapefiles, GeoPackages and KML need the `layers` feature",
    };
    Err(Error::new(&request.source.name, format!("{needs}. Turn it on, or save as CSV")))
}

/// Text that was copied with its Markdown code fence, without it. Rows keep their numbers.
fn without_fence(text: Cow<'_, str>) -> Cow<'_, str> {
    let fenced = text.strip_prefix("```").and_then(|rest| rest.trim_end().strip_suffix("```"));
    match fenced.and_then(|rest| Some(&rest[rest.find(['\n', '\r'])?..])) {
        Some(inside) => inside.to_owned().into(),
        None => text,
    }
}
