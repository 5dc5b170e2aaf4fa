//! Changed amounts, and minimum loads.

#![allow(deprecated)]

use mcf_core::Options;
use mcf_core::certificate::check_allocation;
use mcf_core::transport::{Costs, Transport};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::case::Case;
use crate::input::assert_refused;
use crate::oracle;

#[test]
fn a_warm_solve_is_as_good_as_a_cold_one() {
    let options = Options::new();
    for seed in 0..140 {
        let (case, rng) = (
            Case::random(seed, 1..=[12, 300][seed as usize % 2], 9, 4),
            &mut StdRng::seed_from_u64(seed),
        );
        let costs = case.costs();
        let mut warm = case.problem(&costs).warm();
        for _ in 0..6 {
            let answer = warm.solve(&options).unwrap();
            assert_eq!(check_allocation(&warm.problem(), &answer, &options), Ok(()), "seed {seed}");
            let cold = warm.problem().solve().unwrap();
            assert_eq!((answer.cost(), answer.moved()), (cold.cost(), cold.moved()));
            assert_eq!(
                (answer.prices(), answer.bottlenecks()),
                (cold.prices(), cold.bottlenecks())
            );
            for _ in 0..rng.random_range(0..4) {
                let (row, column) = (
                    rng.random_range(0..costs.row_count()),
                    rng.random_range(0..costs.column_count()),
                );
                match rng.random() {
                    true => warm.set_supply(row, rng.random_range(0..5)),
                    false => {
                        warm.set_capacity(column, rng.random_range(0..3) * case.capacities[column])
                    }
                }
                .unwrap();
            }
        }
        assert_refused(warm.set_supply(costs.row_count(), 1), "in a change");
        assert_refused(warm.set_capacity(costs.column_count(), 1), "in a change");
    }
}

#[test]
fn minimum_loads_are_met_at_least_cost_or_refused() {
    let mut outcomes = [0; 2];
    for seed in 0..1400 {
        let (mut case, rng) = (
            Case::random(seed, 0..=[3, 14, 150][seed as usize % 3], 6, 3),
            &mut StdRng::seed_from_u64(seed),
        );
        let share = [0.3, 1.0][rng.random_range(0..2)];
        let least = |&most: &u64| {
            if rng.random_bool(share) { rng.random_range(most / 3..=most) } else { 0 }
        };
        case.min_loads = case.capacities.iter().map(least).collect();
        let (costs, best) = (case.costs(), oracle::if_feasible(&case));
        let (problem, options) = (case.problem(&costs), Options::new());
        outcomes[usize::from(best.is_some())] += 1;
        if best.is_none() {
            assert_refused(problem.solve(), "the supply within reach");
            continue;
        }
        let answer = problem.solve().unwrap();
        assert_eq!(oracle::score_of(&case, answer.shipments()), best, "seed {seed}");
        assert_eq!(check_allocation(&problem, &answer, &options), Ok(()), "seed {seed}");

        let mut warm = problem.warm();
        warm.solve(&options).unwrap();
        warm.set_capacity(0, case.capacities[0] + 1).unwrap();
        let (after, gain) = (warm.solve(&options).unwrap(), answer.gain(0).unwrap());
        let change = (after.placed() - answer.placed(), answer.cost() - after.cost());
        assert_eq!(change, (gain.placed(), gain.saving().into()), "seed {seed}");
    }
    assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
}

#[test]
fn bad_minimum_loads_are_named() {
    let costs = Costs::from_fn(1, 2, |_, _| Some(1));
    let problem = Transport::new(&[3], &[2, u64::MAX], &costs);
    assert_refused(problem.min_loads(&[1]).solve(), "the list of minimum loads");
    assert_refused(problem.min_loads(&[3, 0]).solve(), "minimum load of column 0");
    assert_refused(problem.min_loads(&[0, u64::MAX]).solve(), "minimum load of column 1");
    assert_refused(problem.min_loads(&[2, 2]).solve(), "column 0 and 1 more");
}
