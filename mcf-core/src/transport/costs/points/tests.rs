use fearless_simd::Level;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::metric::{self, Euclidean, Manhattan, Metric, Sphere, Squared};
use crate::Options;
use crate::certificate::check_allocation;
use crate::runtime::vector::FORCED;
use crate::transport::{Costs, Distance, Transport};

fn instruction_sets() -> Vec<Level> {
    let best = Level::new();
    let mut all = vec![Level::baseline()];
    #[cfg(target_arch = "x86_64")]
    all.extend(
        [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)]
            .into_iter()
            .flatten(),
    );
    all.push(best);
    all
}

#[test]
fn every_instruction_set_gives_the_same_allocation() {
    let mut rng = StdRng::seed_from_u64(1);
    let flat: Vec<[f64; 2]> = (0..630).map(|_| [rng.random(), rng.random()]).collect();
    let round: Vec<_> = flat.iter().map(|&[x, y]| [x / 9.0, y / 9.0]).collect();
    let round: Vec<_> = round.iter().map(|&[x, y]| [x, y, (1.0 - x * x - y * y).sqrt()]).collect();
    let line: Vec<f64> = (0..3150).map(|_| rng.random()).collect();
    let supplies: Vec<u64> = (0..600).map(|_| rng.random_range(1..9)).collect();
    for costs in [
        Costs::manhattan(&flat[30..], &flat[..30], 50.0, 1).unwrap(),
        Costs::euclidean(&flat[30..], &flat[..30], 1e13).unwrap(),
        Costs::great_circle(&round[30..], &round[..30], 1e14).unwrap(),
        Costs::points(&line[60..1260], &line[..60], 2, Distance::SquaredEuclidean, 1e12).unwrap(),
        Costs::points(&line[90..1890], &line[..90], 3, Distance::Euclidean, 1e12).unwrap(),
        Costs::points(&line[150..], &line[..150], 5, Distance::Euclidean, 1e12).unwrap(),
        Costs::from_pairs(
            600,
            30,
            (0..9000).map(|at| (at / 15, at * 7 % 30, (at * at % 97) as i64)),
        )
        .unwrap(),
        Costs::from_fn(600, 30, |row, column| Some((row * column % 97) as i64)),
    ] {
        let solve = |level| {
            FORCED.set(Some(level));
            let problem = Transport::new(&supplies, &[95; 30], &costs);
            let best = problem.solve_with(&Options::new().threads(1)).unwrap();
            assert_eq!(check_allocation(&problem, &best, &Options::new().threads(1)), Ok(()));
            best
        };
        let answers: Vec<_> = instruction_sets().into_iter().map(solve).collect();
        assert!(answers.iter().all(|answer| *answer == answers[0]));
        let pairs = answers[0].shipments().iter().map(|sent| (sent.row(), sent.column()));
        let scalar = costs.of_pairs(pairs, &Options::new()).unwrap();
        assert!(scalar.into_iter().flatten().eq(answers[0].unit_costs().iter().copied()));
    }
}

/// Checks the bounds that pruning rests on, for cells and distances of all sizes. `point` makes a
/// point from coordinates of up to about 3.
fn check_bounds<const D: usize>(metric: impl Metric<D>, point: impl Fn([f64; 2]) -> [f64; D]) {
    let mut rng = StdRng::seed_from_u64(2);
    for _ in 0..20_000 {
        let [size, far] = [(); 2].map(|()| 1.5 * 0.1f64.powi(rng.random_range(0..9)));
        let centre = [(); 2].map(|()| rng.random_range(-1.5..1.5));
        let mut near = |spread: f64| {
            metric.place(point(centre.map(|x: f64| x + spread * rng.random_range(-1.0..1.0))))
        };
        let (rows, [incumbent, column]) = ([size; 4].map(&mut near), [2.0 * far; 2].map(near));
        let cell = metric::Cell::around(rows.into_iter());
        let margin = metric.margin(&cell, &metric.incumbent(&cell, incumbent), column);
        let least = metric.bracket(cell.nearest_to(column), column)[0] - metric.error();
        let most = metric.bracket(cell.farthest_from(column), column)[1] + metric.error();
        for row in rows {
            let (cost, [low, high]) = (metric.cost(row, column), metric.bracket(row, column));
            assert!(margin <= cost - metric.cost(row, incumbent));
            assert!((least..=most).contains(&cost) && (low..=high).contains(&cost));
        }
    }
}

#[test]
fn bounds_hold_at_coarse_and_fine_units() {
    for scale in [1e3, 1e13] {
        check_bounds(Manhattan::new(scale, 7).unwrap(), |point| point);
        check_bounds(Euclidean::new(scale).unwrap(), |point| point);
        check_bounds(Squared(scale / 10.0), |point| point);
        let unit = |[lon, lat]: [f64; 2]| [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()];
        check_bounds(Sphere::new(scale).unwrap(), unit);
    }
}

#[test]
fn great_circles_are_accurate_at_every_distance() {
    let sphere = Sphere::new(1e14).unwrap();
    for step in 0..3000 {
        let angle = f64::from(step) / 1000.0;
        let cost = sphere.cost([1.0, 0.0, 0.0], [angle.cos(), angle.sin(), 0.0]);
        assert!((cost - i64::from(step) * 100_000_000_000).abs() <= 1, "{angle}: {cost}");
    }
}
