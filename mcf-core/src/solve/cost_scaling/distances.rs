//! The global update: how many times ε each price can fall before its node has an admissible path to a deficit.
//!
//! This is Dijkstra's search backward from the deficits, with a bucket for each distance. An edge
//! counts 0 if it is admissible, and otherwise one more than the whole εs in its reduced cost.

use num_traits::Zero;

use crate::StopReason;
use crate::runtime::Runtime;
use crate::runtime::prefetch::prefetch;
use crate::solve::network::Word;
use crate::solve::pseudoflow::Pseudoflow;

const END: u32 = u32::MAX;

/// How far ahead in the queue memory is asked for.
const LOOKAHEAD: usize = 4;

#[derive(Default)]
pub(super) struct Distances<T: Word> {
    /// Each price, lowered by ε for each step of its node's distance so far. Testing an edge reads
    /// nothing else about its other end.
    lowered: Vec<T::Sum>,
    /// The latest entry for each distance.
    buckets: Vec<u32>,
    /// A node, and the entry before it in its bucket. A node that comes closer is entered again.
    entries: Vec<(u32, u32)>,
    /// The search's queue, and after it every node in order of distance.
    pub(super) order: Vec<u32>,
    is_settled: Vec<bool>,
}

impl<T: Word> Distances<T> {
    /// Lowers the prices by their distances. The search ends at the last excess or at `limit`, and
    /// nodes beyond count as that far. No price may overflow when lowered `limit` times. Returns
    /// whether every excess was reached.
    pub(super) fn lower_prices(
        &mut self,
        flow: &Pseudoflow<T>,
        prices: &mut [T::Sum],
        scale: usize,
        epsilon: T::Sum,
        limit: usize,
        runtime: &mut Runtime,
    ) -> Result<bool, StopReason> {
        let steps = |count: usize| epsilon * T::Sum::of(count as i128);
        self.lowered.clear();
        self.lowered.extend(prices.iter().map(|&price| price - steps(limit)));
        self.is_settled.clear();
        self.is_settled.resize(prices.len(), false);
        self.buckets.clear();
        self.entries.clear();
        self.order.clear();
        let mut waiting = 0;
        for (node, &excess) in flow.excess.iter().enumerate() {
            waiting += usize::from(excess > T::Sum::zero());
            if excess < T::Sum::zero() {
                self.lowered[node] = prices[node];
                self.is_settled[node] = true;
                self.order.push(node as u32);
            }
        }

        let (mut distance, mut next) = (0, 0);
        while waiting > 0 {
            let Some(&node) = self.order.get(next) else {
                if distance + 1 >= self.buckets.len() {
                    break;
                }
                distance += 1;
                self.queue_bucket(flow, distance);
                continue;
            };
            if let Some(&soon) = self.order.get(next + LOOKAHEAD) {
                flow.prefetch_edges(soon as usize);
            }
            next += 1;
            let node = node as usize;
            waiting -= usize::from(flow.excess[node] > T::Sum::zero());
            let edges = &flow.edges[flow.edges_of(node)];
            runtime.spend(edges.len())?;
            let least = self.lowered[node] - epsilon;
            for edge in edges {
                // No price below this keeps the twin's reduced cost at -ε or more.
                let (from, floor) = (edge.to as usize, least + (edge.cost.sum() << scale));
                if edge.twin_has_room() & (self.lowered[from] < floor) {
                    let further = ((prices[from] - floor) / epsilon).int() as usize;
                    self.lowered[from] = prices[from] - steps(further);
                    self.enter(flow, from, further, distance);
                }
            }
        }
        for (price, &lowered) in prices.iter_mut().zip(&self.lowered) {
            *price = lowered.max(*price - steps(distance));
        }
        self.order.extend(
            (0..)
                .zip(&self.is_settled)
                .filter(|(_, is_settled)| !**is_settled)
                .map(|(node, _): (u32, _)| node),
        );
        runtime.spend(distance / 4 + prices.len())?;
        Ok(waiting == 0)
    }

    #[inline(always)]
    fn enter(&mut self, flow: &Pseudoflow<T>, node: usize, distance: usize, searched: usize) {
        if distance == searched {
            return self.settle(flow, node);
        }
        if distance >= self.buckets.len() {
            self.buckets.resize(distance + 1, END);
        }
        let earlier = std::mem::replace(&mut self.buckets[distance], self.entries.len() as u32);
        self.entries.push((node as u32, earlier));
    }

    fn queue_bucket(&mut self, flow: &Pseudoflow<T>, distance: usize) {
        let mut entry = self.buckets[distance];
        while let Some(&(node, earlier)) = self.entries.get(entry as usize) {
            if !self.is_settled[node as usize] {
                self.settle(flow, node as usize);
            }
            entry = earlier;
        }
    }

    #[inline(always)]
    fn settle(&mut self, flow: &Pseudoflow<T>, node: usize) {
        self.is_settled[node] = true;
        self.order.push(node as u32);
        prefetch(&flow.excess, node);
        flow.prefetch_edges(node);
    }
}
