//! Heuristics for generalised assignment, which is whole rows: where the local search starts, and
//! how long it runs.

use std::rc::Rc;

use super::formulation::{Formulation, Heuristics, Relaxed, Tried, Turn};
use super::incumbent::Incumbent;
use super::meter::Meter;
use crate::discrete::bound::{Average, Branch, Goal, Node, Relaxation, RowState};
use crate::discrete::greedy::first_fit;
use crate::discrete::instance::Status;
use crate::discrete::packing::{Packer, Packing, Setting};
use crate::discrete::plan::{Costed, Plan, Priced};
use crate::discrete::random::Random;
use crate::discrete::stop::Solved;
use crate::discrete::tuning;
use crate::transport::Transport;

pub(super) struct Assignment<'a> {
    formulation: Formulation<'a>,
    split: Priced,
    tried: Tried,
    random: Random,
}

/// What the local search does after its repair and its sweeps.
#[derive(Clone, Copy)]
enum Then {
    Stop,
    /// Sweeps on while that places more, up to this amount.
    Place(u64),
    /// Kicks for so much work.
    Kick(u64),
}

impl<'a> Assignment<'a> {
    pub(super) fn new(formulation: Formulation<'a>, split: Priced) -> Self {
        Self { formulation, split, tried: Tried::default(), random: Random::default() }
    }

    /// Rounds the optimum with rows split. If that loses to the incumbent, it searches from there.
    pub(super) fn start(&mut self, incumbent: &mut Incumbent, meter: &mut Meter) -> Solved {
        let (known, split) = (incumbent.plan.clone(), self.split.plan.clone());
        let then = Then::Place(split.placed.min(incumbent.bounds.placed));
        self.search_from(incumbent, &split, then, meter)?;
        if known.placed > 0 && Rc::ptr_eq(&known, &incumbent.plan) {
            self.search_from(incumbent, &known, Then::Stop, meter)?;
        }
        Ok(())
    }

    /// Offers the plan of the plain rule. If that places more, at what is mostly a far higher total,
    /// this looks for the fewest large rows that must follow the rule, with the others rounded as
    /// usual: a *relax and fix*.
    pub(super) fn match_first_fit(
        &mut self,
        incumbent: &mut Incumbent,
        meter: &mut Meter,
    ) -> Solved {
        let Formulation { instance, model, .. } = &self.formulation.clone();
        let is_close =
            incumbent.is_settled(incumbent.total_goal()) || instance.rows() > tuning::MANY_ROWS;
        if is_close && incumbent.is_settled(Goal::LeftOver) {
            return Ok(());
        }
        let (open, before) = (self.split.plan.open.clone(), incumbent.plan.clone());
        let columns = (&open[..], &vec![0.0; open.len()][..]);
        let plain =
            Rc::new(first_fit(instance, &model.is_whole, columns, Vec::new(), &meter.options())?);
        incumbent.offer(&plain);

        let prices = self.split.prices.at(self.split.prices.dearest);
        let mut least = before.left_over(instance).map(|it| it.1).max().unwrap_or(0);
        let mut placed = before.placed;
        while placed < plain.placed && least > 1 {
            least /= 2;
            let rows = model.is_whole.iter().zip(instance.supplies);
            let is_fixed: Vec<_> = rows.map(|(&is_whole, &it)| is_whole && it > least).collect();
            let start =
                first_fit(instance, &is_fixed, (&open, &prices), Vec::new(), &meter.options())?;
            let start: Vec<_> = start.costed().collect();
            placed =
                self.search(incumbent, &open, &start, Then::Place(plain.placed), meter)?.placed;
        }
        Ok(())
    }

    /// Offers the best plan in which the whole rows make these shipments.
    fn complete(
        &self,
        incumbent: &mut Incumbent,
        open: &[bool],
        assigned: Vec<Costed>,
        meter: &mut Meter,
    ) -> Solved<Rc<Plan>> {
        let (instance, is_whole) = (self.formulation.instance, &self.formulation.model.is_whole);
        let prices = self.split.prices.at(self.split.prices.dearest).into_iter();
        let first_prices: &Vec<_> = &prices.map(|price| (price as i64).clamp(0, 1 << 58)).collect();
        let transport = Transport { first_prices, ..instance.transport };
        let plan =
            Rc::new(Plan::around(instance, transport, is_whole, open, assigned, &meter.options())?);
        incumbent.offer(&plan);
        let split = is_whole.iter().filter(|&&is_whole| !is_whole).count();
        meter.spend_on(instance.rows() + split.min(1) * 330, 60)?;
        meter.spend_on(split, 1000 + 36 * open.len()).map(|()| plan)
    }

