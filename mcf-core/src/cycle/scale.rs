//! Restates costs as integers, so that searches add them without error.

use num_traits::Float;

use super::search;
use crate::residual::Residual;
use crate::{Error, Number};

/// Float costs are multiplied by two to this power and rounded up. A cycle that is then negative is
/// truly so. Integer costs stay as they are.
#[derive(Clone, Copy)]
pub(crate) struct Scale(i32);

impl Scale {
    /// The finest scale at which `reach` needs at most `bits` bits.
    pub(super) fn fitting(reach: f64, bits: u32) -> Self {
        let (mantissa, exponent, _) = reach.integer_decode();
        let bits_now = (u64::BITS - mantissa.leading_zeros()) as i32 + i32::from(exponent);
        Self(bits as i32 - bits_now)
    }

    /// The residual edges in their order. Float costs above `ceiling` are cut to it.
    pub(super) fn edges<F: Number, C: Number>(
        self,
        residual: &Residual<F, C>,
        ceiling: i128,
    ) -> Vec<search::Edge> {
        let edges = residual.all_edges().iter().map(|edge| search::Edge {
            tail: edge.from.0,
            head: edge.to.0,
            cost: self.apply(edge.cost, ceiling),
        });
        edges.collect()
    }

    fn apply<W: Number>(self, cost: W, ceiling: i128) -> i128 {
        if !W::IS_FLOAT {
            return cost.as_int();
        }
        let (mantissa, exponent, sign) = cost.as_float().integer_decode();
        let value = i128::from(mantissa) * i128::from(sign);
        match i32::from(exponent) + self.0 {
            _ if mantissa == 0 => 0,
            // Shifting rounds down, so the negative is shifted.
            shift @ ..0 => -(-value >> (-shift).min(127)),
            shift => value.saturating_mul(1 << shift.min(126)).min(ceiling),
        }
    }

    /// A sum of scaled costs, in the original unit.
    pub(crate) fn restore<W: Number>(self, value: i128) -> Result<W, Error> {
        let restored = if W::IS_FLOAT {
            // In two steps, since the whole factor may be out of range where the result is not.
            let half = self.0 / 2;
            let power = |exponent: i32| f64::from_bits(((1023 - exponent) as u64) << 52);
            crate::checked::cast(value as f64 * power(half) * power(self.0 - half))
        } else {
            W::from_int(value)
        };
        restored.ok_or_else(|| too_large("the cost of a path", W::NAME))
    }
}

pub(super) fn too_large(what: &str, bound: &str) -> Error {
    Error::out_of_range(what, bound, "state costs in larger units")
}
