//! The statement of a transportation problem, and its validation.

use super::costs::Costs;
use super::scan::{COARSER_UNIT, Rules, UNUSABLE, cost_bound};
use super::{Allocation, Shipment, check_count, solve};
use crate::{Error, Options, SolveError};

/// Rows with supplies, columns with capacities, and a cost for each unit sent from one to the other.
///
/// The best allocation places the most units; among those, it has the least total of costs and
/// charges; and among those, it moves the fewest units from the given assignment. The setters take
/// constant time, and [`solve`](Self::solve) checks what they were given.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Transport<'a> {
    pub(super) supplies: &'a [u64],
    pub(super) capacities: &'a [u64],
    pub(super) costs: &'a Costs<'a>,
    limit: i64,
    forbidden: &'a [(usize, usize)],
    pub(super) given: Option<&'a [Shipment]>,
    pub(super) charge: i64,
}

impl<'a> Transport<'a> {
    /// A problem with one supply for each row of `costs` and one capacity for each column. Any may be
    /// zero, and they need not balance.
    pub fn new(supplies: &'a [u64], capacities: &'a [u64], costs: &'a Costs<'a>) -> Self {
        Self {
            supplies,
            capacities,
            costs,
            limit: i64::MAX,
            forbidden: &[],
            given: None,
            charge: 0,
        }
    }

    /// Uses no pair that costs more than this.
    pub fn max_cost(self, limit: i64) -> Self {
        Self { limit, ..self }
    }

    /// Uses none of these pairs of row and column. They may come in any order, and more than once.
    pub fn forbid(self, pairs: &'a [(usize, usize)]) -> Self {
        Self { forbidden: pairs, ..self }
    }

    /// Counts moves from this assignment: a unit stays if its row sends no more to that column than
    /// it did here. Being left over counts as one more column.
    ///
    /// The assignment need not be valid. It may overfill columns, use unusable pairs, and send more
    /// or less than a row has. Shipments may come in any order; those of one pair add up.
    pub fn given(self, shipments: &'a [Shipment]) -> Self {
        Self { given: Some(shipments), ..self }
    }

    /// Adds this much, zero or more, to the cost of each unit that moves from the given assignment.
    pub fn charge_per_move(self, charge: i64) -> Self {
        Self { charge, ..self }
    }

    /// Finds the best allocation, with the default [`Options`].
    ///
    /// # Errors
    /// [`SolveError::Invalid`] names a list of the wrong length, a row or column that is not in the
    /// problem, or a limit below. A shortage is no error: see [`Allocation::left_over`].
    ///
    /// # Numeric limits
    /// The answer is exact. Supplies add up to at most `i64::MAX`. With m columns, the charge plus the
    /// magnitude of any usable cost is at most 2^58 / (m + 2). Rows, columns, forbidden pairs and
    /// given shipments number at most 10^9 each.
    ///
    /// # Complexity
    /// Memory is linear in rows plus columns, but for the distinct sets of equally good columns that
    /// a given assignment makes it list. As for any simplex, no polynomial bound on time is known. In
    /// practice it is some dozens of scans of the costs, which [`Costs`] describes for each kind, and
    /// a few pivots of O(m) for each row near the border between two columns.
    pub fn solve(&self) -> Result<Allocation, SolveError> {
        self.solve_with(&Options::new())
    }

    /// Like [`solve`](Self::solve), with options. The choice of algorithm does not apply.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and [`SolveError::Stopped`], with no flow, if a limit in
    /// `options` is reached.
    pub fn solve_with(&self, options: &Options) -> Result<Allocation, SolveError> {
        self.check_amounts()?;
        solve::solve(self, &self.rules()?, options)
    }

    fn check_amounts(&self) -> Result<(), Error> {
        for (what, expected, found) in [
            ("the list of supplies", self.costs.row_count(), self.supplies.len()),
            ("the list of capacities", self.costs.column_count(), self.capacities.len()),
        ] {
            check_count(what, found)?;
            if found != expected {
                return Err(Error::WrongLength { what, expected, found });
            }
        }
        if self.supplies.iter().map(|&supply| u128::from(supply)).sum::<u128>() > i64::MAX as u128 {
            return Err(Error::out_of_range("the total supply", i64::MAX, "use a coarser unit"));
        }
        let given = self.given.unwrap_or_default();
        check_count("the given assignment", given.len())?;
        given.iter().try_for_each(|sent| {
            self.costs.pair("a given shipment", sent.row(), sent.column()).map(drop)
        })
    }

    fn rules(&self) -> Result<Rules, Error> {
        let most = cost_bound(self.capacities.len());
        if !(0..=most).contains(&self.charge) {
            let (what, bound) = (format!("the charge {}", self.charge), format!("0 to {most}"));
            return Err(Error::out_of_range(what, bound, "give one in that range"));
        }
        let (bound, limit) = (most - self.charge, self.limit.min(UNUSABLE - 1));
        if let Some(highest) = self.costs.kind.highest().filter(|&cost| cost.min(limit) > bound) {
            let what = format!("the bound on these costs, {highest},");
            return Err(Error::out_of_range(what, bound, COARSER_UNIT));
        }
        check_count("the list of forbidden pairs", self.forbidden.len())?;
        let checked =
            |&(row, column): &(usize, usize)| self.costs.pair("a forbidden pair", row, column);
        let mut forbidden = self.forbidden.iter().map(checked).collect::<Result<Vec<_>, _>>()?;
        forbidden.sort_unstable();
        forbidden.dedup();
        Ok(Rules { limit, bound, forbidden })
    }
}
