//! The minimum-mean cycle, by parametric shortest paths (Young, Tarjan and Orlin, 1991).
//!
//! Take `t` off every cost. For very low `t` the best path into each node is empty. As `t` rises,
//! longer paths overtake shorter ones, one edge at a time, and a heap holds the value of `t` at which
//! each edge will do so. The first edge to close a cycle does so when `t` is the least mean. Every
//! change lengthens the paths that it touches, so each node is touched at most `n` times.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::search::{Edge, close_cycle};
use super::tree::Tree;
use crate::blocks::adjacency::Adjacency;

/// The positions of the cycle's edges, in order. 4n² times every cost must fit in an `i128`.
pub(crate) fn minimum(node_count: usize, edges: &[Edge]) -> Option<Vec<usize>> {
    let leaving = Adjacency::new(node_count, edges.iter().map(|edge| edge.tail));
    let mut tree = Tree::star(node_count);
    let mut path_cost = vec![0i128; node_count];
    let overtaking = |tree: &Tree, path_cost: &[i128], position: u32| {
        let Edge { tail, head, cost } = edges[position as usize];
        let more_edges = (tree.depth(tail) + 1).saturating_sub(tree.depth(head));
        let more_cost = path_cost[tail as usize] + cost - path_cost[head as usize];
        (more_edges > 0).then_some(Overtaking { more_cost, more_edges, position })
    };
    let all = |tree: &Tree, path_cost: &[i128]| -> BinaryHeap<_> {
        (0..edges.len() as u32).filter_map(|edge| overtaking(tree, path_cost, edge)).collect()
    };

    // Each edge that will overtake has an entry no later than its true time.
    let mut heap = all(&tree, &path_cost);
    let mut subtree = Vec::new();
    while let Some(entry) = heap.pop() {
        let now = overtaking(&tree, &path_cost, entry.position);
        if now != Some(entry) {
            heap.extend(now);
            continue;
        }
        let Edge { tail, head, .. } = edges[entry.position as usize];
        subtree.clear();
        subtree.extend(tree.subtree(head));
        if tree.disassemble(head, tail) {
            return Some(close_cycle(&tree, edges, entry.position));
        }
        for &node in &subtree {
            let position = if node == head { entry.position } else { tree.parent_edge(node) };
            tree.attach(node, edges[position as usize].tail, position);
            path_cost[node as usize] += entry.more_cost;
        }
        let brought_forward = subtree.iter().flat_map(|&node| leaving.of(node));
        heap.extend(brought_forward.filter_map(|&edge| overtaking(&tree, &path_cost, edge)));
        if heap.len() > 2 * edges.len() {
            heap = all(&tree, &path_cost);
        }
    }
    None
}

/// An edge gives its head a better path once `t` passes `more_cost / more_edges`.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Overtaking {
    more_cost: i128,
    more_edges: u32,
    position: u32,
}

impl Ord for Overtaking {
    /// The earliest is the greatest. Each product is at most 2n times a cost, times n.
    fn cmp(&self, other: &Self) -> Ordering {
        let mine = self.more_cost * i128::from(other.more_edges);
        let theirs = other.more_cost * i128::from(self.more_edges);
        (theirs, other.position, other.more_edges).cmp(&(mine, self.position, self.more_edges))
    }
}

impl PartialOrd for Overtaking {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
