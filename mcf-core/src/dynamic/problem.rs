//! The question, and its validation.

use crate::{Error, Problem, Supply};

/// So a path's time fits in an `i64`.
const MOST_TIME: i64 = 1 << 31;
/// So that one more than the total, which stands for no limit, is below 2^62.
const MOST_SUPPLY: i64 = 1 << 61;

/// A [`Problem`] read as a network over whole steps of time, from step 0.
///
/// - An arc's capacity is its *rate*, the most that may enter it in one step.
/// - Its cost is its *transit time*: what enters at step t leaves at step t + cost. It may be zero.
/// - A positive supply is ready at step 0. A negative one is a sink that takes *at most* so much in all.
/// - Any amount may wait at any node.
#[derive(Clone, Copy, Debug)]
pub struct Dynamic<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) total_supply: i64,
}

impl<'a> Dynamic<'a> {
    /// Checks the problem, in linear time.
    ///
    /// # Errors
    /// It is malformed, an arc has a lower bound or a transit time outside 0 to 2^31, a supply is neither
    /// [`Supply::Exactly`] nor [`Supply::TakesAtMost`], or the supplies add up to more than 2^61.
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
        problem.validate()?;
        for arc in problem.arcs() {
            let reason = if arc.bounds.lower() != 0 {
                format!("its lower bound is {}; a rate has none, so give 0", arc.bounds.lower())
            } else if !(0..=MOST_TIME).contains(&arc.cost) {
                format!("its transit time is {}; give from 0 to 2^31 steps", arc.cost)
            } else {
                continue;
            };
            return Err(Error::BadArc { arc: arc.id, reason });
        }
        let mut total = 0i128;
        for (node, supply) in problem.nodes() {
            match supply {
                Supply::Exactly(amount) => total += i128::from(amount.max(0)),
                Supply::TakesAtMost(_) => {}
                _ => {
                    let reason = "over time a source has a fixed amount and a sink a limit; give a plain number";
                    return Err(Error::BadNode { node, reason: reason.into() });
                }
            }
        }
        if total > MOST_SUPPLY.into() {
            return Err(Error::out_of_range("the total supply", "2^61", "use a coarser unit"));
        }
        Ok(Self { problem, total_supply: total as i64 })
    }

    /// For each node, what it has if positive, and what it may take if negative.
    pub(crate) fn supplies(&self) -> impl Iterator<Item = i128> + Clone + 'a {
        self.problem.nodes().map(|(_, supply)| match supply {
            Supply::TakesAtMost(most) => -i128::from(most),
            supply => supply.amount().into(),
        })
    }
}
