//! Gathers travel times as they are read.

use crate::domain::travel::clock::Ticks;
use crate::domain::travel::times::{Entries, UNREACHABLE};
use crate::read::value::Unreadable;
use crate::{Building, City, Shelter, TimesUnit};

pub(super) fn ticks(unit: TimesUnit, value: f64) -> Result<Ticks, Unreadable> {
    unit.ticks(value).ok_or(if value < 0.0 { Unreadable::Negative } else { Unreadable::OutOfRange })
}

/// Gathers the times, as a matrix only if the file is large enough to fill one.
pub(super) struct Store {
    entries: Entries,
    shelters: usize,
    conflicts: Vec<(Building, Shelter)>,
}

impl Store {
    pub fn new(city: &City, most_entries: usize) -> Self {
        let shelters = city.shelters().len();
        let entries = match city.buildings().len().checked_mul(shelters) {
            Some(size) if size <= most_entries => Entries::Matrix(vec![UNREACHABLE; size]),
            _ => Entries::Pairs(Vec::new()),
        };
        Self { entries, shelters, conflicts: Vec::new() }
    }

    #[inline]
    pub fn insert(&mut self, building: Building, shelter: Shelter, ticks: Ticks) {
        match &mut self.entries {
            Entries::Pairs(pairs) => pairs.push((building, shelter, ticks)),
            Entries::Matrix(matrix) => {
                let cell = &mut matrix[building.index() * self.shelters + shelter.index()];
                if ![UNREACHABLE, ticks].contains(&std::mem::replace(cell, ticks)) {
                    self.conflicts.push((building, shelter));
                }
            }
        }
    }

    /// The entries, and the pairs that were given different times.
    pub fn finish(mut self) -> (Entries, Vec<(Building, Shelter)>) {
        if let Entries::Pairs(pairs) = &mut self.entries {
            pairs.sort_unstable();
            pairs.dedup_by(|next, kept| {
                let is_same_pair = (next.0, next.1) == (kept.0, kept.1);
                self.conflicts
                    .extend((is_same_pair && next.2 != kept.2).then_some((kept.0, kept.1)));
                is_same_pair
            });
        }
        self.conflicts.dedup();
        (self.entries, self.conflicts)
    }
}
