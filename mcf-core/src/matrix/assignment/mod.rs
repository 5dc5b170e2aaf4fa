//! The assignment problem, for no more rows than columns, by shortest augmenting paths.
//!
//! This is the Hungarian method in the form of Jonker and Volgenant ("A shortest augmenting path
//! algorithm for dense and sparse linear assignment problems", Computing 38, 1987). Each column has
//! a price, and a pair's *value* is its cost plus that price. The invariant is complementary
//! slackness: a matched row has a column of least value. Prices only rise, and only on matched
//! columns, so a free column has the lowest. A row may also stay unmatched, at the cost big M.
//!
//! Two things keep it from reading the matrix over and over. Each row has a shortlist
//! of its best pairs. And a square problem whose prices have far to go gets them from an
//! auction.

mod auction;
mod frontier;
mod kernels;
mod matching;
mod reader;
mod search;
mod shortlists;

use std::collections::VecDeque;

use fearless_simd::Simd;

use self::kernels::{BLOCK, NO_KEY, VECTORS};
use self::matching::{BIG_M, MOST_PRICE, Matching};
use self::reader::{Kept, Reader};
use self::search::Search;
use self::shortlists::Shortlists;
use super::lanes::{LANES, vectorized};
use super::plan::{CostRows, Duals, Plan, Sent};
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::limits::{NONE, UNUSABLE};

/// With no more columns than this, vector code reads a whole row as quickly as a shortlist.
const SHORT_ROW: usize = 128;
/// With no more than this, shortlists pay only while prices move little, so that they seldom miss.
const MIDDLING_ROW: usize = 320;
/// Prices have far to go if the row reduction leaves more than one row in so many free.
const ROWS_PER_FREE_ROW: usize = 12;

/// Counts that change the speed and not the optimum. Shortlists make bids cheap and reads rare.
struct Effort {
    /// The bids of the row reduction, for each free row.
    bids: usize,
    /// What an auction is worth, in reads of every row.
    reads: usize,
}

const WITH_LISTS: Effort = Effort { bids: 20, reads: 10 };
const WITHOUT_LISTS: Effort = Effort { bids: 4, reads: 30 };
/// So few searches are quicker than an auction, however long they are.
const FEW_ROWS: usize = 8;

/// What a solve has learnt of the costs, which saves reading them again.
pub(super) struct Memory {
    lists: Shortlists,
    rows: Kept,
}

impl Memory {
    /// Columns and costs that include every pair of a row whose value is at most `limit`.
    pub(super) fn up_to(&self, row: usize, limit: i64) -> Option<impl Iterator<Item = (u32, i64)>> {
        self.lists.up_to(row, limit)
    }

    /// A row's costs, and then some that are unusable.
    pub(super) fn row(&self, row: usize) -> Option<&[i64]> {
        self.rows.row(row).map(<[_]>::as_flattened)
    }
}

/// A perfect matching, and prices from 0 to 2^51 under which it is nearly optimal.
pub(super) struct Start<'a> {
    pub(super) shipments: &'a [Sent],
    pub(super) prices: &'a [i64],
}

/// Matches the most rows at least cost. Costs times the number of rows must be within ±2^54.
pub(super) fn solve(
    costs: &dyn CostRows,
    start: Option<Start>,
    runtime: &mut Runtime,
) -> Result<(Plan, Memory), SolveError> {
    let (rows, columns) = costs.shape();
    let is_short = columns <= SHORT_ROW;
    let width = if is_short { columns.div_ceil(LANES) } else { columns.div_ceil(BLOCK) * VECTORS };
    let mut solver = Solver {
        matching: Matching::new(rows, columns, width),
        lists: Shortlists::new(if is_short { 0 } else { rows }),
        reader: Reader::new(costs, width),
        free: VecDeque::new(),
    };
    match start {
        Some(start) => solver.resume(start, runtime)?,
        None => solver.run(runtime)?,
    }
    solver.into_plan(costs, runtime)
}

struct Solver<'a> {
    matching: Matching,
    lists: Shortlists,
    reader: Reader<'a>,
    /// The rows that have yet to be matched or left out.
    free: VecDeque<u32>,
}

