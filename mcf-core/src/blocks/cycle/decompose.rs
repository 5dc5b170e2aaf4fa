//! Flow decomposition: a circulation as simple cycles, shortest first.
//!
//! Arcs only ever run dry, so the shortest cycle through a node only grows. A queue holds each node
//! under the last length known for it. A breadth-first search from the node at its head finds the
//! true length, and a blocking flow (Dinic, 1970) over the search's levels then drains all cycles of
//! that length. Once the budget is spent, a plain walk drains the rest in time linear in what it finds.
//!
//! The last node is the *outside*, whose arcs balance the others. Cycles through it are paths, and all
//! go first. They are few and span the graph, so after the others had taken their short cuts they would
//! be about four times as long, for no gain in total length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Number;

const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Arc<W> {
    pub(crate) tail: u32,
    pub(crate) head: u32,
    pub(crate) amount: W,
    /// The amount counts as nothing once it is this small; zero for integers.
    pub(crate) dust: W,
}

impl<W: Number> Arc<W> {
    fn is_wet(&self) -> bool {
        self.amount > self.dust
    }
}

/// A circulation being split. Each cycle taken empties an arc, so there are at most as many.
pub(crate) struct Circulation<W> {
    arcs: Vec<Arc<W>>,
    outside: usize,
    /// By node: `(arc, head)`. It may hold arcs that have run dry only if the node is `stale`.
    leaving: Vec<Vec<(u32, u32)>>,
    stale: Vec<bool>,
    /// By node. It may hold arcs that have run dry.
    entering: Vec<Vec<usize>>,
    /// By node, during one search: its distance, the number of its arcs found useless, and its arc
    /// back to the start.
    level: Vec<u32>,
    tried: Vec<usize>,
    closing: Vec<Option<usize>>,
    reached: Vec<usize>,
    work: u64,
}

impl<W: Number> Circulation<W> {
    /// What enters each of the `nodes`, of which the outside is the last, must also leave it.
    pub(crate) fn new(nodes: usize, arcs: Vec<Arc<W>>) -> Self {
        let (mut leaving, mut entering) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        for (index, arc) in arcs.iter().enumerate() {
            leaving[arc.tail as usize].push((index as u32, arc.head));
            entering[arc.head as usize].push(index);
        }
        Self {
            arcs,
            outside: nodes - 1,
            leaving,
            stale: vec![false; nodes],
            entering,
            level: vec![UNSEEN; nodes],
            tried: vec![0; nodes],
            closing: vec![None; nodes],
            reached: Vec::new(),
            work: 0,
        }
    }

    /// Calls `found(arcs, amount)` for each cycle. One through the outside starts there. `budget` bounds
    /// the arcs that searches for short cycles look at.
    pub(crate) fn split(mut self, budget: u64, mut found: impl FnMut(&[usize], W)) {
        for arc in (0..self.arcs.len()).filter(|_| budget > 0) {
            if self.arcs[arc].tail == self.arcs[arc].head {
                self.drain(&[arc], &mut found);
            }
        }
        let (nodes, outside) = ((0..self.level.len()).filter(|_| budget > 0), self.outside);
        let mut queue: BinaryHeap<_> =
            nodes.map(|node| Reverse((node != outside, 1, node))).collect();
        while let Some(Reverse((_, known, start))) = queue.pop().filter(|_| self.work < budget) {
            if let Some(last_level) = self.search(start) {
                // The two arcs of the outside do not count.
                let length = if start == outside { last_level - 1 } else { last_level + 1 };
                // Long cycles are taken a little early, which saves searching for them twice.
                let due = length <= known + (known - 1) / 3;
                if due {
                    self.drain_levels(start, last_level, &mut found);
                }
                queue.push(Reverse((start != outside, length + u32::from(due), start)));
            }
            self.forget_search(start);
        }
        self.drain_by_walking(&mut found);
    }

