//! Finds out which algorithm suits a network, by trying them in slices of counted work.
//!
//! The simplex goes first where it is likely to win: it needs the least set-up, looks at few of a dense
//! network's arcs, and is the only one to make good use of a starting flow or a crash start. It yields as
//! soon as its pivots show that it has far to go. Then shortest paths send whatever is quick to
//! send, and cost scaling carries on from their flow and potentials. If that takes long too, the
//! simplex and cost scaling race.

use super::cost_scaling::CostScaling;
use super::network::{Network, Word};
use super::outcome::{Optimum, Outcome};
use super::pseudoflow::Pseudoflow;
use super::race::{Entry, race, simplex_time, take_turn};
use super::shortest_paths::ShortestPaths;
use super::simplex::{Simplex, has_many_choosers};
use super::{first_potentials, probe};
use crate::runtime::Runtime;
use crate::{Algorithm, StopReason};

/// Up to this many nodes a pivot is too cheap for cost scaling to pay.
const FEW_NODES: usize = 2048;
/// The simplex runs alone while neither its work nor its outlook is above this for each node and arc.
/// That is about what cost scaling needs in all where it is at its best.
const SIMPLEX_HEAD_START: u64 = 64;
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
    let mut entry = None;
    if start.is_some()
        || network.node_count() <= FEW_NODES
        || network.is_dense()
        || has_many_choosers(network, runtime)?
    {
        runtime.algorithm = Algorithm::Simplex;
        let mut simplex = Simplex::cold(network, start, runtime)?;
        match try_simplex(&mut simplex, network, start.is_some(), runtime) {
            Ok(Some(outlook)) => {
                entry = Some(Entry { simplex: Some(simplex), time: simplex_time(outlook) })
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
    let (is_near, has_one_end) =
        (is_local || ShortestPaths::has_few_units(&flow), ShortestPaths::has_one_end(&flow));
    if is_near || has_one_end {
        let mut paths = ShortestPaths::new(network, flow, &std::mem::take(&mut potentials));
        if is_near {
            paths.probe(runtime)?;
        }
        if has_one_end {
            paths.try_all(runtime)?;
        }
        (flow, potentials) = paths.into_parts();
        if flow.is_feasible() {
            return Ok(Some(Ok(Optimum::new(flow.flow(network), &potentials))));
        }
    }

    runtime.algorithm = Algorithm::CostScaling;
    let Some(scaling) = CostScaling::new(network, flow, potentials, runtime) else {
        return Ok(None);
    };
    let head_start = network.size() * if is_local { LOCAL_HEAD_START } else { SCALING_HEAD_START };
    Ok(race(network, scaling, entry.unwrap_or(Entry { simplex: None, time: head_start }), runtime))
}

/// Runs the simplex until its work or its outlook is beyond its head start, and returns the outlook; or
/// `None` at the optimum.
fn try_simplex<T: Word>(
    simplex: &mut Simplex<T>,
    network: &Network<T>,
    is_warm: bool,
    runtime: &mut Runtime,
) -> Result<Option<u64>, StopReason> {
    let (began, head_start) =
        (runtime.work(), LEAST_HEAD_START.max(SIMPLEX_HEAD_START * network.size()));
    while let Some(outlook) = take_turn(simplex, network, runtime)? {
        // From a given flow, far fewer pivots are left than there are nodes.
        let outlook = if is_warm { 0 } else { outlook };
        if outlook.max(runtime.work() - began) > head_start {
            return Ok(Some(outlook));
        }
    }
    Ok(None)
}
