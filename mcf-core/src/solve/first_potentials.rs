//! Potentials that take the negative costs out of a network, where they are cheap to find.
//!
//! They are shortest distances, by Bellman and Ford's passes over the nodes in reverse postorder, as
//! in Goldberg and Radzik (1993). One pass settles an acyclic network. Without them, every arc of
//! negative cost starts full, which is far from the optimum if its capacity stands for "no limit".

use num_traits::{One, Zero};

use super::network::{Network, Word};
use super::pseudoflow::Pseudoflow;
use crate::StopReason;
use crate::blocks::adjacency::Adjacency;
use crate::runtime::Runtime;

/// Negative cycles are common and make the passes endless, so only a few are tried.
const PASSES: usize = 4;

/// An arc is *wide* if it could carry the supply over this. A presolve's pieces, and the flow that
/// they rest at, leave an unlimited arc well short of the whole.
const WIDE: i128 = 16;

/// Potentials, none positive, that leave no arc a negative reduced cost, or failing that no wide one.
/// `None` if they were not found, or if no wide arc has a negative cost.
pub(super) fn find<T: Word>(
    network: &Network<T>,
    runtime: &mut Runtime,
) -> Result<Option<Vec<T::Sum>>, StopReason> {
    let supply =
        network.supply.iter().fold(T::Sum::zero(), |sum, &supply| sum + supply.max(T::Sum::zero()));
    let arcs = network.cost.iter().zip(&network.capacity);
    let widest = arcs.fold(T::zero(), |widest, (&cost, &capacity)| {
        widest.max(if cost < T::zero() { capacity } else { T::zero() })
    });
    let wide = (supply / T::Sum::of(WIDE)).max(T::Sum::one());
    if supply.is_zero() || widest.sum() < wide {
        return Ok(None);
    }
    runtime.spend(network.arc_count())?;
    let leaving = Adjacency::new(network.node_count(), network.tail.iter().copied());
    let is_narrow = |capacity: &T| !capacity.is_zero() && capacity.sum() < wide;
    match distances(network, &leaving, T::one(), runtime)? {
        None if network.capacity.iter().any(is_narrow) => {
            distances(network, &leaving, T::narrow(wide), runtime)
        }
        found => Ok(found),
    }
}

/// Along the arcs of at least this capacity.
fn distances<T: Word>(
    network: &Network<T>,
    leaving: &Adjacency,
    least: T,
    runtime: &mut Runtime,
) -> Result<Option<Vec<T::Sum>>, StopReason> {
    let order = postorder(network, leaving, least);
    let mut distance = vec![T::Sum::zero(); network.node_count()];
    // No simple path costs less.
    let lowest = -network.max_cost.sum() * T::Sum::of(network.node_count() as i128);
    for _ in 0..PASSES {
        let mut is_settled = true;
        for &node in order.iter().rev() {
            runtime.spend(leaving.of(node).len())?;
            for &arc in leaving.of(node) {
                let head = network.head[arc as usize] as usize;
                let reached = distance[node as usize] + network.cost[arc as usize].sum();
                if reached < lowest {
                    return Ok(None);
                }
                if reached < distance[head] && network.capacity[arc as usize] >= least {
                    (distance[head], is_settled) = (reached, false);
                }
            }
        }
        if is_settled {
            return Ok(Some(distance));
        }
    }
    Ok(None)
}

/// The flow `start`, with every edge filled whose reduced cost is negative, and those potentials.
pub(super) fn optimal_pseudoflow<T: Word>(
    network: &Network<T>,
    start: Option<&[T]>,
    runtime: &mut Runtime,
) -> Result<(Pseudoflow<T>, Vec<T::Sum>), StopReason> {
    let found = find(network, runtime)?;
    let is_optimal =
        start.is_none() && !network.cost.iter().fold(false, |any, cost| any | cost.is_negative());
    let potentials = found.unwrap_or_else(|| vec![T::Sum::zero(); network.node_count()]);
    let mut flow = Pseudoflow::new(network, start, runtime)?;
    if !is_optimal {
        flow.saturate(&potentials, 0, T::one(), runtime)?;
    }
    Ok((flow, potentials))
}

fn postorder<T: Word>(network: &Network<T>, leaving: &Adjacency, least: T) -> Vec<u32> {
    let mut order = Vec::with_capacity(network.node_count());
    let mut is_seen = vec![false; network.node_count()];
    let mut stack = Vec::new();
    for top in 0..network.node_count() as u32 {
        if !std::mem::replace(&mut is_seen[top as usize], true) {
            stack.push((top, leaving.of(top).iter()));
        }
        while let Some((node, arcs)) = stack.last_mut() {
            let wide = arcs.filter(|&&arc| network.capacity[arc as usize] >= least);
            let mut heads = wide.map(|&arc| network.head[arc as usize]);
            if let Some(head) = heads.find(|&head| !is_seen[head as usize]) {
                is_seen[head as usize] = true;
                stack.push((head, leaving.of(head).iter()));
            } else {
                order.push(*node);
                stack.pop();
            }
        }
    }
    order
}
