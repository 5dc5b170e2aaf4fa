//! Points whose order is not that of a k-d tree, with a second order that is, for scanning.

use super::metric::Metric;
use super::order;
use super::tree::{Tree, centre};
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::groups::Groups;
use crate::transport::pricing::{Findings, Merger, Query, Source};

pub(super) struct Scattered<'a, M, const D: usize> {
    points: Vec<[f64; D]>,
    tree: Tree<'a, M, D>,
    /// The row that each of the tree's rows stands for.
    rows: Vec<u32>,
}

impl<'a, M: Metric<D>, const D: usize> Scattered<'a, M, D> {
    pub(super) fn new(
        metric: M,
        points: Vec<[f64; D]>,
        columns: &'a [[f64; D]],
        runtime: &mut Runtime,
    ) -> Result<Self, SolveError> {
        let rows = order::of(&points, runtime)?;
        let tree = Tree::new(metric, rows.iter().map(|&row| points[row as usize]), columns);
        Ok(Self { points, tree, rows })
    }
}

impl<M: Metric<D>, const D: usize> Source for Scattered<'_, M, D> {
    fn scan(&self, query: &Query, runtime: &mut Runtime) -> Result<Vec<Findings>, SolveError> {
        let rows = self.rows.iter().map(|&row| row as usize);
        let basic_arcs: Vec<_> = rows.clone().map(|row| query.basic_arcs[row]).collect();
        let rules = &query.rules.for_copies(rows);
        let mut all =
            self.tree.scan(&Query { basic_arcs: &basic_arcs, rules, ..*query }, runtime)?;
        for Findings { pairs, ties, .. } in &mut all {
            let found = pairs
                .iter_mut()
                .map(|pair| &mut pair.row)
                .chain(ties.iter_mut().map(|tie| &mut tie.0));
            found.for_each(|row| *row = self.rows[*row as usize]);
        }
        Ok(all)
    }

    fn coarsen(
        &self,
        groups: &Groups,
        amounts: &[u64],
        runtime: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        let Tree { metric, ref columns, .. } = self.tree;
        let centres =
            groups.iter().map(|rows| centre(metric, rows, |row| self.points[row], amounts));
        Ok(Box::new(Scattered::new(metric, centres.collect(), columns, runtime)?))
    }

    fn merge_columns(
        &self,
        capacities: &[u64],
        runtime: &mut Runtime,
    ) -> Result<Option<Merger<'_>>, SolveError> {
        self.tree.merger(self.rows.iter().copied(), capacities, runtime).map(Some)
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn cost(&self, row: usize, column: usize) -> Option<i64> {
        Some(self.tree.metric.cost(self.points[row], self.tree.columns[column]))
    }
}
