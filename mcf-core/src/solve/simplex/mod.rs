//! Network simplex.
//!
//! A *basis* is a spanning tree; every arc outside it is empty or full. The tree fixes the
//! potentials. An outside arc whose reduced cost is negative closes a cycle worth sending flow
//! round, and a *pivot* does so, swapping it for an arc that fills up. When there is no such arc,
//! the potentials prove the flow optimal. Unmet supplies sit on artificial arcs that cost more than
//! any path, so they vanish if they can.
//!
//! Pivots are chosen from a shortlist. On a dense network, or near the optimum, that is a small
//! part of the arcs, and the rest are priced only to refill it. The solve ends when a pass over all
//! of them finds nothing.

mod amend;
mod pivot;
mod pricing;
mod refill;
mod shortlist;
mod start;
mod thread;
mod tree;

use fearless_simd::{Level, dispatch};
use num_traits::One;

use self::shortlist::Shortlist;
pub(crate) use self::start::Hint;
use self::tree::{Edge, ROOT, Tree, Way};
use super::network::{Halt, Network, Optimum, Outcome, Word, convert};
use crate::StopReason;
use crate::control::Control;

/// No limit on the work.
pub(crate) const NO_BUDGET: u64 = u64::MAX;

/// Where an arc is kept. The value is the sign that makes its reduced cost that of its edge.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(i8)]
enum Place {
    /// Set aside, with no flow.
    Empty = 1,
    /// Set aside, at its capacity.
    Full = -1,
    /// In the tree or the shortlist, which know its flow; or of no capacity.
    Held = 0,
}

#[derive(Clone)]
pub(crate) struct Simplex<T: Word> {
    tree: Tree<T>,
    shortlist: Shortlist<T>,
    place: Vec<Place>,
    /// A refill takes at most one of this many consecutive arcs. Above 1 on dense networks.
    group: usize,
    /// Whether no arc is ever set aside.
    lists_every_arc: bool,
    /// The arc at which the next refill starts.
    cursor: usize,
}

impl<T: Word> Simplex<T> {
    /// Pivots to the end. `None` if that takes more work than `budget`.
    pub(crate) fn finish(
        mut self,
        network: &Network<T>,
        budget: u64,
        control: &mut Control,
    ) -> Option<Outcome<T>> {
        Some(match self.optimise(network, budget, control) {
            Ok(false) => return None,
            Ok(true) if !self.is_feasible() => Err(Halt::Infeasible(self.flow(network))),
            Ok(true) => Ok(Optimum {
                flow: self.flow(network),
                potentials: convert(&self.potentials()),
                basis: Some(self),
            }),
            Err(reason) => {
                Err(Halt::Stopped(reason, self.is_feasible().then(|| self.flow(network))))
            }
        })
    }

    /// Returns whether the optimum was reached within `budget`.
    pub(crate) fn optimise(
        &mut self,
        network: &Network<T>,
        budget: u64,
        control: &mut Control,
    ) -> Result<bool, StopReason> {
        let deadline = control.work().saturating_add(budget);
        let mut is_refilled = true;
        while control.work() < deadline {
            // A dense network's shortlist soon goes stale, and perfecting its flow is wasted.
            let pivots =
                if self.group > 1 && is_refilled { self.tree.len() / 5 + 1 } else { usize::MAX };
            let is_exhausted = dispatch!(Level::new(), _simd => self.pivot_on_shortlist(pivots, deadline, control))?;
            is_refilled = !self.lists_every_arc && self.refill(network, control)?;
            if is_exhausted && !is_refilled {
                debug_assert!(self.tree.is_sound());
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Returns whether the shortlist ran out before `pivots` were made and the work reached `deadline`.
    #[inline(always)]
    fn pivot_on_shortlist(
        &mut self,
        pivots: usize,
        deadline: u64,
        control: &mut Control,
    ) -> Result<bool, StopReason> {
        // Renumbering takes a few steps for each node and edge. It is due once as much has been lost without it.
        let tolerable_wear = 4 * self.tree.len() + 2 * self.shortlist.len();
        for _ in 0..pivots {
            let (slot, priced) = self.shortlist.find_entering(&self.tree);
            let Some(slot) = slot else { return control.spend(priced).map(|()| true) };
            let wear = self.tree.wear;
            let leaving = self.tree.pivot(self.shortlist.get(slot), T::zero());
            self.shortlist.replace(slot, leaving);
            control.spend(priced + 2 * (self.tree.wear - wear))?;
            if self.tree.wear > tolerable_wear {
                self.shortlist.renumber(&self.tree.renumber());
            }
            if control.work() >= deadline {
                break;
            }
        }
        Ok(false)
    }

    /// By node.
    pub(crate) fn potentials(&self) -> Vec<T::Sum> {
        self.tree.by_node(|at| self.tree.rise(ROOT, at))
    }

    pub(crate) fn is_feasible(&self) -> bool {
        (1..self.tree.len())
            .all(|at| !self.tree.way_up[at].is_artificial() || self.tree.flow_above(at).is_zero())
    }

    /// Calls `visit` with each arc that carries flow, and the amount.
    pub(crate) fn for_each_flow(&self, network: &Network<T>, mut visit: impl FnMut(usize, T)) {
        const CHUNK: usize = 64;
        for (chunk, places) in
            self.place.chunks(CHUNK).enumerate().filter(|(_, places)| any_full(places))
        {
            let full = (chunk * CHUNK..).zip(places).filter(|&(_, &place)| place == Place::Full);
            full.for_each(|(arc, _)| visit(arc, network.capacity[arc]));
        }
        for edge in self.shortlist.iter().filter(|edge| edge.way.is_backward()) {
            visit(edge.way.arc(), edge.room);
        }
        for (at, way) in self.tree.way_up.iter().enumerate() {
            if !way.is_artificial() && !self.tree.flow_above(at).is_zero() {
                visit(way.arc(), self.tree.flow_above(at));
            }
        }
    }

    fn flow(&self, network: &Network<T>) -> Vec<T> {
        let mut flow = vec![T::zero(); network.arc_count()];
        self.for_each_flow(network, |arc, amount| flow[arc] = amount);
        flow
    }
}

#[inline(always)]
fn any_full(places: &[Place]) -> bool {
    places.iter().fold(0, |signs, &place| signs | place as i8) < 0
}

/// An empty or full arc as an edge between the network's nodes.
#[inline(always)]
fn edge<T: Word>(network: &Network<T>, arc: usize, backward: bool) -> Edge<T> {
    let (from, to, cost) = (network.tail[arc], network.head[arc], network.cost[arc]);
    let forward = Edge { from, to, cost, room: network.capacity[arc], way: Way::new(arc, false) };
    if backward { forward.reversed(forward.room) } else { forward }
}

/// The cost of meeting a demand artificially: more than any path costs.
fn penalty<T: Word>(network: &Network<T>) -> T::Sum {
    network.max_cost.sum() * T::Sum::of(network.node_count() as i128) + T::Sum::one()
}
