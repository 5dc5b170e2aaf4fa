//! Splits a circulation into simple cycles that follow its own direction on every edge.

use std::cmp::Reverse;

use super::{Direction, Step};
use crate::adjacency::Adjacency;
use crate::flow::epsilon;
use crate::number::Convert;
use crate::{ArcData, Error, NodeId, Number};

/// The steps of a cycle, less any of the outside node, and the amount sent around it.
pub(crate) type Piece<F, C> = (Vec<Step<C>>, <F as Number>::Wide);

/// A circulation being split. Each cycle taken empties an edge, so there are at most m.
pub(crate) struct Splitter<F: Number, C: Number> {
    /// The last node. Its edges balance the others, and are no arcs.
    outside: u32,
    edges: Vec<Edge<F, C>>,
    pieces: Vec<Piece<F, C>>,
    work: usize,
}

struct Edge<F: Number, C: Number> {
    tail: u32,
    head: u32,
    step: Option<Step<C>>,
    left: F::Wide,
    /// What is left counts as nothing once it is this small; zero for integers.
    dust: F::Wide,
}

impl<F: Number, C: Number> Edge<F, C> {
    fn is_live(&self) -> bool {
        self.left > self.dust
    }
}

const UNREACHED: u32 = u32::MAX;

impl<F: Number, C: Number> Splitter<F, C> {
    pub(crate) fn new(node_count: usize) -> Self {
        Self { outside: node_count as u32, edges: Vec::new(), pieces: Vec::new(), work: 0 }
    }

    /// Adds what an arc carries, of either sign.
    pub(crate) fn add_arc(
        &mut self,
        arc: ArcData<F, C>,
        amount: Option<F::Wide>,
    ) -> Result<(), Error> {
        if let Some((direction, size)) = orient(amount)? {
            let step = Step::along(arc, direction)?;
            self.add(step.from.0, step.to.0, Some(step), size);
        }
        Ok(())
    }

    /// Adds what a node puts into the network, of either sign.
    pub(crate) fn add_supply(
        &mut self,
        node: NodeId,
        amount: Option<F::Wide>,
    ) -> Result<(), Error> {
        match orient(amount)? {
            Some((Direction::Forward, size)) => self.add(self.outside, node.0, None, size),
            Some((Direction::Backward, size)) => self.add(node.0, self.outside, None, size),
            None => {}
        }
        Ok(())
    }

    fn add(&mut self, tail: u32, head: u32, step: Option<Step<C>>, left: F::Wide) {
        let dust = F::Wide::from_float(left.as_float() * 8.0 * epsilon::<F>());
        self.edges.push(Edge { tail, head, step, left, dust });
    }

    /// Takes out cycles in rounds of rising length, until a linear allowance of work is spent.
    pub(crate) fn take_short_cycles(&mut self) {
        let allowance = (1 << 24) + 256 * self.edges.len();
        let node_count = self.outside as usize + 1;
        let mut longest = 1;
        while self.work < allowance && longest <= 2 * self.edges.len().min(node_count) {
            let mut round = Round {
                leaving: self.group(|edge| edge.tail),
                entering: self.group(|edge| edge.head),
                distance: vec![UNREACHED; node_count],
                scanned: vec![0; node_count],
                done: vec![false; node_count],
                longest: longest as u32,
            };
            // Busy nodes first: once they are done, the searches from the rest are small.
            let degree = |node| round.entering.of(node).len();
            let mut starts: Vec<u32> =
                (0..=self.outside).filter(|&node| degree(node) > 0).collect();
            starts.sort_by_key(|&node| Reverse(degree(node)));
            for start in starts {
                while self.work < allowance && self.take_through(start, &mut round) {}
                round.done[start as usize] = true;
            }
            self.work += node_count + self.edges.len();
            self.edges.retain(Edge::is_live);
            longest += 1 + longest / 8;
        }
    }

