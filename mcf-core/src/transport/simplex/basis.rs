//! A basis of the primal transportation simplex (Dantzig, 1951) that holds only columns and split rows.
//!
//! The tree alternates between columns and rows. Its root is the artificial column of the big-M
//! method, which takes what is left over, at price zero. The *slack row* hangs under the root with a
//! supply that never runs out, and fills spare room. A row that uses a single column is a leaf that no
//! cycle passes through, so it has a basic arc but no node.
//!
//! A column with a minimum load has a slack row of its own, its *reserve*, which holds only the
//! capacity above that minimum. The common slack row may fill it too, but at a penalty.
//!
//! Degeneracy is removed by perturbation. Each capacity is raised by ε, and each minimum
//! is lowered by far less. The flow on an arc above k columns and r reserves is then a whole number
//! ± (k - r) ε ± r ε², and never zero. So every pivot lowers the cost, and the final prices have the
//! least sum among the optimal ones, which makes each of them least.

use super::boxstep::{PriceBox, true_floor};
use super::tree::Tree;
use crate::transport::level::Level;
use crate::transport::limits::NONE;
use crate::transport::pricing::BasicArc;
use crate::transport::rules::Pair;

/// Flows count ε² as one. There are fewer than 2^30 columns, so rounding recovers the true flows.
pub(super) const EPSILON: i128 = 1 << 31;
pub(super) const UNIT: i128 = EPSILON * EPSILON;
/// The slack row's flow to the root. It is above any other flow, which is at most about 2^125.
pub(super) const ENDLESS: i128 = 1 << 126;

/// Nodes are numbered: the columns in an order in space, the root, the slack row, and then split rows. Rows are numbered:
/// the level's, the slack row, and then a reserve for each column if any has a minimum.
pub(in crate::transport) struct Basis {
    /// For each row, an arc in the basis: its only one, or any of those of a split row.
    pub(in crate::transport) basic_arcs: Vec<BasicArc>,
    pub(super) root: u32,
    pub(super) slack_row: u32,
    pub(super) tree: Tree,
    /// The node of each column, and last of the root.
    pub(super) column_nodes: Vec<u32>,
    /// As of the last call to `read_prices`.
    pub(super) prices: Vec<i64>,
    pub(super) free_nodes: Vec<u32>,
    /// The number of the last search for a cycle.
    pub(super) mark: u32,
    /// The two halves of the last cycle, kept for their memory.
    pub(super) paths: [Vec<u32>; 2],
}

/// What a pivot did.
pub(super) struct Pivot {
    /// The arc that left, if it was its row's basic arc.
    pub(super) replaced: Option<Pair>,
    pub(super) work: usize,
}

/// The perturbed supply of any row but the slack row.
#[inline]
pub(super) fn supply(level: &Level, row: u32) -> i128 {
    match level.amounts.get(row as usize) {
        Some(&amount) => i128::from(amount) * UNIT,
        None => {
            let column = row as usize - level.len() - 1;
            i128::from(level.capacities[column] - level.min_load(column)) * UNIT + EPSILON + 1
        }
    }
}

impl Basis {
    /// The price of each column, and last of the root.
    pub(in crate::transport) fn prices(&self) -> &[i64] {
        &self.prices
    }

    /// Brings [`prices`](Self::prices) up to date after pivots.
    pub(super) fn read_prices(&mut self) {
        self.prices.clear();
        self.prices.extend(self.column_nodes.iter().map(|&node| self.tree.dual(node)));
        debug_assert!(self.tree.clusters_are_sound(self.root));
        debug_assert!(self.is_nondegenerate_and_tight());
    }

    /// Whether every arc of the tree has a positive flow, and a reduced cost of zero.
    fn is_nondegenerate_and_tight(&self) -> bool {
        self.arcs().all(|(pair, flow)| {
            (flow > 0 || (flow < 0 && pair.row == self.slack_row)) && self.reduced_cost(pair) == 0
        })
    }

    #[inline(always)]
    pub(super) fn price(&self, column: u32) -> i64 {
        self.tree.dual(self.column_nodes[column as usize])
    }

    #[inline(always)]
    fn reduced_cost(&self, pair: Pair) -> i64 {
        let basic = self.basic_arcs[pair.row as usize];
        (pair.cost - basic.cost) + (self.price(pair.column) - self.price(basic.column))
    }

    /// The arcs of the tree with their flows, each after all arcs below it.
    fn arcs(&self) -> impl Iterator<Item = (Pair, i128)> + Clone {
        let nodes = self.tree.nodes.descendants(self.root).into_iter().rev();
        nodes.map(|node| (self.arc_above(node).1, self.tree.nodes[node].flow))
    }

