//! Who goes where.

use crate::domain::city::limits::MAX_TOTAL;
use crate::{Building, Error, Group, Shelter};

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
    /// Their group, if the plan tells groups apart.
    pub group: Option<Group>,
}

impl Assignment {
    /// Sends `people` from `building` to `shelter`.
    pub fn new(building: Building, shelter: Shelter, people: u64) -> Self {
        Self { building, shelter, people, group: None }
    }

    /// The same, for people of this group.
    #[must_use]
    pub fn in_group(self, group: Group) -> Self {
        Self { group: Some(group), ..self }
    }

    pub(crate) fn party(&self) -> Party {
        Party { building: self.building, group: self.group }
    }

    pub(crate) fn key(&self) -> (Party, Shelter) {
        (self.party(), self.shelter)
    }

    pub(crate) fn pair(&self) -> (Building, Shelter) {
        (self.building, self.shelter)
    }
}

/// A building's people of one group, who travel alike. Each party is a row of the flow problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Party {
    pub(crate) building: Building,
    pub(crate) group: Option<Group>,
}

impl Party {
    pub(crate) fn to(self, shelter: Shelter, people: u64) -> Assignment {
        Assignment { building: self.building, shelter, people, group: self.group }
    }

    /// The index of its group; 0 where there are none.
    pub(crate) fn rank(self) -> usize {
        self.group.map_or(0, Group::index)
    }
}

/// How many people go from each building to each shelter. It need not be valid.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// Sorted by building, group and shelter, each of those once, none with zero people.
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
        assignments.sort_unstable_by_key(Assignment::key);
        assignments.dedup_by(|next, kept| {
            let same = next.key() == kept.key();
            kept.people += if same { next.people } else { 0 };
            same
        });
        Ok(Self { assignments })
    }

    /// Every pair that is used, once for each group, by building, group and shelter.
    pub fn assignments(&self) -> &[Assignment] {
        &self.assignments
    }

    /// How many go from `building` to `shelter`, in O(log n) plus the building's trips.
    pub fn people(&self, building: Building, shelter: Shelter) -> u64 {
        let own = self.of(building).iter().filter(|trip| trip.shelter == shelter);
        own.map(|trip| trip.people).sum()
    }

    pub(crate) fn of(&self, building: Building) -> &[Assignment] {
        let rest =
            &self.assignments[self.assignments.partition_point(|it| it.building < building)..];
        &rest[..rest.partition_point(|it| it.building == building)]
    }

    /// Each party's trips.
    pub(crate) fn by_party(&self) -> impl Iterator<Item = &[Assignment]> {
        self.assignments.chunk_by(|a, b| a.party() == b.party())
    }
}
