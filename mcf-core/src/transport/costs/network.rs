//! Costs that are shortest paths.
//!
//! A scan first searches from all columns at once, each starting at its price. That gives every
//! node v its best value B(v). A column that is within reach of the best at some row is so at every
//! node on the way there, so its own search can stop wherever it is not, and covers little more than
//! its own territory. If a row may not use its best column, the *horizon* at which searches stop is
//! raised around it, to its potential minus the distance to it.

use std::sync::{Mutex, PoisonError};

use super::search::{Graph, Search, UNREACHED};
use super::{Kind, index};
use crate::transport::check_count;
use crate::transport::scan::{Collector, Findings, Groups, Keep, NONE, Offer, Pair, Query, Source};
use crate::transport::workers::Workers;
use crate::{Error, SolveError};

/// Columns that are searched from before their findings are thinned out.
const BATCH: usize = 64;
const MOST_COST: i128 = 1 << 58;

/// A node, or [`NONE`], and the extra cost of getting to it.
#[derive(Clone, Copy, Default)]
struct Attachment {
    node: u32,
    extra: i64,
}

pub(super) struct Network {
    graph: Graph,
    rows: Vec<Attachment>,
    columns: Vec<Attachment>,
    highest: i64,
    /// Cleared searches, kept since a new one takes time for every node.
    idle: Mutex<Vec<Search>>,
}

impl Network {
    pub(super) fn new(
        nodes: usize,
        edges: impl IntoIterator<Item = (usize, usize, i64)>,
        rows: impl IntoIterator<Item = Option<(usize, i64)>>,
        columns: impl IntoIterator<Item = Option<(usize, i64)>>,
    ) -> Result<Self, Error> {
        check_count("the list of nodes", nodes)?;
        let edges = edges.into_iter().enumerate().map(|(edge, (a, b, length))| {
            let end = |node| index("the list of edges", "node", node, nodes);
            Ok((end(a)?, end(b)?, not_negative("the length of edge", edge, length)?))
        });
        let edges = edges.collect::<Result<Vec<_>, Error>>()?;
        check_count("the list of edges", edges.len())?;
        let rows = attach("the list of rows", "the extra cost of row", nodes, rows)?;
        let columns = attach("the list of columns", "the extra cost of column", nodes, columns)?;
        let farthest = |all: &[Attachment]| all.iter().map(|it| it.extra).fold(0, i64::max);
        let lengths = edges.iter().map(|edge| edge.2).chain([farthest(&rows), farthest(&columns)]);
        let highest: i128 = lengths.map(i128::from).sum();
        if highest > MOST_COST {
            return Err(Error::out_of_range(
                "the network's total length",
                "2^58",
                "use a coarser unit",
            ));
        }
        let graph = Graph::new(nodes, &edges);
        Ok(Self { graph, rows, columns, highest: highest as i64, idle: Mutex::default() })
    }

    pub(super) fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.columns.len())
    }

    fn with_search<T>(&self, task: impl FnOnce(&mut Search) -> T) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let reused = idle().pop();
        let mut search = reused.unwrap_or_else(|| Search::new(&self.graph));
        let result = task(&mut search);
        search.clear();
        idle().push(search);
        result
    }

    /// The costs from one column to some rows, searching no farther than they are.
    fn costs_from(&self, column: usize, rows: impl Iterator<Item = u32>) -> Vec<Option<i64>> {
        let from = self.columns[column];
        self.with_search(|search| {
            let mut settled = -1;
            if from.node != NONE {
                search.reach(from.node, from.extra);
            }
            let cost = |row: u32| {
                let to = self.rows[row as usize];
                while *search.labels.get(to.node as usize)? > settled {
                    let (node, label) = search.settle()?;
                    search.spread(&self.graph, node, |_, _| true);
                    settled = label;
                }
                Some(search.labels[to.node as usize] + to.extra)
            };
            rows.map(cost).collect()
        })
    }
}

fn not_negative(what: &str, index: usize, length: i64) -> Result<i64, Error> {
    let error =
        || Error::out_of_range(format!("{what} {index}"), "zero", "give none that is negative");
    (length >= 0).then_some(length).ok_or_else(error)
}

