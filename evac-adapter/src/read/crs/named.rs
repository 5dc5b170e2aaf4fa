//! A coordinate system, from any of the ways in which it is named.

use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use super::Stray;
use super::geodesy::{Conversion, Definition, from_code, from_wkt};
use crate::domain::city::shapes::Point;
use crate::read::note::{Error, Quoted};

/// Longitude and latitude on WGS 84, or on a datum within metres of it.
const DEGREES: [u32; 10] = [4326, 4979, 4258, 4269, 4283, 7844, 4612, 6668, 4674, 4490];
/// Older codes of Web Mercator.
const WEB_MERCATOR: [u32; 4] = [900_913, 102_100, 102_113, 3785];

/// A coordinate system, parsed from `EPSG:25832`, its URN, or well-known text.
///
/// Whatever order a system gives its axes, x is the easting or the longitude, as in GIS files.
/// Without the `layers` feature, only latitude and longitude on WGS 84 and its like are known.
#[derive(Clone, Debug)]
pub struct Crs {
    pub(in crate::read) name: String,
    /// `None` for the systems of `DEGREES`, which need no registry.
    definition: Option<Arc<Definition>>,
}

impl FromStr for Crs {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let remedy = "Give its EPSG code, as in EPSG:25832";
        Self::parse(text).map_err(|cause| Error::new("", format!("{cause}. {remedy}")))
    }
}

impl Crs {
    /// The error is a sentence without its full stop.
    pub(in crate::read) fn parse(text: &str) -> Result<Self, String> {
        let (text, code) = (text.trim(), code(text.trim()));
        let title = text.split('"').nth(1).unwrap_or(text);
        let name = code.map_or_else(
            || Quoted(title).to_string(),
            |code| {
                format!(
                    "{}:{code}",
                    if text.to_ascii_uppercase().contains("ESRI") { "ESRI" } else { "EPSG" }
                )
            },
        );
        let definition = match code {
            Some(code) if DEGREES.contains(&code) => return Ok(Self { name, definition: None }),
            Some(code) if WEB_MERCATOR.contains(&code) => from_code(3857),
            Some(code) => from_code(code),
            None => from_wkt(text),
        };
        let unknown = |why| format!("the coordinate system {name} cannot be converted: {why}");
        let definition = definition.map_err(unknown)?;
        let is_plain = definition.is_plain_degrees();
        Ok(Self { name, definition: (!is_plain).then(|| Arc::new(definition)) })
    }

    /// Whether its coordinates serve as they are for those of WGS 84.
    pub(in crate::read) fn is_plain_degrees(&self) -> bool {
        self.definition.is_none()
    }

    /// The length of its unit, if it is projected.
    pub(in crate::read) fn metres_per_unit(&self) -> Option<f64> {
        self.definition.as_ref()?.metres_per_unit()
    }

    /// Whether its authority calls the northing X.
    pub(in crate::read) fn is_north_first(&self) -> bool {
        self.definition.as_ref().is_some_and(|definition| definition.is_north_first())
    }

    pub(in crate::read) fn is_same_as(&self, other: &Self) -> bool {
        match (&self.definition, &other.definition) {
            (Some(own), Some(other)) => own.is_same_as(other),
            (own, other) => own.is_none() && other.is_none(),
        }
    }

    pub(in crate::read) fn is_web_mercator(&self) -> bool {
        Self::parse("3857").is_ok_and(|it| self.is_same_as(&it))
    }

    /// `None` for a point of this system that may well be within its area of use.
    pub(in crate::read) fn stray(&self, point: Point) -> Option<Stray> {
        Conversion::stray(self.definition.as_ref()?, point)
    }

    /// The conversion that is best for the `town`; `None` if none is needed. If the town is not yet
    /// known, it is set to `near`, a point of this system.
    pub(in crate::read) fn conversion(
        &self,
        near: Point,
        town: &OnceLock<Point>,
    ) -> Result<Option<Conversion>, String> {
        let conversion =
            self.definition.as_ref().map(|definition| Conversion::new(definition, near, town));
        conversion.transpose().map_err(|why| {
            format!("the positions do not fit the coordinate system {}: {why}", self.name)
        })
    }
}

/// The EPSG code in `2154`, `EPSG:2154`, a URN or a URL. Of `EPSG:2154+5720`, the first.
fn code(text: &str) -> Option<u32> {
    if text.contains(['[', '=', '{']) {
        return None;
    }
    let text = text.to_ascii_uppercase();
    if text.ends_with("CRS84") || text.ends_with("CRS84H") {
        return Some(4326);
    }
    let horizontal =
        text.split([',', '+']).find(|part| part.contains("EPSG") || part.contains("ESRI"));
    match horizontal {
        Some(part) => {
            part.rsplit([':', '/', '#', ' ']).next()?.trim_start_matches("EPSG").parse().ok()
        }
        None => text.parse().ok(),
    }
}
