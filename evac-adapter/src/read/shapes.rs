//! A layer's polygons and lines, in the coordinates of a city.

use super::bridge::Bridge;
use super::columns::Kind;
use super::file::{Claim, Document, Geometry, Keep, LayerWriter, Origin, Request, Row, Sheet, wkt};
use super::header::Header;
use super::note::{Error, Line, Log, Place, Warnings};
use super::options::Settings;
use super::selection::Selection;
use super::source::Source;
use super::table::Table;
use super::value::{self, Flaw, Numbers, Unreadable};
use super::vocabulary::Vocabulary;
use crate::City;
use crate::domain::city::limits::MAX_COORDINATE;
use crate::domain::city::projection::Projection;
use crate::domain::city::shapes::{Point, Shapes};
use crate::domain::words::counted;

/// No edge is cut into more pieces.
const MOST_PIECES: f64 = 32.0;

/// The features that pass the filters.
pub(super) struct Layer {
    /// Their owners are their features, from 0.
    pub shapes: Shapes,
    /// Without its shapes.
    sheet: Sheet<'static>,
    has_passed: Vec<bool>,
}

/// What a layer is read for.
#[derive(Clone, Copy)]
pub(super) struct Purpose<'a> {
    /// The option that filters it.
    pub option: &'static str,
    /// The only attributes that are needed, unless the user names others.
    pub wanted: Option<&'a [&'a str]>,
    /// What to do about features that are points, if they are a loss.
    pub for_points: Option<&'static str>,
}

impl Layer {
    pub fn read(
        source: &Source,
        city: &City,
        purpose: Purpose<'_>,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        let names_others = !source.filters.is_empty() || source.columns != Default::default();
        let keep = Keep::Shapes(purpose.wanted.filter(|_| !names_others));
        let fits = |sheet: &Sheet<'_>| !sheet.shapes.is_empty() || wkt_table(sheet).is_some();
        let request = Request { source, settings, keep, fits: &fits };
        let sheet = Document::load(source, settings, warnings)?.into_sheet(request, warnings)?;
        let mut sheet = as_layer(sheet, keep, settings, warnings)?;
        let shapes = std::mem::take(&mut sheet.shapes);
        let mut layer = Self { shapes, has_passed: vec![true; sheet.features], sheet };
        let name = layer.sheet.name.clone();
        let (place, mut log) =
            (Place::file(&name), Log::new(&name, settings.skip_incomplete, warnings));
        if !source.filters.is_empty() {
            layer.filter(source, purpose.option, settings, &mut log)?;
        }
        let (unused, has_passed) =
            (&layer.sheet.unused, |number: &usize| layer.has_passed[number - 1]);
        for (number, kind) in unused.unreadable.iter().filter(|it| has_passed(&it.0)) {
            log.incomplete(at(place, *number), || format!("{kind} that cannot be read"));
        }
        if layer.shapes.is_empty() && log.is_clean() {
            let remedy = purpose.for_points.filter(|_| !unused.points.is_empty());
            let remedy = remedy.unwrap_or("Give one that has");
            log.fault(place, || format!("the layer has no polygons and no lines. {remedy}"));
        }
        let lost = [
            (&unused.empty, "without a shape", Some("Check what is missing")),
            (&unused.points, "with only a point", purpose.for_points),
        ];
        for (numbers, what, remedy) in lost {
            let mut numbers = numbers.iter().copied().filter(has_passed);
            if let Some((first, remedy)) = numbers.next().zip(remedy).filter(|_| log.is_clean()) {
                let features = counted(1 + numbers.count() as u64, "feature", "features");
                log.warn(at(place, first), format!("not used: {features} {what}. {remedy}"));
            }
        }
        log.finish()?;
        layer.shapes = converted(&layer.shapes, &layer.sheet, city, settings, warnings)?;
        Ok(layer)
    }

    fn filter(
        &mut self,
        source: &Source,
        option: &'static str,
        settings: &Settings,
        log: &mut Log<'_>,
    ) -> Result<(), Error> {
        let table = self.table()?;
        let selection = Selection::new(&source.filters, &header(&table, source), option);
        let selection = selection.map_err(|fault| table.whole().note(fault))?;
        let (mut sieve, mut has_passed) = (selection.sieve(&table, settings), Vec::new());
        self.each_feature(&table, |_, row| has_passed.push(sieve.passes(row)));
        sieve.finish(log);
        if !has_passed.contains(&true) {
            return Err(table.whole().note(selection.none_passes(&table)).into());
        }
        let mut shapes = Shapes::new();
        let parts = self.shapes.parts().filter(|&(_, owner, _)| has_passed[owner as usize]);
        parts.for_each(|(kind, owner, points)| shapes.push(kind, owner, points));
        (self.shapes, self.has_passed) = (shapes, has_passed);
        Ok(())
    }

