//! The one question that the solver asks of costs: at these prices, where would each row go?
//!
//! The *value* of a pair is its cost plus its column's price. The *potential* of a row is the value
//! of the pair that it uses now.

use std::collections::HashMap;
use std::ops::Range;

use super::workers::Workers;
use crate::{Error, SolveError};

/// Stands for no row, column or node.
pub(super) const NONE: u32 = u32::MAX;

/// Stands for the cost or value of a pair that cannot be used.
pub(super) const UNUSABLE: i64 = i64::MAX;

/// The cost of leaving a unit over.
///
/// By [`cost_bound`], no path or cycle costs more than 2^59 either way. So placing a unit always
/// pays, every price lies within 2^59 of zero or of this cost, and no value overflows.
pub(super) const LEFT_OVER: i64 = 1 << 61;

/// The largest magnitude of a cost, with the charge added, among this many columns.
pub(super) fn cost_bound(columns: usize) -> i64 {
    (1 << 58) / (columns as i64 + 2)
}

/// Whether a price or potential includes [`LEFT_OVER`].
pub(super) fn is_short(price: i64) -> bool {
    price > LEFT_OVER / 2
}

/// The rows of one level, numbered from zero, with their costs.
pub(super) trait Source: Sync {
    /// For each row that has a usable pair of value below its potential, hands the collector one of
    /// least value. For [`Keep::Ties`], hands over all whose value equals the potential. Any other
    /// usable pairs are welcome. Their order does not depend on the number of threads.
    fn scan(&self, query: &Query, workers: &mut Workers) -> Result<Vec<Findings>, SolveError>;

    /// A source with one row to stand for each group of rows. `amounts` has one entry per row.
    fn coarsen(&self, groups: &Groups, amounts: &[u64]) -> Box<dyn Source + '_>;

    /// Whether rows with close numbers have like costs.
    fn is_ordered(&self) -> bool {
        false
    }

    /// The cost of one pair. Only an ordered source is asked.
    fn cost(&self, _row: usize, _column: usize) -> Option<i64> {
        None
    }
}

/// Consecutive ranges of rows, given by their starts and the last one's end.
pub(super) struct Groups(pub(super) Vec<u32>);

impl Groups {
    pub(super) fn len(&self) -> usize {
        self.0.len() - 1
    }

    pub(super) fn get(&self, group: usize) -> Range<usize> {
        self.0[group] as usize..self.0[group + 1] as usize
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Range<usize>> + Clone {
        (0..self.len()).map(|group| self.get(group))
    }

    /// One row from each group.
    pub(super) fn delegates(&self) -> impl ExactSizeIterator<Item = usize> {
        self.iter().map(|rows| rows.start.midpoint(rows.end))
    }

    /// Groups for items that are to be stored by their keys, which are below `count`.
    pub(super) fn by_key(count: usize, keys: impl Iterator<Item = usize>) -> Self {
        let mut starts = vec![0; count + 1];
        keys.for_each(|key| starts[key + 1] += 1);
        (0..count).for_each(|key| starts[key + 1] += starts[key]);
        Self(starts)
    }

    /// Stores items by their keys, which are below `count`, and otherwise in the order given.
    pub(super) fn collect<T: Clone + Default>(
        count: usize,
        items: impl Iterator<Item = (usize, T)> + Clone,
    ) -> (Self, Vec<T>) {
        let Self(mut starts) = Self::by_key(count, items.clone().map(|(key, _)| key));
        let mut stored = vec![T::default(); starts[count] as usize];
        items.for_each(|(key, item)| {
            stored[starts[key] as usize] = item;
            starts[key] += 1;
        });
        // Each start has moved to its group's end.
        starts.rotate_right(1);
        starts[0] = 0;
        (Self(starts), stored)
    }
}

/// A row, a column and the cost between them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pair {
    pub(super) row: u32,
    pub(super) column: u32,
    pub(super) cost: i64,
}

/// The column that a row uses, or one of them, and at what cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Seat {
    pub(super) cost: i64,
    pub(super) column: u32,
    /// The row's node in the basis if it is split, and otherwise [`NONE`].
    pub(super) node: u32,
}

