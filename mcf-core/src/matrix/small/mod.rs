//! Small problems in which every pair is usable, solved on a stored table.
//!
//! The other methods spend some microseconds on being ready for any size. A graph's curvature or a
//! tracker solves millions of problems that take less than that.

mod hungarian;
mod simplex;

use super::pairs::Pairs;
use super::plan::{CostRows, Duals, Plan, Sent};
use crate::model::fixed_point::Unit;
use crate::transport::limits::UNUSABLE;

/// Up to this many rows and columns, a pivot that walks a whole subtree is still the quicker.
const LONGEST_SIDE: usize = 128;

/// Costs row by row. Any sum along a path of the pairs fits in a word.
#[derive(Clone, Copy)]
struct Table<'a> {
    costs: &'a [i64],
    rows: usize,
    columns: usize,
}

impl Table<'_> {
    #[inline(always)]
    fn row(&self, row: usize) -> &[i64] {
        &self.costs[row * self.columns..][..self.columns]
    }
}

/// The optimum and its unit, if the problem is small and its costs are words in some unit. An
/// assignment has no more rows than columns.
pub(super) fn solve_exactly(
    [supplies, demands]: [&[u64]; 2],
    pairs: &dyn Pairs,
    is_float: bool,
    is_assignment: bool,
) -> Option<(Plan, Unit)> {
    let (rows, columns) = (supplies.len(), demands.len());
    let read = |costs: &mut [i64], bits| {
        costs.chunks_exact_mut(columns).enumerate().for_each(|(row, it)| pairs.read_row(row, it));
        match is_float {
            true => count_floats(costs, bits),
            false => costs.iter().all(|cost| cost.unsigned_abs() >> bits == 0).then_some(Unit(0)),
        }
    };
    if is_assignment {
        const MOST: usize = hungarian::MOST_COLUMNS;
        if rows == 0 || columns > MOST {
            return None;
        }
        let costs = &mut [0; MOST * MOST][..rows * columns];
        let unit = read(costs, hungarian::COST_BITS)?;
        return Some((hungarian::solve(Table { costs, rows, columns }), unit));
    }
    let mut costs = room_for(rows, columns)?;
    // A reduced cost is the cost of a cycle, which has two pairs for each node of the shorter side.
    let unit = read(&mut costs, 60 - (rows.min(columns) + 1).ilog2())?;
    Some((simplex::solve([supplies, demands], costs), unit))
}

/// The optimum for costs that have been rounded, if the problem is small and every pair usable.
pub(super) fn solve_rounded(amounts: [&[u64]; 2], source: &dyn CostRows) -> Option<Plan> {
    let (rows, columns) = source.shape();
    let mut costs = room_for(rows, columns)?;
    costs.chunks_exact_mut(columns).enumerate().for_each(|(row, costs)| source.fill(row, costs));
    (!costs.contains(&UNUSABLE)).then(|| simplex::solve(amounts, costs))
}

fn room_for(rows: usize, columns: usize) -> Option<Vec<i64>> {
    [rows, columns].iter().all(|side| (1..=LONGEST_SIDE).contains(side)).then(|| {
        let mut costs = Vec::with_capacity((rows + 1) * (columns + 1));
        costs.resize(rows * columns, 0);
        costs
    })
}

/// Turns the bits of floats into counts of one unit, below 2^bits, if that loses nothing.
fn count_floats(words: &mut [i64], bits: u32) -> Option<Unit> {
    // Magnitudes are in the order of their bits, with infinity and NaN last.
    let largest =
        f64::from_bits(words.iter().fold(0, |most, word| most.max(word & i64::MAX)) as u64);
    if largest == 0.0 {
        words.fill(0);
        return Some(Unit(0));
    }
    let unit = (1e-200..1e200).contains(&largest).then(|| Unit::holding(largest, bits))?;
    let (size, mut is_exact) = (unit.times(1), true);
    let per_size = size.recip();
    for word in words {
        let cost = f64::from_bits(*word as u64);
        *word = (cost * per_size) as i64;
        is_exact &= *word as f64 * size == cost;
    }
    is_exact.then_some(unit)
}

/// From potentials whose sum for a pair is at most its cost, and which are highest on their side
/// wherever something is left.
fn plan(shipments: Vec<Sent>, potentials: [&[i64]; 2]) -> Plan {
    let [(row_prices, of_rows), (column_prices, of_columns)] = potentials.map(|side| {
        let highest = side.iter().copied().fold(i64::MIN, i64::max);
        (side.iter().map(|potential| highest - potential).collect(), highest)
    });
    Plan { shipments, duals: Duals { row_prices, column_prices, reward: of_rows + of_columns } }
}
