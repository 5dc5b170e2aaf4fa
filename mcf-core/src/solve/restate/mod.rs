//! Solves a problem with inexact supplies or floats, by restating it in integers with exact supplies.

mod counted;
mod huge_flows;
mod one_way;
mod scale;

use self::scale::{COUNTABLE, Scale};
use super::lower::MAX_AMOUNT_BITS;
use super::{Answer, Failure, Solved, flow_out_of_range};
use crate::runtime::Runtime;
use crate::{ArcData, Error, NodeId, Number, Problem};

pub(super) fn solve<F: Number, C: Number>(
    problem: &Problem<F, C>,
    start: Option<&[F]>,
    runtime: &mut Runtime,
) -> Answer<F, C::Wide> {
    let scale = Scale::of(problem)?;
    let start = start.map(|flows| restate_flow(problem, scale, flows));
    let arcs = one_way::arcs(problem).map(|arc| arc.within(scale.bounds(arc.bounds)));
    let mut answer = counted::solve(problem, scale, arcs.clone(), start.as_deref(), runtime);

    // Capacities too large to count were taken as no limit, which may have mattered.
    let matters = |arc: usize| match &answer {
        Ok(solved) => solved.flows[arc] >= COUNTABLE,
        Err(Failure::Unbounded(cycle)) => cycle.iter().any(|id| id.index() == arc),
        Err(_) => false,
    };
    let is_ignored = |upper| scale.is_too_large(upper);
    let mut uppers = one_way::arcs(problem).map(|arc| arc.bounds.upper).enumerate();
    let mut solved = if uppers.any(|(arc, upper)| upper.is_some_and(is_ignored) && matters(arc)) {
        huge_flows::solve(problem, scale, runtime)
    } else {
        if let Ok(Solved { flows, potentials }) = &mut answer
            && flows.iter().max().is_some_and(|&flow| scale.blurs_supplies(flow))
        {
            *flows = huge_flows::least_detours(potentials.len(), arcs, flows, i128::MAX, runtime)?;
        }
        translate(problem, scale, answer)
    }?;
    if let Some(outside) = problem.outside().map(NodeId::index) {
        let base = solved.potentials.remove(outside);
        solved.potentials.iter_mut().for_each(|potential| *potential = *potential - base);
    }
    Ok(solved)
}

/// The flow in integers, with what it implies for the outside arcs.
fn restate_flow<F: Number, C: Number>(
    problem: &Problem<F, C>,
    scale: Scale,
    flows: &[F],
) -> Vec<i128> {
    let limit = 1 << MAX_AMOUNT_BITS;
    let mut counts: Vec<i128> =
        flows.iter().map(|&flow| scale.count(flow).clamp(-limit, limit)).collect();
    let mut outflow = vec![0; problem.node_count() + 1];
    for (arc, count) in problem.arcs().zip(&counts) {
        outflow[arc.tail.index()] += count;
        outflow[arc.head.index()] -= count;
    }
    counts.extend(
        problem.outside_arcs().map(|arc| outflow[arc.head.index()] - outflow[arc.tail.index()]),
    );
    one_way::split(problem, counts)
}

/// The answer in the problem's own types.
fn translate<F: Number, C: Number>(
    problem: &Problem<F, C>,
    scale: Scale,
    answer: Answer<i128, C::Wide>,
) -> Answer<F, C::Wide> {
    let amounts = |counts: Vec<i128>| -> Result<Vec<F>, Error> {
        let amount = |(arc, count): (ArcData<F, C>, i128)| {
            scale.amount(count, arc.bounds).ok_or_else(|| flow_out_of_range::<F>(arc.id.index()))
        };
        problem.arcs().zip(one_way::join(problem, counts)).map(amount).collect()
    };
    match answer {
        Ok(Solved { flows, potentials }) => Ok(Solved { flows: amounts(flows)?, potentials }),
        Err(Failure::Invalid(error)) => Err(Failure::Invalid(error)),
        Err(Failure::Unbounded(cycle)) => Err(Failure::Unbounded(cycle)),
        Err(Failure::Stopped(reason, best)) => {
            Err(Failure::Stopped(reason, best.and_then(|counts| amounts(counts).ok())))
        }
        Err(Failure::Infeasible(cut)) => Err(Failure::Infeasible(cut)),
    }
}
