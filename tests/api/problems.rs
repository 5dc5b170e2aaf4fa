//! Stating and solving problems.

use std::time::Duration;

use mcf_core::cycle::{Cycle, Step};
use mcf_core::graph::{GraphError, GraphProblem, GraphSolution};
use mcf_core::*;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};

use crate::{Test, pin, rail_and_road};

#[test]
fn a_problem_is_read_and_changed() -> Test {
    let (mut problem, [plant, shop], [rail, _]) = rail_and_road();
    pin!((problem.node_count(), problem.arc_count()) => (usize, usize) = (2, 2));
    pin!((shop.index(), rail.index()) => (usize, usize) = (1, 0));
    assert_eq!((NodeId::new(1_usize), ArcId::new(0_usize)), (shop, rail));
    pin!(Problem::<i64, i64>::MAX_SIZE => usize = 1 << 30);

    pin!(problem.set_supply(plant, Supply::GivesAtMost(9)) => Result<(), Error> = Ok(()));
    pin!(problem.set_bounds(rail, 1..=2) => Result<(), Error> = Ok(()));
    pin!(problem.set_cost(rail, 2) => Result<(), Error> = Ok(()));
    pin!(problem.supply(shop) => Option<Supply<i32>> = Some(Supply::Exactly(-5)));
    pin!(problem.nodes().next() => Option<(NodeId, Supply<i32>)> = Some((plant, Supply::GivesAtMost(9))));
    pin!(problem.arcs().next() => Option<ArcData<i32, i64>> = problem.arc(rail));
    let ArcData { id, tail, head, bounds, cost, .. } = problem.arc(rail).unwrap();
    pin!((id, tail, head, cost) => (ArcId, NodeId, NodeId, i64) = (rail, plant, shop, 2));
    pin!(bounds => Bounds<i32> = Bounds::new(1, Some(2)));
    pin!((bounds.lower(), bounds.upper()) => (i32, Option<i32>) = (1, Some(2)));

    problem.set_supply(shop, Supply::TakesAtLeast(2))?;
    assert_eq!(problem.solve()?.cost(), 4);
    problem.set_supply(plant, Supply::GivesAtLeast(3))?;
    problem.set_supply(shop, Supply::TakesAtMost(9))?;
    assert_eq!(problem.solve()?.cost(), 8);
    Ok(())
}

#[test]
fn a_solution_holds_its_proof() -> Test {
    let (problem, [plant, shop], [rail, _]) = rail_and_road();
    let result: Result<Solution<i32, i64>, SolveError<i32, i64>> = problem.solve();
    let best = result?;
    pin!(best.cost() => i128 = 11);
    pin!(best.flow(rail) => i32 = 3);
    pin!(best.flows() => &[i32] = [3, 2]);
    pin!(best.potentials() => &[i128] = [best.potential(plant), best.potential(shop)]);
    assert_eq!(best.potential(shop) - best.potential(plant), 4);
    assert_eq!(problem.solve_from(&[0, 5], &Options::default())?.flows(), best.flows());
    Ok(())
}

#[test]
fn each_number_type_has_its_totals() {
    fn solve<F: Number, C: Number>(amount: F, cost: C) -> (F::Total<C>, C::Wide) {
        let mut problem: Problem<F, C> = Problem::default();
        let [from, to] = [amount, -amount].map(|supply| problem.add_node(supply));
        problem.add_arc(from, to, F::zero().., cost);
        let best = problem.solve().unwrap();
        (best.cost(), best.potential(to) - best.potential(from))
    }
    pin!(solve(2_i16, 3_i128) => (i128, i128) = (6, 3));
    pin!(solve(2_i64, 3_f32) => (f64, f64) = (6.0, 3.0));
    pin!(solve(2_f64, 3_i32) => (f64, i128) = (6.0, 3));
}

