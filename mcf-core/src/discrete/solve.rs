//! The ways to start a search.

use super::{CurvePoint, Decision, Discrete, search};
use crate::{Options, SolveError};

impl Discrete<'_> {
    /// Searches for the best decision, with the default [`Options`].
    ///
    /// # Errors
    /// [`SolveError::Invalid`] as for [`Transport::solve`](crate::transport::Transport::solve), whose numeric limits apply, and for a
    /// negative effort or opening cost, a column that is not in the problem, or a least load.
    ///
    /// # Complexity
    /// Memory is linear in rows plus columns: it lists a few million pairs, or some dozens for each
    /// row. At an effort of 1 the time is a few seconds at most, or a multiple of one plain solve.
    pub fn solve(&self) -> Result<Decision, SolveError> {
        self.solve_with(&Options::new())
    }

    /// Like [`solve`](Self::solve), with options. At a time limit or on cancelling, it returns the
    /// best decision so far, which says that it was [stopped](Decision::stopped). That may take
    /// about as long as two more plain solves.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and [`SolveError::Stopped`] if not even the first plain solve
    /// has ended.
    pub fn solve_with(&self, options: &Options) -> Result<Decision, SolveError> {
        self.check()?;
        search::solve(self, options)
    }

    /// What opening at most so many columns achieves, for each of `limits`, in order. Each point is
    /// a real choice from a short search, with rows split and no bound. A higher limit never has a
    /// worse point.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and [`SolveError::Stopped`] if a limit in `options` is reached.
    pub fn curve(
        &self,
        limits: &[usize],
        options: &Options,
    ) -> Result<Vec<CurvePoint>, SolveError> {
        self.check()?;
        search::curve(self, limits, options)
    }
}
