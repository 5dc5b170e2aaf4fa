//! The solvers' kernels, each through a workload that it dominates, and the cost of a tiny solve.

use benches::{circulation, dense, grid};
use criterion::{Criterion, Throughput};
use mcf_core::{Algorithm, Options, Solver};

/// Solving an unchanged problem again is one pass of pricing over its arcs.
fn pricing(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("pricing");
    for (name, problem) in [("dense", dense(500)), ("sparse", circulation(1 << 14))] {
        group.throughput(Throughput::Elements(problem.arc_count() as u64));
        let mut solver = Solver::new(problem);
        group.bench_function(name, |b| b.iter(|| solver.solve().map(|best| best.cost())));
    }
}

fn whole_solves(criterion: &mut Criterion) {
    let (large, tiny) = (grid(64), dense(5));
    for (name, problem, algorithm) in [
        ("pivot", &large, Algorithm::Simplex),
        ("relabel", &large, Algorithm::CostScaling),
        ("tiny", &tiny, Algorithm::Auto),
    ] {
        let options = Options::new().algorithm(algorithm);
        criterion.bench_function(name, |b| {
            b.iter(|| problem.solve_with(&options).expect("it has an optimum"))
        });
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    pricing(&mut criterion);
    whole_solves(&mut criterion);
    criterion.final_summary();
}
