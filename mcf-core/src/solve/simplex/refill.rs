//! Pricing the arcs that are not on the shortlist.

use fearless_simd::{Level, dispatch};
use num_traits::Zero;
use rayon::prelude::*;

use super::pricing::{Block, LANES};
use super::tree::Edge;
use super::{Place, Simplex, any_full, edge};
use crate::StopReason;
use crate::control::Control;
use crate::solve::network::{Network, Word};

/// The length that a dense network's shortlist starts at and is trimmed to.
pub(super) const LISTED_PER_NODE: usize = 4;

/// Arcs that one thread prices at a time, at most.
const TASK: usize = 1 << 15;
const TASKS_IN_A_BATCH: usize = 8;
/// A smaller network stays in one core's cache, and is priced sooner than another thread wakes.
const ARCS_WORTH_THREADS: usize = 1 << 20;

impl<T: Word> Simplex<T> {
    /// Lists some edges with negative reduced costs. Returns false only if none is set aside.
    pub(super) fn refill(
        &mut self,
        network: &Network<T>,
        control: &mut Control,
    ) -> Result<bool, StopReason> {
        let (nodes, arcs) = (network.node_count(), network.arc_count());
        self.trim(LISTED_PER_NODE * nodes);
        let (potentials, position) = (self.potentials(), self.tree.by_node(|at| at));
        let (listed, mut priced) = (self.shortlist.len(), 0);
        let sieve =
            Sieve { network, potentials: &potentials, group: self.group, bar: T::Sum::zero() };
        // The same tasks are run with and without threads, so that the result is the same.
        let task = TASK.min(nodes / 8 * self.group + 1).next_multiple_of(self.group);
        let pool = if arcs >= ARCS_WORTH_THREADS { control.pool() } else { None };
        while priced < arcs && self.shortlist.len() <= listed + nodes / 3 {
            let start = if self.cursor < arcs { self.cursor } else { 0 };
            self.cursor = arcs.min(start + TASKS_IN_A_BATCH * task);
            priced += self.cursor - start;
            let run = |(index, place): (usize, &mut [Place])| {
                let mut found = Vec::new();
                let take = |edge: Edge<T>| found.push(edge.renumbered(&position));
                dispatch!(Level::new(), _simd => sieve.take_from(start + index * task, place, take));
                found
            };
            let batch = &mut self.place[start..self.cursor];
            let found: Vec<Vec<Edge<T>>> = match pool {
                Some(pool) => {
                    pool.install(|| batch.par_chunks_mut(task).enumerate().map(run).collect())
                }
                None => batch.chunks_mut(task).enumerate().map(run).collect(),
            };
            self.shortlist.extend(found.into_iter().flatten());
        }
        control.spend(priced + nodes)?;
        Ok(self.shortlist.len() > listed)
    }

    /// Sets the dearest edges aside once the shortlist is well past `limit`.
    fn trim(&mut self, limit: usize) {
        if self.shortlist.len() <= limit + limit / 2 {
            return;
        }
        let mut costs: Vec<T::Sum> =
            self.shortlist.iter().map(|edge| self.tree.reduced_cost(edge)).collect();
        let cutoff = *costs.select_nth_unstable(limit).1;
        self.shortlist.retain(|edge| {
            let keep = self.tree.reduced_cost(edge) < cutoff;
            if !keep {
                self.place[edge.way.arc()] =
                    if edge.way.is_backward() { Place::Full } else { Place::Empty };
            }
            keep
        });
    }
}

/// Of each `group` consecutive arcs, takes the one set aside whose edge has the least reduced cost,
/// if that is below `bar`.
pub(super) struct Sieve<'a, T: Word> {
    pub(super) network: &'a Network<'a, T>,

    /// By node.
    pub(super) potentials: &'a [T::Sum],
    pub(super) group: usize,
    pub(super) bar: T::Sum,
}

impl<T: Word> Sieve<'_, T> {
    /// Sifts the arcs from `first` on, whose places are `places`.
    #[inline(always)]
    pub(super) fn take_from(
        &self,
        first: usize,
        places: &mut [Place],
        mut take: impl FnMut(Edge<T>),
    ) {
        let Self { network, potentials, group, bar } = *self;
        let mut hold = |arc: usize, place: &mut Place| {
            take(edge(network, arc, std::mem::replace(place, Place::Held) == Place::Full))
        };
        if group == 1 {
            for (arc, place) in (first..).zip(places) {
                let rise =
                    potentials[network.head[arc] as usize] - potentials[network.tail[arc] as usize];
                if (oriented(network.cost[arc].sum() - rise, *place) < bar)
                    & (*place != Place::Held)
                {
                    hold(arc, place);
                }
            }
        } else {
            for (first, places) in (first..).step_by(group).zip(places.chunks_mut(group)) {
                if let Some(index) = self.best(first, places) {
                    hold(first + index, &mut places[index]);
                }
            }
        }
    }

    #[inline(always)]
    fn best(&self, first: usize, places: &[Place]) -> Option<usize> {
        let (Network { tail, head, cost, .. }, arcs) = (self.network, first..first + places.len());
        let block = Block { from: &tail[arcs.clone()], to: &head[arcs.clone()], cost: &cost[arcs] };
        // Screening looks at arcs forward, and so would miss the full ones.
        let has_full_arc = |index: usize| any_full(&places[index..][..LANES]);
        let mut best = (self.bar, None);
        block.screen::<true>(self.potentials, self.bar, has_full_arc, |index, reduced_cost| {
            let reduced_cost = oriented(reduced_cost, places[index]);
            if reduced_cost < best.0 && places[index] != Place::Held {
                best = (reduced_cost, Some(index));
            }
            best.0
        });
        best.1
    }
}

#[inline(always)]
fn oriented<S: Word>(reduced_cost: S, place: Place) -> S {
    reduced_cost * S::of(place as i128)
}
