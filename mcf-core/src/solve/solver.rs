//! A problem that is changed and solved again and again.

use std::fmt;

use super::Goal;
use super::warm::{Changes, Kept};
use crate::runtime::Runtime;
use crate::{
    Algorithm, ArcId, Bounds, Error, NodeId, Number, Options, Problem, Solution, SolveError, Supply,
};

/// Holds a problem and its last optimum, so that solving again after a few changes is quick.
///
/// ```
/// use mcf_core::{Problem, Solver};
///
/// let mut problem: Problem = Problem::new();
/// let (plant, shop) = (problem.add_node(5), problem.add_node(-5));
/// let rail = problem.add_arc(plant, shop, 3, 1);
/// problem.add_arc(plant, shop, 10, 4);
///
/// let mut solver = Solver::new(problem);
/// assert_eq!(solver.solve()?.cost(), 11);
/// solver.set_cost(rail, 6)?;
/// assert_eq!(solver.solve()?.cost(), 20);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// With integers and exact supplies, and [`Algorithm::Auto`] or [`Algorithm::Simplex`], a solve
/// carries on from the last simplex basis. It then takes a few passes over the arcs, and the pivots
/// that the changes call for. Otherwise, or after a new node, it starts from the last optimal flow, as
/// [`Problem::solve_from`] does. The status and the cost are always those of a fresh solve; where
/// several flows are optimal, the one returned may differ. Changes take amortised constant time.
#[derive(Clone)]
pub struct Solver<F: Number = i64, C: Number = i64> {
    problem: Problem<F, C>,
    last: Option<Solution<F, C>>,
    /// If there is one, it belongs to `last`.
    basis: Option<Kept>,
    changes: Changes<F>,
}

impl<F: Number, C: Number> Solver<F, C> {
    /// Takes a problem over, without solving it yet.
    pub fn new(problem: Problem<F, C>) -> Self {
        Self { problem, last: None, basis: None, changes: Changes::default() }
    }

    /// The problem, with all changes made.
    pub fn problem(&self) -> &Problem<F, C> {
        &self.problem
    }

    /// Gives the problem back, with all changes made.
    pub fn into_problem(self) -> Problem<F, C> {
        self.problem
    }

    /// See [`Problem::add_node`].
    pub fn add_node(&mut self, supply: impl Into<Supply<F>>) -> NodeId {
        self.problem.add_node(supply)
    }

    /// See [`Problem::add_arc`].
    pub fn add_arc(
        &mut self,
        tail: NodeId,
        head: NodeId,
        bounds: impl Into<Bounds<F>>,
        cost: C,
    ) -> ArcId {
        self.problem.add_arc(tail, head, bounds, cost)
    }

    /// Changes a node's supply.
    ///
    /// # Errors
    /// [`Error::UnknownNode`] if the node is not in the problem.
    pub fn set_supply(&mut self, node: NodeId, supply: impl Into<Supply<F>>) -> Result<(), Error> {
        self.problem.set_supply(node, supply)
    }

    /// Changes an arc's bounds. Bounds of zero take the arc out of use.
    ///
    /// # Errors
    /// [`Error::UnknownArc`] if the arc is not in the problem.
    pub fn set_bounds(&mut self, arc: ArcId, bounds: impl Into<Bounds<F>>) -> Result<(), Error> {
        self.problem.set_bounds(arc, bounds).inspect(|()| self.changes.arcs.push(arc))
    }

    /// Changes an arc's cost.
    ///
    /// # Errors
    /// [`Error::UnknownArc`] if the arc is not in the problem.
    pub fn set_cost(&mut self, arc: ArcId, cost: C) -> Result<(), Error> {
        self.problem.set_cost(arc, cost).inspect(|()| self.changes.arcs.push(arc))
    }

    /// Solves the problem as it now stands, with the default [`Options`].
    ///
    /// # Errors
    /// As for [`Problem::solve`], which also states the numeric limits. The solver stays usable.
    pub fn solve(&mut self) -> Result<&Solution<F, C>, SolveError<F, C>> {
        self.solve_with(&Options::new())
    }

    /// Like [`solve`](Self::solve), with options.
    ///
    /// # Errors
    /// As for [`Problem::solve_with`]. The solver stays usable.
    pub fn solve_with(&mut self, options: &Options) -> Result<&Solution<F, C>, SolveError<F, C>> {
        let mut runtime = Runtime::new(options);
        let may_pivot = matches!(options.algorithm, Algorithm::Auto | Algorithm::Simplex)
            && self.problem.is_plain();
        let basis = self.basis.take().filter(|_| may_pivot).zip(self.last.as_mut());
        self.basis = basis.and_then(|(basis, last)| {
            basis.resolve(&self.problem, &self.changes, last, &mut runtime)
        });
        self.changes.arcs.clear();
        self.changes.old_supply.clone_from(&self.problem.supply);
        let solution = match self.last.take_if(|_| self.basis.is_some()) {
            Some(updated) => updated,
            None => self.solve_from_last_flow(
                if may_pivot { Goal::AnswerAndBasis } else { Goal::Answer },
                &mut runtime,
            )?,
        };
        Ok(self.last.insert(solution))
    }

    fn solve_from_last_flow(
        &mut self,
        goal: Goal,
        runtime: &mut Runtime,
    ) -> Result<Solution<F, C>, SolveError<F, C>> {
        let start = self.last.as_mut().map(|last| {
            last.flows.resize(self.problem.arc_count(), F::zero());
            last.flows.as_slice()
        });
        let solution;
        (solution, self.basis) = self.problem.solve_for(goal, start, runtime)?;
        Ok(solution)
    }
}

impl<F: Number, C: Number> fmt::Debug for Solver<F, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("problem", &self.problem).finish_non_exhaustive()
    }
}