#[test]
fn options_choose_and_stop() -> Test {
    use Algorithm::*;
    let (problem, ..) = rail_and_road();
    pin!(Algorithm::ALL[0] => Algorithm = Auto);
    let names = ["simplex", "cost-scaling", "shortest-paths", "cycle-cancelling"];
    for (algorithm, name) in
        [Simplex, CostScaling, ShortestPaths, CycleCancelling].iter().zip(names)
    {
        let options: Options = Options::new().algorithm(*algorithm).threads(1_usize);
        pin!(problem.solve_with(&options)?.algorithm() => Algorithm = *algorithm);
        pin!(algorithm.name() => &'static str = name);
    }

    let stop = |options: Options| match problem.solve_with(&options) {
        Err(SolveError::Stopped(stopped)) => stopped,
        other => panic!("{other:?}"),
    };
    let stopped: Stopped<i32, i64> = stop(Options::new().time_limit(Duration::ZERO));
    pin!(stopped.reason() => StopReason = StopReason::TimeLimit);
    pin!(stopped.feasible_flows() => Option<&[i32]> = None);
    pin!(stopped.feasible_cost() => Option<i128> = None);

    let token: CancelToken = CancelToken::new();
    let watched = Options::new().cancel_with(&token).on_progress({
        let token = token.clone();
        move |Progress { algorithm, work, elapsed, .. }| {
            let _: (Algorithm, u64, Duration) = (algorithm, work, elapsed);
            token.cancel();
        }
    });
    let _ = problem.solve_with(&watched);
    assert!(token.is_cancelled());
    assert_eq!(stop(watched).reason(), StopReason::Cancelled);
    Ok(())
}

#[test]
fn no_optimum_comes_with_the_reason() -> Test {
    let (mut problem, [plant, shop], [_, road]) = rail_and_road();
    let back = problem.add_arc(shop, plant, 0.., -5);
    let Err(SolveError::Unbounded(cycle)) = problem.solve() else { panic!() };
    pin!(Cycle::<i32, i64>::cost(&cycle) => i128 = -1);

    problem.set_bounds(road, 0)?;
    problem.set_bounds(back, 0)?;
    let Err(SolveError::Infeasible(cut)) = problem.solve() else { panic!() };
    let cut: Infeasible<i32> = cut;
    pin!((cut.amount(), cut.is_imbalance()) => (i128, bool) = (2, false));
    let proofs = [(InfeasibleKind::Deficit, &[shop][..]), (InfeasibleKind::Surplus, &[plant][..])];
    assert!(proofs.contains(&(cut.kind(), cut.nodes())));

    problem.set_bounds(road, Bounds::new(2, Some(1)))?;
    let Err(SolveError::Invalid(error)) = problem.solve() else { panic!() };
    assert!(matches!(error, Error::BadArc { arc, .. } if arc == road));
    Ok(())
}

#[test]
fn errors_name_their_place() {
    fn texts(error: Error) -> Vec<String> {
        match error {
            Error::BadArc { reason, .. } | Error::BadNode { node: _, reason, .. } => vec![reason],
            Error::OutOfRange { what, bound, remedy, .. } => vec![what, bound, remedy.to_owned()],
            Error::WrongLength { what, expected, found, .. } => {
                pin!((expected, found) => (usize, usize) = (2, 0));
                vec![what.to_owned()]
            }
            _ => Vec::new(),
        }
    }
    let (mut problem, ..) = rail_and_road();
    let (node, arc) = (NodeId::new(9), ArcId::new(9));
    assert_eq!(problem.set_supply(node, 0), Err(Error::UnknownNode(node)));
    assert_eq!(problem.set_cost(arc, 0), Err(Error::UnknownArc(arc)));
    assert_eq!(texts(problem.decompose(&[]).unwrap_err()).len(), 1);
}

#[test]
fn a_solver_follows_changes() -> Test {
    let (problem, [plant, shop], [rail, road]) = rail_and_road();
    let mut solver: Solver<i32, i64> = Solver::new(problem);
    let first: &Solution<i32, i64> = solver.solve()?;
    assert_eq!(first.cost(), 11);
    let kiosk: NodeId = solver.add_node(-1);
    let lane: ArcId = solver.add_arc(shop, kiosk, 1, 10);
    pin!(solver.set_supply(plant, 6) => Result<(), Error> = Ok(()));
    pin!(solver.set_bounds(rail, 4) => Result<(), Error> = Ok(()));
    pin!(solver.set_cost(road, 3) => Result<(), Error> = Ok(()));
    let second: &Solution<i32, i64> = solver.solve_with(&Options::new())?;
    assert_eq!((second.cost(), second.flow(lane)), (20, 1));
    let kept: Problem<i32, i64> = solver.problem().clone();
    pin!(solver.into_problem() => Problem<i32, i64> = kept);
    Ok(())
}

#[test]
fn derived_questions_are_answered() -> Test {
    let (mut problem, [plant, shop], [_, road]) = rail_and_road();
    let options = Options::new();
    pin!(problem.solve_between(plant, shop, 1, &options)?.cost() => i128 = 15);
    pin!(problem.marginal_cost(&problem.solve()?, plant, shop)? => Option<i128> = Some(4));

    let routes: Vec<Route<i32, i64>> = problem.decompose(&[0, 5])?;
    let steps: &[Step<i64>] = routes[0].steps();
    assert_eq!(steps[0].arc, road);
    pin!((routes[0].amount(), routes[0].cost()) => (i128, i128) = (5, 4));
    pin!(routes[0].ends() => Option<(NodeId, NodeId)> = Some((plant, shop)));

    problem.set_bounds(road, 4)?;
    let curve: CostCurve<i32, i64> = problem.cost_curve(plant, shop, &options)?;
    pin!(curve.points() => &[(i128, i128)] = [(0, 11), (2, 19)]);
    pin!(curve.slopes() => &[i128] = [4]);
    pin!(curve.max_amount() => Option<i128> = Some(2));
    pin!(curve.cost_at(1_i128) => Option<i128> = Some(15));

    problem.set_bounds(road, 0)?;
    let most: MostFlow<i32, i64> = problem.solve_most_flow(&options)?;
    pin!(most.amount() => i32 = 3);
    pin!(Solution::cost(most.solution()) => i128 = 3);

    let ferry: ConvexArc = problem.add_convex_arc(plant, shop, 9, 2, &[(1, 6)])?;
    pin!(ferry.arcs().collect() => Vec<ArcId> = [2, 3].map(ArcId::new));
    pin!(ferry.flow(problem.solve()?.flows()) => i128 = 2);
    Ok(())
}

#[test]
fn a_graph_is_solved_by_its_own_ids() -> Test {
    let mut graph: DiGraph<i64, i64> = DiGraph::new();
    let [from, to] = [2, -2].map(|supply| graph.add_node(supply));
    let edge = graph.add_edge(from, to, 3);
    let with_capacity = |capacity: i64| -> GraphProblem<NodeIndex, EdgeIndex, i64, i64> {
        GraphProblem::new(&graph, |node| graph[node], |_| capacity, |edge| *edge.weight())
    };

    let problem = with_capacity(5);
    let best: GraphSolution<NodeIndex, EdgeIndex> = problem.solve()?;
    pin!(best.cost() => i128 = 6);
    pin!(best.flow(edge) => Option<i64> = Some(2));
    pin!(best.flows().collect() => Vec<(EdgeIndex, i64)> = [(edge, 2)]);
    pin!(best.potential(to) => Option<i128> = best.potential(from).map(|potential| potential + 3));
    pin!(best.solution() => &Solution = &Problem::solve(problem.problem())?);
    pin!(problem.node_id(to).and_then(|id: NodeId| problem.node(id)) => Option<NodeIndex> = Some(to));
    pin!(problem.arc_id(edge).and_then(|id: ArcId| problem.edge(id)) => Option<EdgeIndex> = Some(edge));

    let error: GraphError<NodeIndex, EdgeIndex> =
        with_capacity(1).solve_with(&Options::new()).unwrap_err();
    assert!(matches!(error.cause(), SolveError::Infeasible(_)));
    let (nodes, edges): (&[NodeIndex], &[EdgeIndex]) = (error.nodes(), error.edges());
    assert_eq!((nodes.len(), edges.len()), (1, 0));
    Ok(())
}
