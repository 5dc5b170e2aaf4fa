//! Pricing over blocks: each is scanned by its own source, with its offsets added to the prices.

use super::block::Block;
use crate::transport::groups::Groups;
use crate::transport::limits::{NONE, UNUSABLE};
use crate::transport::pricing::{BasicArc, Findings, Query, Source};
use crate::transport::rules::Rules;
use crate::{Error, Runtime, SolveError};

/// A block, the positions of its rows in increasing order, and their source.
type Part<'a> = (&'a Block<'a>, Vec<u32>, Box<dyn Source + 'a>);

pub(super) struct Selection<'a> {
    parts: Vec<Part<'a>>,
    /// For each row, its part and its number there.
    places: Vec<(u32, u32)>,
}

impl<'a> Selection<'a> {
    pub(super) fn new(rows: usize, parts: Vec<Part<'a>>) -> Self {
        let mut places = vec![(0, 0); rows];
        for (part, (_, positions, _)) in (0..).zip(&parts) {
            (0..).zip(positions).for_each(|(inner, &at)| places[at as usize] = (part, inner));
        }
        Self { parts, places }
    }
}

fn inner_rules(block: &Block, positions: &[u32], outer: &Rules) -> Result<Rules, Error> {
    let highest_offset = block.offsets.iter().copied().max().unwrap_or(0);
    if highest_offset > 0 && outer.limit < UNUSABLE - 1 {
        let (what, bound) = ("a cost limit on a restated problem", "what its weights allow");
        return Err(Error::out_of_range(what, bound, "set it on the classes instead"));
    }
    let mut rules = outer.for_copies(positions.iter().map(|&at| at as usize));
    rules
        .forbidden
        .retain_mut(|pair| block.inner_column(pair.1).map(|it| pair.1 = it as u32).is_some());
    let bound = block.bound.min(outer.bound - highest_offset);
    Ok(Rules { limit: outer.limit.min(block.limit), bound, ..rules })
}

impl Source for Selection<'_> {
    fn scan(&self, query: &Query, runtime: &mut Runtime) -> Result<Vec<Findings>, SolveError> {
        let (mut all, mut inner_columns) = (Vec::new(), vec![NONE; query.prices.len()]);
        for (block, positions, source) in &self.parts {
            let Block { columns, offsets, .. } = block;
            (0..).zip(columns).for_each(|(inner, &outer)| inner_columns[outer as usize] = inner);
            let prices =
                columns.iter().zip(offsets).map(|(&at, more)| query.prices[at as usize] + more);
            let prices: Vec<_> = prices.chain([0]).collect();
            let basic_arcs = positions.iter().map(|&at| {
                let basic = query.basic_arcs[at as usize];
                match inner_columns[basic.column as usize] {
                    NONE => BasicArc::whole(columns.len() as u32, basic.potential(query.prices)),
                    column => {
                        BasicArc { column, cost: basic.cost - offsets[column as usize], ..basic }
                    }
                }
            });
            let basic_arcs: Vec<_> = basic_arcs.collect();
            columns.iter().for_each(|&outer| inner_columns[outer as usize] = NONE);
            let rules = &inner_rules(block, positions, query.rules)?;
            let inner = Query { prices: &prices, basic_arcs: &basic_arcs, rules, ..*query };
            for mut found in source.scan(&inner, runtime)? {
                for pair in &mut found.pairs {
                    pair.cost += offsets[pair.column as usize];
                    pair.column = columns[pair.column as usize];
                    pair.row = positions[pair.row as usize];
                }
                found.ties.iter_mut().for_each(|tie| tie.0 = positions[tie.0 as usize]);
                found.sets.iter_mut().flatten().for_each(|at| *at = columns[*at as usize]);
                all.push(found);
            }
        }
        Ok(all)
    }

    /// A group that spans two blocks goes with its delegate.
    fn coarsen(
        &self,
        groups: &Groups,
        amounts: &[u64],
        runtime: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        let mut coarse = vec![(Vec::new(), Vec::new()); self.parts.len()];
        for ((group, rows), delegate) in (0..).zip(groups.iter()).zip(groups.delegates()) {
            let part = self.places[delegate].0;
            let first = self.places[rows].iter().find(|place| place.0 == part);
            coarse[part as usize].0.push(group);
            coarse[part as usize].1.extend(first.map(|place| place.1));
        }
        let mut parts = Vec::new();
        for ((block, rows, source), (positions, mut starts)) in self.parts.iter().zip(coarse) {
            if !positions.is_empty() {
                starts.push(rows.len() as u32);
                let amounts: Vec<_> = rows.iter().map(|&at| amounts[at as usize]).collect();
                parts.push((
                    *block,
                    positions,
                    source.coarsen(&Groups(starts), &amounts, runtime)?,
                ));
            }
        }
        Ok(Box::new(Selection::new(groups.len(), parts)))
    }

    fn is_ordered(&self) -> bool {
        self.parts.iter().all(|part| part.2.is_ordered())
    }

    fn samples_evenly(&self) -> bool {
        self.parts.iter().all(|part| part.2.is_ordered() || part.2.samples_evenly())
    }

    fn cost(&self, row: usize, column: usize) -> Option<i64> {
        let (part, row) = self.places[row];
        let (block, _, source) = &self.parts[part as usize];
        let column = block.inner_column(column as u32)?;
        block.outer_cost(column, source.cost(row as usize, column)?)
    }
}
