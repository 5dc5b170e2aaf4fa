//! The proof of infeasibility.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, IntoNeighbors, Reversed, Visitable};

use super::network::{Network, Word};
use crate::model::checked::{Sum, widen};
use crate::{Infeasible, InfeasibleKind, NodeId, Number, Problem};

/// Where a flow that meets as much supply as possible gets stuck. The sets are the same for every
/// such flow, so they do not depend on the algorithm.
pub(super) struct Cut {
    /// The nodes with a residual path to unmet demand. No residual arc enters the set.
    starved: Vec<NodeId>,
    /// The nodes with a residual path from unmet supply. No residual arc leaves the set.
    pub(super) flooded: Vec<NodeId>,
    /// Each node's unmet supply, negative for demand.
    pub(super) unmet: Vec<i128>,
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
        }
    }

    /// For supplies that do not add up to zero: the set is every node.
    pub(super) fn imbalance(nodes: usize, total: i128) -> Self {
        let all: Vec<NodeId> = (0..nodes).map(NodeId::new).collect();
        let (starved, flooded) = if total < 0 { (all, Vec::new()) } else { (Vec::new(), all) };
        Self { starved, flooded, unmet: vec![total] }
    }

    /// The larger of the unmet supply and the unmet demand.
    pub(super) fn shortfall(&self) -> i128 {
        let (supply, net) = self
            .unmet
            .iter()
            .fold((0, 0), |(supply, net), &unmet| (supply + unmet.max(0), net + unmet));
        supply.max(supply - net)
    }

    /// Either set proves it, and the smaller is easier to read. They are disjoint, so at most one
    /// holds the outside node, which users cannot name.
    pub(super) fn proof<F: Number, C: Number>(self, problem: &Problem<F, C>) -> Infeasible<F> {
        let size = |nodes: &[NodeId]| match nodes.last() {
            Some(last) if last.index() < problem.node_count() => nodes.len(),
            _ => usize::MAX,
        };
        if size(&self.starved) <= size(&self.flooded) {
            violation(problem, InfeasibleKind::Deficit, self.starved)
        } else {
            violation(problem, InfeasibleKind::Surplus, self.flooded)
        }
    }
}

/// By how much these nodes miss, in the problem's own numbers: the solver's may have been rounded.
fn violation<F: Number, C: Number>(
    problem: &Problem<F, C>,
    kind: InfeasibleKind,
    nodes: Vec<NodeId>,
) -> Infeasible<F> {
    let is_surplus = kind == InfeasibleKind::Surplus;
    let mut is_inside = vec![false; problem.node_count() + 1];
    nodes.iter().for_each(|node| is_inside[node.index()] = true);
    let mut amount = Sum::default();
    for (supply, _) in problem.exact_supplies().zip(&is_inside).filter(|&(_, &is_inside)| is_inside)
    {
        amount.add(if is_surplus { widen(supply) } else { -widen(supply) });
    }
    let mut forcing = Vec::new();
    for arc in problem.arcs().chain(problem.outside_arcs()) {
        let share = match (is_inside[arc.tail.index()], is_inside[arc.head.index()]) {
            (tail, head) if tail == head => continue,
            // An arc that relieves the set is full, so it has a limit.
            (tail, _) if tail == is_surplus => -widen(arc.bounds.upper.unwrap_or_default()),
            _ => widen(arc.bounds.lower),
        };
        amount.add(share);
        if share > F::Wide::default() && arc.id.index() < problem.arc_count() {
            forcing.push(arc.id);
        }
    }
    let whole_network = nodes.len() == problem.node_count();
    Infeasible { kind, nodes, forcing, amount: amount.saturated(), whole_network }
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
