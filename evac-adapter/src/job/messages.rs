//! What a job has to tell its user, beside the answer.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use crate::domain::words;

/// Why a job has no answer. It displays one fault a line, each with its place, cause and remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    pub(super) fn new(faults: impl Display) -> Self {
        Self(faults.to_string())
    }
}

/// What was assumed, left out or without effect. Show them to the user, also if the job fails.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Warnings(Vec<String>);

impl Warnings {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Each as one line, in the order in which they arose.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.iter().map(String::as_str)
    }

    /// One that has been given already is not given again.
    pub(super) fn add(&mut self, warnings: impl IntoIterator<Item: Display>) {
        let mut known: HashSet<_> = self.0.iter().cloned().collect();
        let lines = warnings.into_iter().map(|warning| warning.to_string());
        self.0.extend(lines.filter(|line| known.insert(line.clone())));
    }

    /// Unless `lists_all`, one line stands for many that differ only in their sites and figures.
    pub(super) fn add_folded(
        &mut self,
        warnings: impl IntoIterator<Item: Display>,
        lists_all: bool,
    ) {
        let lines: Vec<_> = warnings.into_iter().map(|warning| warning.to_string()).collect();
        let mut counts = HashMap::new();
        lines.iter().for_each(|line| *counts.entry(kind_of(line)).or_insert(0_u64) += 1);
        let mut folded = HashSet::new();
        self.add(lines.iter().filter_map(|line| match counts[&kind_of(line)] {
            // The reader lists a few of these, and counts the rest itself.
            count if lists_all || count <= MOST_ALIKE || line.contains("left out") => {
                Some(line.clone())
            }
            count => folded.insert(kind_of(line)).then(|| {
                let more = words::count(count - 1);
                format!("{line} (and {more} more like it; --explain lists them all)")
            }),
        }));
    }
}

/// So many warnings of one kind are listed one by one.
const MOST_ALIKE: u64 = 3;

/// A warning starts with its file or its kind of site, and ends with its cause or its remedy.
fn kind_of(line: &str) -> Vec<&str> {
    let mut words = line.split(' ').filter(|word| !word.is_empty());
    let first = words.next();
    let is_fixed = |word: &&str| !word.contains(|it: char| it == '"' || it.is_ascii_digit());
    first.into_iter().chain(words.rev().filter(is_fixed).take(8)).collect()
}
