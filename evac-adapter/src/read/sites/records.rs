//! Reads the rows of a table of sites, and gives each an id.

use super::Provenance;
use super::layout::{Layout, Position};
use crate::city::labels::Labels;
use crate::city::sites::MAX_COORDINATE;
use crate::read::columns::Kind;
use crate::read::file::Row;
use crate::read::limits;
use crate::read::names::{TOTALS, words};
use crate::read::note::{Log, Quoted};
use crate::read::options::Settings;
use crate::read::table::Table;
use crate::read::value::{self, Axis, Numbers, Unreadable};
use crate::{Sites, TimesUnit};

/// The rows so far. `sites.ids` is empty without a column of ids, and `sites.names` likewise.
#[derive(Default)]
pub(super) struct Records {
    sites: Sites,
    rows: Vec<u32>,
    sum: u64,
    /// The sum above the last totals row, from which the next subtotal counts.
    sum_at_totals: u64,
    provenance: Provenance,
}

/// A cell that has no value.
struct Flaw {
    column: usize,
    why: Unreadable,
    expected: &'static str,
}

type Point = Option<[f64; 2]>;

impl Records {
    pub fn read(table: &Table<'_>, layout: &Layout, settings: Settings, log: &mut Log<'_>) -> Self {
        let numbers = |columns| Numbers::new(table, settings.decimal_mark, columns);
        let counts = numbers(vec![layout.count]).beside(layout.position.columns());
        let coordinates = numbers(layout.position.columns());
        let mut records = Self::default();
        table.each_row(log, |row, log| {
            let count = counts.count(row, layout.count).map_err(|why| Flaw {
                column: layout.count,
                why,
                expected: "a count of people",
            });
            let point = point(row, layout.position, &coordinates);
            let [id, name] = [layout.id, layout.name].map(|c| c.map(|c| value::label(row.text(c))));
            if records.is_totals_row(row, id.or(name), &count, &point) {
                log.incomplete(table.at_row(row.number), || "this is a totals row".into());
                records.sum_at_totals = records.sum;
                return;
            }
            let has_id = layout.is_id_guessed || id != Some("");
            match (count, point) {
                (Ok(count), Ok(point)) if has_id => {
                    if let Err(message) = records.push(row.number, [id, name], count, point) {
                        log.fault(table.at_row(row.number), || message);
                    }
                }
                (count, point) => {
                    let (why, expected) = (Unreadable::Malformed, "an id");
                    let no_id =
                        layout.id.filter(|_| !has_id).map(|column| Flaw { column, why, expected });
                    let flaws = [count.err(), point.err(), no_id].into_iter().flatten();
                    // A row that is left out is listed once.
                    for flaw in flaws.take(if settings.skip_incomplete { 1 } else { 3 }) {
                        flaw.log(table, row, name.filter(|name| !name.is_empty()).or(id), log);
                    }
                    records.skip([id, name]);
                }
            }
        });
        counts.finish(log);
        coordinates.finish(log);
        records.sites.geographic =
            matches!(layout.position, Position::Degrees { .. } | Position::Location { .. });
        records
    }

    /// A site may be called Total, or happen to hold as many as all before it, but a row that is
    /// both, or either without a position, sums up the others.
    #[inline]
    fn is_totals_row(
        &self,
        row: &Row<'_>,
        label: Option<&str>,
        count: &Result<u64, Flaw>,
        point: &Result<Point, Flaw>,
    ) -> bool {
        let sums = [self.sum, self.sum - self.sum_at_totals];
        let is_sum = count.as_ref().is_ok_and(|count| *count > 0 && sums.contains(count));
        let says_total = || row.texts().any(value::is_total);
        let mentions_total = || {
            let texts = row.texts().filter(|text| text.len() <= limits::LABEL_BYTES);
            texts.flat_map(words).any(|word| TOTALS.has(&word))
        };
        match point {
            Ok(Some(_)) => is_sum && says_total(),
            _ if is_sum && (label == Some("") || mentions_total()) => true,
            Ok(None) => label.is_some_and(value::is_total),
            Err(_) => says_total(),
        }
    }

    #[inline]
    fn push(
        &mut self,
        row: u32,
        [id, name]: [Option<&str>; 2],
        count: u64,
        point: Point,
    ) -> Result<(), String> {
        let mut texts = [id, name].into_iter().flatten();
        if let Some(long) = texts.find(|text| text.len() > limits::LABEL_BYTES) {
            return Err(value::too_long(long));
        }
        for (labels, text) in [(&mut self.sites.ids, id), (&mut self.sites.names, name)] {
            text.map_or(Ok(()), |text| labels.push(text)).map_err(|error| error.to_string())?;
        }
        self.sites.counts.push(count);
        self.sites.points.extend(point);
        self.rows.push(row);
        self.sum = self.sum.saturating_add(count);
        Ok(())
    }

    fn skip(&mut self, labels: [Option<&str>; 2]) {
        let Provenance { skipped_labels, skipped_places, .. } = &mut self.provenance;
        skipped_places.push(self.rows.len() + skipped_places.len());
        let labels = labels.into_iter().flatten().filter(|label| !label.is_empty());
        skipped_labels.extend(labels.map(str::to_owned));
    }

