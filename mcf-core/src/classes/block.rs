//! Some consecutive rows, with costs of their own.

use crate::transport::costs::Kind;
use crate::transport::limits::UNUSABLE;

pub(super) struct Block<'a> {
    pub(super) first_row: u32,
    pub(super) kind: Inner<'a>,
    /// The outer column of each inner one, in increasing order.
    pub(super) columns: Vec<u32>,
    /// One for each inner column, zero or more.
    pub(super) offsets: Vec<i64>,
    /// On the inner costs; below [`UNUSABLE`].
    pub(super) limit: i64,
    /// The largest magnitude that a usable inner cost may have.
    pub(super) bound: i64,
}

pub(super) enum Inner<'a> {
    Borrowed(&'a dyn Kind),
    Owned(Box<dyn Kind>),
}

impl Block<'_> {
    pub(super) fn kind(&self) -> &dyn Kind {
        match &self.kind {
            Inner::Borrowed(kind) => *kind,
            Inner::Owned(kind) => kind.as_ref(),
        }
    }

    pub(super) fn inner_column(&self, outer: u32) -> Option<usize> {
        self.columns.binary_search(&outer).ok()
    }

    /// An inner cost as the outer one.
    #[inline]
    pub(super) fn outer_cost(&self, column: usize, cost: i64) -> Option<i64> {
        // One that is too large must be refused, not wrapped round.
        (cost <= self.limit).then(|| cost.saturating_add(self.offsets[column]).min(UNUSABLE - 1))
    }
}
