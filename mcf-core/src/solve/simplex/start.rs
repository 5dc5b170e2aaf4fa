//! The first basis.
//!
//! Each node with an unmet supply hangs from the root by an artificial arc. The other nodes hang
//! along shortest paths to the nodes that lack flow, which saves the many degenerate pivots that
//! would otherwise grow those paths one arc at a time. Arcs that a starting flow fills partly
//! belong in the tree, so they come before all others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fearless_simd::{Level, dispatch};
use num_traits::{One, Zero};

use super::pricing::LANES;
use super::refill::{LISTED_PER_NODE, Sieve};
use super::shortlist::Shortlist;
use super::tree::{Edge, Hanging, Tree, artificial};
use super::{Place, Simplex, edge, penalty};
use crate::solve::network::{Network, Word, total_excess};

/// From this many arcs a node, only the most promising ones are listed.
const DENSE: usize = 24;

/// Potentials that are nearly optimal for the starting flow. None is positive.
#[derive(Clone, Copy)]
pub(crate) struct Hint<'a, T: Word> {
    pub(crate) potentials: &'a [T::Sum],
    /// Arcs whose reduced cost is further from zero are unlikely to change.
    pub(crate) doubt: T::Sum,
}

impl<T: Word> Simplex<T> {
    /// A basis for the flow `start`, which need not meet the supplies.
    pub(crate) fn new(network: &Network<T>, start: Option<&[T]>, hint: Option<Hint<T>>) -> Self {
        let (nodes, arcs) = (network.node_count(), network.arc_count());
        let mut start = start.unwrap_or_default();
        let mut imbalance = network.imbalance(start);
        if total_excess(&imbalance) > T::MAX.int() / 2 {
            // Artificial arcs could not hold what this flow leaves unmet.
            (start, imbalance) = (&[], network.imbalance(&[]));
        }
        let (mut place, partial) = sort_arcs(network, start);

        let zeros = vec![T::Sum::zero(); nodes];
        let potentials = hint.map_or(&zeros[..], |hint| hint.potentials);
        let group = if arcs > DENSE * nodes {
            (arcs / nodes / LISTED_PER_NODE).next_multiple_of(LANES)
        } else {
            1
        };
        let (first_group, bar) = hint.map_or((group, T::Sum::MAX), |hint| (1, hint.doubt));
        let sieve = Sieve { network, potentials, group: first_group, bar };
        let mut shortlist = Shortlist::default();
        dispatch!(Level::new(), _simd => for arcs in interleaved(arcs, first_group * 16) {
            sieve.take_from(arcs.start, &mut place[arcs], |edge| shortlist.push(edge));
        });

        let hung = Forest::new(network, &partial, &shortlist, potentials)
            .plant(&imbalance, penalty(network));
        let (tree, position) = Tree::new(&hung);
        let mut in_tree = vec![false; arcs];
        tree.way_up
            .iter()
            .filter(|way| !way.is_artificial())
            .for_each(|way| in_tree[way.arc()] = true);
        shortlist.retain(|edge| !in_tree[edge.way.arc()]);
        shortlist.renumber(&position);
        let lists_every_arc = group == 1 && hint.is_none();
        let mut simplex = Self { tree, shortlist, place, group, lists_every_arc, cursor: 0 };
        for pair in partial.chunks_exact(2).filter(|pair| !in_tree[pair[0].way.arc()]) {
            simplex.admit(pair[0].renumbered(&position), pair[1].room);
        }
        simplex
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

/// `0..len` in chunks, ordered so that neighbours are far apart. Input order often keeps a node's
/// arcs together, and a pricing block chooses better when it samples the whole network.
fn interleaved(len: usize, chunk: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let stride = (len / chunk).isqrt().max(1) * chunk;
    (0..stride)
        .step_by(chunk)
        .flat_map(move |offset| (offset..len).step_by(stride))
        .map(move |first| first..len.min(first + chunk))
}

/// An edge that a node could hang by, listed at the node that it leads to.
#[derive(Clone, Copy)]
struct Sprout<T> {
    edge: Edge<T>,
    is_partial: bool,
}

/// Dijkstra's search, backward along the edges.
struct Forest<'a, T: Word> {
    first_in: Vec<u32>,
    incoming: Vec<Sprout<T>>,
    capacity: &'a [T],
    hint: &'a [T::Sum],
    /// Negative once the node is hung.
    distance: Vec<T::Sum>,
    hung: Vec<Hanging<T>>,
    queue: BinaryHeap<Reverse<(T::Sum, u32)>>,
    /// Partly full arcs, which jump the queue.
    urgent: Vec<(T::Sum, u32)>,
}

impl<'a, T: Word> Forest<'a, T> {
    fn new(
        network: &'a Network<T>,
        partial: &[Edge<T>],
        whole: &Shortlist<T>,
        hint: &'a [T::Sum],
    ) -> Self {
        let nodes = network.node_count();
        let sprouts = || {
            partial
                .iter()
                .map(|&edge| Sprout { edge, is_partial: true })
                .chain(whole.iter().map(|edge| Sprout { edge, is_partial: false }))
        };
        let mut first_in = vec![0u32; nodes + 2];
        sprouts().for_each(|sprout| first_in[sprout.edge.to as usize + 2] += 1);
        (2..first_in.len()).for_each(|node| first_in[node] += first_in[node - 1]);
        let mut incoming =
            sprouts().next().map_or(Vec::new(), |filler| vec![filler; partial.len() + whole.len()]);
        sprouts().for_each(|sprout| {
            let free = &mut first_in[sprout.edge.to as usize + 1];
            incoming[*free as usize] = sprout;
            *free += 1;
        });
        Self {
            first_in,
            incoming,
            capacity: &network.capacity,
            hint,
            distance: vec![T::Sum::MAX; nodes],
            hung: Vec::with_capacity(nodes),
            queue: BinaryHeap::new(),
            urgent: Vec::new(),
        }
    }