    /// Settles the ids, and returns the sites with the number of each one's row.
    pub fn into_sites(
        mut self,
        table: &Table<'_>,
        layout: &Layout,
        kind: Kind,
        log: &mut Log<'_>,
    ) -> (Sites, Vec<u32>, Provenance) {
        match layout.id {
            Some(column) if !layout.is_id_guessed => {
                self.require_distinct_ids(table, column, kind, log)
            }
            _ if log.is_clean() && !self.rows.is_empty() => self.make_ids(table, layout, kind, log),
            _ => {}
        }
        if self.rows.is_empty() && log.is_clean() {
            let which = if self.provenance.skipped_places.is_empty() { "" } else { "complete " };
            log.fault(table.at_header(), || format!("there are no {which}rows below the header"));
        }
        (self.sites, self.rows, self.provenance)
    }

    fn require_distinct_ids(
        &self,
        table: &Table<'_>,
        column: usize,
        kind: Kind,
        log: &mut Log<'_>,
    ) {
        for (again, first) in self.sites.ids.repeats() {
            log.fault(table.at(self.rows[again], column), || {
                format!(
                    "the id {} is also in {}. Give each its own, or choose another column with {} \
                     id=HEADER",
                    Quoted(self.sites.ids.get(again)),
                    table.origin.line(self.rows[first]),
                    kind.option()
                )
            });
        }
    }

    fn make_ids(&mut self, table: &Table<'_>, layout: &Layout, kind: Kind, log: &mut Log<'_>) {
        let can_serve = |labels: &Labels| {
            labels.iter().all(|label| !label.is_empty()) && labels.repeats().is_empty()
        };
        let remedy = format!("To choose, give {} id=HEADER", kind.option());
        if let Some(column) = layout.id.filter(|_| can_serve(&self.sites.ids)) {
            let header = Quoted(table.header.text(column));
            log.warn(table.whole(), format!("the ids are taken from {header}. {remedy}"));
        } else if layout.name.is_some() && can_serve(&self.sites.names) {
            self.sites.ids = std::mem::take(&mut self.sites.names);
        } else {
            log.warn(
                table.whole(),
                format!("no ids or distinct names, so the rows are numbered from 1. {remedy}"),
            );
            if let Err(error) = self.number_rows() {
                log.fault(table.whole(), || error.to_string());
            }
        }
    }

    /// Rows that were left out keep their numbers, so that mending one changes no other's id.
    fn number_rows(&mut self) -> Result<(), crate::Error> {
        let Provenance { skipped_labels, skipped_places, .. } = &mut self.provenance;
        let (mut skipped, mut digits) = (skipped_places.iter().peekable(), itoa::Buffer::new());
        self.sites.ids = Labels::default();
        for place in 0..self.rows.len() + skipped_places.len() {
            let id = digits.format(place + 1);
            match skipped.next_if_eq(&&place) {
                Some(_) => drop(skipped_labels.insert(id.to_owned())),
                None => self.sites.ids.push(id)?,
            }
        }
        Ok(())
    }
}

impl Flaw {
    #[cold]
    fn log(&self, table: &Table<'_>, row: &Row<'_>, label: Option<&str>, log: &mut Log<'_>) {
        let expected = match label.filter(|label| !label.is_empty()) {
            Some(label) => format!("{} for {}", self.expected, Quoted(label)),
            None => self.expected.to_owned(),
        };
        self.why.log(log, table.at(row.number, self.column), row.text(self.column), &expected);
    }
}

/// `[x, y]` or `[longitude, latitude]`.
#[inline]
fn point(row: &Row<'_>, position: Position, numbers: &Numbers<'_>) -> Result<Point, Flaw> {
    const LATITUDE: &str = "a latitude from -90 to 90";
    const LONGITUDE: &str = "a longitude from -180 to 180";
    const SWAPPED: &str = "a latitude from -90 to 90 (are latitude and longitude swapped?)";
    let malformed = |column, expected| Flaw { column, why: Unreadable::Malformed, expected };
    let outside = |column, expected| Flaw { column, why: Unreadable::OutOfRange, expected };
    let ([lat, lon], [lat_column, lon_column]) = match position {
        Position::Absent => return Ok(None),
        Position::Plane { x, y } => {
            let coordinate = |column| match numbers.measure(row, column, TimesUnit::Metres) {
                Ok(value) if value.abs() <= MAX_COORDINATE => Ok(value),
                Ok(_) => Err(outside(column, "a coordinate within ±1,000,000,000")),
                Err(why) => Err(Flaw { column, why, expected: "a coordinate" }),
            };
            return Ok(Some([coordinate(x)?, coordinate(y)?]));
        }
        Position::Degrees { lat, lon } => {
            let angle = |column, axis, expected| {
                value::degrees(row.text(column), axis).ok_or(malformed(column, expected))
            };
            let latitude = angle(lat, Axis::Latitude, LATITUDE)?;
            ([latitude, angle(lon, Axis::Longitude, LONGITUDE)?], [lat, lon])
        }
        Position::Location { column, longitude_first } => {
            let angles = value::location(row.text(column), longitude_first);
            (angles.ok_or(malformed(column, "a latitude and a longitude"))?, [column; 2])
        }
    };
    if lat.abs() > 90.0 {
        let fits_swapped = lat.abs() <= 180.0 && lon.abs() <= 90.0;
        Err(outside(lat_column, if fits_swapped { SWAPPED } else { LATITUDE }))
    } else if lon.abs() > 180.0 {
        Err(outside(lon_column, LONGITUDE))
    } else {
        Ok(Some([lon, lat]))
    }
}
