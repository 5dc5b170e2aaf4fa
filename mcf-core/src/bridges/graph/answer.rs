//! Answers and proofs by a graph's own ids.

use std::fmt::{self, Debug};
use std::hash::Hash;
use std::sync::Arc;

use super::ids::Ids;
use crate::model::solution::{forced_by, listed};
use crate::{ArcId, Error, InfeasibleKind, Number, Solution, SolveError};

/// An optimal flow in a graph, and the potentials that prove it so.
#[derive(Clone, Debug)]
pub struct GraphSolution<N, E, F: Number = i64, C: Number = i64> {
    solution: Solution<F, C>,
    ids: Arc<Ids<N, E>>,
}

impl<N: Copy + Eq + Hash, E: Copy + Eq + Hash, F: Number, C: Number> GraphSolution<N, E, F, C> {
    pub(super) fn new(solution: Solution<F, C>, ids: Arc<Ids<N, E>>) -> Self {
        Self { solution, ids }
    }

    /// The least total cost.
    pub fn cost(&self) -> F::Total<C> {
        self.solution.cost()
    }

    /// What an edge carries, or `None` if it was not in the graph.
    pub fn flow(&self, edge: E) -> Option<F> {
        self.ids.arc_id(edge).map(|arc| self.net_flow(arc))
    }

    /// Every edge with what it carries, in the graph's order.
    pub fn flows(&self) -> impl ExactSizeIterator<Item = (E, F)> + '_ {
        let edges = self.ids.edges().iter().enumerate();
        edges.map(|(position, &edge)| (edge, self.net_flow(ArcId::new(position))))
    }

    /// A node's potential, or `None` if it was not in the graph.
    pub fn potential(&self, node: N) -> Option<C::Wide> {
        self.ids.node_id(node).map(|node| self.solution.potential(node))
    }

    /// The solution of the [plain problem](super::GraphProblem::problem).
    pub fn solution(&self) -> &Solution<F, C> {
        &self.solution
    }

    /// Neither direction of an undirected edge is negative, so their difference fits.
    fn net_flow(&self, arc: ArcId) -> F {
        let back = self.ids.twin(arc).map_or(F::zero(), |twin| self.solution.flow(twin));
        self.solution.flow(arc) - back
    }
}

/// Why a graph has no optimum, with the graph's own ids for the nodes and edges concerned.
#[derive(Clone, Debug, PartialEq)]
pub struct GraphError<N, E, F: Number = i64, C: Number = i64> {
    cause: Box<SolveError<F, C>>,
    nodes: Vec<N>,
    edges: Vec<E>,
}

impl<N: Copy + Eq + Hash, E: Copy + Eq + Hash, F: Number, C: Number> GraphError<N, E, F, C> {
    pub(super) fn new(cause: SolveError<F, C>, ids: &Ids<N, E>) -> Self {
        let (nodes, arcs) = match &cause {
            SolveError::Infeasible(proof) => {
                (proof.nodes().to_vec(), proof.forcing_arcs().to_vec())
            }
            SolveError::Unbounded(cycle) => {
                cycle.steps().iter().map(|step| (step.from, step.arc)).unzip()
            }
            SolveError::Invalid(Error::BadNode { node, .. }) => (vec![*node], vec![]),
            SolveError::Invalid(Error::BadArc { arc, .. }) => (vec![], vec![*arc]),
            _ => (vec![], vec![]),
        };
        Self {
            cause: Box::new(cause),
            nodes: nodes.into_iter().filter_map(|node| ids.node(node)).collect(),
            edges: arcs.into_iter().filter_map(|arc| ids.edge(arc)).collect(),
        }
    }

    /// What happened, in terms of the [plain problem](super::GraphProblem::problem).
    pub fn cause(&self) -> &SolveError<F, C> {
        &self.cause
    }

    /// The nodes that cannot be served, those that an unbounded cycle leaves in turn, or the one
    /// that is invalid.
    pub fn nodes(&self) -> &[N] {
        &self.nodes
    }

    /// The edges whose lower bounds add to what cannot be served, those of an unbounded cycle in
    /// order, or the one that is invalid.
    pub fn edges(&self) -> &[E] {
        &self.edges
    }
}

impl<N: Debug, E: Debug, F: Number, C: Number> fmt::Display for GraphError<N, E, F, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (nodes, edges) =
            (listed("node", names(&self.nodes)), listed("edge", names(&self.edges)));
        match &*self.cause {
            SolveError::Infeasible(proof) if !proof.is_imbalance() => {
                let verb =
                    if proof.kind() == InfeasibleKind::Deficit { "take in" } else { "send out" };
                let amount = proof.amount();
                write!(
                    f,
                    "no flow is feasible: {nodes} must {verb} {amount} more than the edges allow"
                )?;
                f.write_str(&forced_by("edge", names(&self.edges)))
            }
            SolveError::Unbounded(cycle) => write!(
                f,
                "the cost falls without limit: any amount can be sent along {edges} at {} a unit",
                cycle.cost()
            ),
            SolveError::Invalid(Error::BadNode { reason, .. }) => write!(f, "{nodes}: {reason}"),
            SolveError::Invalid(Error::BadArc { reason, .. }) => write!(f, "{edges}: {reason}"),
            cause => write!(f, "{cause}"),
        }
    }
}

impl<N: Debug, E: Debug, F: Number, C: Number> std::error::Error for GraphError<N, E, F, C> {}

fn names<T: Debug>(ids: &[T]) -> impl ExactSizeIterator<Item = String> {
    ids.iter().map(|id| format!("{id:?}"))
}
