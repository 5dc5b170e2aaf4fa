//! Checks the proofs that a problem has no optimum.

use super::tally::Tally;
use super::{Flaw, in_range, net_limits, require, well_formed};
use crate::{ArcId, InfeasibleKind, NodeId, Number, Problem};

/// Checks that these nodes together cannot balance, whatever the arcs around them carry, and
/// returns by how much.
///
/// # Errors
/// [`Flaw::Unproven`] if they can, a node is unknown or listed twice, or the amount passes `i128` or
/// `f64`.
pub fn check_infeasible<F: Number, C: Number>(
    problem: &Problem<F, C>,
    kind: InfeasibleKind,
    nodes: &[NodeId],
) -> Result<F::Wide, Flaw> {
    in_range("amount", shortfall(problem, kind, nodes)?)
}

pub(super) fn shortfall<F: Number, C: Number>(
    problem: &Problem<F, C>,
    kind: InfeasibleKind,
    nodes: &[NodeId],
) -> Result<Tally, Flaw> {
    well_formed(problem)?;
    let can_balance = || Flaw::Unproven("the nodes of the cut can balance".into());
    let is_surplus = kind == InfeasibleKind::Surplus;
    let mut inside = vec![false; problem.node_count()];
    let mut amount = Tally::default();
    for &node in nodes {
        let Some(supply) = problem.supply(node).filter(|_| !inside[node.index()]) else {
            return Err(Flaw::Unproven(format!("node {node} is unknown or listed twice")));
        };
        inside[node.index()] = true;
        let [least, most] = net_limits(supply);
        amount = match is_surplus {
            true => amount.plus(least.ok_or_else(can_balance)?),
            false => amount.minus(most.ok_or_else(can_balance)?),
        };
    }
    for arc in problem.arcs().filter(|arc| inside[arc.tail.index()] != inside[arc.head.index()]) {
        let relieves = inside[arc.tail.index()] == is_surplus;
        amount = match relieves {
            true => amount.minus(arc.bounds.upper().ok_or_else(can_balance)?),
            false => amount.plus(arc.bounds.lower()),
        };
    }
    if amount.rounded() > 0.0 { Ok(amount) } else { Err(can_balance()) }
}

/// Checks that any amount can be sent forward along these arcs at a negative cost, and returns the
/// cost of one unit. They must form a closed walk, or a walk from a node that may give without
/// limit to one that may take without limit.
///
/// This proves that there is no optimum. That the problem is unbounded, and not infeasible, needs
/// a feasible flow as well, for [`check_flow`](super::check_flow).
///
/// # Errors
/// [`Flaw::Unproven`] if an arc is unknown or limited, the walk is broken, or its cost is not
/// negative or passes `i128` or `f64`.
pub fn check_unbounded<F: Number, C: Number>(
    problem: &Problem<F, C>,
    arcs: &[ArcId],
) -> Result<C::Wide, Flaw> {
    in_range("cost", unit_cost(problem, arcs)?)
}

pub(super) fn unit_cost<F: Number, C: Number>(
    problem: &Problem<F, C>,
    arcs: &[ArcId],
) -> Result<Tally, Flaw> {
    well_formed(problem)?;
    let mut cost = Tally::default();
    let mut ends = None;
    for &id in arcs {
        let Some(arc) = problem.arc(id).filter(|arc| arc.bounds.upper().is_none()) else {
            return Err(Flaw::Unproven(format!("arc {id} is unknown or has an upper bound")));
        };
        let (start, end) = ends.unwrap_or((arc.tail, arc.tail));
        require(end == arc.tail, "an arc of the cycle does not start where the last one ends")?;
        ends = Some((start, arc.head));
        cost = cost.plus(arc.cost);
    }
    if let Some((start, end)) = ends.filter(|(start, end)| start != end) {
        let limits = |node| problem.supply(node).map(net_limits);
        let is_open = matches!((limits(start), limits(end)), (Some([_, None]), Some([None, _])));
        require(is_open, "the cycle does not close")?;
    }
    require(cost.rounded() < 0.0, "the cost of the cycle is not negative")?;
    Ok(cost)
}
