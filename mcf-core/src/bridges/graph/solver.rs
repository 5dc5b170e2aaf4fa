//! A graph's problem that is changed and solved again and again.

use std::hash::Hash;
use std::sync::Arc;

use super::ids::Ids;
use super::{Answer, GraphProblem, answer};
use crate::{ArcId, Bounds, Error, Number, Options, SolveError, Solver, Supply};

/// A [`Solver`] that goes by a graph's own ids. Changes take expected constant time, and leave the
/// graph itself alone. A change to an undirected edge holds for both directions, except in a `Csr`.
///
/// ```
/// use mcf_core::graph::{GraphProblem, GraphSolver};
///
/// let roads = petgraph::graphmap::DiGraphMap::<_, i64>::from_edges([("mill", "shop", 4)]);
/// let supply = |place| if place == "mill" { 5_i64 } else { -5 };
/// let mut solver = GraphSolver::new(GraphProblem::new(&roads, supply, |_| .., |road| *road.2));
/// assert_eq!(solver.solve()?.cost(), 20);
/// solver.set_cost(("mill", "shop"), 6)?;
/// assert_eq!(solver.solve()?.cost(), 30);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct GraphSolver<N, E, F: Number = i64, C: Number = i64> {
    solver: Solver<F, C>,
    ids: Arc<Ids<N, E>>,
}

impl<N: Copy + Eq + Hash, E: Copy + Eq + Hash, F: Number, C: Number> GraphSolver<N, E, F, C> {
    /// Takes a problem over, without solving it yet.
    pub fn new(problem: GraphProblem<N, E, F, C>) -> Self {
        Self { solver: Solver::new(problem.problem), ids: problem.ids }
    }

    /// Changes a node's supply.
    ///
    /// # Errors
    /// [`Error::NotInGraph`] if the node was not in the graph.
    pub fn set_supply(&mut self, node: N, supply: impl Into<Supply<F>>) -> Result<(), Error> {
        self.solver.set_supply(self.ids.node_id(node).ok_or(Error::NotInGraph)?, supply)
    }

    /// Changes an edge's bounds. Bounds of zero take it out of use.
    ///
    /// # Errors
    /// [`Error::NotInGraph`] if the edge was not in the graph.
    pub fn set_bounds(&mut self, edge: E, bounds: impl Into<Bounds<F>>) -> Result<(), Error> {
        let bounds = bounds.into();
        self.arcs(edge)?
            .into_iter()
            .flatten()
            .try_for_each(|arc| self.solver.set_bounds(arc, bounds))
    }

    /// Changes an edge's cost.
    ///
    /// # Errors
    /// [`Error::NotInGraph`] if the edge was not in the graph.
    pub fn set_cost(&mut self, edge: E, cost: C) -> Result<(), Error> {
        self.arcs(edge)?.into_iter().flatten().try_for_each(|arc| self.solver.set_cost(arc, cost))
    }

    /// Solves the problem as it now stands, with the default [`Options`].
    ///
    /// # Errors
    /// As for [`GraphProblem::solve`]. The solver stays usable.
    pub fn solve(&mut self) -> Answer<N, E, F, C> {
        self.solve_with(&Options::new())
    }

    /// Like [`solve`](Self::solve), with options.
    ///
    /// # Errors
    /// As for [`GraphProblem::solve_with`]. The solver stays usable.
    pub fn solve_with(&mut self, options: &Options) -> Answer<N, E, F, C> {
        let result = self.ids.validate(self.solver.problem()).map_err(SolveError::from);
        answer(result.and_then(|()| self.solver.solve_with(options).cloned()), &self.ids)
    }

    fn arcs(&self, edge: E) -> Result<[Option<ArcId>; 2], Error> {
        let arc = self.ids.arc_id(edge).ok_or(Error::NotInGraph)?;
        Ok([Some(arc), self.ids.twin(arc)])
    }
}
