//! The three questions. Each doubles the horizon until it suffices, so a generous deadline costs nothing.

use super::answer::{Proof, Schedule};
use super::expansion::{Bottleneck, End, Expansion};
use super::problem::Dynamic;
use crate::runtime::Runtime;
use crate::{Infeasible, InfeasibleKind, NodeId, Options, SolveError};

impl Dynamic<'_> {
    /// Delivers the most by step `deadline`, and that in the least total time.
    ///
    /// # Errors
    /// [`SolveError::Stopped`], with no flow, at a limit in `options`. [`SolveError::Invalid`] if the steps
    /// that matter, times the arcs plus twice the nodes, are more than 2^24.
    ///
    /// # Complexity
    /// For T steps, O(log T) maximum flows and two min-cost flows on T copies of the network.
    pub fn most_by(&self, deadline: u64, options: &Options) -> Result<Schedule, SolveError> {
        let runtime = &mut Runtime::new(options);
        let ever = self.bottleneck((0, End::Open), runtime)?;
        let mut last = 0;
        let Bottleneck { amount, cut } = loop {
            match self.bottleneck((last, End::Closed), runtime)? {
                found if last == deadline => break found,
                // The least total time may need longer than the quickest way does.
                found if found.amount == ever.amount => {
                    let (expansion, best) = self.unhurried(ever.amount, last, deadline, runtime)?;
                    let (departures, arrivals) = expansion.into_schedule(&best, runtime)?;
                    let proof = Proof::MostBy { deadline, cut: ever.cut };
                    return Ok(Schedule { departures, arrivals, proof });
                }
                _ => last = self.longer_than(last)?.min(deadline),
            }
        };
        self.schedule(amount, last, Proof::MostBy { deadline, cut }, runtime)
    }

    /// Delivers all the supply by the earliest step possible (a *quickest transshipment*), and that in
    /// the least total time.
    ///
    /// # Errors
    /// As for [`most_by`](Self::most_by). [`SolveError::Infeasible`] names nodes that no arc with a rate
    /// leaves, and that have more supply than their sinks take.
    pub fn quickest(&self, options: &Options) -> Result<Schedule, SolveError> {
        let runtime = &mut Runtime::new(options);
        self.require_feasible(runtime)?;
        // The answer is at least `least`, by `cut`, and at most `most`.
        let (mut least, mut most, mut cut) = (0u64, None, vec![None; self.problem.node_count()]);
        while most != Some(least) {
            let last = match most {
                Some(most) => least.midpoint(most),
                None if least == 0 => 0,
                None => self.longer_than(least - 1)?,
            };
            match self.bottleneck((last, End::Closed), runtime)? {
                found if found.amount < self.total_supply => (least, cut) = (last + 1, found.cut),
                _ => most = Some(last),
            }
        }
        self.schedule(self.total_supply, least, Proof::Quickest { cut }, runtime)
    }

    /// Delivers all the supply so that the steps at which the units arrive have the least sum. Where
    /// sinks have limits, that may finish later than [`quickest`](Self::quickest) does.
    ///
    /// # Errors
    /// As for [`quickest`](Self::quickest).
    pub fn least_total_time(&self, options: &Options) -> Result<Schedule, SolveError> {
        let runtime = &mut Runtime::new(options);
        self.require_feasible(runtime)?;
        // A maximum flow shows far sooner than a cheapest one that a horizon is too short.
        let mut last = 0;
        while self.bottleneck((last, End::Closed), runtime)?.amount < self.total_supply {
            last = self.longer_than(last)?;
        }
        let (expansion, best) = self.unhurried(self.total_supply, last, u64::MAX, runtime)?;
        let proof = Proof::LeastTotalTime { remaining: expansion.remaining(&best) };
        let (departures, arrivals) = expansion.into_schedule(&best, runtime)?;
        Ok(Schedule { departures, arrivals, proof })
    }

    /// The least total time by the deadline, for an amount that can be delivered by the earlier step `last`.
    fn unhurried(
        &self,
        amount: i64,
        mut last: u64,
        deadline: u64,
        runtime: &mut Runtime,
    ) -> Result<(Expansion, crate::Solution), SolveError> {
        let mut next = self.longer_than(last)?.min(last + 1);
        loop {
            last = next.min(deadline);
            let end = if last == deadline { End::Closed } else { End::Open };
            let expansion = Expansion::new(self, (last, end), amount, runtime)?;
            let best = expansion.solve(runtime)?;
            if expansion.ends_in_time(&best) {
                return Ok((expansion, best));
            }
            next = self.longer_than(last)?;
        }
    }

    fn schedule(
        &self,
        amount: i64,
        last: u64,
        proof: Proof,
        runtime: &mut Runtime,
    ) -> Result<Schedule, SolveError> {
        let expansion = Expansion::new(self, (last, End::Closed), amount, runtime)?;
        let best = expansion.solve(runtime)?;
        let (departures, arrivals) = expansion.into_schedule(&best, runtime)?;
        Ok(Schedule { departures, arrivals, proof })
    }

    fn bottleneck(
        &self,
        horizon: (u64, End),
        runtime: &mut Runtime,
    ) -> Result<Bottleneck, SolveError> {
        Expansion::new(self, horizon, self.total_supply, runtime)?.bottleneck(runtime)
    }

    fn longer_than(&self, last: u64) -> Result<u64, SolveError> {
        let longer = (2 * last + 1).min(self.longest_horizon());
        if longer > last { Ok(longer) } else { Err(self.too_long().into()) }
    }

    /// Given time, an arc with any rate carries any amount.
    fn require_feasible(&self, runtime: &mut Runtime) -> Result<(), SolveError> {
        let Bottleneck { amount, cut } = self.bottleneck((0, End::Open), runtime)?;
        if amount == self.total_supply {
            return Ok(());
        }
        let nodes: Vec<_> =
            (0..cut.len()).filter(|&node| cut[node].is_some()).map(NodeId::new).collect();
        Err(SolveError::Infeasible(Infeasible {
            kind: InfeasibleKind::Surplus,
            whole_network: nodes.len() == cut.len(),
            nodes,
            forcing: Vec::new(),
            amount: (self.total_supply - amount).into(),
        }))
    }
}
