//! Costs of any type and size as narrow integers, a group of binary digits at a time.
//!
//! The first round sees each cost rounded to a unit, and cut to a *cap* so that a prohibitive cost
//! does not set the unit. Each later round sees the last one's reduced costs with the next digits
//! appended. Rounding errs by less than one unit a pair, so by proximity a pair, row or column whose
//! reduced cost or price is beyond the *window* keeps its flow in every later round. That part is
//! cut off, which makes room for the digits. Nothing is stored for a pair.

mod floats;
mod integers;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, i64x8};

use self::floats::Factors;
use super::lanes::{LANES, vectorized};
use super::pairs::{Pairs, SATURATED};
use super::plan::{CostRows, Duals};
use crate::model::fixed_point::Unit;
use crate::model::number::Words;
use crate::transport::limits::UNUSABLE;

/// What a solved round hands on: its duals beyond the window, and the next round's unit.
struct Round {
    beyond: Duals,
    /// The digits that the next round gains.
    gain: u32,
    next: Factors,
}

impl Round {
    /// What the settled duals add to each of a row's costs, apart from the column's price.
    #[inline(always)]
    fn row_shift(&self, row: usize) -> i64 {
        self.beyond.row_prices[row] - self.beyond.reward
    }
}

pub(super) struct Digits<'a> {
    pairs: &'a dyn Pairs,
    shape: (usize, usize),
    is_float: bool,
    /// Costs lie within ±2^bits.
    bits: u32,
    first: Unit,
    factors: Factors,
    rounds: Vec<Round>,
    has_rest: AtomicBool,
    has_outlier: AtomicBool,
}

impl<'a> Digits<'a> {
    /// The first round, in the finest unit that holds costs of this size.
    pub(super) fn new(
        pairs: &'a dyn Pairs,
        shape: (usize, usize),
        is_float: bool,
        size: f64,
    ) -> Self {
        let bits = (53 - (shape.0.min(shape.1) + 2).ilog2()).min(50);
        let first = Unit::holding(size.min(f64::MAX), bits).max(finest(is_float));
        let (rounds, has_rest, has_outlier) = Default::default();
        Self {
            pairs,
            shape,
            is_float,
            bits,
            first,
            factors: Factors::of(first),
            rounds,
            has_rest,
            has_outlier,
        }
    }

    pub(super) fn unit(&self) -> Unit {
        Unit(self.first.0 - self.rounds.iter().map(|round| round.gain as i32).sum::<i32>())
    }

    /// What the first round cuts larger costs to.
    pub(super) fn cap(&self) -> i64 {
        1 << self.bits
    }

    /// Twice the most that rounding can change the cost of a path.
    pub(super) fn window(&self) -> i64 {
        2 * (self.shape.0.min(self.shape.1) as i64 + 2)
    }

    /// Whether this round has rounded a cost, other than by cutting it from above.
    pub(super) fn has_rest(&self) -> bool {
        self.has_rest.load(Relaxed)
    }

    /// Whether a cost has been met that is below minus the cap, or is not a number.
    pub(super) fn has_outlier(&self) -> bool {
        self.has_outlier.load(Relaxed)
    }

    /// Starts the next round. Returns the column prices that the last one's stand for in it.
    pub(super) fn descend(&mut self, mut duals: Duals) -> Vec<i64> {
        let (window, unit) = (self.window(), self.unit());
        // Reduced costs, less the two prices within the window, span three windows.
        let room = self.bits.saturating_sub((3 * window).ilog2() + 1).max(1);
        let gain = room.min(unit.0.abs_diff(finest(self.is_float).0));
        let within = duals.column_prices.iter().map(|&price| price.min(window) << gain).collect();
        for price in duals.row_prices.iter_mut().chain(&mut duals.column_prices) {
            *price = (*price - window).max(0);
        }
        self.rounds.push(Round {
            beyond: duals,
            gain,
            next: Factors::of(Unit(unit.0 - gain as i32)),
        });
        *self.has_rest.get_mut() = false;
        within
    }

    /// The duals that earlier rounds have settled, each with its unit.
    pub(super) fn settled(&self) -> impl Iterator<Item = (Unit, &Duals)> + Clone {
        self.rounds.iter().scan(self.first, |unit, round| {
            Some((std::mem::replace(unit, Unit(unit.0 - round.gain as i32)), &round.beyond))
        })
    }

    /// What stands for the cost of a pair that this round left beyond the window.
    #[inline(always)]
    fn far(&self, round: &Round) -> i64 {
        self.window() << round.gain
    }

    /// Rounds at least [`LANES`] words in place.
    fn round_words(&self, row: usize, words: &mut [i64]) -> Flags {
        let is_saturated = |any, word: &i64| any | (word.abs() == SATURATED);
        if !self.is_float {
            let is_narrow = self.caps_every_word()
                || self.first.0 < 62 && !words.iter().fold(false, is_saturated);
            if !is_narrow || !self.rounds.is_empty() {
                return self.wide_integers(row, words);
            }
        }
        vectorized!(simd => match self.is_float {
            true => self.round_floats(simd, row, words, #[inline(always)] |words, at| i64x8::from_slice(simd, &words[at..at + LANES])),
            false => self.round_integers(simd, words, true, #[inline(always)] |words, at| i64x8::from_slice(simd, &words[at..at + LANES])),
        })
    }

    fn caps_every_word(&self) -> bool {
        self.first.0 + (self.bits as i32) < 62
    }
}

impl CostRows for Digits<'_> {
    fn shape(&self) -> (usize, usize) {
        self.shape
    }

    fn fill(&self, row: usize, words: &mut [i64]) {
        let borrowed = self.pairs.borrow_row(row).filter(|_| words.len() >= LANES);
        let Flags { has_rest, has_outlier } = match borrowed {
            Some(Words::Floats(costs)) => vectorized!(simd => {
                self.round_floats(simd, row, words, #[inline(always)] |_, at| f64x8::from_slice(simd, &costs[at..at + LANES]).bitcast())
            }),
            Some(Words::Integers(costs)) if self.rounds.is_empty() && self.first.0 < 62 => {
                vectorized!(simd => {
                    self.round_integers(simd, words, false, #[inline(always)] |_, at| i64x8::from_slice(simd, &costs[at..at + LANES]))
                })
            }
            _ if words.len() >= LANES => {
                self.pairs.read_row(row, words);
                self.round_words(row, words)
            }
            _ => {
                let unusable =
                    if self.is_float { f64::INFINITY.to_bits() as i64 } else { UNUSABLE };
                let mut padded = [unusable; LANES];
                self.pairs.read_row(row, &mut padded[..words.len()]);
                let flags = self.round_words(row, &mut padded);
                words.copy_from_slice(&padded[..words.len()]);
                flags
            }
        };
        // Threads only read a flag that is already set, so that they do not contend for it.
        for (flag, is_raised) in [(&self.has_rest, has_rest), (&self.has_outlier, has_outlier)] {
            if is_raised && !flag.load(Relaxed) {
                flag.store(true, Relaxed);
            }
        }
    }
}

/// The unit of which every cost is a multiple.
fn finest(is_float: bool) -> Unit {
    Unit(if is_float { -1074 } else { 0 })
}

/// What rounding a row has met.
struct Flags {
    has_rest: bool,
    has_outlier: bool,
}
