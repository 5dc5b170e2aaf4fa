//! Choosing columns with rows split: on a smaller problem if there are many rows, and then on all.

use std::cmp::Reverse;
use std::rc::Rc;

use super::formulation::{Formulation, Heuristics};
use super::incumbent::{Bounds, Incumbent};
use super::location::Location;
use super::meter::Meter;
use super::root::Root;
use super::stage::Stage;
use crate::Options;
use crate::discrete::bound::Goal;
use crate::discrete::instance::Instance;
use crate::discrete::plan::{Plan, Priced};
use crate::discrete::sample::Sample;
use crate::discrete::stop::Solved;
use crate::discrete::tuning::{self, LEAST_WIDTH, MOST_PAIRS, PAIRS};

pub(super) type Choice<'a> = Stage<'a, Location<'a>>;

pub(super) struct Chooser<'a> {
    pub(super) instance: &'a Instance<'a>,
    /// The optimum with every column open.
    pub(super) all: Priced,
    /// The best columns of the latest stage, even one that was stopped, if no plan stands on them yet.
    pub(super) latest: Option<Vec<bool>>,
    /// No fewer columns place as much as the last search for the fewest asked.
    pub(super) open_bound: usize,
}

/// What a search on a sample found.
pub(super) struct WarmStart {
    pub(super) open: Vec<bool>,
    multipliers: Vec<f64>,
    prices: Vec<f64>,
}

impl<'a> Chooser<'a> {
    pub(super) fn new(instance: &'a Instance<'a>, all: Priced) -> Self {
        Self { instance, all, latest: None, open_bound: 0 }
    }

    pub(super) fn solve(instance: &'a Instance<'a>, options: &Options) -> Solved<Self> {
        Ok(Self::new(instance, Priced::of(instance, &instance.transport.solve_with(options)?)))
    }

    pub(super) fn bounds(&self) -> Bounds {
        Bounds::of(self.instance, &self.all.plan)
    }

    pub(super) fn note(&mut self, incumbent: &Incumbent) {
        if incumbent.plan.placed > 0 {
            self.latest = Some(incumbent.plan.open.clone());
        }
    }

    pub(super) fn budget(&self, limit: usize) -> f64 {
        let (each, least) = tuning::SAMPLED_WORK;
        match self.sample_size(limit) {
            Some(_) => (each * self.instance.rows() as f64).max(least),
            None => tuning::LOCATION_WORK,
        }
    }

    /// The choosable columns, by capacity and then by their load when all are open.
    fn by_size(&self) -> Vec<usize> {
        let mut loads = vec![0; self.instance.columns()];
        self.all.plan.shipments.iter().for_each(|sent| loads[sent.column()] += sent.amount());
        let mut columns: Vec<_> = self.instance.choosable().collect();
        columns.sort_by_key(|&it| Reverse((self.instance.capacities[it], loads[it])));
        columns
    }

    pub(super) fn largest(&self, count: usize) -> Vec<bool> {
        self.instance.opening(self.by_size().into_iter().take(count))
    }

    /// The fewest columns whose capacities add up to so much.
    fn least_count(&self, placed: u64) -> usize {
        let fixed = self.instance.capacities_of(&self.instance.opening([]));
        let mut missing = fixed.into_iter().fold(placed, u64::saturating_sub);
        let is_needed = |&column: &usize| {
            let rest = missing.saturating_sub(self.instance.capacities[column]);
            std::mem::replace(&mut missing, rest) > 0
        };
        self.by_size().into_iter().take_while(is_needed).count()
    }

    /// About how many columns will be open.
    fn expected(&self, limit: usize) -> usize {
        let (instance, choosable) = (self.instance, self.instance.choosable().count());
        let chosen = match instance.choosable().any(|column| instance.opening_costs[column] > 0) {
            true => (choosable / tuning::OPEN_ONE_IN).max(self.least_count(self.all.plan.placed)),
            false => choosable,
        };
        (instance.columns() - choosable + chosen.min(limit)).max(1)
    }

