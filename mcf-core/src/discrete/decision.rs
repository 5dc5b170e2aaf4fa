//! The answers to a discrete problem.

use super::Standing;
use super::plan::Plan;
use crate::StopReason;
use crate::transport::{Allocation, Shipment};

/// A valid decision, and bounds on all others. All methods take constant time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    pub(super) plan: Plan,
    pub(super) left_over: Vec<(usize, u64)>,
    pub(super) is_whole: Vec<bool>,
    pub(super) standing: Standing,
    pub(super) cost_bound: i128,
    pub(super) open_bound: Option<usize>,
    pub(super) relaxed: Allocation,
    pub(super) stopped: Option<StopReason>,
}

impl Decision {
    /// The positive shipments, sorted by row and then by column.
    pub fn shipments(&self) -> &[Shipment] {
        &self.plan.shipments
    }

    /// The cost of one unit of each shipment, without any charge.
    pub fn unit_costs(&self) -> &[i64] {
        &self.plan.unit_costs
    }

    /// Each row that has supply without a place, and that amount, in order of row.
    pub fn left_over(&self) -> &[(usize, u64)] {
        &self.left_over
    }

    /// The total amount shipped.
    pub fn placed(&self) -> u64 {
        self.plan.placed
    }

    /// No decision places more than this.
    pub fn placed_bound(&self) -> u64 {
        self.standing.placed_bound
    }

    /// The cost of the shipments, without charges or opening costs.
    pub fn cost(&self) -> i128 {
        self.plan.cost
    }

    /// No decision that places at least as much has a lower [`cost`](Self::cost). Without charges
    /// and opening costs it equals [`bound`](Self::bound), and with them it may be far looser.
    pub fn cost_bound(&self) -> i128 {
        self.cost_bound
    }

    /// The cost of the shipments, the charges for moving and the opening costs.
    pub fn total(&self) -> i128 {
        self.plan.total
    }

    /// No decision that places at least as much has a lower [`total`](Self::total). When the fewest
    /// columns are asked for, this speaks of decisions that open no more than this one.
    pub fn bound(&self) -> i128 {
        self.standing.bound
    }

    /// The total less its bound, as a fraction of whichever is larger in magnitude.
    pub fn gap(&self) -> f64 {
        self.standing.gap()
    }

    /// Whether the decision meets all its bounds, and so is optimal.
    pub fn is_proven(&self) -> bool {
        (self.placed(), self.total()) == (self.placed_bound(), self.bound())
            && self.open_bound.is_none_or(|bound| bound == self.opened())
    }

    /// The units that are not where the given assignment had them, as in [`Allocation::moved`].
    pub fn moved(&self) -> u64 {
        self.plan.moved
    }

    /// Whether the column is always open, or was chosen. One that would take nothing is not chosen.
    /// If there was no choice to make, all are open.
    pub fn is_open(&self, column: usize) -> bool {
        self.plan.open.get(column) == Some(&true)
    }

    /// The number of columns that were chosen, without those that are always open.
    pub fn opened(&self) -> usize {
        self.plan.opened
    }

    /// If the fewest columns were asked for: no decision that opens fewer places as much.
    pub fn open_bound(&self) -> Option<usize> {
        self.open_bound
    }

    /// Whether the rules let this row be split. It is false for a row that is not in the problem.
    pub fn may_split(&self, row: usize) -> bool {
        self.is_whole.get(row) == Some(&false)
    }

    /// The optimum on the open columns when every row may be split. Without whole rows, it is this
    /// decision with its prices.
    pub fn relaxed(&self) -> &Allocation {
        &self.relaxed
    }

    /// What cut the search short, if a limit in the options did.
    pub fn stopped(&self) -> Option<StopReason> {
        self.stopped
    }
}

/// What a limited number of columns achieves. See [`Discrete::curve`](super::Discrete::curve).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CurvePoint {
    pub(super) limit: usize,
    pub(super) opened: usize,
    pub(super) placed: u64,
    pub(super) cost: i128,
    pub(super) total: i128,
}

impl CurvePoint {
    /// The most columns that could be chosen.
    pub fn limit(self) -> usize {
        self.limit
    }

    /// As [`Decision::opened`].
    pub fn opened(self) -> usize {
        self.opened
    }

    /// As [`Decision::placed`].
    pub fn placed(self) -> u64 {
        self.placed
    }

    /// As [`Decision::cost`].
    pub fn cost(self) -> i128 {
        self.cost
    }

    /// As [`Decision::total`].
    pub fn total(self) -> i128 {
        self.total
    }
}
