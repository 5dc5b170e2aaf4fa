//! Networks with the structure that presolve, local searches and the race are there for.

use mcf_core::{Algorithm, Bounds, CancelToken, NodeId, Options, Problem, SolveError, Solver};
use rand::RngExt;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;

use crate::generate::{convert, for_seeds, nets};
use crate::solvers::{Status, proven};

/// Random arcs along these links, with supplies that some flow meets.
fn along(rng: &mut StdRng, nodes: usize, links: &[[usize; 2]]) -> Problem {
    let mut problem = Problem::new();
    let mut ids: Vec<NodeId> = (0..nodes).map(|_| problem.add_node(0)).collect();
    ids.shuffle(rng);
    let (amount, cost) = (1 << rng.random_range(0..10), 1 << rng.random_range(0..10));
    let mut flows = Vec::new();
    for &[one, other] in links {
        let (tail, head) = if rng.random() { (one, other) } else { (other, one) };
        let (lower, room) = (rng.random_range(-1..=1), rng.random_range(0..=amount));
        let unit_cost = rng.random_range(-cost / 2..=cost);
        let upper = (unit_cost < cost || rng.random()).then_some(lower + room);
        problem.add_arc(ids[tail], ids[head], Bounds::new(lower, upper), unit_cost);
        flows.push(lower + [0, room, rng.random_range(0..=room)][rng.random_range(0..3)]);
    }
    for (node, net) in nets(&problem, &flows).into_iter().enumerate() {
        problem.set_supply(NodeId::new(node), net).unwrap();
    }
    problem
}

/// Grows by leaves, self-loops, and arcs in series and in parallel; then gets `extra` random links.
fn series_parallel(rng: &mut StdRng, extra: usize) -> Problem {
    let (mut nodes, mut links) = (2, vec![[0, 1]]);
    // Always growing from the newest links makes long, nested chains.
    let reach = [2, usize::MAX][rng.random_range(0..2)];
    while links.len() < 900 {
        let at = rng.random_range(links.len().saturating_sub(reach)..links.len());
        let [one, other] = links[at];
        match rng.random_range(0..12) {
            0 => links.push([one, one]),
            1..4 => links.push([one, other]),
            kind => {
                match kind {
                    4 => links.push([one, nodes]),
                    5..8 => links.extend([[one, nodes], [nodes, other]]),
                    _ => {
                        links[at] = [one, nodes];
                        links.push([nodes, other]);
                    }
                }
                nodes += 1;
            }
        }
    }
    links.extend((0..extra).map(|_| [(); 2].map(|()| rng.random_range(0..nodes))));
    along(rng, nodes, &links)
}

fn by(algorithm: Algorithm, problem: &Problem) -> Status<i128> {
    proven(problem, &problem.solve_with(&Options::new().algorithm(algorithm)))
}

#[test]
fn presolve_changes_no_answer() {
    let mut infeasible = 0;
    for_seeds(120, |rng| {
        let extra = [0, 0, 3, 60][rng.random_range(0..4)];
        let mut problem = series_parallel(rng, extra);
        if rng.random_bool(0.3) {
            for (node, change) in
                [(0, 3), (1, -3)].map(|(node, change)| (NodeId::new(node), change))
            {
                let mcf_core::Supply::Exactly(supply) = problem.supply(node).unwrap() else {
                    panic!()
                };
                problem.set_supply(node, supply + change).unwrap();
            }
        }
        if rng.random_bool(0.3) {
            let [amount, cost] = [(); 2].map(|()| 1 << rng.random_range(10..45));
            problem = convert(&problem, |x| x * amount, |x| x * cost);
        }
        let status = by(Algorithm::Auto, &problem);
        assert_eq!(status, by(Algorithm::Simplex, &problem));
        infeasible += usize::from(status == Status::Infeasible);
    });
    assert!((5..60).contains(&infeasible), "{infeasible}");
}

