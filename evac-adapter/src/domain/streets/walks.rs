//! A city joined to its streets.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::barriers::Barriers;
use super::error::Misfit;
use super::map::{Measured, StreetMap};
use super::network::Network;
use super::pieces::Pieces;
use super::remarks::remarks;
use super::snap::Snapper;
use super::surface::Surface;
use crate::{Building, City, Zone};

const LOOSE_LINES: &str = "The street lines fall into separate pieces, and none has half of their \
    length. Lines meet only where they share a vertex, or where one ends within --join metres of \
    another; raise that, or split them at junctions.";

/// The walks between one city's buildings and shelters, for
/// [`Travel::streets`](crate::Travel::streets). It holds the street graph and no table of times.
///
/// Lengths are whole millimetres, rounded up, so no walk is shorter than the straight line,
/// unless a layer gives its lines shorter lengths.
pub struct Walks {
    pub(crate) map: Arc<StreetMap>,
    /// Its doors are those of the buildings and then those of the shelters.
    pub(crate) network: Network,
    #[cfg_attr(not(feature = "report"), expect(dead_code, reason = "only the report draws them"))]
    pub(crate) blocks: Vec<Zone>,
    /// The indices of the segments that they cut.
    blocked: Vec<u32>,
    buildings: usize,
    has_route: Vec<bool>,
    warnings: Vec<String>,
}

impl Walks {
    /// With `hazards`, the buildings outside them draw no warning.
    pub(super) fn new(
        map: &Arc<StreetMap>,
        blocks: &[Zone],
        city: &City,
        hazards: &[Zone],
    ) -> Result<Self, Misfit> {
        let places = [&city.buildings.points[..], &city.shelters.points].concat();
        let in_degrees = map.surface == Surface::Globe;
        if !city.has_positions() || !(places.is_empty() || city.is_geographic() == in_degrees) {
            return Err(if in_degrees { Misfit::NoLatitudes } else { Misfit::NoXy });
        }
        let barriers = Barriers::new(blocks, map.surface);
        let streets = Measured::new(map, barriers.blocked(map));
        let pieces = Pieces::new(&streets);
        let snapper = Snapper::new(&streets, &pieces, &places);
        let snaps = snapper.snap(&barriers);
        if !snaps.is_empty() && snaps.iter().all(Option::is_none) && !snapper.reaches_any() {
            return Err(Misfit::Elsewhere);
        }
        drop(snapper);
        let (homes, shelters) = snaps.split_at(city.buildings.len());
        let sheltered: BTreeSet<_> = shelters.iter().flatten().map(|snap| snap.piece).collect();
        let has_route =
            homes.iter().map(|snap| snap.is_some_and(|it| sheltered.contains(&it.piece)));
        let blocked = streets.is_blocked.iter().zip(0..).filter(|it| *it.0).map(|it| it.1);
        let blocked: Vec<_> = blocked.collect();

        let mut warnings = map.warnings.clone();
        if map.extract.is_none() && pieces.largest_share < 0.5 {
            warnings.push(LOOSE_LINES.into());
        }
        if !blocks.is_empty() && blocked.is_empty() {
            warnings.push("What is blocked touches no street; check where it lies.".into());
        }
        let leaves = Zone::any_covers(hazards, &city.buildings.points, in_degrees);
        let matters = |site: usize| hazards.is_empty() || leaves.get(site) != Some(&false);
        warnings.extend(remarks(city, map.extract, &places, &snaps, matters, !blocked.is_empty()));
        Ok(Self {
            has_route: has_route.collect(),
            map: Arc::clone(map),
            network: Network::new(&streets, &snaps),
            blocks: blocks.to_vec(),
            blocked,
            buildings: city.buildings.len(),
            warnings,
        })
    }

    /// Sentences about the streets as a whole, such as nodes that the file lacks. Then one for each
    /// building or shelter that lies outside the extract, over 200 m from the streets, or on streets
    /// that lead to no site of the other kind. Shelters come first, and those with no route before
    /// the rest.
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }

    /// The number of straight segments of street that [`Streets::block`](super::Streets::block) cut.
    pub fn blocked_segments(&self) -> usize {
        self.blocked.len()
    }

    /// The ends of each of them.
    #[cfg(feature = "report")]
    pub(crate) fn blocked_lines(&self) -> impl Iterator<Item = [[f64; 2]; 2]> {
        self.blocked.iter().map(|&segment| self.map.ends(segment as usize))
    }

    /// Whether the streets lead from a building of this city to some shelter.
    pub(crate) fn has_route(&self, building: Building) -> bool {
        self.has_route[building.index()]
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
