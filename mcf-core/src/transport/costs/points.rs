//! Costs between points: a tree of boxes over the rows rules out most columns for each box at once.

use std::array::from_fn;
use std::ops::Range;

use super::metric::{Cell, Metric};
use super::{Kind, each_pair, order};
use crate::transport::check_count;
use crate::transport::scan::{
    Collector, Findings, Groups, Keep, Offer, Query, Source, UNUSABLE, scramble,
};
use crate::transport::workers::Workers;
use crate::{Error, SolveError};

/// Rows in the smallest box, which are priced together in vector code.
const LEAF: usize = 16;

pub(super) struct Points<'a, M, const D: usize> {
    metric: M,
    rows: &'a [[f64; D]],
    /// Placed by the metric, as are the bounds of the rows.
    columns: Vec<[f64; D]>,
    bounds: Cell<D>,
}

impl<'a, M: Metric<D>, const D: usize> Points<'a, M, D> {
    pub(super) fn new(
        rows: &'a [[f64; D]],
        columns: &[[f64; D]],
        metric: M,
    ) -> Result<Self, Error> {
        for (noun, points) in [("row", rows), ("column", columns)] {
            check_count("the list of points", points.len())?;
            for (index, &point) in points.iter().enumerate() {
                metric.check(point).map_err(|bound| {
                    let what = format!("the point {point:?} of {noun} {index}");
                    Error::out_of_range(what, bound, "give finite coordinates within that bound")
                })?;
            }
        }
        let bounds = Cell::around(rows.iter().map(|&point| metric.place(point)));
        let columns = columns.iter().map(|&point| metric.place(point)).collect();
        Ok(Self { metric, rows, columns, bounds })
    }

    fn row(&self, row: usize) -> [f64; D] {
        self.metric.place(self.rows[row])
    }
}

impl<M: Metric<D>, const D: usize> Kind for Points<'_, M, D> {
    fn select<'a>(&'a self, rows: &'a [u32]) -> Box<dyn Source + 'a> {
        let points = rows.iter().map(|&row| self.row(row as usize));
        Box::new(Tree::new(self.metric, points, &self.columns))
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        workers: &mut Workers,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        each_pair(pairs, workers, |row, column| {
            Some(self.metric.cost(self.row(row), self.columns[column]))
        })
    }

    fn arrange(
        &self,
        items: &mut [u32],
        row_of: &dyn Fn(u32) -> u32,
        runs: &Groups,
        workers: &Workers,
    ) {
        order::arrange(items, |item| self.row(row_of(item) as usize), &self.bounds, runs, workers);
    }

    fn highest(&self) -> Option<i64> {
        let farthest = |&column| self.metric.cost(self.bounds.farthest_from(column), column);
        let columns = self.columns.iter().filter(|_| !self.rows.is_empty());
        Some(columns.map(farthest).fold(0, i64::max) + self.metric.error())
    }
}

/// The points of one level.
struct Tree<'a, M, const D: usize> {
    metric: M,
    columns: &'a [[f64; D]],
    rows: usize,
    /// The rows' coordinates, leaf by leaf and axis by axis. The last row fills up the last leaf.
    leaves: Vec<[[f64; LEAF]; D]>,
    /// At each height h, the boxes around consecutive blocks of 2^h leaves.
    cells: Vec<Vec<Cell<D>>>,
}

impl<'a, M: Metric<D>, const D: usize> Tree<'a, M, D> {
    fn new(
        metric: M,
        mut points: impl ExactSizeIterator<Item = [f64; D]>,
        columns: &'a [[f64; D]],
    ) -> Self {
        let (rows, mut last) = (points.len(), [0.0; D]);
        let (leaves, cells): (Vec<_>, Vec<_>) = (0..rows.div_ceil(LEAF))
            .map(|_| {
                let leaf: [_; LEAF] = from_fn(|_| {
                    last = points.next().unwrap_or(last);
                    last
                });
                (from_fn(|axis| leaf.map(|point| point[axis])), Cell::around(leaf.into_iter()))
            })
            .unzip();
        let join = |pair: &[Cell<D>]| pair[0].join(pair[pair.len() - 1]);
        let above = |cells: &Vec<_>| (cells.len() > 1).then(|| cells.chunks(2).map(join).collect());
        Self {
            metric,
            columns,
            rows,
            leaves,
            cells: std::iter::successors(Some(cells), above).collect(),
        }
    }

    #[inline(always)]
    fn point(&self, row: usize) -> [f64; D] {
        from_fn(|axis| self.leaves[row / LEAF][axis][row % LEAF])
    }
}

