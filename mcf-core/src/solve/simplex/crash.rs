//! A *crash* start for a network in which many nodes choose among a few.
//!
//! From no flow, the simplex fills the few one after another, and moves the same nodes again each
//! time that one is full. If every node starts on its cheapest arc, only the overflow has to move;
//! and little overflows if "cheapest" is by the potentials of a *sample* of them, solved first.

use num_traits::{Signed, Zero};

use super::basis::Simplex;
use crate::StopReason;
use crate::runtime::Runtime;
use crate::solve::network::{Network, Word};

/// One side must outnumber the other so many times. Between equal sides the start saves nothing.
const LOPSIDED: usize = 8;
/// The sample has one of so many choosers, so all the samples cost a fraction of the last solve.
const SAMPLED: usize = 8;
/// It needs so many choosers for each other node, or its potentials are mostly noise.
const LEAST_SAMPLE: usize = 8;
/// The work for each of its nodes and arcs after which a sample is given up.
const PATIENCE: u64 = 200;

/// A flow within the capacities, and potentials, none positive, that it is nearly optimal for.
pub(super) struct Crash<T: Word> {
    pub(super) flow: Vec<T>,
    pub(super) potentials: Vec<T::Sum>,
}

/// The side that has many nodes.
struct Side<'a, T: Word> {
    network: &'a Network<'a, T>,
    /// For each arc, the end on which a chooser would be, and the other.
    near: &'a [u32],
    far: &'a [u32],
    /// That of a chooser's supply.
    sign: T::Sum,
}

/// Whether enough nodes are choosers for a sample of them to be solved first.
pub(crate) fn has_many_choosers<T: Word>(
    network: &Network<T>,
    runtime: &mut Runtime,
) -> Result<bool, StopReason> {
    match Side::of(network) {
        Some(side) => Ok(is_worth_sampling(&side.choosers(runtime)?)),
        None => Ok(false),
    }
}

fn is_worth_sampling(is_chooser: &[bool]) -> bool {
    let choosers = is_chooser.iter().filter(|&&is_chooser| is_chooser).count();
    choosers / SAMPLED >= LEAST_SAMPLE * (is_chooser.len() - choosers).max(1)
}

/// `None` unless one side has many more nodes than the other.
pub(super) fn crash<T: Word>(
    network: &Network<T>,
    runtime: &mut Runtime,
) -> Result<Option<Crash<T>>, StopReason> {
    let Some(side) = Side::of(network) else { return Ok(None) };
    let mut crash = Crash {
        flow: vec![T::zero(); network.arc_count()],
        potentials: vec![T::Sum::zero(); network.node_count()],
    };
    let is_chooser = side.choosers(runtime)?;
    let is_sampled =
        is_worth_sampling(&is_chooser) && side.solve_sample(&is_chooser, &mut crash, runtime)?;
    side.choose(|node| is_chooser[node] || !is_sampled, &mut crash, runtime)?;
    let highest = crash.potentials.iter().copied().max().unwrap_or_default();
    crash.potentials.iter_mut().for_each(|potential| *potential -= highest);
    Ok(Some(crash))
}

impl<'a, T: Word> Side<'a, T> {
    fn of(network: &'a Network<'a, T>) -> Option<Self> {
        let sources = network.supply.iter().filter(|supply| supply.is_positive()).count();
        let sinks = network.supply.iter().filter(|supply| supply.is_negative()).count();
        let (near, far, sign) = match (sources, sinks) {
            _ if sources > LOPSIDED * sinks => (network.tail, network.head, 1),
            _ if sinks > LOPSIDED * sources => (network.head, network.tail, -1),
            _ => return None,
        };
        // They must be most of the nodes, and not just outnumber a single source or sink.
        (2 * sources.max(sinks) > network.node_count() || network.is_dense()).then(|| Self {
            network,
            near,
            far,
            sign: T::Sum::of(sign),
        })
    }

    fn amount(&self, node: usize) -> T::Sum {
        self.network.supply[node] * self.sign
    }

