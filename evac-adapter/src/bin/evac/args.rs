//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use evac_adapter::{TimesUnit, read};

use crate::tables::Tables;

const EXAMPLES: &str = "\
Examples:
  evac check --buildings homes.csv --shelters shelters.csv --plan plan.csv
  evac plan --buildings homes.csv --shelters shelters.csv --out result
  evac check contest.txt

Exit codes:
  0  Everyone is placed, and the given plan was valid
  1  There is an answer, but the given plan is invalid or someone has no place
  2  No answer";

const CHECK_EXAMPLES: &str = "\
Examples:
  Audit a plan, and list every edit in words:
    evac check --buildings homes.csv --shelters shelters.csv --plan plan.csv --explain
  What must change if shelter S3 closes, with no move that saves under 2 minutes?
    evac check --buildings homes.csv --shelters shelters.csv --plan plan.csv --close S3 --min-saving 2
  Answer a contest file:
    evac check < contest.txt";

const PLAN_EXAMPLES: &str = "\
Examples:
  Write the best plan as tables and as a report:
    evac plan --buildings homes.csv --shelters shelters.csv --out result --report result/report.html
  Walk along the streets, for at most 20 minutes:
    evac plan --buildings homes.csv --shelters shelters.csv --roads town.osm.pbf --max-time 20
  Plan for a flood, with each building going to one shelter:
    evac plan --buildings homes.shp --shelters shelters.csv --hazard flood.geojson --whole
  Which three of these sites should get a shelter?
    evac plan --buildings homes.csv --shelters shelters.csv --candidates sites.csv --open 3
  Name a column whose header is not recognised:
    evac plan --buildings homes.xlsx --building-columns people=Lodgers --shelters shelters.csv";

/// Proves an evacuation plan optimal, or lists the edits that make it so.
#[derive(Parser)]
#[command(name = "evac", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Audit a plan, given as three tables or as a contest file
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Box<Check>),
    /// Make the best plan from scratch
    #[command(after_help = PLAN_EXAMPLES)]
    #[command(mut_arg("buildings", |arg| arg.required(true)), mut_arg("shelters", |arg| arg.required(true)))]
    Plan(Box<Shared>),
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// From the command line. A contest run with no option skips the parser, which would take a
    /// tenth of its time. So no argument may have a default value of the parser's.
    pub fn read() -> Self {
        let words: Vec<_> = std::env::args_os().skip(1).take(3).collect();
        let is_path =
            |word: &OsString| word.as_encoded_bytes().first().is_some_and(|&it| it != b'-');
        match &words[..] {
            [verb, file @ ..] if verb == "check" && file.len() < 2 && file.iter().all(is_path) => {
                Self::Check(Box::new(Check {
                    file: file.first().map(PathBuf::from),
                    ..Check::default()
                }))
            }
            _ => Cli::parse().command,
        }
    }
}

#[derive(Args, Default)]
#[command(mut_arg("buildings", |arg| arg.requires("plan")))]
pub struct Check {
    /// A contest file; standard input if it is `-`, or if no file and no tables are given
    #[arg(conflicts_with_all = ["buildings", "shelters", "plan"], value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,

    /// The plan: rows of building, shelter and people, or a matrix
    #[arg(
        long,
        value_name = "FILE",
        requires = "buildings",
        help_heading = "Tables",
        display_order = 2
    )]
    pub plan: Option<PathBuf>,

    /// Headers for the roles building, shelter, people
    #[arg(
        long,
        value_name = "ROLE=HEADER,…",
        requires = "plan",
        help_heading = "Tables",
        display_order = 5
    )]
    pub plan_columns: Option<read::Columns>,

    #[command(flatten)]
    pub shared: Shared,
}

/// The options of both `check` and `plan`.
#[derive(Args, Default)]
pub struct Shared {
    #[command(flatten)]
    pub tables: Tables,
    #[command(flatten)]
    pub travel: Travel,
    #[command(flatten)]
    pub rules: Rules,
    #[command(flatten)]
    pub hazards: Hazards,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub output: Output,

    /// Check the answer against every pair, at any size [default: up to ten million pairs]
    #[arg(long, help_heading = None::<&str>)]
    pub verify: bool,

