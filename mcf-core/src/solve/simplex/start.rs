//! The first basis.
//!
//! Each node with an unmet supply hangs from the root by an artificial arc. The other nodes hang
//! along shortest paths to the nodes that lack flow, which saves the many degenerate pivots that
//! would otherwise grow those paths one arc at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_traits::{One, Zero};

use super::tree::{Edge, Hanging, Way};
use crate::solve::network::Word;

/// The forest, parents first. `edges` go by node; those marked `partly_full` are preferred.
pub(super) fn plant<T: Word>(
    imbalance: &[i128],
    edges: &[Sprout<T>],
    penalty: T::Sum,
) -> Vec<Hanging<T>> {
    let mut forest = Forest::new(imbalance.len(), edges);
    let artificial = |node: usize| {
        let unmet = T::of(imbalance[node].abs());
        let (way_up, cost_up, up, down) = if imbalance[node] < 0 {
            (Way::ARTIFICIAL.reversed(), -penalty, unmet, T::MAX - T::one() - unmet)
        } else {
            (Way::ARTIFICIAL, T::Sum::zero(), T::MAX - T::one() - unmet, unmet)
        };
        Hanging { node: node as u32, parent: None, way_up, cost_up, up, down }
    };
    let nodes = 0..imbalance.len();
    nodes
        .clone()
        .filter(|&node| imbalance[node] != 0)
        .for_each(|node| forest.hang(artificial(node)));
    for sign in [-1, 1] {
        nodes
            .clone()
            .filter(|&node| imbalance[node].signum() == sign)
            .for_each(|node| forest.reach_from(node, T::Sum::zero()));
        forest.grow();
    }
    for node in nodes {
        if !forest.is_hung[node] {
            forest.hang(artificial(node));
            forest.reach_from(node, T::Sum::zero());
            forest.grow();
        }
    }
    forest.hung
}

/// An edge that a node could hang by.
#[derive(Clone, Copy)]
pub(super) struct Sprout<T> {
    pub(super) edge: Edge<T>,
    /// Room against the edge's direction; not zero if the arc is partly full.
    pub(super) room_back: T,
}

struct Forest<'a, T: Word> {
    edges: &'a [Sprout<T>],
    first_in: Vec<u32>,
    incoming: Vec<u32>,
    distance: Vec<T::Sum>,
    is_hung: Vec<bool>,
    hung: Vec<Hanging<T>>,
    queue: BinaryHeap<Reverse<(T::Sum, u32)>>,
}

impl<'a, T: Word> Forest<'a, T> {
    fn new(nodes: usize, edges: &'a [Sprout<T>]) -> Self {
        let mut first_in = vec![0u32; nodes + 2];
        edges.iter().for_each(|sprout| first_in[sprout.edge.to as usize + 2] += 1);
        (2..first_in.len()).for_each(|node| first_in[node] += first_in[node - 1]);
        let mut incoming = vec![0; edges.len()];
        for (index, sprout) in edges.iter().enumerate() {
            let free = &mut first_in[sprout.edge.to as usize + 1];
            incoming[*free as usize] = index as u32;
            *free += 1;
        }
        Self {
            edges,
            first_in,
            incoming,
            distance: vec![T::Sum::MAX; nodes],
            is_hung: vec![false; nodes],
            hung: Vec::with_capacity(nodes),
            queue: BinaryHeap::new(),
        }
    }

    fn hang(&mut self, hanging: Hanging<T>) {
        self.is_hung[hanging.node as usize] = true;
        self.hung.push(hanging);
    }

    fn reach_from(&mut self, node: usize, distance: T::Sum) {
        for &index in &self.incoming[self.first_in[node] as usize..self.first_in[node + 1] as usize]
        {
            let Sprout { edge, room_back } = self.edges[index as usize];
            let from = edge.from as usize;
            let reached = if room_back.is_zero() {
                distance + edge.cost.max(T::zero()).sum()
            } else {
                -T::Sum::one()
            };
            if reached < self.distance[from] && !self.is_hung[from] {
                self.distance[from] = reached;
                self.queue.push(Reverse((reached, index)));
            }
        }
    }

    fn grow(&mut self) {
        while let Some(Reverse((distance, index))) = self.queue.pop() {
            let Sprout { edge, room_back } = self.edges[index as usize];
            if !self.is_hung[edge.from as usize] {
                let (way_up, cost_up) = (edge.way, edge.cost.sum());
                self.hang(Hanging {
                    node: edge.from,
                    parent: Some(edge.to),
                    way_up,
                    cost_up,
                    up: edge.room,
                    down: room_back,
                });
                self.reach_from(edge.from as usize, distance);
            }
        }
    }
}
