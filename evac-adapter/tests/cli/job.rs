//! A job on bytes in memory gives the program's own bytes.

use std::fs;
use std::io::{Cursor, Read, empty};
use std::path::Path;

use evac_adapter::job::{Job, Request, Warnings};
use evac_adapter::read::Files;

use crate::Folder;

/// The example town in a folder and in memory, with its Shapefile's parts loose.
fn example() -> (Folder, Files) {
    let (folder, mut files) = (Folder::new(), Files::new());
    let mut add = |name: &str, bytes: Vec<u8>| {
        folder.write(name, &bytes);
        files.insert(name, bytes);
    };
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/example");
    for entry in fs::read_dir(&example).unwrap().map(Result::unwrap) {
        add(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    let zipped = Cursor::new(fs::read(example.join("addresses.zip")).unwrap());
    let mut archive = zip::ZipArchive::new(zipped).unwrap();
    for index in 0..archive.len() {
        let (mut part, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut bytes).unwrap();
        add(str::from_utf8(part.name_raw()).unwrap(), bytes);
    }
    (folder, files)
}

/// Runs the command both ways, and returns the number of files compared.
fn compare(line: &str) -> usize {
    let (folder, files) = example();
    let program = folder.process(line).output().unwrap();

    let (verb, options) = line.split_once(' ').unwrap();
    let mut request = if verb == "plan" { Request::plan() } else { Request::check() };
    for option in options.split("--").skip(1).map(str::trim) {
        let (name, value) = option.split_once(' ').unwrap_or((option, "true"));
        request.set(name, value).unwrap();
    }
    let mut warnings = Warnings::new();
    let job = Job::read(&request, &files, empty(), &mut warnings).unwrap();
    let answer = job.solve(|scenario| scenario, &mut warnings).unwrap();

    let mut printed = Vec::new();
    answer.print(&mut printed).unwrap();
    assert_eq!(str::from_utf8(&printed), str::from_utf8(&program.stdout));
    let told: String = warnings.iter().map(|warning| format!("warning: {warning}\n")).collect();
    assert_eq!(told.as_bytes(), program.stderr);
    assert_eq!(program.status.code(), Some(answer.has_trouble().into()));
    for output in job.outputs() {
        let (name, mut bytes) = (output.path().to_str().unwrap(), Vec::new());
        answer.write(output, &mut bytes).unwrap();
        assert!(bytes == fs::read(folder.path(name)).unwrap(), "{name}");
    }
    job.outputs().len()
}

#[test]
fn the_readmes_job() {
    let tables = "--buildings buildings.csv --shelters shelters.csv --plan plan.csv";
    assert!(compare(&format!("check {tables} --out out --report plan.html")) >= 7);
}

#[test]
fn streets_and_layers() {
    for roads in ["streets.osm.pbf", "roads.geojson"] {
        let line = format!(
            "plan --buildings addresses.dbf --people 3 --shelters shelters.csv --roads {roads} \
             --hazard flood.geojson --block landslip.geojson --min-saving 1 --threads 1 --explain \
             --out out --report plan.html --export-times times.csv"
        );
        assert!(compare(&line) >= 9);
    }
}

#[test]
fn files_in_memory_hide_the_disk() {
    let mut request = Request::plan();
    request.set("buildings", "Cargo.toml").unwrap().set("shelters", "Cargo.toml").unwrap();
    let error = Job::read(&request, &Files::new(), empty(), &mut Warnings::new()).unwrap_err();
    assert!(error.to_string().contains("not among the files given"), "{error}");
}

#[test]
fn no_output_replaces_a_part_of_a_shapefile() {
    let line = "plan --buildings addresses.shp --people 3 --shelters shelters.csv";
    example().0.refuses(&format!("{line} --export-times addresses.dbf"), "it is an input");
}
