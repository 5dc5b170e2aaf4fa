//! From a city's positions to the whole numbers of the page's map.

use crate::City;

const METRES_A_DEGREE: f64 = 111_195.08;
/// Kept around even the smallest town, since a route may take a far bridge.
const MARGIN_METRES: f64 = 2500.0;

/// Map units, with y running downwards.
pub(in crate::report) type Spot = [i64; 2];

/// A flat map that is true to scale at the middle of the city.
#[derive(Clone, serde::Serialize)]
pub(in crate::report) struct Frame {
    middle: [f64; 2],
    #[serde(skip)]
    is_geographic: bool,
    /// Map units in a step of x and of y.
    stretch: [f64; 2],
    /// Metres, or blocks, in a map unit.
    #[serde(skip)]
    pub unit: f64,
    /// The least and the greatest x and y of what is worth drawing.
    #[serde(skip)]
    surroundings: [Spot; 2],
}

impl Frame {
    /// `None` for a city with no positions.
    pub fn new(city: &City) -> Option<Self> {
        let points = || city.buildings.points.iter().chain(&city.shelters.points);
        if !city.has_positions() || points().next().is_none() {
            return None;
        }
        // The median ignores stray points, and stays within a city on the 180th meridian.
        let middle = [0, 1].map(|axis| {
            let mut values: Vec<_> = points().map(|point| point[axis]).collect();
            let half = values.len() / 2;
            *values.select_nth_unstable_by(half, f64::total_cmp).1
        });
        let is_geographic = city.is_geographic();
        let (unit, [east, north]) = if is_geographic {
            (0.5, [libm::cos(middle[1].to_radians()), 1.0].map(|it| it * METRES_A_DEGREE))
        } else {
            let offsets = points().flat_map(|it| [it[0] - middle[0], it[1] - middle[1]]);
            (offsets.map(f64::abs).fold(1.0, f64::max) / 1e6, [1.0; 2])
        };
        let stretch = [east / unit, -north / unit];
        let frame = Self { middle, is_geographic, stretch, unit, surroundings: [[0; 2]; 2] };
        let [low, high] =
            points().map(|&point| frame.spot(point)).fold([[0; 2]; 2], |[low, high], it| {
                [[0, 1].map(|at| it[at].min(low[at])), [0, 1].map(|at| it[at].max(high[at]))]
            });
        let margin = (high[0] - low[0]).max(high[1] - low[1]) / 4 + (MARGIN_METRES / unit) as i64;
        Some(Self {
            surroundings: [low.map(|it| it - margin), high.map(|it| it + margin)],
            ..frame
        })
    }

    /// Whether the box around some spots meets the city's surroundings.
    pub fn is_near(&self, spots: &[Spot]) -> bool {
        let [low, high] = self.surroundings;
        (0..2).all(|axis| {
            spots.iter().any(|it| it[axis] >= low[axis])
                && spots.iter().any(|it| it[axis] <= high[axis])
        })
    }

    pub fn spots(&self, points: &[[f64; 2]]) -> Vec<Spot> {
        points.iter().map(|&point| self.spot(point)).collect()
    }

    /// Takes `[x, y]` or `[longitude, latitude]`.
    pub fn spot(&self, [x, y]: [f64; 2]) -> Spot {
        let mut east = x - self.middle[0];
        if self.is_geographic {
            east -= 360.0 * (east / 360.0).round();
        }
        [east * self.stretch[0], (y - self.middle[1]) * self.stretch[1]].map(|it| it.round() as i64)
    }
}
