//! Network simplex.

mod shortlist;
mod start;
mod thread;
mod tree;

use num_traits::{One, Zero};

use self::shortlist::Shortlist;
use self::start::Sprout;
use self::tree::{Edge, ROOT, Tree, Way};
use super::network::{Halt, Network, Optimum, Outcome, Word};
use super::tune;
use crate::StopReason;
use crate::control::Control;

/// Where an arc is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(i8)]
enum Place {
    /// Set aside, with no flow.
    Empty = 1,
    /// Set aside, at its capacity.
    Full = -1,
    /// In the tree or the shortlist, which know its flow.
    Held = 0,
}

pub(crate) struct Simplex<T: Word> {
    tree: Tree<T>,
    shortlist: Shortlist<T>,
    place: Vec<Place>,
    group: usize,
    cursor: usize,
}

pub(crate) fn solve<T: Word>(
    network: &Network<T>,
    start: Option<&[T]>,
    control: &mut Control,
) -> Outcome<T> {
    let mut simplex = Simplex::new(network, start);
    let stop = simplex.optimise(network, control).err();
    let flow = simplex.is_feasible().then(|| simplex.flow(network));
    match (stop, flow) {
        (Some(reason), flow) => Err(Halt::Stopped(reason, flow)),
        (None, None) => Err(Halt::Infeasible),
        (None, Some(flow)) => {
            Ok(Optimum { flow, potentials: super::network::convert(&simplex.potentials()) })
        }
    }
}

/// A flow within the capacities that leaves the least possible supply unmet.
pub(crate) fn most_feasible_flow<T: Word>(
    network: &Network<T>,
    control: &mut Control,
) -> Result<Vec<T>, StopReason> {
    let network = network.without_costs();
    let mut simplex = Simplex::new(&network, None);
    simplex.optimise(&network, control)?;
    Ok(simplex.flow(&network))
}

impl<T: Word> Simplex<T> {
    pub(crate) fn new(network: &Network<T>, start: Option<&[T]>) -> Self {
        let (nodes, arcs) = (network.node_count(), network.arc_count());
        let mut start = start.unwrap_or_default();
        let mut imbalance = network.imbalance(start);
        if imbalance.iter().map(|unmet| unmet.max(&0)).sum::<i128>() > T::MAX.int() / 2 {
            (start, imbalance) = (&[], network.imbalance(&[]));
        }
        let group =
            if arcs > tune("DENSE", 16) * nodes { arcs / (tune("LIST", 4) * nodes) } else { 1 };
        let mut place = vec![Place::Empty; arcs];
        let mut sprouts = Vec::new();
        for (arc, &flow) in start.iter().enumerate().filter(|(_, flow)| !flow.is_zero()) {
            place[arc] = Place::Full;
            if flow < network.capacity[arc] {
                place[arc] = Place::Held;
                let room = network.capacity[arc] - flow;
                sprouts.push(Sprout {
                    edge: Edge { room, ..edge(network, arc, false) },
                    room_back: flow,
                });
                sprouts.push(Sprout {
                    edge: Edge { room: flow, ..edge(network, arc, true) },
                    room_back: room,
                });
            }
        }
        let first_whole = sprouts.len();
        sprouts.reserve(arcs / group + 1);
        for first in (0..arcs).step_by(group) {
            let usable = (first..arcs.min(first + group))
                .filter(|&arc| place[arc] != Place::Held && !network.capacity[arc].is_zero());
            if let Some(arc) = usable.min_by_key(|&arc| {
                if place[arc] == Place::Full { -network.cost[arc] } else { network.cost[arc] }
            }) {
                sprouts.push(Sprout {
                    edge: edge(network, arc, place[arc] == Place::Full),
                    room_back: T::zero(),
                });
            }
        }
        let penalty = network.max_cost.sum() * T::Sum::of(nodes as i128) + T::Sum::one();
        let (mut tree, position) = Tree::new(&start::plant(&imbalance, &sprouts, penalty));
        let mut in_tree = vec![false; arcs];
        for way in tree.way_up.iter().filter(|way| !way.is_artificial()) {
            in_tree[way.arc()] = true;
        }
        let mut shortlist = Shortlist::default();
        let whole = &sprouts[first_whole..];
        let chunk = tune("CHUNK", 1);
        let stride = (whole.len() / chunk).isqrt().max(1) * chunk;
        for offset in (0..stride).step_by(chunk) {
            for first in (offset..whole.len()).step_by(stride) {
                for &Sprout { edge, .. } in &whole[first..whole.len().min(first + chunk)] {
                    place[edge.way.arc()] = Place::Held;
                    if !in_tree[edge.way.arc()] {
                        shortlist.push(edge);
                    }
                }
            }
        }
        shortlist.renumber(&position);
        for pair in
            sprouts[..first_whole].chunks_exact(2).filter(|pair| !in_tree[pair[0].edge.way.arc()])
        {
            let placed = |edge: Edge<T>| Edge {
                from: position[edge.from as usize],
                to: position[edge.to as usize],
                ..edge
            };
            let forward = placed(pair[0].edge);
            let Sprout { edge, room_back } =
                pair[usize::from(forward.cost.sum() > tree.rise(forward.from, forward.to))];
            if let Some(leaving) = tree.pivot(placed(edge), room_back) {
                shortlist.push(leaving);
            }
        }
        Self { tree, shortlist, place, group, cursor: 0 }
    }

