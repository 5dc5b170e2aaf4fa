//! Finds out which algorithm suits a network, by trying them in slices of counted work.
//!
//! The simplex goes first where it is likely to win: it needs the least set-up, looks at few of a
//! dense network's arcs, and is the only one to make good use of a starting flow or a crash start. Elsewhere, shortest
//! paths send whatever lies close to a deficit, and cost scaling carries on from their flow and
//! potentials. If either start takes long, the simplex and cost scaling race.

use super::cost_scaling::CostScaling;
use super::network::{Network, Word};
use super::outcome::{Optimum, Outcome};
use super::pseudoflow::Pseudoflow;
use super::race::{Entry, race};
use super::shortest_paths::ShortestPaths;
use super::simplex::{Simplex, has_many_choosers};
use super::{first_potentials, probe};
use crate::runtime::Runtime;
use crate::{Algorithm, StopReason};

/// Up to this many nodes a pivot is too cheap for cost scaling to pay.
const FEW_NODES: usize = 2048;
/// The work for each node and arc that the simplex gets to itself. It needs 10 to 80 on dense networks.
const SIMPLEX_HEAD_START: u64 = 200;
/// The same where only a starting flow speaks for it: about what cost scaling would need in all.
const STARTING_FLOW_HEAD_START: u64 = 100;
/// And at least this, a few milliseconds' worth, so that a small problem starts no thread.
const LEAST_HEAD_START: u64 = 1 << 20;
/// The same for cost scaling: what it needs in all where it is at its best, among random arcs.
const SCALING_HEAD_START: u64 = 100;
/// And in a local network, where both algorithms need several times as much.
const LOCAL_HEAD_START: u64 = 500;

/// `None` if the sums outgrow `T`.
pub(super) fn solve<T: Word>(
    network: &Network<T>,
    start: Option<&[T]>,
    runtime: &mut Runtime,
) -> Result<Option<Outcome<T>>, StopReason> {
    let mut simplex = None;
    let suits_simplex = network.node_count() <= FEW_NODES
        || network.is_dense()
        || has_many_choosers(network, runtime)?;
    if suits_simplex || start.is_some() {
        runtime.algorithm = Algorithm::Simplex;
        let mut first = Simplex::cold(network, start, runtime)?;
        let each = if suits_simplex { SIMPLEX_HEAD_START } else { STARTING_FLOW_HEAD_START };
        let head_start = LEAST_HEAD_START.max(each * network.size());
        match first.optimise(network, head_start, runtime) {
            Ok(false) => simplex = Some(Box::new(first)),
            ended => return Ok(Some(first.conclude(network, ended.map(drop)))),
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
    let head_start = network.size() * if is_local { LOCAL_HEAD_START } else { SCALING_HEAD_START };
    Ok(race(network, scaling, simplex.map_or(Entry::After(head_start), Entry::Started), runtime))
}
