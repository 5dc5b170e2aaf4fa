//! What is wrong with a given plan.

use std::collections::BTreeMap;

use crate::domain::travel::times::UNREACHABLE;
use crate::outcome::edits::Edits;
use crate::scenario::goal::Opening;
use crate::{Building, ClosedBy, Outcome, Scenario, Trips, Violation};

pub(super) struct Faults {
    pub(super) violations: Vec<Violation>,
    /// For each shelter, the people beyond its places.
    pub(super) overfull: Vec<u64>,
    /// The people that buildings send beyond those they have.
    pub(super) oversent: BTreeMap<Building, u64>,
    /// For each assignment, whether its pair may not be used.
    pub(super) barred: Vec<bool>,
}

impl Faults {
    /// All but the people left out, which takes the best plan to judge.
    pub(super) fn of(outcome: &Outcome<'_>, given: &Trips) -> Self {
        let mut faults = Self {
            violations: Vec::new(),
            overfull: Vec::new(),
            oversent: BTreeMap::new(),
            barred: Vec::with_capacity(given.ticks.len()),
        };
        faults.check_shelters(outcome, given);
        faults.check_buildings(outcome, given);
        faults.check_trips(outcome.scenario(), given);
        faults
    }

    fn check_shelters(&mut self, outcome: &Outcome<'_>, given: &Trips) {
        for shelter in outcome.city().all_shelters() {
            let people = given.load(shelter).saturating_sub(outcome.places(shelter));
            self.overfull.push(people);
            let closed = |by| Violation::Closed { shelter, people, by };
            self.violations.extend((people > 0).then(|| match outcome.is_closed(shelter) {
                true if outcome.is_lost(shelter) => closed(ClosedBy::Hazard),
                true => closed(ClosedBy::Rule),
                false if outcome.is_open(shelter) => Violation::OverCapacity { shelter, people },
                false => closed(ClosedBy::Choice),
            }));
        }
    }

    fn check_buildings(&mut self, outcome: &Outcome<'_>, given: &Trips) {
        let may_split = |building: Building| {
            outcome.search.as_ref().is_none_or(|search| search.may_split[building.index()])
        };
        for trips in given.plan().assignments.chunk_by(|a, b| a.building == b.building) {
            let (building, parties) = (trips[0].building, trips.iter().map(|trip| trip.people));
            let (has, sent) = (outcome.evacuees(building), parties.clone().sum::<u64>());
            if let people @ 1.. = sent.saturating_sub(has) {
                self.oversent.insert(building, people);
                self.violations.push(Violation::TooManySent { building, people });
            }
            if (trips.len() > 1 || sent < has) && !may_split(building) {
                let largest = parties.fold(has.saturating_sub(sent), u64::max);
                self.violations
                    .push(Violation::Split { building, people: sent.max(has) - largest });
            }
        }
    }

    /// A plan that uses no more shelters than may open is free to use others than those chosen.
    pub(super) fn allow_own_choice(&mut self, outcome: &Outcome<'_>, given: &Trips) {
        let candidates = || outcome.city().all_shelters().filter(|&at| outcome.is_candidate(at));
        let most = match outcome.scenario().goal.opening {
            None => return,
            Some(Opening::AtMost(most)) => most,
            Some(Opening::Fewest) => candidates().filter(|&at| outcome.is_open(at)).count(),
        };
        if candidates().filter(|&shelter| given.load(shelter) > 0).count() > most {
            return;
        }
        let as_if_open = |violation| match violation {
            Violation::Closed { shelter, people, by: ClosedBy::Choice } => {
                let people = people.saturating_sub(outcome.instance.places(shelter));
                (people > 0).then_some(Violation::OverCapacity { shelter, people })
            }
            other => Some(other),
        };
        self.violations = self.violations.drain(..).filter_map(as_if_open).collect();
    }

    fn check_trips(&mut self, scenario: &Scenario<'_>, given: &Trips) {
        let limit = scenario.limit();
        for (assignment, &ticks) in given.plan().assignments.iter().zip(&given.ticks) {
            let ((building, shelter), people) = (assignment.pair(), assignment.people);
            let before = self.violations.len();
            if scenario.forbidden.binary_search(&(building, shelter)).is_ok() {
                self.violations.push(Violation::Forbidden { building, shelter, people });
            }
            if ticks == UNREACHABLE {
                self.violations.push(Violation::NoRoute { building, shelter, people });
            } else if limit.is_some_and(|limit| ticks > limit) {
                let minutes = given.clock.minutes(ticks);
                self.violations.push(Violation::TooFar { building, shelter, people, minutes });
            }
            self.barred.push(self.violations.len() > before);
        }
    }

    /// If the plan places fewer people than it could, names those whom the repairs place.
    pub(super) fn add_left_out(&mut self, given: &Trips, best: &Trips, edits: &Edits) {
        if given.people() - self.oversent.values().sum::<u64>() >= best.people() {
            return;
        }
        let repairs = edits.iter(given.clock).take_while(|edit| edit.is_repair());
        let mut placed = BTreeMap::new();
        for step in repairs.flat_map(|edit| edit.moves()).filter(|step| step.from.is_none()) {
            *placed.entry(step.building).or_insert(0) += step.people;
        }
        let left_out =
            placed.into_iter().map(|(building, people)| Violation::LeftOut { building, people });
        self.violations.extend(left_out);
    }
}
