//! The tables of buildings and of shelters.

mod candidates;
mod doubts;
mod extras;
mod frame;
#[cfg(feature = "job")]
mod glance;
mod ids;
mod layout;
mod marks;
mod mesh;
mod position;
mod provenance;
mod records;
mod strays;
mod traced;

use layout::Layout;
pub(super) use provenance::{OtherKey, Provenance};
use records::Records;
use traced::Traced;

use super::columns::Kind;
use super::file::{Document, Keep, Origin, Request, Row, Sheet};
use super::names::fold;
use super::note::{Error, Log, Warnings};
use super::options::Settings;
use super::source::Source;
use super::system::System;
use super::table::Table;
use super::vocabulary::Vocabulary;
use crate::City;
use crate::domain::city::limits::{MAX_COORDINATE, MAX_COUNT};
use crate::domain::city::shapes::Shapes;

pub(super) struct Read {
    pub city: City,
    /// Of the buildings and of the shelters.
    pub provenance: [Provenance; 2],
    /// The shelters from here on are candidates.
    pub first_candidate: usize,
}

pub(super) fn read_city(
    (buildings, shelters): (&Source, Option<&Source>),
    candidates: Option<&Source>,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Read, Error> {
    // One reading must serve the scenarios that have a hazard, and those that have none.
    let keep_outlines = settings.keep_outlines || buildings.memo().is_some();
    let own = Settings { keep_outlines, is_without_streets: false, ..settings.clone() };
    let mut read = |source: &Source, kind, may_be_empty| {
        let read = |warnings: &mut _| read_sites(source, kind, may_be_empty, &own, warnings);
        source.once(|| (kind, may_be_empty, &own), warnings, read)
    };
    let first_two = Error::both(
        read(buildings, Kind::Buildings, false),
        shelters.map(|source| read(source, Kind::Shelters, candidates.is_some())).transpose(),
    );
    let third = candidates.map(|source| read(source, Kind::Shelters, false)).transpose();
    let ((buildings, shelters), candidates) = Error::both(first_two, third)?;
    let has_shelters = shelters.is_some();
    let mut tables: Vec<_> = [buildings].into_iter().chain(shelters).chain(candidates).collect();
    let projection = frame::unify(&mut tables, settings, warnings)?;
    strays::warn(&tables, warnings);

    let mut buildings = tables.remove(0);
    if tables.is_empty() {
        let city =
            City::with_distinct_ids(std::mem::take(&mut buildings.sites), crate::Sites::new());
        let mut city = city.map_err(|error| Error::new(&buildings.name, error.to_string()))?;
        city.projection = projection;
        return Ok(Read {
            city,
            provenance: [buildings.provenance, Default::default()],
            first_candidate: 0,
        });
    }
    let mut shelters = tables.remove(0);
    let first_candidate = if has_shelters { shelters.sites.len() } else { 0 };
    if let Some(candidates) = tables.pop() {
        candidates::append(&mut shelters, candidates, warnings)?;
    }
    let sites = [&mut buildings, &mut shelters].map(|table| std::mem::take(&mut table.sites));
    let [building_sites, mut shelter_sites] = sites;
    let everyone = building_sites.counts.iter().fold(0, |sum, &it| it.saturating_add(sum));
    let places = shelter_sites.counts.iter_mut().zip(&shelter_sites.extras.unlimited);
    places
        .filter(|(_, is_unlimited)| **is_unlimited)
        .for_each(|(it, _)| *it = everyone.min(MAX_COUNT));
    let mut city = City::with_distinct_ids(building_sites, shelter_sites).map_err(|error| {
        Error::new(&format!("{} and {}", buildings.name, shelters.name), error.to_string())
    })?;
    city.projection = projection;
    Ok(Read { city, provenance: [buildings.provenance, shelters.provenance], first_candidate })
}

fn read_sites(
    source: &Source,
    kind: Kind,
    may_be_empty: bool,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Traced, Error> {
    let vocabulary =
        Vocabulary { kind, named: &source.columns, id_headers: ["", ""], prefers_distance: false };
    let fits = |sheet: &Sheet<'_>| {
        find_table(sheet, vocabulary, &mut Warnings::default()).is_ok_and(|table| {
            let header = vocabulary.apply(&table.header);
            let is_placed = position::is_present(&header)
                || sheet.origin == Origin::Layer { has_geometry: true };
            (source.count.is_some() || header.has(kind.count()))
                && (settings.positions_optional || is_placed)
        })
    };
    let keep = if settings.keep_outlines && kind == Kind::Buildings {
        Keep::Outlines
    } else {
        Keep::Table
    };
    let request = Request { source, settings, keep, fits: &fits };
    let sheet = Document::load(source, settings, warnings)?.into_sheet(request, warnings)?;
    let table = find_table(&sheet, vocabulary, warnings)?;
    let layout = Layout::new(&table, source, vocabulary, settings, warnings);
    let layout = layout.map_err(|faults| Error::all(table.at_header(), faults))?;
    table.check_cells(&layout.columns(), settings, warnings)?;

    let mut log = Log::new(table.name, settings.skip_incomplete, warnings);
    let mut records = Records::read(&table, &layout, settings, &mut log);
    ids::settle(&mut records, &table, &layout, &mut log);
    let Records { mut sites, rows, mut provenance, passed, .. } = records;
    if rows.is_empty() && log.is_clean() && !(may_be_empty && passed == 0) {
        log.fault_for_all(
            table.at_header(),
            match (passed, provenance.skipped_places.len()) {
                (_, 0) => "there are no rows below the header".into(),
                (0, _) => layout.selection.none_passes(&table),
                _ => "there are no complete rows below the header".into(),
            },
        );
    }
    log.finish()?;
    sites.geographic = matches!(layout.system, System::Degrees);
    let shapes = if sites.outlines.is_empty() { &sheet.shapes } else { &sites.outlines };
    sites.outlines = outlines(shapes, &rows, sites.geographic);
    if kind == Kind::Shelters {
        doubts::warn(&table, &layout, &sites, &rows, warnings);
    }
    provenance.id_header = fold(layout.id.map_or("", |column| table.header.text(column)));
    let headers = |columns: [usize; 2]| columns.map(|column| table.header.text(column).to_owned());
    let (xy_headers, is_xy_confirmed) = (layout.xy.map(headers), layout.is_xy_confirmed);
    let (name, origin, system) = (sheet.name.clone(), sheet.origin, layout.system);
    Ok(Traced { sites, name, origin, rows, kind, system, xy_headers, is_xy_confirmed, provenance })
}

fn find_table<'a>(
    sheet: &'a Sheet<'_>,
    vocabulary: Vocabulary<'_>,
    warnings: &mut Warnings,
) -> Result<Table<'a>, Error> {
    let score = |row: &Row<'_>| vocabulary.score(row);
    let table = Table::find(sheet, &score)?;
    if vocabulary.is_data(&table.header) && !matches!(sheet.origin, Origin::Layer { .. }) {
        warnings.push(table.at_header().note("this row holds data, so there is no header"));
        return Ok(table.without_header());
    }
    Ok(table.with_whole_header(&score, &|row| vocabulary.known_count(row), warnings))
}

/// The polygons of the features in `rows`, each owned by the index of its site. There are none
/// if one is out of range, which is not worth a fault.
fn outlines(shapes: &Shapes, rows: &[u32], is_geographic: bool) -> Shapes {
    let [most_x, most_y] = if is_geographic { [360.0, 90.0] } else { [MAX_COORDINATE; 2] };
    let mut outlines = Shapes::new();
    for (kind, feature, ring) in shapes.parts() {
        // The header is row 1.
        if let Ok(index) = rows.binary_search(&(feature + 2)) {
            if !ring.iter().all(|[x, y]| x.abs() <= most_x && y.abs() <= most_y) {
                return Shapes::new();
            }
            outlines.push(kind, index as u32, ring);
        }
    }
    outlines
}
