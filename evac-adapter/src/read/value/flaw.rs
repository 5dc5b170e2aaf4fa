//! Cells that have no value.

use crate::read::file::Row;
use crate::read::note::{Log, Place, Quoted};
use crate::read::table::Table;

/// Why a cell has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Unreadable {
    Malformed,
    Negative,
    Fractional,
    OutOfRange,
    /// It reads both ways, as `1.234` does.
    Ambiguous,
}

/// A cell that has no value.
pub(in crate::read) struct Flaw {
    pub column: usize,
    pub why: Unreadable,
    pub expected: &'static str,
}

impl Flaw {
    /// Logs it as a fault, for a cell without which its row cannot be left out.
    #[cold]
    pub fn fault(&self, table: &Table<'_>, row: &Row<'_>, log: &mut Log<'_>) {
        let (place, text) = (table.at(row.number, self.column), row.text(self.column));
        match self.why {
            Unreadable::Ambiguous => self.why.log(log, place, text, self.expected),
            why => log.fault(place, || format!("{}. Correct it", why.cause(text, self.expected))),
        }
    }

    #[cold]
    pub fn log(&self, table: &Table<'_>, row: &Row<'_>, label: Option<&str>, log: &mut Log<'_>) {
        let expected = match label.filter(|label| !label.is_empty()) {
            Some(label) => format!("{} for {}", self.expected, Quoted(label)),
            None => self.expected.to_owned(),
        };
        if table.is_merged_into_above(row.number, self.column) {
            let cause =
                || format!("expected {expected}, but the cell is merged with the one above");
            return log.incomplete(table.at(row.number, self.column), cause);
        }
        self.why.log(log, table.at(row.number, self.column), row.text(self.column), &expected);
    }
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
