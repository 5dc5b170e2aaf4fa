//! Successive shortest paths with potentials (Edmonds and Karp, 1972).
//!
//! The pseudoflow is optimal throughout: no residual edge has a negative reduced cost. Flow goes from
//! excess to deficit along paths that `forest` finds, until it is feasible too.
//!
//! Where most excess lies near a deficit, searches from one node at a time stay small, and the whole
//! takes a few passes' worth of work. They are made in rounds with a rising limit on their size, which
//! also finds out cheaply when a network is not of that kind.
//!
//! Paths may carry little, so a long solve turns to *capacity scaling*. A phase then uses only edges
//! with room for `step`, which is halved for the next, and has O(m) paths to find.

mod forest;

pub(super) use self::forest::{Forest, Pause};
use super::network::{Halt, Network, Word};
use super::outcome::Optimum;
use super::pseudoflow::Pseudoflow;
use crate::StopReason;
use crate::runtime::Runtime;

/// The work that a search from one node gets in the first round: a hundred nodes or so.
const FIRST_LIMIT: u64 = 1000;
/// Each round's limit over the last one's. What failed searches waste stays a fraction of the whole.
const LIMIT_GROWTH: u64 = 4;
/// The first round is given up when its failures are this far ahead of twice its successes. Where most
/// searches succeed, that practically never happens.
const FAILURES_AHEAD: i64 = 24;
/// The work for each node and arc that a later round may risk. Where paths are long, cost scaling
/// takes 200 or more in all.
const ROUND_BUDGET: u64 = 48;
/// With no more units left than this, each may take a search of the whole network.
const FEW_UNITS: i128 = 16;
/// The work for each node and arc in a turn of a trial: a search or two of the whole network.
const TRIAL_TURN: u64 = 4;
/// And what a trial may look set to need in all: about half of what cost scaling does at its best.
const TRIAL_BUDGET: u64 = 24;
/// The work for each node and arc after which paths are taken to carry too little.
const UNSCALED_PATIENCE: u64 = 500;

pub(super) struct ShortestPaths<'a, T: Word> {
    network: &'a Network<'a, T>,
    forest: Forest<T>,
    /// Set once a potential is so low that the next search could overflow.
    is_too_narrow: bool,
}

impl<'a, T: Word> ShortestPaths<'a, T> {
    /// Starts from a pseudoflow, and potentials, none positive, that prove it optimal.
    pub(super) fn new(
        network: &'a Network<'a, T>,
        flow: Pseudoflow<T>,
        potentials: &[T::Sum],
    ) -> Self {
        Self { network, forest: Forest::new(flow, potentials), is_too_narrow: false }
    }

    /// Whether so little is left to send that a search for each unit is cheap.
    pub(super) fn has_few_units(flow: &Pseudoflow<T>) -> bool {
        Self::units_left(flow) <= FEW_UNITS
    }

    fn units_left(flow: &Pseudoflow<T>) -> i128 {
        flow.excess.iter().map(|excess| excess.int().max(0)).sum()
    }

    /// Whether there is a single source or a single sink, so that one tree may carry everything. With
    /// several of each the near pairs go first, and a trial's early rate misleads.
    pub(super) fn has_one_end(flow: &Pseudoflow<T>) -> bool {
        let count =
            |sign| flow.excess.iter().filter(|excess| excess.int().signum() == sign).count();
        count(1).min(count(-1)) == 1
    }

    /// Searches from all excess at once, for as long as the rate at which it goes promises an early end.
    pub(super) fn try_all(&mut self, runtime: &mut Runtime) -> Result<(), StopReason> {
        let (began, units, size) =
            (runtime.work(), Self::units_left(&self.forest.flow), self.network.size());
        while !self.search(&self.roots(), TRIAL_TURN * size, runtime)? {
            let share = 1.0 - Self::units_left(&self.forest.flow) as f64 / units as f64;
            if (runtime.work() - began) as f64 > share * (TRIAL_BUDGET * size) as f64 {
                break;
            }
        }
        Ok(())
    }

    /// The pseudoflow, and potentials that prove it optimal.
    pub(super) fn into_parts(self) -> (Pseudoflow<T>, Vec<T::Sum>) {
        let potentials = self.forest.potentials();
        (self.forest.flow, potentials)
    }

