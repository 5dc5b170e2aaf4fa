//! The primal and dual solution that the assignment methods build up.

use crate::matrix::lanes::Aligned;
use crate::transport::limits::NONE;

/// The cost of leaving a row unmatched. No path costs more than 2^55 either way.
pub(super) const BIG_M: i64 = 1 << 57;
/// Bids raise no price beyond this, so that no path's length comes near [`BIG_M`].
pub(super) const MOST_PRICE: i64 = BIG_M / 16;

/// A matching, and prices under which it keeps complementary slackness.
pub(super) struct Matching {
    /// Twice each column's price, plus one if it is matched. So free columns win ties.
    pub(super) tolls: Aligned,
    pub(super) row_of: Vec<u32>,
    /// Each row's column, or [`NONE`], and the cost of that pair.
    pub(super) seats: Vec<(u32, i64)>,
}

impl Matching {
    pub(super) fn new(rows: usize, columns: usize, width: usize) -> Self {
        Self {
            tolls: Aligned::filled(width, 0),
            row_of: vec![NONE; columns],
            seats: vec![(NONE, 0); rows],
        }
    }

    #[inline(always)]
    pub(super) fn price(&self, column: u32) -> i64 {
        self.tolls.words()[column as usize] >> 1
    }

    /// Leaves the column's last row, if any, to the caller.
    #[inline(always)]
    pub(super) fn seat(&mut self, row: u32, column: u32, cost: i64) {
        self.tolls.words_mut()[column as usize] |= 1;
        self.row_of[column as usize] = row;
        self.seats[row as usize] = (column, cost);
    }
}
