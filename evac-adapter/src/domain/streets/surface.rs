//! Distances on the globe or on a plane. Snapping works on vectors, on the globe from its centre,
//! so that the poles and the 180th meridian are places like any other.

use crate::domain::city::City;
use crate::domain::city::shapes::Point;

const EARTH_RADIUS_METRES: f64 = 6_371_008.8;

/// Metres along three axes.
pub(crate) type Vector = [f64; 3];

/// What streets lie on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Surface {
    /// Points are a longitude and a latitude.
    Globe,
    /// Points are x and y in metres.
    Plane,
}

impl Surface {
    pub fn of(city: &City) -> Self {
        if city.is_geographic() { Self::Globe } else { Self::Plane }
    }

    pub fn vector(self, point: Point) -> Vector {
        if self == Self::Plane {
            return [point[0], point[1], 0.0];
        }
        let [(east, front), (north, across)] = point.map(|angle| libm::sincos(angle.to_radians()));
        [across * front, across * east, north].map(|part| part * EARTH_RADIUS_METRES)
    }

    /// The point of the surface straight above a point of a chord.
    pub fn above(self, inner: Vector) -> Vector {
        if self == Self::Plane {
            return inner;
        }
        let height = chord(inner, [0.0; 3]).max(f64::MIN_POSITIVE);
        inner.map(|part| part / height * EARTH_RADIUS_METRES)
    }

    /// The shortest distance between two points of the surface.
    pub fn metres(self, a: Vector, b: Vector) -> f64 {
        let diameter = 2.0 * EARTH_RADIUS_METRES;
        match self {
            Self::Globe => diameter * libm::asin((chord(a, b) / diameter).min(1.0)),
            Self::Plane => chord(a, b),
        }
    }

    /// The metres in a unit of each coordinate, around a point.
    pub fn scale(self, near: Point) -> [f64; 2] {
        let degree = EARTH_RADIUS_METRES.to_radians();
        match self {
            Self::Globe => [degree * libm::cos(near[1].to_radians()).max(1e-6), degree],
            Self::Plane => [1.0; 2],
        }
    }

    /// `point`, with the longitude that is nearest to `other`'s, even if that is past ±180.
    pub fn beside(self, other: Point, point: Point) -> Point {
        match self {
            Self::Globe => [point[0] - 360.0 * ((point[0] - other[0]) / 360.0).round(), point[1]],
            Self::Plane => point,
        }
    }

    /// The point `share` of the way from one end of a short line to the other.
    pub fn between(self, [from, to]: [Point; 2], share: f64) -> Point {
        if share >= 1.0 {
            return to;
        }
        let to = self.beside(from, to);
        let point = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
        if point[0].abs() > 180.0 { self.beside([0.0; 2], point) } else { point }
    }
}

fn chord(a: Vector, b: Vector) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]) * (a[axis] - b[axis])).sum::<f64>().sqrt()
}
