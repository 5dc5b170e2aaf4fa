//! Solving again from the last basis, in time that depends little on the number of arcs.

use super::network::{Magnitudes, Network, Word, total_excess};
use super::simplex::Simplex;
use super::total;
use crate::model::checked::{Sum, cast};
use crate::model::problem::validate_supply;
use crate::runtime::Runtime;
use crate::{Algorithm, ArcId, Number, Problem, Solution, Supply};

/// The work for each node and arc after which a fresh solve is likely to be quicker.
const PATIENCE: u64 = 100;

/// A [`Basis`] of any width.
#[derive(Clone)]
pub(super) enum Kept {
    Narrow(Basis<i32>),
    Wide(Basis<i64>),
    Huge(Basis<i128>),
}

/// An optimal basis, with the columns of the network that it belongs to.
#[derive(Clone)]
pub(super) struct Basis<T: Word> {
    pub(super) simplex: Simplex<T>,
    pub(super) capacity: Vec<T>,
    pub(super) cost: Vec<T>,
    pub(super) max_cost: T,
    /// Larger capacities, and unlimited ones, were cut to this.
    pub(super) ceiling: i128,
}

/// What has been changed since the last optimum.
#[derive(Clone, Debug, Default)]
pub(super) struct Changes<F> {
    /// In any order, and perhaps repeated. It need not list new arcs.
    pub(super) arcs: Vec<ArcId>,
    /// The supplies as they were.
    pub(super) old_supply: Vec<Supply<F>>,
}

impl Kept {
    /// Brings `solution` up to date. Gives up, and leaves it alone, if the changes outgrow the
    /// basis's width or add a node, if there is no optimum, or if the solve is stopped or takes too long: a
    /// fresh solve then has the answer.
    pub(super) fn resolve<F: Number, C: Number>(
        self,
        problem: &Problem<F, C>,
        changes: &Changes<F>,
        solution: &mut Solution<F, C>,
        runtime: &mut Runtime,
    ) -> Option<Self> {
        match self {
            Self::Narrow(basis) => {
                basis.resolve(problem, changes, solution, runtime).map(Self::Narrow)
            }
            Self::Wide(basis) => basis.resolve(problem, changes, solution, runtime).map(Self::Wide),
            Self::Huge(basis) => basis.resolve(problem, changes, solution, runtime).map(Self::Huge),
        }
    }
}

impl<T: Word> Basis<T> {
    fn resolve<F: Number, C: Number>(
        self,
        problem: &Problem<F, C>,
        changes: &Changes<F>,
        solution: &mut Solution<F, C>,
        runtime: &mut Runtime,
    ) -> Option<Self> {
        let Self { mut simplex, capacity, cost, max_cost, ceiling } = self;
        // The basis holds the supplies from here on, so only their number matters.
        let supply = vec![T::Sum::default(); problem.node_count()];
        let mut network =
            Network { supply, tail: &problem.tail, head: &problem.head, capacity, cost, max_cost };
        let mut touched: Vec<usize> = changes.arcs.iter().map(|arc| arc.index()).collect();
        touched.extend(solution.flows.len()..problem.arc_count());
        touched.sort_unstable();
        touched.dedup();

        problem
            .validate_size()
            .ok()
            .filter(|()| problem.node_count() == changes.old_supply.len())?;
        let mut imbalance = supply_changes(problem, &changes.old_supply)?;
        let changed = restate_arcs(
            problem,
            &touched,
            &solution.flows,
            ceiling,
            &mut network,
            &mut imbalance,
        )?;
        let amount = total_excess(&imbalance);
        let magnitudes =
            Magnitudes { nodes: problem.node_count(), cost: network.max_cost.int(), amount };
        if !magnitudes.fit::<T>()
            || !magnitudes.has_cost_within_limit()
            || imbalance.iter().sum::<i128>() != 0
        {
            return None;
        }

        simplex.for_each_flow(&network, |arc, _| touched.push(arc));
        simplex.amend(&network, &changed, &imbalance);
        runtime.algorithm = Algorithm::Simplex;
        let budget = PATIENCE * (network.node_count() + network.arc_count() + 100) as u64;
        if !simplex.optimise(&network, budget, runtime).ok()? || !simplex.is_feasible() {
            return None;
        }
        update(solution, problem, &simplex, &network, ceiling, &touched)?;
        let Network { capacity, cost, max_cost, .. } = network;
        Some(Self { simplex, capacity, cost, max_cost, ceiling })
    }
}

