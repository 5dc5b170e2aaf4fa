//! The difference of two flows, as cycles.

use super::Cycle;
use super::split::{Splitter, unit_cost};
use crate::model::checked::{sub, widen};
use crate::{Error, Number, Problem, Supply};

/// Splits the change from one feasible flow to another into at most m cycles of the first flow's
/// residual graph. Each cycle's [`bottleneck`](Cycle::bottleneck) is the amount that it carries.
///
/// Every cycle moves each of its arcs towards `to`. So [applying](Cycle::apply) any of them to
/// `from`, in any order, leaves a feasible flow, and applying all gives `to` (for floats, up to
/// rounding). If `to` is optimal, no cycle has a positive cost.
///
/// Short cycles are taken out first, for as long as a linear allowance of work lasts, and the
/// result is sorted by length. The time is O(n log n + m) plus the size of the result.
///
/// # Errors
/// Those of [`Residual::new`](crate::blocks::residual::Residual::new), for either flow.
/// [`Error::OutOfRange`] if a difference or the cost of a cycle passes `i128` or `f64`.
pub fn difference<F: Number, C: Number>(
    problem: &Problem<F, C>,
    from: &[F],
    to: &[F],
) -> Result<Vec<Cycle<F, C>>, Error> {
    let nets = problem.validate_feasible(from)?.into_iter().zip(problem.validate_feasible(to)?);
    let mut splitter = Splitter::new(problem.node_count());
    for (arc, (&from, &to)) in problem.arcs().zip(from.iter().zip(to)) {
        splitter.add_arc(arc, sub(widen(to), widen(from)))?;
    }
    for ((node, supply), (from, to)) in problem.nodes().zip(nets) {
        let changes = to.is_above(from.amount) || to.is_below(from.amount);
        if changes && !matches!(supply, Supply::Exactly(_)) {
            splitter.add_supply(node, sub(to.amount, from.amount))?;
        }
    }
    splitter.prefer_short_cycles();
    let mut pieces = splitter.finish();
    pieces.sort_by_key(|(steps, _)| steps.len());
    let cycles = pieces.into_iter().map(|(steps, amount)| {
        unit_cost(&steps)?;
        Ok(Cycle::new(steps, Some(amount)))
    });
    cycles.collect()
}
