//! The nearly tight pairs that pivots are chosen from: the shortlist of Gottschlich and Schuhmacher
//! (2014), here drawn up anew by reduced cost after each round. Earlier pairs stay on it while there
//! is room: with many ties, prices otherwise swing between those that two lists each leave out.

use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::level::{FEW_ROWS, Level};
use crate::transport::limits::is_short;
use crate::transport::pricing::{BasicArc, Keep, Query};
use crate::transport::rules::Pair;

const MOST_THRESHOLD: i64 = 1 << 58;
/// Earlier pairs are dropped once they are so many times the new ones.
const MOST_GROWTH: usize = 2;
/// And where rows are few, or each may list more than this: a scan then costs less than the merge.
const LONG_ROW: usize = 32;

/// Sizes that change the speed and not the optimum.
struct Tuning {
    /// The most pairs to list for one row.
    per_row: usize,
    /// The length to aim at.
    target: usize,
    /// The number of pairs to choose each pivot from.
    block: usize,
}

impl Tuning {
    /// Rows near a border may cross it, and they number a few times √(n m). The prices from a mere
    /// sample are rougher, and its scans are dearer, so its list is longer.
    fn of(level: &Level) -> Self {
        let (rows, columns) = (level.len(), level.capacities.len());
        let spread = 4 * columns / rows.max(1);
        if level.source.is_ordered() {
            let target = 4 * rows.saturating_mul(columns).isqrt() + columns;
            let (per_row, block) = match level.has_few_columns() {
                // From no prices, a longer list saves half the scans.
                _ if rows <= FEW_ROWS => (12, 32),
                true => (4, 64),
                // Many columns lie in line with a row and nearly tie, and listing them invites detours.
                false => (3, 64),
            };
            Self { per_row: per_row + spread, target, block }
        } else {
            Self {
                per_row: 12 + spread,
                target: 6 * rows + columns,
                block: rows.isqrt().clamp(64, 512),
            }
        }
    }
}

pub(super) struct Shortlist {
    pairs: Vec<Pair>,
    /// How far from tight a pair may be. It follows the data, to keep the list near its best length.
    threshold: i64,
    /// Whether the next refill is at the optimal prices of a coarser level, and so can set the threshold.
    is_due_to_adapt: bool,
}

impl Shortlist {
    pub(super) fn within(threshold: i64) -> Self {
        Self { pairs: Vec::new(), threshold: threshold.min(MOST_THRESHOLD), is_due_to_adapt: false }
    }

    /// For a level, from the threshold of the next coarser one.
    pub(super) fn after(level: &Level, coarser: i64) -> Self {
        let threshold = if level.source.is_ordered() { coarser / 2 } else { coarser };
        Self { is_due_to_adapt: true, ..Self::within(threshold) }
    }

    pub(super) fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    pub(super) fn threshold(&self) -> i64 {
        self.threshold
    }

    pub(super) fn drop_basic(&mut self, basic_arcs: &[BasicArc]) {
        self.pairs.retain(|pair| !is_basic(*pair, basic_arcs));
    }

