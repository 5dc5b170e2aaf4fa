//! The pairs that are nearly tight in a rounded problem's optimum. Only they can be used in the
//! exact optimum, and most often they show that it is the same.

use fearless_simd::i64x8;
use fearless_simd::prelude::*;

use super::assignment::Memory;
use super::digits::Digits;
use super::lanes::{LANES, vectorized};
use super::peeling::Peeling;
use super::plan::{CostRows, Plan};
use crate::SolveError;
use crate::runtime::Runtime;

/// A residual arc between two nodes. Nodes are the rows, the columns, the column that takes what is
/// left over, and the row that fills spare room.
#[derive(Clone, Copy)]
struct Arc {
    row: u32,
    column: u32,
    reduced: i64,
}

pub(super) struct NearPairs {
    /// All of them, unless there are too many to be worth it.
    arcs: Option<Vec<Arc>>,
    /// Whether each row has more than one, counting being left over.
    has_choice: Vec<bool>,
    shape: (usize, usize),
}

impl NearPairs {
    /// Takes one pass over the costs, or less. After an assignment, which leaves a `memory` and has
    /// no use for the choices, it stops at too many.
    pub(super) fn find(
        costs: &Digits,
        (plan, memory): (&Plan, Option<Memory>),
        [supplies, demands]: [&[u64]; 2],
        runtime: &mut Runtime,
    ) -> Result<Self, SolveError> {
        let (shape @ (rows, columns), duals) = (costs.shape(), &plan.duals);
        let window = 2 * costs.window();
        let total = |amounts: &[u64]| amounts.iter().sum::<u64>();
        let placed = plan.shipments.iter().map(|sent| sent.amount).sum::<u64>();
        let (left_over, filler) = ((rows + columns) as u32, (rows + columns + 1) as u32);

        let mut arcs = Vec::with_capacity(rows + columns + plan.shipments.len() / 8);
        if placed < total(demands) {
            let near = (rows as u32..).zip(&duals.column_prices).filter(|it| *it.1 <= window);
            arcs.extend(near.map(|(column, &reduced)| Arc { row: filler, column, reduced }));
        }
        let can_be_left = placed < total(supplies);
        let (mut has_choice, mut is_whole) = (vec![false; rows], true);
        let (prices, mut row_costs) = (&duals.column_prices, Vec::new());
        for (row, &row_price) in (0..).zip(&duals.row_prices) {
            let before = arcs.len();
            if can_be_left && row_price <= window {
                arcs.push(Arc { row, column: left_over, reduced: row_price });
            }
            let value = duals.reward - row_price;
            let mut offer = |column: u32, cost: i64| {
                let reduced = cost + prices[column as usize] - value;
                debug_assert!(reduced >= 0, "the duals are feasible");
                if reduced <= window {
                    arcs.push(Arc { row, column: rows as u32 + column, reduced });
                }
            };
            let (memory, limit) = (memory.as_ref(), value + window);
            if let Some(listed) = memory.and_then(|it| it.up_to(row as usize, limit)) {
                listed.for_each(|(column, cost)| offer(column, cost));
            } else {
                runtime.spend(columns)?;
                let row_costs = memory.and_then(|it| it.row(row as usize)).unwrap_or_else(|| {
                    row_costs.resize(columns, 0);
                    costs.fill(row as usize, &mut row_costs);
                    &row_costs
                });
                for_each_up_to(&row_costs[..columns], prices, limit, offer);
            }
            has_choice[row as usize] = arcs.len() > before + 1;
            if arcs.len() > 2 * (rows + columns) + 16 {
                is_whole = false;
                arcs.clear();
                if memory.is_some() {
                    break;
                }
            }
        }
        Ok(Self { arcs: is_whole.then_some(arcs), has_choice, shape })
    }

    pub(super) fn into_choices(self) -> Vec<bool> {
        self.has_choice
    }

    /// What to add to each row's price and then each column's, in units, to prove the plan optimal
    /// for the exact costs, if that is easily seen.
    ///
    /// The tight pairs must form a forest, so that the corrections can keep each one exactly tight.
    /// No two corrections together span the window, so only nearly tight pairs need a check.
    pub(super) fn exact_corrections(&self, costs: &Digits) -> Option<Vec<f64>> {
        let (arcs, nodes) = (self.arcs.as_ref()?, self.shape.0 + self.shape.1 + 2);
        let pair = |arc: &Arc| {
            let is_slack = arc.row.max(arc.column) as usize >= nodes - 2;
            (!is_slack).then(|| (arc.row as usize, arc.column as usize - self.shape.0))
        };
        let (mut graph, mut tight) = (Peeling::new(nodes), 0);
        for (position, arc) in (0..).zip(arcs).filter(|(_, arc)| arc.reduced == 0) {
            tight += 1;
            graph.add_edge(arc.row, arc.column, position);
        }
        // The two slack nodes stay as roots, so that a price of zero stays zero.
        let peeled = graph.peel(nodes as u32 - 2);
        if peeled.len() < tight {
            return None;
        }
        let mut found = costs.rests(&arcs.iter().filter_map(pair).collect::<Vec<_>>()).into_iter();
        let rests: Vec<f64> =
            arcs.iter().map(|arc| pair(arc).and_then(|_| found.next()).unwrap_or(0.0)).collect();
        let mut corrections = vec![0.0; nodes];
        for leaf in peeled.iter().rev() {
            let rest = rests[leaf.label as usize];
            if rest.abs() > 1.0 {
                return None;
            }
            corrections[leaf.node as usize] = -rest - corrections[leaf.parent as usize];
        }
        // The margin is far above the rounding of these sums.
        let holds = |(arc, rest): (&Arc, f64)| {
            let change = corrections[arc.row as usize] + corrections[arc.column as usize];
            arc.reduced == 0 || arc.reduced as f64 + rest + change > 0.01
        };
        arcs.iter().zip(rests).all(holds).then_some(corrections)
    }
}

/// Calls `visit` with each column and cost whose cost plus price is at most `limit`.
#[inline(always)]
pub(super) fn for_each_up_to(
    costs: &[i64],
    prices: &[i64],
    limit: i64,
    mut visit: impl FnMut(u32, i64),
) {
    vectorized!(simd => for (start, (costs, prices)) in (0..).step_by(64).zip(costs.chunks(64).zip(prices.chunks(64))) {
        let (mut found, whole) = (0u64, costs.len() / LANES * LANES);
        for at in (0..whole).step_by(LANES) {
            let room = -i64x8::from_slice(simd, &prices[at..at + LANES]) + limit;
            found |= i64x8::from_slice(simd, &costs[at..at + LANES]).simd_le(room).to_bitmask() << at;
        }
        for at in whole..costs.len() {
            found |= u64::from(costs[at] <= limit - prices[at]) << at;
        }
        while found != 0 {
            let lane = found.trailing_zeros();
            visit(start + lane, costs[lane as usize]);
            found &= found - 1;
        }
    });
}
