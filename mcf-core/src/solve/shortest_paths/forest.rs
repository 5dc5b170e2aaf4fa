//! Dijkstra's search from nodes with excess, whose trees outlive the augmentations along them.
//!
//! The *forest* holds the nodes within the search's *radius* of a root. When it reaches a deficit,
//! flow goes down the tree path. A node below an edge that fills, like a root that runs dry, becomes
//! an *orphan*: it is adopted over another edge of zero reduced cost, or else leaves the forest and
//! orphans its children. The search then carries on from the same radius. This is how Boykov and
//! Kolmogorov (2004) reuse search trees for maximum flow, with Dijkstra's order in place of theirs.
//!
//! Invariants:
//! - a node outside the forest has its potential in `potential`. One inside has `distance - radius`,
//!   so the whole forest's potentials fall at no cost as it grows;
//! - no *usable* edge, one with room for `step`, has a negative reduced cost, and tree edges have zero;
//! - a parent joined the forest before its children, so adoption by an older node closes no cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_traits::Zero;

use crate::StopReason;
use crate::runtime::Runtime;
use crate::solve::network::Word;
use crate::solve::pseudoflow::{Edge, Pseudoflow};
use crate::solve::radix_heap::RadixHeap;

/// The parent of a root, and of an orphan.
const NO_PARENT: u32 = u32::MAX;
/// When a node outside the forest joined it.
const NEVER: u64 = u64::MAX;

#[derive(Clone, Copy)]
struct Label<S> {
    /// A root's potential plus the cost of the path from it. Outside the forest it is at most that
    /// of the best edge from inside, and the type's maximum if no edge has been seen.
    distance: S,
    potential: S,
    joined: u64,
    parent: u32,
    /// The position of the edge from the parent.
    edge_in: u32,
}

/// Why a search paused.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pause {
    /// Flow can go to this node from its root, along a cheapest path.
    Reached(usize),
    /// No root is left, or none has a path to a deficit.
    Exhausted,
    /// The radius or the work has reached its limit. The search can only be cleared.
    Interrupted,
}

pub(crate) struct Forest<T: Word> {
    pub(crate) flow: Pseudoflow<T>,
    /// The least room, excess and deficit that count.
    pub(crate) step: T,
    /// Edges and nodes looked at that the runtime has not been told of.
    work: usize,
    labels: Vec<Label<T::Sum>>,
    /// Keyed by the radius at which a node joins; its level is the radius.
    queue: RadixHeap<T::Sum>,
    roots: usize,
    clock: u64,
    /// Every node whose distance was set since the forest was last cleared.
    touched: Vec<u32>,
    is_touched: Vec<bool>,
    /// The oldest first, so that every older node's place in the forest is settled.
    orphans: BinaryHeap<Reverse<(u64, u32)>>,
    path: Vec<(u32, u32)>,
}

impl<T: Word> Forest<T> {
    /// No potential may be positive.
    pub(crate) fn new(flow: Pseudoflow<T>, potentials: &[T::Sum]) -> Self {
        let outside = |&potential| Label {
            distance: T::Sum::MAX,
            potential,
            joined: NEVER,
            parent: NO_PARENT,
            edge_in: 0,
        };
        Self {
            flow,
            step: T::one(),
            work: 0,
            labels: potentials.iter().map(outside).collect(),
            queue: RadixHeap::new(),
            roots: 0,
            clock: 0,
            touched: Vec::new(),
            is_touched: vec![false; potentials.len()],
            orphans: BinaryHeap::new(),
            path: Vec::new(),
        }
    }

    pub(crate) fn radius(&self) -> T::Sum {
        self.queue.level()
    }

    pub(crate) fn potential(&self, node: usize) -> T::Sum {
        let label = &self.labels[node];
        if label.joined == NEVER { label.potential } else { label.distance - self.radius() }
    }

    pub(crate) fn potentials(&self) -> Vec<T::Sum> {
        (0..self.labels.len()).map(|node| self.potential(node)).collect()
    }

    pub(crate) fn has_excess(&self, node: usize) -> bool {
        self.flow.excess[node] >= self.step.sum()
    }

