//! One report for all the scenarios of a study.

use std::io::{self, Write};

use super::About;
use crate::maps::Mapped;

/// A ready table of text, with a row for each scenario. The first column names it.
pub(crate) struct Comparison {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

pub(crate) fn write(
    _title: Option<&str>,
    _comparison: &Comparison,
    _scenarios: &[(Mapped<'_>, &About)],
    _out: impl Write,
) -> io::Result<()> {
    Err(io::Error::other("a study's report cannot be written yet"))
}
