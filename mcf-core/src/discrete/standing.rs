//! How a search stands.

/// The best decision so far, beside the bounds so far.
///
/// While columns are chosen for whole rows, the early ones describe a decision with rows split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standing {
    pub(super) placed: u64,
    pub(super) placed_bound: u64,
    pub(super) total: i128,
    pub(super) bound: i128,
}

impl Standing {
    /// As [`Decision::placed`](super::Decision::placed).
    pub fn placed(self) -> u64 {
        self.placed
    }

    /// As [`Decision::placed_bound`](super::Decision::placed_bound).
    pub fn placed_bound(self) -> u64 {
        self.placed_bound
    }

    /// As [`Decision::total`](super::Decision::total).
    pub fn total(self) -> i128 {
        self.total
    }

    /// As [`Decision::bound`](super::Decision::bound).
    pub fn bound(self) -> i128 {
        self.bound
    }

    /// As [`Decision::gap`](super::Decision::gap).
    pub fn gap(self) -> f64 {
        (self.total - self.bound) as f64 / self.total.abs().max(self.bound.abs()).max(1) as f64
    }
}
