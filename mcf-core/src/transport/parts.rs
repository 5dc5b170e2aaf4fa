//! Node splitting: the caller's rows as the rows of the simplex, here called *parts*.
//!
//! A charge for moving makes a pair's cost convex and piecewise linear: the units that were given
//! there pay less than any more would. The usual remedy, a parallel arc with a capacity, has no place in
//! a transportation problem. So the row is split instead, into one part for each column
//! that it was given, and that part alone has a *discount* there. Without a charge, each row that has
//! any supply is one part.
//!
//! If a row was given more than it has, its parts add up to too much. The excess goes to a *dummy
//! column* that only these parts can use, at a cost below all others, so that every optimum fills it.

use super::given::Given;
use super::groups::Groups;
use super::level::{Discount, Level, clipped};
use super::limits::{BIG_M, MOST_ITEMS, NONE, cost_bound};
use super::problem::Transport;
use super::rules::{Pair, Rules};
use crate::runtime::Runtime;
use crate::{Error, SolveError};

/// A coarse level's prices are off by more than one part in this many of a typical cost.
const SLIGHT: i128 = 4096;

pub(super) struct Parts<'a> {
    /// The caller's row for each part.
    pub(super) rows: Vec<u32>,
    pub(super) level: Level<'a>,
}

#[derive(Clone, Copy, Default)]
struct Part {
    row: u32,
    dummy: u32,
    amount: u64,
    discount: Discount,
}

/// Whether the charge is too small a share of the given pairs' costs to shape a coarse level's prices.
fn is_slight(charge: i64, parts: &[Part], root: usize) -> bool {
    let placed = parts.iter().filter(|part| (part.discount.column as usize) < root);
    let (count, sum) = placed
        .fold((0, 0), |(count, sum), part| (count + 1, sum + i128::from(part.discount.cost.abs())));
    i128::from(charge) * SLIGHT * count < sum
}

impl<'a> Parts<'a> {
    /// Splits the rows, and orders the parts so that neighbours are alike.
    pub(super) fn new(
        problem: &Transport<'a>,
        given: Option<&Given>,
        rules: &Rules,
        runtime: &mut Runtime,
    ) -> Result<Self, SolveError> {
        let (supplies, kind) = (problem.supplies, &problem.costs.kind);
        let mut capacities: Vec<_> = problem.capacities.iter().copied().map(clipped).collect();
        let (rows, amounts, source): (Vec<u32>, Vec<u64>, _);
        let (mut discounts, mut dummies, mut merges_discounts) = (Vec::new(), Vec::new(), false);
        if let Some(given) = given.filter(|_| problem.charge > 0) {
            let parts = split(problem, given, rules, &mut capacities, runtime)?;
            let root = capacities.len();
            merges_discounts = !is_slight(problem.charge, &parts, root);
            let key = |part: &Part| (root + 1).min(part.discount.column as usize);
            let keys = parts.iter().map(|part| if merges_discounts { key(part) } else { 0 });
            let runs = if merges_discounts { root + 2 } else { 1 };
            let (by_discount, mut order) = Groups::collect(runs, keys.zip(0..));
            kind.arrange(&mut order, &|at| parts[at as usize].row, &by_discount, runtime)?;

            let parts = order.iter().map(|&at| parts[at as usize]);
            (rows, amounts, discounts) =
                parts.clone().map(|it| (it.row, it.amount, it.discount)).collect();
            let cost = -cost_bound(problem.capacities.len()) - 1;
            let pairs = (0..).zip(parts).map(|(row, part)| Pair { row, column: part.dummy, cost });
            dummies.extend(pairs.filter(|pair| pair.column != NONE));
            source = match merges_discounts {
                true => kind.select_scattered(&rows, runtime)?,
                false => kind.select(&rows),
            };
        } else {
            let mut order: Vec<_> =
                (0..).zip(supplies).filter(|row| *row.1 > 0).map(|row| row.0).collect();
            let all = Groups(vec![0, order.len() as u32]);
            kind.arrange(&mut order, &|row| row, &all, runtime)?;
            amounts = order.iter().map(|&row| supplies[row as usize]).collect();
            (source, rows) = (kind.select(&order), order);
        }
        runtime.spend(rows.len())?;
        debug_assert!(amounts.iter().all(|&amount: &u64| amount > 0));
        let mut min_loads = problem.min_loads.to_vec();
        if !min_loads.is_empty() {
            // Else units that a row does not have could go to meet a minimum.
            min_loads.extend_from_slice(&capacities[problem.min_loads.len()..]);
        }
        let level = Level {
            source,
            rules: rules.for_copies(rows.iter().map(|&row| row as usize)),
            capacities,
            min_loads,
            amounts,
            charge: problem.charge,
            first_prices: problem.first_prices.to_vec(),
            discounts,
            merges_discounts,
            dummies,
        };
        Ok(Self { rows, level })
    }
}

/// The parts under a charge, in order of row. Appends the dummies to `capacities`.
fn split(
    problem: &Transport,
    given: &Given,
    rules: &Rules,
    capacities: &mut Vec<u64>,
    runtime: &mut Runtime,
) -> Result<Vec<Part>, SolveError> {
    let pairs: Vec<_> = given.all().iter().map(|sent| (sent.row, sent.column)).collect();
    let mut costs = problem.costs.kind.of_pairs(&pairs, runtime)?.into_iter();
    let (mut parts, mut total) = (Vec::<Part>::with_capacity(pairs.len()), 0);
    for (row, &supply) in (0..).zip(problem.supplies) {
        let (first, mut sum) = (parts.len(), 0);
        let mut add = |amount: u64, column: u32, cost: i64| {
            let discount = Discount { column, cost: cost - problem.charge };
            parts.extend((amount > 0).then_some(Part { row, dummy: NONE, amount, discount }));
            u128::from(amount)
        };
        for (sent, cost) in given.of(row).iter().zip(&mut costs) {
            let column = sent.column;
            if let Some(cost) =
                cost.filter(|&cost| supply > 0 && rules.allows(Pair { row, column, cost }))
            {
                if !rules.is_in_range(cost) {
                    return Err(rules.out_of_range(row, column).into());
                }
                sum += add(sent.amount.min(supply), column, cost);
            }
        }
        sum += add(given.left_over(row, supply), NONE, BIG_M);
        sum += add(u128::from(supply).saturating_sub(sum) as u64, NONE, 0);
        total += sum;
        if sum > u128::from(supply) {
            parts[first..].iter_mut().for_each(|part| part.dummy = capacities.len() as u32);
            capacities.push((sum - u128::from(supply)) as u64);
        }
    }
    if total > i64::MAX as u128 || parts.len().max(capacities.len()) > MOST_ITEMS {
        let bound = format!("{MOST_ITEMS} shipments or {} units", i64::MAX);
        return Err(Error::out_of_range("the given assignment", bound, "give a smaller one").into());
    }
    // The root's number is known only now that the dummies are counted.
    let left_over = parts.iter_mut().filter(|part| part.discount.cost == BIG_M - problem.charge);
    left_over.for_each(|part| part.discount.column = capacities.len() as u32);
    Ok(parts)
}
