//! The clock, counted work, threads, cancellation and the choice of vector instructions.

pub(crate) mod prefetch;
mod threads;
pub(crate) mod vector;

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use fearless_simd::Level;
use rayon::ThreadPool;
use web_time::Instant;

use crate::{Algorithm, CancelToken, Options, Progress, StopReason};

/// Work between two looks at the clock: enough to hide the look, and about a millisecond at most.
const WORK_BETWEEN_CHECKS: u64 = 100_000;

/// [`Options`] in force from one moment on. Every solve runs on one. A caller needs its own only to
/// hold several solves, and its own parallel work, to the same limits.
///
/// ```
/// use std::time::Duration;
/// use mcf_core::{Options, Problem, Runtime};
///
/// let options = Options::new().time_limit(Duration::from_secs(60));
/// let runtime = Runtime::new(&options);
/// for problem in [Problem::<i64>::new(), Problem::new()] {
///     problem.solve_with(&runtime.remaining())?; // A minute for both together.
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Runtime<'a> {
    pub(crate) options: &'a Options,
    /// The algorithm at work, for progress reports and for the result.
    pub(crate) algorithm: Algorithm,
    /// The instruction set that vector code is run with.
    pub(crate) level: Level,
    started: Instant,
    work: u64,
    next_check: u64,
    /// Only in a rival's runtime: whether the solve has been stopped on the other thread.
    is_abandoned: Option<&'a AtomicBool>,
    /// Started when first asked for. `None` stands for the calling thread alone.
    pool: OnceLock<Option<ThreadPool>>,
}

impl<'a> Runtime<'a> {
    /// Starts the clock.
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            algorithm: options.algorithm,
            level: vector::instruction_set(),
            started: Instant::now(),
            work: 0,
            next_check: 0,
            is_abandoned: None,
            pool: OnceLock::new(),
        }
    }

    /// For the transportation solvers, which the options' algorithm does not concern.
    pub(crate) fn for_transport(options: &'a Options) -> Self {
        Self { algorithm: Algorithm::Simplex, ..Self::new(options) }
    }

    /// The time since the start.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Options under which a solve that begins now carries on this clock and count of work.
    pub fn remaining(&self) -> Options {
        let (options, spent, work) = (self.options, self.elapsed(), self.work);
        let time_limit = options.time_limit.map(|limit| limit.saturating_sub(spent));
        let nested = Options { time_limit, ..options.clone() };
        let Some(report) = options.progress.clone() else { return nested };
        nested.on_progress(move |inner| {
            report(Progress { work: work + inner.work, elapsed: spent + inner.elapsed, ..inner });
        })
    }

    /// For an algorithm that races this one's. It has the same limits, but reports no progress and
    /// starts no threads.
    pub(crate) fn rival(&self, is_abandoned: &'a AtomicBool) -> Self {
        let (started, level) = (self.started, self.level);
        Self {
            started,
            level,
            is_abandoned: Some(is_abandoned),
            pool: None.into(),
            ..Self::new(self.options)
        }
    }

    /// Arcs and nodes looked at so far. It depends on the input alone, so decisions may use it;
    /// but only what has been added since any race ended.
    #[inline]
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// Records work, and fails if the solve must stop.
    #[inline]
    pub(crate) fn spend(&mut self, work: usize) -> Result<(), StopReason> {
        self.work += work as u64;
        if self.work < self.next_check { Ok(()) } else { self.check() }
    }

    /// Calls `step` on `0..len` in stretches, counting a unit of work for each index.
    #[inline(always)]
    pub(crate) fn in_stretches(
        &mut self,
        len: usize,
        mut step: impl FnMut(Range<usize>),
    ) -> Result<(), StopReason> {
        const STRETCH: usize = 1 << 15;
        for start in (0..len).step_by(STRETCH) {
            let stretch = start..len.min(start + STRETCH);
            self.spend(stretch.len())?;
            step(stretch);
        }
        Ok(())
    }

    /// The `value` of each index below `len`, counting a unit of work for each.
    #[inline(always)]
    pub(crate) fn collect<V>(
        &mut self,
        len: usize,
        mut value: impl FnMut(usize) -> V,
    ) -> Result<Vec<V>, StopReason> {
        let mut values = Vec::with_capacity(len);
        self.in_stretches(len, |stretch| values.extend(stretch.map(&mut value)))?;
        Ok(values)
    }

    #[cold]
    fn check(&mut self) -> Result<(), StopReason> {
        match (self.is_abandoned, &self.options.progress) {
            (Some(flag), _) if flag.load(Ordering::Relaxed) => {
                return Err(StopReason::Cancelled);
            }
            (None, Some(report)) => report(Progress {
                algorithm: self.algorithm,
                work: self.work,
                elapsed: self.started.elapsed(),
            }),
            _ => {}
        }
        if self.options.cancel.as_ref().is_some_and(CancelToken::is_cancelled) {
            return Err(StopReason::Cancelled);
        }
        if self.options.time_limit.is_some_and(|limit| self.started.elapsed() >= limit) {
            return Err(StopReason::TimeLimit);
        }
        self.next_check = self.work + WORK_BETWEEN_CHECKS;
        Ok(())
    }
}

impl fmt::Debug for Runtime<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runtime").field("options", self.options).finish_non_exhaustive()
    }
}
