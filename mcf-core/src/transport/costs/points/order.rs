//! The order of a k-d tree, in which each aligned block of 2^k points is a compact cell.

use std::array::from_fn;

use super::metric::Cell;
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::groups::Groups;

/// Blocks this small are left in any order.
const SMALLEST: usize = 4;
/// Blocks this small are one task.
const TASK: usize = 1 << 13;

/// An item with its position on a grid, which is quicker to compare and move than the point.
type Placed<const D: usize> = ([u32; D], u32);

/// The numbers of these points, in order.
pub(super) fn of<const D: usize>(
    points: &[[f64; D]],
    runtime: &mut Runtime,
) -> Result<Vec<u32>, SolveError> {
    let mut order: Vec<_> = (0..points.len() as u32).collect();
    let (bounds, all) = (Cell::around(points.iter().copied()), Groups(vec![0, order.len() as u32]));
    arrange(&mut order, |at| points[at as usize], &bounds, &all, runtime)?;
    Ok(order)
}

/// Reorders the items within each run. `bounds` holds every point.
pub(super) fn arrange<const D: usize>(
    items: &mut [u32],
    point_of: impl Fn(u32) -> [f64; D],
    bounds: &Cell<D>,
    runs: &Groups,
    runtime: &mut Runtime,
) -> Result<(), SolveError> {
    let side = (0..D).map(|axis| bounds.high[axis] - bounds.low[axis]).fold(1e-200, f64::max);
    let scale = f64::from(u32::MAX) / side;
    let on_grid =
        |point: [f64; D]| from_fn(|axis| ((point[axis] - bounds.low[axis]) * scale) as u32);
    let mut placed: Vec<Placed<D>> =
        items.iter().map(|&item| (on_grid(point_of(item)), item)).collect();
    let mut rest = placed.as_mut_slice();
    let mut blocks: Vec<_> =
        runs.iter().filter_map(|run| rest.split_off_mut(..run.len())).collect();
    // Large blocks are halved a round at a time, so that the work can be shared and stopped.
    while let Some(largest) = blocks.iter().map(|block| block.len()).max().filter(|&it| it > TASK) {
        let halves = runtime.map_items(blocks, 4 * largest, |block| match block.len() > TASK {
            true => halve(block).into_iter().flatten().collect(),
            false => vec![block],
        })?;
        blocks = halves.into_iter().flatten().collect();
    }
    let work = 20 * items.len() / blocks.len().max(1);
    runtime.map_items(blocks, work, sort)?;
    items.iter_mut().zip(placed).for_each(|(item, placed)| *item = placed.1);
    Ok(())
}

fn sort<const D: usize>(block: &mut [Placed<D>]) {
    if let Some([left, right]) = (block.len() > SMALLEST).then(|| halve(block)).flatten() {
        sort(left);
        sort(right);
    }
}

/// Splits a block across its longest side, unless it lies on one spot.
fn halve<const D: usize>(block: &mut [Placed<D>]) -> Option<[&mut [Placed<D>]; 2]> {
    let (mut low, mut high) = ([u32::MAX; D], [0; D]);
    for (point, _) in &*block {
        low = from_fn(|axis| low[axis].min(point[axis]));
        high = from_fn(|axis| high[axis].max(point[axis]));
    }
    let axis = (0..D).max_by_key(|&axis| high[axis] - low[axis]).filter(|_| low != high)?;
    let middle = block.len().next_power_of_two() / 2;
    block.select_nth_unstable_by_key(middle, |placed| placed.0[axis]);
    Some(block.split_at_mut(middle).into())
}
