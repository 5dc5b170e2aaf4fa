//! Whole buildings and chosen shelters, against brute force.

use std::collections::BTreeSet;

use evac_adapter::{Audit, City, Outcome, Scenario, Shelter, Verdict, Violation};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::oracles::each_plan;
use crate::town::{Matrix, Town, apply, load, placed, to_plan};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Open {
    All,
    AtMost(usize),
    Fewest,
}

/// A town with the rules of a search.
#[derive(Debug)]
struct Case {
    town: Town,
    whole_up_to: Option<i64>,
    open: Open,
    /// The shelters before this one are always open.
    first_candidate: usize,
    effort: f64,
}

impl Case {
    fn random(rng: &mut StdRng, most: (usize, usize, i64)) -> Self {
        let (buildings, shelters) = (rng.random_range(1..=most.0), rng.random_range(1..=most.1));
        let town = Town::random(rng, buildings, shelters, most.2);
        let at_most = Open::AtMost(rng.random_range(0..=shelters));
        let open = [Open::All, Open::All, at_most, Open::Fewest][rng.random_range(0..4)];
        let is_whole = open == Open::All || rng.random_bool(0.4);
        let whole_up_to =
            is_whole.then(|| [i64::MAX, i64::MAX, most.2 - 1][rng.random_range(0..3)]);
        let first_candidate = rng.random_range(0..=1);
        Self {
            town,
            whole_up_to,
            open,
            first_candidate,
            effort: [0.0, 0.01][rng.random_range(0..2)],
        }
    }

    fn scenario<'a>(&self, city: &'a City) -> Scenario<'a> {
        let scenario = self.town.scenario(city).effort(self.effort);
        let scenario = match self.whole_up_to {
            None => scenario,
            Some(i64::MAX) => scenario.whole_buildings(),
            Some(people) => scenario.split_over(people as u64),
        };
        let scenario = match self.open {
            Open::All => return scenario,
            Open::AtMost(most) => scenario.open_at_most(most),
            Open::Fewest => scenario.open_fewest(),
        };
        match self.first_candidate {
            0 => scenario,
            first => scenario.candidates((first..self.town.capacity.len()).map(Shelter::new)),
        }
    }

    fn is_whole(&self, plan: &Matrix) -> bool {
        let town = &self.town;
        plan.iter().zip(&town.people).enumerate().all(|(building, (row, &has))| {
            let fits = |s| town.allowed(building, s).is_some() && town.places(s) >= has;
            let may_split =
                self.whole_up_to.is_none_or(|most| has > most) || !(0..row.len()).any(fits);
            may_split || row.iter().all(|&sent| sent == 0 || sent == has)
        })
    }

    fn opened(&self, plan: &Matrix) -> usize {
        (self.first_candidate..self.town.capacity.len()).filter(|&at| load(plan, at) > 0).count()
    }

    /// Whether the plan keeps every rule, however many it leaves out.
    fn is_feasible(&self, plan: &Matrix) -> bool {
        let too_many = matches!(self.open, Open::AtMost(most) if self.opened(plan) > most);
        self.town.is_feasible(plan) && self.is_whole(plan) && !too_many
    }

    /// The count of shelters, where it is an aim.
    fn count(&self, plan: &Matrix) -> usize {
        if self.open == Open::Fewest { self.opened(plan) } else { 0 }
    }

    /// Lower is better.
    fn rank(&self, given: Option<&Matrix>, plan: &Matrix) -> (i64, usize, i64) {
        let (unplaced, time, _) = self.town.rank(given, plan);
        (unplaced, self.count(plan), time)
    }

    fn every_plan(&self) -> Vec<Matrix> {
        let mut plans = Vec::new();
        each_plan(&self.town, |plan| plans.extend(self.is_feasible(plan).then(|| plan.clone())));
        plans
    }
}

#[test]
fn tiny_towns_agree_with_brute_force() {
    let mut seen = BTreeSet::new();
    for seed in 0..700 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let case = Case::random(rng, (4, 3, 3));
        // Shown only if the test fails.
        println!("seed {seed}: {case:?}");
        let (plans, city) = (case.every_plan(), case.town.city());
        let scenario = case.scenario(&city);
        bounds_hold(&case, &plans, &scenario.plan().unwrap());

        let most = plans.iter().map(placed).max().unwrap();
        let full: Vec<_> = plans.iter().filter(|plan| placed(plan) == most).collect();
        let mut given = full[rng.random_range(0..full.len())].clone();
        damage(rng, &case.town, &mut given);
        let outcome = scenario.check(&to_plan(&given)).unwrap();
        bounds_hold(&case, &plans, &outcome);
        let audit = audit_holds(rng, &case, &given, &outcome);
        if audit.verdict() == Verdict::Optimal {
            let rank = |plan| case.rank(Some(&given), plan);
            assert_eq!(Some(rank(&given)), plans.iter().map(rank).min());
        }
        seen.insert(audit.verdict().name());
        seen.extend(audit.violations().iter().map(Violation::kind));
    }
    assert!(
        ["optimal", "suboptimal", "split", "closed", "left-out"].iter().all(|it| seen.contains(it))
    );
}

