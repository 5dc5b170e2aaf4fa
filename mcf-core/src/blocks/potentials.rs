//! Node potentials and reduced costs: the proof that a flow is optimal.
//!
//! ```
//! use mcf_core::{Problem, potentials::{Potentials, Verdict}};
//!
//! let mut problem: Problem = Problem::new();
//! let [a, b] = [4, -4].map(|supply| problem.add_node(supply));
//! problem.add_arc(a, b, 3, 1);
//! problem.add_arc(a, b, 3, 5);
//!
//! let Verdict::Improvable(cycle) = Potentials::from_flow(&problem, &[2, 2])? else { panic!() };
//! assert_eq!((cycle.cost(), cycle.bottleneck()), (-4, Some(1)));
//!
//! let Verdict::Optimal(potentials) = Potentials::from_flow(&problem, &[3, 1])? else { panic!() };
//! let reduced: Vec<_> = problem.arcs().map(|arc| potentials.reduced_cost(arc)).collect();
//! assert_eq!(reduced, [Ok(-4), Ok(0)]); // The cheap arc is full; the other sets the price.
//! # Ok::<(), mcf_core::Error>(())
//! ```

use std::fmt;

use crate::blocks::cycle::search::Found;
use crate::blocks::cycle::{self, Cycle};
use crate::blocks::residual::Residual;
use crate::model::checked::{Sum, widen};
use crate::model::number::Convert;
use crate::{ArcData, Error, NodeId, Number, Problem, Solution};

/// A number for each node, by which costs are restated without changing that of any cycle.
#[derive(Clone, Debug, PartialEq)]
pub struct Potentials<C: Number = i64>(Vec<C::Wide>);

/// Whether a feasible flow is optimal, with the proof either way.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict<F: Number = i64, C: Number = i64> {
    /// No residual edge has a negative reduced cost under these potentials, so no flow is cheaper.
    Optimal(Potentials<C>),
    /// Sending flow around this cycle lowers the cost.
    Improvable(Cycle<F, C>),
}

impl<C: Number> Potentials<C> {
    /// Takes one value for each node, in the order of adding.
    pub fn new(values: Vec<C::Wide>) -> Self {
        Self(values)
    }

    /// Finds the potentials that prove a feasible flow optimal, or a cycle that improves it.
    ///
    /// A potential is the least cost of a residual path into its node from anywhere. Where supplies
    /// are inexact, all are shifted so that the outside has potential zero. Time and numeric limits
    /// are those of [`cycle::negative`].
    ///
    /// # Errors
    /// Those of [`Residual::new`] and [`cycle::negative`].
    pub fn from_flow<F: Number>(
        problem: &Problem<F, C>,
        flows: &[F],
    ) -> Result<Verdict<F, C>, Error> {
        let residual = Residual::new(problem, flows)?;
        let (distances, scale) = match cycle::search_residual(&residual)? {
            (Found::Cycle(edges), _) => return Ok(Verdict::Improvable(residual.cycle(&edges))),
            (Found::Distances(distances), scale) => (distances, scale),
        };
        // Distances are at most zero and above the least `i128`, so differences fit.
        let origin = residual.outside().map_or(0, |outside| distances[outside.index()]);
        let own = distances[..problem.node_count()].iter();
        let values = own.map(|distance| scale.restore(distance - origin));
        Ok(Verdict::Optimal(Self(values.collect::<Result<_, _>>()?)))
    }

    /// Each node's potential, in the order of adding.
    pub fn values(&self) -> &[C::Wide] {
        &self.0
    }

    /// A node's potential, or `None` if it has none.
    pub fn get(&self, node: NodeId) -> Option<C::Wide> {
        self.0.get(node.index()).copied()
    }

    /// `cost + potential[tail] - potential[head]`, in constant time.
    ///
    /// # Errors
    /// [`Error::UnknownNode`] if an end has no potential, and [`Error::OutOfRange`] if the result
    /// passes `i128` or `f64`.
    pub fn reduced_cost<F>(&self, arc: ArcData<F, C>) -> Result<C::Wide, Error> {
        let at = |node| self.get(node).ok_or(Error::UnknownNode(node));
        let mut sum: Sum<_> = [widen(arc.cost), at(arc.tail)?].into_iter().collect();
        sum.subtract(at(arc.head)?);
        sum.total().ok_or_else(|| {
            let what = format!("the reduced cost of arc {}", arc.id);
            Error::out_of_range(what, C::Wide::NAME, "state costs in larger units")
        })
    }
}

impl<F: Number, C: Number> From<&Solution<F, C>> for Potentials<C> {
    fn from(solution: &Solution<F, C>) -> Self {
        Self(solution.potentials().to_vec())
    }
}

impl<F: Number, C: Number> fmt::Display for Verdict<F, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Optimal(_) => f.write_str("the flow is optimal"),
            Self::Improvable(cycle) => write!(f, "the flow can be improved: {cycle}"),
        }
    }
}
