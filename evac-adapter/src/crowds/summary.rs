//! From routes to what an outcome says of them.

use super::gates::{Gates, Route};
use super::measure::{Measured, conditions};
use super::simulate::Conditions;
use crate::outcome::crowds::{Clearing, Crowds};
use crate::{Error, Outcome, Trips};

pub(super) fn clearing(
    outcome: &Outcome<'_>,
    gates: &Gates,
    trips: &Trips,
    routes: &[Route],
) -> Result<Clearing, Error> {
    let measured = Measured::of(outcome, gates, routes, conditions(outcome))?;
    Ok(describe(outcome, gates, trips, (routes, &measured)))
}

fn describe(
    outcome: &Outcome<'_>,
    gates: &Gates,
    trips: &Trips,
    (routes, measured): (&[Route], &Measured),
) -> Clearing {
    let mut routes = routes.iter().peekable();
    let paths = trips.plan().assignments.iter().map(|trip| {
        // Without the shelter's approach.
        let arcs = routes.next_if(|route| route.trip == *trip).and_then(|it| it.arcs.split_last());
        arcs.map(|it| it.1.to_vec())
    });
    Clearing {
        time: measured.time,
        paths: paths.collect(),
        jams: measured.jams(outcome, gates),
        unrouted: 0,
    }
}

/// The figures of the outcome's own plan, which takes these routes.
pub(super) fn summarise(
    outcome: &Outcome<'_>,
    gates: &Gates,
    routes: &[Route],
) -> Result<Crowds, Error> {
    let at = |narrowing| {
        Measured::of(outcome, gates, routes, Conditions { narrowing, ..conditions(outcome) })
    };
    let (full, half) = outcome.scenario().controls.install(|| rayon::join(|| at(1), || at(2)));
    let full = full?;
    Ok(Crowds {
        best: describe(outcome, gates, &outcome.best, (routes, &full)),
        at_half_flow: half.ok().map(|it| it.time),
        assumed_widths: full.assumed_widths(gates),
        ..Crowds::default()
    })
}
