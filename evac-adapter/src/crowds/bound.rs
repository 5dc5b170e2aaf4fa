//! A proven least time to clear: a cut over time (Ford and Fulkerson, 1958).
//!
//! A cut is a deadline, and a time for each node. Someone is *behind* while at a node at or after its
//! time. Whoever starts behind and is safe before the deadline must enter some arc in the window from
//! its tail's time to its head's less the walk, or a door between its shelter's time and the deadline.
//! If those windows admit too few, no plan clears before the deadline.
//!
//! A coarse time-expanded maximum flow guesses which crowd is stuck and which shelters fill. Static
//! min-cost flows then give that crowd's least time, and their potentials are the cut. Only
//! [`Prover::check`] has to be right.

use mcf_core::{NodeId, Options, Problem};

use super::gates::{Gates, MINUTE, Micros, NEVER, minutes, walk};
use crate::outcome::crowds::ClearBound;

/// Static flows count thousandths of a person a minute, and the expanded one sixteenths of a person.
const MILLI: i64 = 1000;
const UNITS: i64 = 16;
/// No step of the expansion is shorter, and it is left out if it could have fewer steps.
const LEAST_STEP: Micros = 2_000_000;
const LEAST_STEPS: usize = 10;
/// The most expansions that are solved.
const ROUNDS: usize = 8;
/// Whole people pass a gate a little sooner than a fluid, so a deadline first steps back by this.
const STEP_BACK: Micros = 400_000;

/// People who reach a node at some time.
pub(super) struct Source {
    pub(super) node: u32,
    pub(super) time: Micros,
    pub(super) people: u64,
}

pub(super) struct Prover<'a> {
    pub(super) gates: &'a Gates,
    /// Each can reach a shelter.
    pub(super) sources: Vec<Source>,
    /// So many of their people may stay without a place.
    pub(super) spare: u64,
    /// That of the quickest group.
    pub(super) pace: f64,
    pub(super) options: &'a dyn Fn() -> Options,
}

/// The sources that are stuck, and the shelters that fill.
struct Guess {
    is_stuck: Vec<bool>,
    is_full: Vec<bool>,
}

