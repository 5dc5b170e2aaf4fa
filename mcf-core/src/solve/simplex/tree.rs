//! The basis: a spanning tree with its flows and potentials.
//!
//! Nodes go by their *position*, which changes when the tree is renumbered. Position 0 is an
//! extra root, joined to the real nodes by artificial arcs that hold their unmet supplies.
//!
//! Invariants, checked by [`Tree::is_sound`]:
//! - every tree arc has reduced cost zero, so its cost need not be stored;
//! - the tree is *strongly feasible*: every link has room upward. This rules out cycling;
//! - a node's subtree is the `size` nodes of the thread from it to its `last`.

use num_traits::{WrappingAdd, WrappingSub, Zero};

use super::thread::Thread;
use crate::solve::network::Word;

pub(super) const ROOT: u32 = 0;

/// An arc with a direction: twice its index, plus one if against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Way(u32);

impl Way {
    /// Along an artificial arc.
    pub(super) const ARTIFICIAL: Self = Self(u32::MAX - 1);

    pub(super) fn new(arc: usize, backward: bool) -> Self {
        Self((arc as u32) << 1 | u32::from(backward))
    }

    pub(super) fn arc(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn is_backward(self) -> bool {
        self.0 & 1 == 1
    }

    pub(super) fn is_artificial(self) -> bool {
        self.0 >= Self::ARTIFICIAL.0
    }

    pub(super) fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// An arc outside the tree. It is empty or full, so flow can take it one way only.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge<T> {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) cost: T,
    pub(super) room: T,
    pub(super) way: Way,
}

impl<T: Word> Edge<T> {
    /// The other direction of the same arc.
    #[inline(always)]
    pub(super) fn reversed(self, room: T) -> Self {
        Self { from: self.to, to: self.from, cost: -self.cost, room, way: self.way.reversed() }
    }

    #[inline(always)]
    pub(super) fn renumbered(self, position: &[u32]) -> Self {
        Self { from: position[self.from as usize], to: position[self.to as usize], ..self }
    }
}

/// A node's tie to its parent: all that a walk round a cycle reads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link<T> {
    pub(super) parent: u32,
    pub(super) size: u32,
    /// Room for more flow towards the parent, and away from it.
    pub(super) up: T,
    pub(super) down: T,
}

#[derive(Clone)]
pub(super) struct Tree<T: Word> {
    pub(super) links: Vec<Link<T>>,
    /// The way from each node to its parent.
    pub(super) way_up: Vec<Way>,
    /// Only differences count, and they are right even if a potential wraps round.
    pub(super) potentials: Vec<T::Sum>,
    /// The network's node at each position but the root's.
    pub(super) node_at: Vec<u32>,
    last: Vec<u32>,
    thread: Thread,
    /// Runs and links visited since the last renumbering, which would have made them cheaper.
    pub(super) wear: usize,
    /// The two sides of the pivot's cycle, each from the entering edge's end up to below the apex.
    sides: [Vec<u32>; 2],
    stretches: Vec<(u32, u32)>,
}

/// How a node hangs in a tree that is being built.
#[derive(Clone, Copy)]
pub(super) struct Hanging<T: Word> {
    pub(super) node: u32,
    /// `None` for a child of the root.
    pub(super) parent: Option<u32>,
    pub(super) way_up: Way,
    pub(super) cost_up: T::Sum,
    pub(super) up: T,
    pub(super) down: T,
}

impl<T: Word> Hanging<T> {
    /// A node that sends what it has to spare to the root at `cost`, which must not be negative,
    /// or gets what it lacks from the root at `penalty`.
    pub(super) fn from_root(node: usize, unmet: i128, cost: T::Sum, penalty: T::Sum) -> Self {
        // An artificial arc's capacity is above any flow, and below the room of a side with no link.
        let (flow, room) = (T::of(unmet.abs()), T::of(T::MAX.int() - 1 - unmet.abs()));
        let (way_up, cost_up, up, down) = if unmet < 0 {
            (Way::ARTIFICIAL.reversed(), -penalty, flow, room)
        } else {
            (Way::ARTIFICIAL, cost, room, flow)
        };
        Self { node: node as u32, parent: None, way_up, cost_up, up, down }
    }
}

