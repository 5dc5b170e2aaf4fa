//! A scan of a network through its Voronoi diagram (Erwig, 2000), with prices as additive weights. It
//! takes the time of a few searches, and not of one for each column.
//!
//! One Dijkstra search from all columns at once, each starting at its price, gives every node its best
//! value: the lower *envelope*. That is a feasible potential, and a column's *gap* at a node, its value
//! there minus the envelope, is a distance in reduced lengths. So the column's own search can go in
//! order of gap, as A* does, covering first its own Voronoi cell and then the nodes where it comes
//! closest. If a row may not use its best column, the envelope is raised around it to the row's
//! potential minus the distance, which keeps it feasible.

use std::borrow::Borrow;

use super::model::{Attachment, Network};
use crate::SolveError;
use crate::blocks::dijkstra::Dijkstra;
use crate::runtime::Runtime;
use crate::transport::costs::network::graph::UNREACHED;
use crate::transport::groups::Groups;
use crate::transport::limits::NONE;
use crate::transport::pricing::{Collector, Direct, Findings, Keep, Offer, Query, Source};
use crate::transport::rules::Pair;

/// Columns that are searched from before their findings are thinned out.
const BATCH: usize = 64;

pub(super) struct Selection<N> {
    network: N,
    rows: Vec<Attachment>,
    by_node: Groups,
    rows_at: Vec<u32>,
}

/// How far the searches of one scan must go.
struct Envelope {
    /// The envelope at each node, or [`UNREACHED`].
    values: Vec<i64>,
    /// The column that is best at each node, whatever the rules.
    owners: Vec<u32>,
    /// For each row, the lowest value that is of no interest.
    cutoffs: Vec<i64>,
    /// The rows that may not use their best column.
    barred: Vec<u32>,
}

impl<N: Borrow<Network> + Send + Sync> Selection<N> {
    pub(super) fn new(network: N, rows: Vec<Attachment>) -> Self {
        let attached = (0..).zip(&rows).filter(|(_, at)| at.node != NONE);
        let keyed = attached.map(|(row, at)| (at.node as usize, row));
        let (by_node, rows_at) = Groups::collect(network.borrow().graph.nodes(), keyed);
        Self { network, rows, by_node, rows_at }
    }

    fn network(&self) -> &Network {
        self.network.borrow()
    }

    /// Only a contracted network can have costs that are out of range, and it may ignore them.
    fn limit(query: &Query) -> i64 {
        query.rules.limit.min(query.rules.bound)
    }

    fn envelope(&self, query: &Query) -> Envelope {
        let starts = self.network().columns.iter().zip(query.prices);
        let (values, owners) =
            self.network().graph.voronoi(starts.map(|(at, price)| (at.node, price + at.extra)));
        let (mut cutoffs, mut barred) = (vec![i64::MIN; self.rows.len()], Vec::new());
        for ((row, at), cutoff) in (0..).zip(&self.rows).zip(&mut cutoffs) {
            let Some(&column) = owners.get(at.node as usize).filter(|&&owner| owner != NONE) else {
                continue;
            };
            let (value, potential) =
                (values[at.node as usize] + at.extra, query.potential(row as usize));
            if query.rules.allows(Pair { row, column, cost: value - query.prices[column as usize] })
            {
                *cutoff = query.cutoff(potential, value);
            } else {
                *cutoff = potential + query.threshold;
                barred.extend((value < potential).then_some(row));
            }
        }
        Envelope { values, owners, cutoffs, barred }
    }

    /// Makes sure that the barred rows are offered every pair below their potentials.
    fn raise(&self, query: &Query, envelope: &mut Envelope) {
        let negated = |value: i64| if value == UNREACHED { UNREACHED } else { -value };
        let mut search =
            Dijkstra::below(envelope.values.drain(..).map(negated).collect(), UNREACHED);
        for row in envelope.barred.drain(..) {
            let at = self.rows[row as usize];
            search.relax(at.node, at.extra - query.potential(row as usize));
        }
        while let Some((node, label)) = search.settle() {
            self.network().graph.spread(&mut search, node, |_, length| Some(label + length));
        }
        envelope.values = search.labels.into_iter().map(negated).collect();
    }

    /// Usable pairs of one column that are below their rows' cutoffs: all that the query needs, and
    /// others as far as a budget of nodes goes.
    fn pairs_of(&self, column: usize, query: &Query, envelope: &Envelope) -> Vec<Pair> {
        let network = self.network();
        let (from, price, limit) =
            (network.columns[column], query.prices[column], Self::limit(query));
        let mut budget = match query.keep {
            Keep::Promising(most) => {
                most / 2 * network.graph.nodes().div_ceil(network.columns.len())
            }
            Keep::Best => 0,
            Keep::Ties => usize::MAX,
        };
        let gap = |node: u32, distance: i64| {
            let gap = distance + price - envelope.values[node as usize];
            (distance <= limit && gap < query.threshold.max(1)).then_some(gap)
        };
        let mut pairs = Vec::new();
        let Some(first) = (from.node != NONE).then(|| gap(from.node, from.extra)).flatten() else {
            return pairs;
        };
        network.with_search(|search| {
            search.relax(from.node, first);
            while let Some((node, here)) = search.settle() {
                let is_needed =
                    here < 0 || (here == 0 && envelope.owners[node as usize] == column as u32);
                match budget {
                    _ if is_needed => {}
                    0 if here > 0 => break,
                    0 => continue,
                    _ => budget -= 1,
                }
                let distance = here + envelope.values[node as usize] - price;
                for &row in &self.rows_at[self.by_node.get(node as usize)] {
                    let cost = distance + self.rows[row as usize].extra;
                    let pair = Pair { row, column: column as u32, cost };
                    if cost <= limit
                        && cost + price < envelope.cutoffs[row as usize]
                        && query.rules.allows(pair)
                    {
                        pairs.push(pair);
                    }
                }
                network.graph.spread(search, node, |next, length| gap(next, distance + length));
            }
        });
        pairs
    }

