//! Each row's best pairs, with a floor under the keys of all its others.
//!
//! Prices only rise, so a floor stays true. A row is read again only when something at or above its
//! floor could matter, and so the lists change the time and never the answer.

use fearless_simd::Simd;

use super::kernels::{self, BLOCK, Best, NO_KEY, VECTORS};
use super::reader::Reader;
use crate::matrix::lanes::{Aligned, Lanes};

const LENGTH: usize = 16;

#[derive(Clone)]
pub(super) struct List {
    costs: [i64; LENGTH],
    columns: [u32; LENGTH],
    /// No pair off the list has a lower key.
    pub(super) floor: i64,
    len: u32,
}

impl List {
    const EMPTY: Self = Self { costs: [0; LENGTH], columns: [0; LENGTH], floor: -NO_KEY, len: 0 };

    /// Columns and costs.
    #[inline(always)]
    pub(super) fn pairs(&self) -> impl Iterator<Item = (u32, i64)> {
        self.columns.iter().copied().zip(self.costs.iter().copied()).take(self.len as usize)
    }

    #[inline(always)]
    fn best(&self, tolls: &[Lanes]) -> Best {
        let tolls = tolls.as_flattened();
        let (mut key, mut next_key, mut at) = (NO_KEY, NO_KEY, 0);
        for (position, (column, cost)) in self.pairs().enumerate() {
            let offered = 2 * cost + tolls[column as usize];
            next_key = next_key.min(key.max(offered));
            at = std::hint::select_unpredictable(offered < key, position, at);
            key = key.min(offered);
        }
        let next_key = next_key.min(self.floor);
        Best { column: self.columns[at], cost: self.costs[at], key, next_key }
    }
}

#[derive(Clone)]
pub(super) struct Shortlists {
    /// None, if rows are short.
    lists: Vec<List>,
    keys: Aligned,
    /// Keys and columns.
    candidates: Vec<(i64, u32)>,
}

impl Shortlists {
    pub(super) fn new(rows: usize) -> Self {
        Self { lists: vec![List::EMPTY; rows], keys: Aligned::default(), candidates: Vec::new() }
    }

    pub(super) fn are_kept(&self) -> bool {
        !self.lists.is_empty()
    }

    #[inline(always)]
    pub(super) fn of(&self, row: u32) -> Option<&List> {
        self.lists.get(row as usize)
    }

    /// The columns and costs of a row's list, if it holds every pair whose value is at most `limit`.
    pub(super) fn up_to(&self, row: usize, limit: i64) -> Option<impl Iterator<Item = (u32, i64)>> {
        self.lists.get(row).filter(|list| 2 * limit + 1 < list.floor).map(List::pairs)
    }

    /// Keeps the floors true when no toll falls by more than this.
    pub(super) fn lower_floors(&mut self, fall: i64) {
        self.lists
            .iter_mut()
            .filter(|list| list.floor < NO_KEY)
            .for_each(|list| list.floor -= fall);
    }

    /// A row's best pair. The row is read, and listed anew, only if its list does not show it.
    #[inline(always)]
    pub(super) fn best<S: Simd>(
        &mut self,
        simd: S,
        row: u32,
        tolls: &[Lanes],
        reader: &mut Reader,
    ) -> Best {
        let Some(list) = self.of(row) else { return kernels::best(simd, reader.row(row), tolls) };
        let best = list.best(tolls);
        if best.key <= list.floor {
            return best;
        }
        self.refresh(simd, row, reader.row(row), tolls);
        self.lists[row as usize].best(tolls)
    }

    /// Reads a row's best pair and lists no other, which is quicker if the row never has to move.
    #[inline(always)]
    pub(super) fn best_alone<S: Simd>(
        &mut self,
        simd: S,
        row: u32,
        costs: &[Lanes],
        tolls: &[Lanes],
    ) -> Best {
        let best = kernels::best(simd, costs, tolls);
        if let Some(list) = self.lists.get_mut(row as usize) {
            (list.columns[0], list.costs[0]) = (best.column, best.cost);
            (list.len, list.floor) = (u32::from(best.key < NO_KEY), best.next_key);
        }
        best
    }

    /// Lists a row's pairs anew.
    #[inline(always)]
    pub(super) fn refresh<S: Simd>(&mut self, simd: S, row: u32, costs: &[Lanes], tolls: &[Lanes]) {
        if self.keys.is_empty() {
            self.keys = Aligned::filled(costs.len(), 0);
        }
        let keys = self.keys.as_chunks_mut::<VECTORS>().0;
        let inputs = [costs.as_chunks().0, tolls.as_chunks().0];
        let mut floor = kernels::write_keys(simd, inputs, keys, 12).min(NO_KEY);

        // Like rows start at different blocks, so that they do not all list the same ties.
        let blocks = keys.len();
        let first = row as usize * blocks / self.lists.len();
        let (mut limit, mut ties) = (floor.min(NO_KEY - 1), 0);
        self.candidates.clear();
        for step in first..first + blocks {
            let block = if step < blocks { step } else { step - blocks };
            let mut found = kernels::at_most(simd, &keys[block], limit);
            while found != 0 {
                let lane = found.trailing_zeros() as usize;
                let key = keys[block].as_flattened()[lane];
                found &= found - 1;
                self.candidates.push((key, (block * BLOCK + lane) as u32));
                ties += usize::from(key == floor);
                if ties == LENGTH && limit == floor {
                    limit -= 1;
                    found &= kernels::at_most(simd, &keys[block], limit);
                }
            }
        }
        if self.candidates.len() > LENGTH {
            floor = self.candidates.select_nth_unstable_by_key(LENGTH, |it| it.0).1.0;
        } else if limit == floor {
            floor += 1;
        }

        let list = &mut self.lists[row as usize];
        (list.floor, list.len) = (floor, self.candidates.len().min(LENGTH) as u32);
        for (position, &(_, column)) in self.candidates.iter().take(LENGTH).enumerate() {
            list.columns[position] = column;
            list.costs[position] = costs.as_flattened()[column as usize];
        }
    }
}
