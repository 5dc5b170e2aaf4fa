//! One phase of cost scaling: Goldberg and Tarjan's *refine*, with partial augmentations.
//!
//! An edge is *admissible* if it has room and a negative reduced cost. Filling all of those makes
//! the flow optimal but unbalanced. The excess then moves along admissible edges, a few at a time,
//! and a node that has none is *relabelled*: its price falls as far as ε-optimality allows. Every so
//! often a *global update* lowers all prices at once, by each node's distance to a deficit.

use num_traits::{Signed, Zero};

use super::distances::Distances;
use super::wave::Wave;
use crate::StopReason;
use crate::runtime::Runtime;
use crate::runtime::prefetch::prefetch;
use crate::solve::network::Word;
use crate::solve::pseudoflow::{Edge, Pseudoflow};

/// Excess goes this many edges at a time, so that less of it enters dead ends and has to return.
const PATH_LENGTH: usize = 4;

/// The work of stepping to a node, in edges scanned: its data are in several cache lines.
const VISIT: usize = 3;

/// Grids and road maps, whose paths are long, have fewer edges than this for each node.
const HIGH_DEGREE: usize = 12;

pub(super) enum Snag {
    Infeasible,
    /// A price left the range in which sums cannot overflow.
    TooNarrow,
    Stopped(StopReason),
}

impl From<StopReason> for Snag {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(reason)
    }
}

pub(super) struct Phase<T: Word> {
    pub(super) flow: Pseudoflow<T>,
    /// They only fall, from zero or less to no lower than [`Self::lowest_price`].
    prices: Vec<T::Sum>,
    /// A unit of cost is 2 to this power in prices.
    scale: usize,
    /// The flow stays ε-optimal if it is raised.
    pub(super) epsilon: T::Sum,
    /// No edge of a node before this one is admissible.
    current: Vec<u32>,
    wave: Wave,
    distances: Distances<T>,
    /// What may be spent on discharging before the next global update.
    allowance: usize,
    spent: usize,
}

impl<T: Word> Phase<T> {
    /// No edge may be admissible yet.
    pub(super) fn new(
        flow: Pseudoflow<T>,
        prices: Vec<T::Sum>,
        scale: usize,
        epsilon: i128,
    ) -> Self {
        Self {
            flow,
            current: vec![0; prices.len()],
            prices,
            scale,
            epsilon: T::Sum::of(epsilon),
            wave: Wave::default(),
            distances: Distances::default(),
            allowance: 0,
            spent: 0,
        }
    }

    pub(super) fn into_parts(self) -> (Pseudoflow<T>, Vec<T::Sum>) {
        (self.flow, self.prices)
    }

    pub(super) fn is_epsilon_optimal(&self) -> bool {
        self.prices.iter().enumerate().all(|(node, &price)| {
            self.flow.edges[self.flow.edges_of(node)].iter().all(|edge| {
                let rise = self.prices[edge.to as usize] - price;
                edge.room.is_zero() || (edge.cost.sum() << self.scale) - rise >= -self.epsilon
            })
        })
    }

    fn lowest_price() -> T::Sum {
        -(T::Sum::MAX >> 2)
    }

    /// The global update, after which admissible paths lead from the excesses to the deficits.
    /// Returns false if some excess is out of reach.
    pub(super) fn update_prices(&mut self, runtime: &mut Runtime) -> Result<bool, Snag> {
        // In the first phase deficits keep their first prices, so at the largest ε an excess with any
        // path to one is within 3n. A limit past that tells infeasibility.
        let limit = 3 * self.prices.len() + 64;
        let lowest = self.prices.iter().copied().fold(T::Sum::zero(), T::Sum::min);
        if lowest.int() - self.epsilon.int() * (limit as i128) < Self::lowest_price().int() {
            return Err(Snag::TooNarrow);
        }
        let began = runtime.work();
        let Self { flow, prices, scale, epsilon, distances, .. } = self;
        let all_reached = distances.lower_prices(flow, prices, *scale, *epsilon, limit, runtime)?;
        self.wave.restart(&mut self.distances.order);
        for (node, _) in
            self.flow.excess.iter().enumerate().filter(|(_, excess)| excess.is_positive())
        {
            self.wave.activate(node);
        }
        self.current.fill(0);
        // Updates and discharging then take turns of equal work, so neither can waste more than half.
        // Among many edges a node, paths are short and relabels find them, so those get a longer turn.
        let work = (runtime.work() - began) as usize;
        let is_shallow = self.flow.edges.len() >= HIGH_DEGREE * self.prices.len();
        (self.allowance, self.spent) = (if is_shallow { work + work / 2 } else { work }, 0);
        Ok(all_reached)
    }

