//! A solver that is changed and solved again, against a cold solve of the same problem.

use mcf_core::{ArcId, Number, Options, Problem, Solver, Supply};
use rand::RngExt;
use rand::rngs::StdRng;

use crate::generate::{DENSE, LARGE, MEDIUM, SMALL, Shape, convert, for_seeds, node};
use crate::solvers::{Status, every_algorithm, proven};

/// Makes one random change to `problem`, of a kind that often leaves it feasible.
fn change(problem: &mut Problem, shape: Shape, rng: &mut StdRng) {
    let cost = rng.random_range(-shape.cost / 8..=shape.cost);
    // Now and then a value calls for wider integers than the solver has used so far.
    let cost = if rng.random_bool(0.03) { cost.abs() << 30 } else { cost };
    let arc = ArcId::new(rng.random_range(0..problem.arc_count().max(1)));
    match rng.random_range(0..12) {
        _ if problem.node_count() == 0 => _ = problem.add_node(0),
        0 => _ = problem.add_node(0),
        1..4 => {
            let (tail, head) = (node(rng, problem), node(rng, problem));
            problem.add_arc(tail, head, shape.bounds(rng, false), cost);
        }
        4..6 => {
            let (from, to) = (node(rng, problem), node(rng, problem));
            let amount = rng.random_range(0..=shape.amount / 4);
            for (node, change) in [(from, amount), (to, -amount)] {
                let supply = match problem.supply(node).unwrap() {
                    Supply::Exactly(net) if rng.random_bool(0.9) => Supply::Exactly(net + change),
                    Supply::Exactly(net) => shape.supply_allowing(rng, net + change),
                    _ => shape.supply_allowing(rng, change),
                };
                problem.set_supply(node, supply).unwrap();
            }
        }
        _ if problem.arc_count() == 0 => {}
        6 => problem.set_bounds(arc, shape.bounds(rng, true)).unwrap(),
        7 => problem.set_bounds(arc, 0..=shape.amount << 28).unwrap(),
        _ => problem.set_cost(arc, cost).unwrap(),
    }
}

/// Tells the solver of every way in which `wanted` differs from its problem.
fn follow<F: Number, C: Number>(solver: &mut Solver<F, C>, wanted: &Problem<F, C>) {
    for (node, supply) in wanted.nodes() {
        match solver.problem().supply(node) {
            None => assert_eq!(solver.add_node(supply), node),
            Some(old) if old != supply => solver.set_supply(node, supply).unwrap(),
            Some(_) => {}
        }
    }
    for arc in wanted.arcs() {
        let Some(old) = solver.problem().arc(arc.id) else {
            assert_eq!(solver.add_arc(arc.tail, arc.head, arc.bounds, arc.cost), arc.id);
            continue;
        };
        if old.bounds != arc.bounds {
            solver.set_bounds(arc.id, arc.bounds).unwrap();
        }
        if old.cost != arc.cost {
            solver.set_cost(arc.id, arc.cost).unwrap();
        }
    }
    assert_eq!(solver.problem(), wanted);
}

fn assert_warm_equals_cold<F: Number, C: Number>(
    shape: Shape,
    seeds: u64,
    restate: impl Fn(&Problem) -> Problem<F, C>,
) {
    let algorithms: Vec<Options> = every_algorithm().collect();
    let mut optima = 0;
    for_seeds(seeds, |rng| {
        let (mut problem, _) = shape.feasible(rng);
        let mut solver = Solver::new(restate(&problem));
        let mut last_solvable = problem.clone();
        for _ in 0..16 {
            let wanted = restate(&problem);
            follow(&mut solver, &wanted);
            let choice = if shape.full_size || rng.random_bool(0.7) {
                0
            } else {
                rng.random_range(0..algorithms.len())
            };
            let warm = proven(&wanted, &solver.solve_with(&algorithms[choice]).cloned());
            // At full size the proof alone will do.
            if !shape.full_size {
                assert_eq!(warm, proven(&wanted, &wanted.solve()));
            }

            if let Status::Optimal(_) = warm {
                optima += 1;
                last_solvable = problem.clone();
            } else {
                for (node, supply) in last_solvable.nodes() {
                    problem.set_supply(node, supply).unwrap();
                }
                for arc in last_solvable.arcs() {
                    problem.set_bounds(arc.id, arc.bounds).unwrap();
                    problem.set_cost(arc.id, arc.cost).unwrap();
                }
            }
            (0..rng.random_range(0..4)).for_each(|_| change(&mut problem, shape, rng));
        }
    });
    assert!(optima > 6 * seeds, "only {optima} optima");
}

#[test]
fn random_changes_cost_the_same_warm_as_cold() {
    assert_warm_equals_cold(SMALL, 250, Problem::clone);
    assert_warm_equals_cold(
        Shape { inexact: false, unlimited: false, ..MEDIUM },
        15,
        Problem::clone,
    );
    assert_warm_equals_cold(Shape { nodes: 40, arcs: 250, ..MEDIUM }, 25, Problem::clone);
}

#[test]
fn so_they_do_on_large_and_on_dense_networks() {
    assert_warm_equals_cold(LARGE, 1, Problem::clone);
    assert_warm_equals_cold(DENSE, 5, Problem::clone);
}

#[test]
fn so_they_do_with_float_costs() {
    let shape = Shape { nodes: 6, arcs: 16, ..SMALL };
    let eighths = |cost: i64| cost.min(1 << 12) as f64 / 8.0;
    assert_warm_equals_cold(shape, 150, |problem| convert(problem, |amount| amount, eighths));
}
