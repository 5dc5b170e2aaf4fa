//! Messages and progress, on standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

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
    if !io::stderr().is_terminal() {
        return work();
    }
    let (running, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        // The work goes on without a spinner if no thread can be had.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})");
            let style = style.unwrap_or_else(|_| ProgressStyle::default_spinner());
            let spinner = ProgressBar::new_spinner().with_style(style).with_message(activity);
            let mut pause = Duration::from_millis(400);
            while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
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
