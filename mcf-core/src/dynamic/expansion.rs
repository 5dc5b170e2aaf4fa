//! The time-expanded network (Ford and Fulkerson, 1958): a copy of each node for each step.
//!
//! Every arc costs the steps that it takes, waiting too, so a flow's cost is its total time.

use super::answer::{Arrival, Departure};
use super::problem::Dynamic;
use crate::runtime::Runtime;
use crate::{ArcId, Error, NodeId, Problem, Solution, SolveError, Stopped};

/// The most arcs of an expansion, which then takes about 2 GB.
const MOST_ARCS: u64 = 1 << 24;

/// What becomes of units at the last step.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    /// They must have arrived.
    Closed,
    /// That step stands for all later ones, and its arcs have no limit. So this is a relaxation of
    /// having no deadline, and exact if nothing comes to that step.
    Open,
}

/// What an arc of the expansion stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Transit(ArcId),
    Exit,
    Other,
}

/// The most that can be delivered, and a cut over time that passes no more.
pub(super) struct Bottleneck {
    pub(super) amount: i64,
    pub(super) cut: Vec<Option<u64>>,
}

/// The copy of node v for step t is t n + v. Further nodes follow them.
pub(super) struct Expansion {
    problem: Problem,
    meanings: Vec<Meaning>,
    nodes: usize,
    last: usize,
    end: End,
    /// Takes all that is delivered.
    drain: NodeId,
    amount: i64,
}

impl Dynamic<'_> {
    /// The last step that an expansion may have.
    pub(super) fn longest_horizon(&self) -> u64 {
        let each = self.problem.arc_count() + 2 * self.problem.node_count();
        (MOST_ARCS / (each as u64).max(1)).saturating_sub(1)
    }

    pub(super) fn too_long(&self) -> Error {
        let bound =
            format!("{} steps, the most for a network of this size", self.longest_horizon());
        Error::out_of_range("the time needed", bound, "use longer steps, with rates to match")
    }
}

impl Expansion {
    /// With the steps up to `last`, which is within the longest horizon, and `amount` to be delivered.
    pub(super) fn new(
        network: &Dynamic,
        (last, end): (u64, End),
        amount: i64,
        runtime: &mut Runtime,
    ) -> Result<Self, SolveError> {
        let (nodes, last) = (network.problem.node_count(), last as usize);
        // No optimum and no least cut depends on an arc that holds more than all there is.
        let (mut problem, endless) = (Problem::new(), network.total_supply + 1);
        network.supplies().for_each(|supply| _ = problem.add_node(supply.max(0) as i64));
        (0..last * nodes).for_each(|_| _ = problem.add_node(0));
        let [drain, unsent] =
            [-amount, amount - network.total_supply].map(|it| problem.add_node(it));
        let sinks = (0..).zip(network.supplies()).filter(|&(_, supply)| supply < 0);
        let sinks: Vec<_> =
            sinks.map(|(node, supply)| (node, problem.add_node(0), -supply)).collect();

        let mut meanings = Vec::new();
        let mut add = |[tail, head]: [NodeId; 2], capacity: i64, steps: i64, meaning| {
            problem.add_arc(tail, head, capacity, steps);
            meanings.push(meaning);
        };
        let copy = |node: usize, time: usize| NodeId::new(time * nodes + node);
        for (node, supply) in (0..).zip(network.supplies()) {
            if supply > 0 && amount < network.total_supply {
                add([copy(node, 0), unsent], supply as i64, 0, Meaning::Other);
            }
        }
        for &(_, collector, limit) in &sinks {
            add([collector, drain], limit.min(endless.into()) as i64, 0, Meaning::Other);
        }
        for time in 0..=last {
            runtime.spend(nodes + network.problem.arc_count())?;
            for arc in network.problem.arcs().filter(|arc| arc.tail != arc.head) {
                let rate = arc.bounds.upper().map_or(endless, |rate| rate.min(endless));
                let arrival = time.saturating_add(arc.cost as usize);
                if rate > 0 && (arrival <= last || end == End::Open) {
                    let ends =
                        [copy(arc.tail.index(), time), copy(arc.head.index(), arrival.min(last))];
                    let rate = if time == last && end == End::Open { endless } else { rate };
                    add(ends, rate, arc.cost, Meaning::Transit(arc.id));
                }
            }
            for node in (0..nodes).filter(|_| time < last) {
                add([copy(node, time), copy(node, time + 1)], endless, 1, Meaning::Other);
            }
            for &(node, collector, _) in &sinks {
                add([copy(node, time), collector], endless, 0, Meaning::Exit);
            }
        }
        Ok(Self { problem, meanings, nodes, last, end, drain, amount })
    }

