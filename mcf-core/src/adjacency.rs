//! Edge positions grouped by node.

/// For each node, the positions in a list at which it stands, in increasing order.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    first: Vec<u32>,
    positions: Vec<u32>,
}

impl Adjacency {
    /// Groups by counting. There must be fewer than 2^32 entries, all below `node_count`.
    pub(crate) fn new(node_count: usize, nodes: impl Iterator<Item = u32> + Clone) -> Self {
        let mut first = vec![0u32; node_count + 2];
        for node in nodes.clone() {
            first[node as usize + 2] += 1;
        }
        for index in 1..first.len() {
            first[index] += first[index - 1];
        }
        // Each entry starts one place late, and filling moves it to the next node's start.
        let mut positions = vec![0; first[node_count + 1] as usize];
        for (position, node) in nodes.enumerate() {
            let slot = &mut first[node as usize + 1];
            positions[*slot as usize] = position as u32;
            *slot += 1;
        }
        first.pop();
        Self { first, positions }
    }

    /// Empty for an unknown node.
    #[inline]
    pub(crate) fn of(&self, node: u32) -> &[u32] {
        match self.first.get(node as usize..) {
            Some(&[start, end, ..]) => &self.positions[start as usize..end as usize],
            _ => &[],
        }
    }
}
