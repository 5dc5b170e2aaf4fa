//! The search under one set of rules, which takes turns at better plans and better bounds.

use std::collections::HashSet;
use std::rc::Rc;

use super::ledger::{Bounds, Preference, Record};
use crate::discrete::Standing;
use crate::discrete::bound::Goal;
use crate::discrete::instance::Instance;
use crate::discrete::model::Model;
use crate::discrete::plan::{Plan, Prices};
use crate::discrete::random::Random;

/// A plan with rows split that is optimal on its columns.
#[derive(Clone)]
pub(super) struct Priced {
    pub(super) plan: Rc<Plan>,
    pub(super) prices: Prices,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Main,
    /// Its plan came from a sample, and its rows are too many to dive or branch on.
    Led,
}

pub(super) struct Stage<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) model: Rc<Model>,
    /// The most columns that may be chosen.
    pub(super) limit: usize,
    pub(super) has_whole_rows: bool,
    pub(super) record: Record,
    pub(super) bounds: Bounds,
    /// No plan with fewer columns places as much as [`Preference::Fewest`] asks.
    pub(super) open_bound: usize,
    /// The best plan with rows split; for whole rows, that on the best plan's columns.
    pub(super) split: Priced,
    /// The best known for bounding the total.
    pub(super) multipliers: Vec<f64>,
    /// A gap that is not worth closing.
    pub(super) tolerance: f64,
    /// The sets of columns that have been tried, by their members.
    pub(super) tried: HashSet<Vec<u32>>,
    pub(super) random: Random,
    pub(super) role: Role,
    pub(super) watcher: Option<&'a (dyn Fn(Standing) + Sync)>,
    reported: Option<Standing>,
}

impl<'a> Stage<'a> {
    /// `split` need not respect the limit: it only supplies the first prices.
    pub(super) fn new(
        instance: &'a Instance<'a>,
        model: Rc<Model>,
        limit: usize,
        (split, bounds): (Priced, Bounds),
        preference: Preference,
    ) -> Self {
        let penalty = split.prices.dearest;
        Self {
            instance,
            limit,
            has_whole_rows: model.is_whole.contains(&true),
            record: Record::new(Plan::new(instance, Vec::new(), Vec::new()), preference),
            bounds,
            open_bound: 0,
            multipliers: model.potentials(&split.plan.open, &split.prices.at(penalty), penalty),
            split,
            model,
            tolerance: 0.0,
            tried: HashSet::new(),
            random: Random::default(),
            role: Role::Main,
            watcher: None,
            reported: None,
        }
    }

    pub(super) fn offer(&mut self, plan: &Rc<Plan>) {
        if plan.opened <= self.limit {
            self.record.offer(plan);
            self.report();
        }
    }

    fn report(&mut self) {
        let Some(watcher) = self.watcher.filter(|_| self.record.has_plan) else { return };
        let standing = self.bounds.standing(self.record.best());
        if std::mem::replace(&mut self.reported, standing) != standing {
            standing.into_iter().for_each(watcher);
        }
    }

    /// The goal's value for the best plan. The search looks for lower ones.
    pub(super) fn cutoff(&self, goal: Goal) -> i128 {
        match goal {
            Goal::LeftOver => (self.instance.supply - self.record.best().placed).into(),
            Goal::Opened { .. } => self.record.best().opened as i128,
            Goal::Total { .. } => self.record.best().total,
        }
    }

    /// Records that no plan has a lower value of the goal.
    pub(super) fn claim(&mut self, goal: Goal, bound: i128) {
        let whole = |most: u64| bound.clamp(0, most.into()) as u64;
        match goal {
            Goal::LeftOver => {
                let supply = self.instance.supply;
                self.bounds.placed = self.bounds.placed.min(supply - whole(supply));
            }
            Goal::Opened { .. } => {
                self.open_bound = self.open_bound.max(whole(u32::MAX.into()) as usize)
            }
            Goal::Total { placed } => self.bounds.claim(placed, bound),
        }
        self.report();
    }

    /// The goal's bound so far.
    pub(super) fn bound(&self, goal: Goal) -> Option<i128> {
        match goal {
            Goal::LeftOver => Some((self.instance.supply - self.bounds.placed).into()),
            Goal::Opened { .. } => Some(self.open_bound as i128),
            Goal::Total { placed } => self.bounds.total(placed),
        }
    }

    /// Whether the best plan places another amount than the one that the goal speaks of.
    pub(super) fn is_outdated(&self, goal: Goal) -> bool {
        matches!(goal, Goal::Total { placed } if placed != self.record.best().placed)
    }

    pub(super) fn is_settled(&self, goal: Goal) -> bool {
        let (cutoff, is_total) = (self.cutoff(goal), matches!(goal, Goal::Total { .. }));
        let slack = if is_total { self.tolerance * cutoff.abs() as f64 } else { 0.0 };
        self.is_outdated(goal)
            || self.bound(goal).is_some_and(|bound| (cutoff - bound) as f64 <= slack)
    }

    /// Where much of the supply is split, seating rows shifts prices faster than a dive can follow.
    pub(super) fn is_mostly_whole(&self) -> bool {
        let rows = self.instance.supplies.iter().zip(&self.model.is_whole);
        rows.filter(|it| !it.1).map(|it| it.0).sum::<u64>() <= self.instance.supply / 4
    }
}
