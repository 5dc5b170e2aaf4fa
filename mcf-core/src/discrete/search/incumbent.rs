//! The best plan so far, and the bounds that have been proven.

use std::cmp::Reverse;
use std::rc::Rc;

use crate::discrete::Standing;
use crate::discrete::bound::Goal;
use crate::discrete::instance::Instance;
use crate::discrete::plan::{Plan, Rank};

pub(super) type Watcher<'a> = Option<&'a (dyn Fn(Standing) + Sync)>;

pub(super) struct Incumbent<'a> {
    /// At first, the one that ships nothing.
    pub(super) plan: Rc<Plan>,
    pub(super) bounds: Bounds,
    supply: u64,
    /// The most columns that may be chosen.
    pub(super) limit: usize,
    /// If fewer columns come before the total: the amount beyond which placing comes after them.
    pub(super) fewest_for: Option<u64>,
    /// A gap that is not worth closing.
    pub(super) tolerance: f64,
    /// If the only question is whether some plan ranks better than this.
    pub(super) rank_to_beat: Option<Rank>,
    /// If the only question is whether so many columns will do.
    pub(super) count_to_meet: Option<usize>,
    pub(super) watcher: Watcher<'a>,
    reported: Option<Standing>,
}

impl Incumbent<'_> {
    pub(super) fn new(instance: &Instance, limit: usize, bounds: Bounds) -> Self {
        Self {
            plan: Rc::new(Plan::new(instance, Vec::new(), Vec::new())),
            bounds,
            supply: instance.supply,
            limit,
            fewest_for: None,
            tolerance: 0.0,
            rank_to_beat: None,
            count_to_meet: None,
            watcher: None,
            reported: None,
        }
    }

    /// The one order of all plans. Lower is better.
    pub(super) fn order(&self, plan: &Plan) -> impl Ord + use<> {
        (self.fewest_for.map(|most| (Reverse(plan.placed.min(most)), plan.opened)), plan.rank())
    }

    pub(super) fn is_beaten_by(&self, plan: &Plan) -> bool {
        plan.opened <= self.limit && self.order(plan) < self.order(&self.plan)
    }

    pub(super) fn offer(&mut self, plan: &Rc<Plan>) {
        if self.is_beaten_by(plan) {
            self.plan = plan.clone();
            self.report();
        }
    }

    fn report(&mut self) {
        let Some(watcher) = self.watcher else { return };
        let standing = self.bounds.standing(&self.plan);
        if std::mem::replace(&mut self.reported, standing) != standing {
            standing.into_iter().for_each(watcher);
        }
    }

    /// The goal of a lower total than this plan's.
    pub(super) fn total_goal(&self) -> Goal {
        Goal::Total { placed: self.plan.placed }
    }

    /// The goal's value for the plan. The search looks for lower ones.
    pub(super) fn cutoff(&self, goal: Goal) -> i128 {
        match goal {
            Goal::LeftOver => (self.supply - self.plan.placed).into(),
            Goal::Opened { .. } => self.plan.opened as i128,
            Goal::Total { .. } => self.plan.total,
        }
    }

    /// Records that no plan has a lower value of the goal.
    pub(super) fn claim(&mut self, goal: Goal, bound: i128) {
        let (bounds, whole) = (&mut self.bounds, |most: u64| bound.clamp(0, most.into()) as u64);
        match goal {
            Goal::LeftOver => bounds.placed = bounds.placed.min(self.supply - whole(self.supply)),
            Goal::Opened { .. } => bounds.opened = bounds.opened.max(whole(u32::MAX.into()) as _),
            Goal::Total { placed } => bounds.claim(placed, bound),
        }
        self.report();
    }

    /// Whether the plan places another amount than the one that the goal speaks of.
    pub(super) fn is_outdated(&self, goal: Goal) -> bool {
        matches!(goal, Goal::Total { placed } if placed != self.plan.placed)
    }

    pub(super) fn is_settled(&self, goal: Goal) -> bool {
        let (plan, bounds) = (&self.plan, &self.bounds);
        let is_met = match goal {
            Goal::LeftOver => plan.placed >= bounds.placed,
            Goal::Opened { .. } => {
                let open_question = bounds.opened..plan.opened;
                !open_question.contains(&self.count_to_meet.unwrap_or(bounds.opened))
            }
            Goal::Total { placed } => bounds.total(placed).is_some_and(|bound| {
                (plan.total - bound) as f64 <= self.tolerance * plan.total.abs() as f64
            }),
        };
        is_met || self.is_outdated(goal) || self.rank_to_beat.is_some_and(|it| plan.rank() < it)
    }
}

/// What has been proven. It all stays true when rules are added.
#[derive(Clone)]
pub(super) struct Bounds {
    pub(super) placed: u64,
    /// No plan with fewer columns places as much as the search for the fewest asks.
    pub(super) opened: usize,
    /// No plan that places at least the first has a total below the second.
    totals: Vec<(u64, i128)>,
    /// Another such claim, and the most that it falls for each unit less that is placed.
    pub(super) line: Option<(u64, i128, i128)>,
}

impl Bounds {
    /// What follows from an optimum with every column open and rows split.
    pub(super) fn of(instance: &Instance, plan: &Plan) -> Self {
        let unavoidable = instance.opening_cost(&instance.opening([]));
        let total = plan.total - instance.opening_cost(&plan.open) + unavoidable;
        Self { placed: plan.placed, opened: 0, totals: vec![(plan.placed, total)], line: None }
    }

    pub(super) fn claim(&mut self, placed: u64, total: i128) {
        if self.total(placed).is_none_or(|known| known < total) {
            self.totals.retain(|old| old.0 < placed || old.1 > total);
            self.totals.push((placed, total));
        }
    }

    pub(super) fn tighten(&mut self, other: &Self) {
        (self.placed, self.opened) = (self.placed.min(other.placed), self.opened.max(other.opened));
        other.totals.iter().for_each(|&(placed, total)| self.claim(placed, total));
        self.line = other.line.or(self.line);
    }

    pub(super) fn total(&self, placed: u64) -> Option<i128> {
        let along = |(most, total, slope): (u64, i128, i128)| {
            let fall = slope.saturating_mul(most.saturating_sub(placed).into());
            total.saturating_sub(fall).max(-1 << 125)
        };
        let totals = self.totals.iter().filter(|claim| claim.0 <= placed).map(|claim| claim.1);
        totals.chain(self.line.map(along)).max()
    }

    pub(super) fn standing(&self, plan: &Plan) -> Option<Standing> {
        let (placed, total, bound) = (plan.placed, plan.total, self.total(plan.placed)?);
        debug_assert!(placed <= self.placed && bound <= total, "no plan passes a bound");
        Some(Standing { placed, placed_bound: self.placed, total, bound })
    }
}
