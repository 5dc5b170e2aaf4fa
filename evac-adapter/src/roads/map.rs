//! The walkable streets of an extract, as straight segments between points.

use rayon::prelude::*;

use super::sphere::{self, Bounds, Point, Vector};
use super::tags::Class;

/// A straight stretch of a street, between two different entries of [`StreetMap::points`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Segment {
    pub from: u32,
    pub to: u32,
    pub class: Class,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct StreetMap {
    pub(super) points: Vec<Point>,
    /// Never empty. The segments of one way follow each other.
    pub(super) segments: Vec<Segment>,
    /// What the extract covers.
    pub(super) bounds: Bounds,
}

impl StreetMap {
    /// Each unbroken run of segments of one class, as the latitudes and longitudes along it.
    #[cfg(feature = "report")]
    pub fn lines(&self) -> impl Iterator<Item = (Class, impl Iterator<Item = [f64; 2]>)> {
        self.segments.chunk_by(|a, b| a.to == b.from && a.class == b.class).map(|run| {
            let points = [run[0].from].into_iter().chain(run.iter().map(|segment| segment.to));
            (run[0].class, points.map(|point| self.points[point as usize].degrees()))
        })
    }
}

/// A map with the positions and lengths that snapping needs.
pub(super) struct Measured<'a> {
    pub map: &'a StreetMap,
    vectors: Vec<Vector>,
    /// Millimetres for each segment, rounded up so that no route beats the straight line.
    pub lengths: Vec<u64>,
}

impl<'a> Measured<'a> {
    pub fn new(map: &'a StreetMap) -> Self {
        let vectors: Vec<_> =
            map.points.par_iter().map(|point| sphere::vector(point.degrees())).collect();
        let length = |segment: &Segment| {
            let metres =
                sphere::metres(vectors[segment.from as usize], vectors[segment.to as usize]);
            (metres * 1000.0).ceil() as u64
        };
        let lengths = map.segments.par_iter().map(length).collect();
        Self { map, vectors, lengths }
    }

    pub fn ends(&self, segment: usize) -> [Vector; 2] {
        let Segment { from, to, .. } = self.map.segments[segment];
        [self.vectors[from as usize], self.vectors[to as usize]]
    }
}
