//! The rows of one level, under a tree of bounding boxes.

use std::array::from_fn;
use std::borrow::Cow;
use std::ops::Range;

use super::metric::{Cell, Metric};
use super::order;
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::costs::kind::chunk;
use crate::transport::level::GROUP;
use crate::transport::pricing::Merger;

/// The numbers in the widest vector.
pub(super) const LANES: usize = 8;
/// Rows in the smallest box, which are priced together in vector code.
pub(super) const LEAF: usize = 2 * LANES;

/// The points of one level.
pub(super) struct Tree<'a, M, const D: usize> {
    pub(super) metric: M,
    pub(super) columns: Cow<'a, [[f64; D]]>,
    /// The rows' coordinates, axis by axis, padded to whole leaves.
    pub(super) rows: [Vec<f64>; D],
    count: usize,
    /// At each height h, the boxes around consecutive blocks of 4^h leaves.
    pub(super) cells: Vec<Vec<Cell<D>>>,
}

impl<'a, M: Metric<D>, const D: usize> Tree<'a, M, D> {
    pub(super) fn new(
        metric: M,
        points: impl ExactSizeIterator<Item = [f64; D]>,
        columns: impl Into<Cow<'a, [[f64; D]]>>,
    ) -> Self {
        let count = points.len();
        let mut rows: [Vec<f64>; D] = from_fn(|_| vec![0.0; count.next_multiple_of(LEAF)]);
        for (row, point) in points.enumerate() {
            rows.iter_mut().zip(point).for_each(|(axis, coordinate)| axis[row] = coordinate);
        }
        rows.iter_mut().filter(|_| count > 0).for_each(|axis| {
            let last = axis[count - 1];
            axis[count..].fill(last);
        });
        let mut tree = Self { metric, columns: columns.into(), rows, count, cells: Vec::new() };
        let around = |index| Cell::around(chunk(index, LEAF, count).map(|row| tree.point(row)));
        let leaves: Vec<_> = (0..count.div_ceil(LEAF)).map(around).collect();
        let join = |cells: &[Cell<D>]| cells.iter().copied().fold(Cell::EMPTY, Cell::join);
        let above = |cells: &Vec<_>| (cells.len() > 1).then(|| cells.chunks(4).map(join).collect());
        tree.cells = std::iter::successors(Some(leaves), above).collect();
        tree
    }

    #[inline(always)]
    pub(super) fn point(&self, row: usize) -> [f64; D] {
        from_fn(|axis| self.rows[axis][row])
    }

    /// Merges neighbouring columns at their centre of capacity. `rows` are the caller's numbers for
    /// this tree's.
    pub(super) fn merger(
        &self,
        rows: impl Iterator<Item = u32>,
        capacities: &[u64],
        runtime: &mut Runtime,
    ) -> Result<Merger<'_>, SolveError> {
        let order = order::of(&self.columns, runtime)?;
        let weight = |&column: &u32| capacities[column as usize].clamp(1, i64::MAX as u64);
        let weights: Vec<_> = order.iter().map(weight).collect();
        let point = |at: usize| self.columns[order[at] as usize];
        let centres: Vec<_> = (0..order.len().div_ceil(GROUP))
            .map(|group| centre(self.metric, chunk(group, GROUP, order.len()), point, &weights))
            .collect();
        let points = (0..self.count).map(|row| self.point(row));
        Ok(Merger {
            source: Box::new(Tree::new(self.metric, points, centres)),
            rows: rows.take(self.count).collect(),
            groups: order.chunks(GROUP).map(Vec::from).collect(),
        })
    }

    /// The rows in a cell.
    #[inline(always)]
    pub(super) fn span(&self, height: usize, index: usize) -> Range<usize> {
        chunk(index, LEAF << (2 * height), self.count)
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
