//! The total cost of a flow.

use crate::model::checked::Sum;
use crate::model::number::Convert;
use crate::{Error, Number};

pub(super) fn cost<F: Number, C: Number>(flows: &[F], costs: &[C]) -> Result<F::Total<C>, Error> {
    cost_on((0..flows.len()).filter(|&arc| !flows[arc].is_zero()), flows, costs)
}

/// The cost on these arcs alone.
pub(super) fn cost_on<F: Number, C: Number>(
    mut arcs: impl Iterator<Item = usize>,
    flows: &[F],
    costs: &[C],
) -> Result<F::Total<C>, Error> {
    let mut sum = Sum::default();
    let added = arcs.try_for_each(|arc| product(flows[arc], costs[arc]).map(|term| sum.add(term)));
    added.and_then(|()| sum.total()).ok_or_else(|| {
        let bound = format!("the range of {}", <F::Total<C>>::NAME);
        Error::out_of_range("the total cost", bound, "state costs or amounts in larger units")
    })
}

#[inline]
pub(super) fn product<F: Number, C: Number>(flow: F, cost: C) -> Option<F::Total<C>> {
    if F::IS_FLOAT || C::IS_FLOAT {
        Some(Convert::from_float(flow.as_float() * cost.as_float()))
    } else {
        Convert::from_int(flow.as_int().checked_mul(cost.as_int())?)
    }
}
