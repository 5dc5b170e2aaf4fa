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
//! as `edge_references` gives them, and negative the other way. An undirected `Csr` lists each
//! direction as an edge with an id of its own, and so each has its own flow.

mod answer;

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use petgraph::visit::{EdgeRef, GraphProp, IntoEdges, IntoNodeIdentifiers, NodeIndexable};

pub use answer::{GraphError, GraphSolution};

use crate::{ArcId, Bounds, Error, NodeId, Number, Options, Problem, Supply};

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
    /// The first undirected edge with a lower bound or a negative cost.
    one_way_only: Option<ArcId>,
}

#[derive(Debug)]
struct Ids<N, E> {
    nodes: Numbered<N>,
    /// Arcs follow the edges' order. If `twinned`, the same arcs come again after them, reversed.
    edges: Numbered<E>,
    twinned: bool,
}

#[derive(Debug)]
struct Numbered<T> {
    ids: Vec<T>,
    positions: OnceLock<HashMap<T, usize>>,
}

impl<T: Copy + Eq + Hash> Numbered<T> {
    fn new(ids: Vec<T>) -> Self {
        Self { ids, positions: OnceLock::new() }
    }

    fn position(&self, id: T) -> Option<usize> {
        let positions = self.positions.get_or_init(|| self.ids.iter().copied().zip(0..).collect());
        positions.get(&id).copied()
    }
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
        let mut edges = Vec::new();
        for edge in graph.edge_references() {
            let [tail, head] =
                [edge.source(), edge.target()].map(|end| by_index[graph.to_index(end)]);
            problem.add_arc(tail, head, bounds(edge), cost(edge));
            edges.push(edge.id());
        }

        let one_way_only = problem.arcs().filter(|_| !graph.is_directed()).find_map(|arc| {
            (!arc.bounds.lower.is_zero() || arc.cost < C::zero()).then_some(arc.id)
        });
        let directions = || nodes.iter().map(|&node| graph.edges(node).count()).sum::<usize>();
        let twinned = !graph.is_directed() && directions() > edges.len();
        for index in (0..edges.len()).filter(|_| twinned) {
            let arc = problem.arc_at(index);
            problem.add_arc(arc.head, arc.tail, arc.bounds, arc.cost);
        }
        let ids = Ids { nodes: Numbered::new(nodes), edges: Numbered::new(edges), twinned };
        Self { problem, ids: Arc::new(ids), one_way_only }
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
        let result = match self.one_way_only {
            None => self.problem.solve_with(options),
            Some(arc) => {
                let reason = "an undirected edge can have no lower bound and no negative cost; \
                              use a directed graph";
                Err(Error::BadArc { arc, reason: reason.into() }.into())
            }
        };
        match result {
            Ok(solution) => Ok(GraphSolution::new(solution, self.ids.clone())),
            Err(cause) => Err(GraphError::new(cause, self)),
        }
    }

    /// The plain problem, for everything else that this crate does.
    pub fn problem(&self) -> &Problem<F, C> {
        &self.problem
    }

    /// The graph's id for a node of the plain problem.
    pub fn node(&self, node: NodeId) -> Option<N> {
        self.ids.nodes.ids.get(node.index()).copied()
    }

    /// The graph's id for an arc of the plain problem. An undirected edge has two arcs.
    pub fn edge(&self, arc: ArcId) -> Option<E> {
        let edges = &self.ids.edges.ids;
        self.problem.arc(arc).map(|_| edges[arc.index() % edges.len()])
    }

    /// The plain problem's id for a node of the graph.
    pub fn node_id(&self, node: N) -> Option<NodeId> {
        self.ids.nodes.position(node).map(NodeId::new)
    }

    /// The plain problem's id for an edge of the graph, from its source to its target.
    pub fn arc_id(&self, edge: E) -> Option<ArcId> {
        self.ids.edges.position(edge).map(ArcId::new)
    }
}