    /// The same, for the level's own rows.
    fn split_arcs(&self) -> impl Iterator<Item = (Pair, i128)> + Clone {
        self.arcs().filter(|(pair, _)| pair.row < self.slack_row)
    }

    /// The arcs of the split rows, each after all arcs below it, and whether it leads up from its row.
    pub(super) fn arcs_from_leaves(&self) -> impl Iterator<Item = (Pair, bool)> {
        let nodes = self.tree.nodes.descendants(self.root).into_iter().rev();
        nodes
            .map(|node| (self.arc_above(node).1, node > self.root))
            .filter(|it| it.0.row < self.slack_row)
    }

    /// Whether the box still matters: a column overflows, or has room at a price above its true floor.
    pub(super) fn is_confined(&self, level: &Level) -> bool {
        let mut arcs = self.tree.nodes.children(self.root + 1).map(|node| &self.tree.nodes[node]);
        arcs.any(|arc| arc.flow < 0 || -arc.cost != true_floor(level, arc.number as usize))
    }

    /// Puts each column that overflows at its ceiling, and each that has room at its floor.
    pub(super) fn move_box(&mut self, bounds: &PriceBox) {
        for column in self.tree.nodes.children(self.root + 1).collect::<Vec<_>>() {
            let arc = self.tree.nodes[column];
            let price = bounds.bounds[arc.number as usize][usize::from(arc.flow < 0)];
            if price != -arc.cost {
                self.tree.rehang(&[column], self.root + 1, (-price, arc.flow), price + arc.cost);
            }
        }
    }

    /// The arcs of the level's rows that are not split.
    pub(super) fn whole_arcs(&self) -> impl Iterator<Item = Pair> + Clone {
        let whole =
            (0..self.slack_row).zip(&self.basic_arcs).filter(|(_, basic)| basic.node == NONE);
        whole.map(|(row, &BasicArc { cost, column, .. })| Pair { row, column, cost })
    }

    /// Every row, column and positive amount in the plan. `amounts` are the rows' own.
    pub(in crate::transport) fn pieces(
        &self,
        amounts: &[u64],
    ) -> impl Iterator<Item = (u32, u32, u64)> + Clone {
        let whole =
            self.whole_arcs().map(|pair| (pair.row, pair.column, amounts[pair.row as usize]));
        let rounded =
            |(pair, flow): (Pair, i128)| (pair.row, pair.column, ((flow + UNIT / 2) / UNIT) as u64);
        whole.chain(self.split_arcs().map(rounded).filter(|piece| piece.2 > 0))
    }

    /// The arc above a node, and the node of its row.
    #[inline]
    fn arc_above(&self, node: u32) -> (u32, Pair) {
        let (nodes, parent) = (&self.tree.nodes, self.tree.nodes.parent(node));
        let (row_node, column) = if node > self.root { (node, parent) } else { (parent, node) };
        (
            row_node,
            Pair {
                row: nodes[row_node].number,
                column: nodes[column].number,
                cost: nodes[node].cost,
            },
        )
    }

    /// Puts a node with no children under `parent`.
    #[inline]
    pub(super) fn attach(&mut self, node: u32, parent: u32, cost: i64, flow: i128) {
        self.tree.add_leaf(node, parent, if node > self.root { cost } else { -cost });
        (self.tree.nodes[node].cost, self.tree.nodes[node].flow) = (cost, flow);
    }

    /// A node for a row, not yet in the tree. There are never more split rows than columns.
    #[inline]
    pub(super) fn claim_node(&mut self, row: u32) -> u32 {
        let node = self.free_nodes.pop().expect("each split row has a column of its own below it");
        self.tree.nodes[node].number = row;
        self.basic_arcs[row as usize].node = node;
        node
    }

    /// Brings in a pair whose reduced cost is negative; or a pair of the slack row whose reduced cost is
    /// positive, as an overflow with a negative flow.
    pub(super) fn pivot(&mut self, entering: Pair, level: &Level) -> Pivot {
        let reduced = self.reduced_cost(entering);
        debug_assert!(reduced < 0 || (reduced > 0 && entering.row == self.slack_row));
        let BasicArc { cost, column, mut node } = self.basic_arcs[entering.row as usize];
        if node == NONE {
            node = self.claim_node(entering.row);
            self.attach(
                node,
                self.column_nodes[column as usize],
                cost,
                supply(level, entering.row),
            );
        }

        let mut paths = std::mem::take(&mut self.paths);
        let column = self.column_nodes[entering.column as usize];
        self.trace_cycle(node, column, &mut paths);
        let (side, position, flow) = self.augment(&paths, reduced > 0);
        let stem = &paths[side][..=position];
        let (row_node, leaving) = self.arc_above(stem[position]);
        let (parent, shift) = if side == 0 { (column, reduced) } else { (node, -reduced) };
        let work = self.tree.rehang(stem, parent, (entering.cost, flow), shift);
        let replaced = self.drop_arc(row_node, leaving);

        let work = work + paths[0].len() + paths[1].len();
        self.paths = paths;
        Pivot { replaced, work }
    }