    pub fn place(&self) -> Place<'_> {
        Place::file(&self.sheet.name)
    }

    /// The attributes.
    pub fn table(&self) -> Result<Table<'_>, Error> {
        Table::find(&self.sheet, &|_| 0)
    }

    /// Visits each feature that has passed, with its index, also if it has no attributes.
    pub fn each_feature(&self, table: &Table<'_>, mut visit: impl FnMut(usize, &Row<'_>)) {
        let mut next = 0;
        let mut up_to = |end: usize, row: Option<&Row<'_>>| {
            for index in (next..end).filter(|&index| self.has_passed.get(index) == Some(&true)) {
                // The header is row 1.
                let blank = Row { number: index as u32 + 2, cells: Vec::new() };
                visit(index, row.filter(|row| row.number == blank.number).unwrap_or(&blank));
            }
            next = end;
        };
        table.peek(|row| {
            up_to(row.number as usize - 1, Some(row));
            true
        });
        up_to(self.has_passed.len(), None);
    }

    /// A column's number of 0 or more for each feature; `None` for a blank.
    pub fn numbers(
        &self,
        column: usize,
        expected: &'static str,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Vec<Option<f64>>, Error> {
        let (table, mut found) = (self.table()?, vec![None; self.has_passed.len()]);
        let numbers = Numbers::new(&table, settings.decimal_mark, vec![column]);
        let mut log = Log::new(table.name, false, warnings);
        self.each_feature(&table, |index, row| match numbers.number(row, column) {
            Ok(number) if number >= 0.0 => found[index] = Some(number),
            Err(_) if value::is_no_value(row.text(column)) => {}
            read => {
                let why = read.err().unwrap_or(Unreadable::Negative);
                Flaw { column, why, expected }.fault(&table, row, &mut log);
            }
        });
        numbers.finish(&mut log);
        log.finish().map(|()| found)
    }
}

pub(super) fn header<'h>(table: &'h Table<'h>, source: &Source) -> Header<'h> {
    vocabulary(source).apply(&table.header)
}

pub(super) fn vocabulary(source: &Source) -> Vocabulary<'_> {
    Vocabulary {
        kind: Kind::Layer,
        named: &source.columns,
        id_headers: ["", ""],
        prefers_distance: false,
    }
}

pub(super) fn at(place: Place<'_>, feature: usize) -> Place<'_> {
    Place { row: Some(Line::Feature(feature as u32)), ..place }
}

/// The table in a sheet that is no layer, with its column of well-known text.
fn wkt_table<'a>(sheet: &'a Sheet<'_>) -> Option<(Table<'a>, usize)> {
    if sheet.origin == (Origin::Layer { has_geometry: true }) {
        return None;
    }
    // Only the right delimiter leaves a shape whole.
    let shape_in = |row: &Row<'_>| row.texts().position(|it| wkt::is_wkt(it) && it.ends_with(')'));
    let first = Table::find(sheet, &|row| usize::from(shape_in(row).is_some())).ok()?;
    let table = match shape_in(&first.header) {
        // The header is the fullest row above that has a title over the shapes.
        Some(column) => {
            let is_header = |row: &Row<'_>| {
                row.cells.len() >= first.header.width() && !row.text(column).is_empty()
            };
            let place = |row: &Row<'_>| (row.number, row.cells.len());
            let above: Vec<_> = first.rows_above().filter(is_header).collect();
            match above
                .iter()
                .rev()
                .max_by_key(|row| row.texts().filter(|it| !it.is_empty()).count())
            {
                Some(header) => {
                    Table::find(sheet, &|row| usize::from(place(row) == place(header))).ok()?
                }
                None => first.without_header(),
            }
        }
        None => Table::find(sheet, &|row| if row.number == 1 { row.width() } else { 0 }).ok()?,
    };
    let mut column = None;
    table.peek(|row| {
        column = row.texts().position(wkt::is_wkt);
        column.is_none()
    });
    Some((table, column?))
}

