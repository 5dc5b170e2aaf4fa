//! A scenario in the core's terms, and the core's refusals in the planner's.

use std::sync::Arc;

use mcf_core::SolveError;
use mcf_core::certificate::{self, Flaw};
use mcf_core::transport::{Allocation, Costs, Shipment, Transport};

use crate::domain::travel::clock::Ticks;
use crate::domain::travel::times::UNREACHABLE;
use crate::domain::words::{counted, in_minutes};
use crate::scenario::control::Run;
use crate::scenario::costs;
use crate::scenario::instance::Instance;
use crate::scenario::order::Order;
use crate::{Building, Error, Plan, Scenario, Stage, Trips, Unplaced, UnplacedReason};

/// So many are checked in a fraction of a second.
const CHEAP_PAIRS: usize = 10_000_000;

/// Everything that a [`Transport`] borrows.
pub(super) struct Statement<'s, 'a> {
    pub(super) instance: &'s Arc<Instance<'a>>,
    pub(super) scenario: &'s Scenario<'a>,
    pub(super) order: &'s Order,
    pub(super) run: &'s Run<'s>,
    costs: &'s Costs<'s>,
    supplies: Vec<u64>,
    pub(super) places: Vec<u64>,
    forbidden: Vec<(usize, usize)>,
    given: Option<Vec<Shipment>>,
    pub(super) charge: Ticks,
}

impl<'s, 'a> Statement<'s, 'a> {
    pub(super) fn new(
        instance: &'s Arc<Instance<'a>>,
        costs: &'s Costs<'s>,
        given: Option<&Plan>,
        run: &'s Run<'s>,
    ) -> Self {
        let Instance { scenario, order, .. } = &**instance;
        let columns = 0..costs.column_count();
        Self {
            instance,
            scenario,
            order,
            run,
            costs,
            supplies: instance.parties().map(|party| party.people).collect(),
            places: columns.map(|column| instance.places(order.shelter(column))).collect(),
            forbidden: scenario.forbidden.iter().map(|&pair| order.pair(pair)).collect(),
            given: given.map(|plan| order.shipments(plan)),
            charge: given.map_or(0, |_| super::charge(scenario)),
        }
    }

    pub(super) fn transport(&self) -> Transport<'_> {
        self.transport_with(&self.places)
    }

    /// With other places.
    pub(super) fn transport_with<'t>(&'t self, places: &'t [u64]) -> Transport<'t> {
        let transport = self.rules_with(places);
        self.given.iter().fold(transport, |it, given| it.given(given).charge_per_move(self.charge))
    }

    /// With other places, and without the given plan.
    pub(super) fn rules_with<'t>(&'t self, places: &'t [u64]) -> Transport<'t> {
        let transport = Transport::new(&self.supplies, places, self.costs).forbid(&self.forbidden);
        self.scenario.limit().into_iter().fold(transport, Transport::max_cost)
    }

    /// The places of each column, if only some are open.
    pub(super) fn places_where(&self, is_open: impl Fn(usize) -> bool) -> Vec<u64> {
        let places = self.places.iter().enumerate();
        places.map(|(column, &places)| if is_open(column) { places } else { 0 }).collect()
    }

    /// The columns that a search may not close.
    pub(super) fn always_open(&self) -> Vec<usize> {
        let is_fixed = |&at: &usize| !self.scenario.goal.is_candidate(self.order.shelter(at));
        (0..self.places.len()).filter(is_fixed).collect()
    }

    /// Whether one more solve or check is too quick to matter.
    pub(super) fn is_small(&self) -> bool {
        self.supplies.len().saturating_mul(self.places.len()) <= CHEAP_PAIRS
    }

    /// Checks an answer, unless that is too much work unasked, and says whether it did.
    pub(super) fn verify(
        &self,
        transport: &Transport<'_>,
        allocation: &Allocation,
    ) -> Result<bool, Error> {
        if !self.scenario.verify.unwrap_or(self.is_small()) {
            return Ok(false);
        }
        let options = self.run.options(Stage::Verifying);
        match certificate::check_allocation(transport, allocation, &options) {
            Ok(()) => Ok(true),
            Err(Flaw::Stopped(reason)) => Err(Error::Stopped { reason }),
            Err(flaw) => Err(Error::Unverified { reason: flaw.to_string() }),
        }
    }

    /// Looks up the time of each trip.
    pub(super) fn time(&self, plan: Plan) -> Result<Trips, Error> {
        let pairs = plan.assignments.iter().map(|assignment| self.order.pair(assignment.pair()));
        let ticks = self.costs.of_pairs(pairs, &self.run.options(Stage::Solving));
        let ticks = ticks.map_err(|error| self.explain(error))?;
        let ticks = ticks.into_iter().map(|ticks| ticks.unwrap_or(UNREACHABLE)).collect();
        Ok(Trips::new(plan, ticks, self.scenario))
    }

    pub(super) fn trips(&self, shipments: &[Shipment], unit_costs: &[i64]) -> Trips {
        let (plan, ticks) = self.order.plan(shipments, unit_costs);
        Trips::new(plan, ticks, self.scenario)
    }

    /// From each row's number, what it has left, and whether it can use any column.
    pub(super) fn unplaced(&self, left: impl Iterator<Item = (usize, u64, bool)>) -> Vec<Unplaced> {
        let has_route = |building: Building| costs::has_route(&self.scenario.travel.way, building);
        let unplaced = left.map(|(row, people, is_in_reach)| {
            let building = self.order.building(row);
            let reason = match is_in_reach {
                true => UnplacedReason::Full,
                false if has_route(building) => UnplacedReason::OutOfReach,
                false => UnplacedReason::NoRoute,
            };
            Unplaced { building, people, reason }
        });
        let mut unplaced: Vec<_> = unplaced.collect();
        unplaced.sort_unstable_by_key(|left| left.building);
        unplaced
    }

    /// A city is within the core's limits on counts and amounts, which leaves the one on costs.
    pub(super) fn explain(&self, error: SolveError) -> Error {
        match error {
            SolveError::Stopped(stopped) => Error::Stopped { reason: stopped.reason() },
            SolveError::Invalid(mcf_core::Error::OutOfRange { .. }) => self.too_long(),
            other => Error::Unverified { reason: other.to_string() },
        }
    }

    fn too_long(&self) -> Error {
        let shelters = self.places.len() as u64;
        // The limit that `Transport::solve` states.
        let most = (1_i64 << 58) / (shelters as i64 + 2);
        let at_most = |ticks| in_minutes(self.scenario.travel.clock().minutes(ticks).floor());
        let with = format!("with {}", counted(shelters, "shelter", "shelters"));
        let reason = match self.charge > most / 2 {
            true => format!(
                "{with}, the least saving plus the longest trip can be at most {}; \
                 lower the least saving",
                at_most(most)
            ),
            false => format!(
                "{with}, a trip can take at most {}, and here one could take longer; \
                 check the positions or the times, or limit the longest trip",
                at_most(most - self.charge)
            ),
        };
        Error::TooLarge { reason }
    }
}
