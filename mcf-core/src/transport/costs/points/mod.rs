//! Costs between points.

mod filter;
mod leaf;
pub(super) mod metric;
mod nearest;
mod order;
mod scattered;
#[cfg(test)]
mod tests;
mod tree;

use std::array::from_fn;
use std::borrow::Cow;

use metric::{Cell, Metric};
use scattered::Scattered;
use tree::Tree;

use super::kind::{Candidates, Kind, Layout, each_pair};
use crate::runtime::Runtime;
use crate::runtime::vector::instruction_set;
use crate::transport::groups::Groups;
use crate::transport::limits::check_count;
use crate::transport::pricing::Source;
use crate::{Error, SolveError};

pub(super) struct Points<'a, M, const D: usize> {
    metric: M,
    rows: Cow<'a, [[f64; D]]>,
    /// Placed by the metric, as are the bounds of the rows.
    columns: Vec<[f64; D]>,
    bounds: Cell<D>,
}

impl<'a, M: Metric<D>, const D: usize> Points<'a, M, D> {
    pub(super) fn new(
        rows: Cow<'a, [[f64; D]]>,
        columns: &[[f64; D]],
        metric: M,
    ) -> Result<Self, Error> {
        for (noun, points) in [("row", &*rows), ("column", columns)] {
            check_count("the list of points", points.len())?;
            for (index, &point) in points.iter().enumerate() {
                metric.check(point).map_err(|bound| {
                    let what = format!("the point {point:?} of {noun} {index}");
                    Error::out_of_range(what, bound, "give finite coordinates within that bound")
                })?;
            }
        }
        let bounds = Cell::around(rows.iter().map(|&point| metric.place(point)));
        let columns = columns.iter().map(|&point| metric.place(point)).collect();
        Ok(Self { metric, rows, columns, bounds })
    }

    fn row(&self, row: usize) -> [f64; D] {
        self.metric.place(self.rows[row])
    }

    /// The costs from one point to the columns with these coordinates.
    #[inline(always)]
    fn read_row(&self, row: [f64; D], axes: &[Vec<f64>; D], costs: &mut [i64]) {
        let (metric, mut is_loose) = (self.metric, false);
        let axes: [&[f64]; D] = from_fn(|axis| &axes[axis][..costs.len()]);
        for at in 0..costs.len() {
            let [least, most] = metric.bracket(row, from_fn(|axis| axes[axis][at]));
            costs[at] = least;
            is_loose |= least != most;
        }
        if is_loose {
            for (at, cost) in costs.iter_mut().enumerate() {
                *cost = metric.cost(row, from_fn(|axis| axes[axis][at]));
            }
        }
    }
}

impl<M: Metric<D>, const D: usize> Kind for Points<'_, M, D> {
    fn select(&self, rows: &[u32]) -> Box<dyn Source + '_> {
        let points = rows.iter().map(|&row| self.row(row as usize));
        Box::new(Tree::new(self.metric, points, &self.columns))
    }

    fn select_scattered(
        &self,
        rows: &[u32],
        runtime: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        let points = rows.iter().map(|&row| self.row(row as usize)).collect();
        Ok(Box::new(Scattered::new(self.metric, points, &self.columns, runtime)?))
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        runtime: &mut Runtime,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        each_pair(pairs, runtime, |row, column| {
            Some(self.metric.cost(self.row(row), self.columns[column]))
        })
    }

    fn candidates(
        &self,
        rows: &[u32],
        terms: (&[i64], i64),
        most: usize,
        runtime: &mut Runtime,
    ) -> Result<Option<Candidates<'_>>, SolveError> {
        self.nearest(rows, terms, most, runtime)
    }

    fn layout(&self) -> Layout<'_> {
        Layout::ByRow(Box::new(move |columns| {
            let columns = &self.columns[columns];
            let axes: [Vec<f64>; D] = from_fn(|axis| columns.iter().map(|at| at[axis]).collect());
            Box::new(move |rows, costs| {
                // Rows come in no order, so they are fetched together, and their cache misses overlap.
                let points: Vec<_> = rows.iter().map(|&row| self.row(row as usize)).collect();
                fearless_simd::dispatch!(instruction_set(), _simd => {
                    for (&point, costs) in points.iter().zip(costs.chunks_exact_mut(columns.len())) {
                        self.read_row(point, &axes, costs);
                    }
                });
            })
        }))
    }

    fn arrange(
        &self,
        items: &mut [u32],
        row_of: &dyn Fn(u32) -> u32,
        runs: &Groups,
        runtime: &mut Runtime,
    ) -> Result<(), SolveError> {
        order::arrange(items, |item| self.row(row_of(item) as usize), &self.bounds, runs, runtime)
    }

    fn highest(&self) -> Option<i64> {
        let farthest = |&column| self.metric.cost(self.bounds.farthest_from(column), column);
        let columns = self.columns.iter().filter(|_| !self.rows.is_empty());
        Some(columns.map(farthest).fold(0, i64::max) + self.metric.error())
    }
}
