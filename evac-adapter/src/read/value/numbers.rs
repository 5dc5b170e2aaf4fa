//! Counts and measures, with the decimal mark that their table uses.

use std::cell::{Cell, OnceCell};

use super::flaw::Unreadable;
use crate::TimesUnit;
use crate::domain::city::limits::MAX_COUNT;
use crate::read::count_words::is_area;
use crate::read::file::Row;
use crate::read::names::{self, fold};
use crate::read::note::Log;
use crate::read::numerals::{Spelling, spell};
use crate::read::options::DecimalMark;
use crate::read::table::Table;

/// Reads the numbers in some columns of a table.
pub(in crate::read) struct Numbers<'t> {
    table: &'t Table<'t>,
    given: Option<DecimalMark>,
    columns: Vec<usize>,
    /// Other columns of numbers, which may have been pasted from elsewhere.
    neighbours: Vec<usize>,
    /// The marks that the columns and their neighbours reveal. Sought at the first doubtful cell.
    revealed: OnceCell<[Option<DecimalMark>; 2]>,
    /// The first cell that was read by the delimiter's custom alone, with its value.
    assumed: Cell<Option<(u32, usize, f64)>>,
    /// The last unit seen after a count, so that a column of them is looked up once.
    known_unit: Cell<String>,
}

impl<'t> Numbers<'t> {
    pub fn new(table: &'t Table<'t>, given: Option<DecimalMark>, columns: Vec<usize>) -> Self {
        let (revealed, assumed, known_unit) = Default::default();
        Self { table, given, columns, neighbours: Vec::new(), revealed, assumed, known_unit }
    }

    pub fn beside(self, neighbours: Vec<usize>) -> Self {
        Self { neighbours, ..self }
    }

    /// A whole number from 0 to `MAX_COUNT`, perhaps followed by its unit.
    #[inline]
    pub fn count(&self, row: &Row<'_>, column: usize) -> Result<u64, Unreadable> {
        let value = self.amount(row, column, false)?;
        // A spreadsheet's formula may miss a whole number in the last digit.
        let count = (value + 0.5) as u64;
        if count > MAX_COUNT {
            Err(Unreadable::OutOfRange)
        } else if (value - count as f64).abs() > 1e-9 {
            Err(Unreadable::Fractional)
        } else {
            Ok(count)
        }
    }

    /// 0 or more, perhaps followed by a word for people, or by that for an area if it `is_scaled`.
    #[inline]
    pub fn amount(&self, row: &Row<'_>, column: usize, is_scaled: bool) -> Result<f64, Unreadable> {
        // People who are counted in a merged cell must not count again in each of its rows.
        if self.table.is_merged_into_above(row.number, column) {
            return Err(Unreadable::Malformed);
        } else if let Some(count) = digits(row.text(column)) {
            return Ok(count as f64);
        }
        let (spelling, unit) = spell(row.text(column)).ok_or(Unreadable::Malformed)?;
        if !(unit.is_empty() || self.is_count_unit(unit) || (is_scaled && is_area(unit))) {
            return Err(Unreadable::Malformed);
        }
        let value = self.settle(spelling, row, column, true)?;
        if value < 0.0 { Err(Unreadable::Negative) } else { Ok(value) }
    }

    /// A finite number without a unit.
    pub fn number(&self, row: &Row<'_>, column: usize) -> Result<f64, Unreadable> {
        match spell(row.text(column)) {
            Some((spelling, "")) => self.settle(spelling, row, column, false),
            _ => Err(Unreadable::Malformed),
        }
    }

    /// A finite number, perhaps followed by `unit`.
    #[inline]
    pub fn measure(
        &self,
        row: &Row<'_>,
        column: usize,
        unit: TimesUnit,
    ) -> Result<f64, Unreadable> {
        let text = row.text(column);
        if let Some(whole) = digits(text) {
            return Ok(whole as f64);
        }
        // Three decimals could be thousands.
        let is_doubtful = matches!(text.as_bytes(), [.., b'.', _, _, _]);
        match text.parse::<f64>() {
            Ok(value) if value.is_finite() && !is_doubtful => Ok(value),
            _ => match spell(text) {
                Some((spelling, rest)) if rest.is_empty() || rest.parse() == Ok(unit) => {
                    self.settle(spelling, row, column, false)
                }
                _ => Err(Unreadable::Malformed),
            },
        }
    }

