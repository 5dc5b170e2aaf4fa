//! A lower bound on the arrival within any box, in constant time.

use crate::domain::city::shapes::Point;

/// The blocks along a side, a power of two. Under a town they are about as wide as a raster's cells.
const SIDE: usize = 256;

/// A pyramid of minima: each level has half as many blocks along a side as the one before.
pub(super) struct Floor {
    corners: [Point; 2],
    levels: Vec<Vec<f64>>,
}

impl Floor {
    /// Outside `corners` the hazard never arrives. Each block starts from the minutes at its middle.
    pub(super) fn new(corners: [Point; 2], minutes_at: impl Fn(Point) -> f64) -> Self {
        let [low, high] = corners;
        let middle = |axis: usize, block: usize| {
            low[axis] + (high[axis] - low[axis]) * (block as f64 + 0.5) / SIDE as f64
        };
        let blocks =
            (0..SIDE * SIDE).map(|at| minutes_at([middle(0, at % SIDE), middle(1, at / SIDE)]));
        Self { corners, levels: vec![blocks.collect()] }
    }

    /// For each axis, the first and the last block of the box with these corners.
    fn blocks(&self, [a, b]: [Point; 2]) -> [[usize; 2]; 2] {
        let [low, high] = self.corners;
        [0, 1].map(|axis| {
            let block = |it: f64| {
                (((it - low[axis]) / (high[axis] - low[axis]) * SIDE as f64) as usize).min(SIDE - 1)
            };
            [block(a[axis].min(b[axis])), block(a[axis].max(b[axis]))]
        })
    }

    pub(super) fn lower(&mut self, corners: [Point; 2], minutes: f64) {
        let [[left, right], [top, bottom]] = self.blocks(corners);
        for row in top..=bottom {
            self.levels[0][row * SIDE..][left..=right]
                .iter_mut()
                .for_each(|it| *it = it.min(minutes));
        }
    }

    pub(super) fn finish(mut self) -> Self {
        for level in 1..=SIDE.ilog2() as usize {
            let (side, fine) = (SIDE >> level, &self.levels[level - 1]);
            let least = |at: usize| {
                let first = at / side * 4 * side + at % side * 2;
                [0, 1, 2 * side, 2 * side + 1]
                    .map(|it| fine[first + it])
                    .into_iter()
                    .fold(f64::INFINITY, f64::min)
            };
            self.levels.push((0..side * side).map(least).collect());
        }
        self
    }

    /// The bound for the box with these corners, and whether a smaller box would hardly raise it.
    pub(super) fn within(&self, corners: [Point; 2]) -> (f64, bool) {
        let [[left, right], [top, bottom]] = self.blocks(corners);
        let span = (right - left).max(bottom - top);
        let level = span.next_power_of_two().ilog2() as usize;
        let at =
            |x: usize, y: usize| self.levels[level][(y >> level) * (SIDE >> level) + (x >> level)];
        (at(left, top).min(at(right, top)).min(at(left, bottom)).min(at(right, bottom)), span <= 2)
    }
}
