//! Reduced costs, eight arcs at a time.
//!
//! The code here is inlined into callers that `fearless_simd` compiles for each instruction set and
//! chooses among at run time. It works on fixed arrays without branches, which the compiler turns
//! into AVX2, AVX-512 or NEON. The arithmetic is exact, so all of them choose the same pivots.

use std::array::from_fn;

use num_traits::WrappingSub;

use crate::solve::network::Word;

pub(super) const LANES: usize = 8;

/// Columns of equal length that describe some arcs.
#[derive(Clone, Copy)]
pub(super) struct Block<'a, T> {
    pub(super) from: &'a [u32],
    pub(super) to: &'a [u32],
    pub(super) cost: &'a [T],
}

impl<T: Word> Block<'_, T> {
    /// Calls `visit` with the index and reduced cost of each arc whose reduced cost is below `bar`,
    /// and of some others. It returns the bar for the arcs that follow.
    ///
    /// `must_visit` forces a visit to the [`LANES`] arcs from an index on. With `IN_ROWS`, arcs
    /// that lead from one node to consecutive ones, as in a matrix, read potentials as a slice.
    #[inline(always)]
    pub(super) fn screen<const IN_ROWS: bool>(
        self,
        potentials: &[T::Sum],
        mut bar: T::Sum,
        must_visit: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, T::Sum) -> T::Sum,
    ) {
        let reduced = |from: u32, to: u32, cost: T| {
            cost.sum() - potentials[to as usize].wrapping_sub(&potentials[from as usize])
        };
        let (from, to, cost) = (
            self.from.as_chunks::<LANES>().0,
            self.to.as_chunks::<LANES>().0,
            self.cost.as_chunks::<LANES>().0,
        );
        for (chunk, ((from, to), cost)) in from.iter().zip(to).zip(cost).enumerate() {
            let is_row = IN_ROWS
                && (0..LANES).fold(0, |off, lane| {
                    off | from[lane] ^ from[0] | to[lane] ^ (to[0] + lane as u32)
                }) == 0;
            let lanes: [T::Sum; LANES] = if is_row {
                let (base, row) =
                    (potentials[from[0] as usize], &potentials[to[0] as usize..][..LANES]);
                from_fn(|lane| cost[lane].sum() - row[lane].wrapping_sub(&base))
            } else {
                let rise: [T::Sum; LANES] = from_fn(|lane| {
                    potentials[to[lane] as usize].wrapping_sub(&potentials[from[lane] as usize])
                });
                from_fn(|lane| cost[lane].sum() - rise[lane])
            };
            let mut hits =
                (0..LANES).fold(0u32, |hits, lane| hits | u32::from(lanes[lane] < bar) << lane);
            if must_visit(chunk * LANES) {
                hits = (1 << LANES) - 1;
            }
            while hits != 0 {
                let lane = hits.trailing_zeros() as usize % LANES;
                bar = visit(chunk * LANES + lane, lanes[lane]);
                hits &= hits - 1;
            }
        }
        for index in from.len() * LANES..self.from.len() {
            visit(index, reduced(self.from[index], self.to[index], self.cost[index]));
        }
    }
}
