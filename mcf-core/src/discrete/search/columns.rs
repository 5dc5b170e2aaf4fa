//! Heuristics for the choice of columns: rounding the relaxation, diving, and interchange.

use std::rc::Rc;

use super::ledger::{Meter, Preference};
use super::root::Root;
use super::stage::{Priced, Stage};
use crate::SolveError;
use crate::discrete::bound::{Average, Decide, Goal, Node, Pace, Relaxation};
use crate::discrete::instance::Status;
use crate::discrete::interchange::{Change, Interchange};
use crate::discrete::plan::{Plan, Prices};

impl Stage<'_> {
    /// The optimum on these columns, with rows split.
    pub(super) fn evaluate(&self, open: &[bool], meter: &mut Meter) -> Result<Priced, SolveError> {
        let instance = self.instance;
        meter.spend(60 * instance.rows() + 10 * instance.columns())?;
        let allocation = instance.allocate(open, &meter.options())?;
        meter.spend(20_000 + 500 * instance.rows() + 4 * self.model.len())?;
        let prices = Prices::of(&allocation, instance.charge());
        Ok(Priced { plan: Rc::new(Plan::of(instance, &allocation)), prices })
    }

    pub(super) fn offer_split(&mut self, priced: &Priced) {
        self.offer(&priced.plan);
        if self.record.best().rank() == priced.plan.rank()
            && self.record.best().opened == priced.plan.opened
        {
            self.split = priced.clone();
        }
    }

    /// Evaluates a set of columns and offers a plan on it, unless it has been tried before.
    pub(super) fn try_columns(
        &mut self,
        open: &[bool],
        meter: &mut Meter,
    ) -> Result<Option<Priced>, SolveError> {
        let members = self.instance.choosable().filter(|&column| open[column]);
        if !self.tried.insert(members.map(|column| column as u32).collect()) {
            return meter.spend(4 * open.len()).map(|()| None);
        }
        let priced = self.evaluate(open, meter)?;
        if !self.has_whole_rows {
            self.offer_split(&priced);
        } else if self.record.prefers(&priced.plan, self.record.best()) {
            self.pack(&priced, meter)?;
        }
        Ok(Some(priced))
    }

    /// Tries what the relaxed solutions of a node suggest.
    pub(super) fn try_rounding(
        &mut self,
        relaxation: &Relaxation,
        node: &Node,
        average: &Average,
        meter: &mut Meter,
    ) -> Result<(), SolveError> {
        let with = |status| (0..node.statuses.len()).filter(move |&it| node.statuses[it] == status);
        let mut free: Vec<_> = with(Status::Free).collect();
        if free.is_empty() && self.has_whole_rows {
            return self.pack_average(node, average, meter);
        }
        free.sort_by(|&a, &b| average.openness(b).total_cmp(&average.openness(a)));
        let (least, most) = relaxation.choosable_range();
        let mean: f64 = free.iter().map(|&column| average.openness(column)).sum();
        free.truncate((mean.round() as usize).max(least).min(most));
        let rounded = self.instance.opening(with(Status::Open).chain(free));
        self.try_columns(&rounded, meter)?;
        self.try_columns(&self.instance.opening(relaxation.open_columns(node)), meter).map(drop)
    }

    /// One turn of the heuristics, with rows split.
    pub(super) fn rechoose(
        &mut self,
        relaxation: &mut Relaxation,
        root: &Root,
        turn: usize,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<(), SolveError> {
        let goal = relaxation.goal;
        let start = self.dive(relaxation, root, turn, meter, meter.share(deadline, 0.6))?;
        if let Some(start) = start {
            self.descend(start, Some(goal), meter, deadline)?;
        }
        if matches!(goal, Goal::Opened { .. }) {
            self.close_more(goal, meter, deadline)?;
        } else if turn == 0 {
            self.descend(self.split.clone(), Some(goal), meter, deadline)?;
        }
        Ok(())
    }

    /// Opens the columns that the relaxation is surest of, a few at a time, until it has no doubt.
    /// After the first turn it starts by keeping a random part of the best plan's columns.
    fn dive(
        &mut self,
        relaxation: &mut Relaxation,
        root: &Root,
        turn: usize,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<Option<Priced>, SolveError> {
        let (mut node, mut average) = (root.node.clone(), Average::default());
        let mut open: Option<Vec<_>> = None;
        for column in self.instance.choosable().filter(|&it| turn > 0 && self.split.plan.open[it]) {
            if self.random.fraction() < root.average.openness(column) {
                node.statuses[column] = Status::Open;
            }
        }
        let pace = Pace { iterations: 30, patience: 3, novelty: 0.2 };
        let mut guide = (turn == 0).then_some(&root.average);
        while relaxation.enter(&mut node) {
            if guide.is_none() {
                // Nothing is pruned here, so aim beyond the best plan once the bound nears it.
                let cutoff = self.cutoff(relaxation.goal) as f64;
                let aim = cutoff.max(
                    node.bound + (node.bound - root.node.bound).max(cutoff - root.node.bound) / 2.0,
                );
                let aim = relaxation.round_up(aim) + relaxation.grain();
                relaxation.ascend(&mut node, &mut average, aim, pace, |work, _| {
                    meter.go_on(work, u64::MAX)
                })?;
            }
            let shares = guide.take().unwrap_or(&average);
            let with = |status| {
                (0..node.statuses.len())
                    .filter(|&it| node.statuses[it] == status)
                    .collect::<Vec<_>>()
            };
            let mut free = with(Status::Free);
            free.sort_by(|&a, &b| shares.openness(b).total_cmp(&shares.openness(a)));
            let (least, most) = relaxation.choosable_range();
            let mean: f64 = free.iter().map(|&column| shares.openness(column)).sum();
            free.truncate((mean.round() as usize).max(least).min(most));
            open = Some(
                self.instance.opening(with(Status::Open).into_iter().chain(free.iter().copied())),
            );
            let sure = free.partition_point(|&column| shares.openness(column) > 0.9);
            if sure == free.len() || meter.work >= deadline {
                break;
            }
            let count = sure + ((free.len() - sure) as f64 * 0.2).ceil() as usize;
            for &column in &free[..count] {
                node.decide(&self.model, Decide::Column { column, is_open: true });
            }
        }
        open.map_or(Ok(None), |open| self.try_columns(&open, meter))
    }

    fn interchange<T>(
        &self,
        current: &Priced,
        meter: &mut Meter,
        ask: impl FnOnce(&mut Interchange) -> T,
    ) -> Result<T, SolveError> {
        let penalty = current.prices.overriding(self.instance);
        let prices = current.prices.at(penalty);
        let mut interchange =
            Interchange::new(self.instance, &self.model, &current.plan.open, &prices, penalty);
        let answer = ask(&mut interchange);
        meter.spend(interchange.work()).map(|()| answer)
    }

    fn try_change(
        &mut self,
        current: &Priced,
        change: Change,
        meter: &mut Meter,
    ) -> Result<Option<Priced>, SolveError> {
        let mut open = current.plan.open.clone();
        change.close.into_iter().for_each(|column| open[column] = false);
        change.open.into_iter().for_each(|column| open[column] = true);
        self.try_columns(&open, meter)
    }

    /// Opens, closes or swaps one column at a time, for as long as that gains.
    pub(super) fn descend(
        &mut self,
        mut current: Priced,
        goal: Option<Goal>,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<Priced, SolveError> {
        let patience = 12;
        // A change that failed is unlikely to gain after one elsewhere.
        let mut failed = Vec::new();
        'descent: while meter.work < deadline && !goal.is_some_and(|goal| self.is_settled(goal)) {
            let most = match self.record.preference {
                Preference::Fewest { placed } if current.plan.placed >= placed => break,
                Preference::Fewest { .. } => self.record.best().opened.saturating_sub(1),
                _ => self.limit,
            };
            let mut changes =
                self.interchange(&current, meter, |it| it.promising(current.plan.opened < most))?;
            changes.retain(|change| !failed.contains(&(change.close, change.open)));
            for change in changes.into_iter().take(patience) {
                match self.try_change(&current, change, meter)? {
                    Some(next) if next.plan.rank() < current.plan.rank() => {
                        current = next;
                        continue 'descent;
                    }
                    _ if meter.work >= deadline => break,
                    _ => failed.push((change.close, change.open)),
                }
            }
            break;
        }
        Ok(current)
    }

    /// The optimum with up to `count` more columns, unless that puts no other to use.
    pub(super) fn widen(
        &self,
        current: &Priced,
        count: usize,
        meter: &mut Meter,
    ) -> Result<Option<Priced>, SolveError> {
        let mut open = current.plan.open.clone();
        let changes = self.interchange(current, meter, |it| it.promising(true))?;
        let added = changes.iter().filter(|it| it.close.is_none()).filter_map(|it| it.open);
        added.take(count).for_each(|column| open[column] = true);
        let wider = self.evaluate(&open, meter)?;
        Ok((wider.plan.rank() < current.plan.rank()).then_some(wider))
    }

    /// Closes the column that is least missed, and swaps others until as much is placed again.
    pub(super) fn close_more(
        &mut self,
        goal: Goal,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<(), SolveError> {
        const TRIES: usize = 3;
        'closing: while meter.work < deadline && !self.is_settled(goal) {
            let best = self.split.clone();
            for change in
                self.interchange(&best, meter, |it| it.closings())?.into_iter().take(TRIES)
            {
                if let Some(fewer) = self.try_change(&best, change, meter)? {
                    self.descend(fewer, None, meter, deadline)?;
                }
                if self.record.best().opened < best.plan.opened {
                    continue 'closing;
                }
            }
            break;
        }
        Ok(())
    }
}
