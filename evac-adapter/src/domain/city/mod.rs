//! Buildings and shelters.

pub(crate) mod extras;
pub(crate) mod labels;
pub(crate) mod limits;
pub(crate) mod projection;
pub(crate) mod shapes;
pub(crate) mod sites;

use std::sync::Arc;

use projection::Projection;
pub use sites::{Position, Site, Sites};

use crate::Error;

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// The one at this index, counted from 0. Whether a city has it is checked on use.
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
            }

            /// Its index, counted from 0.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

handle! {
    /// One of a city's buildings, by its place in [`City::buildings`].
    Building
}
handle! {
    /// One of a city's shelters, by its place in [`City::shelters`].
    Shelter
}

/// Buildings with people in them, and shelters with room for people.
#[derive(Clone, Debug)]
pub struct City {
    pub(crate) buildings: Sites,
    pub(crate) shelters: Sites,
    /// Of a planar city whose coordinate system is known.
    pub(crate) projection: Option<Arc<dyn Projection>>,
    people: u64,
    capacity: u64,
}

impl City {
    /// Checks the two tables, in linear time. Either may be empty.
    ///
    /// # Errors
    /// If an id is repeated within a table, a count or a position is out of range, the people or
    /// the places pass 10¹⁵ in all, or one table is planar and the other geographic.
    pub fn new(buildings: Sites, shelters: Sites) -> Result<Self, Error> {
        let city = Self::with_distinct_ids(buildings, shelters)?;
        city.buildings.require_distinct_ids()?;
        city.shelters.require_distinct_ids()?;
        Ok(city)
    }

    /// [`new`](Self::new), for a caller that knows the ids to be distinct.
    pub(crate) fn with_distinct_ids(buildings: Sites, shelters: Sites) -> Result<Self, Error> {
        let (people, capacity) = (buildings.validate("buildings")?, shelters.validate("shelters")?);
        let both_placed = !buildings.points.is_empty() && !shelters.points.is_empty();
        if both_placed && buildings.geographic != shelters.geographic {
            return Err(Error::mismatch(
                "one table has x and y and the other latitude and longitude; \
                 give the buildings and the shelters the same kind of position",
            ));
        }
        Ok(Self { buildings, shelters, projection: None, people, capacity })
    }

    /// The same city with more shelters, which have no limit.
    #[cfg(feature = "job")]
    pub(crate) fn with_unlimited<'s>(
        mut self,
        more: impl Iterator<Item = Site<'s>>,
    ) -> Result<Self, Error> {
        self.shelters.extras.unlimited.resize(self.shelters.len(), false);
        for site in more {
            self.shelters.push(site)?;
            self.shelters.extras.unlimited.push(true);
        }
        Ok(Self { projection: self.projection, ..Self::new(self.buildings, self.shelters)? })
    }

    /// The same city with other places in one of its shelters; `None` is no limit.
    #[cfg(feature = "job")]
    pub(crate) fn resized(mut self, shelter: Shelter, places: Option<u64>) -> Result<Self, Error> {
        let (at, shelters) = (shelter.index(), &mut self.shelters);
        shelters.extras.unlimited.resize(shelters.counts.len(), false);
        shelters.extras.unlimited[at] = places.is_none();
        shelters.counts[at] = places.unwrap_or(self.people.min(limits::MAX_COUNT));
        Ok(Self { capacity: self.shelters.validate("shelters")?, ..self })
    }

    /// All buildings.
    pub fn buildings(&self) -> &Sites {
        &self.buildings
    }

    /// All shelters.
    pub fn shelters(&self) -> &Sites {
        &self.shelters
    }

    /// One building, if this city has it.
    pub fn building(&self, building: Building) -> Option<Site<'_>> {
        (building.index() < self.buildings.len()).then(|| self.buildings.site(building.index()))
    }

    /// One shelter, if this city has it.
    pub fn shelter(&self, shelter: Shelter) -> Option<Site<'_>> {
        (shelter.index() < self.shelters.len()).then(|| self.shelters.site(shelter.index()))
    }

    /// The building with exactly this id. The first call takes linear time, later ones O(1).
    pub fn find_building(&self, id: &str) -> Option<Building> {
        self.buildings.find(id).map(Building::new)
    }

    /// The shelter with exactly this id. The first call takes linear time, later ones O(1).
    pub fn find_shelter(&self, id: &str) -> Option<Shelter> {
        self.shelters.find(id).map(Shelter::new)
    }

    /// The people in all buildings.
    pub fn people(&self) -> u64 {
        self.people
    }

    /// The places in all shelters.
    pub fn capacity(&self) -> u64 {
        self.capacity
    }

    /// Whether every building and shelter has a position.
    pub fn has_positions(&self) -> bool {
        [&self.buildings, &self.shelters].iter().all(|sites| sites.points.len() == sites.len())
    }

    /// Whether every building and shelter has a latitude and a longitude.
    pub fn is_geographic(&self) -> bool {
        self.has_positions() && (self.buildings.geographic || self.shelters.geographic)
    }

    /// Whether the city can be put on a map of the world: it is [geographic](Self::is_geographic),
    /// or was read as planar from files whose coordinate system is known.
    pub fn is_on_globe(&self) -> bool {
        self.is_geographic() || (self.has_positions() && self.projection.is_some())
    }

    /// `[longitude, latitude]` of a point in the city's own coordinates, if the city
    /// [is on the globe](Self::is_on_globe) and the point within reach of its coordinate system.
    pub fn lon_lat(&self, point: [f64; 2]) -> Option<[f64; 2]> {
        match &self.projection {
            Some(projection) => projection.unproject(point),
            None => self.is_geographic().then_some(point),
        }
    }

    pub(crate) fn all_shelters(&self) -> impl ExactSizeIterator<Item = Shelter> + Clone + use<> {
        (0..self.shelters.len()).map(Shelter::new)
    }

    #[inline]
    pub(crate) fn building_id(&self, building: Building) -> &str {
        self.buildings.ids.get(building.index())
    }

    #[inline]
    pub(crate) fn shelter_id(&self, shelter: Shelter) -> &str {
        self.shelters.ids.get(shelter.index())
    }

    /// An error unless the city has both.
    pub(crate) fn require(&self, building: Building, shelter: Shelter) -> Result<(), Error> {
        let count = self.buildings.len();
        if building.index() >= count {
            let index = building.index();
            return Err(Error::mismatch(format!(
                "there is no building at index {index}; the city has {count}"
            )));
        }
        self.require_shelter(shelter)
    }

    pub(crate) fn require_shelter(&self, shelter: Shelter) -> Result<(), Error> {
        let (index, count) = (shelter.index(), self.shelters.len());
        if index >= count {
            return Err(Error::mismatch(format!(
                "there is no shelter at index {index}; the city has {count}"
            )));
        }
        Ok(())
    }
}
