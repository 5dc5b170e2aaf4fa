//! Solves a problem with inexact supplies or floats, by restating it in integers with exact supplies.

mod one_way;
mod scale;

use self::scale::{COUNTABLE, Scale, unit_counting};
use super::lower::MAX_AMOUNT_BITS;
use super::{Answer, Failure, Solved, float_costs, flow_out_of_range, integer};
use crate::control::Control;
use crate::number::Convert;
use crate::{ArcData, Error, NodeId, Number, Problem, Supply};

pub(super) fn solve<F: Number, C: Number>(
    problem: &Problem<F, C>,
    start: Option<&[F]>,
    control: &mut Control,
) -> Answer<F, C::Wide> {
    let mut scale = Scale::of(problem)?;
    loop {
        let answer = solve_at(problem, scale, start, control);
        // Capacities too large to count were taken as no limit. If that mattered, count coarser.
        let matters = |arc: usize| match &answer {
            Ok(solved) => solved.flows[arc] >= COUNTABLE,
            Err(Failure::Unbounded(cycle)) => cycle.iter().any(|id| id.index() == arc),
            Err(_) => false,
        };
        let ignored = one_way::arcs(problem).enumerate().filter_map(|(index, arc)| {
            arc.bounds.upper.filter(|&upper| scale.is_too_large(upper) && matters(index))
        });
        match ignored.map(unit_counting).min() {
            Some(unit) => scale = scale.coarsened(unit, problem),
            None => return translate(problem, scale, answer),
        }
    }
}

fn solve_at<F: Number, C: Number>(
    problem: &Problem<F, C>,
    scale: Scale,
    start: Option<&[F]>,
    control: &mut Control,
) -> Answer<i128, C::Wide> {
    let mut supply: Vec<i128> =
        problem.exact_supplies().map(|amount| scale.count(amount)).collect();
    // An overflow here means a supply past the limit, which the integer solve reports.
    let total = supply.iter().fold(0i128, |total, &amount| total.saturating_add(amount));
    let is_forgiven = |shortfall: i128| scale.unit.times(shortfall).abs() <= scale.forgiven;
    if problem.outside().is_some() {
        supply.push(total.saturating_neg());
    } else if let Some(largest) =
        supply.iter_mut().max_by_key(|amount| amount.unsigned_abs()).filter(|_| is_forgiven(total))
    {
        *largest -= total;
    }
    let mut restated =
        Problem { supply: supply.iter().copied().map(Supply::Exactly).collect(), ..Problem::new() };
    for arc in one_way::arcs(problem) {
        restated.add_arc(arc.tail, arc.head, scale.bounds(arc.bounds), arc.integer_cost());
    }
    // The added arcs count towards the limit on size.
    restated.validate_size()?;
    let start = start.map(|flows| restate_flow(problem, scale, flows));
    let mut solve = |restated: &mut Problem<i128, i128>| {
        if !C::IS_FLOAT {
            return integer::solve(restated, start.as_deref(), control);
        }
        let costs: Vec<f64> = one_way::arcs(problem).map(|arc| arc.float_cost()).collect();
        let Solved { flows, potentials, .. } =
            float_costs::solve(restated, &costs, problem.outside(), start.as_deref(), control)?;
        Ok(Solved {
            flows,
            potentials: potentials.into_iter().map(Convert::from_float).collect(),
            basis: None,
        })
    };
    match solve(&mut restated) {
        Err(Failure::Infeasible(cut)) if is_forgiven(cut.shortfall()) => {
            restated.supply = supply
                .iter()
                .zip(&cut.unmet)
                .map(|(supply, unmet)| Supply::Exactly(supply - unmet))
                .collect();
            solve(&mut restated)
        }
        answer => answer,
    }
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

/// The answer in the problem's own types, without the outside.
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
        Ok(Solved { flows, mut potentials, .. }) => {
            if let Some(outside) = problem.outside().map(NodeId::index) {
                let base = potentials.remove(outside);
                potentials.iter_mut().for_each(|potential| *potential = *potential - base);
            }
            Ok(Solved { flows: amounts(flows)?, potentials, basis: None })
        }
        Err(Failure::Invalid(error)) => Err(Failure::Invalid(error)),
        Err(Failure::Unbounded(cycle)) => Err(Failure::Unbounded(cycle)),
        Err(Failure::Stopped(reason, best)) => {
            Err(Failure::Stopped(reason, best.and_then(|counts| amounts(counts).ok())))
        }
        Err(Failure::Infeasible(cut)) => Err(Failure::Infeasible(cut)),
    }
}
