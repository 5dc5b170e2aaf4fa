//! The relaxed problem at one set of multipliers, and what its reduced costs rule out.

use super::knapsack::{Filling, Item, Knapsack};
use super::{Node, RowState};
use crate::discrete::instance::{Instance, Status};
use crate::discrete::model::Model;

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::discrete) enum Goal {
    /// The amount left over.
    LeftOver,
    /// The number of columns chosen, while placing at least so much.
    Opened { placed: u64 },
    /// The total, while placing at least so much.
    Total { placed: u64 },
}

impl Goal {
    /// The most that may be left over.
    pub(super) fn spill(self, instance: &Instance) -> u64 {
        match self {
            Self::LeftOver => instance.supply,
            Self::Opened { placed } | Self::Total { placed } => instance.supply - placed,
        }
    }
}

pub(in crate::discrete) struct Relaxation<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) model: &'a Model,
    pub(in crate::discrete) goal: Goal,
    pub(super) limit: usize,
    /// 1 if costs count for the goal, and otherwise 0.
    scale: f64,
    pub(in crate::discrete) work: u64,

    // Of the node that was entered. The spill is the last column.
    pub(super) free_rows: Vec<u32>,
    pub(super) room: Vec<u64>,
    pub(super) fixed_cost: f64,
    pub(super) fixed_size: f64,
    pub(super) least: usize,
    pub(super) most: usize,

    // Of the last evaluation.
    /// What each column takes if it is open.
    pub(super) taken: Vec<Vec<Item>>,
    fillings: Vec<Filling>,
    /// Whether a column's filling is only that in which all its rows can be cut.
    is_estimated: Vec<bool>,
    /// What opening each column adds.
    pub(in crate::discrete) values: Vec<f64>,
    /// The free columns, best first, and how many of them are chosen.
    ranking: Vec<usize>,
    chosen: usize,
    /// For each row, the share of it that no open column takes: a subgradient.
    pub(super) shortfalls: Vec<f64>,
    knapsack: Knapsack,
}

impl<'a> Relaxation<'a> {
    /// At most `limit` columns may be chosen.
    pub(in crate::discrete) fn new(
        instance: &'a Instance<'a>,
        model: &'a Model,
        goal: Goal,
        limit: usize,
    ) -> Self {
        let columns = instance.columns() + 1;
        Self {
            instance,
            model,
            goal,
            limit,
            scale: if matches!(goal, Goal::Total { .. }) { 1.0 } else { 0.0 },
            work: 0,
            free_rows: Vec::new(),
            room: Vec::new(),
            fixed_cost: 0.0,
            fixed_size: 0.0,
            least: 0,
            most: 0,
            taken: vec![Vec::new(); columns],
            fillings: vec![Filling::default(); columns],
            is_estimated: vec![false; columns],
            values: vec![0.0; columns],
            ranking: Vec::new(),
            chosen: 0,
            shortfalls: vec![0.0; instance.rows()],
            knapsack: Knapsack::default(),
        }
    }

    #[inline]
    pub(super) fn cost(&self, pair: usize) -> f64 {
        self.scale * self.model.costs[pair] as f64
    }

    pub(super) fn left_cost(&self, row: usize) -> f64 {
        if self.goal == Goal::LeftOver { 1.0 } else { self.scale * self.model.left_costs[row] }
    }

    fn opening_cost(&self, column: usize) -> f64 {
        match self.goal {
            Goal::LeftOver => 0.0,
            Goal::Opened { .. } => f64::from(self.instance.statuses[column] == Status::Free),
            Goal::Total { .. } => self.instance.opening_costs[column] as f64,
        }
    }

    /// The profit that unlisted pairs might make on each unit of a column's capacity.
    fn filler(&self, column: usize) -> f64 {
        self.model.fillers.get(column).map_or(0.0, |filler| self.scale * filler)
    }

    /// The highest multiplier at which that is so, and at which the spill has no end of profit.
    #[inline]
    pub(super) fn ceiling(&self, row: usize) -> f64 {
        match (self.goal, self.model.ceilings[row]) {
            (Goal::Total { .. }, ceiling) => ceiling,
            (_, ceiling) if ceiling.is_finite() => 0.0,
            (Goal::LeftOver, _) => 1.0,
            (Goal::Opened { .. }, _) => f64::INFINITY,
        }
    }

