//! The job of evac, for a worker in a browser. It adds no rule of its own. An error is its message.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use evac_adapter::job::{self, Answer, Comparison, Job, Kind, Request, Setting, Study, Warnings};
use evac_adapter::read::Files;
use evac_adapter::{Progress, Scenario};
use serde_json::json;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_namespace = host)]
extern "C" {
    fn progress(stage: &str, gap: Option<f64>);
    fn panicked(message: &str);
}

/// What they borrow is leaked: a worker solves once, and its memory ends with it.
enum Solved {
    Job(&'static Job, Answer<'static>),
    Study(&'static Study, Comparison<'static>),
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Engine {
    files: Files,
    solved: Option<Solved>,
}

#[wasm_bindgen]
impl Engine {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        std::panic::set_hook(Box::new(|panic| panicked(&panic.to_string())));
        Self::default()
    }

    /// Every setting, as JSON.
    pub fn settings(&self) -> String {
        let describe = |setting: &Setting| {
            let (kind, choices) = match setting.kind() {
                Kind::Flag => ("flag", &[][..]),
                Kind::Choice(words) => ("choice", words),
                Kind::Input => ("input", &[][..]),
                Kind::Output => ("output", &[][..]),
                _ => ("text", &[][..]),
            };
            json!({
                "name": setting.name(),
                "section": setting.section(),
                "help": setting.help(),
                "valueName": setting.value_name(),
                "kind": kind,
                "choices": choices,
                "isRepeatable": setting.is_repeatable(),
                "isCheckOnly": setting.is_check_only(),
                "shapesAnswer": setting.shapes_answer(),
                "isForStudy": setting.is_for_study(),
            })
        };
        json!(Vec::from_iter(Setting::all().iter().map(describe))).to_string()
    }

    pub fn add(&mut self, name: &str, bytes: Vec<u8>) {
        self.files.insert(name, bytes);
    }

    pub fn guess(&self, name: &str) -> Option<String> {
        job::guess_setting(&self.files, name).map(str::to_owned)
    }

    pub fn preview(&self, values: &str) -> Result<String, String> {
        Ok(job::preview(&request(values)?, &self.files))
    }

    /// Answers the study in the file of that name, or else the request alone. Gives the outputs' names.
    pub fn solve(&mut self, values: &str, study: Option<String>) -> Result<Vec<String>, String> {
        let (request, warnings) = (request(values)?, &mut Warnings::new());
        let told = |error: job::Error| error.to_string();
        let solved = if let Some(name) = study {
            let study = Study::read(Path::new(&name), &request, &self.files, warnings);
            let study = leaked(study.map_err(told)?);
            Solved::Study(study, study.solve(watched, warnings).map_err(told)?)
        } else {
            let job = Job::read(&request, &self.files, std::io::empty(), warnings);
            let job = leaked(job.map_err(told)?);
            Solved::Job(job, job.solve(watched, warnings).map_err(told)?)
        };
        let paths: Vec<PathBuf> = match self.solved.insert(solved) {
            Solved::Job(job, _) => job.outputs().iter().map(|it| it.path().to_owned()).collect(),
            Solved::Study(study, _) => study.outputs(),
        };
        Ok(paths.iter().map(|path| path.display().to_string()).collect())
    }

    /// One of the outputs, or without a name what the program would print.
    pub fn write(&self, name: Option<String>) -> Result<Vec<u8>, String> {
        let mut bytes = Vec::new();
        let written = match (self.solved()?, name.as_deref().map(Path::new)) {
            (Solved::Job(job, answer), Some(path)) => {
                let output = job.outputs().iter().find(|output| output.path() == path);
                answer.write(output.ok_or("there is no such output")?, &mut bytes)
            }
            (Solved::Study(_, comparison), Some(path)) => comparison.write(path, &mut bytes),
            (Solved::Job(_, answer), None) => answer.print(&mut bytes),
            (Solved::Study(_, comparison), None) => comparison.print(&mut bytes),
        };
        written.map(|()| bytes).map_err(|error| error.to_string())
    }

    /// The residents' page and its warnings, as JSON.
    pub fn residents(&self, lang: &str) -> Result<String, String> {
        let answers = match self.solved()? {
            Solved::Job(_, answer) => std::slice::from_ref(answer),
            Solved::Study(_, comparison) => comparison.answers(),
        };
        let mut warnings = Warnings::new();
        let page = job::residents_page(answers, lang, &self.files, &mut warnings);
        let page = page.map_err(|error| error.to_string())?;
        let warnings = Vec::from_iter(warnings.iter());
        Ok(json!({"page": String::from_utf8_lossy(&page), "warnings": warnings}).to_string())
    }

    fn solved(&self) -> Result<&Solved, &'static str> {
        self.solved.as_ref().ok_or("nothing has been solved")
    }
}

/// From a JSON object with a list of values for each setting. As in a study, a plan makes it a check.
fn request(values: &str) -> Result<Request, String> {
    let values: BTreeMap<String, Vec<String>> =
        serde_json::from_str(values).map_err(|error| error.to_string())?;
    let is_check = values.contains_key("plan") || values.contains_key("nearest");
    let mut request = if is_check { Request::check() } else { Request::plan() };
    // A report lists the settings in the order in which they were set.
    let mut values = Vec::from_iter(values);
    values.sort_by_key(|(name, _)| Setting::all().iter().position(|it| it.name() == *name));
    for (name, value) in values.iter().flat_map(|(name, all)| all.iter().map(move |it| (name, it)))
    {
        request.set(name, value).map_err(|error| error.to_string())?;
    }
    Ok(request)
}

fn watched(scenario: Scenario<'_>) -> Scenario<'_> {
    scenario.on_progress(|now: Progress| progress(&format!("{:?}", now.stage), now.gap))
}

fn leaked<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
