//! The entry point for tables.

use super::crs::Crs;
use super::memo;
use super::note::{Error, Note, Warnings};
use super::options::{DecimalMark, Encoding, Settings, XyUnit};
use super::pairs::{self, Context, PlanGroup, ReadPlan};
use super::shapes::{Layer, Purpose};
use super::sites::{self, Provenance};
use super::source::Source;
use super::spelling::Speller;
use super::zones;
use crate::domain::city::shapes::Shapes;
use crate::{Building, City, Plan, Shelter, Times, TimesUnit, Zone};

/// Reads a city, and then the tables that refer to it.
///
/// It remembers the rows that it left out of the last city, so that a plan may still name them.
#[derive(Debug, Default)]
pub struct Reader {
    pub(super) settings: Settings,
    pub(super) warnings: Warnings,
    /// Of the buildings and of the shelters.
    provenance: [Provenance; 2],
    /// What they were read from.
    tables: [Option<Source>; 3],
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

    /// The coordinate system of any file that has x and y and does not name its own.
    #[must_use]
    pub fn crs(mut self, crs: Crs) -> Self {
        self.settings.crs = Some(crs);
        self
    }

    /// Uses a download that its server marked as cut short, with a warning.
    #[must_use]
    pub fn accept_partial(mut self, accept: bool) -> Self {
        self.settings.accept_partial = accept;
        self
    }

    /// Reads formulas that were never calculated as they were saved, as 0 or empty, with a warning.
    #[must_use]
    pub fn accept_uncalculated(mut self, accept: bool) -> Self {
        self.settings.accept_uncalculated = accept;
        self
    }

    /// Keeps the polygons of buildings that come from a layer, for drawing catchments.
    #[must_use]
    pub fn keep_outlines(mut self, keep: bool) -> Self {
        self.settings.keep_outlines = keep;
        self
    }

    /// Lists at most so many of the rows that are left out of a file, and counts the rest.
    /// Otherwise it is 10,000.
    #[must_use]
    pub fn listed_skips(mut self, most: usize) -> Self {
        self.warnings.listed_skips = most;
        self
    }

    /// How many rows have been [left out](Self::skip_incomplete) of all tables so far.
    pub fn skipped(&self) -> usize {
        self.warnings.skipped
    }

    /// All warnings so far, those of reads that failed included. Show them to the user.
    pub fn warnings(&self) -> &[Note] {
        self.warnings.notes()
    }

    /// Reads the buildings and the shelters, in the order of their rows.
    ///
    /// Without a column of ids, distinct names serve, or else the rows' numbers from 1. Positions in
    /// a known coordinate system become latitudes and longitudes, or with [`XyUnit::Metres`] metres
    /// on the plane of the first table that is projected.
    ///
    /// # Errors
    /// With the faults of both files: a column that is missing or doubled, a repeated id, a count
    /// or position that is missing or out of range, a totals row, no rows, or a limit passed.
    pub fn city(&mut self, buildings: &Source, shelters: &Source) -> Result<City, Error> {
        self.tables(buildings, Some(shelters), None).map(|(city, _)| city)
    }

    /// As [`city`](Self::city), with a second table of shelters after the first, which may then
    /// be empty. Returns the shelters of the second too.
    ///
    /// # Errors
    /// As for [`city`](Self::city), or if both tables have the same id.
    pub fn city_with_candidates(
        &mut self,
        buildings: &Source,
        shelters: &Source,
        candidates: &Source,
    ) -> Result<(City, Vec<Shelter>), Error> {
        self.tables(buildings, Some(shelters), Some(candidates))
    }

    pub(crate) fn tables(
        &mut self,
        buildings: &Source,
        shelters: Option<&Source>,
        candidates: Option<&Source>,
    ) -> Result<(City, Vec<Shelter>), Error> {
        self.tables = [Some(buildings), shelters, candidates].map(Option::<&Source>::cloned);
        let Self { settings, warnings, .. } = self;
        settings.town.take();
        let read = sites::read_city((buildings, shelters), candidates, settings, warnings)?;
        self.provenance = read.provenance;
        let candidates = read.city.all_shelters().skip(read.first_candidate).collect();
        Ok((read.city, candidates))
    }

    /// How the plans so far have named shelters that the filters exclude.
    #[cfg(feature = "job")]
    pub(crate) fn excluded_in_plans(&self) -> &std::collections::BTreeSet<String> {
        &self.warnings.excluded_shelters
    }

    /// The last city's shelters that failed their filters, and were [admitted](Source::admit).
    #[cfg(feature = "job")]
    pub(crate) fn admitted(&self) -> impl Iterator<Item = Shelter> {
        self.provenance[1].admitted.iter().map(|&index| Shelter::new(index))
    }

