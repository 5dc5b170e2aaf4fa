//! Finds the point along the streets where each building and shelter joins them.

use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, Envelope, RTree, RTreeObject};

use super::barriers::Barriers;
use super::map::Measured;
use super::pieces::Pieces;
use super::surface::Vector;
use crate::domain::city::shapes::Point;

/// A point farther than this from every street has no route.
const REACH_METRES: f64 = 1000.0;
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

type Entry = GeomWithData<Line<Vector>, u32>;

pub(super) struct Snapper<'a> {
    streets: &'a Measured<'a>,
    pieces: &'a Pieces,
    places: &'a [Point],
    vectors: Vec<Vector>,
    /// The joinable segments of the proper pieces and of the tiny ones, as far as the places reach.
    indices: [RTree<Entry>; 2],
}

impl<'a> Snapper<'a> {
    pub fn new(streets: &'a Measured<'a>, pieces: &'a Pieces, places: &'a [Point]) -> Self {
        let map = streets.map;
        let vectors: Vec<_> = places.par_iter().map(|&place| map.surface.vector(place)).collect();
        let around = AABB::from_points(&vectors);
        let area = AABB::from_corners(
            around.lower().map(|low| low - REACH_METRES),
            around.upper().map(|high| high + REACH_METRES),
        );
        let mut lines = [Vec::new(), Vec::new()];
        for (index, _) in map.segments.iter().enumerate().filter(|it| it.1.street.is_joinable) {
            let [from, to] = streets.ends(index);
            let line = Line::new(from, to);
            if from != to && area.intersects(&line.envelope()) {
                lines[usize::from(pieces.is_tiny[index])].push(Entry::new(line, index as u32));
            }
        }
        Self { streets, pieces, places, vectors, indices: lines.map(RTree::bulk_load) }
    }

    /// Whether some place has a street in reach, be it blocked.
    pub fn reaches_any(&self) -> bool {
        let reaches = |&place: &Vector| self.choose(place, |_| true).is_some();
        self.vectors.iter().any(reaches)
    }

    /// Snaps each place; `None` for one that is out of reach of every open street. The walk to the
    /// street touches no barrier, unless it starts in one.
    pub fn snap(&self, barriers: &Barriers) -> Vec<Option<Snap>> {
        let Measured { map, lengths, is_blocked, .. } = self.streets;
        let is_inside = barriers.cover(self.places);
        let snap = |(index, &place): (usize, &Point)| {
            let walks_out = is_inside[index] || barriers.touch([place; 2]);
            self.choose(self.vectors[index], |snap| {
                let segment = snap.segment as usize;
                let share = snap.along as f64 / lengths[segment].max(1) as f64;
                let foot = || map.surface.between(map.ends(segment), share);
                !is_blocked[segment]
                    && (walks_out || barriers.is_empty() || !barriers.touch([place, foot()]))
            })
        };
        self.places.par_iter().enumerate().map(snap).collect()
    }

    fn choose(&self, place: Vector, accepts: impl Fn(&Snap) -> bool) -> Option<Snap> {
        let nearest = |index: &RTree<Entry>| {
            // The first nearly always serves, and is quicker to find alone.
            let first = self.onto(index.nearest_neighbor(place)?, place)?;
            if accepts(&first) {
                return Some(first);
            }
            index.nearest_neighbor_iter(place).map_while(|it| self.onto(it, place)).find(&accepts)
        };
        match self.indices.each_ref().map(nearest) {
            [Some(proper), Some(tiny)] if tiny.metres + DETOUR_METRES < proper.metres => Some(tiny),
            [proper, tiny] => proper.or(tiny),
        }
    }

    /// `None` if the segment is out of reach.
    fn onto(&self, entry: &Entry, place: Vector) -> Option<Snap> {
        let (line, segment, surface) =
            (entry.geom(), entry.data as usize, self.streets.map.surface);
        let point = surface.above(line.nearest_point(&place));
        let share = surface.metres(line.from, point) / surface.metres(line.from, line.to);
        let length = self.streets.lengths[segment];
        let snap = Snap {
            segment: entry.data,
            along: ((share * length as f64).round() as u64).min(length),
            metres: surface.metres(place, point),
            piece: self.pieces.of_segment[segment],
        };
        (snap.metres <= REACH_METRES).then_some(snap)
    }
}
