//! Pricing the arcs that are not on the shortlist.

use num_traits::{One, Zero};

use super::basis::{Simplex, edge};
use super::tree::Edge;
use crate::StopReason;
use crate::runtime::Runtime;
use crate::solve::candidates::{Place, Pricing};
use crate::solve::network::{Network, Word};

/// Arcs out, and arcs in, that a refill gives each node of a dense network. From 2 to 8
/// changes little: fewer need more passes, and more need more pricing for each pivot.
const PICKS: usize = 3;
/// With few nodes each gets more, so that a pass is paid for by the pivots that follow it.
const LEAST_PICKS_IN_ALL: usize = 2048;
/// After so many refills the picks double. Networks with few arcs in use need fewer in all; others
/// would need a pass for every few arcs that fill.
const REFILLS_TO_DOUBLE: usize = 12;

impl<T: Word> Simplex<T> {
    /// Lists more edges. Returns false only if none that is set aside has a negative reduced cost.
    pub(super) fn refill(
        &mut self,
        network: &Network<T>,
        runtime: &mut Runtime,
    ) -> Result<bool, StopReason> {
        runtime.spend(network.node_count())?;
        let (potentials, position) = (self.potentials(), self.tree.by_node(|at| at));
        if network.is_dense() {
            self.refill_by_node(network, &potentials, &position, runtime)
        } else {
            self.refill_in_order(network, &potentials, &position, runtime)
        }
    }

    fn refill_by_node(
        &mut self,
        network: &Network<T>,
        potentials: &[T::Sum],
        position: &[u32],
        runtime: &mut Runtime,
    ) -> Result<bool, StopReason> {
        self.refills += 1;
        let each = picks_per_node(network, self.refills);
        // An edge as cheap as those kept is worth listing, since it may soon be negative.
        let bar = self.trim(2 * each * network.node_count()).max(Some(-T::Sum::one()));
        let bar = bar.unwrap_or_default();
        let picked =
            Pricing { network, places: &self.place, potentials, each, bar }.pick(runtime)?;
        for arc in picked.arcs.into_iter().map(|arc| arc as usize) {
            self.shortlist.push(hold(network, arc, &mut self.place[arc]).renumbered(position));
        }
        Ok(picked.least < T::Sum::zero())
    }

    /// Goes on from where the last refill ended, until a third as many edges as nodes are found.
    fn refill_in_order(
        &mut self,
        network: &Network<T>,
        potentials: &[T::Sum],
        position: &[u32],
        runtime: &mut Runtime,
    ) -> Result<bool, StopReason> {
        const STRETCH: usize = 1024;
        if self.shortlist.len() > self.longest_list {
            self.trim(self.longest_list / 2);
        }
        let (listed, arcs, mut priced) = (self.shortlist.len(), network.arc_count(), 0);
        while priced < arcs && self.shortlist.len() <= listed + network.node_count() / 3 {
            let start = if self.cursor < arcs { self.cursor } else { 0 };
            self.cursor = arcs.min(start + STRETCH);
            priced += self.cursor - start;
            runtime.spend(self.cursor - start)?;
            for (arc, place) in (start..).zip(&mut self.place[start..self.cursor]) {
                if is_below(network, potentials, arc, *place, T::Sum::zero()) {
                    self.shortlist.push(hold(network, arc, place).renumbered(position));
                }
            }
        }
        Ok(self.shortlist.len() > listed)
    }

    /// Sets the dearest edges aside if there are more than `limit`, and returns their least cost.
    fn trim(&mut self, limit: usize) -> Option<T::Sum> {
        if self.shortlist.len() <= limit {
            return None;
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
        Some(cutoff)
    }
}

pub(super) fn picks_per_node<T: Word>(network: &Network<T>, refills: usize) -> usize {
    let first = PICKS.max(LEAST_PICKS_IN_ALL / network.node_count());
    let doubled = first << (refills / REFILLS_TO_DOUBLE).min(20);
    doubled.min(network.arc_count() / network.node_count())
}

/// Whether an arc is set aside, and its edge's reduced cost is below `bar`.
#[inline(always)]
pub(super) fn is_below<T: Word>(
    network: &Network<T>,
    potentials: &[T::Sum],
    arc: usize,
    place: Place,
    bar: T::Sum,
) -> bool {
    let rise = potentials[network.head[arc] as usize] - potentials[network.tail[arc] as usize];
    (place.orient(network.cost[arc].sum() - rise) < bar) & (place != Place::Held)
}

/// The edge of an arc that was set aside, and is now held.
#[inline(always)]
pub(super) fn hold<T: Word>(network: &Network<T>, arc: usize, place: &mut Place) -> Edge<T> {
    edge(network, arc, std::mem::replace(place, Place::Held) == Place::Full)
}
