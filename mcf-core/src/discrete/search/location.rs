//! Heuristics for facility location, with rows split: rounding, diving, and add, drop and swap.

use std::rc::Rc;

use super::formulation::{Formulation, Heuristics, Relaxed, Tried, Turn};
use super::incumbent::Incumbent;
use super::meter::Meter;
use crate::discrete::bound::{Average, Goal, Node, Relaxation};
use crate::discrete::instance::Status;
use crate::discrete::interchange::{Change, Interchange};
use crate::discrete::plan::{Plan, Priced};
use crate::discrete::random::Random;
use crate::discrete::stop::Solved;
use crate::discrete::tuning;

pub(super) struct Location<'a> {
    formulation: Formulation<'a>,
    split: Priced,
    tried: Tried,
    random: Random,
}

impl<'a> Location<'a> {
    /// `all` is the optimum with every column open.
    pub(super) fn new(formulation: Formulation<'a>, all: Priced) -> Self {
        Self { formulation, split: all, tried: Tried::default(), random: Random::default() }
    }

    pub(super) fn offer(&mut self, incumbent: &mut Incumbent, priced: &Priced) {
        incumbent.offer(&priced.plan);
        let key = |plan: &Plan| (plan.rank(), plan.opened);
        if key(&incumbent.plan) == key(&priced.plan) {
            self.split = priced.clone();
        }
    }

    /// Offers the optimum on a set of columns, unless it has been tried before.
    pub(super) fn try_columns(
        &mut self,
        incumbent: &mut Incumbent,
        open: &[bool],
        meter: &mut Meter,
    ) -> Solved<Option<Priced>> {
        let priced = self.tried.evaluate(&self.formulation, open, meter)?;
        Ok(priced.inspect(|priced| self.offer(incumbent, priced)))
    }

    /// Opens the columns that the relaxation is surest of, a few at a time, until it has no doubt.
    /// After the first turn it starts by keeping a random part of the incumbent's columns.
    fn dive(
        &mut self,
        incumbent: &mut Incumbent,
        relaxation: &mut Relaxation,
        root: Relaxed,
        turn: Turn,
        meter: &mut Meter,
    ) -> Solved<Option<Priced>> {
        let deadline = meter.share(turn.deadline, tuning::DIVE_SHARES[0]);
        let (instance, (is_sure, one_in)) = (self.formulation.instance, tuning::COLUMN_FIXING);
        let (mut node, mut average, mut open) = (root.node.clone(), Average::default(), None);
        for column in instance.choosable().filter(|&it| !turn.is_first && self.split.plan.open[it])
        {
            if self.random.fraction() < root.average.openness(column) {
                node.statuses[column] = Status::Open;
            }
        }
        let mut guide = turn.is_first.then_some(root.average);
        while relaxation.enter(&mut node) {
            if guide.is_none() {
                // Nothing is pruned here, so aim beyond the incumbent once the bound nears it.
                let cutoff = incumbent.cutoff(relaxation.goal) as f64;
                let aim = cutoff.max(node.bound + (node.bound.max(cutoff) - root.node.bound) / 2.0);
                let aim = relaxation.round_up(aim) + relaxation.grain();
                let go_on = |work, _| meter.go_on(work, u64::MAX);
                relaxation.ascend(&mut node, &mut average, aim, tuning::COLUMN_DIVE, go_on)?;
            }
            let values = guide.take().unwrap_or(&average);
            let likely = relaxation.likely_columns(&node, values);
            open = Some(instance.opening(node.columns(Status::Open).chain(likely.clone())));
            let sure = likely.partition_point(|&column| values.openness(column) > is_sure);
            if sure == likely.len() || meter.work >= deadline {
                break;
            }
            let fixed = &likely[..sure + (likely.len() - sure).div_ceil(one_in)];
            fixed.iter().for_each(|&column| node.statuses[column] = Status::Open);
        }
        open.map_or(Ok(None), |open| self.try_columns(incumbent, &open, meter))
    }

    fn estimate(
        &self,
        current: &Priced,
        meter: &mut Meter,
        ask: impl FnOnce(&mut Interchange) -> Vec<Change>,
    ) -> Solved<Vec<Change>> {
        let Formulation { instance, model, .. } = &self.formulation;
        let mut interchange = Interchange::new(instance, model, current);
        let changes = ask(&mut interchange);
        meter.spend(interchange.work()).map(|()| changes)
    }