impl Seat {
    pub(super) fn whole(column: u32, cost: i64) -> Self {
        Self { cost, column, node: NONE }
    }

    #[inline]
    pub(super) fn potential(self, prices: &[i64]) -> i64 {
        self.cost + prices[self.column as usize]
    }
}

/// Which pairs may be used.
pub(super) struct Rules {
    /// The highest usable cost; below [`UNUSABLE`].
    pub(super) limit: i64,
    /// The largest magnitude that a usable cost may have.
    pub(super) bound: i64,
    /// Rows and columns, sorted.
    pub(super) forbidden: Vec<(u32, u32)>,
}

impl Rules {
    #[inline]
    pub(super) fn forbidden_in(&self, rows: Range<usize>) -> &[(u32, u32)] {
        let before = |end: usize| self.forbidden.partition_point(|pair| (pair.0 as usize) < end);
        &self.forbidden[before(rows.start)..before(rows.end)]
    }

    /// Marks the row's forbidden pairs in `costs`, which belong to `columns` in increasing order.
    #[inline]
    pub(super) fn strike_out(&self, row: usize, columns: &[u32], costs: &mut [i64]) {
        let forbidden = self.forbidden_in(row..row + 1).iter();
        let positions = forbidden.filter_map(|(_, column)| columns.binary_search(column).ok());
        positions.for_each(|position| costs[position] = UNUSABLE);
    }

    #[inline]
    pub(super) fn allows(&self, pair: Pair) -> bool {
        pair.cost <= self.limit && self.forbidden.binary_search(&(pair.row, pair.column)).is_err()
    }

    #[inline]
    pub(super) fn is_in_range(&self, cost: i64) -> bool {
        (-self.bound..=self.bound).contains(&cost)
    }

    pub(super) fn out_of_range(&self, row: u32, column: u32) -> Error {
        let what = format!("the cost of row {row} to column {column}");
        Error::out_of_range(what, format!("±{}", self.bound), COARSER_UNIT)
    }

    /// The same rules for rows that copy these `rows`.
    pub(super) fn for_copies(&self, rows: impl Iterator<Item = usize>) -> Self {
        let mut forbidden = Vec::new();
        if !self.forbidden.is_empty() {
            for (copy, row) in (0..).zip(rows) {
                let pairs = self.forbidden_in(row..row + 1).iter();
                forbidden.extend(pairs.map(|&(_, column)| (copy, column)));
            }
        }
        Self { forbidden, ..*self }
    }
}

pub(super) const COARSER_UNIT: &str = "state costs in a coarser unit, or set a cost limit";

/// What a scan is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    /// About this many pairs for each row, the lowest in value. A source may leave out a row's best
    /// pair, as long as it finds some pair below a potential whenever there is one.
    Promising(usize),
    /// Each row's best pair.
    Best,
    /// Each row's set of columns whose value equals its potential. None may be lower.
    Ties,
}

pub(super) struct Query<'a> {
    pub(super) prices: &'a [i64],
    pub(super) seats: &'a [Seat],
    pub(super) rules: &'a Rules,
    /// Pairs are of interest if their value is less than this far above the best. From 0 to 2^58,
    /// and 1 for ties.
    pub(super) reach: i64,
    pub(super) keep: Keep,
}

impl Query<'_> {
    #[inline]
    pub(super) fn potential(&self, row: usize) -> i64 {
        self.seats[row].potential(self.prices)
    }

    /// The lowest value that is of no interest to a row with this potential and best value.
    #[inline(always)]
    pub(super) fn cutoff(&self, potential: i64, best: i64) -> i64 {
        if best < potential { best + self.reach.max(1) } else { potential + self.reach }
    }
}

/// A usable column for some row.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub(super) value: i64,
    pub(super) column: u32,
}

