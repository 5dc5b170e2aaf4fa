//! A job, from reading to solving.

use std::io::Read;
use std::path::{Path, PathBuf};

use mcf_core::{Options, Runtime};

use super::answer::Answer;
use super::input::{self, Input};
use super::messages::{Error, Warnings};
use super::outputs::{self, Output};
use super::pages::Pages;
use super::question;
use super::request::Request;
use super::safety;
use crate::Scenario;
use crate::read::Files;

/// A request whose files have been read. Its outputs are known by now, so a front end can make sure
/// of them before the solve.
#[derive(Debug)]
pub struct Job {
    request: Request,
    input: Input,
    pages: Pages,
    outputs: Vec<Output>,
    absent: Vec<PathBuf>,
}

impl Job {
    /// Reads the files that the request names, and `standard_input` if it
    /// [asks for that](Request::reads_standard_input).
    ///
    /// # Errors
    /// If the settings do not go together, or a file cannot be used.
    pub fn read(
        request: &Request,
        files: &Files,
        standard_input: impl Read,
        warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        request.validate()?;
        let pages = Pages::read(request, files)?;
        let mut input = input::read(request, files, standard_input, warnings)?;
        input.names.extend(pages.file.clone());
        let (outputs, absent) = outputs::list(&request.values, &input);
        Ok(Self { request: request.clone(), input, pages, outputs, absent })
    }

    /// Every file that was read, with each part of a Shapefile. No output should replace one.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.input.names
    }

    /// The files that the answer has.
    pub fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    /// The files in the output folder that only other jobs write. One that is left from an earlier
    /// run would pass for this one's.
    pub fn absent_outputs(&self) -> &[PathBuf] {
        &self.absent
    }

    /// Whether the answer takes a search, which can be stopped early and still give a plan.
    pub fn searches(&self) -> bool {
        let asking = &self.request.values.asking;
        asking.whole
            || asking.aim == Some(crate::Aim::Clear)
            || asking.split_over.is_some()
            || asking.open.is_some()
            || asking.together.is_some()
    }

    /// As one of a study's scenarios, which share their pages.
    pub(super) fn in_study(mut self, name: &str) -> Self {
        let asking = &self.request.values.asking;
        let is_page = |path: &Path| {
            [&asking.report, &asking.public].into_iter().flatten().any(|it| it.0 == path)
        };
        self.outputs.retain(|output| !is_page(output.path()));
        self.pages.about.scenario = Some(name.into());
        self
    }

    /// Answers the request. `watch` may give the scenario a [progress callback](Scenario::on_progress)
    /// and a [token](Scenario::cancel_with).
    ///
    /// # Errors
    /// Those of [`Scenario::check`], or if the streets do not fit the city.
    pub fn solve<'a>(
        &'a self,
        watch: impl FnOnce(Scenario<'a>) -> Scenario<'a>,
        warnings: &mut Warnings,
    ) -> Result<Answer<'a>, Error> {
        let options = Options::new();
        let clock = Runtime::new(&options);
        let scenario = watch(question::scenario(&self.request, &self.input, warnings)?);
        let outcome = match &self.input.plan {
            Some(plan) => scenario.check(plan),
            None if self.request.values.asking.nearest => {
                scenario.nearest().and_then(|plan| scenario.check(&plan))
            }
            None => scenario.plan(),
        };
        let outcome = outcome.map_err(Error::new)?;
        question::warn_of_idle_options(&self.request.values, &outcome, warnings);
        safety::warn(&self.request.values, &outcome, warnings);
        // Edits are found on first use, which belongs in the solve time that JSON states.
        if self.request.values.asking.json {
            _ = outcome.audit().map(|audit| audit.edits().len());
        }
        let mut pages = self.pages.clone();
        pages.admit(&outcome)?;
        warnings.add(pages.doubts(&outcome));
        pages.about.warnings = warnings.iter().map(str::to_owned).collect();
        Ok(Answer::new(&self.request, outcome, pages, clock.elapsed()))
    }
}
