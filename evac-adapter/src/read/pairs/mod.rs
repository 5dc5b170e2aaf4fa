//! The tables whose cells belong to a building and a shelter: plans, forbidden pairs and times.

mod directory;
mod form;
mod osrm;
mod plan;
mod times;
mod unit;
mod walk;

pub(super) use plan::{read_forbidden, read_plan};
pub(super) use times::read_times;

use super::options::Settings;
use super::sites::Provenance;
use super::source::Source;
use crate::{City, TimesUnit};

/// A file to read, and the city that it refers to.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub source: &'a Source,
    pub city: &'a City,
    pub settings: Settings,
    /// Of the buildings and of the shelters.
    pub of: &'a [Provenance; 2],
    /// The unit that the user gave for a table of times.
    pub unit: Option<TimesUnit>,
}
