//! Counts a solve's work, and applies its time limit, cancellation and progress callback.

use std::time::Instant;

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
}

impl<'a> Control<'a> {
    pub(crate) fn new(options: &'a Options) -> Self {
        Self {
            options,
            algorithm: options.algorithm,
            started: Instant::now(),
            work: 0,
            next_check: 0,
        }
    }

    /// Arcs and nodes looked at so far. It depends on the input alone, so decisions may use it.
    pub(crate) fn work(&self) -> u64 {
        self.work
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
