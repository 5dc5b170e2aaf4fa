//! Solves a problem with inexact supplies or floats, by restating it in integers with exact supplies.

use super::lower::MAX_AMOUNT_BITS;
use super::{Answer, Failure, Solved, float_costs, flow_out_of_range, integer};
use crate::control::Control;
use crate::fixed_point::Unit;
use crate::number::Convert;
use crate::{ArcData, Bounds, Error, NodeId, Number, Problem, Supply};

/// The digits given to the sum of the floating-point supplies, which keeps the solve in 64 bits.
const SUPPLY_BITS: u32 = 58;

/// A floating-point amount of this many units or more is too large to count.
const COUNTABLE: i128 = 1 << (MAX_AMOUNT_BITS - 1);

pub(super) fn solve<F: Number, C: Number>(
    problem: &Problem<F, C>,
    start: Option<&[F]>,
    control: &mut Control,
) -> Answer<F, C::Wide> {
    let mut scale = Scale::of(problem)?;
    loop {
        let answer = solve_at(problem, scale, start, control);
        // Bounds too large to count were dropped or drawn in. If that mattered, count coarser.
        let reached = all_arcs(problem).filter_map(|arc| {
            let upper = arc.bounds.upper.filter(|&upper| scale.is_too_large(upper));
            let lower = Some(arc.bounds.lower).filter(|&lower| scale.is_too_large(lower));
            match &answer {
                Ok(solved) if solved.flows[arc.id.index()] >= COUNTABLE => upper,
                Ok(solved) if solved.flows[arc.id.index()] <= -COUNTABLE => lower,
                Err(Failure::Unbounded(cycle)) => upper.filter(|_| cycle.contains(&arc.id)),
                _ => None,
            }
        });
        match reached.map(unit_counting).min() {
            Some(unit) => scale = scale.coarsened(unit, problem),
            None => return translate(problem, scale, answer),
        }
    }
}

fn all_arcs<F: Number, C: Number>(
    problem: &Problem<F, C>,
) -> impl Iterator<Item = ArcData<F, C>> + Clone {
    problem.arcs().chain(problem.outside_arcs())
}

/// The finest unit in which `amount` is below [`COUNTABLE`].
fn unit_counting<F: Number>(amount: F) -> Unit {
    Unit::holding(amount.as_float(), COUNTABLE.ilog2())
}

/// How amounts become integers. It leaves those that already are integers alone.
#[derive(Clone, Copy)]
struct Scale {
    unit: Unit,
    /// The shortfall that is put down to rounding.
    forgiven: f64,
}

impl Scale {
    fn of<F: Number, C: Number>(problem: &Problem<F, C>) -> Result<Self, Error> {
        if !F::IS_FLOAT {
            return Ok(Self { unit: Unit(0), forgiven: 0.0 });
        }
        let supplies = problem.supply.iter().map(|supply| supply.amount().as_float());
        let bounds = problem.upper.iter().chain(&problem.lower).map(|bound| bound.as_float().abs());
        // A lower bound below zero forces nothing: it is a capacity, in the other direction.
        let least_flow = |Bounds { lower, upper }: Bounds<F>| {
            lower.as_float().max(upper.map_or(0.0, |upper| -upper.as_float())).max(0.0)
        };
        let forced: f64 = all_arcs(problem)
            .map(|arc| least_flow(arc.bounds))
            .chain(problem.exact_supplies().map(|amount| amount.as_float().abs()))
            .sum();
        if forced.is_infinite() {
            let what = "the sum of the supplies and of the flows that bounds force";
            return Err(Error::out_of_range(
                what,
                "the range of f64",
                "state amounts in larger units",
            ));
        }
        let amounts = supplies.chain(bounds);
        let smallest = amounts.clone().filter(|&amount| amount > 0.0).fold(f64::MAX, f64::min);
        let fine_enough = Unit::holding(if forced > 0.0 { forced } else { smallest }, SUPPLY_BITS);
        let unit = Unit::dividing(amounts).map_or(Unit(0), |exact| exact.max(fine_enough));
        let relative = Unit(if size_of::<F>() < size_of::<f64>() { -20 } else { -45 }).times(1);
        let exact = Self { unit, forgiven: forced * relative };
        Ok(if unit == fine_enough { exact.coarsened(unit, problem) } else { exact })
    }

    /// The scale for a unit to which every supply and bound must be rounded.
    fn coarsened<F: Number, C: Number>(self, unit: Unit, problem: &Problem<F, C>) -> Self {
        let roundings = problem.node_count() + problem.arc_count();
        Self { unit, forgiven: self.forgiven + unit.times(roundings as i128) }
    }

    fn is_too_large<F: Number>(self, amount: F) -> bool {
        F::IS_FLOAT && unit_counting(amount) > self.unit
    }

    fn count<F: Number>(self, amount: F) -> i128 {
        match amount.as_float() {
            _ if !F::IS_FLOAT => amount.as_int(),
            value if self.is_too_large(amount) => value.signum() as i128 * COUNTABLE,
            value => self.unit.count(value),
        }
    }

    fn bounds<F: Number>(self, bounds: Bounds<F>) -> Bounds<i128> {
        let upper = bounds.upper.filter(|&upper| !self.is_too_large(upper));
        Bounds::new(self.count(bounds.lower), upper.map(|upper| self.count(upper)))
    }

    /// A flow at one of its rounded bounds comes back at the true bound. `None` if `F` cannot hold
    /// it, or if a stopped solve left it past a dropped bound.
    fn amount<F: Number>(self, count: i128, bounds: Bounds<F>) -> Option<F> {
        if !F::IS_FLOAT {
            return F::from_int(count);
        }
        let rounded = self.bounds(bounds);
        let amount = match count {
            _ if count == rounded.lower && !self.is_too_large(bounds.lower) => bounds.lower,
            _ if Some(count) == rounded.upper => bounds.upper?,
            _ => F::from_float(self.unit.times(count)),
        };
        let is_within = bounds.upper.is_none_or(|upper| amount <= upper);
        (is_within && amount.as_float().is_finite()).then_some(amount)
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
    for arc in all_arcs(problem) {
        restated.add_arc(arc.tail, arc.head, scale.bounds(arc.bounds), arc.cost.as_int());
    }
    let start = start.map(|flows| restate_flow(problem, scale, flows));
    let mut solve = |restated: &mut Problem<i128, i128>| {
        if !C::IS_FLOAT {
            return integer::solve(restated, start.as_deref(), control);
        }
        let costs: Vec<f64> = all_arcs(problem).map(|arc| arc.cost.as_float()).collect();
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
    counts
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
        problem.arcs().zip(counts).map(amount).collect()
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
