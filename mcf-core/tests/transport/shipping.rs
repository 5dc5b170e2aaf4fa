//! The one-call forms.

use mcf_core::Options;
use mcf_core::transport::{Shipping, assign, ship, ship_matrix};

use crate::case::Case;
use crate::input::assert_refused;
use crate::oracle;

/// Checks what [`Shipping::prices`] promises.
fn verify_prices(case: &Case, best: &Shipping<i64, i128>, unit: i128) {
    let (mut supplies, mut room) = (case.supplies.clone(), case.capacities.clone());
    let value =
        |row: usize, c: usize| Some(i128::from(case.matrix[row][c]?) * unit + best.prices()[c]);
    let least =
        |row| (0..case.capacities.len()).filter_map(|c| value(row, c)).min().unwrap_or(i128::MAX);
    for (row, column, amount) in best.shipments() {
        assert_eq!(value(row, column), Some(least(row)));
        supplies[row] -= amount as u64;
        room[column] -= amount as u64;
    }
    let lowest =
        best.prices().iter().zip(&case.capacities).filter(|it| *it.1 > 0).map(|it| it.0).min();
    assert!(
        room.iter().zip(best.prices()).all(|(&room, price)| room == 0 || Some(price) == lowest)
    );
    let dearest = best.shipments().map(|sent| least(sent.0)).max().unwrap_or(i128::MIN);
    assert!((0..supplies.len()).all(|row| supplies[row] == 0 || least(row) >= dearest));
}

#[test]
fn integers_of_any_size_and_floats_give_the_optimum() {
    for seed in 0..200 {
        let case = Case::random(seed, 0..=8, 5, 4).without_rules();
        let (left, cost, _) = oracle::by_general_solver(&case);
        let placed = case.supplies.iter().sum::<u64>() - left;
        let both = [&case.supplies, &case.capacities];

        let [supplies, demands] =
            both.map(|all| all.iter().map(|&it| it as i64).collect::<Vec<_>>());
        for unit in [1, 1 << 62] {
            let scaled =
                |row: usize, column: usize| Some(i128::from(case.matrix[row][column]?) * unit);
            let best = ship(&supplies, &demands, scaled, &Options::new()).unwrap();
            assert_eq!(
                (best.placed(), best.cost()),
                (i128::from(placed), cost * unit),
                "seed {seed}"
            );
            verify_prices(&case, &best, unit);
        }

        let [supplies, demands] =
            both.map(|all| all.iter().map(|&it| it as f64 / 3.0).collect::<Vec<_>>());
        let scaled = |row: usize, column: usize| Some(case.matrix[row][column]? as f64 * 0.9);
        let best = ship(&supplies, &demands, scaled, &Options::new()).unwrap();
        let largest =
            case.matrix.iter().flatten().flatten().map(|cost| cost.abs()).fold(1, i64::max);
        assert!((best.placed() * 3.0 - placed as f64).abs() < 1e-9, "seed {seed}");
        assert!((best.cost() / 0.3 - cost as f64).abs() < 1e-9 * largest as f64, "seed {seed}");
    }
}

#[test]
fn assignment_takes_either_shape() {
    let costs = [[7, 1, 2], [1 << 62, 1, 9]];
    let wide =
        assign(2, 3, |row, column| Some::<i64>(costs[row][column]), &Options::new()).unwrap();
    assert_eq!((wide.column_of(0), wide.column_of(1), wide.cost()), (Some(2), Some(1), 3));
    let tall = assign(3, 2, |row, column| (row != 2).then(|| costs[column][row]), &Options::new())
        .unwrap();
    assert_eq!([0, 1, 2].map(|row| tall.column_of(row)), [Some(0), Some(1), None]);
}

#[test]
fn bad_input_is_named() {
    let options = &Options::new();
    assert_refused(ship_matrix(&[1, -1], &[1], &[[1], [1]], options), "the supply of row 1");
    assert_refused(ship_matrix(&[1.0], &[f64::NAN], &[[1]], options), "the demand of column 0");
    assert_refused(ship_matrix(&[1], &[1, 1], &[[1.0, f64::NAN]], options), "row 0 to column 1");
    assert_refused(ship_matrix(&[1], &[1, 1], &[[1]], options), "a row of the cost matrix");
    assert_refused(assign(usize::MAX, 1, |_, _| Some(1), options), "the list of rows");
}
