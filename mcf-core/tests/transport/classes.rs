//! Classes of rows, the least longest pair and budgets of moves, against trying every allocation.

use std::cmp::Reverse;

use mcf_core::Options;
use mcf_core::classes::{Class, Classes};
use mcf_core::transport::{Costs, Shipment, Transport};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

const COLUMNS: usize = 3;
/// Of each of three classes. Every row has one unit.
const ROWS: usize = 2;

struct Rules {
    costs: [[Option<i64>; COLUMNS]; ROWS],
    limits: [u64; COLUMNS],
    preferred: [bool; COLUMNS],
    priority: usize,
}

struct Case {
    classes: [Rules; 3],
    capacities: [u64; COLUMNS],
}

/// For each row, its column.
type Choice = Vec<Option<usize>>;

/// The units placed at each priority from the highest down, and the preferences met.
type Merit = ([u64; 2], u64);

impl Case {
    fn random(rng: &mut StdRng) -> Self {
        let classes = [(); 3].map(|()| {
            let (is_limited, is_choosy) = (rng.random_bool(0.5), rng.random_bool(0.4));
            Rules {
                costs: [[(); COLUMNS]; ROWS]
                    .map(|row| row.map(|()| rng.random_bool(0.8).then(|| rng.random_range(0..20)))),
                limits: [(); COLUMNS]
                    .map(|()| if is_limited { rng.random_range(0..3) } else { 99 }),
                preferred: [(); COLUMNS].map(|()| is_choosy && rng.random_bool(0.5)),
                priority: rng.random_range(0..2),
            }
        });
        Self { classes, capacities: [(); COLUMNS].map(|()| rng.random_range(0..4)) }
    }

    fn lend<T>(&self, work: impl FnOnce(Classes<'_>) -> T) -> T {
        let costs = self
            .classes
            .each_ref()
            .map(|it| Costs::from_fn(ROWS, COLUMNS, |row, column| it.costs[row][column]));
        let classes = self.classes.iter().zip(&costs).map(|(rules, costs)| {
            Class::new(&[1; ROWS], costs)
                .limits(&rules.limits)
                .prefers(&rules.preferred)
                .priority(rules.priority as i64)
        });
        work(Classes::new(&classes.collect::<Vec<_>>(), &self.capacities))
    }

    /// With the total cost and the longest pair; `None` if it breaks a rule.
    fn judge(&self, choice: &Choice) -> Option<(Merit, i64, i64)> {
        let (mut merit, mut total, mut longest, mut loads) = (([0; 2], 0), 0, 0, [[0; 3]; COLUMNS]);
        for (row, column) in choice.iter().enumerate().filter_map(|(row, it)| Some((row, (*it)?))) {
            let (rules, load) = (&self.classes[row / ROWS], &mut loads[column]);
            let cost = rules.costs[row % ROWS][column]?;
            load[row / ROWS] += 1;
            if load[row / ROWS] > rules.limits[column]
                || load.iter().sum::<u64>() > self.capacities[column]
            {
                return None;
            }
            merit.0[1 - rules.priority] += 1;
            merit.1 += u64::from(rules.preferred[column]);
            (total, longest) = (total + cost, longest.max(cost));
        }
        Some((merit, total, longest))
    }

    fn all(&self) -> Vec<(Choice, (Merit, i64, i64))> {
        let digits = |code: usize| {
            (0..3 * ROWS)
                .map(|row| Some(code >> (2 * row) & 3).filter(|&it| it < COLUMNS))
                .collect()
        };
        (0..1 << (6 * ROWS))
            .map(digits)
            .filter_map(|choice| self.judge(&choice).map(|it| (choice, it)))
            .collect()
    }
}

fn choice_of(shipments: &[Shipment]) -> Choice {
    (0..3 * ROWS)
        .map(|row| shipments.iter().find(|it| it.row() == row).map(|it| it.column()))
        .collect()
}

#[test]
fn priorities_preferences_and_limits_hold_and_the_longest_pair_is_the_least() {
    for seed in 0..250 {
        let (case, options) = (Case::random(&mut StdRng::seed_from_u64(seed)), Options::new());
        let all = case.all();
        let (merit, Reverse(total)) =
            all.iter().map(|(_, it)| (it.0, Reverse(it.1))).max().unwrap();
        let longest = all.iter().filter(|(_, it)| it.0 == merit).map(|(_, it)| it.2).min();
        case.lend(|problem| {
            let best = problem.solve_with(&options).unwrap();
            let found = case.judge(&choice_of(best.shipments())).unwrap();
            assert_eq!(
                (found.0, found.1, best.cost()),
                (merit, total, total.into()),
                "seed {seed}"
            );
            assert_eq!(
                problem.least_max_cost(&best, &options).unwrap().or(Some(0)),
                longest,
                "seed {seed}"
            );
        });
    }
}

#[test]
fn a_budget_of_moves_is_kept_and_its_bound_holds() {
    for seed in 0..250 {
        let mut rng = StdRng::seed_from_u64(seed);
        let case = Case::random(&mut rng);
        let mut all = case.all();
        let merit = all.iter().map(|(_, it)| it.0).max().unwrap();
        all.retain(|(_, it)| it.0 == merit);
        let (old, most) = (all[rng.random_range(0..all.len())].0.clone(), rng.random_range(0..5));
        let given: Vec<_> = old
            .iter()
            .enumerate()
            .filter_map(|(row, it)| Some(Shipment::new(row, (*it)?, 1)))
            .collect();
        let moves = |choice: &Choice| {
            choice.iter().zip(&old).filter(|(new, old)| new != old).count() as u64
        };
        let least = all
            .iter()
            .filter(|(choice, _)| moves(choice) <= most)
            .map(|(_, it)| it.1)
            .min()
            .unwrap();

        let within = case.lend(|problem| {
            problem.given(&given).solve_within_moves(most, &Options::new()).unwrap()
        });
        let choice = choice_of(within.shipments());
        let found = case.judge(&choice).unwrap();
        assert!(moves(&choice) <= most && found.0 == merit, "seed {seed}");
        assert!(within.bound().unwrap() <= least.into() && least <= found.1, "seed {seed}");
    }
}

#[test]
fn ties_are_broken_by_the_second_cost_alone() {
    let costs =
        Costs::from_fn(4, 2, |row, column| Some(if row == 3 { 9 * column as i64 } else { 5 }));
    let problem = Transport::new(&[1; 4], &[2, 2], &costs);
    for favoured in 0..3 {
        let second = |row, column| i64::from((row == favoured) != (column == 0));
        let tidy = problem.break_ties(problem.solve().unwrap(), second, &Options::new()).unwrap();
        let first: Vec<_> =
            tidy.shipments().iter().filter(|it| it.column() == 0).map(|it| it.row()).collect();
        assert_eq!((tidy.cost(), first), (15, vec![favoured, 3]));
    }
}
