//! People who differ from the rest.

/// One of a scenario's groups, by the order in which they were added. The others come last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Group(u16);

impl Group {
    /// The one at this index, counted from 0. Whether a scenario has it is checked on use.
    pub fn new(index: usize) -> Self {
        Self(u16::try_from(index).unwrap_or(u16::MAX))
    }

    /// Its index, counted from 0.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// Some of each building's people, with their own pace, needs, places, preferences and priority.
///
/// Lists have an entry for each building, or for each shelter, in the city's order.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct GroupRules {
    pub(crate) name: String,
    /// `None` for the others, until the scenario is settled.
    pub(crate) people: Option<Vec<u64>>,
    pub(crate) speed_kmh: Option<f64>,
    pub(crate) needs: Option<Vec<bool>>,
    pub(crate) places: Option<Vec<u64>>,
    pub(crate) prefers: Option<Vec<bool>>,
    pub(crate) priority: i64,
}

impl GroupRules {
    pub(crate) const OTHERS: &str = "others";

    /// A group with so many of each building's people.
    pub fn new(name: impl Into<String>, people: impl Into<Vec<u64>>) -> Self {
        Self { name: name.into(), people: Some(people.into()), ..Self::others() }
    }

    /// Everyone who is in no other group.
    pub fn others() -> Self {
        let (people, speed_kmh, needs, places, prefers, priority) = Default::default();
        Self { name: Self::OTHERS.into(), people, speed_kmh, needs, places, prefers, priority }
    }

    /// Their own pace. Trips must be distances.
    pub fn speed_kmh(self, speed_kmh: f64) -> Self {
        Self { speed_kmh: Some(speed_kmh), ..self }
    }

    /// They use only these shelters.
    pub fn needs(self, is_suitable: impl Into<Vec<bool>>) -> Self {
        Self { needs: Some(is_suitable.into()), ..self }
    }

    /// Each shelter takes at most so many of them, within its capacity.
    pub fn places(self, places: impl Into<Vec<u64>>) -> Self {
        Self { places: Some(places.into()), ..self }
    }

    /// As many as possible go to these shelters, and the rest elsewhere.
    pub fn prefers(self, is_preferred: impl Into<Vec<bool>>) -> Self {
        Self { prefers: Some(is_preferred.into()), ..self }
    }

    /// In a shortage, higher numbers are placed first. It is 0 by default.
    pub fn priority(self, priority: i64) -> Self {
        Self { priority, ..self }
    }
}