impl<T: Word> Tree<T> {
    /// Builds the tree from every node, listed after its parent. Also returns each node's position.
    pub(super) fn new(nodes: &[Hanging<T>]) -> (Self, Vec<u32>) {
        let len = nodes.len() + 1;
        let mut size = vec![1; nodes.len()];
        for hanging in nodes.iter().rev() {
            if let Some(parent) = hanging.parent {
                size[parent as usize] += size[hanging.node as usize];
            }
        }
        let mut tree = Self {
            links: vec![Link { parent: ROOT, size: len as u32, up: T::MAX, down: T::zero() }; len],
            way_up: vec![Way::ARTIFICIAL; len],
            potentials: vec![T::Sum::zero(); len],
            node_at: vec![0; len],
            last: vec![ROOT; len],
            thread: Thread::in_order(len),
            wear: 0,
            sides: Default::default(),
            stretches: Vec::new(),
        };
        // `last` grows as each child claims the next free stretch of its parent's subtree.
        let mut position = vec![0; nodes.len()];
        for &Hanging { node, parent, way_up, cost_up, up, down } in nodes {
            let (parent, size) =
                (parent.map_or(ROOT, |parent| position[parent as usize]), size[node as usize]);
            let at = tree.last[parent as usize] as usize + 1;
            position[node as usize] = at as u32;
            tree.last[parent as usize] += size;
            tree.last[at] = at as u32;
            tree.links[at] = Link { parent, size, up, down };
            tree.way_up[at] = way_up;
            tree.potentials[at] = tree.potentials[parent as usize] - cost_up;
            tree.node_at[at] = node;
        }
        (tree, position)
    }

    pub(super) fn len(&self) -> usize {
        self.links.len()
    }

    #[inline(always)]
    pub(super) fn rise(&self, from: u32, to: u32) -> T::Sum {
        self.potentials[to as usize].wrapping_sub(&self.potentials[from as usize])
    }

    #[inline(always)]
    pub(super) fn reduced_cost(&self, edge: Edge<T>) -> T::Sum {
        edge.cost.sum() - self.rise(edge.from, edge.to)
    }

    /// For each of the network's nodes, `value` of its position.
    pub(super) fn by_node<V: Copy + Default>(&self, value: impl Fn(u32) -> V) -> Vec<V> {
        let mut values = vec![V::default(); self.len() - 1];
        (1..self.len()).for_each(|at| values[self.node_at[at] as usize] = value(at as u32));
        values
    }

    /// What the arc above a node carries.
    pub(super) fn flow_above(&self, at: usize) -> T {
        if self.way_up[at].is_backward() { self.links[at].up } else { self.links[at].down }
    }

    /// Sends as much as fits round the cycle that `entering` closes. Returns the arc that is left
    /// outside the tree, unless that is artificial: those never come back.
    ///
    /// `room_back` is zero unless the arc is partly full, which only a given flow can cause.
    #[inline(always)]
    pub(super) fn pivot(&mut self, entering: Edge<T>, room_back: T) -> Option<Edge<T>> {
        let Edge { from, to, room, way, .. } = entering;
        let [(down_room, down_index), (up_room, up_index)] = self.trace_cycle(from, to);
        let amount = room.min(down_room).min(up_room);
        if amount > T::zero() {
            self.push(amount);
        }
        let reduced_cost = self.reduced_cost(entering);
        let (ahead, behind) = (room - amount, room_back + amount);
        // Of the arcs that fill up, the last from the apex on must leave to keep the tree strongly feasible.
        if up_room == amount {
            let leaving = self.edge_above(self.sides[1][up_index], false);
            self.rehang(
                1,
                up_index,
                Link { parent: from, size: 0, up: behind, down: ahead },
                way.reversed(),
            );
            self.shift_subtree(to, reduced_cost);
            leaving
        } else if room == amount {
            Some(entering.reversed(behind))
        } else {
            let leaving = self.edge_above(self.sides[0][down_index], true);
            self.rehang(0, down_index, Link { parent: to, size: 0, up: ahead, down: behind }, way);
            self.shift_subtree(from, -reduced_cost);
            leaving
        }
    }

