//! One phase of cost scaling.
//!
//! An edge is *admissible* if it has room and a negative reduced cost. Filling all of those makes
//! the flow optimal but unbalanced. The excess then moves along admissible edges, a few at a time,
//! and a node that has none is *relabelled*: its price falls as far as ε-optimality allows. Every so
//! often all prices fall at once, by each node's distance to a deficit (see `distances`).

use std::collections::VecDeque;

use num_traits::{One, Zero};

use super::distances::Distances;
use crate::StopReason;
use crate::control::Control;
use crate::solve::network::{Network, Word};
use crate::solve::pseudoflow::{Edge, Pseudoflow};

/// Excess goes this many edges at a time, so that less of it enters dead ends and has to return.
const PATH_LENGTH: usize = 4;

/// How many price updates the first phase may spend on an ε before it takes a larger one.
const FIRST_PHASE_PATIENCE: usize = 100;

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
    flow: Pseudoflow<T>,
    /// They only fall, from zero to no lower than [`Self::lowest_price`].
    prices: Vec<T::Sum>,
    scale: T::Sum,
    /// At this ε every flow is ε-optimal with no prices at all.
    largest_epsilon: T::Sum,
    epsilon: T::Sum,
    /// No edge of a node before this one is admissible.
    current: Vec<u32>,
    /// Holds every node with excess.
    active: VecDeque<u32>,
    /// Relabels since the last price update.
    relabels: usize,
    distances: Distances<T>,
}

impl<T: Word> Phase<T> {
    pub(super) fn new(
        network: &Network<T>,
        flow: Option<&[T]>,
        prices: Vec<T::Sum>,
        scale: i128,
    ) -> Self {
        Self {
            flow: Pseudoflow::new(network, flow),
            current: vec![0; prices.len()],
            prices,
            scale: T::Sum::of(scale),
            largest_epsilon: T::Sum::of(network.max_cost.int().max(1) * scale),
            epsilon: T::Sum::one(),
            active: VecDeque::new(),
            relabels: 0,
            distances: Distances::default(),
        }
    }

    pub(super) fn flow(&self) -> Vec<T> {
        self.flow.flow()
    }

    pub(super) fn into_prices(self) -> Vec<T::Sum> {
        self.prices
    }

    /// Finds a first feasible flow, and returns the ε that it is optimal for. `guess` skips the
    /// coarse phases, which rarely help. Where they would, progress is slow and ε is raised.
    pub(super) fn refine_from_scratch(
        &mut self,
        guess: i128,
        control: &mut Control,
    ) -> Result<i128, Snag> {
        self.unbalance(guess);
        for updates in 1.. {
            let all_reach_a_deficit = self.update_prices(control)?;
            if !all_reach_a_deficit && self.epsilon == self.largest_epsilon {
                return Err(Snag::Infeasible);
            }
            if !all_reach_a_deficit || updates % FIRST_PHASE_PATIENCE == 0 {
                self.epsilon = self
                    .largest_epsilon
                    .min(self.epsilon << if all_reach_a_deficit { 1 } else { 4 });
            } else if self.discharge(control)? {
                break;
            }
        }
        Ok(self.epsilon.int())
    }

    /// Makes a feasible flow optimal for `epsilon`, or for 1 if that is larger, and returns which.
    pub(super) fn refine(&mut self, epsilon: i128, control: &mut Control) -> Result<i128, Snag> {
        self.unbalance(epsilon);
        loop {
            self.update_prices(control)?;
            if self.discharge(control)? {
                return Ok(self.epsilon.int());
            }
        }
    }

    fn unbalance(&mut self, epsilon: i128) {
        self.epsilon = T::Sum::of(epsilon.max(1));
        let (prices, scale) = (&self.prices, self.scale);
        self.flow.saturate(|from, edge| {
            edge.cost.sum() * scale + prices[from] < prices[edge.to as usize]
        });
        self.active.extend(
            (0..prices.len() as u32)
                .filter(|&node| self.flow.excess[node as usize] > T::Sum::zero()),
        );
    }

    fn lowest_price() -> T::Sum {
        -(T::Sum::MAX >> 2)
    }

