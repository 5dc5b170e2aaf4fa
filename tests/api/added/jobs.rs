//! Whole runs on named bytes.

use std::path::{Path, PathBuf};

use evac_adapter::job::{Answer, Error, Job, Kind, Output, Request, Setting, Warnings};
use evac_adapter::read::{Files, Source};
use evac_adapter::{Outcome, Scenario};

use crate::{Test, pin};

const _: () = {
    const fn is_plain<T: std::fmt::Debug + Clone + Send + Sync>() {}
    const fn is_shared<T: std::fmt::Debug + Send + Sync>() {}
    is_plain::<(Error, Files, Kind, Output, Request, Warnings)>();
    is_shared::<(Answer<'_>, Job, Setting)>();
};

#[test]
fn a_job_runs_on_named_bytes() -> Test {
    let mut files: Files = Files::new();
    files.insert("homes", "id,x,y,people\nMill,0,0,30\n");
    files.insert(PathBuf::from("halls"), b"id,x,y,capacity\nGym,800,0,20\n".to_vec());
    let sources: [Source; 2] = [&files, &Files::on_disk()].map(|files| files.source("homes"));
    assert_eq!(sources.each_ref().map(Source::path), [None, Some(Path::new("homes"))]);

    let mut request: Request = Request::plan();
    request.set("buildings", "homes")?.set("shelters", Path::new("halls"))?.set("out", "o")?;
    request.set("effort", "2")?;
    pin!(request.out_folder() => Option<&Path> = Some(Path::new("o")));
    pin!(request.reads_standard_input() => bool = false);
    let refusal: Result<&mut Request, Error> = request.set("colour", "red");
    assert!(refusal.is_err());

    let mut warnings: Warnings = Warnings::new();
    let job: Job = Job::read(&request, &files, std::io::empty(), &mut warnings)?;
    pin!(job.inputs() => &[PathBuf] = [Path::new("homes"), Path::new("halls")]);
    assert!(job.absent_outputs().contains(&"o/plan.geojson".into()));
    let answer: Answer<'_> =
        job.solve(|it: Scenario<'_>| it.try_other_counts(false), &mut warnings)?;
    let (outcome, output): (&Outcome<'_>, &Output) = (answer.outcome(), &job.outputs()[0]);
    pin!(output.path() => &Path = Path::new("o/plan.csv"));
    assert_eq!((outcome.people_unplaced(), answer.has_trouble()), (10, true));
    assert!(warnings.iter().any(|warning: &str| warning.contains("--effort")));
    let mut table = Vec::new();
    answer.write(output, &mut table)?;
    assert!(String::from_utf8(table)?.contains("Mill,Gym,20"));
    Ok(())
}

#[test]
fn a_contest_comes_from_standard_input() -> Test {
    for request in [Request::check(), Request::check_contest("-")] {
        let (file, warnings) = (&b"1 1  0 0 5  1 0 5  5"[..], &mut Warnings::default());
        let job = Job::read(&request, &Files::default(), file, warnings)?;
        let (answer, mut printed) = (job.solve(|scenario| scenario, warnings)?, Vec::new());
        answer.print(&mut printed)?;
        assert_eq!(printed, b"OPTIMAL\n");
        pin!(answer.remarks() => Vec<String> = [""; 0]);
    }
    Ok(())
}

#[test]
fn settings_describe_themselves() -> Test {
    let all: &'static [Setting] = Setting::all();
    let named = |name: &str| all.iter().find(|it| it.name() == name).ok_or("no such setting");
    let plan = named("plan")?;
    let texts: [&'static str; 3] = [plan.section(), plan.help(), plan.value_name()];
    assert!(texts.iter().all(|text| !text.is_empty()));
    assert_eq!(
        (plan.kind(), plan.is_check_only(), plan.is_repeatable()),
        (Kind::Input, true, false)
    );
    assert_eq!((named("whole")?.kind(), named("speed")?.kind()), (Kind::Flag, Kind::Text));
    pin!(named("out")?.kind() => Kind = Kind::Output);
    assert!(matches!(named("metric")?.kind(), Kind::Choice(words) if words.contains(&"grid")));
    Ok(())
}
