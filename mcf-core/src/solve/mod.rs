//! From a problem to its answer.
//!
//! Each layer hands a plainer problem to the next: `restate` removes inexact supplies and floats,
//! `lower` removes lower bounds and unlimited arcs and picks an integer width, `presolve` removes
//! leaves and chains, and `engine` runs an algorithm on the resulting `network`.

mod auto;
mod cancelling;
mod candidates;
mod cost_scaling;
mod cut;
pub(crate) mod derived;
mod engine;
mod feasibility;
mod first_potentials;
mod float_costs;
mod integer;
mod lower;
mod network;
mod outcome;
mod paths;
mod presolve;
mod probe;
mod pseudoflow;
mod race;
mod radix_heap;
mod restate;
mod shortest_paths;
mod simplex;
mod solver;
#[cfg(test)]
mod tests;
mod total;
mod warm;

use self::cut::Cut;
use self::integer::Extras;
pub use self::solver::Solver;
use self::warm::Kept;
use crate::blocks::cycle::Cycle;
use crate::model::number::Convert;
use crate::model::solution::Salvage;
use crate::runtime::Runtime;
use crate::{ArcId, Error, Number, Options, Problem, Solution, SolveError, StopReason, Stopped};

impl Problem {
    /// By a maximum flow: how much of the supply cannot be sent, and the nodes on its side of a least
    /// cut. The supplies must be exact and balance, and the supplies and capacities be below 2^62.
    pub(crate) fn stuck_supply(
        &self,
        runtime: &mut Runtime,
    ) -> Result<(i128, Vec<crate::NodeId>), SolveError> {
        let network = lower::Lowering::new(self)?.network::<i64>(runtime)?;
        let cut = <i64 as engine::Engine>::find_cut(&network, None, runtime)?;
        Ok(cut.map_or((0, Vec::new()), |cut| (cut.shortfall(), cut.flooded)))
    }
}

impl<F: Number, C: Number> Problem<F, C> {
    /// Finds a flow of least cost, with the default [`Options`].
    ///
    /// ```
    /// use mcf_core::Problem;
    ///
    /// let mut problem: Problem = Problem::new();
    /// let (plant, shop) = (problem.add_node(5), problem.add_node(-5));
    /// let rail = problem.add_arc(plant, shop, 3, 1);
    /// let road = problem.add_arc(plant, shop, 0.., 4);
    /// let best = problem.solve()?;
    /// assert_eq!((best.flow(rail), best.flow(road), best.cost()), (3, 2, 11));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`SolveError::Infeasible`] and [`SolveError::Unbounded`] carry their proofs.
    /// [`SolveError::Invalid`] names a NaN, crossed bounds, a foreign id or a limit below.
    ///
    /// # Numeric limits
    /// Integers are solved exactly, and every value up to 64 bits is accepted. The flow on each arc
    /// must fit in `F` and the total cost in an `i128`. With `i128` input, bounds and supplies may
    /// reach 2^95, and costs 2^122 divided by the square of two more than the number of nodes.
    ///
    /// Floating-point *costs* are also exact: the flow is optimal for the very numbers given,
    /// however far apart their sizes are. Only the total and the potentials are rounded.
    ///
    /// Floating-point *amounts* are rounded to multiples of one unit. With `S` the sum of the
    /// magnitudes of all supplies and of the flows that bounds force, the unit is at most 2^-57 `S`.
    /// (If `S` is zero, the smallest bound stands in for it. If the optimum found reaches a bound
    /// beyond 2^35 `S`, the unit is at most 2^-92 of that bound.) Supplies such as three thirds cannot
    /// balance exactly, so a shortfall is forgiven up to 2^-45 `S` (2^-20 `S` for `f32`) plus one
    /// unit for each node and arc.
    ///
    /// # Complexity
    /// Memory is linear in nodes plus arcs. See [`Algorithm`](crate::Algorithm) for time.
    pub fn solve(&self) -> Result<Solution<F, C>, SolveError<F, C>> {
        self.solve_with(&Options::new())
    }

    /// Like [`solve`](Self::solve), with options.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and [`SolveError::Stopped`] if a limit in `options` is reached.
    pub fn solve_with(&self, options: &Options) -> Result<Solution<F, C>, SolveError<F, C>> {
        Ok(self.solve_for(Goal::Answer, None, &mut Runtime::new(options))?.0)
    }

