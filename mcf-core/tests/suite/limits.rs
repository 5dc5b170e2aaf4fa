//! Values at the ends of their types.

use mcf_core::{Bounds, Error, NodeId, Number, Problem, SolveError, certificate};
use rand::RngExt;
use rand::rngs::StdRng;

use crate::generate::{SMALL, convert, for_seeds};
use crate::solvers::{Status, agreed, every_algorithm};

#[test]
fn scaling_the_numbers_scales_the_cost() {
    for_seeds(300, |rng| {
        let problem = SMALL.any(rng);
        let times = |factor: i128| match agreed(&problem) {
            Status::Optimal(cost) => Status::Optimal(cost * factor),
            other => other,
        };
        // Each factor lies near a width at which the solver changes its integers.
        let [amount, cost] = [(); 2].map(|()| (1i64 << rng.random_range(20..56)) - 1);
        let scaled = convert(&problem, |x| x * amount, |x| x * cost);
        assert_eq!(agreed(&scaled), times(i128::from(amount) * i128::from(cost)));
        assert_eq!(agreed(&convert(&problem, |x| x as i16, |x| x as i16 * 3000)), times(3000));
        let (amount, cost) = [(1 << 86, 1), (1, 1 << 110)][rng.random_range(0..2)];
        let wide = convert(&problem, |x| i128::from(x) * amount, |x| i128::from(x) * cost);
        assert_eq!(agreed(&wide), times(amount * cost));
    });
}

#[test]
fn the_largest_capacity_and_a_prohibitive_cost_are_ordinary() {
    for_seeds(500, |rng| {
        let (drawn, _) = SMALL.feasible(rng);
        let mut problem = convert(&drawn, |x| x, |x| if x == 9 { 1 << 62 } else { x.abs() });
        for arc in drawn.arcs().filter(|_| rng.random_bool(0.3)) {
            problem.set_bounds(arc.id, arc.bounds.lower()..=i64::MAX).unwrap();
        }
        assert!(matches!(agreed(&problem), Status::Optimal(_)));
    });
}

fn extreme<T: Number>(rng: &mut StdRng) -> T {
    let (least, most, one) = (T::min_value(), T::max_value(), T::one());
    [least, least + one, -one, T::zero(), T::zero(), one, most / (one + one), most - one, most]
        [rng.random_range(0..9)]
}

/// Each answer is proven, or is an error that names a bound. Returns how many were answers.
fn answers_at_the_extremes<T: Number>() -> usize {
    let mut answers = 0;
    for_seeds(600, |rng| {
        let mut problem = Problem::<T, T>::new();
        let supply = extreme::<T>(rng);
        let supply = if supply == T::min_value() { T::zero() } else { supply };
        let nodes = [supply, T::zero(), -supply].map(|supply| problem.add_node(supply));
        for _ in 0..rng.random_range(0..5) {
            let [tail, head] = [(); 2].map(|()| nodes[rng.random_range(0..3)]);
            let (a, b) = (extreme(rng), extreme(rng));
            let (lower, upper) = if a < b { (a, b) } else { (b, a) };
            let bounds = Bounds::new(lower, rng.random_bool(0.8).then_some(upper));
            problem.add_arc(tail, head, bounds, extreme(rng));
        }
        for options in every_algorithm() {
            match problem.solve_with(&options) {
                Err(SolveError::Invalid(Error::OutOfRange { .. })) => {}
                result => {
                    answers += 1;
                    let flaw = certificate::check(&problem, &result).err();
                    assert_eq!(flaw, None, "{problem:?}\n{result:?}");
                }
            }
        }
        // The other tools may refuse such numbers, but must not panic or wrap.
        let corner: Vec<T> = problem.arcs().map(|arc| arc.bounds.lower()).collect();
        if let Ok(cancelling) = mcf_core::cycle::Cancelling::new(&problem, &corner) {
            assert!(cancelling.flatten().all(|cycle| cycle.cost() < Default::default()));
        }
        let _ = mcf_core::potentials::Potentials::from_flow(&problem, &corner);
        let _ = problem.decompose(&corner);
        let _ = problem.cost_curve(nodes[0], nodes[1], &Default::default());
        let _ = problem.solve_most_flow(&Default::default());
    });
    answers
}

#[test]
fn extreme_values_give_a_proof_or_name_a_bound() {
    assert!(answers_at_the_extremes::<i32>() > 2500);
    assert!(answers_at_the_extremes::<i64>() > 2500);
    assert!(answers_at_the_extremes::<i128>() > 200);
}

#[test]
fn a_foreign_node_is_an_error() {
    let mut problem: Problem = Problem::new();
    let node = problem.add_node(0);
    let arc = problem.add_arc(node, NodeId::new(7), 1, 1);
    let Err(SolveError::Invalid(Error::BadArc { arc: named, .. })) = problem.solve() else {
        panic!()
    };
    assert_eq!(named, arc);
    assert!(certificate::check_flow(&problem, &[0]).is_err());
    assert!(problem.decompose(&[0]).is_err());
}
