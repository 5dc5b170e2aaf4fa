//! Costs that are shortest paths.

mod flow;
mod graph;
mod model;
mod nearest;
mod voronoi;

use graph::UNREACHED;
pub(super) use model::Network;
use voronoi::Selection;

use super::kind::{Candidates, Kind, Layout};
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::groups::Groups;
use crate::transport::limits::UNUSABLE;
use crate::transport::pricing::Source;

impl Kind for Network {
    fn select(&self, rows: &[u32]) -> Box<dyn Source + '_> {
        Box::new(Selection::new(self, rows.iter().map(|&row| self.rows[row as usize]).collect()))
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        runtime: &mut Runtime,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        let keyed = pairs.iter().enumerate().map(|(position, pair)| (pair.1 as usize, position));
        let (by_column, positions) = Groups::collect(self.columns.len(), keyed);
        let asked: Vec<_> =
            by_column.iter().enumerate().filter(|(_, range)| !range.is_empty()).collect();
        let found = runtime.map(asked.len(), self.graph.size(), |task| {
            let (column, range) = asked[task].clone();
            self.costs_from(column, positions[range].iter().map(|&position| pairs[position].0))
        })?;
        let mut costs = vec![None; pairs.len()];
        positions.iter().zip(found.into_iter().flatten()).for_each(|(&at, cost)| costs[at] = cost);
        Ok(costs)
    }

    fn candidates(
        &self,
        _: &[u32],
        (prices, limit): (&[i64], i64),
        most: usize,
        runtime: &mut Runtime,
    ) -> Result<Option<Candidates<'_>>, SolveError> {
        self.nearest(prices, limit, most, runtime)
    }

    fn layout(&self) -> Layout<'_> {
        let table = move |columns: std::ops::Range<usize>| -> super::Table<'_> {
            let width = columns.len();
            let mut distances = vec![UNREACHED; self.graph.nodes() * width];
            for (lane, from) in self.columns[columns].iter().enumerate() {
                let (labels, _) = self.graph.voronoi([(from.node, from.extra)].into_iter());
                distances
                    .iter_mut()
                    .skip(lane)
                    .step_by(width)
                    .zip(labels)
                    .for_each(|(to, label)| *to = label);
            }
            Box::new(move |rows, costs| {
                for (&row, costs) in rows.iter().zip(costs.chunks_exact_mut(width)) {
                    let at = self.rows[row as usize];
                    costs.fill(UNUSABLE);
                    let distances = distances
                        .get((at.node as usize).saturating_mul(width)..)
                        .unwrap_or_default();
                    for (cost, &distance) in costs.iter_mut().zip(distances) {
                        *cost = if distance == UNREACHED { UNUSABLE } else { distance + at.extra };
                    }
                }
            })
        };
        Layout::ByColumn(8 * self.graph.size(), Box::new(table))
    }

    /// Sorts by the nearest of a few rows, and then by the nearest of many, so that every fourth item
    /// makes an even sample.
    fn arrange(
        &self,
        items: &mut [u32],
        row_of: &dyn Fn(u32) -> u32,
        runs: &Groups,
        runtime: &mut Runtime,
    ) -> Result<(), SolveError> {
        const STRIDES: [usize; 2] = [256, 16];
        if items.len() < STRIDES[0] {
            return Ok(());
        }
        let node = |item: u32| self.rows[row_of(item) as usize].node;
        let starts = STRIDES.map(|stride| {
            items.iter().step_by(stride).map(|&item| (node(item), 0)).collect::<Vec<_>>()
        });
        let owners = runtime.map_items(starts.into(), 8 * self.graph.size(), |starts| {
            self.graph.voronoi(starts.into_iter()).1
        })?;
        let key = |&item: &u32| [0, 1].map(|at| owners[at].get(node(item) as usize).copied());
        runs.iter().try_for_each(|run| {
            items[run.clone()].sort_by_cached_key(key);
            Ok(runtime.spend(run.len())?)
        })
    }

    fn highest(&self) -> Option<i64> {
        Some(self.highest)
    }
}
