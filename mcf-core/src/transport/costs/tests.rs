use std::cell::Cell;

use fearless_simd::Level;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::Options;
use crate::transport::{Costs, Transport};

thread_local! {
    pub(super) static FORCED: Cell<Option<Level>> = const { Cell::new(None) };
}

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
    let supplies: Vec<u64> = (0..600).map(|_| rng.random_range(1..9)).collect();
    for costs in [
        Costs::manhattan(&flat[30..], &flat[..30], 50.0, 1).unwrap(),
        Costs::euclidean(&flat[30..], &flat[..30], 1e13).unwrap(),
        Costs::great_circle(&round[30..], &round[..30], 1e14).unwrap(),
        Costs::from_fn(600, 30, |row, column| Some((row * column % 97) as i64)),
    ] {
        let solve = |level| {
            FORCED.set(Some(level));
            let problem = Transport::new(&supplies, &[95; 30], &costs);
            problem.solve_with(&Options::new().threads(1)).unwrap()
        };
        let answers: Vec<_> = instruction_sets().into_iter().map(solve).collect();
        assert!(answers.iter().all(|answer| *answer == answers[0]));
        let pairs = answers[0].shipments().iter().map(|sent| (sent.row(), sent.column()));
        let scalar = costs.of_pairs(pairs, &Options::new()).unwrap();
        assert!(scalar.into_iter().flatten().eq(answers[0].unit_costs().iter().copied()));
    }
}
