//! Point in polygon, for many points and many edges at once.
//!
//! The points are split as in a k-d tree, and each half keeps the edges that meet its bounding box.
//! One point of each box knows which polygons hold it. Any other lies in the same ones, except those
//! whose outline the segment between the two crosses an odd number of times, and only the box's own
//! edges can cross that. Most boxes soon have no edge, and are settled at once.
//!
//! Coordinates are whole numbers, so every test is exact. Ties are broken by simulation of
//! simplicity: each point counts as moved by (ε, ε²). A point on an outline is caught separately.

use crate::domain::city::shapes::Point;

/// Billionths of a degree, or micrometres: at most 10¹⁵, so that cross products fit 128 bits.
type Spot = [i64; 2];

/// A box with no more points than this tests each of them against its edges.
const FEW_POINTS: usize = 4;
/// From so many points on, two threads take a half each.
const MANY_POINTS: usize = if cfg!(test) { 150 } else { 100_000 };

#[derive(Clone, Copy)]
struct Edge {
    ends: [Spot; 2],
    polygon: u32,
}

/// A spot, with the polygons that hold it in ascending order.
struct Located {
    spot: Spot,
    polygons: Vec<u32>,
}

/// Whether each point is on an edge or, by the even-odd rule, within the edges of some polygon.
/// Each edge comes with the number of its polygon, and they form closed rings.
pub(super) fn covered(
    points: &[Point],
    edges: Vec<([Point; 2], u32)>,
    in_degrees: bool,
) -> Vec<bool> {
    let scale = if in_degrees { 1e9 } else { 1e6 };
    let spot = |point: Point| point.map(|it| (it * scale + 0.5_f64.copysign(it)) as i64);
    let edge = |(ends, polygon): ([Point; 2], u32)| Edge { ends: ends.map(spot), polygon };
    let mut edges: Vec<_> = edges.into_iter().map(edge).collect();
    let Some(bounds) = Bounds::around(edges.iter().flat_map(|edge| edge.ends)) else {
        return vec![false; points.len()];
    };
    let outside = Located { spot: bounds.low.map(|it| it - 1), polygons: Vec::new() };
    let among = |wanted: &dyn Fn(f64) -> bool, edges: &mut [Edge]| {
        let own = points.iter().zip(0..).filter(|(point, _)| wanted(point[0]));
        let spots = own.map(|(&point, index)| (spot(point), index));
        let mut near: Vec<_> = spots.filter(|&(spot, _)| bounds.holds(spot)).collect();
        let mut covered = vec![false; points.len()];
        settle(&mut near, edges, &outside, &mut covered);
        covered
    };
    if points.len() < MANY_POINTS {
        return among(&|_| true, &mut edges);
    }
    let middle = points.iter().map(|point| point[0]).sum::<f64>() / points.len() as f64;
    let mut copy = edges.clone();
    let (west, east) =
        rayon::join(|| among(&|x| x < middle, &mut edges), || among(&|x| x >= middle, &mut copy));
    west.into_iter().zip(east).map(|(west, east)| west | east).collect()
}

/// Marks those of `points` that are covered. `edges` has every edge that meets some box around them
/// and `known`, and is only reordered. Each level halves a side of the box, which bounds the depth.
fn settle(points: &mut [(Spot, u32)], edges: &mut [Edge], known: &Located, covered: &mut [bool]) {
    let Some(bounds) = Bounds::around(points.iter().map(|point| point.0)) else { return };
    let first = known.moved_to(points[0].0, edges);
    let count = partition(edges, |edge| bounds.meets(edge));
    let edges = &mut edges[..count];
    if edges.is_empty() || bounds.low == bounds.high {
        // An edge that meets a box of no size passes through its points.
        if !first.polygons.is_empty() || !edges.is_empty() {
            points.iter().for_each(|&(_, index)| covered[index as usize] = true);
        }
    } else if points.len() <= FEW_POINTS {
        for &mut (spot, index) in points {
            let is_on = |edge: &Edge| Bounds { low: spot, high: spot }.meets(edge);
            covered[index as usize] =
                !first.moved_to(spot, edges).polygons.is_empty() || edges.iter().any(is_on);
        }
    } else {
        let [width, height] = [0, 1].map(|axis| bounds.high[axis] - bounds.low[axis]);
        let axis = usize::from(height > width);
        let middle = bounds.low[axis] + width.max(height) / 2;
        let count = partition(points, |point| point.0[axis] <= middle);
        let (low, high) = points.split_at_mut(count);
        settle(low, edges, &first, covered);
        settle(high, edges, &first, covered);
    }
}

