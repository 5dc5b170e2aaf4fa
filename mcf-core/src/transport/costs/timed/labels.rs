//! The best columns of all rows at once, by one multi-label search backwards (Hansen, 1980).
//!
//! Labels are settled in order of value, so an earlier one dominates a later one that has no more slack.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use super::network::{LATE, Target, TimedNetwork};
use crate::transport::limits::{NONE, UNUSABLE};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Label {
    /// The distance plus the column's price.
    pub(super) value: i64,
    pub(super) slack: Reverse<i64>,
    pub(super) column: u32,
    pub(super) node: u32,
}

/// What each node remembers of the labels that it has settled.
pub(super) enum Fronts {
    /// For so many best columns: those with the most slack so far, as slack and column.
    Best(usize, Vec<(i64, u32)>),
    /// For all columns that tie for the best: the latest value, the most slack below it and the most at
    /// all; and each column's own.
    Ties(Vec<[i64; 3]>, HashMap<(u32, u32), i64>),
}

impl Fronts {
    pub(super) fn best(most: usize, nodes: usize) -> Self {
        Self::Best(most, vec![(LATE, NONE); most * nodes])
    }

    pub(super) fn ties(nodes: usize) -> Self {
        Self::Ties(vec![[i64::MIN, LATE, LATE]; nodes], HashMap::new())
    }

    /// Whether no settled label dominates this one, which is then settled too if `is_final`.
    #[inline]
    fn admit(
        &mut self,
        Label { value, slack: Reverse(slack), column, node }: Label,
        is_final: bool,
    ) -> bool {
        match self {
            Self::Best(most, all) => {
                let own = &mut all[node as usize * *most..][..*most];
                let rival = own.iter_mut().min_by_key(|(slack, own)| (*own != column, *slack));
                let rival = rival.filter(|rival| slack > rival.0);
                rival
                    .map(|rival| *rival = if is_final { (slack, column) } else { *rival })
                    .is_some()
            }
            Self::Ties(all, by_column) => {
                let [latest, below, most] = all[node as usize];
                let below = if value > latest { most } else { below };
                let is_needed =
                    slack > below && by_column.get(&(node, column)).is_none_or(|&own| slack > own);
                if is_needed && is_final {
                    all[node as usize] = [value, below, most.max(slack)];
                    by_column.insert((node, column), slack);
                }
                is_needed
            }
        }
    }
}

impl TimedNetwork {
    /// Visits every label that no other dominates, of paths within `limit`, and below `ceiling(node)` in
    /// value. A column priced at [`UNUSABLE`] is closed. Returns how many there were.
    pub(super) fn each_label(
        &self,
        columns: impl Iterator<Item = (u32, Target, i64)>,
        limit: i64,
        mut fronts: Fronts,
        ceiling: impl Fn(u32) -> i64,
        mut visit: impl FnMut(Label),
    ) -> usize {
        let first = |(column, target, price): (u32, Target, i64)| {
            // A limit on the cost is one more deadline.
            let slack = Reverse(target.deadline.min(limit.saturating_sub(target.extra)));
            Reverse(Label { value: price + target.extra, slack, column, node: target.node as u32 })
        };
        let mut queue: BinaryHeap<_> = columns.filter(|it| it.2 != UNUSABLE).map(first).collect();
        let mut count = 0;
        while let Some(Reverse(label)) = queue.pop() {
            if !fronts.admit(label, true) {
                continue;
            }
            count += 1;
            visit(label);
            for arc in self.arcs_of(label.node) {
                let (value, slack) = (label.value + arc.length, Reverse(arc.extend(label.slack.0)));
                let next = Label { value, slack, node: arc.other, ..label };
                if value < ceiling(next.node) && fronts.admit(next, false) {
                    queue.push(Reverse(next));
                }
            }
        }
        count
    }
}
