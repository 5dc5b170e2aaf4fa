//! The problem as the simplex sees it, and coarser copies of it.

use super::scan::{Groups, LEFT_OVER, NONE, Pair, Rules, Source};

/// How many rows merge into one.
const GROUP: usize = 4;

/// The column where a row is spared the charge, and its cost there with the charge taken off.
#[derive(Clone, Copy, Default)]
pub(super) struct Home {
    /// May be the root, or [`NONE`].
    pub(super) column: u32,
    pub(super) cost: i64,
}

pub(super) struct Level<'a> {
    pub(super) source: Box<dyn Source + 'a>,
    /// All positive, and at most `i64::MAX` in all.
    pub(super) amounts: Vec<u64>,
    /// Of the caller's columns and then of the voids; each at most 2^63.
    pub(super) capacities: &'a [u64],
    pub(super) rules: Rules,
    pub(super) charge: i64,
    /// One for each row, with equal columns next to each other; or none, if there is no charge.
    pub(super) homes: Vec<Home>,
    /// The pairs that lead to voids, in order of row. See [`parts`](super::parts).
    pub(super) voids: Vec<Pair>,
}

impl Level<'_> {
    pub(super) fn len(&self) -> usize {
        self.amounts.len()
    }

    /// The column that takes what is left over.
    pub(super) fn root(&self) -> u32 {
        self.capacities.len() as u32
    }

    #[inline]
    pub(super) fn home(&self, row: usize) -> Option<Home> {
        self.homes.get(row).copied().filter(|home| home.column != NONE)
    }

    #[inline]
    pub(super) fn cost_left_over(&self, row: usize) -> i64 {
        self.home(row).filter(|home| home.column == self.root()).map_or(LEFT_OVER, |home| home.cost)
    }

    /// A pair with one of the caller's columns, if it is usable. The source must be ordered.
    #[inline]
    pub(super) fn pair(&self, row: usize, column: u32) -> Option<Pair> {
        let at = |cost| Pair { row: row as u32, column, cost };
        match self.home(row) {
            Some(home) if home.column == column => Some(at(home.cost)),
            _ => (self.source.cost(row, column as usize).map(at))
                .filter(|&pair| self.rules.allows(pair) && self.rules.is_in_range(pair.cost)),
        }
    }

    pub(super) fn home_pairs(&self) -> impl Iterator<Item = Pair> {
        let homes = (0..).zip(&self.homes).filter(|(_, home)| home.column != NONE);
        homes.map(|(row, &Home { column, cost })| Pair { row, column, cost })
    }

    /// The pairs that lead to the root, other than homes.
    pub(super) fn left_over_pairs(&self) -> impl Iterator<Item = Pair> {
        let rows = (0..self.len()).filter(|&row| self.cost_left_over(row) == LEFT_OVER);
        rows.map(|row| Pair { row: row as u32, column: self.root(), cost: LEFT_OVER })
    }

    /// The rows to merge for the next coarser level, unless that level would not help.
    pub(super) fn groups(&self) -> Option<Groups> {
        // A sample needs several rows to a column to say anything about prices.
        let columns = self.capacities.len();
        let fewest = if self.source.is_ordered() { columns / 4 } else { 4 * columns };
        if self.len() <= fewest.max(32) {
            return None;
        }
        let mut starts = vec![0];
        let mut split = |run: usize| {
            let start = starts[starts.len() - 1];
            starts.extend((1..=run.div_ceil(GROUP)).map(|k| start + (k * GROUP).min(run) as u32));
        };
        match self.homes.is_empty() {
            true => split(self.len()),
            false => {
                self.homes.chunk_by(|a, b| a.column == b.column).for_each(|run| split(run.len()))
            }
        }
        (3 * starts.len() < 2 * self.len()).then_some(Groups(starts))
    }

    /// The level with one row for each group. It only guides the search, so it need not be faithful.
    pub(super) fn coarsen(&self, groups: &Groups) -> Level<'_> {
        let source = self.source.coarsen(groups, &self.amounts);
        let home_of = |(group, row): (usize, usize)| {
            let home = *self.homes.get(row)?;
            let is_computed = home.column < self.root() && source.is_ordered();
            let cost = is_computed.then(|| source.cost(group, home.column as usize)).flatten();
            let cost = cost.filter(|&cost| self.rules.is_in_range(cost));
            Some(Home { cost: cost.map_or(home.cost, |cost| cost - self.charge), ..home })
        };
        let homes = groups.delegates().enumerate().map_while(home_of).collect();
        Level {
            source,
            amounts: groups.iter().map(|rows| self.amounts[rows].iter().sum()).collect(),
            rules: self.rules.for_copies(groups.delegates()),
            homes,
            voids: Vec::new(),
            ..*self
        }
    }
}
