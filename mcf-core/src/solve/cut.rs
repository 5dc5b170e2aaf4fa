//! The proof of infeasibility.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, IntoNeighbors, Reversed, Visitable};

use super::network::{Network, Word};
use crate::number::Convert;
use crate::{Infeasible, InfeasibleKind, NodeId, Number};

/// Where a flow that meets as much supply as possible gets stuck. The sets are the same for every
/// such flow, so they do not depend on the algorithm.
pub(super) struct Cut {
    /// The nodes with a residual path to unmet demand. No residual arc enters the set.
    starved: Vec<NodeId>,
    /// The nodes with a residual path from unmet supply. No residual arc leaves the set.
    flooded: Vec<NodeId>,
    /// Each node's unmet supply, negative for demand, in units of `unit`.
    pub(super) unmet: Vec<i128>,
    pub(super) unit: f64,
}

impl Cut {
    pub(super) fn behind<T: Word>(network: &Network<T>, flow: &[T]) -> Self {
        let mut residual = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> =
            (0..network.node_count()).map(|_| residual.add_node(())).collect();
        for (arc, &amount) in flow.iter().enumerate() {
            let (tail, head) =
                (nodes[network.tail[arc] as usize], nodes[network.head[arc] as usize]);
            if amount < network.capacity[arc] {
                residual.add_edge(tail, head, ());
            }
            if amount > T::zero() {
                residual.add_edge(head, tail, ());
            }
        }
        let unmet = network.imbalance(flow);
        let with_sign = |sign| {
            nodes.iter().copied().filter(|node| unmet[node.index()].signum() == sign).collect()
        };
        Self {
            starved: reached(Reversed(&residual), with_sign(-1)),
            flooded: reached(&residual, with_sign(1)),
            unmet,
            unit: 1.0,
        }
    }

    /// For supplies that do not add up to zero: the set is every node.
    pub(super) fn imbalance(nodes: usize, total: i128) -> Self {
        let all: Vec<NodeId> = (0..nodes).map(NodeId::new).collect();
        let (starved, flooded) = if total < 0 { (all, Vec::new()) } else { (Vec::new(), all) };
        Self { starved, flooded, unmet: vec![total], unit: 1.0 }
    }

    /// The larger of the unmet supply and the unmet demand.
    pub(super) fn shortfall(&self) -> i128 {
        let (supply, net) = self
            .unmet
            .iter()
            .fold((0, 0), |(supply, net), &unmet| (supply + unmet.max(0), net + unmet));
        supply.max(supply - net)
    }

    /// The proof for a problem of `nodes` nodes. The two sets are disjoint, so at most one holds
    /// the outside node, which users cannot name.
    pub(super) fn proof<F: Number>(self, nodes: usize) -> Infeasible<F> {
        let amount = if F::IS_FLOAT { None } else { Convert::from_int(self.shortfall()) };
        let amount =
            amount.unwrap_or_else(|| Convert::from_float(self.shortfall() as f64 * self.unit));
        let (kind, set) = match self.starved.last() {
            Some(last) if last.index() < nodes => (InfeasibleKind::Deficit, self.starved),
            _ => (InfeasibleKind::Surplus, self.flooded),
        };
        Infeasible { kind, whole_network: set.len() == nodes, nodes: set, amount }
    }
}

fn reached<G: IntoNeighbors<NodeId = NodeIndex> + Visitable>(
    graph: G,
    from: Vec<NodeIndex>,
) -> Vec<NodeId> {
    let mut search = Dfs::from_parts(from, graph.visit_map());
    let mut nodes: Vec<NodeId> =
        std::iter::from_fn(|| search.next(graph)).map(|node| NodeId::new(node.index())).collect();
    nodes.sort_unstable();
    nodes
}
