//! The transportation solver on random points, by kind of costs and by size.

use criterion::{BenchmarkId, Criterion, Throughput};
use mcf_core::transport::{Costs, Shipment, Transport};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

/// Points in a square of 10 km, and columns with a few percent of room to spare.
struct Instance {
    rows: Vec<[f64; 2]>,
    columns: Vec<[f64; 2]>,
    supplies: Vec<u64>,
    capacities: Vec<u64>,
}

impl Instance {
    fn random(rows: usize, columns: usize) -> Self {
        let mut rng = StdRng::seed_from_u64(1);
        let supplies: Vec<u64> = (0..rows).map(|_| rng.random_range(1..20)).collect();
        let capacities = vec![supplies.iter().sum::<u64>() * 51 / 50 / columns as u64 + 1; columns];
        let mut point = |_| [(); 2].map(|()| rng.random_range(0.0..1e4));
        let rows = (0..rows).map(&mut point).collect();
        Self { rows, columns: (0..columns).map(point).collect(), supplies, capacities }
    }

    fn problem<'a>(&'a self, costs: &'a Costs) -> Transport<'a> {
        Transport::new(&self.supplies, &self.capacities, costs)
    }
}

fn solves(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("transport");
    group.sample_size(10);
    for (rows, columns) in [(100, 100), (2000, 2000), (50_000, 300)] {
        let instance = Instance::random(rows, columns);
        let (from, to) = (&instance.rows, &instance.columns);
        let grid = Costs::manhattan(from, to, 1.0, 1).expect("the points are in range");
        let straight = Costs::euclidean(from, to, 1000.0).expect("the points are in range");
        let closure = Costs::from_fn(rows, columns, |row, column| {
            let [dx, dy] = [0, 1].map(|axis| from[row][axis] - to[column][axis]);
            Some((dx * dx + dy * dy) as i64)
        });
        let other = instance.problem(&straight).solve().expect("the problem is valid");
        let given: &[Shipment] = other.shipments();

        group.throughput(Throughput::Elements(rows as u64));
        for (name, problem) in [
            ("manhattan", instance.problem(&grid)),
            ("euclidean", instance.problem(&straight)),
            ("closure", instance.problem(&closure)),
            ("fewest moves", instance.problem(&grid).given(given)),
            ("charge", instance.problem(&grid).given(given).charge_per_move(100)),
            ("limit", instance.problem(&grid).max_cost(600)),
        ] {
            let id = BenchmarkId::new(name, format!("{rows}x{columns}"));
            group.bench_function(id, |b| b.iter(|| problem.solve()));
        }
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    solves(&mut criterion);
    criterion.final_summary();
}
