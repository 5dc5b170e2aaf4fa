//! Speculative arc fixing (Goldberg, 1997): a phase leaves out the arcs whose reduced cost is far
//! beyond the last ε, since their flows are unlikely to change.
//!
//! A wrong guess costs only time. The flow stays feasible, and the next phase or the crossover
//! prices every arc again.

use crate::StopReason;
use crate::runtime::Runtime;
use crate::solve::network::{Network, Word};

/// An arc is fixed if its reduced cost is beyond so many times the last ε. At 3 and below,
/// so many guesses are wrong that later work is several times as much.
const MARGIN: i128 = 8;

/// The arcs that are not fixed; `None` if they are too many for a new residual graph to pay.
pub(super) fn free_arcs<T: Word>(
    network: &Network<T>,
    flow: &[T],
    prices: &[T::Sum],
    scale: usize,
    epsilon: T::Sum,
    runtime: &mut Runtime,
) -> Result<Option<Vec<u32>>, StopReason> {
    let margin = T::Sum::of(MARGIN) * epsilon;
    let mut free = Vec::new();
    runtime.in_stretches(network.arc_count(), |arcs| {
        let is_free = |&arc: &usize| {
            let rise = prices[network.head[arc] as usize] - prices[network.tail[arc] as usize];
            let reduced_cost = (network.cost[arc].sum() << scale) - rise;
            let may_rise = flow[arc] < network.capacity[arc] && reduced_cost <= margin;
            may_rise || flow[arc] > T::zero() && reduced_cost >= -margin
        };
        free.extend(arcs.filter(is_free).map(|arc| arc as u32));
    })?;
    Ok((free.len() <= network.arc_count() * 2 / 3).then_some(free))
}
