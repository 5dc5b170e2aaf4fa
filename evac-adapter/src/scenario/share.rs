//! Fractions of counts, in whole people.

/// A share is taken to this many parts, so that a decimal fraction is exact.
const WHOLE_SHARE: u128 = 1_000_000_000_000_000;

/// Takes a fraction of one count after another, and carries each remainder to the next. So each
/// result is its exact value rounded up or down, and their sum is always the nearest to the exact
/// one. Rounding up the largest remainders would pick one end of a town of equal buildings.
pub(super) struct Share {
    part: u128,
    whole: u128,
    carried: u128,
}

impl Share {
    pub(super) fn new(part: u64, whole: u64) -> Self {
        let whole = u128::from(whole.max(1));
        Self { part: part.into(), whole, carried: whole / 2 }
    }

    /// From 0 to 1.
    pub(super) fn fraction(fraction: f64) -> Self {
        Self::new((fraction * WHOLE_SHARE as f64).round() as u64, WHOLE_SHARE as u64)
    }

    pub(super) fn of(&mut self, count: u64) -> u64 {
        // Both factors are at most 10¹⁵.
        let exact = self.carried + self.part * u128::from(count);
        self.carried = exact % self.whole;
        (exact / self.whole) as u64
    }
}
