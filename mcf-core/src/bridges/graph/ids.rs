//! A graph's ids for a problem's nodes and arcs, and back.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::OnceLock;

use crate::{ArcId, Error, NodeId, Number, Problem};

/// Arcs follow the edges' order. Where edges are *twinned*, the same arcs come again after them,
/// reversed.
#[derive(Debug)]
pub(super) struct Ids<N, E> {
    nodes: Vec<N>,
    edges: Vec<E>,
    /// The tail and head of each twinned edge.
    ends: Vec<[NodeId; 2]>,
    /// The ids and ends of undirected edges, as each node lists them.
    listings: Vec<(E, [NodeId; 2])>,
    is_directed: bool,
    node_ids: OnceLock<HashMap<N, NodeId>>,
    arc_ids: OnceLock<HashMap<E, ArcId>>,
}

impl<N: Copy + Eq + Hash, E: Copy + Eq + Hash> Ids<N, E> {
    pub(super) fn new(
        nodes: Vec<N>,
        edges: Vec<E>,
        ends: Vec<[NodeId; 2]>,
        listings: Vec<(E, [NodeId; 2])>,
        is_directed: bool,
    ) -> Self {
        let (node_ids, arc_ids) = Default::default();
        Self { nodes, edges, ends, listings, is_directed, node_ids, arc_ids }
    }

    pub(super) fn nodes(&self) -> &[N] {
        &self.nodes
    }

    pub(super) fn edges(&self) -> &[E] {
        &self.edges
    }

    pub(super) fn node(&self, node: NodeId) -> Option<N> {
        self.nodes.get(node.index()).copied()
    }

    pub(super) fn edge(&self, arc: ArcId) -> Option<E> {
        let own = self.twin(arc).map_or(arc, |twin| twin.min(arc));
        self.edges.get(own.index()).copied()
    }

    /// The arc for the other direction of the same undirected edge.
    pub(super) fn twin(&self, arc: ArcId) -> Option<ArcId> {
        let count = self.ends.len();
        (arc.index() < 2 * count).then(|| ArcId::new((arc.index() + count) % (2 * count)))
    }

    pub(super) fn node_id(&self, node: N) -> Option<NodeId> {
        let numbered = || self.nodes.iter().copied().zip((0..).map(NodeId::new)).collect();
        self.node_ids.get_or_init(numbered).get(&node).copied()
    }

    pub(super) fn arc_id(&self, edge: E) -> Option<ArcId> {
        self.arc_ids.get_or_init(|| self.number_edges()).get(&edge).copied()
    }

    /// An id that only the listings have names an edge from its other end. Graphs with such ids have
    /// no parallel edges, so the ends say which.
    fn number_edges(&self) -> HashMap<E, ArcId> {
        let arcs = || (0..).map(ArcId::new);
        let mut numbers: HashMap<E, ArcId> = self.edges.iter().copied().zip(arcs()).collect();
        let mut by_ends: Option<HashMap<[NodeId; 2], ArcId>> = None;
        for &(edge, [a, b]) in &self.listings {
            if !numbers.contains_key(&edge) {
                let by_ends =
                    by_ends.get_or_insert_with(|| self.ends.iter().copied().zip(arcs()).collect());
                let own = by_ends.get(&[b, a]).or(by_ends.get(&[a, b]));
                numbers.extend(own.and_then(|&arc| self.twin(arc)).map(|twin| (edge, twin)));
            }
        }
        numbers
    }

    /// Fails on the first undirected edge with a lower bound or a negative cost.
    pub(super) fn validate<F: Number, C: Number>(
        &self,
        problem: &Problem<F, C>,
    ) -> Result<(), Error> {
        let mut undirected = problem.arcs().take_while(|_| !self.is_directed);
        match undirected.find(|arc| !arc.bounds.lower.is_zero() || arc.cost < C::zero()) {
            None => Ok(()),
            Some(arc) => {
                let reason = "an undirected edge can have no lower bound and no negative cost; \
                              use a directed graph";
                Err(Error::BadArc { arc: arc.id, reason: reason.into() })
            }
        }
    }
}
