//! How a solve is run. No option changes the optimal cost.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// The method of solving. All take the whole model and agree on every status and optimal cost.
///
/// Bounds are for `n` nodes, `m` arcs, costs up to `C` and amounts up to `U`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Removes leaves and chains, then tries the first three below and keeps whichever gets there
    /// first. It goes by counts of work done, never by the clock.
    #[default]
    Auto,
    /// Network simplex. No polynomial bound, but the fastest on most small or dense networks.
    Simplex,
    /// Cost-scaling push-relabel, whose phases take O(n²m log nC) in all. The simplex makes the
    /// last few steps. The fastest on most large sparse networks.
    CostScaling,
    /// Successive shortest paths, with capacity scaling if they are many: O(m² log n log U). The
    /// fastest where few units move, or where each supply lies near a demand.
    ShortestPaths,
    /// Negative-cycle cancelling. Polynomial, and slow; it holds a feasible flow throughout.
    CycleCancelling,
}

impl Algorithm {
    /// Every algorithm, `Auto` first.
    pub const ALL: &[Self] =
        &[Self::Auto, Self::Simplex, Self::CostScaling, Self::ShortestPaths, Self::CycleCancelling];

    /// The name on the command line, such as `cost-scaling`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Simplex => "simplex",
            Self::CostScaling => "cost-scaling",
            Self::ShortestPaths => "shortest-paths",
            Self::CycleCancelling => "cycle-cancelling",
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Stops a solve from another thread or from its progress callback. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every solve that holds this token stop at its next check.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Setting the flag cancels the token, as a signal handler can.
impl From<Arc<AtomicBool>> for CancelToken {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

/// What a running solve tells its progress callback.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The algorithm at work.
    pub algorithm: Algorithm,
    /// Roughly the number of arcs and nodes looked at so far.
    pub work: u64,
    /// The time since the solve began.
    pub elapsed: Duration,
}

type Callback = Arc<dyn Fn(Progress) + Send + Sync>;

/// Settings for a solve.
///
/// Limits are checked, and progress is reported, when the solver starts and then about once in
/// every 100,000 arcs or nodes looked at, in set-up too. Progress is reported on the calling thread.
#[derive(Clone, Default)]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) cancel: Option<CancelToken>,
    pub(crate) progress: Option<Callback>,
    pub(crate) threads: usize,
}

impl Options {
    /// The defaults: [`Algorithm::Auto`], no limit, and all cores where they pay.
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses this algorithm.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Stops once this much time has passed.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops once this token is cancelled.
    #[must_use]
    pub fn cancel_with(self, token: &CancelToken) -> Self {
        Self { cancel: Some(token.clone()), ..self }
    }

    /// Calls `report` now and then while solving.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Uses at most this many threads; 0 means one for each core. The result is the same for
    /// every count, and small problems start no thread.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("algorithm", &self.algorithm)
            .field("time_limit", &self.time_limit)
            .field("cancel", &self.cancel)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}

/// Why a solve stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StopReason {
    /// [`Options::time_limit`](crate::Options::time_limit) passed.
    #[error("the time limit passed")]
    TimeLimit,
    /// The [`CancelToken`](crate::CancelToken) was cancelled.
    #[error("the solve was cancelled")]
    Cancelled,
}
