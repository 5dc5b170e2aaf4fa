//! The order of a search: columns first, with rows split; then whole rows; then both together.
//!
//! Each [`Stage`] adds rules to the last, so it inherits the bounds.

use std::rc::Rc;

use super::assignment::Assignment;
use super::choice::Chooser;
use super::formulation::{Formulation, Heuristics};
use super::incumbent::{Bounds, Incumbent};
use super::meter::Meter;
use super::stage::Stage;
use crate::Options;
use crate::discrete::Discrete;
use crate::discrete::bound::Goal;
use crate::discrete::greedy::first_fit;
use crate::discrete::instance::Instance;
use crate::discrete::plan::{Plan, Priced};
use crate::discrete::problem::Count;
use crate::discrete::remnants::Remnants;
use crate::discrete::stop::Solved;
use crate::discrete::tuning;

pub(super) struct Phases<'a> {
    problem: &'a Discrete<'a>,
    instance: &'a Instance<'a>,
    is_whole: &'a [bool],
    pub(super) chooser: Chooser<'a>,
    /// Of the plans that obey all rules.
    pub(super) incumbent: Incumbent<'a>,
    /// If it obeys all rules.
    given: Option<Rc<Plan>>,
}

impl<'a> Phases<'a> {
    pub(super) fn new(
        problem: &'a Discrete<'a>,
        mut chooser: Chooser<'a>,
        is_whole: &'a [bool],
    ) -> Self {
        let (instance, choosable) = (chooser.instance, chooser.instance.choosable().count());
        let limit =
            if let Count::AtMost(it) = problem.count { choosable.min(it) } else { choosable };
        let mut incumbent = Incumbent::new(instance, limit, chooser.bounds());
        incumbent.fewest_for = (problem.count == Count::Fewest).then_some(u64::MAX);
        chooser.latest = Some(chooser.largest(limit));
        Self { problem, instance, is_whole, chooser, incumbent, given: None }
    }

    pub(super) fn run(&mut self, meter: &mut Meter) -> Solved {
        if self.problem.count == Count::Fewest {
            self.find_fewest(meter)?;
            // What so few columns can place says nothing of what all can.
            let most = self.incumbent.bounds.placed;
            let outcome = self.open_at_most(self.incumbent.plan.opened, meter);
            self.incumbent.bounds.placed = most;
            outcome?;
        } else {
            self.open_at_most(self.incumbent.limit, meter)?;
        }
        self.tidy(meter)
    }

    /// Like [`run`](Self::run), from a valid plan. If a search without that plan would end with one
    /// that is just as good, it stands. So a search's own result is never found wanting by the same
    /// search, although a second one, from there, might get further.
    pub(super) fn review(&mut self, given: Rc<Plan>, meter: &mut Meter) -> Solved {
        self.incumbent.offer(&given);
        self.given = Some(given.clone());
        let instance = &self.instance.without_given();
        let mut fresh =
            Phases::new(self.problem, Chooser::solve(instance, &meter.options())?, self.is_whole);
        // Its plans only get better, unless split rows are tidied at the end.
        let rows = self.is_whole.iter().zip(instance.supplies);
        let is_tidied =
            self.problem.split_over.is_some() && rows.clone().any(|it| !it.0 && *it.1 > 0);
        fresh.incumbent.rank_to_beat = (!is_tidied).then(|| given.rank());
        let outcome = fresh.run(meter);

        let mut found = fresh.incumbent.plan.clone();
        self.incumbent.offer(&Rc::new(found.measured_on(self.instance)));
        // With the fewest columns, its bounds speak only of as few as it found.
        let is_fewest = self.problem.count == Count::Fewest;
        if !is_fewest {
            self.incumbent.bounds.tighten(&fresh.incumbent.bounds);
        }
        outcome?;
        if self.problem.split_over.is_none() {
            found = Priced::on(instance, &found.open, &meter.options())?.plan;
        }
        if self.incumbent.order(&found) != self.incumbent.order(&given) {
            return self.run(meter);
        }
        self.incumbent.bounds.tighten(&fresh.incumbent.bounds);
        self.incumbent.plan = given;
        Ok(())
    }

