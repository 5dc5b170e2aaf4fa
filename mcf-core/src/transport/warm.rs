//! Solving again after amounts change, from the last basis.

use std::fmt;

use super::allocation::Allocation;
use super::limits::index;
use super::problem::Transport;
use super::solve::Solved;
use super::workers::Workers;
use crate::{Error, Options, SolveError};

/// A [`Transport`] whose supplies and capacities can change, and which starts each solve from the last.
///
/// The answer has the same totals, prices and bottlenecks as a new solve would give, but may choose
/// other shipments among equally good ones. A clone takes linear time, and is the way to try a change
/// and take it back.
///
/// ```
/// use mcf_core::Options;
/// use mcf_core::transport::{Costs, Transport};
///
/// let costs = Costs::manhattan(&[[0.0, 0.0], [9.0, 0.0]], &[[1.0, 0.0], [7.0, 0.0]], 1.0, 0)?;
/// let mut warm = Transport::new(&[5, 5], &[10, 10], &costs).warm();
/// assert_eq!(warm.solve(&Options::new())?.cost(), 15);
/// warm.set_capacity(1, 0)?; // Closes it.
/// assert_eq!(warm.solve(&Options::new())?.cost(), 45);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct WarmTransport<'a> {
    /// With its first amounts.
    problem: Transport<'a>,
    supplies: Vec<u64>,
    capacities: Vec<u64>,
    last: Option<Solved<'a>>,
    /// Whether the supplies still make the same parts as in the last solve.
    has_same_parts: bool,
}

impl<'a> Transport<'a> {
    /// A copy that can be changed and solved again. Its first solve takes as long as any.
    pub fn warm(&self) -> WarmTransport<'a> {
        let (supplies, capacities) = (self.supplies.to_vec(), self.capacities.to_vec());
        WarmTransport { problem: *self, supplies, capacities, last: None, has_same_parts: true }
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
        let old = std::mem::replace(&mut self.supplies[row], supply);
        self.has_same_parts &= old == supply || (old.min(supply) > 0 && self.problem.charge == 0);
        Ok(())
    }

    /// The problem as it is now, to check an answer against.
    pub fn problem(&self) -> Transport<'_> {
        Transport { supplies: &self.supplies, capacities: &self.capacities, ..self.problem }
    }

    /// Finds the best allocation. The time grows with the rows that must shift, and with how far they
    /// are from spare room. If that looks, or turns out, to be more than half the work of the
    /// first solve, it starts afresh.
    ///
    /// # Errors
    /// As for [`Transport::solve_with`]. The next solve then starts from the last that succeeded.
    pub fn solve(&mut self, options: &Options) -> Result<Allocation, SolveError> {
        let workers = &mut Workers::new(options);
        let last = self.last.as_ref().map(|last| (last, self.has_same_parts));
        let (solved, allocation) = Solved::new(self.problem.costs, &self.problem(), last, workers)?;
        (self.last, self.has_same_parts) = (Some(solved), true);
        Ok(allocation)
    }
}

impl fmt::Debug for WarmTransport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WarmTransport").field("problem", &self.problem()).finish_non_exhaustive()
    }
}
