//! Cost-scaling push-relabel (Goldberg and Tarjan, 1990; Goldberg, 1997), finished by the simplex.
//!
//! A flow is *ε-optimal* if some prices leave no residual edge a reduced cost below -ε. Each phase
//! (see `refine`) turns the last flow into one for a smaller ε. Phases all cost about the same, but
//! the late ones change almost nothing: once ε is well below the costs in use, the flow and the
//! prices give the simplex a basis that is few pivots from the exact optimum. This is a *crossover*.
//!
//! The simplex gets a budget in proportion to the work done so far. If that runs out, scaling goes
//! on. With ε below 1/n the flow is optimal, and only the exact potentials remain to be found.

mod distances;
mod fixing;
mod refine;
mod typical;
mod wave;

use self::fixing::free_arcs;
use self::refine::{Phase, Snag};
use self::typical::{median_cost, median_in_use};
use super::network::{Halt, Network, Word};
use super::outcome::Outcome;
use super::pseudoflow::Pseudoflow;
use super::simplex::{Hint, Simplex};
use crate::runtime::Runtime;

/// The first ε is the median cost over this. Coarser phases rarely help: a phase that starts from
/// no flow is several times cheaper than one that has to mend a coarse flow.
const FIRST_FRACTION: i128 = 8;
/// How many global updates the first phase may spend on an ε before it takes a larger one.
const FIRST_PHASE_PATIENCE: usize = 200;
/// The simplex is tried once ε is at most the median cost in use over this. Sooner, it needs more work
/// than another phase would.
const RIPE_FRACTION: i128 = 4;
/// Until then, phases aim at that cost over this: since they must be paid for, they may as well go further.
const GOAL_FRACTION: i128 = 24;
/// A phase divides ε by this at most. Larger steps make each phase dearer by more than they save.
const LARGEST_STEP: i128 = 16;
/// The simplex first lists the arcs within so many εs of being tight. From 1 to 3 changes little.
const DOUBT: i128 = 2;
/// The simplex's budget, in multiples of the work so far. It mostly needs 1 to 3, and an overrun loses
/// all of it.
const PATIENCE: u64 = 8;
/// And at least this for each node and arc, which is what the next phase may cost. A first phase that
/// was over at once says nothing about either.
const LEAST_PATIENCE: u64 = 200;
/// The simplex's work in one step: about a millisecond.
const SLICE: u64 = 200_000;

/// What a step leads to.
pub(super) enum Step<T: Word> {
    Going,
    Done(Outcome<T>),
    /// The sums outgrow `T`.
    TooNarrow,
}

enum Stage<T: Word> {
    /// With the number of global updates made.
    Refining {
        phase: Box<Phase<T>>,
        updates: usize,
    },
    /// The residual graph is dropped first, so that it and the basis are never held together.
    CrossingOver {
        simplex: Box<Simplex<T>>,
        prices: Vec<T::Sum>,
        epsilon: i128,
        deadline: u64,
    },
    Over,
}

/// A solve that goes a step at a time, so that it can be raced.
pub(super) struct CostScaling<'a, T: Word> {
    network: &'a Network<'a, T>,
    /// A unit of cost is 2 to this power in prices and in ε.
    scale: usize,
    stage: Stage<T>,
    /// The flow at the end of the last phase.
    feasible: Option<Vec<T>>,
    /// The arcs of the phase in hand, if it has fixed the others.
    free_arcs: Option<Vec<u32>>,
    /// After a crossover has overrun, the next waits for this ε.
    next_try: i128,
    began: u64,
}

