//! A flow that respects the capacities but not yet the supplies, stored as its residual graph.

use std::hint::select_unpredictable;
use std::ops::Range;

use num_traits::Zero;
use rayon::prelude::*;

use super::network::{Network, Word, convert};
use crate::StopReason;
use crate::blocks::adjacency::Slots;
use crate::runtime::Runtime;

/// One direction of an arc.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Edge<T> {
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

/// Building a smaller graph takes only a few times as long as starting threads.
pub(super) const ARCS_WORTH_THREADS: usize = 1 << 17;

/// `0..len` in stretches that take a few milliseconds each.
fn stretches(len: usize) -> impl Iterator<Item = Range<usize>> {
    const STRETCH: usize = 1 << 18;
    (0..len).step_by(STRETCH).map(move |start| start..len.min(start + STRETCH))
}

/// The edges from position `first` on, as they are being placed.
struct Part<'a, T> {
    slots: Slots,
    first: usize,
    edges: &'a mut [Edge<T>],
}

impl<T: Word> Part<'_, T> {
    /// Must be called for every arc in turn, whichever parts its edges fall in.
    #[inline(always)]
    fn place(&mut self, network: &Network<T>, arc: usize, flow: T) {
        let (tail, head, cost) = (network.tail[arc], network.head[arc], network.cost[arc]);
        let (ahead, back) = (self.slots.claim(tail as usize), self.slots.claim(head as usize));
        let room = network.capacity[arc] - flow;
        let mut elsewhere = Edge::default();
        for (position, edge) in [
            (ahead, Edge::new(head, back, room, flow, cost)),
            (back, Edge::new(tail, ahead, flow, room, -cost)),
        ] {
            // Which part an edge falls in is a coin's toss, so no branch depends on it.
            let index = (position as usize).wrapping_sub(self.first);
            let (is_here, last) = (index < self.edges.len(), self.edges.len() - 1);
            *select_unpredictable(is_here, &mut self.edges[index.min(last)], &mut elsewhere) = edge;
        }
    }
}

pub(crate) struct Pseudoflow<T: Word> {
    /// Each node's edges lie together, from `first[node]` on.
    first: Vec<u32>,
    pub(super) edges: Vec<Edge<T>>,
    /// Supply plus inflow minus outflow.
    pub(super) excess: Vec<T::Sum>,
}

impl<T: Word> Pseudoflow<T> {
    /// Whether `T::Sum` holds every node's excess whatever the flow is.
    pub(super) fn fits(network: &Network<T>) -> bool {
        let largest = network.capacity.iter().copied().fold(T::zero(), T::max).int();
        let mut reach: Vec<i128> = Vec::new();
        // The supplies take up to half of the range.
        if largest * network.arc_count() as i128 > T::Sum::MAX.int() / 2 {
            reach.extend(network.supply.iter().map(|supply| supply.int().abs()));
            for (arc, capacity) in network.capacity.iter().enumerate() {
                reach[network.tail[arc] as usize] += capacity.int();
                reach[network.head[arc] as usize] += capacity.int();
            }
        }
        reach.iter().all(|&most| most <= T::Sum::MAX.int())
    }

    pub(super) fn new(
        network: &Network<T>,
        start: Option<&[T]>,
        runtime: &mut Runtime,
    ) -> Result<Self, StopReason> {
        Self::on_arcs(network, network.arc_count(), |index| index, start, runtime)
    }

