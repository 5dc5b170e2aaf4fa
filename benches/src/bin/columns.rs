//! Times the transportation solver as columns grow in number, and its checker.
//!
//! `columns [ROWS [COLUMNS…]]` prints a row of the table for each number of columns.
//! docs/benchmarks-cities.md gives the method.

use std::array::from_fn;
use std::error::Error;
use std::time::Instant;

use mcf_core::Options;
use mcf_core::certificate::check_allocation;
use mcf_core::transport::{Costs, Transport};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

type Outcome = Result<(), Box<dyn Error>>;

/// A city after the recipe of city_data.py.
struct City {
    homes: Vec<[f64; 2]>,
    sites: Vec<[f64; 2]>,
    people: Vec<u64>,
    capacities: Vec<u64>,
}

fn normal(rng: &mut StdRng) -> f64 {
    let [radius, turn]: [f64; 2] = from_fn(|_| rng.random());
    (-2.0 * (1.0 - radius).ln()).sqrt() * (turn * std::f64::consts::TAU).cos()
}

impl City {
    fn new(buildings: usize, shelters: usize, slack: f64) -> Self {
        let (rng, side) = (&mut StdRng::seed_from_u64(1), 600.0 * (shelters as f64).sqrt());
        let districts: [([f64; 2], f64); 12] =
            from_fn(|_| (from_fn(|_| rng.random()), rng.random_range(0.04..0.12)));
        let mut point = |clustered: f64| {
            let (centre, spread) = districts[rng.random_range(0..districts.len())];
            let is_near = rng.random_bool(clustered);
            centre.map(|at| {
                (side * if is_near { at + spread * normal(rng) } else { rng.random() }).floor()
            })
        };
        let homes = (0..buildings).map(|_| point(0.8)).collect();
        let sites = (0..shelters).map(|_| point(0.65)).collect();
        let people: Vec<_> =
            (0..buildings).map(|_| (1.5 + normal(rng)).exp().ceil() as u64).collect();
        let shares: Vec<_> = (0..shelters).map(|_| (0.6 * normal(rng)).exp()).collect();
        let unit = people.iter().sum::<u64>() as f64 * (1.0 + slack) / shares.iter().sum::<f64>();
        let capacities = shares.iter().map(|share| (share * unit).ceil() as u64).collect();
        Self { homes, sites, people, capacities }
    }
}

fn timed<T>(task: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (task(), start.elapsed().as_secs_f64())
}

fn many_columns(rows: usize, counts: &[usize]) -> Outcome {
    println!(
        "| columns | solve, s | solve / the first | check, s | check / solve |\n|--:|--:|--:|--:|--:|"
    );
    let mut first = None;
    for &columns in counts {
        let city = City::new(rows, columns, 0.02);
        let costs = Costs::euclidean(&city.homes, &city.sites, 1000.0)?;
        let problem = Transport::new(&city.people, &city.capacities, &costs);
        let (best, solve) = timed(|| problem.solve());
        let (best, growth) = (best?, solve / *first.get_or_insert(solve));
        let (proof, check) = timed(|| check_allocation(&problem, &best, &Options::new()));
        proof?;
        println!("| {columns} | {solve:.2} | {growth:.1} | {check:.2} | {:.2} |", check / solve);
    }
    Ok(())
}

fn main() -> Outcome {
    let words: Vec<_> = std::env::args().skip(1).collect();
    match words.iter().map(|word| word.parse()).collect::<Result<Vec<usize>, _>>()?[..] {
        [] => many_columns(1_000_000, &[1000, 10_000, 100_000]),
        [rows] => many_columns(rows, &[1000, 10_000, 100_000]),
        [rows, ref counts @ ..] => many_columns(rows, counts),
    }
}
