//! First bases, built by shipping over one pair after another, as in the north-west corner rule.
//!
//! Every shipment uses up either its row or its column, never both, and the one used up becomes the
//! child of the other. So any order of pairs gives a basis. A column that is never used up hangs under
//! the slack row, with room or with an overflow, at a bound of the [box](super::boxstep).

use super::basis::{Basis, ENDLESS, EPSILON, UNIT, supply};
use super::boxstep::PriceBox;
use super::tree::Tree;
use crate::transport::groups::Groups;
use crate::transport::level::Level;
use crate::transport::limits::NONE;
use crate::transport::pricing::BasicArc;
use crate::transport::rules::Pair;

/// The basis that follows a coarser level's: the rows of a group share out the group's columns.
/// Within a box, rows are rounded to whole ones where they can be, so that the trees start small.
pub(super) fn inherit(level: &Level, groups: &Groups, coarse: &Basis, bounds: &PriceBox) -> Basis {
    let mut filling = Filling::new(level);
    filling.keep_reserves(coarse);
    let whole = coarse.whole_arcs().map(|pair| (pair, true));
    // From the leaves upwards, what is left of the lower end is just what the coarse arc carried.
    for (Pair { row: group, column, .. }, takes_rest) in whole.chain(coarse.arcs_from_leaves()) {
        let rows = groups.get(group as usize).filter(|_| column != level.root());
        for pair in rows.filter_map(|row| level.pair(row, column)) {
            if takes_rest {
                filling.ship_all(pair);
            } else if bounds.is_open()
                || level.amounts[pair.row as usize] > level.capacities[column as usize]
            {
                filling.ship(pair);
            } else if filling.left[column as usize] > filling.supply_left(pair.row) / 2 {
                filling.ship_all(pair);
            }
        }
    }
    filling.finish(bounds)
}

/// The basis in which rows take their best pairs at these prices, as far as there is room. Within a
/// box, a row that finds none overflows its best column.
pub(super) fn greedy(level: &Level, pairs: &[Pair], prices: &[i64], bounds: &PriceBox) -> Basis {
    let value = |pair: &Pair| pair.cost + prices[pair.column as usize];
    let mut two_best: Vec<_> = (0..level.len()).map(|row| [level.cost_left_over(row); 2]).collect();
    let pairs = pairs.iter().filter(|pair| (pair.row as usize) < level.len());
    for pair in pairs.clone() {
        let [best, second] = &mut two_best[pair.row as usize];
        *second = value(pair).max(*best).min(*second);
        *best = value(pair).min(*best);
    }
    // Rows with the most to lose choose first.
    let rank = |pair: &&Pair| {
        let [best, second] = two_best[pair.row as usize];
        value(pair) - if value(pair) == best { second } else { best }
    };
    let ranked = |is_listed: &dyn Fn(&Pair) -> bool| {
        let pairs = pairs.clone().filter(|pair| pair.column != level.root() && is_listed(pair));
        let mut ranked: Vec<_> = pairs.collect();
        ranked.sort_by_cached_key(rank);
        ranked
    };
    let mut filling = Filling::new(level);
    if bounds.is_open() {
        // The best pairs use up most rows or columns, whose other pairs then need no sorting.
        let is_best = |pair: &Pair| value(pair) == two_best[pair.row as usize][0];
        ranked(&is_best).into_iter().for_each(|&pair| filling.ship(pair));
        let others = ranked(&|pair| filling.can_ship(*pair) && !is_best(pair));
        others.into_iter().for_each(|&pair| filling.ship(pair));
    } else {
        let is_near = |pair: &Pair| value(pair) - two_best[pair.row as usize][0] <= bounds.radius();
        let near = ranked(&is_near);
        for &&pair in &near {
            if filling.left[pair.column as usize] > filling.supply_left(pair.row) / 2 {
                filling.ship_all(pair);
            }
        }
        near.into_iter().for_each(|&pair| filling.ship_all(pair));
    }
    filling.finish(bounds)
}

/// The basis in which each pair in turn ships as much as fits.
pub(super) fn in_order(level: &Level, pairs: Vec<Pair>, bounds: &PriceBox) -> Basis {
    let mut filling = Filling::new(level);
    pairs.into_iter().for_each(|pair| filling.ship(pair));
    filling.finish(bounds)
}

struct Filling<'a> {
    level: &'a Level<'a>,
    basis: Basis,
    /// For each node, the room or supply that is left.
    left: Vec<i128>,
    /// Nodes that are used up, in that order and with columns by their own numbers, with their parents, costs and flows.
    arcs: Vec<(u32, u32, i64, i128)>,
}