impl<M: Metric<D>, const D: usize> Source for Tree<'_, M, D> {
    fn scan(&self, query: &Query, workers: &mut Workers) -> Result<Vec<Findings>, SolveError> {
        // Up to 64 tasks of 256 rows or more; more tasks only where one would pass 2^16 rows.
        let top = self.cells.len() - 1;
        let height = top.saturating_sub(6).clamp(4, 12).min(top);
        let work = 8 * (LEAF << height) + 40 * self.columns.len();
        workers.map(self.cells[height].len(), work, |index| {
            let mut scan = Scan::new(self, query);
            fearless_simd::dispatch!(super::instruction_set(), _simd => scan.descend(height, index));
            scan.collector.finish()
        })
    }

    fn coarsen(&self, groups: &Groups, amounts: &[u64]) -> Box<dyn Source + '_> {
        let centre = |rows: Range<usize>| {
            // Summing offsets keeps a group that lies on one spot exactly there.
            let (first, mut shift, mut total) = (self.point(rows.start), [0.0; D], 0.0);
            for row in rows {
                let (point, weight) = (self.point(row), amounts[row] as i64 as f64);
                shift = from_fn(|axis| shift[axis] + weight * (point[axis] - first[axis]));
                total += weight;
            }
            self.metric.snap(from_fn(|axis| first[axis] + shift[axis] / total))
        };
        Box::new(Tree::new(self.metric, groups.iter().map(centre), self.columns))
    }

    fn is_ordered(&self) -> bool {
        true
    }

    fn cost(&self, row: usize, column: usize) -> Option<i64> {
        Some(self.metric.cost(self.point(row), self.columns[column]))
    }
}

/// One task's walk down the tree.
struct Scan<'a, M, const D: usize> {
    tree: &'a Tree<'a, M, D>,
    query: &'a Query<'a>,
    collector: Collector<'a>,
    /// The candidates of each cell on the way down, one list after another, each in increasing order.
    columns: Vec<u32>,
    /// Candidates that can come close to the rival but not beat it, with their least leads.
    extras: Vec<(i64, u32, u32)>,
    /// Columns that are forbidden to some row of the cell.
    is_barred: Vec<bool>,
    values: Vec<[i64; LEAF]>,
    offers: [Vec<Offer>; LEAF],
}

impl<'a, M: Metric<D>, const D: usize> Scan<'a, M, D> {
    fn new(tree: &'a Tree<'a, M, D>, query: &'a Query) -> Self {
        Self {
            tree,
            query,
            collector: Collector::new(query),
            columns: (0..tree.columns.len() as u32).collect(),
            extras: Vec::new(),
            is_barred: vec![false; tree.columns.len()],
            values: Vec::new(),
            offers: Default::default(),
        }
    }

    /// A loop and not a recursion, so that all of it is compiled for the chosen instructions.
    #[inline(always)]
    fn descend(&mut self, height: usize, index: usize) {
        let mut pending = vec![(height, index, 0..self.columns.len())];
        while let Some((height, index, candidates)) = pending.pop() {
            let Some(cell) = self.tree.cells[height].get(index) else { continue };
            let rows = super::chunk(index, LEAF << height, self.tree.rows);
            self.columns.truncate(candidates.end);
            let is_all_usable = self.prune(cell, rows.clone(), candidates.clone());
            let kept = candidates.end..self.columns.len();
            if self.is_settled(rows.clone(), &self.columns[kept.clone()])
                || (is_all_usable && self.take_if_all_tie(cell, rows.clone(), kept.clone()))
            {
                continue;
            }
            if height == 0 || kept.len() == 1 {
                for leaf in rows.start / LEAF..rows.end.div_ceil(LEAF) {
                    self.price_leaf(leaf, kept.clone());
                }
            } else {
                pending.extend([1, 0].map(|half| (height - 1, 2 * index + half, kept.clone())));
            }
        }
    }

    /// Appends those candidates that some row of the cell may want. The *rival* is the best column
    /// that all its rows can use, and a column that never comes within reach of it is dropped.
    /// Returns whether all rows can use all that are kept.
    #[inline(always)]
    fn prune(&mut self, cell: &Cell<D>, rows: Range<usize>, candidates: Range<usize>) -> bool {
        let (Tree { metric, columns: points, .. }, query) = (self.tree, self.query);
        let (limit, error) = (query.rules.limit, metric.error());
        let has_limit = limit < UNUSABLE - 1;
        let forbidden = query.rules.forbidden_in(rows.clone());
        forbidden.iter().for_each(|&(_, column)| self.is_barred[column as usize] = true);
        let is_usable = |column: u32| {
            let point = points[column as usize];
            !self.is_barred[column as usize]
                && (!has_limit || metric.cost(cell.farthest_from(point), point) + error <= limit)
        };

        let centre = metric.snap(from_fn(|axis| (cell.low[axis] + cell.high[axis]) / 2.0));
        let mut best = (UNUSABLE, 0);
        for &column in &self.columns[candidates.clone()] {
            let value =
                metric.cost(centre, points[column as usize]) + query.prices[column as usize];
            if value < best.0 && is_usable(column) {
                best = (value, column);
            }
        }
        let rival = (best.0 != UNUSABLE).then(|| metric.rival(cell, points[best.1 as usize]));

        self.extras.clear();
        for position in candidates.clone() {
            let column = self.columns[position];
            let point = points[column as usize];
            let lead = match &rival {
                Some(rival) if column != best.1 => {
                    let dearer = query.prices[column as usize] - query.prices[best.1 as usize];
                    metric.lead(cell, rival, point) + dearer
                }
                _ => -1,
            };
            if lead >= query.reach
                || (has_limit && metric.cost(cell.nearest_to(point), point) - error > limit)
            {
                continue;
            }
            self.columns.push(column);
            if lead >= 0 {
                self.extras.push((lead, scramble(rows.start as u32, column), column));
            }
        }
        // Where whole regions tie, a few of the columns that cannot win are as good as all of them.
        if let Keep::Promising(most) = query.keep
            && self.extras.len() > 2 * most
        {
            let dropped = self.extras.select_nth_unstable(2 * most - 1).2;
            dropped.sort_unstable_by_key(|extra| extra.2);
            let (mut dropped, mut end) = (dropped.iter().peekable(), candidates.end);
            for position in candidates.end..self.columns.len() {
                let column = self.columns[position];
                self.columns[end] = column;
                end += usize::from(dropped.next_if(|extra| extra.2 == column).is_none());
            }
            self.columns.truncate(end);
        }
        let is_all_usable = query.keep == Keep::Ties
            && self.columns[candidates.end..].iter().all(|&column| is_usable(column));
        forbidden.iter().for_each(|&(_, column)| self.is_barred[column as usize] = false);
        is_all_usable
    }