    /// With only `count` of the arcs, given by `arc_at`. The others keep their flows.
    pub(super) fn on_arcs(
        network: &Network<T>,
        count: usize,
        arc_at: impl Fn(usize) -> usize + Sync,
        start: Option<&[T]>,
        runtime: &mut Runtime,
    ) -> Result<Self, StopReason> {
        runtime.spend(count)?;
        let ends_in = |column: &[u32], index| column[arc_at(index)] as usize;
        let tails = (0..count).map(|index| ends_in(network.tail, index));
        let heads = (0..count).map(|index| ends_in(network.head, index));
        let slots = Slots::new(network.node_count(), tails.chain(heads));
        let place = |part: &mut Part<T>, indices: Range<usize>| {
            for arc in indices.map(&arc_at) {
                part.place(network, arc, start.map_or(T::zero(), |flow| flow[arc]));
            }
        };
        let is_shared = count >= ARCS_WORTH_THREADS && runtime.pool().is_some();
        let mut edges = Vec::with_capacity(2 * count);
        for stretch in stretches(2 * count) {
            runtime.spend(stretch.len())?;
            match is_shared.then(|| runtime.pool()).flatten() {
                Some(pool) => pool.install(|| {
                    edges.par_extend(rayon::iter::repeat_n(Edge::default(), stretch.len()))
                }),
                None => edges.resize(stretch.end, Edge::default()),
            }
        }
        // Fresh memory and scattered writes take the time, so each thread takes half of the edges,
        // and goes through all the arcs for them.
        let (own, rest) = edges.split_at_mut(if is_shared { count } else { 2 * count });
        let mut other = is_shared.then(|| Part { slots: slots.clone(), first: count, edges: rest });
        let mut own = Part { slots, first: 0, edges: own };
        for stretch in stretches(count) {
            runtime.spend(stretch.len())?;
            match other.as_mut().and_then(|other| Some((other, runtime.pool()?))) {
                Some((other, pool)) => {
                    _ = pool
                        .join(|| place(&mut own, stretch.clone()), || place(other, stretch.clone()))
                }
                None => place(&mut own, stretch),
            }
        }
        let first = own.slots.into_starts();
        let excess =
            start.map_or_else(|| network.supply.clone(), |flow| convert(&network.imbalance(flow)));
        Ok(Self { first, edges, excess })
    }

    #[inline(always)]
    pub(super) fn prefetch_edges(&self, node: usize) {
        let edges = self.edges_of(node);
        for at in [edges.start, edges.start + 4, edges.start + 8, edges.end.wrapping_sub(1)] {
            crate::runtime::prefetch::prefetch(&self.edges, at);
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
        let Edge { to, room, .. } = self.edges[edge];
        let room_back = self.edges[self.edges[edge].twin()].room;
        self.set_rooms(edge, room - amount, room_back + amount);
        self.excess[node] -= amount.sum();
        self.excess[to as usize] += amount.sum();
    }

    /// `room_back`, that of the other direction, is positive.
    #[inline(always)]
    pub(super) fn set_rooms(&mut self, edge: usize, room: T, room_back: T) {
        let ahead = &mut self.edges[edge];
        (ahead.room, ahead.twin) = (room, ahead.twin | 1);
        let twin = ahead.twin();
        let back = &mut self.edges[twin];
        (back.room, back.twin) = (room_back, back.twin & !1 | u32::from(room > T::zero()));
    }

    /// Fills every edge with room for `least` whose reduced cost is negative, where a unit of cost is
    /// 2 to the power of `scale` in prices.
    pub(super) fn saturate(
        &mut self,
        prices: &[T::Sum],
        scale: usize,
        least: T,
        runtime: &mut Runtime,
    ) -> Result<(), StopReason> {
        for (node, &price) in prices.iter().enumerate() {
            runtime.spend(self.edges_of(node).len() / 2)?;
            for at in self.edges_of(node) {
                let Edge { to, room, cost, .. } = self.edges[at];
                if (room >= least) & ((cost.sum() << scale) + price < prices[to as usize]) {
                    self.push(node, at, room);
                }
            }
        }
        Ok(())
    }

    pub(super) fn is_feasible(&self) -> bool {
        self.excess.iter().all(Zero::is_zero)
    }

    /// Each of its arcs' forward and backward edge, found by placing them again to save storing them.
    pub(super) fn positions(
        &self,
        network: &Network<T>,
        arcs: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = [usize; 2]> {
        let mut next = self.first.clone();
        let mut claim = move |node: u32| {
            next[node as usize] += 1;
            next[node as usize] as usize - 1
        };
        arcs.map(move |arc| [claim(network.tail[arc]), claim(network.head[arc])])
    }

    /// What each of its arcs carries.
    pub(super) fn flow_on(
        &self,
        network: &Network<T>,
        arcs: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = T> {
        self.positions(network, arcs).map(|[_, backward]| self.edges[backward].room)
    }

    /// What each arc carries, if it has them all.
    pub(super) fn flow(&self, network: &Network<T>) -> Vec<T> {
        self.flow_on(network, 0..network.arc_count()).collect()
    }
}