impl Prover<'_> {
    /// The best bound that expansions of about `size` nodes lead to. Some plan clears at `reached`.
    pub(super) fn prove(&self, size: usize, reached: Micros) -> (Micros, ClearBound) {
        let mut best = self.walking_bound();
        // A good plan is near the bound, which spares the early rounds.
        let (mut horizon, mut is_hopeful) = (best.0.max(reached / 100 * 93), true);
        for _ in 0..ROUNDS {
            let Some(step) = self.step(size, horizon).filter(|_| horizon < reached) else { break };
            match self.guess(step, horizon / step + 1) {
                Some(guess) => {
                    best = self.least_time(&guess, best.0, reached).unwrap_or(best);
                    (horizon, is_hopeful) = (best.0.max(horizon + step), false);
                }
                None if std::mem::take(&mut is_hopeful) && horizon > best.0 => horizon = best.0,
                None => break,
            }
        }
        best
    }

    /// The longest walk to a nearest shelter that the spare people cannot cover for.
    fn walking_bound(&self) -> (Micros, ClearBound) {
        let mut walks: Vec<_> = self
            .sources
            .iter()
            .map(|it| (it.time + self.gates.rest(it.node, self.pace), it))
            .collect();
        walks.sort_by_key(|it| std::cmp::Reverse(it.0));
        let mut people = 0;
        let last = walks.iter().find(|it| {
            people += it.1.people;
            people > self.spare
        });
        // Each arc's walk is rounded by itself.
        let rounding = if self.pace.fract() == 0.0 { 0 } else { self.gates.nodes() as Micros };
        let time = last.map_or(0, |it| (it.0 - rounding).max(0));
        (
            time,
            ClearBound {
                minutes: minutes(time),
                people: last.map_or(0, |_| people),
                ..ClearBound::default()
            },
        )
    }

    fn arcs(&self) -> impl Iterator<Item = (usize, usize, Micros, Micros)> {
        let gates = self.gates;
        gates.arcs_from.iter().enumerate().flat_map(move |(tail, arcs)| {
            arcs.iter().map(move |&arc| {
                let edge = gates.edge(arc);
                (tail, gates.head(arc) as usize, walk(edge.ticks, self.pace), edge.headway)
            })
        })
    }

    /// Each open shelter, with its node and its door's headway.
    fn doors(&self) -> impl Iterator<Item = (usize, usize, Micros)> {
        let gates = self.gates;
        let open = (0..gates.places.len()).filter(move |&at| gates.places[at] > 0);
        open.map(move |at| (at, gates.street_nodes as usize + at, gates.headways[gates.door(at)]))
    }

    /// What the cut says, if it holds.
    fn check(&self, deadline: Micros, times: &[Micros]) -> Option<ClearBound> {
        let admitted = |headway: Micros, window: Micros| match (headway, window) {
            (_, ..=0) => 0,
            (0, _) => u64::MAX,
            _ => (window as u64).div_ceil(headway as u64),
        };
        let behind = self.sources.iter().filter(|it| it.time >= times[it.node as usize]);
        let people = behind.map(|it| it.people).sum();
        let (mut bound, mut safe) = (
            ClearBound { minutes: minutes(deadline), people, ..ClearBound::default() },
            self.spare,
        );
        for (tail, head, walk, headway) in self.arcs() {
            let passing = admitted(headway, times[head] - walk - times[tail]);
            (safe, bound.streets) = (safe.saturating_add(passing), bound.streets + passing.min(1));
        }
        for (shelter, node, headway) in self.doors() {
            let (passing, places) =
                (admitted(headway, deadline - times[node]), self.gates.places[shelter]);
            safe = safe.saturating_add(passing.min(places));
            *(if passing < places { &mut bound.doors } else { &mut bound.full }) += passing.min(1);
        }
        (safe < people).then_some(bound)
    }

    /// The guessed crowd's least time, if it is over `beat`.
    fn least_time(
        &self,
        guess: &Guess,
        beat: Micros,
        reached: Micros,
    ) -> Option<(Micros, ClearBound)> {
        let crowd =
            self.sources.iter().zip(&guess.is_stuck).filter(|it| *it.1).map(|it| it.0.people);
        let full = self.gates.places.iter().zip(&guess.is_full).filter(|it| *it.1).map(|it| *it.0);
        let need = crowd.sum::<u64>().checked_sub(full.fold(self.spare, u64::saturating_add))?;
        // Newton's method: a steady flow delivers its rate times the deadline, less its cost.
        let mut deadline = reached;
        while deadline > beat {
            let (rate, cost, _) = self.steady_flow(guess, deadline)?;
            let needed = i128::from(need) * i128::from(MILLI * MINUTE) + cost;
            match needed.checked_div(rate.into()).filter(|&sooner| sooner < deadline.into()) {
                Some(sooner) => deadline = sooner as Micros,
                None => break,
            }
        }
        let (mut best, mut holds, mut fails, mut back) = (None, beat, deadline + 1, 0);
        while fails - holds > STEP_BACK / 8 {
            let trial = (deadline - back).max(holds.midpoint(fails));
            let Some((.., times)) = self.steady_flow(guess, trial) else { break };
            match self.check(trial, &times) {
                Some(bound) => (best, holds) = (Some((trial, bound)), trial),
                None => fails = trial,
            }
            back = STEP_BACK.max(2 * back);
        }
        best
    }

    /// The rate and cost of the steady flow that delivers the most by the deadline, and its potentials.
    fn steady_flow(&self, guess: &Guess, deadline: Micros) -> Option<(i64, i128, Vec<Micros>)> {
        // Far above any street's, and yet no sum overflows.
        const UNLIMITED: i64 = 1 << 40;
        let rate = |headway: Micros| (MILLI * MINUTE).checked_div(headway).unwrap_or(UNLIMITED);
        let mut problem: Problem = Problem::new();
        let nodes: Vec<_> = (0..self.gates.nodes() + 2).map(|_| problem.add_node(0)).collect();
        let (source, sink) = (nodes[nodes.len() - 2], nodes[nodes.len() - 1]);
        let back = problem.add_arc(sink, source, 4 * UNLIMITED, -deadline);
        for (tail, head, walk, headway) in self.arcs() {
            problem.add_arc(nodes[tail], nodes[head], rate(headway), walk.min(deadline));
        }
        for (stuck, _) in self.sources.iter().zip(&guess.is_stuck).filter(|it| *it.1) {
            problem.add_arc(
                source,
                nodes[stuck.node as usize],
                8 * UNLIMITED,
                stuck.time.min(deadline),
            );
        }
        for (_, node, headway) in self.doors().filter(|it| !guess.is_full[it.0]) {
            problem.add_arc(nodes[node], sink, rate(headway), 0);
        }
        let best = problem.solve_with(&(self.options)()).ok()?;
        let time = |&node: &NodeId| {
            (best.potential(node) - best.potential(source)).clamp(0, deadline.into()) as Micros
        };
        let cost = best.cost() + i128::from(best.flow(back)) * i128::from(deadline);
        Some((best.flow(back), cost, nodes.iter().map(time).collect()))
    }

    /// The step at which an expansion up to the horizon has about `size` nodes.
    fn step(&self, size: usize, horizon: Micros) -> Option<Micros> {
        let spans = (0..self.gates.nodes() as u32)
            .map(|node| (horizon - self.gates.rest(node, self.pace)).max(0));
        let step = (spans.map(i128::from).sum::<i128>() / size.max(1) as i128) as Micros;
        (size / self.gates.nodes() >= LEAST_STEPS).then_some(step.max(LEAST_STEP))
    }

    /// The source side of a least cut of the expansion, unless everyone gets through. Each node's clock
    /// runs ahead by its walk to the nearest shelter, so only detours are rounded.
    fn guess(&self, step: Micros, steps: Micros) -> Option<Guess> {
        let rest = |node: usize| self.gates.rest(node as u32, self.pace);
        let slot = |time: Micros| (time.min(NEVER) + step / 2) / step;
        let everyone = UNITS * self.sources.iter().map(|it| it.people).sum::<u64>() as i64;
        let rate = |headway: Micros| {
            (UNITS * step + headway / 2)
                .checked_div(headway)
                .map_or(everyone, |it| it.min(everyone))
        };
        let places = |people: u64| UNITS * people.min((everyone / UNITS) as u64) as i64;

        // The sink, those without a place, the shelters' insides, the sources, and each node's copies.
        let (insides, sources) = (2, 2 + self.gates.places.len());
        let mut firsts = vec![sources + self.sources.len()];
        (0..self.gates.nodes()).for_each(|node| {
            firsts.push(firsts[node] + (steps - slot(rest(node))).max(0) as usize)
        });
        let copy = |node: usize, at: Micros| {
            let own = firsts[node] + (at.min(steps) - slot(rest(node))).max(0) as usize;
            (own < firsts[node + 1]).then_some(own)
        };
        let mut problem: Problem = Problem::new();
        for node in 0..firsts[self.gates.nodes()] {
            let source = node.checked_sub(sources).and_then(|at| self.sources.get(at));
            problem.add_node(if node == 0 {
                -everyone
            } else {
                source.map_or(0, |it| places(it.people))
            });
        }
        let mut add = |tail: Option<usize>, head: Option<usize>, room: i64| {
            if let Some((tail, head)) = tail.zip(head).filter(|_| room > 0) {
                problem.add_arc(NodeId::new(tail), NodeId::new(head), room, 0);
            }
        };
        add(Some(1), Some(0), places(self.spare));
        for (at, source) in (sources..).zip(&self.sources) {
            let node = source.node as usize;
            add(Some(at), copy(node, slot(source.time + rest(node))), everyone);
            add(Some(at), Some(1), everyone * i64::from(self.spare > 0));
        }
        for node in 0..self.gates.nodes() {
            (firsts[node] + 1..firsts[node + 1])
                .for_each(|at| add(Some(at - 1), Some(at), everyone));
        }
        for (tail, head, walk, headway) in self.arcs() {
            let detour = slot((walk + rest(head) - rest(tail)).max(0));
            (slot(rest(tail))..steps)
                .for_each(|at| add(copy(tail, at), copy(head, at + detour), rate(headway)));
        }
        for (shelter, node, headway) in self.doors() {
            (0..steps).for_each(|at| add(copy(node, at), Some(insides + shelter), rate(headway)));
            add(Some(insides + shelter), Some(0), places(self.gates.places[shelter]));
        }

        let Err(mcf_core::SolveError::Infeasible(cut)) = problem.solve_with(&(self.options)())
        else {
            return None;
        };
        let is_surplus = cut.kind() == mcf_core::InfeasibleKind::Surplus;
        let mut is_behind = vec![!is_surplus; firsts[0]];
        cut.nodes()
            .iter()
            .filter(|it| it.index() < firsts[0])
            .for_each(|it| is_behind[it.index()] = is_surplus);
        Some(Guess {
            is_full: is_behind[insides..sources].to_vec(),
            is_stuck: is_behind[sources..].to_vec(),
        })
    }
}
