//! The statement of a discrete problem, and its validation.

use std::fmt;

use super::Standing;
use crate::Error;
use crate::transport::Transport;

/// How many of the choosable columns may be open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Count {
    Any,
    AtMost(usize),
    Fewest,
}

/// A [`Transport`] in which rows stay whole, or columns are chosen, or both.
///
/// The best decision places the most units, and among those has the least *total*: costs, charges
/// and opening costs. The setters take constant time, and [`solve`](Self::solve) checks what they
/// were given.
#[derive(Clone, Copy)]
#[must_use]
pub struct Discrete<'a> {
    pub(super) transport: Transport<'a>,
    /// Rows with more than this may be split; or all, if there is none.
    pub(super) split_over: Option<u64>,
    pub(super) count: Count,
    pub(super) always_open: &'a [usize],
    pub(super) opening_costs: Option<&'a [i64]>,
    pub(super) effort: f64,
    pub(super) watcher: Option<&'a (dyn Fn(Standing) + Sync)>,
}

impl<'a> Discrete<'a> {
    /// The problem with no rule added yet. Its cost limit, forbidden pairs, given assignment and
    /// charge all apply. A given assignment that obeys every rule is never replaced by a worse one,
    /// nor by one that is merely as good. One that the search would itself have returned without it,
    /// at the same effort, stands.
    pub fn new(transport: Transport<'a>) -> Self {
        Self {
            transport,
            split_over: None,
            count: Count::Any,
            always_open: &[],
            opening_costs: None,
            effort: 1.0,
            watcher: None,
        }
    }

    /// Sends all of a row to one column, or leaves all of it over. A row that is larger than every
    /// column that it can use, open or not, may be split. Where room allows, no piece of it is then
    /// below a tenth of both the row and the column, even if the optimum has one.
    pub fn whole_rows(self) -> Self {
        self.split_over(self.split_over.unwrap_or(u64::MAX))
    }

    /// Like [`whole_rows`](Self::whole_rows), but rows with more than this supply may be split too.
    pub fn split_over(self, supply: u64) -> Self {
        Self { split_over: Some(supply), ..self }
    }

    /// Opens at most this many columns, besides those that are [always open](Self::always_open).
    pub fn open_at_most(self, count: usize) -> Self {
        Self { count: Count::AtMost(count), ..self }
    }

    /// Opens the fewest columns that place as many units as all would, and of those the ones with
    /// the least total. It takes the place of [`open_at_most`](Self::open_at_most).
    pub fn open_fewest(self) -> Self {
        Self { count: Count::Fewest, ..self }
    }

    /// Keeps these columns open. They may come in any order, and more than once.
    pub fn always_open(self, columns: &'a [usize]) -> Self {
        Self { always_open: columns, ..self }
    }

    /// Adds a cost, zero or more, for each column that is open. The list has one for every column.
    pub fn opening_costs(self, costs: &'a [i64]) -> Self {
        Self { opening_costs: Some(costs), ..self }
    }

    /// Multiplies the search's budget, which is 1 by default. It counts work and not time, so
    /// results repeat. At 0 the first valid decision is returned.
    pub fn effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// Calls `watcher` on the solving thread whenever the best decision or a bound has changed.
    pub fn watch(self, watcher: &'a (dyn Fn(Standing) + Sync)) -> Self {
        Self { watcher: Some(watcher), ..self }
    }

    pub(super) fn chooses(&self) -> bool {
        self.count != Count::Any || self.opening_costs.is_some()
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        self.transport.validate()?;
        let columns = self.transport.capacities.len();
        if let Some(column) = self.transport.min_loads.iter().position(|&load| load > 0) {
            let what = format!("the least load of column {column}");
            return Err(Error::out_of_range(
                what,
                "zero",
                "a discrete problem takes no least loads",
            ));
        }
        if !(self.effort.is_finite() && self.effort >= 0.0) {
            let what = format!("the effort {}", self.effort);
            return Err(Error::out_of_range(what, "0 to any finite number", "give one such as 1"));
        }
        if let Some(column) = self.always_open.iter().find(|&&column| column >= columns) {
            let what = format!("column {column} in the list of those always open");
            let bound = format!("the {columns} columns");
            return Err(Error::out_of_range(what, bound, "number them from zero"));
        }
        let Some(costs) = self.opening_costs else { return Ok(()) };
        if costs.len() != columns {
            let what = "the list of opening costs";
            return Err(Error::WrongLength { what, expected: columns, found: costs.len() });
        }
        costs.iter().position(|&cost| cost < 0).map_or(Ok(()), |column| {
            let what = format!("the opening cost of column {column}");
            Err(Error::out_of_range(what, "zero", "give none that is negative"))
        })
    }
}

impl fmt::Debug for Discrete<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Discrete")
            .field("transport", &self.transport)
            .field("split_over", &self.split_over)
            .field("count", &self.count)
            .field("effort", &self.effort)
            .finish_non_exhaustive()
    }
}
