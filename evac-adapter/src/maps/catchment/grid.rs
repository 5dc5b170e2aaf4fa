//! The whole numbers that catchments are drawn in, so that neighbours share their borders exactly.

use crate::domain::city::shapes::Point;

/// Billionths of a degree, or tenths of a millimetre.
pub(super) type Spot = [i64; 2];
/// It does not repeat its first spot. An outer ring runs anticlockwise, and a hole clockwise.
pub(super) type Ring = Vec<Spot>;
/// An outer ring, and then its holes.
pub(super) type Piece = Vec<Ring>;

/// About as many units as this make a metre northwards.
pub(super) const UNITS_A_METRE: i64 = 10_000;

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    /// For degrees: longitudes are kept within 180° of this one, even if that is past ±180.
    meridian: Option<f64>,
    /// How long a unit eastwards is, beside a unit northwards.
    pub aspect: f64,
}

impl Grid {
    pub fn new(points: &[Point], in_degrees: bool) -> Self {
        if !in_degrees || points.is_empty() {
            return Self { meridian: None, aspect: 1.0 };
        }
        let [longitude, latitude] = [0, 1].map(|axis| {
            let mut values: Vec<_> = points.iter().map(|point| point[axis]).collect();
            *values.select_nth_unstable_by(points.len() / 2, f64::total_cmp).1
        });
        Self { meridian: Some(longitude), aspect: libm::cos(latitude.to_radians()).max(0.01) }
    }

    fn scale(self) -> f64 {
        if self.meridian.is_some() { 1e9 } else { UNITS_A_METRE as f64 }
    }

    pub fn spot(self, [x, y]: Point) -> Spot {
        let turns = self.meridian.map_or(0.0, |meridian| ((x - meridian) / 360.0).round());
        [x - 360.0 * turns, y].map(|value| (value * self.scale()).round() as i64)
    }

    pub fn point(self, spot: Spot) -> Point {
        spot.map(|value| value as f64 / self.scale())
    }
}

/// Twice the area within a ring: negative for a hole.
pub(super) fn twice_area(ring: &[Spot]) -> i128 {
    let next = ring.iter().cycle().skip(1);
    let cross = |(a, b): (&Spot, &Spot)| i128::from(a[0] - b[0]) * i128::from(a[1] + b[1]);
    ring.iter().zip(next).map(cross).sum()
}

/// The lowest and the highest corner.
pub(super) fn bounds<'a>(spots: impl Iterator<Item = &'a Spot>) -> [Spot; 2] {
    spots.fold([[i64::MAX; 2], [i64::MIN; 2]], |[low, high], spot| {
        [[0, 1].map(|at| low[at].min(spot[at])), [0, 1].map(|at| high[at].max(spot[at]))]
    })
}
