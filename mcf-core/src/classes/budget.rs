//! The best allocation within a budget of moves.
//!
//! The least cost is convex and piecewise linear in the moves, and a charge for each move finds the corner
//! with that slope. Eisner and Severance's method (1976) narrows down the two corners around the budget.
//! The exchanges between those all save at the same rate, so whichever fit are taken.

use std::collections::BTreeMap;

use super::problem::Classes;
use super::restated::total;
use crate::transport::given::Given;
use crate::transport::limits::cost_bound;
use crate::transport::{Allocation, Exchanges, Shipment, Transport};
use crate::{Options, Runtime, SolveError};

/// An allocation within a budget of moves, and a bound on all others.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Budgeted {
    shipments: Vec<Shipment>,
    unit_costs: Vec<i64>,
    bound: Option<i128>,
    charge: i64,
    corners: Vec<(u64, i128)>,
}

impl Budgeted {
    /// The positive shipments, sorted by row and then by column.
    pub fn shipments(&self) -> &[Shipment] {
        &self.shipments
    }

    /// The cost of one unit of each shipment.
    pub fn unit_costs(&self) -> &[i64] {
        &self.unit_costs
    }

    /// No allocation within the budget that is as good in placing, priorities and preferences costs less.
    /// `None` if none places the most; the shipments are then those that do so with the fewest moves.
    pub fn bound(&self) -> Option<i128> {
        self.bound
    }

    /// The charge for a move that led here: about what one more move would save.
    pub fn charge(&self) -> i64 {
        self.charge
    }

    /// The moves and the cost of each optimum that was met on the way, by moves.
    pub fn corners(&self) -> &[(u64, i128)] {
        &self.corners
    }
}

impl Classes<'_> {
    /// The best allocation that moves at most `most` units from the [given](Self::given) assignment, and
    /// makes no move that saves less than the [charge](Self::charge_per_move). It takes about ten solves,
    /// and is within one exchange of the linear program's optimum.
    ///
    /// # Errors
    /// As for [`solve_with`](Self::solve_with).
    pub fn solve_within_moves(&self, most: u64, options: &Options) -> Result<Budgeted, SolveError> {
        let (runtime, restated) = (Runtime::new(options), self.restate()?);
        let (transport, mut corners, mut bound) = (restated.transport(), Vec::new(), i128::MIN);
        let mut solve = |charge: i64| {
            let best = Transport { charge, ..transport }.solve_with(&runtime.remaining())?;
            let (shipments, unit_costs) = restated.shipments(&best.shipments, &best.unit_costs);
            corners.push((best.moved, total(&shipments, &unit_costs)));
            let spare = i128::from(most) - i128::from(best.moved);
            bound = bound.max(best.cost - i128::from(charge) * spare);
            Ok::<_, SolveError>((charge, best))
        };
        let mut many = solve(self.charge)?;
        let mut few = match many.1.moved <= most {
            true => many.clone(),
            false => solve(cost_bound(transport.capacities.len()) / 2)?,
        };
        while few.1.moved < most && most < many.1.moved && few.0 - many.0 > 1 {
            let slope = (few.1.cost - many.1.cost) / i128::from(many.1.moved - few.1.moved);
            let next = solve(slope.clamp((many.0 + 1).into(), (few.0 - 1).into()) as i64)?;
            if next.1.moved <= most { few = next } else { many = next }
        }
        let spare = most.checked_sub(few.1.moved);
        let (shipments, weighed) = towards(&few.1, &many.1, spare.unwrap_or(0), transport)?;
        let weighed_cost = total(&shipments, &weighed);
        let (shipments, unit_costs) = restated.shipments(&shipments, &weighed);
        let bound = spare.map(|_| bound - (weighed_cost - total(&shipments, &unit_costs)));
        corners.sort_unstable();
        corners.dedup();
        Ok(Budgeted { shipments, unit_costs, bound, charge: few.0, corners })
    }
}

/// `few` with as much of the exchanges that lead to `many` as adds at most `spare` moves.
fn towards(
    few: &Allocation,
    many: &Allocation,
    mut spare: u64,
    transport: Transport,
) -> Result<(Vec<Shipment>, Vec<i64>), SolveError> {
    let entries = |it: &Allocation| -> Vec<_> {
        it.shipments.iter().map(|sent| (sent.row(), sent.column(), sent.amount)).collect()
    };
    let exchanges = Exchanges::between(entries(few), entries(many))?;
    let given = transport.given.unwrap_or_default();
    let given = Given::new(transport.supplies.len(), given);
    let mut held = BTreeMap::new();
    for (sent, &cost) in few.shipments.iter().zip(&few.unit_costs) {
        held.insert((sent.row, Some(sent.column)), (sent.amount, cost));
    }
    held.extend(few.left_over.iter().map(|left| ((left.row, None), (left.amount, 0))));
    for exchange in exchanges.iter() {
        // Each pair that changes, its cost, and whether it gains.
        let mut changes = Vec::new();
        for shift in exchange.shifts() {
            let ends = [(shift.from(), few), (shift.to(), many)]
                .map(|(at, it)| at.map(|at| (it.shipments[at], it.unit_costs[at])));
            let row = ends[0].or(ends[1]).map_or(0, |end| end.0.row);
            changes.extend([0, 1].map(|side| {
                let end = ends[side].map_or((None, 0), |(sent, cost)| (Some(sent.column), cost));
                ((row, end.0), end.1, side == 1)
            }));
        }
        // The moves that an amount adds. It is convex in the amount, so those that fit form a range.
        let added = |amount: u64| -> i128 {
            let each = changes.iter().map(|&(pair @ (row, column), _, gains)| {
                let left = || given.left_over(row, transport.supplies[row as usize]);
                let stays = column.map_or_else(left, |column| given.amount(row, column));
                let now = held.get(&pair).map_or(0, |it: &(u64, i64)| it.0);
                let then = if gains { now + amount } else { now - amount };
                i128::from(then.saturating_sub(stays)) - i128::from(now.saturating_sub(stays))
            });
            each.sum()
        };
        let (mut fits, mut most) = (0, exchange.amount());
        while fits < most {
            let trial = most - (most - fits) / 2;
            if added(trial) <= spare.into() { fits = trial } else { most = trial - 1 }
        }
        let cost: i128 = changes.iter().map(|it| i128::from(if it.2 { it.1 } else { -it.1 })).sum();
        if fits > 0 && cost < 0 {
            spare = (i128::from(spare) - added(fits)) as u64;
            for &(pair, cost, gains) in &changes {
                let amount = &mut held.entry(pair).or_insert((0, cost)).0;
                *amount = if gains { *amount + fits } else { *amount - fits };
            }
        }
    }
    let shipped = held.into_iter().filter(|(_, (amount, _))| *amount > 0);
    let shipped = shipped.filter_map(|((row, column), (amount, cost))| {
        Some((Shipment { row, column: column?, amount }, cost))
    });
    Ok(shipped.unzip())
}
