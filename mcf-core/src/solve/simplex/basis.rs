//! A basis, with the arcs outside it, and what can be read from them.

use num_traits::One;

use super::shortlist::Shortlist;
use super::tree::{Edge, ROOT, Tree, Way};
use crate::solve::candidates::Place;
use crate::solve::network::{Network, Word};

#[derive(Clone)]
pub(crate) struct Simplex<T: Word> {
    pub(super) tree: Tree<T>,
    pub(super) shortlist: Shortlist<T>,
    pub(super) place: Vec<Place>,
    /// Whether no arc is ever set aside.
    pub(super) lists_every_arc: bool,
    pub(super) pivots: u64,
    /// The number of pivots at which a refill is due even if the shortlist has more to give.
    pub(super) next_refill: u64,
    /// On a dense network: the refills since the last optimum.
    pub(super) refills: usize,
    /// On a sparse network: the arc at which the next refill starts, and the length past which it trims.
    pub(super) cursor: usize,
    pub(super) longest_list: usize,
}

impl<T: Word> Simplex<T> {
    pub(crate) fn pivots(&self) -> u64 {
        self.pivots
    }

    /// By node.
    pub(crate) fn potentials(&self) -> Vec<T::Sum> {
        self.tree.by_node(|at| self.tree.rise(ROOT, at))
    }

    pub(crate) fn is_feasible(&self) -> bool {
        (1..self.tree.len())
            .all(|at| !self.tree.way_up[at].is_artificial() || self.tree.flow_above(at).is_zero())
    }

    /// The supply that is still on artificial arcs.
    pub(crate) fn unmet(&self) -> i128 {
        let artificial = (1..self.tree.len()).filter(|&at| self.tree.way_up[at].is_artificial());
        artificial.map(|at| self.tree.flow_above(at).int()).sum::<i128>() / 2
    }

    /// How many arcs outside the tree are full.
    pub(crate) fn full_arcs(&self) -> usize {
        let chunks = self.place.chunks(64).filter(|places| Place::any_full(places));
        chunks.flatten().filter(|&&place| place == Place::Full).count()
            + self.shortlist.iter().filter(|edge| edge.way.is_backward()).count()
    }

    /// Calls `visit` with each arc that carries flow, and the amount.
    pub(crate) fn for_each_flow(&self, network: &Network<T>, mut visit: impl FnMut(usize, T)) {
        const CHUNK: usize = 64;
        for (chunk, places) in
            self.place.chunks(CHUNK).enumerate().filter(|(_, places)| Place::any_full(places))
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

    pub(crate) fn flow(&self, network: &Network<T>) -> Vec<T> {
        let mut flow = vec![T::zero(); network.arc_count()];
        self.for_each_flow(network, |arc, amount| flow[arc] = amount);
        flow
    }
}

/// An empty or full arc as an edge between the network's nodes.
#[inline(always)]
pub(super) fn edge<T: Word>(network: &Network<T>, arc: usize, backward: bool) -> Edge<T> {
    let (from, to, cost) = (network.tail[arc], network.head[arc], network.cost[arc]);
    let forward = Edge { from, to, cost, room: network.capacity[arc], way: Way::new(arc, false) };
    if backward { forward.reversed(forward.room) } else { forward }
}

/// The cost of meeting a demand artificially: more than any path costs.
pub(super) fn penalty<T: Word>(network: &Network<T>) -> T::Sum {
    network.max_cost.sum() * T::Sum::of(network.node_count() as i128) + T::Sum::one()
}
