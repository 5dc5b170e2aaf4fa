//! A valid assignment, with what it costs to take a unit off each of its pairs or put one on.

use std::ops::Range;

use crate::runtime::Runtime;
use crate::transport::allocation::Shipment;
use crate::transport::limits::{NONE, check_count, cost_bound};
use crate::transport::problem::Transport;
use crate::{Error, SolveError};

/// A positive amount of a row in one column, or left over if the column is [`NONE`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Holding {
    pub(crate) row: u32,
    pub(crate) column: u32,
    pub(crate) amount: u64,
    /// Of one unit, without any charge; zero if it is left over.
    pub(crate) cost: i64,
    /// How many of the units count as moved.
    pub(crate) moved: u64,
}

/// An assignment that has been checked against a problem's rules.
pub(crate) struct Ledger<'a> {
    pub(crate) problem: Transport<'a>,
    /// Sorted by row and column, so that what a row leaves over is its last.
    pub(crate) holdings: Vec<Holding>,
    pub(crate) loads: Vec<u64>,
    /// Sorted: how much more of a row can go to a column, or be left over, without counting as moved.
    vacancies: Vec<Shipment>,
    /// Sorted.
    forbidden: Vec<(usize, usize)>,
}

impl<'a> Ledger<'a> {
    /// Shipments may come in any order, and those of one pair add up.
    pub(crate) fn new(
        problem: Transport<'a>,
        shipments: &[Shipment],
        runtime: &mut Runtime,
    ) -> Result<Self, SolveError> {
        runtime.spend(0)?;
        problem.validate()?;
        check_count("the list of shipments", shipments.len())?;
        for sent in shipments {
            problem.costs.pair("a shipment", sent.row(), sent.column())?;
        }
        let mut forbidden = problem.forbidden.to_vec();
        forbidden.sort_unstable();
        let loads = vec![0; problem.capacities.len()];
        let mut ledger =
            Self { problem, holdings: Vec::new(), loads, vacancies: Vec::new(), forbidden };
        ledger.enter(&completed(shipments, problem.supplies), runtime)?;
        ledger.check_amounts()?;
        if let Some(given) = problem.given {
            ledger.count_moves(completed(given, problem.supplies));
        }
        Ok(ledger)
    }

    fn enter(&mut self, entries: &[Shipment], runtime: &mut Runtime) -> Result<(), SolveError> {
        let problem = self.problem;
        let placed = entries.iter().filter(|sent| sent.column != NONE);
        let pairs: Vec<_> = placed.map(|sent| (sent.row, sent.column)).collect();
        let mut costs = problem.costs.kind.of_pairs(&pairs, runtime)?.into_iter();
        self.holdings.reserve_exact(entries.len());
        for &Shipment { row, column, amount } in entries {
            let mut cost = 0;
            if column != NONE {
                let is_allowed =
                    self.forbidden.binary_search(&(row as usize, column as usize)).is_err();
                let usable = costs.next().flatten().filter(|&it| is_allowed && it <= problem.limit);
                cost = usable.ok_or_else(|| {
                    let what = format!("the shipment of row {row} to column {column}");
                    Error::out_of_range(what, "the usable pairs", "send it elsewhere")
                })?;
                self.check_cost(row, column, cost)?;
                self.loads[column as usize] = self.loads[column as usize].saturating_add(amount);
            }
            self.holdings.push(Holding { row, column, amount, cost, moved: 0 });
        }
        Ok(())
    }

    pub(super) fn check_cost(&self, row: u32, column: u32, cost: i64) -> Result<(), Error> {
        let bound = cost_bound(self.loads.len()) - self.problem.charge;
        if (-bound..=bound).contains(&cost) {
            return Ok(());
        }
        let what = format!("the cost of row {row} to column {column}");
        Err(Error::out_of_range(what, format!("±{bound}"), "state costs in a coarser unit"))
    }

