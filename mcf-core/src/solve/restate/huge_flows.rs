//! Float flows that run to bounds too large to count in the unit that the supplies need.
//!
//! This is capacity scaling, 60 binary digits at a time. Each round but the last finds the best
//! circulation within bounds that are rounded towards zero, as a change from the round before.
//! Rounding moves each of m arcs' bounds by less than a unit, and the supplies together are less
//! than one more, so by proximity some optimum of the next round lies within m + 1 of those units
//! on every arc. The change can be confined to that box, which keeps its numbers small. The last
//! round adds the supplies and the lower bounds, in their own unit.

use super::counted;
use super::one_way::OneWay;
use super::scale::Scale;
use crate::model::fixed_point::Unit;
use crate::runtime::Runtime;
use crate::solve::{Answer, Failure, Solved, flow_out_of_range, integer};
use crate::{ArcData, Bounds, Number, Problem, Supply};

/// More than those of the supplies' sum, and few enough that a box of 2^31 units can be counted.
const DIGITS: i32 = 60;

/// An arc, in the unit of the current round. A count that saturates is far outside every later box.
struct Position<F, C> {
    arc: ArcData<F, C>,
    flow: i128,
    /// The flow as a float, for when its count has saturated.
    size: f64,
    /// How far the flow can rise, and fall, before it meets a bound.
    room: [i128; 2],
}

impl<F: Number, C: Number> Position<F, C> {
    fn refine(&mut self, unit: Unit) {
        let Bounds { lower, upper } = self.arc.bounds;
        self.flow = self.flow.saturating_mul(1 << DIGITS);
        for (room, limit) in self.room.iter_mut().zip([upper.unwrap_or_default(), -lower]) {
            let rounded_down = unit.count_up(-limit.as_float().max(0.0)).wrapping_neg();
            let digits = rounded_down & ((1 << DIGITS) - 1);
            *room = room.saturating_mul(1 << DIGITS).saturating_add(digits);
        }
    }

    /// The least and the most change that the bounds allow. Only the last round has a `scale`.
    fn range(&self, scale: Option<Scale>) -> (i128, Option<i128>) {
        let to = |bound: F, room: i128| match scale.filter(|scale| !scale.is_too_large(bound)) {
            Some(scale) => scale.count(bound).saturating_sub(self.flow),
            None => room,
        };
        let Bounds { lower, upper } = self.arc.bounds;
        (to(lower, -self.room[1]), upper.map(|upper| to(upper, self.room[0])))
    }

    fn shift(&mut self, change: i128, unit: Unit) {
        self.flow = self.flow.saturating_add(change);
        self.room = [self.room[0].saturating_sub(change), self.room[1].saturating_add(change)];
        self.size = match self.is_counted() {
            true => unit.times(self.flow),
            false => self.size + unit.times(change),
        };
    }

    fn is_counted(&self) -> bool {
        self.flow.unsigned_abs() < 1 << 126
    }

    fn amount(&self, scale: Scale) -> Option<F> {
        let Bounds { lower, upper } = self.arc.bounds;
        if !scale.is_too_large(self.size) {
            return scale.amount(self.flow, self.arc.bounds);
        }
        let within = self.size.max(lower.as_float()).min(upper.map_or(f64::INFINITY, F::as_float));
        Some(F::from_float(within)).filter(|amount| amount.as_float().is_finite())
    }
}

