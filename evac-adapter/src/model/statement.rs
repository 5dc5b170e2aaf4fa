//! A scenario in the core's terms, and the core's refusals in the planner's.

use std::sync::Arc;

use mcf_core::SolveError;
use mcf_core::certificate::{self, Flaw};
use mcf_core::classes::{Class, Classes};
use mcf_core::transport::{Allocation, Costs, Shipment, Transport};

use crate::domain::plan::Party;
use crate::domain::travel::clock::Ticks;
use crate::domain::travel::times::UNREACHABLE;
use crate::domain::words::{counted, in_minutes};
use crate::scenario::control::Run;
use crate::scenario::costs::{self, Ends};
use crate::scenario::given::Given;
use crate::scenario::instance::{Block, Instance};
use crate::scenario::order::Order;
use crate::{Building, Error, Plan, Scenario, Stage, Trips, Unplaced, UnplacedReason};

/// So many are checked in a fraction of a second.
const CHEAP_PAIRS: usize = 10_000_000;
/// Districts on streets list up to so many pairs. Beyond it they are few, and each searches the streets.
const LISTED_PAIRS: usize = 30_000_000;

/// Everything that the core's problem borrows.
#[derive(Clone, Copy)]
pub(super) struct Statement<'s, 'a> {
    pub(super) instance: &'s Arc<Instance<'a>>,
    pub(super) scenario: &'s Scenario<'a>,
    pub(super) order: &'s Order,
    pub(super) run: &'s Run<'s>,
    /// One for each block, with its group's rules, and without those that are not about reach.
    pub(super) classes: &'s [Class<'s>],
    pub(super) bare_classes: &'s [Class<'s>],
    pub(super) groups: &'s [ByColumn],
    /// Those of every party and shelter, if one block has them all.
    pub(super) all_costs: Option<&'s Costs<'s>>,
    pub(super) places: &'s [u64],
    pub(super) forbidden: &'s [(usize, usize)],
    pub(super) given: Option<&'s [Shipment]>,
    pub(super) charge: Ticks,
    pub(super) limit: Option<Ticks>,
    /// Whether a limit has cut the run short, so that the answer must not wait for a check.
    pub(super) is_stopped: bool,
    /// As the core counts moves.
    pub(super) most_moved: Option<u64>,
}

/// A group's rules, in the core's order.
#[derive(Default)]
pub(super) struct ByColumn {
    limits: Option<Vec<u64>>,
    preferred: Option<Vec<bool>>,
    priority: i64,
}

impl ByColumn {
    fn of(instance: &Instance<'_>, group: usize) -> Self {
        fn arrange<T: Copy>(order: &Order, list: &Option<Vec<T>>) -> Option<Vec<T>> {
            list.as_ref().map(|list| order.columns.sites().map(|at| list[at]).collect())
        }
        let Some(rules) = instance.rules(group) else { return Self::default() };
        let (limits, preferred) =
            (arrange(&instance.order, &rules.places), arrange(&instance.order, &rules.prefers));
        Self { limits, preferred, priority: rules.priority }
    }

    pub(super) fn rule<'c>(&'c self, class: Class<'c>) -> Class<'c> {
        let class = self.limits.iter().fold(class, |class, limits| class.limits(limits));
        self.preferred.iter().fold(class, |class, it| class.prefers(it)).priority(self.priority)
    }
}

fn ends<'i>(instance: &'i Instance<'_>, block: &Block) -> Result<Ends<'i>, Error> {
    let order = &instance.order;
    let buildings = block.rows.clone().map(|row| order.party(row).building.index()).collect();
    let shelters = match &block.columns {
        Some(columns) => columns.iter().map(|&column| order.columns.site(column)).collect(),
        None => order.columns.sites().collect(),
    };
    Ends::of(instance, block.group, [buildings, shelters])
}

