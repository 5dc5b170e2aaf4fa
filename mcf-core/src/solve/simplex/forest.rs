//! The first tree.
//!
//! Each node with an unmet supply hangs from the root by an artificial arc. The other nodes hang
//! along shortest paths to the nodes that lack flow, which saves the many degenerate pivots that
//! would otherwise grow those paths one arc at a time. Arcs that a starting flow fills partly
//! belong in the tree, so they come before all others.

use num_traits::{One, Saturating, Zero};

use super::shortlist::Shortlist;
use super::tree::{Edge, Hanging, artificial};
use crate::StopReason;
use crate::blocks::adjacency::group_by_key;
use crate::runtime::Runtime;
use crate::solve::network::{Network, Word};
use crate::solve::radix_heap::RadixHeap;

/// The work of hanging a node, in edges priced.
const HANGING: usize = 20;

/// What the search reads of an edge that a node could hang by, listed at the node that it leads to.
#[derive(Clone, Copy, Default)]
struct Sprout<T> {
    from: u32,
    /// Its place among the partly full edges followed by the shortlist.
    index: u32,
    cost: T,
}

/// Dijkstra's search, backward along the edges.
pub(super) struct Forest<'a, T: Word> {
    partial: &'a [Edge<T>],
    whole: &'a Shortlist<T>,
    first_in: Vec<u32>,
    incoming: Vec<Sprout<T>>,
    hint: &'a [T::Sum],
    /// Negative once the node is hung.
    distance: Vec<T::Sum>,
    hung: Vec<Hanging<T>>,
    /// Places in `incoming`.
    queue: RadixHeap<T::Sum>,
    /// Partly full arcs, which jump the queue.
    urgent: Vec<(T::Sum, u32)>,
}

impl<'a, T: Word> Forest<'a, T> {
    /// `partial` has the two edges of each arc that is partly full, one after the other.
    pub(super) fn new(
        network: &Network<T>,
        partial: &'a [Edge<T>],
        whole: &'a Shortlist<T>,
        hint: &'a [T::Sum],
    ) -> Self {
        let nodes = network.node_count();
        let sprout = |(index, edge): (usize, Edge<T>)| {
            (edge.to as usize, Sprout { from: edge.from, index: index as u32, cost: edge.cost })
        };
        let edges = partial.iter().copied().chain(whole.iter());
        let (first_in, incoming) = group_by_key(nodes, edges.enumerate().map(sprout));
        Self {
            partial,
            whole,
            first_in,
            incoming,
            hint,
            distance: vec![T::Sum::MAX; nodes],
            hung: Vec::with_capacity(nodes),
            queue: RadixHeap::new(),
            urgent: Vec::new(),
        }
    }

    /// Every node, after its parent.
    pub(super) fn plant(
        mut self,
        imbalance: &[i128],
        penalty: T::Sum,
        runtime: &mut Runtime,
    ) -> Result<Vec<Hanging<T>>, StopReason> {
        let nodes = 0..imbalance.len();
        for node in nodes.clone().filter(|&node| imbalance[node] != 0) {
            let potential = if imbalance[node] < 0 { penalty } else { T::Sum::zero() };
            self.hang_from_root(node, T::of(imbalance[node]), potential);
        }
        for sign in [-1, 1] {
            for node in nodes.clone().filter(|&node| imbalance[node].signum() == sign) {
                self.reach_from(node, T::Sum::zero());
            }
            self.grow(runtime)?;
        }
        for node in self.partial.iter().map(|edge| edge.to as usize).chain(nodes) {
            if !self.is_hung(node) {
                self.hang_from_root(node, T::zero(), self.hint[node]);
                self.reach_from(node, T::Sum::zero());
                self.grow(runtime)?;
            }
        }
        Ok(self.hung)
    }

    fn is_hung(&self, node: usize) -> bool {
        self.distance[node] < T::Sum::zero()
    }

    fn hang(&mut self, hanging: Hanging<T>) {
        self.distance[hanging.node as usize] = -T::Sum::one();
        self.hung.push(hanging);
    }

    fn hang_from_root(&mut self, node: usize, unmet: T, potential: T::Sum) {
        let (way_up, up, down) = artificial(unmet);
        self.hang(Hanging {
            node: node as u32,
            parent: None,
            way_up,
            cost_up: -potential,
            up,
            down,
        });
    }

    #[inline(always)]
    fn reach_from(&mut self, node: usize, distance: T::Sum) {
        for at in self.first_in[node]..self.first_in[node + 1] {
            let Sprout { from, index, cost } = self.incoming[at as usize];
            let from = from as usize;
            if self.is_hung(from) {
                continue;
            }
            let reduced_cost = cost.sum() + self.hint[from] - self.hint[node];
            let reached = distance.saturating_add(reduced_cost.max(T::Sum::zero()));
            if (index as usize) < self.partial.len() {
                self.urgent.push((reached, at));
            } else if reached < self.distance[from] {
                self.distance[from] = reached;
                self.queue.push(reached, at);
            }
        }
    }

    fn grow(&mut self, runtime: &mut Runtime) -> Result<(), StopReason> {
        while let Some((distance, at)) = self
            .urgent
            .pop()
            .or_else(|| self.queue.pop(T::Sum::MAX).map(|at| (self.queue.level(), at)))
        {
            let Sprout { from, index, .. } = self.incoming[at as usize];
            if self.is_hung(from as usize) {
                continue;
            }
            let index = index as usize;
            let (Edge { to, cost, room, way, .. }, down) = match self.partial.get(index) {
                Some(&edge) => (edge, self.partial[index ^ 1].room),
                None => (self.whole.get(index - self.partial.len()), T::zero()),
            };
            self.hang(Hanging {
                node: from,
                parent: Some(to),
                way_up: way,
                cost_up: cost.sum(),
                up: room,
                down,
            });
            self.reach_from(from as usize, distance);
            runtime.spend(HANGING)?;
        }
        self.queue.clear();
        Ok(())
    }
}
