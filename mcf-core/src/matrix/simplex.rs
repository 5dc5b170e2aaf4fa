//! Any amounts, by the simplex of [`Transport`].

use super::plan::{CostRows, Duals, Plan, Sent};
use super::{estimate, small};
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::{Costs, Transport};

/// One more column takes, for nothing, the supply that exceeds
/// all demand, which is much quicker than leaving it over.
pub(super) fn solve(
    supplies: &[u64],
    demands: &[u64],
    costs: &dyn CostRows,
    runtime: &mut Runtime,
) -> Result<Plan, SolveError> {
    if let Some(plan) = small::solve_rounded([supplies, demands], costs) {
        return Ok(plan);
    }
    let columns = demands.len();
    let excess = supplies.iter().sum::<u64>().saturating_sub(demands.iter().sum());
    let capacities: Vec<u64> =
        demands.iter().copied().chain((excess > 0).then_some(excess)).collect();
    let rows = Costs::from_row_fn(supplies.len(), capacities.len(), |row, out| {
        costs.fill(row, &mut out[..columns]);
        out[columns..].fill(0);
    });
    let first_prices = &estimate::prices(supplies, demands, costs, runtime)?;
    let problem = Transport { first_prices, ..Transport::new(supplies, &capacities, &rows) };
    let best = problem.solve_with(&runtime.remaining())?;
    runtime.spend(supplies.len().saturating_mul(columns))?;

    let mut shipments = Vec::with_capacity(best.shipments().len());
    for (sent, &cost) in best.shipments().iter().zip(best.unit_costs()) {
        let [row, column] = [sent.row(), sent.column()].map(|index| index as u32);
        shipments.extend((sent.column() < columns).then_some(Sent {
            row,
            column,
            amount: sent.amount(),
            cost,
        }));
    }
    // If that column took all the rest, its price stands for M, and every other column is short.
    let base = best.prices().get(columns).filter(|_| best.left_over().is_empty());
    let prices = best.prices()[..columns].iter().map(|price| price - base.unwrap_or(&0)).collect();
    let is_short: Vec<bool> = (0..columns).map(|it| base.is_some() || best.is_short(it)).collect();
    let has_supply = |row: usize| supplies[row] > 0;
    let duals = Duals::from_big_m(costs, &shipments, prices, &is_short, has_supply, runtime)?;
    Ok(Plan { shipments, duals })
}
