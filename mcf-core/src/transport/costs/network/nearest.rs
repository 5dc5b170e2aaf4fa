//! The few best columns of every node, by one search that settles each node several times.
//!
//! A column stops spreading at a node where enough others are better, since they stay better beyond
//! it. Under a cost limit they must also be no farther, or they could run out of reach first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Network;
use crate::SolveError;
use crate::runtime::Runtime;
use crate::transport::costs::Candidates;
use crate::transport::limits::{NONE, UNUSABLE};

/// With more labels than this, or than a quarter of all, a search for each column is the better way.
const MOST_LABELS: usize = 1 << 25;

impl Network {
    pub(super) fn nearest(
        &self,
        prices: &[i64],
        limit: i64,
        most: usize,
        runtime: &mut Runtime,
    ) -> Result<Option<Candidates<'_>>, SolveError> {
        let nodes = self.graph.nodes();
        let allowed = MOST_LABELS.min(nodes.saturating_mul(prices.len()) / 4);
        if nodes.saturating_mul(most) > allowed {
            return Ok(None);
        }
        // For each node, columns and their distances, in order of distance plus price.
        let mut labels: Vec<Vec<(u32, i64)>> = vec![Vec::new(); nodes];
        let is_needed = |labels: &[(u32, i64)], column: u32, distance: i64| {
            let beats = |label: &&(u32, i64)| limit == UNUSABLE - 1 || label.1 <= distance;
            (labels.len() < most || labels.iter().filter(beats).count() < most)
                && labels.iter().all(|label| label.0 != column)
                && distance <= limit
        };
        let starts = (0..).zip(&self.columns).zip(prices);
        let mut queue: BinaryHeap<_> = starts
            .filter(|&((_, at), &price)| at.node != NONE && price != UNUSABLE)
            .map(|((column, at), price)| Reverse((price + at.extra, column, at.node)))
            .collect();
        let mut count = 0;
        while let Some(Reverse((value, column, node))) = queue.pop() {
            let distance = value - prices[column as usize];
            if !is_needed(&labels[node as usize], column, distance) {
                continue;
            } else if count == allowed {
                return Ok(None);
            }
            count += 1;
            labels[node as usize].push((column, distance));
            for &(next, length) in self.graph.edges_of(node as usize) {
                if is_needed(&labels[next as usize], column, distance + length) {
                    queue.push(Reverse((value + length, column, next)));
                }
            }
            runtime.spend(8 + most)?;
        }
        Ok(Some(Box::new(move |row, offers| {
            let at = self.rows[row];
            let labels = labels.get(at.node as usize).into_iter().flatten();
            offers.extend(labels.map(|&(column, distance)| (column, distance + at.extra)));
        })))
    }
}
