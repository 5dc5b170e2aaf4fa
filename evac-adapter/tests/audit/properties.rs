use std::collections::BTreeSet;

use evac_adapter::{Audit, Edit, Outcome, Shelter, UnplacedReason, Verdict, Violation};
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::oracles::{brute_force, general_solver};
use crate::town::{Matrix, Town, apply, cells, load, placed, to_plan};

type Oracle = fn(&Town, Option<&Matrix>) -> Matrix;

#[test]
fn tiny_towns_agree_with_brute_force() {
    examine_towns(0..1200, (4, 3, 2), brute_force);
}

#[test]
fn larger_towns_agree_with_the_general_solver() {
    examine_towns(0..120, (40, 8, 12), general_solver);
}

fn examine_towns(seeds: std::ops::Range<u64>, most: (usize, usize, i64), oracle: Oracle) {
    let mut seen = BTreeSet::new();
    for seed in seeds {
        let rng = &mut StdRng::seed_from_u64(seed);
        let (buildings, shelters) = (rng.random_range(1..=most.0), rng.random_range(1..=most.1));
        let town = Town::random(rng, buildings, shelters, most.2);
        let given = some_plan(rng, &town, oracle);
        // Shown only if the test fails.
        println!("seed {seed}");
        let city = town.city();
        let scenario = town.scenario(&city);

        let fresh = scenario.plan().unwrap();
        is_best(&town, None, &fresh, oracle);
        let again = scenario.check(fresh.best().plan()).unwrap();
        assert_eq!(again.audit().unwrap().verdict(), Verdict::Optimal);

        let outcome = scenario.check(&to_plan(&given)).unwrap();
        is_best(&town, Some(&given), &outcome, oracle);
        let (audit, best) = (outcome.audit().unwrap(), town.best_of(&outcome));
        verdict_is_right(&town, &given, &best, audit);
        edits_lead_to_the_best_plan(rng, &town, &given, &best, audit);
        seen.insert(audit.verdict().name());
        seen.extend(audit.violations().iter().map(Violation::kind));
    }
    assert_eq!(seen.len(), 3 + 7, "every verdict and every kind of violation comes up: {seen:?}");
}

/// The best plan for other times, which is often valid; and sometimes with random damage.
pub fn some_plan(rng: &mut StdRng, town: &Town, oracle: Oracle) -> Matrix {
    let (buildings, shelters) = (town.people.len(), town.capacity.len());
    let noise = [0, 2, 100][rng.random_range(0..3)];
    let mut noisy = |b, s| town.allowed(b, s).map(|minutes| minutes + rng.random_range(0..=noise));
    let table = (0..buildings).map(|b| (0..shelters).map(|s| noisy(b, s)).collect()).collect();
    let mut plan = oracle(&Town { table: Some(table), limit: None, ..town.clone() }, None);
    for _ in 0..if rng.random_bool(0.5) { rng.random_range(1..=2 * buildings) } else { 0 } {
        let building = rng.random_range(0..buildings);
        let most = town.people[building] + 1;
        plan[building][rng.random_range(0..shelters)] = rng.random_range(-most..=most).max(0);
    }
    plan
}

fn is_best(town: &Town, given: Option<&Matrix>, outcome: &Outcome<'_>, oracle: Oracle) {
    let best = town.best_of(outcome);
    assert!(town.is_feasible(&best) && outcome.is_verified());
    assert_eq!(town.rank(given, &best), town.rank(given, &oracle(town, given)));
    assert_eq!(outcome.best().total_minutes(), town.total(&best) as f64);
    shortage_is_explained(town, &best, outcome);

    for shelter in 0..town.capacity.len() {
        let mut roomier = town.clone();
        roomier.capacity[shelter] = town.places(shelter) + 1;
        roomier.closed.retain(|&closed| closed != shelter);
        let (better, shelter) = (oracle(&roomier, given), Shelter::new(shelter));
        let price = (town.rank(given, &best).1 - town.rank(given, &better).1) as f64;
        assert_eq!(outcome.price(shelter), (outcome.people_unplaced() == 0).then_some(price));
        let gain = outcome.one_more_place(shelter).unwrap();
        assert_eq!(gain.people as i64, placed(&better) - placed(&best));
        assert_eq!(gain.minutes, (town.total(&best) - town.total(&better)) as f64);
    }
}

