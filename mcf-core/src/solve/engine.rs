//! Chooses an algorithm, and runs it on a network.

use super::cut::Cut;
use super::feasibility::most_feasible_flow;
use super::network::{Halt, Network, Optimum, Outcome, Word, convert};
use super::simplex::{NO_BUDGET, Simplex};
use super::warm::{Basis, Kept};
use super::{cancelling, cost_scaling, shortest_paths};
use crate::control::Control;
use crate::{Algorithm, StopReason};

/// Up to this many nodes the simplex's pivots are too cheap for cost scaling to pay.
const FEW_NODES: usize = 1500;
/// From this many arcs a node, the simplex's shortlist gains more than cost scaling does.
const DENSE: usize = 48;
/// The work for each node and arc after which `Auto` gives up on the simplex: several times what it
/// needs where it is the better choice.
const SIMPLEX_PATIENCE: u64 = 400;
/// The same, where only a starting flow speaks for the simplex: about what cost scaling needs in all.
const STARTING_FLOW_PATIENCE: u64 = 60;

/// The algorithms for one width. Going through this trait compiles them once, in this crate, and
/// not again in every crate that solves a problem.
pub(super) trait Engine: Word {
    /// `start` is within the capacities, but need not meet the supplies.
    fn run(network: &Network<Self>, start: Option<&[Self]>, control: &mut Control)
    -> Outcome<Self>;

    /// The proof that the network is infeasible, if it is.
    fn find_cut(
        network: &Network<Self>,
        start: Option<&[Self]>,
        control: &mut Control,
    ) -> Result<Option<Cut>, StopReason>;

    fn keep(basis: Basis<Self>) -> Kept;
}

macro_rules! engine {
    ($($type:ty => $variant:ident),*) => {$(
        impl Engine for $type {
            #[inline(never)]
            fn run(network: &Network<Self>, start: Option<&[Self]>, control: &mut Control) -> Outcome<Self> {
                run(network, start, control)
            }

            #[inline(never)]
            fn find_cut(network: &Network<Self>, start: Option<&[Self]>, control: &mut Control) -> Result<Option<Cut>, StopReason> {
                let cut = Cut::behind(network, &most_feasible_flow(network, start, control)?);
                Ok((cut.shortfall() > 0).then_some(cut))
            }

            fn keep(basis: Basis<Self>) -> Kept {
                Kept::$variant(basis)
            }
        }
    )*};
}

engine!(i32 => Narrow, i64 => Wide, i128 => Huge);

fn run<T: Word>(network: &Network<T>, start: Option<&[T]>, control: &mut Control) -> Outcome<T> {
    control.algorithm = control.options.algorithm;
    if control.algorithm != Algorithm::Auto {
        return run_named(network, start, control);
    }
    let (nodes, arcs) = (network.node_count(), network.arc_count());
    let suits_simplex = nodes <= FEW_NODES || arcs / nodes >= DENSE;
    // Only the simplex makes good use of a starting flow.
    if suits_simplex || start.is_some() {
        control.algorithm = Algorithm::Simplex;
        let patience = if suits_simplex { SIMPLEX_PATIENCE } else { STARTING_FLOW_PATIENCE };
        let budget = patience * (nodes + arcs + 100) as u64;
        if let Some(outcome) = Simplex::new(network, start, None).finish(network, budget, control) {
            return outcome;
        }
    }
    control.algorithm = Algorithm::CostScaling;
    run_named(network, None, control)
}

/// Runs `control.algorithm`, in 128 bits if its sums outgrow `T`.
fn run_named<T: Word>(
    network: &Network<T>,
    start: Option<&[T]>,
    control: &mut Control,
) -> Outcome<T> {
    if let Some(outcome) = attempt(network, start, control) {
        return outcome;
    }
    let wide_start: Option<Vec<i128>> = start.map(convert);
    match attempt(&network.widened(), wide_start.as_deref(), control) {
        Some(Ok(Optimum { flow, potentials, .. })) => {
            Ok(Optimum { flow: convert(&flow), potentials, basis: None })
        }
        Some(Err(Halt::Infeasible(flow))) => Err(Halt::Infeasible(convert(&flow))),
        Some(Err(Halt::Stopped(reason, best))) => {
            Err(Halt::Stopped(reason, best.as_deref().map(convert)))
        }
        // Costs at the very limit of 128 bits. The simplex's sums never grow.
        None => {
            control.algorithm = Algorithm::Simplex;
            run_named(network, start, control)
        }
    }
}

/// `None` if the algorithm's sums outgrow `T`.
fn attempt<T: Word>(
    network: &Network<T>,
    start: Option<&[T]>,
    control: &mut Control,
) -> Option<Outcome<T>> {
    match control.algorithm {
        Algorithm::Auto | Algorithm::Simplex => {
            Simplex::new(network, start, None).finish(network, NO_BUDGET, control)
        }
        Algorithm::CostScaling => cost_scaling::solve(network, start, control),
        Algorithm::ShortestPaths => shortest_paths::solve(network, start, control),
        Algorithm::CycleCancelling => Some(match most_feasible_flow(network, start, control) {
            Ok(flow) if network.is_feasible(&flow) => cancelling::solve(network, flow, control),
            Ok(flow) => Err(Halt::Infeasible(flow)),
            Err(reason) => Err(reason.into()),
        }),
    }
}
