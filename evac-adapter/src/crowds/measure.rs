//! A plan's time to clear and its jams, person by person.

use std::cmp::Reverse;

use super::gates::{Gates, MINUTE, Micros, Route, minutes};
use super::limits;
use super::simulate::{Conditions, Passage, simulate};
use crate::domain::words::shelter;
use crate::outcome::crowds::{Jam, Place};
use crate::{Error, Outcome, Shelter, TimeToClear};

/// The most jams that are kept.
const JAMS: usize = 100;

#[derive(Clone, Copy, Default)]
struct Tally {
    people: u64,
    waiting: u64,
    longest: Micros,
}

pub(super) struct Measured {
    #[cfg_attr(
        not(feature = "roads"),
        expect(dead_code, reason = "only the search compares plans")
    )]
    pub(super) last: Micros,
    pub(super) time: TimeToClear,
    tallies: Vec<Tally>,
}

/// Person by person, at the full flow.
pub(super) fn conditions(outcome: &Outcome<'_>) -> Conditions {
    let straggle = outcome.scenario().goal.crowds.straggle;
    Conditions {
        delay: (outcome.scenario().delay * MINUTE as f64).round() as Micros,
        straggle,
        narrowing: 1,
        platoon: 1,
    }
}

impl Measured {
    pub(super) fn of(
        outcome: &Outcome<'_>,
        gates: &Gates,
        routes: &[Route],
        conditions: Conditions,
    ) -> Result<Self, Error> {
        limits::require(
            "the people",
            routes.iter().map(|it| it.trip.people).sum(),
            limits::PEOPLE,
        )?;
        let passages = routes.iter().map(|it| it.trip.people * it.arcs.len() as u64).sum();
        limits::require("the stretches that all people walk", passages, limits::PASSAGES)?;
        let (mut tallies, mut safe) = (vec![Tally::default(); gates.headways.len()], Vec::new());
        #[cfg(feature = "roads")]
        let mut caught = super::caught::Caught::new(outcome);
        let visit = |passage: Passage| {
            #[cfg(feature = "roads")]
            caught.iter_mut().for_each(|caught| caught.see(routes, passage));
            let Passage { gate, comes, begins, .. } = passage;
            let tally: &mut Tally = &mut tallies[gate];
            tally.people += 1;
            tally.waiting += (begins - comes) as u64;
            tally.longest = tally.longest.max(begins - comes);
            safe.extend((gate >= gates.door(0)).then_some(begins));
        };
        simulate(gates, routes, conditions, visit).map_err(|gate| stuck(outcome, gates, gate))?;

        let last = safe.iter().copied().max().unwrap_or(0);
        let sum: i128 = safe.iter().copied().map(i128::from).sum();
        let (count, rank) = (safe.len(), (95 * safe.len()).div_ceil(100));
        let p95 = rank.checked_sub(1).map_or(0, |at| *safe.select_nth_unstable(at).1);
        let mean_minutes = sum as f64 / count.max(1) as f64 / MINUTE as f64;
        let time = TimeToClear {
            minutes: minutes(last),
            p95_minutes: minutes(p95),
            mean_minutes,
            caught: None,
        };
        #[cfg(feature = "roads")]
        let time = TimeToClear { caught: caught.map(|it| it.people.len() as u64), ..time };
        Ok(Self { last, time, tallies })
    }

    pub(super) fn jams(&self, outcome: &Outcome<'_>, gates: &Gates) -> Vec<Jam> {
        let mut jammed: Vec<_> =
            self.tallies.iter().enumerate().filter(|it| it.1.waiting > 0).collect();
        jammed.sort_by_key(|it| Reverse(it.1.waiting));
        let jam = |(gate, tally): (usize, &Tally)| {
            let (waiting, longest_wait) =
                (tally.waiting as f64 / MINUTE as f64, minutes(tally.longest));
            Some(Jam {
                place: place(outcome, gates, gate)?,
                people: tally.people,
                waiting,
                longest_wait,
            })
        };
        jammed.into_iter().filter_map(jam).take(JAMS).collect()
    }

    /// Of the stretches with a gate that anyone passes: those whose width is assumed, and all.
    pub(super) fn assumed_widths(&self, gates: &Gates) -> [u64; 2] {
        let used =
            gates.edges.iter().zip(&self.tallies).filter(|it| it.0.headway > 0 && it.1.people > 0);
        [used.clone().filter(|it| it.0.is_width_assumed).count() as u64, used.count() as u64]
    }
}

/// `None` for a shelter's approach.
#[cfg_attr(not(feature = "roads"), expect(unused_variables))]
fn place(outcome: &Outcome<'_>, gates: &Gates, gate: usize) -> Option<Place> {
    #[cfg(feature = "roads")]
    if let Some(walks) = outcome.walks().filter(|it| gate < it.network.stretches.len()) {
        return Some(super::streets::place(walks, gate as u32));
    }
    gate.checked_sub(gates.door(0)).map(|at| Place::Door(Shelter::new(at)))
}

fn stuck(outcome: &Outcome<'_>, gates: &Gates, gate: usize) -> Error {
    let (place, remedy) = match place(outcome, gates, gate) {
        Some(Place::Door(at)) => {
            (format!("the door of shelter {}", shelter(outcome.city(), at)), "close it")
        }
        Some(Place::Street { at: [x, y], .. }) => (format!("the street at {x}, {y}"), "block it"),
        None => ("a shelter".into(), "check the speed"),
    };
    Error::mismatch(format!(
        "people would not get past {place} in 25 days; give it a higher flow, or {remedy}"
    ))
}
