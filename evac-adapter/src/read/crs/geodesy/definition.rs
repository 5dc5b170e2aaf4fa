//! A coordinate system, with what `proj-core` leaves out of one: the prime meridian, the unit of
//! angles and the directions of the axes.

use proj_core::{AxisOrder, CrsDef, Datum, GeographicCrsDef, HelmertParams, ProjectedCrsDef};

use crate::domain::city::shapes::Point;

/// Datums within two metres of WGS 84: itself, ETRS89, NAD83, SIRGAS 2000, GDA94, GDA2020,
/// JGD2000, JGD2011 and China 2000.
pub(super) const NEAR_WGS84: [u32; 9] = [6326, 6258, 6269, 6674, 6283, 1168, 6612, 1128, 1043];

#[derive(Debug)]
pub(in crate::read::crs) struct Definition {
    /// Geographic or projected. Its longitudes count from `meridian`.
    pub(super) crs: CrsDef,
    /// In degrees east of Greenwich.
    pub(super) meridian: f64,
    pub(super) axes: Axes,
    /// To WGS 84, if the file gives one itself.
    pub(super) shift: Option<HelmertParams>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Axes {
    EastNorth,
    /// As in southern Africa.
    WestSouth,
    /// As in Czechia and Slovakia.
    SouthWest,
    /// Longitude and latitude, in a unit of so many degrees.
    Angles(f64),
}

impl Axes {
    pub fn normalise(self, [x, y]: Point) -> Point {
        match self {
            Self::EastNorth => [x, y],
            Self::WestSouth => [-x, -y],
            Self::SouthWest => [-y, -x],
            Self::Angles(degrees) => [x * degrees, y * degrees],
        }
    }

    pub fn restore(self, point: Point) -> Point {
        match self {
            Self::Angles(degrees) => Self::Angles(1.0 / degrees).normalise(point),
            _ => self.normalise(point),
        }
    }
}

impl Definition {
    /// Whether its coordinates serve as they are for those of WGS 84.
    pub fn is_plain_degrees(&self) -> bool {
        (self.axes, self.meridian, self.shift) == (Axes::Angles(1.0), 0.0, None)
            && NEAR_WGS84.contains(&self.crs.datum().epsg())
    }

    pub fn metres_per_unit(&self) -> Option<f64> {
        self.crs.as_projected().map(ProjectedCrsDef::linear_unit_to_meter)
    }

    pub fn is_north_first(&self) -> bool {
        self.crs.is_projected()
            && proj_core::lookup_authority_axis_order(self.crs.epsg()) == Some(AxisOrder::NorthEast)
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        self.crs.semantically_equivalent(&other.crs)
            && (self.meridian, self.axes, self.shift) == (other.meridian, other.axes, other.shift)
    }
}

/// Longitude and latitude on a datum.
pub(super) fn globe(datum: &Datum) -> CrsDef {
    CrsDef::Geographic(GeographicCrsDef::new(0, datum.clone(), ""))
}
