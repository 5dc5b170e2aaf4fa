//! A scenario as a transportation problem, and the core's answer in the city's terms.
//!
//! Buildings are rows, shelters are columns, and a closed shelter is a column with no room.

mod costs;

use std::cmp::Reverse;
use std::sync::Arc;

pub(crate) use costs::each_route;
use mcf_core::Options;
use mcf_core::transport::{Allocation, Costs, Shipment, Transport};

use crate::travel::times::UNREACHABLE;
use crate::{Assignment, Bottleneck, Building, Error, Outcome, Plan};
use crate::{Scenario, Shelter, Trips, Unplaced, UnplacedReason};

/// The best plan, not yet audited, and the given plan with its times and the number of people
/// moved from it. Takes a settled scenario.
pub(crate) fn solve<'a>(
    scenario: Scenario<'a>,
    given: Option<&Plan>,
) -> Result<(Outcome<'a>, Option<(Trips, u64)>), Error> {
    let options = Options::new().threads(scenario.threads);
    let (allocation, given) = costs::with_costs(scenario.city, &scenario.travel.way, |costs| {
        let allocation = allocate(&scenario, costs, given, &options)?;
        Ok((allocation, given.map(|plan| time(&scenario, costs, plan, &options)).transpose()?))
    })?;
    Ok((interpret(scenario, &allocation), given.map(|trips| (trips, allocation.moved()))))
}

fn allocate(
    scenario: &Scenario<'_>,
    costs: &Costs<'_>,
    given: Option<&Plan>,
    options: &Options,
) -> Result<Allocation, Error> {
    let places: Vec<_> = scenario.city.all_shelters().map(|s| scenario.places(s)).collect();
    let forbidden: Vec<_> =
        scenario.forbidden.iter().map(|(b, s)| (b.index(), s.index())).collect();
    let shipment = |a: &Assignment| Shipment::new(a.building.index(), a.shelter.index(), a.people);
    let shipments: Option<Vec<_>> =
        given.map(|plan| plan.assignments.iter().map(shipment).collect());

    let mut transport =
        Transport::new(&scenario.city.buildings.counts, &places, costs).forbid(&forbidden);
    if let Some(limit) = scenario.limit() {
        transport = transport.max_cost(limit);
    }
    if let Some(shipments) = &shipments {
        let charge = scenario.travel.clock().ticks(scenario.min_saving);
        transport = transport.given(shipments).charge_per_move(charge);
    }
    transport.solve_with(options).map_err(Error::from_core)
}

fn time(
    scenario: &Scenario<'_>,
    costs: &Costs<'_>,
    plan: &Plan,
    options: &Options,
) -> Result<Trips, Error> {
    let pairs = plan.assignments.iter().map(|a| (a.building.index(), a.shelter.index()));
    let ticks = costs.of_pairs(pairs, options).map_err(Error::from_core)?;
    let ticks = ticks.into_iter().map(|ticks| ticks.unwrap_or(UNREACHABLE));
    Ok(Trips::new(plan.clone(), ticks.collect(), scenario))
}

fn interpret<'a>(scenario: Scenario<'a>, allocation: &Allocation) -> Outcome<'a> {
    let assignments = allocation.shipments().iter().map(|shipment| Assignment {
        building: Building::new(shipment.row()),
        shelter: Shelter::new(shipment.column()),
        people: shipment.amount(),
    });
    let plan = Plan { assignments: assignments.collect() };
    let best = Arc::new(Trips::new(plan, allocation.unit_costs().to_vec(), &scenario));

    let unplaced = allocation.left_over().iter().map(|left| {
        let building = Building::new(left.row());
        let reason = match left.bottleneck() {
            Some(_) => UnplacedReason::Full,
            None if costs::has_route(&scenario.travel.way, building) => UnplacedReason::OutOfReach,
            None => UnplacedReason::NoRoute,
        };
        Unplaced { building, people: left.amount(), reason }
    });
    let unplaced: Vec<_> = unplaced.collect();

    let bottlenecks = allocation.bottlenecks().iter().map(|group| Bottleneck {
        shelters: group.columns().iter().copied().map(Shelter::new).collect(),
        lacking: group.lacking(),
    });
    let mut bottlenecks: Vec<_> = bottlenecks.collect();
    bottlenecks.iter_mut().for_each(|group| group.shelters.sort_unstable());
    bottlenecks.sort_by_key(|group| Reverse(group.lacking));

    let prices = unplaced.is_empty().then(|| allocation.prices().to_vec());
    Outcome { scenario, best, prices, unplaced, bottlenecks, audit: None }
}
