//! The size of the costs that matter, from which the first round takes its unit. A bad guess costs
//! time and never changes the optimum.

use super::pairs::{Pairs, SATURATED};
use crate::runtime::Runtime;
use crate::transport::limits::UNUSABLE;
use crate::{Error, SolveError};

/// Room for costs that are larger than any seen.
pub(super) const HEADROOM: f64 = 16.0;
/// A cost this many times the smallest is taken to be prohibitive.
const PROHIBITIVE: f64 = (1 << 24) as f64;

/// From a sample of the pairs. Integers keep their own unit if most of them fit in it.
pub(super) fn guess(pairs: &dyn Pairs, (rows, columns): (usize, usize), is_float: bool) -> f64 {
    const MOST: usize = 64;
    let mut sample = [0.0; MOST];
    let sample = &mut sample[..rows.saturating_mul(columns).min(rows + columns).min(MOST)];
    // Fractions of two irrational steps spread evenly, whatever the matrix's periods.
    let spread = |index: usize, step: u32, count: usize| {
        ((u64::from((index as u32 + 1).wrapping_mul(step)) * count as u64) >> 32) as usize
    };
    for (index, cost) in sample.iter_mut().enumerate() {
        let found =
            pairs.get(spread(index, 0xc13f_a9a9, rows), spread(index, 0x91e1_0da5, columns));
        *cost = found.map(|it| it.as_float()).filter(|it| it.is_finite()).unwrap_or(0.0);
    }
    let sizes = sample.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0);
    let smallest = sizes.fold(f64::MAX, f64::min);
    let ordinary = sample.iter().filter(|&&cost| cost / PROHIBITIVE <= smallest);
    let largest = ordinary.fold(0.0, |largest, cost| cost.abs().max(largest));
    match largest {
        _ if !is_float => largest,
        0.0 => HEADROOM,
        _ => HEADROOM * largest,
    }
}

/// The size of the most negative cost, or zero. Fails on a cost that is no number or minus infinity.
pub(super) fn deepest(
    pairs: &dyn Pairs,
    (rows, columns): (usize, usize),
    is_float: bool,
    is_transposed: bool,
    runtime: &mut Runtime,
) -> Result<f64, SolveError> {
    let (mut words, mut lowest) = (vec![0; columns], 0.0f64);
    for row in 0..rows {
        runtime.spend(columns)?;
        pairs.read_row(row, &mut words);
        for (column, &word) in words.iter().enumerate() {
            let cost = match word {
                _ if is_float => f64::from_bits(word as u64),
                0..=UNUSABLE => continue,
                _ if word > -SATURATED => word as f64,
                _ => pairs.get(row, column).map_or(0.0, |cost| cost.as_float()),
            };
            if cost.is_nan() || cost == f64::NEG_INFINITY {
                let (row, column) = if is_transposed { (column, row) } else { (row, column) };
                let what = format!("the cost of row {row} to column {column}, {cost},");
                let remedy = "give a finite cost, or infinity for a pair that cannot be used";
                return Err(Error::out_of_range(what, "the finite numbers", remedy).into());
            }
            lowest = if cost < lowest { cost } else { lowest };
        }
    }
    Ok(-lowest)
}
