//! Bellman–Ford with subtree disassembly (see Cherkassky and Goldberg, 1999), on integer edges.
//!
//! The search keeps the tree of best paths in preorder. When a node's distance falls, those of its
//! descendants are stale, so they leave the tree and are not scanned until the improvement reaches
//! them. Walking that subtree is paid for by having built it, and it finds a negative cycle at the
//! moment that one closes: the improving edge then starts inside the subtree.

use std::collections::VecDeque;

use super::tree::{NONE, Tree};
use crate::StopReason;
use crate::blocks::adjacency::Adjacency;
use crate::runtime::Runtime;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) tail: u32,
    pub(crate) head: u32,
    pub(crate) cost: i128,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Found {
    /// The least cost of a path into each node from anywhere, so never positive. For every edge,
    /// `cost + distance[tail] - distance[head] >= 0`.
    Distances(Vec<i128>),
    /// The positions of the edges of a simple negative cycle, in order.
    Cycle(Vec<usize>),
}

/// Finds shortest distances or a negative cycle, in O(nm) time at worst and O(n + m) memory.
///
/// `node_count` times the most negative cost must fit in an `i128`. Positive costs may have any
/// size, since they are only added to distances, which are costs of simple paths and at most zero.
pub(crate) fn search(
    node_count: usize,
    edges: &[impl Copy + Into<Edge>],
    runtime: &mut Runtime,
) -> Result<Found, StopReason> {
    let leaving = Adjacency::new(node_count, edges.iter().map(|&edge| edge.into().tail));
    let mut tree = Tree::star(node_count);
    let mut distance = vec![0i128; node_count];
    let mut queue: VecDeque<u32> = (0..node_count as u32).collect();
    let mut queued = vec![true; node_count];

    while let Some(tail) = queue.pop_front() {
        queued[tail as usize] = false;
        if !tree.contains(tail) {
            continue;
        }
        runtime.spend(1 + leaving.of(tail).len())?;
        let here = distance[tail as usize];
        for &position in leaving.of(tail) {
            let Edge { head, cost, .. } = edges[position as usize].into();
            if here + cost >= distance[head as usize] {
                continue;
            }
            if tree.disassemble(head, tail) {
                return Ok(Found::Cycle(close_cycle(&tree, edges, position)));
            }
            tree.attach(head, tail, position);
            distance[head as usize] = here + cost;
            if !std::mem::replace(&mut queued[head as usize], true) {
                queue.push_back(head);
            }
        }
    }
    Ok(Found::Distances(distance))
}

/// The cycle that an edge from a node to one of its ancestors closes.
pub(super) fn close_cycle(
    tree: &Tree,
    edges: &[impl Copy + Into<Edge>],
    closing: u32,
) -> Vec<usize> {
    let Edge { tail: mut node, head: top, .. } = edges[closing as usize].into();
    let mut cycle = vec![closing as usize];
    while node != top {
        let position = tree.parent_edge(node);
        debug_assert_ne!(position, NONE);
        cycle.push(position as usize);
        node = edges[position as usize].into().tail;
    }
    cycle.reverse();
    cycle
}
