//! Finds the point along the streets where each building and shelter joins them.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, Envelope, RTree, RTreeObject};

use super::map::Measured;
use super::sphere::{self, Vector};

/// A point farther than this from every street has no route.
pub(super) const REACH_METRES: f64 = 1000.0;
/// A connected piece is tiny if its streets total less than this, and less than a quarter of the
/// largest piece's.
const TINY_MILLIMETRES: u64 = 3_000_000;
/// How much farther a point goes to join a proper piece in place of a tiny one.
const DETOUR_METRES: f64 = 300.0;

/// Where a point joins the streets.
#[derive(Clone, Copy, Debug)]
pub(super) struct Snap {
    pub segment: u32,
    /// Millimetres from the segment's start, at most its length.
    pub along: u64,
    /// The straight walk from the point to there.
    pub metres: f64,
    /// The connected piece of the streets that the segment belongs to.
    pub piece: u32,
}

impl Snap {
    /// The walk in millimetres. The half makes up for the rounding of `along`, so that no route
    /// beats the straight line.
    pub fn walk(&self) -> u64 {
        (self.metres * 1000.0 + 0.5).ceil() as u64
    }
}

type Index = RTree<GeomWithData<Line<Vector>, u32>>;

/// Snaps each of `places`; `None` for one that is out of reach of every street.
pub(super) fn snap(streets: &Measured, places: &[Vector]) -> Vec<Option<Snap>> {
    let pieces = Pieces::new(streets);
    let [proper, tiny] = index(streets, &pieces, places);
    let nearest = |index: &Index, place: Vector| {
        let found = index.nearest_neighbor(place)?;
        let (line, segment) = (found.geom(), found.data as usize);
        let point = sphere::surface(line.nearest_point(&place));
        let share = sphere::metres(line.from, point) / sphere::metres(line.from, line.to);
        let length = streets.lengths[segment];
        let snap = Snap {
            segment: found.data,
            along: ((share * length as f64).round() as u64).min(length),
            metres: sphere::metres(place, point),
            piece: pieces.of_segment[segment],
        };
        (snap.metres <= REACH_METRES).then_some(snap)
    };
    let choose = |&place: &Vector| match (nearest(&proper, place), nearest(&tiny, place)) {
        (Some(proper), Some(tiny)) if tiny.metres + DETOUR_METRES < proper.metres => Some(tiny),
        (proper, tiny) => proper.or(tiny),
    };
    places.par_iter().map(choose).collect()
}

/// Indexes the segments of the proper pieces and of the tiny ones, as far as `places` can reach.
fn index(streets: &Measured, pieces: &Pieces, places: &[Vector]) -> [Index; 2] {
    let around = AABB::from_points(places);
    let area = AABB::from_corners(
        around.lower().map(|low| low - REACH_METRES),
        around.upper().map(|high| high + REACH_METRES),
    );
    let mut lines = [Vec::new(), Vec::new()];
    for (segment, &piece) in pieces.of_segment.iter().enumerate() {
        let [from, to] = streets.ends(segment);
        let line = Line::new(from, to);
        if streets.lengths[segment] > 0 && area.intersects(&line.envelope()) {
            lines[usize::from(pieces.is_tiny(piece))].push(GeomWithData::new(line, segment as u32));
        }
    }
    lines.map(RTree::bulk_load)
}

/// The connected pieces of the streets, each known by one of its points.
struct Pieces {
    of_segment: Vec<u32>,
    lengths: Vec<u64>,
    largest: u64,
}

impl Pieces {
    fn new(streets: &Measured) -> Self {
        let map = streets.map;
        let mut sets = UnionFind::<u32>::new(map.points.len());
        for segment in &map.segments {
            sets.union(segment.from, segment.to);
        }
        let of_segment: Vec<_> =
            map.segments.iter().map(|segment| sets.find_mut(segment.from)).collect();
        // Under 2^25 segments of under 2^35 millimetres each: the sums fit.
        let mut lengths = vec![0; map.points.len()];
        for (&piece, length) in of_segment.iter().zip(&streets.lengths) {
            lengths[piece as usize] += length;
        }
        let largest = lengths.iter().copied().max().unwrap_or(0);
        Self { of_segment, lengths, largest }
    }

    fn is_tiny(&self, piece: u32) -> bool {
        self.lengths[piece as usize] < TINY_MILLIMETRES.min(self.largest / 4)
    }
}
