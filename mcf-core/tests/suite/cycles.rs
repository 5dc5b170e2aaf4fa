//! The residual graph, potentials and cycles, against brute force and the checker.

use std::collections::BTreeSet;

use mcf_core::cycle::{self, Cancelling, Cycle, Direction};
use mcf_core::potentials::{Potentials, Verdict};
use mcf_core::residual::Residual;
use mcf_core::{Error, NodeId, Problem, certificate};
use petgraph::algo::{dijkstra, has_path_connecting};
use petgraph::visit::{Bfs, Reversed, Walker};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::brute;
use crate::generate::{MEDIUM, SMALL, Shape, convert, for_seeds, nets};
use crate::solvers::{Status, proven};

const FEW_CYCLES: Shape = Shape { nodes: 7, arcs: 14, ..SMALL };

/// The steps are a simple walk over the arcs that they name, and add up to the cost.
fn assert_well_formed(problem: &Problem, cycle: &Cycle) {
    let steps = cycle.steps();
    for step in steps {
        let arc = problem.arc(step.arc).unwrap();
        let expected = match step.direction {
            Direction::Forward => (arc.tail, arc.head, i128::from(arc.cost)),
            Direction::Backward => (arc.head, arc.tail, -i128::from(arc.cost)),
        };
        assert_eq!((step.from, step.to, step.cost), expected);
    }
    assert!(steps.windows(2).all(|pair| pair[0].to == pair[1].from));
    assert_eq!(steps.iter().map(|step| step.to).collect::<BTreeSet<_>>().len(), steps.len());
    assert_eq!(steps.iter().map(|step| step.cost).sum::<i128>(), cycle.cost());
}

#[test]
fn a_feasible_flow_gets_potentials_or_a_cycle_that_fills() {
    let mut optimal = 0;
    for_seeds(1500, |rng| {
        let (problem, flows) = SMALL.feasible(rng);
        let cycle = match Potentials::from_flow(&problem, &flows).unwrap() {
            Verdict::Improvable(cycle) => cycle,
            Verdict::Optimal(potentials) => {
                optimal += 1;
                certificate::check_optimal(&problem, &flows, potentials.values()).unwrap();
                return;
            }
        };
        assert_well_formed(&problem, &cycle);
        assert!(cycle.cost() < 0);
        let is_feasible_with = |amount: i128| {
            let mut flows = flows.clone();
            for step in cycle.steps() {
                let sign = if step.direction == Direction::Forward { 1 } else { -1 };
                flows[step.arc.index()] += sign * amount as i64;
            }
            certificate::check_flow(&problem, &flows).is_ok()
        };
        assert!(is_feasible_with(cycle.bottleneck().unwrap_or(1 << 40)));
        assert!(cycle.bottleneck().is_none_or(|most| most > 0 && !is_feasible_with(most + 1)));
    });
    assert!((200..1300).contains(&optimal));
}

#[test]
fn the_minimum_mean_is_the_least_of_all_cycles() {
    for_seeds(2000, |rng| {
        let (mut problem, mut flows) = FEW_CYCLES.feasible(rng);
        if rng.random_bool(0.5) {
            // No arc then has room both ways, so the least mean may be positive.
            flows = problem.arcs().map(|arc| arc.bounds.lower()).collect();
            for (node, net) in nets(&problem, &flows).into_iter().enumerate() {
                problem.set_supply(NodeId::new(node), net).unwrap();
            }
        }
        let residual = Residual::new(&problem, &flows).unwrap();
        let least = brute::all_cycles(&residual).into_iter().min_by_key(|(cost, n)| cost * 840 / n);
        let found = cycle::minimum_mean(&residual).unwrap();
        assert_eq!(found.is_some(), least.is_some());
        let (Some(found), Some((cost, length))) = (found, least) else { return };
        assert_well_formed(&problem, &found);
        let edges = |steps: usize, ends: Option<_>| steps as i128 + ends.map_or(0, |_| 2);
        assert_eq!(found.cost() * length, cost * edges(found.steps().len(), found.ends()));
        assert_eq!(cycle::negative(&residual).unwrap().is_some(), cost < 0);

        let mut floats = convert(&problem, |x| x, |x| x as f64 / 4.0);
        floats.add_arc(NodeId::new(0), NodeId::new(0), 1, 1e300);
        flows.push(0);
        let found = cycle::minimum_mean(&Residual::new(&floats, &flows).unwrap()).unwrap().unwrap();
        let found_length = edges(found.steps().len(), found.ends());
        assert_eq!(found.cost() * 4.0 * length as f64, (cost * found_length) as f64);
    });
}

