//! The pairs that the search works on: all of a small problem's, and the promising ones of a large.
//!
//! Each row lists its best columns at some prices p. Every pair that it leaves out then has
//! `cost + filler[column] >= ceiling[row]`, which is all that a bound needs to know of it.

use std::ops::Range;

use super::cheapest::Cheapest;
use super::instance::{Instance, gcd};
use super::plan::{Costed, Priced};
use super::stop::Solved;
use super::tuning::PAIRS;
use crate::Options;
use crate::transport::Shipment;

/// Rows that are asked for at a time, so that no second copy of the lists is held.
const BATCH: usize = 1 << 18;

pub(super) struct Model {
    starts: Vec<usize>,
    pub(super) columns: Vec<u32>,
    /// For one unit, with the least charge that it can pay. They rise within each row.
    pub(super) costs: Vec<i64>,
    /// Infinite for a row that lists all its pairs.
    pub(super) ceilings: Vec<f64>,
    pub(super) fillers: Vec<f64>,
    /// For each row, whether it must stay whole. It then lists no column that is too small for it.
    pub(super) is_whole: Vec<bool>,
    pub(super) has_whole_rows: bool,
    /// For each row, the least charge on a unit that is left over.
    pub(super) left_costs: Vec<f64>,
    pub(super) is_complete: bool,
    /// Whether the promise holds for every column. If some were left out, the lists give no bound.
    pub(super) covers_all_columns: bool,
    /// Every total is a multiple of this.
    pub(super) grain: i128,
}

impl Model {
    /// Lists about `width` pairs for each row, and those of the given assignment if moving costs.
    pub(super) fn new(
        instance: &Instance,
        is_whole: Vec<bool>,
        prices: &[f64],
        width: usize,
        options: &Options,
    ) -> Solved<Self> {
        let rows = instance.rows();
        let prices = instance.listing_prices(prices);
        let mut lister = Lister::new(instance, &prices, options)?;
        let capacity = if width < lister.usable { rows * width } else { 0 };
        let mut model = Self {
            starts: vec![0],
            columns: Vec::with_capacity(capacity),
            costs: Vec::with_capacity(capacity),
            ceilings: Vec::with_capacity(rows),
            fillers: Vec::new(),
            left_costs: Vec::new(),
            has_whole_rows: is_whole.contains(&true),
            is_whole,
            is_complete: false,
            covers_all_columns: lister.usable
                == instance.capacities.iter().filter(|&&it| it > 0).count(),
            grain: 1,
        };
        for first in (0..rows).step_by(BATCH) {
            lister.list(first..rows.min(first + BATCH), width, &mut model)?;
        }
        model.left_costs = (0..rows).map(|row| model.charge(instance, row, None) as f64).collect();
        model.is_complete =
            model.covers_all_columns && model.ceilings.iter().all(|it| it.is_infinite());
        model.set_fillers(&prices, lister.spans);
        if model.is_complete {
            model.grain = model.common_divisor(instance);
        }
        Ok(model)
    }

