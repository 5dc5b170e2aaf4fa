//! The spanning tree of a basis, with its flows and duals.
//!
//! A pivot adds one amount to the duals of a whole subtree, which on average holds a fixed share of
//! the tree. To do that in less than linear time, the tree is partitioned into connected *clusters*
//! of about √m nodes, as in Frederickson (1985). A node's dual is its own part plus its cluster's
//! offset, and the clusters form a tree of their own. A pivot splits at most one cluster, adds to the
//! offsets below it, and merges those that have become small. A small tree is one cluster, at
//! offset zero, and a pivot adds to each dual below it.

use super::forest::Forest;
use crate::transport::limits::NONE;

/// The most nodes for which clusters cost more than they save. Unit tests reach both kinds.
const SMALL: usize = if cfg!(test) { 16 } else { 500 };

/// A node, with the arc to its parent.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// What goes from row to column on the arc; always positive.
    pub(super) flow: i128,
    pub(super) cost: i64,
    /// The row or column that it stands for.
    pub(super) number: u32,
    /// The last search for a cycle that came by.
    pub(super) mark: u32,
}

/// A node's dual is its own part plus its cluster's offset. Pricing reads only these.
#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(4))]
struct Dual {
    own: i64,
    cluster: u32,
}

#[derive(Clone, Copy, Default)]
struct Cluster {
    /// Its node nearest to the root.
    top: u32,
    size: u32,
}

pub(super) struct Tree {
    pub(super) nodes: Forest<Node>,
    duals: Vec<Dual>,
    clusters: Forest<Cluster>,
    /// For each cluster.
    offsets: Vec<i64>,
    free_clusters: Vec<u32>,
    /// No cluster is larger.
    most: u32,
    /// Scratch space for [`Forest::descend`].
    queues: [Vec<u32>; 2],
    /// Scratch space for the clusters below a piece.
    borders: Vec<u32>,
}

impl Tree {
    /// A tree of the root alone, at dual zero, with room for `count` nodes.
    pub(super) fn new(count: usize, root: u32) -> Self {
        let mut tree = Self {
            nodes: Forest::new(count, Node::default()),
            clusters: Forest::new(count, Cluster::default()),
            duals: vec![Dual::default(); count],
            offsets: vec![0; count],
            free_clusters: (0..count as u32).rev().collect(),
            most: if count <= SMALL { u32::MAX } else { count.isqrt() as u32 / 4 + 2 },
            queues: [vec![0; count + 2], vec![0; count + 2]],
            borders: vec![0; count + 1],
        };
        tree.duals[root as usize].cluster = tree.new_cluster(root, 0);
        tree.clusters[0].size = 1;
        tree
    }

    /// A column's price or a row's potential. They differ by the cost on every arc of the tree.
    #[inline(always)]
    pub(super) fn dual(&self, node: u32) -> i64 {
        self.duals()(node)
    }

    #[inline(always)]
    pub(super) fn duals(&self) -> impl Fn(u32) -> i64 {
        let (duals, offsets) = (self.duals.as_slice(), self.offsets.as_slice());
        move |node| {
            let Dual { own, cluster } = duals[node as usize];
            own.wrapping_add(offsets[cluster as usize])
        }
    }

    /// The same but quicker, if the tree is small.
    #[inline(always)]
    pub(super) fn small_duals(&self) -> Option<impl Fn(u32) -> i64> {
        let duals = self.duals.as_slice();
        self.is_small().then_some(move |node| duals[node as usize].own)
    }

    #[inline(always)]
    fn is_small(&self) -> bool {
        self.most == u32::MAX
    }

    #[inline(always)]
    fn cluster(&self, node: u32) -> u32 {
        self.duals[node as usize].cluster
    }

    #[inline(always)]
    fn new_cluster(&mut self, top: u32, offset: i64) -> u32 {
        let number = self.free_clusters.pop().expect("each cluster has a node of its own");
        (self.clusters[number], self.offsets[number as usize]) = (Cluster { top, size: 0 }, offset);
        number
    }

    /// Puts a new node under `parent`, with a dual that is `rise` above the parent's.
    #[inline]
    pub(super) fn add_leaf(&mut self, node: u32, parent: u32, rise: i64) {
        let Dual { own, cluster: above } = self.duals[parent as usize];
        let mut cluster = above;
        if self.clusters[above].size == self.most {
            cluster = self.new_cluster(node, self.offsets[above as usize]);
            self.clusters.link(cluster, above);
        }
        self.clusters[cluster].size += 1;
        self.duals[node as usize] = Dual { own: own.wrapping_add(rise), cluster };
        self.nodes.link(node, parent);
    }

