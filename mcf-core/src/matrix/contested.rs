//! The part of a problem that further digits could still change, as a problem of its own.
//!
//! The exact optimum differs from a rounded one by cycles of nearly tight pairs. So a shipment is
//! final unless both its ends are in the 2-core of those pairs. Where costs fill hundreds of decimal
//! orders, as a Gaussian kernel's do, each round settles a few rows, and need not read the others.

use super::digits::Digits;
use super::near::for_each_up_to;
use super::peeling::Peeling;
use super::plan::{CostRows, Plan, Sent};
use crate::SolveError;
use crate::runtime::Runtime;

pub(super) struct Contested {
    /// The rows and the columns, each in order.
    pub(super) members: [Vec<u32>; 2],
    /// What the final shipments leave of their supplies and demands. None is zero.
    pub(super) amounts: [Vec<u64>; 2],
    settled: Vec<Sent>,
}

impl Contested {
    /// Takes one pass over the costs.
    pub(super) fn find(
        costs: &Digits,
        Plan { shipments, duals }: &Plan,
        amounts: [&[u64]; 2],
        runtime: &mut Runtime,
    ) -> Result<Self, SolveError> {
        let ((rows, columns), window) = (costs.shape(), 2 * costs.window());
        // One more node takes what is left over, and fills spare room.
        let (mut graph, slack) = (Peeling::new(rows + columns + 1), (rows + columns) as u32);
        let placed = shipments.iter().map(|sent| sent.amount).sum::<u64>();
        let sides = [(0, &duals.row_prices), (rows as u32, &duals.column_prices)];
        for (amounts, (first, prices)) in amounts.into_iter().zip(sides) {
            if placed < amounts.iter().sum() {
                let near = (first..).zip(prices).filter(|it| *it.1 <= window);
                near.for_each(|(node, _)| graph.add_edge(node, slack, 0));
            }
        }
        let mut row_costs = vec![0; columns];
        for (row, &row_price) in (0..).zip(&duals.row_prices) {
            runtime.spend(columns)?;
            costs.fill(row as usize, &mut row_costs);
            let limit = duals.reward - row_price + window;
            for_each_up_to(&row_costs, &duals.column_prices, limit, |column, _| {
                graph.add_edge(row, rows as u32 + column, 0);
            });
        }
        graph.peel(slack);

        let is_open = |side: usize, index: u32| graph.has_edges(side * rows + index as usize);
        let mut settled = shipments.clone();
        settled.retain(|sent| !(is_open(0, sent.row) && is_open(1, sent.column)));
        let mut left = amounts.map(<[u64]>::to_vec);
        for sent in &settled {
            left[0][sent.row as usize] -= sent.amount;
            left[1][sent.column as usize] -= sent.amount;
        }
        let [(rows, supplies), (columns, demands)] = [0, 1].map(|side| {
            let all = (0..).zip(left[side].iter().copied());
            all.filter(|&(index, amount)| amount > 0 && is_open(side, index)).unzip()
        });
        Ok(Self { members: [rows, columns], amounts: [supplies, demands], settled })
    }

    /// The whole problem's shipments in order of row, given this part's.
    pub(super) fn complete(self, part: Vec<Sent>) -> Vec<Sent> {
        let Self { members: [rows, columns], mut settled, .. } = self;
        settled.extend(part.into_iter().map(|sent| Sent {
            row: rows[sent.row as usize],
            column: columns[sent.column as usize],
            ..sent
        }));
        settled.sort_by_key(|sent| sent.row);
        settled
    }
}
