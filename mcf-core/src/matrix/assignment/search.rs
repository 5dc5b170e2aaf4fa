//! One shortest augmenting path, by Dijkstra's algorithm on reduced costs.
//!
//! A row that is reached relaxes only its shortlist. The rest of the row waits in a heap under its
//! floor, and is read only if the search gets that far.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fearless_simd::Simd;

use super::frontier::Frontier;
use super::matching::{BIG_M, Matching};
use super::reader::Reader;
use super::shortlists::Shortlists;
use crate::matrix::lanes::vectorized;
use crate::transport::limits::NONE;

/// A column that the search has settled, and the row in it. The first visit has only a row, and
/// the last may have only a column.
#[derive(Clone, Copy)]
struct Visit {
    row: u32,
    column: u32,
    distance: i64,
    /// The distance less the value of the row's seat. Adding a pair's value gives its distance.
    offset: i64,
    /// The visit whose row leads here.
    source: u32,
}

/// How well a row's shortlist has served.
#[derive(Clone, Copy, Default)]
struct Record {
    visits_since_miss: u32,
    misses_in_a_row: u32,
}

/// Kept between searches, as long as nothing else changes the matching.
pub(super) struct Search {
    frontier: Frontier,
    path_tree: Vec<Visit>,
    /// The visits whose rows have not been read in full, by the least key that this could give.
    unread: BinaryHeap<Reverse<(i64, u32)>>,
    records: Vec<Record>,
}

impl Search {
    pub(super) fn new(matching: &Matching, lists: &Shortlists) -> Self {
        let rows = matching.seats.len();
        Self {
            frontier: Frontier::new(&matching.tolls, lists.are_kept()),
            path_tree: Vec::with_capacity(rows + 1),
            unread: BinaryHeap::new(),
            records: vec![Record::default(); if lists.are_kept() { rows } else { 0 }],
        }
    }

    /// Adds a free row to the matching, which may leave it or another row out. Returns the work.
    pub(super) fn augment(
        &mut self,
        row: u32,
        matching: &mut Matching,
        lists: &mut Shortlists,
        reader: &mut Reader,
    ) -> usize {
        let reads = reader.reads();
        vectorized!(simd => {
            let (last, length) = self.find_path(simd, row, matching, lists, reader);
            self.flip_path(last, length, matching);
        });
        16 * self.path_tree.len() + (reader.reads() - reads) * matching.row_of.len()
    }

    /// Returns the visit at which a shortest path ends, and its length.
    #[inline(always)]
    fn find_path<S: Simd>(
        &mut self,
        simd: S,
        root: u32,
        matching: &Matching,
        lists: &mut Shortlists,
        reader: &mut Reader,
    ) -> (u32, i64) {
        self.path_tree.clear();
        self.unread.clear();
        let mut visit = Visit { row: root, column: NONE, distance: 0, offset: 0, source: NONE };
        // The visit whose row is the cheapest to leave unmatched, and the length of that path.
        let mut exit = (0, i64::MAX);
        loop {
            let number = self.path_tree.len() as u32;
            self.path_tree.push(visit);
            if visit.row == NONE {
                return (number, visit.distance);
            }
            if visit.offset + BIG_M < exit.1 {
                exit = (number, visit.offset + BIG_M);
            }
            let (key, column) = match lists.are_kept() {
                true => self.nearest_by_lists(simd, 2 * exit.1, matching, lists, reader),
                false => {
                    self.frontier.relax_short(simd, number, 2 * visit.offset, reader.row(visit.row))
                }
            };
            if key >= 2 * exit.1 {
                return exit;
            }
            let (source, column) = (self.frontier.settle(simd, column), column as u32);
            let (row, distance) = (matching.row_of[column as usize], key >> 1);
            let cost = matching.seats.get(row as usize).map_or(0, |seat| seat.1);
            let offset = distance - cost - matching.price(column);
            visit = Visit { row, column, distance, offset, source };
        }
    }

    /// Relaxes the last visit's list. Returns the least key, and its column if it is below `limit`.
    #[inline(always)]
    fn nearest_by_lists<S: Simd>(
        &mut self,
        simd: S,
        limit: i64,
        matching: &Matching,
        lists: &mut Shortlists,
        reader: &mut Reader,
    ) -> (i64, usize) {
        let number = self.path_tree.len() as u32 - 1;
        let Visit { row, offset, .. } = self.path_tree[number as usize];
        if let Some(list) = lists.of(row) {
            self.frontier.relax(number, 2 * offset, list.pairs());
            self.unread.push(Reverse((2 * offset + list.floor, number)));
            self.records[row as usize].visits_since_miss += 1;
        }
        loop {
            let (key, block) = self.frontier.least_block(simd);
            match self.unread.peek() {
                Some(&Reverse((floor, waiting))) if floor < key.min(limit) => {
                    self.unread.pop();
                    self.read_in_full(simd, waiting, matching, lists, reader);
                }
                _ if key < limit => return (key, self.frontier.take_from(simd, block, key)),
                _ => return (key, 0),
            }
        }
    }

    /// A list that misses on every visit is renewed ever more rarely.
    #[inline(always)]
    fn read_in_full<S: Simd>(
        &mut self,
        simd: S,
        number: u32,
        matching: &Matching,
        lists: &mut Shortlists,
        reader: &mut Reader,
    ) {
        let Visit { row, offset, .. } = self.path_tree[number as usize];
        let costs = reader.row(row);
        self.frontier.relax_long(simd, number, 2 * offset, costs);
        let record = &mut self.records[row as usize];
        let misses = if record.visits_since_miss > 1 { 1 } else { record.misses_in_a_row + 1 };
        *record = Record { visits_since_miss: 0, misses_in_a_row: misses };
        if misses.is_power_of_two() {
            lists.refresh(simd, row, costs, &matching.tolls);
        }
    }

    /// Moves each row of the path on to the next column, and raises the settled columns' prices so
    /// that the path is tight.
    #[inline(always)]
    fn flip_path(&mut self, last: u32, length: i64, matching: &mut Matching) {
        let mut visit = self.path_tree[last as usize];
        if visit.row != NONE {
            matching.seats[visit.row as usize].0 = NONE;
        }
        while visit.column != NONE {
            let source = self.path_tree[visit.source as usize];
            let cost = visit.distance - source.offset - matching.price(visit.column);
            matching.seat(source.row, visit.column, cost);
            visit = source;
        }
        for visit in &self.path_tree[1..] {
            debug_assert!(visit.distance <= length, "prices only rise");
            let toll = &mut matching.tolls.words_mut()[visit.column as usize];
            *toll += 2 * (length - visit.distance);
            self.frontier.reopen(visit.column, *toll);
        }
        self.frontier.clear();
    }
}
