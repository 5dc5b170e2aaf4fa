//! Partial pricing: of the pairs that a scan comes across, keeps the few that the query is after.

use super::query::{Findings, Keep, Query};
use super::sets::Sets;
use crate::transport::limits::UNUSABLE;
use crate::transport::rules::Pair;

/// A usable column for some row.
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub(crate) value: i64,
    pub(crate) column: u32,
}

/// Keeps what a query asks for, out of what a source offers.
pub(crate) struct Collector<'a> {
    query: &'a Query<'a>,
    findings: Findings,
    sets: Sets,
    tied: Vec<u32>,
    ranks: Vec<u64>,
}

impl<'a> Collector<'a> {
    pub(crate) fn new(query: &'a Query<'a>) -> Self {
        Self {
            query,
            findings: Findings::default(),
            sets: Sets::default(),
            tied: Vec::new(),
            ranks: Vec::new(),
        }
    }

    /// Takes a row's offers: all below its cutoff, and in increasing order of column.
    #[inline]
    pub(crate) fn take(&mut self, row: usize, offers: &[Offer]) {
        let (query, basic) = (self.query, self.query.basic_arcs[row].column);
        if offers.iter().any(|offer| offer.column != basic) {
            match query.keep {
                Keep::Promising(most) => self.keep_lowest(row, offers, most, 2 * most),
                Keep::Best => self.keep_lowest(row, offers, 1, 1),
                Keep::Ties => {
                    self.tied.clear();
                    self.tied.extend(offers.iter().map(|offer| offer.column));
                    let set = self.intern_tied();
                    self.findings.ties.push((row as u32, set));
                }
            }
        }
    }

    /// Takes rows for which all these columns, in increasing order, equal the potential in value.
    pub(crate) fn take_tied(&mut self, rows: impl Iterator<Item = usize>, columns: &[u32]) {
        self.tied.clear();
        self.tied.extend_from_slice(columns);
        let set = self.intern_tied();
        self.findings.ties.extend(rows.map(|row| (row as u32, set)));
    }

    /// Keeps all offers if there are at most `spared`, and otherwise the `most` lowest.
    fn keep_lowest(&mut self, row: usize, offers: &[Offer], most: usize, spared: usize) {
        let (prices, basic) = (self.query.prices, self.query.basic_arcs[row].column);
        let mut keep = |Offer { value, column }| {
            if column != basic {
                let cost = value - prices[column as usize];
                self.findings.pairs.push(Pair { row: row as u32, column, cost });
            }
        };
        if offers.len() <= spared {
            return offers.iter().copied().for_each(keep);
        }
        // A rank is the gap to the lowest, rounded but zero only if it is, and then a position. Those
        // are shuffled for each row, so that like rows do not all pick the same columns.
        let lowest = offers.iter().map(|offer| offer.value).fold(UNUSABLE, i64::min);
        let salt = scramble(0, row as u32) >> 8;
        self.ranks.clear();
        self.ranks.extend((0u32..).zip(offers).map(|(position, offer)| {
            let gap = ((offer.value - lowest) as f32).to_bits();
            u64::from(gap) << 32 | u64::from(position ^ salt)
        }));
        for &rank in &*self.ranks.select_nth_unstable(most).0 {
            keep(offers[(rank as u32 ^ salt) as usize]);
        }
    }

    fn intern_tied(&mut self) -> u32 {
        let previous = self.findings.ties.last().map(|tie| tie.1);
        let previous = previous.filter(|&set| self.sets.columns[set as usize] == self.tied);
        previous.unwrap_or_else(|| self.sets.intern(&self.tied))
    }

    pub(crate) fn finish(self) -> Findings {
        Findings { sets: self.sets.columns, ..self.findings }
    }
}

/// Breaks ties differently for each `salt`, so that like rows do not all pick the same columns.
/// Distinct items get distinct results.
#[inline]
pub(crate) fn scramble(salt: u32, item: u32) -> u32 {
    (item ^ salt.wrapping_mul(0x85eb_ca6b).rotate_left(13)).wrapping_mul(0x9e37_79b1)
}
