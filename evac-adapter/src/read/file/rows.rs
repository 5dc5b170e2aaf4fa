//! Splits delimited text into rows whose cells borrow from it.
//!
//! A general CSV parser copies each row, and passes over a quote that is never closed, which
//! silently swallows the rest of a file.

use std::borrow::Cow;

use crate::read::limits;

/// A cell's text without padding.
#[derive(Clone, Debug, Default)]
pub(in crate::read) struct Cell<'a> {
    pub text: Cow<'a, str>,
    pub quoted: bool,
}

/// A row with at least one cell that is not empty.
#[derive(Clone, Debug, Default)]
pub(in crate::read) struct Row<'a> {
    /// Counted from 1, with the empty rows, as a spreadsheet does.
    pub number: u32,
    pub cells: Vec<Cell<'a>>,
}

impl Row<'_> {
    /// A row may stop early; the cells that it lacks are empty.
    #[inline]
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &*cell.text)
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1)
    }
}

/// Text that cannot be split any further.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(in crate::read) enum Malformed {
    #[error(
        "a quote opens here and is not closed within 4 MiB: it is stray, or the file is cut short"
    )]
    OpenQuote,
    #[error("a cell is over the limit of {} MiB. Remove its column", limits::CELL_BYTES >> 20)]
    LongCell,
    #[error("the row is over the limit of {} MiB. Check the line ends", limits::ROW_BYTES >> 20)]
    LongRow,
    #[error("the row is over the limit of {} cells. Check the line ends", limits::COLUMNS)]
    ManyCells,
    #[error("the table is over the limit of {} rows", limits::ROWS)]
    ManyRows,
}

/// A position in delimited text. Rows end with LF, CRLF or CR.
#[derive(Clone)]
pub(in crate::read) struct Rows<'a> {
    text: &'a str,
    at: usize,
    number: u32,
    delimiter: u8,
}

impl<'a> Rows<'a> {
    /// `delimiter` is ASCII, so every cut falls between characters.
    pub fn new(text: &'a str, delimiter: u8) -> Self {
        Self { text, at: 0, number: 0, delimiter }
    }

    pub fn delimiter(&self) -> u8 {
        self.delimiter
    }

    /// Whether the text ended within the last row that was read.
    pub fn ended_abruptly(&self) -> bool {
        self.at > self.text.len()
    }

    /// Reads the next row that is not empty into `row`, and says whether there was one.
    /// After an error, `row.number` is where it lies.
    #[inline]
    pub fn read(&mut self, row: &mut Row<'a>) -> Result<bool, Malformed> {
        while self.at < self.text.len() {
            self.number += 1;
            row.number = self.number;
            if self.number > limits::ROWS {
                return Err(Malformed::ManyRows);
            }
            self.split_row(&mut row.cells)?;
            if row.cells.iter().any(|cell| !cell.text.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn split_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<(), Malformed> {
        let (bytes, row_start) = (self.text.as_bytes(), self.at);
        cells.clear();
        loop {
            let start = self.at;
            let mut end = self.end_of_cell(start)?;
            let plain = trim(&self.text[start..end]);
            if plain.starts_with('"') {
                let cell;
                (cell, end) = self.quoted_cell(start)?;
                cells.push(cell);
            } else {
                cells.push(Cell { text: plain.into(), quoted: false });
            }
            if end - start > limits::CELL_BYTES {
                return Err(Malformed::LongCell);
            } else if end - row_start > limits::ROW_BYTES {
                return Err(Malformed::LongRow);
            } else if cells.len() > limits::COLUMNS {
                return Err(Malformed::ManyCells);
            }
            self.at = end + 1;
            if bytes.get(end) != Some(&self.delimiter) {
                self.at += usize::from(bytes[end..].starts_with(b"\r\n"));
                return Ok(());
            }
        }
    }

    /// The first byte that passes `test`, or the end of the text, if either is within a cell's reach.
    #[inline]
    fn seek(&self, from: usize, test: impl Fn(u8) -> bool) -> Option<usize> {
        let rest = &self.text.as_bytes()[from..];
        let reach = &rest[..rest.len().min(limits::CELL_BYTES + 1)];
        let found = reach.iter().position(|&byte| test(byte));
        found.or((reach.len() == rest.len()).then_some(rest.len())).map(|offset| from + offset)
    }

    #[inline]
    fn end_of_cell(&self, from: usize) -> Result<usize, Malformed> {
        let ends = |byte| byte == self.delimiter || byte == b'\n' || byte == b'\r';
        self.seek(from, ends).ok_or(Malformed::LongCell)
    }

    /// The cell at `start`, whose first mark is a quote, and where it ends.
    fn quoted_cell(&self, start: usize) -> Result<(Cell<'a>, usize), Malformed> {
        let quote_from = |from: usize| {
            let found = self.seek(from, |byte| byte == b'"');
            found.filter(|&at| at < self.text.len()).ok_or(Malformed::OpenQuote)
        };
        let open = quote_from(start)? + 1;
        let (mut close, mut doubled) = (quote_from(open)?, false);
        while self.text.as_bytes().get(close + 1) == Some(&b'"') {
            (close, doubled) = (quote_from(close + 2)?, true);
        }
        let (inside, end) = (&self.text[open..close], self.end_of_cell(close + 1)?);
        let text = if trim(&self.text[close + 1..end]).is_empty() {
            if doubled { trim(inside).replace("\"\"", "\"").into() } else { trim(inside).into() }
        } else if inside.contains(['\n', '\r']) {
            // What seemed to close the quote opens a cell in a later row.
            return Err(Malformed::OpenQuote);
        } else {
            // The quotes belong to the text, as in: "Old" Town Hall
            trim(&self.text[start..end]).into()
        };
        Ok((Cell { text, quoted: true }, end))
    }
}

/// Strips white space and the invisible marks that exports and web pages leave.
#[inline]
fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\0' | '\x1A' | '\u{200B}' | '\u{FEFF}')
        }),
    }
}
