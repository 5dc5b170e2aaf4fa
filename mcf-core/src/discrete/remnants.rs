//! Rids a plan of the tiny pieces of its split rows, where that is cheap or the row had no choice.

use super::instance::Instance;
use super::plan::Plan;
use super::stop::Solved;
use crate::Options;
use crate::transport::{Shipment, Transport};

/// A piece is tiny if it is less than this part of both its row and its column.
const TINY_ONE_IN: u64 = 10;
/// The share of the total that may be spent on rows that could have stayed whole.
const ALLOWANCE: f64 = 1e-4;
/// Rows and columns, summed over the solves that try doing without a piece.
const RESOLVING: usize = 150_000;

pub(super) struct Remnants<'a> {
    instance: &'a Instance<'a>,
    is_whole: &'a [bool],
    /// A split row with no more than this fits none of its columns.
    forced_up_to: u64,
    largest: u64,
    allowance: i128,
}

impl<'a> Remnants<'a> {
    /// A proof of the optimum is not given up for rows that are split by choice.
    pub(super) fn tidy(
        instance: &'a Instance<'a>,
        is_whole: &'a [bool],
        split_over: u64,
        (plan, is_proven): (&Plan, bool),
        options: &Options,
    ) -> Solved<Option<Plan>> {
        let mut remnants = Self {
            instance,
            is_whole,
            forced_up_to: split_over,
            largest: instance.capacities.iter().copied().max().unwrap_or(0),
            allowance: if is_proven { 0 } else { (plan.total.abs() as f64 * ALLOWANCE) as i128 },
        };
        if remnants.tiny(plan).next().is_none() {
            return Ok(None);
        }
        let plan = remnants.do_without(plan.clone(), options)?;
        Ok(Some(remnants.even_out(plan)))
    }

    fn least(&self, sent: Shipment) -> u64 {
        self.instance.supplies[sent.row()].min(self.instance.capacities[sent.column()])
            / TINY_ONE_IN
    }

    fn is_forced(&self, row: usize) -> bool {
        !(self.forced_up_to.saturating_add(1)..=self.largest).contains(&self.instance.supplies[row])
            || self.forced_up_to == u64::MAX
    }

    /// The tiny pieces of rows that have other pieces too.
    fn tiny(&self, plan: &Plan) -> impl Iterator<Item = Shipment> {
        let rows = plan.shipments.chunk_by(|a, b| a.row() == b.row()).filter(|row| row.len() > 1);
        rows.flatten().copied().filter(|&sent| sent.amount() < self.least(sent))
    }

    /// Whether a rise in the total is within the allowance, which then pays for it.
    fn afford(&mut self, rise: i128) -> bool {
        let is_affordable = rise <= self.allowance;
        self.allowance -= if is_affordable { rise } else { 0 };
        is_affordable
    }

    /// Solves the split rows again without one tiny piece after another, smallest first.
    fn do_without(&mut self, mut plan: Plan, options: &Options) -> Solved<Plan> {
        let instance = self.instance;
        let mut pieces: Vec<_> = self.tiny(&plan).collect();
        pieces.sort_by_key(|&sent| (!self.is_forced(sent.row()), sent.amount()));
        pieces.truncate(RESOLVING / (instance.rows() + instance.columns()));
        let mut forbidden = instance.transport.forbidden.to_vec();
        let assigned: Vec<_> = plan.costed().filter(|it| self.is_whole[it.0.row()]).collect();
        for piece in pieces {
            let pair = |sent: &Shipment| (sent.row(), sent.column());
            if !self.tiny(&plan).any(|sent| pair(&sent) == pair(&piece)) {
                continue;
            }
            forbidden.push(pair(&piece));
            let transport = Transport { forbidden: &forbidden, ..instance.transport };
            let new = Plan::around(
                instance,
                transport,
                self.is_whole,
                &plan.open,
                assigned.clone(),
                options,
            )?;
            // It should cost no more than sending a piece of decent size as far as the row goes.
            let costs =
                plan.shipments.iter().zip(&plan.unit_costs).filter(|it| it.0.row() == piece.row());
            let farthest = costs.map(|it| i128::from(it.1.abs())).max().unwrap_or(0);
            let rise = new.total - plan.total;
            let is_due =
                self.is_forced(piece.row()) && rise <= farthest * i128::from(self.least(piece));
            let is_tidier =
                new.placed == plan.placed && self.tiny(&new).count() < self.tiny(&plan).count();
            if is_tidier && (is_due || self.afford(rise)) {
                plan = new;
            } else {
                forbidden.pop();
            }
        }
        Ok(plan)
    }

    /// Adds each tiny piece to another of its row, or else tops it up from one, as room allows.
    fn even_out(&mut self, plan: Plan) -> Plan {
        let mut room = self.instance.capacities.clone();
        plan.shipments.iter().for_each(|sent| room[sent.column()] -= sent.amount());
        let mut all: Vec<_> = plan.shipments.into_iter().zip(plan.unit_costs).collect();
        for pieces in all.chunk_by_mut(|a, b| a.0.row() == b.0.row()) {
            for at in 0..pieces.len() {
                let (tiny, least) = (pieces[at].0, self.least(pieces[at].0));
                let Some(lack) = least.checked_sub(tiny.amount()).filter(|&lack| lack > 0) else {
                    continue;
                };
                let others = (0..pieces.len()).filter(|&it| it != at && pieces[it].0.amount() > 0);
                let merges = others.clone().map(|other| (at, other, tiny.amount()));
                let can_spare =
                    |&other: &usize| pieces[other].0.amount() >= lack + self.least(pieces[other].0);
                let top_ups = others.filter(can_spare).map(|other| (other, at, lack));
                let rise = |(from, to, amount): (usize, usize, u64)| {
                    i128::from(pieces[to].1 - pieces[from].1) * i128::from(amount)
                };
                let possible =
                    merges.chain(top_ups).filter(|it| it.2 <= room[pieces[it.1].0.column()]);
                let Some(best @ (from, to, amount)) = possible.min_by_key(|&it| rise(it)) else {
                    continue;
                };
                if self.is_forced(tiny.row()) || self.afford(rise(best)) {
                    pieces[from].0.amount -= amount;
                    pieces[to].0.amount += amount;
                    room[pieces[from].0.column()] += amount;
                    room[pieces[to].0.column()] -= amount;
                }
            }
        }
        let (shipments, unit_costs) = all.into_iter().filter(|it| it.0.amount() > 0).unzip();
        Plan::new(self.instance, shipments, unit_costs)
    }
}
