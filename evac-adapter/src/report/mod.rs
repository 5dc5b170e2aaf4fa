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
mod findings;
mod headline;
mod map;
#[cfg(feature = "job")]
pub(crate) mod public;
mod shelters;
#[cfg(feature = "job")]
pub(crate) mod study;
mod text;

use std::io::{self, BufWriter, Write};

use askama::Template;

pub(crate) use self::about::About;
use self::charts::{Curve, Histogram, Opening};
use self::directory::Directory;
use self::edits::EditList;
use self::findings::Findings;
use self::headline::Headline;
use self::map::Map;
use self::shelters::{ShelterTable, State};
use self::text::grouped;
use crate::Outcome;
use crate::maps::{Mapped, Maps};

/// The directory takes what the rest of the page leaves of this.
const MOST_BYTES: usize = 9_900_000;
const STYLES: [&str; 2] = [include_str!("page/page.css"), include_str!("page/map.css")];
/// They share one scope, and each uses only those before it.
const SCRIPTS: [&str; 9] = [
    include_str!("page/data.js"),
    include_str!("page/directory.js"),
    include_str!("page/camera.js"),
    include_str!("page/ground.js"),
    include_str!("page/painter.js"),
    include_str!("page/overlay.js"),
    include_str!("page/map.js"),
    include_str!("page/details.js"),
    include_str!("page/page.js"),
];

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

impl Page<'_> {
    pub(crate) fn write(outcome: &Mapped<'_>, _: &About, out: impl Write) -> io::Result<()> {
        let edits = EditList::new(outcome);
        let mut page = Page {
            headline: Headline::new(outcome),
            compared: outcome.audit().is_some() && edits.total > 0,
            map: Map::new(outcome, &edits)?,
            directory: Directory::default(),
            edits,
            curve: outcome.audit().and_then(Curve::new),
            opening: Opening::new(outcome),
            trips: Histogram::new(outcome),
            shelters: ShelterTable::new(outcome),
            findings: findings::all(outcome),
            method: headline::method(outcome),
        };
        let room = MOST_BYTES.saturating_sub(page.render().map_err(io::Error::other)?.len());
        page.directory = Directory::new(outcome, page.map.as_ref(), room)?;
        let mut out = BufWriter::new(out);
        page.write_into(&mut out)?;
        out.flush()
    }
}

#[derive(Template)]
#[template(path = "page.html")]
pub(crate) struct Page<'a> {
    headline: Headline,
    /// Whether there is a given plan that differs from the best one.
    compared: bool,
    map: Option<Map>,
    directory: Directory,
    edits: EditList<'a>,
    curve: Option<Curve>,
    opening: Option<Opening>,
    trips: Option<Histogram>,
    shelters: ShelterTable,
    findings: Vec<Findings>,
    method: String,
}
