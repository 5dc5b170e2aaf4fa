//! Conditions on the rows of a table.

use std::cmp::Ordering;
use std::str::FromStr;

use unicode_normalization::UnicodeNormalization;

use super::note::Error;
use super::numerals::{Spelling, spell};
use super::options::unknown;

/// A condition on a column, parsed from `HEADER=VALUE`, `HEADER!=VALUE`, `HEADER~TEXT` for
/// "contains", or a comparison with a number by `<`, `<=`, `>` or `>=`.
///
/// Case does not matter, and `1` equals `1.0`. `HEADER=` asks for an empty cell. A cell that is no
/// number fails every comparison.
///
/// ```
/// use evac_adapter::read::{Filter, Reader, Source};
///
/// let buildings = Source::bytes("b.csv", "id,x,y,use\nMill,0,0,works\nInn,9,0,home\n");
/// let buildings = buildings.only("use=Home".parse::<Filter>()?).count(4);
/// let shelters = Source::bytes("s.csv", "id,x,y,capacity\nGym,5,5,100\n");
/// assert_eq!(Reader::new().city(&buildings, &shelters)?.people(), 4);
/// # Ok::<(), evac_adapter::read::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Filter {
    pub(super) header: String,
    /// As [`plain`] gives it.
    value: String,
    test: Test,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Test {
    Is,
    IsNot,
    Contains,
    /// The cell's number stands to the value in one of these ways.
    Compares([Ordering; 2]),
}

const SIGNS: [(&str, Test); 7] = [
    ("!=", Test::IsNot),
    ("<=", Test::Compares([Ordering::Less, Ordering::Equal])),
    (">=", Test::Compares([Ordering::Greater, Ordering::Equal])),
    ("<", Test::Compares([Ordering::Less; 2])),
    (">", Test::Compares([Ordering::Greater; 2])),
    ("=", Test::Is),
    ("~", Test::Contains),
];

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // A header may hold a sign itself, as in `age<5=yes`.
        let at = |(at, _): (usize, char)| {
            let (header, rest) = text.split_at(at);
            let &(sign, test) = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign))?;
            let value = plain(rest[sign.len()..].trim());
            let filter = Self { header: header.trim().to_owned(), value, test };
            let is_whole = !filter.header.is_empty() && !header.ends_with(['!', '<', '>', '=']);
            (is_whole && (!filter.compares() || filter.number().is_some())).then_some(filter)
        };
        let expected =
            "HEADER=VALUE or HEADER~TEXT, or a condition such as status!=closed or depth>=0.5";
        text.char_indices().find_map(at).ok_or_else(|| unknown(text, expected))
    }
}

impl Filter {
    /// Whether it is enough to pass one of those like it on a column.
    pub(super) fn is_alternative(&self) -> bool {
        matches!(self.test, Test::Is | Test::Contains)
    }

    pub(super) fn compares(&self) -> bool {
        matches!(self.test, Test::Compares(_))
    }

    /// The value as a number. `1,000` could be either of two.
    pub(super) fn number(&self) -> Option<f64> {
        let typed = self.value.parse().ok().filter(|number: &f64| number.is_finite());
        typed.or_else(|| match spell(&self.value)? {
            (Spelling::Clear(number, _), "") => Some(number),
            _ => None,
        })
    }

    /// `number` is the cell's, if the filter [compares](Self::compares).
    pub(super) fn passes(&self, cell: &str, number: Option<f64>) -> bool {
        let is_same = || {
            let is_same = match cell.is_ascii() {
                true => cell.eq_ignore_ascii_case(&self.value),
                false => plain(cell) == self.value,
            };
            is_same
                || without_zeros(cell) == without_zeros(&self.value)
                || flag(cell).is_some_and(|flag| self::flag(&self.value) == Some(flag))
        };
        match self.test {
            Test::Is => is_same(),
            Test::IsNot => !is_same(),
            Test::Contains => plain(cell).contains(&self.value),
            Test::Compares(_) => {
                number.zip(self.number()).is_some_and(|(it, to)| self.holds(it, to))
            }
        }
    }

    /// Whether a number passes, if `own` is the filter's.
    pub(super) fn holds(&self, number: f64, own: f64) -> bool {
        match self.test {
            Test::Is | Test::Contains => number == own,
            Test::IsNot => number != own,
            Test::Compares(ways) => number.partial_cmp(&own).is_some_and(|way| ways.contains(&way)),
        }
    }
}

/// A Shapefile's logical T is `true` in other formats.
fn flag(text: &str) -> Option<bool> {
    let is = |words: [&str; 2]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is(["t", "true"]) { Some(true) } else { is(["f", "false"]).then_some(false) }
}

/// Whether these filters of one column let something through: any of the alternatives, if there are
/// some, and all of the others.
#[inline]
pub(super) fn all_hold<'f, T: 'f>(
    filters: impl IntoIterator<Item = (&'f Filter, T)>,
    mut passes: impl FnMut(&Filter, T) -> bool,
) -> bool {
    let mut any = None;
    for (filter, data) in filters {
        match (filter.is_alternative(), passes(filter, data)) {
            (true, has_passed) => any = any.max(Some(has_passed)),
            (false, true) => {}
            (false, false) => return false,
        }
    }
    any != Some(false)
}

/// In lower case, and with one form for each letter, whatever its width.
fn plain(text: &str) -> String {
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        text.nfkc().collect::<String>().to_lowercase()
    }
}

/// A whole number without the decimals that a program gave it.
fn without_zeros(text: &str) -> &str {
    let is_digits = |whole: &&str| !whole.is_empty() && whole.bytes().all(|b| b.is_ascii_digit());
    let trimmed = text.trim_end_matches('0');
    trimmed.strip_suffix(['.', ',']).filter(is_digits).unwrap_or(text)
}
