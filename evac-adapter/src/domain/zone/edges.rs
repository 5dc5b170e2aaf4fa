//! Finds the edges near a segment or a box, however long and slanted they are.
//!
//! Each node of the tree bounds its edges by a box and by a strip along the longest of them, as in
//! Ballard's strip trees. Boxes alone would all overlap where an outline has many long spikes.

use crate::domain::city::shapes::{Point, extent};

const LEAF_EDGES: usize = 8;

pub(crate) struct Edges<T> {
    edges: Vec<([Point; 2], T)>,
    /// The children of node `n` are `2n + 1` and `2n + 2`, and each has half of its edges.
    nodes: Vec<Node>,
}

/// How far the edges reach along x, along y and along `normal`.
#[derive(Clone, Copy, Default)]
struct Node {
    normal: Point,
    ranges: [[f64; 2]; 3],
}

fn ranges(normal: Point, points: impl Iterator<Item = Point>) -> [[f64; 2]; 3] {
    points.fold([[f64::INFINITY, f64::NEG_INFINITY]; 3], |ranges, [x, y]| {
        let values = [x, y, normal[0] * x + normal[1] * y];
        [0, 1, 2].map(|at| [ranges[at][0].min(values[at]), ranges[at][1].max(values[at])])
    })
}

impl<T> Edges<T> {
    /// In O(n log n).
    pub fn new(mut edges: Vec<([Point; 2], T)>) -> Self {
        let leaves = edges.len().div_ceil(LEAF_EDGES).next_power_of_two();
        let mut nodes = vec![Node::default(); 2 * leaves - 1];
        build(&mut edges, 0, &mut nodes);
        Self { edges, nodes }
    }

    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// Whether `test` holds for some edge. It is offered at least those that come within `reach`,
    /// along each axis, of the convex hull of `corners`.
    pub fn any(
        &self,
        corners: &[Point],
        reach: Point,
        mut test: impl FnMut([Point; 2], &T) -> bool,
    ) -> bool {
        let meets = |node: &Node| {
            let across = node.normal[0].abs() * reach[0] + node.normal[1].abs() * reach[1];
            let own = ranges(node.normal, corners.iter().copied());
            let sides = own.iter().zip(node.ranges).zip([reach[0], reach[1], across]);
            sides.into_iter().all(|((own, other), reach)| {
                own[0] - reach <= other[1] && other[0] <= own[1] + reach
            })
        };
        self.search(&self.edges, 0, &meets, &mut test)
    }

    fn search(
        &self,
        edges: &[([Point; 2], T)],
        node: usize,
        meets: &impl Fn(&Node) -> bool,
        test: &mut impl FnMut([Point; 2], &T) -> bool,
    ) -> bool {
        if !meets(&self.nodes[node]) {
            return false;
        } else if edges.len() <= LEAF_EDGES {
            return edges.iter().any(|(ends, data)| test(*ends, data));
        }
        let (low, high) = edges.split_at(edges.len() / 2);
        self.search(low, 2 * node + 1, meets, test) || self.search(high, 2 * node + 2, meets, test)
    }
}

fn build<T>(edges: &mut [([Point; 2], T)], node: usize, nodes: &mut [Node]) {
    let normals = edges.iter().map(|([a, b], _)| [a[1] - b[1], b[0] - a[0]]);
    let size = |[x, y]: &Point| x.abs() + y.abs();
    let normal = normals.max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or_default();
    nodes[node] = Node { normal, ranges: ranges(normal, edges.iter().flat_map(|edge| edge.0)) };
    if edges.len() <= LEAF_EDGES {
        return;
    }
    let middle = |([a, b], _): &([Point; 2], T)| [a[0] + b[0], a[1] + b[1]];
    let [low, high] = extent(edges.iter().map(middle));
    let (axis, half) = (usize::from(high[1] - low[1] > high[0] - low[0]), edges.len() / 2);
    edges.select_nth_unstable_by(half, |a, b| middle(a)[axis].total_cmp(&middle(b)[axis]));
    let (low, high) = edges.split_at_mut(half);
    build(low, 2 * node + 1, nodes);
    build(high, 2 * node + 2, nodes);
}

/// The point of a segment that is nearest to `point`, as a share of the way along it, with the
/// square of its distance.
pub(crate) fn nearest([a, b]: [Point; 2], point: Point) -> (f64, f64) {
    let ([dx, dy], [x, y]) = ([b[0] - a[0], b[1] - a[1]], [point[0] - a[0], point[1] - a[1]]);
    let share = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    let [x, y] = [x - share * dx, y - share * dy];
    (share, x * x + y * y)
}

/// Whether two segments cross, or come within `reach` of each other.
pub(crate) fn are_near(one: [Point; 2], other: [Point; 2], reach: f64) -> bool {
    let straddles = |ends: [Point; 2], [from, to]: [Point; 2]| {
        let [a, b] = ends
            .map(|[x, y]| (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]));
        a * b < 0.0
    };
    let ends_near =
        |ends: [Point; 2], line| ends.iter().any(|&end| nearest(line, end).1 <= reach * reach);
    straddles(one, other) && straddles(other, one) || ends_near(one, other) || ends_near(other, one)
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn no_near_edge_is_missed_and_few_spikes_are_tried() {
        let mut random = StdRng::seed_from_u64(1);
        let tip = |index: i32| {
            let (sin, cos) = libm::sincos(f64::from(index) * std::f64::consts::TAU / 2000.0);
            [cos, sin].map(|it| it * if index % 2 == 0 { 1000.0 } else { 10.0 })
        };
        let spikes: Vec<_> = (0..2000).map(|index| ([tip(index), tip(index + 1)], ())).collect();
        let (tree, mut tried) = (Edges::new(spikes.clone()), 0);
        for _ in 0..200 {
            let from = [(); 2].map(|()| random.random_range(-900.0..900.0));
            let walk = [from, from.map(|it| it + random.random_range(-5.0..5.0))];
            let mut found = 0;
            tree.any(&walk, [0.5; 2], |edge, ()| {
                (tried, found) = (tried + 1, found + usize::from(are_near(walk, edge, 0.5)));
                false
            });
            assert_eq!(found, spikes.iter().filter(|it| are_near(walk, it.0, 0.5)).count());
        }
        assert!(tried < 200 * 50, "{tried}");
    }
}
