//! Costs that are shortest paths under deadlines.

mod labels;
mod network;

use labels::Fronts;
use network::UNREACHED;
pub use network::{PathStep, Paths, Target, TimedNetwork};

use super::kind::{Candidates, Kind, Layout};
use super::network::Network;
use crate::blocks::dijkstra::Dijkstra;
use crate::runtime::Runtime;
use crate::transport::groups::Groups;
use crate::transport::limits::UNUSABLE;
use crate::transport::pricing::{Collector, Findings, Keep, Offer, Query, Source};
use crate::transport::rules::Pair;
use crate::{Error, SolveError};

/// A scan's time grows with the columns that it keeps for each row.
const MOST_OFFERS: usize = 3;
/// With more labels than this, a search for each column is the better way to a search's candidates.
const MOST_LABELS: usize = 1 << 25;

/// A node, and the time at which it is reached.
type Start = Option<(usize, i64)>;

pub(super) struct Timed<'a> {
    network: &'a TimedNetwork,
    /// The same without deadlines, for whatever may be rough.
    plain: Network,
    /// One that can reach no column in time is attached to nothing.
    pub(super) rows: Vec<Start>,
    pub(super) columns: Vec<Option<Target>>,
}

impl<'a> Timed<'a> {
    pub(super) fn new(
        network: &'a TimedNetwork,
        mut rows: Vec<Start>,
        columns: Vec<Option<Target>>,
    ) -> Result<Self, Error> {
        let latest = network.latest_departures(columns.iter().flatten().copied());
        for row in &mut rows {
            row.take_if(|&mut (node, time)| latest.get(node).is_some_and(|&latest| time > latest));
        }
        let ends = columns.iter().map(|column| column.map(|it| (it.node, it.extra)));
        let plain = Network::new(network.nodes(), network.edges(), rows.iter().copied(), ends)?;
        Ok(Self { network, plain, rows, columns })
    }

    fn priced<'p>(&'p self, prices: &'p [i64]) -> impl Iterator<Item = (u32, Target, i64)> + 'p {
        let all = (0..).zip(&self.columns).zip(prices);
        all.filter_map(|((column, target), &price)| Some((column, (*target)?, price)))
    }

    /// For each of these rows, its first `most` columns in order of value, as far as the fronts keep them.
    fn offers(
        &self,
        rows: &[Start],
        columns: impl Iterator<Item = (u32, Target, i64)>,
        (limit, most): (i64, usize),
        ceiling: impl Fn(u32) -> i64,
    ) -> (Vec<Vec<Offer>>, usize) {
        let keyed = rows
            .iter()
            .enumerate()
            .filter_map(|(row, at)| at.map(|(node, time)| (node, (row, time))));
        let (by_node, waiting) = Groups::collect(self.network.nodes(), keyed);
        let fronts = match most {
            usize::MAX => Fronts::ties(self.network.nodes()),
            _ => Fronts::best(most, self.network.nodes()),
        };
        let mut offers = vec![Vec::<Offer>::new(); rows.len()];
        let work = self.network.each_label(columns, limit, fronts, ceiling, |label| {
            for &(row, time) in &waiting[by_node.get(label.node as usize)] {
                let (own, value) = (&mut offers[row], label.value + time);
                let has_room = match most {
                    usize::MAX => own.first().is_none_or(|best| best.value == value),
                    _ => own.len() < most,
                };
                if time <= label.slack.0
                    && has_room
                    && own.iter().all(|it| it.column != label.column)
                {
                    own.push(Offer { value, column: label.column });
                }
            }
        });
        (offers, work)
    }
}

impl Kind for Timed<'_> {
    fn select(&self, rows: &[u32]) -> Box<dyn Source + '_> {
        let starts = rows.iter().map(|&row| self.rows[row as usize]).collect();
        Box::new(Selection { timed: self, plain: self.plain.select(rows), rows: starts })
    }

    fn of_pairs(
        &self,
        pairs: &[(u32, u32)],
        runtime: &mut Runtime,
    ) -> Result<Vec<Option<i64>>, SolveError> {
        let keyed = pairs.iter().enumerate().filter_map(|(position, &(row, column))| {
            Some((column as usize, (position, self.rows[row as usize]?)))
        });
        let (by_column, asked) = Groups::collect(self.columns.len(), keyed);
        let tasks = by_column.iter().zip(&self.columns).filter(|(range, _)| !range.is_empty());
        let tasks = tasks.filter_map(|(range, target)| Some((&asked[range], (*target)?))).collect();
        let found = runtime.map_items(tasks, self.network.size(), |(asked, target)| {
            let starts: Vec<_> = asked.iter().map(|asked| asked.1).collect();
            // Detours for so many would take longer than the labels of all.
            let costs: Vec<_> = if 8 * starts.len() > self.rows.len().max(self.network.nodes() / 4)
            {
                let starts: Vec<_> = starts.into_iter().map(Some).collect();
                let (offers, _) =
                    self.offers(&starts, [(0, target, 0)].into_iter(), (UNUSABLE, 1), |_| {
                        UNREACHED
                    });
                offers.iter().map(|own| own.first().map(|offer| offer.value)).collect()
            } else {
                self.network
                    .paths(&starts, target)
                    .starts
                    .iter()
                    .map(|it| it.map(|it| it.0))
                    .collect()
            };
            (asked, costs)
        })?;
        let mut costs = vec![None; pairs.len()];
        for (&(position, _), cost) in
            found.into_iter().flat_map(|(asked, costs)| asked.iter().zip(costs))
        {
            costs[position] = cost;
        }
        Ok(costs)
    }

    fn candidates(
        &self,
        _: &[u32],
        (prices, limit): (&[i64], i64),
        most: usize,
        runtime: &mut Runtime,
    ) -> Result<Option<Candidates<'_>>, SolveError> {
        if most == 0
            || most > prices.len() / 4
            || self.network.nodes().saturating_mul(most) > MOST_LABELS
        {
            return Ok(None);
        }
        let (offers, work) =
            self.offers(&self.rows, self.priced(prices), (limit, most), |_| UNREACHED);
        runtime.spend(work.saturating_mul(8 + most))?;
        let prices = prices.to_vec();
        Ok(Some(Box::new(move |row, costs| {
            costs.extend(
                offers[row].iter().map(|it| (it.column, it.value - prices[it.column as usize])),
            );
        })))
    }

    fn layout(&self) -> Layout<'_> {
        let table = move |columns: std::ops::Range<usize>| -> super::Table<'_> {
            let width = columns.len();
            let mut all = vec![UNUSABLE; self.rows.len() * width];
            for (lane, target) in self.columns[columns].iter().enumerate() {
                let column = target.iter().map(|&target| (0, target, 0));
                let (offers, _) = self.offers(&self.rows, column, (UNUSABLE, 1), |_| UNREACHED);
                for (cost, own) in all.iter_mut().skip(lane).step_by(width).zip(offers) {
                    *cost = own.first().map_or(UNUSABLE, |offer| offer.value);
                }
            }
            Box::new(move |rows, costs| {
                for (&row, costs) in rows.iter().zip(costs.chunks_exact_mut(width)) {
                    costs.copy_from_slice(&all[row as usize * width..][..width]);
                }
            })
        };
        Layout::ByColumn(self.network.size().saturating_mul(32), Box::new(table))
    }

    fn arrange(
        &self,
        items: &mut [u32],
        row_of: &dyn Fn(u32) -> u32,
        runs: &Groups,
        runtime: &mut Runtime,
    ) -> Result<(), SolveError> {
        self.plain.arrange(items, row_of, runs, runtime)
    }

    fn highest(&self) -> Option<i64> {
        self.plain.highest()
    }
}

