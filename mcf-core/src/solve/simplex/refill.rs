//! Pricing the arcs that are not on the shortlist.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use num_traits::Zero;

use super::pricing::{Block, LANES};
use super::tree::Edge;
use super::{Place, Simplex, any_full, edge};
use crate::StopReason;
use crate::control::Control;
use crate::solve::network::{Network, Word};

/// The length that a dense network's shortlist starts at and is trimmed to.
pub(super) const LISTED_PER_NODE: usize = 4;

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
        while priced < arcs && self.shortlist.len() <= listed + nodes / 3 {
            let start = if self.cursor < arcs { self.cursor } else { 0 };
            self.cursor = arcs.min(start + 256 * self.group);
            priced += self.cursor - start;
            let mut sieve = Sieve {
                network,
                place: &mut self.place,
                potentials: &potentials,
                group: self.group,
                bar: T::Sum::zero(),
            };
            let list = |edge: Edge<T>| self.shortlist.push(edge.renumbered(&position));
            dispatch!(Level::new(), _simd => sieve.take_from(start..self.cursor, list));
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
    pub(super) place: &'a mut [Place],
    /// By node.
    pub(super) potentials: &'a [T::Sum],
    pub(super) group: usize,
    pub(super) bar: T::Sum,
}

impl<T: Word> Sieve<'_, T> {
    #[inline(always)]
    pub(super) fn take_from(&mut self, arcs: Range<usize>, mut take: impl FnMut(Edge<T>)) {
        let Self { network, potentials, bar, .. } = *self;
        if self.group == 1 {
            for arc in arcs {
                let rise =
                    potentials[network.head[arc] as usize] - potentials[network.tail[arc] as usize];
                if (oriented(network.cost[arc].sum() - rise, self.place[arc]) < bar)
                    & (self.place[arc] != Place::Held)
                {
                    take(self.hold(arc));
                }
            }
        } else {
            for first in arcs.clone().step_by(self.group) {
                if let Some(arc) = self.best(first..arcs.end.min(first + self.group)) {
                    take(self.hold(arc));
                }
            }
        }
    }

    #[inline(always)]
    fn best(&self, arcs: Range<usize>) -> Option<usize> {
        let Network { tail, head, cost, .. } = self.network;
        let block =
            Block { from: &tail[arcs.clone()], to: &head[arcs.clone()], cost: &cost[arcs.clone()] };
        let (places, mut best) = (&self.place[arcs.clone()], (self.bar, None));
        // Screening looks at arcs forward, and so would miss the full ones.
        block.screen::<true>(
            self.potentials,
            self.bar,
            |index| any_full(&places[index..][..LANES]),
            |index, reduced_cost| {
                let reduced_cost = oriented(reduced_cost, places[index]);
                if reduced_cost < best.0 && places[index] != Place::Held {
                    best = (reduced_cost, Some(arcs.start + index));
                }
                best.0
            },
        );
        best.1
    }

    #[inline(always)]
    fn hold(&mut self, arc: usize) -> Edge<T> {
        edge(self.network, arc, std::mem::replace(&mut self.place[arc], Place::Held) == Place::Full)
    }
}

#[inline(always)]
fn oriented<S: Word>(reduced_cost: S, place: Place) -> S {
    reduced_cost * S::of(place as i128)
}
