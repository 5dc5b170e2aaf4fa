//! Pricing the rows of a leaf, one in each vector lane, from a table of their values by candidate.

use std::ops::Range;

use fearless_simd::i64x8;
use fearless_simd::prelude::*;

use super::tree::{LANES, LEAF};
use crate::transport::limits::UNUSABLE;
use crate::transport::pricing::{Collector, Keep, Offer, Query};

/// One candidate's value for each row of a leaf.
pub(super) type Values = [i64; LEAF];

/// Candidates in one word of a bit set.
const WORD: usize = i64::BITS as usize;
/// The steps of a bisection. What ties or outliers then leave, the collector selects from.
const HALVINGS: usize = 5;
/// From fewer candidates, it selects sooner.
const WORTH_BISECTING: usize = 24;

/// Scratch space.
#[derive(Default)]
pub(super) struct LeafPricer {
    /// For each lane, the set of candidates below its cutoff, word by word.
    offered: Vec<[i64; LANES]>,
    offers: Vec<Offer>,
}

/// The part of a table for one vector of rows.
#[derive(Clone, Copy)]
struct Strip<'a, S> {
    simd: S,
    table: &'a [Values],
    index: usize,
}

impl LeafPricer {
    /// Hands the collector each row's offers. `table` has the values of `columns`.
    #[inline(always)]
    pub(super) fn price<S: Simd>(
        &mut self,
        simd: S,
        rows: Range<usize>,
        (columns, table): (&[u32], &[Values]),
        query: &Query,
        collector: &mut Collector,
    ) {
        for (index, basic_arcs) in query.basic_arcs[rows.clone()].chunks(LANES).enumerate() {
            let strip = Strip { simd, table, index: index % (LEAF / LANES) };
            let bests = strip.least();
            let (mut cutoffs, mut basic_columns) = ([i64::MIN; LANES], [0; LANES]);
            for (lane, (basic, best)) in basic_arcs.iter().zip(*bests).enumerate() {
                cutoffs[lane] = query.cutoff(basic.potential(query.prices), best);
                basic_columns[lane] = i64::from(basic.column);
            }
            let mut cutoffs = i64x8::load_array_ref(simd, &cutoffs);
            if let Keep::Promising(most) = query.keep
                && table.len() > WORTH_BISECTING.max(2 * most)
            {
                cutoffs = strip.tighten(bests, cutoffs, most as i64);
            }

            let basic_columns = i64x8::load_array_ref(simd, &basic_columns);
            let mut lanes = self.mark_offers(strip, columns, cutoffs, basic_columns);
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % LANES;
                lanes &= lanes - 1;
                let offers = self.list_offers(table, columns, strip.index * LANES + lane);
                collector.take(rows.start + index * LANES + lane, offers);
            }
        }
    }

    /// Fills `offered`. Returns a bit for each row that is offered more than its basic arc, as few are.
    #[inline(always)]
    fn mark_offers<S: Simd>(
        &mut self,
        strip: Strip<S>,
        columns: &[u32],
        cutoffs: i64x8<S>,
        basic_columns: i64x8<S>,
    ) -> u64 {
        let zero = i64x8::splat(strip.simd, 0);
        let mut has_rival = zero.simd_lt(zero);
        self.offered.clear();
        for (columns, table) in columns.chunks(WORD).zip(strip.table.chunks(WORD)) {
            let (mut offered, mut bit) = (zero, i64x8::splat(strip.simd, 1));
            for (&column, values) in columns.iter().zip(table) {
                let is_offered = strip.load(values).simd_lt(cutoffs);
                offered |= is_offered.select(bit, zero);
                has_rival |= is_offered & !basic_columns.simd_eq(i64::from(column));
                bit += bit;
            }
            self.offered.push(*offered);
        }
        has_rival.to_bitmask()
    }

    #[inline(always)]
    fn list_offers(&mut self, table: &[Values], columns: &[u32], row: usize) -> &[Offer] {
        self.offers.clear();
        for (word, offered) in self.offered.iter().enumerate() {
            let mut bits = offered[row % LANES] as u64;
            self.offers.extend((0..bits.count_ones()).map(|_| {
                let at = word * WORD + bits.trailing_zeros() as usize;
                bits &= bits - 1;
                Offer { value: table[at][row % LEAF], column: columns[at] }
            }));
        }
        &self.offers
    }
}

