//! Tells a list of pairs from a matrix.

use super::arcgis::{self, Names};
use super::context::Context;
use super::directory::LooseIndex;
use crate::read::columns::{Kind, Role};
use crate::read::counts::Formula;
use crate::read::file::{Document, Keep, Request, Row, Sheet};
use crate::read::names::{BUILDING, fold};
use crate::read::note::{Error, Warnings};
use crate::read::table::Table;
use crate::read::value;
use crate::read::vocabulary::Vocabulary;
use crate::{Sites, TimesUnit};

pub(super) struct Pairs<'a> {
    pub table: Table<'a>,
    pub form: Form,
    pub kind: Kind,
    /// Of a plan that is a list.
    pub group: Option<usize>,
    pub people: Option<Formula>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    List {
        building: usize,
        shelter: usize,
        value: Option<usize>,
    },
    /// A list with both ids in one cell.
    Joined {
        names: usize,
        value: usize,
    },
    /// Ids stand in the header and in the column `labels`.
    Matrix {
        labels: usize,
        buildings_across: bool,
    },
    /// Numbers alone, in the order of the city's tables.
    BareMatrix,
}

impl<'a> Pairs<'a> {
    /// The sheet of the document that holds such a table.
    pub fn sheet<'d>(
        document: Document<'d>,
        context: Context<'_>,
        kind: Kind,
        warnings: &mut Warnings,
    ) -> Result<Sheet<'d>, Error> {
        let fits = |sheet: &Sheet<'_>| Pairs::find(sheet, context, kind).is_ok();
        let Context { source, settings, .. } = context;
        let keep = if kind == Kind::Plan { Keep::Lines } else { Keep::Table };
        document.into_sheet(Request { source, settings, keep, fits: &fits }, warnings)
    }

    pub fn find(sheet: &'a Sheet<'_>, context: Context<'_>, kind: Kind) -> Result<Self, Error> {
        let id_headers = context.of.each_ref().map(|provenance| provenance.id_header.as_str());
        let prefers_distance = context.unit == Some(TimesUnit::Metres);
        let vocabulary =
            Vocabulary { kind, named: &context.source.columns, id_headers, prefers_distance };
        // Columns that are given by their numbers may have no header.
        let is_pair = |row: &Row<'_>| {
            let is_site = |&(role, column): &(Role, usize)| match role {
                Role::Building => is_label(context, 0, row.text(column)),
                Role::Shelter => is_label(context, 1, row.text(column)),
                _ => value::is_number(row.text(column)),
            };
            vocabulary.numbered().filter(is_site).count() >= 2
        };
        let score = |row: &Row<'_>| {
            if is_pair(row) {
                vocabulary.numbered().count()
            } else {
                vocabulary.apply(row).role_count()
            }
        };
        let mut table = Table::find(sheet, &score)?;
        if is_pair(&table.header) {
            table = table.without_header();
        }
        let header = vocabulary.apply_to(&table);
        let is_named = header.is_named(Role::Building) && header.is_named(Role::Shelter);
        if let Some(names) =
            arcgis::names(&table, context).filter(|_| kind == Kind::Times && !is_named)
        {
            let found = names.and_then(|names| Ok((names, header.required(Role::Time)?)));
            let form = match found.map_err(|fault| table.at_header().note(fault))? {
                (Names::Apart([building, shelter]), value) => {
                    Form::List { building, shelter, value: Some(value) }
                }
                (Names::Joined(names), value) => Form::Joined { names, value },
            };
            return Ok(Self { table, form, kind, group: None, people: None });
        }
        let is_list = header.has(Role::Building) && header.has(Role::Shelter);
        if !is_list && !vocabulary.named.names(Role::Shelter) {
            let other = match kind {
                Kind::Forbidden => headless_list(sheet, context)?,
                _ => matrix(sheet, context)?,
            };
            if let Some((table, form)) = other {
                return Ok(Self { table, form, kind, group: None, people: None });
            }
        }
        let value = match kind {
            Kind::Plan => header.optional(Role::People),
            Kind::Times => header.required(Role::Time).map(Some),
            _ => Ok(None),
        };
        let mut faults = vocabulary.check(&header);
        match (header.required(Role::Building), header.required(Role::Shelter), value) {
            _ if !faults.is_empty() => {}
            (Ok(building), Ok(shelter), Ok(value)) => {
                let (form, group) =
                    (Form::List { building, shelter, value }, header.first(Role::Group));
                let people = header.count_formula;
                return Ok(Self { table, form, kind, group, people });
            }
            (building, shelter, value) => {
                faults.extend([building.err(), shelter.err(), value.err()].into_iter().flatten());
            }
        }
        if !is_list && kind != Kind::Forbidden {
            faults.push("nor is it a matrix, which has the shelters' ids in its header".into());
        }
        Err(Error::all(table.at_header(), faults))
    }

    /// Checks the workbook's cells that will be read.
    pub fn check_cells(&self, context: Context<'_>, warnings: &mut Warnings) -> Result<(), Error> {
        let mut columns = self.value_columns();
        match self.form {
            Form::List { building, shelter, .. } => columns.extend([building, shelter]),
            Form::Joined { names: labels, .. } | Form::Matrix { labels, .. } => {
                columns.push(labels)
            }
            Form::BareMatrix => {}
        }
        self.table.check_cells(&columns, context.settings, warnings)
    }

    /// The columns that hold people or times.
    pub fn value_columns(&self) -> Vec<usize> {
        match self.form {
            Form::List { value, .. } => value.into_iter().collect(),
            Form::Joined { value, .. } => vec![value],
            Form::Matrix { labels, .. } => {
                (0..self.table.header.cells.len()).filter(|&c| c != labels).collect()
            }
            Form::BareMatrix => (0..self.table.header.cells.len()).collect(),
        }
    }
}

