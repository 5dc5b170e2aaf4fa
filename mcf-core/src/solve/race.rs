//! Cost scaling against the simplex: whichever finishes with less work gives the answer.
//!
//! Neither is the better on all networks, and size and density do not tell which. Each has a *clock*
//! that counts its own work, never time. The winner is the one whose clock is lower when it
//! finishes, and a runner is stopped only once its clock has passed that. So the answer is the same
//! whether they run on two threads or take turns on one.
//!
//! The simplex runs only while its clock is not ahead. Its clock is put forward when its pivots grow
//! dear, so it leaves the memory bus to cost scaling until that has proved to be no better. Cost
//! scaling's clock stands still in a crossover, which is the simplex too, from a better start.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread;

use super::cost_scaling::{CostScaling, Step};
use super::network::{Halt, Network, Word};
use super::outcome::Outcome;
use super::simplex::{Hint, Simplex};
use crate::runtime::Runtime;
use crate::{Algorithm, StopReason};

/// Pivots for each arc that ends up full: 3 to 4 in matchings of high degree.
const PIVOTS_TO_FILL: u64 = 4;
/// The simplex's work in one turn, for each node and arc: about that of one step of cost scaling.
const TURN: u64 = 4;
/// Up to this many nodes and arcs, the memory for listing every arc does not matter.
const SMALL: u64 = 1 << 17;

/// The simplex's work as a time on cost scaling's clock. It gets through 1 to 2.5 times as much in a
/// second. The pace is near the low end, since a simplex that falls behind it is waited for.
pub(super) fn simplex_time(work: u64) -> u64 {
    work / 4 * 3 + 1
}

/// How the simplex comes into a race.
pub(super) struct Entry<T: Word> {
    /// If it has been started.
    pub(super) simplex: Option<Simplex<T>>,
    /// The work that cost scaling does alone.
    pub(super) time: u64,
}

/// Runs the simplex for a turn. `None` at the optimum; otherwise its *outlook*, the work that one more
/// pivot for each node would take, and a few for each arc that it has yet to fill.
pub(super) fn take_turn<T: Word>(
    simplex: &mut Simplex<T>,
    network: &Network<T>,
    runtime: &mut Runtime,
) -> Result<Option<u64>, StopReason> {
    let (work, pivots) = (runtime.work(), simplex.pivots());
    // Presolve may leave an empty network, which needs a turn too.
    if simplex.optimise(network, TURN * network.size().max(1), runtime)? {
        return Ok(None);
    }
    let nodes = network.node_count() as u64;
    // A turn that was all refill says little, so a pivot for every few nodes is assumed.
    let each = (runtime.work() - work) / (simplex.pivots() - pivots).max(nodes / 256).max(1);
    // The rest of the supply is taken to fill arcs at the rate that the first did. Fewer than there are
    // nodes say nothing: the first pivots may all be degenerate.
    let (mut unfilled, full) = (0, simplex.pivots().min(simplex.full_arcs() as u64));
    if full > nodes {
        let (supply, unmet) = (network.total_supply(), simplex.unmet());
        let rest = full as f64 * unmet as f64 / (supply - unmet).max(1) as f64;
        unfilled = (rest as u64).min(network.arc_count() as u64 / 2);
    }
    Ok(Some(each.saturating_mul(nodes + PIVOTS_TO_FILL * unfilled)))
}

/// The simplex, as it runs beside cost scaling.
struct Rival<'a, T: Word> {
    network: &'a Network<'a, T>,
    simplex: Option<Simplex<T>>,
    runtime: Runtime<'a>,
    clock: u64,
    /// `Ok` once it has finished.
    ended: Option<Result<(), StopReason>>,
}

