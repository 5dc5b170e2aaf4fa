//! The tables of buildings and of shelters.

mod geography;
mod layout;
mod records;

use std::collections::HashSet;

use layout::Layout;
use records::Records;

use super::columns::{Kind, Role, Vocabulary};
use super::file::{Document, Origin, Row, Sheet};
use super::names::fold;
use super::note::{Error, Log, Note, Place};
use super::options::Settings;
use super::source::Source;
use super::table::Table;
use crate::{City, Sites};

/// What the tables that refer to some sites must know about their file.
#[derive(Debug, Default)]
pub(super) struct Provenance {
    /// Folded.
    pub id_header: String,
    /// The ids and names of the rows that were left out.
    pub skipped_labels: HashSet<String>,
    /// Their places among all rows, from 0, ascending.
    pub skipped_places: Vec<usize>,
}

/// Sites that can still be traced to their rows.
struct Traced {
    sites: Sites,
    name: String,
    origin: Origin,
    rows: Vec<u32>,
    kind: Kind,
    /// The headers of x and y, if nobody has said that they are metres.
    unconfirmed_xy: Option<[String; 2]>,
    provenance: Provenance,
}

impl Traced {
    fn place(&self, index: usize) -> Place<'_> {
        Place { row: Some(self.origin.line(self.rows[index])), ..Place::file(&self.name) }
    }
}

pub(super) fn read_city(
    [buildings, shelters]: [&Source; 2],
    settings: Settings,
    warnings: &mut Vec<Note>,
) -> Result<(City, [Provenance; 2]), Error> {
    let (mut buildings, mut shelters) = Error::both(
        read_sites(buildings, Kind::Buildings, settings, warnings),
        read_sites(shelters, Kind::Shelters, settings, warnings),
    )?;
    geography::check([&mut buildings, &mut shelters], settings, warnings)?;
    let city = City::with_distinct_ids(buildings.sites, shelters.sites).map_err(|error| {
        Error::new(&format!("{} and {}", buildings.name, shelters.name), error.to_string())
    })?;
    Ok((city, [buildings.provenance, shelters.provenance]))
}

fn read_sites(
    source: &Source,
    kind: Kind,
    settings: Settings,
    warnings: &mut Vec<Note>,
) -> Result<Traced, Error> {
    let count = if kind == Kind::Buildings { Role::People } else { Role::Capacity };
    let vocabulary =
        Vocabulary { kind, named: &source.columns, id_headers: ["", ""], prefers_distance: false };
    let score = |row: &Row<'_>| vocabulary.apply(row).role_count();
    let fits = |sheet: &Sheet<'_>| {
        Table::find(sheet, &score).is_ok_and(|table| {
            let header = vocabulary.apply(&table.header);
            header.has(count) && (settings.positions_optional || layout::has_position(&header))
        })
    };
    let document = Document::load(source, settings, warnings)?;
    let sheet = document.into_sheet(source, settings, &fits, warnings)?;
    let table = Table::find(&sheet, &score)?;
    let mut log = Log::new(table.name, settings.skip_incomplete, warnings);
    let layout = Layout::new(&table, vocabulary, count, settings);
    let layout = layout.map_err(|faults| Error::all(table.at_header(), faults))?;
    let records = Records::read(&table, &layout, settings, &mut log);
    let (sites, rows, mut provenance) = records.into_sites(&table, &layout, kind, &mut log);
    log.finish()?;
    provenance.id_header = fold(layout.id.map_or("", |column| table.header.text(column)));
    let headers = |columns: [usize; 2]| columns.map(|column| table.header.text(column).to_owned());
    let unconfirmed_xy = layout.unconfirmed_xy.map(headers);
    let (name, origin) = (sheet.name.clone(), sheet.origin);
    Ok(Traced { sites, name, origin, rows, kind, unconfirmed_xy, provenance })
}
