//! The Hungarian method (Kuhn, 1955) by shortest augmenting paths, with all its state on the stack.

use std::hint::select_unpredictable;

use super::{Table, plan};
use crate::matrix::plan::{Plan, Sent};

/// Beyond this, vector code and a better start repay their set-up.
pub(super) const MOST_COLUMNS: usize = 12;
/// Every row can use every column, so potentials and distances stay within twice the costs' range.
pub(super) const COST_BITS: u32 = 59;

const FREE: usize = usize::MAX;

/// There are no more rows than columns.
pub(super) fn solve(table: Table) -> Plan {
    let Table { rows, columns, .. } = table;
    // Potentials. A column's falls from zero, and only once it is matched.
    let (mut u, mut v) = ([0; MOST_COLUMNS], [0; MOST_COLUMNS]);
    let (mut row_of, mut column_of) = ([FREE; MOST_COLUMNS], [FREE; MOST_COLUMNS]);
    for start in 0..rows {
        let (mut distance, mut reached_from) = ([i64::MAX; MOST_COLUMNS], [start; MOST_COLUMNS]);
        let (mut row, mut radius, mut settled) = (start, 0, 0u32);
        let mut end = loop {
            // Among the nearest columns, a free one comes first.
            let mut nearest = (i64::MAX, 0);
            for (column, &cost) in table.row(row).iter().enumerate().take(MOST_COLUMNS) {
                let reached = radius + (cost - u[row] - v[column]);
                (distance[column], reached_from[column]) = select_unpredictable(
                    reached < distance[column],
                    (reached, row),
                    (distance[column], reached_from[column]),
                );
                let rank = distance[column].wrapping_mul(2) + i64::from(row_of[column] != FREE);
                let is_nearer = (rank < nearest.0) & (settled >> column & 1 == 0);
                nearest = select_unpredictable(is_nearer, (rank, column), nearest);
            }
            radius = distance[nearest.1];
            if row_of[nearest.1] == FREE {
                break nearest.1;
            }
            (settled, row) = (settled | 1 << nearest.1, row_of[nearest.1]);
        };
        u[start] = radius;
        while settled != 0 {
            let column = settled.trailing_zeros() as usize;
            u[row_of[column]] += radius - distance[column];
            v[column] -= radius - distance[column];
            settled &= settled - 1;
        }
        while end != FREE {
            row_of[end] = reached_from[end];
            end = std::mem::replace(&mut column_of[reached_from[end]], end);
        }
    }
    let sent = |(row, &column): (usize, &usize)| Sent {
        row: row as u32,
        column: column as u32,
        amount: 1,
        cost: table.row(row)[column],
    };
    plan(column_of[..rows].iter().enumerate().map(sent).collect(), [&u[..rows], &v[..columns]])
}
