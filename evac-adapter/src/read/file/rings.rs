//! Groups rings into polygons for Esri's formats, in which only its winding marks a ring as a hole.

use super::geometry::Geometry;
use crate::domain::city::shapes::{PartKind, Point};

struct Ring<'a> {
    points: &'a [Point],
    /// Twice the area, with the sign of the winding.
    area: f64,
    low: Point,
    high: Point,
}

impl<'a> Ring<'a> {
    fn new(points: &'a [Point]) -> Self {
        let [x0, y0] = points[0];
        let triangle =
            |e: &[Point]| (e[0][0] - x0) * (e[1][1] - y0) - (e[1][0] - x0) * (e[0][1] - y0);
        let corner = |pick: fn(f64, f64) -> f64| {
            points.iter().fold(points[0], |[a, b], &[x, y]| [pick(a, x), pick(b, y)])
        };
        let area = points.windows(2).map(triangle).sum();
        Self { points, area, low: corner(f64::min), high: corner(f64::max) }
    }

    fn may_hold(&self, hole: &Self) -> bool {
        (0..2).all(|axis| self.low[axis] <= hole.low[axis] && hole.high[axis] <= self.high[axis])
    }

    /// Tests the middle of an edge, since a corner may touch this ring.
    fn holds(&self, hole: &Self) -> bool {
        let [x, y] = [0, 1].map(|axis| hole.points[0][axis].midpoint(hole.points[1][axis]));
        let edges = self.points.iter().zip(self.points.iter().cycle().skip(1));
        let crosses = |&(&[x1, y1], &[x2, y2]): &(&Point, &Point)| {
            (y1 > y) != (y2 > y) && x < x1 + (y - y1) / (y2 - y1) * (x2 - x1)
        };
        edges.filter(crosses).count() % 2 == 1
    }
}

/// Adds each hole after the smallest ring around it. One that no ring is around is an island.
pub(in crate::read) fn add(rings: &[Vec<Point>], geometry: &mut Geometry) {
    let rings: Vec<_> = rings.iter().filter(|ring| ring.len() >= 3).map(|r| Ring::new(r)).collect();
    let by_size = |a: &usize, b: &usize| rings[*a].area.abs().total_cmp(&rings[*b].area.abs());
    // Some programs wind all rings the wrong way. The largest is never a hole.
    let Some(largest) = (0..rings.len()).max_by(by_size) else { return };
    let is_hole = |index: usize| rings[index].area * rings[largest].area < 0.0;

    // A sweep from west to east keeps the outer rings that may hold a hole few.
    let mut order: Vec<_> = (0..rings.len()).collect();
    let west = |index: usize| rings[index].low[0];
    order.sort_by(|&a, &b| west(a).total_cmp(&west(b)).then(is_hole(a).cmp(&is_hole(b))));
    let mut outer_of: Vec<_> = (0..rings.len()).collect();
    let (mut open, mut around) = (Vec::new(), Vec::new());
    for &index in &order {
        if !is_hole(index) {
            open.push(index);
            continue;
        }
        let hole = &rings[index];
        open.retain(|&outer| rings[outer].high[0] >= hole.low[0]);
        around.clear();
        around.extend(open.iter().copied().filter(|&outer| rings[outer].may_hold(hole)));
        around.sort_by(by_size);
        // The last needs no test, which spares a walk round a large ring for each of its holes.
        if let Some((last, smaller)) = around.split_last() {
            outer_of[index] = *smaller.iter().find(|&&o| rings[o].holds(hole)).unwrap_or(last);
        }
    }

    order.sort_by_key(|&index| (outer_of[index], outer_of[index] != index, index));
    for index in order {
        geometry.vertices.extend(rings[index].points);
        geometry.end_part(if outer_of[index] == index { PartKind::Outer } else { PartKind::Hole });
    }
}
