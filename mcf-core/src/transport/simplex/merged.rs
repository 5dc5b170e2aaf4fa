//! First prices from a coarser copy of the columns (Schmitzer, 2016).
//!
//! Merging rows stops paying once there are fewer rows than columns: the basis stays as large, and
//! its prices say little. From there on, the columns are merged too.

use super::{Optimal, solve};
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::level::Level;
use crate::transport::pricing::Merger;

/// Prices for the level, and the threshold of the shortlist that led to them. None, if its source
/// cannot merge columns.
pub(super) fn estimate(
    level: &Level,
    runtime: &mut Runtime,
) -> Result<Option<(Vec<i64>, i64)>, SolveError> {
    let Some(Merger { source, rows, groups }) =
        level.source.merge_columns(&level.capacities, runtime)?
    else {
        return Ok(None);
    };
    let merged = level.with_merged_columns(source, &rows, &groups);
    let Optimal { basis, threshold } = solve(&merged, runtime)?;

    // Each column takes its group's price, plus what it saves the group's rows on average.
    let mut savings = vec![(0.0, 0.0); level.root() as usize + 1];
    for (row, group, amount) in basis.pieces(&merged.amounts) {
        let potential = basis.basic_arcs[row as usize].potential(basis.prices());
        let paid = potential - basis.prices()[group as usize];
        for &column in groups.get(group as usize).into_iter().flatten() {
            if let Some(cost) = level.source.cost(rows[row as usize] as usize, column as usize) {
                let (saving, weight) = &mut savings[column as usize];
                *saving += amount as f64 * (paid - cost) as f64;
                *weight += amount as f64;
            }
        }
    }
    runtime.spend(level.len() + savings.len())?;
    let mut prices = vec![0; savings.len()];
    for (columns, &price) in groups.iter().zip(basis.prices()) {
        for &column in columns {
            let (saving, weight) = savings[column as usize];
            let mean = (saving / weight.max(1.0)) as i64;
            prices[column as usize] = if price > 0 { (price + mean).max(0) } else { price };
        }
    }
    Ok(Some((prices, threshold)))
}
