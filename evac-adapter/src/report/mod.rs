//! The report: one HTML page with a map, which works offline and loads nothing.
//!
//! ```
//! use evac_adapter::{City, Scenario, Site, Sites, report::Report};
//!
//! let (mut buildings, mut shelters) = (Sites::new(), Sites::new());
//! buildings.push(Site::new("Mill", 40).at_xy(0.0, 0.0))?;
//! shelters.push(Site::new("Gym", 50).at_xy(240.0, 0.0))?;
//! let city = City::new(buildings, shelters)?;
//!
//! let mut page = Vec::new();
//! Report::new(&Scenario::new(&city).plan()?).write(&mut page)?;
//! assert!(String::from_utf8(page)?.contains("Everyone has a place"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod about;
mod charts;
mod directory;
mod edits;
mod fates;
mod findings;
mod headline;
mod map;
mod pack;
#[cfg(feature = "job")]
pub(crate) mod public;
mod shell;
mod shelters;
#[cfg(feature = "job")]
pub(crate) mod study;
mod text;

use std::io::{self, Write};

use askama::Template;

pub(crate) use self::about::About;
use self::charts::{Curve, Histogram, Opening};
use self::directory::Directory;
use self::edits::EditList;
use self::findings::Findings;
use self::headline::Headline;
use self::map::Map;
use self::shell::Shell;
use self::shelters::{ShelterTable, State};
use self::text::grouped;
use crate::Outcome;
use crate::maps::{Mapped, Maps};

/// The directory takes what the rest of the page leaves of this. Styles and scripts come on top.
const MOST_BYTES: usize = 9_800_000;
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// An [`Outcome`] as a page for people who decide: the verdict, a map of catchments and routes, a
/// search for any building, the edits, charts, and a list to print for each shelter.
///
/// The page stays within 10 MB for a million buildings. Above 20,000 buildings the map groups
/// neighbours, and long lists give their first entries; the page says so where it does.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    outcome: &'a Outcome<'a>,
}

impl<'a> Report<'a> {
    /// The report of this outcome.
    pub fn new(outcome: &'a Outcome<'a>) -> Self {
        Self { outcome }
    }

    /// Writes the page as UTF-8, in O(n log n) for n buildings, trips and street points. The same
    /// outcome always gives the same bytes.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        Page::write(&Maps::default().of(self.outcome), &About::default(), out)
    }
}

impl<'a> Page<'a> {
    pub(crate) fn write(
        outcome: &'a Mapped<'_>,
        about: &'a About,
        out: impl Write,
    ) -> io::Result<()> {
        let page = Self::new(outcome, about)?;
        Shell::of_report(page.heading.as_deref().unwrap_or(page.headline.title), &page).write(out)
    }

    fn new(outcome: &'a Mapped<'_>, about: &'a About) -> io::Result<Self> {
        let (edits, losing) = (EditList::new(outcome), fates::losing_a_place(outcome));
        let mut page = Self {
            about,
            heading: about.heading(),
            headline: Headline::new(outcome, losing),
            compared: outcome.audit().is_some() && edits.total > 0,
            map: Map::new(outcome, &edits)?,
            directory: Directory::default(),
            edits,
            curve: outcome.audit().filter(|_| losing == 0).and_then(Curve::new),
            opening: Opening::new(outcome),
            wave: charts::Wave::new(outcome),
            trips: Histogram::new(outcome, losing),
            shelters: ShelterTable::new(outcome),
            warnings: findings::warnings(about),
            findings: findings::all(outcome),
            method: headline::method(outcome),
        };
        let room = MOST_BYTES.saturating_sub(page.render().map_err(io::Error::other)?.len());
        page.directory = Directory::new(outcome, page.map.as_ref(), page.compared, room)?;
        Ok(page)
    }
}

/// One scenario's report, without the [`Shell`] around it.
#[derive(Template)]
#[template(path = "page.html")]
pub(crate) struct Page<'a> {
    about: &'a About,
    heading: Option<String>,
    headline: Headline,
    /// Whether there is a given plan that differs from the best one.
    compared: bool,
    map: Option<Map>,
    directory: Directory,
    edits: EditList<'a>,
    curve: Option<Curve>,
    opening: Option<Opening>,
    wave: Option<charts::Wave>,
    trips: Option<Histogram>,
    shelters: ShelterTable,
    warnings: Option<Findings>,
    findings: Vec<Findings>,
    method: String,
}
