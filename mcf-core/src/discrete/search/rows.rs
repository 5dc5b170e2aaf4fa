//! Heuristics for whole rows: where the local search starts, and how long it runs.

use std::rc::Rc;

use super::ledger::Meter;
use super::root::Root;
use super::stage::{Priced, Stage};
use crate::SolveError;
use crate::discrete::bound::{Average, Decide, Node, Pace, Relaxation, Seat};
use crate::discrete::cheapest::Cheapest;
use crate::discrete::instance::Status;
use crate::discrete::packing::{Packer, Packing, Setting};
use crate::discrete::plan::Plan;
use crate::transport::{Shipment, Transport};

/// One run of the local search.
struct Run<'a> {
    open: &'a [bool],
    start: &'a [Shipment],
    sweeps: usize,
    /// The work to spend on annealing.
    annealing: u64,
}

impl Stage<'_> {
    /// Offers the best plan in which the whole rows make these shipments.
    pub(super) fn complete(
        &mut self,
        open: &[bool],
        seated: Vec<(Shipment, i64)>,
        meter: &mut Meter,
    ) -> Result<Rc<Plan>, SolveError> {
        let (instance, is_whole) = (self.instance, &self.model.is_whole);
        let prices = self.split.prices.at(self.split.prices.dearest).into_iter();
        let first_prices: &Vec<_> = &prices.map(|price| (price as i64).clamp(0, 1 << 58)).collect();
        let plan = Rc::new(Plan::around(
            instance,
            Transport { first_prices, ..instance.transport },
            is_whole,
            open,
            seated,
            &meter.options(),
        )?);
        let split = is_whole.iter().filter(|&&is_whole| !is_whole).count();
        self.offer(&plan);
        meter.spend(
            60 * instance.rows() + split.min(1) * 20_000 + split * (1000 + 36 * open.len()),
        )?;
        Ok(plan)
    }

    /// Rounds an optimum with rows split.
    pub(super) fn pack(&mut self, priced: &Priced, meter: &mut Meter) -> Result<(), SolveError> {
        let open = match self.instance.choosable().next() {
            Some(_) => priced.plan.open.clone(),
            None => vec![true; self.instance.columns()],
        };
        let old = std::mem::replace(&mut self.split, priced.clone());
        let before = self.record.best().clone();
        let start = &priced.plan.shipments;
        self.run(Run { open: &open, start, sweeps: 3, annealing: 0 }, meter)?;
        if Rc::ptr_eq(&before, self.record.best()) {
            self.split = old;
        }
        Ok(())
    }

    /// Improves a valid plan, and places no less.
    pub(super) fn improve(&mut self, plan: &Plan, meter: &mut Meter) -> Result<(), SolveError> {
        let (open, start) = (&plan.open, &plan.shipments);
        let run = Run { open, start, sweeps: 3, annealing: 0 };
        self.run(run, meter).map(drop)
    }

    /// Sends each whole row where the relaxed solutions of a node mostly do.
    fn round_average(&self, node: &Node, average: &Average, open: &[bool]) -> Vec<Shipment> {
        let (instance, model) = (self.instance, &self.model);
        let whole = (0..instance.rows()).filter(|&row| model.is_whole[row]).filter_map(|row| {
            let usable = model.pairs(row).filter(|&pair| open[model.columns[pair] as usize]);
            let pair = match node.seats[row] {
                Seat::At(rank) => Some(model.pairs(row).start + rank as usize),
                Seat::LeftOver => None,
                Seat::Free => {
                    let placed: f64 = model.pairs(row).map(|pair| average.usage(pair)).sum();
                    let most =
                        usable.rev().max_by(|&a, &b| average.usage(a).total_cmp(&average.usage(b)));
                    most.filter(|_| placed > 0.5 || !self.split.prices.is_shortage)
                }
            };
            Some(model.shipment(instance, row, pair?).0)
        });
        let split = self.record.best().shipments.iter().copied();
        let split = split.filter(|sent| !model.is_whole[sent.row()] && open[sent.column()]);
        let mut start: Vec<_> = whole.chain(split).collect();
        start.sort_by_key(|sent| sent.row());
        start
    }

    /// Rounds the relaxed solutions of a node in which every column is decided.
    pub(super) fn pack_average(
        &mut self,
        node: &Node,
        average: &Average,
        meter: &mut Meter,
    ) -> Result<(), SolveError> {
        let open: &Vec<_> = &node.statuses.iter().map(|&status| status == Status::Open).collect();
        let start = &self.round_average(node, average, open);

        let run = Run { open, start, sweeps: 2, annealing: 0 };
        self.run(run, meter).map(drop)
    }

    /// Seats the rows that the relaxation is surest of, a few at a time, on the best plan's columns.
    pub(super) fn dive_rows(
        &mut self,
        relaxation: &mut Relaxation,
        root: &Root,
        meter: &mut Meter,
        deadline: u64,
    ) -> Result<(), SolveError> {
        const PACE: Pace = Pace { iterations: 80, patience: 5, novelty: 0.1 };
        let (mut node, mut average) = (root.node.clone(), Average::default());
        for column in self.instance.choosable() {
            let is_open = self.record.best().open[column];
            node.decide(&self.model, Decide::Column { column, is_open });
        }
        let mut round = 0;
        while relaxation.enter(&mut node) {
            let cutoff = self.cutoff(relaxation.goal);
            let shares = if round == 0 && self.instance.choosable().next().is_none() {
                &root.average
            } else {
                relaxation.ascend(&mut node, &mut average, cutoff, PACE, |work, _| {
                    meter.go_on(work, deadline)
                })?;
                &average
            };
            let is_over = meter.work >= deadline
                || relaxation.round_up(node.bound) >= cutoff
                || !self.seat_likeliest(relaxation, &mut node, shares);
            if is_over || round % 4 == 0 {
                self.pack_average(&node, shares, meter)?;
            }
            if is_over {
                break;
            }
            round += 1;
        }
        Ok(())
    }

    /// Seats the rows that the average has no doubt about, and a few others. Returns whether any fitted.
    fn seat_likeliest(&self, relaxation: &Relaxation, node: &mut Node, average: &Average) -> bool {
        const DOUBTFUL_ONE_IN: usize = 12;
        let (supplies, model) = (self.instance.supplies, &self.model);
        let likeliest = |row: usize| {
            let pair =
                model.pairs(row).max_by(|&a, &b| average.usage(a).total_cmp(&average.usage(b)))?;
            Some((average.usage(pair), row, pair)).filter(|it| it.0 > 0.0)
        };
        let rows = relaxation.free_whole_rows(node).filter_map(likeliest);
        let (sure, mut doubtful): (Vec<_>, Vec<_>) = rows.partition(|it| it.0 > 0.99);
        // Large rows are the hardest to fit in later.
        let urgency = |&(share, row, _): &(f64, usize, usize)| {
            share * share * share * share * supplies[row] as f64
        };
        doubtful.sort_by(|a, b| urgency(b).total_cmp(&urgency(a)));
        doubtful.truncate(doubtful.len().div_ceil(DOUBTFUL_ONE_IN));
        let (mut room, mut has_seated) = (relaxation.room().to_vec(), false);
        for (_, row, pair) in sure.into_iter().chain(doubtful) {
            let room = &mut room[model.columns[pair] as usize];
            if let Some(rest) = room.checked_sub(supplies[row]) {
                (*room, has_seated) = (rest, true);
                node.decide(model, Decide::Pair { row, pair, is_used: true });
            }
        }
        has_seated
    }

    /// One turn of annealing.
    pub(super) fn repack(&mut self, meter: &mut Meter, deadline: u64) -> Result<(), SolveError> {
        let best = self.record.best().clone();
        let is_fixed = self.instance.choosable().next().is_none();
        let open = if is_fixed { vec![true; self.instance.columns()] } else { best.open.clone() };

        let (start, annealing) = (&best.shipments, deadline.saturating_sub(meter.work));
        self.run(Run { open: &open, start, sweeps: 2, annealing }, meter).map(drop)
    }

    fn run(&mut self, run: Run, meter: &mut Meter) -> Result<Rc<Plan>, SolveError> {
        let (instance, model, known) = (self.instance, self.model.clone(), &self.split.prices);
        let overriding = known.overriding(instance);
        let prices = known.at(known.dearest);
        let setting = Setting {
            open: run.open,
            prices: &prices,
            penalty: overriding,
            margin: if known.is_shortage { known.dearest } else { overriding },
            overload_penalty: 16.0 * overriding,
            is_shortage: known.is_shortage,
        };
        let packing = Packing::new(instance, &model, setting, run.start);
        meter.spend(100 * instance.rows() + 10 * model.len())?;
        let mut packer = Packer::new(packing, &mut self.random);
        let go_on = &mut |work| meter.go_on(work, u64::MAX);
        packer.repair(go_on)?;
        for _ in 0..run.sweeps {
            packer.sweep(64, go_on)?;
        }
        packer.anneal(run.annealing as usize, go_on)?;
        let seated = packer.packing.whole_shipments();
        let plan = self.complete(run.open, seated, meter)?;
        let is_room_hidden = !self.model.is_complete || self.model.is_whole.contains(&false);
        if is_room_hidden && !self.split.prices.is_shortage && plan.placed < self.split.plan.placed
        {
            return self.seat_stragglers(&plan, run.open, meter);
        }
        Ok(plan)
    }

    /// The shipments of a plan's whole rows with their costs, and the room that they leave.
    pub(super) fn whole_part(
        &self,
        plan: &Plan,
        open: &[bool],
    ) -> (Vec<(Shipment, i64)>, Vec<u64>) {
        let all = plan.shipments.iter().copied().zip(plan.unit_costs.iter().copied());
        let seated: Vec<_> = all.filter(|it| self.model.is_whole[it.0.row()]).collect();
        let mut room = self.instance.capacities_of(open);
        seated.iter().for_each(|(sent, _)| room[sent.column()] -= sent.amount());
        (seated, room)
    }

    /// Sends whole rows that are left over to room that the local search cannot see: beyond their
    /// lists, or held by split rows, which make way at the column's price.
    fn seat_stragglers(
        &mut self,
        plan: &Plan,
        open: &[bool],
        meter: &mut Meter,
    ) -> Result<Rc<Plan>, SolveError> {
        const LOOKED_AT: usize = 32;
        let (instance, model) = (self.instance, self.model.clone());
        let (mut seated, mut room) = self.whole_part(plan, open);
        let (prices, mut tolls) =
            (self.split.prices.at(self.split.prices.dearest), vec![0; room.len()]);
        for sent in plan.shipments.iter().filter(|sent| !model.is_whole[sent.row()]) {
            tolls[sent.column()] = (prices[sent.column()] as i64).clamp(0, 1 << 60);
        }
        let mut left: Vec<_> = plan.left_over(instance).filter(|it| model.is_whole[it.0]).collect();
        left.sort_by_key(|it| std::cmp::Reverse(it.1));
        for alike in left.chunk_by(|a, b| a.1.ilog2() == b.1.ilog2()) {
            let least = alike[alike.len() - 1].1;
            let price = |(&room, &toll): (&u64, &i64)| (room >= least).then_some(toll);
            let prices: Vec<_> = room.iter().zip(&tolls).map(price).collect();
            let rows: Vec<_> = alike.iter().map(|it| it.0 as u32).collect();
            let nearest =
                Cheapest::new(&instance.transport, &rows, &prices, LOOKED_AT, &meter.options())?;
            for (at, &(row, supply)) in alike.iter().enumerate() {
                if let Some(&(column, cost)) =
                    nearest.of(at).iter().find(|it| room[it.0 as usize] >= supply)
                {
                    room[column as usize] -= supply;
                    seated.push((Shipment::new(row, column as usize, supply), cost));
                }
            }
        }
        self.complete(open, seated, meter)
    }
}
