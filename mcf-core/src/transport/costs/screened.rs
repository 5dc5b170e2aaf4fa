//! Costs with a dear test of which pairs may be used, made only for pairs that price out.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::kind::{Kind, Layout, Table};
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::groups::Groups;
use crate::transport::limits::UNUSABLE;
use crate::transport::pricing::{Collector, Findings, Keep, Offer, Query, Source};
use crate::transport::rules::Pair;

/// The rows of one task.
const CHUNK: usize = 256;

pub(super) struct Screened<'a> {
    /// Its layout is by row.
    pub(super) inner: Box<dyn Kind + 'a>,
    pub(super) columns: usize,
    pub(super) is_usable: Box<dyn Fn(usize, usize) -> bool + Send + Sync + 'a>,
}

impl Screened<'_> {
    fn table(&self, columns: std::ops::Range<usize>) -> Table<'_> {
        let Layout::ByRow(table) = self.inner.layout() else {
            unreachable!("the constructor has seen to it")
        };
        table(columns)
    }
}

impl Kind for Screened<'_> {
    fn select(&self, rows: &[u32]) -> Box<dyn Source + '_> {
        Box::new(Selection { screened: self, inner: self.inner.select(rows), rows: rows.to_vec() })
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        runtime: &mut Runtime,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        let costs = self.inner.of_pairs(pairs, runtime)?.into_iter().zip(pairs);
        Ok(costs
            .map(|(cost, &(row, column))| {
                cost.filter(|_| (self.is_usable)(row as usize, column as usize))
            })
            .collect())
    }

    fn layout(&self) -> Layout<'_> {
        Layout::ByRow(Box::new(move |columns| {
            let table = self.table(columns.clone());
            Box::new(move |rows, costs| {
                table(rows, costs);
                let pairs = rows
                    .iter()
                    .flat_map(|&row| columns.clone().map(move |column| (row as usize, column)));
                let unusable = costs
                    .iter_mut()
                    .zip(pairs)
                    .filter(|(_, (row, column))| !(self.is_usable)(*row, *column));
                unusable.for_each(|(cost, _)| *cost = UNUSABLE);
            })
        }))
    }

    fn arrange(
        &self,
        items: &mut [u32],
        row_of: &dyn Fn(u32) -> u32,
        runs: &Groups,
        runtime: &mut Runtime,
    ) -> Result<(), SolveError> {
        self.inner.arrange(items, row_of, runs, runtime)
    }

    fn highest(&self) -> Option<i64> {
        self.inner.highest()
    }
}

struct Selection<'a> {
    screened: &'a Screened<'a>,
    inner: Box<dyn Source + 'a>,
    rows: Vec<u32>,
}

impl Selection<'_> {
    fn is_usable(&self, row: u32, column: u32) -> bool {
        (self.screened.is_usable)(self.rows[row as usize] as usize, column as usize)
    }

    /// Reads these rows in full, and tests their pairs in order of value until it has enough.
    fn read(&self, rows: &[u32], query: &Query) -> Findings {
        let (table, mut costs) =
            (self.screened.table(0..self.screened.columns), vec![0; self.screened.columns]);
        let (mut collector, mut offers) = (Collector::new(query), Vec::new());
        let most = match query.keep {
            Keep::Promising(most) => most.max(1),
            Keep::Best => 1,
            Keep::Ties => usize::MAX,
        };
        for &row in rows {
            table(&[self.rows[row as usize]], &mut costs);
            let cutoff = query.potential(row as usize) + query.threshold;
            let all = (0..).zip(&costs).zip(query.prices).filter(|it| *it.0.1 != UNUSABLE);
            let all =
                all.map(|((column, &cost), price)| (cost + price, Pair { row, column, cost }));
            let wanted = all.filter(|&(value, pair)| value < cutoff && query.rules.allows(pair));
            let mut wanted: BinaryHeap<_> =
                wanted.map(|(value, pair)| Reverse((value, pair.column))).collect();
            let usable =
                std::iter::from_fn(|| wanted.pop()).filter(|it| self.is_usable(row, it.0.1));
            offers.clear();
            offers
                .extend(usable.take(most).map(|Reverse((value, column))| Offer { value, column }));
            let best = offers.first().map_or(cutoff, |offer| offer.value);
            offers.retain(|offer| offer.value < query.cutoff(query.potential(row as usize), best));
            offers.sort_unstable_by_key(|offer| offer.column);
            collector.take(row as usize, &offers);
        }
        collector.finish()
    }
}

impl Source for Selection<'_> {
    fn scan(&self, query: &Query, runtime: &mut Runtime) -> Result<Vec<Findings>, SolveError> {
        let (mut pairs, mut doubtful) = (Vec::new(), Vec::new());
        if query.keep == Keep::Ties {
            doubtful.extend(0..self.rows.len() as u32);
        } else {
            pairs
                .extend(self.inner.scan(query, runtime)?.into_iter().flat_map(|found| found.pairs));
            pairs.sort_by_key(|pair| pair.row);
            // A pair that fails the test may have hidden others of its row.
            let tested =
                runtime.map_items(pairs.chunks(16 * CHUNK).collect(), 256 * CHUNK, |pairs| {
                    Vec::from_iter(
                        pairs
                            .iter()
                            .filter(|it| !self.is_usable(it.row, it.column))
                            .map(|it| it.row),
                    )
                })?;
            doubtful = tested.concat();
            doubtful.dedup();
        }
        let work = CHUNK * self.screened.columns;
        let read = runtime
            .map_items(doubtful.chunks(CHUNK).collect(), work, |rows| self.read(rows, query))?;
        if query.keep == Keep::Ties {
            return Ok(read);
        }
        pairs.retain(|pair| doubtful.binary_search(&pair.row).is_err());
        pairs.extend(read.into_iter().flat_map(|found| found.pairs));
        pairs.sort_by_key(|pair| pair.row);
        Ok(vec![Findings { pairs, ..Findings::default() }])
    }

    fn samples_evenly(&self) -> bool {
        true
    }

    fn coarsen(
        &self,
        groups: &Groups,
        _: &[u64],
        _: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        Ok(self.screened.select(&Vec::from_iter(groups.delegates().map(|row| self.rows[row]))))
    }
}
