//! Minutes as programs read them.

use std::io::{self, Write};

use serde::{Serialize, Serializer};

use crate::domain::travel::clock::Clock;

/// Written without decimals, and exactly, if whole; otherwise as the shortest text that reads back
/// as the same `f64`.
#[derive(Clone, Copy)]
pub(crate) enum Number {
    Whole(i128),
    Real(f64),
}

impl Number {
    /// A sum of ticks, which may be too large for an `f64` to hold exactly.
    pub(super) fn minutes(ticks: i128, clock: Clock) -> Self {
        let per_minute = clock.ticks_per_minute as i128;
        if per_minute as f64 == clock.ticks_per_minute && ticks % per_minute == 0 {
            return Self::Whole(ticks / per_minute);
        }
        clock.minutes(ticks).into()
    }

    pub(crate) fn write(self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Whole(value) => out.write_all(itoa::Buffer::new().format(value).as_bytes()),
            Self::Real(value) => out.write_all(zmij::Buffer::new().format(value).as_bytes()),
        }
    }
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        let whole = value as i64;
        if whole as f64 == value { Self::Whole(whole.into()) } else { Self::Real(value) }
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Whole(value) => serializer.serialize_i128(value),
            Self::Real(value) => serializer.serialize_f64(value),
        }
    }
}
