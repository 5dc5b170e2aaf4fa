//! Rooted trees in which a subtree is cut off, or linked elsewhere, in constant time.

use std::ops::{Index, IndexMut};

use crate::transport::limits::NONE;

/// A node's children form a doubly linked list.
#[derive(Clone, Copy)]
struct Slot<T> {
    parent: u32,
    first_child: u32,
    next: u32,
    previous: u32,
    value: T,
}

/// Numbered nodes, each with a value.
pub(super) struct Forest<T>(Vec<Slot<T>>);

impl<T: Copy> Forest<T> {
    pub(super) fn new(count: usize, value: T) -> Self {
        Self(vec![
            Slot { parent: NONE, first_child: NONE, next: NONE, previous: NONE, value };
            count
        ])
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// [`NONE`] for a root.
    #[inline(always)]
    pub(super) fn parent(&self, node: u32) -> u32 {
        self.0[node as usize].parent
    }

    /// [`NONE`] for a leaf.
    #[inline(always)]
    pub(super) fn first_child(&self, node: u32) -> u32 {
        self.0[node as usize].first_child
    }

    /// Makes a root the child of `parent`.
    #[inline(always)]
    pub(super) fn link(&mut self, node: u32, parent: u32) {
        let next = std::mem::replace(&mut self.0[parent as usize].first_child, node);
        // Writing to the node itself, if it has no sibling, saves a branch that cannot be predicted.
        self.0[std::hint::select_unpredictable(next == NONE, node, next) as usize].previous = node;
        let slot = &mut self.0[node as usize];
        (slot.parent, slot.next, slot.previous) = (parent, next, NONE);
    }

    /// Makes a node that has a parent a root.
    #[inline(always)]
    pub(super) fn cut(&mut self, node: u32) {
        let Slot { parent, next, previous, .. } = self.0[node as usize];
        self.0[std::hint::select_unpredictable(next == NONE, node, next) as usize].previous =
            previous;
        let is_first = previous == NONE;
        let before =
            &mut self.0[std::hint::select_unpredictable(is_first, parent, previous) as usize];
        *std::hint::select_unpredictable(is_first, &mut before.first_child, &mut before.next) =
            next;
        self.0[node as usize].parent = NONE;
    }

    /// Visits the descendants of `top`, parents first, but none below a node for which `visit` is
    /// false. `queue` has room for two more than all nodes; it is left with those visited, and their
    /// number is returned. A queue keeps several loads in flight, and the loop has no other branch.
    #[inline(always)]
    pub(super) fn descend(
        &self,
        top: u32,
        queue: &mut [u32],
        mut visit: impl FnMut(u32) -> bool,
    ) -> usize {
        queue[0] = self.first_child(top);
        let (mut done, mut count) = (0, usize::from(queue[0] != NONE));
        while done < count {
            let (slot, goes_on) = (&self.0[queue[done] as usize], visit(queue[done]));
            done += 1;
            queue[count] = slot.next;
            count += usize::from(slot.next != NONE);
            queue[count] = slot.first_child;
            count += usize::from(goes_on & (slot.first_child != NONE));
        }
        count
    }

    pub(super) fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        let some = |node: u32| (node != NONE).then_some(node);
        std::iter::successors(some(self.first_child(node)), move |&child| {
            some(self.0[child as usize].next)
        })
    }

    /// The descendants of `top`, parents first.
    pub(super) fn descendants(&self, top: u32) -> Vec<u32> {
        let (mut found, mut done) = (Vec::with_capacity(self.len()), 0);
        found.extend(self.children(top));
        while let Some(&node) = found.get(done) {
            found.extend(self.children(node));
            done += 1;
        }
        found
    }
}

impl<T> Index<u32> for Forest<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, node: u32) -> &T {
        &self.0[node as usize].value
    }
}

impl<T> IndexMut<u32> for Forest<T> {
    #[inline(always)]
    fn index_mut(&mut self, node: u32) -> &mut T {
        &mut self.0[node as usize].value
    }
}
