//! The transportation simplex (Dantzig, 1951) on a plain tree of all rows and columns.
//!
//! Amounts are perturbed after Orden: each demand rises by ε, each supply by more than all of those
//! together, and the last column takes the difference. No arc of a basis is then empty, so it cannot cycle.

use super::{Table, plan};
use crate::matrix::plan::{Plan, Sent};

/// A unit is 2 to this power of ε, which is far more than the perturbations add up to.
const UNIT_BITS: u32 = 32;
/// A pivot is the best of whole rows that have at least so many pairs. From 24 to 100 changes little.
const BLOCK: usize = 48;
const NONE: usize = usize::MAX;

/// Rows come first, and then columns.
#[derive(Clone, Copy)]
struct Node {
    /// What the arc to its parent carries. Before it has one, what it has left.
    flow: i128,
    parent: usize,
    depth: usize,
    first_child: usize,
    next_sibling: usize,
}

struct Basis<'a> {
    table: Table<'a>,
    nodes: Vec<Node>,
    /// Those of an arc's ends add up to its cost.
    potentials: Vec<i64>,
    /// Room for a list of nodes.
    queue: Vec<usize>,
}

/// `costs` has a row for each supply. Neither list of amounts is empty, or adds up to 2^63.
pub(super) fn solve([supplies, demands]: [&[u64]; 2], mut costs: Vec<i64>) -> Plan {
    // One more row or column balances the two sides. It is the dearest, so that the start fills it last.
    let [supply, demand] = [supplies, demands].map(|side| side.iter().sum::<u64>());
    let (rows, columns) = (
        supplies.len() + usize::from(supply < demand),
        demands.len() + usize::from(demand < supply),
    );
    if supply != demand {
        let (dearest, width) = (costs.iter().copied().fold(i64::MIN, i64::max), demands.len());
        costs.resize(rows * columns, dearest);
        for row in (0..rows).rev().filter(|_| demand < supply) {
            costs.copy_within(row * width..(row + 1) * width, row * columns);
            costs[row * columns + width] = dearest;
        }
    }
    let mut nodes = Vec::with_capacity(rows + columns);
    for (side, count, epsilons) in [(supplies, rows, columns), (demands, columns, 1)] {
        nodes.extend((0..count).map(|at| {
            let amount = side.get(at).copied().unwrap_or(supply.abs_diff(demand));
            let flow = (i128::from(amount) << UNIT_BITS) + epsilons as i128;
            Node { flow, parent: NONE, depth: 0, first_child: NONE, next_sibling: NONE }
        }));
    }
    nodes[rows + columns - 1].flow += ((rows - 1) * columns) as i128;
    let mut basis = Basis::greedy(Table { costs: &costs, rows, columns }, nodes);
    basis.optimise();
    basis.into_plan(supplies.len(), demands.len())
}

impl<'a> Basis<'a> {
    /// Each row in turn fills its cheapest columns. A shipment uses up one of its ends, which becomes
    /// the child of the other; only the last uses up both.
    fn greedy(table: Table<'a>, nodes: Vec<Node>) -> Self {
        let (rows, count) = (table.rows, nodes.len());
        let mut basis = Self { table, nodes, potentials: vec![0; count], queue: Vec::new() };
        let mut open = Vec::with_capacity(count + 1);
        open.extend(0..table.columns);
        for row in 0..rows {
            while basis.nodes[row].parent == NONE {
                let costs = table.row(row);
                let (_, at) = least(open.iter().map(|&column| costs[column]));
                let column = rows + open[at];
                let is_row_used_up = basis.nodes[row].flow <= basis.nodes[column].flow;
                let (child, parent) = if is_row_used_up { (row, column) } else { (column, row) };
                if !is_row_used_up {
                    open.swap_remove(at);
                }
                basis.nodes[parent].flow -= basis.nodes[child].flow;
                basis.link(child, parent);
            }
        }
        let root = rows + open[0];
        open.resize(count + 1, NONE);
        basis.queue = open;
        basis.relabel_below(root);
        basis
    }

    fn optimise(&mut self) {
        let Table { rows, columns, .. } = self.table;
        let (mut row, mut rows_without_gain) = (0, 0);
        let block = rows.min(BLOCK.div_ceil(columns));
        while rows_without_gain < rows {
            let mut best = (0, 0, 0);
            for _ in 0..block {
                let costs = self.table.row(row).iter().zip(&self.potentials[rows..]);
                let (value, column) = least(costs.map(|(cost, potential)| cost - potential));
                let entering = (value - self.potentials[row], row, rows + column);
                best = std::hint::select_unpredictable(entering.0 < best.0, entering, best);
                row = if row + 1 < rows { row + 1 } else { 0 };
            }
            rows_without_gain += block;
            if best.0 < 0 {
                self.pivot(best.1, best.2);
                rows_without_gain = 0;
            }
        }
    }

