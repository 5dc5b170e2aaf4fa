//! What a scan is asked, and what it answers.

use crate::transport::limits::NONE;
use crate::transport::rules::{Pair, Rules};

/// The column that a row uses, or one of them, and at what cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BasicArc {
    pub(crate) cost: i64,
    pub(crate) column: u32,
    /// The row's node in the basis if it is split, and otherwise [`NONE`].
    pub(crate) node: u32,
}

impl BasicArc {
    pub(crate) fn whole(column: u32, cost: i64) -> Self {
        Self { cost, column, node: NONE }
    }

    #[inline]
    pub(crate) fn potential(self, prices: &[i64]) -> i64 {
        self.cost + prices[self.column as usize]
    }
}

/// What a scan is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    /// About this many pairs for each row, the lowest in value. A source may leave out a row's best
    /// pair, as long as it finds some pair below a potential whenever there is one.
    Promising(usize),
    /// Each row's best pair.
    Best,
    /// Each row's set of columns whose value equals its potential. None may be lower.
    Ties,
}

pub(crate) struct Query<'a> {
    pub(crate) prices: &'a [i64],
    pub(crate) basic_arcs: &'a [BasicArc],
    pub(crate) rules: &'a Rules,
    /// Pairs are of interest if their value is less than this far above the best. From 0 to 2^58,
    /// and 1 for ties.
    pub(crate) threshold: i64,
    pub(crate) keep: Keep,
}

impl Query<'_> {
    #[inline]
    pub(crate) fn potential(&self, row: usize) -> i64 {
        self.basic_arcs[row].potential(self.prices)
    }

    /// The lowest value that is of no interest to a row with this potential and best value.
    #[inline(always)]
    pub(crate) fn cutoff(&self, potential: i64, best: i64) -> i64 {
        if best < potential { best + self.threshold.max(1) } else { potential + self.threshold }
    }
}

/// What a scan found in some consecutive rows.
#[derive(Default)]
pub(crate) struct Findings {
    /// Pairs other than the rows' basic_arcs.
    pub(crate) pairs: Vec<Pair>,
    /// Rows with their positions in `sets`. A row that ties with nothing but its basic may be absent.
    pub(crate) ties: Vec<(u32, u32)>,
    /// Sets of columns, each in increasing order.
    pub(crate) sets: Vec<Vec<u32>>,
}
