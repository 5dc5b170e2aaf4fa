//! The values that settings take, and how they are read from text.

use std::ffi::OsStr;
use std::path::PathBuf;

use crate::domain::zone::Rule;
use crate::scenario::goal::Opening;
use crate::{TimesUnit, read};

/// What a setting's value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `true` or `false`. On a command line, the name alone is `true`.
    Flag,
    /// A number, or other text.
    Text,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// The name of a file to read.
    Input,
    /// The name of a file or a folder to write.
    Output,
}

/// Reading fails with what was expected.
pub(super) trait Value: Sized {
    const KIND: Kind = Kind::Text;

    fn read(text: &OsStr) -> Result<Self, String>;
}

/// Where a request keeps one setting.
pub(super) trait Slot {
    const KIND: Kind;
    const IS_REPEATABLE: bool = false;

    fn fill(&mut self, text: &OsStr) -> Result<(), String>;

    fn is_set(&self) -> bool;
}

impl Slot for bool {
    const KIND: Kind = Kind::Flag;

    fn fill(&mut self, text: &OsStr) -> Result<(), String> {
        *self = utf8(text)?.parse().map_err(|_| "expected true or false")?;
        Ok(())
    }

    fn is_set(&self) -> bool {
        *self
    }
}

impl<T: Value> Slot for Option<T> {
    const KIND: Kind = T::KIND;

    fn fill(&mut self, text: &OsStr) -> Result<(), String> {
        T::read(text).map(|value| *self = Some(value))
    }

    fn is_set(&self) -> bool {
        self.is_some()
    }
}

impl<T: Value> Slot for Vec<T> {
    const KIND: Kind = T::KIND;
    const IS_REPEATABLE: bool = true;

    fn fill(&mut self, text: &OsStr) -> Result<(), String> {
        T::read(text).map(|value| self.push(value))
    }

    fn is_set(&self) -> bool {
        !self.is_empty()
    }
}

fn utf8(text: &OsStr) -> Result<&str, &'static str> {
    text.to_str().ok_or("expected text in UTF-8")
}

macro_rules! read_by_parsing {
    ($($type:ty),+) => {$(
        impl Value for $type {
            fn read(text: &OsStr) -> Result<Self, String> {
                utf8(text)?.parse::<Self>().map_err(|error| error.to_string())
            }
        }
    )+};
}

read_by_parsing!(String, TimesUnit, read::Columns, read::Crs);
read_by_parsing!(read::DecimalMark, read::Encoding, read::Filter);

impl Value for u64 {
    fn read(text: &OsStr) -> Result<Self, String> {
        Ok(utf8(text)?.parse().map_err(|_| "expected a whole number of 0 or more")?)
    }
}

impl Value for read::Amount {
    fn read(text: &OsStr) -> Result<Self, String> {
        match utf8(text)?.parse() {
            Ok(count) => Ok(Self::Exactly(count)),
            Err(_) if text.eq_ignore_ascii_case("unlimited") => Ok(Self::Unlimited),
            Err(_) => Err("expected a whole number of 0 or more, or the word unlimited".into()),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct InputName(pub PathBuf);

#[derive(Clone, Debug)]
pub(super) struct OutputName(pub PathBuf);

fn name(text: &OsStr) -> Result<PathBuf, String> {
    Ok(Some(text).filter(|text| !text.is_empty()).ok_or("expected the name of a file")?.into())
}

impl Value for InputName {
    const KIND: Kind = Kind::Input;

    fn read(text: &OsStr) -> Result<Self, String> {
        name(text).map(Self)
    }
}

impl Value for OutputName {
    const KIND: Kind = Kind::Output;

    fn read(text: &OsStr) -> Result<Self, String> {
        name(text).map(Self)
    }
}

/// Finite, and 0 or more.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number(pub f64);

impl Value for Number {
    fn read(text: &OsStr) -> Result<Self, String> {
        let number = utf8(text)?.parse().ok().filter(|it: &f64| it.is_finite() && *it >= 0.0);
        Ok(Self(number.ok_or("expected a number of 0 or more, such as 15 or 4.5")?))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Fraction(pub f64);

impl Value for Fraction {
    fn read(text: &OsStr) -> Result<Self, String> {
        // Shifting the point in the text keeps 7% the same number as 0.07.
        let text = utf8(text)?;
        let text = text.strip_suffix('%').map_or(text.into(), |percent| format!("{percent}e-2"));
        let fraction = text.parse().ok().filter(|it| (0.0..=1.0).contains(it));
        Ok(Self(fraction.ok_or("expected a fraction from 0 to 1, such as 0.3 or 30%")?))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Metric {
    Grid,
    Euclidean,
    GreatCircle,
}

impl Value for Metric {
    const KIND: Kind = Kind::Choice(&["grid", "euclidean", "great-circle"]);

    fn read(text: &OsStr) -> Result<Self, String> {
        match utf8(text)? {
            "grid" => Ok(Self::Grid),
            "euclidean" => Ok(Self::Euclidean),
            "great-circle" => Ok(Self::GreatCircle),
            _ => Err("expected grid, euclidean or great-circle".into()),
        }
    }
}

impl Value for Rule {
    const KIND: Kind = Kind::Choice(&["centre", "touch", "area"]);

    fn read(text: &OsStr) -> Result<Self, String> {
        match utf8(text)? {
            "centre" | "center" => Ok(Self::Centre),
            "touch" => Ok(Self::Touch),
            "area" => Ok(Self::Area),
            _ => Err("expected centre, touch or area".into()),
        }
    }
}

impl Value for Opening {
    fn read(text: &OsStr) -> Result<Self, String> {
        match utf8(text)?.parse() {
            Ok(count) => Ok(Self::AtMost(count)),
            Err(_) if text.eq_ignore_ascii_case("fewest") => Ok(Self::Fewest),
            Err(_) => Err("expected a number of shelters, such as 3, or the word fewest".into()),
        }
    }
}
