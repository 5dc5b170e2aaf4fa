//! Counts as planners have them: summed, scaled or fractional.

use super::columns::Kind;
use super::file::Row;
use super::note::{Log, Quoted};
use super::options::Settings;
use super::table::Table;
use super::value::{self, Flaw, Numbers, Unreadable};
use crate::domain::city::limits::MAX_COUNT;

/// A product may miss a whole number in its last digits, as 1.15 × 100 does.
const SLACK: f64 = 1e-9;

/// A sum of columns, times one number and over another.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Formula {
    pub columns: Vec<usize>,
    times: f64,
    over: f64,
}

impl Formula {
    pub fn of(column: usize) -> Self {
        Self { columns: vec![column], times: 1.0, over: 1.0 }
    }

    /// Reads `a+b/2`, in which the number bears on the whole sum. `find` gives a header's column;
    /// `Err` is the first header that it lacks.
    pub fn parse(text: &str, find: impl Fn(&str) -> Option<usize>) -> Result<Self, &str> {
        let (mut sum, mut times, mut over) = (text.trim(), 1.0, 1.0);
        while let Some(at) = sum.rfind(['*', '/']).filter(|_| find(sum).is_none()) {
            let number = sum[at + 1..].trim().parse().ok();
            let Some(number) = number.filter(|it: &f64| it.is_normal() && *it > 0.0) else { break };
            *(if sum[at..].starts_with('*') { &mut times } else { &mut over }) *= number;
            sum = sum[..at].trim_end();
        }
        let inside = sum.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let mut rest = inside.filter(|_| find(sum).is_none()).unwrap_or(sum);
        let mut columns = Vec::new();
        loop {
            // A header may hold a plus itself, as `65+` does, so the longest that exists is taken.
            let mut ends =
                [rest.len()].into_iter().chain(rest.rmatch_indices('+').map(|(at, _)| at));
            let found = ends.find_map(|end| Some((end, find(rest[..end].trim())?)));
            let (end, column) = found.ok_or(rest.split('+').next().unwrap_or(rest).trim())?;
            columns.push(column);
            match rest.get(end + 1..) {
                Some(more) => rest = more,
                None => return Ok(Self { columns, times, over }),
            }
        }
    }

    /// The column, if it is read as it stands.
    pub fn plain(&self) -> Option<usize> {
        Some(self.columns[0]).filter(|_| self.columns.len() == 1 && !self.is_scaled())
    }

    pub fn is_scaled(&self) -> bool {
        self.times != 1.0 || self.over != 1.0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
    /// Half a place holds nobody.
    Down,
    /// What one row gains is taken from the next, so that the total stays within half a person.
    Carried,
}

impl Rounding {
    pub fn of(kind: Kind) -> Self {
        if kind == Kind::Shelters { Self::Down } else { Self::Carried }
    }
}

/// Reads a formula's value from each row.
pub(super) struct Counts<'t> {
    table: &'t Table<'t>,
    formula: &'t Formula,
    numbers: Numbers<'t>,
    rounding: Rounding,
    /// The people whom rounding has left out so far, from -0.5 to 0.5.
    carried: f64,
    rounded: usize,
}

impl<'t> Counts<'t> {
    /// `neighbours` are other columns of numbers.
    pub fn new(
        table: &'t Table<'t>,
        formula: &'t Formula,
        rounding: Rounding,
        settings: &Settings,
        neighbours: Vec<usize>,
    ) -> Self {
        let numbers = Numbers::new(table, settings.decimal_mark, formula.columns.clone());
        Self {
            table,
            formula,
            numbers: numbers.beside(neighbours),
            rounding,
            carried: 0.0,
            rounded: 0,
        }
    }

    pub fn is_blank(&self, row: &Row<'_>) -> bool {
        self.formula.columns.iter().all(|&column| value::is_blank(row.text(column)))
    }

    /// From 0 to `MAX_COUNT`, and not yet rounded.
    #[inline]
    pub fn read(&self, row: &Row<'_>) -> Result<f64, Flaw> {
        let Formula { columns, times, over } = self.formula;
        let flaw = |column, why| Flaw { column, why, expected: "a count of people" };
        let mut sum = 0.0;
        for &column in columns {
            let term = self.numbers.amount(row, column, self.formula.is_scaled());
            sum += term.map_err(|why| flaw(column, why))?;
        }
        let count = Some(sum * times / over).filter(|&count| count <= MAX_COUNT as f64);
        count.ok_or_else(|| flaw(columns[0], Unreadable::OutOfRange))
    }

    /// Rounds the count of the next row that is used.
    #[inline]
    pub fn settle(&mut self, count: f64) -> u64 {
        let nearest = (count + 0.5) as u64;
        if (count - nearest as f64).abs() <= SLACK.max(count * 1e-15) {
            return nearest;
        }
        self.rounded += 1;
        if self.rounding == Rounding::Down {
            return count as u64;
        }
        let whole = (count + self.carried + 0.5 + SLACK) as u64;
        self.carried += count - whole as f64;
        whole
    }

    pub fn finish(self, log: &mut Log<'_>) {
        let (count, header) =
            (self.rounded, Quoted(self.table.header.text(self.formula.columns[0])));
        let how = match self.rounding {
            Rounding::Carried => Some("up or down, so that the total is kept"),
            // Whoever divides an area expects it.
            Rounding::Down => {
                (!self.formula.is_scaled()).then_some("down. Check that they are places")
            }
        };
        if let Some(how) = how.filter(|_| count > 0) {
            let rows = if count == 1 { "1 row".into() } else { format!("{count} rows") };
            let message = format!("{header} gives fractions in {rows}; they are rounded {how}");
            log.warn(self.table.whole(), message);
        }
        self.numbers.finish(log);
    }
}
