//! A problem that owns its amounts, kept for the programs that use it.

#![allow(deprecated)]

use std::fmt;

use super::allocation::Allocation;
use super::limits::index;
use super::problem::Transport;
use crate::{Error, Options, SolveError};

/// A [`Transport`] whose supplies and capacities can change. Each solve starts afresh: from a coarse
/// optimum, that is about as quick as from the last basis.
#[deprecated(note = "change your own amounts, and solve a new `Transport`")]
#[derive(Clone)]
pub struct WarmTransport<'a> {
    /// With its first amounts.
    problem: Transport<'a>,
    supplies: Vec<u64>,
    capacities: Vec<u64>,
}

impl<'a> Transport<'a> {
    /// A copy that can be changed and solved again.
    #[deprecated(note = "change your own amounts, and solve a new `Transport`")]
    pub fn warm(&self) -> WarmTransport<'a> {
        let (supplies, capacities) = (self.supplies.to_vec(), self.capacities.to_vec());
        WarmTransport { problem: *self, supplies, capacities }
    }
}

impl WarmTransport<'_> {
    /// Sets a column's capacity. Zero closes the column, and more opens it again.
    ///
    /// # Errors
    /// The column is not in the problem.
    pub fn set_capacity(&mut self, column: usize, capacity: u64) -> Result<(), Error> {
        index("a change", "column", column, self.capacities.len())?;
        self.capacities[column] = capacity;
        Ok(())
    }

    /// Sets a row's supply.
    ///
    /// # Errors
    /// The row is not in the problem.
    pub fn set_supply(&mut self, row: usize, supply: u64) -> Result<(), Error> {
        index("a change", "row", row, self.supplies.len())?;
        self.supplies[row] = supply;
        Ok(())
    }

    /// The problem as it is now, to check an answer against.
    pub fn problem(&self) -> Transport<'_> {
        Transport { supplies: &self.supplies, capacities: &self.capacities, ..self.problem }
    }

    /// Finds the best allocation.
    ///
    /// # Errors
    /// As for [`Transport::solve_with`].
    pub fn solve(&mut self, options: &Options) -> Result<Allocation, SolveError> {
        self.problem().solve_with(options)
    }
}

impl fmt::Debug for WarmTransport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WarmTransport").field("problem", &self.problem()).finish_non_exhaustive()
    }
}
