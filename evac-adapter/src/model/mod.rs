//! A scenario as a transportation problem, and the core's answer in the city's terms.
//!
//! Parties are rows, shelters are columns, and a closed shelter is a column with no room.

mod budget;
mod destinations;
mod exact;
mod longest;
mod other_counts;
mod search;
mod statement;
mod together;
mod total;

use std::sync::Arc;

use statement::Statement;

use crate::domain::travel::clock::Ticks;
use crate::scenario::control::Run;
use crate::scenario::costs;
use crate::scenario::given::Given;
use crate::scenario::instance::Instance;
use crate::{Aim, Error, Outcome, Plan, Scenario, Trips};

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
    given: Option<Given>,
    run: &Run<'_>,
) -> Result<(Found<'a>, Option<Trips>), Error> {
    let instance = Arc::new(instance);
    Statement::lend(&instance, given.as_ref(), run, |statement| {
        let time = |given: &Given| {
            let bystanders = Plan { assignments: given.bystanders.clone() };
            Ok([statement.time(given.plan.clone())?, statement.time(bystanders)?])
        };
        let timed = given.as_ref().map(time).transpose()?;
        let mut found = match instance.scenario.goal.aim {
            Aim::Total | Aim::Clear => total::solve(statement)?,
            Aim::Longest => longest::solve(statement)?,
        };
        let (outcome, standing) = (&mut found.outcome, timed.as_ref().map(|timed| &timed[1]));
        outcome.mark_too_late();
        other_counts::add_runner_up(outcome, statement)?;
        other_counts::add(outcome, statement)?;
        statement.unhurried(|statement| destinations::add(outcome, statement, standing))?;
        Ok((found, timed.map(|[plan, _]| plan)))
    })
}

/// Everyone goes to the nearest shelter that they may use, however far or full.
pub(crate) fn nearest(instance: Instance<'_>, run: &Run<'_>) -> Result<Plan, Error> {
    let instance = Arc::new(instance);
    Statement::lend(&instance, None, run, |statement| {
        let goal = &instance.scenario.goal;
        let exists =
            |at| goal.candidates.is_none() || !goal.is_candidate(instance.order.shelter(at));
        let rows: Vec<_> = (0..instance.order.rows.len()).collect();
        let trips = destinations::nearest(statement, &statement.places_where(exists), &rows)?;
        let trips = trips.plan().assignments.iter();
        Plan::new(
            trips.map(|trip| trip.party().to(trip.shelter, instance.inhabitants(trip.party()))),
        )
    })
}

/// What is charged for each person moved: the least saving, or what rounding can seem to save.
/// Ties go to the fewest moves, so an edit must save more than this.
pub(crate) fn charge(scenario: &Scenario<'_>) -> Ticks {
    scenario.charge().max(costs::rounding(scenario))
}
