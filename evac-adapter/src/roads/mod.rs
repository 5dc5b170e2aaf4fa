//! Walking along the streets of an OpenStreetMap extract.
//!
//! ```no_run
//! # fn run(city: &evac_adapter::City) -> Result<(), Box<dyn std::error::Error>> {
//! use evac_adapter::roads::Streets;
//! use evac_adapter::{Scenario, Travel};
//!
//! let walks = Streets::read("city.osm.pbf")?.connect(city)?;
//! for warning in walks.warnings() {
//!     eprintln!("{warning}");
//! }
//! let outcome = Scenario::new(city).travel(Travel::streets(walks)).plan()?;
//! # Ok(()) }
//! ```

mod error;
mod map;
mod network;
mod pbf;
mod remarks;
mod snap;
mod sphere;
mod tags;
mod walks;

use std::fmt;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use error::Error;
use error::Fault;
use map::StreetMap;
pub use walks::Walks;

use crate::City;

/// The most points on walkable ways, counting a junction once for each of its ways.
const MAX_STREET_POINTS: usize = 30_000_000;

/// The streets that the public may walk on, in both directions.
///
/// A way's `foot` tag decides, then its `access` tag, then the kind of `highway`: motorways,
/// busways, cycleways and bridleways count only where `foot` allows it.
#[derive(Clone)]
pub struct Streets {
    path: PathBuf,
    map: Arc<StreetMap>,
}

impl Streets {
    /// Reads an `.osm.pbf` file in two passes, in memory proportional to its walkable ways.
    ///
    /// # Errors
    /// If the file cannot be read, is of another format, damaged or cut short, holds history, is
    /// compressed with other than zlib, or has no walkable way or over 30 million points on them.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let read = || match fs::metadata(path)?.is_file() {
            true => pbf::read(File::open(path)?),
            false => Err(Fault::NotAFile),
        };
        let map = read().map_err(|fault| Error::new(path, fault))?;
        Ok(Self { path: path.to_owned(), map: Arc::new(map) })
    }

    /// Joins each building and shelter to the nearest point along a street, by a straight walk
    /// that counts towards its trips. Takes O(n log n) for n street points and sites.
    ///
    /// A tiny disconnected piece is passed over if other streets are at most 300 m farther. A site
    /// over 1 km from every street has no route; see [`Walks::warnings`].
    ///
    /// # Errors
    /// If the city lacks latitudes and longitudes, or none of it is within 1 km of these streets.
    pub fn connect(&self, city: &City) -> Result<Walks, Error> {
        Walks::new(&self.map, city).map_err(|fault| Error::new(&self.path, fault))
    }
}

impl fmt::Debug for Streets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Streets").field("path", &self.path).finish_non_exhaustive()
    }
}