impl<'a> Filling<'a> {
    fn new(level: &'a Level) -> Self {
        let root = level.root();
        // One more split row than columns exists in the middle of a pivot.
        let nodes = 2 * root as usize + 3;
        let room = |&capacity| i128::from(capacity) * UNIT + EPSILON;
        let mut left: Vec<_> = level.capacities.iter().map(room).collect();
        left.resize(nodes, 0);
        let basis = Basis {
            basic_arcs: vec![BasicArc::whole(NONE, 0); level.len() + 1 + level.min_loads.len()],
            root,
            slack_row: level.len() as u32,
            tree: Tree::new(nodes, root),
            column_nodes: Vec::new(),
            prices: Vec::new(),
            free_nodes: (root + 1..nodes as u32).rev().collect(),
            mark: 0,
            paths: Default::default(),
        };
        let mut filling = Self { level, basis, left, arcs: Vec::with_capacity(nodes) };
        filling.basis.claim_node(filling.basis.slack_row);
        level.dummies.iter().for_each(|&pair| filling.ship(pair));
        filling
    }

    /// Fills the columns with their reserves where these were whole in another basis.
    fn keep_reserves(&mut self, other: &Basis) {
        for [inward, _] in self.level.reserves() {
            let basic = other.basic_arcs[(other.slack_row + 1 + inward.column) as usize];
            if (basic.column, basic.node) == (inward.column, NONE) {
                self.ship_all(inward);
            }
        }
    }

    #[inline]
    fn supply_left(&self, row: u32) -> i128 {
        match self.basis.basic_arcs[row as usize] {
            BasicArc { column: NONE, node: NONE, .. } => supply(self.level, row),
            BasicArc { column: NONE, node, .. } => self.left[node as usize],
            _ => 0,
        }
    }

    #[inline]
    fn can_ship(&self, pair: Pair) -> bool {
        self.basis.basic_arcs[pair.row as usize].column == NONE
            && self.left[pair.column as usize] != 0
    }

    /// Ships as much as fits.
    #[inline]
    fn ship(&mut self, pair: Pair) {
        let (supply, room) = (self.supply_left(pair.row), self.left[pair.column as usize]);
        if supply < room {
            self.ship_all(pair);
        } else if room > 0 {
            let node = match self.basis.basic_arcs[pair.row as usize].node {
                NONE => self.basis.claim_node(pair.row),
                node => node,
            };
            (self.left[node as usize], self.left[pair.column as usize]) = (supply - room, 0);
            self.arcs.push((pair.column, node, pair.cost, room));
        }
    }

    /// Ships all that is left of the row, even if that overflows the column, unless either is used up.
    #[inline]
    fn ship_all(&mut self, Pair { row, column, cost }: Pair) {
        let supply = self.supply_left(row);
        if supply > 0 && self.left[column as usize] != 0 {
            self.left[column as usize] -= supply;
            self.use_up(row, column, cost, supply);
        }
    }

    #[inline]
    fn use_up(&mut self, row: u32, column: u32, cost: i64, flow: i128) {
        let basic = &mut self.basis.basic_arcs[row as usize];
        (basic.column, basic.cost) = (column, cost);
        if basic.node != NONE {
            self.arcs.push((basic.node, column, cost, flow));
        }
    }

    /// Numbers the columns' nodes by a row that ships to each, so that neighbours are near in memory.
    fn number_columns(&mut self) {
        let Basis { basic_arcs, tree, root, column_nodes, .. } = &mut self.basis;
        let mut order: Vec<_> = (0..=*root).map(|column| (NONE, column)).collect();
        (0..).zip(&*basic_arcs).for_each(|(row, basic)| order[basic.column as usize].0 = row);
        for &(column, parent, ..) in
            self.arcs.iter().filter(|arc| arc.0 < *root && arc.1 > *root + 1)
        {
            order[column as usize].0 = tree.nodes[parent].number;
        }
        order[..*root as usize].sort_unstable();
        column_nodes.resize(order.len(), 0);
        for (node, (_, column)) in (0..).zip(order) {
            (column_nodes[column as usize], tree.nodes[node].number) = (node, column);
        }
    }

    fn finish(mut self, bounds: &PriceBox) -> Basis {
        let root = self.basis.root;
        let (level, slack_row) = (self.level, self.basis.slack_row);
        level.reserves().for_each(|[inward, _]| self.ship(inward));
        for row in (0..self.basis.basic_arcs.len() as u32).filter(|&row| row != slack_row) {
            if let BasicArc { column: NONE, node, .. } = self.basis.basic_arcs[row as usize] {
                let flow = self.left.get(node as usize).copied().unwrap_or_default();
                let cost = if row < slack_row { level.cost_left_over(row as usize) } else { 0 };
                self.use_up(row, root, cost, flow);
            }
        }
        for ((column, &room), bounds) in
            (0..).zip(&self.left).zip(&bounds.bounds).filter(|it| *it.0.1 != 0)
        {
            self.arcs.push((column, root + 1, -bounds[usize::from(room < 0)], room));
        }
        self.use_up(slack_row, root, 0, ENDLESS);
        self.number_columns();
        for &(node, parent, cost, flow) in self.arcs.iter().rev() {
            let renumber =
                |node: u32| self.basis.column_nodes.get(node as usize).copied().unwrap_or(node);
            self.basis.attach(renumber(node), renumber(parent), cost, flow);
        }
        self.basis.read_prices();
        self.basis
    }
}