    /// Use at most N threads; the result is the same for every N [default: one for each core]
    #[arg(long, value_name = "N", help_heading = None::<&str>)]
    pub threads: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Metric {
    Grid,
    Euclidean,
    GreatCircle,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Travel")]
pub struct Travel {
    /// grid is |dx| + |dy| + 1 minutes. Latitudes imply great-circle; x and y, euclidean metres
    #[arg(long, conflicts_with_all = ["times", "roads"])]
    pub metric: Option<Metric>,

    /// The walking speed [default: 4.8]
    #[arg(long, value_name = "KMH", value_parser = number, allow_negative_numbers = true)]
    pub speed: Option<f64>,

    /// Travel times from another tool, as a matrix or as pairs; positions are then optional
    #[arg(long, value_name = "FILE", conflicts_with = "roads")]
    pub times: Option<PathBuf>,

    /// The unit of those times, where the file does not say
    #[arg(long, value_name = "minutes|seconds|metres", requires = "times")]
    pub times_unit: Option<TimesUnit>,

    /// Headers for the roles building, shelter, time
    #[arg(long, value_name = "ROLE=HEADER,…", requires = "times")]
    pub times_columns: Option<read::Columns>,

    /// Walk along the streets of this OpenStreetMap extract
    #[arg(long, value_name = "FILE.osm.pbf")]
    pub roads: Option<PathBuf>,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Rules")]
pub struct Rules {
    /// Nobody travels longer
    #[arg(long, value_name = "MINUTES", value_parser = number, allow_negative_numbers = true)]
    pub max_time: Option<f64>,

    /// Building and shelter pairs that may not be used; repeatable
    #[arg(long, value_name = "FILE")]
    pub forbid: Vec<PathBuf>,

    /// Headers for the roles building, shelter
    #[arg(long, value_name = "ROLE=HEADER,…", requires = "forbid")]
    pub forbid_columns: Option<read::Columns>,

    /// This shelter is unavailable; repeatable
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    pub close: Vec<String>,

    /// Charge this much for each person moved, so that only worthwhile edits remain
    #[arg(long, value_name = "MINUTES", value_parser = number, allow_negative_numbers = true)]
    pub min_saving: Option<f64>,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Hazards")]
pub struct Hazards {
    /// Evacuate only inside these polygons, and close the shelters there that are not safe; repeatable
    #[arg(long, value_name = "LAYER", value_hint = ValueHint::FilePath)]
    pub hazard: Vec<PathBuf>,

    /// No street that touches these polygons or lines can be walked; repeatable
    #[arg(long, value_name = "LAYER", value_hint = ValueHint::FilePath)]
    pub block: Vec<PathBuf>,

    /// Only this part of the people need a shelter, such as 0.3 or 30%
    #[arg(long, value_name = "FRACTION", value_parser = fraction, allow_negative_numbers = true)]
    pub share: Option<f64>,
}

#[derive(Clone, Copy)]
pub enum Open {
    AtMost(usize),
    Fewest,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Whole buildings, and choosing shelters")]
pub struct Search {
    /// Send each building to one shelter. One that fits no shelter within its reach may be split
    #[arg(long)]
    pub whole: bool,

    /// As --whole, but buildings with more people may be split too
    #[arg(long, value_name = "PEOPLE", allow_negative_numbers = true)]
    pub split_over: Option<u64>,

    /// Open at most N shelters, or the fewest that place as many people as all would
    #[arg(long, value_name = "N|fewest", value_parser = open, allow_negative_numbers = true)]
    pub open: Option<Open>,

    /// More shelters, for --open to choose among; those of --shelters then all stay open
    #[arg(long, value_name = "FILE", requires = "shelters")]
    pub candidates: Option<PathBuf>,

    /// Headers for the candidates' roles [default: those of --shelter-columns]
    #[arg(long, value_name = "ROLE=HEADER,…", requires = "candidates")]
    pub candidate_columns: Option<read::Columns>,

    /// Search N times as long. It counts work and not time, so results repeat [default: 1]
    #[arg(long, value_name = "N", value_parser = number, allow_negative_numbers = true)]
    pub effort: Option<f64>,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// Print the summary and every edit, in words
    #[arg(long)]
    pub explain: bool,

    /// Print one JSON object instead
    #[arg(long)]
    pub json: bool,

    /// Write plan.csv, edits.csv, shelters.csv, unplaced.csv and, for a city on the globe, GeoJSON layers
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,

    /// Write the report with its map
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,

    /// Write the time of every building and shelter pair, in a form that --times reads
    #[arg(long, value_name = "FILE.csv")]
    pub export_times: Option<PathBuf>,
}

fn number(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0);
    number.ok_or("expected a number of 0 or more, such as 15 or 4.5")
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    // Shifting the point in the text keeps 7% the same number as 0.07.
    let text = text.strip_suffix('%').map_or(text.into(), |percent| format!("{percent}e-2"));
    let fraction = number(&text).ok().filter(|&fraction| fraction <= 1.0);
    fraction.ok_or("expected a fraction from 0 to 1, such as 0.3 or 30%")
}

fn open(text: &str) -> Result<Open, &'static str> {
    match text.parse() {
        Ok(count) => Ok(Open::AtMost(count)),
        Err(_) if text.eq_ignore_ascii_case("fewest") => Ok(Open::Fewest),
        Err(_) => Err("expected a number of shelters, such as 3, or the word fewest"),
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn no_argument_has_a_default_that_a_bare_contest_run_would_miss() {
        let cli = super::Cli::command();
        let mut arguments = cli.find_subcommand("check").unwrap().get_arguments();
        assert_eq!(
            arguments.find(|it| !it.get_default_values().is_empty()).map(|it| it.get_id()),
            None
        );
    }
}
