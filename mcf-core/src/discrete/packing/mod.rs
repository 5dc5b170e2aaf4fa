//! Local search for whole rows on a fixed set of columns.
//!
//! Where columns are full, no shift or swap of rows gains alone: a gain takes a chain of exchanges
//! whose sizes match. Ejection chains (Yagiura, Ibaraki and Glover) look for these one row at
//! a time. Here the neighbourhood is a random [`tree`] of columns, across whose edges any number of
//! rows may move at once, and dynamic programming finds the best of those moves. A forced move
//! before each tree closes the cycles that a tree lacks: it is the *kick* of an iterated local
//! search.

mod frontier;
mod state;
mod tree;

pub(super) use state::{Packing, Setting};
use tree::Tree;

use super::random::Random;
use super::tuning::{KICKED_TREE_SIZES, PLACING_SWEEPS, REPAIR_PASSES, TREE_SIZES};
use crate::discrete::stop::Solved;

/// Is told the work done, and fails if the search must stop.
type Spend<'a> = dyn FnMut(u64) -> Solved + 'a;

pub(super) struct Packer<'a> {
    pub(super) packing: Packing<'a>,
    tree: Tree,
    random: &'a mut Random,
}

impl<'a> Packer<'a> {
    pub(super) fn new(packing: Packing<'a>, random: &'a mut Random) -> Self {
        Self { tree: Tree::new(packing.columns()), packing, random }
    }

    /// Makes the packing valid: moves rows out of overloaded columns, or else leaves them over.
    pub(super) fn repair(&mut self, spend: &mut Spend) -> Solved {
        let (mut fruitless, mut size) = (0, TREE_SIZES[0]);
        while fruitless < REPAIR_PASSES && self.packing.overload > 0 {
            let before = self.packing.overload;
            let mut is_visited = vec![false; self.packing.columns()];
            for column in 0..self.packing.columns() {
                if self.packing.room[column] < 0 && !is_visited[column] {
                    self.improve_around(column, size);
                    self.tree.columns().for_each(|it| is_visited[it] = true);
                    spend(self.tree.take_work())?;
                }
            }
            if 16 * (before - self.packing.overload.min(before)) <= before {
                fruitless += 1;
            }
            size = (2 * size).min(self.packing.columns());
        }
        self.packing.evict(self.random);
        Ok(())
    }

    /// Improves one tree around each column that no earlier one held.
    pub(super) fn sweep(&mut self, spend: &mut Spend) -> Solved {
        let mut is_visited = vec![false; self.packing.columns()];
        let first = self.random.below(self.packing.open.len());
        for at in (first..self.packing.open.len()).chain(0..first) {
            let column = self.packing.open[at];
            if !is_visited[column] {
                self.improve_around(column, TREE_SIZES[1]);
                self.tree.columns().for_each(|it| is_visited[it] = true);
                spend(self.tree.take_work())?;
            }
        }
        Ok(())
    }

    /// Sweeps until so much is placed, or that has long ceased to rise.
    pub(super) fn place(&mut self, amount: u64, spend: &mut Spend) -> Solved {
        let (mut placed, mut fruitless) = (self.packing.placed(), 0);
        while placed < amount && fruitless < PLACING_SWEEPS {
            self.sweep(spend)?;
            let before = std::mem::replace(&mut placed, self.packing.placed());
            fruitless = if placed > before { 0 } else { fruitless + 1 };
        }
        Ok(())
    }

    /// For so much work, mostly kicks a row and improves a tree around it, and keeps what is no worse.
    pub(super) fn kick_for(&mut self, work: u64, spend: &mut Spend) -> Solved {
        let mut done = 0;
        while done < work && !self.packing.open.is_empty() {
            let column = self.packing.open[self.random.below(self.packing.open.len())];
            self.packing.begin();
            let kicked = if self.random.below(5) > 0 {
                self.packing.kick(column, self.random)
            } else {
                None
            };
            let size = KICKED_TREE_SIZES.start() + self.random.below(KICKED_TREE_SIZES.count());
            self.tree.grow(&self.packing, column, kicked, size, self.random);
            self.tree.optimise(&mut self.packing, kicked, self.random);
            self.packing.end();
            let spent = self.tree.take_work();
            done += spent;
            spend(spent)?;
        }
        Ok(())
    }

    fn improve_around(&mut self, column: usize, size: usize) {
        self.packing.begin();
        self.tree.grow(&self.packing, column, None, size, self.random);
        self.tree.optimise(&mut self.packing, None, self.random);
        self.packing.end();
    }
}
