//! Runs the algorithm that the options ask for, in a width that holds its sums.

use super::cost_scaling::CostScaling;
use super::cut::Cut;
use super::feasibility::most_feasible_flow;
use super::network::{Halt, Magnitudes, Network, Word, convert};
use super::outcome::{Flow, Optimum, Outcome};
use super::presolve::Presolved;
use super::pseudoflow::Pseudoflow;
use super::shortest_paths::ShortestPaths;
use super::simplex::{Hint, Simplex};
use super::warm::{Basis, Kept};
use super::{auto, cancelling, first_potentials};
use crate::runtime::Runtime;
use crate::{Algorithm, StopReason};

/// Below this many nodes and arcs, any solve is over sooner than a presolve would be.
const WORTH_PRESOLVING: u64 = 1000;

/// The algorithms for one width. Going through this trait compiles them once, in this crate, and
/// not again in every crate that solves a problem.
pub(super) trait Engine: Word {
    /// `start` is within the capacities, but need not meet the supplies.
    fn run(network: &Network<Self>, start: Option<&[Self]>, runtime: &mut Runtime)
    -> Outcome<Self>;

    /// The proof that the network is infeasible, if it is.
    fn find_cut(
        network: &Network<Self>,
        start: Option<&[Self]>,
        runtime: &mut Runtime,
    ) -> Result<Option<Cut>, StopReason>;

    /// The same optimum or an equal one, with a basis.
    fn cross_over(
        network: &Network<Self>,
        optimum: Optimum<Self>,
        runtime: &mut Runtime,
    ) -> Outcome<Self>;

    fn keep(basis: Basis<Self>) -> Kept;
}

macro_rules! engine {
    ($($type:ty => $variant:ident),*) => {$(
        impl Engine for $type {
            #[inline(never)]
            fn run(network: &Network<Self>, start: Option<&[Self]>, runtime: &mut Runtime) -> Outcome<Self> {
                run(network, start, runtime)
            }

            #[inline(never)]
            fn find_cut(network: &Network<Self>, start: Option<&[Self]>, runtime: &mut Runtime) -> Result<Option<Cut>, StopReason> {
                let cut = Cut::behind(network, &most_feasible_flow(network, start, runtime)?);
                Ok((cut.shortfall() > 0).then_some(cut))
            }

            #[inline(never)]
            fn cross_over(network: &Network<Self>, optimum: Optimum<Self>, runtime: &mut Runtime) -> Outcome<Self> {
                cross_over(network, optimum, runtime)
            }

            fn keep(basis: Basis<Self>) -> Kept {
                Kept::$variant(basis)
            }
        }
    )*};
}

engine!(i32 => Narrow, i64 => Wide, i128 => Huge);

fn run<T: Word>(network: &Network<T>, start: Option<&[T]>, runtime: &mut Runtime) -> Outcome<T> {
    let algorithm = runtime.options.algorithm;
    // Progress is never reported for `Auto`.
    runtime.algorithm = if algorithm == Algorithm::Auto { Algorithm::Simplex } else { algorithm };
    if algorithm == Algorithm::Auto
        && network.size() >= WORTH_PRESOLVING
        && let Some(presolved) = Presolved::new(network, runtime)?
        && let Some(outcome) = solve_presolved(network, &presolved, start, runtime)
    {
        return outcome;
    }
    run_in_some_width(algorithm, network, start, runtime)
}

/// `None` if what is left has outgrown `T`'s sums.
fn solve_presolved<T: Word>(
    network: &Network<T>,
    presolved: &Presolved<T>,
    start: Option<&[T]>,
    runtime: &mut Runtime,
) -> Option<Outcome<T>> {
    let core = presolved.core();
    // A starting flow is worth more than a smaller network, unless nothing is left of that.
    if start.is_some() && core.arc_count() > 0 {
        return None;
    }
    let magnitudes = Magnitudes::of(&core);
    let outcome = if !magnitudes.has_cost_within_limit() || !magnitudes.fit::<T::Sum>() {
        return None;
    } else if magnitudes.fit::<T>() {
        let narrow = core.converted::<T>();
        converted(run_in_some_width(Algorithm::Auto, &narrow, None, runtime), &narrow)
    } else {
        run_in_some_width(Algorithm::Auto, &core, None, runtime)
    };
    Some(match outcome {
        Ok(Optimum { flow, potentials }) => {
            let (flow, potentials) = presolved.restore(network, &flow.by_arc(&core), &potentials);
            Ok(Optimum { flow: Flow::ByArc(flow), potentials })
        }
        Err(Halt::Infeasible(_)) => Err(Halt::Infeasible(None)),
        Err(Halt::Stopped(reason, best)) => {
            Err(Halt::Stopped(reason, best.map(|flow| presolved.restore_flow(network, &flow))))
        }
    })
}

