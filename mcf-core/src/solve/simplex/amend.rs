//! Fitting an optimal basis to a network that has changed a little.

use num_traits::Zero;

use super::tree::{Edge, Hanging, ROOT, Tree};
use super::{Place, Simplex, edge, penalty};
use crate::solve::network::{Network, Word};

impl<T: Word> Simplex<T> {
    /// `changed` holds each new or changed arc once, with the flow that it is to start from.
    /// `imbalance` is what that leaves unmet at each node; its positive part must sum to half of
    /// `T::MAX` at most.
    pub(crate) fn amend(
        &mut self,
        network: &Network<T>,
        changed: &[(usize, T)],
        imbalance: &[i128],
    ) {
        // Changed arcs leave the tree and the shortlist, to come back as if they were new.
        self.place.resize(network.arc_count(), Place::Held);
        changed.iter().for_each(|&(arc, _)| self.place[arc] = Place::Empty);
        if !changed.is_empty() {
            self.shortlist.retain(|edge| self.place[edge.way.arc()] == Place::Held);
        }
        self.shortlist.renumber(&self.tree.renumber());

        let hung = self.rebalance(network, imbalance);
        let (tree, position) = Tree::new(&hung);
        let moved: Vec<u32> = self
            .tree
            .node_at
            .iter()
            .map(|&node| position.get(node as usize).copied().unwrap_or(ROOT))
            .collect();
        self.shortlist.renumber(&moved);
        self.tree = tree;

        for &(arc, flow) in changed {
            self.place[arc] = Place::Held;
            let forward = edge(network, arc, false).renumbered(&position);
            self.admit(Edge { room: forward.room - flow, ..forward }, flow);
        }
    }

    /// Passes each node's imbalance up the tree, as far as there is room. A node whose link is
    /// changed or fills up hangs from the root, with what it could not pass on. Returns every
    /// node after its parent. The tree must be numbered in preorder.
    fn rebalance(&mut self, network: &Network<T>, imbalance: &[i128]) -> Vec<Hanging<T>> {
        let (tree, penalty) = (&self.tree, penalty(network));
        let highest =
            (1..tree.len() as u32).map(|at| tree.rise(ROOT, at)).max().unwrap_or_default();
        let mut unmet = imbalance.to_vec();
        let mut hung: Vec<Hanging<T>> = Vec::with_capacity(imbalance.len());
        for at in (1..tree.len()).rev() {
            let (link, way_up, node) = (tree.links[at], tree.way_up[at], tree.node_at[at]);
            if !way_up.is_artificial() && self.place[way_up.arc()] == Place::Held {
                let parent = tree.node_at[link.parent as usize];
                let passed = unmet[node as usize].clamp(-link.down.int(), link.up.int());
                unmet[node as usize] -= passed;
                unmet[parent as usize] += passed;
                let (up, down) = (link.up - T::of(passed), link.down + T::of(passed));
                let cost_up = tree.rise(at as u32, link.parent);
                if unmet[node as usize] == 0 && !up.is_zero() {
                    hung.push(Hanging { node, parent: Some(parent), way_up, cost_up, up, down });
                    continue;
                }
                let upward = Edge {
                    from: at as u32,
                    to: link.parent,
                    cost: T::narrow(cost_up),
                    room: up,
                    way: way_up,
                };
                self.shortlist.push(if up.is_zero() { upward.reversed(down) } else { upward });
            }
            // This cost keeps the subtree's potentials in step with the rest, which avoids needless pivots.
            let cost = (highest - tree.rise(ROOT, at as u32)).min(penalty);
            hung.push(Hanging::from_root(node as usize, unmet[node as usize], cost, penalty));
        }
        let new_nodes = tree.len() - 1..imbalance.len();
        hung.extend(
            new_nodes.map(|node| Hanging::from_root(node, unmet[node], T::Sum::zero(), penalty)),
        );
        hung.reverse();
        hung
    }
}
