//! What a search has to show: its best plans, its bounds, and the work that they took.

use std::rc::Rc;

use crate::discrete::Standing;
use crate::discrete::plan::Plan;
use crate::runtime::Runtime;
use crate::{Options, SolveError};

/// Counts work, in units of very roughly a nanosecond, and applies the limits in the options.
pub(super) struct Meter<'a> {
    runtime: Runtime<'a>,
    pub(super) work: u64,
    pub(super) effort: f64,
}

impl<'a> Meter<'a> {
    pub(super) fn new(options: &'a Options, effort: f64) -> Self {
        Self { runtime: Runtime::for_transport(options), work: 0, effort }
    }

    pub(super) fn spend(&mut self, work: usize) -> Result<(), SolveError> {
        self.work += work as u64;
        Ok(self.runtime.spend(work / 4)?)
    }

    /// Spends, and says whether the count is still below `deadline`.
    pub(super) fn go_on(&mut self, work: usize, deadline: u64) -> Result<bool, SolveError> {
        self.spend(work).map(|()| self.work < deadline)
    }

    /// The count at which a budget that starts now is used up.
    pub(super) fn deadline(&self, budget: f64) -> u64 {
        self.work.saturating_add((budget * self.effort) as u64)
    }

    /// The count at which this share of what is left before `deadline` is used up.
    pub(super) fn share(&self, deadline: u64, share: f64) -> u64 {
        self.work.saturating_add((deadline.saturating_sub(self.work) as f64 * share) as u64)
    }

    /// For a solve within this one.
    pub(super) fn options(&self) -> Options {
        self.runtime.remaining()
    }
}

/// How plans are compared, beside the rule that placing comes first.
#[derive(Clone, Copy)]
pub(super) enum Preference {
    /// Then the total.
    Total,
    /// Then the number of columns, once so much is placed.
    Fewest { placed: u64 },
}

/// The best plan so far.
#[derive(Clone)]
pub(super) struct Record {
    pub(super) preference: Preference,
    best: Rc<Plan>,
    /// Whether it holds more than the plan that ships nothing.
    pub(super) has_plan: bool,
}

impl Record {
    pub(super) fn new(nothing: Plan, preference: Preference) -> Self {
        Self { preference, best: Rc::new(nothing), has_plan: false }
    }

    pub(super) fn best(&self) -> &Rc<Plan> {
        &self.best
    }

    pub(super) fn offer(&mut self, plan: &Rc<Plan>) {
        self.has_plan = true;
        if self.prefers(plan, &self.best) {
            self.best = plan.clone();
        }
    }

    pub(super) fn prefers(&self, new: &Plan, old: &Plan) -> bool {
        match self.preference {
            Preference::Fewest { placed } if new.placed.min(old.placed) >= placed => {
                (new.opened, new.rank()) < (old.opened, old.rank())
            }
            _ => new.rank() < old.rank(),
        }
    }
}

/// What has been proven. It all stays true when rules are added.
#[derive(Clone)]
pub(super) struct Bounds {
    pub(super) placed: u64,
    /// No plan that places at least the first has a total below the second.
    totals: Vec<(u64, i128)>,
    /// Another such claim, and the most that it falls for each unit less that is placed.
    line: Option<(u64, i128, i128)>,
}

impl Bounds {
    pub(super) fn new(placed: u64) -> Self {
        Self { placed, totals: Vec::new(), line: None }
    }

    pub(super) fn claim(&mut self, placed: u64, total: i128) {
        if self.total(placed).is_none_or(|known| known < total) {
            self.totals.retain(|old| old.0 < placed || old.1 > total);
            self.totals.push((placed, total));
        }
    }

    pub(super) fn claim_line(&mut self, placed: u64, total: i128, slope: i128) {
        self.line = Some((placed, total, slope));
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
