//! Negative cycles.

use std::fmt;

use crate::{ArcId, Number, Problem};

/// A cycle of a residual graph.
#[derive(Clone, Debug, PartialEq)]
pub struct Cycle<F: Number = i64, C: Number = i64> {
    arcs: Vec<ArcId>,
    cost: C::Wide,
    bottleneck: Option<F::Wide>,
}

impl<F: Number, C: Number> Cycle<F, C> {
    /// The cycle that follows these unlimited arcs forward; ids past the problem's own are its outside arcs.
    pub(crate) fn unlimited(problem: &Problem<F, C>, arcs: Vec<ArcId>) -> Self {
        use crate::number::Convert;
        let costs = arcs.iter().filter_map(|&arc| problem.arc(arc)).map(|arc| arc.cost.as_float());
        Self { cost: C::Wide::from_float(costs.sum()), arcs, bottleneck: None }
    }
}

impl<F: Number, C: Number> fmt::Display for Cycle<F, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a cycle of {} arcs costs {}", self.arcs.len(), self.cost)
    }
}
