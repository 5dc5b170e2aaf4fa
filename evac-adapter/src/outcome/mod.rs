//! The answer: the best plan, and how a given plan compares with it.

pub(crate) mod aims;
mod audit;
pub(crate) mod bounds;
pub(crate) mod changes;
pub(crate) mod crowds;
pub(crate) mod destinations;
pub(crate) mod edits;
mod escape;
mod findings;
pub(crate) mod groups;
mod sentences;
mod trips;
mod verdict;

use std::sync::Arc;

pub use audit::{Audit, Verdict};
pub use bounds::Bounds;
use bounds::Search;
pub use edits::{Edit, Move};
pub use findings::{Bottleneck, ClosedBy, Gain, Unplaced, UnplacedReason, Violation};
pub use groups::GroupTotals;
pub use trips::{Trip, Trips};

use crate::domain::plan::Party;
use crate::domain::travel::clock::Ticks;
use crate::scenario::instance::Instance;
use crate::{Building, City, Plan, Scenario, Shelter};

/// The best plan for a [`Scenario`]: most people placed, then least total time, then fewest people
/// moved from the given plan, if there is one. With whole buildings or a choice of shelters it is
/// the best that a search found, within its [`bounds`](Self::bounds).
#[derive(Clone, Debug)]
pub struct Outcome<'a> {
    pub(crate) instance: Arc<Instance<'a>>,
    pub(crate) best: Arc<Trips>,
    /// One for each shelter, or none while anyone is unplaced.
    pub(crate) prices: Option<Vec<Ticks>>,
    /// One for each shelter, or none at all.
    pub(crate) gains: Vec<Gain>,
    pub(crate) unplaced: Vec<Unplaced>,
    pub(crate) bottlenecks: Vec<Bottleneck>,
    pub(crate) search: Option<Search>,
    pub(crate) is_verified: bool,
    pub(crate) audit: Option<Audit>,
    /// A trip with no people for each party that must leave, though its share rounds to nobody.
    pub(crate) bystanders: Trips,
    /// Likewise for each party with no place, to its nearest shelter.
    pub(crate) nearest: Trips,
    pub(crate) longest: Option<aims::Longest>,
    pub(crate) budget: Option<aims::Budget>,
    pub(crate) crowds: Option<Box<crowds::Crowds>>,
}

impl<'a> Outcome<'a> {
    /// A plan, with nothing said about it yet.
    pub(crate) fn new(instance: Arc<Instance<'a>>, best: Trips, unplaced: Vec<Unplaced>) -> Self {
        let none = || Trips::new(Plan::default(), Vec::new(), &instance.scenario);
        Self {
            bystanders: none(),
            nearest: none(),
            longest: None,
            budget: None,
            crowds: None,
            instance,
            best: Arc::new(best),
            prices: None,
            gains: Vec::new(),
            unplaced,
            bottlenecks: Vec::new(),
            search: None,
            is_verified: false,
            audit: None,
        }
    }

