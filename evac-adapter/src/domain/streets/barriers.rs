//! What blocked zones cut: streets, and the straight walks to them.

use rayon::prelude::*;

use super::map::{Segment, StreetMap};
use super::surface::Surface;
use crate::domain::city::shapes::Point;
use crate::domain::zone::edges::{Edges, are_near};
use crate::domain::zone::{Zone, each_edge};

/// Lines this close touch. A line copied from a street then blocks it, though each file has rounded
/// its coordinates in its own way.
const TOUCH_METRES: f64 = 0.02;

pub(super) struct Barriers<'a> {
    zones: &'a [Zone],
    surface: Surface,
    /// Of the zones' lines and outlines.
    edges: Edges<()>,
}

impl<'a> Barriers<'a> {
    pub fn new(zones: &'a [Zone], surface: Surface) -> Self {
        let mut edges = Vec::new();
        for (.., points) in Zone::exact_shapes(zones).flat_map(|shapes| shapes.parts()) {
            each_edge(points, surface == Surface::Globe, |ends| edges.push((ends, ())));
        }
        Self { zones, surface, edges: Edges::new(edges) }
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty() && Zone::rasters(self.zones).next().is_none()
    }

    /// Whether each segment touches a zone.
    pub fn blocked(&self, map: &StreetMap) -> Vec<bool> {
        let is_inside = self.cover(&map.points);
        let is_blocked = |(index, segment): (usize, &Segment)| {
            is_inside[segment.from as usize] || self.touch(map.ends(index))
        };
        map.segments.par_iter().enumerate().map(is_blocked).collect()
    }

    /// Whether each point is in a polygon.
    pub fn cover(&self, points: &[Point]) -> Vec<bool> {
        Zone::any_covers(self.zones, points, self.surface == Surface::Globe)
    }

    /// Whether a straight walk touches a line, an outline or a raster's cell.
    pub fn touch(&self, [from, to]: [Point; 2]) -> bool {
        if self.is_empty() {
            return false;
        }
        let (to, scale) = (self.surface.beside(from, to), self.surface.scale(from));
        let in_metres = |ends: [Point; 2]| {
            ends.map(|it| [0, 1].map(|axis| (it[axis] - from[axis]) * scale[axis]))
        };
        let (walk, reach) = (in_metres([from, to]), scale.map(|metres| TOUCH_METRES / metres));
        self.edges.any(&[from, to], reach, |edge, ()| are_near(walk, in_metres(edge), TOUCH_METRES))
            || Zone::rasters(self.zones).any(|raster| raster.touches([from, to]))
    }
}
