//! How a stage shares its budget between heuristics and branching.

use super::branching::Branching;
use super::ledger::Meter;
use super::stage::{Role, Stage};
use crate::SolveError;
use crate::discrete::bound::{Goal, Relaxation};

impl Stage<'_> {
    /// Places the most, and then lowers the total.
    pub(super) fn optimise(&mut self, meter: &mut Meter, deadline: u64) -> Result<(), SolveError> {
        self.pursue(Goal::LeftOver, meter, meter.share(deadline, 0.5))?;
        loop {
            let goal = Goal::Total { placed: self.record.best().placed };
            self.ensure_bound();
            self.pursue(goal, meter, deadline)?;
            if !self.is_outdated(goal) || meter.work >= deadline {
                return Ok(());
            }
        }
    }

    /// Takes turns at heuristics and at branching, each turn longer than the last.
    pub(super) fn pursue(
        &mut self,
        goal: Goal,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<(), SolveError> {
        if self.is_settled(goal) || meter.work >= deadline {
            return Ok(());
        }
        if !self.can_bound(goal) {
            return self.pursue_blindly(goal, meter, deadline);
        }
        let (model, start) = (self.model.clone(), meter.work);
        let mut relaxation = Relaxation::new(self.instance, &model, goal, self.limit);
        let share = if self.role == Role::Led { 0.85 } else { 0.35 };
        let root = self.ascend_root(&mut relaxation, meter, meter.share(deadline, share))?;
        if self.role == Role::Led {
            return self.pursue_blindly(goal, meter, deadline);
        }
        let mut branching = Branching::new(root.node.clone());
        let (mut turn, mut length) = (0, (meter.work - start).max(100_000));
        while !self.is_settled(goal) && meter.work < deadline {
            // The last turn takes all that is left, and does not stop half way.
            let left = deadline - meter.work;
            length = if left < 3 * length { left } else { length };
            let share = if branching.is_exhausted() { 1.0 } else { self.heuristic_share() };
            let end = meter.work + length;
            if self.has_whole_rows {
                if turn == 0 && self.is_mostly_whole() {
                    self.dive_rows(&mut relaxation, &root, meter, meter.share(deadline, 0.5))?;
                }
                let end = deadline.min(meter.work + (length as f64 * share) as u64);
                self.repack(meter, end)?;
            } else {
                self.rechoose(&mut relaxation, &root, turn, meter, deadline)?;
            }
            let end = end.max(meter.work + (length as f64 * (1.0 - share)) as u64).min(deadline);
            branching.explore(self, &mut relaxation, meter, end)?;
            if branching.is_exhausted() && !self.has_whole_rows {
                break;
            }
            (turn, length) = (turn + 1, length.saturating_mul(2));
        }
        Ok(())
    }

    /// Heuristics alone.
    fn pursue_blindly(
        &mut self,
        goal: Goal,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<(), SolveError> {
        if !self.has_whole_rows {
            return match goal {
                Goal::Opened { .. } => self.close_more(goal, meter, deadline),
                _ => self.descend(self.split.clone(), Some(goal), meter, deadline).map(drop),
            };
        }
        for share in [0.15, 0.3, 1.0] {
            if !self.is_settled(goal) && meter.work < deadline {
                self.repack(meter, meter.share(deadline, share))?;
            }
        }
        Ok(())
    }

    /// Branching proves small problems, and does little for large ones.
    fn heuristic_share(&self) -> f64 {
        let size = self.instance.rows() * self.split.plan.open.iter().filter(|&&it| it).count();
        if size <= 10_000 { 0.25 } else { 0.95 }
    }
}