#[test]
fn in_larger_towns_any_allowed_set_of_edits_keeps_a_plan_valid() {
    let (mut verdicts, mut waiting) = (BTreeSet::new(), 0);
    for seed in 0..150 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let mut case = Case::random(rng, (30, 6, 12));
        case.effort = 0.0;
        println!("seed {seed}");
        // The plan for other times is often valid, and poor.
        let town = case.town.clone();
        let mut noisy = |b, s| town.allowed(b, s).map(|_| rng.random_range(0..100));
        let shelters = town.capacity.len();
        let table = (0..town.people.len()).map(|b| (0..shelters).map(|s| noisy(b, s)).collect());
        let other = Case {
            town: Town { table: Some(table.collect()), limit: None, ..town.clone() },
            ..case
        };
        let city = town.city();
        let mut given = town.best_of(&other.scenario(&city).plan().unwrap());
        damage(rng, &town, &mut given);

        let outcome = case.scenario(&city).check(&to_plan(&given)).unwrap();
        let audit = audit_holds(rng, &case, &given, &outcome);
        waiting += audit.edits().filter(|edit| !edit.after().is_empty()).count();
        verdicts.insert(audit.verdict().name());
        let again = case.scenario(&city).check(outcome.best().plan()).unwrap();
        verdicts.insert(audit_holds(rng, &case, &town.best_of(&outcome), &again).verdict().name());
    }
    assert!(verdicts.len() == 4 && waiting > 20, "{verdicts:?} {waiting}");
}

#[test]
fn a_check_changes_nothing_in_the_plan_of_the_same_search() {
    for seed in 0..200 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let case =
            Case { effort: [0.0, 2e-4][seed as usize % 2], ..Case::random(rng, (30, 6, 12)) };
        let city = case.town.city();
        let planned = case.scenario(&city).plan().unwrap();
        let checked = case.scenario(&city).check(planned.best().plan()).unwrap();
        let audit = checked.audit().unwrap();
        assert_eq!((audit.violations().len(), audit.edits().count()), (0, 0), "seed {seed}");
    }
}

fn damage(rng: &mut StdRng, town: &Town, plan: &mut Matrix) {
    for _ in 0..if rng.random_bool(0.4) { rng.random_range(1..=plan.len()) } else { 0 } {
        let (building, shelter) =
            (rng.random_range(0..plan.len()), rng.random_range(0..plan[0].len()));
        let has = town.people[building];
        if rng.random_bool(0.7) {
            plan[building].fill(0);
        }
        plan[building][shelter] = [has, has, rng.random_range(0..=has + 1)][rng.random_range(0..3)];
    }
}

fn bounds_hold(case: &Case, plans: &[Matrix], outcome: &Outcome<'_>) {
    let (best, bounds) = (case.town.best_of(outcome), outcome.bounds().unwrap());
    assert!(case.is_feasible(&best) && outcome.is_verified());
    assert!(plans.iter().all(|plan| placed(plan) as u64 <= bounds.placed()));
    assert_eq!(bounds.open().is_some(), case.open == Open::Fewest);
    for rival in plans.iter().filter(|plan| placed(plan) >= placed(&best)) {
        assert!(case.count(rival) >= bounds.open().unwrap_or(0));
        let is_as_few = case.count(rival) <= case.count(&best);
        assert!(!is_as_few || case.town.total(rival) as f64 >= bounds.total_minutes());
    }
    let meets = (placed(&best) as u64, case.town.total(&best) as f64, case.count(&best))
        == (bounds.placed(), bounds.total_minutes(), bounds.open().unwrap_or(0));
    assert_eq!(bounds.is_proven(), meets);
}

fn audit_holds<'a>(
    rng: &mut StdRng,
    case: &Case,
    given: &Matrix,
    outcome: &'a Outcome<'_>,
) -> &'a Audit {
    let (town, audit) = (&case.town, outcome.audit().unwrap());
    let best = town.best_of(outcome);
    let is_valid = |plan: &Matrix| {
        case.is_feasible(plan)
            && placed(plan) >= placed(&best)
            && case.count(plan) <= case.count(&best)
    };
    assert!(is_valid(&best));
    assert!((0..best[0].len()).all(|at| load(&best, at) == 0 || outcome.is_open(Shelter::new(at))));
    let unplaced = outcome.unplaced().iter().map(|left| left.people);
    assert_eq!(unplaced.sum::<u64>(), outcome.people_unplaced());
    assert_eq!(audit.verdict() != Verdict::Invalid, is_valid(given));
    assert!(
        !case.is_feasible(given) || case.rank(Some(given), &best) <= case.rank(Some(given), given)
    );
    assert_eq!(audit.verdict() == Verdict::Suboptimal, is_valid(given) && *given != best);
    if town.is_feasible(given) {
        let is_split = audit.violations().iter().any(|violation| violation.kind() == "split");
        assert_eq!(is_split, !case.is_whole(given));
    }

    let edits: Vec<_> = audit.edits().collect();
    assert!(edits.is_sorted_by_key(|edit| !edit.is_repair()));
    assert_eq!(edits.iter().any(|edit| edit.is_repair()), audit.verdict() == Verdict::Invalid);
    for chance in [0.0, 0.3, 0.6, 0.8, 1.0] {
        let (mut plan, mut is_made, mut saving) = (given.clone(), Vec::<bool>::new(), 0.0);
        for &edit in &edits {
            let is_allowed = edit.after().iter().all(|&earlier| is_made[earlier]);
            is_made.push(is_allowed && (edit.is_repair() || rng.random_bool(chance)));
            if is_made.last() == Some(&true) {
                let before = placed(&plan);
                apply(edit, &mut plan);
                assert!(edit.is_repair() || placed(&plan) == before);
                saving += edit.saving();
            }
            assert!(
                edit.is_repair() || edit.saving() > (town.charge * edit.people() as i64) as f64
            );
        }
        assert!(is_valid(&plan) && (chance < 1.0 || plan == best));
        assert_eq!((town.total(given) - town.total(&plan)) as f64, saving);
    }
    audit
}
