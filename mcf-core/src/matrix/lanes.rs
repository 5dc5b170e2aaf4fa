//! The vectors that rows are read in. They have eight lanes on every CPU, so that ties fall the same
//! way on all.

use std::ops::{Deref, DerefMut};

use fearless_simd::i64x8;
use fearless_simd::prelude::*;

pub(super) const LANES: usize = 8;
pub(super) type Lanes = [i64; LANES];

/// Runs code, and all that is inlined into it, with the best vector instructions at hand.
macro_rules! vectorized {
    ($simd:pat => $code:expr) => {
        fearless_simd::dispatch!($crate::runtime::vector::instruction_set(), $simd => $code)
    };
}
pub(super) use vectorized;

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, lanes: &Lanes) -> i64x8<S> {
    i64x8::load_array_ref(simd, lanes)
}

/// A growing list of vectors that each lie in one cache line.
#[derive(Default)]
pub(super) struct Aligned {
    words: Vec<i64>,
    start: usize,
}

impl Aligned {
    pub(super) fn with_capacity(vectors: usize) -> Self {
        let mut words: Vec<i64> = Vec::with_capacity((vectors + 1) * LANES);
        let start = words.as_ptr().align_offset(size_of::<Lanes>()).min(LANES);
        words.resize(start, 0);
        Self { words, start }
    }

    pub(super) fn filled(vectors: usize, value: i64) -> Self {
        let mut filled = Self::with_capacity(vectors);
        filled.grow(vectors, value);
        filled
    }

    pub(super) fn grow(&mut self, vectors: usize, value: i64) {
        self.words.resize(self.words.len() + vectors * LANES, value);
    }

    #[inline(always)]
    pub(super) fn words(&self) -> &[i64] {
        &self.words[self.start..]
    }

    #[inline(always)]
    pub(super) fn words_mut(&mut self) -> &mut [i64] {
        &mut self.words[self.start..]
    }
}

impl Clone for Aligned {
    fn clone(&self) -> Self {
        let mut copy = Self::with_capacity(self.len());
        copy.words.extend_from_slice(self.words());
        copy
    }
}

impl Deref for Aligned {
    type Target = [Lanes];

    #[inline(always)]
    fn deref(&self) -> &[Lanes] {
        self.words().as_chunks().0
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [Lanes] {
        self.words_mut().as_chunks_mut().0
    }
}

/// The least of the values in a run of vectors, and where it is.
pub(super) struct Least<S: Simd> {
    values: i64x8<S>,
    positions: i64x8<S>,
    next: i64x8<S>,
}

impl<S: Simd> Least<S> {
    #[inline(always)]
    pub(super) fn new(simd: S) -> Self {
        let zero = i64x8::splat(simd, 0);
        Self { values: i64x8::splat(simd, i64::MAX), positions: zero, next: zero }
    }

    #[inline(always)]
    pub(super) fn take(&mut self, values: i64x8<S>) {
        self.positions = values.simd_lt(self.values).select(self.next, self.positions);
        self.values = self.values.min(values);
        self.next += LANES as i64;
    }

    /// The least in each lane so far.
    #[inline(always)]
    pub(super) fn by_lane(&self) -> i64x8<S> {
        self.values
    }

    #[inline(always)]
    pub(super) fn found(&self) -> (i64, usize) {
        let least = self.values.reduce_min();
        let lane = self.values.simd_eq(least).to_bitmask().trailing_zeros() as usize % LANES;
        (least, self.positions[lane] as usize + lane)
    }
}

/// Replaces the vector at each position by what `convert` gives for it. The last vector overlaps the
/// one before, so there must be at least [`LANES`] words.
#[inline(always)]
pub(super) fn rewrite<S: Simd>(
    words: &mut [i64],
    mut convert: impl FnMut(&[i64], usize) -> i64x8<S>,
) {
    let last = words.len() - LANES;
    let end = convert(words, last);
    let mut at = 0;
    while at < last {
        convert(words, at).store_slice(&mut words[at..at + LANES]);
        at += LANES;
    }
    end.store_slice(&mut words[last..]);
}
