//! Working on a flow that one has: residual graphs, cycles, potentials, proofs and DIMACS files.

use mcf_core::certificate::{self, Flaw};
use mcf_core::cycle::{self, Cancelling, Cycle, Direction, Step};
use mcf_core::dimacs::{self, StatedSolution};
use mcf_core::potentials::{Potentials, Verdict};
use mcf_core::residual::{Edge, Residual};
use mcf_core::{ArcId, Error, InfeasibleKind, NodeId, Problem};
use petgraph::algo::{dijkstra, tarjan_scc};
use petgraph::visit::{EdgeCount, IntoEdgeReferences, IntoEdgesDirected, IntoNodeReferences};

use crate::{Test, pin, rail_and_road};

#[test]
fn a_residual_graph_is_a_petgraph_graph() -> Test {
    let (problem, [plant, shop], [rail, _]) = rail_and_road();
    let residual: Residual<i32, i64> = Residual::new(&problem, &[0, 5])?;
    pin!((residual.node_count(), residual.outside()) => (usize, Option<NodeId>) = (2, None));
    let edges: &[Edge<i32, i64>] = residual.all_edges();
    let Edge { from, to, arc, direction, cost, room, .. } = edges[0];
    pin!((from, to, arc) => (NodeId, NodeId, Option<ArcId>) = (plant, shop, Some(rail)));
    pin!((direction, cost, room) => (Direction, i128, Option<i128>) = (Direction::Forward, 1, Some(3)));

    assert_eq!(dijkstra(&residual, plant, None, |edge| edge.cost.abs())[&shop], 1);
    assert_eq!(tarjan_scc(&residual).len(), 1);
    assert_eq!(residual.edges_directed(shop, petgraph::Incoming).count(), 2);
    assert_eq!(residual.edge_references().count(), residual.edge_count());
    assert_eq!(residual.node_references().count(), 2);
    Ok(())
}

#[test]
fn cycles_improve_a_flow() -> Test {
    let (problem, [plant, shop], [rail, _]) = rail_and_road();
    let mut flows = [0, 5];
    let residual = Residual::new(&problem, &flows)?;
    let found: Option<Cycle<i32, i64>> = cycle::negative(&residual)?;
    let cycle = found.unwrap();
    pin!((cycle.cost(), cycle.bottleneck()) => (i128, Option<i128>) = (-3, Some(3)));
    pin!(cycle.ends() => Option<(NodeId, NodeId)> = None);
    let is_forward = |step: &&Step<i64>| match step.direction {
        Direction::Forward => true,
        Direction::Backward => false,
    };
    let Step { arc, from, to, cost, .. } = *cycle.steps().iter().find(is_forward).unwrap();
    pin!((arc, from, to, cost) => (ArcId, NodeId, NodeId, i128) = (rail, plant, shop, 1));
    pin!(cycle::minimum_mean(&residual)?.as_ref().map(Cycle::cost) => Option<i128> = Some(-3));

    let mut cancelling: Cancelling<'_, i32, i64> = Cancelling::new(&problem, &flows)?;
    let cancelled: Result<Vec<Cycle<i32, i64>>, Error> = cancelling.by_ref().collect();
    pin!(cancelling.flows() => &[i32] = [3, 2]);
    let difference: Vec<Cycle<i32, i64>> = cycle::difference(&problem, &flows, &[3, 2])?;
    assert_eq!((cancelled?.len(), difference.len()), (1, 1));
    pin!(cycle.apply(&problem, &mut flows) => Result<(), Error> = Ok(()));
    assert_eq!(flows, [3, 2]);
    Ok(())
}

#[test]
fn potentials_judge_a_flow() -> Test {
    let (problem, [_, shop], [rail, _]) = rail_and_road();
    let rail = problem.arc(rail).unwrap();
    let gain = |verdict: Verdict<i32, i64>| match verdict {
        Verdict::Optimal(potentials) => potentials.reduced_cost(rail).map(|cost| (true, cost)),
        Verdict::Improvable(cycle) => Ok((false, cycle.cost())),
    };
    assert_eq!(gain(Potentials::from_flow(&problem, &[3, 2])?), Ok((true, -3)));
    assert_eq!(gain(Potentials::from_flow(&problem, &[0, 5])?), Ok((false, -3)));
    pin!(Potentials::from(&problem.solve()?).reduced_cost(rail) => Result<i128, Error> = Ok(-3));
    let potentials: Potentials<i64> = Potentials::new(vec![0, 4]);
    pin!(potentials.values() => &[i128] = [0, 4]);
    pin!(potentials.get(shop) => Option<i128> = Some(4));
    Ok(())
}

#[test]
fn certificates_are_checked() {
    use certificate::{check, check_flow, check_infeasible, check_optimal, check_unbounded};
    let (problem, [plant, shop], [rail, road]) = rail_and_road();
    pin!(check(&problem, &problem.solve()) => Result<(), Flaw> = Ok(()));
    pin!(check_flow(&problem, &[0, 5]) => Result<i128, Flaw> = Ok(20));
    pin!(check_optimal(&problem, &[3, 2], &[0, 4]) => Result<i128, Flaw> = Ok(11));
    assert_eq!(check_flow(&problem, &[4, 1]), Err(Flaw::OutOfBounds(rail)));
    assert_eq!(check_flow(&problem, &[0, 0]), Err(Flaw::Unbalanced(plant)));
    assert_eq!(check_optimal(&problem, &[0, 5], &[0, 4]), Err(Flaw::ArcNotOptimal(rail)));
    assert!(Flaw::SupplyNotOptimal(plant).to_string().contains("node"));
    let unproven: [Result<i128, Flaw>; 2] = [
        check_infeasible(&problem, InfeasibleKind::Deficit, &[shop]),
        check_unbounded(&problem, &[road]),
    ];
    assert!(unproven.iter().all(|result| matches!(result, Err(Flaw::Unproven(_)))));
}

#[test]
fn dimacs_reads_back() -> Test {
    let (problem, ..) = rail_and_road();
    let (mut text, mut answer) = (Vec::new(), Vec::new());
    dimacs::write(&mut text, &problem)?;
    pin!(dimacs::read(&text[..])? => Problem<i32, i64> = problem);
    dimacs::write_solution(&mut answer, &problem, 11, &[3, 2])?;
    let stated: StatedSolution<i32, i64> = dimacs::read_solution(&answer[..], &problem)?;
    pin!(stated.cost() => Option<i128> = Some(11));
    pin!(stated.flows() => &[i32] = [3, 2]);

    let Err(dimacs::Error::Malformed { line, reason, .. }) = dimacs::read::<i64, i64>(&b"?\n"[..])
    else {
        panic!()
    };
    pin!((line, String::is_empty(&reason)) => (u64, bool) = (1, false));
    let unwritable = dimacs::write_solution(Vec::new(), &problem, 0, &[]);
    assert!(matches!(unwritable, Err(dimacs::Error::Unwritable(Error::WrongLength { .. }))));
    assert!(matches!(dimacs::write(&mut [0; 1][..], &problem), Err(dimacs::Error::Io(_))));
    Ok(())
}