/// An amount that a fresh solve would accept too.
fn within_limit<F: Number>(amount: F) -> Option<i128> {
    Some(amount.as_int())
        .filter(|amount| amount.unsigned_abs() <= 1 << super::lower::MAX_AMOUNT_BITS)
}

fn supply_changes<F: Number, C: Number>(
    problem: &Problem<F, C>,
    old_supply: &[Supply<F>],
) -> Option<Vec<i128>> {
    let old = old_supply.iter().map(|supply| supply.amount().as_int());
    let change = |((node, supply), old): ((_, Supply<F>), i128)| {
        validate_supply(node, supply).ok()?;
        Some(within_limit(supply.amount())? - old)
    };
    problem.nodes().zip(old).map(change).collect()
}

/// Writes the `touched` arcs into the network. Returns each with its old flow moved into its new
/// bounds, and adds what that upsets to `imbalance`.
fn restate_arcs<F: Number, C: Number, T: Word>(
    problem: &Problem<F, C>,
    touched: &[usize],
    old_flows: &[F],
    ceiling: i128,
    network: &mut Network<T>,
    imbalance: &mut [i128],
) -> Option<Vec<(usize, T)>> {
    network.capacity.resize(problem.arc_count(), T::zero());
    network.cost.resize(problem.arc_count(), T::zero());
    let narrow =
        |value: i128| (value.unsigned_abs() <= T::MAX.int() as u128 / 2).then(|| T::of(value));
    let restate = |&index: &usize| {
        let arc = problem.arc_at(index);
        problem.validate_arc(arc).ok()?;
        let lower = within_limit(arc.bounds.lower)?;
        let room = arc
            .bounds
            .upper
            .map_or(Some(ceiling), |upper| Some(within_limit(upper)? - lower))?
            .min(ceiling);
        (network.capacity[index], network.cost[index]) =
            (narrow(room)?, narrow(arc.cost.as_int())?);
        network.max_cost = network.max_cost.max(network.cost[index].abs());
        let old = old_flows.get(index).map_or(0, |flow| flow.as_int());
        let new = old.clamp(lower, lower + room);
        imbalance[arc.tail.index()] -= new - old;
        imbalance[arc.head.index()] += new - old;
        Some((index, T::of(new - lower)))
    };
    touched.iter().map(restate).collect()
}

/// Writes the basis's optimum into `solution`, whose flows are at their lower bounds but on `stale` arcs.
fn update<F: Number, C: Number, T: Word>(
    solution: &mut Solution<F, C>,
    problem: &Problem<F, C>,
    simplex: &Simplex<T>,
    network: &Network<T>,
    ceiling: i128,
    stale: &[usize],
) -> Option<()> {
    let mut above_lower = Vec::new();
    simplex.for_each_flow(network, |arc, amount| above_lower.push((arc, amount.int())));
    let mut cost = Sum::default();
    for (&lower, &unit_cost) in problem.lower.iter().zip(&problem.cost) {
        cost.add(total::product(lower, unit_cost)?);
    }
    let mut flows = Vec::with_capacity(above_lower.len());
    for (arc, amount) in above_lower {
        // A flow at the ceiling might want to be larger, or endless.
        if amount >= ceiling {
            return None;
        }
        cost.add(cast(amount.checked_mul(network.cost[arc].int())?)?);
        flows.push((arc, F::from_int(lower_bound(problem, arc).as_int() + amount)?));
    }
    // Unconnected parts can drift apart from solve to solve, and must not come near overflow.
    let is_safe = |potential: i128| potential.abs() <= T::Sum::MAX.int() / 8;
    let potentials = simplex
        .potentials()
        .into_iter()
        .map(|potential| cast(potential.int()).filter(|_| is_safe(potential.int())))
        .collect::<Option<_>>()?;
    (solution.cost, solution.potentials, solution.algorithm) =
        (cost.total()?, potentials, Algorithm::Simplex);
    solution.flows.resize(problem.arc_count(), F::zero());
    stale.iter().for_each(|&arc| solution.flows[arc] = lower_bound(problem, arc));
    flows.into_iter().for_each(|(arc, flow)| solution.flows[arc] = flow);
    Some(())
}

fn lower_bound<F: Number, C: Number>(problem: &Problem<F, C>, arc: usize) -> F {
    problem.lower.get(arc).copied().unwrap_or_default()
}
