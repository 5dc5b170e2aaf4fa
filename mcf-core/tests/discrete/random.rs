//! Small random problems under every mix of rules.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicUsize, Ordering};

use mcf_core::discrete::{Decision, Standing};
use mcf_core::transport::Shipment;
use mcf_core::{CancelToken, Options};
use rand::RngExt;

use crate::brute;
use crate::case::{Case, Count, Measure};

/// Set `CASES` to try more.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("CASES").map_or(count, |it| it.parse().unwrap())
}

/// The search must be right at any effort, and at the usual one it must finish.
fn compare(seed: u64, case: &Case) {
    let outcomes = brute::outcomes(case);
    for effort in [0.0, 1e-4, 1.0] {
        let best = std::panic::catch_unwind(|| {
            let best = case
                .ask(|problem| problem.effort(effort).watch(&is_within_bounds).solve())
                .unwrap();
            check_bounds(case, &best, &outcomes);
            check_given(case, &best);
            check_own_plan_stands(case, &best, effort);
            if effort == 1.0 {
                check_optimum(case, &best, &outcomes);
            }
        });
        assert!(best.is_ok(), "seed {seed}, effort {effort}: {case:?}");
    }
}

fn is_within_bounds(now: Standing) {
    assert!(now.placed() <= now.placed_bound() && now.bound() <= now.total());
}

fn check_bounds(case: &Case, best: &Decision, outcomes: &[Measure]) {
    let found = case.check(best);
    let is_fewest = case.count == Count::Fewest;
    assert_eq!(best.open_bound().is_some(), is_fewest);
    for other in outcomes {
        assert!(other.placed <= best.placed_bound(), "{other:?} {best:?}");
        if other.placed >= found.placed {
            assert!(other.opened >= best.open_bound().unwrap_or(0), "{other:?} {best:?}");
            let is_rival = !is_fewest || other.opened <= found.opened;
            let is_bounded = other.total >= best.bound() && other.cost >= best.cost_bound();
            assert!(!is_rival || is_bounded, "{other:?} {best:?}");
        }
    }
    if best.is_proven() {
        let rank = |it: &Measure| (Reverse(it.placed), is_fewest.then_some(it.opened), it.total);
        assert_eq!(outcomes.iter().map(rank).min(), Some(rank(&found)));
    }
}

fn check_given(case: &Case, best: &Decision) {
    let Some(given) = case.given.as_ref().and_then(|given| case.measure(given)) else { return };
    let is_allowed = match case.count {
        Count::Any => true,
        Count::AtMost(limit) => given.opened <= limit,
        Count::Fewest => given.opened <= best.opened() || given.placed > best.placed(),
    };
    let ranks = [(best.placed(), best.total(), best.moved()), (given.placed, given.total, 0)];
    let [found, given] = ranks.map(|(placed, total, moved)| (Reverse(placed), total, moved));
    assert!(!is_allowed || found <= given, "{found:?} is worse than {given:?}");
}

fn check_own_plan_stands(case: &Case, best: &Decision, effort: f64) {
    if case.given.is_none() {
        let case = Case { given: Some(best.shipments().into()), charge: 1, ..case.clone() };
        let again = case.ask(|problem| problem.effort(effort).solve()).unwrap();
        assert_eq!((again.shipments(), again.moved()), (best.shipments(), 0));
    }
}

fn check_optimum(case: &Case, best: &Decision, outcomes: &[Measure]) {
    let most = outcomes.iter().map(|it| it.placed).max().unwrap();
    assert_eq!((best.placed(), best.placed_bound()), (most, most));
    // A large row that must be split is spared tiny pieces, at a cost.
    let is_tidied =
        |row: usize| case.split_over.is_some() && best.may_split(row) && case.supplies[row] >= 20;
    assert!(best.is_proven() || (0..case.supplies.len()).any(is_tidied), "{best:?}");
}

#[test]
fn whole_rows_match_brute_force() {
    for seed in seeds(200) {
        let (case, mut rng) = Case::random(seed, 6, 3);
        compare(seed, &case.with_whole_rows(&mut rng));
    }
}

#[test]
fn chosen_columns_match_brute_force() {
    for seed in seeds(150) {
        let (case, mut rng) = Case::random(seed, 10, 6);
        compare(seed, &case.with_choice(&mut rng));
    }
}

#[test]
fn whole_rows_in_chosen_columns_match_brute_force() {
    for seed in seeds(150) {
        let (case, mut rng) = Case::random(seed, 5, 4);
        compare(seed, &case.with_whole_rows(&mut rng).with_choice(&mut rng));
    }
}

/// Largest first, each to the cheapest column that it fits.
fn plain_rule(case: &Case) -> Vec<Shipment> {
    let (mut room, mut rows) = (case.capacities.clone(), Vec::from_iter(0..case.supplies.len()));
    rows.sort_by_key(|&row| Reverse(case.supplies[row]));
    let place = |row: usize| {
        let fitting = (0..room.len()).filter(|&column| case.supplies[row] <= room[column]);
        let column = fitting.filter_map(|it| Some((case.cost(row, it)?, it))).min()?.1;
        room[column] -= case.supplies[row];
        Some(Shipment::new(row, column, case.supplies[row]))
    };
    rows.into_iter().filter_map(place).collect()
}

#[test]
fn unfinished_searches_match_the_plain_rule_and_let_their_own_plans_stand() {
    for seed in seeds(120) {
        let (case, mut rng) = Case::random(seed, 40, 9);
        let case = Case { given: None, charge: 0, split_over: Some(u64::MAX), ..case };
        let effort = [0.0, 2e-4][seed as usize % 2];
        let best = case.ask(|problem| problem.effort(effort).solve()).unwrap();
        let (found, plain) = (case.check(&best), case.measure(&plain_rule(&case)).unwrap());
        let is_tidied = (0..case.supplies.len()).any(|row| best.may_split(row));
        let is_as_quick = found.placed > plain.placed || found.total <= plain.total || is_tidied;
        assert!(found.placed >= plain.placed && is_as_quick, "seed {seed}");
        check_own_plan_stands(&case, &best, effort);

        let split_over = rng.random_bool(0.5).then_some(u64::MAX);
        let case = Case { split_over, ..case }.with_choice(&mut rng);
        let best = case.ask(|problem| problem.effort(effort).solve()).unwrap();
        check_own_plan_stands(&case, &best, effort);
    }
}

#[test]
fn a_search_that_is_stopped_at_any_point_has_a_plan_and_true_bounds() {
    for seed in seeds(150) {
        let (case, mut rng) = Case::random(seed, 5, 4);
        let case = case.with_whole_rows(&mut rng).with_choice(&mut rng);
        let (token, looks) = (CancelToken::new(), AtomicUsize::new(0));
        let (inner, last) = (token.clone(), rng.random_range(1..40));
        let options = Options::new().cancel_with(&token).on_progress(move |_| {
            if looks.fetch_add(1, Ordering::Relaxed) == last {
                inner.cancel();
            }
        });
        println!("seed {seed}");
        match case.ask(|problem| problem.solve_with(&options)) {
            Ok(best) => check_bounds(&case, &best, &brute::outcomes(&case)),
            // Only the first plain solve may be stopped with nothing to show.
            Err(error) => assert!(last < 8, "{error}"),
        }
    }
}
