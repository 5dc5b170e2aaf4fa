//! One table as delimited text: the compact form that all formats share.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use crate::read::note::Line;

pub(in crate::read) struct Sheet<'a> {
    /// What messages call it.
    pub name: String,
    pub text: Cow<'a, str>,
    pub origin: Origin,
}

/// Outside `Text`, commas separate the cells, and a cell without quotes was stored as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Origin {
    Text,
    #[cfg_attr(not(feature = "xlsx"), expect(dead_code))]
    Workbook,
    /// The first row is the header, and each further row a feature.
    GeoJson(Geometry),
}

/// What the first two columns of a GeoJSON sheet hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Geometry {
    Absent,
    LonLat,
    Metres,
}

impl Origin {
    pub fn line(self, row: u32) -> Line {
        match self {
            Self::GeoJson(_) => Line::Feature(row.saturating_sub(1)),
            Self::Text | Self::Workbook => Line::Row(row),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Unwritable {
    #[error("its cells are out of order")]
    OutOfOrder,
    #[error("its table unpacks to more than the limit of {} MiB", .0 >> 20)]
    TooLarge(usize),
}

/// Writes cells, in reading order, as the text of a sheet.
pub(super) struct SheetWriter {
    limit: usize,
    text: String,
    row: usize,
    column: usize,
    is_cell_written: bool,
}

impl SheetWriter {
    pub fn with_limit(limit: usize) -> Self {
        Self { limit, text: String::new(), row: 0, column: 0, is_cell_written: false }
    }

    pub fn number(&mut self, at: (usize, usize), number: impl Display) -> Result<(), Unwritable> {
        self.advance(at, 32)?;
        write!(self.text, "{number}").map_err(|_| Unwritable::TooLarge(self.limit))
    }

    pub fn text(&mut self, at: (usize, usize), text: &str) -> Result<(), Unwritable> {
        self.advance(at, text.len() + 2)?;
        for part in text.split('"') {
            self.text.extend(["\"", part, "\""]);
        }
        Ok(())
    }

    pub fn finish(mut self) -> String {
        self.text.push('\n');
        self.text
    }

    /// Moves to a row and column, counted from 0, with room for about `length` bytes.
    fn advance(&mut self, (row, column): (usize, usize), length: usize) -> Result<(), Unwritable> {
        if (row, column) < (self.row, self.column + usize::from(self.is_cell_written)) {
            return Err(Unwritable::OutOfOrder);
        }
        let line_ends = row - self.row;
        let commas = if line_ends == 0 { column - self.column } else { column };
        let added = line_ends.saturating_add(commas).saturating_add(length);
        if added > self.limit.saturating_sub(self.text.len()) {
            return Err(Unwritable::TooLarge(self.limit));
        }
        self.text.try_reserve(added).map_err(|_| Unwritable::TooLarge(self.limit))?;
        self.repeat("\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n\n", line_ends);
        self.repeat(",,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,,", commas);
        (self.row, self.column, self.is_cell_written) = (row, column, true);
        Ok(())
    }

    fn repeat(&mut self, run: &str, count: usize) {
        self.text.extend(std::iter::repeat_n(run, count / run.len()));
        self.text.push_str(&run[..count % run.len()]);
    }
}
