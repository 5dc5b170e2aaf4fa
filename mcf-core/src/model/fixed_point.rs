//! Floats as whole multiples of a power of two.

/// The unit 2^exponent. Dividing by it is done on the bits, so nothing overflows on the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Unit(pub(crate) i32);

impl Unit {
    /// The largest unit that every value is a multiple of; `None` if all are zero.
    pub(crate) fn dividing(values: impl Iterator<Item = f64>) -> Option<Self> {
        values.filter(|&value| value != 0.0).map(|value| Self(split(value).1)).min()
    }

    /// The smallest unit in which `value` is below 2^bits.
    pub(crate) fn holding(value: f64, bits: u32) -> Self {
        let (odd, exponent) = split(value);
        Self(exponent + (i128::BITS - odd.abs().leading_zeros()) as i32 - bits as i32)
    }

    /// `value` in units, rounded up, modulo 2^128.
    pub(crate) fn count_up(self, value: f64) -> i128 {
        let (odd, exponent) = split(value);
        let places = exponent.abs_diff(self.0);
        if exponent >= self.0 {
            odd.checked_shl(places).unwrap_or(0)
        } else {
            -(-odd >> places.min(127))
        }
    }

    /// `value` in units, rounded to the nearest. It must be below 2^126 units. Ties go towards zero,
    /// so that an arc and its reverse round alike.
    pub(crate) fn count(self, value: f64) -> i128 {
        value.signum() as i128 * (Self(self.0 - 1).count_up(value.abs()) >> 1)
    }

    /// What `count` units come to.
    pub(crate) fn times(self, count: i128) -> f64 {
        // In two steps, since the unit itself may be too small for a float.
        let power = |exponent: i32| f64::from_bits(((exponent + 1023) as u64) << 52);
        count as f64 * power(self.0 / 2) * power(self.0 - self.0 / 2)
    }
}

/// A finite value as an odd number, or zero, times a power of two.
fn split(value: f64) -> (i128, i32) {
    let (fraction, biased) =
        (value.to_bits() & ((1 << 52) - 1), (value.to_bits() >> 52 & 0x7ff) as i32);
    let whole = if biased == 0 { fraction } else { fraction | 1 << 52 };
    let zeros = whole.trailing_zeros() % 64;
    let odd = i128::from(whole >> zeros);
    (if value < 0.0 { -odd } else { odd }, biased.max(1) - 1075 + zeros as i32)
}

#[cfg(test)]
mod tests {
    use super::Unit;

    #[test]
    fn rounds_up_and_to_the_nearest() {
        let quarter = Unit(-2);
        let values = [0.0, 0.3, -0.3, 0.45, 1e-300, -1e-300, -7.0];
        assert_eq!(values.map(|value| quarter.count_up(value)), [0, 2, -1, 2, 1, 0, -28]);
        assert_eq!(values.map(|value| quarter.count(value)), [0, 1, -1, 2, 0, 0, -28]);
        assert_eq!([0.375, -0.375].map(|tie| quarter.count(tie)), [1, -1]);
    }

    #[test]
    fn the_extremes_survive_a_round_trip() {
        for value in [f64::MAX, f64::MIN_POSITIVE, 5e-324, -0.9] {
            let unit = Unit::holding(value, 90);
            assert_eq!(unit.count(value).abs().ilog2(), 89);
            assert_eq!(unit.times(unit.count(value)), value);
        }
    }
}
