//! What is asked for.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::messages::Error;
use super::settings::{Rule, Setting, Values};
use super::values::Kind;
use crate::domain::words::plain;

/// A question, as the program's options put it.
#[derive(Clone, Debug)]
pub struct Request {
    pub(super) is_check: bool,
    contest: Option<PathBuf>,
    pub(super) values: Values,
    /// The same, as they were written.
    pub(super) written: Vec<(&'static Setting, OsString)>,
}

impl Request {
    /// Asks for the best plan.
    pub fn plan() -> Self {
        Self { is_check: false, contest: None, values: Values::default(), written: Vec::new() }
    }

    /// Asks for an audit of a plan. With no tables, that of the contest file on standard input.
    pub fn check() -> Self {
        Self { is_check: true, ..Self::plan() }
    }

    /// Asks for an audit of this contest file; `-` is standard input.
    pub fn check_contest(name: impl Into<PathBuf>) -> Self {
        Self { contest: Some(name.into()), ..Self::check() }
    }

    /// Gives a [`Setting`] a value, written as on the command line.
    ///
    /// # Errors
    /// If there is no such setting, or it does not take the value. Whether the settings go together
    /// is checked when the job is read.
    pub fn set(&mut self, name: &str, value: impl AsRef<OsStr>) -> Result<&mut Self, Error> {
        let unknown = || Error::new(format_args!("there is no option --{}", plain(name)));
        let (setting, value) = (Setting::named(name).ok_or_else(unknown)?, value.as_ref());
        (setting.fill)(&mut self.values, value).map_err(|cause| {
            let value = value.to_string_lossy();
            Error::new(format_args!("invalid value '{}' for --{name}: {cause}", plain(&value)))
        })?;
        self.written
            .retain(|(earlier, _)| setting.is_repeatable() || !std::ptr::eq(*earlier, setting));
        if (setting.is_set)(&self.values) {
            self.written.push((setting, value.to_owned()));
        }
        Ok(self)
    }

    /// The settings that shape the answer, for a page to show. Folders may be private, so files have none.
    pub(super) fn shown(&self) -> Vec<(String, String)> {
        let own = |setting: &'static Setting| {
            self.written.iter().filter(move |(own, _)| std::ptr::eq(*own, setting))
        };
        let shown = Setting::all().iter().filter(|setting| setting.shapes_answer()).flat_map(own);
        let shown = shown.map(|(setting, value)| {
            let name = Path::new(value).file_name().filter(|_| setting.kind() == Kind::Input);
            (setting.name(), name.unwrap_or(value).to_string_lossy().into_owned())
        });
        shown.collect()
    }

    /// Whether the job will read standard input.
    pub fn reads_standard_input(&self) -> bool {
        self.is_contest() && self.contest_file().is_none() && self.validate().is_ok()
    }

    /// The folder that the tables go to, which may have to be created.
    pub fn out_folder(&self) -> Option<&Path> {
        self.values.asking.out.as_ref().map(|name| name.0.as_path())
    }

    pub(super) fn is_contest(&self) -> bool {
        self.is_check && self.values.reading.buildings.is_none()
    }

    pub(super) fn contest_file(&self) -> Option<&Path> {
        self.contest.as_deref().filter(|name| *name != "-")
    }

    pub(super) fn threads(&self) -> usize {
        self.values
            .asking
            .threads
            .map_or(0, |threads| usize::try_from(threads).unwrap_or(usize::MAX))
    }

    pub(super) fn has(&self, name: &str) -> bool {
        Setting::named(name).is_some_and(|setting| (setting.is_set)(&self.values))
    }

    /// Refuses settings that do not go together, all at once.
    pub(super) fn validate(&self) -> Result<(), Error> {
        let tables = ["buildings", "shelters", "plan"];
        if let Some(table) = tables.iter().find(|it| self.contest.is_some() && self.has(it)) {
            return Err(Error::new(format_args!("a contest file cannot be used with --{table}")));
        }
        let mut faults = Vec::new();
        match (self.is_check, self.has("buildings")) {
            (false, false) => faults.push("both --buildings and --shelters are needed".into()),
            (true, true) if !self.has("plan") && !self.has("nearest") => {
                faults.push("a check needs --plan, or --nearest".into());
            }
            _ => {}
        }
        let has_all = |names: &[&str], lacking: &[&str]| {
            names.iter().all(|it| self.has(it)) && !lacking.iter().any(|it| self.has(it))
        };
        let clashes: [(&[&str], &[&str], &str); _] = [
            (&["buildings"], &["shelters", "to-safety"], "--buildings needs --shelters"),
            (&["to-safety"], &["hazard", "arrival"], "--to-safety needs --hazard or --arrival"),
            (
                &["to-safety", "open"],
                &["candidates"],
                "with --to-safety, --open needs --candidates, since no exit can be closed",
            ),
            (
                &["arrival", "times"],
                &[],
                "--arrival cannot be used with --times, which has no routes to hold against the hazard; give --roads",
            ),
            (
                &["arrival", "export-times"],
                &[],
                "--export-times cannot be used with --arrival, since a table of times forgets the hazard",
            ),
        ];
        faults.extend(clashes.into_iter().filter(|it| has_all(it.0, it.1)).map(|it| it.2.into()));
        for setting in Setting::all().iter().filter(|setting| (setting.is_set)(&self.values)) {
            let name = setting.name();
            faults.extend(setting.rules.iter().filter_map(|rule| match *rule {
                Rule::Needs(other) if !self.has(other) => Some(format!("--{name} needs --{other}")),
                Rule::NeedsFor(other, why) if !self.has(other) => {
                    Some(format!("--{name} needs --{other}, {why}"))
                }
                Rule::Excludes(other) if self.has(other) => {
                    Some(format!("--{name} cannot be used with --{other}"))
                }
                Rule::CheckOnly if !self.is_check => Some(format!("--{name} is only for a check")),
                _ => None,
            }));
        }
        if faults.is_empty() { Ok(()) } else { Err(Error::new(faults.join("\n"))) }
    }
}
