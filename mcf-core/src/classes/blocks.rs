//! Costs made of blocks: each class's own, with their columns renumbered and offsets added.

use std::ops::Range;

use super::block::Block;
use super::scan::Selection;
use crate::transport::costs::{Kind, Layout, Table};
use crate::transport::groups::Groups;
use crate::transport::limits::UNUSABLE;
use crate::transport::pricing::Source;
use crate::{Runtime, SolveError};

pub(super) struct Blocks<'a>(pub(super) Vec<Block<'a>>);

impl Blocks<'_> {
    fn of_row(&self, row: u32) -> usize {
        self.0.partition_point(|block| block.first_row <= row) - 1
    }

    /// For each block that has any of these rows, their positions and their inner numbers.
    fn sort(&self, rows: impl Iterator<Item = u32>) -> Vec<(&Block<'_>, Vec<u32>, Vec<u32>)> {
        let mut sorted: Vec<_> = self.0.iter().map(|it| (it, Vec::new(), Vec::new())).collect();
        for (position, row) in (0..).zip(rows) {
            let (block, positions, inner) = &mut sorted[self.of_row(row)];
            positions.push(position);
            inner.push(row - block.first_row);
        }
        sorted.retain(|(_, positions, _)| !positions.is_empty());
        sorted
    }

    fn table<'t>(&'t self, layouts: &[Layout<'t>], outer: Range<usize>) -> Table<'t> {
        let within = |(block, layout): (&'t Block<'_>, &Layout<'t>)| {
            let before = |end: usize| block.columns.partition_point(|&it| (it as usize) < end);
            let inner = before(outer.start)..before(outer.end);
            let table = match layout {
                Layout::ByRow(make) | Layout::ByColumn(_, make) if !inner.is_empty() => {
                    Some(make(inner.clone()))
                }
                _ => None,
            };
            (inner, table)
        };
        let tables: Vec<_> = self.0.iter().zip(layouts).map(within).collect();
        Box::new(move |rows, costs| {
            costs.fill(UNUSABLE);
            for (block, positions, inner_rows) in self.sort(rows.iter().copied()) {
                let (inner, table) = &tables[self.of_row(block.first_row)];
                let mut enter = |position: u32, column: usize, cost: i64| {
                    let at = position as usize * outer.len() + block.columns[column] as usize;
                    costs[at - outer.start] = block.outer_cost(column, cost).unwrap_or(UNUSABLE);
                };
                if let Some(table) = table {
                    let mut own = vec![0; inner_rows.len() * inner.len()];
                    table(&inner_rows, &mut own);
                    for (&position, own) in positions.iter().zip(own.chunks_exact(inner.len())) {
                        inner.clone().zip(own).for_each(|(at, &cost)| enter(position, at, cost));
                    }
                } else if let Layout::Listed(list) = block.kind().layout() {
                    for (&position, &row) in positions.iter().zip(&inner_rows) {
                        let (columns, own) = list(row as usize);
                        let pairs = columns.iter().map(|&at| at as usize).zip(own);
                        let pairs = pairs.filter(|(at, _)| inner.contains(at));
                        pairs.for_each(|(at, &cost)| enter(position, at, cost.min(UNUSABLE - 1)));
                    }
                }
            }
        })
    }
}

impl Kind for Blocks<'_> {
    fn select(&self, rows: &[u32]) -> Box<dyn Source + '_> {
        let parts = self.sort(rows.iter().copied()).into_iter();
        let parts = parts.map(|(block, at, inner)| (block, at, block.kind().select(&inner)));
        Box::new(Selection::new(rows.len(), parts.collect()))
    }

    fn select_scattered(
        &self,
        rows: &[u32],
        runtime: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        let mut parts = Vec::new();
        for (block, positions, inner) in self.sort(rows.iter().copied()) {
            parts.push((block, positions, block.kind().select_scattered(&inner, runtime)?));
        }
        Ok(Box::new(Selection::new(rows.len(), parts)))
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        runtime: &mut Runtime,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        let mut costs = vec![None; pairs.len()];
        for (block, positions, rows) in self.sort(pairs.iter().map(|pair| pair.0)) {
            let inner = positions.into_iter().zip(rows).filter_map(|(at, row)| {
                Some((at, (row, block.inner_column(pairs[at as usize].1)? as u32)))
            });
            let (positions, inner): (Vec<u32>, Vec<_>) = inner.unzip();
            let found = block.kind().of_pairs(&inner, runtime)?;
            for ((at, pair), cost) in positions.into_iter().zip(inner).zip(found) {
                costs[at as usize] = cost.and_then(|cost| block.outer_cost(pair.1 as usize, cost));
            }
        }
        Ok(costs)
    }

    fn layout(&self) -> Layout<'_> {
        let layouts: Vec<_> = self.0.iter().map(|block| block.kind().layout()).collect();
        let work =
            layouts.iter().map(|it| if let Layout::ByColumn(work, _) = it { *work } else { 0 });
        let work = work.fold(0, usize::saturating_add);
        let make = Box::new(move |columns| self.table(&layouts, columns));
        if work > 0 { Layout::ByColumn(work, make) } else { Layout::ByRow(make) }
    }

    /// Block after block within each run.
    fn arrange(
        &self,
        items: &mut [u32],
        row_of: &dyn Fn(u32) -> u32,
        runs: &Groups,
        runtime: &mut Runtime,
    ) -> Result<(), SolveError> {
        runs.iter().for_each(|run| items[run].sort_by_key(|&item| self.of_row(row_of(item))));
        for (block, positions, _) in self.sort(items.iter().map(|&item| row_of(item))) {
            let mut own: Vec<_> = positions.iter().map(|&at| items[at as usize]).collect();
            let before = |&start: &u32| positions.partition_point(|&at| at < start) as u32;
            let runs = Groups(runs.0.iter().map(before).collect());
            block.kind().arrange(&mut own, &|it| row_of(it) - block.first_row, &runs, runtime)?;
            positions.iter().zip(own).for_each(|(&at, item)| items[at as usize] = item);
        }
        Ok(())
    }
}
