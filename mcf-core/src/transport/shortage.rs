//! The Hall violators of a shortage (Hall, 1935): groups of full columns whose rows have more than
//! they take, and nowhere else to go.
//!
//! The duals of the big-M method show the minimum cut. A column is *short* if its price includes M, so
//! that one more unit of its capacity would place one more unit. A part is short if its potential does,
//! and then every column that it can use is short. A group is a connected component of the usable pairs
//! of short parts, found by hooking as in Borůvka's algorithm, with scans in place of lists of edges.

use super::level::Level;
use super::limits::{BIG_M, NONE, cost_bound, is_short};
use super::pricing::{BasicArc, Keep, Query};
use super::simplex::Basis;
use crate::SolveError;
use crate::runtime::Runtime;

/// A price at which no part takes a column.
const CLOSED: i64 = BIG_M;

#[derive(Default)]
pub(super) struct Shortage {
    /// The columns of each group, in increasing order. Groups are in order of their first columns.
    pub(super) groups: Vec<Vec<usize>>,
    /// For each short part with an open column in reach, its group; for the others [`NONE`].
    pub(super) group_of_part: Vec<u32>,
}

/// Finds the components without listing the pairs. With prices that rank the components found so
/// far, a scan gives each part the first component that it can use, and with the ranks reversed the
/// last. These are merged, until they are the same for every part.
pub(super) fn find(
    level: &Level,
    basis: &Basis,
    columns: usize,
    runtime: &mut Runtime,
) -> Result<Shortage, SolveError> {
    let is_open =
        |&column: &usize| is_short(basis.prices()[column]) && level.capacities[column] > 0;
    let open: Vec<_> = (0..columns).filter(is_open).collect();
    let mut components = Components((0..columns as u32).collect());
    let mut anchors = vec![NONE; level.len()];
    let mut basic_arcs = Vec::with_capacity(level.len());
    for (anchor, basic) in anchors.iter_mut().zip(&basis.basic_arcs) {
        let is_short = is_short(basic.potential(basis.prices()));
        basic_arcs
            .push(BasicArc::whole(level.root(), if is_short { CLOSED / 2 } else { -CLOSED / 2 }));
        if is_short && (basic.column as usize) < columns && is_open(&(basic.column as usize)) {
            *anchor = basic.column;
        }
    }

    let step = 2 * cost_bound(columns) + 1;
    let mut prices = vec![CLOSED; level.root() as usize];
    prices.push(0);
    let (mut count, mut quiet_scans) = (open.len(), 0);
    for is_reversed in [false, true].into_iter().cycle().take_while(|_| !open.is_empty()) {
        for &column in &open {
            let rank = i64::from(components.find(column as u32));
            prices[column] = step * if is_reversed { columns as i64 - rank } else { rank };
        }
        let query = Query {
            prices: &prices,
            basic_arcs: &basic_arcs,
            rules: &level.rules,
            threshold: 0,
            keep: Keep::Best,
        };
        quiet_scans += 1;
        for pair in level.source.scan(&query, runtime)?.into_iter().flat_map(|found| found.pairs) {
            debug_assert!(is_open(&(pair.column as usize)), "no usable pair leaves the cut");
            let anchor = std::mem::replace(&mut anchors[pair.row as usize], pair.column);
            if anchor != NONE && components.merge(anchor, pair.column) {
                (count, quiet_scans) = (count - 1, 0);
            }
        }
        if count == 1 || quiet_scans == 2 {
            break;
        }
    }

    let (mut groups, mut group_of) = (Vec::<Vec<usize>>::new(), vec![NONE; columns]);
    for &column in &open {
        let first = components.find(column as u32) as usize;
        if first == column {
            group_of[first] = groups.len() as u32;
            groups.push(Vec::new());
        }
        group_of[column] = group_of[first];
        groups[group_of[first] as usize].push(column);
    }
    anchors
        .iter_mut()
        .filter(|anchor| **anchor != NONE)
        .for_each(|it| *it = group_of[*it as usize]);
    Ok(Shortage { groups, group_of_part: anchors })
}

/// Disjoint sets of columns, each named by its lowest member.
struct Components(Vec<u32>);

impl Components {
    fn find(&mut self, mut column: u32) -> u32 {
        while self.0[column as usize] != column {
            let above = self.0[self.0[column as usize] as usize];
            self.0[column as usize] = above;
            column = above;
        }
        column
    }

    /// Whether the two were apart.
    fn merge(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
        a != b
    }
}