    fn search_from(
        &mut self,
        incumbent: &mut Incumbent,
        plan: &Plan,
        then: Then,
        meter: &mut Meter,
    ) -> Solved {
        self.search(incumbent, &plan.open, &Vec::from_iter(plan.costed()), then, meter).map(drop)
    }

    /// One run of the local search, from sorted shipments that need not be valid.
    fn search(
        &mut self,
        incumbent: &mut Incumbent,
        open: &[bool],
        start: &[Costed],
        then: Then,
        meter: &mut Meter,
    ) -> Solved<Rc<Plan>> {
        let (Formulation { instance, model, .. }, known) = (&self.formulation, &self.split.prices);
        let penalty = known.overriding(instance);
        let setting = Setting {
            open,
            prices: &known.at(known.dearest),
            penalty,
            margin: if known.is_shortage { known.dearest } else { penalty },
            is_shortage: known.is_shortage,
        };
        meter.spend_on(10 * instance.rows() + model.len(), 10)?;
        let mut packer =
            Packer::new(Packing::new(instance, model, setting, start), &mut self.random);
        let spend = &mut |work| meter.spend(work);
        packer.repair(spend)?;
        (0..tuning::SWEEPS).try_for_each(|_| packer.sweep(spend))?;
        match then {
            Then::Stop => {}
            Then::Place(amount) => packer.place(amount, spend)?,
            Then::Kick(work) => packer.kick_for(work, spend)?,
        }
        let assigned = packer.packing.whole_shipments(start);
        let is_room_hidden = !model.is_complete || model.is_whole.contains(&false);
        let plan = self.complete(incumbent, open, assigned, meter)?;
        if !is_room_hidden || known.is_shortage || plan.placed >= self.split.plan.placed {
            return Ok(plan);
        }
        // The local search sees no room beyond the lists, nor that which split rows give up at a price.
        let (whole, split): (_, Vec<_>) = plan.costed().partition(|it| model.is_whole[it.0.row()]);
        let mut prices = vec![0.0; open.len()];
        split.iter().for_each(|it| prices[it.0.column()] = setting.prices[it.0.column()]);
        let plan = first_fit(instance, &model.is_whole, (open, &prices), whole, &meter.options())?;
        let plan = Rc::new(plan);
        incumbent.offer(&plan);
        Ok(plan)
    }

    /// Sends each whole row where the relaxed solutions mostly do, once every column is decided.
    fn round_rows(
        &mut self,
        incumbent: &mut Incumbent,
        Relaxed { node, average }: Relaxed,
        meter: &mut Meter,
    ) -> Solved {
        let (Formulation { instance, model, .. }, open) = (&self.formulation, node.open());
        let whole = (0..instance.rows()).filter(|&row| model.is_whole[row]).filter_map(|row| {
            let usable = model.pairs(row).filter(|&pair| open[model.columns[pair] as usize]);
            let pair = match node.rows[row] {
                RowState::Assigned(rank) => Some(model.pairs(row).start + rank as usize),
                RowState::LeftOver => None,
                RowState::Free => {
                    let placed: f64 = model.pairs(row).map(|pair| average.usage(pair)).sum();
                    let most = average.most_used(usable.rev());
                    most.filter(|_| placed > 0.5 || !self.split.prices.is_shortage)
                }
            };
            Some(model.shipment(instance, row, pair?))
        });
        let split =
            incumbent.plan.costed().filter(|it| !model.is_whole[it.0.row()] && open[it.0.column()]);
        let mut start: Vec<_> = whole.chain(split).collect();
        start.sort_by_key(|it| it.0.row());
        self.search(incumbent, &open, &start, Then::Stop, meter).map(drop)
    }

