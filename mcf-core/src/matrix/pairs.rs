//! The caller's costs, behind one interface that is the same for every type and every layout.

use super::lanes::vectorized;
use crate::Number;
use crate::model::number::Words;
use crate::transport::limits::UNUSABLE;

/// A cost as the caller gave it.
#[derive(Clone, Copy)]
pub(super) enum Cost {
    Float(f64),
    Integer(i128),
}

/// Integers from this size up do not fit in a word.
pub(super) const SATURATED: i64 = i64::MAX - 1;

/// Costs are read in bulk as *words*: the bits of an `f64`, where infinity is an unusable pair, or
/// an integer cut to ±[`SATURATED`], where [`UNUSABLE`] is one.
pub(super) trait Pairs: Sync {
    /// `None` for a pair that cannot be used.
    fn get(&self, row: usize, column: usize) -> Option<Cost>;
    fn read_row(&self, row: usize, words: &mut [i64]);
    fn read_column(&self, column: usize, words: &mut [i64]);

    /// A row that can be read where it lies. It has no unusable integers.
    fn borrow_row(&self, _row: usize) -> Option<Words<'_>> {
        None
    }

    fn borrow_column(&self, _column: usize) -> Option<Words<'_>> {
        None
    }
}

/// Costs from a closure.
pub(super) struct Computed<G>(pub(super) G);

impl<C: Number, G: Fn(usize, usize) -> Option<C> + Sync> Pairs for Computed<G> {
    fn get(&self, row: usize, column: usize) -> Option<Cost> {
        self.0(row, column).and_then(usable)
    }

    fn read_row(&self, row: usize, words: &mut [i64]) {
        write_words(&self.0, words, |cost, column| cost(row, column));
    }

    fn read_column(&self, column: usize, words: &mut [i64]) {
        write_words(&self.0, words, |cost, row| cost(row, column));
    }
}

#[inline(always)]
fn write_words<C: Number, G>(cost: &G, words: &mut [i64], at: impl Fn(&G, usize) -> Option<C>) {
    for (index, out) in words.iter_mut().enumerate() {
        *out = word(at(cost, index));
    }
}

/// Costs whose rows are slices.
pub(super) enum Slices<'a, C> {
    Apart(&'a [&'a [C]]),
    /// The costs, and the length of a row.
    Together(&'a [C], usize),
}

impl<C> Slices<'_, C> {
    #[inline(always)]
    fn row(&self, row: usize) -> &[C] {
        match *self {
            Self::Apart(rows) => rows[row],
            Self::Together(costs, length) => &costs[row * length..][..length],
        }
    }
}

impl<C: Number> Pairs for Slices<'_, C> {
    fn get(&self, row: usize, column: usize) -> Option<Cost> {
        usable(self.row(row)[column])
    }

    fn read_row(&self, row: usize, words: &mut [i64]) {
        let costs = self.row(row);
        vectorized!(_ => for (out, &cost) in words.iter_mut().zip(costs) {
            *out = word(Some(cost));
        });
    }

    fn read_column(&self, column: usize, words: &mut [i64]) {
        match *self {
            Self::Apart(rows) => write_words(&rows, words, |rows, row| Some(rows[row][column])),
            Self::Together(costs, length) => {
                write_words(&costs, words, |costs, row| Some(costs[row * length + column]));
            }
        }
    }

    fn borrow_row(&self, row: usize) -> Option<Words<'_>> {
        C::as_words(self.row(row))
    }
}

/// Rows and columns swapped.
pub(super) struct Transposed<'a>(pub(super) &'a dyn Pairs);

impl Pairs for Transposed<'_> {
    fn get(&self, row: usize, column: usize) -> Option<Cost> {
        self.0.get(column, row)
    }

    fn read_row(&self, row: usize, words: &mut [i64]) {
        self.0.read_column(row, words);
    }

    fn read_column(&self, column: usize, words: &mut [i64]) {
        self.0.read_row(column, words);
    }

    fn borrow_row(&self, row: usize) -> Option<Words<'_>> {
        self.0.borrow_column(row)
    }

    fn borrow_column(&self, column: usize) -> Option<Words<'_>> {
        self.0.borrow_row(column)
    }
}

/// Some rows and columns of float costs.
pub(super) struct FloatsAmong<'a> {
    pub(super) pairs: &'a dyn Pairs,
    pub(super) rows: &'a [u32],
    pub(super) columns: &'a [u32],
}

impl FloatsAmong<'_> {
    fn word(&self, row: usize, column: usize) -> i64 {
        word(self.get(row, column).map(Cost::as_float))
    }
}

impl Pairs for FloatsAmong<'_> {
    fn get(&self, row: usize, column: usize) -> Option<Cost> {
        self.pairs.get(self.rows[row] as usize, self.columns[column] as usize)
    }

    fn read_row(&self, row: usize, words: &mut [i64]) {
        let borrowed = self.pairs.borrow_row(self.rows[row] as usize);
        for (column, out) in words.iter_mut().enumerate() {
            *out = match borrowed {
                Some(Words::Floats(costs)) => word(Some(costs[self.columns[column] as usize])),
                _ => self.word(row, column),
            };
        }
    }

    fn read_column(&self, column: usize, words: &mut [i64]) {
        words.iter_mut().enumerate().for_each(|(row, out)| *out = self.word(row, column));
    }
}

fn usable<C: Number>(cost: C) -> Option<Cost> {
    match C::IS_FLOAT {
        true => (cost.as_float() != f64::INFINITY).then(|| Cost::Float(cost.as_float())),
        false => Some(Cost::Integer(cost.as_int())),
    }
}

#[inline(always)]
fn word<C: Number>(cost: Option<C>) -> i64 {
    match cost {
        _ if C::IS_FLOAT => cost.map_or(f64::INFINITY, C::as_float).to_bits() as i64,
        None => UNUSABLE,
        Some(cost) if size_of::<C>() <= 8 => (cost.as_int() as i64).clamp(-SATURATED, SATURATED),
        Some(cost) => cost.as_int().clamp((-SATURATED).into(), SATURATED.into()) as i64,
    }
}

impl Cost {
    pub(super) fn as_float(self) -> f64 {
        match self {
            Self::Float(cost) => cost,
            Self::Integer(cost) => cost as f64,
        }
    }
}