fn attach(
    list: &str,
    what: &str,
    nodes: usize,
    places: impl IntoIterator<Item = Option<(usize, i64)>>,
) -> Result<Vec<Attachment>, Error> {
    let places = places.into_iter().enumerate().map(|(item, place)| {
        let Some((node, extra)) = place else { return Ok(Attachment { node: NONE, extra: 0 }) };
        Ok(Attachment {
            node: index(list, "node", node, nodes)?,
            extra: not_negative(what, item, extra)?,
        })
    });
    let places = places.collect::<Result<Vec<_>, Error>>()?;
    check_count(list, places.len()).map(|()| places)
}

impl Kind for Network {
    fn select<'a>(&'a self, rows: &'a [u32]) -> Box<dyn Source + 'a> {
        Box::new(Selection::new(self, rows.iter().map(|&row| self.rows[row as usize]).collect()))
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        workers: &mut Workers,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        let keyed = pairs.iter().enumerate().map(|(position, pair)| (pair.1 as usize, position));
        let (by_column, positions) = Groups::collect(self.columns.len(), keyed);
        let asked: Vec<_> =
            by_column.iter().enumerate().filter(|(_, range)| !range.is_empty()).collect();
        let found = workers.map(asked.len(), self.graph.size(), |task| {
            let (column, range) = asked[task].clone();
            self.costs_from(column, positions[range].iter().map(|&position| pairs[position].0))
        })?;
        let mut costs = vec![None; pairs.len()];
        positions.iter().zip(found.into_iter().flatten()).for_each(|(&at, cost)| costs[at] = cost);
        Ok(costs)
    }

    fn highest(&self) -> Option<i64> {
        Some(self.highest)
    }
}

struct Selection<'a> {
    network: &'a Network,
    rows: Vec<Attachment>,
    by_node: Groups,
    rows_at: Vec<u32>,
}

/// How far the searches of one scan must go.
struct Horizon {
    /// For each node, minus the lowest value that is of no interest there.
    negated: Vec<i64>,
    /// For each row, the lowest value that is of no interest.
    cutoffs: Vec<i64>,
    /// Whether every row is sure to be offered its best pair.
    is_complete: bool,
}

impl<'a> Selection<'a> {
    fn new(network: &'a Network, rows: Vec<Attachment>) -> Self {
        let attached = (0..).zip(&rows).filter(|(_, at)| at.node != NONE);
        let keyed = attached.map(|(row, at)| (at.node as usize, row));
        let (by_node, rows_at) = Groups::collect(network.graph.nodes(), keyed);
        Self { network, rows, by_node, rows_at }
    }

    /// Each node's best value, and the column that gives it, whatever the rules.
    fn territories(&self, prices: &[i64]) -> (Vec<i64>, Vec<u32>) {
        let graph = &self.network.graph;
        let (mut search, mut owners) = (Search::new(graph), vec![NONE; graph.nodes()]);
        for (column, (at, price)) in (0..).zip(self.network.columns.iter().zip(prices)) {
            if at.node != NONE && search.reach(at.node, price + at.extra) {
                owners[at.node as usize] = column;
            }
        }
        while let Some((node, _)) = search.settle() {
            search.spread(graph, node, |next, _| {
                owners[next as usize] = owners[node as usize];
                true
            });
        }
        (search.labels, owners)
    }

    /// Unless `is_thorough`, a row that may not use its best column looks only a little farther.
    fn horizon(
        &self,
        query: &Query,
        (best, owners): &(Vec<i64>, Vec<u32>),
        is_thorough: bool,
    ) -> Horizon {
        let winner = |row: u32| {
            let at = self.rows[row as usize];
            let column = *owners.get(at.node as usize).filter(|&&owner| owner != NONE)?;
            let value = best[at.node as usize] + at.extra;
            Some((Pair { row, column, cost: value - query.prices[column as usize] }, value))
        };
        let winners = (0..self.rows.len() as u32).filter_map(winner);
        // A reach beyond the width of a territory would send every search over the whole network.
        let mut costs: Vec<_> = winners.clone().map(|(pair, _)| pair.cost).collect();
        let quartile = costs.len() / 4;
        let width = if costs.is_empty() { 0 } else { *costs.select_nth_unstable(quartile).1 };
        let reach = query.reach.min(width).max(1);

        let near = |&best: &i64| if best == UNREACHED { UNREACHED } else { -(best + reach) };
        let mut search = Search::below(best.iter().map(near).collect());
        let (mut cutoffs, mut is_complete) = (vec![i64::MIN; self.rows.len()], true);
        for (pair, value) in winners {
            let (row, at) = (pair.row as usize, self.rows[pair.row as usize]);
            let potential = query.potential(row);
            if query.rules.allows(pair) {
                cutoffs[row] = query.cutoff(potential, value).min(value + reach);
                continue;
            }
            cutoffs[row] = potential + reach.min(query.reach);
            if !is_thorough && cutoffs[row] > value + 4 * width + 1 {
                (cutoffs[row], is_complete) = (value + 4 * width + 1, false);
            }
            search.reach(at.node, at.extra - cutoffs[row]);
        }
        while let Some((node, _)) = search.settle() {
            search.spread(&self.network.graph, node, |_, _| true);
        }
        Horizon { negated: search.labels, cutoffs, is_complete }
    }