impl<S: Simd> Strip<'_, S> {
    #[inline(always)]
    fn load(self, values: &Values) -> i64x8<S> {
        i64x8::load_array_ref(self.simd, &values.as_chunks().0[self.index])
    }

    #[inline(always)]
    fn least(self) -> i64x8<S> {
        let mut least = i64x8::splat(self.simd, UNUSABLE);
        for values in self.table {
            least = least.min(self.load(values));
        }
        least
    }

    #[inline(always)]
    fn count_below(self, cutoffs: i64x8<S>) -> i64x8<S> {
        let (zero, minus_one) = (i64x8::splat(self.simd, 0), i64x8::splat(self.simd, -1));
        let mut counts = zero;
        for values in self.table {
            counts -= self.load(values).simd_lt(cutoffs).select(minus_one, zero);
        }
        counts
    }

    /// Lowers the cutoff of each row that has over twice `most` offers, and leaves it at least `most`.
    /// Bisecting for all rows at once has no branches, and takes far less than a selection in each.
    #[inline(always)]
    fn tighten(self, bests: i64x8<S>, cutoffs: i64x8<S>, most: i64) -> i64x8<S> {
        let is_crowded = self.count_below(cutoffs).simd_gt(2 * most);
        if is_crowded.all_false() {
            return cutoffs;
        }
        let mut highest = bests;
        for values in self.table {
            let values = self.load(values);
            highest = highest.max(values.simd_lt(cutoffs).select(values, bests));
        }
        // A crowded row has fewer than `most` values below `low`, and at least `most` below `high`.
        let mut high = is_crowded.select(highest + 1, cutoffs);
        let mut low = is_crowded.select(bests, high);
        for _ in 0..HALVINGS {
            let middle = low + ((high - low) >> 1);
            let is_enough = self.count_below(middle).simd_ge(most);
            (low, high) = (is_enough.select(low, middle), is_enough.select(middle, high));
        }
        high
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::runtime::vector::instruction_set;
    use crate::transport::limits::BIG_M;

    fn tightened<S: Simd>(simd: S, table: &[Values], cutoff: i64, most: usize) -> [i64; LANES] {
        let strip = Strip { simd, table, index: 0 };
        *strip.tighten(strip.least(), i64x8::splat(simd, cutoff), most as i64)
    }

    #[test]
    fn tightening_keeps_the_lowest_offers_and_few_more() {
        let mut rng = StdRng::seed_from_u64(3);
        for _ in 0..500 {
            let (most, cutoff) = (rng.random_range(10..20), BIG_M + rng.random_range(-9..9));
            // By lane: spread evenly, tied, with outliers, and with no usable pair.
            let mut value = |lane: usize| match lane % 4 {
                0 => rng.random_range(-500..500),
                1 => rng.random_range(0..2),
                2 => [-BIG_M / 2, 7, BIG_M, UNUSABLE][rng.random_range(0..4)],
                _ => UNUSABLE,
            };
            let table: Vec<Values> = (0..100).map(|_| std::array::from_fn(&mut value)).collect();
            let lowered = fearless_simd::dispatch!(instruction_set(), simd => tightened(simd, &table, cutoff, most));
            for (lane, lowered) in lowered.into_iter().enumerate() {
                let below = |cutoff| table.iter().filter(|values| values[lane] < cutoff).count();
                assert!(lowered <= cutoff && below(lowered) >= most.min(below(cutoff)));
                assert!(lane % 4 != 0 || below(lowered) <= most + 15);
            }
        }
    }
}
