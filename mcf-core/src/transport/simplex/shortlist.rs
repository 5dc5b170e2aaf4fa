//! The nearly tight pairs that pivots are chosen from.

use super::basis::Basis;
use super::tune;
use crate::SolveError;
use crate::transport::level::Level;
use crate::transport::scan::{Keep, Pair, Query, Seat, is_short, scramble};
use crate::transport::workers::Workers;

const MOST_REACH: i64 = 1 << 58;

pub(super) struct Shortlist {
    pairs: Vec<Pair>,
    /// How far from tight a pair may be. It follows the data, to keep the list near its best length.
    reach: i64,
    stats: [usize; 3],
}

impl Shortlist {
    pub(super) fn new() -> Self {
        Self { pairs: Vec::new(), reach: MOST_REACH, stats: [0; 3] }
    }

    pub(super) fn stats(&self) -> String {
        format!(
            "list {} reach {} pivots {} visited {} priced {}",
            self.pairs.len(),
            self.reach,
            self.stats[0],
            self.stats[1],
            self.stats[2]
        )
    }

    pub(super) fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// Prepares for a level whose rows lie twice as close.
    pub(super) fn refine(&mut self) {
        self.reach /= 2;
        self.stats = [0; 3];
    }

    pub(super) fn drop_seated(&mut self, seats: &[Seat]) {
        self.pairs.retain(|pair| !is_seat(*pair, seats));
    }

    /// Lists pairs anew. Returns the number of rows that have a pair of negative reduced cost.
    pub(super) fn refill(
        &mut self,
        level: &Level,
        seats: &[Seat],
        prices: &[i64],
        workers: &mut Workers,
    ) -> Result<usize, SolveError> {
        let (rows, columns) = (level.len(), level.root() as usize);
        let keep = Keep::Promising(tune("KEEP", 3) + tune("KEEPM", 4) * columns / rows.max(1));
        let query = Query { prices, seats, rules: &level.rules, reach: self.reach, keep };
        self.pairs.clear();
        for findings in level.source.scan(&query, workers)? {
            self.pairs.extend(findings.pairs);
        }
        let reduced = |pair: &Pair| reduced_cost(*pair, seats, prices);
        let is_near = |pair: &Pair| !is_seat(*pair, seats) && reduced(pair) < query.reach;
        self.pairs.extend(level.home_pairs().chain(level.voids.iter().copied()).filter(is_near));
        if prices.iter().any(|&price| is_short(price)) {
            self.pairs.extend(level.left_over_pairs().filter(is_near));
        }
        let target = tune("TARGET", 30) * (rows * columns).isqrt() / 10 + columns;
        let improving = self.trim(target, reduced);
        let spare = (0..level.root()).map(|column| Pair { row: rows as u32, column, cost: 0 });
        self.pairs.extend(spare);
        workers.spend(rows + columns)?;
        Ok(improving + prices.iter().filter(|&&price| price < 0).count())
    }

    /// Keeps each improving row's best pair, and about `target` others that are closest to being
    /// their row's best. Returns the number of improving rows.
    fn trim(&mut self, target: usize, reduced: impl Fn(&Pair) -> i64) -> usize {
        const IMPROVING: (i64, u32) = (-1, 0);
        let mut ranks = Vec::with_capacity(self.pairs.len());
        let mut improving = 0;
        for pairs in self.pairs.chunk_by(|a, b| a.row == b.row) {
            let first = ranks.len();
            ranks.extend(pairs.iter().map(|pair| (reduced(pair), scramble(pair.column, pair.row))));
            let best = ranks[first..].iter().copied().fold((0, 0), Ord::min);
            if best.0 < 0 {
                improving += 1;
                for rank in &mut ranks[first..] {
                    *rank = if *rank == best { IMPROVING } else { (rank.0 - best.0, rank.1) };
                }
            }
        }
        let others = ranks.len() - improving;
        if others > target {
            let cut = *ranks.clone().select_nth_unstable(improving + target).1;
            let mut ranks = ranks.into_iter();
            self.pairs.retain(|_| ranks.next().is_some_and(|rank| rank < cut));
            self.reach = (cut.0 + 1).min(MOST_REACH);
        } else if others < target * 2 / 3 {
            self.reach = (2 * self.reach + 1).min(MOST_REACH);
        }
        improving
    }

    /// Pivots until no listed pair has a negative reduced cost. The pair that leaves the basis takes
    /// the place of the one that enters.
    pub(super) fn exhaust(
        &mut self,
        basis: &mut Basis,
        amounts: &[u64],
        workers: &mut Workers,
    ) -> Result<(), SolveError> {
        let size = tune("BLOCK", 64);
        let blocks = self.pairs.len().div_ceil(size);
        let mut clean_blocks = 0;
        for block in (0..blocks).cycle() {
            let end = self.pairs.len().min((block + 1) * size);
            let pairs = &mut self.pairs[block * size..end];
            let (seats, prices) = (basis.seats.as_slice(), basis.prices());
            let mut best = (0, 0);
            for (index, &pair) in pairs.iter().enumerate() {
                let reduced = reduced_cost(pair, seats, prices);
                best = std::hint::select_unpredictable(reduced < best.0, (reduced, index), best);
            }
            let mut visited = 0;
            self.stats[2] += pairs.len();
            if best.0 < 0 {
                (pairs[best.1], visited) = basis.pivot(pairs[best.1], amounts);
                self.stats[0] += 1;
                self.stats[1] += visited;
                clean_blocks = 0;
            } else {
                clean_blocks += 1;
            }
            workers.spend(pairs.len() + visited)?;
            if clean_blocks == blocks {
                break;
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn reduced_cost(pair: Pair, seats: &[Seat], prices: &[i64]) -> i64 {
    pair.cost + prices[pair.column as usize] - seats[pair.row as usize].potential(prices)
}

fn is_seat(pair: Pair, seats: &[Seat]) -> bool {
    let seat = seats[pair.row as usize];
    (seat.column, seat.cost) == (pair.column, pair.cost)
}
