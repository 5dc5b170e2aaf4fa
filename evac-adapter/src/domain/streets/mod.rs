//! A network of streets, and a city joined to it.

mod barriers;
mod error;
#[cfg(feature = "job")]
pub(crate) mod exits;
mod geometry;
pub(crate) mod map;
pub(crate) mod network;
mod pieces;
mod remarks;
mod snap;
pub(crate) mod surface;
mod walks;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use error::Error;
use map::StreetMap;
pub use walks::Walks;

use crate::{City, Zone};

/// The streets that the public may walk on, in both directions.
///
/// A way's `foot` tag decides, then its `access` tag, then the kind of `highway`: motorways
/// and busways count only where `foot` allows it or they have a sidewalk.
/// Walls, fences and locked or private gates on a way stop a walk.
#[derive(Clone)]
pub struct Streets {
    path: PathBuf,
    map: Arc<StreetMap>,
    blocks: Vec<Zone>,
}

impl Streets {
    /// `path` names them in errors.
    pub(crate) fn new(path: &Path, map: StreetMap) -> Self {
        Self { path: path.to_owned(), map: Arc::new(map), blocks: Vec::new() }
    }

    /// Nobody walks a segment of street, from one vertex to the next, that touches the zone. Nor does
    /// anybody cross the zone on the way to a street, unless they start in it. Calls add up.
    #[must_use]
    pub fn block(mut self, zone: Zone) -> Self {
        self.blocks.push(zone);
        self
    }

    /// Joins each building and shelter to the nearest point along a street, by a straight walk
    /// that counts towards its trips. Bridges and tunnels are entered only at their ends. Takes O(n log n) for n street points and sites.
    ///
    /// A tiny disconnected piece is passed over if other streets are at most 300 m farther. A site
    /// over 1 km from every street has no route; see [`Walks::warnings`].
    ///
    /// # Errors
    /// If the city lacks positions of the streets' kind, or none of it is within 1 km of them.
    pub fn connect(&self, city: &City) -> Result<Walks, Error> {
        self.connect_within(city, &[])
    }

    /// As [`connect`](Self::connect), but with no warning about a building that lies outside all of
    /// `hazards`, if there are any, since its people stay.
    ///
    /// # Errors
    /// Those of [`connect`](Self::connect).
    pub fn connect_within(&self, city: &City, hazards: &[Zone]) -> Result<Walks, Error> {
        let walks = Walks::new(&self.map, &self.blocks, city, hazards);
        walks.map_err(|fault| Error::in_file(&self.path, fault))
    }
}

impl fmt::Debug for Streets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Streets").field("path", &self.path).finish_non_exhaustive()
    }
}
