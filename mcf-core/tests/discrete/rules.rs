//! Shortages, remnants, stopping and bad input.

use std::sync::Mutex;

use mcf_core::discrete::Discrete;
use mcf_core::transport::{Costs, Shipment, Transport};
use mcf_core::{CancelToken, Options, SolveError, StopReason};

fn on_a_line<'a>(rows: &'a [i64], columns: &'a [i64]) -> Costs<'a> {
    Costs::from_fn(rows.len(), columns.len(), |row, column| {
        Some((rows[row] - columns[column]).abs())
    })
}

#[test]
fn the_last_places_are_filled_even_from_afar() {
    let costs = on_a_line(&[10, 10, 12, 1000], &[0]);
    let problem = Discrete::new(Transport::new(&[49, 49, 30, 2], &[100], &costs));
    let best = problem.whole_rows().solve().unwrap();
    assert_eq!((best.placed(), best.cost(), best.is_proven()), (100, 2980, true));
}

#[test]
fn a_row_that_must_be_split_leaves_no_tiny_remnant() {
    let costs = on_a_line(&[0], &[1, 5]);
    let best =
        Discrete::new(Transport::new(&[101], &[100, 100], &costs)).whole_rows().solve().unwrap();
    assert_eq!(best.shipments(), [Shipment::new(0, 0, 91), Shipment::new(0, 1, 10)]);
    assert_eq!((best.cost(), best.bound(), best.is_proven()), (141, 105, false));

    // A third column is done without, if the second has room.
    let costs = on_a_line(&[0], &[1, 3, 4]);
    let best = Discrete::new(Transport::new(&[150], &[100, 49, 100], &costs))
        .whole_rows()
        .solve()
        .unwrap();
    assert!(best.placed() == 150 && best.shipments().iter().all(|sent| sent.amount() >= 10));
}

#[test]
fn a_cancelled_search_returns_its_best_so_far() {
    let rows: Vec<_> = (0..60).map(|row| row * row % 97).collect();
    let supplies: Vec<_> = (0..60).map(|row| 20 + row * 7 % 31).collect();
    let (capacities, costs) =
        ([supplies.iter().sum::<u64>() / 6 + 9; 6], on_a_line(&rows, &[0, 9, 30, 40, 80, 90]));
    let (token, seen) = (CancelToken::new(), Mutex::new(Vec::new()));
    let watcher = |standing| {
        seen.lock().unwrap().push(standing);
        token.cancel();
    };
    let problem =
        Discrete::new(Transport::new(&supplies, &capacities, &costs)).whole_rows().watch(&watcher);
    let options = Options::new().cancel_with(&token);
    let best = problem.solve_with(&options).unwrap();
    assert_eq!((best.stopped(), best.is_proven()), (Some(StopReason::Cancelled), false));
    let first = seen.lock().unwrap()[0];
    assert!(first.placed() <= best.placed() && best.bound() < best.total());
    assert!(matches!(problem.solve_with(&options), Err(SolveError::Stopped(_))));
}

#[test]
fn the_curve_follows_the_limits() {
    let costs = on_a_line(&[0, 10, 20], &[0, 10, 20, 50]);
    let problem = Discrete::new(Transport::new(&[5, 6, 4], &[10; 4], &costs));
    let curve = problem.curve(&[9, 0, 2, 1], &Options::new()).unwrap();
    let points: Vec<_> =
        curve.iter().map(|it| (it.limit(), it.opened(), it.placed(), it.cost())).collect();
    assert_eq!(points, [(9, 3, 15, 0), (0, 0, 0, 0), (2, 2, 15, 40), (1, 1, 10, 40)]);
}

#[test]
fn nothing_at_all_is_a_problem_too() {
    for (supplies, capacities) in [(&[][..], &[][..]), (&[3], &[]), (&[], &[3]), (&[3], &[0])] {
        let costs = Costs::from_fn(supplies.len(), capacities.len(), |_, _| Some(1));
        let plain = Discrete::new(Transport::new(supplies, capacities, &costs));
        for problem in [plain, plain.open_fewest(), plain.open_at_most(1)] {
            for best in [problem.solve().unwrap(), problem.whole_rows().solve().unwrap()] {
                assert_eq!((best.placed(), best.total(), best.is_proven()), (0, 0, true));
            }
        }
    }
}

#[test]
fn amounts_and_costs_at_their_limits_stay_exact() {
    let (unit, dear) = (1 << 59, (1 << 58) / 5);
    let costs = Costs::from_fn(3, 3, |row, column| Some(dear - i64::from(row == column)));
    let (supplies, capacities) =
        ([5 * unit, 5 * unit + 1, 5 * unit + 2], [u64::MAX, 6 * unit, 6 * unit]);
    let problem = Discrete::new(Transport::new(&supplies, &capacities, &costs));
    let best = problem.whole_rows().open_at_most(2).opening_costs(&[i64::MAX; 3]).solve().unwrap();
    let (all, unit) = (i128::from(15 * unit + 3), i128::from(unit));
    assert_eq!(
        (best.total(), best.is_proven()),
        (all * i128::from(dear) - 5 * unit + i128::from(i64::MAX), true)
    );
}

#[test]
fn bad_settings_are_named() {
    let costs = on_a_line(&[0], &[0, 1]);
    let transport = Transport::new(&[1], &[1, 1], &costs);
    let problem = Discrete::new(transport);
    for (problem, expected) in [
        (problem.effort(f64::NAN), "the effort NaN"),
        (problem.effort(-1.0), "the effort -1"),
        (problem.always_open(&[2]), "column 2 in the list of those always open"),
        (problem.opening_costs(&[1]), "the list of opening costs has 1 entries"),
        (problem.opening_costs(&[1, -1]), "the opening cost of column 1"),
        (Discrete::new(transport.min_loads(&[0, 1])), "the least load of column 1"),
    ] {
        let message = problem.solve().unwrap_err().to_string();
        assert!(message.starts_with(expected), "{message}");
    }
}

/// With this many rows, each lists only 50 columns. Split, the 70 that have supply fit into those.
#[test]
fn a_whole_row_finds_room_beyond_its_list() {
    let (rows, columns) = (vec![0; 40_000], Vec::from_iter(0..100));
    let supplies: Vec<_> = (0..rows.len()).map(|row| 2 * u64::from(row < 70)).collect();
    let costs = on_a_line(&rows, &columns);
    let problem = Discrete::new(Transport::new(&supplies, &[3; 100], &costs));
    let best = problem.whole_rows().effort(0.0).solve().unwrap();
    assert_eq!((best.placed(), best.cost()), (140, 2 * (0..70).sum::<i128>()));
}
