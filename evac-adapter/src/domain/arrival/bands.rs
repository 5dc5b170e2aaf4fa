//! Polygons that each become unsafe at one time.

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use crate::domain::city::shapes::{Point, Shapes};

pub(super) struct Bands {
    /// Each with the number of its polygon.
    edges: RTree<GeomWithData<Line<Point>, usize>>,
    minutes: Vec<f64>,
}

impl Bands {
    pub(super) fn new(areas: &Shapes, minutes: &[f64]) -> Self {
        let rings = areas
            .polygons()
            .enumerate()
            .flat_map(|(at, it)| it.rings().map(move |ring| (at, ring)));
        let edges = rings.flat_map(|(polygon, ring)| {
            ring.array_windows().map(move |&[a, b]| GeomWithData::new(Line::new(a, b), polygon))
        });
        Self { edges: RTree::bulk_load(edges.collect()), minutes: minutes.to_vec() }
    }

    /// Each with its polygon's minutes.
    pub(super) fn edges(&self) -> impl Iterator<Item = ([Point; 2], f64)> {
        self.edges.iter().map(|edge| ([edge.geom().from, edge.geom().to], self.minutes[edge.data]))
    }

    fn near(&self, [a, b]: [Point; 2]) -> impl Iterator<Item = ([Point; 2], usize)> {
        let edges = self.edges.locate_in_envelope_intersecting(AABB::from_corners(a, b));
        edges.map(|edge| ([edge.geom().from, edge.geom().to], edge.data))
    }

    /// By the even-odd rule, on a ray to the east. An outline belongs to its polygon.
    pub(super) fn minutes_at(&self, point @ [x, y]: Point) -> f64 {
        let (mut crossed, mut least) = (Vec::new(), f64::INFINITY);
        for ([a, b], polygon) in self.near([point, [f64::MAX, y]]) {
            let side = cross([a, b], point);
            if side == 0.0 && a[0].min(b[0]) <= x {
                least = least.min(self.minutes[polygon]);
            } else if (a[1] > y) != (b[1] > y) && (side > 0.0) == (b[1] > a[1]) {
                crossed.push(polygon);
            }
        }
        crossed.sort_unstable();
        let holding = crossed.chunk_by(|a, b| a == b).filter(|times| times.len() % 2 == 1);
        holding.map(|times| self.minutes[times[0]]).fold(least, f64::min)
    }

    pub(super) fn each_piece(
        &self,
        ends @ [a, b]: [Point; 2],
        mut visit: impl FnMut([f64; 2], f64),
    ) {
        let crossing = |(edge, _): ([Point; 2], usize)| {
            let ([from, to], [first, last]) =
                (ends.map(|it| cross(edge, it)), edge.map(|it| cross(ends, it)));
            Some(from / (from - to))
                .filter(|share| first * last <= 0.0 && (0.0..=1.0).contains(share))
        };
        let mut shares: Vec<_> = self.near(ends).filter_map(crossing).chain([0.0, 1.0]).collect();
        shares.sort_by(f64::total_cmp);
        shares.dedup();
        for &[from, to] in shares.array_windows() {
            let minutes =
                self.minutes_at([0, 1].map(|it| a[it] + from.midpoint(to) * (b[it] - a[it])));
            if minutes.is_finite() {
                visit([from, to], minutes);
            }
        }
    }
}

/// Positive to the left of the line.
fn cross([a, b]: [Point; 2], point: Point) -> f64 {
    (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])
}
