//! Visits the entries of a list or a matrix alike.

use std::collections::HashSet;

use super::Context;
use super::directory::Directory;
use super::form::{Form, Pairs, row_count};
use crate::read::columns::Kind;
use crate::read::file::{Origin, Row};
use crate::read::names::{BUILDING_NAME, fold};
use crate::read::note::Log;
use crate::{Building, Shelter};

/// A pair, and the cell that holds its value, if the table has values.
pub(super) struct Entry<'r> {
    pub building: Building,
    pub shelter: Shelter,
    pub row: &'r Row<'r>,
    pub column: Option<usize>,
}

impl<'r> Entry<'r> {
    fn new([building, shelter]: [usize; 2], row: &'r Row<'r>, column: Option<usize>) -> Self {
        Self { building: Building::new(building), shelter: Shelter::new(shelter), row, column }
    }
}

impl Pairs<'_> {
    /// Visits every entry whose building and shelter the city has, and logs the others.
    pub fn each_entry(
        &self,
        context: Context<'_>,
        log: &mut Log<'_>,
        mut visit: impl FnMut(Entry<'_>, &mut Log<'_>),
    ) {
        let table = &self.table;
        let [mut buildings, mut shelters] = Directory::both(context, self.kind);
        match self.form {
            Form::List { building, shelter, value } => table.each_row(log, |row, log| {
                let at = |column| move || table.at(row.number, column);
                let from = buildings.find(row.text(building), at(building), log);
                // A plan may list a building that it sends nowhere.
                if self.kind == Kind::Plan && row.text(shelter).is_empty() {
                    return;
                }
                if let (Some(from), Some(to)) =
                    (from, shelters.find(row.text(shelter), at(shelter), log))
                {
                    visit(Entry::new([from, to], row, value), log);
                }
            }),
            Form::Matrix { buildings_across } => {
                let (mut down, mut across) = (buildings, shelters);
                if buildings_across {
                    std::mem::swap(&mut down, &mut across);
                }
                let columns = self.header_sites(&mut across, log);
                table.each_row(log, |row, log| {
                    let Some(own) = down.find(row.text(0), || table.at(row.number, 0), log) else {
                        return;
                    };
                    for &(column, other) in self.cells(row, &columns, log) {
                        let pair = if buildings_across { [other, own] } else { [own, other] };
                        visit(Entry::new(pair, row, Some(column)), log);
                    }
                });
            }
            Form::BareMatrix => {
                let (rows, found) = (buildings.by_place(), row_count(table));
                if found != rows.len() {
                    return log.fault(table.whole(), || {
                        let expected = rows.len();
                        format!("a matrix of {found} rows, for {expected} buildings. Add the ids")
                    });
                }
                let message = "no ids, so rows are buildings and columns shelters, in their order";
                log.warn(table.whole(), message);
                let places = shelters.by_place().into_iter().enumerate();
                let columns: Vec<_> = places.filter_map(|(c, index)| Some((c, index?))).collect();
                let mut rows = rows.into_iter();
                table.each_row(log, |row, log| {
                    let Some(building) = rows.next().flatten() else { return };
                    for &(column, shelter) in self.cells(row, &columns, log) {
                        visit(Entry::new([building, shelter], row, Some(column)), log);
                    }
                });
            }
        }
    }

    /// The columns of a matrix that belong to a site, each with its index.
    fn header_sites(&self, sites: &mut Directory<'_>, log: &mut Log<'_>) -> Vec<(usize, usize)> {
        let header = &self.table.header;
        let (mut columns, mut seen) = (Vec::new(), HashSet::new());
        for column in 1..header.width() {
            let (text, place) = (header.text(column), self.table.at(header.number, column));
            if log.is_full() || (column == 1 && BUILDING_NAME.rank(&fold(text)) == Some(0)) {
                continue;
            }
            match sites.find(text, || place, log) {
                Some(index) if seen.insert(index) => columns.push((column, index)),
                Some(_) => log.fault(place, || "this id heads two columns. Remove one".into()),
                None => {}
            }
        }
        columns
    }

    /// Those of `columns` that the row reaches. Only a workbook leaves out empty cells at the end.
    fn cells<'c>(
        &self,
        row: &Row<'_>,
        columns: &'c [(usize, usize)],
        log: &mut Log<'_>,
    ) -> &'c [(usize, usize)] {
        let reached = columns.partition_point(|&(column, _)| column < row.cells.len());
        if reached < columns.len() && self.table.origin == Origin::Text {
            log.fault(self.table.at_row(row.number), || {
                let (found, expected) = (row.cells.len(), self.table.header.cells.len());
                format!("{found} cells, but {expected} columns. Give each column a cell, if empty")
            });
        }
        &columns[..reached]
    }
}
