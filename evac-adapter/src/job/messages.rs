//! What a job has to tell its user, beside the answer.

use std::fmt::Display;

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

    pub(super) fn add(&mut self, warnings: impl IntoIterator<Item: Display>) {
        self.0.extend(warnings.into_iter().map(|warning| warning.to_string()));
    }
}