    /// The positions of a row's pairs.
    #[inline]
    pub(super) fn pairs(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    pub(super) fn len(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn find(&self, row: usize, column: u32) -> Option<usize> {
        self.pairs(row).find(|&pair| self.columns[pair] == column)
    }

    /// All of a row, sent along one of its pairs, and the unit cost without any charge.
    pub(super) fn shipment(&self, instance: &Instance, row: usize, pair: usize) -> Costed {
        let column = self.columns[pair];
        let cost = self.costs[pair] - self.charge(instance, row, Some(column));
        (Shipment::new(row, column as usize, instance.supplies[row]), cost)
    }

    /// The least mean charge on a row's units in a column, or left over.
    pub(super) fn charge(&self, instance: &Instance, row: usize, column: Option<u32>) -> i64 {
        let (charge, supply) = (instance.charge(), instance.supplies[row]);
        let Some(given) = instance.given.as_ref().filter(|_| charge > 0) else { return 0 };
        let spared = match column {
            Some(column) => given.amount(row as u32, column),
            None => given.left_over(row as u32, supply),
        };
        match spared {
            0 => charge,
            _ if !self.is_whole[row] || spared >= supply => 0,
            _ => (i128::from(charge) * i128::from(supply - spared) / i128::from(supply)) as i64,
        }
    }

    /// For each row, its least cost plus price among the plan's columns, or that of being left over.
    pub(super) fn potentials(&self, split: &Priced, penalty: f64) -> Vec<f64> {
        let (open, prices) = (&split.plan.open, split.prices.at(penalty));
        let potential = |row: usize| {
            let mut least = penalty + self.left_costs[row];
            for pair in self.pairs(row) {
                let (column, cost) = (self.columns[pair] as usize, self.costs[pair] as f64);
                if cost >= least {
                    break;
                } else if open[column] {
                    least = least.min(cost + prices[column]);
                }
            }
            least
        };
        (0..self.ceilings.len()).map(potential).collect()
    }

    /// Lowering fillers and ceilings alike keeps their promise. It lets a column's price fall below
    /// the one that it was listed at, for as much as it keeps a row's from rising.
    fn set_fillers(&mut self, prices: &[Option<i64>], mut spans: Vec<f64>) {
        let prices = prices.iter().map(|price| price.unwrap_or(0) as f64);
        let mut shift = prices.clone().fold(0.0, f64::max);
        if !spans.is_empty() {
            let low = spans.len() / 16;
            shift = shift.min(*spans.select_nth_unstable_by(low, f64::total_cmp).1 / 2.0);
        }
        self.fillers = prices.map(|price| (price - shift).max(0.0)).collect();
        self.ceilings.iter_mut().for_each(|ceiling| *ceiling -= shift);
    }

    fn common_divisor(&self, instance: &Instance) -> i128 {
        let unit_costs = (0..instance.rows())
            .flat_map(|row| self.pairs(row).map(move |pair| self.shipment(instance, row, pair)));
        let terms = unit_costs.map(|(sent, cost)| match self.is_whole[sent.row()] {
            true => i128::from(cost) * i128::from(sent.amount()),
            false => cost.into(),
        });
        let others = instance.opening_costs.iter().copied().chain([instance.charge()]);
        let mut divisor = 0;
        for term in others.map(i128::from).chain(terms) {
            divisor = gcd(divisor, term.abs());
            if divisor == 1 {
                break;
            }
        }
        divisor.max(1)
    }
}

struct Lister<'a> {
    instance: &'a Instance<'a>,
    prices: &'a [Option<i64>],
    options: &'a Options,
    usable: usize,
    /// The given pairs that are spared a charge, in order of row, last first.
    homes: Vec<(u32, u32, i64)>,
    /// For each row that leaves pairs out, its last value less its first.
    spans: Vec<f64>,
}

impl<'a> Lister<'a> {
    fn new(
        instance: &'a Instance<'a>,
        prices: &'a [Option<i64>],
        options: &'a Options,
    ) -> Solved<Self> {
        let given = instance.given.iter().filter(|_| instance.charge() > 0).flat_map(|it| it.all());
        let given = given.filter(|sent| sent.amount() > 0 && prices[sent.column()].is_some());
        let given = given.filter(|sent| instance.supplies[sent.row()] > 0);
        let pairs: Vec<_> = given.map(|sent| (sent.row() as u32, sent.column() as u32)).collect();
        let costs = instance.usable_costs(pairs.clone(), options)?;
        let homes = pairs.into_iter().zip(costs).rev();
        let homes = homes.filter_map(|((row, column), cost)| Some((row, column, cost?))).collect();
        let usable = prices.iter().flatten().count();
        Ok(Self { instance, prices, options, usable, homes, spans: Vec::new() })
    }

    fn list(&mut self, rows: Range<usize>, width: usize, model: &mut Model) -> Solved {
        let (instance, transport) = (self.instance, &self.instance.transport);
        // A large whole row may fit few of its best columns, so it is asked for more.
        let smallest = instance.capacities.iter().copied().filter(|&it| it > 0).min().unwrap_or(0);
        let is_large = |row: usize| model.is_whole[row] && instance.supplies[row] > smallest;
        let asked = rows.clone().filter(|&row| instance.supplies[row] > 0).map(|row| row as u32);
        let (large, small): (Vec<_>, Vec<_>) = asked.partition(|&row| is_large(row as usize));
        let share = PAIRS / instance.rows().div_ceil(BATCH) / large.len().max(1);
        let widths =
            [width, width.max(share.min(8 * width + 64))].map(|it| it.min(self.usable).max(1));
        let lists = [
            Cheapest::new(transport, &small, self.prices, widths[0], self.options)?,
            Cheapest::new(transport, &large, self.prices, widths[1], self.options)?,
        ];
        let (mut next, mut pairs) = ([0, 0], Vec::new());
        for row in rows {
            let (supply, mut ceiling) = (instance.supplies[row], f64::INFINITY);
            let kind = usize::from(model.is_whole[row] && supply > smallest);
            if supply > 0 {
                pairs.extend(
                    lists[kind].of(next[kind]).iter().map(|&(column, cost)| (cost, column)),
                );
                next[kind] += 1;
            }
            if pairs.len() == widths[kind] && pairs.len() < self.usable {
                let value =
                    |(cost, column): (i64, u32)| cost + self.prices[column as usize].unwrap_or(0);
                let (first, last) = (value(pairs[0]), value(pairs[pairs.len() - 1]));
                ceiling = (last + instance.charge()) as f64;
                self.spans.push((last - first) as f64);
            }
            while let Some((_, column, cost)) = self.homes.pop_if(|home| home.0 as usize == row) {
                if !pairs.contains(&(cost, column)) {
                    pairs.push((cost, column));
                }
            }
            if kind == 1 {
                pairs.retain(|pair| supply <= instance.capacities[pair.1 as usize]);
            }
            pairs.iter_mut().for_each(|pair| pair.0 += model.charge(instance, row, Some(pair.1)));
            pairs.sort_unstable();
            model.costs.extend(pairs.iter().map(|pair| pair.0));
            model.columns.extend(pairs.drain(..).map(|pair| pair.1));
            model.starts.push(model.columns.len());
            model.ceilings.push(ceiling);
        }
        Ok(())
    }
}
