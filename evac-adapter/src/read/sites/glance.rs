//! A look at a file's first rows, for a front end to show before the file is used.

use super::{Layout, find_table, position};
use crate::read::columns::{Kind, Role};
use crate::read::file::{Document, Keep, Origin, Request, Row, Sheet};
use crate::read::format::Format;
use crate::read::note::{Error, Warnings};
use crate::read::options::{Encoding, Settings};
use crate::read::source::Source;
use crate::read::vocabulary::Vocabulary;

const MOST_ROWS: usize = 5;
const MOST_COLUMNS: usize = 200;

#[derive(Debug, Default)]
pub(crate) struct Glance {
    pub headers: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// Each role with a column that plays it, as far as that is settled.
    pub chosen: Vec<(&'static str, usize)>,
    pub is_raster: bool,
    pub has_polygons: bool,
    pub has_lines: bool,
    pub has_positions: bool,
}

impl Source {
    /// As the table that the setting `option` names. Any other file is taken for a layer.
    pub(crate) fn glance(&self, option: &str, encoding: Option<Encoding>) -> Result<Glance, Error> {
        let source = self;
        let kind = match option {
            "buildings" => Kind::Buildings,
            "shelters" | "candidates" => Kind::Shelters,
            "plan" => Kind::Plan,
            "times" => Kind::Times,
            "forbid" => Kind::Forbidden,
            _ => Kind::Layer,
        };
        if matches!(Format::of(&source.load()?), Format::Tiff | Format::AsciiGrid) {
            return Ok(Glance { is_raster: true, ..Glance::default() });
        }
        let settings = &Settings { encoding, positions_optional: true, ..Settings::default() };
        let warnings = &mut Warnings::default();
        let vocabulary = Vocabulary {
            kind,
            named: &source.columns,
            id_headers: ["", ""],
            prefers_distance: false,
        };
        let is_sites = matches!(kind, Kind::Buildings | Kind::Shelters);
        let fits = |sheet: &Sheet<'_>| {
            let table = find_table(sheet, vocabulary, &mut Warnings::default());
            let role = if is_sites { kind.count() } else { Role::Shelter };
            table.is_ok_and(|table| vocabulary.apply(&table.header).has(role))
        };
        let keep = if kind == Kind::Layer { Keep::Shapes(None) } else { Keep::Table };
        let request = Request { source, settings, keep, fits: &fits };
        let sheet = Document::load(source, settings, warnings)?.into_sheet(request, warnings)?;
        let shapes = Glance {
            has_polygons: sheet.shapes.polygons().next().is_some(),
            has_lines: sheet.shapes.lines().next().is_some(),
            ..Glance::default()
        };
        let table = match find_table(&sheet, vocabulary, warnings) {
            Err(_) if !sheet.shapes.is_empty() => return Ok(shapes),
            table => table?,
        };
        let header = vocabulary.apply_to(&table);
        let settled = |&role: &Role| Some((role.name(), header.optional(role).ok()??));
        let mut chosen: Vec<_> = kind.roles().iter().filter_map(settled).collect();
        let layout = is_sites.then(|| Layout::new(&table, source, vocabulary, settings, warnings));
        if let Some(Ok(layout)) = layout {
            // It passes over some columns that the headers suggest, and finds others.
            let (position, counts) = (layout.position.columns(), layout.count.formula());
            let forms = ["lat", "lon", "x", "y", "location"];
            chosen.retain(|(role, at)| !forms.contains(role) || position.contains(at));
            chosen.retain(|(role, _)| ![Role::Id.name(), kind.count().name()].contains(role));
            let unnamed = position.iter().filter(|at| chosen.iter().all(|it| it.1 != **at));
            let unnamed: Vec<_> = unnamed.map(|&at| ("position", at)).collect();
            chosen.extend(unnamed.into_iter().chain(layout.id.map(|at| (Role::Id.name(), at))));
            chosen.extend(
                counts.into_iter().flat_map(|it| &it.columns).map(|&at| (kind.count().name(), at)),
            );
        }
        let texts = |row: &Row<'_>| row.texts().take(MOST_COLUMNS).map(str::to_owned).collect();
        Ok(Glance {
            headers: texts(&table.header),
            rows: table.first_rows(MOST_ROWS).iter().map(texts).collect(),
            chosen,
            has_positions: position::is_present(&header)
                || sheet.origin == Origin::Layer { has_geometry: true },
            ..shapes
        })
    }
}