    /// Lists pairs anew. Returns whether any has a negative reduced cost.
    pub(super) fn refill(
        &mut self,
        level: &Level,
        basic_arcs: &[BasicArc],
        prices: &[i64],
        runtime: &mut Runtime,
    ) -> Result<bool, SolveError> {
        let (rows, columns) = (level.len(), level.root() as usize);
        let Tuning { per_row, target, .. } = Tuning::of(level);
        let keep = Keep::Promising(per_row);
        let query =
            Query { prices, basic_arcs, rules: &level.rules, threshold: self.threshold, keep };
        let mut earlier = std::mem::take(&mut self.pairs);
        if rows <= FEW_ROWS || per_row > LONG_ROW {
            earlier = Vec::new();
        }
        self.pairs.reserve(earlier.len());
        match &mut level.source.scan(&query, runtime)?[..] {
            [only] => self.pairs = std::mem::take(&mut only.pairs),
            all => all.iter_mut().for_each(|it| self.pairs.extend(std::mem::take(&mut it.pairs))),
        }
        let reduced = |pair: &Pair| reduced_cost(*pair, basic_arcs, prices);
        let is_near = |pair: &Pair| !is_basic(*pair, basic_arcs) && reduced(pair) < query.threshold;
        self.pairs
            .extend(level.discounted_pairs().chain(level.dummies.iter().copied()).filter(is_near));
        if prices.iter().any(|&price| is_short(price)) {
            self.pairs.extend(level.left_over_pairs().filter(is_near));
        }
        if std::mem::take(&mut self.is_due_to_adapt) {
            self.adapt(target, reduced);
        }
        self.pairs.extend(level.reserves().flatten());
        if !self.pairs.is_sorted_by_key(|pair| pair.row) {
            self.pairs.sort_by_key(|pair| pair.row);
        }
        runtime.spend(rows + columns)?;
        let improves = self.pairs.iter().any(|pair| reduced(pair) < 0);
        if improves && earlier.len() <= MOST_GROWTH * self.pairs.len() {
            self.merge(earlier, basic_arcs);
        }
        Ok(improves)
    }

    /// Adds those of some pairs, in order of row, that are neither listed nor basic.
    fn merge(&mut self, mut others: Vec<Pair>, basic_arcs: &[BasicArc]) {
        let mut listed = self.pairs.as_slice();
        others.retain(|&other| {
            listed = &listed[listed.iter().take_while(|it| it.row < other.row).count()..];
            let mut own = listed.iter().take_while(|it| it.row == other.row);
            !own.any(|it| (it.column, it.cost) == (other.column, other.cost))
                && !is_basic(other, basic_arcs)
        });
        // From the back, so that it needs no second list.
        let (mut own, mut end) = (self.pairs.len(), self.pairs.len() + others.len());
        self.pairs.extend(&others);
        for other in others.into_iter().rev() {
            let later = self.pairs[..own].iter().rev().take_while(|it| it.row > other.row).count();
            self.pairs.copy_within(own - later..own, end - later);
            (own, end) = (own - later, end - later - 1);
            self.pairs[end] = other;
        }
    }

    /// Sets the threshold so that about `target` pairs are within it, and drops the others. Pairs that tie
    /// with their row's best are not counted: they can fill whole regions, and are all of use.
    fn adapt(&mut self, target: usize, reduced: impl Fn(&Pair) -> i64) {
        let mut gaps = Vec::with_capacity(self.pairs.len());
        for pairs in self.pairs.chunk_by(|a, b| a.row == b.row) {
            let best = pairs.iter().map(&reduced).fold(0, i64::min);
            gaps.extend(pairs.iter().map(|pair| reduced(pair) - best));
        }
        let mut positive: Vec<_> = gaps.iter().copied().filter(|&gap| gap > 0).collect();
        if positive.len() > target {
            self.threshold = (*positive.select_nth_unstable(target).1).min(MOST_THRESHOLD);
            let mut gaps = gaps.into_iter();
            self.pairs.retain(|_| gaps.next().is_some_and(|gap| gap < self.threshold));
        } else if positive.len() < target / 2 {
            self.threshold = (2 * self.threshold + 1).min(MOST_THRESHOLD);
        }
    }

    pub(super) fn block(level: &Level) -> usize {
        Tuning::of(level).block
    }
}

#[inline(always)]
fn reduced_cost(pair: Pair, basic_arcs: &[BasicArc], prices: &[i64]) -> i64 {
    pair.cost + prices[pair.column as usize] - basic_arcs[pair.row as usize].potential(prices)
}

fn is_basic(pair: Pair, basic_arcs: &[BasicArc]) -> bool {
    let basic = basic_arcs[pair.row as usize];
    (basic.column, basic.cost) == (pair.column, pair.cost)
}
