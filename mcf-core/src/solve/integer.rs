//! Solves a problem that has only integers and exact supplies.

use super::cut::Cut;
use super::engine::Engine;
use super::lower::Lowering;
use super::network::{Halt, Network};
use super::outcome::{Flow, Optimum};
use super::warm::{Basis, Kept};
use super::{Answer, Failure, Goal, Solved};
use crate::blocks::cycle::search::{Edge, Found, search};
use crate::runtime::Runtime;
use crate::{ArcId, Number, Problem, StopReason};

pub(super) fn solve<F: Number, C: Number, P: Number>(
    problem: &Problem<F, C>,
    start: Option<&[F]>,
    runtime: &mut Runtime,
) -> Answer<F, P> {
    Ok(solve_for(Goal::Answer, problem, start, runtime)?.0)
}

/// What only a caller with the user's own problem has a use for.
#[derive(Default)]
pub(super) struct Extras {
    /// Every arc whose flow is not zero, if that is known.
    pub(super) used: Option<Vec<u32>>,
    pub(super) basis: Option<Kept>,
}

pub(super) fn solve_for<F: Number, C: Number, P: Number>(
    goal: Goal,
    problem: &Problem<F, C>,
    start: Option<&[F]>,
    runtime: &mut Runtime,
) -> Result<(Solved<F, P>, Extras), Failure<F>> {
    let lowering = Lowering::new(problem)?;
    let total: i128 = lowering.supply.iter().sum();
    if total != 0 {
        return Err(Failure::Infeasible(Cut::imbalance(problem.node_count(), total)));
    }
    let endless = endless_cycle(problem, runtime)?;
    let (Solved { flows, potentials }, extras) = if lowering.magnitudes.fit::<i32>() {
        solve_in::<F, C, i32>(goal, problem, lowering, start, endless, runtime)
    } else if lowering.magnitudes.fit::<i64>() {
        solve_in::<F, C, i64>(goal, problem, lowering, start, endless, runtime)
    } else {
        solve_in::<F, C, i128>(goal, problem, lowering, start, endless, runtime)
    }?;
    // `P` is `i128` or `f64`, and neither conversion fails.
    let potentials = potentials.into_iter().filter_map(P::from_int).collect();
    Ok((Solved { flows, potentials }, extras))
}

fn solve_in<F: Number, C: Number, T: Engine>(
    goal: Goal,
    problem: &Problem<F, C>,
    mut lowering: Lowering<F, C>,
    start: Option<&[F]>,
    endless: Option<Vec<ArcId>>,
    runtime: &mut Runtime,
) -> Result<(Solved<F, i128>, Extras), Failure<F>> {
    let network = lowering.network::<T>(runtime)?;
    if let Some(cycle) = endless {
        return Err(T::find_cut(&network, None, runtime)?
            .map_or(Failure::Unbounded(cycle), Failure::Infeasible));
    }
    let start = start.map(|flows| lowering.lower_flow(flows));
    let outcome = T::run(&network, start.as_deref(), runtime).and_then(|optimum| match goal {
        Goal::Answer => Ok(optimum),
        Goal::AnswerAndBasis => T::cross_over(&network, optimum, runtime),
    });
    match outcome {
        Ok(Optimum { flow, potentials }) => match lowering.lift_flow(&network, &flow) {
            Ok((flows, used)) => {
                let (Network { capacity, cost, max_cost, .. }, ceiling) =
                    (network, lowering.ceiling);
                let basis = match (flow, goal) {
                    (Flow::Basic(simplex), Goal::AnswerAndBasis) => Some(T::keep(Basis {
                        simplex: *simplex,
                        capacity,
                        cost,
                        max_cost,
                        ceiling,
                    })),
                    _ => None,
                };
                Ok((Solved { flows, potentials }, Extras { used, basis }))
            }
            Err(error) => {
                let flows = optimum_within_type(problem, &potentials, runtime)?.ok_or(error)?;
                Ok((Solved { flows, potentials }, Extras::default()))
            }
        },
        Err(Halt::Infeasible(stuck)) => {
            let cut = T::find_cut(&network, stuck.as_deref(), runtime)?;
            Err(Failure::Infeasible(cut.expect("the algorithms agree on feasibility")))
        }
        Err(Halt::Stopped(reason, best)) => {
            let feasible_start = start.filter(|flow| network.is_feasible(flow));
            Err(Failure::Stopped(
                reason,
                best.or(feasible_start).and_then(|flow| {
                    Some(lowering.lift_flow(&network, &Flow::ByArc(flow)).ok()?.0)
                }),
            ))
        }
    }
}

/// A negative cycle of unlimited arcs. A feasible problem is unbounded exactly if it has one.
fn endless_cycle<F: Number, C: Number>(
    problem: &Problem<F, C>,
    runtime: &mut Runtime,
) -> Result<Option<Vec<ArcId>>, StopReason> {
    let unlimited =
        problem.arcs().take(problem.unlimited.len()).filter(|arc| arc.bounds.upper.is_none());
    if !unlimited.clone().any(|arc| arc.cost.is_negative()) {
        return Ok(None);
    }
    let (ids, edges): (Vec<ArcId>, Vec<Edge>) = unlimited
        .map(|arc| (arc.id, Edge { tail: arc.tail.0, head: arc.head.0, cost: arc.cost.as_int() }))
        .unzip();
    Ok(match search(problem.node_count(), &edges, runtime)? {
        Found::Cycle(positions) => {
            Some(positions.into_iter().map(|position| ids[position]).collect())
        }
        Found::Distances(_) => None,
    })
}

/// An optimum whose flows all fit in `F`, for when the first one overflowed on an unlimited arc.
/// The optima are the feasible flows that agree with the potentials, so this does not depend on
/// which of them an algorithm happened to find.
fn optimum_within_type<F: Number, C: Number>(
    problem: &Problem<F, C>,
    potentials: &[i128],
    runtime: &mut Runtime,
) -> Result<Option<Vec<F>>, Failure<F>> {
    let mut pinned = Problem::<F, C> { supply: problem.supply.clone(), ..Problem::new() };
    for arc in problem.arcs() {
        let (lower, upper) = (arc.bounds.lower, arc.bounds.upper.unwrap_or_else(F::max_value));
        let bounds = match (arc.cost.as_int() + potentials[arc.tail.index()]
            - potentials[arc.head.index()])
        .signum()
        {
            1 => lower..=lower,
            -1 => upper..=upper,
            _ => lower..=upper,
        };
        pinned.add_arc(arc.tail, arc.head, bounds, C::zero());
    }
    match solve::<F, C, i128>(&pinned, None, runtime) {
        Ok(solved) => Ok(Some(solved.flows)),
        Err(Failure::Infeasible(_)) => Ok(None),
        Err(failure) => Err(failure),
    }
}