    /// The length of a list that holds about so many open columns.
    fn width_for(&self, open: usize, limit: usize) -> usize {
        open.saturating_mul(self.instance.columns()) / self.expected(limit)
    }

    /// The number of rows in a sample, if one is worth taking.
    fn sample_size(&self, limit: usize) -> Option<usize> {
        let (each, least) = tuning::SAMPLE_ROWS;
        let size =
            each.saturating_mul(self.expected(limit)).max(self.instance.columns()).max(least);
        (self.instance.rows() / tuning::SAMPLE_REDUCTION > size && limit > 0).then_some(size)
    }

    fn stage(
        &self,
        limit: usize,
        listing: (&[f64], usize),
        meter: &mut Meter,
    ) -> Solved<Choice<'a>> {
        let rules = (vec![false; self.instance.rows()], limit);
        let formulation = Formulation::new(self.instance, rules, listing, meter)?;
        Ok(Stage::new(
            formulation.clone(),
            Location::new(formulation, self.all.clone()),
            self.bounds(),
        ))
    }

    /// A stage for the best choice of at most `limit` columns.
    pub(super) fn at_most(
        &self,
        limit: usize,
        warm: Option<&WarmStart>,
        meter: &mut Meter,
    ) -> Solved<Choice<'a>> {
        let (instance, rows) = (self.instance, self.instance.rows().max(1));
        let needed = self.width_for(tuning::OPEN_IN_A_LIST[0], limit) + tuning::OPEN_IN_A_LIST[0];
        // A sample's prices tell which pairs matter, unless placing is in doubt.
        let is_easy =
            self.all.plan.placed == instance.supply && instance.transport.limit == i64::MAX;
        let width = if warm.is_some() && is_easy { needed } else { (2 * needed).max(PAIRS / rows) };
        let known = self.all.prices.at(self.all.prices.dearest);
        let prices = warm.map_or(&known, |warm| &warm.prices);
        let mut stage =
            self.stage(limit, (prices, width.min((MOST_PAIRS / rows).max(LEAST_WIDTH))), meter)?;
        let Root { formulation: Formulation { model, .. }, multipliers, is_sampled } =
            &mut stage.root;
        if let Some(warm) = warm {
            multipliers.clone_from(&warm.multipliers);
            *is_sampled = true;
            stage.incumbent.tolerance = tuning::SAMPLED_GAPS[1] / meter.effort.max(1.0);
        } else {
            // A row would pay about as much as it takes to reach its share of the columns.
            let rank = self.width_for(1, limit).max(1);
            for (row, multiplier) in multipliers.iter_mut().enumerate() {
                let pair = model.pairs(row).take(rank).next_back();
                *multiplier = pair.map_or(0.0, |pair| model.costs[pair] as f64).max(*multiplier);
            }
        }
        Ok(stage)
    }

    /// Offers the first plans: on these sets of columns, and on the largest if they fall short.
    fn start(&self, stage: &mut Choice, sets: &[&[bool]], meter: &mut Meter) -> Solved {
        let Stage { incumbent, heuristics, .. } = stage;
        let largest = self.largest(incumbent.limit);
        let room = self.instance.capacities_of(&largest).into_iter().fold(0, u64::saturating_add);
        incumbent.bounds.placed = incumbent.bounds.placed.min(room);
        heuristics.offer(incumbent, &self.all);
        for open in sets {
            heuristics.try_columns(incumbent, open, meter)?;
        }
        if sets.is_empty() || !incumbent.is_settled(Goal::LeftOver) {
            heuristics.try_columns(incumbent, &largest, meter)?;
        }
        Ok(())
    }

    /// Runs a stage from [`at_most`](Self::at_most), beginning with these sets of columns.
    pub(super) fn choose(
        &mut self,
        stage: &mut Choice,
        sets: &[&[bool]],
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved {
        self.start(stage, sets, meter)?;
        stage.place_most(meter, deadline)?;
        let (Stage { incumbent, heuristics, .. }, placed) = (&mut *stage, self.all.plan.placed);
        let left = deadline.saturating_sub(meter.work);
        // If the search for the fewest would make do with so many, then so must this one.
        if !incumbent.is_settled(Goal::LeftOver) && incumbent.bounds.placed == placed {
            let mut other = Self::new(self.instance, self.all.clone());
            let fewest = other.fewest(placed, Some(incumbent.limit), meter)?.1;
            heuristics.offer(incumbent, &fewest);
        }
        stage.lower_total(meter, meter.work.saturating_add(left))
    }

    /// A good choice, with no care for bounds.
    pub(super) fn sketch(&mut self, limit: usize, meter: &mut Meter) -> Solved<Rc<Plan>> {
        let limit = limit.min(self.instance.choosable().count());
        let deadline = meter.deadline(self.budget(limit));
        if let Some(warm) = self.search_sample(limit, meter, deadline)? {
            return Ok(Priced::on(self.instance, &warm.open, &meter.options())?.plan);
        }
        let mut stage = self.at_most(limit, None, meter)?;
        self.optimise(&mut stage, &[], meter, deadline).map(|()| stage.incumbent.plan)
    }

    fn optimise(
        &self,
        stage: &mut Choice,
        sets: &[&[bool]],
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved {
        self.start(stage, sets, meter)?;
        stage.place_most(meter, deadline)?;
        stage.lower_total(meter, deadline)
    }

    /// Solves the problem on a sample of the rows, if there are many.
    pub(super) fn search_sample(
        &mut self,
        limit: usize,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved<Option<WarmStart>> {
        let Some(size) = self.sample_size(limit) else { return Ok(None) };
        let (instance, prices) = (self.instance, self.all.prices.at(self.all.prices.dearest));
        let width = self
            .width_for(tuning::OPEN_IN_A_LIST[1], limit)
            .min(4 * PAIRS / size)
            .max(2 * LEAST_WIDTH);
        let sample = Sample::by_nearest(instance, (size, width), &prices, &meter.options())?;
        meter.spend_on(instance.rows(), 60)?;
        let (small, capacities, core);
        small = sample.instance(instance, &instance.capacities);
        let mut chooser = Chooser::solve(&small, &meter.options())?;
        let mut stage = chooser.at_most(limit, None, meter)?;
        let (with_all_columns, mut first) = (stage.root.formulation.clone(), None);

        let kept = tuning::CORE_COLUMNS.saturating_mul(self.expected(limit));
        if kept < instance.choosable().count() / 2 {
            let end = meter.share(deadline, tuning::SAMPLE_SHARES[1]);
            capacities = chooser.core(&mut stage, kept, meter, end)?;
            core = sample.instance(instance, &capacities);
            chooser = Chooser::solve(&core, &meter.options())?;
            let wide = std::mem::replace(&mut stage, chooser.at_most(limit, None, meter)?);
            (stage.root.multipliers, first) = (wide.root.multipliers, Some(wide.incumbent.plan));
        }
        stage.incumbent.tolerance = tuning::SAMPLED_GAPS[0] / meter.effort.max(1.0);
        let sets = Vec::from_iter(first.as_ref().map(|plan| &plan.open[..]));
        let outcome = chooser.optimise(&mut stage, &sets, meter, deadline);
        self.note(&stage.incumbent);
        outcome?;

        let (goal, multipliers) = (stage.incumbent.total_goal(), &mut stage.root.multipliers);
        Ok(Some(WarmStart {
            open: stage.incumbent.plan.open.clone(),
            prices: Root::evaluate(&with_all_columns, multipliers, goal).0.prices(),
            multipliers: sample.group_of.iter().map(|&it| multipliers[it as usize]).collect(),
        }))
    }

    /// The capacities of a *core problem* (Avella, Boccia, Sforza and Vasil'ev, 2009): the incumbent's
    /// columns, and the `kept` others that the relaxation likes best. The rest have none.
    fn core(
        &self,
        stage: &mut Choice,
        kept: usize,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved<Vec<u64>> {
        self.start(stage, &[], meter)?;
        let Stage { root, incumbent, heuristics } = stage;
        let formulation = root.formulation.clone();
        let relaxation = &mut formulation.relaxation(incumbent.total_goal());
        let (_, average) = root.ascend(incumbent, heuristics, relaxation, meter, deadline)?;
        let mut closed: Vec<_> =
            self.instance.choosable().filter(|&it| !incumbent.plan.open[it]).collect();
        closed.sort_by(|&a, &b| relaxation.values[a].total_cmp(&relaxation.values[b]));
        closed.sort_by_key(|&column| average.openness(column) < tuning::CORE_VALUE);
        let mut capacities = self.instance.capacities.clone();
        closed.iter().skip(kept).for_each(|&column| capacities[column] = 0);
        Ok(capacities)
    }

    /// The optimum on the fewest columns that are found to place so much, with heuristics that can add
    /// to them. Given a count, it only asks whether so many will do.
    pub(super) fn fewest(
        &mut self,
        placed: u64,
        count: Option<usize>,
        meter: &mut Meter,
    ) -> Solved<(Location<'a>, Priced)> {
        let (instance, deadline) = (self.instance, meter.deadline(tuning::LOCATION_WORK));
        let (choosable, free) = (instance.choosable().count(), vec![0.0; instance.columns()]);
        self.open_bound = self.least_count(placed);
        let largest = Priced::on(instance, &self.largest(self.open_bound), &meter.options())?;
        if largest.plan.placed >= placed {
            self.latest = Some(largest.plan.open.clone());
            return Ok((self.stage(choosable, (&free, LEAST_WIDTH), meter)?.heuristics, largest));
        }
        // Whether a row is within reach matters at any distance, so list all that can be.
        let width = (4 * PAIRS / instance.rows()).max(LEAST_WIDTH);
        let mut stage = self.stage(choosable, (&free, width), meter)?;
        let formulation = stage.root.formulation.clone();
        let question = (&largest.plan.open[..], placed, count);
        let open = if formulation.model.is_complete {
            // Costs play no part, so rows that reach the same columns are as good as one.
            let merged = Sample::by_reach(instance, &formulation.model)?;
            let small = merged.instance(instance, &instance.capacities);
            let chooser = Chooser::solve(&small, &meter.options())?;
            let mut stage = chooser.stage(choosable, (&free, width), meter)?;
            self.cover(&mut stage, question, meter, deadline)?
        } else {
            self.cover(&mut stage, question, meter, deadline)?
        };
        Ok((stage.heuristics, formulation.evaluate(&open, meter)?))
    }

    /// Adds to the `first` columns greedily until so much is placed, and then seeks fewer.
    fn cover(
        &mut self,
        stage: &mut Choice,
        (first, placed, count): (&[bool], u64, Option<usize>),
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved<Vec<bool>> {
        let Stage { root, incumbent, heuristics } = &mut *stage;
        (incumbent.fewest_for, incumbent.count_to_meet) = (Some(placed), count);
        incumbent.bounds.opened = self.open_bound;
        incumbent.offer(&heuristics.split().plan);
        let (mut current, mut added) = (root.formulation.evaluate(first, meter)?, 1);
        let end = meter.share(deadline, tuning::FIRST_PLAN_SHARE);
        heuristics.offer(incumbent, &current);
        while current.plan.placed < placed
            && let Some(wider) = heuristics.add(&current, added, meter)?
        {
            current = wider;
            heuristics.offer(incumbent, &current);
            let usual = 1 + current.plan.opened / tuning::ADD_ONE_IN;
            added = if meter.work < end { usual } else { added.saturating_mul(2) };
        }
        let outcome = stage.minimise(Goal::Opened { placed }, meter, deadline);
        self.note(&stage.incumbent);
        self.open_bound = stage.incumbent.bounds.opened;
        outcome.map(|()| stage.incumbent.plan.open.clone())
    }
}
