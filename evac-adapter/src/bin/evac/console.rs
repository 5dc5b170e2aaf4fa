//! Messages and progress, on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use evac_adapter::{Progress, Scenario, Stage};
use indicatif::{ProgressBar, ProgressStyle};

/// Prints each line with `prefix` in front. If standard error fails, there is nobody left to tell.
pub fn tell(prefix: &str, lines: impl IntoIterator<Item: Display>) {
    let mut err = BufWriter::new(io::stderr().lock());
    let _ = lines.into_iter().try_for_each(|line| writeln!(err, "{prefix}{line}"));
}

pub fn warn(warnings: impl IntoIterator<Item: Display>) {
    tell("warning: ", warnings);
}

/// Runs `work`. If it takes a while and standard error is a terminal, a spinner says what it is.
pub fn busy<T>(activity: &'static str, work: impl FnOnce() -> T) -> T {
    match io::stderr().is_terminal() {
        true => with_spinner(|| activity.into(), work),
        false => work(),
    }
}

/// The latest progress, if there is a spinner to show it.
pub struct Watch(Option<Arc<Mutex<Option<Progress>>>>);

impl Watch {
    pub fn over<'a>(&self, scenario: Scenario<'a>) -> Scenario<'a> {
        let Some(latest) = self.0.clone() else { return scenario };
        scenario.on_progress(move |progress| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress);
        })
    }
}

/// As [`busy`], with a spinner that follows a scenario's stages and the gap of its search.
pub fn solving<T>(work: impl FnOnce(Watch) -> T) -> T {
    if !io::stderr().is_terminal() {
        return work(Watch(None));
    }
    let latest = Arc::new(Mutex::new(None));
    let read = || *latest.lock().unwrap_or_else(PoisonError::into_inner);
    with_spinner(|| activity(read()), || work(Watch(Some(latest.clone()))))
}

fn activity(progress: Option<Progress>) -> String {
    match progress.map(|progress| (progress.stage, progress.gap)) {
        Some((Stage::Searching, Some(gap))) => {
            format!("Searching: within {:.2}% of the best", (1e4 * gap).ceil() / 100.0)
        }
        Some((Stage::Searching, None)) => "Searching".into(),
        Some((Stage::Verifying, _)) => "Verifying".into(),
        _ => "Solving".into(),
    }
}

fn with_spinner<T>(activity: impl Fn() -> String + Send, work: impl FnOnce() -> T) -> T {
    let (running, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        // The work goes on without a spinner if no thread can be had.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner());
            let spinner = ProgressBar::new_spinner().with_style(style);
            let mut pause = Duration::from_millis(400);
            while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                spinner.set_message(activity());
                spinner.tick();
                pause = Duration::from_millis(100);
            }
            spinner.finish_and_clear();
        });
        let result = work();
        drop(running);
        result
    })
}
