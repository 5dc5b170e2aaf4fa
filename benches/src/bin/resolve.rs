//! Times solving again after ten changes against a cold solve, for each DIMACS file named.

use std::error::Error;
use std::fs::File;
use std::time::Instant;

use mcf_core::{ArcId, NodeId, Solver, Supply, dimacs};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

const CHANGES: usize = 10;
const ROUNDS: usize = 9;

type Fallible<T = ()> = Result<T, Box<dyn Error>>;

#[derive(Clone, Copy)]
enum Change {
    /// Arcs get from half to twice their cost.
    Costs { in_use: bool },
    /// Five sources give less, and five sinks take as much less: one unit, or a tenth.
    Supplies { tenth: bool },
}

impl Change {
    const ALL: [Self; 4] = [
        Self::Costs { in_use: false },
        Self::Costs { in_use: true },
        Self::Supplies { tenth: false },
        Self::Supplies { tenth: true },
    ];

    fn make(self, solver: &mut Solver, rng: &mut StdRng) -> Fallible {
        match self {
            Self::Costs { in_use } => {
                let flows = solver.solve()?.flows();
                let arcs: Vec<usize> =
                    (0..flows.len()).filter(|&arc| !in_use || flows[arc] > 0).collect();
                for arc in arcs.sample(rng, CHANGES).copied().map(ArcId::new) {
                    let cost = solver.problem().arc(arc).ok_or("no such arc")?.cost;
                    solver.set_cost(arc, cost * rng.random_range(50..=200) / 100)?;
                }
            }
            Self::Supplies { tenth } => {
                let [sources, sinks] = [1, -1].map(|sign| pick_nodes(solver, sign, rng));
                for ((source, supply), (sink, demand)) in sources.into_iter().zip(sinks) {
                    let less = if tenth { supply.min(-demand) / 10 } else { 0 }.max(1);
                    solver.set_supply(source, supply - less)?;
                    solver.set_supply(sink, demand + less)?;
                }
            }
        }
        Ok(())
    }
}

fn pick_nodes(solver: &Solver, sign: i64, rng: &mut StdRng) -> Vec<(NodeId, i64)> {
    let with_sign = |(node, supply)| match supply {
        Supply::Exactly(amount) if i64::signum(amount) == sign => Some((node, amount)),
        _ => None,
    };
    let nodes: Vec<_> = solver.problem().nodes().filter_map(with_sign).collect();
    nodes.sample(rng, CHANGES / 2).copied().collect()
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The median of cold time over warm time, on the same changed problems.
fn speed_up(mut solver: Solver, change: Change) -> Fallible<f64> {
    let mut rng = StdRng::seed_from_u64(1);
    let mut ratios = Vec::new();
    for _ in 0..ROUNDS {
        change.make(&mut solver, &mut rng)?;
        let (warm, warm_seconds) = timed(|| solver.solve().map(|best| best.cost()));
        let (cold, cold_seconds) = timed(|| solver.problem().solve());
        if warm? != cold?.cost() {
            return Err("the warm and the cold solve disagree".into());
        }
        ratios.push(cold_seconds / warm_seconds);
    }
    ratios.sort_by(f64::total_cmp);
    Ok(ratios[ROUNDS / 2])
}

fn main() -> Fallible {
    println!(
        "| network | costs, any arcs | costs, arcs in use | supplies, by one | supplies, by a tenth |"
    );
    println!("|---|--:|--:|--:|--:|");
    for path in std::env::args().skip(1) {
        let mut solver = Solver::new(dimacs::read(File::open(&path)?)?);
        solver.solve()?;
        print!("| {path} |");
        for change in Change::ALL {
            print!(" {:.0} |", speed_up(solver.clone(), change)?);
        }
        println!();
    }
    Ok(())
}