    #[inline]
    pub(super) fn remove_leaf(&mut self, node: u32) {
        let cluster = self.cluster(node);
        self.nodes.cut(node);
        self.clusters[cluster].size -= 1;
        if self.clusters[cluster].size == 0 {
            self.clusters.cut(cluster);
            self.free_clusters.push(cluster);
        }
    }

    /// Cuts off the subtree of the stem's last node, roots it anew at the stem's first, hangs it under
    /// `parent` by an arc of this cost and flow, and adds `shift` to its duals. Each stem node is the
    /// child of the next. Returns the work done.
    #[inline]
    pub(super) fn rehang(
        &mut self,
        stem: &[u32],
        mut parent: u32,
        mut arc: (i64, i128),
        shift: i64,
    ) -> usize {
        let mut work = if self.is_small() { 0 } else { self.make_top(stem[stem.len() - 1]) };
        let mut above = self.cluster(parent);
        for &node in stem {
            self.nodes.cut(node);
            self.nodes.link(node, parent);
            let Node { cost, flow, .. } = &mut self.nodes[node];
            arc = (std::mem::replace(cost, arc.0), std::mem::replace(flow, arc.1));
            let cluster = self.cluster(node);
            if cluster != above {
                self.clusters[cluster].top = node;
                self.clusters.cut(cluster);
                self.clusters.link(cluster, above);
            }
            (parent, above) = (node, cluster);
        }
        if self.is_small() {
            let mut add = |node: u32| {
                self.duals[node as usize].own = self.duals[node as usize].own.wrapping_add(shift);
                true
            };
            add(stem[0]);
            return self.nodes.descend(stem[0], &mut self.queues[0], add);
        }

        let top = self.cluster(stem[0]);
        let count = self.clusters.descend(top, &mut self.queues[1], |_| true);
        self.queues[1][count] = top;
        for &cluster in &self.queues[1][..=count] {
            self.offsets[cluster as usize] = self.offsets[cluster as usize].wrapping_add(shift);
        }
        for at in 0..=count {
            let cluster = self.queues[1][at];
            if self.clusters[cluster].size + self.clusters[self.clusters.parent(cluster)].size
                <= self.most
            {
                work += self.merge_upwards(cluster);
            }
        }
        work + count
    }

    /// Splits a node's cluster, unless the node is its top already. Returns the work done.
    #[inline]
    fn make_top(&mut self, node: u32) -> usize {
        let old = self.cluster(node);
        if self.clusters[old].top == node {
            return 0;
        }
        let new = self.new_cluster(node, self.offsets[old as usize]);
        self.clusters.link(new, old);
        self.transfer(node, new)
    }

    #[inline]
    fn merge_upwards(&mut self, cluster: u32) -> usize {
        let work = self.transfer(self.clusters[cluster].top, self.clusters.parent(cluster));
        self.clusters.cut(cluster);
        self.free_clusters.push(cluster);
        work
    }

    /// Gives another cluster a node, the nodes below it in its cluster, and the clusters below those.
    #[inline]
    fn transfer(&mut self, top: u32, to: u32) -> usize {
        let from = self.cluster(top);
        let gap = self.offsets[from as usize].wrapping_sub(self.offsets[to as usize]);
        let (mut size, mut below) = (0, 0);
        let [queue, _] = &mut self.queues;
        let (borders, duals) = (&mut self.borders, &mut self.duals);
        let mut take = |node: u32| {
            let node = &mut duals[node as usize];
            let is_inside = node.cluster == from;
            borders[below] = node.cluster;
            below += usize::from(!is_inside);
            size += u32::from(is_inside);
            node.own = node.own.wrapping_add(gap * i64::from(is_inside));
            node.cluster = std::hint::select_unpredictable(is_inside, to, node.cluster);
            is_inside
        };
        take(top);
        let work = self.nodes.descend(top, queue, take);
        self.clusters[from].size -= size;
        self.clusters[to].size += size;
        for &cluster in &self.borders[..below] {
            self.clusters.cut(cluster);
            self.clusters.link(cluster, to);
        }
        work
    }

    /// Whether each cluster is connected, has the top and size that it states, and hangs under the
    /// cluster of its top's parent.
    pub(super) fn clusters_are_sound(&self, root: u32) -> bool {
        let mut sizes = vec![0; self.clusters.len()];
        let nodes = self.nodes.descendants(root);
        nodes.iter().chain([&root]).for_each(|&node| sizes[self.cluster(node) as usize] += 1);
        nodes.iter().all(|&node| {
            let (cluster, above) = (self.cluster(node), self.cluster(self.nodes.parent(node)));
            let Cluster { top, size, .. } = self.clusters[cluster];
            size == sizes[cluster as usize]
                && (top == node) == (cluster != above)
                && (top != node || self.clusters.parent(cluster) == above)
        }) && self.nodes.parent(root) == NONE
    }
}
