//! A flow that respects the capacities but not yet the supplies, stored as its residual graph.

use std::ops::Range;

use num_traits::Zero;

use super::network::{Network, Word, convert};

/// One direction of an arc.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge<T> {
    pub(super) to: u32,
    /// Twice the position of the other direction, plus one if that has room.
    twin: u32,
    pub(super) room: T,
    pub(super) cost: T,
}

impl<T: Word> Edge<T> {
    fn new(to: u32, twin: u32, room: T, twin_room: T, cost: T) -> Self {
        Self { to, twin: twin << 1 | u32::from(twin_room > T::zero()), room, cost }
    }

    #[inline(always)]
    pub(super) fn twin(self) -> usize {
        (self.twin >> 1) as usize
    }

    #[inline(always)]
    pub(super) fn twin_has_room(self) -> bool {
        self.twin & 1 == 1
    }
}

pub(super) struct Pseudoflow<T: Word> {
    /// Each node's edges lie together, from `first[node]` on.
    first: Vec<u32>,
    pub(super) edges: Vec<Edge<T>>,
    /// The position of each arc's backward edge, whose room is its flow.
    backward: Vec<u32>,
    /// Supply plus inflow minus outflow.
    pub(super) excess: Vec<T::Sum>,
}

impl<T: Word> Pseudoflow<T> {
    /// Whether `T::Sum` holds a node's excess whatever the flow is.
    pub(super) fn fits(network: &Network<T>) -> bool {
        let supplies = network.supply.iter().map(|supply| supply.int().abs());
        let total = supplies
            .chain(network.capacity.iter().map(|capacity| capacity.int()))
            .fold(0, i128::saturating_add);
        total <= T::Sum::MAX.int()
    }

    pub(super) fn new(network: &Network<T>, start: Option<&[T]>) -> Self {
        let mut first = vec![0u32; network.node_count() + 2];
        network.tail.iter().chain(network.head).for_each(|&node| first[node as usize + 2] += 1);
        (2..first.len()).for_each(|node| first[node] += first[node - 1]);
        let mut edges = vec![Edge::default(); 2 * network.arc_count()];

        let mut claim = |node: u32| {
            first[node as usize + 1] += 1;
            first[node as usize + 1] - 1
        };
        let backward = (0..network.arc_count()).map(|arc| {
            let (tail, head, cost) = (network.tail[arc], network.head[arc], network.cost[arc]);
            let (ahead, back) = (claim(tail), claim(head));
            let flow = start.map_or(T::zero(), |flow| flow[arc]);
            let room = network.capacity[arc] - flow;
            edges[ahead as usize] = Edge::new(head, back, room, flow, cost);
            edges[back as usize] = Edge::new(tail, ahead, flow, room, -cost);
            back
        });
        let backward = backward.collect();
        Self {
            first,
            edges,
            backward,
            excess: convert(&network.imbalance(start.unwrap_or_default())),
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_edges(&self, node: usize) {
        let edges = self.edges_of(node);
        for at in [edges.start, edges.start + 4, edges.start + 8, edges.end.wrapping_sub(1)] {
            super::prefetch::prefetch(&self.edges, at);
        }
    }

    pub(super) fn node_count(&self) -> usize {
        self.excess.len()
    }

    #[inline(always)]
    pub(super) fn edges_of(&self, node: usize) -> Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }

    /// Sends a positive `amount` along an edge of `node`.
    #[inline(always)]
    pub(super) fn push(&mut self, node: usize, edge: usize, amount: T) {
        let ahead = &mut self.edges[edge];
        ahead.room -= amount;
        ahead.twin |= 1;
        let (to, twin, has_room) = (ahead.to, ahead.twin(), ahead.room > T::zero());
        let back = &mut self.edges[twin];
        back.room += amount;
        back.twin = back.twin & !1 | u32::from(has_room);
        self.excess[node] -= amount.sum();
        self.excess[to as usize] += amount.sum();
    }

    /// Fills every edge that has room and that `is_violated(from, edge)`.
    pub(super) fn saturate(&mut self, is_violated: impl Fn(usize, Edge<T>) -> bool) {
        for node in 0..self.node_count() {
            for at in self.edges_of(node) {
                let edge = self.edges[at];
                if edge.room > T::zero() && is_violated(node, edge) {
                    self.push(node, at, edge.room);
                }
            }
        }
    }

    pub(super) fn is_feasible(&self) -> bool {
        self.excess.iter().all(Zero::is_zero)
    }

    pub(super) fn flow(&self) -> Vec<T> {
        self.backward.iter().map(|&at| self.edges[at as usize].room).collect()
    }
}
