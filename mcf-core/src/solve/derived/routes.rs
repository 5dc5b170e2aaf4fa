//! A flow as paths and cycles.

use crate::blocks::cycle::split::{Splitter, unit_cost};
use crate::model::checked::widen;
use crate::model::cycle::start_after_gap;
use crate::model::step::Step;
use crate::{Error, NodeId, Number, Problem};

/// A path from a source to a sink, or a cycle, and the amount that a flow sends along it. It visits
/// no node twice. All methods take constant time.
#[derive(Clone, Debug, PartialEq)]
pub struct Route<F: Number = i64, C: Number = i64> {
    steps: Vec<Step<C>>,
    amount: F::Wide,
    cost: C::Wide,
}

impl<F: Number, C: Number> Route<F, C> {
    /// The steps in order. An arc with a negative flow is followed backward.
    pub fn steps(&self) -> &[Step<C>] {
        &self.steps
    }

    /// What it carries; always positive.
    pub fn amount(&self) -> F::Wide {
        self.amount
    }

    /// The cost of each unit.
    pub fn cost(&self) -> C::Wide {
        self.cost
    }

    /// The source and the sink of a path, or `None` for a cycle.
    pub fn ends(&self) -> Option<(NodeId, NodeId)> {
        crate::model::cycle::ends(&self.steps)
    }
}

impl<F: Number, C: Number> Problem<F, C> {
    /// Splits a feasible flow into at most n + m paths and cycles that add up to it (for floats, up
    /// to rounding). Paths come first. The time is linear in the problem and the result.
    ///
    /// ```
    /// # use mcf_core::Problem;
    /// let mut problem: Problem = Problem::new();
    /// let [plant, hub, shop] = [5, -2, -3].map(|supply| problem.add_node(supply));
    /// problem.add_arc(plant, hub, 9, 1);
    /// problem.add_arc(hub, shop, 9, 2);
    /// let routes = problem.decompose(&[5, 3])?;
    /// let summary: Vec<_> = routes.iter().map(|r| (r.ends(), r.amount(), r.cost())).collect();
    /// assert_eq!(summary, [(Some((plant, shop)), 3, 3), (Some((plant, hub)), 2, 1)]);
    /// # Ok::<(), mcf_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Residual::new`](crate::blocks::residual::Residual::new), and [`Error::OutOfRange`] if a
    /// route's cost or amount passes `i128` or `f64`.
    pub fn decompose(&self, flows: &[F]) -> Result<Vec<Route<F, C>>, Error> {
        let nets = self.validate_feasible(flows)?;
        let mut splitter = Splitter::new(self.node_count());
        for (arc, &flow) in self.arcs().zip(flows) {
            splitter.add_arc(arc, Some(widen(flow)))?;
        }
        for ((node, supply), net) in self.nodes().zip(nets) {
            // Rounding must not make a source or sink of a node that only passes flow on.
            if supply != F::zero().into() {
                splitter.add_supply(node, Some(net.amount))?;
            }
        }
        let routes = splitter.finish().into_iter().map(|(mut steps, amount)| {
            start_after_gap(&mut steps);
            Ok(Route { cost: unit_cost(&steps)?, steps, amount })
        });
        let mut routes: Vec<Route<F, C>> = routes.collect::<Result<_, Error>>()?;
        routes.sort_by_key(|route| route.ends().is_none());
        Ok(routes)
    }
}
