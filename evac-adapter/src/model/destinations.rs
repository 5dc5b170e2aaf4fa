//! Where to send those whom the plan itself does not: parties whose share rounds to nobody, and people
//! without a place.

use mcf_core::classes::{Classes, Restated};
use mcf_core::transport::Allocation;

use super::statement::Statement;
use crate::{Error, Outcome, Plan, Stage, Trips};

/// A trip with no people for each bystander: where the optimum would send one more of them.
pub(super) fn of_bystanders(
    statement: &Statement<'_, '_>,
    restated: &Restated<'_>,
    best: &Allocation,
) -> Result<Trips, Error> {
    let instance = statement.instance;
    let parties = instance.parties().enumerate().filter(|(_, (_, people))| *people == 0);
    let rows: Vec<_> = parties.filter(|it| instance.is_bystander(it.1.0)).map(|it| it.0).collect();
    cheapest(statement, restated, &rows, Some(best))
}

/// A trip with no people for each of these rows, to the nearest shelter with places that it may use.
pub(super) fn nearest(
    statement: &Statement<'_, '_>,
    places: &[u64],
    rows: &[usize],
) -> Result<Trips, Error> {
    if rows.is_empty() {
        return Ok(statement.trips(&[], &[]));
    }
    let problem = Classes::new(statement.bare_classes, places).forbid(statement.forbidden);
    let problem = problem.max_cost(statement.longest_possible() / 2);
    cheapest(statement, &problem.restate().map_err(|error| statement.explain(error))?, rows, None)
}

fn cheapest(
    statement: &Statement<'_, '_>,
    restated: &Restated<'_>,
    rows: &[usize],
    best: Option<&Allocation>,
) -> Result<Trips, Error> {
    let found = restated.transport().cheapest(rows, best, &statement.run.options(Stage::Solving));
    let (shipments, costs) = found.map_err(|error| statement.explain(error))?;
    let (shipments, costs) = restated.shipments(&shipments, &costs);
    let (mut plan, ticks) = statement.order.plan(&shipments, &costs);
    plan.assignments.iter_mut().for_each(|trip| trip.people = 0);
    Ok(Trips::new(plan, ticks, statement.scenario))
}

/// Lets bystanders keep the shelters of a given plan where they can, and finds the nearest shelter of all
/// who have no place.
pub(super) fn add(
    outcome: &mut Outcome<'_>,
    statement: &Statement<'_, '_>,
    given: Option<&Trips>,
) -> Result<(), Error> {
    let (instance, order) = (statement.instance, statement.order);
    let stands = |(trip, ticks): &(crate::Assignment, i64)| {
        outcome.places(trip.shelter) > 0 && statement.allows(order.pair(trip), *ticks)
    };
    let standing = given.into_iter().flat_map(Trips::timed).filter(stands);
    let mut trips: Vec<_> = standing.chain(outcome.bystanders.timed()).collect();
    trips.sort_by_key(|(trip, _)| trip.party());
    trips.dedup_by_key(|(trip, _)| trip.party());
    let (assignments, ticks) = trips.into_iter().unzip();
    outcome.bystanders = Trips::new(Plan { assignments }, ticks, statement.scenario);

    let rows: Vec<_> = outcome.without_destination().map(|party| order.row(party)).collect();
    let places = statement.places_where(|column| outcome.is_open(instance.order.shelter(column)));
    outcome.nearest = nearest(statement, &places, &rows)?;
    Ok(())
}
