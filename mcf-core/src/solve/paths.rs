//! Cheapest paths between two nodes, one after another, for callers that keep the amounts themselves.

use super::network::Network;
use super::pseudoflow::Pseudoflow;
use super::shortest_paths::{Forest, Pause};
use crate::StopReason;
use crate::runtime::Runtime;

/// No path's cost is counted beyond this, which leaves room for sums of a few.
pub(crate) const HORIZON: i128 = 1 << 124;

/// An edge, by its position in the list given, and whether a path takes it backward.
pub(crate) type Way = (usize, bool);

pub(crate) enum Next {
    Path(Vec<Way>),
    NoPath,
    /// The next path costs more than the limit given.
    Beyond,
}

/// Each direction of an edge is open or shut. Forward starts open, and backward shut.
pub(crate) struct PathFinder {
    forest: Forest<i128>,
    /// Twice the edge at each position of the forest's graph, plus one if backward.
    ways: Vec<u32>,
}

impl PathFinder {
    /// The edges' costs are from zero to [`HORIZON`], and `from` is not `to`.
    pub(crate) fn new(
        nodes: usize,
        (tail, head, cost): (&[u32], &[u32], Vec<i128>),
        [from, to]: [u32; 2],
        runtime: &mut Runtime,
    ) -> Result<Self, StopReason> {
        let mut supply = vec![0; nodes];
        (supply[from as usize], supply[to as usize]) = (1, -1);
        let network =
            Network { supply, tail, head, capacity: vec![1; cost.len()], cost, max_cost: HORIZON };
        let graph = Pseudoflow::new(&network, None, runtime)?;
        let mut ways = vec![0; graph.edges.len()];
        for (edge, positions) in (0..).zip(graph.positions(&network, 0..tail.len())) {
            (ways[positions[0]], ways[positions[1]]) = (2 * edge, 2 * edge + 1);
        }
        let mut forest = Forest::new(graph, &vec![0; nodes]);
        forest.plant(&[from]);
        Ok(Self { forest, ways })
    }

    /// A cheapest path, from its end back to its start. `limit` is at most [`HORIZON`].
    pub(crate) fn next(&mut self, limit: i128, runtime: &mut Runtime) -> Result<Next, StopReason> {
        Ok(match self.forest.grow(limit, u64::MAX, runtime)? {
            Pause::Reached(sink) => {
                let path = self.forest.trace_path(sink).iter();
                Next::Path(path.map(|&(_, at)| way(&self.ways, at)).collect())
            }
            Pause::Exhausted => Next::NoPath,
            Pause::Interrupted => Next::Beyond,
        })
    }

    /// Opens the other direction of the last path's edges, and shuts those that `is_full` now.
    pub(crate) fn use_path(&mut self, mut is_full: impl FnMut(Way) -> bool) {
        self.forest.reverse_path(|at| is_full(way(&self.ways, at)));
    }

    /// With these, no open direction has a negative reduced cost.
    pub(crate) fn potentials(&self) -> Vec<i128> {
        self.forest.potentials()
    }
}

fn way(ways: &[u32], position: u32) -> Way {
    let way = ways[position as usize];
    (way as usize / 2, way % 2 == 1)
}
