//! Walking along streets, and the report, through the public API.
#![cfg(all(feature = "roads", feature = "report"))]

mod extract;
mod files;
mod report;
mod routes;
