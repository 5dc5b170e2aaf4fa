//! Dijkstra's search in an undirected network.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::transport::scan::Groups;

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

    /// The work of searching all of it.
    pub(super) fn size(&self) -> usize {
        self.nodes() + self.edges.len()
    }
}

/// A search from any number of starts, each with a label of its own.
pub(super) struct Search {
    pub(super) labels: Vec<i64>,
    queue: BinaryHeap<Reverse<(i64, u32)>>,
    touched: Vec<u32>,
}

impl Search {
    pub(super) fn new(graph: &Graph) -> Self {
        Self::below(vec![UNREACHED; graph.nodes()])
    }

    /// A search that enters a node only with a label below the one given for it.
    pub(super) fn below(labels: Vec<i64>) -> Self {
        Self { labels, queue: BinaryHeap::new(), touched: Vec::new() }
    }

    /// Returns whether the label is the node's lowest so far.
    #[inline]
    pub(super) fn reach(&mut self, node: u32, label: i64) -> bool {
        let is_lower = label < self.labels[node as usize];
        if is_lower {
            self.labels[node as usize] = label;
            self.queue.push(Reverse((label, node)));
        }
        is_lower
    }

    /// The nearest node that has not been settled yet, and its label.
    #[inline]
    pub(super) fn settle(&mut self) -> Option<(u32, i64)> {
        loop {
            let Reverse((label, node)) = self.queue.pop()?;
            if label == self.labels[node as usize] {
                self.touched.push(node);
                return Some((node, label));
            }
        }
    }

    /// Goes on from a settled node to the neighbours that `admit` accepts with their new, lower labels.
    #[inline]
    pub(super) fn spread(
        &mut self,
        graph: &Graph,
        node: u32,
        mut admit: impl FnMut(u32, i64) -> bool,
    ) {
        let from = self.labels[node as usize];
        for &(next, length) in &graph.edges[graph.by_node.get(node as usize)] {
            if from + length < self.labels[next as usize] && admit(next, from + length) {
                self.reach(next, from + length);
            }
        }
    }

    /// Makes all nodes unreached again, in time proportional to the search.
    pub(super) fn clear(&mut self) {
        let queued = self.queue.drain().map(|Reverse((_, node))| node);
        self.touched
            .drain(..)
            .chain(queued)
            .for_each(|node| self.labels[node as usize] = UNREACHED);
    }
}