    pub(in crate::discrete) fn respect_ceilings(&self, multipliers: &mut [f64]) {
        for row in self.free_rows.iter().map(|&row| row as usize) {
            multipliers[row] = multipliers[row].min(self.ceiling(row));
        }
    }

    /// Every value of the goal is a multiple of this.
    pub(in crate::discrete) fn grain(&self) -> i128 {
        if self.scale == 0.0 { 1 } else { self.model.grain }
    }

    /// The least value of the goal that is no lower than `bound`.
    pub(in crate::discrete) fn round_up(&self, bound: f64) -> i128 {
        let (bound, grain) = ((bound.ceil() as i128).clamp(-1 << 125, 1 << 125), self.grain());
        bound + (-bound).rem_euclid(grain)
    }

    /// The bound at these multipliers, which respect their ceilings, for the node that was entered.
    pub(in crate::discrete) fn evaluate(&mut self, node: &Node, multipliers: &[f64]) -> f64 {
        let (mut bound, mut size) = (self.fixed_cost, self.fixed_size);
        for row in self.free_rows.iter().map(|&row| row as usize) {
            let term = multipliers[row] * self.instance.supplies[row] as i64 as f64;
            (bound, size) = (bound + term, size + term.abs());
            self.shortfalls[row] = 1.0;
        }
        self.gather_items(node, multipliers);
        for column in
            (0..self.room.len()).filter(|&it| node.statuses.get(it) != Some(&Status::Closed))
        {
            size += self.fill(column, node.statuses.get(column) == Some(&Status::Free));
        }
        self.choose_columns(node);
        // Most free columns lose even with their whole rows cut, and need no exact filling.
        while self.ranking[..self.chosen].iter().any(|&column| self.is_estimated[column]) {
            for at in 0..self.chosen {
                if self.is_estimated[self.ranking[at]] {
                    self.fill(self.ranking[at], false);
                }
            }
            self.choose_columns(node);
        }
        let open: Vec<_> = self.open_columns(node).chain([self.instance.columns()]).collect();
        for column in open {
            bound += self.values[column];
            for item in &self.taken[column] {
                let supply = self.instance.supplies[item.row as usize];
                let share =
                    if item.weight == supply { 1.0 } else { item.weight as f64 / supply as f64 };
                self.shortfalls[item.row as usize] -= share;
            }
        }
        self.work += std::mem::take(&mut self.knapsack.work) + 30 * self.room.len() as u64;
        // No sum has more terms than this, and none has terms of a greater size in all.
        let terms = self.instance.rows() + self.room.len() + 1024;
        bound - size * terms as f64 * f64::EPSILON
    }

    fn gather_items(&mut self, node: &Node, multipliers: &[f64]) {
        let (model, spill) = (self.model, self.instance.columns());
        self.taken.iter_mut().for_each(Vec::clear);
        let is_closed =
            |column: usize| node.statuses[column] == Status::Closed || self.room[column] == 0;
        let floor = |column| if is_closed(column) { f64::INFINITY } else { self.filler(column) };
        let floors: Vec<_> = (0..spill).map(floor).collect();
        let mut seen = 0;
        for &row in &self.free_rows {
            let (multiplier, weight) =
                (multipliers[row as usize], self.instance.supplies[row as usize]);
            let pairs = model.pairs(row as usize);
            let listed = model.costs[pairs.clone()].iter().zip(&model.columns[pairs.clone()]);
            for (rank, (&cost, &column)) in (0..).zip(listed) {
                let profit = multiplier - self.scale * cost as f64;
                if profit <= 0.0 {
                    break;
                }
                seen += 1;
                let rate = profit - floors[column as usize];
                if rate > 0.0 && !node.banned.contains(pairs.start + rank as usize) {
                    self.taken[column as usize].push(Item { rate, weight, row, rank });
                }
            }
            if self.room[spill] > 0 {
                let rate = multiplier - self.left_cost(row as usize);
                self.taken[spill].extend((rate > 0.0).then_some(Item {
                    rate,
                    weight,
                    row,
                    rank: 0,
                }));
            }
        }
        self.work += 2 * seen + 12 * self.free_rows.len() as u64;
    }

