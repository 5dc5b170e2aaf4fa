//! The order of a search: columns first, with rows split; then whole rows; then both together.
//!
//! Each [`Stage`] adds rules to the last, so it inherits the bounds. Budgets are counts of work.

mod branching;
mod choice;
mod columns;
mod ledger;
mod root;
mod rows;
mod stage;
mod turns;

use std::rc::Rc;

use choice::Chooser;
use ledger::{Bounds, Meter, Preference};
use stage::{Priced, Stage};

use super::bound::Goal;
use super::instance::Instance;
use super::model::{Model, PAIRS};
use super::plan::{Plan, Prices};
use super::problem::Count;
use super::remnants::Remnants;
use super::{CurvePoint, Decision, Discrete};
use crate::transport::{Allocation, Transport};
use crate::{Options, SolveError};

pub(super) fn solve(problem: &Discrete, options: &Options) -> Result<Decision, SolveError> {
    let (instance, mut meter) = (Instance::new(problem), Meter::new(options, problem.effort));
    let all = problem.transport.solve_with(&meter.options())?;
    let is_whole = match problem.split_over {
        Some(supply) => instance.whole_rows(supply, &meter.options())?,
        None => vec![false; instance.rows()],
    };
    let given = Plan::given(&instance, &is_whole, &meter.options())?.map(Rc::new);
    let (split, bounds) = relax(&instance, &all);
    let mut search = Search {
        problem,
        instance: &instance,
        is_whole,
        given,
        all: split,
        bounds,
        stage: None,
        tidied: None,
        fewest: None,
    };
    let stopped = match search.run(&mut meter).and_then(|()| search.tidy(&meter)) {
        Ok(()) => None,
        Err(SolveError::Stopped(it))
            if search.stage.as_ref().is_some_and(|it| it.record.has_plan) =>
        {
            Some(it.reason())
        }
        Err(error) => return Err(error),
    };
    drop(meter);
    let mut decision = search.decide(all, &Options::new().threads(options.threads))?;
    decision.stopped = stopped;
    Ok(decision)
}

pub(super) fn curve(
    problem: &Discrete,
    limits: &[usize],
    options: &Options,
) -> Result<Vec<CurvePoint>, SolveError> {
    let instance = Instance::new(&problem.open_at_most(0));
    let mut meter = Meter::new(options, problem.effort / 16.0);
    let (all, bounds) = relax(&instance, &problem.transport.solve_with(&meter.options())?);
    let mut rising: Vec<_> = limits.iter().copied().enumerate().collect();
    rising.sort_by_key(|it| it.1);
    let (mut points, mut best) = (Vec::new(), None::<Rc<Plan>>);
    let chooser = Chooser { instance: &instance, all: &all, bounds: &bounds, watcher: None };
    for (position, limit) in rising {
        let plan = chooser.sketch(limit, &mut meter)?;
        let plan = best.filter(|old| old.rank() <= plan.rank()).unwrap_or(plan);
        let Plan { opened, placed, cost, total, .. } = *plan;
        points.push((position, CurvePoint { limit, opened, placed, cost, total }));
        best = Some(plan);
    }
    points.sort_by_key(|it| it.0);
    Ok(points.into_iter().map(|it| it.1).collect())
}

/// The optimum with every column open and rows split, and the bounds that it gives.
fn relax(instance: &Instance, allocation: &Allocation) -> (Priced, Bounds) {
    let plan = Plan::of(instance, allocation);
    let mut bounds = Bounds::new(plan.placed);
    let unavoidable = instance.opening_cost(&instance.opening([]));
    bounds.claim(plan.placed, plan.total - instance.opening_cost(&plan.open) + unavoidable);
    (Priced { plan: Rc::new(plan), prices: Prices::of(allocation, instance.charge()) }, bounds)
}

struct Search<'a> {
    problem: &'a Discrete<'a>,
    instance: &'a Instance<'a>,
    is_whole: Vec<bool>,
    /// If it obeys the rules on rows, pairs and capacities.
    given: Option<Rc<Plan>>,
    /// With every column open and rows split.
    all: Priced,
    bounds: Bounds,
    /// The latest stage whose plans obey all rules.
    stage: Option<Stage<'a>>,
    /// The best plan, rid of tiny pieces.
    tidied: Option<Rc<Plan>>,
    /// If the fewest columns are asked for: the bounds on the amount placed and on their number.
    fewest: Option<(u64, usize)>,
}

impl<'a> Search<'a> {
    fn run(&mut self, meter: &mut Meter) -> Result<(), SolveError> {
        let choosable = self.instance.choosable().count();
        match self.problem.count {
            Count::Any => self.open_at_most(choosable, None, meter),
            Count::AtMost(limit) => self.open_at_most(limit.min(choosable), None, meter),
            Count::Fewest => {
                let plan = self.find_fewest(choosable, meter)?;
                self.open_at_most(plan.opened, Some(plan), meter)
            }
        }
    }

    fn has_whole_rows(&self) -> bool {
        self.is_whole.contains(&true)
    }

