//! Searches a residual graph for cycles, whatever the type of its costs.

use super::scale::Scale;
use super::search::{Edge, Found, search};
use super::{Cycle, Step, mean};
use crate::blocks::residual::{self, Residual};
use crate::model::error::costs_too_large;
use crate::model::number::Convert;
use crate::runtime::Runtime;
use crate::{Error, Number, Options};

/// Finds a cycle of negative cost, if there is one. The flow is optimal exactly if there is none.
///
/// It uses Bellman–Ford with subtree disassembly: O(nm) time at worst, and usually a few passes.
///
/// Integer costs are exact. Float costs are rounded up to multiples of a unit of at most `n` times
/// 2^-123 of the most negative residual cost. So a cycle returned is truly negative, one whose mean
/// cost is above minus that unit may be missed, and a huge cost on an unused arc does no harm.
///
/// # Errors
/// [`Error::OutOfRange`] if the number of nodes times the most negative cost passes `i128` or `f64`.
pub fn negative<F: Number, C: Number>(
    residual: &Residual<F, C>,
) -> Result<Option<Cycle<F, C>>, Error> {
    Ok(match search_residual(residual)?.0 {
        Found::Cycle(edges) => Some(residual.cycle(&edges)),
        Found::Distances(_) => None,
    })
}

pub(crate) fn search_residual<F: Number, C: Number>(
    residual: &Residual<F, C>,
) -> Result<(Found, Scale), Error> {
    let node_count = residual.node_count();
    let reach = largest(residual, |cost| -cost);
    let scale = Scale::fitting(reach, 126 - bits(node_count));
    let edges = scale.edges(residual, 126);
    let least = edges.iter().map(|edge| edge.cost).fold(0, i128::min);
    if least.checked_mul(-(node_count as i128)).is_none() || !fits(reach, node_count) {
        return Err(costs_too_large(
            "the number of nodes times the most negative cost",
            C::Wide::NAME,
        ));
    }
    match search(node_count, &edges, &mut Runtime::new(&Options::new())) {
        Ok(found) => Ok((found, scale)),
        Err(_) => unreachable!("the default options never stop a search"),
    }
}

/// Finds a cycle whose cost for each edge is least, or `None` if the graph has no cycle at all.
///
/// Its cost need not be negative: an arc that can carry both more and less is itself a cycle of
/// cost zero. The edges of the outside count, so a cycle with [`ends`](Cycle::ends) has two more
/// edges than steps, and one that only raises and lowers a supply has no steps.
///
/// It uses parametric shortest paths: O(nm log m) time at worst, usually far less.
///
/// Integer costs are exact. Float costs are rounded up to multiples of a unit of at most `n`³ times
/// 2^-110 of the most negative residual cost or of the least mean, whichever is larger in size.
///
/// # Errors
/// [`Error::OutOfRange`] if 4n² times the largest integer cost passes `i128`, which costs that fit
/// `i64` never do, or if `2n` times the most negative float cost or the least mean passes `f64`.
pub fn minimum_mean<F: Number, C: Number>(
    residual: &Residual<F, C>,
) -> Result<Option<Cycle<F, C>>, Error> {
    least_mean(residual, i128::MAX)
}

/// The cycle of least mean, if its scaled cost is below `limit`.
pub(super) fn least_mean<F: Number, C: Number>(
    residual: &Residual<F, C>,
    limit: i128,
) -> Result<Option<Cycle<F, C>>, Error> {
    let node_count = residual.node_count();
    let ceiling_bits = 125 - 2 * bits(node_count);
    let most_negative = largest(residual, |cost| -cost);
    // Costs up to `reach` are kept, and no cycle through a cost cut to the ceiling has a mean as
    // low as `reach`. Each cycle found lowers the reach needed, and so sharpens the next pass.
    let mut reach = largest(residual, f64::abs);
    loop {
        let scale = Scale::fitting(reach, ceiling_bits - bits(node_count) - 1);
        let edges = scale.edges(residual, ceiling_bits);
        let factor = 4 * (node_count as i128).pow(2);
        if !C::IS_FLOAT && edges.iter().any(|edge| edge.cost.checked_mul(factor).is_none()) {
            return Err(costs_too_large(
                "4 times the number of nodes squared times a cost",
                "i128",
            ));
        }
        let Some(positions) = mean::minimum(node_count, &edges) else { return Ok(None) };
        let cycle = residual.cycle(&positions);
        let needed = most_negative.max(cycle.cost().as_float() / positions.len() as f64);
        if C::IS_FLOAT && needed > 0.0 && needed < reach / 256.0 {
            reach = needed;
        } else if fits(needed, 2 * node_count) {
            return Ok((total(&edges, &positions) < limit).then_some(cycle));
        } else {
            return Err(costs_too_large("the number of nodes times a cost", "f64"));
        }
    }
}

fn total(edges: &[Edge], positions: &[usize]) -> i128 {
    positions.iter().map(|&position| edges[position].cost).sum()
}

/// The largest `measure` of any cost, or zero.
fn largest<F: Number, C: Number>(residual: &Residual<F, C>, measure: fn(f64) -> f64) -> f64 {
    let costs =
        residual.all_edges().iter().filter(|_| C::IS_FLOAT).map(|edge| edge.cost.as_float());
    costs.map(measure).fold(0.0, f64::max)
}

fn fits(cost: f64, count: usize) -> bool {
    (cost * count as f64).is_finite()
}

fn bits(count: usize) -> u32 {
    usize::BITS - count.leading_zeros()
}

impl<F: Number, C: Number> Residual<F, C> {
    /// The cycle made of the edges at these positions.
    pub(crate) fn cycle(&self, positions: &[usize]) -> Cycle<F, C> {
        let edges = positions.iter().map(|&position| &self.all_edges()[position]);
        let rooms = edges.clone().filter_map(|edge| edge.room);
        let steps =
            edges.filter_map(|&residual::Edge { from, to, arc, direction, cost, .. }| {
                Some(Step { arc: arc?, direction, from, to, cost })
            });
        Cycle::new(steps.collect(), rooms.reduce(|a, b| if b < a { b } else { a }))
    }
}
