//! Nearly optimal prices for a square problem, by Bertsekas's auction with ε-scaling ("The auction
//! algorithm: a distributed relaxation method for the assignment problem", Annals of Operations
//! Research 14, 1988).
//!
//! A free row takes its best column, and raises that price until its next best is better by ε. A
//! phase ends when every row is matched, and the next starts afresh with a smaller ε. Only the
//! prices are kept: in a square problem that has a perfect matching, any prices are a valid start
//! for the shortest augmenting paths, which alone decide the answer.

use std::collections::VecDeque;

use fearless_simd::Simd;

use super::kernels::NO_KEY;
use super::matching::{MOST_PRICE, Matching};
use super::reader::Reader;
use super::shortlists::Shortlists;
use crate::SolveError;
use crate::matrix::lanes::vectorized;
use crate::runtime::Runtime;
use crate::transport::limits::{NONE, UNUSABLE};

/// The first ε is the spread of the costs over this.
const FIRST_DIVISOR: i64 = 32;
/// The ratio of one ε to the next.
const SCALING: i64 = 4;
/// A phase that takes more bids than this for each row is a price war, as when no perfect matching
/// exists.
const MOST_BIDS: usize = 256;

/// An empty matching with better prices than `start`, or `None` if no perfect matching was found.
pub(super) fn find_prices(
    start: &Matching,
    lists: &mut Shortlists,
    reader: &mut Reader,
    runtime: &mut Runtime,
) -> Result<Option<Matching>, SolveError> {
    let size = start.seats.len();
    if (0..size as u32).any(|column| start.price(column) > MOST_PRICE) {
        return Ok(None);
    }
    let spread = spread_of_costs(size, reader);
    let mut matching = Matching::new(size, size, start.tolls.len());
    // Bids ignore who is matched, so all tolls are even here.
    for (toll, start) in
        matching.tolls.as_flattened_mut().iter_mut().zip(start.tolls.as_flattened())
    {
        *toll = start & !1;
    }
    lists.lower_floors(1);

    let mut auction =
        Auction { matching, lists, reader, spread, epsilon: (spread / FIRST_DIVISOR).max(1) };
    let mut last_cost = None;
    while let Some(close_calls) = vectorized!(simd => auction.run_phase(simd, runtime))? {
        let cost = Some(auction.matching.seats.iter().map(|seat| seat.1).sum::<i64>());
        // Once most rows have a clear favourite, the searches are short. If the cost stands still,
        // the close calls are true ties, which no smaller ε will break.
        let is_stuck = std::mem::replace(&mut last_cost, cost) == cost;
        if auction.epsilon == 1 || close_calls < size / 3 || is_stuck {
            break;
        }
        auction.epsilon = (auction.epsilon / SCALING).max(1);
    }
    let mut priced = Matching::new(size, size, start.tolls.len());
    let lowest = (0..size as u32).map(|column| auction.matching.price(column)).min().unwrap_or(0);
    for (column, toll) in (0..size as u32).zip(priced.tolls.as_flattened_mut()) {
        *toll = 2 * (auction.matching.price(column) - lowest);
    }
    lists.lower_floors(2 * lowest);
    Ok(last_cost.map(|_| priced))
}

/// How far apart the usable costs of one row lie, at most, in a sample.
fn spread_of_costs(size: usize, reader: &mut Reader) -> i64 {
    let spreads = (0..8).map(|eighth| {
        let costs = reader.row(((2 * eighth + 1) * size / 16) as u32).as_flattened();
        let usable = costs.iter().filter(|&&cost| cost != UNUSABLE);
        usable.clone().max().zip(usable.min()).map_or(0, |(most, least)| most - least)
    });
    spreads.max().unwrap_or(0)
}

struct Auction<'a, 'b> {
    matching: Matching,
    lists: &'a mut Shortlists,
    reader: &'a mut Reader<'b>,
    spread: i64,
    epsilon: i64,
}

impl Auction<'_, '_> {
    /// Returns the number of rows whose last bid was decided by less than ε, unless it gives up.
    #[inline(always)]
    fn run_phase<S: Simd>(
        &mut self,
        simd: S,
        runtime: &mut Runtime,
    ) -> Result<Option<usize>, SolveError> {
        let Matching { tolls, row_of, seats } = &mut self.matching;
        let size = row_of.len();
        row_of.fill(NONE);
        let mut is_close = vec![false; size];
        let mut free: VecDeque<u32> = (0..size as u32).collect();
        for _ in 0..MOST_BIDS * size {
            let Some(row) = free.pop_front() else {
                return Ok(Some(is_close.into_iter().filter(|&is_close| is_close).count()));
            };
            let reads = self.reader.reads();
            let best = self.lists.best(simd, row, tolls, self.reader);
            runtime.spend(16 + (self.reader.reads() - reads) * size)?;
            if best.key >= NO_KEY {
                break;
            }
            let lead = ((best.next_key - best.key) >> 1).min(self.spread);
            let toll = &mut tolls.as_flattened_mut()[best.column as usize];
            if *toll + 2 * (lead + self.epsilon) > 2 * MOST_PRICE {
                break;
            }
            *toll += 2 * (lead + self.epsilon);
            seats[row as usize] = (best.column, best.cost);
            is_close[row as usize] = lead < self.epsilon;
            let outbid = std::mem::replace(&mut row_of[best.column as usize], row);
            if outbid != NONE {
                free.push_back(outbid);
            }
        }
        Ok(None)
    }
}