    /// Starts a search. The forest must be clear, and each root must have excess.
    pub(crate) fn plant(&mut self, roots: &[u32]) {
        for &root in roots {
            self.touch(root as usize);
            let label = &mut self.labels[root as usize];
            (label.distance, label.parent) = (label.potential, NO_PARENT);
            label.joined = self.clock;
        }
        self.clock += 1;
        self.roots = roots.len();
        roots.iter().for_each(|&root| self.scan(root as usize));
    }

    /// Ends a search, keeping its potentials. Returns the lowest that it changed.
    pub(crate) fn clear(&mut self) -> T::Sum {
        let mut lowest = T::Sum::zero();
        self.work += self.touched.len();
        while let Some(node) = self.touched.pop() {
            let potential = self.potential(node as usize);
            let label = &mut self.labels[node as usize];
            (label.distance, label.potential, label.joined) = (T::Sum::MAX, potential, NEVER);
            self.is_touched[node as usize] = false;
            lowest = lowest.min(potential);
        }
        self.queue.clear();
        self.orphans.clear();
        self.roots = 0;
        lowest
    }

    /// Grows the forest, until the radius passes `horizon` or the runtime's work `deadline` at most.
    pub(crate) fn grow(
        &mut self,
        horizon: T::Sum,
        deadline: u64,
        runtime: &mut Runtime,
    ) -> Result<Pause, StopReason> {
        while self.roots > 0 {
            runtime.spend(std::mem::take(&mut self.work))?;
            if runtime.work() > deadline {
                return Ok(Pause::Interrupted);
            }
            if let Some(Reverse((_, orphan))) = self.orphans.pop() {
                self.adopt_or_free(orphan as usize);
                continue;
            }
            let Some(node) = self.queue.pop(horizon) else {
                return Ok(if self.queue.is_empty() {
                    Pause::Exhausted
                } else {
                    Pause::Interrupted
                });
            };
            if let Some(soon) = self.queue.peek(2) {
                self.flow.prefetch_edges(soon as usize);
            }
            self.work += 1;
            let (node, label) = (node as usize, self.labels[node as usize]);
            if label.joined != NEVER || label.distance != label.potential + self.radius() {
                continue;
            }
            if !self.has_valid_parent(label) && !self.seek_parent(node) {
                continue;
            }
            if self.flow.excess[node] <= -self.step.sum() {
                // It stays outside, and so never has children to orphan while it is a deficit.
                self.queue.push(self.radius(), node as u32);
                return Ok(Pause::Reached(node));
            }
            self.labels[node].joined = self.clock;
            self.clock += 1;
            self.scan(node);
        }
        Ok(Pause::Exhausted)
    }

    /// The node and position of each edge on the way to the deficit just reached, the last first.
    pub(crate) fn trace_path(&mut self, mut node: usize) -> &[(u32, u32)] {
        self.path.clear();
        while let Label { parent, edge_in, .. } = self.labels[node]
            && parent != NO_PARENT
        {
            self.path.push((parent, edge_in));
            node = parent as usize;
        }
        self.work += 2 * self.path.len();
        &self.path
    }

    /// Sends as much as fits to the deficit just reached.
    pub(crate) fn augment(&mut self, sink: usize) {
        let root = self.trace_path(sink).last().map_or(sink, |&(root, _)| root as usize);
        let rooms = self.path.iter().map(|&(_, at)| self.flow.edges[at as usize].room.sum());
        let amount = rooms.fold(self.flow.excess[root].min(-self.flow.excess[sink]), T::Sum::min);
        for &(from, at) in &self.path {
            self.flow.push(from as usize, at as usize, T::narrow(amount));
        }
        self.orphan_below_full_edges();
        if !self.has_excess(root) {
            self.roots -= 1;
            self.orphan(root);
        }
    }

    /// For rooms that only tell open from shut: opens the way back along the path last traced, and
    /// shuts the edges that are full.
    pub(crate) fn reverse_path(&mut self, mut is_full: impl FnMut(u32) -> bool) {
        for &(_, at) in &self.path {
            self.flow.set_rooms(
                at as usize,
                if is_full(at) { T::zero() } else { T::one() },
                T::one(),
            );
        }
        self.orphan_below_full_edges();
    }

    /// The deficit at the path's end is not in the forest.
    fn orphan_below_full_edges(&mut self) {
        for index in 1..self.path.len() {
            let Edge { to, room, .. } = self.flow.edges[self.path[index].1 as usize];
            if room < self.step {
                self.orphan(to as usize);
            }
        }
    }

