//! A part of the search space: what has been decided, and what follows from that.

use fixedbitset::FixedBitSet;

use crate::discrete::instance::{Instance, Status};
use crate::discrete::model::Model;

/// What is decided about a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::discrete) enum RowState {
    Free,
    LeftOver,
    /// All of it goes along its pair of this rank.
    Assigned(u32),
}

/// One side of a branching.
#[derive(Clone, Copy, Debug)]
pub(in crate::discrete) enum Branch {
    Column { column: usize, is_open: bool },
    Pair { row: usize, pair: usize, is_used: bool },
}

impl Branch {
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
    pub(in crate::discrete) rows: Vec<RowState>,
    pub(in crate::discrete) banned: FixedBitSet,
    pub(in crate::discrete) multipliers: Vec<f64>,
    /// No solution here has a lower value.
    pub(in crate::discrete) bound: f64,
}

impl Node {
    pub(in crate::discrete) fn root(instance: &Instance, model: &Model) -> Self {
        let is_stranded =
            |row: usize| model.pairs(row).is_empty() && model.ceilings[row].is_infinite();
        let state = |row| if is_stranded(row) { RowState::LeftOver } else { RowState::Free };
        Self {
            statuses: instance.statuses.clone(),
            rows: (0..instance.rows()).map(state).collect(),
            banned: FixedBitSet::with_capacity(model.len()),
            multipliers: Vec::new(),
            bound: f64::NEG_INFINITY,
        }
    }

    pub(in crate::discrete) fn take(&mut self, model: &Model, branch: Branch) {
        match branch {
            Branch::Column { column, is_open } => {
                self.statuses[column] = if is_open { Status::Open } else { Status::Closed };
            }
            Branch::Pair { pair, is_used: false, .. } => self.banned.insert(pair),
            Branch::Pair { row, pair, is_used: true } => {
                self.rows[row] = RowState::Assigned((pair - model.pairs(row).start) as u32);
                self.statuses[model.columns[pair] as usize] = Status::Open;
            }
        }
    }

    pub(in crate::discrete) fn columns(&self, status: Status) -> impl Iterator<Item = usize> {
        (0..self.statuses.len()).filter(move |&column| self.statuses[column] == status)
    }

    /// Marks the columns that are decided to be open.
    pub(in crate::discrete) fn open(&self) -> Vec<bool> {
        self.statuses.iter().map(|&status| status == Status::Open).collect()
    }

    #[inline]
    pub(in crate::discrete) fn allows(&self, model: &Model, pair: usize) -> bool {
        self.statuses[model.columns[pair] as usize] != Status::Closed && !self.banned.contains(pair)
    }

    pub(in crate::discrete) fn bytes(&self) -> usize {
        16 * self.rows.len() + self.banned.len() / 8 + self.statuses.len()
    }
}
