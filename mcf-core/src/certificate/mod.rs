//! Checks answers against their proofs, with no code from the solvers. A check looks once at each
//! arc, or at each pair of row and column.
//!
//! ```
//! use mcf_core::{Problem, certificate};
//!
//! let mut problem: Problem = Problem::new();
//! let [a, b] = [4, -4].map(|supply| problem.add_node(supply));
//! problem.add_arc(a, b, 3, 1);
//! problem.add_arc(a, b, 3, 5);
//! certificate::check(&problem, &problem.solve())?;
//!
//! // Any other solver's answer can be checked too.
//! assert_eq!(certificate::check_optimal(&problem, &[3, 1], &[0, 5])?, 8);
//! assert!(certificate::check_optimal(&problem, &[2, 2], &[0, 5]).is_err());
//! # Ok::<(), certificate::Flaw>(())
//! ```
//!
//! # Tolerances
//! Integers are checked exactly. So are float flows against their bounds. Other float sums may be
//! off by the following, where ε is the type's `EPSILON` and sums are of absolute values. S is the
//! sum of the supplies that must be met and of the flows that bounds force, or else the smallest
//! bound. R, for the rounding of the input, is 2^-40 + 8ε of that sum.
//!
//! | sum | tolerance |
//! |---|---|
//! | the balance of a node, or of nodes joined by far larger flows; a flow's distance from the bound it should be at | R, plus 2^-40 of all flows, each counted up to S, plus 4ε of the flows that cross its border, each counted up to the most that an optimum can need |
//! | a reduced cost | 2^-48 of its three terms, or 2^-40 of all costs if that is less; plus 2^-80 of the largest cost, leaving out positive ones on arcs that rest at a lower bound of zero |
//! | the cost of any residual cycle, whatever the potentials | 2^-40 of its own costs, plus 2^-80 of the largest gain on a residual edge for each of its edges |
//! | a stated cost | 2^-40 of its terms |
//! | the stated amount of a cut | R, plus 2^-40 of its terms |
//!
//! So no answer can widen its own tolerance. With float costs the cycles take a label-correcting
//! search, which is about linear from potentials that are right to their rounding, and O(nm) at worst.
//!
//! A cut or a cycle must have the right sign with no tolerance.

mod allocation;
mod dynamic;
mod flow;
mod no_optimum;
mod shipping;
mod tally;
mod tight;

pub use allocation::check_allocation;
pub use dynamic::check_schedule;
pub use flow::{check_flow, check_optimal};
pub use no_optimum::{check_infeasible, check_unbounded};
pub use shipping::check_shipping;

use crate::blocks::cycle::Direction;
use crate::{ArcId, NodeId, Number, Problem, Solution, SolveError, StopReason, Supply};
use tally::Tally;

/// 2^-40.
const TOLERANCE: f64 = 1.0 / (1u64 << 40) as f64;

/// Why a proof does not hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// A flow is outside its arc's bounds.
    #[error("the flow on arc {0} is outside its bounds")]
    OutOfBounds(ArcId),
    /// Outflow minus inflow does not meet a node's supply.
    #[error("the flow does not meet the supply of node {0}")]
    Unbalanced(NodeId),
    /// An arc's reduced cost says that it should carry more or less than it does.
    #[error("the reduced cost of arc {0} does not agree with its flow")]
    ArcNotOptimal(ArcId),
    /// A node's potential says that its inexact supply should be more or less than it is.
    #[error("the potential of node {0} does not agree with what it gives or takes")]
    SupplyNotOptimal(NodeId),
    /// The proof is malformed or shows something else, or the problem is invalid or out of range.
    #[error("{0}")]
    Unproven(String),
    /// The check met a limit in its options before it was done, and so says nothing of the answer.
    #[error("{0} before the check was done")]
    Stopped(StopReason),
}

