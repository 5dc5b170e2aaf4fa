//! What blocked zones cut: streets, and the straight walks to them.

use rayon::prelude::*;
use rstar::primitives::Line;
use rstar::{AABB, PointDistance, RTree};

use super::map::{Segment, StreetMap};
use super::surface::Surface;
use crate::domain::city::shapes::Point;
use crate::domain::zone::{Zone, each_edge};

/// Lines this close touch. A line copied from a street then blocks it, though each file has rounded
/// its coordinates in its own way.
const TOUCH_METRES: f64 = 0.02;

pub(super) struct Barriers<'a> {
    zones: &'a [Zone],
    surface: Surface,
    /// Of the zones' lines and outlines.
    edges: RTree<Line<Point>>,
}

impl<'a> Barriers<'a> {
    pub fn new(zones: &'a [Zone], surface: Surface) -> Self {
        let mut edges = Vec::new();
        for (.., points) in zones.iter().flat_map(|zone| zone.shapes.parts()) {
            each_edge(points, surface == Surface::Globe, |[a, b]| edges.push(Line::new(a, b)));
        }
        Self { zones, surface, edges: RTree::bulk_load(edges) }
    }

    pub fn is_empty(&self) -> bool {
        self.edges.size() == 0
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

    /// Whether a straight walk touches a line or an outline.
    pub fn touch(&self, [from, to]: [Point; 2]) -> bool {
        if self.is_empty() {
            return false;
        }
        let (to, scale) = (self.surface.beside(from, to), self.surface.scale(from));
        let around = AABB::from_corners(
            [0, 1].map(|axis| from[axis].min(to[axis]) - TOUCH_METRES / scale[axis]),
            [0, 1].map(|axis| from[axis].max(to[axis]) + TOUCH_METRES / scale[axis]),
        );
        let in_metres = |a: Point, b: Point| {
            let [a, b] = [a, b].map(|it| [0, 1].map(|axis| (it[axis] - from[axis]) * scale[axis]));
            Line::new(a, b)
        };
        let walk = in_metres(from, to);
        self.edges.locate_in_envelope_intersecting(around).any(|edge| {
            let edge = in_metres(edge.from, edge.to);
            straddles(&walk, &edge) && straddles(&edge, &walk)
                || ends_near(&walk, &edge)
                || ends_near(&edge, &walk)
        })
    }
}

/// Whether the ends of `line` lie on opposite sides of `other`.
fn straddles(line: &Line<Point>, &Line { from, to }: &Line<Point>) -> bool {
    let side =
        |[x, y]: Point| (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]);
    side(line.from) * side(line.to) < 0.0
}

fn ends_near(line: &Line<Point>, other: &Line<Point>) -> bool {
    let squared = |end: &Point| match other.from == other.to {
        true => other.from.distance_2(end),
        false => other.distance_2(end),
    };
    [line.from, line.to].iter().any(|end| squared(end) <= TOUCH_METRES * TOUCH_METRES)
}