#[test]
fn a_solver_carries_on_from_a_presolved_optimum() {
    for_seeds(10, |rng| {
        let mut solver = Solver::new(series_parallel(rng, 3));
        for _ in 0..3 {
            let warm = solver.solve().cloned();
            assert_eq!(proven(solver.problem(), &warm), by(Algorithm::Simplex, solver.problem()));
            let arc = mcf_core::ArcId::new(rng.random_range(0..900));
            solver.set_cost(arc, rng.random_range(0..100)).unwrap();
        }
    });
}

/// A grid with arcs both ways, and unit supplies with a demand `apart` columns on from each.
fn dipoles(rng: &mut StdRng, pairs: usize, apart: usize) -> Problem {
    const SIDE: usize = 48;
    let mut supply = [0; SIDE * SIDE];
    for _ in 0..pairs {
        let at = rng.random_range(0..SIDE * SIDE - apart);
        (supply[at], supply[at + apart]) = (supply[at] + 1, supply[at + apart] - 1);
    }
    let mut problem = Problem::new();
    let ids = supply.map(|supply| problem.add_node(supply));
    for (at, step) in (0..SIDE * SIDE).flat_map(|at| [(at, 1), (at, SIDE)]) {
        if let Some(&next) = ids.get(at + step) {
            problem.add_arc(ids[at], next, 0.., rng.random_range(0..9));
            problem.add_arc(next, ids[at], 0.., rng.random_range(1..9));
        }
    }
    problem
}

#[test]
fn shortest_paths_finish_nearby_supplies_and_hand_the_rest_over() {
    let mut finishers = Vec::new();
    for_seeds(6, |rng| {
        let (pairs, apart) = [(100, 2), (5, 900), (3000, 700)][finishers.len() % 3];
        let problem = dipoles(rng, pairs, apart);
        let result = problem.solve();
        assert_eq!(proven(&problem, &result), by(Algorithm::CostScaling, &problem));
        finishers.extend(result.map(|best| best.algorithm()));
    });
    assert_eq!(
        finishers[..3],
        [Algorithm::ShortestPaths, Algorithm::ShortestPaths, Algorithm::CostScaling]
    );
}

/// A ring and random arcs. Costs over many orders of magnitude make cost scaling slow enough to be raced.
fn spread(rng: &mut StdRng, nodes: usize, digits: u32) -> Problem {
    let mut problem = Problem::new();
    let supply = |node| 500 * (i64::from(node < 30) - i64::from(node >= nodes - 30));
    let ids: Vec<NodeId> = (0..nodes).map(|node| problem.add_node(supply(node))).collect();
    for arc in 0..5 * nodes {
        let cost = rng.random_range(64..128) << rng.random_range(0..digits) >> 6;
        let [tail, head] = [(); 2].map(|()| ids[rng.random_range(0..nodes)]);
        match arc < nodes {
            true => problem.add_arc(ids[arc], ids[(arc + 1) % nodes], 0.., cost),
            false => problem.add_arc(tail, head, rng.random_range(1..500), cost),
        };
    }
    problem
}

#[test]
fn a_race_has_the_same_winner_for_any_thread_count() {
    let mut winners = Vec::new();
    for_seeds(4, |rng| {
        let problem = spread(rng, 2500, [40, 16][winners.len() % 2]);
        let on = |threads| problem.solve_with(&Options::new().threads(threads));
        let alone = on(1);
        assert_eq!(alone, on(2));
        assert!(matches!(proven(&problem, &alone), Status::Optimal(_)));
        winners.extend(alone.map(|best| best.algorithm()));
    });
    // Only a race can give the simplex the last word on a sparse network of this size.
    assert!(
        winners.contains(&Algorithm::Simplex) && winners.contains(&Algorithm::CostScaling),
        "{winners:?}"
    );
}