    /// Fills `sides`. Flow descends the first and climbs the second; for each, returns the least
    /// room and the index of the last link in the flow's direction that has so little.
    #[inline(always)]
    fn trace_cycle(&mut self, mut from: u32, mut to: u32) -> [(T, usize); 2] {
        let [descent, ascent] = &mut self.sides;
        descent.clear();
        ascent.clear();
        let (mut down, mut up) = ((T::MAX, 0), (T::MAX, 0));
        let (mut from_link, mut to_link) = (self.links[from as usize], self.links[to as usize]);
        while from != to {
            // The smaller subtree cannot hold the other end, so its top is below the apex.
            if from_link.size < to_link.size {
                if from_link.down < down.0 {
                    down = (from_link.down, descent.len());
                }
                descent.push(from);
                from = from_link.parent;
                from_link = self.links[from as usize];
            } else {
                if to_link.up <= up.0 {
                    up = (to_link.up, ascent.len());
                }
                ascent.push(to);
                to = to_link.parent;
                to_link = self.links[to as usize];
            }
        }
        self.wear += descent.len() + ascent.len();
        [down, up]
    }

    #[inline(always)]
    fn push(&mut self, amount: T) {
        for (side, upward) in self.sides.iter().zip([-amount, amount]) {
            for &at in side {
                let link = &mut self.links[at as usize];
                link.up -= upward;
                link.down += upward;
            }
        }
    }

    /// The arc above a node as an edge, which leads up or down.
    #[inline(always)]
    fn edge_above(&self, at: u32, upward: bool) -> Option<Edge<T>> {
        let (link, way) = (self.links[at as usize], self.way_up[at as usize]);
        let (from, to, room, way) = if upward {
            (at, link.parent, link.up, way)
        } else {
            (link.parent, at, link.down, way.reversed())
        };
        (!way.is_artificial()).then(|| Edge {
            from,
            to,
            cost: T::narrow(self.rise(from, to)),
            room,
            way,
        })
    }

    /// Cuts the link above `sides[side][top]` and hangs that subtree by `sides[side][0]`, with
    /// `link`. The *stem* between those two nodes turns upside down.
    #[inline(always)]
    fn rehang(&mut self, side: usize, top: usize, mut link: Link<T>, mut way: Way) {
        let sides = std::mem::take(&mut self.sides);
        let (stem, former_ancestors) = sides[side].split_at(top + 1);
        let (new_parent, moved) = (link.parent, self.links[stem[top] as usize].size);
        self.cut_from_thread(stem[top]);
        let last = self.rethread_stem(stem);

        link.size = moved;
        for &at in stem {
            let old = std::mem::replace(&mut self.links[at as usize], link);
            link = Link { parent: at, size: moved - old.size, up: old.down, down: old.up };
            way = std::mem::replace(&mut self.way_up[at as usize], way).reversed();
            self.last[at as usize] = last;
        }
        former_ancestors.iter().for_each(|&at| self.links[at as usize].size -= moved);
        sides[1 - side].iter().for_each(|&at| self.links[at as usize].size += moved);

        self.thread.join(last, self.thread.next(new_parent));
        self.thread.join(new_parent, stem[0]);
        self.replace_last(new_parent, new_parent, last);
        self.sides = sides;
    }

    #[inline(always)]
    fn cut_from_thread(&mut self, top: u32) {
        let (before, last) = (self.thread.previous(top), self.last[top as usize]);
        self.thread.join(before, self.thread.next(last));
        self.replace_last(self.links[top as usize].parent, last, before);
    }

