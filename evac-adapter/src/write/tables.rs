//! The CSV files.

use std::io::{self, Write};

use super::number::Number;
use super::{buffered, each_edit};
use crate::{Building, City, Outcome, Shelter, Sites};

/// What starts a formula. East Asian spreadsheets take the full-width forms too.
const FORMULA_MARKS: [char; 10] = ['=', '+', '-', '@', '＝', '＋', '－', '＠', '\t', '\r'];

/// Writes cells and rows.
struct Table<'a, W> {
    out: W,
    city: &'a City,
    row_begun: bool,
}

impl<'a, W: Write> Table<'a, W> {
    /// Writes `header`, and after it the headers of the names that the city has.
    fn new(mut out: W, city: &'a City, header: &str, names: &[(&str, &Sites)]) -> io::Result<Self> {
        write!(out, "\u{feff}{header}")?;
        for (header, _) in names.iter().filter(|(_, sites)| sites.has_names()) {
            write!(out, ",{header}")?;
        }
        writeln!(out)?;
        Ok(Self { out, city, row_begun: false })
    }

    fn cell(&mut self) -> io::Result<&mut W> {
        if std::mem::replace(&mut self.row_begun, true) {
            self.out.write_all(b",")?;
        }
        Ok(&mut self.out)
    }

    fn end_row(&mut self) -> io::Result<()> {
        self.row_begun = false;
        self.out.write_all(b"\n")
    }

    fn text(&mut self, text: &str) -> io::Result<()> {
        let out = self.cell()?;
        // Apostrophes before a formula are guarded too, so that a reader can always remove one.
        let is_formula = text.trim_start_matches('\'').starts_with(FORMULA_MARKS);
        let guard = if is_formula { "'" } else { "" };
        // Some locales split at semicolons or tabs, which would start a cell with no guard.
        if text.bytes().any(|byte| matches!(byte, b',' | b';' | b'"' | b'\t' | b'\n' | b'\r')) {
            return write!(out, "\"{guard}{}\"", text.replace('"', "\"\""));
        }
        out.write_all(guard.as_bytes())?;
        out.write_all(text.as_bytes())
    }

    fn count(&mut self, count: u64) -> io::Result<()> {
        self.cell()?.write_all(itoa::Buffer::new().format(count).as_bytes())
    }

    fn number(&mut self, number: Option<impl Into<Number>>) -> io::Result<()> {
        let out = self.cell()?;
        number.map_or(Ok(()), |number| number.into().write(out))
    }

    fn yes_or_no(&mut self, yes: bool) -> io::Result<()> {
        self.cell()?.write_all(if yes { b"yes" } else { b"no" })
    }

    fn building(&mut self, building: Building) -> io::Result<()> {
        self.text(self.city.building_id(building))
    }

    fn shelter(&mut self, shelter: Option<Shelter>) -> io::Result<()> {
        self.text(shelter.map_or("", |shelter| self.city.shelter_id(shelter)))
    }

    fn building_name(&mut self, building: Building) -> io::Result<()> {
        self.name(&self.city.buildings, Some(building.index()))
    }

    fn shelter_name(&mut self, shelter: Option<Shelter>) -> io::Result<()> {
        self.name(&self.city.shelters, shelter.map(Shelter::index))
    }

    fn name(&mut self, sites: &Sites, index: Option<usize>) -> io::Result<()> {
        if !sites.has_names() {
            return Ok(());
        }
        self.text(index.map_or("", |index| sites.names.get(index)))
    }
}

/// The best plan: `building,shelter,people,minutes`. It reads back as a plan.
pub fn plan_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let city = outcome.city();
    let names = [("building_name", &city.buildings), ("shelter_name", &city.shelters)];
    buffered(out, |out| {
        let mut table = Table::new(out, city, "building,shelter,people,minutes", &names)?;
        outcome.best.iter().try_for_each(|trip| {
            table.building(trip.building)?;
            table.shelter(Some(trip.shelter))?;
            table.count(trip.people)?;
            table.number(trip.minutes)?;
            table.building_name(trip.building)?;
            table.shelter_name(Some(trip.shelter))?;
            table.end_row()
        })
    })
}

