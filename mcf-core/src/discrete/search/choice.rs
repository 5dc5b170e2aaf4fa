//! Choosing columns with rows split: on a sample if there are many rows, and then on them all.

use std::rc::Rc;

use super::ledger::{Bounds, Meter, Preference};
use super::relax;
use super::stage::{Priced, Role, Stage};
use crate::SolveError;
use crate::discrete::Standing;
use crate::discrete::bound::{Goal, Node, Relaxation};
use crate::discrete::instance::Instance;
use crate::discrete::model::{Model, PAIRS};
use crate::discrete::plan::Plan;
use crate::discrete::sample::Sample;
use crate::transport::Transport;

/// The most pairs that are listed, if there are few enough rows to have 8 each.
const MOST_PAIRS: usize = 24_000_000;

pub(super) struct Chooser<'a, 'b> {
    pub(super) instance: &'a Instance<'a>,
    /// The optimum with every column open.
    pub(super) all: &'b Priced,
    pub(super) bounds: &'b Bounds,
    pub(super) watcher: Option<&'a (dyn Fn(Standing) + Sync)>,
}

/// What a search on a sample found.
struct Lead {
    open: Vec<bool>,
    multipliers: Vec<f64>,
    prices: Vec<f64>,
}

impl<'a> Chooser<'a, '_> {
    /// Searches for the best choice of at most `limit` columns, in a stage that it leaves in `slot`
    /// even if it is stopped. The columns of the `known` plans are tried.
    pub(super) fn at_most(
        &self,
        limit: usize,
        known: &[Rc<Plan>],
        slot: &mut Option<Stage<'a>>,
        meter: &mut Meter,
    ) -> Result<(), SolveError> {
        let deadline = meter.deadline(self.budget(limit));
        let lead = self.lead(limit, meter, meter.share(deadline, 0.4))?;
        let stage = slot.insert(self.stage(limit, lead.as_ref(), meter)?);
        for plan in known {
            stage.offer(plan);
            stage.try_columns(&plan.open, meter)?;
        }
        stage.start_choosing(lead.as_ref().map(|lead| &lead.open[..]), meter, deadline)?;
        stage.optimise(meter, deadline)
    }

    /// A good choice, with no care for bounds.
    pub(super) fn sketch(&self, limit: usize, meter: &mut Meter) -> Result<Rc<Plan>, SolveError> {
        let limit = limit.min(self.instance.choosable().count());
        if let Some(lead) = self.lead(limit, meter, meter.deadline(self.budget(limit)))? {
            let allocation = self.instance.allocate(&lead.open, &meter.options())?;
            return Ok(Rc::new(Plan::of(self.instance, &allocation)));
        }
        let mut slot = None;
        self.at_most(limit, &[], &mut slot, meter)?;
        Ok(slot.expect("a search that ends has a stage").record.best().clone())
    }

    /// Searches for the fewest columns that place so much.
    pub(super) fn fewest(
        &self,
        placed: u64,
        slot: &mut Option<Stage<'a>>,
        meter: &mut Meter,
    ) -> Result<(), SolveError> {
        let (instance, goal) = (self.instance, Goal::Opened { placed });
        let (limit, guess) = (instance.choosable().count(), self.least_count(placed));
        let deadline = meter.deadline(self.budget(guess));
        let mut by_size: Vec<_> = instance.choosable().collect();
        by_size.sort_by_key(|&column| std::cmp::Reverse(instance.capacities[column]));
        let largest = instance
            .allocate(&instance.opening(by_size.into_iter().take(guess)), &meter.options())?;
        let largest = relax(instance, &largest).0;
        // Whether a row is within reach matters at any distance, so list all that can be.
        let width = if largest.plan.placed >= placed {
            8
        } else {
            (MOST_PAIRS / 3 / instance.rows()).max(8)
        };
        let model = self.list(&vec![0.0; instance.columns()], width, meter)?;
        let start = (self.all.clone(), self.bounds.clone());
        let stage =
            slot.insert(Stage::new(instance, model, limit, start, Preference::Fewest { placed }));
        stage.offer_split(self.all);
        stage.open_bound = guess;

        stage.offer_split(&largest);
        if !stage.is_settled(goal) {
            stage.cover(largest, placed, meter, meter.share(deadline, 0.2))?;
        }
        stage.pursue(goal, meter, deadline)
    }

    /// The fewest columns whose capacities add up to so much.
    fn least_count(&self, placed: u64) -> usize {
        let instance = self.instance;
        let mut capacities: Vec<_> =
            instance.choosable().map(|it| instance.capacities[it]).collect();
        capacities.sort_unstable();
        let fixed = instance.capacities_of(&instance.opening([]));
        let mut missing = fixed.into_iter().fold(placed, u64::saturating_sub);
        let mut count = 0;
        while let Some(capacity) = capacities.pop().filter(|_| missing > 0) {
            (missing, count) = (missing.saturating_sub(capacity), count + 1);
        }
        count
    }

    /// About how many columns will be open.
    fn expected(&self, limit: usize) -> usize {
        let instance = self.instance;
        let choosable = instance.choosable().count();
        let has_costs = instance.choosable().any(|column| instance.opening_costs[column] > 0);
        let chosen = if has_costs {
            (choosable / 4).max(self.least_count(self.bounds.placed))
        } else {
            choosable
        };
        (instance.columns() - choosable + chosen.min(limit)).max(1)
    }

    /// The number of rows in a sample, if one is worth taking.
    fn sample_size(&self, limit: usize) -> Option<usize> {
        let size = (36 * self.expected(limit)).max(4 * self.instance.columns()).max(2000);
        (self.instance.rows() > 3 * size && limit > 0).then_some(size)
    }

    fn budget(&self, limit: usize) -> f64 {
        let rows = self.instance.rows() as f64;
        if self.sample_size(limit).is_some() { (1.5e4 * rows).max(1.1e9) } else { 3e9 }
    }

    fn list(
        &self,
        prices: &[f64],
        width: usize,
        meter: &mut Meter,
    ) -> Result<Rc<Model>, SolveError> {
        let is_whole = vec![false; self.instance.rows()];
        let model = Model::new(self.instance, is_whole, prices, width, &meter.options())?;
        meter.spend(20 * model.len()).map(|()| Rc::new(model))
    }

    fn stage(
        &self,
        limit: usize,
        lead: Option<&Lead>,
        meter: &mut Meter,
    ) -> Result<Stage<'a>, SolveError> {
        let (instance, rows) = (self.instance, self.instance.rows().max(1));
        let needed = 4 * instance.columns() / self.expected(limit) + 4;
        let width = match lead {
            Some(_)
                if self.all.plan.placed == instance.supply
                    && instance.transport.limit == i64::MAX =>
            {
                needed
            }
            _ => (2 * needed).max(PAIRS / rows),
        };
        let known = self.all.prices.at(self.all.prices.dearest);
        let prices = lead.map_or(&known, |lead| &lead.prices);
        let model = self.list(prices, width.min((MOST_PAIRS / rows).max(8)), meter)?;
        let mut stage = Stage::new(
            instance,
            model,
            limit,
            (self.all.clone(), self.bounds.clone()),
            Preference::Total,
        );
        stage.watcher = self.watcher;
        if let Some(lead) = lead {
            stage.multipliers.clone_from(&lead.multipliers);
            stage.role = Role::Led;
            stage.tolerance = 5e-3 / meter.effort.max(1.0);
        } else {
            // A row would pay about as much as it takes to reach its share of the columns.
            let rank = instance.columns() / self.expected(limit);
            for (row, multiplier) in stage.multipliers.iter_mut().enumerate() {
                let pair = stage.model.pairs(row).take(rank.max(1)).next_back();
                *multiplier =
                    pair.map_or(0.0, |pair| stage.model.costs[pair] as f64).max(*multiplier);
            }
        }
        Ok(stage)
    }

    /// Solves the problem on a sample of the rows, if there are many.
    fn lead(
        &self,
        limit: usize,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<Option<Lead>, SolveError> {
        let Some(size) = self.sample_size(limit) else { return Ok(None) };
        let (instance, prices) = (self.instance, self.all.prices.at(self.all.prices.dearest));
        let nearest = self.list(&vec![0.0; instance.columns()], 3, meter)?;
        let width = (24 * instance.columns() / self.expected(limit)).min(4 * PAIRS / size).max(16);
        let sample = Sample::new(instance, &nearest, (size, width), &prices, &meter.options())?;
        drop(nearest);

        let columns: Vec<_> = (0..instance.columns()).collect();
        let small = instance
            .part(Transport::new(&sample.supplies, &instance.capacities, &sample.costs), &columns);
        let (all, bounds) = relax(&small, &small.transport.solve_with(&meter.options())?);
        let chooser = Chooser { instance: &small, all: &all, bounds: &bounds, watcher: None };
        let mut stage = chooser.stage(limit, None, meter)?;
        stage.tolerance = 1e-3 / meter.effort.max(1.0);
        stage.start_choosing(None, meter, deadline)?;
        stage.optimise(meter, deadline)?;

        let goal = Goal::Total { placed: stage.record.best().placed };
        let mut relaxation = Relaxation::new(&small, &stage.model, goal, limit);
        let node = Node::root(&small, &stage.model, Vec::new());
        relaxation.enter_without_deducing(&node);
        relaxation.evaluate(&node, &stage.multipliers);
        Ok(Some(Lead {
            open: stage.record.best().open.clone(),
            multipliers: sample
                .group_of
                .iter()
                .map(|&group| stage.multipliers[group as usize])
                .collect(),
            prices: relaxation.prices(),
        }))
    }
}

