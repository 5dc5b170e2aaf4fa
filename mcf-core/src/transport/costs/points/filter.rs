//! A scan of points, by the filtering algorithm that Kanungo et al. (2002) gave for k-means, here with
//! prices as additive weights: down the tree of boxes, ruling out columns for a whole box at once.
//!
//! In each box the *incumbent* is the column of least value at the centre, among those that all its rows
//! can use. A candidate's *margin* is a lower bound, over the box, on its value less the incumbent's. One
//! whose margin reaches the threshold is dropped. Bounding that difference is far tighter than bounding
//! the two costs, since both change in nearly the same way across a small box.
//!
//! The loops over candidates and over a leaf's rows have no branches and run over plain slices, so
//! that the compiler turns them into vector code for each instruction set.

use std::array::from_fn;
use std::ops::Range;

use fearless_simd::Simd;

use super::leaf::{LeafPricer, Values};
use super::metric::{Cell, Metric};
use super::tree::{LANES, LEAF, Tree, centre};
use crate::SolveError;
use crate::runtime::Runtime;
use crate::runtime::vector::instruction_set;
use crate::transport::groups::Groups;
use crate::transport::limits::UNUSABLE;
use crate::transport::pricing::{Collector, Findings, Keep, Merger, Query, Source, scramble};

impl<M: Metric<D>, const D: usize> Source for Tree<'_, M, D> {
    fn scan(&self, query: &Query, runtime: &mut Runtime) -> Result<Vec<Findings>, SolveError> {
        // Each task starts from all columns, so tasks are as large as sharing them out allows.
        let top = self.cells.len() - 1;
        let height =
            top.saturating_sub(2).clamp(2, if self.columns.len() > 4096 { 7 } else { 5 }).min(top);
        let work = 8 * self.span(height, 0).len() + 40 * self.columns.len();
        Ok(runtime
            .map(self.cells[height].len(), work, |index| filter(self, query, height, index))?)
    }

    fn coarsen(
        &self,
        groups: &Groups,
        amounts: &[u64],
        _: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        let centres =
            groups.iter().map(|rows| centre(self.metric, rows, |row| self.point(row), amounts));
        Ok(Box::new(Tree::new(self.metric, centres, &*self.columns)))
    }

    fn merge_columns(
        &self,
        capacities: &[u64],
        runtime: &mut Runtime,
    ) -> Result<Option<Merger<'_>>, SolveError> {
        self.merger(0.., capacities, runtime).map(Some)
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn cost(&self, row: usize, column: usize) -> Option<i64> {
        Some(self.metric.cost(self.point(row), self.columns[column]))
    }
}

/// Scans the rows of one cell.
fn filter<M: Metric<D>, const D: usize>(
    tree: &Tree<M, D>,
    query: &Query,
    height: usize,
    index: usize,
) -> Findings {
    // Padding is a real point, so that what is computed from it stays in range.
    let (count, any) = (tree.columns.len(), tree.point(0));
    let mut scan = Filter {
        tree,
        query,
        collector: Collector::new(query),
        columns: (0..count as u32).collect(),
        points: from_fn(|axis| {
            tree.columns.iter().map(|point| point[axis]).chain([any[axis]; LANES]).collect()
        }),
        prices: query.prices[..count].iter().copied().chain([0; LANES]).collect(),
        values: vec![0; count + LANES],
        margins: vec![0; count + LANES],
        kept: vec![0; count],
        is_barred: vec![false; count],
        ranks: Vec::new(),
        table: Vec::new(),
        leaf: LeafPricer::default(),
    };
    fearless_simd::dispatch!(instruction_set(), simd => scan.descend(simd, height, index));
    scan.collector.finish()
}

struct Filter<'a, M, const D: usize> {
    tree: &'a Tree<'a, M, D>,
    query: &'a Query<'a>,
    collector: Collector<'a>,
    /// The candidates of each cell on the way down, one list after another, each in increasing order.
    columns: Vec<u32>,
    points: [Vec<f64>; D],
    prices: Vec<i64>,
    /// For each candidate of the cell at hand: its value at the centre, or [`UNUSABLE`] unless all rows
    /// can use it; and the least by which it exceeds the incumbent, or `UNUSABLE` if no row can use it.
    values: Vec<i64>,
    margins: Vec<i64>,
    /// Positions among those candidates.
    kept: Vec<u32>,
    ranks: Vec<u64>,
    /// For each column, whether some row of the cell at hand may not use it.
    is_barred: Vec<bool>,
    /// A leaf's values, candidate by candidate.
    table: Vec<Values>,
    leaf: LeafPricer,
}

/// Sets each slot from its old value and the point at the same position. Both are padded to whole
/// vectors, since most lists are short, and would otherwise spend their time in a scalar remainder.
#[inline(always)]
fn update<const D: usize>(
    slots: &mut [i64],
    points: &[Vec<f64>; D],
    first: usize,
    new: impl Fn(i64, [f64; D]) -> i64,
) {
    debug_assert!(slots.len().is_multiple_of(LANES));
    let axes: [&[[f64; LANES]]; D] =
        from_fn(|axis| points[axis][first..][..slots.len()].as_chunks().0);
    for (at, slots) in slots.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
        let (mut lanes, mut coordinates) = (*slots, [[0.0; LANES]; D]);
        for axis in 0..D {
            coordinates[axis] = axes[axis][at];
        }
        for lane in 0..LANES {
            let mut point = [0.0; D];
            for axis in 0..D {
                point[axis] = coordinates[axis][lane];
            }
            lanes[lane] = new(lanes[lane], point);
        }
        *slots = lanes;
    }
}

