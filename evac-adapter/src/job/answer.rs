//! A solved job.

use std::io::{self, Write};
use std::time::Duration;

use super::messages::{Error, Warnings};
use super::outputs::Output;
use super::pages::{self, Pages};
use super::request::Request;
use crate::maps::{Mapped, Maps};
use crate::read::Files;
use crate::report::About;
use crate::write::{json, summary};
use crate::{Outcome, Verdict, contest};

/// An outcome, ready to be written as its request asks.
#[derive(Debug)]
pub struct Answer<'a> {
    request: &'a Request,
    outcome: Outcome<'a>,
    maps: Maps,
    pages: Pages,
    solve_time: Duration,
}

impl<'a> Answer<'a> {
    pub(super) fn new(
        request: &'a Request,
        outcome: Outcome<'a>,
        pages: Pages,
        solve_time: Duration,
    ) -> Self {
        Self { request, outcome, maps: Maps::default(), pages, solve_time }
    }

    /// The outcome itself.
    pub fn outcome(&self) -> &Outcome<'a> {
        &self.outcome
    }

    /// Whether the given plan is invalid, or someone has no place.
    pub fn has_trouble(&self) -> bool {
        let is_invalid = self.outcome.audit().is_some_and(|it| it.verdict() == Verdict::Invalid);
        is_invalid || self.outcome.people_unplaced() > 0
    }

    /// Writes one of the job's [outputs](super::Job::outputs).
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, output: &Output, mut out: impl Write) -> io::Result<()> {
        (output.writer)(&self.maps.of(&self.outcome), &self.pages, &mut out)
    }

    /// Writes what the program prints: a summary, an explanation, JSON or a contest's answer.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn print(&self, out: impl Write) -> io::Result<()> {
        let (values, outcome) = (&self.request.values, &self.maps.of(&self.outcome));
        match (values.asking.json, values.asking.explain, self.request.is_contest()) {
            (true, ..) => self.json(out),
            (_, true, _) => summary::in_full(outcome, out),
            (.., true) => contest::write_answer(outcome, out),
            _ => summary::in_short(outcome, out),
        }
    }

    pub(super) fn json(&self, out: impl Write) -> io::Result<()> {
        let About { scenario, warnings, .. } = &self.pages.about;
        let run = json::Run { name: scenario.as_deref(), warnings, solve_time: self.solve_time };
        json::object(&self.maps.of(&self.outcome), &run, out)
    }

    pub(super) fn page(&self) -> (Mapped<'_>, &About) {
        (self.maps.of(&self.outcome), &self.pages.about)
    }

    /// The reasons that a contest's answer has no room for, a sentence each. Otherwise none.
    pub fn remarks(&self) -> Vec<String> {
        let (values, city) = (&self.request.values, self.outcome.city());
        if !self.request.is_contest() || values.asking.json || values.asking.explain {
            return Vec::new();
        }
        let violations = self.outcome.audit().into_iter().flat_map(|audit| audit.violations());
        let unplaced = self.outcome.unplaced().iter().map(|left| left.describe(city).to_string());
        violations.map(|violation| violation.describe(city).to_string()).chain(unplaced).collect()
    }
}

/// The residents' page for answers that are already there, which need not have asked for it. `lang` is
/// as that setting.
///
/// # Errors
/// If a given plan is invalid, or the wording cannot be read.
pub fn residents_page(
    answers: &[Answer<'_>],
    lang: &str,
    files: &Files,
    warnings: &mut Warnings,
) -> Result<Vec<u8>, Error> {
    pages::for_residents(&Vec::from_iter(answers.iter().map(Answer::page)), lang, files, warnings)
}
