//! The geometry of one feature, whatever its format, and the point that stands for it.

use crate::domain::city::shapes::{PartKind, Point};

/// Cleared and filled again for each feature.
#[derive(Default)]
pub(in crate::read) struct Geometry {
    /// Of the lines and rings.
    pub vertices: Vec<Point>,
    /// Where each ends in `vertices`. Holes follow their outer ring.
    parts: Vec<(PartKind, usize)>,
    /// Points that stand alone.
    pub points: Vec<Point>,
    /// Whether holes have no ring to belong to, since it was too short to keep.
    lacks_outer: bool,
}

/// A weighted mean of points.
#[derive(Default)]
struct Mean {
    /// Sums are taken from here, so that a small building far from zero keeps its digits.
    origin: Option<Point>,
    sum: Point,
    weight: f64,
}

impl Mean {
    fn add(&mut self, [x, y]: Point, weight: f64) {
        let [x0, y0] = *self.origin.get_or_insert([x, y]);
        self.sum = [self.sum[0] + (x - x0) * weight, self.sum[1] + (y - y0) * weight];
        self.weight += weight;
    }

    fn get(&self) -> Option<Point> {
        let [x0, y0] = self.origin.filter(|_| self.weight != 0.0)?;
        Some([x0 + self.sum[0] / self.weight, y0 + self.sum[1] / self.weight])
    }
}

impl Geometry {
    pub fn clear(&mut self) {
        self.vertices.clear();
        self.parts.clear();
        self.points.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty() && self.points.is_empty()
    }

    /// Makes a part of the vertices that were added since the last, unless they are too few.
    pub fn end_part(&mut self, kind: PartKind) {
        let start = self.parts.last().map_or(0, |&(_, end)| end);
        let is_short = self.vertices.len() - start < if kind == PartKind::Line { 2 } else { 3 };
        if kind != PartKind::Hole {
            self.lacks_outer = is_short || kind == PartKind::Line;
        }
        if is_short || (kind == PartKind::Hole && (self.lacks_outer || start == 0)) {
            self.vertices.truncate(start);
        } else {
            self.parts.push((kind, self.vertices.len()));
        }
    }

    /// Ends the ring at this place in its polygon. Only that says which rings are holes.
    pub fn end_ring(&mut self, index: usize) {
        self.end_part(if index == 0 { PartKind::Outer } else { PartKind::Hole });
    }

    pub fn parts(&self) -> impl Iterator<Item = (PartKind, &[Point])> {
        let mut start = 0;
        self.parts.iter().map(move |&(kind, end)| {
            (kind, &self.vertices[std::mem::replace(&mut start, end)..end])
        })
    }

    /// The centroid of the areas, less their holes, or else the mean of the points.
    /// Lines have none.
    pub fn centre(&self) -> Option<Point> {
        let turn = if self.straddles_antimeridian() { 360.0 } else { 0.0 };
        let unwrapped = |&[x, y]: &Point| [if x < 0.0 { x + turn } else { x }, y];
        let (mut areas, mut points) = (Mean::default(), Mean::default());
        for (kind, ring) in self.parts().filter(|&(kind, _)| kind != PartKind::Line) {
            // A fan of signed triangles from the first corner.
            let ([x0, y0], mut fan) = (unwrapped(&ring[0]), Mean::default());
            for edge in ring.windows(2) {
                let ([x1, y1], [x2, y2]) = (unwrapped(&edge[0]), unwrapped(&edge[1]));
                let area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
                fan.add([(x0 + x1 + x2) / 3.0, (y0 + y1 + y2) / 3.0], area);
            }
            if let Some(centre) = fan.get() {
                let area = fan.weight.abs();
                areas.add(centre, if kind == PartKind::Outer { area } else { -area });
            }
        }
        self.points.iter().for_each(|point| points.add(unwrapped(point), 1.0));
        let [x, y] = areas.get().or_else(|| points.get())?;
        Some([if x > 180.0 { x - turn } else { x }, y]).filter(|_| (x + y).is_finite())
    }

    /// Whether these can only be longitudes on both sides of 180°, and close to it.
    fn straddles_antimeridian(&self) -> bool {
        let all = || self.vertices.iter().chain(&self.points);
        all().all(|&[x, y]| (170.0..=180.0).contains(&x.abs()) && y.abs() <= 90.0)
            && all().any(|&[x, _]| x < 0.0)
            && all().any(|&[x, _]| x > 0.0)
    }
}