struct Selection<'a> {
    timed: &'a Timed<'a>,
    plain: Box<dyn Source + 'a>,
    rows: Vec<Start>,
}

impl Selection<'_> {
    /// Every usable pair of a row below `cutoff`. A forbidden column may have hidden others from the labels.
    fn search_from(
        &self,
        row: usize,
        query: &Query,
        cutoff: i64,
        (envelope, search): &mut (Vec<i64>, Dijkstra<i64>),
    ) -> Vec<Offer> {
        let Some(start) = self.rows[row] else { return Vec::new() };
        let estimate = |node: u32, time: i64| {
            Some(envelope[node as usize])
                .filter(|rest| rest.saturating_add(time) < cutoff && time <= query.rules.limit)
        };
        self.timed.network.advance(search, start, estimate, |_, _| (), |_, _| true);
        let offers = self.timed.priced(query.prices).filter_map(|(column, target, price)| {
            let key = Some(search.labels()[target.node]).filter(|&key| key != UNREACHED)?;
            let time = key - envelope[target.node];
            let pair = Pair { row: row as u32, column, cost: time + target.extra };
            (time <= target.deadline && query.rules.allows(pair))
                .then_some(Offer { value: pair.cost + price, column })
        });
        offers.collect()
    }
}

impl Source for Selection<'_> {
    fn scan(&self, query: &Query, runtime: &mut Runtime) -> Result<Vec<Findings>, SolveError> {
        let (timed, network) = (self.timed, self.timed.network);
        let highest = |row: usize| query.potential(row) + query.threshold;
        // A label is of use only if it stays below some row's cutoff all the way to that row.
        let starts = self
            .rows
            .iter()
            .enumerate()
            .filter_map(|(row, at)| at.map(|(node, time)| (node, time - highest(row))));
        let depths = network.distances(starts);
        let most = match query.keep {
            Keep::Promising(most) => most.clamp(1, MOST_OFFERS),
            Keep::Best => 1,
            Keep::Ties => usize::MAX,
        };
        let terms = (query.rules.limit.min(query.rules.bound), most);
        let (offers, work) = timed
            .offers(&self.rows, timed.priced(query.prices), terms, |node| -depths[node as usize]);
        runtime.spend(network.size() + work)?;

        let (mut collector, mut forwards) = (Collector::new(query), None);
        for (row, mut own) in offers.into_iter().enumerate() {
            let is_forbidden = |offer: &Offer| {
                let cost = offer.value - query.prices[offer.column as usize];
                !query.rules.allows(Pair { row: row as u32, column: offer.column, cost })
            };
            if own.first().is_some_and(|best| is_forbidden(best) && best.value < highest(row)) {
                let forwards = forwards.get_or_insert_with(|| {
                    let starts = timed
                        .priced(query.prices)
                        .map(|(_, it, price)| (it.node, it.extra + price));
                    (network.distances(starts), Dijkstra::new(network.nodes(), UNREACHED))
                });
                own = self.search_from(row, query, highest(row), forwards);
                runtime.spend(forwards.1.settled().len() + timed.columns.len())?;
            }
            own.retain(|offer| !is_forbidden(offer));
            let Some(best) = own.iter().map(|offer| offer.value).min() else { continue };
            own.retain(|offer| {
                offer.value < query.cutoff(query.potential(row), best).min(highest(row))
            });
            own.sort_unstable_by_key(|offer| offer.column);
            collector.take(row, &own);
        }
        Ok(vec![collector.finish()])
    }

    fn samples_evenly(&self) -> bool {
        true
    }

    fn coarsen(
        &self,
        groups: &Groups,
        amounts: &[u64],
        runtime: &mut Runtime,
    ) -> Result<Box<dyn Source + '_>, SolveError> {
        self.plain.coarsen(groups, amounts, runtime)
    }
}
