//! Walking along the streets of an OpenStreetMap extract, or of a town's own layer of lines.
//!
//! ```no_run
//! # fn run(city: &evac_adapter::City) -> Result<(), Box<dyn std::error::Error>> {
//! use evac_adapter::read::{Reader, Source};
//! use evac_adapter::roads::Streets;
//! use evac_adapter::{Scenario, Travel};
//!
//! let streets = Streets::open(&mut Reader::new(), &Source::file("city.osm.pbf"), city)?;
//! let walks = streets.connect(city)?;
//! for warning in walks.warnings() {
//!     eprintln!("{warning}");
//! }
//! let outcome = Scenario::new(city).travel(Travel::streets(walks)).plan()?;
//! # Ok(()) }
//! ```

pub use crate::domain::streets::{Error, Streets, Walks};
