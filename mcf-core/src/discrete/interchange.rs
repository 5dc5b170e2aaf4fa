//! Which column to open, to close, or to swap for another, judged by the prices of a plan.
//!
//! With the other columns' prices held, a column that closes loses what its rows pay more at their
//! second best, and one that opens gains a knapsack of what rows would save there. That is a dual
//! solution for the new set, so no change gains more than its estimate, and without capacities it
//! gains just that. All swaps are estimated in one pass, as in Whitaker's fast interchange.

use super::bound::{Item, Knapsack};
use super::instance::{Instance, Status};
use super::model::Model;
use super::plan::Priced;
use super::tuning::SWAP_PARTNERS;

#[derive(Clone, Copy, Debug)]
pub(super) struct Change {
    pub(super) close: Option<usize>,
    pub(super) open: Option<usize>,
    /// The least that it adds to the total.
    pub(super) estimate: f64,
}

impl Change {
    pub(super) fn apply(self, open: &[bool]) -> Vec<bool> {
        let mut open = open.to_vec();
        self.close.into_iter().for_each(|column| open[column] = false);
        self.open.into_iter().for_each(|column| open[column] = true);
        open
    }
}

/// A row's two best values, and the column of the first.
#[derive(Clone, Copy)]
struct Values {
    first: f64,
    second: f64,
    column: Option<u32>,
}

pub(super) struct Interchange<'a> {
    instance: &'a Instance<'a>,
    open: &'a [bool],
    rows: Vec<Values>,
    /// What closing each open column adds.
    losses: Vec<f64>,
    /// For each closed column, the rows that it would beat the second best of, and their costs.
    customers: Vec<Vec<(u32, f64)>>,
    knapsack: Knapsack,
    items: Vec<Item>,
    work: u64,
}

impl<'a> Interchange<'a> {
    pub(super) fn new(instance: &'a Instance<'a>, model: &Model, current: &'a Priced) -> Self {
        let penalty = current.prices.overriding(instance);
        let (open, prices) = (&current.plan.open[..], current.prices.at(penalty));
        let columns = instance.columns();
        let income = |it: usize| prices[it] * instance.capacities[it] as f64;
        let mut losses: Vec<_> =
            (0..columns).map(|it| income(it) - instance.opening_costs[it] as f64).collect();
        let (mut rows, mut customers, mut work) = (Vec::new(), vec![Vec::new(); columns], 0);
        for (row, &supply) in instance.supplies.iter().enumerate() {
            let left = penalty + model.left_costs[row];
            let mut values = Values { first: left, second: left, column: None };
            let listed =
                model.pairs(row).map(|pair| (model.columns[pair], model.costs[pair] as f64));
            for (column, cost) in listed.clone() {
                if cost >= values.second {
                    break;
                }
                let value =
                    if open[column as usize] { cost + prices[column as usize] } else { left };
                if value < values.first {
                    values = Values { first: value, second: values.first, column: Some(column) };
                } else {
                    values.second = values.second.min(value);
                }
                work += 8;
            }
            // Columns that the row does not list are about this dear, and not out of reach.
            values.second = values.second.min(model.ceilings[row].max(values.first));
            if values.column.is_none() {
                values.first = values.first.min(model.ceilings[row]);
                values.second = values.first;
            }
            for (column, cost) in listed.take_while(|&(_, cost)| cost < values.second) {
                if !open[column as usize] {
                    customers[column as usize].push((row as u32, cost));
                }
            }
            if let Some(column) = values.column {
                losses[column as usize] += supply as f64 * (values.second - values.first);
            }
            rows.push(values);
        }
        work += 20 * rows.len() as u64;
        Self {
            instance,
            open,
            rows,
            losses,
            customers,
            knapsack: Knapsack::default(),
            items: Vec::new(),
            work,
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.knapsack.work
    }

    /// Every closing of a column, best first.
    pub(super) fn closings(&self) -> Vec<Change> {
        let open = self.instance.choosable().filter(|&column| self.open[column]);
        let closing = |it: usize| Change { close: Some(it), open: None, estimate: self.losses[it] };
        let mut closings: Vec<_> = open.map(closing).collect();
        closings.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
        closings
    }

    /// The changes that might gain, best first.
    pub(super) fn promising(&mut self, may_add: bool) -> Vec<Change> {
        let instance = self.instance;
        let mut changes = self.closings();
        let least_missed: Vec<_> = changes.iter().take(2).filter_map(|it| it.close).collect();
        let (mut reliefs, mut partners) = (vec![0.0; instance.columns()], Vec::new());
        for column in instance.choosable().filter(|&column| !self.open[column]) {
            let (estimate, price) = self.opening(column, None);
            changes.extend(may_add.then_some(Change { close: None, open: Some(column), estimate }));

            // By how much the new column, at that price, softens the closing of each neighbour.
            partners.clear();
            for &(row, cost) in &self.customers[column] {
                let Values { first, second, column: Some(home) } = self.rows[row as usize] else {
                    continue;
                };
                let relief = second - first.max(cost + price);
                if relief > 0.0 && instance.statuses[home as usize] == Status::Free {
                    partners.extend((reliefs[home as usize] == 0.0).then_some(home as usize));
                    reliefs[home as usize] += relief * instance.supplies[row as usize] as f64;
                }
            }
            partners.extend(least_missed.iter().filter(|&&it| reliefs[it] == 0.0));
            let rough = |&close: &usize| (estimate + self.losses[close] - reliefs[close], close);
            let mut ranked: Vec<_> = partners.iter().map(rough).filter(|it| it.0 < 0.0).collect();
            partners.iter().for_each(|&close| reliefs[close] = 0.0);
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            for &(_, close) in ranked.iter().take(SWAP_PARTNERS) {
                let estimate = self.losses[close] + self.opening(column, Some(close as u32)).0;
                changes.push(Change { close: Some(close), open: Some(column), estimate });
            }
        }
        changes.retain(|change| change.estimate < 0.0);
        changes.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
        changes
    }

    /// What opening a column adds once another is closed, and its price then.
    fn opening(&mut self, column: usize, closed: Option<u32>) -> (f64, f64) {
        self.items.clear();
        for &(row, cost) in &self.customers[column] {
            let values = self.rows[row as usize];
            let rate = if values.column == closed { values.second } else { values.first } - cost;
            let weight = self.instance.supplies[row as usize];
            self.items.extend((rate > 0.0).then_some(Item { rate, weight, row, rank: 0 }));
        }
        self.work += 6 * self.customers[column].len() as u64 + 50;
        let filling = self.knapsack.estimate(&mut self.items, self.instance.capacities[column]);
        (self.instance.opening_costs[column] as f64 - filling.profit, filling.price)
    }
}
