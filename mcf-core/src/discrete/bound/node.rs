//! A part of the search space: what has been decided, and what follows from that.

use fixedbitset::FixedBitSet;

use crate::discrete::instance::{Instance, Status};
use crate::discrete::model::Model;

/// What is decided about a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::discrete) enum Seat {
    Free,
    LeftOver,
    /// All of it goes along its pair of this rank.
    At(u32),
}

/// One side of a branching.
#[derive(Clone, Copy, Debug)]
pub(in crate::discrete) enum Decide {
    Column { column: usize, is_open: bool },
    Pair { row: usize, pair: usize, is_used: bool },
}

impl Decide {
    pub(in crate::discrete) fn opposite(self) -> Self {
        match self {
            Self::Column { column, is_open } => Self::Column { column, is_open: !is_open },
            Self::Pair { row, pair, is_used } => Self::Pair { row, pair, is_used: !is_used },
        }
    }
}

#[derive(Clone)]
pub(in crate::discrete) struct Node {
    pub(in crate::discrete) statuses: Vec<Status>,
    pub(in crate::discrete) seats: Vec<Seat>,
    pub(in crate::discrete) banned: FixedBitSet,
    pub(in crate::discrete) multipliers: Vec<f64>,
    /// No solution here has a lower value.
    pub(in crate::discrete) bound: f64,
}

impl Node {
    pub(in crate::discrete) fn root(
        instance: &Instance,
        model: &Model,
        multipliers: Vec<f64>,
    ) -> Self {
        let is_stranded =
            |row: usize| model.pairs(row).is_empty() && model.ceilings[row].is_infinite();
        let seat = |row| if is_stranded(row) { Seat::LeftOver } else { Seat::Free };
        Self {
            statuses: instance.statuses.clone(),
            seats: (0..instance.rows()).map(seat).collect(),
            banned: FixedBitSet::with_capacity(model.len()),
            multipliers,
            bound: f64::NEG_INFINITY,
        }
    }

    pub(in crate::discrete) fn decide(&mut self, model: &Model, decision: Decide) {
        match decision {
            Decide::Column { column, is_open } => {
                self.statuses[column] = if is_open { Status::Open } else { Status::Closed };
            }
            Decide::Pair { pair, is_used: false, .. } => self.banned.insert(pair),
            Decide::Pair { row, pair, is_used: true } => {
                self.seats[row] = Seat::At((pair - model.pairs(row).start) as u32);
                self.statuses[model.columns[pair] as usize] = Status::Open;
            }
        }
    }

    #[inline]
    pub(in crate::discrete) fn allows(&self, model: &Model, pair: usize) -> bool {
        self.statuses[model.columns[pair] as usize] != Status::Closed && !self.banned.contains(pair)
    }

    pub(in crate::discrete) fn bytes(&self) -> usize {
        16 * self.seats.len() + self.banned.len() / 8 + self.statuses.len()
    }
}