    /// After a stop: makes a plan of the latest columns, in about the time of a plain solve.
    pub(super) fn salvage(&mut self, options: &Options) -> Solved {
        let (instance, is_whole, free) =
            (self.instance, self.is_whole, vec![0.0; self.instance.columns()]);
        let mut open = self.incumbent.plan.open.clone();
        if let Some(latest) = self.chooser.latest.take() {
            open = latest;
            let mut plan = match instance.chooses() {
                true => Priced::on(instance, &open, options)?.plan,
                false => self.chooser.all.plan.clone(),
            };
            if self.has_whole_rows() {
                let is_unsplit =
                    |row: usize, amount| is_whole[row] && amount == instance.supplies[row];
                let kept =
                    plan.costed().filter(|it| is_unsplit(it.0.row(), it.0.amount())).collect();
                plan = Rc::new(first_fit(instance, is_whole, (&open, &free), kept, options)?);
            }
            self.incumbent.offer(&plan);
        }
        let is_lacking = self.has_whole_rows() && !self.incumbent.is_settled(Goal::LeftOver);
        if is_lacking && instance.rows() <= tuning::MANY_ROWS {
            let plain = first_fit(instance, is_whole, (&open, &free), Vec::new(), options)?;
            self.incumbent.offer(&Rc::new(plain));
        }
        Ok(())
    }

    fn has_whole_rows(&self) -> bool {
        self.is_whole.contains(&true)
    }

    /// Takes over what a stage has found, whether or not it was stopped.
    fn keep<H: Heuristics>(&mut self, stage: &mut Stage<H>) {
        stage.root.ensure_bound(&mut stage.incumbent, stage.heuristics.split());
        self.incumbent.bounds.tighten(&stage.incumbent.bounds);
        self.incumbent.offer(&stage.incumbent.plan);
        self.chooser.latest.take_if(|_| stage.incumbent.plan.placed > 0);
    }

    fn open_at_most(&mut self, limit: usize, meter: &mut Meter) -> Solved {
        let (mut split, mut multipliers) = (self.chooser.all.clone(), None);
        if self.instance.chooses() || !self.has_whole_rows() {
            let deadline = meter.deadline(self.chooser.budget(limit));
            let end = meter.share(deadline, tuning::SAMPLE_SHARES[0]);
            let warm = self.chooser.search_sample(limit, meter, end)?;
            let mut stage = self.chooser.at_most(limit, warm.as_ref(), meter)?;
            stage.incumbent.watcher = self.problem.watcher;
            stage.incumbent.rank_to_beat =
                self.incumbent.rank_to_beat.filter(|_| !self.has_whole_rows());
            stage.incumbent.offer(&self.incumbent.plan);
            let known = self.given.iter().chain([&self.incumbent.plan]);
            let known = known.filter(|plan| plan.opened <= limit && plan.placed > 0);
            let sets = known.map(|plan| &plan.open[..]).chain(warm.as_ref().map(|it| &it.open[..]));
            let outcome = self.chooser.choose(&mut stage, &Vec::from_iter(sets), meter, deadline);
            if !self.has_whole_rows() {
                self.keep(&mut stage);
                return outcome;
            }
            stage.root.bound_any_amount(&mut stage.incumbent);
            self.incumbent.bounds.tighten(&stage.incumbent.bounds);
            self.chooser.note(&stage.incumbent);
            outcome?;
            (split, multipliers) = (stage.heuristics.split().clone(), Some(stage.root.multipliers));
        }

        let deadline = meter.deadline(self.assignment_budget());
        let mut stage = self.assignment(limit, split, meter)?;
        stage.incumbent.rank_to_beat = self.incumbent.rank_to_beat;
        multipliers.into_iter().for_each(|it| stage.root.multipliers = it);
        let outcome = place_whole(&mut stage, meter, deadline);
        let outcome = outcome.and_then(|()| stage.lower_total(meter, deadline));
        self.keep(&mut stage);
        outcome
    }

    fn assignment_budget(&self) -> f64 {
        let (each, range) = match self.instance.rows() > tuning::MANY_ROWS {
            true => tuning::LARGE_ASSIGNMENT_WORK,
            false => tuning::ASSIGNMENT_WORK,
        };
        (each * self.instance.rows() as f64).clamp(*range.start(), *range.end())
    }