    /// Solves a column's knapsack, and returns the size of the terms in its value.
    fn fill(&mut self, column: usize, may_estimate: bool) -> f64 {
        self.is_estimated[column] = may_estimate && self.model.has_whole_rows;
        let (items, room) = (&mut self.taken[column], self.room[column]);
        let is_spill = column == self.instance.columns();
        let filling = match self.model.has_whole_rows {
            true if may_estimate => self.knapsack.estimate(items, room),
            true => self.knapsack.fill(items, room, &self.model.is_whole),
            false => self.knapsack.fill_fluid(items, room),
        };
        let opening = if is_spill { 0.0 } else { self.opening_cost(column) };
        let filled = self.filler(column) * room as f64;
        (self.fillings[column], self.values[column]) = (filling, opening - filling.profit - filled);
        opening + filling.fluid_profit + filled
    }

    fn choose_columns(&mut self, node: &Node) {
        self.ranking.clear();
        self.ranking.extend(node.columns(Status::Free));
        self.work += 25 * self.ranking.len() as u64;
        self.ranking.sort_by(|&a, &b| self.values[a].total_cmp(&self.values[b]));
        let paying = self.ranking.partition_point(|&column| self.values[column] < 0.0);
        self.chosen = paying.max(self.least).min(self.most).min(self.ranking.len());
    }

    /// The columns that are open in the last evaluation.
    pub(in crate::discrete) fn open_columns(&self, node: &Node) -> impl Iterator<Item = usize> {
        node.columns(Status::Open).chain(self.ranking[..self.chosen].iter().copied())
    }

    /// What each column of the node that was entered has left.
    pub(in crate::discrete) fn room(&self) -> &[u64] {
        &self.room
    }

    /// The price of each column's capacity in the last evaluation.
    pub(in crate::discrete) fn prices(&self) -> Vec<f64> {
        (0..self.instance.columns()).map(|it| self.fillings[it].price + self.filler(it)).collect()
    }

    /// Rules out whatever would raise the last evaluation, which was at the node's own multipliers,
    /// by more than `margin`.
    pub(in crate::discrete) fn fix_by_reduced_cost(&mut self, node: &mut Node, margin: f64) {
        let (chosen, others) = self.ranking.split_at(self.chosen);
        let mut to_open = vec![0.0; node.statuses.len()];
        // What the column that would take a chosen one's place adds, and the reverse.
        let next = others.first().map_or(f64::INFINITY, |&column| self.values[column]);
        let next = if chosen.len() > self.least { next.min(0.0) } else { next };
        let last = chosen.last().map_or(f64::NEG_INFINITY, |&column| self.values[column]);
        let last = if chosen.len() < self.most { last.max(0.0) } else { last };
        for &column in chosen.iter().filter(|&&column| next - self.values[column] > margin) {
            node.statuses[column] = Status::Open;
        }
        for &column in others {
            to_open[column] = self.values[column] - last;
            if to_open[column] > margin {
                node.statuses[column] = Status::Closed;
            }
        }

        let model = self.model;
        for row in self.free_rows.iter().map(|&row| row as usize).filter(|&row| model.is_whole[row])
        {
            let supply = self.instance.supplies[row] as f64;
            for pair in model.pairs(row) {
                let column = model.columns[pair] as usize;
                let Filling { profit, fluid_profit, price } = self.fillings[column];
                let rate = node.multipliers[row] - self.cost(pair) - self.filler(column);
                // The row brings its own loss, and takes room that is worth its price.
                let loss = (supply * (price - rate) - (fluid_profit - profit)).max(-supply * rate);
                if to_open[column] + loss.max(0.0) > margin {
                    node.banned.insert(pair);
                }
            }
            self.work += 2 * model.pairs(row).len() as u64;
        }
    }

    /// The whole rows that the node leaves free.
    pub(in crate::discrete) fn free_whole_rows(&self, node: &Node) -> impl Iterator<Item = usize> {
        let rows = self.free_rows.iter().map(|&row| row as usize);
        rows.filter(|&row| self.model.is_whole[row] && node.rows[row] == RowState::Free)
    }
}
