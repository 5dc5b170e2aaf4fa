//! What every reader of pairs is given.

use crate::read::options::Settings;
use crate::read::sites::Provenance;
use crate::read::source::Source;
use crate::{City, TimesUnit};

/// A file to read, and the city that it refers to.
#[derive(Clone, Copy)]
pub(in crate::read) struct Context<'a> {
    pub source: &'a Source,
    pub city: &'a City,
    pub settings: &'a Settings,
    /// Of the buildings and of the shelters.
    pub of: &'a [Provenance; 2],
    /// The unit that the user gave for a table of times.
    pub unit: Option<TimesUnit>,
    /// Whether a plan may name sites that the city no longer has.
    pub is_outdated: bool,
}
