//! Multiscale column generation over the primal transportation simplex.
//!
//! Each level merges the rows of the one below in fours (Mérigot, 2011; Schmitzer, 2016). Its optimum
//! gives the next level a first basis and first prices, so that only rows near the border between two
//! columns still move. Pivots come from a shortlist of nearly tight pairs (Gottschlich and Schuhmacher,
//! 2014). A scan of all pairs refills it, and a level ends only when a scan finds no pair of negative
//! reduced cost. Coarse levels are solved exactly too, since what they leave undone must be done later
//! by many more, smaller rows.

mod basis;
mod boxstep;
mod candidates;
mod forest;
mod merged;
mod shortlist;
mod start;
mod tree;

pub(super) use basis::Basis;
use boxstep::PriceBox;
use candidates::Candidates;
use shortlist::Shortlist;

use super::level::Level;
use super::pricing::BasicArc;
use super::workers::Workers;
use crate::SolveError;

/// The work of a warm solve for each of its [`rows_to_shift`](Optimal::rows_to_shift), as measured on
/// clustered cities. It is high, as each shift is undone and done again while prices settle.
const WORK_OF_A_SHIFT: f64 = 6000.0;

/// An optimal basis.
#[derive(Clone)]
pub(super) struct Optimal {
    pub(super) basis: Basis,
    /// That of the shortlist that led to it.
    threshold: i64,
}

pub(super) fn solve(level: &Level, workers: &mut Workers) -> Result<Optimal, SolveError> {
    let optimal = Run::begin(level, workers)?.finish(level, u64::MAX, workers)?;
    Ok(optimal.expect("a run with no deadline ends at the optimum"))
}

impl Optimal {
    /// Solves a level that differs from this one's in its amounts, unless that takes, or looks set to
    /// take, more work than the budget. See [`start::repeat`].
    pub(super) fn solve_again(
        &self,
        level: &Level,
        columns: usize,
        renumber: impl Fn(u32) -> u32,
        budget: u64,
        workers: &mut Workers,
    ) -> Result<Option<Self>, SolveError> {
        let deadline = workers.work() + budget;
        let mut prices = self.basis.prices()[..columns].to_vec();
        prices.resize(level.root() as usize + 1, 0);
        let mut shortlist = Shortlist::within(self.threshold.saturating_mul(2));
        let bounds = PriceBox::around(level, &prices, shortlist.threshold() / 2);
        let basis = start::repeat(level, &self.basis, columns as u32, renumber, &bounds);
        if self.rows_to_shift(level, &basis) * WORK_OF_A_SHIFT > budget as f64 {
            return Ok(None);
        }
        shortlist.refill(level, &basis.basic_arcs, &prices, workers)?;
        let optimal = Run { basis, shortlist, bounds }.finish(level, deadline, workers)?;
        Ok(optimal.map(|optimal| Self { threshold: self.threshold, ..optimal }))
    }

    /// About how many times a row must change columns to settle the imbalances of a `start`: each has
    /// as far to go as its column was from spare room.
    fn rows_to_shift(&self, level: &Level, start: &Basis) -> f64 {
        let (depths, total) = (self.basis.depths(), level.amounts.iter().sum::<u64>().max(1));
        let steps = start.imbalances(level).map(|(column, amount)| {
            f64::from(depths.get(column as usize).copied().unwrap_or(1))
                * amount.min(total.into()) as f64
        });
        steps.sum::<f64>() * level.len() as f64 / total as f64
    }
}

/// The simplex at work on one level.
struct Run {
    basis: Basis,
    shortlist: Shortlist,
    bounds: PriceBox,
}

impl Run {
    /// Starts from the next coarser level's optimum, if there is such a level.
    fn begin(level: &Level, workers: &mut Workers) -> Result<Self, SolveError> {
        let groups = level.groups();
        if !level.has_few_columns()
            && (groups.is_none() || level.len() < level.root() as usize)
            && let Some((prices, threshold)) = merged::estimate(level, workers)?
        {
            let shortlist = Shortlist::after(level, threshold.saturating_mul(2));
            let bounds = PriceBox::around(level, &prices, shortlist.threshold() / 2);
            return Self::greedily(level, &prices, shortlist, bounds, workers);
        }
        let Some(groups) = groups else {
            let mut prices = level.first_prices.clone();
            prices.resize(level.root() as usize + 1, 0);
            return Self::greedily(
                level,
                &prices,
                Shortlist::within(i64::MAX),
                PriceBox::open(level),
                workers,
            );
        };
        let Optimal { basis: coarse, threshold } =
            solve(&level.coarsen(&groups, workers)?, workers)?;
        let (prices, mut shortlist) = (coarse.prices(), Shortlist::after(level, threshold));
        let bounds = match level.has_few_columns() {
            true => PriceBox::open(level),
            false => PriceBox::around(level, prices, shortlist.threshold() / 4),
        };
        if !level.source.is_ordered() {
            return Self::greedily(level, prices, shortlist, bounds, workers);
        }
        let basis = start::inherit(level, &groups, &coarse, &bounds);
        shortlist.refill(level, &basis.basic_arcs, prices, workers)?;
        Ok(Self { basis, shortlist, bounds })
    }

    fn greedily(
        level: &Level,
        prices: &[i64],
        mut shortlist: Shortlist,
        bounds: PriceBox,
        workers: &mut Workers,
    ) -> Result<Self, SolveError> {
        let unplaced =
            (0..level.len()).map(|row| BasicArc::whole(level.root(), level.cost_left_over(row)));
        let slack =
            std::iter::repeat_n(BasicArc::whole(level.root(), 0), 1 + level.min_loads.len());
        shortlist.refill(level, &unplaced.chain(slack).collect::<Vec<_>>(), prices, workers)?;
        let basis = start::greedy(level, shortlist.pairs(), prices, &bounds);
        shortlist.drop_basic(&basis.basic_arcs);
        Ok(Self { basis, shortlist, bounds })
    }

    /// The optimum, unless the work passes `deadline` first.
    fn finish(
        self,
        level: &Level,
        deadline: u64,
        workers: &mut Workers,
    ) -> Result<Option<Optimal>, SolveError> {
        let Self { mut basis, mut shortlist, mut bounds } = self;
        let mut candidates = Candidates::new(Shortlist::block(level));
        candidates.fill(shortlist.pairs(), &basis);
        while candidates.exhaust(&mut basis, level, &bounds, deadline, workers)? {
            let is_confined = basis.imbalances(level).next().is_some();
            // Within a narrow box, no pair that is off the list can have come to improve by much.
            if !is_confined || bounds.radius() >= shortlist.threshold() / 2 {
                candidates.release_if_few();
                let improves =
                    shortlist.refill(level, &basis.basic_arcs, basis.prices(), workers)?;
                if !improves && !is_confined {
                    return Ok(Some(Optimal { basis, threshold: shortlist.threshold() }));
                }
                candidates.fill(shortlist.pairs(), &basis);
            }
            bounds.widen(level, basis.prices());
            basis.move_box(&bounds);
        }
        Ok(None)
    }
}
