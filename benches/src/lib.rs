//! Seeded instance generators for the benchmarks.

use mcf_core::{NodeId, Problem};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// A circulation with eight arcs a node, of which a tenth have a negative cost.
pub fn circulation(nodes: usize) -> Problem {
    let mut rng = StdRng::seed_from_u64(1);
    let mut problem = Problem::new();
    let ids: Vec<NodeId> = (0..nodes).map(|_| problem.add_node(0)).collect();
    for _ in 0..8 * nodes {
        let [tail, head] = [(); 2].map(|()| ids[rng.random_range(0..nodes)]);
        problem.add_arc(tail, head, rng.random_range(1..=1000), rng.random_range(-1000..9000));
    }
    problem
}

/// Flow from the left of a square grid to its right. The cycles of its pivots are long.
pub fn grid(side: usize) -> Problem {
    let mut rng = StdRng::seed_from_u64(1);
    let mut problem = Problem::new();
    let supply = |column| 100 * (i64::from(column == 0) - i64::from(column == side - 1));
    let ids: Vec<NodeId> = (0..side * side).map(|at| problem.add_node(supply(at % side))).collect();
    for at in 0..side * side {
        let right = (at % side + 1 < side).then_some(at + 1);
        let below = Some(at + side).filter(|&below| below < side * side);
        for to in [right, below, at.checked_sub(side)].into_iter().flatten() {
            problem.add_arc(
                ids[at],
                ids[to],
                rng.random_range(100..=300),
                rng.random_range(1..=10_000),
            );
        }
    }
    problem
}

/// An arc from each of `side` sources to each of as many sinks.
pub fn dense(side: usize) -> Problem {
    let mut rng = StdRng::seed_from_u64(1);
    let mut problem = Problem::new();
    let amounts: Vec<i64> = (0..side).map(|_| rng.random_range(1..=1000)).collect();
    let sources: Vec<NodeId> = amounts.iter().map(|&amount| problem.add_node(amount)).collect();
    let sinks: Vec<NodeId> = amounts.iter().map(|&amount| problem.add_node(-amount)).collect();
    for &source in &sources {
        for &sink in &sinks {
            problem.add_arc(source, sink, 1000, rng.random_range(1..=1_000_000));
        }
    }
    problem
}
