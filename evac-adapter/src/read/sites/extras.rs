//! Reads the columns beyond a site's id, count and position.

use super::marks::Marks;
use crate::domain::city::extras::Extras;
use crate::domain::city::labels::Labels;
use crate::read::columns::Role;
use crate::read::counts::{Counts, Formula, Rounding};
use crate::read::file::Row;
use crate::read::header::Header;
use crate::read::note::Log;
use crate::read::options::Settings;
use crate::read::source::{Kept, Source};
use crate::read::table::Table;
use crate::read::value::{self, Numbers, Unreadable};

/// Where they are.
#[derive(Default)]
pub(super) struct ExtraColumns {
    address: Option<usize>,
    phone: Option<usize>,
    /// With whether the user named it.
    door: Option<(usize, bool)>,
    texts: Vec<(String, usize)>,
    counts: Vec<(String, Formula)>,
    marks: Vec<(String, usize)>,
}

impl ExtraColumns {
    pub fn new(source: &Source, header: &Header<'_>) -> Result<Self, String> {
        const ASKER: &str = "an option";
        let [address, phone, door] =
            [Role::Address, Role::Phone, Role::Door].map(|r| header.first(r));
        let door = door.map(|column| (column, header.is_named(Role::Door)));
        let mut found = Self { address, phone, door, ..Self::default() };
        for (kind, wanted) in &source.kept {
            let name = wanted.clone();
            match kind {
                Kept::Texts => found.texts.push((name, header.called(wanted, ASKER)?)),
                Kept::Counts => found.counts.push((name, header.formula(wanted, ASKER)?)),
                Kept::Marks => found.marks.push((name, header.called(wanted, ASKER)?)),
            }
        }
        Ok(found)
    }

    /// Those that bear on the plan.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let single = self.texts.iter().chain(&self.marks).map(|&(_, column)| column);
        let summed = self.counts.iter().flat_map(|(_, formula)| formula.columns.clone());
        single.chain(summed).chain(self.door.map(|(column, _)| column))
    }
}

pub(super) struct ExtraReader<'t> {
    table: &'t Table<'t>,
    at: &'t ExtraColumns,
    doors: Numbers<'t>,
    has_doubted_door: bool,
    counts: Vec<Counts<'t>>,
    marks: Vec<Marks>,
    read: Extras,
}

impl<'t> ExtraReader<'t> {
    pub fn new(
        table: &'t Table<'t>,
        at: &'t ExtraColumns,
        rounding: Rounding,
        settings: &Settings,
    ) -> Self {
        let doors =
            Numbers::new(table, settings.decimal_mark, Vec::from_iter(at.door.map(|it| it.0)));
        let counts =
            at.counts.iter().map(|(_, it)| Counts::new(table, it, rounding, settings, vec![]));
        let marks = at.marks.iter().map(|&(_, column)| Marks::new(table, column)).collect();
        let read = Extras {
            texts: at.texts.iter().map(|(name, _)| (name.clone(), Labels::default())).collect(),
            counts: at.counts.iter().map(|(name, _)| (name.clone(), Vec::new())).collect(),
            marks: at.marks.iter().map(|(name, _)| (name.clone(), Vec::new())).collect(),
            ..Extras::default()
        };
        Self { table, at, doors, has_doubted_door: false, counts: counts.collect(), marks, read }
    }

    /// Adds the row of the next site.
    pub fn push(&mut self, row: &Row<'_>, log: &mut Log<'_>) {
        let (table, Extras { addresses, phones, texts, counts, marks, .. }) =
            (self.table, &mut self.read);
        let kept = texts.iter_mut().zip(&self.at.texts).map(|((_, own), &(_, at))| (own, Some(at)));
        for (labels, column) in kept.chain([(addresses, self.at.address), (phones, self.at.phone)])
        {
            if let Some(Err(error)) =
                column.map(|column| labels.push(value::label(row.text(column))))
            {
                log.fault(table.at_row(row.number), || error.to_string());
            }
        }
        for ((_, own), reader) in counts.iter_mut().zip(&mut self.counts) {
            let count = if reader.is_blank(row) { Ok(0.0) } else { reader.read(row) };
            let count = count.map_err(|flaw| flaw.fault(table, row, log)).unwrap_or_default();
            own.push(reader.settle(count));
        }
        for ((_, own), reader) in marks.iter_mut().zip(&mut self.marks) {
            own.push(reader.read(row));
        }
        if let Some((column, is_named)) = self.at.door {
            let door = self.door(row, column).unwrap_or_else(|why| {
                let cause = why.cause(row.text(column), "people a minute, above 0");
                let place = table.at(row.number, column);
                if is_named {
                    log.fault(place, || format!("{cause}. Correct it, or clear it for no limit"));
                } else if !std::mem::replace(&mut self.has_doubted_door, true) {
                    log.warn(place, format!("{cause}; this door and its like have no limit"));
                }
                None
            });
            self.read.doors.push(door);
        }
    }

    fn door(&self, row: &Row<'_>, column: usize) -> Result<Option<f64>, Unreadable> {
        if value::is_blank(row.text(column)) {
            return Ok(None);
        }
        let rate = self.doors.number(row, column)?;
        if rate > 0.0 { Ok(Some(rate)) } else { Err(Unreadable::OutOfRange) }
    }

    pub fn finish(self, log: &mut Log<'_>) -> Extras {
        self.doors.finish(log);
        self.counts.into_iter().for_each(|counts| counts.finish(log));
        self.marks.into_iter().for_each(|marks| marks.finish(self.table, log));
        self.read
    }
}
