//! A run's threads, time limit, cancellation and progress.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use mcf_core::{CancelToken, Options, Runtime};

/// What a run is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Finding the best plan.
    Solving,
    /// Searching for a plan with whole buildings, or for the shelters to open.
    Searching,
    /// Checking the plan against every pair.
    Verifying,
}

/// What a run tells the callback of [`Scenario::on_progress`](crate::Scenario::on_progress).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub stage: Stage,
    /// The time since it began.
    pub elapsed: Duration,
    /// Once a search has a plan, the fraction of its total time that a better one could save.
    pub gap: Option<f64>,
}

type Listener = Box<dyn Fn(Progress) + Send + Sync>;

/// A scenario only calls it, so a panic leaves the scenario as it was.
#[derive(Clone)]
pub(crate) struct Callback(Arc<AssertUnwindSafe<Listener>>);

impl Callback {
    pub(crate) fn new(report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self(Arc::new(AssertUnwindSafe(Box::new(report))))
    }
}

impl fmt::Debug for Callback {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Callback")
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Controls {
    pub(crate) threads: usize,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) cancel: Option<CancelToken>,
    pub(crate) progress: Option<Callback>,
}

impl Controls {
    #[cfg(feature = "job")]
    pub(crate) fn with(threads: usize) -> Self {
        Self { threads, ..Self::default() }
    }

    /// Starts the clock, and lends the run to `work`.
    pub(crate) fn run<T>(&self, work: impl FnOnce(&Run<'_>) -> T) -> T {
        let options = Options::new().threads(self.threads);
        let options = self.time_limit.into_iter().fold(options, Options::time_limit);
        let options = self.cancel.iter().fold(options, Options::cancel_with);
        let reporter = |callback| Arc::new(Reporter { callback, gap: f64::NAN.to_bits().into() });
        work(&Run {
            runtime: Runtime::new(&options),
            reporter: self.progress.clone().map(reporter),
        })
    }

    /// The same, but nothing stops it.
    pub(crate) fn without_limits(&self) -> Self {
        Self { time_limit: None, cancel: None, ..self.clone() }
    }

    /// Holds the parallel work of `work` to the number of threads.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.run(|run| run.runtime.install(work))
    }
}

/// The core's runtime, with progress in the planner's terms.
pub(crate) struct Run<'r> {
    runtime: Runtime<'r>,
    reporter: Option<Arc<Reporter>>,
}

struct Reporter {
    callback: Callback,
    /// The bits of the latest gap, which is NaN before the first.
    gap: AtomicU64,
}

impl Reporter {
    fn report(&self, stage: Stage, elapsed: Duration) {
        let gap = f64::from_bits(self.gap.load(Ordering::Relaxed));
        (self.callback.0.0)(Progress { stage, elapsed, gap: (!gap.is_nan()).then_some(gap) });
    }
}

impl Run<'_> {
    /// For a call of the core that begins now.
    pub(crate) fn options(&self, stage: Stage) -> Options {
        let (options, spent) = (self.runtime.remaining(), self.runtime.elapsed());
        let Some(reporter) = self.reporter.clone() else { return options };
        options.on_progress(move |inner| reporter.report(stage, spent + inner.elapsed))
    }

    pub(crate) fn report_gap(&self, gap: f64) {
        if let Some(reporter) = &self.reporter {
            reporter.gap.store(gap.to_bits(), Ordering::Relaxed);
            reporter.report(Stage::Searching, self.runtime.elapsed());
        }
    }
}
