//! Cycle cancelling in polynomial time: cancel and tighten (Goldberg and Tarjan, 1989).
//!
//! The flow is feasible throughout. Each phase starts with no reduced cost below -2ε, and ends with
//! none below -ε; call an edge that is still below *bad*, and any negative edge *admissible*.
//!
//! *Cancel* fills the admissible cycles that can be reached from bad edges. The edges that this opens
//! are positive, so each cycle removes an admissible edge and there are at most m. *Tighten* then
//! gives each node a level, the most bad edges on an admissible path to it, and lowers its potential
//! by that many times ε, and others' as far as it must so that no edge turns bad. This rids the
//! nodes of the top level of their bad entering edges, so a phase has at most n rounds.
//!
//! Costs are multiplied by n + 1, so that ε = 1 means optimal. The whole takes O(n²m² log nC) time
//! at worst. After 4n levels in a phase, a round gets only one. So a phase lowers a potential by at
//! most 5nε, and all stay within a few times n²C.

use super::network::{Halt, Network, Word};
use super::outcome::{Optimum, Outcome};
use crate::StopReason;
use crate::blocks::adjacency::Adjacency;
use crate::blocks::cycle::search::{Edge, Found, search};
use crate::runtime::Runtime;

pub(super) fn solve<T: Word>(
    network: &Network<T>,
    feasible: Vec<T>,
    runtime: &mut Runtime,
) -> Outcome<T> {
    let mut graph = Graph::new(network, &feasible);
    let potentials = graph.optimise(runtime);
    let flow =
        graph.forward.iter().map(|&edge| graph.room[graph.twin[edge as usize] as usize]).collect();
    match potentials {
        Ok(potentials) => Ok(Optimum::new(flow, &potentials)),
        Err(reason) => Err(Halt::Stopped(reason, Some(flow))),
    }
}

/// Both directions of every arc, ordered by the node that they leave.
struct Graph<T> {
    first: Vec<usize>,
    head: Vec<u32>,
    twin: Vec<u32>,
    cost: Vec<i128>,
    room: Vec<T>,
    /// The forward edge of each arc.
    forward: Vec<u32>,
    potential: Vec<i128>,
}

#[derive(Clone, Copy, Default)]
struct Visit {
    /// How many of the node's edges lead to no more cycles in this round.
    scanned: u32,
    state: State,
    level: u32,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Unseen,
    OnPath,
    Finished,
}

impl<T: Word> Graph<T> {
    fn new(network: &Network<T>, flow: &[T]) -> Self {
        // Direction `2 * arc` is forward, and the next one backward.
        let tail = |side: usize| [network.tail, network.head][side % 2][side / 2];
        let nodes = network.node_count();
        let leaving = Adjacency::new(nodes, (0..2 * network.arc_count()).map(tail));
        let (mut first, mut sides) = (vec![0], Vec::new());
        for node in 0..nodes as u32 {
            sides.extend(leaving.of(node).iter().map(|&side| side as usize));
            first.push(sides.len());
        }
        let mut place = vec![0; sides.len()];
        sides.iter().zip(0..).for_each(|(&side, edge)| place[side] = edge);
        let cost = |side: usize| [1, -1][side % 2] * network.cost[side / 2].int();
        let room =
            |side: usize| [network.capacity[side / 2] - flow[side / 2], flow[side / 2]][side % 2];
        Self {
            first,
            head: sides.iter().map(|&side| tail(side ^ 1)).collect(),
            twin: sides.iter().map(|&side| place[side ^ 1]).collect(),
            cost: sides.iter().map(|&side| cost(side) * (nodes as i128 + 1)).collect(),
            room: sides.iter().map(|&side| room(side)).collect(),
            forward: place.into_iter().step_by(2).collect(),
            potential: vec![0; nodes],
        }
    }

    /// Runs phases until the search finds no negative cycle, and returns its distances.
    fn optimise(&mut self, runtime: &mut Runtime) -> Result<Vec<i128>, StopReason> {
        let nodes = self.potential.len();
        loop {
            let open: Vec<usize> =
                (0..self.head.len()).filter(|&edge| !self.room[edge].is_zero()).collect();
            let unscaled = |&edge: &usize| Edge {
                tail: self.tail(edge) as u32,
                head: self.head[edge],
                cost: self.cost[edge] / (nodes as i128 + 1),
            };
            let edges: Vec<Edge> = open.iter().map(unscaled).collect();
            if let Found::Distances(distances) = search(nodes, &edges, runtime)? {
                return Ok(distances);
            }
            // A negative cycle costs at most -(n + 1), so some edge is at -2 or below.
            let worst = open.iter().map(|&edge| self.reduced_cost(self.tail(edge), edge)).min();
            self.phase((1 - worst.unwrap_or(0)) / 2, open, runtime)?;
        }
    }

