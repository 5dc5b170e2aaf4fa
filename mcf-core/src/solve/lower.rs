//! From an integer problem with exact supplies to a [`Network`], and from its flow back.

use fearless_simd::{Level, dispatch};

use super::flow_out_of_range;
use super::network::{Magnitudes, Network, Word, convert, total_excess};
use super::outcome::Flow;
use crate::runtime::Runtime;
use crate::{Error, Number, Problem, StopReason};

/// Sums of up to 2^31 amounts of this size stay clear of 128 bits.
pub(super) const MAX_AMOUNT_BITS: u32 = 95;

pub(super) struct Lowering<'a, F, C> {
    problem: &'a Problem<F, C>,
    /// The supplies once every arc carries its lower bound.
    pub(super) supply: Vec<i128>,
    /// Stands in for larger capacities and for no limit, where they would call for a wider type.
    pub(super) ceiling: i128,
    pub(super) magnitudes: Magnitudes,
}

impl<'a, F: Number, C: Number> Lowering<'a, F, C> {
    pub(super) fn new(problem: &'a Problem<F, C>) -> Result<Self, Error> {
        let nodes = problem.node_count();
        let cost = largest_magnitude(&problem.cost);
        if !(Magnitudes { nodes, cost, amount: 0 }).has_cost_within_limit() {
            let bound = "2^122 / (nodes + 2)^2";
            return Err(Error::out_of_range(
                "the largest cost",
                bound,
                "state costs in larger units",
            ));
        }
        let (lower, upper) = (largest_magnitude(&problem.lower), largest_magnitude(&problem.upper));
        let mut supply: Vec<i128> = problem.exact_supplies().map(F::as_int).collect();
        if lower.max(upper).max(largest_magnitude(&supply)) > 1 << MAX_AMOUNT_BITS {
            return Err(Error::out_of_range(
                "the largest bound or supply",
                "2^95",
                "state amounts in larger units",
            ));
        }
        for (arc, lower) in problem.lower.iter().enumerate() {
            supply[problem.tail[arc] as usize] -= lower.as_int();
            supply[problem.head[arc] as usize] += lower.as_int();
        }
        let total_supply = total_excess(&supply);
        let magnitudes = Magnitudes { nodes, cost, amount: total_supply.max(lower + upper) };
        let mut lowering = Self { problem, supply, ceiling: i128::MAX, magnitudes };
        if !problem.unlimited.is_empty() || magnitudes.amount > i128::from(i32::MAX / 2) {
            lowering.ceiling = total_supply + lowering.most_circulation() + 1;
            let largest = (0..problem.arc_count()).map(|arc| lowering.capacity(arc)).max();
            lowering.magnitudes.amount = total_supply.max(largest.unwrap_or(0));
        }
        Ok(lowering)
    }

    /// Some optimal flow consists of paths, which carry the total supply, and negative cycles,
    /// which carry at most this much: each passes an arc of negative cost, and one with a limit.
    /// So that flow stays below `ceiling`, and since it agrees with all optimal potentials, these
    /// also hold for the true capacities.
    fn most_circulation(&self) -> i128 {
        let arcs = self.problem.arcs();
        let negative: Option<i128> = arcs
            .clone()
            .filter(|arc| arc.cost.is_negative())
            .map(|arc| self.room(arc.id.index()))
            .sum();
        negative.unwrap_or_else(|| arcs.filter_map(|arc| self.room(arc.id.index())).sum())
    }

    #[inline]
    fn room(&self, arc: usize) -> Option<i128> {
        let bounds = self.problem.bounds_at(arc);
        bounds.upper.map(|upper| upper.as_int() - bounds.lower.as_int())
    }

    #[inline]
    fn capacity(&self, arc: usize) -> i128 {
        self.room(arc).map_or(self.ceiling, |room| room.min(self.ceiling))
    }

    /// The supplies move into the network.
    pub(super) fn network<T: Word>(
        &mut self,
        runtime: &mut Runtime,
    ) -> Result<Network<'a, T>, StopReason> {
        let (problem, supply) = (self.problem, convert(&std::mem::take(&mut self.supply)));
        let capacity = if self.ceiling == i128::MAX && problem.lower.is_empty() {
            narrowed(&problem.upper, runtime)?
        } else {
            runtime.collect(problem.arc_count(), |arc| T::of(self.capacity(arc)))?
        };
        Ok(Network {
            supply,
            tail: &problem.tail,
            head: &problem.head,
            capacity,
            cost: narrowed(&problem.cost, runtime)?,
            max_cost: T::of(self.magnitudes.cost),
        })
    }

    /// A flow of the problem as one of the network, moved into the bounds.
    pub(super) fn lower_flow<T: Word>(&self, flows: &[F]) -> Vec<T> {
        let above_lower = |arc: usize| {
            flows[arc].as_int().saturating_sub(self.problem.bounds_at(arc).lower.as_int())
        };
        (0..flows.len()).map(|arc| T::of(above_lower(arc).clamp(0, self.capacity(arc)))).collect()
    }

    /// The problem's flow, and the arcs on which it is not zero, unless there are lower bounds.
    pub(super) fn lift_flow<T: Word>(
        &self,
        network: &Network<T>,
        flow: &Flow<T>,
    ) -> Result<(Vec<F>, Option<Vec<u32>>), Error> {
        // Most arcs carry nothing, and zeroed memory that is never touched costs no time.
        let mut flows = vec![F::zero(); network.arc_count()];
        flows[..self.problem.lower.len()].copy_from_slice(&self.problem.lower);
        let (mut used, mut overflow) = (Vec::new(), None);
        flow.for_each(network, |arc, amount| {
            used.push(arc as u32);
            match F::from_int(self.problem.bounds_at(arc).lower.as_int() + amount.int()) {
                Some(amount) => flows[arc] = amount,
                None => overflow = overflow.or(Some(arc)),
            }
        });
        overflow.map_or(Ok((flows, self.problem.lower.is_empty().then_some(used))), |arc| {
            Err(flow_out_of_range::<F>(arc))
        })
    }
}

fn largest_magnitude<N: Number>(values: &[N]) -> i128 {
    let widen = |(least, most): (N, N), &value: &N| {
        (if value < least { value } else { least }, if value > most { value } else { most })
    };
    let (least, most) =
        dispatch!(Level::new(), _simd => values.iter().fold((N::zero(), N::zero()), widen));
    least.as_int().saturating_abs().max(most.as_int())
}

fn narrowed<N: Number, T: Word>(values: &[N], runtime: &mut Runtime) -> Result<Vec<T>, StopReason> {
    let mut narrowed = Vec::with_capacity(values.len());
    runtime.in_stretches(values.len(), |stretch| {
        narrowed.extend(values[stretch].iter().map(|value| T::of(value.as_int())));
    })?;
    Ok(narrowed)
}
