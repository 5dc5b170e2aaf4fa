//! Pricing: the one question that the solver asks of costs.
//!
//! The solver is a column generation (of arcs, as "column" has another meaning here): it pivots on a
//! restricted list, and asks a [`Source`] for the arcs that price out at the current duals. With
//! column prices p and row potentials u, the *value* of a pair is c + p, and its *reduced cost* is
//! c + p - u. A row's potential is the value of its basic arc.

mod collector;
mod query;
mod sets;

pub(crate) use collector::{Collector, Offer, scramble};
pub(crate) use query::{BasicArc, Findings, Keep, Query};
pub(crate) use sets::Sets;

use super::groups::Groups;
use super::rules::Pair;
use crate::SolveError;
use crate::runtime::Runtime;

/// A source whose columns each stand for a group of another's.
pub(crate) struct Merger<'a> {
    pub(crate) source: Box<dyn Source + 'a>,
    /// The other's number for each row.
    pub(crate) rows: Vec<u32>,
    pub(crate) groups: Vec<Vec<u32>>,
}

/// A method that lists no pairs, for when scans stall.
pub(crate) trait Direct {
    /// The pairs and amounts of a cheapest way to place the most, or `None` if the numbers are too
    /// large. Either list adds up to less than 2^62.
    fn solve(
        &self,
        amounts: &[i64],
        capacities: &[i64],
        runtime: &mut Runtime,
    ) -> Result<Option<Vec<(Pair, i64)>>, SolveError>;
}

/// The rows of one level, numbered from zero, with their costs.
pub(crate) trait Source: Send + Sync {
    /// For each row that has a usable pair of value below its potential, hands the collector one of
    /// least value. For [`Keep::Ties`], hands over all whose value equals the potential. Any other
    /// usable pairs are welcome. Their order does not depend on the number of threads.
    fn scan(&self, query: &Query, runtime: &mut Runtime) -> Result<Vec<Findings>, SolveError>;

    /// A source with one row to stand for each group of rows. `amounts` has one entry per row.
    fn coarsen(
        &self,
        groups: &Groups,
        amounts: &[u64],
        runtime: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError>;

    /// The same rows, with columns that lie close together merged, if the source can tell which do.
    fn merge_columns(
        &self,
        _capacities: &[u64],
        _workers: &mut Runtime,
    ) -> Result<Option<Merger<'_>>, SolveError> {
        Ok(None)
    }

    /// Its own method for the problem without rules, if it has one.
    fn direct(&self) -> Option<&dyn Direct> {
        None
    }

    /// Whether rows with close numbers have like costs.
    fn is_ordered(&self) -> bool {
        false
    }

    /// Whether every fourth row makes a sample that is spread as all rows are.
    fn samples_evenly(&self) -> bool {
        false
    }

    /// The cost of one pair. Only an ordered source is asked.
    fn cost(&self, _row: usize, _column: usize) -> Option<i64> {
        None
    }
}