fn as_layer(
    sheet: Sheet<'_>,
    keep: Keep<'_>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Sheet<'static>, Error> {
    let Some((table, shapes)) = wkt_table(&sheet) else {
        if let Origin::Layer { .. } = sheet.origin {
            let Sheet { claim, shapes, unused, features, .. } = sheet;
            let owned = Sheet::new(sheet.name, sheet.text.into_owned(), sheet.origin);
            return Ok(Sheet { claim, shapes, unused, features, ..owned });
        }
        let remedy = "Give a layer: GeoJSON, a Shapefile, a GeoPackage, KML, or a table with WKT";
        return Err(Error::new(&sheet.name, format!("this is a table without shapes. {remedy}")));
    };
    let fault = |cause: &dyn std::fmt::Display| Error::new(&sheet.name, cause.to_string());
    let (mut layer, mut columns) = (LayerWriter::new(keep), Vec::new());
    for (own, name) in table.header.texts().enumerate().filter(|it| it.0 != shapes) {
        let column = layer.column(name).map_err(|cause| fault(&cause))?;
        // Of two columns with one header, the first serves.
        columns.extend(
            column
                .filter(|&it| columns.last().is_none_or(|&(_, last)| it > last))
                .map(|it| (own, it)),
        );
    }
    let (mut geometry, mut claim) = (Geometry::default(), Claim::Nothing);
    let mut log = Log::new(&sheet.name, settings.skip_incomplete, warnings);
    table.each_row(&mut log, |row, log| {
        let text = row.text(shapes);
        geometry.clear();
        let is_empty = value::is_no_value(text) || text.ends_with("EMPTY");
        let is_read = is_empty || wkt::parse(text, &mut geometry).is_some();
        if let (Claim::Nothing, Some(code)) = (&claim, wkt::srid(text)) {
            claim = Claim::Named(vec![code.to_owned()]);
        }
        let written =
            layer.feature(if is_read { Ok(&geometry) } else { Err("a shape") }).and_then(|()| {
                let mut cells = columns
                    .iter()
                    .map(|&(own, it)| (it, row.text(own)))
                    .filter(|it| !it.1.is_empty());
                cells.try_for_each(|(column, text)| layer.text(column, text))
            });
        if let Err(cause) = written {
            log.fault(table.at_row(row.number), || cause.to_string());
            log.stop();
        }
    });
    log.finish()?;
    layer.finish(sheet.name.clone(), claim).map_err(|cause| fault(&cause))
}

/// Some shapes of a sheet, in the city's coordinates.
pub(super) fn converted(
    shapes: &Shapes,
    sheet: &Sheet<'_>,
    city: &City,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Shapes, Error> {
    let place = Place::file(&sheet.name);
    let bridge = Bridge::new((&sheet.claim, shapes.points()), city, settings, place, warnings)?;
    map(shapes, bridge.longest.unwrap_or(f64::INFINITY), |point| bridge.unproject(point), place)
}

/// Converts each point, having cut edges that are over `longest`.
fn map(
    shapes: &Shapes,
    longest: f64,
    convert: impl Fn(Point) -> Option<Point>,
    place: Place<'_>,
) -> Result<Shapes, Error> {
    let (mut mapped, mut part) = (Shapes::new(), Vec::new());
    for (kind, owner, points) in shapes.parts() {
        part.clear();
        for (&[x0, y0], &[x1, y1]) in points[..1].iter().chain(points).zip(points) {
            let span = (x1 - x0).abs().max((y1 - y0).abs());
            // In degrees, an edge of over 180 goes the other way round.
            let is_wrapped = longest < 1.0 && span > 180.0;
            let pieces =
                if is_wrapped { 1.0 } else { (span / longest).ceil().clamp(1.0, MOST_PIECES) };
            let cuts = (1..pieces as usize).map(|cut| cut as f64 / pieces);
            for [x, y] in cuts.map(|t| [x0 + t * (x1 - x0), y0 + t * (y1 - y0)]).chain([[x1, y1]]) {
                let point = convert([x, y]).filter(|p| p.iter().all(|v| v.abs() <= MAX_COORDINATE));
                part.push(point.ok_or_else(|| {
                    at(place, owner as usize + 1).note(format!(
                        "the point {x:?}, {y:?} is out of range. Check the layer's coordinate \
                         system, or clip the layer to the city"
                    ))
                })?);
            }
        }
        mapped.push(kind, owner, &part);
    }
    Ok(mapped)
}
