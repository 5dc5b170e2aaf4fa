//! How a given plan compares with the best one.

use std::sync::Arc;

use super::edits::{Edit, LazyEdits};
use super::{Trips, Violation};
use crate::Building;

/// What a given plan is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Valid, and no edit saves time (beyond the [least saving](crate::Scenario::min_saving), and
    /// the rounding of its trips).
    Optimal,
    /// Valid, and some edit saves time.
    Suboptimal,
    /// It has a [`Violation`].
    Invalid,
    /// Valid, and a search could neither improve it nor prove it the best.
    Unproven,
}

impl Verdict {
    /// `optimal`, `suboptimal`, `invalid` or `unproven`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Suboptimal => "suboptimal",
            Self::Invalid => "invalid",
            Self::Unproven => "unproven",
        }
    }
}

/// A given plan, compared with the best one.
#[derive(Clone, Debug)]
pub struct Audit {
    pub(crate) given: Arc<Trips>,
    pub(crate) violations: Vec<Violation>,
    pub(crate) edits: LazyEdits,
    pub(crate) people_moved: u64,
    /// Whether no plan is better than the outcome's.
    pub(crate) is_proven: bool,
    /// Whether a better plan is known, even if no edit leads there.
    pub(crate) is_improvable: bool,
    pub(crate) remaining: Vec<Violation>,
    /// Under an update, those that the given plan lacks, in order.
    pub(crate) new_buildings: Vec<Building>,
}

impl Audit {
    /// The verdict. The best plan differs from a valid one by negative cycles of its residual
    /// graph, the edits, so it is optimal just when nobody moves. That no best plan moves fewer is
    /// part of the [check](crate::Scenario::verify).
    pub fn verdict(&self) -> Verdict {
        match (self.violations.is_empty(), self.people_moved == 0 && !self.is_improvable) {
            (false, _) => Verdict::Invalid,
            (true, false) => Verdict::Suboptimal,
            (true, true) if self.is_proven => Verdict::Optimal,
            (true, true) => Verdict::Unproven,
        }
    }

    /// The given plan, with its times and loads.
    pub fn given(&self) -> &Trips {
        &self.given
    }

    /// Every violation, those of the most people first.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }

    /// The edits that together turn the given plan into the best one: repairs first, by the people
    /// that they move, and then the rest, by saving.
    ///
    /// The repairs together make an invalid plan valid. Any subset of the other edits, in any
    /// order, keeps a valid plan valid and saves the sum of their savings. After a search, such a
    /// subset must hold all that its edits come [after](Edit::after), and those are listed earlier.
    ///
    /// The first call may have to find them, in O(n log n) for n trips plus their own size.
    pub fn edits(&self) -> impl ExactSizeIterator<Item = Edit<'_>> + Clone {
        self.edits.get().iter(self.given.clock)
    }

    /// The violations that a [budget of moves](crate::Scenario::max_moved) could not repair.
    pub fn remaining(&self) -> &[Violation] {
        &self.remaining
    }

    /// The people in all moves of all edits, but for new buildings under an
    /// [update](crate::Scenario::update).
    pub fn people_moved(&self) -> u64 {
        self.people_moved
    }
}