    #[inline(always)]
    fn touch(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_touched[node], true) {
            self.touched.push(node as u32);
        }
    }

    #[inline(always)]
    fn scan(&mut self, node: usize) {
        let (edges, here) = (self.flow.edges_of(node), self.labels[node].distance);
        self.work += edges.len();
        for at in edges {
            let edge = self.flow.edges[at];
            let (to, distance) = (edge.to as usize, here + edge.cost.sum());
            if edge.room >= self.step && distance < self.labels[to].distance {
                let label = &mut self.labels[to];
                debug_assert_eq!(label.joined, NEVER, "a reduced cost is negative");
                (label.distance, label.parent, label.edge_in) = (distance, node as u32, at as u32);
                self.queue.push(distance - label.potential, edge.to);
                self.touch(to);
            }
        }
    }

    /// Whether the edge that a queued node was reached by still gives it its distance.
    #[inline(always)]
    fn has_valid_parent(&self, label: Label<T::Sum>) -> bool {
        let (parent, edge) =
            (&self.labels[label.parent as usize], self.flow.edges[label.edge_in as usize]);
        parent.joined != NEVER
            && edge.room >= self.step
            && parent.distance + edge.cost.sum() == label.distance
    }

    /// The distance that the other direction of `edge` offers, if it is usable and leads from the forest.
    #[inline(always)]
    fn offer(&self, edge: Edge<T>) -> Option<T::Sum> {
        let is_usable = edge.twin_has_room()
            && (self.step.is_one() || self.flow.edges[edge.twin()].room >= self.step);
        let from = &self.labels[edge.to as usize];
        (is_usable && from.joined != NEVER).then(|| from.distance - edge.cost.sum())
    }

    /// Gives a node outside the forest its best edge from inside. Returns whether that lets it join
    /// now; if not, it is queued.
    fn seek_parent(&mut self, node: usize) -> bool {
        let now = self.labels[node].distance;
        let mut best = (T::Sum::MAX, Edge::default());
        for at in self.flow.edges_of(node) {
            self.work += 1;
            let edge = self.flow.edges[at];
            if let Some(distance) = self.offer(edge).filter(|&distance| distance < best.0) {
                best = (distance, edge);
                if distance == now {
                    self.hang(node, edge);
                    return true;
                }
            }
        }
        self.enqueue(node, best);
        false
    }

    /// Makes the other direction of `edge`, which leaves `node`, the edge from its parent.
    #[inline(always)]
    fn hang(&mut self, node: usize, edge: Edge<T>) {
        let label = &mut self.labels[node];
        (label.parent, label.edge_in) = (edge.to, edge.twin() as u32);
    }

    #[inline(always)]
    fn enqueue(&mut self, node: usize, (distance, edge): (T::Sum, Edge<T>)) {
        self.labels[node].distance = distance;
        if distance != T::Sum::MAX {
            self.hang(node, edge);
            self.queue.push(distance - self.labels[node].potential, node as u32);
        }
    }

    #[inline(always)]
    fn orphan(&mut self, node: usize) {
        self.labels[node].parent = NO_PARENT;
        self.orphans.push(Reverse((self.labels[node].joined, node as u32)));
    }

    fn adopt_or_free(&mut self, node: usize) {
        let Label { distance: own, joined, .. } = self.labels[node];
        let edges = self.flow.edges_of(node);
        self.work += 2 * edges.len();
        let mut best = (T::Sum::MAX, Edge::default());
        for at in edges.clone() {
            let edge = self.flow.edges[at];
            let Some(distance) = self.offer(edge) else { continue };
            let other = &self.labels[edge.to as usize];
            if distance == own && other.joined < joined {
                return self.hang(node, edge);
            }
            // A child is about to be an orphan too, but may be adopted.
            if distance < best.0 && edge.to as usize != node {
                best = (distance, edge);
            }
        }
        for at in edges {
            let child = self.flow.edges[at].to as usize;
            if self.labels[child].parent == node as u32 && self.labels[child].joined != NEVER {
                self.orphan(child);
            }
        }
        let potential = self.potential(node);
        (self.labels[node].potential, self.labels[node].joined) = (potential, NEVER);
        self.enqueue(node, best);
    }
}
