//! Each row's few best columns at given prices.

use super::stop::Solved;
use crate::Options;
use crate::runtime::Runtime;
use crate::runtime::vector::instruction_set;
use crate::transport::Transport;
use crate::transport::costs::{Layout, Table};
use crate::transport::limits::UNUSABLE;

/// No problem may use a cost beyond this, so cutting costs to it only keeps sums in range.
const LARGEST: i64 = 1 << 58;
/// Pairs in a task, if costs come by row.
const TASK: usize = 1 << 19;
/// Columns in a task, if costs come by column.
const STRIP: usize = 8;

/// For each row that was asked for, its pairs in order of cost plus price.
pub(super) struct Cheapest {
    starts: Vec<usize>,
    /// Columns and costs.
    pairs: Vec<(u32, i64)>,
}

impl Cheapest {
    /// The `most` best usable pairs of each of `rows`, or all if it has no more. Prices are from 0
    /// to 2^60, and a column without one is closed.
    pub(super) fn new(
        transport: &Transport,
        rows: &[u32],
        prices: &[Option<i64>],
        most: usize,
        options: &Options,
    ) -> Solved<Self> {
        let mut forbidden = transport.forbidden.to_vec();
        forbidden.sort_unstable();
        let prices: Vec<_> = prices.iter().map(|price| price.unwrap_or(UNUSABLE)).collect();
        let limit = transport.limit.min(UNUSABLE - 1);
        let query = Query { prices: &prices, forbidden: &forbidden, limit, most };
        let (columns, runtime) = (prices.len(), &mut Runtime::for_transport(options));
        if rows.is_empty() || columns == 0 {
            return Ok(Self { starts: vec![0; rows.len() + 1], pairs: Vec::new() });
        }
        let wanted = most + rows.iter().map(|&row| query.forbidden(row).len()).max().unwrap_or(0);
        let candidates = transport.costs.candidates(rows, (&prices, limit), wanted, runtime)?;
        let each = if candidates.is_some() { 16 * wanted } else { columns };
        let chunks: Vec<_> = rows.chunks(TASK.div_ceil(each)).collect();
        let work = chunks[0].len() * each;
        let parts = match transport.costs.layout() {
            _ if let Some(candidates) = candidates => runtime.map(chunks.len(), work, |task| {
                query.select(chunks[task], |at, offers| {
                    candidates(chunks[task][at] as usize, offers)
                })
            })?,
            Layout::ByRow(table) => runtime.map(chunks.len(), work, |task| {
                query.read(&table(0..columns), chunks[task], 0..columns)
            })?,
            Layout::Listed(list) => runtime.map(chunks.len(), work, |task| {
                query.select(chunks[task], |at, offers| {
                    let (columns, costs) = list(chunks[task][at] as usize);
                    offers.extend(columns.iter().copied().zip(costs.iter().copied()));
                })
            })?,
            Layout::ByColumn(work, table) => {
                let mut best = query.select(rows, |_, _| {});
                for first in (0..columns).step_by(STRIP * 2) {
                    let mut strips = runtime.map(2, STRIP.saturating_mul(work), |task| {
                        let strip = columns.min(first + task * STRIP)
                            ..columns.min(first + (task + 1) * STRIP);
                        (!strip.is_empty()).then(|| query.read(&table(strip.clone()), rows, strip))
                    })?;
                    strips.push(Some(best));
                    best = query.select(rows, |at, offers| {
                        strips.iter().flatten().for_each(|strip| offers.extend(strip.of(at)));
                    });
                }
                vec![best]
            }
        };
        let mut all = Self::with_room(rows.len(), parts.iter().map(|part| part.pairs.len()).sum());
        for part in parts {
            all.starts.extend(part.starts[1..].iter().map(|start| all.pairs.len() + start));
            all.pairs.extend(part.pairs);
        }
        Ok(all)
    }

    fn with_room(rows: usize, pairs: usize) -> Self {
        let mut starts = Vec::with_capacity(rows + 1);
        starts.push(0);
        Self { starts, pairs: Vec::with_capacity(pairs) }
    }

