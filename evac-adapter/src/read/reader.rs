//! The entry point for tables.

use super::note::{Error, Note};
use super::options::{DecimalMark, Encoding, Settings, XyUnit};
use super::pairs::{self, Context};
use super::sites::{self, Provenance};
use super::source::Source;
use super::spelling::Speller;
use crate::{Building, City, Plan, Shelter, Times, TimesUnit};

/// Reads a city, and then the tables that refer to it.
///
/// It remembers the rows that it left out of the last city, so that a plan may still name them.
#[derive(Debug, Default)]
pub struct Reader {
    settings: Settings,
    warnings: Vec<Note>,
    /// Of the buildings and of the shelters.
    provenance: [Provenance; 2],
}

impl Reader {
    /// A reader that stops at every incomplete row and requires positions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out rows that lack a readable count or position, with a warning for each.
    #[must_use]
    pub fn skip_incomplete(mut self, skip: bool) -> Self {
        self.settings.skip_incomplete = skip;
        self
    }

    /// Accepts tables without positions, for when travel times come from a table too.
    #[must_use]
    pub fn positions_optional(mut self, optional: bool) -> Self {
        self.settings.positions_optional = optional;
        self
    }

    /// The encoding of files that are not Unicode. Otherwise it is detected, with a warning.
    #[must_use]
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.settings.encoding = Some(encoding);
        self
    }

    /// Settles numbers that read both ways. Otherwise their table must reveal the mark.
    #[must_use]
    pub fn decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.settings.decimal_mark = Some(mark);
        self
    }

    /// What x and y hold. Otherwise they are metres, and a fault if they look like degrees.
    #[must_use]
    pub fn xy(mut self, xy: XyUnit) -> Self {
        self.settings.xy = Some(xy);
        self
    }

    /// All warnings so far, those of reads that failed included. Show them to the user.
    pub fn warnings(&self) -> &[Note] {
        &self.warnings
    }

    /// Reads the buildings and the shelters, in the order of their rows.
    ///
    /// Without a column of ids, distinct names serve, or else the rows' numbers from 1.
    ///
    /// # Errors
    /// With the faults of both files: a column that is missing or doubled, a repeated id, a count
    /// or position that is missing or out of range, a totals row, no rows, or a limit passed.
    pub fn city(&mut self, buildings: &Source, shelters: &Source) -> Result<City, Error> {
        let city;
        (city, self.provenance) =
            sites::read_city([buildings, shelters], self.settings, &mut self.warnings)?;
        Ok(city)
    }

    /// Reads rows of building, shelter and optionally people, or a matrix of people.
    ///
    /// Without a column of people, each row sends a whole building. The plan need not be valid.
    ///
    /// # Errors
    /// If an id is not in `city`, a count is unreadable, or a whole building is sent twice.
    pub fn plan(&mut self, source: &Source, city: &City) -> Result<Plan, Error> {
        let context =
            Context { source, city, settings: self.settings, of: &self.provenance, unit: None };
        pairs::read_plan(context, &mut self.warnings)
    }

    /// Reads rows of building and shelter, and returns the pairs in the file's order.
    ///
    /// # Errors
    /// If an id is not in `city`.
    pub fn forbidden(
        &mut self,
        source: &Source,
        city: &City,
    ) -> Result<Vec<(Building, Shelter)>, Error> {
        let context =
            Context { source, city, settings: self.settings, of: &self.provenance, unit: None };
        pairs::read_forbidden(context, &mut self.warnings)
    }

    /// Reads travel times: rows of building, shelter and time, a matrix, or OSRM's table JSON.
    ///
    /// An absent, empty, NaN or null entry means that there is no route. Without `unit`, the
    /// header or the tool that wrote the file decides.
    ///
    /// # Errors
    /// If the unit could be either a time or a distance, an id is not in `city`, a pair has two
    /// different times, a time is negative or over 10⁹ seconds or metres, or no pair has a route.
    pub fn times(
        &mut self,
        source: &Source,
        city: &City,
        unit: Option<TimesUnit>,
    ) -> Result<Times, Error> {
        let context = Context { source, city, settings: self.settings, of: &self.provenance, unit };
        pairs::read_times(context, &mut self.warnings)
    }
}

/// The shelter with exactly this id, in at most linear time.
///
/// # Errors
/// If there is none. The message suggests the nearest spelling.
pub fn find_shelter(city: &City, id: &str) -> Result<Shelter, Error> {
    let unknown = || Error::new("", Speller::new().unknown("shelter", id, city.shelters()));
    city.find_shelter(id).ok_or_else(unknown)
}