    /// Every node, after its parent.
    fn plant(mut self, imbalance: &[i128], penalty: T::Sum) -> Vec<Hanging<T>> {
        let nodes = 0..imbalance.len();
        for node in nodes.clone().filter(|&node| imbalance[node] != 0) {
            let potential = if imbalance[node] < 0 { penalty } else { T::Sum::zero() };
            self.hang_from_root(node, T::of(imbalance[node]), potential);
        }
        for sign in [-1, 1] {
            for node in nodes.clone().filter(|&node| imbalance[node].signum() == sign) {
                self.reach_from(node, T::Sum::zero());
            }
            self.grow();
        }
        let with_flow: Vec<usize> = self
            .incoming
            .iter()
            .filter(|sprout| sprout.is_partial)
            .map(|sprout| sprout.edge.to as usize)
            .collect();
        for node in with_flow.into_iter().chain(nodes) {
            if !self.is_hung(node) {
                self.hang_from_root(node, T::zero(), self.hint[node]);
                self.reach_from(node, T::Sum::zero());
                self.grow();
            }
        }
        self.hung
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

    fn reach_from(&mut self, node: usize, distance: T::Sum) {
        for index in self.first_in[node]..self.first_in[node + 1] {
            let Sprout { edge, is_partial } = self.incoming[index as usize];
            let from = edge.from as usize;
            let reached = distance
                + (edge.cost.sum() + self.hint[from] - self.hint[node]).max(T::Sum::zero());
            if is_partial {
                self.urgent.push((reached, index));
            } else if reached < self.distance[from] {
                self.distance[from] = reached;
                self.queue.push(Reverse((reached, index)));
            }
        }
    }

    fn grow(&mut self) {
        while let Some((distance, index)) =
            self.urgent.pop().or_else(|| self.queue.pop().map(|entry| entry.0))
        {
            let Sprout { edge: Edge { from, to, cost, room, way }, is_partial } =
                self.incoming[index as usize];
            if !self.is_hung(from as usize) {
                let down = if is_partial { self.capacity[way.arc()] - room } else { T::zero() };
                self.hang(Hanging {
                    node: from,
                    parent: Some(to),
                    way_up: way,
                    cost_up: cost.sum(),
                    up: room,
                    down,
                });
                self.reach_from(from as usize, distance);
            }
        }
    }
}