    /// Moves excess until there is none, or until the prices are due for an update (then false).
    pub(super) fn discharge(&mut self, runtime: &mut Runtime) -> Result<bool, Snag> {
        let mut path = Vec::with_capacity(PATH_LENGTH);
        // A wave is finished if that takes little more, since the nodes near the deficits come last.
        while self.spent <= 4 * self.allowance {
            let Some(source) = self.wave.pop() else {
                let is_balanced = self.wave.peek().is_none();
                if is_balanced || self.spent > self.allowance {
                    return Ok(is_balanced);
                }
                continue;
            };
            if let Some(soon) = self.wave.peek() {
                self.flow.prefetch_edges(soon);
            }
            while self.flow.excess[source].is_positive() && self.spent <= 4 * self.allowance {
                let before = self.spent;
                self.find_path(source, &mut path)?;
                self.push_along(&path);
                runtime.spend(self.spent - before)?;
            }
        }
        Ok(false)
    }

    /// Extends a path of (node, edge) from `source`, relabelling and backing out of dead ends. It
    /// is empty if `source` itself was relabelled.
    #[inline(always)]
    fn find_path(&mut self, source: usize, path: &mut Vec<(usize, usize)>) -> Result<(), Snag> {
        let mut tip = source;
        path.clear();
        loop {
            // A dead end must not fall below the edge that it was entered by, which may soon have room back.
            let way_back = path.last().map(|&(from, at)| {
                self.prices[from] + (self.flow.edges[at].cost.sum() << self.scale)
            });
            if let Some(at) = self.admissible_edge_or_relabel(tip, way_back)? {
                path.push((tip, at));
                tip = self.flow.edges[at].to as usize;
                // The push will need the twin and the rank, which lie far from all that is read here.
                self.flow.prefetch_edges(tip);
                prefetch(&self.flow.edges, self.flow.edges[at].twin());
                self.wave.prefetch_rank(tip);
                if path.len() == PATH_LENGTH || self.flow.excess[tip].is_negative() {
                    return Ok(());
                }
            } else if let Some((from, _)) = path.pop() {
                tip = from;
            } else {
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn push_along(&mut self, path: &[(usize, usize)]) {
        let mut was_idle = false;
        for &(from, at) in path {
            let Edge { to, room, .. } = self.flow.edges[at];
            let next_is_idle = !self.flow.excess[to as usize].is_positive();
            self.flow.push(from, at, T::narrow(room.sum().min(self.flow.excess[from])));
            self.activate(from, std::mem::replace(&mut was_idle, next_is_idle));
        }
        if let Some(&(_, at)) = path.last() {
            self.activate(self.flow.edges[at].to as usize, was_idle);
        }
    }

    #[inline(always)]
    fn activate(&mut self, node: usize, was_idle: bool) {
        if was_idle && self.flow.excess[node].is_positive() {
            self.wave.activate(node);
        }
    }

    #[inline(always)]
    fn admissible_edge_or_relabel(
        &mut self,
        node: usize,
        way_back: Option<T::Sum>,
    ) -> Result<Option<usize>, Snag> {
        let edges = self.flow.edges_of(node);
        let current = edges.start.max(self.current[node] as usize);
        let closed = -T::Sum::MAX;
        // The price at which an edge's reduced cost is zero.
        let break_even = |edge: &Edge<T>| {
            let price = self.prices[edge.to as usize] - (edge.cost.sum() << self.scale);
            std::hint::select_unpredictable(edge.room > T::zero(), price, closed)
        };
        let (own, mut best) = (self.prices[node], way_back.unwrap_or(closed));
        for (at, price) in
            (current..).zip(self.flow.edges[current..edges.end].iter().map(break_even))
        {
            if price > own {
                self.current[node] = at as u32;
                self.spent += at - current + VISIT;
                return Ok(Some(at));
            }
            best = best.max(price);
        }
        best = self.flow.edges[edges.start..current].iter().map(break_even).fold(best, T::Sum::max);
        if best == closed {
            return Err(Snag::Infeasible);
        }
        if best < Self::lowest_price() {
            return Err(Snag::TooNarrow);
        }
        self.prices[node] = best - self.epsilon;
        self.current[node] = 0;
        self.spent += edges.len() + VISIT;
        Ok(None)
    }
}
