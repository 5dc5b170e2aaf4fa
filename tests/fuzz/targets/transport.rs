//! A small transportation problem. The dedicated solver must match a certified general one.
#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use mcf_core::transport::{Costs, Transport};
use mcf_core::{Bounds, Options, Problem, Supply, certificate};

/// More than any chain of moves costs, so that placing comes before saving.
const LEFT_OVER_COST: i64 = 1_000_000;

type Sites = (Vec<[f64; 2]>, Vec<u64>);

fn sites(bytes: &[u8], most: u8) -> Sites {
    let site = |&[x, y, amount]: &[u8; 3]| ([x, y].map(f64::from), u64::from(amount % most));
    bytes.as_chunks().0.iter().map(site).unzip()
}

fn check(mut bytes: Unstructured<'_>) -> Result<()> {
    let (limit, column_count) = (bytes.int_in_range(0..=600)?, bytes.int_in_range(1..=8)?);
    let (columns, capacities) = sites(bytes.bytes(3 * column_count)?, u8::MAX);
    let (rows, supplies) = sites(bytes.take_rest(), 8);
    let costs = Costs::manhattan(&rows, &columns, 1.0, 0).unwrap();
    let transport = Transport::new(&supplies, &capacities, &costs).max_cost(limit);
    let found = transport.solve_with(&Options::new().threads(1)).unwrap();

    let mut problem: Problem = Problem::new();
    let total = supplies.iter().sum::<u64>() as i64;
    let sink = problem.add_node(Supply::Exactly(-total));
    let column_nodes: Vec<_> = capacities.iter().map(|_| problem.add_node(0)).collect();
    for (&node, &capacity) in column_nodes.iter().zip(&capacities) {
        problem.add_arc(node, sink, capacity as i64, 0);
    }
    for (row, &supply) in rows.iter().zip(&supplies) {
        let node = problem.add_node(supply as i64);
        problem.add_arc(node, sink, Bounds::new(0, None), LEFT_OVER_COST);
        for (column, &column_node) in columns.iter().zip(&column_nodes) {
            let cost = ((row[0] - column[0]).abs() + (row[1] - column[1]).abs()) as i64;
            if cost <= limit {
                problem.add_arc(node, column_node, Bounds::new(0, None), cost);
            }
        }
    }
    let expected = problem.solve();
    certificate::check(&problem, &expected).unwrap();
    let penalty = i128::from((total - found.placed() as i64) * LEFT_OVER_COST);
    assert_eq!(found.cost() + penalty, expected.unwrap().cost());
    Ok(())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = check(Unstructured::new(data));
});
