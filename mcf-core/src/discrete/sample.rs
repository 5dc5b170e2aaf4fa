//! A smaller problem with nearly the same best columns: one row stands for each group of like rows.

use std::collections::BTreeMap;

use super::cheapest::Cheapest;
use super::instance::Instance;
use super::model::Model;
use super::stop::Solved;
use crate::Options;
use crate::transport::{Costs, Transport};

pub(super) struct Sample {
    supplies: Vec<u64>,
    costs: Costs<'static>,
    /// For each row of the full problem, the row that stands for it. Only [`Self::by_nearest`] says.
    pub(super) group_of: Vec<u32>,
}

impl Sample {
    /// About `count` groups of like supply, each listing its `width` best columns at these prices.
    ///
    /// Rows are alike if their cheapest columns are the same, so any kind of costs will do.
    pub(super) fn by_nearest(
        instance: &Instance,
        (count, width): (usize, usize),
        prices: &[f64],
        options: &Options,
    ) -> Solved<Self> {
        let (is_whole, free) = (vec![false; instance.rows()], vec![0.0; instance.columns()]);
        let model = &Model::new(instance, is_whole, &free, 3, options)?;
        let signature = |row: usize| {
            let mut pairs = model.pairs(row);
            let cost = pairs.clone().next().map(|pair| model.costs[pair]);
            ([(); 3].map(|()| pairs.next().map(|pair| model.columns[pair])), cost, row as u32)
        };
        let mut rows: Vec<_> = (0..instance.rows()).map(signature).collect();
        rows.sort_unstable();

        // Half of the groups go by supply and half by the number of rows, so that thinly settled
        // parts, whose costs are high, are not lumped together.
        let mean = instance.supply as f64 / instance.rows() as f64;
        let weight = |row: u32| instance.supplies[row as usize] as f64 + mean;
        let share = 2.0 * instance.supply as f64 / count as f64;
        let (mut delegates, mut supplies) = (Vec::new(), Vec::new());
        let mut group_of = vec![0; instance.rows()];
        // Each column is worth two groups, if there are enough.
        let least = if count / 4 < instance.columns() { 1.0 } else { 2.0 };
        for run in rows.chunk_by(|a, b| a.0[0] == b.0[0]) {
            let total: f64 = run.iter().map(|it| weight(it.2)).sum();
            let size = total / (total / share).round().max(least);
            let mut sum = 0.0;
            let numbered = run.iter().map(|&(_, _, row)| {
                sum += weight(row);
                (((sum - weight(row) / 2.0) / size) as usize, row)
            });
            for group in numbered.collect::<Vec<_>>().chunk_by(|a, b| a.0 == b.0) {
                let supply_of = |member: &(usize, u32)| instance.supplies[member.1 as usize];
                let (supply, mut before) = (group.iter().map(supply_of).sum::<u64>(), 0);
                let is_past_half = |member: &&(usize, u32)| {
                    before += supply_of(member);
                    before > supply / 2
                };
                group
                    .iter()
                    .for_each(|member| group_of[member.1 as usize] = delegates.len() as u32);
                delegates.push(group.iter().find(is_past_half).unwrap_or(&group[0]).1);
                supplies.push(supply);
            }
        }

        let prices = instance.listing_prices(prices);
        let lists = Cheapest::new(&instance.transport, &delegates, &prices, width, options)?;
        let pairs = delegates.iter().enumerate().flat_map(|(group, &row)| {
            lists.of(group).iter().map(move |&(column, cost)| {
                (group, column as usize, cost + model.charge(instance, row as usize, Some(column)))
            })
        });
        let costs = Costs::from_pairs(delegates.len(), instance.columns(), pairs)?;
        Ok(Self { supplies, costs, group_of })
    }

    /// One group for each set of usable columns, with no costs. Any choice of columns places just as
    /// much of it as of the full problem, whose pairs must all be listed.
    pub(super) fn by_reach(instance: &Instance, model: &Model) -> Solved<Self> {
        let mut groups = BTreeMap::new();
        for (row, supply) in instance.supplies.iter().enumerate() {
            let mut reach = model.columns[model.pairs(row)].to_vec();
            reach.sort_unstable();
            *groups.entry(reach).or_insert(0) += supply;
        }
        let pairs = groups.keys().enumerate().flat_map(|(group, reach)| {
            reach.iter().map(move |&column| (group, column as usize, 0))
        });
        let costs = Costs::from_pairs(groups.len(), instance.columns(), pairs)?;
        Ok(Self { supplies: groups.into_values().collect(), costs, group_of: Vec::new() })
    }

    pub(super) fn instance<'a>(&'a self, full: &Instance, capacities: &'a [u64]) -> Instance<'a> {
        full.with(Transport::new(&self.supplies, capacities, &self.costs))
    }
}
