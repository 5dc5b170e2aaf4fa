//! Where one more unit of a row would go.

use super::groups::Groups;
use super::limits::{BIG_M, index};
use super::pricing::{BasicArc, Keep, Query};
use super::{Allocation, Shipment, Transport};
use crate::{Error, Options, Runtime, SolveError};

/// A price at which nothing is taken, not even by a row that would be left over.
const CLOSED: i64 = BIG_M + BIG_M / 4;

impl Transport<'_> {
    /// For each of `rows`, whatever its supply, a shipment of one unit and its cost: to the usable column
    /// of positive capacity that is cheapest at the prices of `best`, or without prices. A row that can use
    /// none, or is better left over, has no shipment. It takes one scan of those rows.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with), or if a row or `best` is not of this problem.
    pub fn cheapest(
        &self,
        rows: &[usize],
        best: Option<&Allocation>,
        options: &Options,
    ) -> Result<(Vec<Shipment>, Vec<i64>), SolveError> {
        let (runtime, rules) = (&mut Runtime::for_transport(options), self.validate()?);
        let rows = rows.iter().map(|&row| index("a request", "row", row, self.supplies.len()));
        let mut rows = rows.collect::<Result<Vec<_>, _>>()?;
        let mut prices =
            best.map_or(Ok(vec![0; self.capacities.len() + 1]), |it| self.duals(it))?;
        let closed = prices.iter_mut().zip(self.capacities).filter(|it| *it.1 == 0);
        closed.for_each(|(price, _)| *price = CLOSED);
        if rows.is_empty() {
            return Ok(Default::default());
        }
        let all = Groups(vec![0, rows.len() as u32]);
        self.costs.kind.arrange(&mut rows, &|row| row, &all, runtime)?;
        let basic_arcs =
            &vec![BasicArc::whole(self.capacities.len() as u32, BIG_M + 1); rows.len()];
        let rules = &rules.for_copies(rows.iter().map(|&row| row as usize));
        let query = Query { prices: &prices, basic_arcs, rules, threshold: 0, keep: Keep::Best };
        let found = self.costs.kind.select(&rows).scan(&query, runtime)?;
        let pairs = found.into_iter().flat_map(|found| found.pairs);
        let value = |it: &super::rules::Pair| it.cost + prices[it.column as usize];
        let mut pairs: Vec<_> =
            pairs.map(|it| (rows[it.row as usize], value(&it), it.column)).collect();
        pairs.retain(|it| it.1 <= BIG_M);
        pairs.sort_unstable();
        pairs.dedup_by_key(|it| it.0);
        let shipment = |(row, value, column): (u32, i64, u32)| {
            (Shipment { row, column, amount: 1 }, value - prices[column as usize])
        };
        Ok(pairs.into_iter().map(shipment).unzip())
    }

    /// The prices of the big-M method, and last that of being left over.
    pub(super) fn duals(&self, best: &Allocation) -> Result<Vec<i64>, Error> {
        let (expected, found) = (self.capacities.len(), best.prices.len());
        if expected != found {
            return Err(Error::WrongLength { what: "the list of prices", expected, found });
        }
        let price = |column| best.prices[column] + BIG_M * i64::from(best.is_short(column));
        Ok((0..found).map(price).chain([0]).collect())
    }
}