    /// The usable pairs of one column that are below their rows' cutoffs.
    fn pairs_of(&self, column: usize, query: &Query, horizon: &Horizon) -> Vec<Pair> {
        let (from, price) = (self.network.columns[column], query.prices[column]);
        let admit = |node: u32, distance: i64| {
            distance <= query.rules.limit && distance + price < -horizon.negated[node as usize]
        };
        let mut pairs = Vec::new();
        if from.node == NONE || !admit(from.node, from.extra) {
            return pairs;
        }
        self.network.with_search(|search| {
            search.reach(from.node, from.extra);
            while let Some((node, distance)) = search.settle() {
                for &row in &self.rows_at[self.by_node.get(node as usize)] {
                    let cost = distance + self.rows[row as usize].extra;
                    let pair = Pair { row, column: column as u32, cost };
                    if cost + price < horizon.cutoffs[row as usize] && query.rules.allows(pair) {
                        pairs.push(pair);
                    }
                }
                search.spread(&self.network.graph, node, admit);
            }
        });
        pairs
    }

    /// Searches from every column, and hands over the pairs batch by batch, column by column.
    fn search_all(
        &self,
        query: &Query,
        horizon: &Horizon,
        workers: &mut Workers,
        mut take: impl FnMut(Vec<Pair>),
    ) -> Result<(), SolveError> {
        let columns = self.network.columns.len();
        for first in (0..columns).step_by(BATCH) {
            let (count, work) =
                (BATCH.min(columns - first), 16 * self.network.graph.size() / columns);
            let found =
                workers.map(count, work, |task| self.pairs_of(first + task, query, horizon))?;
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
            offers
                .extend(pairs.iter().map(|pair| Offer { value: value(pair), column: pair.column }));
            collector.take(pairs[0].row as usize, &mut offers);
        }
        collector.finish().pairs
    }

    /// Builds the rows' sets as a trie, since there may be far more ties than distinct sets.
    fn ties(
        &self,
        query: &Query,
        horizon: &Horizon,
        workers: &mut Workers,
    ) -> Result<Findings, SolveError> {
        // Each set is an earlier one, a last column, and the latest set to extend it. Set 0 is empty.
        let (mut trie, mut set_of) = (vec![(0, NONE, 0)], vec![0; self.rows.len()]);
        self.search_all(query, horizon, workers, |pairs| {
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
        for ((row, set), seat) in (0..).zip(set_of).zip(query.seats) {
            if set == 0 || (trie[set].0, trie[set].1) == (0, seat.column) {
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

impl Source for Selection<'_> {
    fn scan(&self, query: &Query, workers: &mut Workers) -> Result<Vec<Findings>, SolveError> {
        let territories = self.territories(query.prices);
        workers.spend(self.network.graph.size())?;
        let mut is_thorough = !matches!(query.keep, Keep::Promising(_));
        loop {
            let horizon = self.horizon(query, &territories, is_thorough);
            if query.keep == Keep::Ties {
                return Ok(vec![self.ties(query, &horizon, workers)?]);
            }
            let (mut pairs, mut most) = (Vec::new(), 8 * self.rows.len());
            self.search_all(query, &horizon, workers, |found| {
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
            if horizon.is_complete || pairs.iter().any(improves) {
                return Ok(vec![Findings { pairs, ..Findings::default() }]);
            }
            is_thorough = true;
        }
    }

    fn coarsen(&self, groups: &Groups, _: &[u64]) -> Box<dyn Source + '_> {
        Box::new(Selection::new(
            self.network,
            groups.delegates().map(|row| self.rows[row]).collect(),
        ))
    }
}
