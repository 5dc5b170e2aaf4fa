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
mod direct;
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
use crate::SolveError;
use crate::runtime::Runtime;

/// An optimal basis.
pub(super) struct Optimal {
    pub(super) basis: Basis,
    /// That of the shortlist that led to it.
    threshold: i64,
}

/// The scans of one level after which a source's direct method takes over. In a network a level needs 2
/// to 5 where the columns are spread out, and 30 to 500 where they lie together. The direct method
/// takes as long as about 5 of the finest.
const PATIENCE: usize = if cfg!(test) { 1 } else { 12 };

pub(super) fn solve(level: &Level, runtime: &mut Runtime) -> Result<Optimal, SolveError> {
    let is_plain = level.discounts.is_empty() && level.min_loads.iter().all(|&least| least == 0);
    let mut start = None;
    if let Some(method) = level.source.direct().filter(|_| is_plain) {
        if let Some(optimal) = solve_within(level, PATIENCE, runtime)? {
            return Ok(optimal);
        }
        start = direct::basis(level, method, runtime)?;
    }
    let optimal = match start {
        Some(basis) => {
            let (shortlist, bounds) = (Shortlist::within(i64::MAX), PriceBox::open(level));
            Run { basis, shortlist, bounds }.finish(level, usize::MAX, runtime)?
        }
        None => solve_within(level, usize::MAX, runtime)?,
    };
    Ok(optimal.expect("scans without limit end at an optimum"))
}

/// `None` if this level or a coarser one needs more than so many scans.
fn solve_within(
    level: &Level,
    scans: usize,
    runtime: &mut Runtime,
) -> Result<Option<Optimal>, SolveError> {
    Run::begin(level, scans, runtime)?.map_or(Ok(None), |run| run.finish(level, scans, runtime))
}

/// The simplex at work on one level.
struct Run {
    basis: Basis,
    shortlist: Shortlist,
    bounds: PriceBox,
}

impl Run {
    /// Starts from the next coarser level's optimum, if there is such a level.
    fn begin(
        level: &Level,
        scans: usize,
        runtime: &mut Runtime,
    ) -> Result<Option<Self>, SolveError> {
        let groups = level.groups();
        if !level.has_few_columns()
            && (groups.is_none() || level.len() < level.root() as usize)
            && let Some((prices, threshold)) = merged::estimate(level, runtime)?
        {
            let shortlist = Shortlist::after(level, threshold.saturating_mul(2));
            let bounds = PriceBox::around(level, &prices, shortlist.threshold() / 2);
            return Self::greedily(level, &prices, shortlist, bounds, runtime).map(Some);
        }
        let Some(groups) = groups else {
            let mut prices = level.first_prices.clone();
            prices.resize(level.root() as usize + 1, 0);
            return Self::greedily(
                level,
                &prices,
                Shortlist::within(i64::MAX),
                PriceBox::open(level),
                runtime,
            )
            .map(Some);
        };
        let Some(Optimal { basis: coarse, threshold }) =
            solve_within(&level.coarsen(&groups, runtime)?, scans, runtime)?
        else {
            return Ok(None);
        };
        let (prices, mut shortlist) = (coarse.prices(), Shortlist::after(level, threshold));
        let bounds = match level.has_few_columns() {
            true => PriceBox::open(level),
            false => PriceBox::around(level, prices, shortlist.threshold() / 4),
        };
        if !level.source.is_ordered() {
            return Self::greedily(level, prices, shortlist, bounds, runtime).map(Some);
        }
        let basis = start::inherit(level, &groups, &coarse, &bounds);
        shortlist.refill(level, &basis.basic_arcs, prices, runtime)?;
        Ok(Some(Self { basis, shortlist, bounds }))
    }

    fn greedily(
        level: &Level,
        prices: &[i64],
        mut shortlist: Shortlist,
        bounds: PriceBox,
        runtime: &mut Runtime,
    ) -> Result<Self, SolveError> {
        let unplaced =
            (0..level.len()).map(|row| BasicArc::whole(level.root(), level.cost_left_over(row)));
        let slack =
            std::iter::repeat_n(BasicArc::whole(level.root(), 0), 1 + level.min_loads.len());
        shortlist.refill(level, &unplaced.chain(slack).collect::<Vec<_>>(), prices, runtime)?;
        let basis = start::greedy(level, shortlist.pairs(), prices, &bounds);
        shortlist.drop_basic(&basis.basic_arcs);
        Ok(Self { basis, shortlist, bounds })
    }

    fn finish(
        self,
        level: &Level,
        mut scans: usize,
        runtime: &mut Runtime,
    ) -> Result<Option<Optimal>, SolveError> {
        let Self { mut basis, mut shortlist, mut bounds } = self;
        let mut candidates = Candidates::new(Shortlist::block(level));
        candidates.fill(shortlist.pairs(), &basis);
        loop {
            candidates.exhaust(&mut basis, level, &bounds, runtime)?;
            let is_confined = basis.is_confined(level);
            // Within a narrow box, no pair that is off the list can have come to improve by much.
            if !is_confined || bounds.radius() >= shortlist.threshold() / 2 {
                candidates.release_if_few();
                let improves =
                    shortlist.refill(level, &basis.basic_arcs, basis.prices(), runtime)?;
                if !improves && !is_confined {
                    return Ok(Some(Optimal { basis, threshold: shortlist.threshold() }));
                }
                scans -= usize::from(!is_confined);
                if scans == 0 {
                    return Ok(None);
                }
                candidates.fill(shortlist.pairs(), &basis);
            }
            bounds.widen(level, basis.prices());
            basis.move_box(&bounds);
        }
    }
}
