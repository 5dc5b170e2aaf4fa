//! The steps of a solve.

use super::allocation::Allocation;
use super::assemble;
use super::costs::Costs;
use super::given::Given;
use super::parts::Parts;
use super::problem::Transport;
use super::simplex::{self, Optimal};
use super::workers::Workers;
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
    /// practice it is some dozens of scans of the costs, which [`Costs`] describes for each kind, and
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
        Ok(Solved::new(self.costs, self, None, &mut Workers::new(options))?.1)
    }
}

/// What a solve leaves for the next to start from.
#[derive(Clone)]
pub(super) struct Solved<'a> {
    parts: Parts<'a>,
    optimal: Optimal,
    /// The work of the last solve that started afresh.
    cold_work: u64,
}

impl<'a> Solved<'a> {
    /// Solves `problem`, whose costs are `costs`. With the `last` solve of one that differs only
    /// in its amounts comes whether these supplies make the same parts.
    pub(super) fn new(
        costs: &'a Costs<'a>,
        problem: &Transport,
        last: Option<(&Self, bool)>,
        workers: &mut Workers,
    ) -> Result<(Self, Allocation), SolveError> {
        workers.spend(0)?;
        let rules = &problem.validate()?;
        let given = problem.given.map(|given| Given::new(problem.supplies.len(), given));
        let parts = match last {
            Some((last, true)) => last.parts.with_amounts(problem),
            _ => Parts::new(costs, problem, given.as_ref(), rules, workers)?,
        };
        let (level, columns) = (&parts.level, problem.capacities.len());

        let mut warm = None;
        if let Some((last, has_same_parts)) = last {
            let numbers = (!has_same_parts).then(|| parts.numbers_of(&last.parts, problem));
            let renumber = |part| numbers.as_ref().map_or(part, |numbers| numbers[part as usize]);
            let optimal =
                last.optimal.solve_again(level, columns, renumber, last.cold_work / 2, workers)?;
            warm = optimal.map(|optimal| (optimal, last.cold_work));
        }
        let before = workers.work();
        let (optimal, cold_work) = match warm {
            Some(warm) => warm,
            None => (simplex::solve(level, workers)?, workers.work() - before),
        };
        let allocation = assemble::allocation(
            problem,
            given.as_ref(),
            (level, &parts.rows),
            &optimal.basis,
            workers,
        )?;
        Ok((Self { parts, optimal, cold_work }, allocation))
    }
}
