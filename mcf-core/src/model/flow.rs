//! Checks on a flow that the caller gives.

use crate::model::checked::{Sum, widen};
use crate::model::number::Convert;
use crate::model::tolerance::Tolerance;
pub(crate) use crate::model::tolerance::epsilon;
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
        if let Some(node) = Tolerance::of(self, flows).unbalanced_group(self, flows) {
            let reason = "it and the nodes that far larger flows join it to do not meet their \
                          supplies; give a feasible flow";
            return Err(Error::BadNode { node, reason: reason.into() });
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
        let mut sums = vec![Sum::<F::Wide>::default(); self.node_count()];
        for (arc, &flow) in self.arcs().zip(flows) {
            if !flow.is_zero() && arc.tail != arc.head {
                sums[arc.tail.index()].add(widen(flow));
                sums[arc.head.index()].subtract(widen(flow));
            }
        }
        let doubts = Tolerance::of(self, flows).at_nodes(self, flows);
        let net = |(sum, doubt): (Sum<_>, f64)| {
            let amount = sum.total().filter(|_| doubt.is_finite()).ok_or_else(too_large)?;
            Ok(Net { amount, doubt: F::Wide::from_float(doubt) })
        };
        sums.into_iter().zip(doubts).map(net).collect()
    }
}
