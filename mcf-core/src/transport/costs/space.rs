//! Points of any dimension. Up to three, boxes prune the scans; beyond that they seldom can, and a
//! row's costs are computed to all columns at once.

use super::computed::{Computed, Formula};
use super::kind::Kind;
use super::points::Points;
use super::points::metric::{Euclidean, Manhattan, Metric, Squared, round, snap};
use crate::Error;
use crate::runtime::vector::instruction_set;
use crate::transport::limits::check_count;

/// The most that a cost may be.
const MOST: f64 = (1u64 << 47) as f64;
/// Columns whose sums stay in registers.
const LANES: usize = 32;

/// How far apart two points are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Distance {
    /// The sum of the differences along the axes.
    Manhattan,
    /// The length of the straight line.
    Euclidean,
    /// Its square, as in k-means and the 2-Wasserstein distance.
    SquaredEuclidean,
}

/// Coordinates come point after point.
pub(super) fn kind<'a>(
    [rows, columns]: [&'a [f64]; 2],
    dimension: usize,
    distance: Distance,
    scale: f64,
) -> Result<Box<dyn Kind + 'a>, Error> {
    let euclidean = Euclidean::new(scale)?;
    let points = [rows, columns];
    check(points, dimension, distance, scale)?;
    match (distance, dimension) {
        (Distance::Manhattan, ..=2) => pruned(points, dimension, Manhattan::new(scale, 0)?),
        (Distance::Euclidean, ..=2) => pruned::<2>(points, dimension, euclidean),
        (Distance::Euclidean, 3) => pruned::<3>(points, dimension, euclidean),
        (Distance::SquaredEuclidean, ..=2) => pruned::<2>(points, dimension, Squared(scale)),
        (Distance::SquaredEuclidean, 3) => pruned::<3>(points, dimension, Squared(scale)),
        _ => {
            let dense = Dense::new(rows, columns, dimension, distance, scale);
            Ok(Box::new(Computed::new(columns.len() / dimension, dense, None)))
        }
    }
}

fn pruned<'a, const D: usize>(
    points: [&[f64]; 2],
    dimension: usize,
    metric: impl Metric<D> + 'a,
) -> Result<Box<dyn Kind + 'a>, Error> {
    let padded =
        |point: &[f64]| std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0));
    let [rows, columns] = points.map(|all| all.chunks(dimension).map(padded).collect::<Vec<_>>());
    Ok(Box::new(Points::new(rows.into(), &columns, metric)?))
}

struct Dense<'a> {
    rows: &'a [f64],
    /// For each group of columns and then each axis, their coordinates.
    columns: Vec<[f64; LANES]>,
    dimension: usize,
    distance: Distance,
    scale: f64,
}

impl<'a> Dense<'a> {
    fn new(
        rows: &'a [f64],
        columns: &[f64],
        dimension: usize,
        distance: Distance,
        scale: f64,
    ) -> Self {
        let mut grouped =
            vec![[0.0; LANES]; (columns.len() / dimension).div_ceil(LANES) * dimension];
        for (column, point) in columns.chunks(dimension).enumerate() {
            for (axis, &coordinate) in point.iter().enumerate() {
                grouped[column / LANES * dimension + axis][column % LANES] = coordinate;
            }
        }
        Self { rows, columns: grouped, dimension, distance, scale }
    }

    /// The costs from a row to one group of columns.
    #[inline(always)]
    fn group(&self, row: usize, group: usize) -> [i64; LANES] {
        let point = &self.rows[row * self.dimension..][..self.dimension];
        let (mut sums, mut costs, scale) = ([0.0; LANES], [0; LANES], self.scale);
        for (&from, to) in point.iter().zip(&self.columns[group * self.dimension..]) {
            for lane in 0..LANES {
                sums[lane] += match self.distance {
                    Distance::Manhattan => (snap(from * scale) - snap(to[lane] * scale)).abs(),
                    _ => (from - to[lane]) * (from - to[lane]),
                };
            }
        }
        for lane in 0..LANES {
            costs[lane] = round(match self.distance {
                Distance::Manhattan => sums[lane],
                Distance::Euclidean => sums[lane].sqrt() * scale,
                Distance::SquaredEuclidean => sums[lane] * scale,
            });
        }
        costs
    }
}

impl Formula for Dense<'_> {
    fn cost(&self, row: usize, column: usize) -> Option<i64> {
        Some(self.group(row, column / LANES)[column % LANES])
    }

    fn fill(&self, row: usize, mut first: usize, mut costs: &mut [i64]) {
        fearless_simd::dispatch!(instruction_set(), _simd => {
            while let count @ 1.. = costs.len().min(LANES - first % LANES) {
                let (next, rest) = std::mem::take(&mut costs).split_at_mut(count);
                next.copy_from_slice(&self.group(row, first / LANES)[first % LANES..][..count]);
                (first, costs) = (first + count, rest);
            }
        });
    }
}

/// Checks the shape, and that no scaled coordinate and no cost is beyond [`MOST`].
fn check(
    points: [&[f64]; 2],
    dimension: usize,
    distance: Distance,
    scale: f64,
) -> Result<(), Error> {
    for (noun, all) in ["row", "column"].into_iter().zip(points) {
        if dimension == 0 || !all.len().is_multiple_of(dimension) {
            let what = format!("the number of the {noun}s' coordinates, {},", all.len());
            let remedy = "give each point one for each dimension, of which there is at least one";
            return Err(Error::out_of_range(what, format!("the multiples of {dimension}"), remedy));
        }
        check_count("the list of points", all.len() / dimension)?;
        if let Some(at) = all.iter().position(|it| !(0.0..=MOST).contains(&(it * scale).abs())) {
            let what = format!("the coordinate {} of {noun} {}", all[at], at / dimension);
            let remedy = "give finite coordinates within that bound";
            return Err(Error::out_of_range(what, format!("±{:e}", MOST / scale), remedy));
        }
    }
    let side = |axis: usize| {
        let along = points.iter().flat_map(|all| all.iter().skip(axis).step_by(dimension));
        let (low, high) =
            along.fold((f64::MAX, f64::MIN), |(low, high), &it| (low.min(it), high.max(it)));
        high - low
    };
    let sides = (0..dimension.min(points[0].len() + points[1].len())).map(side);
    let across: f64 = match distance {
        Distance::Manhattan => sides.sum(),
        Distance::Euclidean => sides.map(|it| it * it).sum::<f64>().sqrt(),
        Distance::SquaredEuclidean => sides.map(|it| it * it).sum(),
    };
    match across * scale <= MOST {
        true => Ok(()),
        false => Err(Error::out_of_range(
            "the cost across the points' box",
            "2^47",
            "use a smaller scale",
        )),
    }
}
