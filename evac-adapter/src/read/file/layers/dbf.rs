//! The dBASE table of a Shapefile.
//!
//! Its cells are text of fixed widths, and are passed on as they stand. A general reader needs
//! the encoding before it has seen the text, and rounds ids of over 15 digits.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};

use crate::read::file::archive::Damage;
use crate::read::file::layer::LayerWriter;

/// Of the file's header, and of the description of each field.
const BLOCK: usize = 32;

pub(super) struct Dbf<'a> {
    /// Stands for a code page.
    pub language_driver: u8,
    fields: Vec<Field<'a>>,
    records: &'a [u8],
    /// At least 1, for the mark of a deleted record.
    width: usize,
    code_page: CodePage,
    /// Whether text that does not fit the code page is let pass.
    is_lenient: bool,
}

#[derive(Clone, Copy)]
pub(super) enum CodePage {
    Known(&'static Encoding),
    /// One of DOS, by its upper 128 characters.
    Dos(&'static str),
}

struct Field<'a> {
    name: &'a [u8],
    kind: u8,
    /// Within a record.
    range: Range<usize>,
    /// In the layer, if it is wanted there.
    column: Option<usize>,
}

impl<'a> Dbf<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, Damage> {
        let (head, rest) = bytes.split_first_chunk::<BLOCK>().ok_or("the .dbf is cut short")?;
        let count = u32::from_le_bytes([head[4], head[5], head[6], head[7]]) as usize;
        let [start, width] =
            [8, 10].map(|at| usize::from(u16::from_le_bytes([head[at], head[at + 1]])));
        let (mut fields, mut end) = (Vec::new(), 1);
        let blocks = rest.as_chunks::<BLOCK>().0.iter().take((start / BLOCK).saturating_sub(1));
        for block in blocks.take_while(|block| block[0] != b'\r') {
            let name = block[..11].split(|&byte| byte == 0).next().unwrap_or_default();
            let range = end..end + usize::from(block[16]);
            end = range.end;
            fields.push(Field { name, kind: block[11], range, column: None });
        }
        if start < BLOCK || end > width {
            return Err("the header of the .dbf is damaged".into());
        }
        let records = bytes.get(start..).and_then(|rest| rest.get(..count.checked_mul(width)?));
        let records =
            records.ok_or_else(|| format!("the .dbf is cut short of its {count} rows"))?;
        Ok(Self {
            language_driver: head[29],
            fields,
            records,
            width,
            code_page: CodePage::Known(UTF_8),
            is_lenient: false,
        })
    }

    pub fn len(&self) -> usize {
        self.records.len() / self.width
    }

    pub fn record(&self, index: usize) -> Option<&'a [u8]> {
        self.records.chunks_exact(self.width).nth(index)
    }

    pub fn is_deleted(record: &[u8]) -> bool {
        record[0] == b'*'
    }

    /// The names and cells that tell an encoding: those that are not ASCII.
    pub fn telling_texts(&self) -> impl Iterator<Item = &[u8]> {
        let records = self.records.chunks_exact(self.width).filter(|record| !record.is_ascii());
        let cells = records.flat_map(|record| {
            self.fields.iter().filter(|field| field.kind == b'C').map(|field| field.of(record))
        });
        self.fields.iter().map(|field| field.name).chain(cells).filter(|text| !text.is_ascii())
    }

    /// Gives each field its column. Names are cut to ten bytes, and so two may be alike.
    pub fn start(
        &mut self,
        code_page: CodePage,
        is_lenient: bool,
        layer: &mut LayerWriter<'_>,
    ) -> Result<(), Damage> {
        (self.code_page, self.is_lenient) = (code_page, is_lenient);
        let mut last = None;
        for (index, field) in self.fields.iter_mut().enumerate() {
            let name = code_page.decode(field.name, is_lenient)?;
            field.column = layer.column(&name)?;
            if field.column.is_some() && field.column <= last {
                field.column = layer.column(&format!("{name} ({})", index + 1))?;
            }
            last = last.max(field.column);
        }
        Ok(())
    }

    pub fn write(&self, record: &[u8], layer: &mut LayerWriter<'_>) -> Result<(), Damage> {
        for field in &self.fields {
            let Some(column) = field.column else { continue };
            match (field.kind, field.of(record)) {
                // Stars fill a number that is missing, or too wide for its field.
                (_, []) | (b'N' | b'F', [b'*', ..]) | (b'L', b"?") => Ok(()),
                (b'L', b"T" | b"t" | b"Y" | b"y") => layer.text(column, "true"),
                (b'L', _) => layer.text(column, "false"),
                (b'N' | b'F', cell)
                    if cell.iter().all(|byte| b"0123456789+-.eE".contains(byte)) =>
                {
                    layer.number(column, without_padding(str::from_utf8(cell)?))
                }
                // Its digits must never pass for a count.
                (b'D', cell) => {
                    layer.text(column, &format!("date {}", String::from_utf8_lossy(cell)))
                }
                (b'C' | b'N' | b'F', cell) => {
                    layer.text(column, &self.code_page.decode(cell, self.is_lenient)?)
                }
                // The rest are binary, or point into a file of memos.
                _ => Ok(()),
            }?;
        }
        Ok(())
    }
}

impl CodePage {
    fn decode(self, text: &[u8], is_lenient: bool) -> Result<Cow<'_, str>, String> {
        match self {
            Self::Known(encoding) if is_lenient => Ok(encoding.decode_without_bom_handling(text).0),
            Self::Known(encoding) => decode(encoding, text),
            Self::Dos(upper) => {
                let of_upper = |byte: u8| upper.chars().nth(byte.checked_sub(128)?.into());
                Ok(text.iter().map(|&byte| of_upper(byte).unwrap_or(byte.into())).collect())
            }
        }
    }
}

impl Field<'_> {
    fn of<'r>(&self, record: &'r [u8]) -> &'r [u8] {
        let cell = record[self.range.clone()].trim_ascii();
        cell.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii_end()
    }
}

/// `12.000` is the id 12.
fn without_padding(number: &str) -> &str {
    match number.contains('.') && !number.contains(['e', 'E']) && !number.starts_with('.') {
        true => number.trim_end_matches('0').trim_end_matches('.'),
        false => number,
    }
}

/// A text that fills its field may end within a character, which is dropped.
pub(super) fn decode<'t>(
    encoding: &'static Encoding,
    text: &'t [u8],
) -> Result<Cow<'t, str>, String> {
    let (decoded, is_damaged) = encoding.decode_without_bom_handling(text);
    if !is_damaged {
        return Ok(decoded);
    }
    let whole = decoded.trim_end_matches(char::REPLACEMENT_CHARACTER);
    match whole.contains(char::REPLACEMENT_CHARACTER) {
        true => Err(format!(
            "the .dbf is not valid {}; name its encoding with --encoding",
            encoding.name()
        )),
        false => Ok(whole.to_owned().into()),
    }
}
