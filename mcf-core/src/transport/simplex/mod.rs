//! The simplex, run from a coarse copy of the problem down to the problem itself.
//!
//! Each level merges the rows of the one below in fours. Its optimum gives the next level a first
//! basis and first prices, so that only rows near the border between two columns still move. Pivots
//! come from a shortlist of nearly tight pairs. A scan of all pairs refills it, and the last level
//! ends only when a scan finds no pair of negative reduced cost.

mod basis;
mod shortlist;
mod start;

pub(super) use basis::Basis;
use shortlist::Shortlist;

use super::level::Level;
use super::scan::Seat;
use super::workers::Workers;
use crate::SolveError;

pub(super) fn tune(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// An optimal basis.
pub(super) fn solve(level: &Level, workers: &mut Workers) -> Result<Basis, SolveError> {
    descend(level, true, workers).map(|(basis, _)| basis)
}

fn descend(
    level: &Level,
    is_last: bool,
    workers: &mut Workers,
) -> Result<(Basis, Shortlist), SolveError> {
    let (mut basis, mut shortlist) = begin(level, workers)?;
    let t0 = std::time::Instant::now();
    let mut passes = 0;
    let mut scan = 0.0;
    loop {
        shortlist.exhaust(&mut basis, &level.amounts, workers)?;
        let t = std::time::Instant::now();
        let improving = shortlist.refill(level, &basis.seats, basis.prices(), workers)?;
        scan += t.elapsed().as_secs_f64();
        passes += 1;
        if tune("TLOG", 0) > 1 {
            eprintln!("   improving {improving} {}", shortlist.stats());
        }
        if improving == 0 || (!is_last && improving < tune("ROUGH", 0) * level.len() / 1000) {
            if tune("TLOG", 0) > 0 {
                eprintln!(
                    "rows {} passes {passes} {} scan {scan:.4} all {:.4}",
                    level.len(),
                    shortlist.stats(),
                    t0.elapsed().as_secs_f64()
                );
            }
            return Ok((basis, shortlist));
        }
    }
}

/// A first basis and shortlist, from the next coarser level if there is one.
fn begin(level: &Level, workers: &mut Workers) -> Result<(Basis, Shortlist), SolveError> {
    let (prices, mut shortlist) = match level.groups() {
        None => (vec![0; level.root() as usize + 1], Shortlist::new()),
        Some(groups) => {
            let (coarse, mut shortlist) = descend(&level.coarsen(&groups), false, workers)?;
            shortlist.refine();
            if level.source.is_ordered() {
                let basis = start::inherit(level, &groups, &coarse);
                shortlist.refill(level, &basis.seats, coarse.prices(), workers)?;
                return Ok((basis, shortlist));
            }
            (coarse.prices().to_vec(), shortlist)
        }
    };
    let unplaced = (0..level.len()).map(|row| Seat::whole(level.root(), level.cost_left_over(row)));
    let seats: Vec<_> = unplaced.chain([Seat::whole(level.root(), 0)]).collect();
    shortlist.refill(level, &seats, &prices, workers)?;
    let basis = start::greedy(level, shortlist.pairs(), &prices);
    shortlist.drop_seated(&basis.seats);
    Ok((basis, shortlist))
}
