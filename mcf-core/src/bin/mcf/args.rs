//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};
use mcf_core::Algorithm;

/// Solves min-cost-flow problems in DIMACS form, exactly and with a proof.
#[derive(Parser)]
#[command(
    name = "mcf",
    bin_name = "mcf",
    version,
    after_help = "\
Examples:
  mcf solve network.min > network.sol
  mcf check network.min network.sol

Exit codes: 0 optimal, 1 any other answer, 2 no answer."
)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find a flow of least cost, or prove that there is none
    #[command(after_help = "\
Examples:
  mcf solve network.min
  mcf solve network.min.gz --json --no-flows
  mcf solve changed.min --start network.sol --time-limit 60

Exit codes: 0 optimal, 1 infeasible, unbounded or stopped, 2 no answer.")]
    Solve(Solve),

    /// Say whether any solver's solution is optimal, improvable or infeasible
    #[command(after_help = "\
Examples:
  mcf check network.min network.sol
  mcf solve network.min | mcf check network.min - --json

Exit codes: 0 optimal, 1 improvable, infeasible or with a misstated cost, 2 no answer.")]
    Check(Check),

    /// Print a script that completes mcf's arguments in a shell
    #[command(after_help = "\
Example:
  mcf completions bash > ~/.local/share/bash-completion/completions/mcf")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(clap::Args)]
pub struct Solve {
    /// A DIMACS `p min` file, plain or gzipped, or - for standard input
    pub file: PathBuf,

    /// The method; all give the same cost
    #[arg(long, default_value = "auto", value_parser = algorithm())]
    pub algorithm: Algorithm,

    /// Start from the flow in this solution file, feasible or not
    #[arg(long, value_name = "SOLUTION")]
    pub start: Option<PathBuf>,

    /// Stop after this long, with the best feasible flow if there is one
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,

    /// Use at most N threads; the result is the same for every N [default: one a core]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,

    /// Print one JSON object, with the proof
    #[arg(long)]
    pub json: bool,

    /// Leave out the flows and potentials
    #[arg(long)]
    pub no_flows: bool,
}

#[derive(clap::Args)]
pub struct Check {
    /// A DIMACS `p min` file, plain or gzipped, or - for standard input
    pub file: PathBuf,

    /// Its solution, with lines `f TAIL HEAD FLOW`, or - for standard input
    pub solution: PathBuf,

    /// Print one JSON object, with the proof
    #[arg(long)]
    pub json: bool,
}

fn algorithm() -> impl TypedValueParser<Value = Algorithm> {
    let all = || Algorithm::ALL.iter().copied();
    PossibleValuesParser::new(all().map(Algorithm::name))
        .try_map(move |name| all().find(|one| one.name() == name).ok_or("no such algorithm"))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds >= 0.0);
    let seconds = seconds.ok_or("give a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