    /// Warns if any cell was read on custom alone.
    pub fn finish(self, log: &mut Log<'_>) {
        if let Some((row, column, value)) = self.assumed.get() {
            let message = format!(
                "read as {value}, and likewise below. If the mark starts decimals here, \
                 say so with --decimal-mark"
            );
            log.warn(self.table.at(row, column), message);
        }
    }

    /// Only words for people or places pass: `3k`, `40 households` and `120 m²` are other numbers.
    fn is_count_unit(&self, unit: &str) -> bool {
        let known = self.known_unit.take();
        let is_unit = known == unit || {
            let lists = [&names::COUNT_UNITS, &names::PEOPLE, &names::CAPACITY];
            let word = fold(unit.trim_matches(['(', ')']));
            !unit.contains(char::is_numeric) && lists.iter().any(|list| list.has(&word))
        };
        self.known_unit.set(if is_unit && known != unit { unit.to_owned() } else { known });
        is_unit
    }

    fn settle(
        &self,
        spelling: Spelling,
        row: &Row<'_>,
        column: usize,
        is_count: bool,
    ) -> Result<f64, Unreadable> {
        let Spelling::Either { mark, decimal, grouped } = spelling else {
            return Ok(spelling.as_decimal());
        };
        if self.table.is_typed(row, column) {
            return Ok(decimal);
        }
        let [own, neighbours] = *self.revealed.get_or_init(|| self.reveal());
        if let Some(known) = self.given.or(own) {
            return Ok(if known == mark { decimal } else { grouped });
        }
        let delimiter = self.table.delimiter();
        let custom = if delimiter == Some(b';') { DecimalMark::Comma } else { DecimalMark::Point };
        let likely = neighbours.unwrap_or(custom);
        match (likely == mark, is_count) {
            // Counts rarely have three decimals, so even the table's own mark is in doubt there.
            (true, true) => Err(Unreadable::Ambiguous),
            (true, false) => Ok(decimal),
            // Programs write measures with a point whatever the delimiter.
            (false, false) if delimiter != Some(b',') => Err(Unreadable::Ambiguous),
            (false, _) => {
                let is_plain = is_count && (neighbours.is_some() || delimiter == Some(b','));
                if !is_plain && self.assumed.get().is_none() {
                    self.assumed.set(Some((row.number, column, grouped)));
                }
                Ok(grouped)
            }
        }
    }

    /// The mark that all telling cells agree on, among the first million or so.
    fn reveal(&self) -> [Option<DecimalMark>; 2] {
        let (mut seen, mut cells) = ([[false; 2]; 2], 0);
        self.table.peek(|row| {
            for (seen, columns) in seen.iter_mut().zip([&self.columns, &self.neighbours]) {
                for &column in columns.iter().filter(|&&c| !self.table.is_typed(row, c)) {
                    if let Some((Spelling::Clear(_, Some(mark)), _)) = spell(row.text(column)) {
                        seen[usize::from(mark == DecimalMark::Comma)] = true;
                    }
                }
                cells += columns.len();
            }
            cells < if seen[0] == [false; 2] { 1 << 20 } else { 1 << 14 }
        });
        seen.map(|seen| match seen {
            [true, false] => Some(DecimalMark::Point),
            [false, true] => Some(DecimalMark::Comma),
            _ => None,
        })
    }
}

/// Up to 15 ASCII digits, which an `f64` holds exactly.
#[inline]
fn digits(text: &str) -> Option<u64> {
    if !(1..=15).contains(&text.len()) {
        return None;
    }
    let append =
        |sum: u64, byte: u8| byte.is_ascii_digit().then(|| sum * 10 + u64::from(byte - b'0'));
    text.bytes().try_fold(0, append)
}