/// Moves the items that pass `test` to the front, without a branch on it, and counts them.
fn partition<T>(items: &mut [T], test: impl Fn(&T) -> bool) -> usize {
    let mut count = 0;
    for at in 0..items.len() {
        let passes = test(&items[at]);
        items.swap(count, at);
        count += usize::from(passes);
    }
    count
}

impl Located {
    fn moved_to(&self, spot: Spot, edges: &[Edge]) -> Self {
        let mut polygons = self.polygons.clone();
        let path = [self.spot, spot];
        let crosses = |Edge { ends, .. }: &&Edge| {
            is_left(path, ends[0], -1) != is_left(path, ends[1], -1)
                && is_left(*ends, path[0], 1) != is_left(*ends, path[1], 1)
        };
        for edge in edges.iter().take_while(|_| self.spot != spot).filter(crosses) {
            match polygons.binary_search(&edge.polygon) {
                Ok(at) => _ = polygons.remove(at),
                Err(at) => polygons.insert(at, edge.polygon),
            }
        }
        Self { spot, polygons }
    }
}

/// Positive if `spot` is to the left of the line, and 0 if it is on it.
fn cross([from, to]: [Spot; 2], spot: Spot) -> i128 {
    let product = |a: usize, b: usize| i128::from(to[a] - from[a]) * i128::from(spot[b] - from[b]);
    product(0, 1) - product(1, 0)
}

/// Whether `spot`, moved by `sign` times (ε, ε²), is to the left of the line.
fn is_left(line @ [from, to]: [Spot; 2], spot: Spot, sign: i64) -> bool {
    match cross(line, spot) {
        0 if from[1] != to[1] => sign * (from[1] - to[1]) > 0,
        0 => sign * (to[0] - from[0]) > 0,
        area => area > 0,
    }
}

/// A box, with its sides.
#[derive(Clone, Copy)]
struct Bounds {
    low: Spot,
    high: Spot,
}

impl Bounds {
    fn around(spots: impl Iterator<Item = Spot>) -> Option<Self> {
        spots.map(|spot| Self { low: spot, high: spot }).reduce(|a, b| Self {
            low: [a.low[0].min(b.low[0]), a.low[1].min(b.low[1])],
            high: [a.high[0].max(b.high[0]), a.high[1].max(b.high[1])],
        })
    }

    fn holds(&self, spot: Spot) -> bool {
        (0..2).all(|axis| (self.low[axis]..=self.high[axis]).contains(&spot[axis]))
    }

    fn meets(&self, &Edge { ends: ends @ [from, to], .. }: &Edge) -> bool {
        let Self { low, high } = *self;
        let overlaps = |axis: usize| {
            (from[axis].min(to[axis]) <= high[axis]) & (from[axis].max(to[axis]) >= low[axis])
        };
        // The corners farthest from the edge on either side.
        let corners = match (to[0] > from[0]) == (to[1] > from[1]) {
            true => [[low[0], high[1]], [high[0], low[1]]],
            false => [low, high],
        };
        (overlaps(0) & overlaps(1))
            && cross(ends, corners[0]).signum() * cross(ends, corners[1]).signum() <= 0
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::{Point, covered};

    /// By a ray to the east, one point and one ring at a time.
    fn holds(ring: &[Point], [x, y]: Point) -> bool {
        let mut inside = false;
        for &[a, b] in ring.array_windows() {
            let side = (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
            if side == 0.0 && (x - a[0]) * (x - b[0]) + (y - a[1]) * (y - b[1]) <= 0.0 {
                return true;
            }
            inside ^= (a[1] > y) != (b[1] > y) && (side > 0.0) == (b[1] > a[1]);
        }
        inside
    }

    #[test]
    fn tangled_rings_on_a_coarse_grid_agree_with_ray_casting() {
        let mut random = StdRng::seed_from_u64(1);
        for round in 0..300 {
            let size = [3, 8, 40][round % 3];
            let mut points = |count: usize| -> Vec<Point> {
                let mut value = || f64::from(random.random_range(-size..=size));
                (0..count).map(|_| [value(), value()]).collect()
            };
            let mut rings: Vec<_> = (0..=round % 4).map(|_| points(3 + round % 7)).collect();
            rings.iter_mut().for_each(|ring| ring.push(ring[0]));
            let edges = (rings.iter().zip(0..))
                .flat_map(|(ring, index)| ring.array_windows().map(move |&ends| (ends, index)));
            let points = points(149 + round % 2);
            let expected: Vec<_> =
                points.iter().map(|&point| rings.iter().any(|ring| holds(ring, point))).collect();
            assert_eq!(covered(&points, edges.collect(), false), expected, "round {round}");
        }
    }
}