/// A row for each move: `edit,building,from,to,people,edit_saving,repair`. Edits count from 1, and
/// `from` or `to` is empty for no place. Without a given plan, just the header.
///
/// After a search, `after` follows: on an edit's first row, the edits that it needs, between spaces.
pub fn edits_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let city = outcome.city();
    let shelters = &city.shelters;
    let names =
        [("building_name", &city.buildings), ("from_name", shelters), ("to_name", shelters)];
    buffered(out, |out| {
        let after = outcome.bounds().map_or("", |_| ",after");
        let header = format!("edit,building,from,to,people,edit_saving,repair{after}");
        let mut table = Table::new(out, city, &header, &names)?;
        let (mut number, mut saving) = (0, Vec::new());
        each_edit(outcome, |edit, building_ids| {
            number += 1;
            saving.clear();
            Number::minutes(edit.saving, outcome.best.clock).write(&mut saving)?;
            let earlier: Vec<_> = edit.after().iter().map(|at| (at + 1).to_string()).collect();
            let mut earlier = earlier.join(" ");
            for (step, building_id) in edit.moves().iter().zip(building_ids) {
                table.count(number)?;
                table.text(building_id)?;
                table.shelter(step.from)?;
                table.shelter(step.to)?;
                table.count(step.people)?;
                table.cell()?.write_all(&saving)?;
                table.yes_or_no(edit.is_repair())?;
                if !after.is_empty() {
                    table.text(&earlier)?;
                    earlier.clear();
                }
                table.building_name(step.building)?;
                table.shelter_name(step.from)?;
                table.shelter_name(step.to)?;
                table.end_row()?;
            }
            Ok(())
        })
    })
}

/// A row for each shelter: `id,capacity,load,price,given_load,closed,bottleneck`.
///
/// A closed shelter has capacity 0. `bottleneck` numbers its group in
/// [`Outcome::bottlenecks`] from 1. What does not apply is empty. With a choice of shelters,
/// `open` follows.
pub fn shelters_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let city = outcome.city();
    let mut bottleneck = vec![None; city.shelters.len()];
    for (number, group) in (1..).zip(outcome.bottlenecks()) {
        group.shelters.iter().for_each(|shelter| bottleneck[shelter.index()] = Some(number));
    }
    let whole = |count: u64| Number::Whole(count.into());
    buffered(out, |out| {
        let open = outcome.scenario().goal.opening.map_or("", |_| ",open");
        let header = format!("id,capacity,load,price,given_load,closed,bottleneck{open}");
        let mut table = Table::new(out, city, &header, &[("name", &city.shelters)])?;
        city.all_shelters().try_for_each(|shelter| {
            table.shelter(Some(shelter))?;
            table.count(outcome.instance.places(shelter))?;
            table.count(outcome.best.load(shelter))?;
            table.number(outcome.price(shelter))?;
            table.number(outcome.audit().map(|audit| whole(audit.given.load(shelter))))?;
            table.yes_or_no(outcome.is_closed(shelter))?;
            table.number(bottleneck[shelter.index()].map(whole))?;
            if !open.is_empty() {
                table.yes_or_no(outcome.is_open(shelter))?;
            }
            table.shelter_name(Some(shelter))?;
            table.end_row()
        })
    })
}

/// A row for each building with people left: `building,people,reason`, the reason in words.
pub fn unplaced_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let city = outcome.city();
    buffered(out, |out| {
        let names = [("building_name", &city.buildings)];
        let mut table = Table::new(out, city, "building,people,reason", &names)?;
        outcome.unplaced().iter().try_for_each(|left| {
            table.building(left.building)?;
            table.count(left.people)?;
            table.text(left.reason.words())?;
            table.building_name(left.building)?;
            table.end_row()
        })
    })
}

/// The time of every pair that has a route, whatever the rules allow: `building,shelter,minutes`,
/// by shelter. It reads back as a table of times. It has up to buildings × shelters rows, but only
/// one shelter's are held at a time.
pub fn times_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let (city, clock) = (outcome.city(), outcome.best.clock);
    buffered(out, |out| {
        let mut table = Table::new(out, city, "building,shelter,minutes", &[])?;
        crate::scenario::costs::each_route(outcome.scenario(), |building, shelter, ticks| {
            table.building(building)?;
            table.shelter(Some(shelter))?;
            table.number(Some(clock.minutes(ticks)))?;
            table.end_row()
        })
    })
}
