//! Grouping by node: the one counting sort behind every adjacency list.

/// Hands out the positions of a stable counting sort, for callers that place the items themselves.
#[derive(Clone)]
pub(crate) struct Slots {
    /// Each run's start stands one place late, and claiming moves it on to the next run's start.
    first: Vec<u32>,
}

impl Slots {
    /// There must be fewer than 2^32 keys, all below `count`.
    pub(crate) fn new(count: usize, keys: impl Iterator<Item = usize>) -> Self {
        let mut first = vec![0u32; count + 2];
        keys.for_each(|key| first[key + 2] += 1);
        (2..first.len()).for_each(|key| first[key] += first[key - 1]);
        Self { first }
    }

    pub(crate) fn len(&self) -> usize {
        self.first[self.first.len() - 1] as usize
    }

    /// The next free position in a key's run.
    #[inline(always)]
    pub(crate) fn claim(&mut self, key: usize) -> u32 {
        self.first[key + 1] += 1;
        self.first[key + 1] - 1
    }

    /// Where each key's run starts, and where the last one ends. All positions must be claimed.
    pub(crate) fn into_starts(mut self) -> Vec<u32> {
        self.first.pop();
        self.first
    }
}

/// Where each key's run starts (`count + 1` entries), and the items in order of their keys. It is
/// stable. There must be fewer than 2^32 items, with keys below `count`.
pub(crate) fn group_by_key<T: Clone + Default>(
    count: usize,
    items: impl Iterator<Item = (usize, T)> + Clone,
) -> (Vec<u32>, Vec<T>) {
    let mut slots = Slots::new(count, items.clone().map(|(key, _)| key));
    let mut grouped = vec![T::default(); slots.len()];
    items.for_each(|(key, item)| grouped[slots.claim(key) as usize] = item);
    (slots.into_starts(), grouped)
}

/// For each node, the positions in a list at which it stands, in increasing order.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    first: Vec<u32>,
    positions: Vec<u32>,
}

impl Adjacency {
    /// Groups by counting. There must be fewer than 2^32 entries, all below `node_count`.
    pub(crate) fn new(node_count: usize, nodes: impl Iterator<Item = u32> + Clone) -> Self {
        let entries = nodes.enumerate().map(|(position, node)| (node as usize, position as u32));
        let (first, positions) = group_by_key(node_count, entries);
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