    pub(crate) fn optimise(
        &mut self,
        network: &Network<T>,
        control: &mut Control,
    ) -> Result<(), StopReason> {
        let level = fearless_simd::Level::new();
        loop {
            fearless_simd::dispatch!(level, _simd => self.pivot_on_shortlist(control))?;
            if self.group == 1 || !self.refill(network, control)? {
                debug_assert!(self.tree.is_sound());
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn pivot_on_shortlist(&mut self, control: &mut Control) -> Result<(), StopReason> {
        let block = self.shortlist.block_size();
        let wear = tune("WEAR", 4) * (self.tree.len() + self.shortlist.len() / 2);
        let (mut pivots, mut total, mut renumbers) = (0, 0, 0);
        loop {
            let (slot, priced) = self.shortlist.find_entering(&self.tree.potentials, block);
            control.spend(priced)?;
            total += priced;
            let Some(slot) = slot else {
                if tune("LOG", 0) > 0 {
                    eprintln!(
                        "list {} pivots {pivots} priced {total} renumbers {renumbers}",
                        self.shortlist.len()
                    );
                }
                return Ok(());
            };
            pivots += 1;
            let leaving = self.tree.pivot(self.shortlist.get(slot), T::zero());
            self.shortlist.replace(slot, leaving);
            if self.tree.wear > wear {
                renumbers += 1;
                self.shortlist.renumber(&self.tree.renumber());
            }
        }
    }

    fn refill(&mut self, network: &Network<T>, control: &mut Control) -> Result<bool, StopReason> {
        let (nodes, arcs) = (network.node_count(), network.arc_count());
        let potentials = self.potentials();
        let position = self.positions();
        let limit = tune("KEEP", 4) * nodes;
        if self.shortlist.len() > limit * 3 / 2 {
            let tree = &self.tree;
            let reduced = |edge: Edge<T>| edge.cost.sum() - tree.rise(edge.from, edge.to);
            let mut costs: Vec<T::Sum> = self.shortlist.iter().map(reduced).collect();
            let cutoff = *costs.select_nth_unstable(limit).1;
            self.shortlist.retain(|edge| {
                let keep = reduced(edge) < cutoff;
                if !keep {
                    self.place[edge.way.arc()] =
                        if edge.way.is_backward() { Place::Full } else { Place::Empty };
                }
                keep
            });
        }
        let (mut found, mut scanned) = (0, 0);
        let wanted = nodes * tune("WANT", 100) / 100 + 1;
        while scanned < arcs && found < wanted {
            let start = if self.cursor < arcs { self.cursor } else { 0 };
            self.cursor = arcs.min(start + self.group);
            scanned += self.cursor - start;
            let mut best = (T::Sum::zero(), 0);
            for arc in start..self.cursor {
                let reduced = network.cost[arc].sum() + potentials[network.tail[arc] as usize]
                    - potentials[network.head[arc] as usize];
                let gain = reduced * T::Sum::of(self.place[arc] as i128);
                if gain < best.0 && !network.capacity[arc].is_zero() {
                    best = (gain, arc);
                }
            }
            if best.0 < T::Sum::zero() {
                let edge = edge(network, best.1, self.place[best.1] == Place::Full);
                self.shortlist.push(Edge {
                    from: position[edge.from as usize],
                    to: position[edge.to as usize],
                    ..edge
                });
                self.place[best.1] = Place::Held;
                found += 1;
            }
        }
        if tune("LOG", 0) > 0 {
            eprintln!("  scanned {scanned} found {found}");
        }
        control.spend(scanned)?;
        Ok(found > 0)
    }

    fn positions(&self) -> Vec<u32> {
        let mut position = vec![0; self.tree.len() - 1];
        (1..self.tree.len()).for_each(|at| position[self.tree.node_at[at] as usize] = at as u32);
        position
    }

    pub(crate) fn potentials(&self) -> Vec<T::Sum> {
        let mut potentials = vec![T::Sum::zero(); self.tree.len() - 1];
        (1..self.tree.len()).for_each(|at| {
            potentials[self.tree.node_at[at] as usize] = self.tree.rise(ROOT, at as u32)
        });
        potentials
    }

    pub(crate) fn is_feasible(&self) -> bool {
        (1..self.tree.len())
            .all(|at| !self.tree.way_up[at].is_artificial() || self.tree.flow_above(at).is_zero())
    }

    pub(crate) fn flow(&self, network: &Network<T>) -> Vec<T> {
        let mut flow = vec![T::zero(); network.arc_count()];
        for (arc, _) in self.place.iter().enumerate().filter(|&(_, &place)| place == Place::Full) {
            flow[arc] = network.capacity[arc];
        }
        for edge in self.shortlist.iter().filter(|edge| edge.way.is_backward()) {
            flow[edge.way.arc()] = edge.room;
        }
        for (at, way) in self.tree.way_up.iter().enumerate().filter(|(_, way)| !way.is_artificial())
        {
            flow[way.arc()] = self.tree.flow_above(at);
        }
        flow
    }
}

/// An empty or full arc as an edge between the network's nodes.
fn edge<T: Word>(network: &Network<T>, arc: usize, backward: bool) -> Edge<T> {
    let (tail, head, cost) = (network.tail[arc], network.head[arc], network.cost[arc]);
    let (from, to, cost) = if backward { (head, tail, -cost) } else { (tail, head, cost) };
    Edge { from, to, cost, room: network.capacity[arc], way: Way::new(arc, backward) }
}