fn shortage_is_explained(town: &Town, best: &Matrix, outcome: &Outcome<'_>) {
    let shelters = 0..town.capacity.len();
    let reach =
        |b| shelters.clone().filter(move |&s| town.allowed(b, s).is_some() && town.places(s) > 0);
    let expected = best.iter().enumerate().filter_map(|(b, row)| {
        let reason = match reach(b).next() {
            Some(_) => UnplacedReason::Full,
            None if shelters.clone().any(|s| town.minutes(b, s).is_some()) => {
                UnplacedReason::OutOfReach
            }
            None => UnplacedReason::NoRoute,
        };
        let left = town.people[b] - row.iter().sum::<i64>();
        (left > 0).then_some((b, left as u64, reason))
    });
    let unplaced = outcome.unplaced().iter();
    let listed: Vec<_> =
        unplaced.clone().map(|u| (u.building.index(), u.people, u.reason)).collect();
    assert_eq!(listed, expected.collect::<Vec<_>>());

    // Hall's condition: the people who can go nowhere else outnumber the places by what is lacking.
    for group in outcome.bottlenecks() {
        let confined = |&b: &usize| {
            reach(b).count() > 0 && reach(b).all(|s| group.shelters.contains(&Shelter::new(s)))
        };
        let demand: i64 = (0..best.len()).filter(confined).map(|b| town.people[b]).sum();
        let places: i64 = group.shelters.iter().map(|s| town.places(s.index())).sum();
        assert_eq!(demand - places, group.lacking as i64);
    }
    let turned_away: u64 =
        unplaced.filter(|u| u.reason == UnplacedReason::Full).map(|u| u.people).sum();
    assert_eq!(outcome.bottlenecks().iter().map(|group| group.lacking).sum::<u64>(), turned_away);
}

fn verdict_is_right(town: &Town, given: &Matrix, best: &Matrix, audit: &Audit) {
    let valid = town.is_feasible(given) && placed(given) == placed(best);
    let verdict = match (valid, town.rank(Some(given), given) == town.rank(Some(given), best)) {
        (false, _) => Verdict::Invalid,
        (true, false) => Verdict::Suboptimal,
        (true, true) => Verdict::Optimal,
    };
    assert_eq!(audit.verdict(), verdict);
    assert_eq!(audit.people_moved() as i64, town.moved(given, best));
    assert_eq!(audit.given().total_minutes(), town.total(given) as f64);

    let count = |kind: &str| audit.violations().iter().filter(|v| v.kind() == kind).count();
    let sent = || given.iter().map(|row| row.iter().sum::<i64>()).zip(town.people.iter().copied());
    let overfull = (0..town.capacity.len()).filter(|&s| load(given, s) > town.places(s));
    let trips = || cells(given).map(|(b, s, _)| (b, s));
    let too_far =
        |&(b, s): &_| town.minutes(b, s).zip(town.limit).is_some_and(|(t, most)| t > most);
    assert_eq!(count("over-capacity") + count("closed"), overfull.count());
    assert_eq!(count("too-many-sent"), sent().filter(|(sent, has)| sent > has).count());
    assert_eq!(count("forbidden"), trips().filter(|pair| town.forbidden.contains(pair)).count());
    assert_eq!(count("no-route"), trips().filter(|&(b, s)| town.minutes(b, s).is_none()).count());
    assert_eq!(count("too-far"), trips().filter(too_far).count());
    let really_placed: i64 = sent().map(|(sent, has)| sent.min(has)).sum();
    assert_eq!(count("left-out") > 0, really_placed < placed(best));
}

fn edits_lead_to_the_best_plan(
    rng: &mut StdRng,
    town: &Town,
    given: &Matrix,
    best: &Matrix,
    audit: &Audit,
) {
    let edits: Vec<_> = audit.edits().collect();
    let size = |edit: &Edit<'_>| {
        if edit.is_repair() { edit.people() as i64 } else { edit.saving() as i64 }
    };
    assert!(edits.is_sorted_by_key(|edit| (!edit.is_repair(), -size(edit))));
    let (repairs, mut others): (Vec<_>, Vec<_>) =
        edits.into_iter().partition(|edit| edit.is_repair());
    assert_eq!(repairs.is_empty(), audit.verdict() != Verdict::Invalid);

    let mut plan = given.clone();
    let carry_out = |edit, plan: &mut Matrix| {
        let before = town.total(plan);
        apply(edit, plan);
        assert_eq!((before - town.total(plan)) as f64, edit.saving());
    };
    repairs.into_iter().for_each(|edit| carry_out(edit, &mut plan));
    let repaired = plan;
    // Each prefix of a shuffle is a random subset in a random order.
    for _ in 0..4 {
        others.shuffle(rng);
        let mut plan = repaired.clone();
        for &edit in &others {
            assert!(town.is_feasible(&plan) && placed(&plan) == placed(best));
            assert!(edit.saving() > (town.charge * edit.people() as i64) as f64);
            carry_out(edit, &mut plan);
        }
        assert_eq!(&plan, best);
    }
}
