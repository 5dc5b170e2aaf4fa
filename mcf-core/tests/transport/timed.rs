//! Paths under deadlines, against Bellman and Ford's method forwards from every row; and pairs that must pass a test.

use mcf_core::Options;
use mcf_core::certificate::check_allocation;
use mcf_core::transport::{Costs, Shipment, Target, TimedNetwork, Transport};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

type Edge = (usize, usize, i64, [i64; 2]);

struct Town {
    nodes: usize,
    edges: Vec<Edge>,
    rows: Vec<(usize, i64)>,
    /// Each a node, an extra and a deadline.
    columns: Vec<(usize, i64, i64)>,
}

impl Town {
    fn random(rng: &mut StdRng, nodes: usize, rows: usize, columns: usize) -> Self {
        let horizon = rng.random_range(5..40);
        let deadline = |rng: &mut StdRng| {
            if rng.random_bool(0.4) { i64::MAX } else { rng.random_range(-1..horizon) }
        };
        let edge = |_| {
            let from = rng.random_range(0..nodes);
            (
                from,
                (from + rng.random_range(0..6)) % nodes,
                rng.random_range(0..5),
                [deadline(rng), deadline(rng)],
            )
        };
        let edges = (0..3 * nodes).map(edge).collect();
        let rows =
            (0..rows).map(|_| (rng.random_range(0..nodes), rng.random_range(0..3))).collect();
        let column = |_| (rng.random_range(0..nodes), rng.random_range(0..3), deadline(rng));
        Self { nodes, edges, rows, columns: (0..columns).map(column).collect() }
    }

    fn targets(&self) -> impl Iterator<Item = Target> {
        self.columns.iter().map(|&(node, extra, deadline)| Target::new(node, extra, deadline))
    }

    fn costs_of(&self, (start, time): (usize, i64)) -> Vec<Option<i64>> {
        let mut times = vec![i64::MAX; self.nodes];
        times[start] = time;
        loop {
            let before = times.clone();
            for &(a, b, length, [ahead, back]) in &self.edges {
                for (from, to, deadline) in [(a, b, ahead), (b, a, back)] {
                    if times[from] <= deadline && times[from] < i64::MAX {
                        times[to] = times[to].min(times[from] + length);
                    }
                }
            }
            if times == before {
                let cost = |&(node, extra, deadline): &(usize, i64, i64)| {
                    (times[node] <= deadline && times[node] < i64::MAX).then(|| times[node] + extra)
                };
                return self.columns.iter().map(cost).collect();
            }
        }
    }
}

#[test]
fn paths_are_the_shortest_in_time_and_can_be_walked() {
    for seed in 0..300 {
        let town = Town::random(&mut StdRng::seed_from_u64(seed), 2 + seed as usize % 30, 12, 3);
        let network = TimedNetwork::new(town.nodes, town.edges.iter().copied()).unwrap();
        let expected: Vec<_> = town.rows.iter().map(|&row| town.costs_of(row)).collect();
        for (column, target) in town.targets().enumerate() {
            let (paths, latest) =
                (network.paths(&town.rows, target), network.latest_departures([target]));
            for ((&(mut node, mut time), found), expected) in
                town.rows.iter().zip(&paths.starts).zip(&expected)
            {
                assert_eq!(found.map(|it| it.0), expected[column], "seed {seed}");
                assert_eq!(time <= latest[node], found.is_some(), "seed {seed}");
                let Some((cost, mut next)) = *found else { continue };
                while let Some(step) = next.map(|at| paths.steps[at]) {
                    let (a, b, length, deadlines) = town.edges[step.edge];
                    let (from, to) = if step.is_reversed { (b, a) } else { (a, b) };
                    assert!(
                        from == node && time <= deadlines[usize::from(step.is_reversed)],
                        "seed {seed}"
                    );
                    (node, time, next) = (to, time + length, step.next);
                }
                let (end, extra, deadline) = town.columns[column];
                assert!(node == end && time <= deadline && time + extra == cost, "seed {seed}");
            }
        }
    }
}

