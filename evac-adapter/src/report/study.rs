//! One report for all the scenarios of a study.

use std::io::{self, Write};

use askama::Template;

use super::{About, Page, Shell};
use crate::maps::Mapped;

/// A ready table of text, with a row for each scenario. The first column names it.
pub(crate) struct Comparison {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

/// The comparison, and under it one scenario's report at a time.
#[derive(Template)]
#[template(path = "study.html")]
struct Study<'a> {
    title: &'a str,
    comparison: &'a Comparison,
    pages: Vec<Page<'a>>,
}

pub(crate) fn write(
    title: Option<&str>,
    comparison: &Comparison,
    scenarios: &[(Mapped<'_>, &About)],
    out: impl Write,
) -> io::Result<()> {
    let title = title.unwrap_or("Evacuation study");
    let pages = scenarios.iter().map(|(outcome, about)| Page::new(outcome, about));
    let study = Study { title, comparison, pages: pages.collect::<io::Result<_>>()? };
    Shell::of_report(title, &study).write(out)
}
