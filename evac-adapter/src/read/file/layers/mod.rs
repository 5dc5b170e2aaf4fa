//! The formats of GIS programs.

mod code_page;
mod dbf;
mod geopackage;
pub(super) mod kml;
mod shapefile;
mod wkb;
mod zipped;

use super::request::Request;
use super::sheet::Sheet;
use crate::read::format::Format;
use crate::read::note::{Error, Quoted, Warnings};

/// `None` unless the file is of one of these formats.
pub(super) fn read(
    format: Format,
    bytes: &[u8],
    request: Request<'_>,
    warnings: &mut Warnings,
) -> Option<Result<Sheet<'static>, Error>> {
    let source = request.source;
    let sheet = match format {
        Format::Shapefile => Some(match &source.sheet {
            Some(layer) => {
                let message = format!("a Shapefile is one layer. Leave out #{}", Quoted(layer));
                Err(Error::new(&source.name, message))
            }
            None => {
                let mut beside = |extension: &str| Ok(source.beside(extension)?);
                shapefile::read(&source.name, bytes, &mut beside, request, warnings)
            }
        }),
        Format::Sqlite => Some(geopackage::read(source.regular_file(), bytes, request, warnings)),
        Format::Zip => zipped::read(bytes, request, warnings),
        _ => None,
    };
    Some(sheet?.map(|sheet| Sheet { numbers_features: true, ..sheet }))
}