    fn chooser(&self) -> Chooser<'a, '_> {
        let watcher = self.problem.watcher;
        Chooser { instance: self.instance, all: &self.all, bounds: &self.bounds, watcher }
    }

    /// `known` is a plan that obeys all rules, and that the result must be as good as.
    fn open_at_most(
        &mut self,
        limit: usize,
        known: Option<Rc<Plan>>,
        meter: &mut Meter,
    ) -> Result<(), SolveError> {
        let known: Vec<_> =
            known.into_iter().chain(self.given.clone()).filter(|it| it.opened <= limit).collect();
        let (mut split, mut bounds, mut multipliers) =
            (self.all.clone(), self.bounds.clone(), None);
        if self.instance.choosable().next().is_some() || !self.has_whole_rows() {
            let mut slot = None;
            let outcome = self.chooser().at_most(limit, &known, &mut slot, meter);
            if !self.has_whole_rows() {
                self.stage = slot.filter(|it| it.record.has_plan).or(self.stage.take());
                return outcome;
            }
            outcome?;
            if let Some(mut stage) = slot {
                stage.bound_any_amount();
                (split, bounds, multipliers) = (stage.split, stage.bounds, Some(stage.multipliers));
            }
        }
        let deadline = meter.deadline(self.packing_budget());
        let stage = self.start_packing(limit, (split, bounds), &known, meter)?;
        if let Some(multipliers) = multipliers {
            stage.multipliers = multipliers;
        }
        stage.optimise(meter, deadline)
    }

    fn packing_budget(&self) -> f64 {
        // Many rows leave little to gain, since each is small beside its column.
        let rows = self.instance.rows() as f64;
        if rows > 1e5 { 1500.0 * rows.max(1e6) } else { (3e6 * rows).clamp(1.4e9, 4e9) }
    }

    /// Makes a stage for whole rows the current one, and finds its first plans.
    fn start_packing(
        &mut self,
        limit: usize,
        (mut split, mut bounds): (Priced, Bounds),
        known: &[Rc<Plan>],
        meter: &mut Meter,
    ) -> Result<&mut Stage<'a>, SolveError> {
        let (instance, rows) = (self.instance, self.instance.rows().max(1));
        let is_choosing = instance.choosable().next().is_some();
        // If not every pair can be listed, closed columns must not crowd out the open ones.
        let width = (PAIRS / rows).max(4);
        let is_partial = width < instance.columns();
        let mut prices = split.prices.at(split.prices.dearest);
        for column in instance.choosable().filter(|&it| !split.plan.open[it]) {
            prices[column] = if is_partial { f64::INFINITY } else { 0.0 };
        }
        let model = Model::new(instance, self.is_whole.clone(), &prices, width, &meter.options())?;
        meter.spend(20 * model.len())?;
        if !is_choosing
            && let Some(allocation) = self.without_misfits(&model, &split.plan, meter)?
        {
            let (tighter, claims) = relax(instance, &allocation);
            bounds.placed = bounds.placed.min(claims.placed);
            bounds.claim(claims.placed, tighter.plan.total);
            split = tighter;
        }

