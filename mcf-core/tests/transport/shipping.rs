//! The one-call forms.

use mcf_core::certificate::check_shipping;
use mcf_core::transport::{Matrix, Shipping, assign, ship, ship_matrix};
use mcf_core::{CancelToken, Options, Problem, SolveError};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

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

/// Costs that are exact both as these integers and, times a power of two, as floats.
fn draw_costs(rng: &mut StdRng, rows: usize, columns: usize) -> Vec<Vec<Option<i128>>> {
    let (kind, missing) = (rng.random_range(0..9), [0.0, 0.0, 0.3, 0.97][rng.random_range(0..4)]);
    let places: Vec<i128> = (0..rows + columns).map(|_| rng.random_range(0..1 << 20)).collect();
    let mut cost = |i: usize, j: usize| {
        let (x, y) = (places[i], places[rows + j]);
        let cost = match kind {
            0 => rng.random_range(0..2),
            1 => rng.random_range(-1 << 53..1 << 53),
            2 => x * y,
            3 => (x - y).abs(),
            // Ties that only the last digits break.
            4 => (rng.random_range(1..4) << 51) + rng.random_range(0..9),
            5 => rng.random_range(-9..99) << rng.random_range(0..80),
            6 => rng.random_range(0..1000) << if rng.random_bool(0.7) { 75 } else { 0 },
            7 => (y << 32) + rng.random_range(0..1 << 12),
            _ => (0.1 * 2f64.powi(56)) as i128,
        };
        (!rng.random_bool(missing)).then_some(cost)
    };
    (0..rows).map(|i| (0..columns).map(|j| cost(i, j)).collect()).collect()
}

/// The integer answer is proven by the checker, which is exact, and the float one must cost the same.
fn assert_exact(rng: &mut StdRng, supplies: &[i64], demands: &[i64]) {
    let costs = draw_costs(rng, supplies.len(), demands.len());
    let whole = |i: usize, j: usize| costs[i][j];
    let best = ship(supplies, demands, whole, &Options::new()).unwrap();
    assert_eq!(check_shipping(supplies, demands, whole, &best), Ok(()));

    let unit = 2f64.powi([-60, 0, -1000, 800][rng.random_range(0..4)]);
    let float = |i: usize, j: usize| costs[i][j].map(|cost| cost as f64 * unit);
    let found = ship(supplies, demands, float, &Options::new()).unwrap();
    assert_eq!(check_shipping(supplies, demands, float, &found), Ok(()));
    let shares = found.shipments().map(|(i, j, amount)| costs[i][j].unwrap() * i128::from(amount));
    assert_eq!((found.placed(), shares.sum()), (best.placed(), best.cost()));
}

fn for_seeds(count: u64, mut case: impl FnMut(&mut StdRng)) {
    for seed in 0..count {
        println!("seed {seed}");
        case(&mut StdRng::seed_from_u64(seed));
    }
}

#[test]
fn assignments_are_exact() {
    for (count, sizes) in [(600, 0..9), (50, 30..80), (12, 129..150), (8, 321..340)] {
        for_seeds(count, |rng| {
            let rows = rng.random_range(sizes.clone());
            let columns =
                if rng.random_bool(0.6) { rows } else { rng.random_range(0..2 * sizes.end) };
            assert_exact(rng, &vec![1; rows], &vec![1; columns]);
        });
    }
}

#[test]
fn weighted_problems_are_exact() {
    for (count, sizes) in [(600, [7, 7]), (40, [300, 9]), (15, [9, 300]), (15, [80, 80])] {
        for_seeds(count, |rng| {
            let [supplies, mut demands] = [0, 1].map(|side| {
                let most = 2 + 5 * sizes[1 - side] as i64 / 7;
                (0..rng.random_range(1..sizes[side]))
                    .map(|_| rng.random_range(0..most))
                    .collect::<Vec<_>>()
            });
            if rng.random_bool(0.3) {
                demands[0] += (supplies.iter().sum::<i64>() - demands.iter().sum::<i64>()).max(0);
            }
            assert_exact(rng, &supplies, &demands);
        });
    }
}