    /// Lists the nodes from `row_node`, and from `column`, up to but without the apex of the cycle.
    /// The two climb in turn and mark the columns that they pass, until one meets the other's mark.
    #[inline]
    fn trace_cycle(&mut self, row_node: u32, column: u32, [left, right]: &mut [Vec<u32>; 2]) {
        let (nodes, root) = (&mut self.tree.nodes, self.root);
        if self.mark == u32::MAX {
            (0..=root).for_each(|column| nodes[column].mark = 0);
            self.mark = 0;
        }
        self.mark += 1;
        left.clear();
        right.clear();
        left.push(row_node);
        let (mut a, mut b) = (nodes.parent(row_node), column);
        // Returns whether `column` was marked; if not, it climbs on, and is `NONE` past the root.
        let mut climb = |column: &mut u32, path: &mut Vec<u32>| {
            if *column == NONE {
                return false;
            }
            if std::mem::replace(&mut nodes[*column].mark, self.mark) == self.mark {
                return true;
            }
            let row_node = nodes.parent(*column);
            path.extend([*column, row_node]);
            *column = if *column == root { NONE } else { nodes.parent(row_node) };
            false
        };
        let (apex, overshot) = loop {
            if climb(&mut a, left) {
                break (a, &mut *right);
            }
            if climb(&mut b, right) {
                break (b, &mut *left);
            }
        };
        overshot.truncate(overshot.iter().rposition(|&node| node == apex).unwrap_or_default());
        if left.last() == right.last() {
            left.pop();
            right.pop();
        }
    }

    /// The ratio test, and the change of flows. On both paths, flow falls at the even positions, or
    /// at the odd ones if the cycle `is_reversed`. Returns the path and position of the arc that
    /// leaves, and the flow of the one that enters.
    #[inline]
    fn augment(&mut self, paths: &[Vec<u32>; 2], is_reversed: bool) -> (usize, usize, i128) {
        let (nodes, first) = (&mut self.tree.nodes, usize::from(is_reversed));
        // As an unsigned number, a flow that moves away from zero is too large to count.
        let mut least = (0, u128::MAX);
        for (side, path) in paths.iter().enumerate() {
            for at in (first..path.len()).step_by(2) {
                let flow = nodes[path[at]].flow as u128;
                least =
                    std::hint::select_unpredictable(flow < least.1, (2 * at + side, flow), least);
            }
            // Only an arc of the slack row can have a negative flow, so it is at the end.
            for at in (path.len().saturating_sub(2)..path.len()).filter(|at| at % 2 != first) {
                let overflow = -nodes[path[at]].flow as u128;
                least = if overflow < least.1 { (2 * at + side, overflow) } else { least };
            }
        }
        let least = (least.0, if is_reversed { -(least.1 as i128) } else { least.1 as i128 });
        for path in paths {
            let (pairs, odd) = path.as_chunks();
            for &[falling, rising] in pairs {
                nodes[falling].flow -= least.1;
                nodes[rising].flow += least.1;
            }
            odd.iter().for_each(|&falling| nodes[falling].flow -= least.1);
        }
        nodes[self.root + 1].flow = ENDLESS;
        (least.0 % 2, least.0 / 2, least.1)
    }

    /// Updates a row that has lost an arc, and releases its node if it has only one left. Returns the
    /// arc if it was the row's basic arc.
    #[inline]
    fn drop_arc(&mut self, node: u32, lost: Pair) -> Option<Pair> {
        let (nodes, basic) = (&self.tree.nodes, &mut self.basic_arcs[lost.row as usize]);
        let was_basic = (basic.column, basic.cost) == (lost.column, lost.cost);
        if was_basic {
            (basic.column, basic.cost) = (nodes[nodes.parent(node)].number, nodes[node].cost);
        }
        if nodes.first_child(node) == NONE && lost.row != self.slack_row {
            self.tree.remove_leaf(node);
            self.free_nodes.push(std::mem::replace(&mut basic.node, NONE));
        }
        was_basic.then_some(lost)
    }
}
