//! A scenario once it is settled: checked, numbered, and with its hazards applied.

use std::ops::Range;

use super::exposure::Exposure;
use super::order::{Numbering, Order};
use super::parties::{evacuees_by_party, settle_groups};
use crate::domain::plan::Party;
use crate::{Building, Error, GroupRules, Scenario, Shelter};

/// Consecutive rows that may use the same columns: one group's parties in one district.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub(crate) group: usize,
    pub(crate) rows: Range<usize>,
    /// In increasing order; `None` for all.
    pub(crate) columns: Option<Vec<usize>>,
}

#[derive(Debug)]
pub(crate) struct Instance<'a> {
    /// Its values are in range, and its lists sorted and free of repeats. The shelters that a hazard
    /// takes are among the closed ones.
    pub(crate) scenario: Scenario<'a>,
    pub(crate) order: Order,
    /// `None` if everyone needs a shelter.
    pub(crate) exposure: Option<Exposure>,
    #[cfg(feature = "roads")]
    pub(crate) front: Option<super::front::Front>,
    /// With groups, the people of each party who need a shelter, by index.
    people: Vec<u64>,
}

impl<'a> Instance<'a> {
    pub(crate) fn settle(scenario: &Scenario<'a>) -> Result<Self, Error> {
        validate(scenario)?;
        let (mut scenario, buildings) = (scenario.clone(), Numbering::of(&scenario.city.buildings));
        scenario.goal.settle()?;
        settle_groups(&mut scenario)?;
        #[cfg(feature = "roads")]
        let front = match scenario.arrival.clone() {
            Some(arrival) => {
                scenario.hazards.extend(scenario.hazards.is_empty().then(|| arrival.zone.clone()));
                Some(scenario.controls.install(|| super::front::Front::new(&scenario, &arrival))?)
            }
            None => None,
        };
        let Scenario { city, hazards, share, controls, .. } = &scenario;
        let expose = || Exposure::new(city, hazards, &buildings);
        let exposure = (!hazards.is_empty() || *share < 1.0).then(|| controls.install(expose));
        let mut exposure = exposure.transpose()?;
        let exposed = exposure.as_ref().map_or(&city.buildings.counts, |it| &it.evacuees);
        let people = evacuees_by_party(&scenario, exposed, &buildings);
        if let Some(exposure) = &mut exposure {
            let by_building = people.chunks(scenario.groups.len().max(1));
            exposure.evacuees = by_building.map(|parties| parties.iter().sum()).collect();
            exposure.all_evacuees = exposure.evacuees.iter().sum();
            scenario.closed.extend(&exposure.lost);
        }
        scenario.forbidden.sort_unstable();
        scenario.forbidden.dedup();
        scenario.closed.sort_unstable();
        scenario.closed.dedup();
        let people = if scenario.groups.is_empty() { Vec::new() } else { people };
        Ok(Self {
            order: Order::new(&scenario, buildings),
            scenario,
            exposure,
            #[cfg(feature = "roads")]
            front,
            people,
        })
    }

    /// By row, each with its people who need a shelter.
    pub(crate) fn parties(&self) -> impl ExactSizeIterator<Item = (Party, u64)> {
        self.order.rows.sites().map(|at| self.order.party_at(at)).map(|it| (it, self.people(it)))
    }

    /// Those who need a shelter.
    pub(crate) fn people(&self, party: Party) -> u64 {
        match party.group {
            Some(_) => self.people[self.order.index(party)],
            None => self.evacuees()[party.building.index()],
        }
    }

    /// With those who stay.
    pub(crate) fn inhabitants(&self, party: Party) -> u64 {
        let own = self.rules(party.rank()).and_then(|group| group.people.as_ref());
        own.unwrap_or(&self.scenario.city.buildings.counts)[party.building.index()]
    }

    /// Whether it lies in a hazard, or there is none.
    pub(crate) fn is_exposed(&self, building: Building) -> bool {
        self.exposure.as_ref().is_none_or(|it| !it.is_outside(building))
    }

    /// Whether it must leave, though its share rounds to nobody. An empty building may have visitors,
    /// who count among the others.
    pub(crate) fn is_bystander(&self, party: Party) -> bool {
        let Scenario { city, groups, .. } = &self.scenario;
        let is_visited = || {
            city.buildings.counts[party.building.index()] == 0 && party.rank() + 1 >= groups.len()
        };
        self.people(party) == 0
            && (self.inhabitants(party) > 0 || is_visited())
            && self.is_exposed(party.building)
    }

    pub(crate) fn rules(&self, group: usize) -> Option<&GroupRules> {
        self.scenario.groups.get(group)
    }

