//! Cells and rows of CSV, in which users' text stays text.

use std::io::{self, Write};

use super::number::Number;
use crate::{Building, City, Group, Outcome, Shelter, Sites};

/// What starts a formula. East Asian spreadsheets take the full-width forms too.
const FORMULA_MARKS: [char; 10] = ['=', '+', '-', '@', '＝', '＋', '－', '＠', '\t', '\r'];

/// Writes cells and rows.
pub(super) struct Table<'a, W> {
    out: W,
    outcome: &'a Outcome<'a>,
    city: &'a City,
    row_begun: bool,
}

impl<'a, W: Write> Table<'a, W> {
    /// Writes `header`, and after it the headers of the names that the city has.
    pub(super) fn new(
        mut out: W,
        outcome: &'a Outcome<'a>,
        header: &str,
        names: &[(&str, &Sites)],
    ) -> io::Result<Self> {
        write!(out, "\u{feff}{header}")?;
        for (header, _) in names.iter().filter(|(_, sites)| sites.has_names()) {
            write!(out, ",{header}")?;
        }
        writeln!(out)?;
        Ok(Self { out, outcome, city: outcome.city(), row_begun: false })
    }

    pub(super) fn cell(&mut self) -> io::Result<&mut W> {
        if std::mem::replace(&mut self.row_begun, true) {
            self.out.write_all(b",")?;
        }
        Ok(&mut self.out)
    }

    pub(super) fn end_row(&mut self) -> io::Result<()> {
        self.row_begun = false;
        self.out.write_all(b"\n")
    }

    pub(super) fn text(&mut self, text: &str) -> io::Result<()> {
        text_cell(self.cell()?, text)
    }

    pub(super) fn count(&mut self, count: u64) -> io::Result<()> {
        self.cell()?.write_all(itoa::Buffer::new().format(count).as_bytes())
    }

    pub(super) fn number(&mut self, number: Option<impl Into<Number>>) -> io::Result<()> {
        let out = self.cell()?;
        number.map_or(Ok(()), |number| number.into().write(out))
    }

    pub(super) fn yes_or_no(&mut self, yes: bool) -> io::Result<()> {
        self.cell()?.write_all(if yes { b"yes" } else { b"no" })
    }

    pub(super) fn building(&mut self, building: Building) -> io::Result<()> {
        self.text(self.city.building_id(building))
    }

    pub(super) fn shelter(&mut self, shelter: Option<Shelter>) -> io::Result<()> {
        self.text(shelter.map_or("", |shelter| self.city.shelter_id(shelter)))
    }

    /// A cell only if there are groups.
    pub(super) fn group(&mut self, group: Option<Group>) -> io::Result<()> {
        if self.outcome.scenario().groups.is_empty() {
            return Ok(());
        }
        self.text(self.outcome.group_name(group).unwrap_or(""))
    }

    pub(super) fn building_name(&mut self, building: Building) -> io::Result<()> {
        self.name(&self.city.buildings, Some(building.index()))
    }

    pub(super) fn shelter_name(&mut self, shelter: Option<Shelter>) -> io::Result<()> {
        self.name(&self.city.shelters, shelter.map(Shelter::index))
    }

    fn name(&mut self, sites: &Sites, index: Option<usize>) -> io::Result<()> {
        if !sites.has_names() {
            return Ok(());
        }
        self.text(index.map_or("", |index| sites.names.get(index)))
    }
}

/// A spreadsheet takes it for what it is, and a GIS joins on it.
fn is_negative_number(text: &str) -> bool {
    text.strip_prefix('-')
        .is_some_and(|it| !it.is_empty() && it.bytes().all(|it| it.is_ascii_digit() || it == b'.'))
}

pub(crate) fn text_cell(out: &mut impl Write, text: &str) -> io::Result<()> {
    // Apostrophes before a formula are guarded too, so that a reader can always remove one.
    let is_formula =
        text.trim_start_matches('\'').starts_with(FORMULA_MARKS) && !is_negative_number(text);
    let guard = if is_formula { "'" } else { "" };
    // Some locales split at semicolons or tabs, which would start a cell with no guard.
    if text.bytes().any(|byte| matches!(byte, b',' | b';' | b'"' | b'\t' | b'\n' | b'\r')) {
        return write!(out, "\"{guard}{}\"", text.replace('"', "\"\""));
    }
    out.write_all(guard.as_bytes())?;
    out.write_all(text.as_bytes())
}
