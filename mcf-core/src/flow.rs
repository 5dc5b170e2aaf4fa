//! Checks on a flow that the caller gives.

use crate::checked::{Sum, widen};
use crate::number::Convert;
use crate::{Error, Number, Problem, Supply};

/// What a flow makes a node put into the network.
#[derive(Clone, Copy)]
pub(crate) struct Net<F: Number> {
    /// Outflow minus inflow.
    pub(crate) amount: F::Wide,
    /// How far rounding may have moved it; zero for integers.
    pub(crate) doubt: F::Wide,
}

impl<F: Number> Net<F> {
    /// Whether the amount is below `limit` by more than rounding explains.
    pub(crate) fn is_below(self, limit: F::Wide) -> bool {
        self.amount + self.doubt < limit
    }

    /// Whether the amount is above `limit` by more than rounding explains.
    pub(crate) fn is_above(self, limit: F::Wide) -> bool {
        self.amount - self.doubt > limit
    }
}

impl<F: Number> Supply<F> {
    /// The least and the most that outflow minus inflow may be. The supply must be valid.
    pub(crate) fn range(self) -> (Option<F::Wide>, Option<F::Wide>) {
        let (amount, zero) = (widen(self.amount()), F::Wide::default());
        match self {
            Self::Exactly(_) => (Some(amount), Some(amount)),
            Self::GivesAtMost(_) => (Some(zero), Some(amount)),
            Self::GivesAtLeast(_) => (Some(amount), None),
            Self::TakesAtMost(_) => (Some(-amount), Some(zero)),
            Self::TakesAtLeast(_) => (None, Some(-amount)),
        }
    }
}

/// The relative spacing of `F`'s values; zero for integers.
pub(crate) fn epsilon<F: Number>() -> f64 {
    match (F::IS_FLOAT, size_of::<F>()) {
        (false, _) => 0.0,
        (true, 4) => f32::EPSILON.into(),
        (true, _) => f64::EPSILON,
    }
}

impl<F: Number, C: Number> Problem<F, C> {
    pub(crate) fn validate_flow_count(&self, flows: &[F]) -> Result<(), Error> {
        let (expected, found) = (self.arc_count(), flows.len());
        if expected == found {
            return Ok(());
        }
        Err(Error::WrongLength { what: "the list of flows", expected, found })
    }

    /// Fails unless the problem is valid and the flow feasible.
    pub(crate) fn validate_feasible(&self, flows: &[F]) -> Result<Vec<Net<F>>, Error> {
        self.validate()?;
        self.validate_flow_count(flows)?;
        for (arc, &flow) in self.arcs().zip(flows) {
            let reason = match (arc.bounds.lower, arc.bounds.upper) {
                _ if !flow.as_float().is_finite() => format!("it carries {flow}"),
                (lower, _) if flow < lower => format!("it carries {flow} but needs {lower}"),
                (_, Some(upper)) if flow > upper => format!("it carries {flow} but holds {upper}"),
                _ => continue,
            };
            return Err(Error::BadArc { arc: arc.id, reason: reason + "; give a feasible flow" });
        }
        let nets = self.nets(flows)?;
        for ((node, supply), net) in self.nodes().zip(&nets) {
            let (least, most) = supply.range();
            if least.is_some_and(|x| net.is_below(x)) || most.is_some_and(|x| net.is_above(x)) {
                let reason = format!(
                    "its outflow minus inflow is {} but its supply is {supply:?}; give a feasible flow",
                    net.amount
                );
                return Err(Error::BadNode { node, reason });
            }
        }
        Ok(nets)
    }

    /// The problem must be valid, and the flows finite and one for each arc.
    pub(crate) fn nets(&self, flows: &[F]) -> Result<Vec<Net<F>>, Error> {
        let too_large = || {
            Error::out_of_range(
                "the flow at a node",
                F::Wide::NAME,
                "state amounts in larger units",
            )
        };
        let mut sums = vec![(Sum::<F::Wide>::default(), 0.0); self.node_count()];
        let mut all_flows = 0.0;
        for (arc, &flow) in self.arcs().zip(flows).filter(|(_, flow)| !flow.is_zero()) {
            let size = if F::IS_FLOAT { flow.as_float().abs() } else { 0.0 };
            let [tail, head] = [arc.tail.index(), arc.head.index()];
            sums[tail].0.add(widen(flow));
            sums[head].0.subtract(widen(flow));
            sums[tail].1 += size;
            sums[head].1 += size;
            all_flows += size;
        }
        // These are the tolerances that the certificate checker documents.
        let lower = self.lower.iter().copied().filter(F::is_positive);
        let forced: f64 = self.exact_supplies().chain(lower).map(|x| x.as_float().abs()).sum();
        let relative = if F::IS_FLOAT { 1.0 / (1u64 << 40) as f64 } else { 0.0 };
        let overall = (relative + 8.0 * epsilon::<F>()) * forced + relative * all_flows;
        let net = |(sum, through): (Sum<_>, f64)| {
            let doubt = overall + 4.0 * epsilon::<F>() * through;
            let amount = sum.total().filter(|_| doubt.is_finite()).ok_or_else(too_large)?;
            Ok(Net { amount, doubt: F::Wide::from_float(doubt) })
        };
        sums.into_iter().map(net).collect()
    }
}
