//! A job or a study, between the disk and the terminal.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::ExitCode;

use evac_adapter::job::{Job, Request, Study, Warnings};
use evac_adapter::read::Files;

use crate::files::Destinations;
use crate::interrupt::Stop;
use crate::{Failure, console};

pub fn job(request: &Request) -> Result<ExitCode, Failure> {
    let mut warnings = Warnings::new();
    let mut read = || Job::read(request, &Files::on_disk(), io::stdin(), &mut warnings);
    let job = if request.reads_standard_input() && io::stdin().is_terminal() {
        let hint = "Type or paste a contest file, then Ctrl-D. For tables, see evac check --help.";
        console::tell("", [hint]);
        read()
    } else {
        console::busy("Reading", read)
    };
    console::warn(warnings.iter());
    let (job, told) = (job?, warnings.iter().len());
    let mut inputs: Vec<_> = job.inputs().iter().cloned().map(Some).collect();
    inputs.extend(request.reads_standard_input().then_some(None));
    let outputs = job.outputs().iter().map(|output| (output.path().to_owned(), output));
    let destinations =
        Destinations::prepare(request.out_folder(), &inputs, outputs, job.absent_outputs())?;

    let stop = Stop::if_searching(job.searches())?;
    let answer = console::solving(|watch| {
        job.solve(|scenario| stop.over(watch.over(scenario)), &mut warnings)
    });
    drop(stop);
    console::warn(warnings.iter().skip(told));
    let answer = answer?;

    // Files go first, so that they are complete even if nobody reads standard output.
    console::busy("Writing", || destinations.write(|output, out| answer.write(output, out)))?;
    console::tell("", answer.remarks());
    crate::print(|out| answer.print(out))?;
    Ok(ExitCode::from(u8::from(answer.has_trouble())))
}

pub fn study(name: &Path, options: &Request) -> Result<ExitCode, Failure> {
    let mut warnings = Warnings::new();
    let study =
        console::busy("Reading", || Study::read(name, options, &Files::on_disk(), &mut warnings));
    console::warn(warnings.iter());
    let (study, told) = (study?, warnings.iter().len());
    let inputs: Vec<_> = study.inputs().iter().cloned().map(Some).collect();
    let outputs = study.outputs().into_iter().map(|path| (path.clone(), path));
    let absent: Vec<_> = study.jobs().flat_map(Job::absent_outputs).cloned().collect();
    let destinations = Destinations::prepare(study.folders(), &inputs, outputs, &absent)?;

    let comparison =
        console::solving(|watch| study.solve(|scenario| watch.over(scenario), &mut warnings));
    console::warn(warnings.iter().skip(told));
    let comparison = comparison?;
    console::busy("Writing", || destinations.write(|path, out| comparison.write(path, out)))?;
    crate::print(|out| comparison.print(out))?;
    Ok(ExitCode::from(u8::from(comparison.has_trouble())))
}
