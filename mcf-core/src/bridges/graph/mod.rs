//! Solves a petgraph graph that you already have, and answers by its own ids.
//!
//! ```
//! use mcf_core::graph::GraphProblem;
//!
//! // Node weights are supplies, and edge weights are (capacity, cost).
//! let mut graph = petgraph::Graph::<i64, (i64, i64)>::new();
//! let [plant, shop] = [5, -5].map(|supply| graph.add_node(supply));
//! let rail = graph.add_edge(plant, shop, (3, 1));
//! let road = graph.add_edge(plant, shop, (9, 4));
//!
//! let problem = GraphProblem::new(&graph, |n| graph[n], |e| e.weight().0, |e| e.weight().1);
//! let best = problem.solve()?;
//! assert_eq!((best.flow(rail), best.flow(road), best.cost()), (Some(3), Some(2), 11));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Undirected graphs
//! An undirected edge carries flow either way, up to its capacity and at its cost for each unit. Its
//! lower bound must be zero and its cost not negative. Its flow is positive from source to target,
//! as `edge_references` gives them, and negative the other way. Where an edge's id is its two ends,
//! as in a `GraphMap` or a `MatrixGraph`, either order names it, and `(a, b)` has the flow from `a`
//! to `b`. An undirected `Csr` lists each direction as an edge with an id of its own, and so each
//! has its own flow.
//!
//! # Beyond one solve
//! [`GraphSolver`] solves again after changes. [`GraphProblem::solve_from`] starts from a flow that
//! you have, and [`GraphProblem::verdict`] proves it optimal or finds a cycle that improves it.
//! [`GraphProblem::arc_flows`] hands it to any other building block.

mod answer;
mod ids;
mod solver;
mod verdict;

use std::hash::Hash;
use std::sync::Arc;

use petgraph::visit::{EdgeRef, GraphProp, IntoEdges, IntoNodeIdentifiers, NodeIndexable};

pub use answer::{GraphError, GraphSolution};
pub use solver::GraphSolver;
pub use verdict::{GraphCycle, GraphVerdict};

use self::ids::Ids;
use crate::{ArcId, Bounds, NodeId, Number, Options, Problem, Solution, SolveError, Supply};

type Answer<N, E, F, C> = Result<GraphSolution<N, E, F, C>, GraphError<N, E, F, C>>;

/// A [`Problem`] made from a graph with node ids `N` and edge ids `E`. It is a copy, and does not
/// borrow the graph.
///
/// The first look-up by a node id, or by an edge id, builds a hash table in linear time. After that
/// each takes constant time.
#[derive(Clone, Debug)]
pub struct GraphProblem<N, E, F = i64, C = i64> {
    problem: Problem<F, C>,
    ids: Arc<Ids<N, E>>,
}

impl<N: Copy + Eq + Hash, E: Copy + Eq + Hash, F: Number, C: Number> GraphProblem<N, E, F, C> {
    /// Copies any graph with petgraph's `visit` traits, such as a `Graph`, `StableGraph`, `GraphMap`
    /// or `Csr`, in linear time. Each closure is called once for each node or edge, and returns what
    /// [`Problem::add_node`] and [`Problem::add_arc`] take. Values are checked when solving.
    pub fn new<G, S, B>(
        graph: G,
        mut supply: impl FnMut(N) -> S,
        mut bounds: impl FnMut(G::EdgeRef) -> B,
        mut cost: impl FnMut(G::EdgeRef) -> C,
    ) -> Self
    where
        G: IntoEdges<NodeId = N, EdgeId = E> + IntoNodeIdentifiers + NodeIndexable + GraphProp,
        S: Into<Supply<F>>,
        B: Into<Bounds<F>>,
    {
        let mut problem = Problem::new();
        let nodes: Vec<N> = graph.node_identifiers().collect();
        // Removed nodes leave holes among the indices.
        let mut by_index = vec![NodeId::new(usize::MAX); graph.node_bound()];
        for &node in &nodes {
            by_index[graph.to_index(node)] = problem.add_node(supply(node));
        }
        let ends = |edge: G::EdgeRef| {
            [edge.source(), edge.target()].map(|end| by_index[graph.to_index(end)])
        };
        let mut edges = Vec::new();
        for edge in graph.edge_references() {
            let [tail, head] = ends(edge);
            problem.add_arc(tail, head, bounds(edge), cost(edge));
            edges.push(edge.id());
        }

        // An undirected graph lists each edge at both ends, perhaps under two ids.
        let mut listings = Vec::new();
        for &node in nodes.iter().filter(|_| !graph.is_directed()) {
            listings.extend(graph.edges(node).map(|edge| (edge.id(), ends(edge))));
        }
        let is_twinned = listings.len() > edges.len();
        let own_ends = problem.arcs().take_while(|_| is_twinned).map(|arc| [arc.tail, arc.head]);
        let ids = Ids::new(nodes, edges, own_ends.collect(), listings, graph.is_directed());
        for index in (0..problem.arc_count()).filter(|_| is_twinned) {
            let arc = problem.arc_at(index);
            problem.add_arc(arc.head, arc.tail, arc.bounds, arc.cost);
        }
        Self { problem, ids: Arc::new(ids) }
    }

