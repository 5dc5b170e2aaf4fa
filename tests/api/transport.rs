//! Transportation problems.

use std::ops::Range;

use mcf_core::transport::*;
use mcf_core::{Error, Options, SolveError};

use crate::{Test, pin};

#[test]
fn every_kind_of_costs_is_made() -> Test {
    let (origin, corner) = ([[0.0, 0.0]], [[3.0, 4.0]]);
    let kinds: [Result<Costs<'_>, Error>; 7] = [
        Ok(Costs::from_fn(1, 1, |_: usize, _: usize| Some(5_i64))),
        Ok(Costs::from_ordered_fn(1, 1, |_, _| Some(5), |_: Range<usize>, _: usize| 0_i64)),
        Costs::from_pairs(1, 1, [(0_usize, 0_usize, 5_i64)]),
        Costs::manhattan(&origin, &[[1.0, 1.0]], 2.0_f64, 1_i64),
        Costs::euclidean(&origin, &corner, 1.0_f64),
        Costs::great_circle(&[[1.0, 0.0, 0.0]], &[[0.0, 1.0, 0.0]], 3.2_f64),
        Costs::network(2, [(0_usize, 1_usize, 2_i64)], [Some((0, 1_i64))], [Some((1, 2_i64))]),
    ];
    for costs in kinds {
        let costs = costs?;
        pin!((costs.row_count(), costs.column_count()) => (usize, usize) = (1, 1));
        pin!(costs.of_column(0)? => Vec<Option<i64>> = [Some(5)]);
        pin!(costs.of_pairs([(0, 0)], &Options::new())? => Vec<Option<i64>> = [Some(5)]);
    }
    Ok(())
}

#[test]
fn an_allocation_explains_its_shortage() -> Test {
    let costs = Costs::from_fn(1, 3, |_, column| Some([2, 1, 9][column]));
    let given = [Shipment::new(0_usize, 1_usize, 5_u64)];
    let problem: Transport<'_> = Transport::new(&[5_u64], &[3_u64, 5, 5], &costs);
    let problem = problem.max_cost(8_i64).forbid(&[(0, 1)]).given(&given).charge_per_move(1_i64);
    let result: Result<Allocation, SolveError> = problem.solve();
    assert_eq!(problem.solve_with(&Options::new()), result);

    let best = result?;
    let [shipment]: [Shipment; 1] = best.shipments().try_into()?;
    pin!((shipment.row(), shipment.column(), shipment.amount()) => (usize, usize, u64) = (0, 0, 3));
    pin!(best.unit_costs() => &[i64] = [2]);
    pin!((best.cost(), best.placed(), best.moved()) => (i128, u64, u64) = (6, 3, 5));
    pin!(&best.prices()[1..] => &[i64] = [0, 0]);
    assert!(best.is_short(0_usize));
    let [left]: [LeftOver; 1] = best.left_over().try_into()?;
    pin!((left.row(), left.amount(), left.bottleneck()) => (usize, u64, Option<usize>) = (0, 2, Some(0)));
    let groups: &[Bottleneck] = best.bottlenecks();
    pin!(groups[0].columns() => &[usize] = [0]);
    pin!(groups[0].lacking() => u64 = 2);
    Ok(())
}

#[test]
fn any_number_type_ships() -> Test {
    let (matrix, options) = ([[4.0_f32, 1.0], [2.0, 3.0]], Options::new());
    let cost = |row: usize, column: usize| Some(matrix[row][column]);
    let shipping: Shipping<i32, f32> = ship(&[1, 2], &[2, 1], cost, &options)?;
    assert_eq!(ship_matrix(&[1, 2], &[2, 1], &matrix, &options)?, shipping);
    pin!((shipping.cost(), shipping.placed()) => (f64, i128) = (5.0, 3));
    pin!(shipping.shipments().collect() => Vec<(usize, usize, i32)> = [(0, 1, 1), (1, 0, 2)]);
    pin!(shipping.amount(1, 0) => i32 = 2);
    pin!(<[f64]>::len(shipping.prices()) => usize = 2);
    let pairs: Shipping<i64, f32> = assign(2, 2, cost, &options)?;
    pin!(pairs.column_of(0) => Option<usize> = Some(1));
    Ok(())
}

#[test]
fn two_assignments_differ_by_exchanges() -> Test {
    let exchanges: Exchanges = Exchanges::between([(0, 0, 5_u64)], [(0, 1, 5_u64)])?;
    let exchange: Exchange<'_> = exchanges.iter().next().unwrap();
    pin!(exchange.amount() => u64 = 5);
    let [shift]: [Shift; 1] = exchange.shifts().try_into()?;
    pin!((shift.from(), shift.to()) => (Option<usize>, Option<usize>) = (Some(0), Some(0)));
    Ok(())
}