/// Checks whatever a solve returned, with every figure that it states.
///
/// A stopped solve passes if its flow, if any, is feasible. See [`check_unbounded`] for what the
/// cycle of an unbounded problem proves.
///
/// # Errors
/// The first [`Flaw`] found. [`SolveError::Invalid`] proves nothing, and so is one.
pub fn check<F: Number, C: Number>(
    problem: &Problem<F, C>,
    result: &Result<Solution<F, C>, SolveError<F, C>>,
) -> Result<(), Flaw> {
    match result {
        Ok(solution) => {
            check_optimal(problem, solution.flows(), solution.potentials())?;
            agree("cost", solution.cost(), flow::cost(problem, solution.flows())?)
        }
        Err(SolveError::Infeasible(proof)) => {
            let amount = no_optimum::shortfall(problem, proof.kind(), proof.nodes())?;
            let is_whole = proof.nodes().len() == problem.node_count();
            require(is_whole || !proof.is_imbalance(), "an imbalance must be of all the nodes")?;
            agree_within("amount", proof.amount(), amount, flow::supply_rounding(problem))
        }
        Err(SolveError::Unbounded(cycle)) => {
            let forward = cycle.steps().iter().all(|step| step.direction == Direction::Forward);
            require(forward && cycle.bottleneck().is_none(), "the cycle has a limit")?;
            let arcs: Vec<_> = cycle.steps().iter().map(|step| step.arc).collect();
            agree("cost", cycle.cost(), no_optimum::unit_cost(problem, &arcs)?)
        }
        Err(SolveError::Stopped(stopped)) => {
            let best = stopped.feasible_flows().zip(stopped.feasible_cost());
            best.map_or(Ok(()), |(flows, cost)| {
                check_flow(problem, flows)?;
                agree("cost", cost, flow::cost(problem, flows)?)
            })
        }
        Err(SolveError::Invalid(error)) => Err(Flaw::Unproven(error.to_string())),
    }
}

fn agree<T: Number>(what: &str, stated: T, found: Tally) -> Result<(), Flaw> {
    agree_within(what, stated, found, 0.0)
}

fn agree_within<T: Number>(what: &str, stated: T, found: Tally, extra: f64) -> Result<(), Flaw> {
    let (gap, slack) = (found.minus(stated), TOLERANCE * found.size + extra);
    if gap.is_at_most(slack) && gap.is_at_least(slack) {
        return Ok(());
    }
    Err(Flaw::Unproven(format!("the {what} is {}, not {stated}", in_range::<T>(what, found)?)))
}

fn in_range<T: Number>(what: &str, sum: Tally) -> Result<T, Flaw> {
    sum.value().ok_or_else(|| Flaw::Unproven(format!("the {what} is beyond {}", T::NAME)))
}

fn require(holds: bool, otherwise: &str) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(Flaw::Unproven(otherwise.into())) }
}

/// Fails on a problem about which nothing can be proven.
fn well_formed<F: Number, C: Number>(problem: &Problem<F, C>) -> Result<(), Flaw> {
    let finite = |amount: F| amount.as_float().is_finite();
    for (node, supply) in problem.nodes() {
        let is_signed = matches!(supply, Supply::Exactly(_));
        if !finite(supply.amount()) || !is_signed && supply.amount() < F::zero() {
            return Err(Flaw::Unproven(format!("node {node} has an invalid supply")));
        }
    }
    for arc in problem.arcs() {
        let lower = arc.bounds.lower();
        let is_valid = arc.tail.max(arc.head).index() < problem.node_count()
            && arc.cost.as_float().is_finite()
            && finite(lower)
            && arc.bounds.upper().is_none_or(|upper| lower <= upper);
        if !is_valid {
            return Err(Flaw::Unproven(format!("arc {} has invalid ends, bounds or cost", arc.id)));
        }
    }
    Ok(())
}

/// The least and the most that a node's outflow minus inflow may be; `None` is no limit.
fn net_limits<F: Number>(supply: Supply<F>) -> [Option<F>; 2] {
    match supply {
        Supply::Exactly(net) => [Some(net); 2],
        Supply::GivesAtMost(most) => [Some(F::zero()), Some(most)],
        Supply::TakesAtMost(most) => [Some(-most), Some(F::zero())],
        Supply::GivesAtLeast(least) => [Some(least), None],
        Supply::TakesAtLeast(least) => [None, Some(-least)],
    }
}
