//! First prices for the simplex on a matrix that is too square for it to coarsen.
//!
//! Rows and columns are resampled, in proportion to their amounts, into the same number of equal
//! units. That is an assignment, which is far quicker to solve. Its prices only guide the search.

use std::sync::Mutex;

use super::assignment;
use super::lanes::vectorized;
use super::plan::CostRows;
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::limits::UNUSABLE;

/// A smaller problem takes the simplex only a few scans anyway.
const FEWEST_UNITS: usize = 48;

/// A price for each column, from zero up; or none if they would not help.
pub(super) fn prices(
    supplies: &[u64],
    demands: &[u64],
    costs: &dyn CostRows,
    runtime: &mut Runtime,
) -> Result<Vec<i64>, SolveError> {
    let (rows, columns) = costs.shape();
    let [supply, demand] = [supplies, demands].map(|side| side.iter().sum::<u64>());
    let is_balanced = supply.abs_diff(demand) < supply / 16;
    if !is_balanced || rows.min(columns) < FEWEST_UNITS || rows > 4 * columns {
        return Ok(Vec::new());
    }
    let units = columns.min(rows);
    let sample = Sample {
        costs,
        rows: resample(supplies, units),
        columns: resample(demands, units),
        row: Default::default(),
    };
    let (plan, _) = assignment::solve(&sample, None, runtime)?;
    if plan.shipments.len() < units {
        return Ok(Vec::new());
    }
    // The least prices at which no sampled row would rather go elsewhere.
    let (mut prices, mut row_costs) = (vec![i64::MIN; columns], vec![0; columns]);
    for (&row, &row_price) in sample.rows.iter().zip(&plan.duals.row_prices) {
        runtime.spend(columns)?;
        costs.fill(row as usize, &mut row_costs);
        vectorized!(_ => for (price, &cost) in prices.iter_mut().zip(&row_costs) {
            *price = (-row_price - cost.min(UNUSABLE / 2)).max(*price);
        });
    }
    let usable = prices.iter().copied().filter(|&price| price > -UNUSABLE / 4);
    let lowest = usable.min().unwrap_or(0);
    Ok(prices.into_iter().map(|price| price.max(lowest) - lowest).collect())
}

/// Systematic resampling: the positions at which the running total passes each of `units` marks.
fn resample(amounts: &[u64], units: usize) -> Vec<u32> {
    let total = u128::from(amounts.iter().sum::<u64>());
    let (mut positions, mut passed) = (Vec::with_capacity(units), 0);
    for (position, &amount) in (0..).zip(amounts) {
        passed += u128::from(amount);
        positions.resize(((passed * units as u128 + total / 2) / total) as usize, position);
    }
    positions
}

struct Sample<'a> {
    costs: &'a dyn CostRows,
    rows: Vec<u32>,
    columns: Vec<u32>,
    /// Room for a whole row.
    row: Mutex<Vec<i64>>,
}

impl CostRows for Sample<'_> {
    fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.columns.len())
    }

    fn fill(&self, row: usize, costs: &mut [i64]) {
        let mut whole = self.row.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        whole.resize(self.costs.shape().1, 0);
        self.costs.fill(self.rows[row] as usize, &mut whole);
        let whole = whole.as_slice();
        for (cost, &column) in costs.iter_mut().zip(&self.columns) {
            *cost = whole[column as usize];
        }
    }
}
