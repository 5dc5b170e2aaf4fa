//! What the one-call forms return.

use crate::Number;

/// The most that can be shipped, at the least cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Shipping<F: Number = i64, C: Number = i64> {
    /// Row, column and amount, sorted.
    pub(super) shipments: Vec<(usize, usize, F)>,
    pub(super) prices: Vec<C::Wide>,
    pub(super) cost: F::Total<C>,
    pub(super) placed: F::Wide,
}

impl<F: Number, C: Number> Shipping<F, C> {
    /// The total cost: an exact `i128` if amounts and costs are integers, otherwise `f64`.
    pub fn cost(&self) -> F::Total<C> {
        self.cost
    }

    /// The total amount shipped.
    pub fn placed(&self) -> F::Wide {
        self.placed
    }

    /// The row, column and amount of each positive shipment, sorted by row and then by column.
    /// Dust from float amounts that do not add up exactly is left out.
    pub fn shipments(&self) -> impl ExactSizeIterator<Item = (usize, usize, F)> + Clone {
        self.shipments.iter().copied()
    }

    /// What a row sends to a column, in logarithmic time; zero if either is not in the problem.
    pub fn amount(&self, row: usize, column: usize) -> F {
        let found = self.shipments.binary_search_by_key(&(row, column), |sent| (sent.0, sent.1));
        found.map_or(F::zero(), |position| self.shipments[position].2)
    }

    /// The first column that a row sends to, in logarithmic time. In an assignment it is the only one.
    pub fn column_of(&self, row: usize) -> Option<usize> {
        let position = self.shipments.partition_point(|sent| sent.0 < row);
        self.shipments.get(position).filter(|sent| sent.0 == row).map(|sent| sent.1)
    }

    /// A price for each column, which proves that no way to ship this much is cheaper.
    ///
    /// Each row ships only where its cost plus price is least. A column with room has the lowest
    /// price, which is zero, and no row with supply left has a lower least sum than a row that ships.
    pub fn prices(&self) -> &[C::Wide] {
        &self.prices
    }
}
