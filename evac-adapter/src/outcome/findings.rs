//! What is wrong with a given plan, and what the city lacks.

use crate::domain::plan::Party;
use crate::{Building, Group, Shelter};

/// One way in which a given plan is invalid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Violation {
    /// A shelter gets more people than it holds.
    #[non_exhaustive]
    OverCapacity {
        /// The shelter.
        shelter: Shelter,
        /// The people beyond its capacity.
        people: u64,
    },
    /// A closed shelter gets people.
    #[non_exhaustive]
    Closed {
        /// The shelter.
        shelter: Shelter,
        /// The people sent there.
        people: u64,
        /// What closes it.
        by: ClosedBy,
    },
    /// A building sends more people than it has.
    #[non_exhaustive]
    TooManySent {
        /// The building.
        building: Building,
        /// The group, if the scenario has groups.
        group: Option<Group>,
        /// The people beyond those it has.
        people: u64,
    },
    /// A forbidden pair is used.
    #[non_exhaustive]
    Forbidden {
        /// The building.
        building: Building,
        /// The group, if the scenario has groups.
        group: Option<Group>,
        /// The shelter.
        shelter: Shelter,
        /// The people sent.
        people: u64,
    },
    /// A trip takes longer than allowed.
    #[non_exhaustive]
    TooFar {
        /// The building.
        building: Building,
        /// The group, if the scenario has groups.
        group: Option<Group>,
        /// The shelter.
        shelter: Shelter,
        /// The people sent.
        people: u64,
        /// How long the trip takes.
        minutes: f64,
    },
    /// A pair with no route is used.
    #[non_exhaustive]
    NoRoute {
        /// The building.
        building: Building,
        /// The group, if the scenario has groups.
        group: Option<Group>,
        /// The shelter.
        shelter: Shelter,
        /// The people sent.
        people: u64,
    },
    /// The plan leaves out more people than it must, and the repairs place some of this building.
    #[non_exhaustive]
    LeftOut {
        /// The building.
        building: Building,
        /// The group, if the scenario has groups.
        group: Option<Group>,
        /// How many of its people the repairs place.
        people: u64,
    },
    /// A building that must stay whole goes to several shelters, or only some of it has a place.
    #[non_exhaustive]
    Split {
        /// The building.
        building: Building,
        /// The group, if the scenario has groups.
        group: Option<Group>,
        /// Its people who are not with its largest party.
        people: u64,
    },
    /// A shelter gets more of a group than it has places for.
    #[non_exhaustive]
    OverPlaces {
        /// The shelter.
        shelter: Shelter,
        /// The group.
        group: Option<Group>,
        /// Its people beyond those places.
        people: u64,
    },
    /// People go to a shelter that lacks what they need, or that is in another district.
    #[non_exhaustive]
    Unsuitable {
        /// The building.
        building: Building,
        /// The group, if the scenario has groups.
        group: Option<Group>,
        /// The shelter.
        shelter: Shelter,
        /// The people sent.
        people: u64,
    },
    /// A building does not go where the most of its association go.
    #[non_exhaustive]
    Apart {
        /// The building.
        building: Building,
        /// The group, if the scenario has groups.
        group: Option<Group>,
        /// Its people who go elsewhere, or have no place.
        people: u64,
    },
    /// No route between a pair stays ahead of the hazard that arrives.
    #[non_exhaustive]
    TooLate {
        /// The building.
        building: Building,
        /// The group, if the scenario has groups.
        group: Option<Group>,
        /// The shelter.
        shelter: Shelter,
        /// The people sent.
        people: u64,
    },
}

/// Why a shelter takes nobody.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClosedBy {
    /// [`Scenario::close`](crate::Scenario::close).
    Rule,
    /// It lies in a [hazard](crate::Scenario::hazard).
    Hazard,
    /// The plan uses more shelters than may be opened, and this one was not chosen.
    Choice,
}