    /// Assigns the rows that the relaxation is surest of, a few at a time, on the incumbent's columns.
    fn dive(
        &mut self,
        incumbent: &mut Incumbent,
        relaxation: &mut Relaxation,
        root: Relaxed,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved {
        let Formulation { instance, model, .. } = &self.formulation.clone();
        let (mut node, mut own, mut round) = (root.node.clone(), Average::default(), 0);
        for column in instance.choosable() {
            node.take(model, Branch::Column { column, is_open: incumbent.plan.open[column] });
        }
        while relaxation.enter(&mut node) {
            let cutoff = incumbent.cutoff(relaxation.goal);
            let average = if round == 0 && !instance.chooses() {
                root.average
            } else {
                let go_on = |work, _| meter.go_on(work, deadline);
                relaxation.ascend(&mut node, &mut own, cutoff, tuning::ROW_DIVE, go_on)?;
                &own
            };
            let is_over = meter.work >= deadline
                || relaxation.round_up(node.bound) >= cutoff
                || !self.fix_likeliest(relaxation, &mut node, average);
            if is_over || round % tuning::ROUND_EVERY == 0 {
                self.round_rows(incumbent, Relaxed { node: &node, average }, meter)?;
            }
            if is_over {
                break;
            }
            round += 1;
        }
        Ok(())
    }

    /// Assigns the rows that the average has no doubt about, and a few others. Returns whether any fitted.
    fn fix_likeliest(&self, relaxation: &Relaxation, node: &mut Node, average: &Average) -> bool {
        let (supplies, model) = (self.formulation.instance.supplies, &self.formulation.model);
        let likeliest = |row: usize| {
            let pair = average.most_used(model.pairs(row))?;
            Some((average.usage(pair), row, pair)).filter(|it| it.0 > 0.0)
        };
        let rows = relaxation.free_whole_rows(node).filter_map(likeliest);
        let (sure, mut doubtful): (Vec<_>, Vec<_>) =
            rows.partition(|it| it.0 > tuning::ROW_FIXING.0);
        // Large rows are the hardest to fit in later.
        let urgency = |&(share, row, _): &(f64, usize, usize)| {
            share * share * share * share * supplies[row] as f64
        };
        doubtful.sort_by(|a, b| urgency(b).total_cmp(&urgency(a)));
        doubtful.truncate(doubtful.len().div_ceil(tuning::ROW_FIXING.1));
        let (mut room, mut has_fixed) = (relaxation.room().to_vec(), false);
        for (_, row, pair) in sure.into_iter().chain(doubtful) {
            let room = &mut room[model.columns[pair] as usize];
            if let Some(rest) = room.checked_sub(supplies[row]) {
                (*room, has_fixed) = (rest, true);
                node.take(model, Branch::Pair { row, pair, is_used: true });
            }
        }
        has_fixed
    }

    fn kick(&mut self, incumbent: &mut Incumbent, meter: &mut Meter, deadline: u64) -> Solved {
        let (best, work) = (incumbent.plan.clone(), deadline.saturating_sub(meter.work));
        self.search_from(incumbent, &best, Then::Kick(work), meter)
    }
}

impl Heuristics for Assignment<'_> {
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
        if !relaxed.node.statuses.contains(&Status::Free) {
            return self.round_rows(incumbent, relaxed, meter);
        }
        for open in relaxation.rounded_columns(relaxed.node, relaxed.average) {
            let priced = self.tried.evaluate(&self.formulation, &open, meter)?;
            let Some(priced) = priced.filter(|it| incumbent.is_beaten_by(&it.plan)) else {
                continue;
            };
            let (start, before) = (priced.plan.clone(), incumbent.plan.clone());
            let old = std::mem::replace(&mut self.split, priced);
            self.search_from(incumbent, &start, Then::Place(before.placed), meter)?;
            if Rc::ptr_eq(&before, &incumbent.plan) {
                self.split = old;
            }
        }
        Ok(())
    }

    fn solve_leaf(
        &mut self,
        incumbent: &mut Incumbent,
        node: &Node,
        meter: &mut Meter,
    ) -> Solved<Rc<Plan>> {
        let Formulation { instance, model, .. } = &self.formulation;
        let assigned = node.rows.iter().enumerate().filter_map(|(row, state)| {
            let RowState::Assigned(rank) = *state else { return None };
            Some(model.shipment(instance, row, model.pairs(row).start + rank as usize))
        });
        self.complete(incumbent, &node.open(), assigned.collect(), meter)
    }

    fn local_search(
        &mut self,
        incumbent: &mut Incumbent,
        goal: Goal,
        meter: &mut Meter,
        deadline: u64,
    ) -> Solved {
        for share in tuning::LOCAL_SEARCH_SHARES {
            if !incumbent.is_settled(goal) && meter.work < deadline {
                self.kick(incumbent, meter, meter.share(deadline, share))?;
            }
        }
        Ok(())
    }

    fn take_turn(
        &mut self,
        incumbent: &mut Incumbent,
        relaxation: &mut Relaxation,
        root: Relaxed,
        turn: Turn,
        meter: &mut Meter,
    ) -> Solved {
        let Formulation { instance, model, .. } = &self.formulation;
        let split = instance.supplies.iter().zip(&model.is_whole).filter(|it| !it.1);
        if turn.is_first
            && split.map(|it| it.0).sum::<u64>() <= instance.supply / tuning::SPLIT_ONE_IN
        {
            let deadline = meter.share(turn.deadline, tuning::DIVE_SHARES[1]);
            self.dive(incumbent, relaxation, root, meter, deadline)?;
        }
        self.kick(incumbent, meter, turn.deadline.min(meter.work.saturating_add(turn.work)))
    }
}
