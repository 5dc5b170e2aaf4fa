//! The restricted master problem: a list of candidate pairs, and block pivoting on it.
//!
//! Pricing is bound by memory. So the list stays in order of row, which is an order in space, and each
//! pair is stored against its row's basic arc, so that its reduced cost takes only two prices. Once
//! few candidates still improve, pivots come from a second, short list of those nearest to tight.

use super::basis::{Basis, Pivot};
use super::boxstep::PriceBox;
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::level::Level;
use crate::transport::pricing::BasicArc;
use crate::transport::rules::Pair;

/// The number of columns to choose each pivot on the slack row from.
const COLUMN_BLOCK: usize = 16;
/// Fewer candidates are priced sooner than a short list is drawn up. Unit tests reach both ways.
const WORTH_TWO_LISTS: usize = if cfg!(test) { 20 } else { 2500 };
/// One candidate in this many goes on the short list.
const NEAREST: usize = 12;
/// Ties, as on a grid, can put more than one in this many on it. It then costs more than it saves.
const CROWDED: usize = 3;
/// Prices drift away from the short list, so it is drawn up anew after this many passes, or after one
/// that pivots on no more than one candidate in [`BARREN`].
const PASSES: usize = 8;
const BARREN: usize = 1000;
/// While the box confines a price, a round ends at fewer pivots than one for this many columns. The
/// next step of the box would undo the last ones, and they are the dearest to find.
const SETTLED: usize = 50;

/// Moving a unit of some row from the column of its basic arc to another, both given by their nodes.
#[derive(Clone, Copy)]
struct Candidate {
    from: u32,
    to: u32,
    cost: i64,
}

/// The least reduced cost, if it is negative, and its position in a list where `block` is at `start`.
#[inline(always)]
fn most_negative(start: usize, block: &[Candidate], price: impl Fn(u32) -> i64) -> (i64, usize) {
    (start..).zip(block).fold((0, 0), move |best, (at, it)| {
        let reduced = it.cost + (price(it.to) - price(it.from));
        std::hint::select_unpredictable(reduced < best.0, (reduced, at), best)
    })
}

#[derive(Default)]
struct List {
    candidates: Vec<Candidate>,
    /// The row of each candidate, in increasing order.
    rows: Vec<u32>,
    /// For each row that has candidates, the position of its first.
    first: Vec<u32>,
}

impl List {
    fn index(&mut self, row_count: usize) {
        self.first.resize(row_count, 0);
        for (at, &row) in self.rows.iter().enumerate().rev() {
            self.first[row as usize] = at as u32;
        }
    }

    /// States a row's candidates against its new basic arc, which trades places with the `old` one.
    #[inline]
    fn rebase(&mut self, old: Pair, basis: &Basis) {
        let Some(&first) = self.first.get(old.row as usize) else { return };
        let BasicArc { cost, column, .. } = basis.basic_arcs[old.row as usize];
        let rise = cost - old.cost;
        let [from, left] = [column, old.column].map(|it| basis.column_nodes[it as usize]);
        let rows = self.rows.get(first as usize..).unwrap_or_default();
        let candidates = self.candidates.get_mut(first as usize..).unwrap_or_default();
        for (_, it) in rows.iter().zip(candidates).take_while(|it| *it.0 == old.row) {
            let (to, cost) =
                if (it.to, it.cost) == (from, rise) { (left, 0) } else { (it.to, it.cost) };
            *it = Candidate { from, to, cost: cost - rise };
        }
    }
}

#[derive(Clone, Copy)]
enum Tier {
    All,
    Nearest,
}

pub(super) struct Candidates {
    /// The number of candidates to choose each pivot from.
    block: usize,
    /// One for each [`Tier`].
    lists: [List; 2],
    /// Scratch space: the price at each column's node, and positions in the long list.
    prices: Vec<i64>,
    positions: Vec<u32>,
}

impl Candidates {
    pub(super) fn new(block: usize) -> Self {
        Self { block, lists: Default::default(), prices: Vec::new(), positions: Vec::new() }
    }

    /// Lists these pairs, which are in order of row.
    pub(super) fn fill(&mut self, pairs: &[Pair], basis: &Basis) {
        debug_assert!(pairs.is_sorted_by_key(|pair| pair.row));
        for list in &mut self.lists {
            list.candidates.clear();
            list.rows.clear();
        }
        let (all, node) = (&mut self.lists[Tier::All as usize], |column: u32| {
            basis.column_nodes[column as usize]
        });
        all.candidates.extend(pairs.iter().map(|pair| {
            let basic = basis.basic_arcs[pair.row as usize];
            Candidate {
                from: node(basic.column),
                to: node(pair.column),
                cost: pair.cost - basic.cost,
            }
        }));
        all.rows.extend(pairs.iter().map(|pair| pair.row));
        all.index(basis.basic_arcs.len());
    }

    /// Lets a scan reuse the memory of a small list, until the next [`fill`](Self::fill). In a short
    /// solve, fresh pages take a fifth of the time.
    pub(super) fn release_if_few(&mut self) {
        if self.lists[Tier::All as usize].rows.len() < WORTH_TWO_LISTS {
            self.lists = Default::default();
        }
    }