impl Violation {
    /// The name of the variant in JSON, such as `over-capacity`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::OverCapacity { .. } => "over-capacity",
            Self::Closed { .. } => "closed",
            Self::TooManySent { .. } => "too-many-sent",
            Self::Forbidden { .. } => "forbidden",
            Self::TooFar { .. } => "too-far",
            Self::NoRoute { .. } => "no-route",
            Self::TooLate { .. } => "too-late",
            Self::LeftOut { .. } => "left-out",
            Self::Split { .. } => "split",
            Self::OverPlaces { .. } => "over-places",
            Self::Unsuitable { .. } => "unsuitable",
            Self::Apart { .. } => "apart",
        }
    }

    /// The group concerned, if there is one.
    pub fn group(&self) -> Option<Group> {
        match *self {
            Self::OverCapacity { .. } | Self::Closed { .. } => None,
            Self::TooManySent { group, .. }
            | Self::LeftOut { group, .. }
            | Self::Split { group, .. }
            | Self::Apart { group, .. }
            | Self::OverPlaces { group, .. }
            | Self::Forbidden { group, .. }
            | Self::Unsuitable { group, .. }
            | Self::TooFar { group, .. }
            | Self::TooLate { group, .. }
            | Self::NoRoute { group, .. } => group,
        }
    }

    pub(crate) fn party(&self) -> Option<Party> {
        Some(Party { building: self.parts().0?, group: self.group() })
    }

    /// The building, the shelter and the number of people concerned.
    pub(crate) fn parts(&self) -> (Option<Building>, Option<Shelter>, u64) {
        match *self {
            Self::OverCapacity { shelter, people }
            | Self::OverPlaces { shelter, people, .. }
            | Self::Closed { shelter, people, .. } => (None, Some(shelter), people),
            Self::TooManySent { building, people, .. }
            | Self::LeftOut { building, people, .. }
            | Self::Apart { building, people, .. }
            | Self::Split { building, people, .. } => (Some(building), None, people),
            Self::Forbidden { building, shelter, people, .. }
            | Self::Unsuitable { building, shelter, people, .. }
            | Self::TooFar { building, shelter, people, .. }
            | Self::TooLate { building, shelter, people, .. }
            | Self::NoRoute { building, shelter, people, .. } => {
                (Some(building), Some(shelter), people)
            }
        }
    }
}

/// Why people have no place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum UnplacedReason {
    /// The streets or the table of times lead from their building to no shelter at all.
    NoRoute,
    /// Every shelter is closed, not chosen, forbidden or too far.
    OutOfReach,
    /// The shelters within reach are full.
    Full,
    /// No route to an open shelter stays ahead of the hazard.
    TooLate,
}

impl UnplacedReason {
    /// The name in JSON, such as `out-of-reach`.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoRoute => "no-route",
            Self::OutOfReach => "out-of-reach",
            Self::Full => "full",
            Self::TooLate => "too-late",
        }
    }
}

/// People of one building whom the best plan gives no place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Unplaced {
    /// Their building.
    pub building: Building,
    /// How many they are.
    pub people: u64,
    /// Why.
    pub reason: UnplacedReason,
    /// Their group, if the scenario has groups.
    pub group: Option<Group>,
}

impl Unplaced {
    pub(crate) fn party(&self) -> Party {
        Party { building: self.building, group: self.group }
    }
}

/// Full shelters that together hold fewer people than can go nowhere else.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Bottleneck {
    /// The shelters, in the city's order. One more place in any of them places one more person.
    pub shelters: Vec<Shelter>,
    /// The places that they lack.
    pub lacking: u64,
    /// The groups that go without, if the scenario has groups. It may be their own places that lack.
    pub groups: Vec<Group>,
}

/// What one more place in a shelter would bring.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gain {
    /// How many more people would be placed: 0 or 1.
    pub people: u64,
    /// By how much the total time would fall. It is negative where the place lets one more person
    /// walk, or spares a move that [`Scenario::min_saving`](crate::Scenario::min_saving) charges for.
    pub minutes: f64,
}

impl Gain {
    pub(crate) fn brings_anything(self) -> bool {
        self.people > 0 || self.minutes > 0.0
    }
}
