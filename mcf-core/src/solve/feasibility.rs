//! Meeting as much of the supplies as the capacities allow, whatever the cost.
//!
//! This is push-relabel for maximum flow. A node's label is at most its distance, in residual
//! edges, to a deficit; excess moves to a label one lower. A breadth-first search makes the labels
//! exact now and then, and finds the excess that is stuck for good.

use std::collections::VecDeque;

use num_traits::Zero;

use super::network::{Network, Word, total_excess};
use super::pseudoflow::Pseudoflow;
use crate::StopReason;
use crate::runtime::Runtime;

/// The label of a node with no path to a deficit.
const STUCK: u32 = u32::MAX;

/// A flow within the capacities that leaves no residual path from an excess to a deficit. It is
/// `start` itself, if that is feasible.
pub(super) fn most_feasible_flow<T: Word>(
    network: &Network<T>,
    start: Option<&[T]>,
    runtime: &mut Runtime,
) -> Result<Vec<T>, StopReason> {
    // Pushing never adds to the total excess, so no sum overflows if that fits.
    let start = start.filter(|flow| total_excess(&network.imbalance(flow)) <= T::Sum::MAX.int());
    let mut flow = Pseudoflow::new(network, start, runtime)?;
    loop {
        runtime.spend(flow.edges.len() + flow.node_count())?;
        let (mut labels, mut active) = label_exactly(&flow);
        if active.is_empty() {
            return Ok(flow.flow(network));
        }
        let mut relabels = 0;
        while let Some(node) = active.pop_front().filter(|_| relabels <= labels.len()) {
            runtime.spend(flow.edges_of(node).len())?;
            relabels += usize::from(push_or_relabel(&mut flow, &mut labels, &mut active, node));
        }
    }
}

/// The labels, and the nodes with excess that can move, the furthest first.
fn label_exactly<T: Word>(flow: &Pseudoflow<T>) -> (Vec<u32>, VecDeque<usize>) {
    let mut labels = vec![STUCK; flow.node_count()];
    let mut reached: Vec<usize> =
        (0..labels.len()).filter(|&node| flow.excess[node] < T::Sum::zero()).collect();
    reached.iter().for_each(|&node| labels[node] = 0);
    let mut next = 0;
    while let Some(&node) = reached.get(next) {
        next += 1;
        for edge in flow.edges[flow.edges_of(node)].iter().filter(|edge| edge.twin_has_room()) {
            if labels[edge.to as usize] == STUCK {
                labels[edge.to as usize] = labels[node] + 1;
                reached.push(edge.to as usize);
            }
        }
    }
    (labels, reached.into_iter().rev().filter(|&node| flow.excess[node] > T::Sum::zero()).collect())
}

/// Returns whether some excess was left, so that the node was relabelled.
fn push_or_relabel<T: Word>(
    flow: &mut Pseudoflow<T>,
    labels: &mut [u32],
    active: &mut VecDeque<usize>,
    node: usize,
) -> bool {
    let mut lowest = STUCK;
    for at in flow.edges_of(node) {
        let (to, room) = (flow.edges[at].to as usize, flow.edges[at].room);
        if room.is_zero() || to == node {
            continue;
        }
        if labels[to] >= labels[node] {
            lowest = lowest.min(labels[to]);
            continue;
        }
        let was_idle = flow.excess[to] <= T::Sum::zero();
        flow.push(node, at, T::narrow(room.sum().min(flow.excess[node])));
        if was_idle && flow.excess[to] > T::Sum::zero() {
            active.push_back(to);
        }
        if flow.excess[node].is_zero() {
            return false;
        }
    }
    labels[node] = lowest.saturating_add(1);
    if labels[node] != STUCK {
        active.push_back(node);
    }
    true
}
