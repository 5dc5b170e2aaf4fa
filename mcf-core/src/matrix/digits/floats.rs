//! The digits of float costs. Every step is exact: scaling is by powers of two, and what rounding
//! leaves is itself a float.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, i64x8, mask64x8};

use super::{Digits, Flags, Round};
use crate::matrix::lanes::{self, LANES, vectorized};
use crate::matrix::pairs::Cost;
use crate::model::fixed_point::Unit;
use crate::transport::limits::UNUSABLE;

/// Adding this to a float below 2^51 in size rounds it to a whole number, held in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// A unit, as factors. Its inverse takes two, since it may be too large for a float.
#[derive(Clone, Copy)]
pub(super) struct Factors {
    unit: f64,
    inverse: [f64; 2],
}

impl Factors {
    pub(super) fn of(unit: Unit) -> Self {
        let power = |exponent: i32| f64::from_bits(((exponent + 1023) as u64) << 52);
        let half = unit.0 / 2;
        Self {
            unit: power(half) * power(unit.0 - half),
            inverse: [power(-half), power(half - unit.0)],
        }
    }

    /// The nearest count of units within ±`cap`, and exactly what it leaves.
    #[inline(always)]
    fn split<S: Simd>(self, costs: f64x8<S>, cap: i64) -> (i64x8<S>, f64x8<S>) {
        let units = costs * self.inverse[0] * self.inverse[1];
        // A comparison, unlike `min`, treats NaN alike on every CPU.
        let most = f64x8::splat(costs.simd, cap as f64);
        let shifted = units.simd_lt(most).select(units, most).max(-most) + ROUNDER;
        let counts = shifted.bitcast::<i64x8<S>>() - ROUNDER.to_bits() as i64;
        (counts, counts.simd_eq(0).select(costs, (units - (shifted - ROUNDER)) * self.unit))
    }
}

impl Digits<'_> {
    /// What this round's costs of these usable pairs leave out, in units. Costs must be floats.
    pub(in crate::matrix) fn rests(&self, pairs: &[(usize, usize)]) -> Vec<f64> {
        let [a, b] = self.rounds.last().map_or(self.factors, |round| round.next).inverse;
        let mut found = Vec::with_capacity(pairs.len() + LANES);
        vectorized!(simd => for pairs in pairs.chunks(LANES) {
            let mut costs = [0.0; LANES];
            for (cost, &(row, column)) in costs.iter_mut().zip(pairs) {
                *cost = self.pairs.get(row, column).map_or(0.0, Cost::as_float);
            }
            let mut split = self.factors.split(f64x8::load_array(simd, costs), self.cap());
            for round in &self.rounds {
                let mut shifts = [0; LANES];
                for (shift, &(row, column)) in shifts.iter_mut().zip(pairs) {
                    *shift = round.row_shift(row) + round.beyond.column_prices[column];
                }
                split = self.append(round, split, lanes::load(simd, &shifts));
            }
            found.extend((split.1 * a * b).to_array());
        });
        found
    }

    /// From one round's float costs, and what they leave, to the next one's.
    #[inline(always)]
    fn append<S: Simd>(
        &self,
        round: &Round,
        (counts, rests): (i64x8<S>, f64x8<S>),
        shifts: i64x8<S>,
    ) -> (i64x8<S>, f64x8<S>) {
        let (digits, rests) = round.next.split(rests, self.cap());
        let (window, far) = (self.window(), self.far(round));
        let counts = (((counts + shifts).min(window + 1) << round.gain) + digits).min(far);
        (counts, counts.simd_lt(far).select(rests, f64x8::splat(rests.simd, 0.0)))
    }

    /// Writes a row of at least [`LANES`] float costs. `read` gives their bits.
    #[inline(always)]
    pub(super) fn round_floats<S: Simd>(
        &self,
        simd: S,
        row: usize,
        words: &mut [i64],
        read: impl Fn(&[i64], usize) -> i64x8<S>,
    ) -> Flags {
        let (factors, cap) = (self.factors, self.cap());
        let lowest = (-cap as f64 * factors.unit).max(f64::MIN);
        let (unusable, none) = (i64x8::splat(simd, UNUSABLE), mask64x8::splat(simd, false));
        let (mut has_rest, mut is_sound) = (none, !none);
        let is_known = self.has_rest() && self.rounds.is_empty();
        if is_known {
            lanes::rewrite(
                words,
                #[inline(always)]
                |words, at| {
                    let costs: f64x8<S> = read(words, at).bitcast();
                    let (counts, _) = factors.split(costs, cap);
                    is_sound &= costs.simd_ge(lowest);
                    costs.simd_eq(f64::INFINITY).select(unusable, counts)
                },
            );
        } else {
            // From this round on, a pair that is beyond the window stays there, at any column price.
            let may_return =
                |pair: &[Round]| self.far(&pair[0]) + pair[1].row_shift(row) <= 2 * self.window();
            let stays_far = self.rounds.windows(2).rposition(may_return).map_or(0, |last| last + 1);
            lanes::rewrite(
                words,
                #[inline(always)]
                |words, at| {
                    let costs: f64x8<S> = read(words, at).bitcast();
                    let mut split = factors.split(costs, cap);
                    is_sound &= costs.simd_ge(lowest);
                    for (number, round) in self.rounds.iter().enumerate() {
                        let prices = load_padded(simd, &round.beyond.column_prices, at);
                        split = self.append(round, split, prices + round.row_shift(row));
                        if number >= stays_far && split.0.simd_eq(self.far(round)).all_true() {
                            split.0 =
                                i64x8::splat(simd, self.far(&self.rounds[self.rounds.len() - 1]));
                            break;
                        }
                    }
                    let (counts, rests) = split;
                    let is_usable = !costs.simd_eq(f64::INFINITY);
                    has_rest |=
                        is_usable & (rests.simd_lt(0.0) | rests.simd_gt(0.0) & counts.simd_lt(cap));
                    is_usable.select(counts, unusable)
                },
            );
        }
        Flags { has_rest: has_rest.any_true(), has_outlier: is_sound.any_false() }
    }
}

#[inline(always)]
fn load_padded<S: Simd>(simd: S, values: &[i64], at: usize) -> i64x8<S> {
    if let Some(values) = values.get(at..at + LANES) {
        return i64x8::from_slice(simd, values);
    }
    let mut padded = [0; LANES];
    padded[..values.len()].copy_from_slice(values);
    lanes::load(simd, &padded)
}
