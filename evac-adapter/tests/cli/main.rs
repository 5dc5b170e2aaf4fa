//! Runs the real program. `SNAPSHOTS=overwrite` rewrites the files under `snapshots/`; those under
//! `stored/` were written by a release, and never change.

mod failures;
mod files;
mod hazards;
mod inputs;
mod job;
mod output;
mod pages;
mod people;
mod proof;
mod search;
mod searches;
mod study;

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use snapbox::cmd::Command;
use tempfile::TempDir;

const TABLES: &str = "--buildings buildings.csv --shelters shelters.csv";

fn test_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli").join(path)
}

/// A scratch folder that starts with the files of `village/`.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        for entry in fs::read_dir(test_file("village")).unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn list(&self, name: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(name)).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `TABLES` in `line` stands for the buildings and the shelters.
    fn process(&self, line: &str) -> std::process::Command {
        let mut process = std::process::Command::new(env!("CARGO_BIN_EXE_evac"));
        process.current_dir(self.0.path()).args(line.replace("TABLES", TABLES).split_whitespace());
        process
    }

    fn evac(&self, line: &str) -> Command {
        Command::from_std(self.process(line))
    }

    fn json(&self, line: &str, code: i32) -> Value {
        let run = self.evac(line).arg("--json").assert().code(code);
        serde_json::from_slice(&run.get_output().stdout).unwrap()
    }

    /// Expects exit code 2, nothing on standard output, and `expected` in the message.
    fn refuses(&self, line: &str, expected: &str) {
        let run = self.evac(line).assert().code(2).stdout_eq("");
        let message = String::from_utf8_lossy(&run.get_output().stderr);
        assert!(message.contains(expected), "evac {line}: {message}");
    }
}