type Found<'a> = Result<Option<(Table<'a>, Form)>, Error>;

fn has(sites: &Sites, cell: &str) -> bool {
    sites.find(value::label(cell)).is_some()
}

/// Whether a cell names one of the buildings (side 0) or of the shelters (side 1).
fn is_label(context: Context<'_>, side: usize, cell: &str) -> bool {
    let sites = [context.city.buildings(), context.city.shelters()][side];
    has(sites, cell) || context.of[side].skipped_labels.contains(cell)
}

/// Two columns whose first row is already a building and a shelter.
fn headless_list<'a>(sheet: &'a Sheet<'_>, context: Context<'_>) -> Found<'a> {
    let (buildings, shelters) = (context.city.buildings(), context.city.shelters());
    let is_pair = |row: &Row<'_>| {
        row.number == 1
            && row.width() == 2
            && has(buildings, row.text(0))
            && has(shelters, row.text(1))
    };
    let table = Table::find(sheet, &|row| usize::from(is_pair(row)))?;
    let form = Form::List { building: 0, shelter: 1, value: None };
    Ok((table.score > 0).then(|| (table.without_header(), form)))
}

fn matrix<'a>(sheet: &'a Sheet<'_>, context: Context<'_>) -> Found<'a> {
    let (buildings, shelters) = (context.city.buildings(), context.city.shelters());
    let loose = LooseIndex::new(shelters);
    let is_shelter = |text: &str| has(shelters, text) || loose.find(text).is_some();
    // The ids down the side stand first, unless a shelter does and another header says where.
    let labels = |row: &Row<'_>| {
        let is_label =
            |text| !is_shelter(text) && (BUILDING.has(&fold(text)) || fold(text) == "id");
        if is_shelter(row.text(0)) { row.texts().position(is_label) } else { Some(0) }
    };
    let hits = |row: &Row<'_>, labels: usize| {
        let cells = || row.texts().enumerate().filter(|&(c, _)| c != labels).map(|(_, text)| text);
        [cells().filter(|t| has(buildings, t)).count(), cells().filter(|t| is_shelter(t)).count()]
    };
    let is_header = |row: &Row<'_>| {
        labels(row).is_some_and(|labels| {
            let is_data = value::is_number(row.text(labels)) || has(buildings, row.text(labels));
            let [of_buildings, of_shelters] = hits(row, labels);
            let most = of_buildings.max(of_shelters);
            !is_data && most > 0 && (2 * most + 1 >= row.width() || of_shelters == shelters.len())
        })
    };
    let table = Table::find(sheet, &|row| usize::from(is_header(row)))?;
    // Shelters below a shelter make it the first row of a list whose header is not recognised.
    let mut is_list = false;
    table.peek(|row| {
        let mut columns = table.header.texts().zip(row.texts());
        is_list = columns.any(|(a, b)| is_shelter(a) && is_shelter(b) && !value::is_number(b));
        false
    });
    if let Some(labels) = labels(&table.header).filter(|_| table.score > 0 && !is_list) {
        let [of_buildings, of_shelters] = hits(&table.header, labels);
        let by_ids = of_buildings > of_shelters && of_shelters < shelters.len();
        // Where both tables count from 1, only the shape tells the directions apart.
        let by_shape = || {
            [of_buildings, table.header.width() - 1] == [buildings.len(); 2]
                && buildings.len() != shelters.len()
                && row_count(&table) == shelters.len()
        };
        let buildings_across = by_ids || by_shape();
        return Ok(Some((table, Form::Matrix { labels, buildings_across })));
    }
    let width = shelters.len() + context.of[1].skipped_places.len();
    let is_bare = |row: &Row<'_>| {
        let has_width = row.width() <= width && (width..=width + 1).contains(&row.cells.len());
        row.number == 1
            && has_width
            && row.texts().all(|text| value::is_number(text) || value::is_no_value(text))
    };
    let table = Table::find(sheet, &|row| usize::from(is_bare(row)))?;
    Ok((table.score > 0).then(|| (table.without_header(), Form::BareMatrix)))
}

pub(super) fn row_count(table: &Table<'_>) -> usize {
    let mut count = 0;
    table.peek(|_| {
        count += 1;
        true
    });
    count
}