    /// Takes cycles through `start` that come straight back to it. Returns whether there were any.
    fn take_through(&mut self, start: u32, round: &mut Round) -> bool {
        let mut reached = vec![start];
        round.distance[start as usize] = 0;
        let mut next = 0;
        while let Some(&node) = reached.get(next)
            && round.distance[node as usize] + 1 < round.longest
        {
            next += 1;
            self.work += round.entering.of(node).len();
            for &position in round.entering.of(node) {
                let edge = &self.edges[position as usize];
                let tail = edge.tail as usize;
                if edge.is_live() && round.distance[tail] == UNREACHED && !round.done[tail] {
                    round.distance[tail] = round.distance[node as usize] + 1;
                    reached.push(edge.tail);
                }
            }
        }

        let before = self.pieces.len();
        let mut path: Vec<u32> = Vec::new();
        loop {
            self.work += 1;
            let node = path.last().map_or(start, |&last| self.edges[last as usize].head);
            if node == start && !path.is_empty() {
                self.take(&path);
                path.clear();
                continue;
            }
            let Some(&position) = round.leaving.of(node).get(round.scanned[node as usize]) else {
                let Some(last) = path.pop() else { break };
                round.scanned[self.edges[last as usize].tail as usize] += 1;
                continue;
            };
            let edge = &self.edges[position as usize];
            let limit = if node == start { UNREACHED } else { round.distance[node as usize] };
            if edge.is_live() && round.distance[edge.head as usize] < limit {
                path.push(position);
            } else {
                round.scanned[node as usize] += 1;
            }
        }
        for node in reached {
            (round.distance[node as usize], round.scanned[node as usize]) = (UNREACHED, 0);
        }
        self.pieces.len() > before
    }

    /// Takes out all the rest by walking until a node repeats, in time linear in the output. It
    /// starts at the outside, so that paths come before cycles.
    pub(crate) fn finish(mut self) -> Vec<Piece<F, C>> {
        let leaving = self.group(|edge| edge.tail);
        let mut scanned = vec![0; self.outside as usize + 1];
        // Where on the path each node is left.
        let mut place = vec![UNREACHED; scanned.len()];
        let mut path: Vec<u32> = Vec::new();
        for start in std::iter::once(self.outside).chain(0..self.outside) {
            loop {
                let node = path.last().map_or(start, |&last| self.edges[last as usize].head);
                let keep = if place[node as usize] != UNREACHED {
                    self.take(&path[place[node as usize] as usize..]);
                    place[node as usize] as usize
                } else if let Some(&position) = leaving.of(node).get(scanned[node as usize]) {
                    if self.edges[position as usize].is_live() {
                        place[node as usize] = path.len() as u32;
                        path.push(position);
                    } else {
                        scanned[node as usize] += 1;
                    }
                    continue;
                } else if let Some(&last) = path.last() {
                    // Only rounding leaves a dead end.
                    self.edges[last as usize].left = F::Wide::default();
                    path.len() - 1
                } else {
                    break;
                };
                for position in path.drain(keep..) {
                    place[self.edges[position as usize].tail as usize] = UNREACHED;
                }
            }
        }
        self.pieces
    }

    fn take(&mut self, cycle: &[u32]) {
        let edges = cycle.iter().map(|&position| &self.edges[position as usize]);
        let amounts = edges.clone().map(|edge| edge.left);
        let amount = amounts.reduce(|a, b| if b < a { b } else { a }).unwrap_or_default();
        self.pieces.push((edges.filter_map(|edge| edge.step).collect(), amount));
        for &position in cycle {
            let edge = &mut self.edges[position as usize];
            edge.left = edge.left - amount;
        }
    }

    fn group(&self, end: fn(&Edge<F, C>) -> u32) -> Adjacency {
        Adjacency::new(self.outside as usize + 1, self.edges.iter().map(end))
    }
}

/// One pass for cycles of up to `longest` edges.
struct Round {
    leaving: Adjacency,
    entering: Adjacency,
    /// The number of edges from each node back to the current start.
    distance: Vec<u32>,
    /// How many of each node's leaving edges are of no more use for the current start.
    scanned: Vec<usize>,
    /// Nodes that lie on no more cycles this short.
    done: Vec<bool>,
    longest: u32,
}

/// The direction and size of an amount that is not zero. `None` is an amount that overflowed.
fn orient<W: Number>(amount: Option<W>) -> Result<Option<(Direction, W)>, Error> {
    let oriented = amount.and_then(|amount| match amount < W::zero() {
        true => Some((Direction::Backward, crate::checked::sub(W::zero(), amount)?)),
        false => Some((Direction::Forward, amount)),
    });
    let (direction, size) = oriented.ok_or_else(|| {
        Error::out_of_range("an amount to be split", W::NAME, "state amounts in larger units")
    })?;
    Ok((!size.is_zero()).then_some((direction, size)))
}

/// The cost of one unit along some steps.
pub(crate) fn unit_cost<C: Number>(steps: &[Step<C>]) -> Result<C::Wide, Error> {
    let sum: crate::checked::Sum<_> = steps.iter().map(|step| step.cost).collect();
    sum.total().ok_or_else(|| crate::error::costs_too_large("the cost of a path", C::Wide::NAME))
}
