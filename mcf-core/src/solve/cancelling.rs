//! Cycle cancelling in polynomial time: cancel and tighten, with cost scaling.
//!
//! The flow is feasible throughout. Each phase starts with no reduced cost below -2ε, and ends with
//! none below -ε; call an edge that is still below *bad*, and any negative edge *admissible*.
//!
//! *Cancel* fills the admissible cycles that can be reached from bad edges. The edges that this opens
//! are positive, so each cycle removes an admissible edge and there are at most m. *Tighten* then
//! gives each node a level, the most bad edges on an admissible path to it, and lowers the potentials
//! from one level upwards by ε. No admissible edge leaves that set, so no edge turns bad, and the
//! nodes of that level are rid of their bad entering edges. So a phase has at most n rounds.
//!
//! Costs are multiplied by n + 1, so that ε = 1 means optimal. The whole takes O(n²m log nC) time.
//! A phase lowers a potential by at most nε, which keeps all within a few times n²C.

use super::network::{Halt, Network, Optimum, Outcome, Word};
use crate::StopReason;
use crate::control::Control;
use crate::cycle::adjacency::Adjacency;
use crate::cycle::search::{Edge, Found, search};

pub(super) fn solve<T: Word>(
    network: &Network<T>,
    feasible: Vec<T>,
    control: &mut Control,
) -> Outcome<T> {
    let mut graph = Graph::new(network, &feasible);
    let potentials = graph.optimise(control);
    let flow =
        graph.forward.iter().map(|&edge| graph.room[graph.twin[edge as usize] as usize]).collect();
    match potentials {
        Ok(potentials) => Ok(Optimum { flow, potentials }),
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
    has_bad_edge: bool,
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
    fn optimise(&mut self, control: &mut Control) -> Result<Vec<i128>, StopReason> {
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
            if let Found::Distances(distances) = search(nodes, &edges, control)? {
                return Ok(distances);
            }
            // A negative cycle costs at most -(n + 1), so some edge is at -2 or below.
            let worst = open.iter().map(|&edge| self.reduced_cost(self.tail(edge), edge)).min();
            self.phase((1 - worst.unwrap_or(0)) / 2, open, control)?;
        }
    }

    fn phase(
        &mut self,
        epsilon: i128,
        mut bad: Vec<usize>,
        control: &mut Control,
    ) -> Result<(), StopReason> {
        let mut visits = vec![Visit::default(); self.potential.len()];
        let mut finished = Vec::new();
        loop {
            control.spend(visits.len() + bad.len())?;
            bad.retain(|&edge| self.is_below(self.tail(edge), edge, -epsilon));
            if bad.is_empty() {
                return Ok(());
            }
            visits.fill(Visit::default());
            finished.clear();
            for &edge in &bad {
                self.cancel(self.head[edge] as usize, &mut visits, &mut finished, control)?;
            }
            for &edge in bad.iter().filter(|&&edge| !self.room[edge].is_zero()) {
                let visit = &mut visits[self.head[edge] as usize];
                (visit.level, visit.has_bad_edge) = (1, true);
            }
            self.tighten(epsilon, &mut visits, &finished);
        }
    }

    /// Fills every admissible cycle that `start` reaches. A node is finished after all it reaches.
    fn cancel(
        &mut self,
        start: usize,
        visits: &mut [Visit],
        finished: &mut Vec<usize>,
        control: &mut Control,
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
                control.spend(2 * (self.first[node + 1] - self.first[node]))?;
                continue;
            };
            visits[node].scanned = (edge - self.first[node]) as u32;
            path.push(edge);
            let head = self.head[edge] as usize;
            if visits[head].state == State::OnPath {
                let top = path.iter().rposition(|&edge| self.tail(edge) == head).unwrap_or(0);
                control.spend(path.len() - top)?;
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

    /// Lowers the potentials from that level upwards which has the most nodes with a bad edge.
    fn tighten(&mut self, epsilon: i128, visits: &mut [Visit], finished: &[usize]) {
        let mut helped = vec![0u32; finished.len() + 1];
        for &node in finished.iter().rev() {
            let Visit { level, has_bad_edge, .. } = visits[node];
            helped[level as usize] += u32::from(has_bad_edge);
            for edge in self.first[node]..self.first[node + 1] {
                if self.is_below(node, edge, 0) {
                    let next = &mut visits[self.head[edge] as usize].level;
                    *next = (*next).max(level + u32::from(self.is_below(node, edge, -epsilon)));
                }
            }
        }
        let chosen = (1..helped.len()).rev().max_by_key(|&level| helped[level]).unwrap_or(1);
        for &node in finished.iter().filter(|&&node| visits[node].level as usize >= chosen) {
            self.potential[node] -= epsilon;
        }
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