    /// Searches from every column, and hands over the pairs batch by batch, column by column.
    fn search_all(
        &self,
        query: &Query,
        envelope: &Envelope,
        runtime: &mut Runtime,
        mut take: impl FnMut(Vec<Pair>),
    ) -> Result<(), SolveError> {
        let columns = self.network().columns.len();
        for first in (0..columns).step_by(BATCH) {
            let (count, work) =
                (BATCH.min(columns - first), 8 * self.network().graph.size() / columns);
            let found =
                runtime.map(count, work, |task| self.pairs_of(first + task, query, envelope))?;
            found.into_iter().for_each(&mut take);
        }
        Ok(())
    }

    /// Keeps those pairs that the query wants.
    fn thin_out(&self, query: &Query, pairs: &[Pair]) -> Vec<Pair> {
        let (_, pairs) =
            Groups::collect(self.rows.len(), pairs.iter().map(|&pair| (pair.row as usize, pair)));
        let (mut collector, mut offers) = (Collector::new(query), Vec::new());
        for pairs in pairs.chunk_by(|a, b| a.row == b.row) {
            let value = |pair: &Pair| pair.cost + query.prices[pair.column as usize];
            offers.clear();
            offers
                .extend(pairs.iter().map(|pair| Offer { value: value(pair), column: pair.column }));
            collector.take(pairs[0].row as usize, &offers);
        }
        collector.finish().pairs
    }

    /// Builds the rows' sets as a trie, since there may be far more ties than distinct sets.
    fn ties(
        &self,
        query: &Query,
        envelope: &Envelope,
        runtime: &mut Runtime,
    ) -> Result<Findings, SolveError> {
        // Each set is an earlier one, a last column, and the latest set to extend it. Set 0 is empty.
        let (mut trie, mut set_of) = (vec![(0, NONE, 0)], vec![0; self.rows.len()]);
        self.search_all(query, envelope, runtime, |pairs| {
            for Pair { row, column, .. } in pairs {
                let set: usize = set_of[row as usize];
                if trie[trie[set].2].1 != column {
                    trie[set].2 = trie.len();
                    trie.push((set, column, 0));
                }
                set_of[row as usize] = trie[set].2;
            }
        })?;
        let (mut findings, mut position) = (Findings::default(), vec![NONE; trie.len()]);
        for ((row, set), basic) in (0..).zip(set_of).zip(query.basic_arcs) {
            if set == 0 || (trie[set].0, trie[set].1) == (0, basic.column) {
                continue;
            }
            if position[set] == NONE {
                position[set] = findings.sets.len() as u32;
                let chain = std::iter::successors(Some(set), |&set| {
                    Some(trie[set].0).filter(|&it| it != 0)
                });
                let mut columns: Vec<_> = chain.map(|set| trie[set].1).collect();
                columns.reverse();
                findings.sets.push(columns);
            }
            findings.ties.push((row, position[set]));
        }
        Ok(findings)
    }
}

impl<N: Borrow<Network> + Send + Sync> Direct for Selection<N> {
    fn solve(
        &self,
        amounts: &[i64],
        capacities: &[i64],
        runtime: &mut Runtime,
    ) -> Result<Option<Vec<(Pair, i64)>>, SolveError> {
        self.network().transship(&self.rows, [amounts, capacities], runtime)
    }
}

impl<N: Borrow<Network> + Send + Sync> Source for Selection<N> {
    fn scan(&self, query: &Query, runtime: &mut Runtime) -> Result<Vec<Findings>, SolveError> {
        let mut envelope = self.envelope(query);
        runtime.spend(self.network().graph.size())?;
        // While prices are far off, a raised envelope would send every search over the whole network.
        if !matches!(query.keep, Keep::Promising(_)) {
            self.raise(query, &mut envelope);
        }
        if query.keep == Keep::Ties {
            return Ok(vec![self.ties(query, &envelope, runtime)?]);
        }
        loop {
            let (mut pairs, mut most) = (Vec::new(), 16 * self.rows.len());
            self.search_all(query, &envelope, runtime, |found| {
                pairs.extend(found);
                if pairs.len() > most {
                    pairs = self.thin_out(query, &pairs);
                    most = most.max(2 * pairs.len());
                }
            })?;
            let pairs = self.thin_out(query, &pairs);
            let improves = |pair: &Pair| {
                pair.cost + query.prices[pair.column as usize] < query.potential(pair.row as usize)
            };
            if envelope.barred.is_empty() || pairs.iter().any(improves) {
                return Ok(vec![Findings { pairs, ..Findings::default() }]);
            }
            self.raise(query, &mut envelope);
        }
    }

    fn direct(&self) -> Option<&dyn Direct> {
        Some(self)
    }

    fn samples_evenly(&self) -> bool {
        true
    }

    fn coarsen(
        &self,
        groups: &Groups,
        _: &[u64],
        runtime: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        let rows: Vec<_> = groups.delegates().map(|row| self.rows[row]).collect();
        Ok(match self.network().contract(&rows, runtime)? {
            None => Box::new(Selection::new(self.network(), rows)),
            Some(mut smaller) => {
                let rows = std::mem::take(&mut smaller.rows);
                Box::new(Selection::new(smaller, rows))
            }
        })
    }
}
