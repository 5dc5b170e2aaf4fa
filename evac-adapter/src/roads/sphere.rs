//! Positions on the globe. Snapping works on vectors from the Earth's centre, so that the poles
//! and the 180th meridian are places like any other.

const EARTH_RADIUS_METRES: f64 = 6_371_008.8;
const UNITS_PER_DEGREE: f64 = 1e7;

/// Metres from the Earth's centre along three axes.
pub(super) type Vector = [f64; 3];

/// A position in units of 10⁻⁷ degrees, as OpenStreetMap stores it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Point {
    latitude: i32,
    longitude: i32,
}

impl Point {
    /// `None` for a position off the globe.
    pub fn from_nanodegrees(latitude: i128, longitude: i128) -> Option<Self> {
        let units = |nanodegrees: i128, most_degrees: u32| {
            let units = i32::try_from(i64::try_from(nanodegrees).ok()? / 100).ok()?;
            (units.unsigned_abs() <= most_degrees * 10_000_000).then_some(units)
        };
        Some(Self { latitude: units(latitude, 90)?, longitude: units(longitude, 180)? })
    }

    /// Latitude and longitude.
    pub fn degrees(self) -> [f64; 2] {
        [self.latitude, self.longitude].map(|units| f64::from(units) / UNITS_PER_DEGREE)
    }
}

/// A range of latitudes and longitudes, ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    /// The bounds of a file that states none: its streets, and about 50 m for the houses along them.
    pub fn around(points: impl Iterator<Item = Point>) -> Option<Self> {
        let corner = |a: Point, b: Point, pick: fn(i32, i32) -> i32| Point {
            latitude: pick(a.latitude, b.latitude),
            longitude: pick(a.longitude, b.longitude),
        };
        let shifted = |Point { latitude, longitude }, units| Point {
            latitude: latitude + units,
            longitude: longitude + units,
        };
        points.map(|it| Self { low: shifted(it, -5000), high: shifted(it, 5000) }).reduce(|a, b| {
            Self { low: corner(a.low, b.low, i32::min), high: corner(a.high, b.high, i32::max) }
        })
    }

    pub fn contains(&self, degrees: [f64; 2]) -> bool {
        let (low, high) = (self.low.degrees(), self.high.degrees());
        (0..2).all(|axis| (low[axis]..=high[axis]).contains(&degrees[axis]))
    }
}

/// The point of the surface at a latitude and longitude.
pub(super) fn vector(degrees: [f64; 2]) -> Vector {
    let [(north, across), (east, front)] = degrees.map(|angle| libm::sincos(angle.to_radians()));
    [across * front, across * east, north].map(|part| part * EARTH_RADIUS_METRES)
}

/// The point of the surface straight above `inner`.
pub(super) fn surface(inner: Vector) -> Vector {
    let height = chord(inner, [0.0; 3]).max(f64::MIN_POSITIVE);
    inner.map(|part| part / height * EARTH_RADIUS_METRES)
}

/// The great-circle distance in metres between two points of the surface.
pub(super) fn metres(a: Vector, b: Vector) -> f64 {
    let diameter = 2.0 * EARTH_RADIUS_METRES;
    diameter * libm::asin((chord(a, b) / diameter).min(1.0))
}

fn chord(a: Vector, b: Vector) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]) * (a[axis] - b[axis])).sum::<f64>().sqrt()
}
