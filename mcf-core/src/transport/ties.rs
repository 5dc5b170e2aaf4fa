//! A second objective, among the allocations that are best by the first.

use super::pricing::{BasicArc, Keep, Query};
use super::{Allocation, Costs, Transport};
use crate::{Options, Runtime, SolveError};

/// Listing so many tied pairs takes about half a gigabyte.
const MOST_TIES: usize = 20_000_000;

impl Transport<'_> {
    /// Of the allocations that are as good as `best`, and that ship as much from each row and to each
    /// column, one with the least total of `second(row, column)`. It takes one scan, and a solve on the
    /// pairs that tie. With a given assignment, whose moves break ties first, or with over twenty million
    /// tied pairs, it returns `best` as it is.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with), or if `best` is not of this problem's size.
    pub fn break_ties(
        &self,
        best: Allocation,
        second: impl Fn(usize, usize) -> i64,
        options: &Options,
    ) -> Result<Allocation, SolveError> {
        let runtime = &mut Runtime::for_transport(options);
        let pairs = self.tied_pairs(&best, runtime)?;
        if pairs.is_empty() {
            return Ok(best);
        }
        let (mut placed, mut loads) = (vec![0; self.supplies.len()], vec![0; best.prices.len()]);
        let mut potentials = vec![0; placed.len()];
        for (sent, cost) in best.shipments.iter().zip(&best.unit_costs) {
            placed[sent.row()] += sent.amount;
            loads[sent.column()] += sent.amount;
            potentials[sent.row()] = cost + best.prices[sent.column()];
        }
        let in_use = best.shipments.iter().map(|sent| (sent.row(), sent.column()));
        let pairs = pairs.into_iter().map(|it| (it.0 as usize, it.1 as usize)).chain(in_use);
        let pairs = pairs.map(|(row, column)| (row, column, second(row, column)));
        let costs = Costs::from_pairs(placed.len(), loads.len(), pairs)?;
        let tied = Transport::new(&placed, &loads, &costs).solve_with(&runtime.remaining())?;
        let unit_costs = tied.shipments.iter();
        let unit_costs = unit_costs.map(|it| potentials[it.row()] - best.prices[it.column()]);
        Ok(Allocation { unit_costs: unit_costs.collect(), shipments: tied.shipments, ..best })
    }

    /// The tight pairs of the rows that have several, or none if there is nothing to choose.
    fn tied_pairs(
        &self,
        best: &Allocation,
        runtime: &mut Runtime,
    ) -> Result<Vec<(u32, u32)>, SolveError> {
        let (rules, prices) = (self.validate()?, self.duals(best)?);
        if let Some(last) = best.shipments.last() {
            self.costs.pair("a shipment", last.row(), last.column())?;
        }
        if self.given.is_some() {
            return Ok(Vec::new());
        }
        let mut firsts: Vec<_> = best.shipments.iter().zip(&best.unit_costs).collect();
        firsts.dedup_by_key(|(sent, _)| sent.row);
        let mut order: Vec<u32> = (0..firsts.len() as u32).collect();
        let (kind, all) = (&self.costs.kind, super::groups::Groups(vec![0, order.len() as u32]));
        kind.arrange(&mut order, &|at| firsts[at as usize].0.row, &all, runtime)?;
        let arc = |&at: &u32| {
            let (sent, &cost) = firsts[at as usize];
            (sent.row, BasicArc::whole(sent.column, cost))
        };
        let (rows, basic_arcs): (Vec<_>, Vec<_>) = order.iter().map(arc).unzip();
        let rules = &rules.for_copies(rows.iter().map(|&row| row as usize));
        let query = Query {
            prices: &prices,
            basic_arcs: &basic_arcs,
            rules,
            threshold: 1,
            keep: Keep::Ties,
        };
        let mut pairs = Vec::new();
        for findings in kind.select(&rows).scan(&query, runtime)? {
            for &(row, set) in &findings.ties {
                let columns = findings.sets[set as usize].iter();
                pairs.extend(columns.map(|&column| (rows[row as usize], column)));
                if pairs.len() > MOST_TIES {
                    return Ok(Vec::new());
                }
            }
        }
        Ok(pairs)
    }
}
