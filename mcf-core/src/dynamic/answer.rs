//! A flow over time, and what proves it the best.

use crate::{ArcId, NodeId};

/// An amount that enters an arc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Departure {
    /// The step.
    pub time: u64,
    /// The arc.
    pub arc: ArcId,
    /// Always positive.
    pub amount: i64,
}

/// An amount that a sink takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrival {
    /// The step.
    pub time: u64,
    /// The sink.
    pub node: NodeId,
    /// Always positive.
    pub amount: i64,
}

/// Why no schedule is better.
///
/// A *cut over time* gives each node the step from which it is on the sources' side, or `None` for
/// never. By a deadline, no more can be delivered than the sum of: the supplies that are not on that
/// side at step 0; the limits of the sinks that are on it by the deadline; and each arc's rate, for each
/// step at which it leads from that side to the other in time.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// By the deadline, the cut passes only what the schedule delivers.
    #[non_exhaustive]
    MostBy {
        /// The last step at which a sink may take anything.
        deadline: u64,
        /// A step for each node.
        cut: Vec<Option<u64>>,
    },
    /// By the step before the schedule's finish, the cut passes less than the supply.
    #[non_exhaustive]
    Quickest {
        /// A step for each node.
        cut: Vec<Option<u64>>,
    },
    /// A dual solution whose value is the schedule's total time.
    #[non_exhaustive]
    LeastTotalTime {
        /// For each step and then each node, a potential: the time that a unit there is charged for
        /// the rest of its way. The last step's hold for all later ones.
        remaining: Vec<Vec<i128>>,
    },
}

/// What enters each arc at each step. Nothing is sent that is not delivered.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Schedule {
    pub(crate) departures: Vec<Departure>,
    pub(crate) arrivals: Vec<Arrival>,
    pub(crate) proof: Proof,
}

impl Schedule {
    /// In order of time, and then of arc.
    pub fn departures(&self) -> &[Departure] {
        &self.departures
    }

    /// In order of time, and then of node.
    pub fn arrivals(&self) -> &[Arrival] {
        &self.arrivals
    }

    /// The total that the sinks take.
    pub fn amount(&self) -> i64 {
        self.arrivals.iter().map(|arrival| arrival.amount).sum()
    }

    /// The step of the last arrival, or zero if there is none.
    pub fn finish(&self) -> u64 {
        self.arrivals.last().map_or(0, |arrival| arrival.time)
    }

    /// The sum of the steps at which the units arrive.
    pub fn total_time(&self) -> i128 {
        self.arrivals.iter().map(|it| i128::from(it.time) * i128::from(it.amount)).sum()
    }

    /// Why no schedule is better for the question that was asked.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }
}