impl<'a, T: Word> CostScaling<'a, T> {
    /// Starts from a pseudoflow, and potentials, none positive, that prove it optimal. `None` if they
    /// outgrow `T`.
    pub(super) fn new(
        network: &'a Network<'a, T>,
        flow: Pseudoflow<T>,
        mut potentials: Vec<T::Sum>,
        runtime: &Runtime,
    ) -> Option<Self> {
        // Prices need a unit below 1/n to prove anything by themselves. With costs too large for
        // that, a coarser one still takes the simplex close.
        let nodes = network.node_count() as i128 + 2;
        let spare = T::Sum::MAX.int() / 64 / nodes / network.max_cost.int().max(1);
        let scale = spare.clamp(1, 2 * nodes).ilog2() as usize;
        if potentials.iter().any(|&potential| potential < -(T::Sum::MAX >> (3 + scale))) {
            return None;
        }
        potentials.iter_mut().for_each(|potential| *potential = *potential << scale);
        let first = ((median_cost(network, |_| true) << scale) / FIRST_FRACTION).max(1);
        let phase = Box::new(Phase::new(flow, potentials, scale, first));
        let stage = Stage::Refining { phase, updates: 0 };
        Some(Self {
            network,
            scale,
            stage,
            feasible: None,
            free_arcs: None,
            next_try: i128::MAX,
            began: runtime.work(),
        })
    }

    pub(super) fn is_crossing_over(&self) -> bool {
        matches!(self.stage, Stage::CrossingOver { .. })
    }

    /// `None` if the sums outgrow `T`.
    pub(super) fn finish(mut self, runtime: &mut Runtime) -> Option<Outcome<T>> {
        loop {
            match self.step(runtime) {
                Step::Going => {}
                Step::Done(outcome) => return Some(outcome),
                Step::TooNarrow => return None,
            }
        }
    }

    /// The best feasible flow so far, for a solve that is stopped from outside.
    pub(super) fn into_feasible(self) -> Option<Vec<T>> {
        self.feasible
    }

    pub(super) fn step(&mut self, runtime: &mut Runtime) -> Step<T> {
        match self.advance(runtime) {
            Ok(outcome) => outcome.map_or(Step::Going, Step::Done),
            Err(Snag::Stopped(reason)) => {
                Step::Done(Err(Halt::Stopped(reason, self.feasible.take())))
            }
            Err(Snag::TooNarrow) => Step::TooNarrow,
            Err(Snag::Infeasible) => Step::Done(Err(Halt::Infeasible(match &self.stage {
                Stage::Refining { phase, .. } => Some(phase.flow.flow(self.network)),
                _ => None,
            }))),
        }
    }

    fn advance(&mut self, runtime: &mut Runtime) -> Result<Option<Outcome<T>>, Snag> {
        match &mut self.stage {
            Stage::Refining { phase, updates } => {
                let all_reach_a_deficit = phase.update_prices(runtime)?;
                *updates += 1;
                let is_slow = !all_reach_a_deficit || *updates % FIRST_PHASE_PATIENCE == 0;
                if is_slow && self.feasible.is_none() {
                    // At this ε every flow is ε-optimal with no prices at all.
                    let largest = self.network.max_cost.int().max(1) << self.scale;
                    if !all_reach_a_deficit && phase.epsilon.int() >= largest {
                        return Err(Snag::Infeasible);
                    }
                    let raised = phase.epsilon.int() << if all_reach_a_deficit { 1 } else { 4 };
                    phase.epsilon = T::Sum::of(raised.min(largest));
                } else if phase.discharge(runtime)? {
                    self.end_phase(runtime)?;
                }
            }
            Stage::CrossingOver { simplex, deadline, .. } => {
                let (deadline, ended) = (*deadline, simplex.optimise(self.network, SLICE, runtime));
                if ended != Ok(false) || runtime.work() > deadline {
                    return self.end_crossover(ended, runtime);
                }
            }
            Stage::Over => unreachable!("no step follows the last"),
        }
        Ok(None)
    }

