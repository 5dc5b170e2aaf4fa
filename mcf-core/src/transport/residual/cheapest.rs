//! The cheapest move from each column to each other, by one plain look-up of every pair.
//!
//! Nothing is pruned and no price is consulted before a minimum is taken, which is what makes this a
//! check on the solver. A move is ranked by its cost with any charge, and then by what it adds to the
//! units moved. The two share one integer, a *key*, so that the minimum runs in vector code.

use std::ops::Range;

use fearless_simd::i64x8;
use fearless_simd::prelude::*;

use super::ledger::{Holding, Ledger};
use crate::SolveError;
use crate::runtime::Runtime;
use crate::runtime::vector::instruction_set;
use crate::transport::costs::{Layout, Table};
use crate::transport::groups::Groups;
use crate::transport::limits::{NONE, UNUSABLE};

/// Costs are cut to this size, which is beyond any that a problem may use, so that keys fit.
const LARGEST: i64 = 1 << 57;
/// Targets that are compared at once.
const LANES: usize = 8;
/// Costs that are read at once, and stay in the nearest cache.
const BLOCK: usize = 2048;
/// The most columns in a task, if costs come by row, and if they come by column.
const WIDTHS: [usize; 2] = [512, 8];
/// Pairs in a task, if costs come by row.
const TASK: usize = 1 << 20;

/// The cheapest way to move a unit of some holdings to one column, or to leave it over.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    /// The class of those holdings.
    pub(crate) class: u32,
    /// The position in the ledger of the one that is cheapest to move.
    pub(crate) holding: u32,
    /// A column, or [`NONE`].
    pub(crate) to: u32,
    pub(super) key: i64,
}

impl Move {
    /// What it adds to the costs and charges.
    #[inline]
    pub(crate) fn cost(self) -> i64 {
        (self.key + 1) >> 2
    }

    /// What it adds to the units moved: -1, 0 or 1.
    #[inline]
    pub(crate) fn moved(self) -> i8 {
        ((self.key + 1) & 3) as i8 - 1
    }
}

/// Takes the moves that one task finds.
pub(crate) trait MoveSink: Send {
    fn take(&mut self, class: u32, moves: impl Iterator<Item = Move>);

    /// Whether it may want any of the moves to the columns from `first` on, which cost at least so much.
    fn may_want(&self, _class: u32, _first: usize, _least_costs: &[i64]) -> bool {
        true
    }
}

impl MoveSink for Vec<Move> {
    fn take(&mut self, _: u32, moves: impl Iterator<Item = Move>) {
        self.extend(moves);
    }
}

impl Ledger<'_> {
    /// The cheapest move from each class of holdings to each target, in a sink for each task. Classes are
    /// below `classes`, and each lies in one column. A large class is taken in several runs, and then
    /// has a move from each. Moves into a holding's own column are among them.
    pub(crate) fn cheapest_moves<S: MoveSink>(
        &self,
        classes: usize,
        class_of: impl Fn(&Holding) -> usize,
        new_sink: impl Fn() -> S + Sync,
        runtime: &mut Runtime,
    ) -> Result<Vec<S>, SolveError> {
        let keyed = (0..).zip(&self.holdings).map(|(at, holding)| (class_of(holding), at));
        let (by_class, order) = Groups::collect(classes, keyed);
        let (columns, layout) = (self.loads.len(), self.problem.costs.layout());
        let (width, height, set_up) = match layout {
            Layout::ByRow(_) => (WIDTHS[0], TASK / columns.clamp(16, WIDTHS[0]), 0),
            Layout::ByColumn(work, _) => (WIDTHS[1], order.len().max(1), work),
            Layout::Listed(_) => (columns.max(1), BLOCK, 0),
        };
        let across = columns.div_ceil(width).max(1);
        let each = if matches!(layout, Layout::Listed(_)) { 32 } else { width.min(columns) };
        let work = each * (height.min(order.len()) + set_up);
        let sinks = runtime.map(order.len().div_ceil(height) * across, work, |task| {
            let (top, left) = (task / across * height, task % across * width);
            let (span, targets) =
                (top..order.len().min(top + height), left..columns.min(left + width));
            let first = by_class.0.partition_point(|&start| start as usize <= span.start) - 1;
            let runs = (first..classes).map(|class| (class as u32, by_class.get(class)));
            let runs =
                runs.take_while(|(_, all)| all.start < span.end).filter(|it| !it.1.is_empty());
            let runs =
                runs.map(|(class, all)| (class, &order[all.start.max(top)..all.end.min(span.end)]));

            let mut sink = new_sink();
            for (class, run) in runs.clone().filter(|_| left == 0) {
                sink.take(class, self.leave_over(class, run).into_iter());
            }
            match &layout {
                _ if targets.is_empty() => {}
                Layout::ByRow(table) | Layout::ByColumn(_, table) => {
                    let mut tile = Tile::new(self, table(targets.clone()), targets);
                    runs.for_each(|(class, run)| tile.cheapest(class, run, &mut sink));
                }
                Layout::Listed(list) => runs.for_each(|(class, run)| {
                    sink.take(class, self.cheapest_listed(list, class, run).into_iter());
                }),
            }
            sink
        });
        Ok(sinks?)
    }

    /// The key of one unit at this cost.
    #[inline(always)]
    fn key(&self, cost: i64, is_moved: bool) -> i64 {
        4 * cost.clamp(-LARGEST, LARGEST) + (4 * self.problem.charge + 1) * i64::from(is_moved)
    }

    fn move_to(&self, class: u32, holding: u32, to: u32, cost: i64) -> Move {
        let from = self.holdings[holding as usize];
        let key =
            self.key(cost, self.vacancy(from.row, to) == 0) - self.key(from.cost, from.moved > 0);
        Move { class, holding, to, key }
    }

    fn leave_over(&self, class: u32, run: &[u32]) -> Option<Move> {
        run.iter().map(|&holding| self.move_to(class, holding, NONE, 0)).min_by_key(|it| it.key)
    }

    fn cheapest_listed<'a>(
        &self,
        list: &dyn Fn(usize) -> (&'a [u32], &'a [i64]),
        class: u32,
        run: &[u32],
    ) -> Vec<Move> {
        let mut moves = Vec::new();
        for &holding in run {
            let row = self.holdings[holding as usize].row;
            let (columns, costs) = list(row as usize);
            for (&to, &cost) in columns.iter().zip(costs) {
                let is_allowed = self.forbidden(row, to as usize..to as usize + 1).next().is_none();
                if is_allowed && cost <= self.problem.limit {
                    moves.push(self.move_to(class, holding, to, cost));
                }
            }
        }
        moves.sort_unstable_by_key(|it| (it.to, it.key, it.holding));
        moves.dedup_by_key(|it| it.to);
        moves
    }
}