    /// Sends what is cheap to send.
    pub(super) fn probe(&mut self, runtime: &mut Runtime) -> Result<(), StopReason> {
        let budget = ROUND_BUDGET * self.network.size();
        let (mut roots, mut limit) = (self.roots(), FIRST_LIMIT);
        while !roots.is_empty() {
            let units: i128 =
                roots.iter().map(|&root| self.forest.flow.excess[root as usize].int()).sum();
            if units <= FEW_UNITS {
                self.search(&roots, budget, runtime)?;
                break;
            }
            let goes_on = if limit == FIRST_LIMIT {
                self.first_round(&roots, runtime)?
            } else {
                // Each unit may need a path of its own.
                units.saturating_mul(limit.into()) <= budget.into()
                    && self.round(&roots, limit, runtime)?
            };
            if !goes_on {
                break;
            }
            roots.retain(|&root| self.forest.has_excess(root as usize));
            limit *= LIMIT_GROWTH;
        }
        Ok(())
    }

    /// Returns false if it was given up. A spread of the roots goes first, since neighbours fail together.
    fn first_round(&mut self, roots: &[u32], runtime: &mut Runtime) -> Result<bool, StopReason> {
        let mut failures_ahead = 0;
        for &root in roots.iter().step_by(roots.len() / 256 + 1) {
            self.search(&[root], FIRST_LIMIT, runtime)?;
            failures_ahead += if self.forest.has_excess(root as usize) { 1 } else { -2 };
            if failures_ahead > FAILURES_AHEAD {
                return Ok(false);
            }
        }
        self.round(roots, FIRST_LIMIT, runtime)
    }

    /// Searches from each root in turn. Returns false if its budget ran out.
    fn round(
        &mut self,
        roots: &[u32],
        limit: u64,
        runtime: &mut Runtime,
    ) -> Result<bool, StopReason> {
        let deadline = runtime.work() + ROUND_BUDGET * self.network.size();
        for &root in roots {
            if runtime.work() > deadline {
                return Ok(false);
            }
            if self.forest.has_excess(root as usize) {
                self.search(&[root], limit, runtime)?;
            }
        }
        Ok(true)
    }

    /// Solves to the end. `None` if the sums outgrow `T`.
    pub(super) fn finish(mut self, runtime: &mut Runtime) -> Result<Option<Optimum<T>>, Halt<T>> {
        self.probe(runtime)?;
        if !self.search(&self.roots(), UNSCALED_PATIENCE * self.network.size(), runtime)? {
            let largest = self.network.capacity.iter().copied().fold(T::one(), T::max);
            for bits in (0..=largest.int().ilog2() as usize).rev() {
                self.forest.step = T::one() << bits;
                let potentials = self.forest.potentials();
                self.forest.flow.saturate(&potentials, 0, self.forest.step, runtime)?;
                self.search(&self.roots(), u64::MAX, runtime)?;
            }
        }
        if self.is_too_narrow {
            return Ok(None);
        }
        let flow = self.forest.flow.flow(self.network);
        if self.forest.flow.is_feasible() {
            Ok(Some(Optimum::new(flow, &self.forest.potentials())))
        } else {
            Err(Halt::Infeasible(Some(flow)))
        }
    }

    fn roots(&self) -> Vec<u32> {
        (0..self.network.node_count() as u32)
            .filter(|&node| self.forest.has_excess(node as usize))
            .collect()
    }

    /// Sends flow from the roots until none has a path. Returns false if `budget` runs out first.
    fn search(
        &mut self,
        roots: &[u32],
        budget: u64,
        runtime: &mut Runtime,
    ) -> Result<bool, StopReason> {
        if self.is_too_narrow {
            return Ok(true);
        }
        let deadline = runtime.work().saturating_add(budget);
        self.forest.plant(roots);
        let is_exhausted = loop {
            match self.forest.grow(Self::horizon(), deadline, runtime)? {
                Pause::Reached(sink) => self.forest.augment(sink),
                pause => break pause == Pause::Exhausted,
            }
        };
        self.is_too_narrow = !is_exhausted && runtime.work() <= deadline;
        self.is_too_narrow |= self.forest.clear() < -Self::horizon();
        Ok(is_exhausted)
    }

    /// While the radius and the potentials stay within this, no sum overflows.
    fn horizon() -> T::Sum {
        T::Sum::MAX >> 3
    }
}
