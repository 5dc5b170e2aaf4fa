//! Cost-scaling push-relabel, finished by the simplex.
//!
//! A flow is *ε-optimal* if some prices leave no residual edge a reduced cost below -ε. Each phase
//! (see `refine`) turns the last flow into one for a smaller ε. Phases all cost about the same, but
//! the late ones change almost nothing: once ε is well below the costs in use, the flow and the
//! prices give the simplex a basis that is few pivots from the exact optimum.
//!
//! The simplex gets a budget in proportion to the work done so far. If that runs out, scaling goes
//! on. With ε below 1/n the flow is optimal, and only the exact potentials remain to be found.

mod distances;
mod refine;

use num_traits::Zero;

use self::refine::{Phase, Snag};
use super::network::{Halt, Network, Outcome, Word};
use super::pseudoflow::Pseudoflow;
use super::simplex::{Hint, NO_BUDGET, Simplex};
use crate::control::Control;

/// Costs looked at to estimate their median.
const SAMPLE: usize = 1000;
/// The first ε is the median cost over this.
const FIRST_FRACTION: i128 = 8;
/// The simplex is tried once ε is at most the median cost in use over this.
const RIPE_FRACTION: i128 = 4;
/// Until then, phases aim at that cost over this: since they must be paid for, they may as well go further.
const GOAL_FRACTION: i128 = 20;
/// Past this many nodes, both fractions grow with the square root of the size.
const LARGE: usize = 1 << 17;
/// A phase divides ε by this at most.
const LARGEST_STEP: i128 = 16;
/// The simplex's budget, in multiples of the work so far.
const PATIENCE: u64 = 4;

/// `None` if the sums outgrow `T`.
pub(super) fn solve<T: Word>(
    network: &Network<T>,
    start: Option<&[T]>,
    control: &mut Control,
) -> Option<Outcome<T>> {
    let scale = network.node_count() as i128 + 1;
    if !Pseudoflow::fits(network) || network.max_cost.int() * scale > T::Sum::MAX.int() / 64 {
        return None;
    }
    Scaling { network, scale, control }.run(start)
}

struct Scaling<'a, 'o, T: Word> {
    network: &'a Network<'a, T>,
    /// Prices and ε count in this fraction of a unit of cost.
    scale: i128,
    control: &'a mut Control<'o>,
}

impl<T: Word> Scaling<'_, '_, T> {
    fn run(mut self, start: Option<&[T]>) -> Option<Outcome<T>> {
        let began = self.control.work();
        let prices = vec![T::Sum::zero(); self.network.node_count()];
        let mut phase = Phase::new(self.network, start, prices, self.scale);
        let mut refined =
            phase.refine_from_scratch(self.median_cost(|_| true) / FIRST_FRACTION, self.control);
        let (mut feasible, mut next_try) = (None, i128::MAX);
        loop {
            let epsilon = match refined {
                Ok(epsilon) => epsilon,
                Err(Snag::Infeasible) => return Some(Err(Halt::Infeasible(phase.flow()))),
                Err(Snag::Stopped(reason)) => return Some(Err(Halt::Stopped(reason, feasible))),
                Err(Snag::TooNarrow) => return None,
            };
            let flow = feasible.insert(phase.flow());
            // A pivot takes longer in a larger tree, so a large network is scaled further.
            let growth = (self.network.node_count() / LARGE).isqrt().max(1) as i128;
            let in_use = self.median_cost(|arc| !flow[arc].is_zero()) / growth;
            if epsilon == 1 || epsilon <= next_try.min(in_use / RIPE_FRACTION) {
                // The residual graph goes first, so that it and the basis are never held together.
                let prices = phase.into_prices();
                let budget =
                    if epsilon == 1 { NO_BUDGET } else { PATIENCE * (self.control.work() - began) };
                if let Some(outcome) = self.finish(flow, &prices, epsilon, budget) {
                    return Some(outcome);
                }
                phase = Phase::new(self.network, Some(flow), prices, self.scale);
                next_try = epsilon / LARGEST_STEP;
            }
            let goal = next_try.min(in_use / GOAL_FRACTION);
            refined = phase.refine(goal.max(epsilon / LARGEST_STEP), self.control);
        }
    }

    /// The median magnitude of the costs, zero aside, of some arcs that pass `counts`, as a price.
    fn median_cost(&self, counts: impl Fn(usize) -> bool) -> i128 {
        let costs = &self.network.cost;
        let arcs = (0..costs.len()).filter(|&arc| counts(arc) && !costs[arc].is_zero());
        let step = arcs.clone().count() / SAMPLE + 1;
        let mut sample: Vec<T> = arcs.step_by(step).map(|arc| costs[arc].abs()).collect();
        sample.sort_unstable();
        sample.get(sample.len() / 2).map_or(1, |cost| cost.int()) * self.scale
    }

    /// `None` if the simplex needs more work than `budget`.
    fn finish(
        &mut self,
        flow: &[T],
        prices: &[T::Sum],
        epsilon: i128,
        budget: u64,
    ) -> Option<Outcome<T>> {
        let potentials: Vec<T::Sum> =
            prices.iter().map(|&price| price / T::Sum::of(self.scale)).collect();
        let doubt = T::Sum::of(3 * epsilon / self.scale + 2);
        let simplex =
            Simplex::new(self.network, Some(flow), Some(Hint { potentials: &potentials, doubt }));
        simplex.finish(self.network, budget, self.control)
    }
}
