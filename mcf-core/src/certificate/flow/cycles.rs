//! Confirms what rounded potentials only suggest: that a residual graph has no negative cycle.
//!
//! Large potentials round away small costs, so their size must excuse nothing. They serve as the
//! first labels of a label-correcting search in twice the precision, which good ones barely change.

use std::collections::VecDeque;

use crate::ArcId;
use crate::blocks::adjacency::Adjacency;
use crate::certificate::TOLERANCE;
use crate::certificate::tally::Tally;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) tail: usize,
    pub(super) head: usize,
    pub(super) cost: f64,
    /// `None` for a change in an inexact supply.
    pub(super) arc: Option<ArcId>,
}

impl Edge {
    pub(super) fn directions(self, forward: bool, backward: bool) -> impl Iterator<Item = Self> {
        let reverse = Self { tail: self.head, head: self.tail, cost: -self.cost, ..self };
        forward.then_some(self).into_iter().chain(backward.then_some(reverse))
    }
}

/// An arc of a cycle that gains more than 2^-40 of its costs' sizes, if there is such a cycle.
pub(super) fn arc_on_a_negative_cycle(edges: &[Edge], potentials: Vec<f64>) -> Option<ArcId> {
    let nodes = potentials.len();
    let largest_gain = edges.iter().map(|edge| -edge.cost).fold(0.0, f64::max);
    let resolution = TOLERANCE * TOLERANCE * largest_gain;
    // No distance is so far from zero, and such a label would drown the resolution.
    let farthest = largest_gain * nodes as f64;
    let start = |potential: f64| Tally::default().plus(potential.clamp(-farthest, farthest));
    let mut labels: Vec<Tally> = potentials.into_iter().map(start).collect();

    let leaving = Adjacency::new(nodes, edges.iter().map(|edge| edge.tail as u32));
    let mut parents: Vec<Option<&Edge>> = vec![None; nodes];
    let (mut queue, mut is_queued) = (VecDeque::from_iter(0..nodes), vec![true; nodes]);
    let mut corrections = 0;
    while let Some(tail) = queue.pop_front() {
        is_queued[tail] = false;
        for edge in leaving.of(tail as u32).iter().map(|&position| &edges[position as usize]) {
            let reached = labels[tail].plus(edge.cost).plus(TOLERANCE * edge.cost.abs());
            if reached.less(labels[edge.head]).rounded() < -resolution {
                (labels[edge.head], parents[edge.head]) = (reached, Some(edge));
                if !std::mem::replace(&mut is_queued[edge.head], true) {
                    queue.push_back(edge.head);
                }
                corrections += 1;
                if corrections % nodes == 0
                    && let Some(arc) = arc_on_a_cycle_of(&parents)
                {
                    return Some(arc);
                }
            }
        }
    }
    None
}

/// A cycle of parent edges is negative, and so has an edge that costs something.
fn arc_on_a_cycle_of(parents: &[Option<&Edge>]) -> Option<ArcId> {
    let mut first_reached_from = vec![None; parents.len()];
    (0..parents.len()).find_map(|start| {
        let mut node = start;
        while first_reached_from[node].is_none() {
            first_reached_from[node] = Some(start);
            node = parents[node]?.tail;
        }
        let cycle = std::iter::successors(parents[node], |edge| parents[edge.tail]);
        (first_reached_from[node] == Some(start))
            .then(|| cycle.take(parents.len()).find_map(|edge| edge.arc))?
    })
}
