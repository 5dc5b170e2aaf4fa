//! The first basis.

use fixedbitset::FixedBitSet;
use num_traits::Zero;

use super::basis::{Simplex, edge, penalty};
use super::crash::{crash, has_many_choosers};
use super::forest::Forest;
use super::refill::{hold, is_below, picks_per_node};
use super::shortlist::Shortlist;
use super::tree::{Edge, Tree};
use crate::StopReason;
use crate::runtime::Runtime;
use crate::solve::candidates::{Place, Pricing, interleaved};
use crate::solve::first_potentials;
use crate::solve::network::{Network, Word, total_excess};

/// Potentials that are nearly optimal for the starting flow. None is positive.
#[derive(Clone, Copy)]
pub(crate) struct Hint<'a, T: Word> {
    pub(crate) potentials: &'a [T::Sum],
    /// Arcs whose reduced cost is further from zero are unlikely to change.
    pub(crate) doubt: T::Sum,
}

impl<T: Word> Simplex<T> {
    /// A basis for the flow `start`, when nothing is known of the potentials.
    pub(crate) fn cold(
        network: &Network<T>,
        start: Option<&[T]>,
        runtime: &mut Runtime,
    ) -> Result<Self, StopReason> {
        if start.is_some() {
            return Self::new(network, start, None, runtime);
        }
        if network.is_dense() || has_many_choosers(network, runtime)? {
            let crash = crash(network, runtime)?;
            let hint = crash
                .as_ref()
                .map(|crash| Hint { potentials: &crash.potentials, doubt: T::Sum::MAX });
            return Self::new(network, crash.as_ref().map(|crash| &crash.flow[..]), hint, runtime);
        }
        let potentials = first_potentials::find(network, runtime)?;
        let hint = potentials.as_deref().map(|potentials| Hint { potentials, doubt: T::Sum::MAX });
        Self::new(network, start, hint, runtime)
    }

    /// A basis for the flow `start`, which need not meet the supplies.
    pub(crate) fn new(
        network: &Network<T>,
        start: Option<&[T]>,
        hint: Option<Hint<T>>,
        runtime: &mut Runtime,
    ) -> Result<Self, StopReason> {
        runtime.spend(network.node_count())?;
        let mut start = start.unwrap_or_default();
        let mut imbalance = network.imbalance(start);
        if total_excess(&imbalance) > T::MAX.int() / 2 {
            // Artificial arcs could not hold what this flow leaves unmet.
            (start, imbalance) = (&[], network.imbalance(&[]));
        }
        let (mut place, partial) = sort_arcs(network, start);
        let zeros = vec![T::Sum::zero(); network.node_count()];
        let hint = hint.unwrap_or(Hint { potentials: &zeros, doubt: T::Sum::MAX });
        let mut shortlist = first_list(network, hint, &mut place, runtime)?;

        let forest = Forest::new(network, &partial, &shortlist, hint.potentials);
        let (tree, mut position) =
            Tree::new(&forest.plant(&imbalance, penalty(network), runtime)?);
        let mut in_tree = FixedBitSet::with_capacity(network.arc_count());
        in_tree.extend(tree.way_up.iter().filter(|way| !way.is_artificial()).map(|way| way.arc()));
        runtime.spend(shortlist.len())?;
        shortlist.retain(|edge| !in_tree.contains(edge.way.arc()));
        shortlist.renumber(&position);
        let mut simplex = Self {
            lists_every_arc: !network.is_dense() && hint.doubt == T::Sum::MAX,
            longest_list: 2 * shortlist.len().max(tree.len()),
            tree,
            shortlist,
            place,
            pivots: 0,
            next_refill: 0,
            refills: 0,
            cursor: 0,
        };
        simplex.schedule_refill(network, true);
        for pair in partial.chunks_exact(2).filter(|pair| !in_tree.contains(pair[0].way.arc())) {
            let wear = simplex.tree.wear;
            simplex.admit(pair[0].renumbered(&position), pair[1].room);
            runtime.spend(2 * (simplex.tree.wear - wear))?;
            if let Some(renumbered) = simplex.renumber_if_worn() {
                position.iter_mut().for_each(|at| *at = renumbered[*at as usize]);
            }
        }
        Ok(simplex)
    }

    /// Takes in an arc that is neither in the tree nor listed, given as an edge and the room the
    /// other way. If it is partly full, a pivot takes it into the tree or drives it to a bound.
    pub(super) fn admit(&mut self, edge: Edge<T>, room_back: T) {
        let back = edge.reversed(room_back);
        let outside = match (edge.room.is_zero(), room_back.is_zero()) {
            (true, true) => None,
            (false, true) => Some(edge),
            (true, false) => Some(back),
            (false, false) => {
                let (entering, other) = if self.tree.reduced_cost(edge) > T::Sum::zero() {
                    (back, edge)
                } else {
                    (edge, back)
                };
                self.tree.pivot(entering, other.room)
            }
        };
        self.shortlist.extend(outside);
    }
}

/// Each arc's place under the flow `start`, and both edges of each arc that is partly full.
fn sort_arcs<T: Word>(network: &Network<T>, start: &[T]) -> (Vec<Place>, Vec<Edge<T>>) {
    let unused = |capacity: &T| if capacity.is_zero() { Place::Held } else { Place::Empty };
    let mut place: Vec<Place> = network.capacity.iter().map(unused).collect();
    let mut partial = Vec::new();
    for (arc, &flow) in start.iter().enumerate().filter(|(_, flow)| !flow.is_zero()) {
        let ahead = Edge { room: network.capacity[arc] - flow, ..edge(network, arc, false) };
        place[arc] = if ahead.room.is_zero() { Place::Full } else { Place::Held };
        if !ahead.room.is_zero() {
            partial.extend([ahead, ahead.reversed(flow)]);
        }
    }
    (place, partial)
}

/// The edges in doubt, or on a dense network the cheapest of them at each node. Neighbours in the
/// list come from far apart, since a block to price chooses better when it samples the whole network.
fn first_list<T: Word>(
    network: &Network<T>,
    Hint { potentials, doubt }: Hint<T>,
    places: &mut [Place],
    runtime: &mut Runtime,
) -> Result<Shortlist<T>, StopReason> {
    let mut shortlist = Shortlist::default();
    if network.is_dense() {
        let each = picks_per_node(network, 0);
        let picked = Pricing { network, places, potentials, each, bar: doubt }.pick(runtime)?.arcs;
        for arc in interleaved(picked.len(), 2).flatten().map(|index| picked[index] as usize) {
            shortlist.push(hold(network, arc, &mut places[arc]));
        }
    } else {
        for arcs in interleaved(network.arc_count(), 16) {
            runtime.spend(arcs.len())?;
            for arc in arcs {
                if is_below(network, potentials, arc, places[arc], doubt) {
                    shortlist.push(hold(network, arc, &mut places[arc]));
                }
            }
        }
    }
    Ok(shortlist)
}