    /// Like [`solve_with`](Self::solve_with), starting from a flow, given arc by arc.
    ///
    /// The flow need not be feasible: amounts are first moved into their bounds. One that is nearly
    /// optimal saves time. [`Solver`](crate::Solver) saves more, when a problem changes a little.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with); the input is also invalid unless `flows` holds one
    /// finite number for each arc.
    pub fn solve_from(
        &self,
        flows: &[F],
        options: &Options,
    ) -> Result<Solution<F, C>, SolveError<F, C>> {
        if flows.len() != self.arc_count() {
            return Err(Error::WrongLength {
                what: "the flow",
                expected: self.arc_count(),
                found: flows.len(),
            }
            .into());
        }
        if let Some(index) = flows.iter().position(|flow| !flow.as_float().is_finite()) {
            let reason = format!("its starting flow is {}; give a finite amount", flows[index]);
            return Err(Error::BadArc { arc: ArcId::new(index), reason }.into());
        }
        Ok(self.solve_for(Goal::Answer, Some(flows), &mut Runtime::new(options))?.0)
    }

    fn solve_for(
        &self,
        goal: Goal,
        start: Option<&[F]>,
        runtime: &mut Runtime,
    ) -> Result<WithBasis<F, C>, SolveError<F, C>> {
        self.validate()?;
        let answer = if self.is_plain() {
            integer::solve_for(goal, self, start, runtime)
        } else {
            restate::solve(self, start, runtime).map(|solved| (solved, Extras::default()))
        };
        let (Solved { flows, potentials }, Extras { used, basis }) =
            answer.map_err(|failure| self.explain(failure, start))?;
        let cost = match used {
            Some(used) => {
                total::cost_on(used.into_iter().map(|arc| arc as usize), &flows, &self.cost)
            }
            None => total::cost(&flows, &self.cost),
        }?;
        Ok((Solution { flows, potentials, cost, algorithm: runtime.algorithm }, basis))
    }

    /// Whether the problem has only integers and exact supplies.
    fn is_plain(&self) -> bool {
        !F::IS_FLOAT && !C::IS_FLOAT && self.outside().is_none()
    }

    fn explain(&self, failure: Failure<F>, start: Option<&[F]>) -> SolveError<F, C> {
        match failure {
            Failure::Invalid(error) => error.into(),
            Failure::Infeasible(cut) => SolveError::Infeasible(cut.proof(self)),
            Failure::Unbounded(arcs) => SolveError::Unbounded(Cycle::unlimited(self, arcs)),
            Failure::Stopped(reason, flows) => {
                let feasible_start = || start.filter(|flows| self.validate_feasible(flows).is_ok());
                let best =
                    flows.or_else(|| feasible_start().map(<[F]>::to_vec)).and_then(|flows| {
                        total::cost(&flows, &self.cost).ok().map(|cost| Salvage::Flow(flows, cost))
                    });
                SolveError::Stopped(Stopped { reason, best })
            }
        }
    }
}

/// Whether a solve is to keep a simplex basis, for the next one to start from.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    Answer,
    AnswerAndBasis,
}

type WithBasis<F, C> = (Solution<F, C>, Option<Kept>);

/// What the layers hand back up: flows of type `F` and potentials of type `P`.
type Answer<F, P> = Result<Solved<F, P>, Failure<F>>;

struct Solved<F, P> {
    flows: Vec<F>,
    potentials: Vec<P>,
}

enum Failure<F> {
    Invalid(Error),
    Infeasible(Cut),
    Unbounded(Vec<ArcId>),
    Stopped(StopReason, Option<Vec<F>>),
}

impl<F> From<Error> for Failure<F> {
    fn from(error: Error) -> Self {
        Self::Invalid(error)
    }
}

impl<F> From<StopReason> for Failure<F> {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(reason, None)
    }
}

fn flow_out_of_range<F: Convert>(arc: usize) -> Error {
    Error::out_of_range(
        format!("the flow on arc {arc}"),
        format!("the range of {}", F::NAME),
        "use a wider type for amounts",
    )
}
