//! The digits of integer costs, which are rounded down.

use fearless_simd::prelude::*;
use fearless_simd::{i64x8, mask64x8};

use super::{Digits, Flags};
use crate::matrix::lanes;
use crate::matrix::pairs::{Cost, SATURATED};
use crate::transport::limits::UNUSABLE;

impl Digits<'_> {
    /// Writes a row of at least one vector, in the first round. No word may be saturated unless it is
    /// beyond the cap. [`UNUSABLE`] is a cost like any other unless `has_unusable`.
    #[inline(always)]
    pub(super) fn round_integers<S: Simd>(
        &self,
        simd: S,
        words: &mut [i64],
        has_unusable: bool,
        read: impl Fn(&[i64], usize) -> i64x8<S>,
    ) -> Flags {
        let (places, cap, zero) = (self.first.0 as u32, self.cap(), i64x8::splat(simd, 0));
        let (mut rests, mut lowest) = (zero, zero);
        let may_be_unusable = mask64x8::splat(simd, has_unusable);
        lanes::rewrite(
            words,
            #[inline(always)]
            |words, at| {
                let costs = read(words, at);
                let (counts, is_unusable) =
                    (costs >> places, costs.simd_eq(UNUSABLE) & may_be_unusable);
                rests = (counts.simd_lt(cap) & !is_unusable).select(rests | costs, rests);
                lowest = lowest.min(counts);
                is_unusable.select(costs, counts.min(cap).max(-cap))
            },
        );
        Flags {
            has_rest: (rests & ((1 << places) - 1)).simd_eq(0).any_false(),
            has_outlier: lowest.simd_lt(-cap).any_true(),
        }
    }

    /// This round's cost for an integer, and what it leaves out.
    #[inline(always)]
    fn integer(&self, row: usize, column: usize, cost: i128) -> (i64, i128) {
        let cap = i128::from(self.cap());
        let split = |cost: i128, places: i32| {
            let count = (cost >> places).clamp(-cap, cap);
            (count as i64, cost.saturating_sub(count.saturating_mul(1 << places)))
        };
        let mut places = self.first.0;
        let (mut count, mut rest) = split(cost, places);
        for round in &self.rounds {
            places -= round.gain as i32;
            let (digits, left) = split(rest, places);
            let reduced = count + round.row_shift(row) + round.beyond.column_prices[column];
            let far = self.far(round);
            count = ((reduced.min(self.window() + 1) << round.gain) + digits).min(far);
            rest = if count < far { left } else { 0 };
        }
        (count, rest)
    }

    /// Any round, one integer at a time.
    pub(super) fn wide_integers(&self, row: usize, words: &mut [i64]) -> Flags {
        let (mut has_rest, mut has_outlier) = (false, false);
        for (column, word) in words.iter_mut().enumerate().filter(|it| *it.1 != UNUSABLE) {
            let cost = match (word.abs() == SATURATED).then(|| self.pairs.get(row, column)) {
                Some(Some(Cost::Integer(cost))) => cost,
                _ => i128::from(*word),
            };
            let (count, rest) = self.integer(row, column, cost);
            has_rest |= rest != 0 && count < self.cap();
            has_outlier |= rest < 0;
            *word = count;
        }
        Flags { has_rest, has_outlier }
    }
}
