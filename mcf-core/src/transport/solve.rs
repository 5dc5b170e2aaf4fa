//! The steps of a solve.

use super::allocation::Allocation;
use super::assemble;
use super::given::Given;
use super::parts::Parts;
use super::problem::Transport;
use super::simplex;
use crate::runtime::Runtime;
use crate::{Options, SolveError};

impl Transport<'_> {
    /// Finds the best allocation, with the default [`Options`].
    ///
    /// # Errors
    /// [`SolveError::Invalid`] names a list of the wrong length, a row or column that is not in the
    /// problem, a limit below, or minimum loads that cannot be met.
    /// A shortage is no error: see [`Allocation::left_over`].
    ///
    /// # Numeric limits
    /// The answer is exact. Supplies add up to at most `i64::MAX`. With m columns, the charge plus the
    /// magnitude of any usable cost is at most 2^58 / (m + 2). Rows, columns, forbidden pairs and
    /// given shipments number at most 10^9 each.
    ///
    /// # Complexity
    /// Memory is linear in rows plus columns, but for the distinct sets of equally good columns that
    /// a given assignment makes it list. As for any simplex, no polynomial bound on time is known. In
    /// practice it is some dozens of scans of the costs, which [`Costs`](super::Costs) describes for each kind, and
    /// a few pivots of about O(√m) for each row near the border between two columns.
    pub fn solve(&self) -> Result<Allocation, SolveError> {
        self.solve_with(&Options::new())
    }

    /// Like [`solve`](Self::solve), with options. The choice of algorithm does not apply.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and [`SolveError::Stopped`], with no flow, if a limit in
    /// `options` is reached.
    pub fn solve_with(&self, options: &Options) -> Result<Allocation, SolveError> {
        let runtime = &mut Runtime::for_transport(options);
        runtime.spend(0)?;
        let rules = self.validate()?;
        let given = self.given.map(|given| Given::new(self.supplies.len(), given));
        let Parts { level, rows } = Parts::new(self, given.as_ref(), &rules, runtime)?;
        let basis = simplex::solve(&level, runtime)?.basis;
        assemble::allocation(self, given.as_ref(), (&level, &rows), &basis, runtime)
    }
}
