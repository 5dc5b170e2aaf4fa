//! Costs between points, and the tree of boxes over the rows that a scan walks.

use std::array::from_fn;
use std::ops::Range;

use super::metric::{Cell, Metric};
use super::scattered::Scattered;
use super::walk::walk;
use super::{Kind, chunk, each_pair, order};
use crate::transport::check_count;
use crate::transport::scan::{Findings, Groups, Query, Source};
use crate::transport::workers::Workers;
use crate::{Error, SolveError};

pub(super) struct Points<'a, M, const D: usize> {
    metric: M,
    rows: &'a [[f64; D]],
    /// Placed by the metric, as are the bounds of the rows.
    columns: Vec<[f64; D]>,
    bounds: Cell<D>,
}

impl<'a, M: Metric<D>, const D: usize> Points<'a, M, D> {
    pub(super) fn new(
        rows: &'a [[f64; D]],
        columns: &[[f64; D]],
        metric: M,
    ) -> Result<Self, Error> {
        for (noun, points) in [("row", rows), ("column", columns)] {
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
}

impl<M: Metric<D>, const D: usize> Kind for Points<'_, M, D> {
    fn select<'a>(&'a self, rows: &'a [u32]) -> Box<dyn Source + 'a> {
        let points = rows.iter().map(|&row| self.row(row as usize));
        Box::new(Tree::new(self.metric, points, &self.columns))
    }

    fn select_scattered<'a>(&'a self, rows: &'a [u32]) -> Box<dyn Source + 'a> {
        let points = rows.iter().map(|&row| self.row(row as usize)).collect();
        Box::new(Scattered::new(self.metric, points, &self.columns))
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        workers: &mut Workers,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        each_pair(pairs, workers, |row, column| {
            Some(self.metric.cost(self.row(row), self.columns[column]))
        })
    }

    fn arrange(
        &self,
        items: &mut [u32],
        row_of: &dyn Fn(u32) -> u32,
        runs: &Groups,
        workers: &Workers,
    ) {
        let pool = workers.pool(20 * items.len());
        order::arrange(items, |item| self.row(row_of(item) as usize), &self.bounds, runs, pool);
    }

    fn highest(&self) -> Option<i64> {
        let farthest = |&column| self.metric.cost(self.bounds.farthest_from(column), column);
        let columns = self.columns.iter().filter(|_| !self.rows.is_empty());
        Some(columns.map(farthest).fold(0, i64::max) + self.metric.error())
    }
}

/// The points of one level.
pub(super) struct Tree<'a, M, const D: usize> {
    pub(super) metric: M,
    pub(super) columns: &'a [[f64; D]],
    /// The rows' coordinates, axis by axis.
    pub(super) rows: [Vec<f64>; D],
    /// Rows in the smallest box, which are priced together in vector code; at most 64.
    pub(super) leaf: usize,
    /// At each height h, the boxes around consecutive blocks of 4^h leaves.
    pub(super) cells: Vec<Vec<Cell<D>>>,
}

impl<'a, M: Metric<D>, const D: usize> Tree<'a, M, D> {
    pub(super) fn new(
        metric: M,
        points: impl ExactSizeIterator<Item = [f64; D]>,
        columns: &'a [[f64; D]],
    ) -> Self {
        let count = points.len();
        let mut rows = from_fn(|_| vec![0.0; count]);
        for (row, point) in points.enumerate() {
            rows.iter_mut().zip(point).for_each(|(axis, coordinate)| axis[row] = coordinate);
        }
        // A leaf should be small beside a column's territory.
        let leaf = if count > 64 * columns.len() { 32 } else { 16 };
        let mut tree = Self { metric, columns, rows, leaf, cells: Vec::new() };
        let around = |index| Cell::around(chunk(index, leaf, count).map(|row| tree.point(row)));
        let leaves: Vec<_> = (0..count.div_ceil(leaf)).map(around).collect();
        let join = |cells: &[Cell<D>]| cells.iter().copied().fold(Cell::EMPTY, Cell::join);
        let above = |cells: &Vec<_>| (cells.len() > 1).then(|| cells.chunks(4).map(join).collect());
        tree.cells = std::iter::successors(Some(leaves), above).collect();
        tree
    }

    #[inline(always)]
    pub(super) fn point(&self, row: usize) -> [f64; D] {
        from_fn(|axis| self.rows[axis][row])
    }

    /// The rows in a cell.
    #[inline(always)]
    pub(super) fn span(&self, height: usize, index: usize) -> Range<usize> {
        chunk(index, self.leaf << (2 * height), self.rows[0].len())
    }
}

impl<M: Metric<D>, const D: usize> Source for Tree<'_, M, D> {
    fn scan(&self, query: &Query, workers: &mut Workers) -> Result<Vec<Findings>, SolveError> {
        // Each task starts from all columns, so tasks are as large as sharing them out allows.
        let top = self.cells.len() - 1;
        let height = top.saturating_sub(2).clamp(2, 5).min(top);
        let work = 8 * self.span(height, 0).len() + 40 * self.columns.len();
        workers.map(self.cells[height].len(), work, |index| walk(self, query, height, index))
    }

    fn coarsen(&self, groups: &Groups, amounts: &[u64]) -> Box<dyn Source + '_> {
        let centres =
            groups.iter().map(|rows| centre(self.metric, rows, |row| self.point(row), amounts));
        Box::new(Tree::new(self.metric, centres, self.columns))
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn cost(&self, row: usize, column: usize) -> Option<i64> {
        Some(self.metric.cost(self.point(row), self.columns[column]))
    }
}

/// The weighted mean of some rows' points.
pub(super) fn centre<const D: usize>(
    metric: impl Metric<D>,
    rows: Range<usize>,
    point: impl Fn(usize) -> [f64; D],
    amounts: &[u64],
) -> [f64; D] {
    // Summing offsets keeps a group that lies on one spot exactly there.
    let (first, mut shift, mut total) = (point(rows.start), [0.0; D], 0.0);
    for row in rows {
        let (point, weight) = (point(row), amounts[row] as i64 as f64);
        shift = from_fn(|axis| shift[axis] + weight * (point[axis] - first[axis]));
        total += weight;
    }
    metric.snap(from_fn(|axis| first[axis] + shift[axis] / total))
}