    /// For an expansion that is to deliver the whole supply.
    pub(super) fn bottleneck(&self, runtime: &mut Runtime) -> Result<Bottleneck, SolveError> {
        let (stuck, flooded) = self.problem.stuck_supply(runtime)?;
        let mut cut = vec![None; self.nodes];
        for copy in flooded.into_iter().filter(|&copy| copy < self.drain) {
            let (time, first) =
                ((copy.index() / self.nodes) as u64, &mut cut[copy.index() % self.nodes]);
            *first = Some(first.map_or(time, |first| time.min(first)));
        }
        Ok(Bottleneck { amount: self.amount - stuck as i64, cut })
    }

    /// The flow of least total time. The amount must be deliverable.
    pub(super) fn solve(&self, runtime: &Runtime) -> Result<Solution, SolveError> {
        self.problem.solve_with(&runtime.remaining()).map_err(|error| match error {
            SolveError::Stopped(stopped) => SolveError::Stopped(Stopped { best: None, ..stopped }),
            error => error,
        })
    }

    fn is_beyond_the_end(&self, copy: NodeId) -> bool {
        self.end == End::Open && copy < self.drain && copy.index() >= self.last * self.nodes
    }

    /// Whether a flow is a true one over time, although the end is open.
    pub(super) fn ends_in_time(&self, best: &Solution) -> bool {
        let used = self.problem.arcs().filter(|arc| best.flow(arc.id) > 0);
        used.into_iter()
            .all(|arc| self.is_beyond_the_end(arc.tail) || !self.is_beyond_the_end(arc.head))
    }

    /// An optimum's potentials, as [`Proof::LeastTotalTime`](super::Proof::LeastTotalTime) has them.
    pub(super) fn remaining(&self, best: &Solution) -> Vec<Vec<i128>> {
        let (potentials, nodes) = (best.potentials(), self.nodes);
        let remaining = |copy: usize| potentials[self.drain.index()] - potentials[copy];
        (0..=self.last)
            .map(|time| (time * nodes..(time + 1) * nodes).map(remaining).collect())
            .collect()
    }

    /// The optimum that travels least. Going round in a circle takes no longer than waiting, so `best`
    /// may do that; but the optima are just the flows that agree with its potentials.
    pub(super) fn into_schedule(
        mut self,
        best: &Solution,
        runtime: &Runtime,
    ) -> Result<(Vec<Departure>, Vec<Arrival>), SolveError> {
        let mut optima =
            Problem { supply: std::mem::take(&mut self.problem.supply), ..Problem::new() };
        let mut meanings = Vec::new();
        for (arc, &meaning) in self.problem.arcs().zip(&self.meanings) {
            let rise = best.potentials()[arc.head.index()] - best.potentials()[arc.tail.index()];
            let (flow, is_tight) = (best.flow(arc.id), rise == arc.cost.into());
            if (is_tight || flow > 0) && !self.is_beyond_the_end(arc.head) {
                let travel = if let Meaning::Transit(_) = meaning { arc.cost + 1 } else { 0 };
                let bounds = if is_tight { arc.bounds } else { (flow..=flow).into() };
                optima.add_arc(arc.tail, arc.head, bounds, travel);
                meanings.push(meaning);
            }
        }
        (self.problem, self.meanings) = (optima, meanings);
        let least = self.solve(runtime)?;
        let (mut departures, mut arrivals) = (Vec::new(), Vec::new());
        for (copy, meaning) in self.problem.arcs().zip(self.meanings) {
            let (tail, amount) = (copy.tail.index(), least.flow(copy.id));
            let (time, node) = ((tail / self.nodes) as u64, NodeId::new(tail % self.nodes));
            match meaning {
                Meaning::Transit(arc) if amount > 0 => {
                    departures.push(Departure { time, arc, amount })
                }
                Meaning::Exit if amount > 0 => arrivals.push(Arrival { time, node, amount }),
                _ => {}
            }
        }
        Ok((departures, arrivals))
    }
}