impl<'a> Statement<'_, 'a> {
    pub(super) fn lend<T>(
        instance: &Arc<Instance<'a>>,
        given: Option<&Given>,
        run: &Run<'_>,
        work: impl FnOnce(&Statement<'_, 'a>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (Instance { scenario, order, .. }, blocks) = (&**instance, instance.blocks());
        let places: Vec<_> =
            (0..order.columns.len()).map(|at| instance.places(order.shelter(at))).collect();
        let pairs = scenario.forbidden.iter().flat_map(|&(building, shelter)| {
            order.parties_of(building).map(move |party| (order.row(party), order.column(shelter)))
        });
        let (forbidden, shipments): (Vec<_>, _) =
            (pairs.collect(), given.map(|it| order.shipments(&it.plan)));
        let groups: Vec<_> =
            (0..scenario.groups.len().max(1)).map(|at| ByColumn::of(instance, at)).collect();
        // The core counts placing a new building as a move.
        let new = given.iter().flat_map(|given| &given.new_buildings);
        let new: u64 = new.map(|building| instance.evacuees()[building.index()]).sum();
        let statement = Statement {
            instance,
            scenario,
            order,
            run,
            classes: &[],
            bare_classes: &[],
            groups: &groups,
            all_costs: None,
            places: &places,
            forbidden: &forbidden,
            given: shipments.as_deref(),
            charge: given.map_or(0, |_| super::charge(scenario)),
            limit: scenario.limit(),
            is_stopped: false,
            most_moved: given.and(scenario.goal.most_moved).map(|most| most.saturating_add(new)),
        };

        let (all_ends, costs): (Vec<_>, Vec<_>);
        if let Some(listed) = statement.listed_costs(&blocks)? {
            costs = listed;
        } else {
            all_ends =
                blocks.iter().map(|block| ends(instance, block)).collect::<Result<_, _>>()?;
            costs = all_ends.iter().map(Ends::costs).collect::<Result<_, _>>()?;
        }
        let supplies: Vec<_> = instance.parties().map(|(_, people)| people).collect();
        let bare = blocks.iter().zip(&costs).map(|(block, costs)| {
            let class = Class::new(&supplies[block.rows.clone()], costs);
            block.columns.iter().fold(class, |class, columns| class.columns(columns))
        });
        let bare_classes: Vec<_> = bare.collect();
        let classes =
            blocks.iter().zip(&bare_classes).map(|(it, &class)| groups[it.group].rule(class));
        let (classes, all_costs): (Vec<_>, _) =
            (classes.collect(), costs.first().filter(|_| instance.is_plain()));
        work(&Statement { classes: &classes, bare_classes: &bare_classes, all_costs, ..statement })
    }

    /// For many districts on streets, where each would otherwise hold and search the whole network.
    fn listed_costs(&self, blocks: &[Block]) -> Result<Option<Vec<Costs<'static>>>, Error> {
        let width = |block: &Block| block.columns.as_ref().map_or(self.places.len(), Vec::len);
        let sizes = blocks.iter().map(|block| block.rows.len().saturating_mul(width(block)));
        let is_on_streets = self.scenario.districts.is_some() && self.scenario.is_on_streets();
        if !is_on_streets || sizes.fold(0, usize::saturating_add) > LISTED_PAIRS {
            return Ok(None);
        }
        let inner = |block: &Block| {
            let (rows, columns) = (block.rows.len(), width(block));
            (0..rows).flat_map(move |row| (0..columns).map(move |column| (row, column)))
        };
        let outer = blocks.iter().flat_map(|block| {
            let column = |at: usize| block.columns.as_ref().map_or(at, |columns| columns[at]);
            inner(block).map(move |(row, at)| (block.rows.start + row, column(at)))
        });
        let mut ticks = self.ticks(&outer.collect::<Vec<_>>())?.into_iter();
        let list = |block: &Block| {
            let pairs =
                inner(block).zip(&mut ticks).filter_map(|(it, ticks)| Some((it.0, it.1, ticks?)));
            Costs::from_pairs(block.rows.len(), width(block), pairs).map_err(|it| self.explain(it))
        };
        blocks.iter().map(list).collect::<Result<_, _>>().map(Some)
    }
}

