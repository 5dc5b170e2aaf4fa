//! How floating-point amounts become integers, and come back.

use crate::model::fixed_point::Unit;
use crate::solve::lower::MAX_AMOUNT_BITS;
use crate::{Bounds, Error, Number, Problem};

use super::one_way;

/// The digits given to the sum of the floating-point supplies, which keeps the solve in 64 bits.
const SUPPLY_BITS: u32 = 58;

/// A floating-point amount of this many units or more is too large to count.
pub(super) const COUNTABLE: i128 = 1 << (MAX_AMOUNT_BITS - 1);

/// How amounts become integers. It leaves those that already are integers alone.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub(super) unit: Unit,
    /// The shortfall that is put down to rounding.
    pub(super) forgiven: f64,
    /// The sum of the supplies and of the flows that bounds force; zero for integers.
    forced: f64,
}

impl Scale {
    pub(super) fn of<F: Number, C: Number>(problem: &Problem<F, C>) -> Result<Self, Error> {
        if !F::IS_FLOAT {
            return Ok(Self { unit: Unit(0), forgiven: 0.0, forced: 0.0 });
        }
        let supplies = problem.supply.iter().map(|supply| supply.amount().as_float());
        let bounds = problem.upper.iter().chain(&problem.lower).map(|bound| bound.as_float().abs());
        let forced: f64 = one_way::arcs(problem)
            .map(|arc| arc.bounds.lower)
            .chain(problem.exact_supplies())
            .map(|amount| amount.as_float().abs())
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
        let roundings =
            if unit == fine_enough { problem.node_count() + problem.arc_count() } else { 0 };
        Ok(Self { unit, forgiven: forced * relative + unit.times(roundings as i128), forced })
    }

    /// Whether a flow is so large that rounding it to a float would blur the supplies.
    pub(super) fn blurs_supplies(self, count: i128) -> bool {
        self.forced > 0.0 && self.unit.times(count) > 4096.0 * self.forced
    }

    pub(super) fn is_too_large<F: Number>(self, amount: F) -> bool {
        F::IS_FLOAT && Unit::holding(amount.as_float(), COUNTABLE.ilog2()) > self.unit
    }

    pub(super) fn count<F: Number>(self, amount: F) -> i128 {
        match amount.as_float() {
            _ if !F::IS_FLOAT => amount.as_int(),
            value if self.is_too_large(amount) => (value.signum() as i128) << MAX_AMOUNT_BITS,
            value => self.unit.count(value),
        }
    }

    pub(super) fn bounds<F: Number>(self, bounds: Bounds<F>) -> Bounds<i128> {
        let upper = bounds.upper.filter(|&upper| !self.is_too_large(upper));
        Bounds::new(self.count(bounds.lower), upper.map(|upper| self.count(upper)))
    }

    /// A flow at one of its rounded bounds comes back at the true bound. `None` if `F` cannot hold
    /// it, or if a stopped solve left it past an ignored bound.
    pub(super) fn amount<F: Number>(self, count: i128, bounds: Bounds<F>) -> Option<F> {
        if !F::IS_FLOAT {
            return F::from_int(count);
        }
        let rounded = self.bounds(bounds);
        let amount = match count {
            _ if count == rounded.lower && !self.is_too_large(bounds.lower) => bounds.lower,
            _ if Some(count) == rounded.upper => bounds.upper?,
            _ => F::from_float(self.unit.times(count)),
        };
        let is_within = amount >= bounds.lower && bounds.upper.is_none_or(|upper| amount <= upper);
        (is_within && amount.as_float().is_finite()).then_some(amount)
    }
}
