//! What the public API cannot choose: the instruction set, and how a pass is split among threads.

use fearless_simd::Level;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::Goal;
use super::candidates::{ARCS_WORTH_THREADS, Place, Pricing};
use super::network::Network;
use super::pseudoflow::{self, Pseudoflow};
use crate::runtime::Runtime;
use crate::{NodeId, Options, Problem};

/// Every instruction set that this CPU has, the plainest first.
fn levels() -> Vec<Level> {
    let best = Level::new();
    let mut levels = vec![Level::baseline()];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend(
        [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)]
            .into_iter()
            .flatten(),
    );
    levels.push(best);
    levels
}

/// Half of the rows are whole, and half have gaps.
fn matrix(rng: &mut StdRng, side: u32) -> (Vec<u32>, Vec<u32>) {
    let pairs = (0..side).flat_map(|row| (side..2 * side).map(move |column| (row, column)));
    pairs.filter(|&(row, _)| row % 2 == 0 || rng.random_bool(0.9)).unzip()
}

#[test]
fn pricing_picks_what_sorting_would_on_every_instruction_set_and_thread_count() {
    const SIDE: usize = 540;
    const EACH: usize = 3;
    let rng = &mut StdRng::seed_from_u64(1);
    let (tail, head) = matrix(rng, SIDE as u32);
    assert!(tail.len() >= ARCS_WORTH_THREADS);
    let cost: Vec<i32> = tail.iter().map(|_| rng.random_range(0..1 << 30)).collect();
    let potentials: Vec<i64> = (0..2 * SIDE).map(|_| rng.random_range(0..1 << 28)).collect();
    let place = |draw| [Place::Held, Place::Full].get(draw).copied().unwrap_or(Place::Empty);
    let places: Vec<Place> = tail.iter().map(|_| place(rng.random_range(0..500))).collect();

    let mut at_nodes = vec![Vec::new(); 2 * SIDE];
    for arc in (0..tail.len()).filter(|&arc| places[arc] != Place::Held) {
        let [from, to] = [tail[arc] as usize, head[arc] as usize];
        let reduced = places[arc].orient(i64::from(cost[arc]) + potentials[from] - potentials[to]);
        [from, to].into_iter().for_each(|node| at_nodes[node].push((reduced, arc as u32)));
    }
    at_nodes.iter_mut().for_each(|edges| _ = edges.select_nth_unstable(EACH));
    let cheapest = at_nodes.iter().flat_map(|edges| &edges[..EACH]).filter(|edge| edge.0 <= 0);
    let mut expected: Vec<u32> = cheapest.map(|edge| edge.1).collect();
    expected.sort_unstable();
    expected.dedup();

    let (supply, capacity) = (vec![0; 2 * SIDE], vec![1; tail.len()]);
    let network = Network { supply, tail: &tail, head: &head, capacity, cost, max_cost: 1 << 30 };
    let pricing =
        Pricing { network: &network, places: &places, potentials: &potentials, each: EACH, bar: 0 };
    for (level, threads) in levels().into_iter().flat_map(|level| [(level, 1), (level, 2)]) {
        let options = Options::new().threads(threads);
        let mut runtime = Runtime::new(&options);
        runtime.level = level;
        assert_eq!(pricing.pick(&mut runtime).unwrap().arcs, expected, "{level:?} on {threads}");
    }
}

#[test]
fn two_threads_build_the_residual_graph_that_one_does() {
    let rng = &mut StdRng::seed_from_u64(3);
    let arcs = 2 * pseudoflow::ARCS_WORTH_THREADS + 77;
    let [tail, head] =
        [(); 2].map(|()| (0..arcs).map(|_| rng.random_range(0..999)).collect::<Vec<u32>>());
    let [cost, flow] =
        [(); 2].map(|()| (0..arcs).map(|_| rng.random_range(0..4)).collect::<Vec<i32>>());
    let network = Network {
        supply: vec![0; 999],
        tail: &tail,
        head: &head,
        capacity: vec![3; arcs],
        cost,
        max_cost: 3,
    };
    let [alone, shared] = [1, 2].map(|threads| {
        Pseudoflow::new(&network, Some(&flow), &mut Runtime::new(&Options::new().threads(threads)))
            .unwrap()
    });
    assert!(alone.edges == shared.edges && shared.flow(&network) == flow);
}

#[test]
fn every_instruction_set_makes_the_same_pivots() {
    let rng = &mut StdRng::seed_from_u64(2);
    // In 32, 64 and 128 bits. The costs tie often, so that any other choice would show in the flow.
    for factor in [1, 1 << 40, 1 << 80] {
        let mut problem = Problem::<i128, i128>::new();
        (0..120).for_each(|node| _ = problem.add_node(if node < 60 { 7 } else { -7 }));
        let (tails, heads) = matrix(rng, 60);
        for (tail, head) in tails.into_iter().zip(heads) {
            problem.add_arc(NodeId(tail), NodeId(head), 2, factor * rng.random_range(0..20));
        }
        let solve = |level| {
            let options = Options::new();
            let mut runtime = Runtime::new(&options);
            runtime.level = level;
            (problem.solve_for(Goal::Answer, None, &mut runtime).unwrap().0, runtime.work())
        };
        let answers: Vec<_> = levels().into_iter().map(solve).collect();
        assert!(answers.iter().all(|answer| *answer == answers[0]));
    }
}
