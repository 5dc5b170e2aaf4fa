//! An optimal basis, in the caller's rows and columns.

use super::allocation::{Allocation, Bottleneck, LeftOver, Shipment};
use super::fewest_moves::{Choices, Optimum};
use super::given::Given;
use super::level::Level;
use super::limits::{BIG_M, NONE, SHORTFALL, is_short};
use super::problem::Transport;
use super::shortage;
use super::simplex::Basis;
use crate::runtime::Runtime;
use crate::{Error, SolveError};

/// `rows` are the caller's rows for the level's.
pub(super) fn allocation(
    problem: &Transport,
    given: Option<&Given>,
    (level, rows): (&Level, &[u32]),
    basis: &Basis,
    runtime: &mut Runtime,
) -> Result<Allocation, SolveError> {
    check_min_loads(problem, basis)?;
    let choices = match given {
        Some(given) => Optimum { level, basis, rows, given }.fewest_moves(runtime)?,
        None => Choices::default(),
    };
    runtime.spend(level.len())?;
    let mut allocation = merge_parts(problem, level, basis, rows, &choices);
    if !allocation.left_over.is_empty() {
        let shortage = shortage::find(level, basis, problem.capacities.len(), runtime)?;
        name_bottlenecks(&mut allocation, problem, shortage, rows);
    }
    allocation.moved = given.map_or(0, |given| count_moves(&allocation, given, problem.supplies));
    Ok(allocation)
}

/// The columns that compete for too few units are those whose prices include the penalty.
fn check_min_loads(problem: &Transport, basis: &Basis) -> Result<(), Error> {
    let is_lacking =
        |&column: &usize| basis.prices()[column] < -SHORTFALL / 2 && problem.min_loads[column] > 0;
    let mut lacking = (0..problem.min_loads.len()).filter(is_lacking);
    let Some(first) = lacking.next() else { return Ok(()) };
    let what = match lacking.count() {
        0 => format!("the minimum load of column {first}"),
        others => format!("the sum of the minimum loads of column {first} and {others} more"),
    };
    Err(Error::out_of_range(what, "the supply within reach", "lower it, or allow more pairs"))
}

/// Merges the parts' pieces into shipments, row by row.
fn merge_parts(
    problem: &Transport,
    level: &Level,
    basis: &Basis,
    rows: &[u32],
    choices: &Choices,
) -> Allocation {
    let (prices, columns, root) = (basis.prices(), problem.capacities.len(), level.root());
    // Most rows go to one column, and need only be put back in order.
    let (mut whole, mut split) = (vec![(NONE, 0); problem.supplies.len()], Vec::new());
    choices.apply(basis, &level.amounts).for_each(|(part, column, amount)| {
        // Every piece is tight, so its cost follows from the prices.
        let paid = basis.basic_arcs[part as usize].potential(prices) - prices[column as usize];
        let is_discounted =
            level.discount(part as usize).is_some_and(|discount| discount.column == column);
        let (row, cost) = (rows[part as usize], paid + level.charge * i64::from(is_discounted));
        if (columns..root as usize).contains(&(column as usize)) {
            // Dummy columns take only what the row never had.
        } else if amount == problem.supplies[row as usize] {
            whole[row as usize] = (column, cost);
        } else {
            split.push((Shipment { row, column, amount }, cost));
        }
    });
    let key = |piece: &(Shipment, i64)| (piece.0.row, piece.0.column);
    split.sort_unstable_by_key(key);

    let mut allocation = Allocation {
        shipments: Vec::with_capacity(whole.len() + split.len()),
        unit_costs: Vec::with_capacity(whole.len() + split.len()),
        prices: prices[..columns].iter().map(|&p| p - BIG_M * i64::from(is_short(p))).collect(),
        is_short: prices[..columns].iter().map(|&price| is_short(price)).collect(),
        added_charges: choices.added_charges.iter().copied().take(columns).collect(),
        ..Allocation::default()
    };
    let mut add = |row: u32, column: u32, amount: u64, cost: i64| {
        if column == root {
            allocation.left_over.push(LeftOver { row, amount, bottleneck: None });
        } else {
            allocation.shipments.push(Shipment { row, column, amount });
            allocation.unit_costs.push(cost);
            allocation.placed += amount;
            // At most 2^63 units in all, at 2^58 each.
            allocation.cost += i128::from(amount) * i128::from(cost);
        }
    };
    let mut split = split.chunk_by(|a, b| key(a) == key(b)).peekable();
    for ((row, (column, cost)), &supply) in (0..).zip(whole).zip(problem.supplies) {
        if column != NONE {
            add(row, column, supply, cost);
        }
        while let Some(same) = split.next_if(|same| same[0].0.row == row) {
            add(row, same[0].0.column, same.iter().map(|piece| piece.0.amount).sum(), same[0].1);
        }
    }
    allocation
}

fn name_bottlenecks(
    allocation: &mut Allocation,
    problem: &Transport,
    shortage: shortage::Shortage,
    rows: &[u32],
) {
    let mut group_of_row = vec![NONE; problem.supplies.len()];
    for (&row, &group) in rows.iter().zip(&shortage.group_of_part) {
        group_of_row[row as usize] = group.min(group_of_row[row as usize]);
    }
    let groups = shortage.groups.into_iter().map(|columns| Bottleneck { columns, lacking: 0 });
    allocation.bottlenecks = groups.collect();
    for left in &mut allocation.left_over {
        left.bottleneck = Some(group_of_row[left.row()]).filter(|&group| group != NONE);
        if let Some(group) = left.bottleneck() {
            allocation.bottlenecks[group].lacking += left.amount;
        }
    }
}

fn count_moves(allocation: &Allocation, given: &Given, supplies: &[u64]) -> u64 {
    let shipped = allocation.shipments.iter();
    let shipped =
        shipped.map(|sent| sent.amount.saturating_sub(given.amount(sent.row, sent.column)));
    let left = allocation.left_over.iter();
    let left = left.map(|it| it.amount.saturating_sub(given.left_over(it.row, supplies[it.row()])));
    shipped.chain(left).sum()
}
