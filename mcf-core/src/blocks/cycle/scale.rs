//! Restates costs as integers, so that searches add them without error.

use super::search::Edge;
use crate::blocks::residual::Residual;
use crate::model::checked::cast;
use crate::model::error::costs_too_large;
use crate::model::fixed_point::Unit;
use crate::model::number::Convert;
use crate::{Error, Number};

/// Float costs are counted in a unit and rounded up, so a cycle that is then negative is truly so.
/// Integer costs stay as they are.
#[derive(Clone, Copy)]
pub(crate) struct Scale(Unit);

impl Scale {
    /// The finest scale at which `reach` needs at most `bits` bits.
    pub(super) fn fitting(reach: f64, bits: u32) -> Self {
        Self(Unit::holding(reach, bits))
    }

    /// The residual edges in their order. Float costs that need over `bits` bits are cut to that
    /// size, and must be positive.
    pub(super) fn edges<F: Number, C: Number>(
        self,
        residual: &Residual<F, C>,
        bits: u32,
    ) -> Vec<Edge> {
        let count = |cost: C::Wide| match cost.as_float() {
            _ if !C::IS_FLOAT => cost.as_int(),
            cost if Unit::holding(cost, bits) > self.0 => 1 << bits,
            cost => self.0.count_up(cost),
        };
        let edges = residual.all_edges().iter();
        edges
            .map(|edge| Edge { tail: edge.from.0, head: edge.to.0, cost: count(edge.cost) })
            .collect()
    }

    /// A sum of scaled costs, in the original unit.
    pub(crate) fn restore<W: Number>(self, value: i128) -> Result<W, Error> {
        let restored = if W::IS_FLOAT { cast(self.0.times(value)) } else { W::from_int(value) };
        restored.ok_or_else(|| costs_too_large("the cost of a path", W::NAME))
    }
}
