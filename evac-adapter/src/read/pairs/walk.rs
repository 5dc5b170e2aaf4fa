//! Visits the entries of a list or a matrix alike.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::arcgis::Splitter;
use super::context::Context;
use super::directory::{Directory, LooseIndex, VANISHED};
use super::form::{Form, Pairs, row_count};
use super::keys::other_key;
use crate::read::columns::Kind;
use crate::read::file::{Origin, Row};
use crate::read::names::{PEOPLE, fold};
use crate::read::note::Log;
use crate::read::value;
use crate::{Building, Shelter, Sites};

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
    /// Visits every entry whose building and shelter the city has, and logs the others. An
    /// outdated plan's others are visited as [`VANISHED`], and their ids returned.
    pub fn each_entry(
        &self,
        context: Context<'_>,
        log: &mut Log<'_>,
        mut visit: impl FnMut(Entry<'_>, &mut Log<'_>),
    ) -> [Vec<String>; 2] {
        let table = &self.table;
        let keys = [0, 1].map(|side| other_key(self, context, side, log));
        let [mut buildings, mut shelters] = Directory::both(context, self.kind);
        [buildings.other_key, shelters.other_key] = keys.each_ref().map(Option::as_ref);
        match self.form {
            Form::Joined { names, value } => {
                let splitter = Splitter::new(context);
                table.each_row(log, |row, log| {
                    let ([from, to], at) =
                        (splitter.split(row.text(names)), || table.at(row.number, names));
                    if let (Some(from), Some(to)) =
                        (buildings.find(from, at, log), shelters.find(to, at, log))
                    {
                        visit(Entry::new([from, to], row, Some(value)), log);
                    }
                });
            }
            Form::List { building, shelter, value: None } if self.kind == Kind::Plan => {
                table.each_row(log, |row, log| {
                    let at = |column| move || table.at(row.number, column);
                    let listed = buildings.listed(row.text(building)).into_iter();
                    let from: Vec<_> =
                        listed.filter_map(|id| buildings.find(id, at(building), log)).collect();
                    let to = Some(row.text(shelter)).filter(|it| !it.is_empty());
                    if let Some(to) = to.and_then(|id| shelters.find(id, at(shelter), log)) {
                        from.into_iter()
                            .for_each(|from| visit(Entry::new([from, to], row, None), log));
                    }
                });
            }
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
            Form::Matrix { labels, buildings_across } => {
                let (mut down, mut across) = (&mut buildings, &mut shelters);
                if buildings_across {
                    std::mem::swap(&mut down, &mut across);
                }
                let sites = if buildings_across {
                    context.city.buildings()
                } else {
                    context.city.shelters()
                };
                let columns = self.header_sites(labels, sites, across, log);
                table.each_row(log, |row, log| {
                    let Some(own) =
                        down.find(row.text(labels), || table.at(row.number, labels), log)
                    else {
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
                    log.fault(table.whole(), || {
                        let expected = rows.len();
                        format!("a matrix of {found} rows, for {expected} buildings. Add the ids")
                    });
                    return Default::default();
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
        [buildings.vanished, shelters.vanished]
    }

    /// The columns of a matrix that belong to a site, each with its index.
    fn header_sites(
        &self,
        labels: usize,
        sites: &Sites,
        directory: &mut Directory<'_>,
        log: &mut Log<'_>,
    ) -> Vec<(usize, usize)> {
        let header = &self.table.header;
        let (loose, has_numbers) = (OnceCell::new(), OnceCell::new());
        let (mut columns, mut seen) = (Vec::new(), HashSet::new());
        for column in (0..header.cells.len()).filter(|&column| column != labels) {
            let (text, place) = (header.text(column), self.table.at(header.number, column));
            let label = value::label(text);
            let known =
                directory.other_key.map_or_else(|| sites.find(label), |key| key.find(label));
            let known = known.or_else(|| loose.get_or_init(|| LooseIndex::new(sites)).find(text));
            // A column of remarks, or of the buildings' people, is no misspelt shelter.
            let is_extra = || {
                PEOPLE.has(&fold(text))
                    || !has_numbers.get_or_init(|| self.numeric_columns())[column]
            };
            if log.is_full() || (known.is_none() && is_extra()) {
                continue;
            }
            match known.or_else(|| directory.find(text, || place, log)) {
                Some(index) if index == VANISHED || seen.insert(index) => {
                    columns.push((column, index))
                }
                Some(_) => log.fault(place, || "this id heads two columns. Remove one".into()),
                None => {}
            }
        }
        columns
    }

    /// For each column, whether any of its cells starts like a number.
    fn numeric_columns(&self) -> Vec<bool> {
        let mut numeric = vec![false; self.table.header.cells.len()];
        self.table.peek(|row| {
            for (numeric, text) in numeric.iter_mut().zip(row.texts()) {
                *numeric |= text.trim_start_matches(['+', '-', '.']).starts_with(char::is_numeric);
            }
            true
        });
        numeric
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
