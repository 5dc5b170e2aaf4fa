//! From bytes to rows. Every format ends as a [`Sheet`], so that one set of rules reads them all.

#[cfg(any(feature = "xlsx", feature = "layers"))]
mod archive;
mod document;
mod geometry;
pub(super) mod json;
mod layer;
#[cfg(feature = "layers")]
mod layers;
mod merged;
mod request;
pub(super) mod rings;
mod rows;
mod sheet;
mod text;
pub(super) mod wkt;
#[cfg(feature = "xlsx")]
mod workbook;

pub(super) use document::Document;
pub(super) use geometry::Geometry;
pub(super) use layer::LayerWriter;
pub(super) use merged::Merged;
pub(super) use request::{Keep, Request};
pub(super) use rows::{Row, Rows};
pub(super) use sheet::{Claim, Origin, Sheet};