/// What a scan found in some consecutive rows.
#[derive(Default)]
pub(super) struct Findings {
    /// Pairs other than the rows' seats.
    pub(super) pairs: Vec<Pair>,
    /// Rows with their positions in `sets`. A row that ties with nothing but its seat may be absent.
    pub(super) ties: Vec<(u32, u32)>,
    /// Sets of columns, each in increasing order.
    pub(super) sets: Vec<Vec<u32>>,
}

/// Keeps what a query asks for, out of what a source offers.
pub(super) struct Collector<'a> {
    query: &'a Query<'a>,
    findings: Findings,
    known_sets: HashMap<Vec<u32>, u32>,
    tied: Vec<u32>,
    ranks: Vec<u64>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(query: &'a Query<'a>) -> Self {
        Self {
            query,
            findings: Findings::default(),
            known_sets: HashMap::new(),
            tied: Vec::new(),
            ranks: Vec::new(),
        }
    }

    /// Takes a row's offers: all below its cutoff, and in increasing order of column.
    #[inline]
    pub(super) fn take(&mut self, row: usize, offers: &[Offer]) {
        let (query, seat) = (self.query, self.query.seats[row].column);
        if offers.iter().any(|offer| offer.column != seat) {
            match query.keep {
                Keep::Promising(most) => self.keep_lowest(row, offers, most, 2 * most),
                Keep::Best => self.keep_lowest(row, offers, 1, 1),
                Keep::Ties => {
                    self.tied.clear();
                    self.tied.extend(offers.iter().map(|offer| offer.column));
                    let set = self.intern_tied();
                    self.findings.ties.push((row as u32, set));
                }
            }
        }
    }

    /// Takes rows for which all these columns, in increasing order, equal the potential in value.
    pub(super) fn take_tied(&mut self, rows: impl Iterator<Item = usize>, columns: &[u32]) {
        self.tied.clear();
        self.tied.extend_from_slice(columns);
        let set = self.intern_tied();
        self.findings.ties.extend(rows.map(|row| (row as u32, set)));
    }

    /// Keeps all offers if there are at most `spared`, and otherwise the `most` lowest.
    fn keep_lowest(&mut self, row: usize, offers: &[Offer], most: usize, spared: usize) {
        let (prices, seat) = (self.query.prices, self.query.seats[row].column);
        let mut keep = |Offer { value, column }| {
            let pair = Pair { row: row as u32, column, cost: value - prices[column as usize] };
            self.findings.pairs.extend((column != seat).then_some(pair));
        };
        if offers.len() <= spared {
            return offers.iter().copied().for_each(keep);
        }
        // A rank is the gap to the lowest, rounded but zero only if it is, and then a position. Those
        // are shuffled for each row, so that like rows do not all pick the same columns.
        let lowest = offers.iter().map(|offer| offer.value).fold(UNUSABLE, i64::min);
        let salt = scramble(0, row as u32) >> 8;
        self.ranks.clear();
        self.ranks.extend((0u32..).zip(offers).map(|(position, offer)| {
            let gap = ((offer.value - lowest) as f32).to_bits();
            u64::from(gap) << 32 | u64::from(position ^ salt)
        }));
        for &rank in &*self.ranks.select_nth_unstable(most).0 {
            keep(offers[(rank as u32 ^ salt) as usize]);
        }
    }

    fn intern_tied(&mut self) -> u32 {
        let Findings { ties, sets, .. } = &mut self.findings;
        let previous = ties.last().map(|tie| tie.1).filter(|&set| sets[set as usize] == self.tied);
        previous.or_else(|| self.known_sets.get(&self.tied).copied()).unwrap_or_else(|| {
            self.known_sets.insert(self.tied.clone(), sets.len() as u32);
            sets.push(self.tied.clone());
            sets.len() as u32 - 1
        })
    }

    pub(super) fn finish(self) -> Findings {
        self.findings
    }
}

/// Breaks ties differently for each `salt`, so that like rows do not all pick the same columns.
/// Distinct items get distinct results.
#[inline]
pub(super) fn scramble(salt: u32, item: u32) -> u32 {
    (item ^ salt.wrapping_mul(0x85eb_ca6b).rotate_left(13)).wrapping_mul(0x9e37_79b1)
}