#[test]
fn optima_are_those_of_the_same_costs_in_a_table() {
    for (seeds, nodes, rows, columns) in
        [(0..500, 12, 10, 4), (0..60, 50, 120, 14), (0..4, 60, 2500, 9)]
    {
        for seed in seeds {
            let mut rng = StdRng::seed_from_u64(seed);
            let town = Town::random(&mut rng, nodes, rows, columns);
            let network = TimedNetwork::new(nodes, town.edges.iter().copied()).unwrap();
            let timed = Costs::timed(
                &network,
                town.rows.iter().copied().map(Some),
                town.targets().map(Some),
            )
            .unwrap();
            let table: Vec<_> = town.rows.iter().map(|&row| town.costs_of(row)).collect();
            let listed = Costs::from_fn(rows, columns, |row, column| table[row][column]);

            let supplies: Vec<u64> = (0..rows).map(|_| rng.random_range(0..4)).collect();
            let most = (rows * (2 + seed as usize % 5) / columns) as u64;
            let capacities: Vec<u64> = (0..columns).map(|_| rng.random_range(0..=most)).collect();
            let mut pairs = |share| {
                let some = (0..rows)
                    .map(|row| (row, rng.random_range(0..columns), rng.random_bool(share)));
                some.filter(|it| it.2).map(|it| (it.0, it.1)).collect::<Vec<_>>()
            };
            let forbidden = pairs([0.0, 0.5][seed as usize % 2]);
            let given: Vec<_> =
                pairs(0.8).iter().map(|&(row, at)| Shipment::new(row, at, supplies[row])).collect();
            let [found, expected] = [&timed, &listed].map(|costs| {
                let problem = Transport::new(&supplies, &capacities, costs).forbid(&forbidden);
                let problem = if seed % 3 == 0 { problem.max_cost(9) } else { problem };
                let problem = if seed % 4 < 2 { problem.given(&given) } else { problem };
                let best = problem.solve().unwrap();
                assert_eq!(
                    check_allocation(&problem, &best, &Options::new()),
                    Ok(()),
                    "seed {seed}"
                );
                (best.placed(), best.cost(), best.moved(), best.prices().to_vec())
            });
            assert_eq!(found, expected, "seed {seed}, {rows} rows");
        }
    }
}

#[test]
fn screened_distances_have_the_optima_of_a_table() {
    for (seeds, rows, columns) in [(0..200, 12, 4), (0..6, 3000, 20)] {
        for seed in seeds {
            let mut rng = StdRng::seed_from_u64(seed);
            let [from, to] = [rows, columns].map(|count| {
                Vec::from_iter(
                    (0..count).map(|_| [(); 2].map(|()| f64::from(rng.random_range(0..30)))),
                )
            });
            let is_usable = Vec::from_iter(
                (0..rows * columns).map(|_| rng.random_bool([0.1, 0.6, 0.95][seed as usize % 3])),
            );
            let plain = || Costs::euclidean(&from, &to, 1.0).unwrap();
            let table =
                Vec::from_iter((0..columns).map(|column| plain().of_column(column).unwrap()));
            let listed = Costs::from_fn(rows, columns, |row, column| {
                table[column][row].filter(|_| is_usable[row * columns + column])
            });
            let screened =
                plain().only_where(|row, column| is_usable[row * columns + column]).unwrap();
            let (supplies, capacities) =
                (vec![2; rows], vec![((1 + seed as usize % 4) * rows / columns) as u64; columns]);
            let given = Vec::from_iter(
                (0..rows * (seed as usize % 2)).map(|row| Shipment::new(row, row % columns, 2)),
            );
            let [found, expected] = [&screened, &listed].map(|costs| {
                let problem = Transport::new(&supplies, &capacities, costs).given(&given);
                let best = problem.solve().unwrap();
                assert_eq!(
                    check_allocation(&problem, &best, &Options::new()),
                    Ok(()),
                    "seed {seed}"
                );
                (best.placed(), best.cost(), best.moved(), best.prices().to_vec())
            });
            assert_eq!(found, expected, "seed {seed}, {rows} rows");
        }
    }
}
