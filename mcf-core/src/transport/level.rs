//! The problem as the simplex sees it, and coarser copies of it.

use super::groups::Groups;
use super::limits::{BIG_M, NONE};
use super::pricing::Source;
use super::rules::{Pair, Rules};
use crate::SolveError;
use crate::runtime::Runtime;

/// How many rows, or columns, merge into one.
pub(super) const GROUP: usize = 4;
/// So few rows are solved sooner from no start than a coarser level is.
pub(super) const FEW_ROWS: usize = if cfg!(test) { 32 } else { 128 };
/// Unit tests lower both, so that small problems reach the paths for many columns.
const MANY_COLUMNS: usize = if cfg!(test) { 8 } else { 2000 };

/// No total reaches 2^63, so a column with that much room never fills.
pub(super) fn clipped(capacity: u64) -> u64 {
    capacity.min(1 << 63)
}

/// The column where a part is spared the charge, and its cost there with the charge taken off.
#[derive(Clone, Copy, Default)]
pub(super) struct Discount {
    /// May be the root, or [`NONE`].
    pub(super) column: u32,
    pub(super) cost: i64,
}

pub(super) struct Level<'a> {
    pub(super) source: Box<dyn Source + 'a>,
    /// All positive, and at most `i64::MAX` in all.
    pub(super) amounts: Vec<u64>,
    /// Of the caller's columns and then of the dummies; each at most 2^63.
    pub(super) capacities: Vec<u64>,
    /// One for each column, none above its capacity; or none at all.
    pub(super) min_loads: Vec<u64>,
    pub(super) rules: Rules,
    pub(super) charge: i64,
    /// A guess at the prices of the first columns, which serves if there is no coarser level.
    pub(super) first_prices: Vec<i64>,
    /// One for each row; or none, if there is no charge.
    pub(super) discounts: Vec<Discount>,
    /// Whether rows with a discount at the same column are next to each other, and keep it in coarser
    /// levels. If not, those have no charge.
    pub(super) merges_discounts: bool,
    /// The pairs that lead to dummies, in order of row. See [`parts`](super::parts).
    pub(super) dummies: Vec<Pair>,
}

