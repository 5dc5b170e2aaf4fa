//! Strips the leaves off an undirected graph, one after another, without storing its edges.
//!
//! What stays is the *2-core*, which holds every cycle.

/// A node's degree, and the XOR of its neighbours and of its edges' labels: a leaf's only ones.
#[derive(Clone, Copy, Default)]
struct Tally {
    degree: u32,
    neighbours: u32,
    labels: u32,
}

/// A leaf that was stripped, with the edge that it hung by.
pub(super) struct Leaf {
    pub(super) node: u32,
    pub(super) parent: u32,
    pub(super) label: u32,
}

pub(super) struct Peeling(Vec<Tally>);

impl Peeling {
    pub(super) fn new(nodes: usize) -> Self {
        Self(vec![Tally::default(); nodes])
    }

    #[inline(always)]
    pub(super) fn add_edge(&mut self, a: u32, b: u32, label: u32) {
        for (node, other) in [(a, b), (b, a)] {
            let tally = &mut self.0[node as usize];
            tally.degree += 1;
            tally.neighbours ^= other;
            tally.labels ^= label;
        }
    }

    /// Returns each leaf before its parent. The nodes from `first_root` on always stay.
    pub(super) fn peel(&mut self, first_root: u32) -> Vec<Leaf> {
        let mut leaves = Vec::with_capacity(first_root as usize);
        for mut node in 0..first_root {
            while let Tally { degree: 1, neighbours: parent, labels: label } = self.0[node as usize]
                && node < first_root
            {
                self.0[node as usize].degree = 0;
                let above = &mut self.0[parent as usize];
                above.degree -= 1;
                above.neighbours ^= node;
                above.labels ^= label;
                leaves.push(Leaf { node, parent, label });
                node = parent;
            }
        }
        leaves
    }

    pub(super) fn has_edges(&self, node: usize) -> bool {
        self.0[node].degree > 0
    }
}
