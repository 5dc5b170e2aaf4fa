//! Checks that a flow is feasible, and that potentials prove it optimal.

mod cycles;

use self::cycles::Edge;
use super::tally::Tally;
use super::{Flaw, TOLERANCE, in_range, net_limits, require, well_formed};
use crate::model::number::Convert;
use crate::model::tolerance::{self, Tolerance};
use crate::{Number, Problem};

/// Checks that `flows`, one for each arc, meets every bound and supply, and returns its cost.
///
/// # Errors
/// The first arc out of bounds, or else the first node out of balance. [`Flaw::Unproven`] if the
/// cost, or one arc's share of it, passes `i128` or `f64`.
pub fn check_flow<F: Number, C: Number>(
    problem: &Problem<F, C>,
    flows: &[F],
) -> Result<F::Total<C>, Flaw> {
    balances(problem, flows)?;
    in_range("cost", cost(problem, flows)?)
}

/// Checks that `flows` is feasible and that `potentials`, one for each node, prove it optimal in
/// the way that [`Solution`](crate::Solution) describes. Returns its cost.
///
/// # Errors
/// Those of [`check_flow`], or the first arc or inexact supply that the potentials contradict.
pub fn check_optimal<F: Number, C: Number>(
    problem: &Problem<F, C>,
    flows: &[F],
    potentials: &[C::Wide],
) -> Result<F::Total<C>, Flaw> {
    let (balances, tolerance) = balances(problem, flows)?;
    require(potentials.len() == problem.node_count(), "there must be one potential for each node")?;
    let all_finite = potentials.iter().all(|&potential| is_finite(potential));
    require(all_finite, "the potentials must be finite")?;
    // Without this cap, adding a huge constant to all potentials would excuse anything.
    let cap: f64 = problem.arcs().map(|arc| TOLERANCE * arc.cost.as_float().abs()).sum();
    // Potentials are found in fixed point, scaled to the most that one residual edge could gain.
    let gains = problem.arcs().zip(flows).filter(|_| C::IS_FLOAT).map(|(arc, flow)| {
        let is_unused = flow.is_zero() && arc.bounds.lower().is_zero();
        if is_unused { -arc.cost.as_float() } else { arc.cost.as_float().abs() }
    });
    let resolution = TOLERANCE * TOLERANCE * gains.fold(0.0, f64::max);

    // The residual graph, which only float costs need.
    let mut edges = Vec::new();
    for (arc, &flow) in problem.arcs().zip(flows) {
        let [tail, head] = [arc.tail.index(), arc.head.index()];
        let reduced =
            Tally::default().plus(potentials[tail]).minus(potentials[head]).plus(arc.cost);
        let cost_slack = cap.min(reduced.size * TOLERANCE / 256.0) + resolution;
        let amount = Balance { net: Tally::default().plus(flow), slack: tolerance.on_arc(flow) };
        let can_fall = !amount.is_down_to(Some(arc.bounds.lower()));
        let can_rise = !amount.is_up_to(arc.bounds.upper());
        if can_fall && !reduced.is_at_most(cost_slack)
            || can_rise && !reduced.is_at_least(cost_slack)
        {
            return Err(Flaw::ArcNotOptimal(arc.id));
        }
        if C::IS_FLOAT {
            let edge = Edge { tail, head, cost: arc.cost.as_float(), arc: Some(arc.id) };
            edges.extend(edge.directions(can_rise, can_fall));
        }
    }
    let outside = problem.node_count();
    for (((node, supply), balance), &potential) in problem.nodes().zip(&balances).zip(potentials) {
        // Giving one more unit is worth the node's potential.
        let ([least, most], zero) = (net_limits(supply), C::Wide::default());
        let (can_fall, can_rise) = (!balance.is_down_to(least), !balance.is_up_to(most));
        if potential < zero && can_fall || potential > zero && can_rise {
            return Err(Flaw::SupplyNotOptimal(node));
        }
        if C::IS_FLOAT {
            let edge = Edge { tail: outside, head: node.index(), cost: 0.0, arc: None };
            edges.extend(edge.directions(can_rise, can_fall));
        }
    }
    if C::IS_FLOAT {
        let labels = potentials.iter().map(|&potential| potential.as_float()).chain([0.0]);
        if let Some(arc) = cycles::arc_on_a_negative_cycle(&edges, labels.collect()) {
            return Err(Flaw::ArcNotOptimal(arc));
        }
    }
    in_range("cost", cost(problem, flows)?)
}

fn is_finite<T: Number>(value: T) -> bool {
    value.as_float().is_finite()
}

/// An amount, and how far rounding may have moved it.
struct Balance {
    net: Tally,
    slack: f64,
}

impl Balance {
    fn is_down_to<F: Number>(&self, limit: Option<F>) -> bool {
        limit.is_some_and(|limit| self.net.minus(limit).is_at_most(self.slack))
    }

    fn is_up_to<F: Number>(&self, limit: Option<F>) -> bool {
        limit.is_some_and(|limit| self.net.minus(limit).is_at_least(self.slack))
    }
}

/// Each node's outflow minus inflow, if the flow is feasible.
fn balances<F: Number, C: Number>(
    problem: &Problem<F, C>,
    flows: &[F],
) -> Result<(Vec<Balance>, Tolerance), Flaw> {
    well_formed(problem)?;
    require(flows.len() == problem.arc_count(), "there must be one flow for each arc")?;
    let mut nets = vec![Tally::default(); problem.node_count()];
    for (arc, &flow) in problem.arcs().zip(flows) {
        let within = flow >= arc.bounds.lower() && arc.bounds.upper().is_none_or(|x| flow <= x);
        if !within || !is_finite(flow) {
            return Err(Flaw::OutOfBounds(arc.id));
        }
        if arc.tail != arc.head {
            nets[arc.tail.index()] = nets[arc.tail.index()].plus(flow);
            nets[arc.head.index()] = nets[arc.head.index()].minus(flow);
        }
    }

    let tolerance = Tolerance::of(problem, flows);
    let slacks = tolerance.at_nodes(problem, flows);
    let balances = problem.nodes().zip(nets).zip(slacks).map(|(((node, supply), net), slack)| {
        let balance = Balance { net, slack };
        let [least, most] = net_limits(supply);
        let is_met = (least.is_none() || balance.is_up_to(least))
            && (most.is_none() || balance.is_down_to(most));
        if is_met { Ok(balance) } else { Err(Flaw::Unbalanced(node)) }
    });
    let balances = balances.collect::<Result<_, _>>()?;
    match tolerance.unbalanced_group(problem, flows) {
        Some(node) => Err(Flaw::Unbalanced(node)),
        None => Ok((balances, tolerance)),
    }
}

/// How far float supplies that are meant to balance may fail to; zero for integers.
pub(super) fn supply_rounding<F: Number, C: Number>(problem: &Problem<F, C>) -> f64 {
    tolerance::of_input(problem)
}

pub(super) fn cost<F: Number, C: Number>(
    problem: &Problem<F, C>,
    flows: &[F],
) -> Result<Tally, Flaw> {
    problem.arcs().zip(flows).try_fold(Tally::default(), |sum, (arc, flow)| {
        if F::IS_FLOAT || C::IS_FLOAT {
            return Ok(sum.plus(flow.as_float() * arc.cost.as_float()));
        }
        let share = flow.as_int().checked_mul(arc.cost.as_int());
        let too_large = || Flaw::Unproven(format!("the cost on arc {} is beyond i128", arc.id));
        Ok(sum.plus(share.ok_or_else(too_large)?))
    })
}