impl Solver<'_> {
    fn effort(&self) -> Effort {
        if self.lists.are_kept() { WITH_LISTS } else { WITHOUT_LISTS }
    }

    fn run(&mut self, runtime: &mut Runtime) -> Result<(), SolveError> {
        let (rows, columns) = (self.matching.seats.len(), self.matching.row_of.len());
        let is_square = rows == columns;
        if is_square && vectorized!(simd => self.rows_agree(simd)) {
            self.reduce_columns(runtime)?;
        }
        self.start(runtime)?;
        if columns <= MIDDLING_ROW && self.free.len() * ROWS_PER_FREE_ROW > rows {
            self.lists = Shortlists::new(0);
        }
        self.augment(is_square.then_some(self.effort().reads), runtime)?;
        if self.free.is_empty() {
            return Ok(());
        }
        let mut lists = self.lists.clone();
        if let Some(priced) =
            auction::find_prices(&self.matching, &mut lists, &mut self.reader, runtime)?
        {
            (self.matching, self.lists) = (priced, lists);
            self.start(runtime)?;
        }
        self.augment(None, runtime)
    }

    /// Keeps each row in its column if that is still a best one, and then matches the others.
    fn resume(&mut self, start: Start, runtime: &mut Runtime) -> Result<(), SolveError> {
        let Self { matching, lists, reader, free } = self;
        for (toll, price) in matching.tolls.words_mut().iter_mut().zip(start.prices) {
            *toll = 2 * price;
        }
        for &Sent { row, column, .. } in start.shipments {
            runtime.spend(start.prices.len())?;
            let costs = reader.row(row);
            let best = vectorized!(simd => lists.best_alone(simd, row, costs, &matching.tolls));
            let cost = costs.as_flattened()[column as usize];
            match cost + matching.price(column) == best.key >> 1 {
                true => matching.seat(row, column, cost),
                false => free.push_back(row),
            }
        }
        vectorized!(simd => self.reduce_rows(simd, runtime))?;
        self.augment(None, runtime)
    }

    /// Matches the rows that need no search. No row may be matched yet.
    fn start(&mut self, runtime: &mut Runtime) -> Result<(), SolveError> {
        vectorized!(simd => self.match_greedily(simd, runtime))?;
        vectorized!(simd => self.reduce_rows(simd, runtime))
    }

    /// Searches from each free row. With a `patience`, it stops once the recent searches suggest
    /// that the rest will take more than so many reads of every row.
    fn augment(
        &mut self,
        patience: Option<usize>,
        runtime: &mut Runtime,
    ) -> Result<(), SolveError> {
        let Self { matching, lists, reader, free } = self;
        let limit = patience.map_or(usize::MAX, |reads| reads * matching.seats.len());
        let (mut search, mut last_eight) = (None, 0);
        while (free.len() <= FEW_ROWS || last_eight / 8 * free.len() <= limit)
            && let Some(row) = free.pop_front()
        {
            let (search, reads) =
                (search.get_or_insert_with(|| Search::new(matching, lists)), reader.reads());
            runtime.spend(search.augment(row, matching, lists, reader))?;
            last_eight = last_eight - last_eight / 8 + (reader.reads() - reads);
        }
        Ok(())
    }

    /// Whether most of a few rows have the same best columns, with nothing as good.
    #[inline(always)]
    fn rows_agree<S: Simd>(&mut self, simd: S) -> bool {
        const SAMPLE: usize = 8;
        let rows = self.matching.seats.len();
        if rows < 8 * SAMPLE {
            return false;
        }
        let (mut favourites, mut repeats) = ([NONE; SAMPLE], 0);
        for sample in 0..SAMPLE {
            let costs = self.reader.row(((2 * sample + 1) * rows / (2 * SAMPLE)) as u32);
            let best = kernels::best(simd, costs, &self.matching.tolls);
            if best.key < best.next_key {
                repeats += usize::from(favourites.contains(&best.column));
                favourites[sample] = best.column;
            }
        }
        repeats >= 2
    }

    /// Column reduction: prices that make each column's least cost the same. Any prices will do
    /// if every column gets matched, which is certain if every pair is usable.
    fn reduce_columns(&mut self, runtime: &mut Runtime) -> Result<(), SolveError> {
        let size = self.matching.seats.len();
        let mut least = vec![UNUSABLE; size];
        for row in 0..size as u32 {
            runtime.spend(size)?;
            let costs = self.reader.row(row).as_flattened();
            let highest = vectorized!(_ => {
                let mut highest = 0;
                for (least, &cost) in least.iter_mut().zip(costs) {
                    (*least, highest) = (cost.min(*least), cost.max(highest));
                }
                highest
            });
            if highest == UNUSABLE {
                return Ok(());
            }
        }
        let dearest = least.iter().copied().fold(i64::MIN, i64::max);
        for (toll, least) in self.matching.tolls.words_mut().iter_mut().zip(least) {
            *toll = 2 * (dearest - least);
        }
        Ok(())
    }

    /// Gives each row a column of least value if one is free.
    #[inline(always)]
    fn match_greedily<S: Simd>(
        &mut self,
        simd: S,
        runtime: &mut Runtime,
    ) -> Result<(), SolveError> {
        let Self { matching, lists, reader, free } = self;
        let (rows, columns) = (matching.seats.len(), matching.row_of.len());
        let is_first = reader.reads() < 2 * rows;
        free.clear();
        for row in 0..rows as u32 {
            // While conflicts are rare, few rows will be reached by a search.
            let best = match is_first && free.len() * 16 <= row as usize {
                true => lists.best_alone(simd, row, reader.row(row), &matching.tolls),
                false => lists.best(simd, row, &matching.tolls, reader),
            };
            if best.key < NO_KEY && best.key & 1 == 0 {
                matching.seat(row, best.column, best.cost);
            } else {
                free.push_back(row);
            }
            runtime.spend(columns)?;
        }
        Ok(())
    }

    /// Jonker and Volgenant's augmenting row reduction. A free row takes its best column, and raises
    /// the price until its next best is as good. That may never end, so it has a budget.
    #[inline(always)]
    fn reduce_rows<S: Simd>(&mut self, simd: S, runtime: &mut Runtime) -> Result<(), SolveError> {
        let bids = self.effort().bids;
        let Self { matching, lists, reader, free } = self;
        let mut tied = Vec::new();
        for _ in 0..bids * free.len() {
            let Some(row) = free.pop_front() else { break };
            let best = lists.best(simd, row, &matching.tolls, reader);
            let lead = (best.next_key >> 1) - (best.key >> 1);
            let outbid = matching.row_of[best.column as usize];
            if best.next_key >= NO_KEY
                || lead == 0 && outbid != NONE
                || matching.price(best.column) + lead > MOST_PRICE
            {
                tied.push(row);
                continue;
            }
            matching.seat(row, best.column, best.cost);
            matching.tolls.words_mut()[best.column as usize] += 2 * lead;
            if outbid != NONE {
                matching.seats[outbid as usize].0 = NONE;
                free.push_back(outbid);
            }
            runtime.spend(matching.row_of.len().min(MIDDLING_ROW))?;
        }
        free.extend(tied);
        Ok(())
    }

    fn into_plan(
        self,
        costs: &dyn CostRows,
        runtime: &mut Runtime,
    ) -> Result<(Plan, Memory), SolveError> {
        let Matching { tolls, row_of, seats } = self.matching;
        let mut shipments = Vec::with_capacity(seats.len());
        let matched = (0..).zip(&seats).filter(|(_, seat)| seat.0 != NONE);
        shipments.extend(matched.map(|(row, &(column, cost))| Sent {
            row,
            column,
            amount: 1,
            cost,
        }));
        let mut prices: Vec<i64> =
            tolls.words()[..row_of.len()].iter().map(|toll| toll >> 1).collect();
        let (mut is_short, mut lists) = (Vec::new(), self.lists);
        if shipments.len() < seats.len() {
            is_short = prices.iter().map(|&price| price > BIG_M / 2).collect();
            prices.iter_mut().filter(|price| **price > BIG_M / 2).for_each(|price| *price -= BIG_M);
            lists = Shortlists::new(0);
        }
        let duals = Duals::from_big_m(costs, &shipments, prices, &is_short, |_| true, runtime)?;
        let memory = Memory { lists, rows: self.reader.into_kept() };
        Ok((Plan { shipments, duals }, memory))
    }
}
