//! Dijkstra's search (1959), for any graph: the caller walks the edges.
//!
//! ```
//! use mcf_core::dijkstra::Dijkstra;
//!
//! let edges = [vec![(1, 7), (2, 2)], vec![], vec![(1, 3)]];
//! let mut search = Dijkstra::new(3, u32::MAX);
//! search.relax(0, 0);
//! while let Some((node, distance)) = search.settle() {
//!     for &(next, length) in &edges[node as usize] {
//!         search.relax(next, distance + length);
//!     }
//! }
//! assert_eq!(search.labels(), [0, 5, 2]);
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A search from any number of starts, each with a label of its own. Nodes are settled in order of
/// label and then of number, in O(log m) each.
#[derive(Clone, Debug)]
pub struct Dijkstra<L> {
    pub(crate) labels: Vec<L>,
    unreached: L,
    queue: BinaryHeap<Reverse<(L, u32)>>,
    settled: Vec<u32>,
}

impl<L: Copy + Ord> Dijkstra<L> {
    /// Gives each node the label `unreached`, which must be above any that counts.
    pub fn new(nodes: usize, unreached: L) -> Self {
        Self::below(vec![unreached; nodes], unreached)
    }

    /// A search that enters a node only with a label below the one given for it.
    pub(crate) fn below(labels: Vec<L>, unreached: L) -> Self {
        Self { labels, unreached, queue: BinaryHeap::new(), settled: Vec::new() }
    }

    /// Offers a node a label, and says whether that is its lowest so far. An unknown node takes none.
    #[inline]
    pub fn relax(&mut self, node: u32, label: L) -> bool {
        let Some(own) = self.labels.get_mut(node as usize).filter(|own| label < **own) else {
            return false;
        };
        *own = label;
        self.queue.push(Reverse((label, node)));
        true
    }

    /// The nearest node that has not been settled yet, and its label.
    #[inline]
    pub fn settle(&mut self) -> Option<(u32, L)> {
        loop {
            let Reverse((label, node)) = self.queue.pop()?;
            if label == self.labels[node as usize] {
                self.settled.push(node);
                return Some((node, label));
            }
        }
    }

    /// Each node's lowest label so far.
    pub fn labels(&self) -> &[L] {
        &self.labels
    }

    /// The nodes that have been settled, in order.
    pub fn settled(&self) -> &[u32] {
        &self.settled
    }

    /// Makes all nodes unreached again, in time proportional to the search.
    pub fn clear(&mut self) {
        let queued = self.queue.drain().map(|Reverse((_, node))| node);
        let touched = self.settled.drain(..).chain(queued);
        touched.for_each(|node| self.labels[node as usize] = self.unreached);
    }
}
