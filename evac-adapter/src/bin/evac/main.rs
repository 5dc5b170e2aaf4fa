//! The `evac` program.

mod args;
mod console;
mod files;
mod input;
mod interrupt;
mod question;
mod run;
mod tables;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod unwinder;

use std::io::{self, Write};
use std::process::ExitCode;

use args::{Cli, Command};
use clap::CommandFactory;
use input::Given;

/// Why there is no answer, one fault a line.
type Failure = Box<dyn std::error::Error>;

fn main() -> ExitCode {
    let result = match Command::read() {
        Command::Check(check) => {
            let given = match check.plan {
                Some(plan) => Given::Table(plan, check.plan_columns),
                None => Given::Contest(check.file.filter(|file| file != "-")),
            };
            run::run(&check.shared, &given)
        }
        Command::Plan(shared) => run::run(&shared, &Given::Nothing),
        Command::Completions { shell } => {
            // The generator panics on a failed write, so it gets a writer that cannot fail.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "evac", &mut script);
            print(|out| out.write_all(&script)).map(|()| ExitCode::SUCCESS)
        }
    };
    result.unwrap_or_else(|failure| {
        console::tell("error: ", failure.to_string().lines());
        ExitCode::from(2)
    })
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
