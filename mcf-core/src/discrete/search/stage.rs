//! The search under one set of rules: a Lagrangian bound at the root, and then heuristics and
//! branching by turns.

use super::branching::Branching;
use super::formulation::{Formulation, Heuristics, Relaxed, Turn};
use super::incumbent::{Bounds, Incumbent};
use super::meter::Meter;
use super::root::Root;
use crate::discrete::bound::Goal;
use crate::discrete::stop::Solved;
use crate::discrete::tuning;

pub(super) struct Stage<'a, H> {
    pub(super) root: Root<'a>,
    pub(super) incumbent: Incumbent<'a>,
    pub(super) heuristics: H,
}

impl<'a, H: Heuristics> Stage<'a, H> {
    pub(super) fn new(formulation: Formulation<'a>, heuristics: H, bounds: Bounds) -> Self {
        let incumbent = Incumbent::new(formulation.instance, formulation.limit, bounds);
        Self { root: Root::new(formulation, heuristics.split()), incumbent, heuristics }
    }

    pub(super) fn place_most(&mut self, meter: &mut Meter, deadline: u64) -> Solved {
        if !self.incumbent.is_settled(Goal::LeftOver) {
            let most = self.root.formulation.instance.rows() as u64 * tuning::FIRST_PLAN_WORK;
            let end = meter.share(deadline, tuning::FIRST_PLAN_SHARE).min(meter.work + most);
            self.heuristics.local_search(&mut self.incumbent, Goal::LeftOver, meter, end)?;
        }
        self.minimise(Goal::LeftOver, meter, meter.share(deadline, tuning::PLACING_SHARE))
    }

    /// Begins again whenever it comes upon a plan that places more.
    pub(super) fn lower_total(&mut self, meter: &mut Meter, deadline: u64) -> Solved {
        loop {
            let goal = self.incumbent.total_goal();
            self.root.ensure_bound(&mut self.incumbent, self.heuristics.split());
            self.minimise(goal, meter, deadline)?;
            if !self.incumbent.is_outdated(goal) || meter.work >= deadline {
                return Ok(());
            }
        }
    }

    pub(super) fn minimise(&mut self, goal: Goal, meter: &mut Meter, deadline: u64) -> Solved {
        let Self { root, incumbent, heuristics } = self;
        if incumbent.is_settled(goal) || meter.work >= deadline {
            return Ok(());
        } else if !root.can_bound(goal) {
            return heuristics.local_search(incumbent, goal, meter, deadline);
        }
        let (formulation, start) = (root.formulation.clone(), meter.work);
        let relaxation = &mut formulation.relaxation(goal);
        let share = if root.is_sampled { tuning::SAMPLED_ROOT_SHARE } else { tuning::ROOT_SHARE };
        let end = meter.share(deadline, share);
        let (node, average) = root.ascend(incumbent, heuristics, relaxation, meter, end)?;
        if root.is_sampled {
            return heuristics.local_search(incumbent, goal, meter, deadline);
        }

        let mut branching = Branching::new(&formulation, node.clone());
        let (mut is_first, mut length) = (true, (meter.work - start).max(tuning::FIRST_TURN));
        while !incumbent.is_settled(goal) && meter.work < deadline {
            // The last turn takes all that is left, and does not stop half way.
            let left = deadline - meter.work;
            length = if left / 3 < length { left } else { length };
            let open = heuristics.split().plan.open.iter().filter(|&&it| it).count();
            let size = formulation.instance.rows().saturating_mul(open);
            let share = match branching.is_exhausted() {
                true => 1.0,
                false => tuning::HEURISTIC_SHARES[usize::from(size > tuning::SMALL_PROBLEM)],
            };
            let (end, work) = (meter.work + length, length.min((length as f64 * share) as u64));
            let (relaxed, turn) =
                (Relaxed { node: &node, average: &average }, Turn { is_first, work, deadline });
            heuristics.take_turn(incumbent, relaxation, relaxed, turn, meter)?;
            let end = end.max(meter.work.saturating_add(length - work)).min(deadline);
            branching.explore(incumbent, heuristics, relaxation, meter, end)?;
            if branching.is_exhausted() && !formulation.model.has_whole_rows {
                break;
            }
            (is_first, length) = (false, length.saturating_mul(2));
        }
        Ok(())
    }
}
