//! Coordinate systems: which one a file is in, and the way from there to WGS 84.

#[cfg_attr(not(feature = "layers"), path = "absent.rs")]
mod geodesy;
mod named;

pub(super) use geodesy::Conversion;
#[cfg(feature = "layers")]
pub(super) use geodesy::geographic_wkt;
pub use named::Crs;

/// How a position shows that it is outside its system's area of use.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "layers"), expect(dead_code))]
pub(super) enum Stray {
    /// The projection is far from true there, or has no such position.
    Distorted,
    /// It is far from every area in which the datum is known to be used.
    Remote,
}