    /// Whether the rows have no candidate, or sit at their only one.
    #[inline(always)]
    fn is_settled(&self, rows: Range<usize>, columns: &[u32]) -> bool {
        match *columns {
            [] => true,
            [only] => self.query.seats[rows].iter().all(|seat| seat.column == only),
            _ => false,
        }
    }

    /// Reports ties for a whole cell, if its candidates are equal in value all over it.
    fn take_if_all_tie(&mut self, cell: &Cell<D>, rows: Range<usize>, kept: Range<usize>) -> bool {
        let (tree, query, columns) = (self.tree, self.query, &self.columns[kept]);
        let never_beats = |a: u32, b: u32| {
            let rival = tree.metric.rival(cell, tree.columns[b as usize]);
            let dearer = query.prices[a as usize] - query.prices[b as usize];
            tree.metric.lead(cell, &rival, tree.columns[a as usize]) + dearer >= 0
        };
        let first = columns[0];
        let all_tie = columns[1..]
            .iter()
            .all(|&other| never_beats(other, first) && never_beats(first, other));
        if all_tie {
            let cost = |row| tree.metric.cost(tree.point(row), tree.columns[first as usize]);
            let is_tight =
                |&row: &usize| cost(row) + query.prices[first as usize] == query.potential(row);
            self.collector.take_tied(rows.filter(is_tight), columns);
        }
        all_tie
    }

    #[inline(always)]
    fn price_leaf(&mut self, leaf: usize, kept: Range<usize>) {
        let (tree, query, columns) = (self.tree, self.query, &self.columns[kept]);
        let rows = super::chunk(leaf, LEAF, tree.rows);
        self.values.resize(columns.len(), [0; LEAF]);
        for (values, &column) in self.values.iter_mut().zip(columns) {
            let costs =
                tree.metric.costs(tree.leaves[leaf].each_ref(), tree.columns[column as usize]);
            let price = query.prices[column as usize];
            for lane in 0..LEAF {
                values[lane] =
                    if costs[lane] <= query.rules.limit { costs[lane] + price } else { UNUSABLE };
            }
        }
        for (row, column) in query.rules.forbidden_in(rows.clone()) {
            if let Ok(position) = columns.binary_search(column) {
                self.values[position][*row as usize % LEAF] = UNUSABLE;
            }
        }
        let mut best = [UNUSABLE; LEAF];
        for values in &self.values {
            (0..LEAF).for_each(|lane| best[lane] = best[lane].min(values[lane]));
        }
        // Lanes past the last row want nothing. Only a list of ties has a use for a row's own seat.
        let (mut cutoffs, mut seats) = ([i64::MIN; LEAF], [-1; LEAF]);
        for (lane, seat) in query.seats[rows.clone()].iter().enumerate() {
            cutoffs[lane] = query.cutoff(seat.potential(query.prices), best[lane]);
            seats[lane] = if query.keep == Keep::Ties { -1 } else { i64::from(seat.column) };
        }
        let mut wanting = 0u32;
        for (values, &column) in self.values.iter().zip(columns) {
            let mut lanes = 0u32;
            for lane in 0..LEAF {
                lanes |=
                    u32::from((values[lane] < cutoffs[lane]) & (seats[lane] != i64::from(column)))
                        << lane;
            }
            wanting |= lanes;
            bits(lanes)
                .for_each(|lane| self.offers[lane].push(Offer { value: values[lane], column }));
        }
        bits(wanting)
            .for_each(|lane| self.collector.take(rows.start + lane, &mut self.offers[lane]));
    }
}

/// The positions of the set bits.
#[inline(always)]
fn bits(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then_some(mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
