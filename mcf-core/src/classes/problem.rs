//! The statement of a problem with classes.

use crate::Error;
use crate::transport::limits::index;
use crate::transport::{Costs, Shipment};

/// Rows that share their costs and their rules.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Class<'a> {
    pub(super) supplies: &'a [u64],
    pub(super) costs: &'a Costs<'a>,
    pub(super) columns: Option<&'a [usize]>,
    pub(super) limits: Option<&'a [u64]>,
    pub(super) preferred: Option<&'a [bool]>,
    pub(super) priority: i64,
}

impl<'a> Class<'a> {
    /// One supply for each row of `costs`.
    pub fn new(supplies: &'a [u64], costs: &'a Costs<'a>) -> Self {
        Self { supplies, costs, columns: None, limits: None, preferred: None, priority: 0 }
    }

    /// Uses only these columns of the problem, in increasing order. The costs have a column for each.
    pub fn columns(self, columns: &'a [usize]) -> Self {
        Self { columns: Some(columns), ..self }
    }

    /// For each column of the problem, the most that it takes of this class, within its capacity.
    pub fn limits(self, limits: &'a [u64]) -> Self {
        Self { limits: Some(limits), ..self }
    }

    /// For each column of the problem, whether this class would rather go there, whatever it costs.
    pub fn prefers(self, preferred: &'a [bool]) -> Self {
        Self { preferred: Some(preferred), ..self }
    }

    /// In a shortage, higher priorities are placed first. It is 0 by default.
    pub fn priority(self, priority: i64) -> Self {
        Self { priority, ..self }
    }

    /// The problem's column for each column of the costs.
    pub(super) fn own_columns(&self) -> impl Iterator<Item = usize> + use<'a> {
        let columns = self.columns;
        (0..self.costs.column_count()).map(move |at| columns.map_or(at, |columns| columns[at]))
    }

    fn validate(&self, columns: usize) -> Result<(), Error> {
        let own = self.columns.map_or(columns, <[_]>::len);
        for (what, expected, found) in [
            ("a class's list of supplies", self.costs.row_count(), self.supplies.len()),
            ("a class's list of columns", self.costs.column_count(), own),
            ("a class's list of limits", columns, self.limits.map_or(columns, <[_]>::len)),
            ("a class's list of preferences", columns, self.preferred.map_or(columns, <[_]>::len)),
        ] {
            if found != expected {
                return Err(Error::WrongLength { what, expected, found });
            }
        }
        let listed = self.columns.unwrap_or_default();
        if !listed.is_sorted_by(|a, b| a < b) {
            let (what, bound) = ("a column of a class", "its place in the order");
            return Err(Error::out_of_range(what, bound, "list each once, in increasing order"));
        }
        listed.last().map_or(Ok(()), |&last| index("a class", "column", last, columns).map(drop))
    }
}

/// Classes of rows that compete for the same columns. Rows are numbered class after class.
///
/// The best allocation places the most at each priority, from the highest down; then sends the most
/// to columns that they prefer; and then is as for a [`Transport`](crate::transport::Transport), whose
/// setters these are too.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Classes<'a> {
    pub(super) classes: &'a [Class<'a>],
    pub(super) capacities: &'a [u64],
    pub(super) limit: i64,
    pub(super) forbidden: &'a [(usize, usize)],
    pub(super) given: Option<&'a [Shipment]>,
    pub(super) charge: i64,
}

impl<'a> Classes<'a> {
    /// A problem with one capacity for each column.
    pub fn new(classes: &'a [Class<'a>], capacities: &'a [u64]) -> Self {
        Self { classes, capacities, limit: i64::MAX, forbidden: &[], given: None, charge: 0 }
    }

    /// Uses no pair that costs more than this.
    pub fn max_cost(self, limit: i64) -> Self {
        Self { limit, ..self }
    }

    /// Uses none of these pairs of row and column.
    pub fn forbid(self, pairs: &'a [(usize, usize)]) -> Self {
        Self { forbidden: pairs, ..self }
    }

    /// Counts moves from this assignment, which need not be valid.
    pub fn given(self, shipments: &'a [Shipment]) -> Self {
        Self { given: Some(shipments), ..self }
    }

    /// Adds this much, zero or more, to the cost of each unit that moves from the given assignment.
    pub fn charge_per_move(self, charge: i64) -> Self {
        Self { charge, ..self }
    }

    /// Where each class's rows start, and where the last one's end.
    pub(super) fn starts(&self) -> Vec<usize> {
        let ends = self.classes.iter().scan(0, |end: &mut usize, class| {
            *end = end.saturating_add(class.supplies.len());
            Some(*end)
        });
        [0].into_iter().chain(ends).collect()
    }

    /// The one class, if this is a plain transportation problem.
    pub(super) fn sole_class(&self) -> Option<&'a Class<'a>> {
        match self.classes {
            [it @ Class { columns: None, limits: None, preferred: None, .. }] => Some(it),
            _ => None,
        }
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        let (rows, columns) = (self.starts()[self.classes.len()], self.capacities.len());
        self.classes.iter().try_for_each(|class| class.validate(columns))?;
        let given = self.given.unwrap_or_default().iter().map(|sent| (sent.row(), sent.column()));
        given.chain(self.forbidden.iter().copied()).try_for_each(|(row, column)| {
            index("a pair", "row", row, rows)
                .and(index("a pair", "column", column, columns))
                .map(drop)
        })
    }
}