    /// The columns and costs of the row at this position among those asked for.
    pub(super) fn of(&self, position: usize) -> &[(u32, i64)] {
        &self.pairs[self.starts[position]..self.starts[position + 1]]
    }
}

struct Query<'a> {
    /// [`UNUSABLE`] for a closed column.
    prices: &'a [i64],
    /// Sorted.
    forbidden: &'a [(usize, usize)],
    limit: i64,
    most: usize,
}

impl Query<'_> {
    fn forbidden(&self, row: u32) -> &[(usize, usize)] {
        let before = |end: usize| self.forbidden.partition_point(|pair| pair.0 < end);
        &self.forbidden[before(row as usize)..before(row as usize + 1)]
    }

    /// Keeps the best of the columns and costs that `offer` lists for the row at each position.
    fn select(&self, rows: &[u32], mut offer: impl FnMut(usize, &mut Vec<(u32, i64)>)) -> Cheapest {
        let (mut best, mut offers) = (Cheapest::with_room(rows.len(), 0), Vec::new());
        let mut ranked = Vec::new();
        for (at, &row) in rows.iter().enumerate() {
            offer(at, &mut offers);
            let forbidden = self.forbidden(row);
            ranked.clear();
            for (column, cost) in offers.drain(..) {
                let price = self.prices[column as usize];
                if cost <= self.limit
                    && price != UNUSABLE
                    && forbidden.binary_search(&(row as usize, column as usize)).is_err()
                {
                    // One integer sorts much faster than a pair.
                    ranked.push(
                        i128::from(cost.clamp(-LARGEST, LARGEST) + price) << 32
                            | i128::from(column),
                    );
                }
            }
            if ranked.len() > self.most + 8 {
                ranked.select_nth_unstable(self.most);
                ranked.truncate(self.most);
            }
            ranked.sort_unstable();
            let pair =
                |&key: &i128| (key as u32, (key >> 32) as i64 - self.prices[key as u32 as usize]);
            best.pairs.extend(ranked.iter().take(self.most).map(pair));
            best.starts.push(best.pairs.len());
        }
        best
    }

    fn read(&self, table: &Table, rows: &[u32], columns: std::ops::Range<usize>) -> Cheapest {
        let (width, prices) = (columns.len(), &self.prices[columns.clone()]);
        let (mut costs, mut values) = (vec![0; width], vec![0; width]);
        let mut minima = Vec::new();
        self.select(rows, |at, offers| {
            table(&rows[at..=at], &mut costs);
            let wanted = self.most + self.forbidden(rows[at]).len();
            fearless_simd::dispatch!(instruction_set(), _simd => {
                for ((value, &cost), &price) in values.iter_mut().zip(&costs).zip(prices) {
                    let is_usable = (cost <= self.limit) & (price != UNUSABLE);
                    *value = if is_usable { cost.clamp(-LARGEST, LARGEST).wrapping_add(price) } else { UNUSABLE };
                }
                let highest = threshold(&values, wanted, &mut minima);
                for (block, values) in values.chunks(64).enumerate() {
                    let mut found = 0u64;
                    for (bit, &value) in values.iter().enumerate() {
                        found |= u64::from(value <= highest) << bit;
                    }
                    while found != 0 {
                        let at = 64 * block + found.trailing_zeros() as usize;
                        offers.push(((columns.start + at) as u32, costs[at]));
                        found &= found - 1;
                    }
                }
            });
        })
    }
}

