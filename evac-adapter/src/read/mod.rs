//! Reads cities, plans and travel times from the files that planners have.
//!
//! A table is CSV, TSV, a workbook, JSON, or a layer: GeoJSON, Esri JSON, KML, a Shapefile or a
//! GeoPackage, in any coordinate system. It may be in any common encoding and number format, with its
//! columns under their common names. Whatever reads two ways is an [`Error`] that names the file,
//! row, column, cause and remedy; whatever was assumed is among the [warnings](Reader::warnings).
//! Remedies name the options of the `evac` program, each of which has a method here.
//!
//! ```
//! use evac_adapter::read::{Reader, Source};
//!
//! let buildings = Source::bytes("buildings.csv", "ID;Lat;Lon;Residents\n007;48,85;2,35;1.200\n");
//! let shelters = Source::bytes("shelters.csv", "name,location,beds\nGym,\"48.86,2.34\",1500\n");
//! let mut reader = Reader::new();
//! let city = reader.city(&buildings, &shelters)?;
//! let plan = reader.plan(&Source::bytes("plan.csv", "building,shelter\n007,Gym\n"), &city)?;
//! assert_eq!(plan.assignments()[0].people, 1200);
//! # Ok::<(), evac_adapter::read::Error>(())
//! ```
//!
//! Reading takes time linear in a file's size, plus a sort of the pairs, and holds one file in
//! memory at a time. The limits are 4 GiB and 200,000,000 rows a file, 16 MiB a row, 4 MiB a cell,
//! 1,024 bytes an id or name, 128 levels of JSON, and 512 MiB for a decompressed workbook.

mod bridge;
mod columns;
mod count_header;
mod count_words;
mod counts;
mod crs;
mod file;
mod files;
mod filter;
mod format;
mod guess;
mod header;
mod limits;
mod memo;
mod names;
mod note;
mod numerals;
mod options;
mod pairs;
#[cfg(feature = "layers")]
mod raster;
mod reader;
mod selection;
mod shapes;
mod sites;
mod source;
mod spelling;
#[cfg(feature = "roads")]
mod streets;
mod surface;
mod system;
mod table;
mod value;
mod vocabulary;
mod zones;

pub use columns::Columns;
pub use crs::Crs;
pub use files::Files;
pub use filter::Filter;
pub use note::{Error, Note};
pub use options::{DecimalMark, Encoding, XyUnit};
#[allow(unused_imports)]
pub(crate) use pairs::{PlanGroup, ReadPlan};
pub use reader::{Reader, find_shelter};
#[cfg(feature = "job")]
pub(crate) use source::Amount;
pub use source::Source;

pub use crate::domain::city::shapes::{Polygon, Shapes};