    /// Sets levels until it meets a node with an arc back to `start`, and returns that node's level.
    /// Only a search from the outside passes through it.
    fn search(&mut self, start: usize) -> Option<u32> {
        let (arcs, outside) = (&self.arcs, self.outside);
        self.entering[start].retain(|&arc| arcs[arc].is_wet());
        for &arc in self.entering[start].iter().filter(|&&arc| arcs[arc].tail as usize != outside) {
            self.closing[arcs[arc].tail as usize] = Some(arc);
        }
        self.work += self.entering[start].len() as u64;
        self.level[start] = 0;
        self.reached.push(start);
        let mut scanned = 0;
        while let Some(&node) = self.reached.get(scanned) {
            scanned += 1;
            self.work += 1 + self.leaving[node].len() as u64;
            if std::mem::take(&mut self.stale[node]) {
                self.leaving[node].retain(|&(arc, _)| arcs[arc as usize].is_wet());
            }
            for head in self.leaving[node].iter().map(|&(_, head)| head as usize) {
                if self.level[head] == UNSEEN && head != outside {
                    if self.closing[head].is_some() {
                        return Some(self.level[node] + 1);
                    }
                    self.level[head] = self.level[node] + 1;
                    self.reached.push(head);
                }
            }
        }
        None
    }

    fn forget_search(&mut self, start: usize) {
        for node in self.reached.drain(..) {
            (self.level[node], self.tried[node]) = (UNSEEN, 0);
        }
        for &arc in &self.entering[start] {
            self.closing[self.arcs[arc].tail as usize] = None;
        }
    }

    /// Drains every cycle that climbs one level an arc and returns to `start` from `last_level`.
    fn drain_levels(&mut self, start: usize, last_level: u32, found: &mut impl FnMut(&[usize], W)) {
        let mut path: Vec<usize> = Vec::new();
        loop {
            let node = path.last().map_or(start, |&arc| self.arcs[arc].head as usize);
            let Some(&(arc, head)) = self.leaving[node].get(self.tried[node]) else {
                let Some(dead_end) = path.pop() else { return };
                self.tried[self.arcs[dead_end].tail as usize] += 1;
                continue;
            };
            self.work += 1;
            let (arc, head, level) = (arc as usize, head as usize, self.level[node] + 1);
            let is_wet = |arc: usize| self.arcs[arc].is_wet();
            let back = self.closing[head]
                .filter(|&back| level == last_level && is_wet(back) && is_wet(arc));
            if let Some(back) = back {
                path.extend([arc, back]);
                let wet = self.drain(&path, found);
                path.truncate(wet.min(path.len() - 2));
            } else if level < last_level && self.level[head] == level && is_wet(arc) {
                path.push(arc);
            } else {
                self.tried[node] += 1;
            }
        }
    }

    /// Follows arcs until a node comes up again. What enters a node also leaves it, so only rounding can
    /// strand a walk anywhere but where it began. The outside goes first, so it is never in mid-cycle.
    fn drain_by_walking(&mut self, found: &mut impl FnMut(&[usize], W)) {
        let mut path: Vec<usize> = Vec::new();
        // A level is where on the path a node is left.
        for start in std::iter::once(self.outside).chain(0..self.outside) {
            loop {
                let node = path.last().map_or(start, |&arc| self.arcs[arc].head as usize);
                let keep = if self.level[node] != UNSEEN {
                    self.drain(&path[self.level[node] as usize..], found);
                    self.level[node] as usize
                } else if let Some(&(arc, _)) = self.leaving[node].get(self.tried[node]) {
                    if self.arcs[arc as usize].is_wet() {
                        self.level[node] = path.len() as u32;
                        path.push(arc as usize);
                    } else {
                        self.tried[node] += 1;
                    }
                    continue;
                } else if let Some(&stranded) = path.last() {
                    self.arcs[stranded].amount = W::zero();
                    path.len() - 1
                } else {
                    break;
                };
                for arc in path.drain(keep..) {
                    self.level[self.arcs[arc].tail as usize] = UNSEEN;
                }
            }
        }
    }

    /// Takes all it can out of a cycle, and returns the position of its first arc to run dry.
    fn drain(&mut self, cycle: &[usize], found: &mut impl FnMut(&[usize], W)) -> usize {
        let amounts = cycle.iter().map(|&arc| self.arcs[arc].amount);
        let amount = amounts.reduce(|a, b| if b < a { b } else { a }).unwrap_or_default();
        for &arc in cycle {
            let arc = &mut self.arcs[arc];
            arc.amount = arc.amount - amount;
            self.stale[arc.tail as usize] |= !arc.is_wet();
        }
        found(cycle, amount);
        cycle.iter().take_while(|&&arc| self.arcs[arc].is_wet()).count()
    }
}
