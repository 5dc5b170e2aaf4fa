//! Successive shortest paths, with potentials and capacity scaling.
//!
//! A phase works with the edges that have room for at least `step`, and keeps their reduced costs
//! from being negative. While a node has `step` to spare, Dijkstra's search finds the nearest node
//! that lacks as much, the potentials of the nodes it settled make that path free, and flow takes it.
//! Then `step` is halved, and the edges that this brings in are filled if their reduced cost is
//! negative. That leaves O(m) paths to find in each of the log U phases.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_traits::Zero;

use super::network::{Halt, Network, Optimum, Outcome, Word, convert};
use super::pseudoflow::Pseudoflow;
use crate::StopReason;
use crate::control::Control;

/// `None` if the sums outgrow `T`.
pub(super) fn solve<T: Word>(
    network: &Network<T>,
    start: Option<&[T]>,
    control: &mut Control,
) -> Option<Outcome<T>> {
    if !Pseudoflow::fits(network) {
        return None;
    }
    let nodes = network.node_count();
    let mut paths = Paths {
        flow: Pseudoflow::new(network, start),
        potentials: vec![T::Sum::zero(); nodes],
        distance: vec![T::Sum::MAX; nodes],
        edge_in: vec![0; nodes],
        reached: Vec::new(),
        queue: BinaryHeap::new(),
    };
    let largest = network.capacity.iter().copied().fold(T::one(), T::max);
    for bits in (0..=largest.int().ilog2()).rev() {
        match paths.run_phase(T::one() << bits as usize, control) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(reason) => return Some(Err(reason.into())),
        }
    }
    let flow = paths.flow.flow();
    Some(if paths.flow.is_feasible() {
        Ok(Optimum { flow, potentials: convert(&paths.potentials), basis: None })
    } else {
        Err(Halt::Infeasible(flow))
    })
}

struct Paths<T: Word> {
    flow: Pseudoflow<T>,
    /// They only fall, and stay above a quarter of the type's minimum.
    potentials: Vec<T::Sum>,
    /// The type's maximum for nodes that are not in `reached`.
    distance: Vec<T::Sum>,
    edge_in: Vec<u32>,
    reached: Vec<u32>,
    queue: BinaryHeap<Reverse<(T::Sum, bool, u32)>>,
}

impl<T: Word> Paths<T> {
    /// Returns false if a potential grew too large.
    fn run_phase(&mut self, step: T, control: &mut Control) -> Result<bool, StopReason> {
        control.spend(self.flow.edges.len())?;
        let potentials = &self.potentials;
        self.flow.saturate(|from, edge| {
            edge.room >= step && edge.cost.sum() + potentials[from] < potentials[edge.to as usize]
        });
        // No path of this phase leads out of what a failed search reached.
        let mut is_cut_off = vec![false; self.flow.node_count()];
        for source in 0..self.flow.node_count() {
            while self.flow.excess[source] >= step.sum() && !is_cut_off[source] {
                if let Some(sink) = self.search(source, step, control)? {
                    self.augment(source, sink);
                    if !self.lower_potentials(self.distance[sink]) {
                        return Ok(false);
                    }
                } else {
                    self.reached.iter().for_each(|&node| is_cut_off[node as usize] = true);
                }
            }
        }
        Ok(true)
    }

    /// The nearest node that lacks `step` or more.
    fn search(
        &mut self,
        source: usize,
        step: T,
        control: &mut Control,
    ) -> Result<Option<usize>, StopReason> {
        self.reached.drain(..).for_each(|node| self.distance[node as usize] = T::Sum::MAX);
        self.queue.clear();
        self.reach(source, T::Sum::zero(), step);
        while let Some(Reverse((distance, passes_on, node))) = self.queue.pop() {
            let node = node as usize;
            if !passes_on {
                return Ok(Some(node));
            }
            if distance > self.distance[node] {
                continue;
            }
            control.spend(self.flow.edges_of(node).len())?;
            for at in self.flow.edges_of(node) {
                let edge = self.flow.edges[at];
                if edge.room >= step {
                    let to = edge.to as usize;
                    let further =
                        distance + edge.cost.sum() + self.potentials[node] - self.potentials[to];
                    if further < self.distance[to] {
                        self.edge_in[to] = at as u32;
                        self.reach(to, further, step);
                    }
                }
            }
        }
        Ok(None)
    }

    /// Among nodes equally far, a sink leaves the queue first and so ends the search sooner.
    fn reach(&mut self, node: usize, distance: T::Sum, step: T) {
        if self.distance[node] == T::Sum::MAX {
            self.reached.push(node as u32);
        }
        self.distance[node] = distance;
        self.queue.push(Reverse((distance, self.flow.excess[node] > -step.sum(), node as u32)));
    }

    fn augment(&mut self, source: usize, sink: usize) {
        let (mut path, mut node) = (Vec::new(), sink);
        let mut amount = self.flow.excess[source].min(-self.flow.excess[sink]);
        while node != source {
            let at = self.edge_in[node] as usize;
            amount = amount.min(self.flow.edges[at].room.sum());
            node = self.flow.edges[self.flow.edges[at].twin()].to as usize;
            path.push((node, at));
        }
        path.into_iter().for_each(|(node, at)| self.flow.push(node, at, T::narrow(amount)));
    }

    fn lower_potentials(&mut self, sink_distance: T::Sum) -> bool {
        self.reached.iter().all(|&node| {
            let potential = &mut self.potentials[node as usize];
            *potential -= sink_distance - self.distance[node as usize].min(sink_distance);
            *potential > -(T::Sum::MAX >> 2)
        })
    }
}