impl Level<'_> {
    pub(super) fn len(&self) -> usize {
        self.amounts.len()
    }

    /// With few columns, cycles are short anyway, and boxing the prices costs more pivots than it saves.
    pub(super) fn has_few_columns(&self) -> bool {
        self.capacities.len() < MANY_COLUMNS
    }

    /// The column that takes what is left over.
    pub(super) fn root(&self) -> u32 {
        self.capacities.len() as u32
    }

    #[inline]
    pub(super) fn discount(&self, row: usize) -> Option<Discount> {
        self.discounts.get(row).copied().filter(|discount| discount.column != NONE)
    }

    #[inline]
    pub(super) fn cost_left_over(&self, row: usize) -> i64 {
        self.discount(row)
            .filter(|discount| discount.column == self.root())
            .map_or(BIG_M, |discount| discount.cost)
    }

    /// A pair with one of the caller's columns, if it is usable. The source must be ordered.
    #[inline]
    pub(super) fn pair(&self, row: usize, column: u32) -> Option<Pair> {
        let at = |cost| Pair { row: row as u32, column, cost };
        match self.discount(row) {
            Some(discount) if discount.column == column => Some(at(discount.cost)),
            _ => (self.source.cost(row, column as usize).map(at))
                .filter(|&pair| self.rules.allows(pair) && self.rules.is_in_range(pair.cost)),
        }
    }

    pub(super) fn discounted_pairs(&self) -> impl Iterator<Item = Pair> {
        let discounts = (0..).zip(&self.discounts).filter(|(_, discount)| discount.column != NONE);
        discounts.map(|(row, &Discount { column, cost })| Pair { row, column, cost })
    }

    pub(super) fn min_load(&self, column: usize) -> u64 {
        self.min_loads.get(column).copied().unwrap_or_default()
    }

    /// The pairs of each [reserve](super::simplex): with its own column, and with the root.
    pub(super) fn reserves(&self) -> impl Iterator<Item = [Pair; 2]> {
        let bounded = (0..).zip(&self.min_loads).filter(|(_, least)| **least > 0);
        bounded.map(|(own, _)| {
            [own, self.root()].map(|column| Pair {
                row: self.len() as u32 + 1 + own,
                column,
                cost: 0,
            })
        })
    }

    /// The pairs that lead to the root, other than discounts.
    pub(super) fn left_over_pairs(&self) -> impl Iterator<Item = Pair> {
        let rows = (0..self.len()).filter(|&row| self.cost_left_over(row) == BIG_M);
        rows.map(|row| Pair { row: row as u32, column: self.root(), cost: BIG_M })
    }

    /// The rows to merge for the next coarser level, unless that level would not help.
    pub(super) fn groups(&self) -> Option<Groups> {
        // A sample needs several rows to a column to say anything about prices. An even one says enough
        // with fewer, if a box keeps the prices near what it says.
        let columns = self.capacities.len();
        let is_faithful =
            self.source.is_ordered() || (self.source.samples_evenly() && !self.has_few_columns());
        let fewest = if is_faithful { columns / 4 } else { 4 * columns };
        if self.len() <= fewest.max(FEW_ROWS) {
            return None;
        }
        let mut starts = vec![0];
        let mut split = |run: usize| {
            let start = starts[starts.len() - 1];
            starts.extend((1..=run.div_ceil(GROUP)).map(|k| start + (k * GROUP).min(run) as u32));
        };
        match self.merges_discounts {
            false => split(self.len()),
            true => self
                .discounts
                .chunk_by(|a, b| a.column == b.column)
                .for_each(|run| split(run.len())),
        }
        (3 * starts.len() < 2 * self.len()).then_some(Groups(starts))
    }

    /// The level for a [`Merger`](super::pricing::Merger)'s parts, with no charge and no forbidden pair.
    pub(super) fn with_merged_columns<'s>(
        &self,
        source: Box<dyn Source + 's>,
        rows: &[u32],
        groups: &[Vec<u32>],
    ) -> Level<'s> {
        let sums = |loads: &[u64]| {
            let add = |sum: u64, &column: &u32| clipped(sum.saturating_add(loads[column as usize]));
            let groups = groups.iter().filter(|_| !loads.is_empty());
            groups.map(|columns| columns.iter().fold(0, add)).collect()
        };
        Level {
            source,
            amounts: rows.iter().map(|&row| self.amounts[row as usize]).collect(),
            capacities: sums(&self.capacities),
            min_loads: sums(&self.min_loads),
            rules: self.rules.for_copies(std::iter::empty()),
            charge: 0,
            first_prices: Vec::new(),
            discounts: Vec::new(),
            merges_discounts: false,
            dummies: Vec::new(),
        }
    }

    /// The level with one row for each group. It only guides the search, so it need not be faithful.
    pub(super) fn coarsen(
        &self,
        groups: &Groups,
        runtime: &mut Runtime,
    ) -> Result<Level<'_>, SolveError> {
        runtime.spend(self.len())?;
        let source = self.source.coarsen(groups, &self.amounts, runtime)?;
        let discount_of = |(group, row): (usize, usize)| {
            let discount = *self.discounts.get(row).filter(|_| self.merges_discounts)?;
            let is_computed = discount.column < self.root() && source.is_ordered();
            let cost = is_computed.then(|| source.cost(group, discount.column as usize)).flatten();
            let cost = cost.filter(|&cost| self.rules.is_in_range(cost));
            Some(Discount {
                cost: cost.map_or(discount.cost, |cost| cost - self.charge),
                ..discount
            })
        };
        let discounts = groups.delegates().enumerate().map_while(discount_of).collect();
        Ok(Level {
            source,
            capacities: self.capacities.clone(),
            min_loads: self.min_loads.clone(),
            amounts: groups.iter().map(|rows| self.amounts[rows].iter().sum()).collect(),
            rules: self.rules.for_copies(groups.delegates()),
            discounts,
            dummies: Vec::new(),
            first_prices: Vec::new(),
            ..*self
        })
    }
}
