//! Local search for whole rows on a fixed set of columns.
//!
//! Where columns are full, no shift or swap of rows gains alone: a gain takes a chain of exchanges
//! whose sizes match. Ejection chains (Yagiura, Ibaraki and Glover) look for these one row at
//! a time. Here the neighbourhood is a random [`tree`] of columns, across whose edges any number of
//! rows may move at once, and dynamic programming finds the best of those moves. A forced move
//! before each tree closes the cycles that a tree lacks.

mod frontier;
mod state;
mod tree;

pub(super) use state::{Packing, Setting};
use tree::Tree;

use super::random::Random;
use crate::SolveError;

/// Told the work done, and says whether to go on.
pub(super) type GoOn<'a> = dyn FnMut(usize) -> Result<bool, SolveError> + 'a;

/// Passes over all columns without any relief, after which overloads are cured by force.
const FRUITLESS_PASSES: usize = 12;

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
    pub(super) fn repair(&mut self, go_on: &mut GoOn) -> Result<(), SolveError> {
        let (mut fruitless, mut size) = (0, 16);
        while fruitless < FRUITLESS_PASSES && self.packing.overload > 0 {
            let before = self.packing.overload;
            let mut is_visited = vec![false; self.packing.columns()];
            for column in 0..self.packing.columns() {
                if self.packing.room[column] < 0 && !is_visited[column] {
                    self.improve_around(column, size);
                    self.tree.columns().for_each(|it| is_visited[it] = true);
                    go_on(self.tree.take_work())?;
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

    /// Improves one tree of up to `size` columns around each column that no earlier one held.
    pub(super) fn sweep(&mut self, size: usize, go_on: &mut GoOn) -> Result<(), SolveError> {
        let mut is_visited = vec![false; self.packing.columns()];
        let first = self.random.below(self.packing.open.len());
        for at in (first..self.packing.open.len()).chain(0..first) {
            let column = self.packing.open[at];
            if !is_visited[column] {
                self.improve_around(column, size);
                self.tree.columns().for_each(|it| is_visited[it] = true);
                go_on(self.tree.take_work())?;
            }
        }
        Ok(())
    }

    /// Tries forced moves for so much work.
    pub(super) fn anneal(&mut self, work: usize, go_on: &mut GoOn) -> Result<(), SolveError> {
        let mut done = 0;
        while done < work && !self.packing.open.is_empty() {
            let column = self.packing.open[self.random.below(self.packing.open.len())];
            self.packing.begin();
            let kicked = if self.random.below(5) > 0 {
                self.packing.kick(column, self.random)
            } else {
                None
            };
            let size = 3 + self.random.below(20);
            self.tree.grow(&self.packing, column, kicked, size, self.random);
            self.tree.optimise(&mut self.packing, kicked, self.random);
            self.packing.end();
            let spent = self.tree.take_work();
            done += spent;
            if !go_on(spent)? {
                break;
            }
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
