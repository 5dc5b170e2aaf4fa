//! Costs from a list of usable pairs.

use super::computed::offer_row;
use super::kind::{Kind, Layout, chunk, each_pair};
use crate::runtime::Runtime;
use crate::transport::groups::Groups;
use crate::transport::limits::{UNUSABLE, check_count, index};
use crate::transport::pricing::{Collector, Findings, Query, Source};
use crate::{Error, SolveError};

/// Rows in one task.
const TASK: usize = 1024;

/// The pairs, sorted by row and column.
pub(super) struct Listed {
    by_row: Groups,
    columns: Vec<u32>,
    costs: Vec<i64>,
}

impl Listed {
    pub(super) fn new(
        rows: usize,
        columns: usize,
        pairs: impl IntoIterator<Item = (usize, usize, i64)>,
    ) -> Result<Self, Error> {
        const WHAT: &str = "the list of costs";
        check_count("the list of rows", rows)?;
        check_count("the list of columns", columns)?;
        let checked = pairs.into_iter().map(|(row, column, cost)| {
            Ok((index(WHAT, "row", row, rows)?, index(WHAT, "column", column, columns)?, cost))
        });
        let mut pairs = checked.collect::<Result<Vec<_>, Error>>()?;
        check_count(WHAT, pairs.len())?;
        pairs.sort_unstable();
        pairs.dedup_by_key(|pair| (pair.0, pair.1));
        let by_row = Groups::by_key(rows, pairs.iter().map(|pair| pair.0 as usize));
        let (columns, costs) = pairs.into_iter().map(|(_, column, cost)| (column, cost)).unzip();
        Ok(Self { by_row, columns, costs })
    }

    fn row(&self, row: usize) -> (&[u32], &[i64]) {
        (&self.columns[self.by_row.get(row)], &self.costs[self.by_row.get(row)])
    }
}

impl Kind for Listed {
    fn select(&self, rows: &[u32]) -> Box<dyn Source + '_> {
        Box::new(Selection { list: self, rows: rows.to_vec() })
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        runtime: &mut Runtime,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        each_pair(pairs, runtime, |row, column| {
            let (columns, costs) = self.row(row);
            Some(costs[columns.binary_search(&(column as u32)).ok()?])
        })
    }

    fn layout(&self) -> Layout<'_> {
        Layout::Listed(Box::new(|row| self.row(row)))
    }
}

struct Selection<'a> {
    list: &'a Listed,
    rows: Vec<u32>,
}

impl Source for Selection<'_> {
    fn scan(&self, query: &Query, runtime: &mut Runtime) -> Result<Vec<Findings>, SolveError> {
        let work = TASK * (4 + self.list.costs.len() / self.list.by_row.len().max(1));
        let tasks = runtime.map(self.rows.len().div_ceil(TASK), work, |task| {
            let mut collector = Collector::new(query);
            let (mut values, mut prices, mut offers) = (Vec::new(), Vec::new(), Vec::new());
            for row in chunk(task, TASK, self.rows.len()) {
                let (columns, costs) = self.list.row(self.rows[row] as usize);
                values.clear();
                values.extend(costs.iter().map(|&cost| cost.min(UNUSABLE - 1)));
                query.rules.strike_out(row, columns, &mut values);
                prices.clear();
                prices.extend(columns.iter().map(|&column| query.prices[column as usize]));
                offer_row(query, row, columns, &prices, &mut values, &mut offers)
                    .map_err(|column| query.rules.out_of_range(self.rows[row], column))?;
                collector.take(row, &offers);
            }
            Ok(collector.finish())
        });
        tasks?.into_iter().collect()
    }

    fn coarsen(
        &self,
        groups: &Groups,
        _: &[u64],
        _: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        let rows = groups.delegates().map(|row| self.rows[row]).collect();
        Ok(Box::new(Selection { list: self.list, rows }))
    }
}