    /// Opens, closes or swaps one column at a time, for as long as that gains.
    fn descend(
        &mut self,
        incumbent: &mut Incumbent,
        mut current: Priced,
        goal: Goal,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved {
        // A change that failed is unlikely to gain after one elsewhere.
        let mut failed = Vec::new();
        'descent: while meter.work < deadline && !incumbent.is_settled(goal) {
            let most = match goal {
                Goal::Opened { placed } if current.plan.placed >= placed => break,
                Goal::Opened { .. } => incumbent.plan.opened.saturating_sub(1),
                _ => incumbent.limit,
            };
            let may_add = current.plan.opened < most;
            let mut changes = self.estimate(&current, meter, |it| it.promising(may_add))?;
            changes.retain(|change| !failed.contains(&(change.close, change.open)));
            for change in changes.into_iter().take(tuning::SWAP_TRIES) {
                match self.try_columns(incumbent, &change.apply(&current.plan.open), meter)? {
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
        Ok(())
    }

    /// The optimum with up to `count` more columns, unless that puts no other to use.
    pub(super) fn add(
        &self,
        current: &Priced,
        count: usize,
        meter: &mut Meter,
    ) -> Solved<Option<Priced>> {
        let mut open = current.plan.open.clone();
        let changes = self.estimate(current, meter, |it| it.promising(true))?;
        let added = changes.iter().filter(|it| it.close.is_none()).filter_map(|it| it.open);
        added.take(count).for_each(|column| open[column] = true);
        let wider = self.formulation.evaluate(&open, meter)?;
        Ok((wider.plan.rank() < current.plan.rank()).then_some(wider))
    }

    /// Closes the column that is least missed, and swaps others until as much is placed again.
    fn drop(
        &mut self,
        incumbent: &mut Incumbent,
        goal: Goal,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved {
        'closing: while meter.work < deadline && !incumbent.is_settled(goal) {
            let best = self.split.clone();
            let closings = self.estimate(&best, meter, |it| it.closings())?;
            for change in closings.into_iter().take(tuning::DROP_TRIES) {
                let open = change.apply(&best.plan.open);
                if let Some(fewer) = self.try_columns(incumbent, &open, meter)? {
                    self.descend(incumbent, fewer, goal, meter, deadline)?;
                }
                if incumbent.plan.opened < best.plan.opened {
                    continue 'closing;
                }
            }
            break;
        }
        Ok(())
    }
}

impl Heuristics for Location<'_> {
    fn split(&self) -> &Priced {
        &self.split
    }

    fn round(
        &mut self,
        incumbent: &mut Incumbent,
        relaxation: &Relaxation,
        relaxed: Relaxed,
        meter: &mut Meter,
    ) -> Solved {
        let sets = relaxation.rounded_columns(relaxed.node, relaxed.average);
        sets.iter().try_for_each(|open| self.try_columns(incumbent, open, meter).map(drop))
    }

    fn solve_leaf(
        &mut self,
        incumbent: &mut Incumbent,
        node: &Node,
        meter: &mut Meter,
    ) -> Solved<Rc<Plan>> {
        let priced = self.formulation.evaluate(&node.open(), meter)?;
        self.offer(incumbent, &priced);
        Ok(priced.plan)
    }

    fn local_search(
        &mut self,
        incumbent: &mut Incumbent,
        goal: Goal,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved {
        match goal {
            Goal::Opened { .. } => self.drop(incumbent, goal, meter, deadline),
            _ => self.descend(incumbent, self.split.clone(), goal, meter, deadline),
        }
    }

    fn take_turn(
        &mut self,
        incumbent: &mut Incumbent,
        relaxation: &mut Relaxation,
        root: Relaxed,
        turn: Turn,
        meter: &mut Meter,
    ) -> Solved {
        let goal = relaxation.goal;
        if let Some(start) = self.dive(incumbent, relaxation, root, turn, meter)? {
            self.descend(incumbent, start, goal, meter, turn.deadline)?;
        }
        if turn.is_first || matches!(goal, Goal::Opened { .. }) {
            self.local_search(incumbent, goal, meter, turn.deadline)?;
        }
        Ok(())
    }
}
