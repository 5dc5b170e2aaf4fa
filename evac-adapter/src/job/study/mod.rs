//! Several scenarios, answered together and compared.

mod comparison;
mod file;

use std::path::{Path, PathBuf};

pub use comparison::Comparison;

use super::pages::Pages;
use super::{Error, Job, Request, Warnings};
use crate::Scenario;
use crate::domain::words::plain;
use crate::read::Files;

/// The characters of a scenario's name that its folder keeps. Of four bytes each, they fit any file system.
const LONGEST_FOLDER: usize = 50;

/// A file of scenarios, with all that they name read.
///
/// ```
/// use evac_adapter::job::{Request, Study, Warnings};
/// use evac_adapter::read::Files;
///
/// let mut files = Files::new();
/// files.insert("homes.csv", "id,x,y,people\nMill,0,0,30\n");
/// files.insert("halls.csv", "id,x,y,capacity\nGym,800,0,50\n");
/// let text = "buildings = 'homes.csv'\nshelters = 'halls.csv'\n\
///             [[scenario]]\nname = 'Night'\n[[scenario]]\nname = 'Day'\nshare = 0.4";
/// files.insert("town.toml", text);
///
/// let mut warnings = Warnings::new();
/// let study = Study::read("town.toml".as_ref(), &Request::plan(), &files, &mut warnings)?;
/// let comparison = study.solve(|scenario| scenario, &mut warnings)?;
/// assert_eq!(comparison.answers()[1].outcome().best().people(), 12);
/// # Ok::<(), evac_adapter::job::Error>(())
/// ```
#[derive(Debug)]
pub struct Study {
    /// The settings of the whole.
    request: Request,
    pages: Pages,
    /// Each with its name, and the warnings of its reading.
    jobs: Vec<(String, Job, Warnings)>,
    inputs: Vec<PathBuf>,
    folders: Vec<PathBuf>,
}

impl Study {
    /// Reads the study and its files. `options` has the settings [for the whole](super::Setting::is_for_study).
    ///
    /// # Errors
    /// With the line of each fault in the study, or as [`Job::read`].
    pub fn read(
        name: &Path,
        options: &Request,
        files: &Files,
        warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        let file::StudyFile { common: mut request, scenarios } = file::read(name, files)?;
        for (setting, value) in &options.written {
            if !setting.is_for_study() {
                return Err(Error::new(format_args!(
                    "--{} is not for a whole study",
                    setting.name()
                )));
            }
            request.set(&setting.name(), value)?;
        }
        let (pages, files) = (Pages::read(&request, files)?, &files.remembering());
        let mut inputs: Vec<_> = pages.file.iter().cloned().chain([name.to_owned()]).collect();
        let (mut jobs, mut taken) = (Vec::new(), Vec::new());
        let mut folders: Vec<_> = request.out_folder().into_iter().map(Path::to_owned).collect();
        for (name, mut own) in scenarios {
            for (setting, value) in &options.written {
                own.set(&setting.name(), value)?;
            }
            let folder = request.out_folder().map(|out| out.join(folder_name(&name, &mut taken)));
            folder.iter().try_for_each(|folder| own.set("out", folder).map(drop))?;
            own.values.asking.lang.take_if(|_| own.values.asking.public.is_none());
            folders.extend(folder);
            let mut its = Warnings::new();
            let job = Job::read(&own, files, std::io::empty(), &mut its);
            let earlier =
                || jobs.iter().flat_map(|(.., earlier): &(_, _, Warnings)| earlier.iter());
            let fresh = its.iter().filter(|warning| earlier().all(|it| it != *warning));
            warnings.add(fresh.map(|warning| within(&name, warning)));
            let job = job.map_err(|error| failure(&name, &error))?.in_study(&name);
            inputs.extend_from_slice(job.inputs());
            jobs.push((name, job, its));
        }
        Ok(Self { request, pages, jobs, inputs, folders })
    }

    /// As [`Job::inputs`], with the study itself.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Those that the outputs go to, which may have to be created.
    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    /// The scenarios' jobs, in order.
    pub fn jobs(&self) -> impl ExactSizeIterator<Item = &Job> {
        self.jobs.iter().map(|(_, job, _)| job)
    }

    /// Where each file goes: first the scenarios' own, and then those of the whole.
    pub fn outputs(&self) -> Vec<PathBuf> {
        let own = self.jobs().flat_map(Job::outputs).map(|output| output.path().to_owned());
        own.chain(comparison::outputs(&self.request).map(|(path, _)| path)).collect()
    }

    /// Answers every scenario, as [`Job::solve`] does.
    ///
    /// # Errors
    /// The first of any scenario.
    pub fn solve<'a>(
        &'a self,
        mut watch: impl FnMut(Scenario<'a>) -> Scenario<'a>,
        warnings: &mut Warnings,
    ) -> Result<Comparison<'a>, Error> {
        let answers = self.jobs.iter().map(|(name, job, of_reading)| {
            let mut its = of_reading.clone();
            let answer = job.solve(&mut watch, &mut its);
            warnings.add(its.iter().skip(of_reading.iter().len()).map(|it| within(name, it)));
            answer.map_err(|error| failure(name, &error))
        });
        Ok(Comparison { study: self, answers: answers.collect::<Result<_, _>>()? })
    }
}

fn within(name: &str, line: &str) -> String {
    format!("scenario '{}': {line}", plain(name))
}

fn failure(name: &str, error: &Error) -> Error {
    Error::new(
        error.to_string().lines().map(|line| within(name, line)).collect::<Vec<_>>().join("\n"),
    )
}

/// One level, on any system, and unlike all that are `taken` even where case is ignored.
fn folder_name(name: &str, taken: &mut Vec<String>) -> String {
    let words: Vec<_> =
        name.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
    let stem: String = words.join("-").to_lowercase().chars().take(LONGEST_FOLDER).collect();
    let is_port =
        ["com", "lpt"].iter().any(|port| stem.starts_with(port)) && stem.chars().count() == 4;
    let stem = match stem.as_str() {
        "" => "scenario".into(),
        "con" | "prn" | "aux" | "nul" => format!("scenario-{stem}"),
        _ if is_port => format!("scenario-{stem}"),
        _ => stem,
    };
    let mut names =
        std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}-{number}")));
    let free = names.find(|name| !taken.contains(name)).unwrap_or(stem.clone());
    taken.push(free.clone());
    free
}