    /// Round the cycle, the arcs above rows lose flow on the row's side of the apex, and those above
    /// columns on the column's side.
    fn pivot(&mut self, row: usize, column: usize) {
        let (rows, nodes) = (self.table.rows, &mut self.nodes[..]);
        let loses = |node: usize, side: usize| (node < rows) == (side == 0);
        let (mut ends, mut leaving) = ([row, column], (i128::MAX, 0, 0));
        while ends[0] != ends[1] {
            let side = usize::from(nodes[ends[0]].depth < nodes[ends[1]].depth);
            let Node { flow, parent, .. } = nodes[ends[side]];
            let is_less = loses(ends[side], side) & (flow < leaving.0);
            leaving = std::hint::select_unpredictable(is_less, (flow, ends[side], side), leaving);
            ends[side] = parent;
        }
        let (apex, (amount, top, side)) = (ends[0], leaving);
        for (side, mut node) in [row, column].into_iter().enumerate() {
            while node != apex {
                nodes[node].flow += if loses(node, side) { -amount } else { amount };
                node = nodes[node].parent;
            }
        }
        // The stem from the entering arc up to the leaving one turns upside down.
        let (foot, mut parent) = if side == 0 { (row, column) } else { (column, row) };
        let (mut node, mut flow) = (foot, amount);
        while parent != top {
            let above = self.unlink(node);
            flow = std::mem::replace(&mut self.nodes[node].flow, flow);
            self.link(node, parent);
            (node, parent) = (above, node);
        }
        self.relabel(foot);
        self.relabel_below(foot);
    }

    #[inline(always)]
    fn link(&mut self, child: usize, parent: usize) {
        let next_sibling = std::mem::replace(&mut self.nodes[parent].first_child, child);
        self.nodes[child] = Node { parent, next_sibling, ..self.nodes[child] };
    }

    /// Returns the parent that it had.
    #[inline(always)]
    fn unlink(&mut self, child: usize) -> usize {
        let Node { parent, next_sibling, .. } = self.nodes[child];
        let mut before = self.nodes[parent].first_child;
        if before == child {
            self.nodes[parent].first_child = next_sibling;
        } else {
            while self.nodes[before].next_sibling != child {
                before = self.nodes[before].next_sibling;
            }
            self.nodes[before].next_sibling = next_sibling;
        }
        parent
    }

    /// The row and column of the arc above a node.
    #[inline(always)]
    fn pair_above(&self, node: usize) -> (usize, usize) {
        let parent = self.nodes[node].parent;
        (node.min(parent), node.max(parent) - self.table.rows)
    }

    #[inline(always)]
    fn relabel(&mut self, node: usize) {
        let (parent, (row, column)) = (self.nodes[node].parent, self.pair_above(node));
        self.nodes[node].depth = self.nodes[parent].depth + 1;
        self.potentials[node] =
            self.table.costs[row * self.table.columns + column] - self.potentials[parent];
    }

    /// Breadth first, which has fewer branches to mispredict than preorder.
    fn relabel_below(&mut self, top: usize) {
        let mut queue = std::mem::take(&mut self.queue);
        let (mut next, mut end) = (0, 0);
        let mut node = self.nodes[top].first_child;
        while node != NONE {
            self.relabel(node);
            for onward in [self.nodes[node].next_sibling, self.nodes[node].first_child] {
                queue[end] = onward;
                end += usize::from(onward != NONE);
            }
            (node, next) = (if next < end { queue[next] } else { NONE }, next + 1);
        }
        self.queue = queue;
    }

    /// Without the row or column that was added.
    fn into_plan(self, rows: usize, columns: usize) -> Plan {
        let mut shipments = Vec::with_capacity(self.nodes.len());
        for (node, Node { flow, .. }) in
            self.nodes.iter().enumerate().filter(|it| it.1.parent != NONE)
        {
            let amount = ((flow + (1 << (UNIT_BITS - 1))) >> UNIT_BITS) as u64;
            let (row, column) = self.pair_above(node);
            if amount > 0 && row < rows && column < columns {
                let cost = self.table.row(row)[column];
                shipments.push(Sent { row: row as u32, column: column as u32, amount, cost });
            }
        }
        shipments.sort_unstable_by_key(|sent| (sent.row, sent.column));
        plan(shipments, [&self.potentials[..rows], &self.potentials[self.table.rows..][..columns]])
    }
}

/// The first of the least values, and its position.
#[inline(always)]
fn least(values: impl Iterator<Item = i64>) -> (i64, usize) {
    values.enumerate().fold((i64::MAX, 0), |best, (at, value)| {
        std::hint::select_unpredictable(value < best.0, (value, at), best)
    })
}
