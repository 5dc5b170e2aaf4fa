//! One table as delimited text: the compact form that all formats share.

use std::borrow::Cow;
use std::fmt::{Display, Write};

use crate::domain::city::shapes::Shapes;
use crate::read::limits;
use crate::read::note::Line;

pub(in crate::read) struct Sheet<'a> {
    /// What messages call it.
    pub name: String,
    pub text: Cow<'a, str>,
    pub origin: Origin,
    pub claim: Claim,
    /// Whether its format numbers the features, so that nobody need keep a column of ids distinct.
    pub numbers_features: bool,
    /// Those that were asked for. Their owners are their features, from 0.
    pub shapes: Shapes,
    pub unused: Unused,
    /// How many a layer has.
    pub features: usize,
    pub marks: Marks,
}

/// The numbers, from 1, of the features that gave no shape when shapes were asked for.
#[derive(Default)]
pub(in crate::read) struct Unused {
    /// With the kind of each.
    pub unreadable: Vec<(usize, String)>,
    pub empty: Vec<usize>,
    pub points: Vec<usize>,
}

impl<'a> Sheet<'a> {
    pub fn new(name: String, text: impl Into<Cow<'a, str>>, origin: Origin) -> Self {
        let (claim, numbers_features, shapes, unused, features, marks) = Default::default();
        Self {
            name,
            text: text.into(),
            origin,
            claim,
            numbers_features,
            shapes,
            unused,
            features,
            marks,
        }
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}

/// Outside `Text`, commas separate the cells, and a cell without quotes was stored as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Origin {
    Text,
    Workbook,
    /// The first row is the header, and each further row a feature. Its geometry, if any, is a
    /// point in the first two columns.
    Layer {
        has_geometry: bool,
    },
}

impl Origin {
    pub fn line(self, row: u32) -> Line {
        match self {
            Self::Layer { .. } => Line::Feature(row.saturating_sub(1)),
            Self::Text | Self::Workbook => Line::Row(row),
        }
    }
}

/// What a file says of its coordinate system.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::read) enum Claim {
    #[default]
    Nothing,
    /// Its format prescribes WGS 84, which not every program heeds.
    Degrees,
    /// Codes and definitions of one system, the best first.
    Named(Vec<String>),
}

/// What a workbook knows of its cells beyond their values. Rows count from 1, and columns from 0.
#[derive(Default)]
pub(in crate::read) struct Marks {
    pub hidden_rows: Vec<u32>,
    /// Cells that were merged downwards: the column, the first row and the last. Sorted.
    pub merges: Vec<(usize, u32, u32)>,
    /// The row and column of each formula that has no result yet.
    pub uncalculated: Vec<(u32, usize)>,
}

#[derive(Debug, thiserror::Error)]
pub(in crate::read) enum Unwritable {
    #[error("its cells are out of order")]
    OutOfOrder,
    #[error("its table unpacks to more than the limit of {} MiB", .0 >> 20)]
    TooLarge(usize),
    #[error("it is over the limit of {} different properties", limits::PROPERTIES)]
    ManyProperties,
    #[error("it is over the limit of {} features", limits::ROWS)]
    ManyFeatures,
    #[error("its shapes are over the limit of {} points", limits::SHAPE_POINTS)]
    ManyPoints,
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