/// In 128 bits if the algorithm's sums outgrow `T`.
fn run_in_some_width<T: Word>(
    algorithm: Algorithm,
    network: &Network<T>,
    start: Option<&[T]>,
    runtime: &mut Runtime,
) -> Outcome<T> {
    if let Some(outcome) = attempt(algorithm, network, start, runtime)? {
        return outcome;
    }
    let wide_start: Option<Vec<i128>> = start.map(convert);
    let wide = network.converted();
    match attempt(algorithm, &wide, wide_start.as_deref(), runtime)? {
        Some(outcome) => converted(outcome, &wide),
        // Costs at the very limit of 128 bits. The simplex's sums never grow.
        None => run_in_some_width(Algorithm::Simplex, network, start, runtime),
    }
}

/// `None` if the algorithm's sums outgrow `T`.
fn attempt<T: Word>(
    algorithm: Algorithm,
    network: &Network<T>,
    start: Option<&[T]>,
    runtime: &mut Runtime,
) -> Result<Option<Outcome<T>>, StopReason> {
    Ok(match algorithm {
        Algorithm::Auto => auto::solve(network, start, runtime)?,
        Algorithm::Simplex => {
            runtime.algorithm = algorithm;
            Some(Simplex::cold(network, start, runtime)?.finish(network, runtime))
        }
        Algorithm::CostScaling | Algorithm::ShortestPaths if !Pseudoflow::fits(network) => None,
        Algorithm::CostScaling => {
            let (flow, potentials) = first_potentials::optimal_pseudoflow(network, start, runtime)?;
            CostScaling::new(network, flow, potentials, runtime)
                .and_then(|scaling| scaling.finish(runtime))
        }
        Algorithm::ShortestPaths => {
            let (flow, potentials) = first_potentials::optimal_pseudoflow(network, start, runtime)?;
            ShortestPaths::new(network, flow, &potentials).finish(runtime).transpose()
        }
        Algorithm::CycleCancelling => Some(match most_feasible_flow(network, start, runtime)? {
            flow if network.is_feasible(&flow) => cancelling::solve(network, flow, runtime),
            flow => Err(Halt::Infeasible(Some(flow))),
        }),
    })
}

/// The same outcome in another width, which must hold its flows.
fn converted<A: Word, B: Word>(outcome: Outcome<A>, network: &Network<A>) -> Outcome<B> {
    match outcome {
        Ok(Optimum { flow, potentials }) => {
            Ok(Optimum::new(convert(&flow.by_arc(network)), &potentials))
        }
        Err(Halt::Infeasible(flow)) => Err(Halt::Infeasible(flow.as_deref().map(convert))),
        Err(Halt::Stopped(reason, best)) => {
            Err(Halt::Stopped(reason, best.as_deref().map(convert)))
        }
    }
}

fn cross_over<T: Word>(
    network: &Network<T>,
    optimum: Optimum<T>,
    runtime: &mut Runtime,
) -> Outcome<T> {
    let Flow::ByArc(flow) = optimum.flow else { return Ok(optimum) };
    // They are only a hint, so those too far apart for the simplex can be drawn in.
    let highest = optimum.potentials.iter().copied().max().unwrap_or(0);
    let reach = network.max_cost.int() * network.node_count() as i128;
    let potentials: Vec<T::Sum> = optimum
        .potentials
        .iter()
        .map(|potential| T::Sum::of((potential - highest).max(-reach)))
        .collect();
    let hint = Hint { potentials: &potentials, doubt: T::Sum::of(1) };
    match Simplex::new(network, Some(&flow), Some(hint), runtime) {
        Ok(simplex) => simplex.finish(network, runtime),
        Err(reason) => Err(Halt::Stopped(reason, Some(flow))),
    }
}