    fn check_amounts(&self) -> Result<(), Error> {
        for holdings in self.holdings.chunk_by(|a, b| a.row == b.row) {
            let sent: u128 = holdings.iter().map(|it| u128::from(it.amount)).sum();
            let (row, supply) = (holdings[0].row, self.problem.supplies[holdings[0].row as usize]);
            if sent > u128::from(supply) {
                let (what, bound) =
                    (format!("what row {row} ships"), format!("its supply of {supply}"));
                return Err(Error::out_of_range(what, bound, "ship no more than it has"));
            }
        }
        for (column, load) in self.loads.iter().enumerate() {
            let (least, most) = (self.problem.min_load(column), self.problem.capacities[column]);
            if !(least..=most).contains(load) {
                let what = format!("the load of column {column}, {load},");
                let bound = format!("the {least} to {most} that it takes");
                return Err(Error::out_of_range(what, bound, "give a valid assignment"));
            }
        }
        Ok(())
    }

    fn count_moves(&mut self, mut given: Vec<Shipment>) {
        let mut rest = given.iter_mut().peekable();
        for holding in &mut self.holdings {
            let pair = (holding.row, holding.column);
            while rest.next_if(|sent| (sent.row, sent.column) < pair).is_some() {}
            holding.moved = holding.amount;
            if let Some(sent) = rest.next_if(|sent| (sent.row, sent.column) == pair) {
                let staying = sent.amount.min(holding.amount);
                holding.moved -= staying;
                sent.amount -= staying;
            }
        }
        given.retain(|sent| sent.amount > 0);
        self.vacancies = given;
    }

    pub(super) fn vacancies_of(&self, row: u32) -> &[Shipment] {
        let rest = &self.vacancies[self.vacancies.partition_point(|it| it.row < row)..];
        &rest[..rest.iter().take_while(|it| it.row == row).count()]
    }

    /// How much more of a row can go to a column without counting as moved.
    pub(super) fn vacancy(&self, row: u32, column: u32) -> u64 {
        let found = self.vacancies.binary_search_by_key(&(row, column), |it| (it.row, it.column));
        let otherwise = if self.problem.given.is_some() { 0 } else { u64::MAX };
        found.map_or(otherwise, |at| self.vacancies[at].amount)
    }

    /// The edges with no row, as their ends and their room: from the outside to each column whose load
    /// may fall, and back from each that has room.
    pub(crate) fn slack_edges(&self) -> impl Iterator<Item = (u32, u32, u64)> {
        let edges = (0..).zip(&self.loads).flat_map(|(column, &load)| {
            let falling = (NONE, column, load - self.problem.min_load(column as usize));
            let rising = (column, NONE, self.problem.capacities[column as usize] - load);
            [falling, rising]
        });
        edges.filter(|edge| edge.2 > 0)
    }

    /// The row's forbidden columns in this range.
    pub(super) fn forbidden(&self, row: u32, columns: Range<usize>) -> impl Iterator<Item = usize> {
        let row = row as usize;
        let rest =
            &self.forbidden[self.forbidden.partition_point(|&it| it < (row, columns.start))..];
        rest.iter().take_while(move |&&it| it < (row, columns.end)).map(|it| it.1)
    }
}

/// The positive shipments, sorted and with each pair once, and what they leave of each supply.
fn completed(shipments: &[Shipment], supplies: &[u64]) -> Vec<Shipment> {
    let mut sorted = shipments.to_vec();
    sorted.sort_unstable_by_key(|sent| (sent.row, sent.column));
    let mut pairs = sorted.chunk_by(|a, b| (a.row, a.column) == (b.row, b.column)).peekable();
    let mut entries = Vec::with_capacity(sorted.len());
    for (row, mut left) in (0..).zip(supplies.iter().copied()) {
        while let Some(same) = pairs.next_if(|same| same[0].row == row) {
            let amount = same.iter().map(|sent| sent.amount).fold(0, u64::saturating_add);
            entries.extend((amount > 0).then_some(Shipment { amount, ..same[0] }));
            left = left.saturating_sub(amount);
        }
        entries.extend((left > 0).then_some(Shipment { row, column: NONE, amount: left }));
    }
    entries
}