    /// As it was settled.
    pub(crate) fn scenario(&self) -> &Scenario<'a> {
        &self.instance.scenario
    }

    /// The streets that are walked, if any.
    #[cfg(feature = "roads")]
    pub(crate) fn walks(&self) -> Option<&crate::domain::streets::Walks> {
        match &self.scenario().travel.way {
            crate::domain::travel::Way::Streets(walks) => Some(walks),
            _ => None,
        }
    }

    /// The city.
    pub fn city(&self) -> &'a City {
        self.scenario().city
    }

    /// The best plan, with its times and loads.
    pub fn best(&self) -> &Trips {
        &self.best
    }

    /// How the given plan compares; `None` for a plan from scratch.
    pub fn audit(&self) -> Option<&Audit> {
        self.audit.as_ref()
    }

    /// With whole buildings or a choice of shelters, how far from the best the plan can be.
    pub fn bounds(&self) -> Option<&Bounds> {
        self.search.as_ref().map(|search| &search.bounds)
    }

    /// Whether the answer was [checked](Scenario::verify) against every pair. After a search, that
    /// covers the plan's validity and times, and the optimum with buildings split on the open shelters.
    pub fn is_verified(&self) -> bool {
        self.is_verified
    }

    /// The person-minutes that one more place in this shelter would save: 0 if it has room, and
    /// `None` while anyone is unplaced or buildings are kept whole. A shelter that is not
    /// [open](Self::is_open) counts as having no places.
    ///
    /// The prices prove the plan optimal: everyone goes where time plus price is least. Under
    /// [`Scenario::min_saving`], the time of a person who is moved includes the charge, and so
    /// may a price; [`one_more_place`](Self::one_more_place) gives time alone.
    ///
    /// [`Scenario::check`] moves nobody for a saving that rounding could explain. If it forgoes any,
    /// or the city has over ten million pairs, time plus price is least to within one trip's rounding.
    pub fn price(&self, shelter: Shelter) -> Option<f64> {
        Some(self.best.clock.minutes(*self.prices.as_ref()?.get(shelter.index())?))
    }

    /// How the best plan would change with one more place in this shelter, in a shortage too. A
    /// shelter that is not [open](Self::is_open) counts as having no places, and the others stay as
    /// they are. `None` where buildings are kept whole.
    pub fn one_more_place(&self, shelter: Shelter) -> Option<Gain> {
        self.gains.get(shelter.index()).copied()
    }

    /// The open shelter where one more place brings most, if it brings anything.
    pub(crate) fn best_gain(&self) -> Option<(Shelter, Gain)> {
        let gains = self.city().all_shelters().zip(self.gains.iter().copied());
        let worth = |gain: Gain| (gain.people, gain.minutes);
        gains
            .filter(|&(shelter, gain)| self.is_open(shelter) && gain.brings_anything())
            .reduce(|best, next| if worth(next.1) > worth(best.1) { next } else { best })
    }

    /// Whether the scenario closes this shelter, by name or by a hazard.
    pub fn is_closed(&self, shelter: Shelter) -> bool {
        self.instance.is_closed(shelter)
    }

    /// Whether the plan may use this shelter: it is not closed, and was chosen if it had to be.
    pub fn is_open(&self, shelter: Shelter) -> bool {
        let choice = self.search.as_ref().and_then(|search| search.choice.as_ref());
        let is_chosen = choice.is_some_and(|choice| choice.opened.binary_search(&shelter).is_ok());
        let exists = shelter.index() < self.city().shelters.len();
        exists && !self.is_closed(shelter) && (is_chosen || !self.is_candidate(shelter))
    }

    /// Whether the search could choose to open this shelter or not.
    pub(crate) fn is_candidate(&self, shelter: Shelter) -> bool {
        self.scenario().goal.is_candidate(shelter) && !self.is_closed(shelter)
    }

    /// The places that the plan may fill in this shelter.
    pub(crate) fn places(&self, shelter: Shelter) -> u64 {
        if self.is_open(shelter) { self.instance.places(shelter) } else { 0 }
    }

    /// What the tables state for a shelter: `None` for no limit.
    pub(crate) fn capacity(&self, shelter: Shelter) -> Option<u64> {
        let is_unlimited = self.city().shelters.is_unlimited(shelter.index());
        (!is_unlimited || self.is_closed(shelter)).then(|| self.instance.places(shelter))
    }

    /// Whether a [hazard](Scenario::hazard) closes this shelter.
    pub fn is_lost(&self, shelter: Shelter) -> bool {
        self.instance.is_lost(shelter)
    }

    /// How many of this building's people need a shelter: all, but for a
    /// [hazard](Scenario::hazard) or a [share](Scenario::share).
    pub fn evacuees(&self, building: Building) -> u64 {
        self.instance.evacuees().get(building.index()).copied().unwrap_or(0)
    }

    /// Whether the building's people must leave, even if their [share](Scenario::share) rounds to nobody.
    pub fn must_leave(&self, building: Building) -> bool {
        self.city().building(building).is_some() && self.instance.is_exposed(building)
    }

    /// The parties that must leave and have no place, or no shelter to be told of.
    pub(crate) fn without_destination(&self) -> impl Iterator<Item = Party> {
        let (instance, told) = (&self.instance, &self.bystanders.plan().assignments);
        let parties = instance.parties().filter(|it| it.1 == 0).map(|it| it.0);
        let is_told = |party: &Party| told.binary_search_by_key(party, |it| it.party()).is_ok();
        let untold = parties.filter(move |it| instance.is_bystander(*it) && !is_told(it));
        self.unplaced.iter().map(Unplaced::party).chain(untold)
    }

    /// The number of people who need a shelter.
    pub fn people_evacuated(&self) -> u64 {
        let exposure = self.instance.exposure.as_ref();
        exposure.map_or(self.city().people(), |exposure| exposure.all_evacuees)
    }

    /// The number of people who need none. They are neither placed nor unplaced.
    pub fn people_staying(&self) -> u64 {
        self.city().people() - self.people_evacuated()
    }

    /// The number of people who need a place and have none.
    pub fn people_unplaced(&self) -> u64 {
        self.unplaced.iter().map(|left| left.people).sum()
    }

    /// Who has no place, and why, by building.
    pub fn unplaced(&self) -> &[Unplaced] {
        &self.unplaced
    }

    /// Takes another plan on the same shelters in place of the best. A party that this one places has
    /// shelters within reach.
    pub(crate) fn replace_best(&mut self, best: Trips) {
        self.unplaced = self.left_out_by(&best);
        if let Some(Search { bounds, .. }) = &mut self.search {
            bounds.is_proven &= best.total <= bounds.total;
        }
        self.best = Arc::new(best);
    }

    /// Those whom another plan on the same shelters gives no place.
    fn left_out_by(&self, trips: &Trips) -> Vec<Unplaced> {
        let (order, mut left) = (&self.instance.order, vec![0; self.instance.order.rows.len()]);
        self.instance.parties().for_each(|(party, people)| left[order.index(party)] = people);
        for trip in &trips.plan().assignments {
            let left = &mut left[order.index(trip.party())];
            *left = left.saturating_sub(trip.people);
        }
        let unplaced = left.into_iter().enumerate().filter(|it| it.1 > 0).map(|(index, people)| {
            let party @ Party { building, group } = order.party_at(index);
            let here = self.unplaced.binary_search_by_key(&party, Unplaced::party);
            let reason = here.map_or(UnplacedReason::Full, |at| self.unplaced[at].reason);
            Unplaced { building, people, reason, group }
        });
        unplaced.collect()
    }

    /// Takes a plan that is only part of the way to the best. Whatever shelters it uses are open.
    pub(crate) fn adopt_partial(&mut self, reached: Trips, keeps_bound: bool) {
        let is_used = |it: &Shelter| reached.load(*it) > 0;
        let used = self
            .city()
            .all_shelters()
            .filter(|&it| self.is_candidate(it))
            .filter(is_used)
            .collect();
        if let Some(Search { bounds, choice, .. }) = &mut self.search {
            bounds.total = if keeps_bound { bounds.total.min(reached.total) } else { 0 };
            bounds.is_proven &= keeps_bound;
            if let Some(choice) = choice {
                (choice.opened, choice.others, choice.runner_up) = (used, None, None);
            }
        }
        (self.prices, self.gains) = (None, Vec::new());
        self.replace_best(reached);
    }

    /// The groups of shelters that lack places, the worst first.
    pub fn bottlenecks(&self) -> &[Bottleneck] {
        &self.bottlenecks
    }
}
