//! The rough extent of some points, on a plane or on the globe.

use crate::domain::city::shapes::Point;

pub(super) const METRES_PER_DEGREE: f64 = 111_195.0;
/// The middle and the radius of a city are taken from about this many points of each table.
const SAMPLE: usize = 2048;
/// A point is far if it is this many times as far out as three quarters of them all,
const FAR_RADII: f64 = 10.0;
/// and beyond a day's walk.
const FAR_METRES: f64 = 20_000.0;

pub(super) fn sample(points: &[Point]) -> Vec<Point> {
    points.iter().copied().step_by(points.len() / SAMPLE + 1).collect()
}

/// Whether at least half could be a longitude and a latitude, in either order.
pub(super) fn mostly_fit_degrees(sample: &[Point]) -> bool {
    let fits = |[x, y]: &&Point| x.abs().max(y.abs()) <= 360.0 && x.abs().min(y.abs()) <= 90.0;
    2 * sample.iter().filter(fits).count() >= sample.len()
}

/// As metres, these would be a city of a few steps across, measured to a fraction of a metre.
pub(super) fn look_like_degrees<'p>(points: impl Iterator<Item = &'p Point>) -> bool {
    let (mut sample, mut has_fraction) = (Vec::new(), false);
    for &[x, y] in points {
        if !(x.abs().max(y.abs()) <= 180.0 && x.abs().min(y.abs()) <= 90.0) {
            return false;
        }
        has_fraction |= x.fract() != 0.0 || y.fract() != 0.0;
        sample.extend((sample.len() < SAMPLE).then_some([x, y]));
    }
    let plane = Surface::around(&sample, false);
    has_fraction && plane.is_some_and(|plane| plane.radius(&sample) <= 5.0)
}

/// Rough distances from the middle of some points.
pub(super) struct Surface {
    pub middle: Point,
    /// Metres in one unit of each coordinate.
    scale: Point,
    is_globe: bool,
}

impl Surface {
    pub fn around(sample: &[Point], is_globe: bool) -> Option<Self> {
        let median = |axis: usize| quantile(sample.iter().map(|point| point[axis]).collect(), 2);
        let middle = [median(0)?, median(1)?];
        let scale = match is_globe {
            true => [libm::cos(middle[1].to_radians()), 1.0].map(|s| s * METRES_PER_DEGREE),
            false => [1.0; 2],
        };
        Some(Self { middle, scale, is_globe })
    }

    pub fn distance(&self, point: Point) -> f64 {
        let [dx, dy] = self.offset(point);
        (dx * dx + dy * dy).sqrt()
    }

    /// Metres to the east and the north of the middle.
    pub fn offset(&self, [x, y]: Point) -> Point {
        let across = x - self.middle[0];
        let across = if self.is_globe && across.abs() > 180.0 {
            across - 360f64.copysign(across)
        } else {
            across
        };
        [across * self.scale[0], (y - self.middle[1]) * self.scale[1]]
    }

    /// The distance within which three quarters of the points lie.
    fn radius(&self, sample: &[Point]) -> f64 {
        quantile(sample.iter().map(|&point| self.distance(point)).collect(), 3).unwrap_or(0.0)
    }

    pub fn far_limit(&self, sample: &[Point]) -> f64 {
        (FAR_RADII * self.radius(sample)).max(FAR_METRES)
    }
}

fn quantile(mut values: Vec<f64>, quarters: usize) -> Option<f64> {
    let rank = values.len().checked_sub(1)? * quarters / 4;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}
