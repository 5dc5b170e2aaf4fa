//! Counts a solve's work, and applies its time limit, cancellation and progress callback.

use std::cell::OnceCell;
use std::time::Instant;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::{Algorithm, CancelToken, Options, Progress, StopReason};

/// Work between two looks at the clock: enough to hide the look, and about a millisecond at most.
const WORK_BETWEEN_CHECKS: u64 = 100_000;

pub(crate) struct Control<'a> {
    pub(crate) options: &'a Options,
    /// The algorithm at work, for progress reports and for the result.
    pub(crate) algorithm: Algorithm,
    started: Instant,
    work: u64,
    next_check: u64,
    /// Started when first asked for. `None` stands for the calling thread alone.
    pool: OnceCell<Option<ThreadPool>>,
}

impl<'a> Control<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Self {
            options,
            algorithm: options.algorithm,
            started: Instant::now(),
            work: 0,
            next_check: 0,
            pool: OnceCell::new(),
        }
    }

    /// Arcs and nodes looked at so far. It depends on the input alone, so decisions may use it.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// The threads that the options allow, if that is more than one.
    pub(crate) fn pool(&self) -> Option<&ThreadPool> {
        let start = || {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            let threads =
                if self.options.threads == 0 { cores } else { self.options.threads.min(cores) };
            (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok())?
        };
        self.pool.get_or_init(start).as_ref()
    }

    /// Records work, and fails if the solve must stop.
    #[inline]
    pub(crate) fn spend(&mut self, work: usize) -> Result<(), StopReason> {
        self.work += work as u64;
        if self.work < self.next_check { Ok(()) } else { self.check() }
    }

    #[cold]
    fn check(&mut self) -> Result<(), StopReason> {
        if let Some(report) = &self.options.progress {
            report(Progress {
                algorithm: self.algorithm,
                work: self.work,
                elapsed: self.started.elapsed(),
            });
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
