//! What the decisions of a node leave no choice in.

use super::{Branch, Node, Relaxation, RowState};
use crate::discrete::instance::Status;

impl Relaxation<'_> {
    /// Takes up a node: decides what it leaves no choice in, and sums up what is decided. Returns
    /// false if it holds no solution.
    pub(in crate::discrete) fn enter(&mut self, node: &mut Node) -> bool {
        self.work += 4 * node.rows.len() as u64 + 30 * node.statuses.len() as u64;
        loop {
            if !(self.count_fixed(node) && self.count_columns(node)) {
                return false;
            }
            if !self.fix_forced_rows(node) {
                return true;
            }
        }
    }

    /// Takes up the root, and draws no conclusion from the amount that is to be placed.
    pub(in crate::discrete) fn enter_without_deducing(&mut self, root: &Node) {
        self.count_fixed(root);
        (self.least, self.most) = (0, self.limit);
    }

    fn count_fixed(&mut self, node: &Node) -> bool {
        let (instance, model) = (self.instance, self.model);
        self.room.clear();
        self.room.extend(instance.capacities.iter().chain([&self.goal.spill(instance)]));
        self.free_rows.clear();
        (self.fixed_cost, self.fixed_size) = (0.0, 0.0);
        for (row, (&state, &supply)) in node.rows.iter().zip(instance.supplies).enumerate() {
            let (column, cost) = match state {
                RowState::Free => {
                    self.free_rows.push(row as u32);
                    continue;
                }
                RowState::LeftOver => (instance.columns(), self.left_cost(row)),
                RowState::Assigned(rank) => {
                    let pair = model.pairs(row).start + rank as usize;
                    (model.columns[pair] as usize, self.cost(pair))
                }
            };
            let Some(room) = self.room[column].checked_sub(supply) else { return false };
            self.room[column] = room;
            self.fixed_cost += cost * supply as f64;
            self.fixed_size += cost.abs() * supply as f64;
        }
        true
    }

    /// Finds how many more columns may open, and how many must for their capacity to suffice.
    fn count_columns(&mut self, node: &mut Node) -> bool {
        let instance = self.instance;
        let capacity = |column: usize| i128::from(instance.capacities[column]);
        let with = |status| node.columns(status);
        let opened = with(Status::Open).filter(|&it| instance.statuses[it] == Status::Free).count();
        let Some(most) = self.limit.checked_sub(opened) else { return false };
        let needed = i128::from(instance.supply - self.goal.spill(instance))
            - with(Status::Open).map(capacity).sum::<i128>();
        let mut free: Vec<_> = with(Status::Free).collect();
        free.sort_by_key(|&column| -capacity(column));
        let (largest, others) = free.split_at(most.min(free.len()));
        let spare = largest.iter().copied().map(capacity).sum::<i128>() - needed;
        if spare < 0 {
            return false;
        }
        let mut missing = needed;
        let is_needed = |&&column: &&usize| {
            missing -= capacity(column);
            missing + capacity(column) > 0
        };
        (self.least, self.most) = (largest.iter().take_while(is_needed).count(), largest.len());

        let (last, next) = (largest.last().copied().map(capacity), others.first().copied());
        for &column in largest {
            if capacity(column) - next.map_or(0, capacity) > spare {
                node.statuses[column] = Status::Open;
                (self.least, self.most) = (self.least.saturating_sub(1), self.most - 1);
            }
        }
        for &column in others {
            if self.most == 0 || last.is_none_or(|last| last - capacity(column) > spare) {
                node.statuses[column] = Status::Closed;
            }
        }
        true
    }

    /// Fixes each row that has no column left, or is whole and has one and cannot be left over.
    /// Returns whether there was any.
    fn fix_forced_rows(&mut self, node: &mut Node) -> bool {
        let (model, mut is_changed) = (self.model, false);
        for row in self.free_rows.iter().map(|&row| row as usize) {
            let (supply, is_whole) = (self.instance.supplies[row], model.is_whole[row]);
            let fits = |pair: usize| !is_whole || supply <= self.room[model.columns[pair] as usize];
            let mut options =
                model.pairs(row).filter(|&pair| node.allows(model, pair) && fits(pair));
            let must_go = is_whole && supply > self.room[self.instance.columns()];
            match (options.next(), options.next()) {
                _ if model.ceilings[row].is_finite() => continue,
                (None, _) => node.rows[row] = RowState::LeftOver,
                (Some(pair), None) if must_go => {
                    node.take(model, Branch::Pair { row, pair, is_used: true });
                }
                _ => continue,
            }
            is_changed = true;
        }
        let [pairs, free, rows] =
            [model.len(), self.free_rows.len(), node.rows.len()].map(|it| it as u64);
        self.work += pairs * free / (2 * rows).max(1);
        is_changed
    }
}
