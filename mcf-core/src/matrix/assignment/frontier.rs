//! The columns that a search has reached and not yet settled: a priority queue of two levels, which
//! takes a single pair as cheaply as vector code takes a whole row. Short rows need only one level.

use fearless_simd::i64x8;
use fearless_simd::prelude::*;

use super::kernels::{self, BLOCK, NO_KEY, VECTORS};
use crate::matrix::lanes::{Aligned, LANES, Lanes, Least, load};

/// Added to a settled column's toll, so that nothing reaches it again.
const SETTLED: i64 = 1 << 61;

#[derive(Default)]
pub(super) struct Frontier {
    /// The matching's tolls, but for settled columns.
    tolls: Aligned,
    /// Twice each column's distance, plus one if it is matched.
    keys: Aligned,
    /// The visit that gave each column its key.
    sources: Aligned,
    /// The least key in each block, unless rows are short.
    least: Aligned,
}

impl Frontier {
    pub(super) fn new(tolls: &Aligned, has_blocks: bool) -> Self {
        let blocks = if has_blocks { tolls.len() / VECTORS } else { 0 };
        Self {
            tolls: tolls.clone(),
            keys: Aligned::filled(tolls.len(), NO_KEY),
            sources: Aligned::filled(tolls.len(), 0),
            least: Aligned::filled(blocks.div_ceil(LANES), NO_KEY),
        }
    }

    /// Reaches these columns, each at `offset` plus the pair's key.
    #[inline(always)]
    pub(super) fn relax(
        &mut self,
        source: u32,
        offset: i64,
        pairs: impl Iterator<Item = (u32, i64)>,
    ) {
        let (keys, least) = (self.keys.words_mut(), self.least.words_mut());
        let (tolls, sources) =
            (&self.tolls.words()[..keys.len()], &mut self.sources.words_mut()[..keys.len()]);
        for (column, cost) in pairs {
            let column = column as usize;
            let (key, offered) = (keys[column], offset + 2 * cost + tolls[column]);
            sources[column] =
                std::hint::select_unpredictable(offered < key, source.into(), sources[column]);
            keys[column] = offered.min(key);
            least[column / BLOCK] = offered.min(least[column / BLOCK]);
        }
    }

    /// Does so for every column of a long row.
    #[inline(always)]
    pub(super) fn relax_long<S: Simd>(
        &mut self,
        simd: S,
        source: u32,
        offset: i64,
        costs: &[Lanes],
    ) {
        let inputs = costs.as_chunks::<VECTORS>().0.iter().zip(self.tolls.as_chunks::<VECTORS>().0);
        let outputs = self.keys.as_chunks_mut::<VECTORS>().0.iter_mut();
        let outputs =
            outputs.zip(self.sources.as_chunks_mut::<VECTORS>().0).zip(self.least.words_mut());
        for ((costs, tolls), ((keys, sources), least)) in inputs.zip(outputs) {
            let mut lowest = i64x8::splat(simd, NO_KEY);
            for at in 0..VECTORS {
                let offered = kernels::keys(simd, &costs[at], &tolls[at]) + offset;
                lowest = lowest.min(lower(simd, offered, source, &mut keys[at], &mut sources[at]));
            }
            *least = lowest.reduce_min();
        }
    }

    /// Does so for a short row, and returns the least key and its column.
    #[inline(always)]
    pub(super) fn relax_short<S: Simd>(
        &mut self,
        simd: S,
        source: u32,
        offset: i64,
        costs: &[Lanes],
    ) -> (i64, usize) {
        let mut least = Least::new(simd);
        let outputs = self.keys.iter_mut().zip(self.sources.iter_mut());
        for ((costs, tolls), (keys, sources)) in costs.iter().zip(self.tolls.iter()).zip(outputs) {
            least.take(lower(
                simd,
                kernels::keys(simd, costs, tolls) + offset,
                source,
                keys,
                sources,
            ));
        }
        least.found()
    }

    /// The least key and its block. Rows must be long.
    #[inline(always)]
    pub(super) fn least_block<S: Simd>(&self, simd: S) -> (i64, usize) {
        let mut least = Least::new(simd);
        for keys in self.least.iter() {
            least.take(load(simd, keys));
        }
        least.found()
    }

    /// A column in this block that has its least key. It must be settled next.
    #[inline(always)]
    pub(super) fn take_from<S: Simd>(&mut self, simd: S, block: usize, key: i64) -> usize {
        let keys = &self.keys.as_chunks::<VECTORS>().0[block];
        let position = kernels::at_most(simd, keys, key).trailing_zeros() as usize;
        let mut rest = i64x8::splat(simd, NO_KEY);
        for (at, keys) in keys.iter().enumerate() {
            let is_taken =
                fearless_simd::mask64x8::from_bitmask(simd, (1 << position) >> (at * LANES));
            rest = is_taken.select(rest, rest.min(load(simd, keys)));
        }
        self.least.words_mut()[block] = rest.reduce_min();
        block * BLOCK + position
    }

    /// Takes a column out, and returns its source. Whole vectors are stored, since a vector load
    /// soon after a narrower store would stall.
    #[inline(always)]
    pub(super) fn settle<S: Simd>(&mut self, simd: S, column: usize) -> u32 {
        let (at, lane) = (column / LANES, kernels::lane_mask(simd, column));
        let (keys, tolls) = (load(simd, &self.keys[at]), load(simd, &self.tolls[at]));
        lane.select(i64x8::splat(simd, NO_KEY), keys).store_array(&mut self.keys[at]);
        lane.select(tolls + SETTLED, tolls).store_array(&mut self.tolls[at]);
        self.sources.words()[column] as u32
    }

    /// Gives a settled column its new toll.
    #[inline(always)]
    pub(super) fn reopen(&mut self, column: u32, toll: i64) {
        self.tolls.words_mut()[column as usize] = toll;
    }

    #[inline(always)]
    pub(super) fn clear(&mut self) {
        if self.least.is_empty() {
            return self.keys.fill([NO_KEY; LANES]);
        }
        for (keys, least) in self.keys.as_chunks_mut().0.iter_mut().zip(self.least.words_mut()) {
            if *least < NO_KEY {
                (*keys, *least) = ([[NO_KEY; LANES]; VECTORS], NO_KEY);
            }
        }
    }
}

/// Lowers keys to what a source offers, and returns them.
#[inline(always)]
fn lower<S: Simd>(
    simd: S,
    offered: i64x8<S>,
    source: u32,
    keys: &mut Lanes,
    sources: &mut Lanes,
) -> i64x8<S> {
    let known = load(simd, keys);
    let source = i64x8::splat(simd, source.into());
    offered.simd_lt(known).select(source, load(simd, sources)).store_array(sources);
    known.min(offered).store_array(keys);
    known.min(offered)
}