/// The running minima for a range of target columns.
struct Tile<'a> {
    ledger: &'a Ledger<'a>,
    table: Table<'a>,
    targets: Range<usize>,
    /// For each target, the least key so far or [`UNUSABLE`], and the holding that has it. Both
    /// are padded to whole vectors.
    keys: Vec<i64>,
    holdings: Vec<i64>,
    rows: Vec<u32>,
    costs: Vec<i64>,
}

impl<'a> Tile<'a> {
    fn new(ledger: &'a Ledger<'a>, table: Table<'a>, targets: Range<usize>) -> Self {
        let padded = targets.len().next_multiple_of(LANES);
        let (keys, holdings) = (vec![UNUSABLE; padded], vec![0; padded]);
        let costs = vec![0; BLOCK.min(targets.len() * ledger.holdings.len())];
        Self { ledger, table, targets, keys, holdings, rows: Vec::new(), costs }
    }

    fn cheapest(&mut self, class: u32, run: &[u32], sink: &mut impl MoveSink) {
        let width = self.targets.len();
        self.keys.fill(UNUSABLE);
        for block in run.chunks(BLOCK / width) {
            self.rows.clear();
            self.rows.extend(block.iter().map(|&at| self.ledger.holdings[at as usize].row));
            (self.table)(&self.rows, &mut self.costs[..block.len() * width]);
            fearless_simd::dispatch!(instruction_set(), simd => {
                for (line, &holding) in block.iter().enumerate() {
                    self.merge(simd, holding, line * width);
                }
            });
        }
        let minima =
            self.keys.as_chunks::<LANES>().0.iter().zip(self.holdings.as_chunks::<LANES>().0);
        for (first, (keys, holdings)) in self.targets.clone().step_by(LANES).zip(minima) {
            if sink.may_want(class, first, &keys.map(|key| key >> 2)) {
                let found = (0..LANES).filter(|&lane| keys[lane] != UNUSABLE).map(|lane| Move {
                    class,
                    holding: holdings[lane] as u32,
                    to: (first + lane) as u32,
                    key: keys[lane],
                });
                sink.take(class, found);
            }
        }
    }

    /// Takes in the moves of a holding whose costs start at `first`.
    #[inline(always)]
    fn merge<S: Simd>(&mut self, simd: S, holding: u32, first: usize) {
        let (ledger, left) = (self.ledger, self.targets.start);
        let (from, limit) =
            (ledger.holdings[holding as usize], ledger.problem.limit.min(UNUSABLE - 1));
        let costs = &mut self.costs[first..first + self.targets.len()];
        ledger.forbidden(from.row, self.targets.clone()).for_each(|to| costs[to - left] = UNUSABLE);

        let refund = ledger.key(from.cost, from.moved > 0);
        let base = ledger.key(0, ledger.problem.given.is_some()) - refund;
        let (vectors, rest) = costs.as_chunks::<LANES>();
        let mut last = [UNUSABLE; LANES];
        last.iter_mut().zip(rest).for_each(|(lane, &cost)| *lane = cost);
        let minima = self.keys.as_chunks_mut().0.iter_mut().zip(self.holdings.as_chunks_mut().0);
        for (at, (keys, holdings)) in minima.enumerate() {
            let costs = i64x8::load_array_ref(simd, vectors.get(at).unwrap_or(&last));
            let (new, old) =
                ((costs.max(-LARGEST).min(LARGEST) << 2) + base, i64x8::load_array_ref(simd, keys));
            let is_less = costs.simd_le(limit) & new.simd_lt(old);
            // Seldom so. Without the test, every vector would take masked stores, which are slow on AMD.
            if is_less.any_true() {
                let holding = i64x8::splat(simd, holding.into());
                *keys = *is_less.select(new, old);
                *holdings = *is_less.select(holding, i64x8::load_array_ref(simd, holdings));
            }
        }
        for vacancy in ledger.vacancies_of(from.row) {
            let at = vacancy.column().wrapping_sub(left);
            if let Some(&cost) = costs.get(at).filter(|&&cost| cost <= limit)
                && ledger.key(cost, false) - refund < self.keys[at]
            {
                (self.keys[at], self.holdings[at]) =
                    (ledger.key(cost, false) - refund, holding.into());
            }
        }
    }
}