    /// Pivots until no candidate has a negative reduced cost and every price is in the box, or nearly
    /// so if the box must move anyway.
    pub(super) fn exhaust(
        &mut self,
        basis: &mut Basis,
        level: &Level,
        bounds: &PriceBox,
        runtime: &mut Runtime,
    ) -> Result<(), SolveError> {
        let count = self.lists[Tier::All as usize].rows.len();
        let (mut is_busy, mut is_one_list) = (true, count < WORTH_TWO_LISTS);
        loop {
            let mut pivots = self.keep_in_box(basis, level, bounds, runtime)?;
            if !is_busy && !is_one_list {
                is_one_list = !self.find_nearest(basis);
                runtime.spend(count)?;
            }
            if is_busy || is_one_list {
                pivots += self.pass(Tier::All, basis, level, runtime)?;
                is_busy = 4 * pivots * self.block >= 3 * count;
            } else {
                for _ in 0..PASSES {
                    let made = self.pass(Tier::Nearest, basis, level, runtime)?;
                    pivots += made;
                    if made * BARREN <= self.lists[Tier::Nearest as usize].rows.len() {
                        break;
                    }
                }
            }
            let is_settled = pivots * SETTLED < level.root() as usize;
            if pivots == 0 || (is_settled && basis.is_confined(level)) {
                basis.read_prices();
                return Ok(());
            }
        }
    }

    /// In each block of a list, pivots on the most negative reduced cost, if any is negative. Returns
    /// the number of pivots.
    fn pass(
        &mut self,
        tier: Tier,
        basis: &mut Basis,
        level: &Level,
        runtime: &mut Runtime,
    ) -> Result<usize, SolveError> {
        let (count, mut pivots) = (self.lists[tier as usize].rows.len(), 0);
        for start in (0..count).step_by(self.block) {
            let list = &self.lists[tier as usize];
            let block = &list.candidates[start..count.min(start + self.block)];
            let mut work = block.len();
            let (least, at) = match basis.tree.small_duals() {
                Some(price) => most_negative(start, block, price),
                None => most_negative(start, block, basis.tree.duals()),
            };
            if least < 0 {
                let (row, Candidate { to, cost, .. }) = (list.rows[at], list.candidates[at]);
                let (column, cost) =
                    (basis.tree.nodes[to].number, cost + basis.basic_arcs[row as usize].cost);
                work += self.pivot(Pair { row, column, cost }, basis, level);
                pivots += 1;
            }
            runtime.spend(work)?;
        }
        Ok(pivots)
    }

    /// Draws up the short list: the lowest reduced costs, by a sample's quantile, and all that are negative.
    /// If they are too many, it leaves the list empty and returns false.
    fn find_nearest(&mut self, basis: &Basis) -> bool {
        let Self { lists: [all, nearest], prices, positions, .. } = self;
        prices.clear();
        prices.extend((0..=basis.root).map(basis.tree.duals()));
        let prices = prices.as_slice();
        let reduced =
            |it: &Candidate| it.cost + (prices[it.to as usize] - prices[it.from as usize]);
        let sample = all.candidates.iter().step_by((all.rows.len() / 256) | 1).map(reduced);
        let mut sample: Vec<_> = sample.filter(|&it| it != 0).chain([1]).collect();
        let rank = sample.len() / NEAREST;
        let highest = (*sample.select_nth_unstable(rank).1).max(0);

        positions.resize(all.rows.len(), 0);
        let (positions, mut found) = (positions.as_mut_slice(), 0);
        for (at, it) in (0..).zip(&all.candidates) {
            positions[found] = at;
            found += usize::from(reduced(it) <= highest);
        }
        nearest.candidates.clear();
        nearest.rows.clear();
        if found * CROWDED > all.rows.len() {
            return false;
        }
        let positions = positions[..found].iter().map(|&at| at as usize);
        nearest.candidates.extend(positions.clone().map(|at| all.candidates[at]));
        nearest.rows.extend(positions.map(|at| all.rows[at]));
        nearest.index(basis.basic_arcs.len());
        true
    }

    /// One pass over the arcs of the slack row. Returns the number of pivots.
    fn keep_in_box(
        &mut self,
        basis: &mut Basis,
        level: &Level,
        bounds: &PriceBox,
        runtime: &mut Runtime,
    ) -> Result<usize, SolveError> {
        let mut pivots = 0;
        for (first, block) in (0..).step_by(COLUMN_BLOCK).zip(bounds.bounds.chunks(COLUMN_BLOCK)) {
            let (mut best, mut work) = ((0, 0), block.len());
            for (column, &[floor, ceiling]) in (first..).zip(block) {
                let price = basis.price(column);
                let excess = (floor - price).max(price - ceiling);
                best = std::hint::select_unpredictable(excess > best.0, (excess, column), best);
            }
            if let (1.., column) = best {
                let [floor, ceiling] = bounds.bounds[column as usize];
                let cost = -basis.price(column).clamp(floor, ceiling);
                work += self.pivot(Pair { row: basis.slack_row, column, cost }, basis, level);
                pivots += 1;
            }
            runtime.spend(work)?;
        }
        Ok(pivots)
    }

    /// Pivots, and returns the work.
    #[inline]
    fn pivot(&mut self, entering: Pair, basis: &mut Basis, level: &Level) -> usize {
        let Pivot { replaced, work } = basis.pivot(entering, level);
        if let Some(old) = replaced {
            self.lists.iter_mut().for_each(|list| list.rebase(old, basis));
        }
        work
    }
}