impl<T: Word> Rival<'_, T> {
    /// Runs while its clock is at most `time`, and tells its time if it finishes.
    fn catch_up(&mut self, time: u64, finish: &AtomicU64) {
        while self.ended.is_none() && self.clock <= time {
            let began = self.runtime.work();
            let turn = self.take_turn();
            self.clock += simplex_time(self.runtime.work() - began);
            match turn {
                Ok(Some(outlook)) => self.clock = self.clock.max(outlook),
                Ok(None) => {
                    self.ended = Some(Ok(()));
                    finish.store(self.clock, Ordering::Relaxed);
                }
                Err(reason) => (self.ended, self.clock) = (Some(Err(reason)), 0),
            }
        }
    }

    /// `None` at the finish; otherwise its outlook, as a time.
    fn take_turn(&mut self) -> Result<Option<u64>, StopReason> {
        let Self { network, runtime, .. } = self;
        let Some(simplex) = &mut self.simplex else {
            self.simplex = Some(if network.size() <= SMALL {
                Simplex::cold(network, None, runtime)?
            } else {
                let potentials = vec![T::Sum::default(); network.node_count()];
                let lists_nothing = Hint { potentials: &potentials, doubt: -T::Sum::MAX };
                Simplex::new(network, None, Some(lists_nothing), runtime)?
            });
            return Ok(Some(0));
        };
        Ok(take_turn(simplex, network, runtime)?.map(simplex_time))
    }
}

/// Runs both to the first finish. `None` if cost scaling's sums outgrow `T` before that.
pub(super) fn race<T: Word>(
    network: &Network<T>,
    mut scaling: CostScaling<T>,
    entry: Entry<T>,
    runtime: &mut Runtime,
) -> Option<Outcome<T>> {
    let Entry { simplex, time: entry_time } = entry;
    let is_abandoned = AtomicBool::new(false);
    let mut rival = Rival {
        network,
        simplex,
        runtime: runtime.rival(&is_abandoned),
        clock: entry_time,
        ended: None,
    };
    let (mut time, rival_finish) = (0, AtomicU64::new(u64::MAX));
    let has_second_thread = runtime.threads() > 1;
    let mut step = Step::Going;
    // Steps on until `limit`, and returns the time if it ended.
    let mut run_scaling = |limit: u64, tell_time: &mut dyn FnMut(u64)| loop {
        match step {
            Step::Done(Err(Halt::Stopped(..))) => {
                is_abandoned.store(true, Ordering::Relaxed);
                return Some(0);
            }
            Step::Going if time > limit => return None,
            Step::Going if time <= rival_finish.load(Ordering::Relaxed) => tell_time(time),
            _ => return Some(time),
        }
        let (began, is_free) = (runtime.work(), scaling.is_crossing_over());
        step = scaling.step(runtime);
        time += if is_free { 0 } else { runtime.work() - began };
    };
    let time = run_scaling(entry_time, &mut |_| {})
        .or_else(|| {
            has_second_thread.then(|| beside(&mut rival, &rival_finish, &mut run_scaling)).flatten()
        })
        .or_else(|| run_scaling(u64::MAX, &mut |time| rival.catch_up(time, &rival_finish)))?;
    rival.catch_up(time, &rival_finish);

    match (step, rival.ended.filter(|_| rival.clock <= time), rival.simplex) {
        (Step::Done(stopped @ Err(Halt::Stopped(..))), ..) => Some(stopped),
        // The simplex might still have won, so no answer would be the usual one.
        (_, Some(Err(reason)), _) => Some(Err(Halt::Stopped(reason, scaling.into_feasible()))),
        (_, Some(Ok(())), Some(simplex)) => {
            runtime.algorithm = Algorithm::Simplex;
            Some(simplex.conclude(network, Ok(())))
        }
        (Step::Done(outcome), ..) => Some(outcome),
        (Step::Going | Step::TooNarrow, ..) => None,
    }
}

/// Runs cost scaling to its end with the rival on a thread of its own. `None` if none can be started.
fn beside<T: Word>(
    rival: &mut Rival<T>,
    finish: &AtomicU64,
    run_scaling: &mut impl FnMut(u64, &mut dyn FnMut(u64)) -> Option<u64>,
) -> Option<u64> {
    thread::scope(|scope| {
        let (sender, times) = std::sync::mpsc::channel();
        let follow = move || times.into_iter().for_each(|time| rival.catch_up(time, finish));
        thread::Builder::new().spawn_scoped(scope, follow).ok()?;
        run_scaling(u64::MAX, &mut move |time| _ = sender.send(time))
    })
}