    fn phase(
        &mut self,
        epsilon: i128,
        mut bad: Vec<usize>,
        runtime: &mut Runtime,
    ) -> Result<(), StopReason> {
        let mut visits = vec![Visit::default(); self.potential.len()];
        let mut finished = Vec::new();
        let mut levels_left = 4 * visits.len().min(1 << 29) as u32;
        loop {
            runtime.spend(visits.len() + bad.len())?;
            bad.retain(|&edge| self.is_below(self.tail(edge), edge, -epsilon));
            if bad.is_empty() {
                return Ok(());
            }
            visits.fill(Visit::default());
            finished.clear();
            for &edge in &bad {
                self.cancel(self.head[edge] as usize, &mut visits, &mut finished, runtime)?;
            }
            for &edge in bad.iter().filter(|&&edge| !self.room[edge].is_zero()) {
                visits[self.head[edge] as usize].level = 1;
            }
            let top = self.tighten(epsilon, levels_left.max(1), &mut visits, &finished);
            levels_left = levels_left.saturating_sub(top);
        }
    }

    /// Fills every admissible cycle that `start` reaches. A node is finished after all it reaches.
    fn cancel(
        &mut self,
        start: usize,
        visits: &mut [Visit],
        finished: &mut Vec<usize>,
        runtime: &mut Runtime,
    ) -> Result<(), StopReason> {
        let mut path: Vec<usize> = Vec::new();
        while visits[start].state != State::Finished {
            let node = path.last().map_or(start, |&edge| self.head[edge] as usize);
            visits[node].state = State::OnPath;
            let unscanned = self.first[node] + visits[node].scanned as usize..self.first[node + 1];
            let Some(edge) = unscanned.into_iter().find(|&edge| {
                self.is_below(node, edge, 0)
                    && visits[self.head[edge] as usize].state != State::Finished
            }) else {
                visits[node].state = State::Finished;
                finished.push(node);
                path.pop();
                runtime.spend(2 * (self.first[node + 1] - self.first[node]))?;
                continue;
            };
            visits[node].scanned = (edge - self.first[node]) as u32;
            path.push(edge);
            let head = self.head[edge] as usize;
            if visits[head].state == State::OnPath {
                let top = path.iter().rposition(|&edge| self.tail(edge) == head).unwrap_or(0);
                runtime.spend(path.len() - top)?;
                let first_full = top + self.fill(&path[top..]);
                for &edge in &path[first_full + 1..] {
                    visits[self.tail(edge)].state = State::Unseen;
                }
                path.truncate(first_full);
            }
        }
        Ok(())
    }

    /// Sends all that fits around a cycle, and returns the place of the first edge that is full.
    fn fill(&mut self, cycle: &[usize]) -> usize {
        let rooms = cycle.iter().map(|&edge| self.room[edge]).zip(0..);
        let (amount, first_full) = rooms.min().unwrap_or_default();
        for &edge in cycle {
            self.room[edge] -= amount;
            self.room[self.twin[edge] as usize] += amount;
        }
        first_full
    }

    /// Lowers each potential by ε times its level, and returns the top level, at most `cap`.
    fn tighten(
        &mut self,
        epsilon: i128,
        cap: u32,
        visits: &mut [Visit],
        finished: &[usize],
    ) -> u32 {
        let mut by_level: Vec<Vec<usize>> = Vec::new();
        for &node in finished.iter().rev() {
            let level = visits[node].level.min(cap);
            visits[node].level = level;
            by_level.resize(by_level.len().max(level as usize + 1), Vec::new());
            by_level[level as usize].push(node);
            for edge in self.edges(node).filter(|&edge| self.is_below(node, edge, 0)) {
                let next = &mut visits[self.head[edge] as usize].level;
                *next = (*next).max(level + u32::from(self.is_below(node, edge, -epsilon)));
            }
        }

        // From the top down, as in Dijkstra's search, drag along the head of any edge that would
        // turn bad or worse.
        let mut lowered = Vec::new();
        for level in (1..by_level.len() as u32).rev() {
            while let Some(node) = by_level[level as usize].pop() {
                if visits[node].level != level {
                    continue;
                }
                lowered.push(node);
                for edge in self.edges(node).filter(|&edge| !self.room[edge].is_zero()) {
                    let head = self.head[edge] as usize;
                    let gap = i128::from(level.saturating_sub(visits[head].level));
                    let slack = self.reduced_cost(node, edge) + epsilon;
                    if gap > 0 && slack < gap * epsilon {
                        visits[head].level = level - (slack.max(0) / epsilon) as u32;
                        by_level[visits[head].level as usize].push(head);
                    }
                }
            }
        }
        for node in lowered {
            self.potential[node] -= i128::from(visits[node].level) * epsilon;
        }
        by_level.len() as u32 - 1
    }

    #[inline]
    fn edges(&self, node: usize) -> std::ops::Range<usize> {
        self.first[node]..self.first[node + 1]
    }

    #[inline]
    fn tail(&self, edge: usize) -> usize {
        self.head[self.twin[edge] as usize] as usize
    }

    #[inline]
    fn reduced_cost(&self, tail: usize, edge: usize) -> i128 {
        self.cost[edge] + self.potential[tail] - self.potential[self.head[edge] as usize]
    }

    /// Whether an edge has room, and a reduced cost below `limit`.
    #[inline]
    fn is_below(&self, tail: usize, edge: usize, limit: i128) -> bool {
        !self.room[edge].is_zero() && self.reduced_cost(tail, edge) < limit
    }
}
