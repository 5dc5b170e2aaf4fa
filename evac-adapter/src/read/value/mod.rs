//! From cells to values.

mod degrees;
mod numbers;
mod spelling;

pub(super) use degrees::{Axis, degrees, location};
pub(super) use numbers::Numbers;

use super::limits;
use super::names::{TOTALS, fold};
use super::note::{Log, Place, Quoted};

/// Why a cell has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unreadable {
    Malformed,
    Negative,
    Fractional,
    OutOfRange,
    /// It reads both ways, as `1.234` does.
    Ambiguous,
}

impl Unreadable {
    /// Logs the cell, where `expected` says what should stand there.
    #[cold]
    pub fn log(self, log: &mut Log<'_>, place: Place<'_>, text: &str, expected: &str) {
        let cell = Quoted(text);
        match self {
            // Leaving the row out would hide a number that is perfectly good.
            Self::Ambiguous => log.fault(place, || {
                format!(
                    "{cell} may have decimals or thousands. Say which mark starts the decimals \
                     with --decimal-mark point or --decimal-mark comma"
                )
            }),
            _ => log.incomplete(place, || self.cause(text, expected)),
        }
    }

    pub fn cause(self, text: &str, expected: &str) -> String {
        let flaw = match self {
            _ if text.is_empty() => return format!("expected {expected}, but it is missing"),
            Self::Malformed | Self::Ambiguous => "",
            Self::Negative => ", which is negative",
            Self::Fractional => ", which is not a whole number",
            Self::OutOfRange => ", which is out of range",
        };
        format!("expected {expected}, found {}{flaw}", Quoted(text))
    }
}

/// An id or a name, without the apostrophe that keeps a spreadsheet from taking it for a formula.
#[inline]
pub(super) fn label(text: &str) -> &str {
    let guarded = |rest: &&str| rest.trim_start_matches('\'').starts_with(['=', '+', '-', '@']);
    text.strip_prefix('\'').filter(guarded).unwrap_or(text)
}

pub(super) fn too_long(text: &str) -> String {
    format!("{} is over the limit of {} bytes. Shorten it", Quoted(text), limits::LABEL_BYTES)
}

pub(super) fn is_number(text: &str) -> bool {
    matches!(spelling::spell(text), Some((_, "")))
}

/// Whether a cell is empty or a dash.
#[inline]
pub(super) fn is_blank(text: &str) -> bool {
    matches!(text, "" | "-" | "–" | "—")
}

/// Whether a cell says `Total` or the like, and nothing else.
#[inline]
pub(super) fn is_total(text: &str) -> bool {
    text.len() <= 16 && !text.bytes().any(|byte| byte.is_ascii_digit()) && TOTALS.has(&fold(text))
}

/// Whether a cell is what routing tools and spreadsheets write where they have no number.
#[inline]
pub(super) fn is_no_value(text: &str) -> bool {
    const WORDS: [&str; 10] =
        ["nan", "null", "none", "na", "n/a", "#n/a", "\\N", "inf", "infinity", "unreachable"];
    is_blank(text) || WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
}
