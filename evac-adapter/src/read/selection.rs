//! The rows that the user's filters let through.

use super::file::Row;
use super::filter::{Filter, all_hold};
use super::header::Header;
use super::note::{Log, Quoted};
use super::options::Settings;
use super::table::Table;
use super::value::Numbers;

/// For each column that has filters, those filters.
pub(super) struct Selection<'a> {
    columns: Vec<(usize, Vec<&'a Filter>)>,
    pub option: &'static str,
}

/// Tests one row after another.
pub(super) struct Sieve<'a> {
    selection: &'a Selection<'a>,
    table: &'a Table<'a>,
    numbers: Numbers<'a>,
    /// The first row that failed only for want of a number, with that cell, and how many did.
    no_number: Option<(u32, usize, String, usize)>,
}

impl<'a> Selection<'a> {
    pub fn new(
        filters: &'a [Filter],
        header: &Header<'_>,
        option: &'static str,
    ) -> Result<Self, String> {
        let mut columns: Vec<(usize, Vec<_>)> = Vec::new();
        for filter in filters {
            let column = header.called(&filter.header, option)?;
            match columns.iter_mut().find(|(known, _)| *known == column) {
                Some((_, filters)) => filters.push(filter),
                None => columns.push((column, vec![filter])),
            }
        }
        Ok(Self { columns, option })
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().map(|&(column, _)| column)
    }

    pub fn sieve(&'a self, table: &'a Table<'a>, settings: &Settings) -> Sieve<'a> {
        let numbers = Numbers::new(table, settings.decimal_mark, self.columns().collect());
        Sieve { selection: self, table, numbers, no_number: None }
    }

    /// Says that no row passes, and what the columns hold instead.
    pub fn none_passes(&self, table: &Table<'_>) -> String {
        let contents: Vec<_> = self.columns().map(|column| table.contents(column)).collect();
        format!("no row passes {}: {}. Change it", self.option, contents.join(", and "))
    }
}

impl Sieve<'_> {
    #[inline]
    pub fn passes(&mut self, row: &Row<'_>) -> bool {
        let mut lacking = None;
        let passes = self.selection.columns.iter().all(|(column, filters)| {
            all_hold(filters.iter().map(|&filter| (filter, ())), |filter, ()| {
                match filter.compares().then(|| self.numbers.number(row, *column)).transpose() {
                    Ok(number) => filter.passes(row.text(*column), number),
                    // Whether the row is missed is known only once the other filters have been tried.
                    Err(_) => {
                        lacking = Some(*column);
                        true
                    }
                }
            })
        });
        if let Some(column) = lacking.filter(|_| passes) {
            self.no_number
                .get_or_insert_with(|| (row.number, column, row.text(column).into(), 0))
                .3 += 1;
        }
        passes && lacking.is_none()
    }

    pub fn finish(self, log: &mut Log<'_>) {
        if let Some((row, column, text, count)) = self.no_number {
            let cell = if text.is_empty() { "a blank".into() } else { Quoted(&text).to_string() };
            let option = self.selection.option;
            let message = format!(
                "{cell} is no number, so {option} leaves out this and its like: {count} in all"
            );
            log.warn(self.table.at(row, column), message);
        }
        self.numbers.finish(log);
    }
}