    /// Whether a party's needs and district let it use a shelter.
    pub(crate) fn suits(&self, party: Party, shelter: Shelter) -> bool {
        let (at, needs) =
            (shelter.index(), self.rules(party.rank()).and_then(|it| it.needs.as_ref()));
        let districts = self.scenario.districts.as_ref();
        needs.is_none_or(|it| it[at])
            && districts.is_none_or(|it| it[0][party.building.index()] == it[1][at])
    }

    /// For a pair that has no usable route, whether that is for want of time alone.
    #[cfg_attr(not(feature = "roads"), expect(unused_variables))]
    pub(crate) fn is_too_late(&self, building: Building, shelter: Shelter) -> bool {
        #[cfg(feature = "roads")]
        if let Some(front) = &self.front {
            return front.connects(building.index(), shelter.index());
        }
        false
    }

    pub(crate) fn is_forbidden(&self, party: Party, shelter: Shelter) -> bool {
        self.scenario.forbidden.binary_search(&(party.building, shelter)).is_ok()
    }

    /// The most of a group that a shelter takes, if it has a limit of its own.
    pub(crate) fn places_for(&self, group: usize, shelter: Shelter) -> Option<u64> {
        Some(self.rules(group)?.places.as_ref()?[shelter.index()])
    }

    pub(crate) fn has_limits(&self) -> bool {
        self.scenario.groups.iter().any(|group| group.places.is_some())
    }

    /// Whether everyone is alike, and may go anywhere.
    pub(crate) fn is_plain(&self) -> bool {
        self.scenario.groups.is_empty() && self.scenario.districts.is_none()
    }

    pub(crate) fn blocks(&self) -> Vec<Block> {
        let (order, rows) = (&self.order, self.order.rows.len());
        if self.is_plain() {
            return vec![Block { group: 0, rows: 0..rows, columns: None }];
        }
        let districts = self.scenario.districts.as_deref();
        let key = |party: Party| (party.group, districts.map(|it| it[0][party.building.index()]));
        let mut blocks: Vec<Block> = Vec::new();
        for (row, party) in (0..rows).map(|row| (row, order.party(row))) {
            match blocks.last_mut().filter(|last| key(order.party(last.rows.start)) == key(party)) {
                Some(last) => last.rows.end += 1,
                None => {
                    let all = 0..order.columns.len();
                    let own: Vec<_> =
                        all.clone().filter(|&at| self.suits(party, order.shelter(at))).collect();
                    let columns = (own.len() < all.len()).then_some(own);
                    blocks.push(Block { group: party.rank(), rows: row..row + 1, columns });
                }
            }
        }
        blocks
    }

    pub(crate) fn is_closed(&self, shelter: Shelter) -> bool {
        self.scenario.closed.binary_search(&shelter).is_ok()
    }

    /// Whether a hazard closes the shelter.
    pub(crate) fn is_lost(&self, shelter: Shelter) -> bool {
        self.exposure.as_ref().is_some_and(|exposure| exposure.lost.binary_search(&shelter).is_ok())
    }

    /// For each building, the people who need a shelter.
    pub(crate) fn evacuees(&self) -> &[u64] {
        self.exposure.as_ref().map_or(&self.scenario.city.buildings.counts, |it| &it.evacuees)
    }

    /// The places that a shelter offers: none if it is closed.
    pub(crate) fn places(&self, shelter: Shelter) -> u64 {
        let counts = &self.scenario.city.shelters.counts;
        if self.is_closed(shelter) { 0 } else { counts[shelter.index()] }
    }
}

fn validate(scenario: &Scenario<'_>) -> Result<(), Error> {
    let ranges = [
        ("the speed", scenario.travel.speed_kmh, 0.001..=1e4, "from 0.001 to 10,000 km/h"),
        ("the longest trip", scenario.max_minutes.unwrap_or(0.0), 0.0..=f64::INFINITY, "0 or more"),
        ("the least saving", scenario.min_saving, 0.0..=1e6, "from 0 to 1,000,000 minutes"),
        ("the delay", scenario.delay, 0.0..=1e6, "from 0 to 1,000,000 minutes"),
        ("the share", scenario.share, 0.0..=1.0, "from 0 to 1"),
        ("the effort", scenario.goal.effort, 0.0..=1e6, "from 0 to 1,000,000"),
    ];
    for (what, value, range, expected) in ranges {
        if !range.contains(&value) {
            return Err(Error::bad_value(what, value, expected));
        }
    }
    scenario.forbidden.iter().try_for_each(|&(from, to)| scenario.city.require(from, to))?;
    let mut shelters = scenario.closed.iter().chain(scenario.goal.candidates.iter().flatten());
    shelters.try_for_each(|&shelter| scenario.city.require_shelter(shelter))
}
