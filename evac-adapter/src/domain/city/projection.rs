//! Where a planar city lies on the globe.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use super::shapes::Point;

/// Converts between a city's x and y and `[longitude, latitude]` on WGS 84. Far from the city,
/// either direction may have no answer.
pub(crate) trait Projection: Debug + Send + Sync + RefUnwindSafe {
    fn unproject(&self, xy: Point) -> Option<Point>;

    fn project(&self, lon_lat: Point) -> Option<Point>;
}
