//! An undirected network, and searches of it.

use crate::blocks::dijkstra::Dijkstra;
use crate::transport::groups::Groups;
use crate::transport::limits::NONE;

/// The label of a node that has not been reached.
pub(super) const UNREACHED: i64 = i64::MAX;

pub(super) struct Graph {
    by_node: Groups,
    /// Each edge from either end: the other end and the length.
    edges: Vec<(u32, i64)>,
}

impl Graph {
    pub(super) fn new(nodes: usize, edges: &[(u32, u32, i64)]) -> Self {
        let both_ways = |&(a, b, length): &(u32, u32, i64)| {
            [(a as usize, (b, length)), (b as usize, (a, length))]
        };
        let (by_node, edges) = Groups::collect(nodes, edges.iter().flat_map(both_ways));
        Self { by_node, edges }
    }

    pub(super) fn nodes(&self) -> usize {
        self.by_node.len()
    }

    #[inline]
    pub(super) fn edges_of(&self, node: usize) -> &[(u32, i64)] {
        &self.edges[self.by_node.get(node)]
    }

    /// Each edge, once from either end.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, usize, i64)> {
        let from = |a| self.edges_of(a).iter().map(move |&(b, length)| (a, b as usize, length));
        (0..self.nodes()).flat_map(from)
    }

    pub(super) fn search(&self) -> Dijkstra<i64> {
        Dijkstra::new(self.nodes(), UNREACHED)
    }

    /// Goes on from a settled node. `label(neighbour, length)` is none if the edge is not to be taken.
    #[inline]
    pub(super) fn spread(
        &self,
        search: &mut Dijkstra<i64>,
        node: u32,
        label: impl Fn(u32, i64) -> Option<i64>,
    ) {
        for &(next, length) in self.edges_of(node as usize) {
            if let Some(label) = label(next, length) {
                search.relax(next, label);
            }
        }
    }

    /// Searches from all starts at once, each a node or [`NONE`] with a label. Returns each node's
    /// label and the position of the start that gave it, or [`UNREACHED`] and `NONE`.
    pub(super) fn voronoi(&self, starts: impl Iterator<Item = (u32, i64)>) -> (Vec<i64>, Vec<u32>) {
        let (mut search, mut owners) = (self.search(), vec![NONE; self.nodes()]);
        for (start, (node, label)) in (0..).zip(starts) {
            if node != NONE && search.relax(node, label) {
                owners[node as usize] = start;
            }
        }
        while let Some((node, label)) = search.settle() {
            for &(next, length) in self.edges_of(node as usize) {
                if search.relax(next, label + length) {
                    owners[next as usize] = owners[node as usize];
                }
            }
        }
        (search.labels, owners)
    }

    /// For each node, the lowest that it is connected to.
    pub(super) fn components(&self) -> Vec<u32> {
        let (mut lowest, mut stack) = (vec![NONE; self.nodes()], Vec::new());
        for first in 0..self.nodes() as u32 {
            stack.push(first);
            while let Some(node) = stack.pop() {
                if lowest[node as usize] == NONE {
                    lowest[node as usize] = first;
                    stack.extend(self.edges_of(node as usize).iter().map(|edge| edge.0));
                }
            }
        }
        lowest
    }

    /// Multiplies all lengths by a factor of at most 1.
    pub(super) fn shrink(&mut self, factor: f64) {
        for (_, length) in &mut self.edges {
            *length = ((*length as f64 * factor).round() as i64).min(*length);
        }
    }

    /// The work of searching all of it.
    pub(super) fn size(&self) -> usize {
        self.nodes() + self.edges.len()
    }
}