/// Small tables in one unit have methods of their own, whose sums come nearest to overflow at these sizes.
#[test]
fn small_tables_with_costs_near_a_words_end_are_exact() {
    for_seeds(1500, |rng| {
        let (bits, most) = (rng.random_range(54..62), [2, 9, 1 << 57][rng.random_range(0..3)]);
        let [supplies, demands]: [Vec<i64>; 2] = [(); 2].map(|()| {
            let least = i64::from(most == 2);
            (0..rng.random_range(1..15)).map(|_| rng.random_range(least..most)).collect()
        });
        let mut extreme = |_| ((1 << bits) - rng.random_range(1..4)) * rng.random_range(-1..=1);
        let costs: Vec<i64> = (0..supplies.len() * demands.len()).map(&mut extreme).collect();
        let cost = |i: usize, j: usize| Some(costs[i * demands.len() + j]);
        let best = ship(&supplies, &demands, cost, &Options::new()).unwrap();
        assert_eq!(check_shipping(&supplies, &demands, cost, &best), Ok(()));
    });
}

/// The general solver is exact on floats too, by other means. No two of these costs are equal.
#[test]
fn costs_of_hundreds_of_orders_give_the_general_solvers_pairs() {
    for_seeds(150, |rng| {
        let (rows, most) = (rng.random_range(5..50), [2, 5][rng.random_range(0..2)]);
        let columns = if rng.random_bool(0.5) { rows } else { rng.random_range(5..50) };
        let [supplies, demands]: [Vec<i64>; 2] =
            [rows, columns].map(|count| (0..count).map(|_| rng.random_range(1..most)).collect());
        let places: Vec<[f64; 2]> = (0..rows + columns).map(|_| rng.random()).collect();
        let (steepness, missing) = (rng.random_range(30.0..350.0), rng.random_range(0..3));
        let cost = |i: usize, j: usize| {
            let [dx, dy] = [0, 1].map(|axis| places[i][axis] - places[rows + j][axis]);
            ((i + 2 * j) % 3 >= missing).then(|| -(-steepness * (dx * dx + dy * dy)).exp())
        };
        let found = ship(&supplies, &demands, cost, &Options::new()).unwrap();
        assert_eq!(check_shipping(&supplies, &demands, cost, &found), Ok(()));

        let mut problem = Problem::<i64, f64>::new();
        let sources: Vec<_> = supplies.iter().map(|&supply| problem.add_node(supply)).collect();
        let sinks: Vec<_> = demands.iter().map(|&demand| problem.add_node(-demand)).collect();
        let pairs = (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j)));
        let arcs: Vec<_> = pairs
            .filter_map(|(i, j)| {
                Some((i, j, problem.add_arc(sources[i], sinks[j], 9, cost(i, j)?)))
            })
            .collect();
        let most = problem.solve_most_flow(&Options::new()).unwrap();
        let best = most.solution();
        let used = arcs.into_iter().map(|(i, j, arc)| (i, j, best.flow(arc))).filter(|it| it.2 > 0);
        assert_eq!(found.shipments().collect::<Vec<_>>(), used.collect::<Vec<_>>());
    });
}

#[test]
fn amounts_beyond_64_bits_are_exact() {
    for_seeds(200, |rng| {
        let [supplies, demands] = [(); 2].map(|()| {
            let amount =
                |_| rng.random_range(0..1_i128 << 95) >> [0, 1, 30, 92][rng.random_range(0..4)];
            (0..5).map(amount).collect::<Vec<_>>()
        });
        let costs: Vec<i64> = (0..25).map(|_| rng.random_range(-5..20)).collect();
        let cost = |i: usize, j: usize| Some(costs[5 * i + j]).filter(|&cost| cost < 12);
        let best = ship(&supplies, &demands, cost, &Options::new()).unwrap();
        assert_eq!(check_shipping(&supplies, &demands, cost, &best), Ok(()));
    });
}

#[test]
fn costs_at_the_ends_of_their_types_are_costs_like_any_other() {
    let options = &Options::new();
    let floats = [[f64::MAX, 1e-300, 3e-300], [f64::MAX, 5e-324, 1e-300], [1e300, 0.0, f64::MAX]];
    let best = ship_matrix(&[1; 3], &[1; 3], &floats, options).unwrap();
    assert_eq!([0, 1, 2].map(|row| best.column_of(row)), [Some(1), Some(2), Some(0)]);
    let integers = [[i64::MAX, i64::MAX - 1], [i64::MIN + 2, i64::MIN]];
    assert_eq!(ship_matrix(&[1_i64; 2], &[1; 2], &integers, options).unwrap().cost(), -1);
    assert_refused(ship_matrix(&[4_i64], &[4], &[[i128::MAX]], options), "the total cost");
}

