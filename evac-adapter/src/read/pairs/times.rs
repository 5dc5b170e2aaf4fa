//! Travel times from another tool.

use super::form::{Form, Pairs};
use super::{Context, osrm, unit};
use crate::read::columns::Kind;
use crate::read::file::Document;
use crate::read::note::{Error, Log, Note, Quoted};
use crate::read::value::{self, Numbers, Unreadable};
use crate::travel::clock::Ticks;
use crate::travel::times::{Entries, UNREACHABLE};
use crate::{Building, City, Shelter, Times, TimesUnit};

pub(in crate::read) fn read_times(
    context: Context<'_>,

    warnings: &mut Vec<Note>,
) -> Result<Times, Error> {
    let Context { source, city, settings, unit: given_unit, .. } = context;
    let document = Document::load(source, settings, warnings)?;
    if let Document::Json(json) = &document
        && !json.contains("\"features\"")
    {
        return osrm::read(json, context, warnings);
    }
    let sheet = Pairs::sheet(document, context, Kind::Times, warnings)?;
    let pairs = Pairs::find(&sheet, context, Kind::Times)?;
    let table = &pairs.table;
    let mut log = Log::new(table.name, settings.skip_incomplete, warnings);
    let unit = unit::settle(&pairs, given_unit, &mut log)?;
    let numbers = Numbers::new(table, settings.decimal_mark, pairs.value_columns());
    let is_list = matches!(pairs.form, Form::List { .. });
    let mut store = Store::new(city, if is_list { 0 } else { sheet.text.len() });
    let (mut longest, expected) = (None, format!("a number of {}", unit::name(unit)));
    pairs.each_entry(context, &mut log, |entry, log| {
        let Some(column) = entry.column else { return };
        let text = entry.row.text(column);
        match numbers.measure(entry.row, column, unit).and_then(|value| ticks(unit, value)) {
            Ok(ticks) => {
                longest = longest.max(Some(ticks));
                store.insert(entry.building, entry.shelter, ticks);
            }
            Err(_) if value::is_no_value(text) => {}
            Err(why) => why.log(log, table.at(entry.row.number, column), text, &expected),
        }
    });
    numbers.finish(&mut log);
    let (entries, conflicts) = store.finish();
    for (building, shelter) in conflicts {
        log.fault(table.whole(), || {
            let [from, to] = [city.building_id(building), city.shelter_id(shelter)].map(Quoted);
            format!("there are different times from {from} to {to}. Keep one")
        });
    }
    if longest.is_none() && log.is_clean() {
        log.fault(table.whole(), || {
            "no entry leads from a building to a shelter. If the trips run the other way, give \
             --times-columns building=HEADER,shelter=HEADER"
                .into()
        });
    } else if given_unit.is_none()
        && unit == TimesUnit::Metres
        && longest.is_some_and(|mm| mm < 2000)
    {
        log.fault(table.whole(), || {
            "every distance is under 2, as in degrees or kilometres. Measure them in metres, or \
             confirm them with --times-unit metres"
                .into()
        });
    }
    log.finish().map(|()| Times::from_entries(city, unit, entries))
}

pub(super) fn ticks(unit: TimesUnit, value: f64) -> Result<Ticks, Unreadable> {
    unit.ticks(value).ok_or(if value < 0.0 { Unreadable::Negative } else { Unreadable::OutOfRange })
}

/// Gathers the times, as a matrix only if the file is large enough to fill one.
pub(super) struct Store {
    entries: Entries,
    shelters: usize,
    conflicts: Vec<(Building, Shelter)>,
}

impl Store {
    pub fn new(city: &City, most_entries: usize) -> Self {
        let shelters = city.shelters().len();
        let entries = match city.buildings().len().checked_mul(shelters) {
            Some(size) if size <= most_entries => Entries::Matrix(vec![UNREACHABLE; size]),
            _ => Entries::Pairs(Vec::new()),
        };
        Self { entries, shelters, conflicts: Vec::new() }
    }

    #[inline]
    pub fn insert(&mut self, building: Building, shelter: Shelter, ticks: Ticks) {
        match &mut self.entries {
            Entries::Pairs(pairs) => pairs.push((building, shelter, ticks)),
            Entries::Matrix(matrix) => {
                let cell = &mut matrix[building.index() * self.shelters + shelter.index()];
                if ![UNREACHABLE, ticks].contains(&std::mem::replace(cell, ticks)) {
                    self.conflicts.push((building, shelter));
                }
            }
        }
    }

    /// The entries, and the pairs that were given different times.
    pub fn finish(mut self) -> (Entries, Vec<(Building, Shelter)>) {
        if let Entries::Pairs(pairs) = &mut self.entries {
            pairs.sort_unstable();
            pairs.dedup_by(|next, kept| {
                let is_same_pair = (next.0, next.1) == (kept.0, kept.1);
                self.conflicts
                    .extend((is_same_pair && next.2 != kept.2).then_some((kept.0, kept.1)));
                is_same_pair
            });
        }
        self.conflicts.dedup();
        (self.entries, self.conflicts)
    }
}
