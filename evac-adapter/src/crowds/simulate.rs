//! A discrete-event simulation of point queues: first come, first served, and ties to the earlier trip.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::gates::{Gates, MINUTE, Micros, Route, walk};

/// An event is its time, and then this many bits for who it is.
const PLATOON_BITS: u32 = 23;
/// About 25 days.
const HORIZON: Micros = 1 << (64 - PLATOON_BITS);

/// What is the same for everyone.
#[derive(Clone, Copy)]
pub(super) struct Conditions {
    /// From the alarm until anyone may set out.
    pub(super) delay: Micros,
    /// The mean of the further time to set out, in minutes.
    pub(super) straggle: f64,
    /// Multiplies every headway.
    pub(super) narrowing: Micros,
    /// So many people of a route move as one. Only with 1 is the result exact.
    pub(super) platoon: u64,
}

/// A platoon at a gate.
#[derive(Clone, Copy)]
pub(super) struct Passage {
    pub(super) gate: usize,
    pub(super) platoon: usize,
    /// Its route, and the position of the arc in it; at the door, one past the last.
    pub(super) step: (usize, usize),
    pub(super) people: u32,
    pub(super) comes: Micros,
    /// When its first person passes, and when the gate is free again.
    pub(super) begins: Micros,
    pub(super) ends: Micros,
}

struct Platoon {
    route: u32,
    leg: u32,
    people: u32,
}

/// Tells `visit` of every passage, in order of coming. Fails with the gate that holds someone up for
/// weeks.
pub(super) fn simulate(
    gates: &Gates,
    routes: &[Route],
    conditions: Conditions,
    mut visit: impl FnMut(Passage),
) -> Result<(), usize> {
    let mut platoons = Vec::new();
    for (route, Route { trip, .. }) in (0..).zip(routes) {
        let sizes = (0..trip.people)
            .step_by(conditions.platoon as usize)
            .map(|gone| conditions.platoon.min(trip.people - gone));
        platoons.extend(sizes.map(|people| Platoon { route, leg: 0, people: people as u32 }));
    }
    let event =
        |time: Micros, platoon: usize| Reverse((time as u64) << PLATOON_BITS | platoon as u64);
    let starts = platoons.iter().zip(departures(platoons.len(), conditions.straggle)).enumerate();
    let starts = starts.map(|(at, (platoon, late))| {
        let route = &routes[platoon.route as usize];
        event((conditions.delay + late + walk(route.lead, route.pace)).min(HORIZON - 1), at)
    });
    let (mut events, mut free): (BinaryHeap<_>, _) =
        (starts.collect(), vec![0; gates.headways.len()]);

    while let Some(mut next) = events.peek_mut() {
        let (comes, at) =
            ((next.0 >> PLATOON_BITS) as Micros, (next.0 % (1 << PLATOON_BITS)) as usize);
        let Platoon { route, leg, people } = &mut platoons[at];
        let (people, own) = (*people, &routes[*route as usize]);
        let arc = own.arcs.get(*leg as usize);
        let gate = arc.map_or(gates.door(own.trip.shelter.index()), |&arc| arc as usize / 2);
        let (begins, headway) = (comes.max(free[gate]), gates.headways[gate]);
        let onward = begins + arc.map_or(0, |&arc| walk(gates.edge(arc).ticks, own.pace));
        if onward >= HORIZON - 1 || headway >= HORIZON / 2 {
            return Err(gate);
        }
        free[gate] = begins + headway * conditions.narrowing * Micros::from(people);
        visit(Passage {
            gate,
            platoon: at,
            step: (*route as usize, *leg as usize),
            people,
            comes,
            begins,
            ends: free[gate],
        });
        *leg += 1;
        match arc {
            Some(_) => *next = event(onward, at),
            None => _ = PeekMut::pop(next),
        }
    }
    Ok(())
}

/// The quantiles of a Rayleigh distribution with this mean. They are dealt by the golden ratio, so that
/// each building has early and late ones.
fn departures(count: usize, mean: f64) -> impl Iterator<Item = Micros> {
    fn gcd(a: u64, b: u64) -> u64 {
        if b == 0 { a } else { gcd(b, a % b) }
    }
    let count = count as u64;
    let stride = ((count as f64 * 0.618_033_988_75) as u64..count).find(|&it| gcd(count, it) == 1);
    (0..count).map(move |at| {
        if mean == 0.0 {
            return 0;
        }
        let share = ((at * stride.unwrap_or(1) % count) as f64 + 0.5) / count as f64;
        ((-4.0 / std::f64::consts::PI * libm::log1p(-share)).sqrt() * mean * MINUTE as f64)
            as Micros
    })
}
