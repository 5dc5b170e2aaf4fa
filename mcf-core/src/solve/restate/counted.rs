//! The solve itself, once every amount is a count of units.

use super::one_way::OneWay;
use super::scale::Scale;
use crate::model::number::Convert;
use crate::runtime::Runtime;
use crate::solve::{Answer, Failure, Solved, float_costs, integer};
use crate::{NodeId, Number, Problem, Supply};

/// Meets the problem's supplies over these arcs, forgiving a shortfall that rounding explains.
pub(super) fn solve<F: Number, C: Number>(
    problem: &Problem<F, C>,
    scale: Scale,
    arcs: impl Iterator<Item = OneWay<i128, C>> + Clone,
    start: Option<&[i128]>,
    runtime: &mut Runtime,
) -> Answer<i128, C::Wide> {
    let mut supply: Vec<i128> =
        problem.exact_supplies().map(|amount| scale.count(amount)).collect();
    // An overflow here means a supply past the limit, which the integer solve reports.
    let total = supply.iter().fold(0i128, |total, &amount| total.saturating_add(amount));
    let is_forgiven = |shortfall: i128| scale.unit.times(shortfall).abs() <= scale.forgiven;
    let outside = problem.outside();
    if outside.is_some() {
        supply.push(total.saturating_neg());
    } else if let Some(largest) =
        supply.iter_mut().max_by_key(|amount| amount.unsigned_abs()).filter(|_| is_forgiven(total))
    {
        *largest -= total;
    }
    match solve_exactly(&supply, arcs.clone(), outside, start, runtime) {
        Err(Failure::Infeasible(cut)) if is_forgiven(cut.shortfall()) => {
            supply.iter_mut().zip(&cut.unmet).for_each(|(supply, unmet)| *supply -= unmet);
            solve_exactly(&supply, arcs, outside, start, runtime)
        }
        answer => answer,
    }
}

/// Meets these supplies over these arcs.
pub(super) fn solve_exactly<C: Number>(
    supply: &[i128],
    arcs: impl Iterator<Item = OneWay<i128, C>> + Clone,
    outside: Option<NodeId>,
    start: Option<&[i128]>,
    runtime: &mut Runtime,
) -> Answer<i128, C::Wide> {
    let mut restated =
        Problem { supply: supply.iter().copied().map(Supply::Exactly).collect(), ..Problem::new() };
    for arc in arcs.clone() {
        runtime.spend(1)?;
        restated.add_arc(
            arc.tail,
            arc.head,
            arc.bounds,
            if C::IS_FLOAT { 0 } else { arc.integer_cost() },
        );
    }
    // The added arcs count towards the limit on size.
    restated.validate_size()?;
    if !C::IS_FLOAT {
        return integer::solve(&restated, start, runtime);
    }
    let costs: Vec<f64> = arcs.map(|arc| arc.float_cost()).collect();
    let Solved { flows, potentials } =
        float_costs::solve(&mut restated, &costs, outside, start, runtime)?;
    let potentials = potentials.into_iter().map(Convert::from_float).collect();
    Ok(Solved { flows, potentials })
}
