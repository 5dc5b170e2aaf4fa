//! Cycle searches, splitting a difference, and DIMACS parsing, on random sparse networks.

use benches::circulation;
use criterion::{BenchmarkId, Criterion, Throughput};
use mcf_core::residual::Residual;
use mcf_core::{cycle, dimacs};

fn cycles(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("cycles");
    for nodes in [1 << 10, 1 << 14] {
        let problem = circulation(nodes);
        let empty = vec![0; problem.arc_count()];
        let best = problem.solve().expect("an empty flow is feasible");
        let residual = |flows| Residual::new(&problem, flows).expect("the flow is feasible");
        let (improvable, optimal) = (residual(&empty), residual(best.flows()));

        group.throughput(Throughput::Elements(problem.arc_count() as u64));
        let id = |name| BenchmarkId::new(name, nodes);
        group.bench_function(id("find one"), |b| b.iter(|| cycle::negative(&improvable)));
        group.bench_function(id("prove none"), |b| b.iter(|| cycle::negative(&optimal)));
        group.bench_function(id("minimum mean"), |b| b.iter(|| cycle::minimum_mean(&improvable)));
        group.bench_function(id("difference"), |b| {
            b.iter(|| cycle::difference(&problem, &empty, best.flows()));
        });
    }
}

fn parsing(criterion: &mut Criterion) {
    let mut text = Vec::new();
    dimacs::write(&mut text, &circulation(1 << 16)).expect("DIMACS can state the problem");
    let mut group = criterion.benchmark_group("dimacs");
    group.throughput(Throughput::Bytes(text.len() as u64));
    group.bench_function("read", |b| {
        b.iter(|| dimacs::read::<i64, i64>(&text[..]).expect("the text is valid"));
    });
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    cycles(&mut criterion);
    parsing(&mut criterion);
    criterion.final_summary();
}
