//! A given plan in an instance's terms: by party, for today's people, and without those who stay.

use std::collections::BTreeMap;

use super::instance::Instance;
use super::share::Share;
use crate::{Assignment, Building, Error, Plan};

#[derive(Debug, Default)]
pub(crate) struct Given {
    pub(crate) plan: Plan,
    /// For each party that must leave but has nobody to shelter, its main trip, with no people.
    pub(crate) bystanders: Vec<Assignment>,
    /// Under an update, the buildings with evacuees that the plan does not know, in order.
    pub(crate) new_buildings: Vec<Building>,
}

impl Instance<'_> {
    pub(crate) fn adopt(&self, plan: &Plan) -> Result<Given, Error> {
        let scenario = &self.scenario;
        for trip in &plan.assignments {
            scenario.city.require(trip.building, trip.shelter)?;
            if trip.group.is_some_and(|group| group.index() >= scenario.groups.len()) {
                return Err(Error::mismatch(
                    "the plan has a group that the scenario lacks; add it",
                ));
            }
        }
        if self.exposure.is_none() && scenario.groups.is_empty() && scenario.update.is_none() {
            return Ok(Given { plan: plan.clone(), ..Given::default() });
        }
        let mut lost = BTreeMap::new();
        for &(building, people) in scenario.update.iter().flat_map(|update| &update.people) {
            *lost.entry(building).or_insert(0) += people;
        }
        let (mut given, mut all) = (Given::default(), Vec::with_capacity(plan.assignments.len()));
        for own in plan.assignments.chunk_by(|a, b| a.building == b.building) {
            let (building, mut own) = (own[0].building, own.to_vec());
            if self.is_exposed(building) {
                own.sort_by_key(|trip| (trip.group, self.order.column(trip.shelter)));
                if scenario.update.is_some() {
                    let kept = sent(&own);
                    self.bring_up_to_date(
                        &mut own,
                        [kept, kept + lost.get(&building).unwrap_or(&0)],
                    );
                }
                for trips in self.by_group(own).chunk_by_mut(|a, b| a.group == b.group) {
                    given.bystanders.extend(self.pass_over_those_who_stay(trips));
                    all.extend_from_slice(trips);
                }
            }
        }
        if scenario.update.is_some() {
            let buildings = (0..scenario.city.buildings.len()).map(Building::new);
            let is_new = |it: &Building| plan.of(*it).is_empty() && !lost.contains_key(it);
            given.new_buildings =
                buildings.filter(|it| self.evacuees()[it.index()] > 0).filter(is_new).collect();
        }
        Ok(Given { plan: Plan::new(all)?, ..given })
    }

    /// Shares out a building's trips that name no group. Each group and each trip keeps its total.
    fn by_group(&self, mut trips: Vec<Assignment>) -> Vec<Assignment> {
        if self.scenario.groups.is_empty() || trips[0].group.is_some() {
            return trips;
        }
        let building = trips[0].building;
        let mut mixed: Vec<_> = trips.extract_if(.., |trip| trip.group.is_none()).collect();
        let parties = || self.order.parties_of(building);
        // A plan for the evacuees alone is shared out as they are.
        let is_for_evacuees = sent(&mixed) <= self.evacuees()[building.index()];
        let size = |it| if is_for_evacuees { self.people(it) } else { self.inhabitants(it) };
        let mut share = Share::new(sent(&mixed), parties().map(size).sum());
        for party in parties() {
            let (left, is_last) = (sent(&mixed), party.rank() + 1 == self.scenario.groups.len());
            let mut own = Share::new(if is_last { left } else { share.of(size(party)) }, left);
            for trip in &mut mixed {
                let people = own.of(trip.people);
                trip.people -= people;
                trips.push(party.to(trip.shelter, people));
            }
        }
        trips.sort_by_key(|trip| trip.group);
        trips
    }

    /// Brings a building's trips to the people that it has now. Of all that it sent, `kept` were to
    /// shelters that remain.
    fn bring_up_to_date(&self, trips: &mut [Assignment], [kept, all]: [u64; 2]) {
        for trips in trips.chunk_by_mut(|a, b| a.group == b.group) {
            let people = match trips[0].group {
                Some(_) => self.inhabitants(trips[0].party()),
                None => self.scenario.city.buildings.counts[trips[0].building.index()],
            };
            rescale(trips, Share::new(kept, all).of(people));
        }
    }

    /// A plan may have been made for everyone or for the evacuees alone, so a party's trips shrink only
    /// where they hold more than its evacuees. What it sends beyond all of its people remains a
    /// violation. Returns the main trip of a party that this leaves with nobody.
    fn pass_over_those_who_stay(&self, trips: &mut [Assignment]) -> Option<Assignment> {
        let (party, all) = (trips[0].party(), sent(trips));
        let main = trips.iter().min_by_key(|trip| !trip.people).filter(|trip| trip.people > 0);
        let main = main.map(|trip| party.to(trip.shelter, 0));
        rescale(trips, all - all.min(self.inhabitants(party)).saturating_sub(self.people(party)));
        main.filter(|_| self.is_bystander(party))
    }
}

fn sent(trips: &[Assignment]) -> u64 {
    trips.iter().map(|trip| trip.people).sum()
}

fn rescale(trips: &mut [Assignment], people: u64) {
    let mut share = Share::new(people, sent(trips));
    trips.iter_mut().for_each(|trip| trip.people = share.of(trip.people));
}
