//! An optimum for whole amounts and narrow integer costs, with its dual solution.
//!
//! Shipping the most at least cost has the same form for rows and columns. There is a price of
//! zero or more for each, and a *reward* for each unit shipped. A pair's reduced cost is its cost
//! plus the two prices, less the reward. It is never negative, it is zero where something is
//! shipped, and a row or column that is not used up has price zero.

use super::lanes::vectorized;
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::limits::UNUSABLE;

/// Integer costs, a row at a time.
pub(super) trait CostRows: Sync {
    fn shape(&self) -> (usize, usize);

    /// Writes a cost, or [`UNUSABLE`], for each column.
    fn fill(&self, row: usize, costs: &mut [i64]);
}

#[derive(Clone, Copy)]
pub(super) struct Sent {
    pub(super) row: u32,
    pub(super) column: u32,
    pub(super) amount: u64,
    pub(super) cost: i64,
}

pub(super) struct Duals {
    pub(super) row_prices: Vec<i64>,
    pub(super) column_prices: Vec<i64>,
    pub(super) reward: i64,
}

pub(super) struct Plan {
    /// In order of row.
    pub(super) shipments: Vec<Sent>,
    pub(super) duals: Duals,
}

impl Plan {
    /// The plan of these shipments, if these prices prove it optimal. They must ship the most, and
    /// the prices must be zero where there is room. The shipments' costs are read anew.
    pub(super) fn if_proven(
        mut shipments: Vec<Sent>,
        column_prices: Vec<i64>,
        supplies: &[u64],
        costs: &dyn CostRows,
        runtime: &mut Runtime,
    ) -> Result<Option<Self>, SolveError> {
        let mut row_costs = vec![0; column_prices.len()];
        let mut least_values = Vec::with_capacity(supplies.len());
        let (mut dearest_shipped, mut cheapest_left) = (None, UNUSABLE);
        let mut rest = shipments.iter_mut().peekable();
        for (row, &supply) in supplies.iter().enumerate() {
            runtime.spend(row_costs.len())?;
            costs.fill(row, &mut row_costs);
            let (least, mut left) = (least_value(&row_costs, &column_prices), supply);
            while let Some(sent) = rest.next_if(|sent| sent.row as usize == row) {
                sent.cost = row_costs[sent.column as usize];
                if sent.cost + column_prices[sent.column as usize] != least {
                    return Ok(None);
                }
                left -= sent.amount;
                dearest_shipped = dearest_shipped.max(Some(least));
            }
            cheapest_left = cheapest_left.min(if left > 0 { least } else { UNUSABLE });
            least_values.push(least);
        }
        let reward = dearest_shipped.unwrap_or(cheapest_left.min(0));
        least_values.iter_mut().for_each(|value| *value = reward - reward.min(*value));
        let duals = Duals { row_prices: least_values, column_prices, reward };
        Ok((reward <= cheapest_left).then_some(Self { shipments, duals }))
    }
}

impl Duals {
    /// From the prices of a big-M method, where a unit left over costs M and a *short* column's
    /// price has had M taken off. The reward is the least that can stand for M. `is_short` may be
    /// empty if no column is.
    pub(super) fn from_big_m(
        costs: &dyn CostRows,
        shipments: &[Sent],
        mut prices: Vec<i64>,
        is_short: &[bool],
        has_supply: impl Fn(usize) -> bool,
        runtime: &mut Runtime,
    ) -> Result<Self, SolveError> {
        let (rows, columns) = costs.shape();
        let mut row_costs = Vec::new();
        let mut least_of_row = |row: usize, prices: &[i64]| {
            row_costs.resize(columns, 0);
            costs.fill(row, &mut row_costs);
            runtime.spend(columns).map(|()| least_value(&row_costs, prices))
        };
        let value = |sent: &Sent, prices: &[i64]| sent.cost + prices[sent.column as usize];
        let served =
            shipments.iter().filter(|sent| is_short.get(sent.column as usize) != Some(&true));
        let short_prices = prices.iter().zip(is_short).filter(|it| *it.1).map(|it| -it.0);
        let mut reward =
            served.clone().map(|sent| value(sent, &prices)).chain(short_prices).max().unwrap_or(0);
        if is_short.contains(&true) {
            // A row that is served must not prefer a short column. It prefers no other already.
            for sent in served {
                let gain = value(sent, &prices) - least_of_row(sent.row as usize, &prices)?;
                reward = if gain > 0 { reward.max(gain) } else { reward };
            }
            reward = reward.max(0);
            prices.iter_mut().zip(is_short).filter(|it| *it.1).for_each(|it| *it.0 += reward);
        }
        let mut row_prices = vec![0; rows];
        for sent in shipments {
            row_prices[sent.row as usize] = reward - value(sent, &prices);
        }
        for row in (0..rows).filter(|&row| !has_supply(row)) {
            row_prices[row] = reward - reward.min(least_of_row(row, &prices)?);
        }
        Ok(Self { row_prices, column_prices: prices, reward })
    }
}

/// The least cost plus price. It is above 2^61 if no pair is usable.
fn least_value(costs: &[i64], prices: &[i64]) -> i64 {
    vectorized!(_ => {
        let mut least = UNUSABLE;
        for (&cost, &price) in costs.iter().zip(prices) {
            least = least.min(cost.min(UNUSABLE / 2) + price);
        }
        least
    })
}