/// The problem must be feasible, as far as `scale` can tell.
pub(super) fn solve<F: Number, C: Number>(
    problem: &Problem<F, C>,
    scale: Scale,
    runtime: &mut Runtime,
) -> Answer<F, C::Wide> {
    let arcs = problem.arcs().chain(problem.outside_arcs());
    let bounds =
        arcs.clone().flat_map(|arc| arc.bounds.upper.into_iter().chain([arc.bounds.lower]));
    let largest = bounds.map(|bound| bound.as_float().abs()).fold(0.0, f64::max);
    let rounds = (Unit::holding(largest, 0).0 - scale.unit.0) / DIGITS;
    let mut positions: Vec<_> =
        arcs.map(|arc| Position { arc, flow: 0, size: 0.0, room: [0; 2] }).collect();
    let reach = (positions.len() as i128 + 2) << DIGITS;
    let no_supply = vec![0; problem.node_count() + usize::from(problem.outside().is_some())];

    let mut potentials = Vec::new();
    for round in (0..=rounds).rev() {
        let (unit, last) = (Unit(scale.unit.0 + round * DIGITS), (round == 0).then_some(scale));
        positions.iter_mut().for_each(|position| position.refine(unit));
        // Forward arcs come first, so that an endless cycle has the problem's own ids.
        let parts = [false, true].into_iter().flat_map(|is_backward| {
            positions.iter().map(move |position| part(position, last, is_backward, reach))
        });
        let solved = match last {
            Some(scale) => counted::solve(problem, scale, parts.clone(), None, runtime),
            None => counted::solve_exactly(&no_supply, parts.clone(), None, None, runtime),
        }
        .map_err(without_flow)?;
        let flows = least_detours(no_supply.len(), parts, &solved.flows, reach, runtime)?;
        let (forward, backward) = flows.split_at(positions.len());
        for (position, (forward, backward)) in
            positions.iter_mut().zip(forward.iter().zip(backward))
        {
            position.shift(forward - backward, unit);
        }
        potentials = solved.potentials;
    }
    let flows = positions[..problem.arc_count()].iter().map(|position| {
        position.amount(scale).ok_or_else(|| flow_out_of_range::<F>(position.arc.id.index()))
    });
    Ok(Solved { flows: flows.collect::<Result<_, _>>()?, potentials })
}

/// The arc that carries the rise, or the fall, of a position's flow.
fn part<F: Number, C: Number>(
    position: &Position<F, C>,
    scale: Option<Scale>,
    is_backward: bool,
    reach: i128,
) -> OneWay<i128, C> {
    let (arc, (least, most)) = (OneWay::along(position.arc), position.range(scale));
    let boxed = |change: i128| change.clamp(0, reach);
    if is_backward {
        let forced = most.map_or(0, i128::saturating_neg);
        arc.reversed().within(Bounds::new(boxed(forced), Some(boxed(least.saturating_neg()))))
    } else {
        arc.within(Bounds::new(boxed(least), most.map(boxed)))
    }
}

/// The same optimum without needless flow round free cycles, which would drown the small amounts
/// that share their arcs. An arc that is off its true upper bound and above its lower one has
/// reduced cost zero, so any flow that differs only on such arcs costs the same.
pub(super) fn least_detours<F, C: Number>(
    nodes: usize,
    arcs: impl Iterator<Item = OneWay<i128, C>>,
    flows: &[i128],
    reach: i128,
    runtime: &mut Runtime,
) -> Result<Vec<i128>, Failure<F>> {
    let mut supply = vec![0; nodes];
    let mut shorter = Problem::<i128, i128>::new();
    for (arc, &flow) in arcs.zip(flows) {
        supply[arc.tail.index()] += flow;
        supply[arc.head.index()] -= flow;
        let is_held = arc.bounds.upper == Some(flow) && flow < reach;
        shorter.add_arc(
            arc.tail,
            arc.head,
            if is_held { flow } else { arc.bounds.lower }..=flow,
            1,
        );
    }
    shorter.supply = supply.into_iter().map(Supply::Exactly).collect();
    Ok(integer::solve::<_, _, i128>(&shorter, None, runtime).map_err(without_flow)?.flows)
}

/// A round's flow is only a change, and so is of no use to a stopped solve.
fn without_flow<F>(failure: Failure<i128>) -> Failure<F> {
    match failure {
        Failure::Invalid(error) => Failure::Invalid(error),
        Failure::Infeasible(cut) => Failure::Infeasible(cut),
        Failure::Unbounded(cycle) => Failure::Unbounded(cycle),
        Failure::Stopped(reason, _) => Failure::Stopped(reason, None),
    }
}
