//! One job, between the disk and the terminal.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use evac_adapter::job::{Job, Request, Warnings};
use evac_adapter::read::Files;

use crate::files::Destinations;
use crate::{Failure, console};

pub fn run(request: &Request) -> Result<ExitCode, Failure> {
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
    let destinations = Destinations::prepare(request, &job)?;

    let answer =
        console::solving(|watch| job.solve(|scenario| watch.over(scenario), &mut warnings));
    console::warn(warnings.iter().skip(told));
    let answer = answer?;

    // Files go first, so that they are complete even if nobody reads standard output.
    console::busy("Writing", || destinations.write(|output, out| answer.write(output, out)))?;
    console::tell("", answer.remarks());
    crate::print(|out| answer.print(out))?;
    Ok(ExitCode::from(u8::from(answer.has_trouble())))
}
