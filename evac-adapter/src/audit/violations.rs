//! What is wrong with a given plan.

use std::collections::BTreeMap;

use crate::domain::plan::Party;
use crate::domain::travel::times::UNREACHABLE;
use crate::outcome::edits::Edits;
use crate::scenario::goal::Opening;
use crate::scenario::instance::Instance;
use crate::{ClosedBy, Group, Outcome, Shelter, Trips, Violation};

pub(super) struct Faults {
    pub(super) violations: Vec<Violation>,
    /// For each shelter, the people beyond its places.
    pub(super) overfull: Vec<u64>,
    /// The people that parties send beyond those they have.
    pub(super) oversent: BTreeMap<Party, u64>,
    /// For each shelter and group, the people beyond the group's own places, if any.
    pub(super) over_places: BTreeMap<(Shelter, Option<Group>), u64>,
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
            over_places: BTreeMap::new(),
            barred: Vec::with_capacity(given.ticks.len()),
        };
        faults.check_shelters(outcome, given);
        faults.check_buildings(outcome, given);
        faults.check_groups(outcome, given);
        faults.check_associations(outcome, given);
        faults.check_trips(&outcome.instance, given);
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
        let (instance, search) = (&outcome.instance, outcome.search.as_ref());
        for trips in given.plan().by_party() {
            let (party @ Party { building, group }, sizes) =
                (trips[0].party(), trips.iter().map(|it| it.people));
            let (has, sent) = (instance.people(party), sizes.clone().sum::<u64>());
            if let people @ 1.. = sent.saturating_sub(has) {
                self.oversent.insert(party, people);
                self.violations.push(Violation::TooManySent { building, group, people });
            }
            let is_split = trips.len() > 1 || sent < has;
            if is_split && search.is_some_and(|search| !search.may_split[instance.order.row(party)])
            {
                let people = sent.max(has) - sizes.fold(has.saturating_sub(sent), u64::max);
                self.violations.push(Violation::Split { building, group, people });
            }
        }
    }

    fn check_groups(&mut self, outcome: &Outcome<'_>, given: &Trips) {
        let places =
            |shelter, group: Option<Group>| outcome.instance.places_for(group?.index(), shelter);
        for trip in
            given.plan().assignments.iter().filter(|it| places(it.shelter, it.group).is_some())
        {
            *self.over_places.entry((trip.shelter, trip.group)).or_insert(0) += trip.people;
        }
        self.over_places.retain(|&(shelter, group), people| {
            *people = people.saturating_sub(places(shelter, group).unwrap_or(u64::MAX));
            *people > 0
        });
        for (&(shelter, group), &people) in &self.over_places {
            self.violations.push(Violation::OverPlaces { shelter, group, people });
        }
    }

    fn check_associations(&mut self, outcome: &Outcome<'_>, given: &Trips) {
        let Some(units) = outcome.search.as_ref().map(|it| &it.units).filter(|it| !it.is_empty())
        else {
            return;
        };
        let (instance, mut sizes) = (&outcome.instance, vec![0; units.len()]);
        units.iter().for_each(|&unit| sizes[unit as usize] += 1);
        // For each association, the people that each shelter gets, and those with no place.
        let mut loads = BTreeMap::<_, BTreeMap<_, u64>>::new();
        let members = || instance.parties().zip(units).filter(|it| sizes[*it.1 as usize] > 1);
        let destinations = |party: Party, people: u64| {
            let own =
                given.plan().of(party.building).iter().filter(move |it| it.group == party.group);
            let left = people.saturating_sub(own.clone().map(|trip| trip.people).sum());
            own.map(|trip| (Some(trip.shelter), trip.people)).chain([(None, left)])
        };
        for ((party, people), unit) in members() {
            for (shelter, people) in destinations(party, people) {
                *loads.entry(unit).or_default().entry(shelter).or_insert(0) += people;
            }
        }
        for ((party @ Party { building, group }, people), unit) in members() {
            let main = loads[unit].iter().max_by_key(|load| load.1).map(|load| *load.0);
            let apart = destinations(party, people).filter(|it| Some(it.0) != main);
            if let people @ 1.. = apart.map(|it| it.1).sum() {
                self.violations.push(Violation::Apart { building, group, people });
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

    fn check_trips(&mut self, instance: &Instance<'_>, given: &Trips) {
        let limit = instance.scenario.limit();
        for (trip, ticks) in given.timed() {
            let (crate::Assignment { building, shelter, people, group }, before) =
                (trip, self.violations.len());
            if instance.is_forbidden(trip.party(), shelter) {
                self.violations.push(Violation::Forbidden { building, group, shelter, people });
            }
            if !instance.suits(trip.party(), shelter) {
                self.violations.push(Violation::Unsuitable { building, group, shelter, people });
            }
            if ticks == UNREACHABLE && instance.is_too_late(building, shelter) {
                self.violations.push(Violation::TooLate { building, group, shelter, people });
            } else if ticks == UNREACHABLE {
                self.violations.push(Violation::NoRoute { building, group, shelter, people });
            } else if limit.is_some_and(|limit| ticks > limit) {
                let minutes = given.clock.minutes(ticks);
                self.violations.push(Violation::TooFar {
                    building,
                    group,
                    shelter,
                    people,
                    minutes,
                });
            }
            self.barred.push(self.violations.len() > before);
        }
    }

    /// Whether the plan places fewer real people than the best does, priority by priority.
    pub(super) fn leaves_out(&self, outcome: &Outcome<'_>, given: &Trips) -> bool {
        let (groups, mut placed) = (&outcome.scenario().groups, outcome.merit(given).placed);
        let mut priorities: Vec<_> =
            groups.iter().map(|group| std::cmp::Reverse(group.priority)).collect();
        priorities.sort_unstable();
        priorities.dedup();
        for (party, people) in &self.oversent {
            let own = party.group.map(|group| groups[group.index()].priority);
            placed[priorities.iter().position(|it| Some(it.0) == own).unwrap_or(0)] -= people;
        }
        placed < outcome.merit(&outcome.best).placed
    }

    /// Names those whom the repairs place.
    pub(super) fn add_left_out(&mut self, given: &Trips, edits: &Edits) {
        let repairs = edits.iter(given.clock).take_while(|edit| edit.is_repair());
        let mut placed = BTreeMap::new();
        for step in repairs.flat_map(|edit| edit.moves()).filter(|step| step.from.is_none()) {
            *placed.entry(step.party()).or_insert(0) += step.people;
        }
        for (Party { building, group }, people) in placed {
            self.violations.push(Violation::LeftOut { building, group, people });
        }
    }

    /// Those of the most people first.
    pub(super) fn ranked(mut self) -> Vec<Violation> {
        self.violations.sort_by_key(|violation| std::cmp::Reverse(violation.parts().2));
        self.violations
    }
}
