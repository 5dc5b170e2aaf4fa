//! Floating-point costs, solved exactly, a group of binary digits at a time.
//!
//! Each round solves an integer problem whose costs are the true ones rounded to a unit. That errs by
//! less than one unit an arc, so by Tardos's (1985) argument an arc whose reduced cost is beyond one
//! unit for each node keeps its flow in every later round. The other arcs, usually little more than
//! a spanning tree, have reduced costs small enough to take on the next digits.

mod potentials;
mod sketch;

use self::potentials::{FirstRound, Optimal};
use super::{Answer, Failure, Solved, integer};
use crate::model::fixed_point::Unit;
use crate::runtime::Runtime;
use crate::{ArcId, NodeId, Problem, StopReason, Supply};

/// The most digits that keep a solve in 32 bits, which is a fifth quicker than 64.
const NARROW_BITS: u32 = 29;
/// A unit suits the first round if most costs keep this many digits more than the number of nodes
/// has, since few arcs are then left to the second.
const SPARE_BITS: u32 = 4;

/// How costs become integers.
#[derive(Clone, Copy)]
struct Rounding {
    unit: Unit,
    /// Rounding up never makes a cycle cheaper, so one that is found to be endless truly is. Where
    /// none can be, rounding towards zero is better: it leaves tiny costs out of the potentials.
    is_up: bool,
}

impl Rounding {
    /// Modulo 2^128.
    fn count(self, cost: f64) -> i128 {
        if self.is_up || cost < 0.0 {
            self.unit.count_up(cost)
        } else {
            self.unit.count_up(-cost).wrapping_neg()
        }
    }
}

/// Solves `problem` with `costs` in place of its own, which it overwrites. The potential of
/// `origin` is zero.
pub(super) fn solve(
    problem: &mut Problem<i128, i128>,
    costs: &[f64],
    origin: Option<NodeId>,
    start: Option<&[i128]>,
    runtime: &mut Runtime,
) -> Answer<i128, f64> {
    let node_bits = (problem.node_count() + 2).ilog2() + 1;
    // As many digits as keep cost scaling in 64 bits, while that leaves a round some to gain.
    let bits = (56 - node_bits).max(node_bits + 9);
    let finest = Unit::dividing(costs.iter().copied()).unwrap_or(Unit(0));
    let is_up =
        problem.unlimited.iter().zip(costs).any(|(&unlimited, &cost)| unlimited && cost < 0.0);
    let dearest = costs.iter().fold(0.0, |most: f64, cost| most.max(cost.abs()));
    let units = [NARROW_BITS, bits].map(|bits| Unit::holding(dearest, bits).max(finest));
    let is_fine_enough = |&unit: &Unit| {
        let least_clear = unit.times(1 << (node_bits + SPARE_BITS));
        let blurred = costs.iter().filter(|&&cost| cost != 0.0 && cost.abs() < least_clear);
        unit == finest || blurred.count() <= costs.len() / 4
    };
    let unit = units.into_iter().find(is_fine_enough);
    let sketch = if unit.is_none() && start.is_none() {
        sketch_flow(problem, costs, runtime)?
    } else {
        None
    };

    let mut rounding = Rounding { unit: unit.unwrap_or(units[1]), is_up };
    set_costs(problem, |arc| rounding.count(costs[arc]), runtime)?;
    let Solved { mut flows, mut potentials } =
        integer::solve(problem, start.or(sketch.as_deref()), runtime)?;
    let mut first =
        FirstRound { unit: rounding.unit, potentials: potentials.clone(), doubtful: Vec::new() };

    let mut last: Option<Doubtful> = None;
    while rounding.unit > finest {
        let finer = Rounding {
            unit: Unit(rounding.unit.0 - (bits - node_bits - 1) as i32).max(finest),
            is_up,
        };
        let step = Refinement { costs, flows: &flows, potentials: &potentials, rounding, finer };
        let next = match &last {
            Some(last) => step.doubtful_arcs(&last.problem, |index| last.ids[index], runtime),
            None => step.doubtful_arcs(problem, ArcId::new, runtime),
        };
        let next = next.map_err(|reason| Failure::Stopped(reason, Some(flows.clone())))?;
        if last.is_none() {
            first.doubtful.clone_from(&next.ids);
        }
        potentials = next.solve(&mut flows, runtime)?;
        (last, rounding) = (Some(next), finer);
    }
    let potentials =
        Optimal { problem, costs, flows: &flows }.potentials(&first, origin, runtime)?;
    Ok(Solved { flows, potentials })
}

