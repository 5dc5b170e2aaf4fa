//! Travel times from another tool.

use super::clock::{MAX_TICKS, Ticks};
use crate::{Building, City, Error, Shelter};

/// Marks a pair with no route in a matrix of ticks.
pub(crate) const UNREACHABLE: Ticks = Ticks::MAX;

/// What the numbers of a table of [`Times`] measure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TimesUnit {
    /// Minutes, rounded to the millisecond.
    Minutes,
    /// Seconds, rounded to the millisecond.
    Seconds,
    /// Metres, rounded to the millimetre and walked at the travel speed.
    Metres,
}

impl TimesUnit {
    /// The value in milliseconds or millimetres; `None` if negative, NaN or over `MAX_TICKS`.
    pub(crate) fn ticks(self, value: f64) -> Option<Ticks> {
        let scaled = value * if self == Self::Minutes { 60_000.0 } else { 1000.0 };
        (0.0..=MAX_TICKS as f64).contains(&scaled).then(|| scaled.round_ties_even() as Ticks)
    }

    fn checked(self, value: f64, building: usize, shelter: usize) -> Result<Ticks, Error> {
        self.ticks(value).ok_or_else(|| {
            let what =
                format!("the trip from building index {building} to shelter index {shelter}");
            Error::bad_value(what, value, "from 0 to 10¹² milliseconds or millimetres")
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Entries {
    /// A row for each building, with `UNREACHABLE` for no route.
    Matrix(Vec<Ticks>),
    /// Sorted by building and then shelter, each pair once. An absent pair has no route.
    Pairs(Vec<(Building, Shelter, Ticks)>),
}

/// A table of travel times or distances between one city's buildings and shelters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Times {
    pub(crate) unit: TimesUnit,
    /// The numbers of buildings and of shelters.
    pub(crate) shape: (usize, usize),
    pub(crate) entries: Entries,
}

impl Times {
    /// Asks `value` for every pair; `None` means that there is no route. Takes 8 bytes a pair.
    ///
    /// # Errors
    /// If a value is negative, NaN, or over 10¹² milliseconds or millimetres.
    pub fn from_fn(
        city: &City,
        unit: TimesUnit,
        mut value: impl FnMut(Building, Shelter) -> Option<f64>,
    ) -> Result<Self, Error> {
        let mut ticks = Vec::new();
        for building in 0..city.buildings.len() {
            for shelter in 0..city.shelters.len() {
                ticks.push(match value(Building::new(building), Shelter::new(shelter)) {
                    Some(value) => unit.checked(value, building, shelter)?,
                    None => UNREACHABLE,
                });
            }
        }
        Ok(Self::from_entries(city, unit, Entries::Matrix(ticks)))
    }

    /// Takes the pairs that have a route, in any order, in O(n log n). Of several values for one
    /// pair, the least counts. Takes 16 bytes a pair.
    ///
    /// # Errors
    /// As [`from_fn`](Self::from_fn), or if the city lacks a building or a shelter.
    pub fn from_pairs(
        city: &City,
        unit: TimesUnit,
        pairs: impl IntoIterator<Item = (Building, Shelter, f64)>,
    ) -> Result<Self, Error> {
        let rounded = pairs.into_iter().map(|(building, shelter, value)| {
            city.require(building, shelter)?;
            Ok((building, shelter, unit.checked(value, building.index(), shelter.index())?))
        });
        let mut pairs = rounded.collect::<Result<Vec<_>, Error>>()?;
        pairs.sort_unstable();
        pairs.dedup_by_key(|&mut (building, shelter, _)| (building, shelter));
        Ok(Self::from_entries(city, unit, Entries::Pairs(pairs)))
    }

    /// The caller keeps the invariants of `entries`, and rounds by [`TimesUnit::ticks`].
    pub(crate) fn from_entries(city: &City, unit: TimesUnit, entries: Entries) -> Self {
        Self { unit, shape: (city.buildings.len(), city.shelters.len()), entries }
    }

    /// Whether every value is a multiple of ten ticks, so that a single tick decides nothing.
    pub(crate) fn is_coarse(&self) -> bool {
        let is_coarse = |ticks: Ticks| ticks % 10 == 0 || ticks == UNREACHABLE;
        match &self.entries {
            Entries::Matrix(ticks) => ticks.iter().copied().all(is_coarse),
            Entries::Pairs(pairs) => pairs.iter().all(|pair| is_coarse(pair.2)),
        }
    }

    /// Whether a building of the table's city has a route to any shelter.
    pub(crate) fn has_route(&self, building: Building) -> bool {
        match &self.entries {
            Entries::Matrix(_) => {
                (0..self.shape.1).any(|s| self.get(building, Shelter::new(s)).is_some())
            }
            Entries::Pairs(pairs) => pairs.binary_search_by_key(&building, |pair| pair.0).is_ok(),
        }
    }

    /// The ticks between a building and a shelter of the table's city, if there is a route.
    pub(crate) fn get(&self, building: Building, shelter: Shelter) -> Option<Ticks> {
        match &self.entries {
            Entries::Matrix(ticks) => {
                Some(ticks[building.index() * self.shape.1 + shelter.index()])
                    .filter(|&ticks| ticks != UNREACHABLE)
            }
            Entries::Pairs(pairs) => pairs
                .binary_search_by_key(&(building, shelter), |pair| (pair.0, pair.1))
                .ok()
                .map(|index| pairs[index].2),
        }
    }
}
