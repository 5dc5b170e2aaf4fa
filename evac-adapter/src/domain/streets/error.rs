//! Why streets could not be read or used.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// A street file that cannot be used. It displays as a sentence with the file, the cause and the
/// remedy.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    path: PathBuf,
    message: String,
}

impl Error {
    pub(crate) fn new(path: &Path, message: impl Display) -> Self {
        Self { path: path.to_owned(), message: message.to_string() }
    }

    pub(crate) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(path, format_args!("{}: {cause}", path.display()))
    }

    /// The street file that the error is about.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

/// Why a city cannot be joined to these streets.
#[derive(Debug, thiserror::Error)]
pub(super) enum Misfit {
    #[error(
        "these streets need the latitude and longitude of every building and shelter; if they \
         have x and y, name their coordinate system with --crs"
    )]
    NoLatitudes,
    #[error("these streets have x and y, and need x and y for every building and shelter")]
    NoXy,
    #[error(
        "no building or shelter lies near these streets; check that the file covers the city, \
         and that latitude and longitude are not swapped"
    )]
    Elsewhere,
}