    fn end_phase(&mut self, runtime: &mut Runtime) -> Result<(), Snag> {
        let Stage::Refining { phase, .. } = std::mem::replace(&mut self.stage, Stage::Over) else {
            unreachable!("only a phase ends")
        };
        let (network, epsilon) = (self.network, phase.epsilon.int());
        debug_assert!(phase.flow.is_feasible() && phase.is_epsilon_optimal());
        let (graph, prices) = phase.into_parts();
        let flow = self.feasible.get_or_insert_with(|| vec![T::zero(); network.arc_count()]);
        match &self.free_arcs {
            Some(arcs) => {
                let arcs = arcs.iter().map(|&arc| arc as usize);
                arcs.clone()
                    .zip(graph.flow_on(network, arcs))
                    .for_each(|(arc, amount)| flow[arc] = amount);
            }
            None => flow
                .iter_mut()
                .zip(graph.flow_on(network, 0..network.arc_count()))
                .for_each(|(old, new)| *old = new),
        }
        let in_use = median_in_use(network, flow) << self.scale;
        if epsilon > self.next_try.min(in_use / RIPE_FRACTION).max(1) {
            let next = self.next_epsilon(epsilon, in_use);
            return self.start_phase(Some(graph), prices, [epsilon, next], runtime);
        }
        drop(graph);
        let potentials: Vec<T::Sum> = prices.iter().map(|&price| price >> self.scale).collect();
        let doubt = T::Sum::of(((DOUBT * epsilon) >> self.scale) + 2);
        let budget = if epsilon == 1 {
            u64::MAX
        } else {
            (PATIENCE * (runtime.work() - self.began)).max(LEAST_PATIENCE * network.size())
        };
        let hint = Some(Hint { potentials: &potentials, doubt });
        let simplex = Box::new(Simplex::new(network, Some(flow), hint, runtime)?);
        let deadline = budget.saturating_add(runtime.work());
        self.stage = Stage::CrossingOver { simplex, prices, epsilon, deadline };
        Ok(())
    }

    /// `graph` is the last phase's, if it is still there.
    fn start_phase(
        &mut self,
        graph: Option<Pseudoflow<T>>,
        prices: Vec<T::Sum>,
        [last, next]: [i128; 2],
        runtime: &mut Runtime,
    ) -> Result<(), Snag> {
        let (network, flow) = (self.network, self.feasible.as_deref());
        // The last phase has every arc, and so proves the flow optimal.
        let free_arcs = match flow.filter(|_| next > 1) {
            Some(flow) => free_arcs(network, flow, &prices, self.scale, T::Sum::of(last), runtime)?,
            None => None,
        };
        let graph = graph.filter(|_| self.free_arcs.is_none() && free_arcs.is_none());
        let mut graph = match (graph, &free_arcs) {
            (Some(graph), _) => graph,
            (None, Some(arcs)) => Pseudoflow::on_arcs(
                network,
                arcs.len(),
                |index| arcs[index] as usize,
                flow,
                runtime,
            )?,
            (None, None) => Pseudoflow::new(network, flow, runtime)?,
        };
        self.free_arcs = free_arcs;
        graph.saturate(&prices, self.scale, T::one(), runtime)?;
        let phase = Box::new(Phase::new(graph, prices, self.scale, next));
        self.stage = Stage::Refining { phase, updates: 0 };
        Ok(())
    }

    fn end_crossover(
        &mut self,
        ended: Result<bool, crate::StopReason>,
        runtime: &mut Runtime,
    ) -> Result<Option<Outcome<T>>, Snag> {
        let Stage::CrossingOver { simplex, prices, epsilon, .. } =
            std::mem::replace(&mut self.stage, Stage::Over)
        else {
            unreachable!("only a crossover ends")
        };
        if ended != Ok(false) {
            self.feasible = None;
            return Ok(Some(simplex.conclude(self.network, ended.map(drop))));
        }
        drop(simplex);
        self.next_try = epsilon / LARGEST_STEP;
        self.start_phase(None, prices, [epsilon, self.next_epsilon(epsilon, i128::MAX)], runtime)?;
        Ok(None)
    }

    fn next_epsilon(&self, epsilon: i128, in_use: i128) -> i128 {
        let goal = self.next_try.min(in_use / GOAL_FRACTION);
        (goal.clamp(epsilon / LARGEST_STEP, epsilon / 2)).max(1)
    }
}
