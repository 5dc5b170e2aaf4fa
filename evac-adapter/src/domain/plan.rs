//! Who goes where.

use crate::domain::city::limits::MAX_TOTAL;
use crate::{Building, Error, Shelter};

/// Some of a building's people, sent to one shelter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Assignment {
    /// Where they start.
    pub building: Building,
    /// Where they go.
    pub shelter: Shelter,
    /// How many they are.
    pub people: u64,
}

impl Assignment {
    /// Sends `people` from `building` to `shelter`.
    pub fn new(building: Building, shelter: Shelter, people: u64) -> Self {
        Self { building, shelter, people }
    }

    pub(crate) fn pair(&self) -> (Building, Shelter) {
        (self.building, self.shelter)
    }
}

/// How many people go from each building to each shelter. It need not be valid.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// Sorted by building and then shelter, each pair once, none with zero people.
    pub(crate) assignments: Vec<Assignment>,
}

impl Plan {
    /// Takes assignments in any order, and adds up those of one pair, in O(n log n).
    ///
    /// # Errors
    /// If they hold over 10¹⁵ people in all.
    pub fn new(assignments: impl IntoIterator<Item = Assignment>) -> Result<Self, Error> {
        let mut assignments: Vec<Assignment> = assignments.into_iter().collect();
        if assignments.iter().fold(0_u64, |sum, a| sum.saturating_add(a.people)) > MAX_TOTAL {
            return Err(Error::too_large("the number of people in the plan", MAX_TOTAL));
        }
        assignments.retain(|assignment| assignment.people > 0);
        assignments.sort_unstable_by_key(Assignment::pair);
        assignments.dedup_by(|next, kept| {
            let same = next.pair() == kept.pair();
            kept.people += if same { next.people } else { 0 };
            same
        });
        Ok(Self { assignments })
    }

    /// Every pair that is used, once, by building and then by shelter.
    pub fn assignments(&self) -> &[Assignment] {
        &self.assignments
    }

    /// How many go from `building` to `shelter`, in O(log n).
    pub fn people(&self, building: Building, shelter: Shelter) -> u64 {
        let found = self.assignments.binary_search_by_key(&(building, shelter), Assignment::pair);
        found.map_or(0, |index| self.assignments[index].people)
    }
}
