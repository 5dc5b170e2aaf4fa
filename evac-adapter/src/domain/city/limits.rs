//! How large a city may be.

/// The most buildings, or shelters, in a city.
pub(crate) const MAX_SITES: usize = 1_000_000_000;
/// The most people in a building, places in a shelter, or people in one line of a plan.
pub(crate) const MAX_COUNT: u64 = 1_000_000_000_000;
/// The most people in a city or a plan, and the most places. Exact as an `f64`.
pub(crate) const MAX_TOTAL: u64 = 1_000_000_000_000_000;
/// The largest planar coordinate, in either direction.
pub(crate) const MAX_COORDINATE: f64 = 1e9;
