//! Vector loops over a whole row.
//!
//! A pair's *key* is twice its cost plus its column's toll: twice its value, and odd if the column
//! is matched.

use fearless_simd::i64x8;
use fearless_simd::prelude::*;

use crate::matrix::lanes::{LANES, Lanes, Least, load};

/// The vectors in a block. Long rows are padded to whole blocks.
pub(super) const VECTORS: usize = 4;
pub(super) const BLOCK: usize = VECTORS * LANES;
pub(super) type Block = [Lanes; VECTORS];

/// Stands for the cost of an unusable pair, where sums must not overflow.
const PROHIBITIVE: i64 = 1 << 59;
/// Keys from here up belong to no usable pair.
pub(super) const NO_KEY: i64 = 1 << 59;

/// A row's pair of least key, which is [`NO_KEY`] or more if it has none.
pub(super) struct Best {
    pub(super) column: u32,
    pub(super) cost: i64,
    pub(super) key: i64,
    /// No other pair has a lower key than this.
    pub(super) next_key: i64,
}

#[inline(always)]
pub(super) fn keys<S: Simd>(simd: S, costs: &Lanes, tolls: &Lanes) -> i64x8<S> {
    let costs = load(simd, costs).min(PROHIBITIVE);
    costs + costs + load(simd, tolls)
}

#[inline(always)]
pub(super) fn best<S: Simd>(simd: S, costs: &[Lanes], tolls: &[Lanes]) -> Best {
    let (mut least, mut seconds) = (Least::new(simd), i64x8::splat(simd, NO_KEY));
    for (costs, tolls) in costs.iter().zip(tolls) {
        let keys = keys(simd, costs, tolls);
        seconds = seconds.min(keys.max(least.by_lane()));
        least.take(keys);
    }
    let (key, column) = least.found();
    let others = lane_mask(simd, column).select(seconds, seconds.min(least.by_lane()));
    let cost = costs.as_flattened()[column];
    Best { column: column as u32, cost, key, next_key: others.reduce_min() }
}

/// The lane of this position.
#[inline(always)]
pub(super) fn lane_mask<S: Simd>(simd: S, position: usize) -> fearless_simd::mask64x8<S> {
    SimdMask::from_bitmask(simd, 1 << (position % LANES))
}

/// A bit for each value that is at most `limit`.
#[inline(always)]
pub(super) fn at_most<S: Simd>(simd: S, block: &Block, limit: i64) -> u64 {
    let mut bits = 0;
    for (index, lanes) in block.iter().enumerate() {
        bits |= load(simd, lanes).simd_le(limit).to_bitmask() << (index * LANES);
    }
    bits
}

/// Writes a row's keys. Returns a key that is not below `count` of them, and seldom above many more:
/// that of this rank among the least keys at each position in a block.
#[inline(always)]
pub(super) fn write_keys<S: Simd>(
    simd: S,
    [costs, tolls]: [&[Block]; 2],
    written: &mut [Block],
    count: i64,
) -> i64 {
    let mut least = [i64x8::splat(simd, i64::MAX); VECTORS];
    for ((costs, tolls), written) in costs.iter().zip(tolls).zip(written) {
        for index in 0..VECTORS {
            let keys = keys(simd, &costs[index], &tolls[index]);
            least[index] = least[index].min(keys);
            keys.store_array(&mut written[index]);
        }
    }
    let mut found = i64x8::splat(simd, i64::MIN);
    let mut below = [i64x8::splat(simd, 0); VECTORS];
    for others in &least {
        for &other in others.as_array() {
            for index in 0..VECTORS {
                below[index] = least[index].simd_gt(other).select(below[index] + 1, below[index]);
            }
        }
    }
    for index in 0..VECTORS {
        found = below[index].simd_lt(count).select(found.max(least[index]), found);
    }
    found.reduce_max()
}