    /// Finds a flow of least cost, with the time and limits of [`Problem::solve`].
    ///
    /// # Errors
    /// Those of [`Problem::solve`], with the nodes and edges that they concern.
    pub fn solve(&self) -> Answer<N, E, F, C> {
        self.solve_with(&Options::new())
    }

    /// Like [`solve`](Self::solve), with options.
    ///
    /// # Errors
    /// Those of [`Problem::solve_with`], with the nodes and edges that they concern.
    pub fn solve_with(&self, options: &Options) -> Answer<N, E, F, C> {
        let result = self.ids.validate(&self.problem).map_err(SolveError::from);
        answer(result.and_then(|()| self.problem.solve_with(options)), &self.ids)
    }

    /// Like [`solve_with`](Self::solve_with), starting from what `flow` says each edge carries. It
    /// need not be feasible.
    ///
    /// # Errors
    /// Those of [`Problem::solve_from`], with the nodes and edges that they concern.
    pub fn solve_from(&self, flow: impl FnMut(E) -> F, options: &Options) -> Answer<N, E, F, C> {
        let result = self.ids.validate(&self.problem).map_err(SolveError::from);
        let solve = |()| self.problem.solve_from(&self.arc_flows(flow), options);
        answer(result.and_then(solve), &self.ids)
    }

    /// What each arc of the [plain problem](Self::problem) carries, if `flow` says what each edge
    /// does. This is the form that the building blocks and the checker take.
    pub fn arc_flows(&self, flow: impl FnMut(E) -> F) -> Vec<F> {
        let mut flows: Vec<F> = self.ids.edges().iter().copied().map(flow).collect();
        flows.resize(self.problem.arc_count(), F::zero());
        let (forward, backward) = flows.split_at_mut(self.ids.edges().len());
        for (forward, backward) in forward.iter_mut().zip(backward) {
            // The least integer has no negative. Left as it is, it is out of its arc's bounds.
            if let Some(amount) =
                crate::model::checked::sub(F::zero(), *forward).filter(F::is_positive)
            {
                (*forward, *backward) = (F::zero(), amount);
            }
        }
        flows
    }

    /// The plain problem, for everything else that this crate does.
    pub fn problem(&self) -> &Problem<F, C> {
        &self.problem
    }

    /// The graph's id for a node of the plain problem.
    pub fn node(&self, node: NodeId) -> Option<N> {
        self.ids.node(node)
    }

    /// The graph's id for an arc of the plain problem. An undirected edge has two arcs.
    pub fn edge(&self, arc: ArcId) -> Option<E> {
        self.ids.edge(arc)
    }

    /// The plain problem's id for a node of the graph.
    pub fn node_id(&self, node: N) -> Option<NodeId> {
        self.ids.node_id(node)
    }

    /// The plain problem's id for an edge of the graph, from its source to its target.
    pub fn arc_id(&self, edge: E) -> Option<ArcId> {
        self.ids.arc_id(edge)
    }
}

fn answer<N: Copy + Eq + Hash, E: Copy + Eq + Hash, F: Number, C: Number>(
    result: Result<Solution<F, C>, SolveError<F, C>>,
    ids: &Arc<Ids<N, E>>,
) -> Answer<N, E, F, C> {
    match result {
        Ok(solution) => Ok(GraphSolution::new(solution, ids.clone())),
        Err(cause) => Err(GraphError::new(cause, ids)),
    }
}