impl Stage<'_> {
    /// The choosable columns, by capacity and then by their load in the plan with rows split.
    fn largest_first(&self) -> Vec<usize> {
        let mut loads = vec![0; self.instance.columns()];
        self.split.plan.shipments.iter().for_each(|sent| loads[sent.column()] += sent.amount());
        let mut columns: Vec<_> = self.instance.choosable().collect();
        columns.sort_by_key(|&it| std::cmp::Reverse((self.instance.capacities[it], loads[it])));
        columns
    }

    /// Finds a first plan that places about as much as can be.
    fn start_choosing(
        &mut self,
        lead: Option<&[bool]>,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<(), SolveError> {
        let instance = self.instance;
        let largest = instance.opening(self.largest_first().into_iter().take(self.limit));
        let room = instance.capacities_of(&largest).into_iter().fold(0, u64::saturating_add);
        self.bounds.placed = self.bounds.placed.min(room);
        let all = self.split.clone();
        self.offer_split(&all);
        self.try_columns(lead.unwrap_or(&largest), meter)?;
        if self.record.best().placed < self.bounds.placed {
            self.try_columns(&largest, meter)?;
            self.descend(
                self.split.clone(),
                Some(Goal::LeftOver),
                meter,
                meter.share(deadline, 0.25),
            )?;
        }
        Ok(())
    }

    /// Opens more columns until so much is placed.
    fn cover(
        &mut self,
        mut current: Priced,
        placed: u64,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<(), SolveError> {
        let mut count = 1;
        while current.plan.placed < placed {
            let Some(wider) = self.widen(&current, count, meter)? else { break };
            current = wider;
            self.offer_split(&current);
            count = if meter.work < deadline { 1 + current.plan.opened / 16 } else { 2 * count };
        }
        Ok(())
    }

    /// From now on, the best plan is the one with the fewest columns that places so much.
    pub(super) fn prefer_fewest(&mut self, placed: u64, open_bound: usize) {
        self.record.preference = Preference::Fewest { placed };
        self.open_bound = open_bound;
    }
}
