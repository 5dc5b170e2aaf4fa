//! The `mcf` program: solves DIMACS problems, and checks other solvers' solutions.

mod args;
mod check;
mod files;
mod proof;
mod solve;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use args::{Args, Command};

/// Why there is no answer.
type Failure = Box<dyn std::error::Error>;

/// glibc returns a freed block to the system unless it has freed as large a one before. So a new
/// process pays for fresh pages at every step of its first solve, which adds a fifth to a short one.
/// Keeping larger blocks than this only raises the peak of memory.
fn keep_freed_blocks() {
    const LARGEST_KEPT: usize = 4 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(LARGEST_KEPT)));
}

fn main() -> ExitCode {
    keep_freed_blocks();
    let is_optimal = match Args::parse().command {
        Command::Solve(args) => solve::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Completions { shell } => {
            // Generated in memory, since the generator panics when it cannot write.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Args::command(), "mcf", &mut script);
            print(|out| out.write_all(&script)).map(|()| true)
        }
    };
    match is_optimal {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(failure) => {
            // If standard error is closed too, the exit code is all that can be said.
            let _ = writeln!(io::stderr(), "mcf: {failure}");
            ExitCode::from(2)
        }
    }
}

type Out = BufWriter<io::StdoutLock<'static>>;

/// Writes a result. A reader that has left is no failure: it has what it wanted.
fn print(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the result: {error}").into())
        }
        _ => Ok(()),
    }
}

fn print_json(report: &impl serde::Serialize) -> Result<(), Failure> {
    print(|out| {
        serde_json::to_writer(&mut *out, report)?;
        writeln!(out)
    })
}
