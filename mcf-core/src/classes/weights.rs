//! Priorities and preferences as large additions to the costs.
//!
//! Weights that outweigh any conceivable path would not fit. So they are as large as will fit, and each
//! answer is examined: if every price splits into a few of each weight and a small rest, no reduced cost
//! can owe its sign to a lesser part, and the prices prove the lexicographic optimum.

use crate::Error;
use crate::transport::limits::cost_bound;

/// The preferences that make up one step of priority.
const PREFERENCES_IN_A_STEP: i64 = 64;
/// A reduced cost has five small terms: two costs, two prices and a charge.
const TERMS: i64 = 5;

/// Either is zero where it is not needed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Weights {
    /// For each step below the highest priority. Placed amounts form a polymatroid, so only the order of
    /// these matters (Edmonds, 1970).
    pub(super) step: i64,
    /// For a unit in a column that it does not prefer.
    pub(super) preference: i64,
}

impl Weights {
    /// Three quarters of the range are left for a charge that is to outweigh them.
    pub(super) fn new(columns: usize, steps: usize, has_preferences: bool) -> Self {
        let share = cost_bound(columns) / 4 / (steps as i64 + 1);
        let preference = if steps > 0 { share / PREFERENCES_IN_A_STEP } else { share };
        Self {
            step: share * i64::from(steps > 0),
            preference: preference * i64::from(has_preferences),
        }
    }

    /// The most that a cost, a charge or the rest of a price may be.
    pub(super) fn small(self) -> i64 {
        let least = [self.preference, self.step].into_iter().find(|&weight| weight > 0);
        least.map_or(i64::MAX, |weight| (weight - 1) / TERMS)
    }

    /// What is left of a price without the weights in it.
    pub(super) fn rest(self, price: i64) -> Result<i64, Error> {
        let less = |value: i64, weight: i64| match weight {
            0 => value,
            _ => (value + weight / 2).rem_euclid(weight) - weight / 2,
        };
        let without_steps = less(price, self.step);
        let rest = less(without_steps, self.preference);
        let is_clear = self.step == 0 || without_steps.abs() <= self.step / 3;
        if is_clear && rest.abs() <= self.small() { Ok(rest) } else { Err(self.refusal("a price")) }
    }

    pub(super) fn refusal(self, what: &str) -> Error {
        let bound = format!("the {} that priorities and preferences leave room for", self.small());
        Error::out_of_range(what, bound, "state costs in a coarser unit, or set a cost limit")
    }
}
