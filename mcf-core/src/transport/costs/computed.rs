//! Costs from a closure.

use std::borrow::Cow;
use std::ops::Range;

use super::kind::{Kind, Layout, chunk, each_pair, entry};
use crate::runtime::Runtime;
use crate::runtime::vector::instruction_set;
use crate::transport::groups::Groups;
use crate::transport::limits::UNUSABLE;
use crate::transport::pricing::{Collector, Findings, Offer, Query, Source};
use crate::{Error, SolveError};

/// Pairs in one task, before any pruning.
const TASK: usize = 1 << 16;
/// Rows that are priced without asking for a tighter bound.
const LEAF: usize = 8;

type Bound<'a> = Box<dyn Fn(Range<usize>, usize) -> i64 + Send + Sync + 'a>;

/// A way to compute costs.
pub(super) trait Formula: Send + Sync {
    fn cost(&self, row: usize, column: usize) -> Option<i64>;

    /// Writes a row's costs from column `first` on, with [`UNUSABLE`] for a pair that has none.
    #[inline]
    fn fill(&self, row: usize, first: usize, costs: &mut [i64]) {
        (first..).zip(costs).for_each(|(column, cost)| *cost = entry(self.cost(row, column)));
    }
}

impl<F: Fn(usize, usize) -> Option<i64> + Send + Sync> Formula for F {
    #[inline]
    fn cost(&self, row: usize, column: usize) -> Option<i64> {
        self(row, column)
    }
}

/// The number of columns, and a closure that writes a whole row.
pub(super) struct WholeRows<F>(pub(super) usize, pub(super) F);

impl<F: Fn(usize, &mut [i64]) + Send + Sync> Formula for WholeRows<F> {
    fn cost(&self, row: usize, column: usize) -> Option<i64> {
        let mut cost = [0];
        self.fill(row, column, &mut cost);
        Some(cost[0]).filter(|&cost| cost != UNUSABLE)
    }

    fn fill(&self, row: usize, first: usize, costs: &mut [i64]) {
        if costs.len() == self.0 {
            return self.1(row, costs);
        }
        let mut whole = vec![0; self.0];
        self.1(row, &mut whole);
        costs.copy_from_slice(&whole[first..][..costs.len()]);
    }
}

pub(super) struct Computed<'a, F> {
    columns: usize,
    cost: F,
    lower_bound: Option<Bound<'a>>,
}

impl<'a, F> Computed<'a, F> {
    pub(super) fn new(columns: usize, cost: F, lower_bound: Option<Bound<'a>>) -> Self {
        Self { columns, cost, lower_bound }
    }
}

impl<F: Formula> Kind for Computed<'_, F> {
    fn select(&self, rows: &[u32]) -> Box<dyn Source + '_> {
        Box::new(Selection { costs: self, rows: rows.to_vec() })
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        runtime: &mut Runtime,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        each_pair(pairs, runtime, |row, column| self.cost.cost(row, column))
    }

    fn layout(&self) -> Layout<'_> {
        Layout::ByRow(Box::new(move |columns| {
            Box::new(move |rows, costs| {
                for (&row, costs) in rows.iter().zip(costs.chunks_exact_mut(columns.len())) {
                    self.cost.fill(row as usize, columns.start, costs);
                }
            })
        }))
    }
}

struct Selection<'a, F> {
    costs: &'a Computed<'a, F>,
    rows: Vec<u32>,
}

impl<F: Formula> Source for Selection<'_, F> {
    fn scan(&self, query: &Query, runtime: &mut Runtime) -> Result<Vec<Findings>, SolveError> {
        let columns: Vec<_> = (0..self.costs.columns as u32).collect();
        let size = (TASK / columns.len().max(1)).max(if self.is_ordered() { 1024 } else { 1 });
        let tasks = runtime.map(self.rows.len().div_ceil(size), size * columns.len(), |task| {
            let collector = Collector::new(query);
            let mut scan =
                Scan { source: self, query, collector, values: Vec::new(), offers: Vec::new() };
            scan.rows(chunk(task, size, self.rows.len()), &columns)?;
            Ok(scan.collector.finish())
        });
        tasks?.into_iter().collect()
    }

    fn coarsen(
        &self,
        groups: &Groups,
        _: &[u64],
        _: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        let rows = groups.delegates().map(|row| self.rows[row]).collect();
        Ok(Box::new(Selection { costs: self.costs, rows }))
    }

    fn is_ordered(&self) -> bool {
        self.costs.lower_bound.is_some()
    }

    fn cost(&self, row: usize, column: usize) -> Option<i64> {
        self.costs.cost.cost(self.rows[row] as usize, column)
    }
}

