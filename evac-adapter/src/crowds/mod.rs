//! Queues at streets and doors: a plan's time to clear, the plan that clears soonest, and a bound.

#[cfg(feature = "roads")]
mod bound;
#[cfg(feature = "roads")]
mod caught;
#[cfg(feature = "roads")]
mod confluent;
#[cfg_attr(not(feature = "roads"), expect(dead_code, reason = "doors alone need no graph"))]
mod gates;
mod limits;
mod measure;
#[cfg(feature = "roads")]
mod on_streets;
#[cfg(feature = "roads")]
mod reroute;
#[cfg(feature = "roads")]
mod search;
#[cfg_attr(not(feature = "roads"), expect(dead_code, reason = "only streets need every field"))]
mod simulate;
#[cfg(feature = "roads")]
mod streets;
mod summary;
#[cfg(feature = "roads")]
mod tuning;

use gates::{Gates, MINUTE, Route};
use summary::{clearing, summarise};

use crate::domain::travel::times::UNREACHABLE;
use crate::outcome::crowds::Crowds;
use crate::scenario::control::Run;
use crate::{Error, Outcome, StopReason, Trips};

/// What the search for the plan that clears soonest needs from above.
#[cfg_attr(not(feature = "roads"), expect(dead_code, reason = "the search needs streets"))]
pub(crate) struct Means<'a> {
    pub(crate) run: &'a Run<'a>,
    pub(crate) stop: &'a dyn Fn() -> Option<StopReason>,
    /// Finds the plan whose longest walk is least.
    pub(crate) least_longest: &'a dyn Fn() -> Option<Trips>,
}

/// Refuses a city of too many people, before anything is solved.
pub(crate) fn admit(people: u64) -> Result<(), Error> {
    limits::require("the people", people, limits::PEOPLE)
}

/// Under the aim to clear, puts the plan that clears soonest in the outcome's place. Either way, a given
/// plan's trips get the lengths of its own routes.
#[cfg_attr(not(feature = "roads"), expect(unused_variables))]
pub(crate) fn route(
    outcome: &mut Outcome<'_>,
    given: Option<&mut Trips>,
    means: &Means<'_>,
) -> Result<(), Error> {
    #[cfg(feature = "roads")]
    if let crate::domain::travel::Way::Streets(walks) = &outcome.scenario().travel.way.clone() {
        return on_streets::route(
            outcome,
            walks,
            given,
            (means.run, means.stop, means.least_longest),
        );
    }
    let gates = Gates::new(outcome, (0, Vec::new()), |_| None);
    let straight = |trips: &Trips| -> Vec<_> {
        let pace = MINUTE as f64 / trips.clock.ticks_per_minute;
        let timed = trips.timed().filter(|it| it.1 != UNREACHABLE);
        timed.map(|(trip, lead)| Route { trip, start: 0, lead, pace, arcs: Vec::new() }).collect()
    };
    let given =
        given.map(|given| clearing(outcome, &gates, given, &straight(given))).transpose()?;
    let crowds = summarise(outcome, &gates, &straight(&outcome.best))?;
    outcome.crowds = Some(Box::new(Crowds { given, ..crowds }));
    Ok(())
}