#[test]
fn a_shortage_gives_prices_of_the_costs_own_size() {
    let diagonal = |i: usize, j: usize| (i == j).then_some([3_i64, 10][i]);
    let best = ship(&[5_i64, 1], &[2, 4], diagonal, &Options::new()).unwrap();
    assert_eq!(best.prices(), [7, 0]);
    let pairs = assign(3, 3, |i, j| (j == i / 2).then_some([3_i64, 4, 10][i]), &Options::new());
    assert!(pairs.unwrap().prices().iter().all(|price| (0..=10).contains(price)));
}

#[test]
fn totals_need_not_fit_the_type_of_the_amounts() {
    let amounts = [2_000_000_000_i32, 1_999_999_999];
    let best = ship(&amounts, &amounts, |i, j| Some(0.5 + i.abs_diff(j) as f64), &Options::new());
    assert_eq!(best.map(|it| (it.placed(), it.cost())), Ok((3_999_999_999, 1_999_999_999.5)));
}

#[test]
fn rounding_dust_is_not_shipped() {
    let cost = |i: usize, j: usize| Some(i.abs_diff(j).pow(2) as f64);
    let best = ship(&[0.3, 0.7], &[0.1 + 0.2, 0.7], cost, &Options::new()).unwrap();
    assert_eq!((best.column_of(1), best.shipments().len()), (Some(1), 2));
    let best = ship(&[0.1_f32, 0.2, 0.7], &[0.3, 0.7], |i, j| cost(i / 2, j), &Options::new());
    assert_eq!(best.map(|it| (it.column_of(2), it.shipments().len())), Ok((Some(1), 3)));
    // A small row is no dust, and a huge demand blurs nothing.
    let best = ship(&[1e-15, 1.0], &[1e30, 1e30], cost, &Options::new()).unwrap();
    assert!(best.shipments().eq([(0, 0, 1e-15), (1, 1, 1.0)]));
}

#[test]
fn a_matrix_in_either_order_gives_what_a_closure_does() {
    let options = &Options::new();
    for_seeds(60, |rng| {
        let (rows, columns) = (rng.random_range(0..40), rng.random_range(0..40));
        let draw = |_| if rng.random_bool(0.3) { f32::INFINITY } else { rng.random() };
        let by_rows: Vec<f32> = (0..rows * columns).map(draw).collect();
        let cost = |i: usize, j: usize| Some(by_rows[i * columns + j]);
        let by_columns: Vec<f32> =
            (0..rows * columns).filter_map(|at| cost(at % rows, at / rows)).collect();
        let (supplies, demands) = (vec![0.3; rows], vec![0.7; columns]);
        let shipped = ship(&supplies, &demands, cost, options).unwrap();
        assert_eq!(check_shipping(&supplies, &demands, cost, &shipped), Ok(()));
        for matrix in [
            Matrix::row_major(rows, columns, &by_rows).unwrap(),
            Matrix::column_major(rows, columns, &by_columns).unwrap(),
        ] {
            assert_eq!(matrix.assign(options), assign(rows, columns, cost, options));
            assert_eq!(matrix.ship(&supplies, &demands, options).unwrap(), shipped);
        }
    });
    assert!(Matrix::row_major(2, usize::MAX, &[1.0]).is_err());
    let matrix = Matrix::row_major(2, 1, &[1.0, f64::NEG_INFINITY]).unwrap();
    assert_refused(matrix.assign(options), "row 1 to column 0");
    assert_refused(matrix.ship(&[1, 0], &[2], options), "row 1 to column 0");
    assert_refused(matrix.ship(&[1], &[2], options), "the list of supplies");
}

#[test]
fn a_running_assignment_can_be_cancelled() {
    let token = CancelToken::new();
    let options = Options::new().cancel_with(&token).on_progress(move |progress| {
        if progress.work > 200_000 {
            token.cancel();
        }
    });
    let result = assign(300, 300, |i, j| Some((i * j) as f64 * 0.1), &options);
    assert!(matches!(result, Err(SolveError::Stopped(_))));
}

#[test]
fn square_balanced_weights_are_exact() {
    for_seeds(20, |rng| {
        let supplies: Vec<i64> =
            (0..rng.random_range(50..70)).map(|_| rng.random_range(0..9)).collect();
        assert_exact(rng, &supplies, &supplies.iter().rev().copied().collect::<Vec<_>>());
    });
}
