//! Finds out which algorithm suits a network, by trying them in slices of counted work.
//!
//! The simplex goes first where it is likely to win: it needs the least set-up, looks at few of a dense
//! network's arcs, and is the only one to make good use of a starting flow or a crash start. It yields as
//! soon as its pivots show that it has far to go. Then shortest paths send whatever lies close to a
//! deficit, and cost scaling carries on from their flow and potentials. If that takes long too, the
//! simplex and cost scaling race.

use super::cost_scaling::CostScaling;
use super::network::{Network, Word};
use super::outcome::{Optimum, Outcome};
use super::pseudoflow::Pseudoflow;
use super::race::{Entry, race, simplex_time, take_turn};
use super::shortest_paths::{FEW_UNITS, ShortestPaths};
use super::simplex::{Simplex, has_many_choosers};
use super::{first_potentials, probe};
use crate::runtime::Runtime;
use crate::{Algorithm, StopReason};

/// Up to this many nodes a pivot is too cheap for cost scaling to pay.
const FEW_NODES: usize = 2048;
/// With so few sources or sinks, the simplex's first tree of shortest paths is often nearly optimal.
const FEW_ENDS: usize = 8;
/// The simplex runs alone while neither its work nor its outlook is above this for each node and arc.
/// That is about what cost scaling needs in all where it is at its best.
const SIMPLEX_HEAD_START: u64 = 64;
/// The same where only its few ends speak for it.
const FEW_ENDS_HEAD_START: u64 = 32;
/// And at least this, a few milliseconds' worth, so that a small problem starts no thread.
const LEAST_HEAD_START: u64 = 1 << 20;
/// The work that cost scaling gets to itself: what it needs in all where it is at its best, among random arcs.
const SCALING_HEAD_START: u64 = 100;
/// And in a local network, where both algorithms need several times as much.
const LOCAL_HEAD_START: u64 = 500;

/// `None` if the sums outgrow `T`.
pub(super) fn solve<T: Word>(
    network: &Network<T>,
    start: Option<&[T]>,
    runtime: &mut Runtime,
) -> Result<Option<Outcome<T>>, StopReason> {
    let mut entry = Entry { simplex: None, time: 0 };
    let suits_simplex = network.node_count() <= FEW_NODES
        || network.is_dense()
        || has_many_choosers(network, runtime)?;
    let is_favoured = suits_simplex || start.is_some();
    if is_favoured || has_few_ends(network) {
        runtime.algorithm = Algorithm::Simplex;
        let mut simplex = Simplex::cold(network, start, runtime)?;
        let each = if is_favoured { SIMPLEX_HEAD_START } else { FEW_ENDS_HEAD_START };
        let ended =
            try_simplex(&mut simplex, network, each * network.size(), start.is_some(), runtime);
        match ended {
            Ok(Some(outlook)) => {
                entry = Entry { simplex: Some(simplex), time: simplex_time(outlook) }
            }
            ended => return Ok(Some(simplex.conclude(network, ended.map(drop)))),
        }
    }
    if !Pseudoflow::fits(network) {
        return Ok(None);
    }

    runtime.algorithm = Algorithm::ShortestPaths;
    let (mut flow, mut potentials) = first_potentials::optimal_pseudoflow(network, None, runtime)?;
    let is_local = probe::is_local(&flow);
    if is_local || ShortestPaths::has_few_units(&flow) {
        let mut paths = ShortestPaths::new(network, flow, &std::mem::take(&mut potentials));
        paths.probe(runtime)?;
        (flow, potentials) = paths.into_parts();
        if flow.is_feasible() {
            return Ok(Some(Ok(Optimum::new(flow.flow(network), &potentials))));
        }
    }

    runtime.algorithm = Algorithm::CostScaling;
    let Some(scaling) = CostScaling::new(network, flow, potentials, runtime) else {
        return Ok(None);
    };
    if !is_favoured {
        let each = if is_local { LOCAL_HEAD_START } else { SCALING_HEAD_START };
        entry.time = entry.time.max(each * network.size());
    }
    Ok(race(network, scaling, entry, runtime))
}

/// Runs the simplex until its work or its outlook is beyond `head_start`, and returns the outlook; or
/// `None` at the optimum.
fn try_simplex<T: Word>(
    simplex: &mut Simplex<T>,
    network: &Network<T>,
    head_start: u64,
    is_warm: bool,
    runtime: &mut Runtime,
) -> Result<Option<u64>, StopReason> {
    let began = runtime.work();
    if simplex.optimise(network, LEAST_HEAD_START, runtime)? {
        return Ok(None);
    }
    while let Some(outlook) = take_turn(simplex, network, runtime)? {
        // From a given flow, far fewer pivots are left than there are nodes.
        let outlook = if is_warm { 0 } else { outlook };
        if outlook.max(runtime.work() - began) > head_start {
            return Ok(Some(outlook));
        }
    }
    Ok(None)
}

/// And more to send than shortest paths would finish at once.
fn has_few_ends<T: Word>(network: &Network<T>) -> bool {
    let count = |sign| network.supply.iter().filter(|supply| supply.int().signum() == sign).count();
    (1..=FEW_ENDS).contains(&count(1).min(count(-1))) && network.total_supply() > FEW_UNITS
}