    /// Lowers the prices so that admissible paths lead from the excesses to the deficits. Returns
    /// false if some excess is out of reach.
    fn update_prices(&mut self, control: &mut Control) -> Result<bool, Snag> {
        // In the first phase deficits keep a price of zero, so at the largest ε an excess with any
        // path to one is within 2n. A limit past that tells infeasibility.
        let limit = 2 * self.prices.len() + 1024;
        let lowest = self.prices.iter().copied().fold(T::Sum::zero(), T::Sum::min);
        if lowest.int() - self.epsilon.int() * (limit as i128) < Self::lowest_price().int() {
            return Err(Snag::TooNarrow);
        }
        let search = self.distances.lower_prices(
            &self.flow,
            &mut self.prices,
            self.scale,
            self.epsilon,
            limit as u32,
        );
        self.current.fill(0);
        self.relabels = 0;
        control.spend(search.work)?;
        Ok(search.reached_every_excess)
    }

    /// Moves excess until there is none, or until the prices are due for an update (then false).
    fn discharge(&mut self, control: &mut Control) -> Result<bool, Snag> {
        let mut path = Vec::with_capacity(PATH_LENGTH);
        let period = self.prices.len() * 3 / 2;
        while let Some(source) = self.active.pop_front() {
            if let Some(&soon) = self.active.get(1) {
                self.flow.prefetch_edges(soon as usize);
            }
            while self.flow.excess[source as usize] > T::Sum::zero() {
                if self.relabels > period {
                    self.active.push_front(source);
                    return Ok(false);
                }
                let work = self.find_path(source as usize, &mut path)?;
                self.push_along(&path);
                control.spend(work)?;
            }
        }
        Ok(true)
    }

    /// Extends a path of (node, edge) from `source`, relabelling and backing out of dead ends. It
    /// is empty if `source` itself was relabelled. Returns the work done.
    #[inline(always)]
    fn find_path(&mut self, source: usize, path: &mut Vec<(usize, usize)>) -> Result<usize, Snag> {
        let (mut tip, mut work) = (source, 0);
        path.clear();
        loop {
            work += self.flow.edges_of(tip).len();
            // A dead end must not fall below the edge that it was entered by, which may soon have room back.
            let way_back = path
                .last()
                .map(|&(from, at)| self.prices[from] + self.flow.edges[at].cost.sum() * self.scale);
            if let Some(at) = self.admissible_edge_or_relabel(tip, way_back)? {
                path.push((tip, at));
                tip = self.flow.edges[at].to as usize;
                if path.len() == PATH_LENGTH || self.flow.excess[tip] < T::Sum::zero() {
                    return Ok(work);
                }
            } else if let Some((from, _)) = path.pop() {
                tip = from;
            } else {
                return Ok(work);
            }
        }
    }

    #[inline(always)]
    fn push_along(&mut self, path: &[(usize, usize)]) {
        let mut was_idle = false;
        for &(from, at) in path {
            let Edge { to, room, .. } = self.flow.edges[at];
            let next_is_idle = self.flow.excess[to as usize] <= T::Sum::zero();
            self.flow.push(from, at, T::narrow(room.sum().min(self.flow.excess[from])));
            self.activate(from, std::mem::replace(&mut was_idle, next_is_idle));
        }
        if let Some(&(_, at)) = path.last() {
            self.activate(self.flow.edges[at].to as usize, was_idle);
        }
    }

    #[inline(always)]
    fn activate(&mut self, node: usize, was_idle: bool) {
        if was_idle && self.flow.excess[node] > T::Sum::zero() {
            self.active.push_back(node as u32);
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
            let price = self.prices[edge.to as usize] - edge.cost.sum() * self.scale;
            std::hint::select_unpredictable(edge.room > T::zero(), price, closed)
        };
        let (own, mut best) = (self.prices[node], way_back.unwrap_or(closed));
        for (at, price) in
            (current..).zip(self.flow.edges[current..edges.end].iter().map(break_even))
        {
            if price > own {
                self.current[node] = at as u32;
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
        self.relabels += 1;
        Ok(None)
    }
}
