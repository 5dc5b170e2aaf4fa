//! A scenario as a transportation problem, and the core's answer in the city's terms.
//!
//! Parties are rows, shelters are columns, and a closed shelter is a column with no room.

mod exact;
mod other_counts;
mod search;
mod statement;
mod total;

use std::sync::Arc;

use statement::Statement;

use crate::domain::travel::clock::Ticks;
use crate::scenario::control::Run;
use crate::scenario::costs;
use crate::scenario::goal::Aim;
use crate::scenario::instance::Instance;
use crate::{Error, Outcome, Plan, Scenario, Trips};

/// The best plan, not yet audited.
pub(crate) struct Found<'a> {
    pub(crate) outcome: Outcome<'a>,
    /// The people whom it moves from the given plan.
    pub(crate) moved: u64,
    /// Whether no plan is better, with the charges for moving counted.
    pub(crate) is_proven: bool,
}

/// Also returns the given plan with its times.
pub(crate) fn solve<'a>(
    instance: Instance<'a>,
    given: Option<Plan>,
    run: &Run<'_>,
) -> Result<(Found<'a>, Option<Trips>), Error> {
    let instance = Arc::new(instance);
    let Instance { scenario, order, .. } = &*instance;
    costs::with_costs(scenario.city, &scenario.travel.way, order, |costs| {
        let statement = Statement::new(&instance, costs, given.as_ref(), run);
        let given = given.map(|plan| statement.time(plan)).transpose()?;
        let found = match scenario.goal.aim {
            Aim::Total => total::solve(&statement),
        };
        Ok((found?, given))
    })
}

/// What is charged for each person moved: the least saving, or what rounding can seem to save.
/// Ties go to the fewest moves, so an edit must save more than this.
pub(crate) fn charge(scenario: &Scenario<'_>) -> Ticks {
    scenario.charge().max(costs::rounding(scenario))
}
