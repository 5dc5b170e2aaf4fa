//! The command line, made from the library's settings.

use std::ffi::OsString;

use clap::builder::{PossibleValuesParser, TypedValueParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use evac_adapter::job::{Error, Kind, Request, Setting};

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

pub fn command() -> Command {
    let options = |is_check: bool| {
        Setting::all().iter().filter(move |it| is_check || !it.is_check_only()).map(option)
    };
    let file = Arg::new("FILE")
        .help("A contest file; standard input if it is `-`, or if no file and no tables are given")
        .value_parser(ValueParser::os_string())
        .value_hint(ValueHint::FilePath);
    let check = Command::new("check")
        .about("Audit a plan, given as three tables or as a contest file")
        .after_help(CHECK_EXAMPLES)
        .arg(file)
        .args(options(true));
    let plan = Command::new("plan")
        .about("Make the best plan from scratch")
        .after_help(PLAN_EXAMPLES)
        .args(options(false));
    let file = Arg::new("STUDY")
        .help("A TOML file of scenarios, whose keys are the options of plan and check")
        .value_name("FILE.toml")
        .required(true)
        .value_parser(value_parser!(std::path::PathBuf));
    let study = Command::new("study")
        .about("Answer several scenarios, and compare them")
        .arg(file)
        .args(Setting::all().iter().filter(|it| it.is_for_study()).map(option));
    let shell = Arg::new("SHELL")
        .help("The shell to complete for")
        .required(true)
        .value_parser(value_parser!(clap_complete::Shell));
    let completions =
        Command::new("completions").about("Print a completion script for a shell").arg(shell);
    Command::new("evac")
        .about("Proves an evacuation plan optimal, or lists the edits that make it so")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([check, plan, study, completions])
}

fn option(setting: &Setting) -> Arg {
    let name = setting.name();
    let option = Arg::new(&name).long(name).help(setting.help()).help_heading(setting.section());
    if setting.kind() == Kind::Flag {
        return option.action(ArgAction::SetTrue);
    }
    let option = option
        .action(if setting.is_repeatable() { ArgAction::Append } else { ArgAction::Set })
        .value_name(setting.value_name())
        .value_parser(ValueParser::os_string());
    match setting.kind() {
        Kind::Choice(words) => {
            option.value_parser(PossibleValuesParser::new(words).map(OsString::from))
        }
        Kind::Input | Kind::Output => option.value_hint(ValueHint::AnyPath),
        _ => option.allow_negative_numbers(true),
    }
}

/// From the arguments of `check`, `plan` or `study`.
pub fn request(verb: &str, given: &ArgMatches) -> Result<Request, Error> {
    let values = |name: &str| given.try_get_raw(name).ok().flatten().into_iter().flatten();
    let mut request = match (verb, values("FILE").next()) {
        ("plan" | "study", _) => Request::plan(),
        (_, Some(file)) => Request::check_contest(file),
        (_, None) => Request::check(),
    };
    for name in Setting::all().iter().map(Setting::name) {
        values(&name).try_for_each(|value| request.set(&name, value).map(drop))?;
    }
    Ok(request)
}
