//! The plan that clears soonest: the best of a few first plans, rerouted.

use super::bound::{Prover, Source};
use super::gates::{Gates, Micros, Route, walk};
use super::measure::{Measured, conditions};
use super::streets::{self, pace};
use super::{confluent, reroute, tuning};
use crate::domain::plan::Party;
use crate::domain::streets::Walks;
use crate::domain::travel::clock::{Ticks, scaled};
use crate::outcome::crowds::ClearBound;
use crate::scenario::control::Run;
use crate::{Error, Outcome, Shelter, Stage};

pub(super) type Candidate = (Vec<Route>, Measured);

/// A route's length in the ticks of its own pace.
pub(super) fn own_ticks(outcome: &Outcome<'_>, route: &Route, length: Ticks) -> Ticks {
    scaled(length, outcome.scenario().slowness(route.trip.party().rank()))
}

/// Never slower than `best`, the first plan, in the exact simulation.
pub(super) fn soonest(
    outcome: &Outcome<'_>,
    gates: &Gates,
    mut best: Candidate,
    is_stopped: &dyn Fn() -> bool,
) -> Result<Candidate, Error> {
    let (instance, scenario, first) = (&outcome.instance, outcome.scenario(), best.0.clone());
    let is_shared = |at: usize, other: usize| {
        first.get(other).is_some_and(|it| it.trip.party() == first[at].trip.party())
    };
    let allows = |at: usize, shelter: Shelter, length: Ticks| {
        let (route, party) = (&first[at], first[at].trip.party());
        // The parts of a building that is split keep their shelters.
        let is_free = shelter == route.trip.shelter
            || !(is_shared(at, at + 1) || is_shared(at, at.wrapping_sub(1)));
        is_free
            && instance.suits(party, shelter)
            && !instance.is_forbidden(party, shelter)
            && scenario.limit().is_none_or(|limit| own_ticks(outcome, route, length) <= limit)
    };
    let offer = |best: &mut Candidate, routes: Option<Vec<Route>>| -> Result<(), Error> {
        let is_allowed = |(at, route): (usize, &Route)| {
            route.arcs == first[at].arcs || allows(at, route.trip.shelter, gates.length(route))
        };
        if let Some(routes) = routes.filter(|routes| routes.iter().enumerate().all(is_allowed)) {
            let measured = Measured::of(outcome, gates, &routes, conditions(outcome))?;
            if measured.last < best.1.last {
                *best = (routes, measured);
            }
        }
        Ok(())
    };
    let part =
        (tuning::FULL_EFFORT.0 / outcome.best.people() as f64).clamp(tuning::FULL_EFFORT.1, 1.0);
    let (effort, [least, most]) = (scenario.goal.effort * part, tuning::PEOPLE);
    let budgets = tuning::WORK_A_PERSON
        .map(|each| (effort, effort * each * (outcome.best.people() as f64).clamp(least, most)));
    let annealed = confluent::anneal(gates, &first, best.1.last, budgets[0], is_stopped);
    offer(&mut best, annealed)?;
    let rerouted = reroute::reroute(
        gates,
        best.0.clone(),
        (conditions(outcome), &allows),
        budgets[1],
        is_stopped,
    );
    offer(&mut best, rerouted)?;
    Ok(best)
}

/// The bound for plans that place as many as the outcome's, one of which clears at `reached`.
pub(super) fn bound(
    outcome: &Outcome<'_>,
    (walks, gates): (&Walks, &Gates),
    (size, reached): (usize, Micros),
    run: &Run<'_>,
) -> (Micros, ClearBound) {
    let (delay, parties) =
        (conditions(outcome).delay, || outcome.instance.parties().filter(|it| it.1 > 0));
    let source = |(party, people): (Party, u64)| {
        let ((node, lead), pace) = (streets::start(walks, party.building)?, pace(outcome, party));
        gates.nearest[node as usize].map(|_| Source {
            node,
            time: delay + walk(lead, pace),
            people,
        })
    };
    let sources: Vec<_> = parties().filter_map(source).collect();
    let everyone: u64 = sources.iter().map(|it| it.people).sum();
    let prover = Prover {
        gates,
        sources,
        spare: everyone.saturating_sub(outcome.best.people()),
        pace: parties().map(|it| pace(outcome, it.0)).reduce(f64::min).unwrap_or(1.0),
        options: &|| run.options(Stage::Searching),
    };
    prover.prove(if everyone <= 1 << 40 { size } else { 0 }, reached)
}