#[test]
fn cancelling_stays_feasible_and_ends_at_the_optimum() {
    for (shape, count) in [(SMALL, 600), (Shape { nodes: 40, arcs: 150, ..MEDIUM }, 10)] {
        for_seeds(count, |rng| {
            let (problem, flows) = shape.feasible(rng);
            let mut cancelling = Cancelling::new(&problem, &flows).unwrap();
            let mut status = Status::Optimal(brute::cost(&problem, &flows));
            while let Some(cycle) = cancelling.next().map(Result::unwrap) {
                let Status::Optimal(before) = status else { panic!("it went on") };
                let now = certificate::check_flow(&problem, cancelling.flows()).unwrap();
                assert!(cycle.cost() < 0);
                assert_eq!(now, before + cycle.cost() * cycle.bottleneck().unwrap_or(0));
                status = cycle.bottleneck().map_or(Status::Unbounded, |_| Status::Optimal(now));
            }
            assert_eq!(status, proven(&problem, &problem.solve()));
        });
    }
}

#[test]
fn the_cycles_of_a_difference_apply_in_any_order() {
    for (shape, count) in [(SMALL, 800), (MEDIUM, 20)] {
        for_seeds(count, |rng| {
            let (problem, mut flows) = shape.feasible(rng);
            let Ok(best) = problem.solve() else { return };
            let mut cycles = cycle::difference(&problem, &flows, best.flows()).unwrap();
            assert!(cycles.len() <= problem.arc_count());
            assert!(cycles.is_sorted_by_key(|cycle| cycle.steps().len()));
            cycles.shuffle(rng);
            for cycle in cycles {
                assert_well_formed(&problem, &cycle);
                assert!(cycle.cost() <= 0);
                cycle.apply(&problem, &mut flows).unwrap();
                certificate::check_flow(&problem, &flows).unwrap();
            }
            assert_eq!(flows, best.flows());
        });
    }
}

#[test]
fn a_difference_prefers_swaps_to_long_chains() {
    // A ring with flow both ways is two long cycles, or one swap for each pair of neighbours.
    let mut problem: Problem = Problem::new();
    let nodes = [0; 40].map(|supply| problem.add_node(supply));
    for step in [1, 39] {
        (0..40).for_each(|i| _ = problem.add_arc(nodes[i], nodes[(i + step) % 40], 1, -1));
    }
    let cycles = cycle::difference(&problem, &[0; 80], &[1; 80]).unwrap();
    assert_eq!(cycles.iter().map(|cycle| cycle.steps().len()).collect::<Vec<_>>(), [2; 40]);
}

#[test]
fn petgraph_finds_the_same_reach_in_every_way() {
    for_seeds(200, |rng| {
        let (problem, flows) = FEW_CYCLES.feasible(rng);
        let residual = Residual::new(&problem, &flows).unwrap();
        let start = NodeId::new(0);
        let mut reach = BTreeSet::from([start]);
        for edge in residual.all_edges().iter().cycle().take(8 * residual.all_edges().len()) {
            if reach.contains(&edge.from) {
                reach.insert(edge.to);
            }
        }
        assert_eq!(Bfs::new(&residual, start).iter(&residual).collect::<BTreeSet<_>>(), reach);
        let distances = dijkstra(&residual, start, None, |edge| edge.cost.abs());
        for node in (0..residual.node_count()).map(NodeId::new) {
            assert_eq!(distances.contains_key(&node), reach.contains(&node));
            let leads_back = has_path_connecting(Reversed(&residual), node, start, None);
            assert_eq!(leads_back, reach.contains(&node));
        }
    });
}

#[test]
fn an_infeasible_flow_or_a_stale_cycle_is_refused() {
    let mut problem: Problem = Problem::new();
    let [a, b] = [2, -2].map(|supply| problem.add_node(supply));
    let [cheap, _] = [1, 5].map(|cost| problem.add_arc(a, b, 2, cost));
    let refusal = |flows: &[i64]| Residual::new(&problem, flows).unwrap_err();
    assert!(matches!(refusal(&[2]), Error::WrongLength { .. }));
    assert!(matches!(refusal(&[3, -1]), Error::BadArc { arc, .. } if arc == cheap));
    assert!(matches!(refusal(&[1, 0]), Error::BadNode { node, .. } if node == a));

    let cycle = cycle::negative(&Residual::new(&problem, &[0, 2]).unwrap()).unwrap().unwrap();
    let mut flows = [0, 1];
    assert!(matches!(cycle.apply(&problem, &mut flows), Err(Error::BadArc { .. })));
    assert_eq!(flows, [0, 1]);
}
