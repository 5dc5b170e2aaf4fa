//! A tree of best paths from a virtual root, kept in preorder.

pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Place {
    next: u32,
    previous: u32,
    /// Zero for the root, and for a node outside the tree.
    depth: u32,
    parent_edge: u32,
}

/// The nodes in the tree form a ring in preorder, so a node's descendants are the run of deeper
/// nodes that follows it. The root comes after the graph's own nodes.
pub(super) struct Tree(Vec<Place>);

impl Tree {
    /// Every node as a child of the root.
    pub(super) fn star(node_count: usize) -> Self {
        let root = node_count as u32;
        let place = |node| Place {
            next: if node == root { 0 } else { node + 1 },
            previous: if node == 0 { root } else { node - 1 },
            depth: u32::from(node != root),
            parent_edge: NONE,
        };
        Self((0..=root).map(place).collect())
    }

    #[inline]
    pub(super) fn depth(&self, node: u32) -> u32 {
        self.0[node as usize].depth
    }

    #[inline]
    pub(super) fn contains(&self, node: u32) -> bool {
        self.depth(node) != 0
    }

    /// The edge by which a node was last attached.
    pub(super) fn parent_edge(&self, node: u32) -> u32 {
        self.0[node as usize].parent_edge
    }

    /// A node of the tree and its descendants, parents first.
    pub(super) fn subtree(&self, top: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(top), move |&node| {
            Some(self.0[node as usize].next).filter(|&next| self.depth(next) > self.depth(top))
        })
    }

    /// Takes `top` and its descendants out of the tree. If `sought` is one of them, it returns
    /// true at once, and only the parent edges are of further use.
    #[inline]
    pub(super) fn disassemble(&mut self, top: u32, sought: u32) -> bool {
        let Place { previous, depth, .. } = self.0[top as usize];
        if depth == 0 {
            return false;
        }
        let mut node = top;
        loop {
            if node == sought {
                return true;
            }
            self.0[node as usize].depth = 0;
            node = self.0[node as usize].next;
            if self.depth(node) <= depth {
                self.link(previous, node);
                return false;
            }
        }
    }

    /// Makes a node from outside the tree a leaf below `parent`.
    #[inline]
    pub(super) fn attach(&mut self, node: u32, parent: u32, parent_edge: u32) {
        let Place { next, depth, .. } = self.0[parent as usize];
        self.0[node as usize] = Place { next, previous: parent, depth: depth + 1, parent_edge };
        self.0[parent as usize].next = node;
        self.0[next as usize].previous = node;
    }

    #[inline]
    fn link(&mut self, first: u32, second: u32) {
        self.0[first as usize].next = second;
        self.0[second as usize].previous = first;
    }
}
