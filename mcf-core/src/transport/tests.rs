//! The paths that only large problems take, with the sizes that lead to them lowered.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::{Costs, Distance, Shipment, Transport};
use crate::Options;
use crate::certificate::check_allocation;

/// Every kind of costs between some random points, each with a limit that leaves some rows out.
fn kinds<'a>(flat: &'a [[f64; 2]], deep: &'a [f64], columns: usize) -> Vec<(Costs<'a>, i64)> {
    let ((to, from), rows) = (flat.split_at(columns), flat.len() - columns);
    let cost = move |row: usize, column: usize| {
        Some(((from[row][0] - to[column][0]).abs() + (from[row][1] - to[column][1]).abs()) as i64)
    };
    let near =
        (0..rows).flat_map(|row| (0..6).map(move |step| (row, (row + step * step) % columns)));
    let node = |point: &[f64; 2]| Some((point[0] as usize / 5 * 20 + point[1] as usize / 5, 1));
    let streets =
        (0..400).flat_map(|at| [(at, (at + 1) % 400, 3 + at as i64 % 5), (at, (at + 20) % 400, 5)]);
    let (deep_to, deep_from) = deep.split_at(4 * columns);
    vec![
        (Costs::manhattan(from, to, 1.0, 0).unwrap(), 20),
        (Costs::euclidean(from, to, 100.0).unwrap(), 1500),
        (Costs::points(deep_from, deep_to, 4, Distance::SquaredEuclidean, 1.0).unwrap(), 2000),
        (Costs::from_fn(rows, columns, cost), 20),
        (Costs::from_ordered_fn(rows, columns, cost, |_, _| 0), 20),
        (
            Costs::from_pairs(rows, columns, near.map(|(r, c)| (r, c, cost(r, c).unwrap())))
                .unwrap(),
            60,
        ),
        (Costs::network(400, streets, from.iter().map(node), to.iter().map(node)).unwrap(), 20),
    ]
}

#[test]
fn shared_work_and_boxed_prices_give_the_proven_optimum_on_any_number_of_threads() {
    let sizes = (0..12).map(|seed| (seed, 40 + 25 * seed as usize, 9 + 5 * seed as usize));
    // With fewer rows than columns, those are merged too.
    let wide = (20..30).map(|seed| (seed, 3 * seed as usize - 20, 4 * seed as usize));
    // The last two are cut into several tasks by every kind, and by the k-d order.
    for (seed, rows, columns) in sizes.chain(wide).chain([(15, 2100, 32), (16, 8300, 8)]) {
        let rng = &mut StdRng::seed_from_u64(seed);
        let deep: Vec<f64> =
            (0..4 * (rows + columns)).map(|_| rng.random_range(0.0..100.0)).collect();
        let flat = &deep.as_chunks().0[..rows + columns];
        let supplies: Vec<u64> = (0..rows).map(|_| rng.random_range(1..9)).collect();
        let share = (supplies.iter().sum::<u64>() / columns as u64).max(2);
        let capacities: Vec<_> =
            (0..columns).map(|_| rng.random_range(share / 2..share * 8 / 5)).collect();
        let given: Vec<_> = (0..rows).map(|row| Shipment::new(row, row % columns, 4)).collect();
        let min_loads: Vec<_> =
            (0..columns).map(|column| if column < rows { share / 2 } else { 0 }).collect();
        for (costs, limit) in
            kinds(flat, &deep, columns).into_iter().take(if rows > 5000 { 1 } else { 7 })
        {
            let problem = Transport::new(&supplies, &capacities, &costs);
            let problem = match seed % 5 {
                0 => problem.given(&given),
                1 => problem.given(&given).charge_per_move(limit / 4),
                2 => problem.max_cost(limit),
                3 => problem.min_loads(&min_loads),
                _ => problem,
            };
            let [alone, shared] =
                [1, 2].map(|threads| problem.solve_with(&Options::new().threads(threads)));
            assert!(alone == shared, "seed {seed}");
            assert_eq!(
                check_allocation(&problem, &alone.unwrap(), &Options::new()),
                Ok(()),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_slight_charge_gives_the_proven_optimum() {
    for seed in 0..6 {
        let (rng, rows, columns) = (&mut StdRng::seed_from_u64(seed), 300, 5 + 20 * seed as usize);
        let mut point = |_| [0; 2].map(|_| f64::from(rng.random_range(0..40)));
        let [from, to] =
            [rows, columns].map(|count| (0..count).map(&mut point).collect::<Vec<_>>());
        // Many pairs tie, so the charge decides.
        let costs = Costs::manhattan(&from, &to, 10_000.0, 0).unwrap();
        let (supplies, capacities) = (vec![3; rows], vec![880 / columns as u64 + 1; columns]);
        let given: Vec<_> =
            (0..rows).map(|row| Shipment::new(row, row % columns, 2 + row as u64 % 3)).collect();
        let problem = Transport::new(&supplies, &capacities, &costs).given(&given);
        let problem = problem.charge_per_move(1);
        assert_eq!(check_allocation(&problem, &problem.solve().unwrap(), &Options::new()), Ok(()));
    }
}
