//! The steps of working out crowds on streets.

use super::gates::{Gates, MINUTE, Route, walk};
use super::measure::{Measured, conditions};
use super::search::{self, Candidate, own_ticks};
use super::summary::{clearing, summarise};
use super::{streets, tuning};
use crate::domain::streets::Walks;
use crate::outcome::crowds::Crowds;
use crate::scenario::control::Run;
use crate::{Aim, Error, Outcome, Plan, StopReason, Trips};

/// A plan that clears within so many microseconds of the bound meets it.
const RESOLUTION: i64 = 100_000;

type Means<'a> = (&'a Run<'a>, &'a dyn Fn() -> Option<StopReason>, &'a dyn Fn() -> Option<Trips>);

pub(super) fn route(
    outcome: &mut Outcome<'_>,
    walks: &Walks,
    given: Option<&mut Trips>,
    means @ (run, stop, _): Means<'_>,
) -> Result<(), Error> {
    let (gates, goal) = (&streets::gates(outcome, walks), outcome.scenario().goal.clone());
    let (mut routes, mut of_least_walking) =
        (streets::quickest(outcome, walks, outcome.best.plan())?, None);
    if goal.aim == Aim::Clear {
        let measured = Measured::of(outcome, gates, &routes, conditions(outcome))?;
        of_least_walking = Some(measured.time);
        let first = first_plan(outcome, (walks, gates), (routes, measured), means)?;
        routes = search::soonest(outcome, gates, first, &|| stop().is_some())?.0;
        let plan = Plan::new(routes.iter().map(|route| route.trip))?;
        outcome.replace_best(timed(outcome, gates, plan, &routes));
    }
    let given = given.map(|given| {
        let mut routes = streets::quickest(outcome, walks, given.plan())?;
        let unrouted = streets::follow(walks, gates, &goal.crowds.given_lines, &mut routes);
        if unrouted < routes.len() {
            *given = timed(outcome, gates, given.plan().clone(), &routes);
        }
        clearing(outcome, gates, given, &routes)
            .map(|it| crate::outcome::crowds::Clearing { unrouted, ..it })
    });
    let (given, crowds) = (given.transpose()?, summarise(outcome, gates, &routes)?);

    let reached = (crowds.best.time.minutes * MINUTE as f64).round() as i64;
    let size = tuning::EXPANSION[usize::from(goal.aim != Aim::Clear)];
    let (least, bound) = search::bound(outcome, (walks, gates), (size, reached), run);
    if least > reached {
        return Err(Error::Unverified {
            reason: "the plan clears sooner than its bound allows".into(),
        });
    }
    let (placed, total) = (outcome.best.people(), outcome.best.total);
    if let Some(search) = outcome.search.as_mut().filter(|_| goal.aim == Aim::Clear) {
        let bounds = &mut search.bounds;
        bounds.is_proven = placed == bounds.placed && reached - least <= RESOLUTION;
        (bounds.total, bounds.stopped) = (bounds.total.min(total), bounds.stopped.or_else(stop));
    }
    outcome.crowds =
        Some(Box::new(Crowds { given, of_least_walking, bound: Some(bound), ..crowds }));
    Ok(())
}

/// The plan of least walking; or, if its time is mostly one long walk, that with the least longest.
fn first_plan(
    outcome: &Outcome<'_>,
    (walks, gates): (&Walks, &Gates),
    least_walking: Candidate,
    (.., least_longest): Means<'_>,
) -> Result<Candidate, Error> {
    let routes = least_walking.0.iter();
    let longest = routes.clone().map(|it| walk(gates.length(it), it.pace)).max().unwrap_or(0);
    let needed =
        routes.map(|it| walk(it.lead, it.pace) + gates.rest(it.start, it.pace)).max().unwrap_or(0);
    let is_hopeful = longest > needed + RESOLUTION && longest > least_walking.1.last / 3 * 2;
    let other = (is_hopeful && outcome.unplaced.is_empty()).then(least_longest).flatten();
    let is_as_whole = |it: &Trips| {
        it.people() == outcome.best.people()
            && it.split_buildings() <= outcome.best.split_buildings()
    };
    let Some(other) = other.filter(is_as_whole) else { return Ok(least_walking) };
    let routes = streets::quickest(outcome, walks, other.plan())?;
    let measured = Measured::of(outcome, gates, &routes, conditions(outcome))?;
    Ok(if measured.last < least_walking.1.last { (routes, measured) } else { least_walking })
}

/// The plan with the lengths of these routes, which are in its order.
fn timed(outcome: &Outcome<'_>, gates: &Gates, plan: Plan, routes: &[Route]) -> Trips {
    let mut routes = routes.iter().peekable();
    let ticks = plan.assignments.iter().map(|trip| match routes.next_if(|it| it.trip == *trip) {
        Some(route) => own_ticks(outcome, route, gates.length(route)),
        None => crate::domain::travel::times::UNREACHABLE,
    });
    let ticks = ticks.collect();
    Trips::new(plan, ticks, outcome.scenario())
}