/// A value below [`UNUSABLE`] that the `wanted` least do not exceed, and few others. The minima of
/// interleaved lanes are found in vector code, and are distinct entries.
#[inline(always)]
fn threshold(values: &[i64], wanted: usize, minima: &mut Vec<i64>) -> i64 {
    let lanes = (2 * wanted).next_multiple_of(16);
    if values.len() < 2 * lanes {
        return UNUSABLE - 1;
    }
    minima.clear();
    minima.resize(lanes, UNUSABLE);
    for chunk in values.chunks_exact(lanes) {
        for (least, chunk) in
            minima.as_chunks_mut::<16>().0.iter_mut().zip(chunk.as_chunks::<16>().0)
        {
            for lane in 0..16 {
                least[lane] = least[lane].min(chunk[lane]);
            }
        }
    }
    (*minima.select_nth_unstable(wanted - 1).1).min(UNUSABLE - 1)
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::transport::Costs;

    #[test]
    fn boxes_of_points_lose_no_best_pair() {
        let rng = &mut StdRng::seed_from_u64(1);
        let [from, to] = [1100, 32].map(|count| {
            (0..count).map(|_| [(); 2].map(|()| rng.random_range(0.0..99.0))).collect::<Vec<_>>()
        });
        let prices: Vec<_> =
            (0..32).map(|it| (it % 7 > 0).then(|| rng.random_range(0..40))).collect();
        let points = Costs::euclidean(&from, &to, 1.0).unwrap();
        let matrix: Vec<_> = (0..32).map(|it| points.of_column(it).unwrap()).collect();
        let plain = Costs::from_fn(1100, 32, |row, column| matrix[column][row]);
        let asked: Vec<_> = (9..1100).collect();
        for limit in [i64::MAX, 25] {
            let [pruned, plain] = [&points, &plain].map(|costs| {
                let transport = Transport::new(&[], &[], costs).max_cost(limit).forbid(&[(9, 1)]);
                Cheapest::new(&transport, &asked, &prices, 3, &Options::new()).unwrap()
            });
            assert_eq!((pruned.starts, pruned.pairs), (plain.starts, plain.pairs));
        }
    }

    #[test]
    fn every_kind_of_costs_lists_the_best_pairs() {
        let (nodes, rows, columns) = (40, 25, 90);
        for seed in 0..40 {
            let rng = &mut StdRng::seed_from_u64(seed);
            let mut below = |end: usize| rng.random_range(0..end);
            let edges: Vec<_> =
                (0..60).map(|_| (below(nodes), below(nodes), below(30) as i64)).collect();
            let [from, to] = [rows, columns].map(|count| {
                (0..count).map(|_| Some((below(nodes), below(9) as i64))).collect::<Vec<_>>()
            });
            let prices: Vec<_> =
                (0..columns).map(|_| (below(5) > 0).then(|| below(60) as i64)).collect();
            let forbidden: Vec<_> = (0..30).map(|_| (below(rows), below(columns))).collect();
            let (limit, most) = ([i64::MAX, 40][below(2)], [1, 3, 8, 50][below(4)]);

            let network = Costs::network(nodes, edges, from, to).unwrap();
            let matrix: Vec<_> = (0..columns).map(|it| network.of_column(it).unwrap()).collect();
            let all = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
            let listed = all.filter_map(|(row, column)| Some((row, column, matrix[column][row]?)));
            let listed = Costs::from_pairs(rows, columns, listed).unwrap();
            let value = |row: usize, column: usize| {
                let cost = matrix[column][row].filter(|&cost| cost <= limit)?;
                prices[column].filter(|_| !forbidden.contains(&(row, column))).map(|it| it + cost)
            };
            let asked: Vec<_> = (0..rows as u32).collect();
            for costs in [network, listed, Costs::from_fn(rows, columns, |row, it| matrix[it][row])]
            {
                let transport = Transport::new(&[], &[], &costs).max_cost(limit).forbid(&forbidden);
                let found =
                    Cheapest::new(&transport, &asked, &prices, most, &Options::new()).unwrap();
                for row in asked.iter().map(|&row| row as usize) {
                    let mut best: Vec<_> =
                        (0..columns).filter_map(|it| Some((value(row, it)?, it))).collect();
                    best.sort_unstable();
                    let pair = |&(_, it): &(i64, usize)| (it as u32, matrix[it][row].unwrap());
                    let best: Vec<_> = best.iter().take(most).map(pair).collect();
                    assert_eq!(found.of(row), best, "seed {seed}");
                }
            }
        }
    }
}
