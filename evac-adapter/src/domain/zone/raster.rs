//! A grid of values over a town.

use std::ops::Range;
use std::sync::Arc;

use crate::domain::city::projection::Projection;
use crate::domain::city::shapes::Point;

/// From this column of a row on, the cells have this value; NaN is none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub start: u32,
    pub value: f32,
}

/// The part of a raster that lies under a town and its surroundings. A row is kept as runs of equal
/// cells, so a hazard takes memory for its outline and not for its area.
#[derive(Clone, Debug)]
pub(crate) struct Raster {
    /// Projects the city's coordinates to a column and a row, counted from the file's first corner.
    pub frame: Arc<dyn Projection>,
    /// The columns and rows of the whole file.
    pub size: [u32; 2],
    /// Those that are held.
    pub window: [Range<u32>; 2],
    /// One for each row of the window. Its last run, if any, has no value.
    pub rows: Arc<[Vec<Run>]>,
}

impl Raster {
    /// Whether the file has a cell at this point, with or without a value.
    #[cfg(feature = "layers")]
    pub(crate) fn extends_to(&self, point: Point) -> bool {
        self.frame.project(point).is_some_and(|cell| holds(&self.size.map(|it| 0..it), cell))
    }

    /// Whether the cell has a value, or might have: ground that was not read is not called safe.
    pub(super) fn covers(&self, point: Point) -> bool {
        self.frame
            .project(point)
            .is_some_and(|it| self.value_in(it).is_some() || self.is_cropped(it))
    }

    /// Whether a straight walk passes through a cell that it [covers](Self::covers).
    pub(crate) fn touches(&self, ends: [Point; 2]) -> bool {
        let [Some(a), Some(b)] = ends.map(|end| self.frame.project(end)) else { return false };
        let [top, bottom] = if a[1] <= b[1] { [a, b] } else { [b, a] };
        let x_at = |y: f64| top[0] + (bottom[0] - top[0]) * (y - top[1]) / (bottom[1] - top[1]);
        self.is_cropped(a)
            || self.is_cropped(b)
            || self.rows_between(top[1], bottom[1]).any(|row| {
                let y = f64::from(row);
                let from = if y <= top[1] { top[0] } else { x_at(y) };
                let to = if y + 1.0 >= bottom[1] { bottom[0] } else { x_at(y + 1.0) };
                self.has_value_between(row, [from.min(to), from.max(to)])
            })
    }

    /// Visits the runs with a value that a line in columns and rows passes through, each with the shares
    /// of the way at which it enters and leaves.
    #[cfg(feature = "roads")]
    pub(crate) fn each_cell(&self, [a, b]: [Point; 2], mut visit: impl FnMut([f64; 2], f64)) {
        let within = |axis: usize, low: f64, high: f64, [from, to]: [f64; 2]| {
            if a[axis] == b[axis] {
                return [from, to];
            }
            let [first, last] = [low, high].map(|it| (it - a[axis]) / (b[axis] - a[axis]));
            [first.min(last).clamp(from, to), first.max(last).clamp(from, to)]
        };
        for row in self.rows_between(a[1].min(b[1]), a[1].max(b[1])) {
            let shares = within(1, row.into(), f64::from(row) + 1.0, [0.0, 1.0]);
            let [first, last] = shares.map(|share| a[0] + share * (b[0] - a[0]));
            let runs = self.runs_from(row, first.min(last)).array_windows();
            for [run, next] in runs.take_while(|[run, _]| f64::from(run.start) <= first.max(last)) {
                if !run.value.is_nan() {
                    visit(within(0, run.start.into(), next.start.into(), shares), run.value.into());
                }
            }
        }
    }

    /// The rows that are held, of those from one height to another.
    pub(super) fn rows_between(&self, top: f64, bottom: f64) -> Range<u32> {
        let rows = &self.window[1];
        (top as u32).max(rows.start)..((bottom + 1.0) as u32).min(rows.end)
    }

    /// For a row that is held.
    pub(super) fn has_value_between(&self, row: u32, [from, to]: [f64; 2]) -> bool {
        let runs = self.runs_from(row, from).iter();
        runs.take_while(|run| f64::from(run.start) <= to).any(|run| !run.value.is_nan())
    }

    /// Likewise for a cell without a value.
    pub(super) fn has_gap_between(&self, row: u32, [from, to]: [f64; 2]) -> bool {
        !matches!(self.runs_from(row, from), [run, next, ..]
            if f64::from(run.start) <= from && !run.value.is_nan() && f64::from(next.start) > to)
    }

    fn runs_from(&self, row: u32, x: f64) -> &[Run] {
        let runs = &self.rows[(row - self.window[1].start) as usize];
        &runs[runs.partition_point(|run| f64::from(run.start) <= x).saturating_sub(1)..]
    }

    fn value_in(&self, cell @ [x, y]: Point) -> Option<f32> {
        let run = holds(&self.window, cell).then(|| self.runs_from(y as u32, x).first())??;
        Some(run.value).filter(|value| f64::from(run.start) <= x && !value.is_nan())
    }

    pub(crate) fn is_cropped(&self, cell: Point) -> bool {
        holds(&self.size.map(|it| 0..it), cell) && !holds(&self.window, cell)
    }
}

fn holds(ranges: &[Range<u32>; 2], cell: Point) -> bool {
    ranges
        .iter()
        .zip(cell)
        .all(|(range, it)| (f64::from(range.start)..f64::from(range.end)).contains(&it))
}