    /// A stage for whole rows, which starts from this optimum with rows split.
    fn assignment(
        &mut self,
        limit: usize,
        mut split: Priced,
        meter: &mut Meter,
    ) -> Solved<Stage<'a, Assignment<'a>>> {
        let (instance, rows) = (self.instance, self.instance.rows());
        // If not every pair can be listed, closed columns must not crowd out the open ones.
        let width = (tuning::PAIRS / rows).max(tuning::LEAST_WIDTH / 2);
        let mut prices = split.prices.at(split.prices.dearest);
        for column in instance.choosable().filter(|&it| !split.plan.open[it]) {
            prices[column] = if width < instance.columns() { f64::INFINITY } else { 0.0 };
        }
        let formulation =
            Formulation::new(instance, (self.is_whole.to_vec(), limit), (&prices, width), meter)?;
        if !instance.chooses()
            && let Some(tighter) =
                instance.without_misfits(self.is_whole, &split.plan.shipments, &meter.options())?
        {
            split = Priced::of(instance, &tighter);
            self.incumbent.bounds.tighten(&Bounds::of(instance, &split.plan));
        }
        let heuristics = Assignment::new(formulation.clone(), split);
        let mut stage = Stage::new(formulation, heuristics, self.incumbent.bounds.clone());
        stage.incumbent.watcher = self.problem.watcher;
        stage.incumbent.offer(&self.incumbent.plan);
        if rows > tuning::FEW_ROWS {
            let gap = tuning::ASSIGNMENT_GAPS[usize::from(rows > tuning::MANY_ROWS)];
            stage.incumbent.tolerance = gap / meter.effort.max(1.0);
        }
        Ok(stage)
    }

    /// Finds a plan that places as much as all columns do, on as few as it can.
    fn find_fewest(&mut self, meter: &mut Meter) -> Solved {
        let (all, limit) = (self.chooser.all.clone(), self.incumbent.limit);
        let [placing, closing] = tuning::FEWEST_PARTS.map(|part| part * self.assignment_budget());
        if self.has_whole_rows() {
            let deadline = meter.deadline(placing);
            let mut stage = self.assignment(limit, all, meter)?;
            let outcome = place_whole(&mut stage, meter, deadline);
            self.keep(&mut stage);
            outcome?;
        } else {
            self.incumbent.offer(&all.plan);
        }
        let placed = self.incumbent.plan.placed;
        let outcome = self.chooser.fewest(placed, None, meter);
        self.incumbent.bounds.opened = self.chooser.open_bound;
        let (location, mut split) = outcome?;
        if !self.has_whole_rows() {
            self.incumbent.offer(&split.plan);
            return Ok(());
        }

        // Whole rows may need more columns than split ones: open more until they fit.
        let (deadline, mut added) = (meter.deadline(closing), 1usize);
        loop {
            let mut stage = self.assignment(limit, split.clone(), meter)?;
            stage.incumbent.fewest_for = Some(placed);
            let outcome = stage.heuristics.start(&mut stage.incumbent, meter);
            self.keep(&mut stage);
            outcome?;
            let is_lacking = split.plan.opened + 1 < stage.incumbent.plan.opened;
            if is_lacking && let Some(wider) = location.add(&split, added, meter)? {
                (split, added) =
                    (wider, added.saturating_mul(1 + usize::from(meter.work >= deadline)));
                continue;
            }
            let outcome = stage.minimise(Goal::Opened { placed }, meter, deadline);
            self.keep(&mut stage);
            return outcome;
        }
    }

    fn tidy(&mut self, meter: &Meter) -> Solved {
        let Some(split_over) = self.problem.split_over else { return Ok(()) };
        let Incumbent { plan, bounds, .. } = &self.incumbent;
        let best = (&**plan, bounds.total(plan.placed) == Some(plan.total));
        if let Some(tidied) =
            Remnants::tidy(self.instance, self.is_whole, split_over, best, &meter.options())?
        {
            // A given plan that is no worse than the tidy one stands as it is.
            let is_no_worse =
                |given: &Rc<Plan>| self.incumbent.order(given) <= self.incumbent.order(&tidied);
            self.incumbent.plan = self.given.clone().filter(is_no_worse).unwrap_or(Rc::new(tidied));
        }
        Ok(())
    }
}

/// The first plans with whole rows, and the search for one that places the most.
fn place_whole(stage: &mut Stage<Assignment>, meter: &mut Meter, deadline: u64) -> Solved {
    stage.heuristics.start(&mut stage.incumbent, meter)?;
    stage.place_most(meter, deadline)?;
    stage.heuristics.match_first_fit(&mut stage.incumbent, meter)
}
