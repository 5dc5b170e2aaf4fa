//! Splits the transfers between columns into cycles, shortest first.
//!
//! Arcs only ever run dry, so the shortest cycle through a node only grows. A queue holds each node
//! under the last length known for it. A breadth-first search from the node at its head finds the
//! true length, and a blocking flow over the search's levels then drains all cycles of that length.
//! Cycles through spare room all go first. They are few and span the graph, so after the others
//! had taken their short cuts they would be about four times as long, for no gain in total length.
//!
//! Once the budget is spent, a plain walk drains the rest in time linear in what it finds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The node that feeds every column that shrinks and is fed by every column that grows.
const ROOM: usize = 0;
const UNSEEN: u32 = u32::MAX;

struct Arc {
    tail: u32,
    head: u32,
    amount: u64,
}

pub(super) struct Circulation {
    /// The given arcs in their order, and then those of `ROOM`.
    arcs: Vec<Arc>,
    given_arcs: usize,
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

impl Circulation {
    /// Takes distinct `((from, to), amount)` between columns of any numbering.
    pub(super) fn new(given: &[((u32, u32), u64)]) -> Self {
        let mut columns: Vec<u32> = given.iter().flat_map(|&((from, to), _)| [from, to]).collect();
        columns.sort_unstable();
        columns.dedup();
        let node = |column| 1 + columns.partition_point(|&other| other < column) as u32;
        let nodes = columns.len() + 1;

        let mut growth = vec![0_i128; nodes];
        let mut arcs = Vec::with_capacity(given.len() + nodes);
        for &((from, to), amount) in given {
            let (tail, head) = (node(from), node(to));
            growth[tail as usize] -= i128::from(amount);
            growth[head as usize] += i128::from(amount);
            arcs.push(Arc { tail, head, amount });
        }
        for (node, &growth) in (0..).zip(&growth).filter(|&(_, &growth)| growth != 0) {
            let (tail, head) = if growth > 0 { (node, ROOM as u32) } else { (ROOM as u32, node) };
            arcs.push(Arc { tail, head, amount: growth.unsigned_abs() as u64 });
        }

        let (mut leaving, mut entering) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        for (index, arc) in arcs.iter().enumerate() {
            leaving[arc.tail as usize].push((index as u32, arc.head));
            entering[arc.head as usize].push(index);
        }
        Self {
            arcs,
            given_arcs: given.len(),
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

    /// Calls `found(arcs, amount)` for each cycle, with positions among the given arcs. A cycle
    /// through spare room starts just after it. `budget` bounds the arcs that searches look at.
    pub(super) fn split(mut self, budget: u64, mut found: impl FnMut(&[usize], u64)) {
        let mut queue: BinaryHeap<_> =
            (0..self.level.len()).map(|node| Reverse((node != ROOM, 1, node))).collect();
        while let Some(Reverse((_, known, start))) = queue.pop().filter(|_| self.work < budget) {
            if let Some(last_level) = self.search(start) {
                // The two arcs of `ROOM` move nobody.
                let length = if start == ROOM { last_level - 1 } else { last_level + 1 };
                // Long cycles are taken a little early, which saves searching for them twice.
                let due = length <= known + (known - 1) / 3;
                if due {
                    self.drain_levels(start, last_level, &mut found);
                }
                queue.push(Reverse((start != ROOM, length + u32::from(due), start)));
            }
            self.forget_search(start);
        }
        self.drain_by_walking(&mut found);
    }

    /// Sets levels until it meets a node with an arc back to `start`, and returns that node's level.
    /// Only a search from `ROOM` passes through it.
    fn search(&mut self, start: usize) -> Option<u32> {
        let arcs = &self.arcs;
        self.entering[start].retain(|&arc| arcs[arc].amount > 0);
        for &arc in self.entering[start].iter().filter(|&&arc| arcs[arc].tail as usize != ROOM) {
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
                self.leaving[node].retain(|&(arc, _)| arcs[arc as usize].amount > 0);
            }
            for head in self.leaving[node].iter().map(|&(_, head)| head as usize) {
                if self.level[head] == UNSEEN && head != ROOM {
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
    fn drain_levels(
        &mut self,
        start: usize,
        last_level: u32,
        found: &mut impl FnMut(&[usize], u64),
    ) {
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
            let is_wet = |arc: usize| self.arcs[arc].amount > 0;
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

    /// Follows arcs until a node comes up again. What enters a node also leaves it, so a walk can
    /// only get stuck where it began. `ROOM` goes first, so it is never in the middle of a cycle.
    fn drain_by_walking(&mut self, found: &mut impl FnMut(&[usize], u64)) {
        let mut path: Vec<usize> = Vec::new();
        for start in 0..self.level.len() {
            let mut node = start;
            self.level[start] = 0;
            while let Some(arc) = self.leaving[node].last().map(|&(arc, _)| arc as usize) {
                if self.arcs[arc].amount == 0 {
                    self.leaving[node].pop();
                    continue;
                }
                path.push(arc);
                node = self.arcs[arc].head as usize;
                if self.level[node] == UNSEEN {
                    self.level[node] = path.len() as u32;
                    continue;
                }
                let first = self.level[node] as usize;
                self.drain(&path[first..], found);
                for arc in path.drain(first..).skip(1) {
                    self.level[self.arcs[arc].tail as usize] = UNSEEN;
                }
            }
        }
    }

    /// Takes all it can out of a cycle, and returns the position of its first arc to run dry.
    fn drain(&mut self, cycle: &[usize], found: &mut impl FnMut(&[usize], u64)) -> usize {
        let amounts = cycle.iter().map(|&arc| self.arcs[arc].amount).zip(0..);
        let (amount, first_dry) = amounts.min().unwrap_or_default();
        for &arc in cycle {
            let arc = &mut self.arcs[arc];
            arc.amount -= amount;
            self.stale[arc.tail as usize] |= arc.amount == 0;
        }
        match cycle {
            [first, between @ .., _] if *first >= self.given_arcs => found(between, amount),
            _ => found(cycle, amount),
        }
        first_dry
    }
}
