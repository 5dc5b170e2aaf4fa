//! Supplies that need not be met exactly, restated as arcs.
//!
//! One more node, the *outside*, stands for the world beyond the network. A node that gives gets an
//! arc from it, and a node that takes gets an arc to it, at no cost. Algorithms then see exact
//! supplies only. The outside's own supply is whatever balances the rest.

use crate::{ArcData, ArcId, Bounds, NodeId, Number, Problem, Supply};

impl<F: Number, C: Number> Problem<F, C> {
    /// The outside node, which follows the problem's own, if any supply is inexact.
    pub(crate) fn outside(&self) -> Option<NodeId> {
        let is_inexact = |supply: &Supply<F>| !matches!(supply, Supply::Exactly(_));
        self.supply.iter().any(is_inexact).then(|| NodeId::new(self.node_count()))
    }

    /// One arc for each inexact supply, in node order, with ids that follow the problem's own.
    pub(crate) fn outside_arcs(&self) -> impl Iterator<Item = ArcData<F, C>> + Clone + '_ {
        let outside = NodeId::new(self.node_count());
        let arcs = self.nodes().filter_map(move |(node, supply)| match supply {
            Supply::Exactly(_) => None,
            Supply::GivesAtMost(most) => Some((outside, node, Bounds::from(most))),
            Supply::GivesAtLeast(least) => Some((outside, node, Bounds::from(least..))),
            Supply::TakesAtMost(most) => Some((node, outside, Bounds::from(most))),
            Supply::TakesAtLeast(least) => Some((node, outside, Bounds::from(least..))),
        });
        arcs.zip(self.arc_count()..).map(|((tail, head, bounds), index)| ArcData {
            id: ArcId::new(index),
            tail,
            head,
            bounds,
            cost: C::zero(),
        })
    }

    /// What is left of each node's supply once [`Self::outside_arcs`] carry the inexact ones.
    pub(crate) fn exact_supplies(&self) -> impl Iterator<Item = F> + Clone + '_ {
        self.supply.iter().map(|supply| match *supply {
            Supply::Exactly(amount) => amount,
            _ => F::zero(),
        })
    }
}
