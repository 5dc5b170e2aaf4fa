//! Reads the rows of a table of sites.

use super::extras::ExtraReader;
use super::layout::{Count, Layout};
use super::marks::Marks;
use super::provenance::{Key, Provenance};
use crate::Sites;
use crate::domain::city::shapes::PartKind;
use crate::read::columns::Kind;
use crate::read::counts::{Counts, Rounding};
use crate::read::file::{Geometry, Row};
use crate::read::limits;
use crate::read::names::{TOTALS, UNLIMITED, fold, words};
use crate::read::note::Log;
use crate::read::options::Settings;
use crate::read::source::Amount;
use crate::read::table::Table;
use crate::read::value::{self, Flaw, Numbers, Unreadable};

/// The rows so far. `sites.ids` is empty without a column of ids, and `sites.names` likewise.
#[derive(Default)]
pub(super) struct Records {
    pub sites: Sites,
    /// The number of each site's row.
    pub rows: Vec<u32>,
    pub provenance: Provenance,
    /// The rows that passed the filters, complete or not.
    pub passed: usize,
    sum: u64,
    /// The sum above the last totals row, from which the next subtotal counts.
    sum_at_totals: u64,
}

type Point = Option<[f64; 2]>;

impl Records {
    pub fn read(
        table: &Table<'_>,
        layout: &Layout<'_>,
        settings: &Settings,
        log: &mut Log<'_>,
    ) -> Self {
        let numbers = |columns| Numbers::new(table, settings.decimal_mark, columns);
        let rounding = Rounding::of(layout.kind);
        let counts = |it| Counts::new(table, it, rounding, settings, layout.position.columns());
        let mut counts = layout.count.formula().map(counts);
        let mut extras = ExtraReader::new(table, &layout.extras, rounding, settings);
        let mut safe = layout.safe.map(|column| Marks::new(table, column));
        let mut sieve = layout.selection.sieve(table, settings);
        let keeps_outlines = settings.keep_outlines && layout.kind == Kind::Buildings;
        let mut unlimited = Vec::new();
        let coordinates = numbers(layout.position.columns());
        let (mut records, mut geometry) = (Self::default(), Geometry::default());
        let key = |&column: &usize| Key {
            header: table.header.text(column).into(),
            labels: Default::default(),
        };
        records.provenance.other_keys = layout.other_keys.iter().map(key).collect();
        table.each_row(log, |row, log| {
            let [id, name] = [layout.id, layout.name].map(|c| c.map(|c| value::label(row.text(c))));
            let is_excluded = !sieve.passes(row);
            let is_admitted = || {
                let mut labels = [id, name]
                    .into_iter()
                    .flatten()
                    .chain(layout.other_keys.iter().map(|&it| row.text(it)));
                labels.any(|label| layout.admitted.contains(label))
                    && id != Some("")
                    && layout.position.of(row, &coordinates, &mut Geometry::default()).is_ok()
            };
            if is_excluded && (layout.admitted.is_empty() || !is_admitted()) {
                records.provenance.is_filtered = true;
                return records.skip(row, layout, [id, name]);
            }
            records.passed += 1;
            let count = count_in(row, layout, counts.as_ref());
            let count = if is_excluded { count.or(Ok(Some(0.0))) } else { count };
            geometry.clear();
            let point = layout.position.of(row, &coordinates, &mut geometry);
            if records.is_totals_row(row, id.or(name), &count, &point) {
                log.incomplete(table.at_row(row.number), || "this is a totals row".into());
                records.sum_at_totals = records.sum;
                return;
            }
            let has_id = layout.is_id_guessed || layout.may_ignore_id || id != Some("");
            match (count, point) {
                (Ok(count), Ok(point)) if has_id => {
                    let whole = count.map(|it| counts.as_mut().map_or(it as u64, |c| c.settle(it)));
                    if let Err(message) =
                        records.push(row, layout, [id, name], whole.unwrap_or(0), point)
                    {
                        return log.fault(table.at_row(row.number), || message);
                    } else if count.is_none() {
                        unlimited.resize(records.rows.len() - 1, false);
                        unlimited.push(true);
                    }
                    records.sites.safe.extend(safe.as_mut().map(|marks| marks.read(row)));
                    records
                        .provenance
                        .admitted
                        .extend(is_excluded.then_some(records.rows.len() - 1));
                    // Those of well-known text, numbered as a layer's features are.
                    if let Some(feature) = row.number.checked_sub(2).filter(|_| keeps_outlines) {
                        let rings = geometry.parts().filter(|&(kind, _)| kind != PartKind::Line);
                        rings.for_each(|(kind, ring)| {
                            records.sites.outlines.push(kind, feature, ring)
                        });
                    }
                    extras.push(row, log);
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
                    records.skip(row, layout, [id, name]);
                }
            }
        });
        counts.into_iter().for_each(|counts| counts.finish(log));
        safe.into_iter().for_each(|marks| marks.finish(table, log));
        records.sites.extras = extras.finish(log);
        records.sites.extras.unlimited = unlimited;
        coordinates.finish(log);
        sieve.finish(log);
        records
    }

    /// A site may be called Total, or happen to hold as many as all before it, but a row that is
    /// both, or either without a position, sums up the others.
    #[inline]
    fn is_totals_row(
        &self,
        row: &Row<'_>,
        label: Option<&str>,
        count: &Result<Option<f64>, Flaw>,
        point: &Result<Point, Flaw>,
    ) -> bool {
        let sums = [self.sum, self.sum - self.sum_at_totals];
        let is_sum = matches!(*count, Ok(Some(count)) if count > 0.0 && sums.contains(&((count + 0.5) as u64)));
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
        row: &Row<'_>,
        layout: &Layout<'_>,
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
        for (key, &column) in self.provenance.other_keys.iter_mut().zip(&layout.other_keys) {
            let text = Some(row.text(column)).filter(|text| text.len() <= limits::LABEL_BYTES);
            key.labels.push(text.unwrap_or_default()).map_err(|error| error.to_string())?;
        }
        self.sites.counts.push(count);
        self.sites.points.extend(point);
        self.rows.push(row.number);
        self.sum = self.sum.saturating_add(count);
        Ok(())
    }

    fn skip(&mut self, row: &Row<'_>, layout: &Layout<'_>, labels: [Option<&str>; 2]) {
        let Provenance { skipped_labels, skipped_places, .. } = &mut self.provenance;
        skipped_places.push(self.rows.len() + skipped_places.len());
        let keys = layout.other_keys.iter().map(|&column| row.text(column));
        let labels = labels.into_iter().flatten().chain(keys).filter(|label| !label.is_empty());
        skipped_labels.extend(labels.map(str::to_owned));
    }
}

/// `None` is no limit.
#[inline]
fn count_in(
    row: &Row<'_>,
    layout: &Layout<'_>,
    counts: Option<&Counts<'_>>,
) -> Result<Option<f64>, Flaw> {
    let given = match (&layout.count, counts.map(|counts| counts.read(row))) {
        (Count::Each(each), _) => *each,
        (_, Some(Err(flaw))) => match layout.blank_count {
            Some(each) if counts.is_some_and(|counts| counts.is_blank(row)) => each,
            _ if layout.kind == Kind::Shelters && UNLIMITED.has(&fold(row.text(flaw.column))) => {
                Amount::Unlimited
            }
            _ => return Err(flaw),
        },
        (_, read) => return read.transpose(),
    };
    Ok(if let Amount::Exactly(count) = given { Some(count as f64) } else { None })
}
