//! Who is overtaken by a hazard that arrives, once they queue or set out late.

use std::collections::BTreeSet;

use super::gates::{Route, minutes, walk};
use super::simulate::Passage;
use crate::Outcome;
use crate::scenario::front::{Front, Ground, WetStreets};

pub(super) struct Caught<'a> {
    front: &'a Front,
    streets: &'a WetStreets,
    pub(super) people: BTreeSet<usize>,
}

impl<'a> Caught<'a> {
    pub(super) fn new(outcome: &'a Outcome<'_>) -> Option<Self> {
        let front = outcome.instance.front.as_ref()?;
        let Ground::Streets(streets) = &front.ground else { return None };
        Some(Self { front, streets, people: BTreeSet::new() })
    }

    /// A queue stands at the entry of its stretch, so it is enough to ask when each part of the way is begun.
    pub(super) fn see(
        &mut self,
        routes: &[Route],
        Passage { platoon, step, comes, begins, .. }: Passage,
    ) {
        let (route, doors) = (&routes[step.0], &self.streets.doors);
        let pace = self.front.paces[route.trip.party().rank()];
        let last_start = |site: usize, is_reversed| {
            doors[site]
                .as_ref()
                .map(|(_, leg)| (leg.last_start(is_reversed, pace), leg.millimetres))
        };
        let left_home = comes - walk(route.lead, route.pace);
        let is_late_at_home = step.1 == 0
            && last_start(route.trip.building.index(), false)
                .is_some_and(|it| minutes(left_home) >= it.0);
        let is_late = match route.arcs.get(step.1) {
            Some(&arc) => (self.streets.stretches.get(arc as usize / 2))
                .is_some_and(|(_, leg)| minutes(begins) >= leg.last_start(arc % 2 == 1, pace)),
            // The queue at a door stands on the way to it.
            None => last_start(self.front.buildings + route.trip.shelter.index(), true)
                .is_some_and(|(last, length)| {
                    minutes(begins) - pace.minutes(length as f64) >= last
                }),
        };
        if is_late || is_late_at_home {
            self.people.insert(platoon);
        }
    }
}
