//! A scenario once it is settled: checked, numbered, and with its hazards applied.

use super::exposure::Exposure;
use super::order::Order;
use crate::{Building, Error, Scenario, Shelter};

/// People of one building who travel alike. Each party is a row of the flow problem.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Party {
    pub(crate) building: Building,
    /// Those who need a shelter.
    pub(crate) people: u64,
}

#[derive(Debug)]
pub(crate) struct Instance<'a> {
    /// Its values are in range, and its lists sorted and free of repeats. The shelters that a hazard
    /// takes are among the closed ones.
    pub(crate) scenario: Scenario<'a>,
    pub(crate) order: Order,
    /// `None` if everyone needs a shelter.
    pub(crate) exposure: Option<Exposure>,
}

impl<'a> Instance<'a> {
    pub(crate) fn settle(scenario: &Scenario<'a>) -> Result<Self, Error> {
        validate(scenario)?;
        let (mut scenario, order) = (scenario.clone(), Order::of(scenario.city));
        scenario.goal.settle()?;
        let Scenario { city, hazards, share, controls, .. } = &scenario;
        let expose = || Exposure::new(city, hazards, *share, &order.rows);
        let exposure = (!hazards.is_empty() || *share < 1.0).then(|| controls.install(expose));
        let exposure = exposure.transpose()?;
        scenario.closed.extend(exposure.iter().flat_map(|exposure| &exposure.lost));
        scenario.forbidden.sort_unstable();
        scenario.forbidden.dedup();
        scenario.closed.sort_unstable();
        scenario.closed.dedup();
        Ok(Self { scenario, order, exposure })
    }

    /// By row.
    pub(crate) fn parties(&self) -> impl ExactSizeIterator<Item = Party> {
        let evacuees = self.evacuees();
        self.order
            .rows
            .sites()
            .map(|at| Party { building: Building::new(at), people: evacuees[at] })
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
