//! Tells a file's format from its first bytes.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::limits::SAMPLE_BYTES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Text,
    /// A workbook, or layers that were zipped.
    Zip,
    /// The container of an xls workbook, and of any workbook with a password.
    Compound,
    Shapefile,
    Sqlite,
    Tiff,
    /// Esri's raster as text.
    AsciiGrid,
    Foreign(Foreign),
}

/// A format that is not read, and what to do about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is {0}. {1}")]
pub(super) struct Foreign(&'static str, &'static str);

const SAVE: &str = "Save it as CSV, xlsx or a GeoPackage";
const UNPACK: &str = "Unpack it, and give the file within";
const CONVERT: &str = "Export the layer from a GIS as a GeoPackage, or run `ogr2ogr new.gpkg FILE`";
const TRANSLATE: &str = "Export it from a GIS as a GeoTIFF, or run `gdal_translate FILE new.tif`";
const TRACE: &str = "Ask its publisher for the data behind it: a table, a layer or a GeoTIFF";

impl Foreign {
    pub const GEODATABASE: Self = Self("an Esri file geodatabase", CONVERT);
}

impl Format {
    pub fn of(bytes: &[u8]) -> Self {
        const fn foreign(what: &'static str, remedy: &'static str) -> Format {
            Format::Foreign(Foreign(what, remedy))
        }
        const SIGNATURES: &[(&[u8], Format)] = &[
            (b"PK\x03\x04", Format::Zip),
            (b"\xD0\xCF\x11\xE0", Format::Compound),
            (b"\0\0\x27\x0A", Format::Shapefile),
            (b"SQLite format 3", Format::Sqlite),
            (b"II*\0", Format::Tiff),
            (b"II+\0", Format::Tiff),
            (b"MM\0*", Format::Tiff),
            (b"MM\0+", Format::Tiff),
            (b"\x1F\x8B", foreign("a gzip archive", UNPACK)),
            (b"7z\xBC\xAF", foreign("a 7-Zip archive", UNPACK)),
            (b"Rar!\x1A", foreign("a RAR archive", UNPACK)),
            (b"\xFD7zXZ", foreign("an xz archive", UNPACK)),
            (b"%PDF-", foreign("a PDF document", TRACE)),
            (b"\x89PNG", foreign("a PNG picture", TRACE)),
            (b"\xFF\xD8\xFF", foreign("a JPEG picture", TRACE)),
            (b"fgb\x03", foreign("a FlatGeobuf file", CONVERT)),
            (b"PAR1\x15", foreign("a Parquet file", CONVERT)),
            (b"!table", foreign("a MapInfo table", CONVERT)),
            (b"  0\r\nSECTION", foreign("a DXF drawing", CONVERT)),
            (b"  0\nSECTION", foreign("a DXF drawing", CONVERT)),
            (
                b"\0\x01\0\0Standard ",
                foreign("an Access database or personal geodatabase", CONVERT),
            ),
            (b"CDF\x01", foreign("a netCDF file", TRANSLATE)),
            (b"CDF\x02", foreign("a netCDF file", TRANSLATE)),
            (b"\x89HDF", foreign("an HDF5 or netCDF file", TRANSLATE)),
            (b"GRIB\0", foreign("a GRIB file", TRANSLATE)),
            (b"EHFA_HEADER", foreign("an Erdas Imagine raster", TRANSLATE)),
            (b"\0\0\0\x0CjP  ", foreign("a JPEG 2000 raster", TRANSLATE)),
            (b"<VRTDataset", foreign("a virtual raster", TRANSLATE)),
            (b"\xFF\xFE\0\0", foreign("text in UTF-32", SAVE)),
            (b"\0\0\xFE\xFF", foreign("text in UTF-32", SAVE)),
        ];
        let start = &bytes[..bytes.len().min(SAMPLE_BYTES)];
        let text = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start();
        let starts =
            |word: &[u8]| text.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        let has = |word: &[u8]| text.windows(word.len()).any(|it| it == word);
        match SIGNATURES.iter().find(|(magic, _)| start.starts_with(magic)) {
            Some(&(_, format)) => format,
            None if is_binary(start) => foreign("a binary file, not a table", SAVE),
            None if [b"ncols ", b"ncols\t", b"nrows ", b"nrows\t"].iter().any(|it| starts(*it)) => {
                Self::AsciiGrid
            }
            None if !text.starts_with(b"<") || has(b"<kml") || has(b":kml ") => Self::Text,
            None if starts(b"<!doctype html") || starts(b"<html") => {
                foreign("a web page", "Download the file that it links to")
            }
            None if has(b"opengis.net/gml") => foreign("a GML document", CONVERT),
            None if has(b"<gpx") => foreign("a GPX document", CONVERT),
            None if starts(b"<?xml") => foreign("an XML document", SAVE),
            None => Self::Text,
        }
    }
}

/// Whether the start of a file has more control codes than text in any encoding.
fn is_binary(start: &[u8]) -> bool {
    if Encoding::for_bom(start).is_some() || unmarked_utf16(start).is_some() {
        return false;
    }
    let count = |test: fn(&u8) -> bool| start.iter().copied().filter(test).count();
    let controls = count(|byte| matches!(byte, 1..=8 | 14..=25 | 28..=31));
    // Fixed-width exports pad their cells with a few zero bytes.
    controls * 50 > start.len() || count(|&byte| byte == 0) * 3 > start.len()
}

/// Digits and separators put a zero in every other byte of UTF-16.
pub(super) fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = start.as_chunks::<2>();
    let count = |zero: usize| units.iter().filter(|u| u[zero] == 0 && u[1 - zero] >= 9).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(zero, _)| count(zero) * 4 > units.len() && count(zero) > 8 * count(1 - zero))
        .map(|(_, encoding)| encoding)
}