    /// Reads a layer's polygons and lines, and converts them to the coordinates of `city`.
    ///
    /// # Errors
    /// If it has neither, a shape is damaged, or its coordinate system or the city's is not known
    /// while the other is.
    pub fn shapes(&mut self, source: &Source, city: &City) -> Result<Shapes, Error> {
        let purpose = Purpose { option: "a filter", wanted: Some(&[]), for_points: None };
        Ok(Layer::read(source, city, purpose, &self.settings, &mut self.warnings)?.shapes)
    }

    /// Reads a hazard: the polygons of a layer, or the cells of a GeoTIFF or an Esri ASCII grid.
    ///
    /// Without [filters](Source::only), a raster covers its cells above 0. It is read up to 5 km
    /// from the city's sites, and beyond that all its cells count as covered.
    ///
    /// # Errors
    /// As for [`shapes`](Self::shapes), or if the layer has only open lines, or nothing passes the
    /// filters, or a raster is damaged, lies elsewhere or has over 10¹¹ cells.
    pub fn hazard(&mut self, source: &Source, city: &City) -> Result<Zone, Error> {
        self.on_ground(source, city, "hazard", zones::hazard)
    }

    /// As [`hazard`](Self::hazard), for what cannot be crossed. It may be lines.
    ///
    /// # Errors
    /// Likewise.
    pub fn block(&mut self, source: &Source, city: &City) -> Result<Zone, Error> {
        self.on_ground(source, city, "block", zones::block)
    }

    fn on_ground<T: Clone + Send + 'static>(
        &mut self,
        source: &Source,
        city: &City,
        purpose: &str,
        read: impl FnOnce(&Source, &City, &Settings, &mut Warnings) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Self { settings, warnings, .. } = self;
        let inputs = || (purpose, memo::surroundings(city, settings));
        source.once(inputs, warnings, |warnings| read(source, city, settings, warnings))
    }

    /// Reads a table that names the last city's sites.
    fn of_pairs<T: Clone + Send + 'static>(
        &mut self,
        (source, city): (&Source, &City),
        (unit, is_outdated): (Option<TimesUnit>, bool),
        purpose: impl std::fmt::Debug,
        read: impl FnOnce(Context<'_>, &mut Warnings) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Self { settings, provenance: of, warnings, tables } = self;
        let context = Context { source, city, settings, of, unit, is_outdated };
        // Exits are shelters that come from no table.
        let inputs = || {
            (
                purpose,
                unit,
                is_outdated,
                (&*tables, &city.shelters.ids),
                memo::ground(city, context.settings),
            )
        };
        source.once(inputs, warnings, |warnings| read(context, warnings))
    }

    /// Reads no raster far beyond the sites, for when nobody walks along streets.
    #[cfg(feature = "job")]
    pub(crate) fn without_streets(mut self, is_without: bool) -> Self {
        self.settings.is_without_streets = is_without;
        self
    }

    /// A raster's values under the city and its surroundings, whatever the source's filters.
    /// `None` if the file is no raster.
    #[cfg(feature = "layers")]
    pub(crate) fn raster(
        &mut self,
        source: &Source,
        city: &City,
    ) -> Result<Option<crate::domain::zone::raster::Raster>, Error> {
        self.on_ground(source, city, "values", super::raster::values)
    }

    /// A layer's shapes, and for each of their owners its number under `header`: 0 or more, or
    /// `None` for a blank. Messages say that `option` asked for it.
    pub(crate) fn shapes_with_numbers(
        &mut self,
        source: &Source,
        city: &City,
        header: &str,
        option: &'static str,
    ) -> Result<(Shapes, Vec<Option<f64>>), Error> {
        self.on_ground(
            source,
            city,
            &format!("{option} {header}"),
            |source, city, settings, warnings| {
                zones::with_numbers((source, header), city, option, settings, warnings)
            },
        )
    }

    /// Reads rows of building, shelter and optionally people, or a matrix of people.
    ///
    /// Without a column of people, each row sends a whole building. The plan need not be valid.
    ///
    /// # Errors
    /// If an id is not in `city`, a count is unreadable, or a whole building is sent twice.
    pub fn plan(&mut self, source: &Source, city: &City) -> Result<Plan, Error> {
        self.of_pairs((source, city), (None, false), "plan", pairs::read_plan)
    }

    /// As [`plan`](Self::plan), but row by row, with groups and routes. Without `groups`, a column
    /// of them is ignored. If the plan `is_outdated`, it may name sites that the city lacks.
    pub(crate) fn plan_by_group(
        &mut self,
        source: &Source,
        city: &City,
        groups: &[PlanGroup<'_>],
        is_outdated: bool,
    ) -> Result<ReadPlan, Error> {
        let read = |context: Context<'_>, warnings: &mut _| {
            pairs::read_rows(context, Some(groups), warnings)
        };
        self.of_pairs((source, city), (None, is_outdated), groups, read)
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
        self.of_pairs((source, city), (None, false), "forbidden", pairs::read_forbidden)
    }

    /// Reads travel times: rows of building, shelter and time, a matrix, or a router's JSON.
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
        self.of_pairs((source, city), (unit, false), "times", pairs::read_times)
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
