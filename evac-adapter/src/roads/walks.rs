//! A city joined to its streets.

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

use super::error::Fault;
use super::map::{Measured, StreetMap};
use super::network::Network;
use super::remarks::remarks;
use super::snap::snap;
use super::sphere;
use crate::City;

/// The walks between one city's buildings and shelters, for
/// [`Travel::streets`](crate::Travel::streets). It holds the street graph and no table of times.
///
/// Lengths are whole millimetres, rounded up, so no walk is shorter than the straight line.
pub struct Walks {
    pub(crate) map: Arc<StreetMap>,
    /// Its doors are those of the buildings and then those of the shelters.
    pub(crate) network: Network,
    buildings: usize,
    warnings: Vec<String>,
}

impl Walks {
    pub(super) fn new(map: &Arc<StreetMap>, city: &City) -> Result<Self, Fault> {
        let sites = city.buildings.points.iter().chain(&city.shelters.points);
        let places: Vec<_> = sites.map(|&[longitude, latitude]| [latitude, longitude]).collect();
        if !city.has_positions() || !(places.is_empty() || city.is_geographic()) {
            return Err(Fault::NoLatitudes);
        }
        let streets = Measured::new(map);
        let vectors: Vec<_> = places.par_iter().copied().map(sphere::vector).collect();
        let snaps = snap(&streets, &vectors);
        if !snaps.is_empty() && snaps.iter().all(Option::is_none) {
            return Err(Fault::Elsewhere);
        }
        Ok(Self {
            map: Arc::clone(map),
            network: Network::new(&streets, &snaps),
            buildings: city.buildings.len(),
            warnings: remarks(city, map.bounds, &places, &snaps),
        })
    }

    /// A sentence for each building or shelter that lies outside the extract, over 200 m from the
    /// streets, or on streets that lead to no site of the other kind. Shelters come first, and
    /// those with no route before the rest.
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }

    /// The numbers of buildings and of shelters.
    pub(crate) fn shape(&self) -> (usize, usize) {
        (self.buildings, self.network.doors.len() - self.buildings)
    }
}

impl fmt::Debug for Walks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Walks").field("shape", &self.shape()).finish_non_exhaustive()
    }
}