    /// Puts a cut subtree in the preorder that starts at the stem's foot, and returns its new end.
    /// Each stem node brings what it had before its stem child's subtree and what it had after.
    #[inline(always)]
    fn rethread_stem(&mut self, stem: &[u32]) -> u32 {
        for pair in stem.windows(2) {
            let (child_last, last) = (self.last[pair[0] as usize], self.last[pair[1] as usize]);
            self.stretches.push((pair[1], self.thread.previous(pair[0])));
            if child_last != last {
                self.stretches.push((self.thread.next(child_last), last));
            }
        }
        let mut end = self.last[stem[0] as usize];
        for (first, last) in self.stretches.drain(..) {
            self.thread.join(end, first);
            end = last;
        }
        end
    }

    /// Makes the subtrees from `at` upward that ended with `old` end with `new`.
    #[inline(always)]
    fn replace_last(&mut self, mut at: u32, old: u32, new: u32) {
        // The root is its own parent, and stops the walk once it has been changed.
        while self.last[at as usize] == old {
            self.last[at as usize] = new;
            at = self.links[at as usize].parent;
        }
    }

    /// Raises a subtree's potentials against the rest, by changing whichever part is smaller.
    #[inline(always)]
    fn shift_subtree(&mut self, top: u32, shift: T::Sum) {
        let size = self.links[top as usize].size as usize;
        let (first, count, shift) = if size <= self.len() / 2 {
            (top, size, shift)
        } else {
            (self.thread.next(self.last[top as usize]), self.len() - size, -shift)
        };
        let potentials = &mut self.potentials[..];
        self.wear += self.thread.for_each_run(first, count, |run| {
            potentials[run]
                .iter_mut()
                .for_each(|potential| *potential = potential.wrapping_add(&shift));
        });
    }

    /// Numbers the nodes in preorder, and returns the new position for each old one.
    pub(super) fn renumber(&mut self) -> Vec<u32> {
        let mut runs = Vec::new();
        self.thread.for_each_run(ROOT, self.len(), |run| runs.push(run));
        let mut renumbered = vec![0; self.len()];
        for (new, old) in runs.iter().cloned().flatten().enumerate() {
            renumbered[old] = new as u32;
        }
        reorder(&mut self.links, &runs);
        reorder(&mut self.way_up, &runs);
        reorder(&mut self.potentials, &runs);
        reorder(&mut self.node_at, &runs);
        for (at, (link, last)) in self.links.iter_mut().zip(&mut self.last).enumerate() {
            link.parent = renumbered[link.parent as usize];
            *last = at as u32 + link.size - 1;
        }
        self.thread = Thread::in_order(self.len());
        self.wear = 0;
        renumbered
    }

    /// Whether the tree is strongly feasible, and its sizes, thread and ends agree.
    pub(super) fn is_sound(&self) -> bool {
        let mut rank = vec![usize::MAX; self.len()];
        let mut at = ROOT;
        for index in 0..self.len() {
            rank[at as usize] = index;
            at = self.thread.next(at);
        }
        let mut size = vec![1; self.len()];
        self.links[1..].iter().for_each(|link| size[link.parent as usize] += link.size);
        self.links.iter().enumerate().all(|(at, link)| {
            let (parent, last) = (link.parent as usize, self.last[at] as usize);
            link.up > T::zero()
                && link.down >= T::zero()
                && link.size == size[at]
                && rank[last] + 1 == rank[at] + link.size as usize
                && rank[parent] <= rank[at]
                && rank[last] <= rank[self.last[parent] as usize]
        })
    }
}

fn reorder<V: Copy>(values: &mut Vec<V>, runs: &[std::ops::Range<usize>]) {
    let mut reordered = Vec::with_capacity(values.len());
    runs.iter().for_each(|run| reordered.extend_from_slice(&values[run.clone()]));
    *values = reordered;
}
