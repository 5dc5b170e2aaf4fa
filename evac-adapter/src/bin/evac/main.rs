//! The `evac` program.

mod args;
mod console;
mod files;
mod interrupt;
mod run;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap_complete::Shell;

/// Why there is no answer, one fault a line.
type Failure = Box<dyn std::error::Error>;

fn main() -> ExitCode {
    let result = match args::command().get_matches().subcommand() {
        Some(("completions", given)) => complete(given.get_one("SHELL").copied()),
        Some((verb, given)) => {
            args::request(verb, given).map_err(Failure::from).and_then(|request| {
                match given.try_get_one::<PathBuf>("STUDY").ok().flatten() {
                    Some(name) => run::study(name, &request),
                    None => run::job(&request),
                }
            })
        }
        None => Err("name a command: check, plan or study".into()),
    };
    result.unwrap_or_else(|failure| {
        console::tell("error: ", failure.to_string().lines());
        ExitCode::from(2)
    })
}

fn complete(shell: Option<Shell>) -> Result<ExitCode, Failure> {
    // The generator panics on a failed write, so it gets a writer that cannot fail.
    let (shell, mut script) = (shell.ok_or("name a shell")?, Vec::new());
    clap_complete::generate(shell, &mut args::command(), "evac", &mut script);
    print(|out| out.write_all(&script)).map(|()| ExitCode::SUCCESS)
}

fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    unless_pipe_closed(write(&mut out).and_then(|()| out.flush()))
        .map_err(|error| format!("cannot write to standard output: {error}").into())
}

/// A reader such as `head` that has seen enough is no failure.
fn unless_pipe_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|e| if e.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(e) })
}
