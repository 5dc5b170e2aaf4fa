//! Floating-point costs, solved exactly, a group of binary digits at a time.
//!
//! Each round solves an integer problem whose costs are the true ones rounded up to a unit. That
//! errs by less than one unit an arc, so an arc whose reduced cost is beyond one unit for each node
//! keeps its flow in every later round, and its cost can be cut to that size. What remains is small
//! enough to take on the next digits. Most problems need one or two rounds, and later rounds start
//! from a flow that is optimal or nearly so.
//!
//! Rounding up never makes a cycle cheaper, so a cycle that is found to be endless truly is.

use super::{Answer, Failure, Solved, integer};
use crate::control::Control;
use crate::cycle::search::{Edge, Found, search};
use crate::fixed_point::Unit;
use crate::{Error, NodeId, Problem};

/// Solves `problem` with `costs` in place of its own, which it overwrites. The potential of
/// `origin` is zero.
pub(super) fn solve(
    problem: &mut Problem<i128, i128>,
    costs: &[f64],
    origin: Option<NodeId>,
    start: Option<&[i128]>,
    control: &mut Control,
) -> Answer<i128, f64> {
    let settled = problem.node_count() as i128 + 2;
    let node_bits = settled.ilog2() + 1;
    // As many digits as keep the solve in 64 bits, while that leaves a round some to gain.
    let bits = (58 - node_bits).max(node_bits + 9);
    let finest = Unit::dividing(costs.iter().copied()).unwrap_or(Unit(0));
    let mut unit = Unit::holding(largest(costs.iter().map(|cost| cost.abs())), bits).max(finest);
    problem.cost = costs.iter().map(|&cost| unit.count_up(cost)).collect();
    let mut solved: Solved<i128, i128> = integer::solve(problem, start, control)?;
    while unit > finest {
        let finer = Unit(unit.0 - (bits - node_bits - 1) as i32).max(finest);
        let places = unit.0 - finer.0;
        for (arc, &cost) in costs.iter().enumerate() {
            let rise = solved.potentials[problem.head[arc] as usize]
                - solved.potentials[problem.tail[arc] as usize];
            let digits = finer.count_up(cost).wrapping_sub(unit.count_up(cost) << places);
            problem.cost[arc] =
                ((problem.cost[arc] - rise).clamp(-settled, settled) << places) + digits;
        }
        unit = finer;
        solved = integer::solve(problem, Some(&solved.flows), control)?;
    }
    match potentials(problem, costs, origin, &solved.flows, control) {
        Ok(potentials) => Ok(Solved { flows: solved.flows, potentials, basis: None }),
        Err(Failure::Stopped(reason, _)) => Err(Failure::Stopped(reason, Some(solved.flows))),
        Err(failure) => Err(failure),
    }
}

/// Shortest distances in an optimal flow's residual graph. The sum of the rounds' potentials would
/// also be optimal, but a prohibitive cost would drown the small differences in it.
fn potentials(
    problem: &Problem<i128, i128>,
    costs: &[f64],
    origin: Option<NodeId>,
    flows: &[i128],
    control: &mut Control,
) -> Result<Vec<f64>, Failure<i128>> {
    const BITS: u32 = 90;
    let residual = problem.arcs().zip(costs).zip(flows).flat_map(|((arc, &cost), &flow)| {
        let forward = (arc.bounds.upper != Some(flow)).then_some((arc.tail.0, arc.head.0, cost));
        forward
            .into_iter()
            .chain((arc.bounds.lower != flow).then_some((arc.head.0, arc.tail.0, -cost)))
    });
    let unit = Unit::holding(largest(residual.clone().map(|(.., cost)| -cost)), BITS);
    // No path gains enough to make up for an edge dearer than this.
    let useless = unit.times(1 << (BITS + 32));
    let edges = residual.filter(|&(.., cost)| cost < useless);
    let edges: Vec<Edge> =
        edges.map(|(tail, head, cost)| Edge { tail, head, cost: unit.count_up(cost) }).collect();
    let Found::Distances(distances) = search(problem.node_count(), &edges, control)? else {
        unreachable!("an optimal flow leaves no negative cycle, and rounding up makes none")
    };
    // Shifted before rounding, which would lose the small differences between large distances.
    let base = origin.map_or(0, |origin| distances[origin.index()]);
    let potentials: Vec<f64> =
        distances.into_iter().map(|distance| unit.times(distance - base)).collect();
    if potentials.iter().any(|potential| potential.is_infinite()) {
        return Err(Error::out_of_range(
            "a potential",
            "the range of f64",
            "state costs in larger units",
        )
        .into());
    }
    Ok(potentials)
}

fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::max)
}
