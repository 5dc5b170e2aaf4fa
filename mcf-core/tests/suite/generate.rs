//! Random problems that are rich in the cases that solvers get wrong.

use mcf_core::{Bounds, NodeId, Number, Problem, Supply};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

#[derive(Clone, Copy)]
pub struct Shape {
    pub nodes: usize,
    pub arcs: usize,
    pub amount: i64,
    pub cost: i64,
    pub unlimited: bool,
    pub inexact: bool,
    /// Whether the numbers of nodes and arcs are as given, and not drawn up to those.
    pub full_size: bool,
}

/// Small enough to try every flow.
pub const TINY: Shape = Shape {
    nodes: 4,
    arcs: 5,
    amount: 3,
    cost: 4,
    unlimited: false,
    inexact: true,
    full_size: false,
};
pub const SMALL: Shape = Shape {
    nodes: 9,
    arcs: 24,
    amount: 9,
    cost: 9,
    unlimited: true,
    inexact: true,
    full_size: false,
};
pub const MEDIUM: Shape = Shape {
    nodes: 90,
    arcs: 600,
    amount: 1000,
    cost: 1000,
    unlimited: true,
    inexact: true,
    full_size: false,
};

/// These two are past the sizes at which `Auto` and the simplex change their ways.
pub const LARGE: Shape =
    Shape { nodes: 3200, arcs: 10_000, unlimited: false, full_size: true, ..MEDIUM };
pub const DENSE: Shape = Shape { nodes: 60, arcs: 4000, ..LARGE };

/// Runs a case for each seed, and names the seed that fails.
pub fn for_seeds(count: u64, mut case: impl FnMut(&mut StdRng)) {
    struct Seed(u64);
    impl Drop for Seed {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("failed on seed {}", self.0);
            }
        }
    }
    for seed in (0..count).map(Seed) {
        case(&mut StdRng::seed_from_u64(seed.0));
    }
}

impl Shape {
    /// A problem with a flow that is feasible for it. Each draw decides afresh whether to have
    /// lower bounds, negative or all-equal costs, disconnected parts and so on.
    pub fn feasible(self, rng: &mut StdRng) -> (Problem, Vec<i64>) {
        let mut count = |most| if self.full_size { most } else { rng.random_range(0..=most) };
        let nodes = count(self.nodes);
        let arcs = if nodes == 0 { 0 } else { count(self.arcs) };
        let parts = if rng.random_bool(0.2) { 2 } else { 1 };
        let shape = Self {
            amount: if rng.random_bool(0.15) { 1 } else { self.amount },
            unlimited: self.unlimited && rng.random_bool(0.5),
            inexact: self.inexact && rng.random_bool(0.3),
            ..self
        };
        let has_lower = rng.random_bool(0.5);
        let costs = match rng.random_range(0..8) {
            0 => (0, 0),
            1 => [rng.random_range(-self.cost..=self.cost); 2].into(),
            2..5 => (0, self.cost),
            5 => (-self.cost / 4, self.cost),
            _ => (-self.cost, self.cost),
        };

        let mut problem = Problem::new();
        let ids: Vec<NodeId> = (0..nodes).map(|_| problem.add_node(0)).collect();
        let mut flows = Vec::new();
        for _ in 0..arcs {
            let [tail, head] = [(); 2].map(|()| rng.random_range(0..nodes));
            let head = if head % parts == tail % parts { head } else { tail };
            let bounds = shape.bounds(rng, has_lower);
            let (lower, upper) = (bounds.lower(), bounds.upper());
            let most = upper.unwrap_or(lower + shape.amount);
            flows.push(if rng.random_bool(0.4) { lower } else { rng.random_range(lower..=most) });
            problem.add_arc(ids[tail], ids[head], bounds, rng.random_range(costs.0..=costs.1));
        }
        for (node, net) in ids.into_iter().zip(nets(&problem, &flows)) {
            problem.set_supply(node, shape.supply_allowing(rng, net)).unwrap();
        }
        (problem, flows)
    }

    /// A problem that may be infeasible too.
    pub fn any(self, rng: &mut StdRng) -> Problem {
        let (mut problem, _) = self.feasible(rng);
        if problem.node_count() > 0 && rng.random_bool(0.35) {
            let amount = rng.random_range(1..=self.amount);
            let back = if rng.random_bool(0.8) { -amount } else { 0 };
            for change in [amount, back] {
                let node = node(rng, &problem);
                if let Some(Supply::Exactly(supply)) = problem.supply(node) {
                    problem.set_supply(node, supply + change).unwrap();
                }
            }
        }
        problem
    }

    pub fn bounds(self, rng: &mut StdRng, has_lower: bool) -> Bounds<i64> {
        let has_lower = has_lower && rng.random_bool(0.4);
        let lower = if has_lower { rng.random_range(-self.amount..=self.amount) } else { 0 };
        let is_limited = !(self.unlimited && rng.random_bool(0.25));
        Bounds::new(lower, is_limited.then(|| lower + rng.random_range(0..=self.amount)))
    }

    pub fn supply_allowing(self, rng: &mut StdRng, net: i64) -> Supply<i64> {
        let slack = rng.random_range(0..=self.amount);
        match rng.random_range(0..8) {
            _ if !self.inexact => Supply::Exactly(net),
            0 | 1 if net >= 0 => Supply::GivesAtMost(net + slack),
            1 | 2 if net <= 0 => Supply::TakesAtMost(slack - net),
            3 if net >= 0 => Supply::GivesAtLeast((net - slack).max(0)),
            3 | 4 if net <= 0 => Supply::TakesAtLeast((-net - slack).max(0)),
            _ => Supply::Exactly(net),
        }
    }
}

pub fn node(rng: &mut StdRng, problem: &Problem) -> NodeId {
    NodeId::new(rng.random_range(0..problem.node_count()))
}

/// Outflow minus inflow at each node.
pub fn nets(problem: &Problem, flows: &[i64]) -> Vec<i64> {
    let mut nets = vec![0; problem.node_count()];
    for (arc, flow) in problem.arcs().zip(flows) {
        nets[arc.tail.index()] += flow;
        nets[arc.head.index()] -= flow;
    }
    nets
}

/// The same network with other numbers. `amount` must keep order and sign.
pub fn convert<F: Number, C: Number>(
    problem: &Problem,
    amount: impl Fn(i64) -> F,
    mut cost: impl FnMut(i64) -> C,
) -> Problem<F, C> {
    let mut converted = Problem::new();
    for (_, supply) in problem.nodes() {
        converted.add_node(match supply {
            Supply::Exactly(x) => Supply::Exactly(amount(x)),
            Supply::GivesAtMost(x) => Supply::GivesAtMost(amount(x)),
            Supply::GivesAtLeast(x) => Supply::GivesAtLeast(amount(x)),
            Supply::TakesAtMost(x) => Supply::TakesAtMost(amount(x)),
            Supply::TakesAtLeast(x) => Supply::TakesAtLeast(amount(x)),
            _ => unreachable!(),
        });
    }
    for arc in problem.arcs() {
        let bounds = Bounds::new(amount(arc.bounds.lower()), arc.bounds.upper().map(&amount));
        converted.add_arc(arc.tail, arc.head, bounds, cost(arc.cost));
    }
    converted
}
