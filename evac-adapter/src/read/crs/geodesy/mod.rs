//! Projections and datum shifts. The formulas and the EPSG registry are `proj-core`'s.

mod conversion;
mod datum_shift;
mod definition;
mod from_wkt;
mod registry;
mod tree;

pub(in crate::read) use conversion::Conversion;
pub(super) use definition::Definition;
pub(super) use from_wkt::from_wkt;
pub(super) use registry::from_code;
pub(in crate::read) use registry::geographic_wkt;
