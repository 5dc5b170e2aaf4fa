//! Arcs whose cost per unit rises with their flow.

use crate::model::checked::{Sum, sub, widen};
use crate::{ArcId, Bounds, Error, NodeId, Number, Problem};

/// An arc with a convex piecewise-linear cost, held as one parallel arc for each piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConvexArc {
    first: usize,
    end: usize,
}

impl ConvexArc {
    /// The arcs of its pieces, cheapest first.
    pub fn arcs(self) -> impl ExactSizeIterator<Item = ArcId> + Clone {
        (self.first..self.end).map(ArcId::new)
    }

    /// What it carries, given the flow on every arc, such as
    /// [`Solution::flows`](crate::Solution::flows). It takes one step for each piece. A piece with
    /// no entry carries zero, and a total past `i128` or `f64` is cut to that range.
    pub fn flow<F: Number>(self, flows: &[F]) -> F::Wide {
        let pieces = self.arcs().filter_map(|arc| flows.get(arc.index()));
        pieces.map(|&flow| widen(flow)).collect::<Sum<_>>().saturated()
    }
}

impl<F: Number, C: Number> Problem<F, C> {
    /// Adds an arc that costs `cost` a unit at first, and then, for each `(amount, cost)` in `rises`,
    /// that cost for each unit beyond that amount. It takes one step for each rise.
    ///
    /// ```
    /// # use mcf_core::Problem;
    /// let mut problem: Problem = Problem::new();
    /// let [plant, shop] = [50, -50].map(|supply| problem.add_node(supply));
    /// // 40 hours at the normal rate of 10, then 8 of overtime at 15, and any more at 20.
    /// let hours = problem.add_convex_arc(plant, shop, 0.., 10, &[(40, 15), (48, 20)])?;
    /// let best = problem.solve()?;
    /// assert_eq!((hours.flow(best.flows()), best.cost()), (50, 400 + 120 + 40));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// Nothing is added if a cost is below the one before it, the amounts do not run upwards within
    /// `bounds`, two are further apart than `F` holds, or a piece is invalid as an arc.
    pub fn add_convex_arc(
        &mut self,
        tail: NodeId,
        head: NodeId,
        bounds: impl Into<Bounds<F>>,
        cost: C,
        rises: &[(F, C)],
    ) -> Result<ConvexArc, Error> {
        let (bounds, first) = (bounds.into(), self.arc_count());
        let bad = |reason| Error::BadArc { arc: ArcId::new(first), reason };
        let mut ends = rises.iter().map(|&(amount, _)| Some(amount)).chain([bounds.upper]);
        let mut pieces = vec![(Bounds::new(bounds.lower, ends.next().flatten()), cost)];
        let mut before = (bounds.lower, cost);
        for (&(start, cost), end) in rises.iter().zip(ends) {
            if cost < before.1 {
                return Err(bad(format!(
                    "its cost falls from {} to {cost}; a convex cost may only rise",
                    before.1
                )));
            }
            if start < before.0 || end.is_some_and(|end| end < start) {
                return Err(bad(format!(
                    "its rise at {start} is out of order; give rising amounts within its bounds"
                )));
            }
            let too_wide =
                || bad(format!("its piece from {start} is beyond {}; split it", F::NAME));
            let width = end.map(|end| sub(end, start).ok_or_else(too_wide)).transpose()?;
            pieces.push((Bounds::new(F::zero(), width), cost));
            before = (start, cost);
        }
        for &(bounds, cost) in &pieces {
            self.validate_arc(crate::ArcData { id: ArcId::new(first), tail, head, bounds, cost })?;
        }
        for (bounds, cost) in pieces {
            self.add_arc(tail, head, bounds, cost);
        }
        Ok(ConvexArc { first, end: self.arc_count() })
    }
}