struct Scan<'a, F> {
    source: &'a Selection<'a, F>,
    query: &'a Query<'a>,
    collector: Collector<'a>,
    values: Vec<i64>,
    offers: Vec<Offer>,
}

impl<F: Formula> Scan<'_, F> {
    fn rows(&mut self, mut rows: Range<usize>, columns: &[u32]) -> Result<(), Error> {
        let Some(lower_bound) = &self.source.costs.lower_bound else {
            return rows.try_for_each(|row| self.row(row, columns));
        };
        let (query, numbers) = (self.query, self.source.rows[rows.clone()].iter());
        let (first, last) =
            numbers.fold((u32::MAX, 0), |(lo, hi), &row| (lo.min(row), hi.max(row)));
        let ceiling =
            rows.clone().map(|row| query.potential(row)).fold(i64::MIN, i64::max) + query.threshold;
        let mut kept = columns.to_vec();
        kept.retain(|&column| {
            let least = lower_bound(first as usize..last as usize + 1, column as usize);
            least <= query.rules.limit
                && least.saturating_add(query.prices[column as usize]) < ceiling
        });
        if rows.len() <= LEAF || kept.len() <= 1 {
            return rows.try_for_each(|row| self.row(row, &kept));
        }
        let middle = rows.start + rows.len().next_power_of_two() / 2;
        self.rows(rows.start..middle, &kept)?;
        self.rows(middle..rows.end, &kept)
    }

    fn row(&mut self, row: usize, columns: &[u32]) -> Result<(), Error> {
        let (query, costs, number) = (self.query, self.source.costs, self.source.rows[row]);
        let is_dense = columns.len() == costs.columns;
        self.values.resize(columns.len(), 0);
        if is_dense {
            costs.cost.fill(number as usize, 0, &mut self.values);
        } else {
            for (value, &column) in self.values.iter_mut().zip(columns) {
                *value = entry(costs.cost.cost(number as usize, column as usize));
            }
        }
        query.rules.strike_out(row, columns, &mut self.values);
        let prices = match is_dense {
            true => Cow::Borrowed(query.prices),
            false => columns.iter().map(|&column| query.prices[column as usize]).collect(),
        };
        offer_row(query, row, columns, &prices, &mut self.values, &mut self.offers)
            .map_err(|column| query.rules.out_of_range(number, column))?;
        self.collector.take(row, &self.offers);
        Ok(())
    }
}

/// Turns the costs of a row's `columns` into values, and lists those below its cutoff. Fails with
/// a column whose cost is out of range.
pub(super) fn offer_row(
    query: &Query,
    row: usize,
    columns: &[u32],
    prices: &[i64],
    values: &mut [i64],
    offers: &mut Vec<Offer>,
) -> Result<(), u32> {
    fearless_simd::dispatch!(instruction_set(), _simd => {
        let limit = query.rules.limit;
        let is_bad = |cost: i64| (cost <= limit) & !query.rules.is_in_range(cost);
        if values.iter().fold(false, |any, &cost| any | is_bad(cost)) {
            return Err(columns[values.iter().take_while(|&&cost| !is_bad(cost)).count()]);
        }
        let mut best = UNUSABLE;
        for (value, &price) in values.iter_mut().zip(prices) {
            *value = if *value > limit { UNUSABLE } else { value.wrapping_add(price) };
            best = best.min(*value);
        }
        offers.clear();
        let cutoff = query.cutoff(query.potential(row), best);
        for (values, columns) in values.chunks(16).zip(columns.chunks(16)) {
            if values.iter().fold(false, |any, &value| any | (value < cutoff)) {
                let all = values.iter().zip(columns).map(|(&value, &column)| Offer { value, column });
                offers.extend(all.filter(|offer| offer.value < cutoff));
            }
        }
        Ok(())
    })
}
