//! The checks that every use of a problem starts with.

use crate::{ArcData, Error, NodeId, Number, Problem, Supply};

impl<F: Number, C: Number> Problem<F, C> {
    /// The most nodes and arcs, counted together, that a problem may have. It lets the solvers
    /// number both directions of every arc in 32 bits. In a solve, each inexact supply and each
    /// floating-point lower bound below zero counts as one more arc.
    pub const MAX_SIZE: usize = 1 << 30;

    /// Fails on the first node or arc that makes no sense.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.validate_size()?;
        self.nodes().try_for_each(|(node, supply)| validate_supply(node, supply))?;
        if self.has_plainly_valid_arcs() {
            Ok(())
        } else {
            self.arcs().try_for_each(|arc| self.validate_arc(arc))
        }
    }

    /// A test for the usual case, column by column, which is several times quicker than arc by arc.
    fn has_plainly_valid_arcs(&self) -> bool {
        let last_end = self.tail.iter().chain(&self.head).copied().fold(0, u32::max);
        self.lower.is_empty()
            && (last_end as usize) < self.node_count()
            && self
                .upper
                .iter()
                .fold(true, |valid, &upper| valid & (upper >= F::zero()) & is_finite(upper))
            && self.cost.iter().all(|&cost| is_finite(cost))
    }

    pub(crate) fn validate_size(&self) -> Result<(), Error> {
        if self.node_count() + self.arc_count() > Self::MAX_SIZE {
            return Err(Error::out_of_range(
                "the number of nodes and arcs",
                "2^30",
                "split the problem",
            ));
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn validate_arc(&self, arc: ArcData<F, C>) -> Result<(), Error> {
        let (lower, upper) = (arc.bounds.lower, arc.bounds.upper.unwrap_or(arc.bounds.lower));
        let last_end = arc.tail.max(arc.head);
        let reason = if last_end.index() >= self.node_count() {
            Error::UnknownNode(last_end).to_string()
        } else if !is_finite(arc.cost) {
            format!("its cost is {}; give a finite cost, or leave the arc out", { arc.cost })
        } else if !is_finite(lower) || !is_finite(upper) {
            format!(
                "its bounds are {} and {}; give finite bounds, or `lower..` for no limit",
                { lower },
                { upper }
            )
        } else if lower > upper {
            format!("its lower bound {} is above its upper bound {}; correct either", { lower }, {
                upper
            })
        } else {
            return Ok(());
        };
        Err(Error::BadArc { arc: arc.id, reason })
    }
}

pub(crate) fn validate_supply<F: Number>(node: NodeId, supply: Supply<F>) -> Result<(), Error> {
    let reason = if !is_finite(supply.amount()) {
        format!("its supply is {supply:?}; give a finite amount")
    } else if supply.amount() < F::zero() && !matches!(supply, Supply::Exactly(_)) {
        format!(
            "its supply is {supply:?}; give an amount of zero or more, since the name sets the direction"
        )
    } else {
        return Ok(());
    };
    Err(Error::BadNode { node, reason })
}

#[inline]
fn is_finite<T: Number>(value: T) -> bool {
    !T::IS_FLOAT || value.as_float().is_finite()
}
