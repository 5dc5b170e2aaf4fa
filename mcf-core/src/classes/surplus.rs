//! The costs of the surplus rows: nothing, for a range of columns each.

use std::ops::Range;

use crate::transport::costs::{Kind, Layout};
use crate::transport::groups::Groups;
use crate::transport::limits::UNUSABLE;
use crate::transport::pricing::{Collector, Findings, Offer, Query, Source};
use crate::{Runtime, SolveError};

pub(super) struct Surplus(pub(super) Vec<Range<usize>>);

impl Kind for Surplus {
    fn select(&self, rows: &[u32]) -> Box<dyn Source + '_> {
        Box::new(Self(rows.iter().map(|&row| self.0[row as usize].clone()).collect()))
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        _: &mut Runtime,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        Ok(pairs.iter().map(|&(row, column)| self.cost(row as usize, column as usize)).collect())
    }

    fn layout(&self) -> Layout<'_> {
        Layout::ByRow(Box::new(move |columns| {
            Box::new(move |rows, costs| {
                let pairs = rows.iter().flat_map(|&row| columns.clone().map(move |at| (row, at)));
                for (cost, (row, column)) in costs.iter_mut().zip(pairs) {
                    *cost = self.cost(row as usize, column).unwrap_or(UNUSABLE);
                }
            })
        }))
    }
}

impl Source for Surplus {
    fn scan(&self, query: &Query, runtime: &mut Runtime) -> Result<Vec<Findings>, SolveError> {
        let (mut collector, mut offers) = (Collector::new(query), Vec::new());
        for (row, columns) in self.0.iter().enumerate() {
            runtime.spend(columns.len())?;
            let best = query.prices[columns.clone()].iter().copied().fold(UNUSABLE, i64::min);
            let cutoff = query.cutoff(query.potential(row), best);
            let all =
                columns.clone().map(|at| Offer { value: query.prices[at], column: at as u32 });
            offers.clear();
            offers.extend(all.filter(|offer| offer.value < cutoff));
            collector.take(row, &offers);
        }
        Ok(vec![collector.finish()])
    }

    /// A merged row may use the columns of all its members.
    fn coarsen(
        &self,
        groups: &Groups,
        _: &[u64],
        _: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        let span = |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        let merged = groups.iter().filter_map(|rows| self.0[rows].iter().cloned().reduce(span));
        Ok(Box::new(Self(merged.collect())))
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn cost(&self, row: usize, column: usize) -> Option<i64> {
        self.0[row].contains(&column).then_some(0)
    }
}
