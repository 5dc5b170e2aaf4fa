//! The total cost of a flow.

use crate::checked::Sum;
use crate::number::Convert;
use crate::{Error, Number};

pub(super) fn cost<F: Number, C: Number>(flows: &[F], costs: &[C]) -> Result<F::Total<C>, Error> {
    let mut sum = Sum::default();
    let mut used = flows.iter().zip(costs).filter(|(flow, _)| !flow.is_zero());
    let added = used.try_for_each(|(&flow, &cost)| product(flow, cost).map(|term| sum.add(term)));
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
