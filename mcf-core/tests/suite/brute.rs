//! Answers found by trying everything.

use mcf_core::residual::Residual;
use mcf_core::{NodeId, Problem, Supply};

use crate::generate::nets;

/// Every flow within the bounds, which must be finite.
pub fn all_flows(problem: &Problem) -> Vec<Vec<i64>> {
    problem.arcs().fold(vec![vec![]], |flows, arc| {
        let amounts = arc.bounds.lower()..=arc.bounds.upper().unwrap();
        amounts
            .flat_map(|last| flows.iter().map(move |flow| [flow, &[last][..]].concat()))
            .collect()
    })
}

pub fn allows(supply: Supply<i64>, net: i64) -> bool {
    match supply {
        Supply::Exactly(amount) => net == amount,
        Supply::GivesAtMost(most) => (0..=most).contains(&net),
        Supply::GivesAtLeast(least) => net >= least,
        Supply::TakesAtMost(most) => (0..=most).contains(&-net),
        Supply::TakesAtLeast(least) => -net >= least,
        _ => unreachable!(),
    }
}

pub fn is_balanced(problem: &Problem, flows: &[i64]) -> bool {
    problem.nodes().zip(nets(problem, flows)).all(|((_, supply), net)| allows(supply, net))
}

pub fn cost(problem: &Problem, flows: &[i64]) -> i128 {
    problem.arcs().zip(flows).map(|(arc, &flow)| i128::from(arc.cost) * i128::from(flow)).sum()
}

pub fn least_cost(problem: &Problem) -> Option<i128> {
    let feasible = all_flows(problem).into_iter().filter(|flows| is_balanced(problem, flows));
    feasible.map(|flows| cost(problem, &flows)).min()
}

/// The cost and the length of every simple cycle.
pub fn all_cycles(residual: &Residual) -> Vec<(i128, i128)> {
    fn extend(graph: &Residual, path: &mut Vec<NodeId>, cost: i128, found: &mut Vec<(i128, i128)>) {
        let last = path[path.len() - 1];
        for edge in graph.all_edges().iter().filter(|edge| edge.from == last) {
            if edge.to == path[0] {
                found.push((cost + edge.cost, path.len() as i128));
            } else if edge.to > path[0] && !path.contains(&edge.to) {
                path.push(edge.to);
                extend(graph, path, cost + edge.cost, found);
                path.pop();
            }
        }
    }
    let mut found = Vec::new();
    for start in 0..residual.node_count() {
        extend(residual, &mut vec![NodeId::new(start)], 0, &mut found);
    }
    found
}
