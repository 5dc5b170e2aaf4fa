//! Flows over time, against a plain time-expanded network.

use mcf_core::certificate::check_schedule;
use mcf_core::dynamic::{Dynamic, Schedule};
use mcf_core::{Algorithm, Bounds, CancelToken, NodeId, Options, Problem, SolveError, Supply};
use rand::RngExt;
use rand::rngs::StdRng;

use crate::generate::for_seeds;

/// Longer than any unit of these networks needs.
const AMPLE: u64 = 60;

fn random(rng: &mut StdRng) -> Problem {
    let mut problem = Problem::new();
    let mut supply = |_| {
        [0, rng.random_range(1..5), -rng.random_range(1..6), i64::MIN + 1]
            [rng.random_range(0..7) / 2]
    };
    let supplies: Vec<_> = (0..6).map(&mut supply).collect();
    let nodes: Vec<_> =
        supplies[..rng.random_range(1..=6)].iter().map(|&it| problem.add_node(it)).collect();
    for _ in 0..rng.random_range(0..5 * nodes.len()) {
        let [tail, head] = [(); 2].map(|()| nodes[rng.random_range(0..nodes.len())]);
        let rate = Some(rng.random_range(0..3)).filter(|_| rng.random_bool(0.9));
        problem.add_arc(tail, head, Bounds::new(0, rate), rng.random_range(0..6));
    }
    problem
}

/// The most that arrives by the deadline, and its least total time. Only the arcs to the sinks cost anything.
fn expanded(problem: &Problem, deadline: u64) -> (i64, i128) {
    let (mut plain, steps): (Problem, _) = (Problem::new(), deadline as usize + 1);
    let mut copies = Vec::new();
    for (_, supply) in problem.nodes() {
        let Supply::Exactly(supply) = supply else { unreachable!() };
        let own: Vec<_> =
            (0..steps).map(|time| plain.add_node(supply.max(0) * i64::from(time == 0))).collect();
        let sink = plain.add_node(supply.clamp(-99, 0));
        own.windows(2).for_each(|pair| _ = plain.add_arc(pair[0], pair[1], .., 0));
        (0..).zip(&own).for_each(|(time, &copy)| _ = plain.add_arc(copy, sink, .., time));
        copies.push(own);
    }
    for arc in problem.arcs() {
        let heads = copies[arc.head.index()].iter().skip(arc.cost as usize);
        for (&tail, &head) in copies[arc.tail.index()].iter().zip(heads) {
            plain.add_arc(tail, head, arc.bounds, 0);
        }
    }
    let most = plain.solve_most_flow(&Options::new().algorithm(Algorithm::ShortestPaths)).unwrap();
    (most.amount(), most.solution().cost())
}

#[test]
fn each_aim_matches_a_plain_expansion() {
    let (options, mut complete) = (&Options::new(), 0);
    for_seeds(400, |rng| {
        let problem = random(rng);
        let network = Dynamic::new(&problem).unwrap();
        let proven = |best: Schedule| {
            assert_eq!(check_schedule(&network, &best), Ok(()));
            (best.amount(), best.total_time())
        };
        let (deadline, ever) = (rng.random_range(0..12), expanded(&problem, AMPLE));
        assert_eq!(
            proven(network.most_by(deadline, options).unwrap()),
            expanded(&problem, deadline)
        );
        assert_eq!(proven(network.most_by(u64::MAX, options).unwrap()), ever);
        match network.quickest(options) {
            Ok(best) => {
                let finish = best.finish();
                assert!(finish == 0 || expanded(&problem, finish - 1).0 < ever.0);
                assert_eq!(proven(best), expanded(&problem, finish));
                assert_eq!(proven(network.least_total_time(options).unwrap()), ever);
                complete += usize::from(finish > 0);
            }
            Err(SolveError::Infeasible(cut)) => {
                let is_inside = |node| cut.nodes().contains(&node);
                let supplies = cut.nodes().iter().map(|&node| match problem.supply(node) {
                    Some(Supply::Exactly(supply)) => i128::from(supply),
                    _ => unreachable!(),
                });
                assert!(cut.amount() > 0 && cut.amount() == supplies.sum());
                let mut leaving =
                    problem.arcs().filter(|arc| is_inside(arc.tail) && !is_inside(arc.head));
                assert!(leaving.all(|arc| arc.bounds.upper() == Some(0)));
                assert_eq!(network.least_total_time(options), Err(SolveError::Infeasible(cut)));
            }
            Err(error) => panic!("{error}"),
        }
    });
    assert!(complete > 40, "{complete}");
}

#[test]
fn the_least_total_time_may_finish_later_than_the_quickest() {
    let mut problem = Problem::new();
    let [a, b, near, far] = [1, 1, -1, -1].map(|supply| problem.add_node(supply));
    for (tail, head, time) in [(a, near, 0), (a, far, 7), (b, near, 7), (b, far, 12)] {
        problem.add_arc(tail, head, 1, time);
    }
    let (network, options) = (Dynamic::new(&problem).unwrap(), &Options::new());
    let answers = [network.quickest(options), network.least_total_time(options)];
    let figures = answers.map(|best| best.map(|it| (it.finish(), it.total_time())));
    assert_eq!(figures, [Ok((7, 14)), Ok((12, 12))]);
}

#[test]
fn units_wait_rather_than_go_round() {
    let mut problem = Problem::new();
    let [from, side, to] = [9, 0, -9].map(|supply| problem.add_node(supply));
    for time in 0..3 {
        problem.add_arc(from, side, .., time);
        problem.add_arc(side, from, .., time);
    }
    let exit = problem.add_arc(from, to, 1, 1);
    for &algorithm in Algorithm::ALL.iter() {
        let best =
            Dynamic::new(&problem).unwrap().least_total_time(&Options::new().algorithm(algorithm));
        let arcs: Vec<_> = best.unwrap().departures().iter().map(|sent| sent.arc).collect();
        assert_eq!(arcs, [exit; 9]);
    }
}

#[test]
fn bad_input_and_limits_are_named() {
    let with = |supply: Supply<i64>, bounds: Bounds<i64>, time| {
        let mut problem = Problem::new();
        let [from, to] = [supply, (-5).into()].map(|supply| problem.add_node(supply));
        problem.add_arc(from, to, bounds, time);
        problem
    };
    for (problem, message) in [
        (with(5.into(), (1..=2).into(), 1), "arc 0: its lower bound is 1"),
        (with(5.into(), 2.into(), -1), "arc 0: its transit time is -1"),
        (with(Supply::GivesAtLeast(5), 2.into(), 1), "node 0: over time"),
        (with(i64::MAX.into(), 2.into(), 1), "the total supply"),
    ] {
        let error = Dynamic::new(&problem).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    // Self-loops count towards the limit, and cost next to nothing.
    let mut slow = with(5.into(), 1.into(), 1 << 20);
    (0..5000).for_each(|_| _ = slow.add_arc(NodeId::new(0), NodeId::new(0), 1, 1));
    let (network, token) = (Dynamic::new(&slow).unwrap(), CancelToken::new());
    assert!(
        network.quickest(&Options::new()).unwrap_err().to_string().contains("use longer steps")
    );
    token.cancel();
    assert!(matches!(
        network.most_by(9, &Options::new().cancel_with(&token)),
        Err(SolveError::Stopped(_))
    ));
}