#[test]
fn the_simplex_yields_a_dense_network_only_if_many_arcs_fill() {
    const SIDE: usize = 200;
    for (degree, finisher) in [(1, Algorithm::Simplex), (60, Algorithm::CostScaling)] {
        for_seeds(1, |rng| {
            let mut problem = Problem::new();
            let [rows, columns] =
                [degree, -degree].map(|supply| [(); SIDE].map(|()| problem.add_node(supply)));
            for (row, column) in
                rows.into_iter().flat_map(|row| columns.map(|column| (row, column)))
            {
                problem.add_arc(row, column, 1, rng.random_range(-500..500));
            }
            let result = problem.solve();
            assert!(matches!(proven(&problem, &result), Status::Optimal(_)));
            assert_eq!(result.unwrap().algorithm(), finisher);
        });
    }
}

#[test]
fn a_race_can_be_cancelled_at_any_point() {
    for_seeds(6, |rng| {
        let (problem, token) = (spread(rng, 2500, 40), CancelToken::new());
        let limit = rng.random_range(1_000_000..2_000_000);
        let options = Options::new().threads(rng.random_range(1..3)).cancel_with(&token);
        let result = problem.solve_with(&options.on_progress(move |progress| {
            if progress.work > limit {
                token.cancel();
            }
        }));
        assert!(matches!(result, Err(SolveError::Stopped(_))));
        mcf_core::certificate::check(&problem, &result).unwrap();
    });
}

#[test]
fn costs_far_apart_give_the_flow_of_the_same_costs_as_integers() {
    for_seeds(3, |rng| {
        let drawn = spread(rng, 150, 50);
        // Squares of up to 100 binary digits, of which a float holds every one.
        let whole = convert(&drawn, i128::from, |cost| i128::from(cost).pow(2));
        let float = convert(&drawn, i128::from, |cost| (cost as f64).powi(2) / 2f64.powi(70));
        let best = float.solve();
        mcf_core::certificate::check(&float, &best).unwrap();
        let cost = mcf_core::certificate::check_flow(&whole, best.unwrap().flows());
        assert_eq!(cost, Ok(whole.solve().unwrap().cost()));
    });
}

#[test]
fn a_crash_start_changes_no_answer() {
    let mut infeasible = 0;
    for_seeds(24, |rng| {
        let (few, sign) = (rng.random_range(2..22), if rng.random() { 1 } else { -1 });
        let mut problem = Problem::new();
        let add_arc = |problem: &mut Problem, [near, far]: [NodeId; 2], capacity: i64, cost| {
            let (tail, head) = if sign > 0 { (near, far) } else { (far, near) };
            problem.add_arc(tail, head, capacity, cost);
        };
        let gates: Vec<NodeId> = (0..few).map(|_| problem.add_node(0)).collect();
        let (mut total, gaps) = (0, [0.0, 0.3][rng.random_range(0..2)]);
        for _ in 0..100 * few {
            let amount = rng.random_range(1..4);
            let chooser = problem.add_node(sign * amount);
            // A few nodes are no choosers, since they have to split their supply.
            let capacity = if rng.random_bool(0.001) { 1 } else { 3 };
            for (index, &gate) in gates.iter().enumerate() {
                if index == 0 || !rng.random_bool(gaps) {
                    add_arc(
                        &mut problem,
                        [chooser, gate],
                        capacity,
                        rng.random_range(-20..100) + 9 * index as i64,
                    );
                }
            }
            total += amount;
        }
        let (end, room) = (problem.add_node(-sign * total), total / few + rng.random_range(-2..9));
        gates.iter().for_each(|&gate| add_arc(&mut problem, [gate, end], room, 0));
        let status = by(Algorithm::Auto, &problem);
        infeasible += usize::from(status == Status::Infeasible);
        if few < 6 {
            assert_eq!(status, by(Algorithm::CostScaling, &problem));
        }
    });
    assert!((1..18).contains(&infeasible), "{infeasible}");
}
