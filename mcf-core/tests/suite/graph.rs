//! Each kind of petgraph graph, answered by its own ids.

use mcf_core::graph::GraphProblem;
use mcf_core::{Bounds, SolveError};
use petgraph::csr::Csr;
use petgraph::prelude::*;

use crate::generate::{SMALL, for_seeds};

#[test]
fn a_stable_graph_with_holes_is_answered_by_its_ids() {
    for_seeds(300, |rng| {
        let plain = SMALL.any(rng);
        let mut graph = StableDiGraph::new();
        let add_with_spare = |(_, supply)| [graph.add_node(supply), graph.add_node(supply)];
        let (spares, nodes): (Vec<_>, Vec<_>) =
            plain.nodes().map(add_with_spare).map(Into::into).unzip();
        let mut edges = Vec::new();
        for arc in plain.arcs() {
            graph.add_edge(spares[arc.tail.index()], nodes[arc.head.index()], arc);
            edges.push(graph.add_edge(nodes[arc.tail.index()], nodes[arc.head.index()], arc));
        }
        spares.iter().for_each(|&spare| _ = graph.remove_node(spare));

        let problem =
            GraphProblem::new(&graph, |n| graph[n], |e| e.weight().bounds, |e| e.weight().cost);
        match (problem.solve(), plain.solve()) {
            (Ok(found), Ok(expected)) => {
                let flows: Vec<_> = edges.iter().filter_map(|&edge| found.flow(edge)).collect();
                let potentials: Vec<_> = nodes.iter().filter_map(|&n| found.potential(n)).collect();
                let cost = mcf_core::certificate::check_optimal(&plain, &flows, &potentials);
                assert_eq!(cost, Ok(expected.cost()));
                assert!(found.flows().eq(edges.into_iter().zip(flows)));
                assert!(spares.iter().all(|&spare| found.potential(spare).is_none()));
            }
            (Err(found), Err(SolveError::Infeasible(cut))) => {
                assert!(found.nodes().iter().eq(cut.nodes().iter().map(|n| &nodes[n.index()])));
            }
            (Err(found), Err(SolveError::Unbounded(cycle))) => {
                let expected = cycle.steps().iter().map(|step| &edges[step.arc.index()]);
                assert!(found.edges().iter().eq(expected));
            }
            results => panic!("{results:?}"),
        }
    });
}

#[test]
fn a_graph_map_names_its_own_nodes_in_proofs() {
    let graph = DiGraphMap::<_, i32>::from_edges([("mill", "hub", 9), ("hub", "shop", 3)]);
    let solve = |amount: i32, cost: f64| {
        let supply = |node| amount * (i32::from(node == "mill") - i32::from(node == "shop"));
        GraphProblem::new(&graph, supply, |edge| *edge.weight(), |_| cost).solve()
    };
    let best = solve(2, 1.5).unwrap();
    assert_eq!((best.flow(("hub", "shop")), best.flow(("shop", "hub"))), (Some(2), None));
    assert_eq!(
        solve(5, 1.5).unwrap_err().to_string(),
        r#"no flow is feasible: node "shop" must take in 2 more than the edges allow"#
    );
    assert_eq!(solve(2, f64::NAN).unwrap_err().edges(), [("mill", "hub")]);
}

#[test]
fn a_csr_solves_directed_or_not() {
    let edges = [(0, 1, 1), (0, 2, 5), (1, 2, 1)];
    let supply = |node: u32| [3_i64, 0, -3][node as usize];
    let directed = Csr::<(), i64>::from_sorted_edges(&edges).unwrap();
    let best = GraphProblem::new(&directed, supply, |_| 2, |e| *e.weight()).solve().unwrap();
    assert_eq!(best.flows().collect::<Vec<_>>(), [(0, 2), (1, 1), (2, 2)]);

    let mut undirected = Csr::<(), i64, Undirected>::with_nodes(3);
    edges.into_iter().for_each(|(a, b, cost)| _ = undirected.add_edge(b, a, cost));
    let problem = GraphProblem::new(&undirected, supply, |_| 2, |e| *e.weight());
    assert_eq!(problem.solve().unwrap().cost(), 9);
}

#[test]
fn an_undirected_edge_carries_flow_either_way() {
    let graph = UnGraph::<(), i64>::from_edges([(0, 1, 1), (2, 1, 1), (0, 2, 5), (1, 1, 0)]);
    let supply = |node: NodeIndex| [3_i64, 0, -3][node.index()];
    let solve = |bounds: Bounds<i64>, sign: i64| {
        GraphProblem::new(&graph, supply, |_| bounds, |edge| sign * edge.weight()).solve()
    };
    let best = solve(2.into(), 1).unwrap();
    assert_eq!(best.flows().map(|(_, flow)| flow).take(3).collect::<Vec<_>>(), [2, -2, 1]);
    assert_eq!(best.cost(), 9);
    assert_eq!(solve(2.into(), -1).unwrap_err().edges(), [EdgeIndex::new(0)]);
    assert_eq!(solve((1..=2).into(), 1).unwrap_err().edges(), [EdgeIndex::new(0)]);
}