    /// The nodes that nothing passes through, and whose whole supply fits on any of their arcs.
    fn choosers(&self, runtime: &mut Runtime) -> Result<Vec<bool>, StopReason> {
        let network = self.network;
        let mut is_chooser: Vec<bool> =
            (0..network.node_count()).map(|node| self.amount(node).is_positive()).collect();
        runtime.in_stretches(network.arc_count(), |arcs| {
            for arc in arcs {
                let near = self.near[arc] as usize;
                is_chooser[self.far[arc] as usize] = false;
                if network.capacity[arc].sum() < self.amount(near) {
                    is_chooser[near] = false;
                }
            }
        })?;
        Ok(is_chooser)
    }

    /// Solves the network in which the first of every few choosers has the supply of them all, and
    /// keeps what that says of the other nodes and their arcs. Returns whether it did.
    fn solve_sample(
        &self,
        is_chooser: &[bool],
        crash: &mut Crash<T>,
        runtime: &mut Runtime,
    ) -> Result<bool, StopReason> {
        const LEFT_OUT: u32 = u32::MAX;
        let network = self.network;
        let (mut number, mut supply) = (vec![LEFT_OUT; network.node_count()], Vec::new());
        let (mut seen, mut leader) = (0, 0);
        for (node, &own) in network.supply.iter().enumerate() {
            if is_chooser[node] && seen % SAMPLED > 0 {
                supply[leader] += own;
            } else {
                leader = if is_chooser[node] { supply.len() } else { leader };
                number[node] = supply.len() as u32;
                supply.push(own);
            }
            seen += usize::from(is_chooser[node]);
        }
        let mut arcs = Vec::new();
        runtime.in_stretches(network.arc_count(), |stretch| {
            arcs.extend(stretch.filter(|&arc| number[self.near[arc] as usize] != LEFT_OUT));
        })?;
        let [tail, head] = [network.tail, network.head]
            .map(|ends| arcs.iter().map(|&arc| number[ends[arc] as usize]).collect::<Vec<_>>());
        let capacity = |&arc: &usize| match self.near[arc] as usize {
            near if is_chooser[near] => T::narrow(supply[number[near] as usize].abs()),
            _ => network.capacity[arc],
        };
        let (capacity, cost) = (
            arcs.iter().map(capacity).collect(),
            arcs.iter().map(|&arc| network.cost[arc]).collect(),
        );
        let sample = Network {
            supply,
            tail: &tail,
            head: &head,
            capacity,
            cost,
            max_cost: network.max_cost,
        };

        let mut simplex = Simplex::cold(&sample, None, runtime)?;
        if !simplex.optimise(&sample, PATIENCE * sample.size(), runtime)? || !simplex.is_feasible()
        {
            return Ok(false);
        }
        simplex.for_each_flow(&sample, |index, amount| {
            if !is_chooser[self.near[arcs[index]] as usize] {
                crash.flow[arcs[index]] = amount;
            }
        });
        let potentials = simplex.potentials();
        for node in (0..network.node_count()).filter(|&node| !is_chooser[node]) {
            crash.potentials[node] = potentials[number[node] as usize];
        }
        Ok(true)
    }

    /// Sends the supply of each node that `may_choose` down its cheapest arc, as far as it fits.
    fn choose(
        &self,
        may_choose: impl Fn(usize) -> bool,
        crash: &mut Crash<T>,
        runtime: &mut Runtime,
    ) -> Result<(), StopReason> {
        let network = self.network;
        let mut cheapest = vec![(T::Sum::MAX, 0); network.node_count()];
        runtime.in_stretches(network.arc_count(), |arcs| {
            for arc in arcs {
                let cost =
                    network.cost[arc].sum() - self.sign * crash.potentials[self.far[arc] as usize];
                let best = &mut cheapest[self.near[arc] as usize];
                if cost < best.0 {
                    *best = (cost, arc);
                }
            }
        })?;
        for (node, &(cost, arc)) in cheapest.iter().enumerate() {
            if cost != T::Sum::MAX && self.amount(node).is_positive() && may_choose(node) {
                crash.flow[arc] = T::narrow(self.amount(node).min(network.capacity[arc].sum()));
                crash.potentials[node] = -self.sign * cost;
            }
        }
        Ok(())
    }
}