        bounds.placed = bounds.placed.min(self.fewest.map_or(u64::MAX, |it| it.0));
        let mut stage =
            Stage::new(instance, Rc::new(model), limit, (split.clone(), bounds), Preference::Total);
        stage.watcher = self.problem.watcher;
        // Small problems go on to the proof.
        stage.tolerance = match rows {
            0..=1000 => 0.0,
            1001..=100_000 => 2e-4,
            _ => 5e-4,
        } / meter.effort.max(1.0);
        known.iter().for_each(|plan| stage.record.offer(plan));
        let stage = self.stage.insert(stage);
        stage.pack(&split, meter)?;
        for plan in known {
            if plan.placed >= stage.record.best().placed && Rc::ptr_eq(plan, stage.record.best()) {
                stage.improve(plan, meter)?;
            }
        }
        Ok(stage)
    }

    /// If the plan splits a whole row over columns that are too small for it, the optimum without
    /// such pairs. It is still a relaxation, and its prices are a far better guide.
    fn without_misfits(
        &self,
        model: &Model,
        plan: &Plan,
        meter: &mut Meter,
    ) -> Result<Option<Allocation>, SolveError> {
        let instance = self.instance;
        let is_misfit = |row: usize, column: usize| {
            model.is_whole[row]
                && (1..instance.supplies[row]).contains(&instance.capacities[column])
        };
        let misfits = plan.shipments.iter().filter(|sent| is_misfit(sent.row(), sent.column()));
        if misfits.count() == 0 || instance.rows().saturating_mul(instance.columns()) > 8 * PAIRS {
            return Ok(None);
        }
        let pairs =
            (0..instance.rows()).flat_map(|row| (0..instance.columns()).map(move |it| (row, it)));
        let misfits = pairs.filter(|&(row, column)| is_misfit(row, column));
        let forbidden: Vec<_> =
            misfits.chain(instance.transport.forbidden.iter().copied()).collect();
        Transport { forbidden: &forbidden, ..instance.transport }
            .solve_with(&meter.options())
            .map(Some)
    }

    /// A plan that places as much as all columns do, on as few as can be found.
    fn find_fewest(&mut self, choosable: usize, meter: &mut Meter) -> Result<Rc<Plan>, SolveError> {
        let given: Vec<_> = self.given.iter().cloned().collect();
        let (mut best, mut most) = (self.all.plan.clone(), self.bounds.placed);
        self.fewest = Some((most, 0));
        if self.has_whole_rows() {
            let deadline = meter.deadline(self.packing_budget() / 4.0);
            let stage = self.start_packing(
                choosable,
                (self.all.clone(), self.bounds.clone()),
                &given,
                meter,
            )?;
            stage.pursue(Goal::LeftOver, meter, deadline)?;
            (best, most) = (stage.record.best().clone(), stage.bounds.placed);
        }
        let (placed, mut slot) = (best.placed, None);
        let outcome = self.chooser().fewest(placed, &mut slot, meter);
        let Some(stage) = slot else { return outcome.map(|()| best) };
        let (mut split, mut open_bound) = (stage.split.clone(), stage.open_bound);
        self.fewest = Some((most, open_bound));
        if !self.has_whole_rows() {
            self.stage = Some(stage);
            return outcome.map(|()| split.plan);
        }
        outcome?;

        // Whole rows may need more columns than split ones: open more until they fit.
        let (deadline, mut added) = (meter.deadline(self.packing_budget() / 2.0), 1);
        loop {
            let start = (split.clone(), self.bounds.clone());
            let whole = self.start_packing(choosable, start, std::slice::from_ref(&best), meter)?;
            whole.prefer_fewest(placed, open_bound);
            whole.offer(&best);
            whole.pack(&split, meter)?;
            best = whole.record.best().clone();
            let is_lacking = split.plan.opened + 1 < best.opened;
            if is_lacking && let Some(wider) = stage.widen(&split, added, meter)? {
                (split, added) = (wider, added + usize::from(meter.work >= deadline) * added);
                continue;
            }
            let outcome = whole.pursue(Goal::Opened { placed }, meter, deadline);
            (best, open_bound) = (whole.record.best().clone(), whole.open_bound);
            self.fewest = Some((most, open_bound));
            return outcome.map(|()| best);
        }
    }

    fn tidy(&mut self, meter: &Meter) -> Result<(), SolveError> {
        let (Some(stage), Some(split_over)) = (&self.stage, self.problem.split_over) else {
            return Ok(());
        };
        let best = stage.record.best();
        let is_proven = stage.bounds.total(best.placed) == Some(best.total);
        let tidied = Remnants::tidy(
            self.instance,
            &self.is_whole,
            split_over,
            (best, is_proven),
            &meter.options(),
        )?;
        // A given plan that is no worse than the tidy one stands as it is.
        self.tidied = tidied.map(|tidied| match &self.given {
            Some(given)
                if given.opened <= stage.limit
                    && given.rank() <= tidied.rank()
                    && given.placed == tidied.placed =>
            {
                given.clone()
            }
            _ => Rc::new(tidied),
        });
        Ok(())
    }

    fn decide(mut self, all: Allocation, options: &Options) -> Result<Decision, SolveError> {
        let (instance, mut stage) =
            (self.instance, self.stage.take().expect("a search that ends has a stage"));
        stage.ensure_bound();
        let (mut plan, mut bounds) = (stage.record.best().clone(), stage.bounds.clone());
        drop(stage);
        plan = self.tidied.take().unwrap_or(plan);
        let is_choosing = instance.choosable().next().is_some();
        let relaxed = if is_choosing { instance.allocate(&plan.open, options)? } else { all };
        if self.problem.split_over.is_none() {
            plan = Rc::new(Plan::of(instance, &relaxed));
        }
        if let Some((placed, _)) = self.fewest {
            bounds.placed = placed;
        }
        // A search that was stopped early may know no more than the range of costs.
        bounds.claim(0, -(i128::from(instance.supply) << 58));
        let standing = bounds.standing(&plan).expect("a bound was just claimed");
        Ok(Decision {
            left_over: plan.left_over(instance).collect(),
            cost_bound: self.cost_bound(&plan, standing.bound, options)?,
            plan: Rc::unwrap_or_clone(plan),
            is_whole: self.is_whole,
            standing,
            open_bound: self.fewest.map(|it| it.1),
            relaxed,
            stopped: None,
        })
    }

    /// A bound on the cost alone: the total's, less all that else could be in it, or the plain optimum.
    fn cost_bound(&self, plan: &Plan, bound: i128, options: &Options) -> Result<i128, SolveError> {
        let instance = self.instance;
        let charges = i128::from(instance.charge()) * i128::from(instance.supply);
        let others = charges + instance.opening_cost(&vec![true; instance.columns()]);
        let plain = match instance.charge() {
            _ if others == 0 || plan.placed < self.all.plan.placed => i128::MIN,
            0 => self.all.plan.cost,
            _ => Transport { given: None, ..instance.transport }.solve_with(options)?.cost(),
        };
        Ok(plain.max(bound - others))
    }
}