impl<M: Metric<D>, const D: usize> Filter<'_, M, D> {
    /// A loop and not a recursion, so that all of it is compiled for the chosen instructions.
    #[inline(always)]
    fn descend(&mut self, simd: impl Simd, height: usize, index: usize) {
        let tree = self.tree;
        let mut pending = vec![(height, index, 0..self.columns.len())];
        while let Some((height, index, candidates)) = pending.pop() {
            let Some(cell) = tree.cells[height].get(index) else { continue };
            let rows = tree.span(height, index);
            self.rate(cell, rows.clone(), candidates.clone());
            debug_assert!(self.columns[candidates.clone()].is_sorted());
            let count = self.shortlist(rows.start, candidates.len());
            let kept = self.push_kept(candidates, count);
            if self.is_settled(rows.clone(), &self.columns[kept.clone()])
                || (self.query.keep == Keep::Ties
                    && self.take_if_all_tie(cell, rows.clone(), kept.clone()))
            {
                continue;
            }
            if height == 0 || count == 1 || (height == 1 && count <= 4) {
                for leaf in rows.start / LEAF..rows.end.div_ceil(LEAF) {
                    self.price_leaf(simd, tree.span(0, leaf), kept.clone());
                }
            } else {
                pending.extend(
                    [3, 2, 1, 0].map(|child| (height - 1, 4 * index + child, kept.clone())),
                );
            }
        }
    }

    /// Fills in the candidates' values and margins. The incumbent's margin is -1, as all are if there is none.
    #[inline(always)]
    fn rate(&mut self, cell: &Cell<D>, rows: Range<usize>, candidates: Range<usize>) {
        let (metric, rules, cell) = (self.tree.metric, self.query.rules, *cell);
        let (points, first, count) = (&self.points, candidates.start, candidates.len());
        let padded = count.next_multiple_of(LANES);
        let (values, margins) = (&mut self.values[..padded], &mut self.margins[..padded]);
        let (limit, error) = (rules.limit, metric.error());
        let has_limit = limit < UNUSABLE - 1;

        let centre = metric.snap(from_fn(|axis| (cell.low[axis] + cell.high[axis]) / 2.0));
        values.copy_from_slice(&self.prices[first..first + padded]);
        margins.copy_from_slice(values);
        update(
            values,
            points,
            first,
            #[inline(always)]
            |price, point| price + metric.bracket(centre, point)[0],
        );
        if has_limit {
            update(
                values,
                points,
                first,
                #[inline(always)]
                |value, point| {
                    let most = metric.bracket(cell.farthest_from(point), point)[1] + error;
                    if most <= limit { value } else { UNUSABLE }
                },
            );
        }
        let forbidden = rules.forbidden_in(rows);
        if !forbidden.is_empty() {
            forbidden.iter().for_each(|&(_, column)| self.is_barred[column as usize] = true);
            for (value, &column) in values.iter_mut().zip(&self.columns[candidates]) {
                *value = if self.is_barred[column as usize] { UNUSABLE } else { *value };
            }
            forbidden.iter().for_each(|&(_, column)| self.is_barred[column as usize] = false);
        }

        values[count..].fill(UNUSABLE);
        let least = values.iter().copied().fold(UNUSABLE, i64::min);
        match values.iter().position(|&value| value == least).filter(|_| least != UNUSABLE) {
            None => margins.fill(-1),
            Some(best) => {
                let (at, base) = (from_fn(|axis| points[axis][first + best]), margins[best]);
                if cell.low == cell.high {
                    let base = base + metric.cost(cell.low, at);
                    update(margins, points, first, |price, point| {
                        price + metric.cost(cell.low, point) - base
                    });
                } else {
                    let incumbent = metric.incumbent(&cell, at);
                    update(
                        margins,
                        points,
                        first,
                        #[inline(always)]
                        |price, point| {
                            let is_twin =
                                (0..D).fold(true, |all, axis| all & (point[axis] == at[axis]));
                            price - base
                                + metric.margin(&cell, &incumbent, point) * i64::from(!is_twin)
                        },
                    );
                }
                margins[best] = -1;
            }
        }
        if has_limit {
            update(
                margins,
                points,
                first,
                #[inline(always)]
                |margin, point| {
                    let least = metric.bracket(cell.nearest_to(point), point)[0] - error;
                    if least <= limit { margin } else { UNUSABLE }
                },
            );
        }
    }

    /// Lists in `kept` the candidates that are within the threshold, and returns their number.
    #[inline(always)]
    fn shortlist(&mut self, salt: usize, candidates: usize) -> usize {
        let (margins, mut count, mut winners) = (&self.margins[..candidates], 0, 0);
        for (position, &margin) in (0..).zip(margins) {
            self.kept[count] = position;
            count += usize::from(margin < self.query.threshold);
            winners += usize::from(margin < 0);
        }
        // Where whole regions tie, a few of the columns that cannot win are as good as all of them.
        if let Keep::Promising(most) = self.query.keep
            && count > winners + 4 * most
        {
            let rank = |position: u32| {
                let size = (margins[position as usize].saturating_add(1).max(0) as f32).to_bits();
                u64::from(size) << 32 | u64::from(scramble(salt as u32, position))
            };
            self.ranks.clear();
            self.ranks.extend(self.kept[..count].iter().map(|&position| rank(position)));
            let (cutoff, before) = (*self.ranks.select_nth_unstable(winners + 2 * most).1, count);
            count = 0;
            for at in 0..before {
                self.kept[count] = self.kept[at];
                count += usize::from(rank(self.kept[at]) < cutoff);
            }
        }
        count
    }

    /// Puts the kept candidates on the stack, just after the list that they come from.
    #[inline(always)]
    fn push_kept(&mut self, candidates: Range<usize>, count: usize) -> Range<usize> {
        let kept = candidates.end..candidates.end + count;
        if self.columns.len() < kept.end {
            self.columns.resize(2 * kept.end, 0);
            self.prices.resize(2 * kept.end + LANES, 0);
            self.points.iter_mut().for_each(|axis| axis.resize(2 * kept.end + LANES, axis[0]));
        }
        for (to, &position) in kept.clone().zip(&self.kept) {
            let from = candidates.start + position as usize;
            (self.columns[to], self.prices[to]) = (self.columns[from], self.prices[from]);
            self.points.iter_mut().for_each(|axis| axis[to] = axis[from]);
        }
        kept
    }

    /// Whether the rows have no candidate, or use their only one.
    #[inline(always)]
    fn is_settled(&self, rows: Range<usize>, columns: &[u32]) -> bool {
        match *columns {
            [] => true,
            [only] => self.query.basic_arcs[rows].iter().all(|basic| basic.column == only),
            _ => false,
        }
    }

    /// Reports ties for a whole cell, if all its rows can use all its candidates, and these are equal in
    /// value all over it.
    fn take_if_all_tie(&mut self, cell: &Cell<D>, rows: Range<usize>, kept: Range<usize>) -> bool {
        let (tree, query, columns) = (self.tree, self.query, &self.columns[kept]);
        let value = |at, column: u32| {
            tree.metric.cost(at, tree.columns[column as usize]) + query.prices[column as usize]
        };
        let never_beats = |a: u32, b: u32| {
            let [point, incumbent] = [a, b].map(|column| tree.columns[column as usize]);
            if cell.low == cell.high || point == incumbent {
                return value(cell.low, a) >= value(cell.low, b);
            }
            let margin = tree.metric.margin(cell, &tree.metric.incumbent(cell, incumbent), point);
            margin + query.prices[a as usize] >= query.prices[b as usize]
        };
        let first = columns[0];
        let all_tie =
            self.kept[..columns.len()].iter().all(|&at| self.values[at as usize] != UNUSABLE)
                && columns[1..]
                    .iter()
                    .all(|&other| never_beats(other, first) && never_beats(first, other));
        if all_tie {
            let is_tight = |&row: &usize| value(tree.point(row), first) == query.potential(row);
            self.collector.take_tied(rows.filter(is_tight), columns);
        }
        all_tie
    }

    #[inline(always)]
    fn price_leaf(&mut self, simd: impl Simd, rows: Range<usize>, kept: Range<usize>) {
        self.fill_table(rows.clone(), kept.clone());
        let candidates = (&self.columns[kept.clone()], &self.table[..kept.len()]);
        self.leaf.price(simd, rows, candidates, self.query, &mut self.collector);
    }

    #[inline(always)]
    fn fill_table(&mut self, rows: Range<usize>, kept: Range<usize>) {
        let (tree, rules) = (self.tree, self.query.rules);
        if self.table.len() < kept.len() {
            self.table.resize(kept.len(), [0; LEAF]);
        }
        for (values, candidate) in self.table.iter_mut().zip(kept.clone()) {
            let (metric, price, limit) = (tree.metric, self.prices[candidate], rules.limit);
            let column = from_fn(|axis| self.points[axis][candidate]);
            let value = |cost: i64| if cost <= limit { cost + price } else { UNUSABLE };
            update(
                values,
                &tree.rows,
                rows.start,
                #[inline(always)]
                |_, point| {
                    let [least, most] = metric.bracket(point, column);
                    if least == most { value(least) } else { i64::MIN }
                },
            );
            if M::HAS_LOOSE_BRACKETS && values.iter().fold(false, |any, &it| any | (it == i64::MIN))
            {
                update(values, &tree.rows, rows.start, |_, point| {
                    value(metric.cost(point, column))
                });
            }
        }
        for (row, column) in rules.forbidden_in(rows.clone()) {
            if let Ok(position) = self.columns[kept.clone()].binary_search(column) {
                self.table[position][*row as usize - rows.start] = UNUSABLE;
            }
        }
    }
}