fn set_costs(
    problem: &mut Problem<i128, i128>,
    cost: impl Fn(usize) -> i128,
    runtime: &mut Runtime,
) -> Result<(), StopReason> {
    runtime.in_stretches(problem.arc_count(), |arcs| {
        arcs.for_each(|arc| problem.cost[arc] = cost(arc))
    })
}

/// The optimum for squeezed costs, unless they have none.
fn sketch_flow(
    problem: &mut Problem<i128, i128>,
    costs: &[f64],
    runtime: &mut Runtime,
) -> Result<Option<Vec<i128>>, Failure<i128>> {
    let squeeze = sketch::squeezed(costs);
    set_costs(problem, |arc| squeeze(costs[arc]), runtime)?;
    match integer::solve::<_, _, i128>(problem, None, runtime) {
        Ok(solved) => Ok(Some(solved.flows)),
        Err(Failure::Unbounded(_)) => Ok(None),
        Err(failure) => Err(failure),
    }
}

/// From a round's optimum to the next round.
struct Refinement<'a> {
    costs: &'a [f64],
    flows: &'a [i128],
    potentials: &'a [i128],
    rounding: Rounding,
    finer: Rounding,
}

/// The arcs whose flow may still change, as a problem whose supplies are what they now carry.
#[derive(Default)]
struct Doubtful {
    problem: Problem<i128, i128>,
    /// Their ids in the whole problem.
    ids: Vec<ArcId>,
}

impl Refinement<'_> {
    /// `id_of` gives each of the `last` round's arcs its id in the whole problem.
    fn doubtful_arcs(
        &self,
        last: &Problem<i128, i128>,
        id_of: impl Fn(usize) -> ArcId,
        runtime: &mut Runtime,
    ) -> Result<Doubtful, StopReason> {
        let (settled, places) =
            (last.node_count() as i128 + 2, self.rounding.unit.0 - self.finer.unit.0);
        let (mut next, mut supply) = (Doubtful::default(), vec![0; last.node_count()]);
        runtime.in_stretches(last.arc_count(), |arcs| {
            for index in arcs {
                let (tail, head) = (last.tail[index] as usize, last.head[index] as usize);
                let reduced = last.cost[index] + self.potentials[tail] - self.potentials[head];
                if reduced.abs() < settled {
                    let (arc, id) = (last.arc_at(index), id_of(index));
                    let cost = self.costs[id.index()];
                    let digits =
                        self.finer.count(cost).wrapping_sub(self.rounding.count(cost) << places);
                    next.problem.add_arc(
                        arc.tail,
                        arc.head,
                        arc.bounds,
                        (reduced << places) + digits,
                    );
                    next.ids.push(id);
                    supply[tail] += self.flows[id.index()];
                    supply[head] -= self.flows[id.index()];
                }
            }
        })?;
        next.problem.supply = supply.into_iter().map(Supply::Exactly).collect();
        Ok(next)
    }
}

impl Doubtful {
    /// Brings the whole problem's `flows` up to date, and returns the potentials.
    fn solve(&self, flows: &mut [i128], runtime: &mut Runtime) -> Result<Vec<i128>, Failure<i128>> {
        let start: Vec<i128> = self.ids.iter().map(|id| flows[id.index()]).collect();
        match integer::solve(&self.problem, Some(&start), runtime) {
            Ok(solved) => {
                self.ids.iter().zip(solved.flows).for_each(|(id, flow)| flows[id.index()] = flow);
                Ok(solved.potentials)
            }
            Err(Failure::Unbounded(cycle)) => {
                Err(Failure::Unbounded(cycle.iter().map(|arc| self.ids[arc.index()]).collect()))
            }
            Err(Failure::Stopped(reason, _)) => Err(Failure::Stopped(reason, Some(flows.to_vec()))),
            Err(failure) => Err(failure),
        }
    }
}