impl<'a> Statement<'_, 'a> {
    /// With these places.
    pub(super) fn problem<'p>(&'p self, places: &'p [u64]) -> Classes<'p> {
        let rules = self.rules(places);
        self.given.iter().fold(rules, |it, given| it.given(given).charge_per_move(self.charge))
    }

    /// Likewise, without the given plan.
    pub(super) fn rules<'p>(&'p self, places: &'p [u64]) -> Classes<'p> {
        let rules = Classes::new(self.classes, places).forbid(self.forbidden);
        self.limit.into_iter().fold(rules, Classes::max_cost)
    }

    /// Lends this statement with no limit on time, for the short steps that make a stopped search's plan
    /// an answer.
    pub(super) fn unhurried<T>(&self, work: impl FnOnce(&Statement<'_, 'a>) -> T) -> T {
        self.scenario.controls.without_limits().run(|run| work(&Statement { run, ..*self }))
    }

    /// With other rows, whose costs already keep the rules.
    pub(super) fn with_rows<'r>(
        &'r self,
        classes: &'r [Class<'r>],
        given: Option<&'r [Shipment]>,
    ) -> Statement<'r, 'a> {
        Statement { classes, given, forbidden: &[], limit: None, ..*self }
    }

    /// The optimum of a problem, unchecked.
    pub(super) fn solve(&self, problem: Classes<'_>) -> Result<Allocation, Error> {
        problem.solve_with(&self.run.options(Stage::Solving)).map_err(|error| self.explain(error))
    }

    /// The places of each column, if only some are open.
    pub(super) fn places_where(&self, is_open: impl Fn(usize) -> bool) -> Vec<u64> {
        let places = self.places.iter().enumerate();
        places.map(|(column, &places)| if is_open(column) { places } else { 0 }).collect()
    }

    /// Whether one more solve or check is too quick to matter.
    pub(super) fn is_small(&self) -> bool {
        self.order.rows.len().saturating_mul(self.places.len()) <= CHEAP_PAIRS
    }

    /// Checks an answer, unless that is too much work unasked, and says whether it did.
    pub(super) fn verify(
        &self,
        transport: &Transport<'_>,
        allocation: &Allocation,
    ) -> Result<bool, Error> {
        if self.is_stopped || !self.scenario.verify.unwrap_or(self.is_small()) {
            return Ok(false);
        }
        let options = self.run.options(Stage::Verifying);
        match certificate::check_allocation(transport, allocation, &options) {
            Ok(()) => Ok(true),
            Err(Flaw::Stopped(reason)) => Err(Error::Stopped { reason }),
            Err(flaw) => Err(Error::Unverified { reason: flaw.to_string() }),
        }
    }

    /// The time of each pair of row and column that has a route, whatever the rules.
    pub(super) fn ticks(&self, pairs: &[(usize, usize)]) -> Result<Vec<Option<Ticks>>, Error> {
        let options = self.run.options(Stage::Solving);
        if let Some(costs) = self.all_costs.filter(|_| !pairs.is_empty()) {
            return costs.of_pairs(pairs.iter().copied(), &options).map_err(|it| self.explain(it));
        }
        let (mut ticks, each) = (vec![None; pairs.len()], self.scenario.city.buildings.len());
        for group in 0..self.groups.len() {
            let block = Block { group, rows: group * each..(group + 1) * each, columns: None };
            let own: Vec<_> =
                (0..pairs.len()).filter(|&at| block.rows.contains(&pairs[at].0)).collect();
            if !own.is_empty() {
                let inner = own.iter().map(|&at| (pairs[at].0 - block.rows.start, pairs[at].1));
                let found = ends(self.instance, &block)?.costs()?.of_pairs(inner, &options);
                let found = found.map_err(|error| self.explain(error))?;
                own.into_iter().zip(found).for_each(|(at, found)| ticks[at] = found);
            }
        }
        Ok(ticks)
    }

    /// Looks up the time of each trip.
    pub(super) fn time(&self, plan: Plan) -> Result<Trips, Error> {
        let pairs: Vec<_> = plan.assignments.iter().map(|trip| self.order.pair(trip)).collect();
        let ticks = self.ticks(&pairs)?.into_iter().map(|ticks| ticks.unwrap_or(UNREACHABLE));
        Ok(Trips::new(plan, ticks.collect(), self.scenario))
    }

    /// Whether the rules, other than on places, let a row make this trip.
    pub(super) fn allows(&self, (row, column): (usize, usize), ticks: Ticks) -> bool {
        let (party, shelter) = (self.order.party(row), self.order.shelter(column));
        ticks <= self.limit.unwrap_or(UNREACHABLE - 1)
            && self.instance.suits(party, shelter)
            && !self.instance.is_forbidden(party, shelter)
    }

    /// The most of a row's group that a column takes.
    pub(super) fn room(&self, (row, column): (usize, usize)) -> u64 {
        let limits = self.groups[self.order.party(row).rank()].limits.as_ref();
        limits.map_or(u64::MAX, |limits| limits[column]).min(self.places[column])
    }

    pub(super) fn trips(&self, shipments: &[Shipment], unit_costs: &[i64]) -> Trips {
        let (plan, ticks) = self.order.plan(shipments, unit_costs);
        Trips::new(plan, ticks, self.scenario)
    }

    /// From each row's number, what it has left, and whether it can use any column.
    pub(super) fn unplaced(&self, left: impl Iterator<Item = (usize, u64, bool)>) -> Vec<Unplaced> {
        let has_route = |building: Building| costs::has_route(&self.scenario.travel.way, building);
        let unplaced = left.map(|(row, people, is_in_reach)| {
            let Party { building, group } = self.order.party(row);
            let reason = match is_in_reach {
                true => UnplacedReason::Full,
                false if has_route(building) => UnplacedReason::OutOfReach,
                false => UnplacedReason::NoRoute,
            };
            Unplaced { building, people, reason, group }
        });
        let mut unplaced: Vec<_> = unplaced.collect();
        unplaced.sort_unstable_by_key(Unplaced::party);
        unplaced
    }

    /// A city is within the core's limits on counts and amounts, which leaves the one on costs.
    pub(super) fn explain(&self, error: impl Into<SolveError>) -> Error {
        match error.into() {
            SolveError::Stopped(stopped) => Error::Stopped { reason: stopped.reason() },
            SolveError::Invalid(mcf_core::Error::OutOfRange { .. })
                if !self.scenario.groups.is_empty() =>
            {
                let reason = "the trips, or the least saving, are too long beside the groups' places, \
                              priorities and preferences; check the positions, or limit the longest trip";
                Error::TooLarge { reason: reason.into() }
            }
            SolveError::Invalid(mcf_core::Error::OutOfRange { .. }) => self.too_long(),
            other => Error::Unverified { reason: other.to_string() },
        }
    }

    /// The limit that `Transport::solve` states.
    pub(super) fn longest_possible(&self) -> Ticks {
        (1_i64 << 58) / (self.places.len() as i64 + 2)
    }

    fn too_long(&self) -> Error {
        let shelters = self.places.len() as u64;
        let most = self.longest_possible();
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
