//! The choices that settle what a file leaves open.

use std::str::FromStr;
use std::sync::OnceLock;

use super::crs::Crs;
use super::note::{Error, Quoted};
use crate::TimesUnit;

/// A character encoding, parsed from a name such as `windows-1252`, `shift_jis` or `utf-16le`.
///
/// Every label of the WHATWG Encoding Standard is known, and Windows code pages as `cp932`,
/// `cp936`, `cp949` and `cp950`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = match name.to_ascii_lowercase().as_str() {
            "cp932" => Some(encoding_rs::SHIFT_JIS),
            "cp936" => Some(encoding_rs::GBK),
            "cp949" => Some(encoding_rs::EUC_KR),
            "cp950" => Some(encoding_rs::BIG5),
            "latin-1" => Some(encoding_rs::WINDOWS_1252),
            label => encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()),
        };
        known.map(Self).ok_or_else(|| unknown(name, "a name such as windows-1252 or shift_jis"))
    }
}

/// What stands before the decimals. It settles numbers such as `1.234`, which read both ways.
///
/// Parses from `point` or `comma`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_ascii_lowercase().as_str() {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(unknown(name, "point or comma")),
        }
    }
}

/// What columns named x and y hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum XyUnit {
    /// Positions on a plane, even if they look like degrees.
    Metres,
    /// Longitude and latitude.
    Degrees,
    /// Longitude and latitude if they are within range, and otherwise positions on a plane.
    Either,
}

/// Parses from `minutes`, `seconds` or `metres`.
impl FromStr for TimesUnit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name.to_ascii_lowercase().as_str() {
            "minutes" | "minute" | "mins" | "min" => Ok(Self::Minutes),
            "seconds" | "second" | "secs" | "sec" | "s" => Ok(Self::Seconds),
            "metres" | "meters" | "metre" | "meter" | "m" => Ok(Self::Metres),
            _ => Err(unknown(name, "minutes, seconds or metres")),
        }
    }
}

pub(super) fn unknown(found: &str, expected: &str) -> Error {
    Error::new("", format!("expected {expected}, found {}", Quoted(found)))
}

/// What a reader was told.
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub accept_partial: bool,
    pub accept_uncalculated: bool,
    pub keep_outlines: bool,
    pub crs: Option<Crs>,
    pub skip_incomplete: bool,
    pub positions_optional: bool,
    pub encoding: Option<Encoding>,
    pub decimal_mark: Option<DecimalMark>,
    pub xy: Option<XyUnit>,
    #[cfg_attr(not(feature = "layers"), allow(dead_code))]
    pub is_without_streets: bool,
    /// The longitude and latitude for which every file's datum shift is chosen, so that files in one
    /// system keep their places to each other. The city's first table sets it.
    pub town: OnceLock<[f64; 2]>,
    /// How far the end of a street's line reaches for another, if not as usual.
    #[cfg(feature = "roads")]
    pub join_metres: Option<f64>,
}
