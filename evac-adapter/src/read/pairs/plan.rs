//! Plans, and lists of forbidden pairs.

use std::collections::HashMap;

use super::context::Context;
use super::directory::VANISHED;
use super::form::{Form, Pairs};
use crate::domain::city::shapes::Point;
use crate::read::columns::{Kind, Role};
use crate::read::counts::{Counts, Rounding};
use crate::read::file::{Document, Sheet};
use crate::read::note::{Error, Log, Quoted, Warnings, list};
use crate::read::value::{self, Flaw, Numbers};
use crate::read::{count_header, shapes};
use crate::{Assignment, Building, Plan, Shelter, Sites};

/// A plan as its file has it.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadPlan {
    /// In the file's order, none without people. Each has the index of its group, if the file has
    /// groups and some were asked for.
    pub rows: Vec<(Assignment, Option<usize>)>,
    /// For each of the rows its line, which may be empty; or none at all.
    pub routes: Vec<Vec<Point>>,
    pub vanished_buildings: Vec<String>,
    pub vanished_shelters: Vec<String>,
    /// The people of buildings that remain, whose shelter has vanished.
    pub lost: Vec<(Building, u64)>,
}

/// A group that a plan may name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlanGroup<'a> {
    pub name: &'a str,
    /// The header under which the buildings keep its people; `None` for all the others.
    pub people: Option<&'a str>,
}

/// Without regard to groups and routes.
pub(in crate::read) fn read_plan(
    context: Context<'_>,
    warnings: &mut Warnings,
) -> Result<Plan, Error> {
    let rows = read_rows(context, None, warnings)?.rows;
    let plan = Plan::new(rows.into_iter().map(|(assignment, _)| assignment));
    plan.map_err(|error| Error::new(&context.source.name, error.to_string()))
}

/// Routes are read only with `groups`, which may be empty.
pub(in crate::read) fn read_rows(
    context: Context<'_>,
    groups: Option<&[PlanGroup<'_>]>,
    warnings: &mut Warnings,
) -> Result<ReadPlan, Error> {
    let Context { source, city, settings, .. } = context;
    let document = Document::load(source, settings, warnings)?;
    let sheet = Pairs::sheet(document, context, Kind::Plan, warnings)?;
    let pairs = Pairs::find(&sheet, context, Kind::Plan)?;
    let table = &pairs.table;
    pairs.check_cells(context, warnings)?;
    if let (Form::List { value: Some(column), .. }, None) = (pairs.form, &pairs.people) {
        let is_named = source.columns.names(Role::People);
        let checked = count_header::check(table, column, Kind::Plan, is_named, warnings);
        checked.map_err(|fault| table.at_header().note(fault))?;
    }
    let mut log = Log::new(table.name, settings.skip_incomplete, warnings);
    let counts = Numbers::new(table, settings.decimal_mark, pairs.value_columns());
    let sums = |formula| Counts::new(table, formula, Rounding::Carried, settings, Vec::new());
    let mut sums = pairs.people.as_ref().map(sums);
    let is_matrix = !matches!(pairs.form, Form::List { .. });
    let sends_whole_buildings = matches!(pairs.form, Form::List { value: None, .. });
    let names = groups.filter(|names| !names.is_empty());
    // For each building and group, the row that sent it.
    let mut sent = HashMap::new();
    let (mut read, mut numbers) = (ReadPlan::default(), Vec::new());
    let vanished = pairs.each_entry(context, &mut log, |entry, log| {
        let (row, index) = (entry.row, entry.building.index());
        if index == VANISHED {
            return;
        }
        let group = match pairs.group.zip(names) {
            None => None,
            Some((column, names)) => match group_called(value::label(row.text(column)), names) {
                Ok(group) => Some(group),
                Err(fault) => return log.fault(table.at(row.number, column), || fault),
            },
        };
        let people = match (entry.column, &mut sums) {
            (_, Some(sums)) => sums.read(row).map(|people| sums.settle(people)),
            (Some(column), _) if is_matrix && value::is_blank(row.text(column)) => return,
            (Some(column), _) => {
                let flaw = |why| Flaw { column, why, expected: "a count of people" };
                counts.count(row, column).map_err(flaw)
            }
            (None, _) => match sent.insert((index, group), row.number) {
                None => Ok(party(city.buildings(), index, names.zip(group))),
                Some(earlier) => {
                    return log.fault(table.at_row(row.number), || {
                        format!(
                            "the building {} is also in {}, and no column says how many go where. \
                             Add one, or name it with --plan-columns people=HEADER",
                            Quoted(city.building_id(entry.building)),
                            table.origin.line(earlier)
                        )
                    });
                }
            },
        };
        match people {
            Err(flaw) => flaw.log(table, row, None, log),
            Ok(0) => {}
            Ok(people) if entry.shelter.index() == VANISHED => {
                read.lost.push((entry.building, people))
            }
            Ok(people) => {
                read.rows.push((Assignment::new(entry.building, entry.shelter, people), group));
                numbers.extend((!sheet.shapes.is_empty()).then_some(row.number));
            }
        }
    });
    [read.vanished_buildings, read.vanished_shelters] = vanished;
    counts.finish(&mut log);
    sums.into_iter().for_each(|sums| sums.finish(&mut log));
    if sends_whole_buildings && table.header.width() > 2 {
        let message = "no column of people, so each row sends a whole building. \
                       If there is one, name it with --plan-columns people=HEADER";
        log.warn(table.at_header(), message);
    }
    let mut distinct: Vec<_> = read.rows.iter().map(|(it, _)| it.pair()).collect();
    distinct.sort_unstable();
    distinct.dedup();
    if let (repeats @ 1.., None) = (read.rows.len() - distinct.len(), pairs.group) {
        let message = format!("entries that repeat a pair are added up; there are {repeats}");
        log.warn(table.whole(), message);
    } else if read.rows.is_empty() && log.is_clean() {
        log.warn(table.whole(), "the plan sends nobody anywhere");
    }
    log.finish()?;
    // The trips of plan.geojson are straight lines, which nobody walks.
    let kind = table.header.texts().position(|header| header == "kind");
    let is_drawing = || kind.is_some_and(|column| table.any_cell(column, |text| text == "trip"));
    if groups.is_some() && !numbers.is_empty() && city.has_positions() && !is_drawing() {
        read.routes = routes(&sheet, &numbers, context, warnings)?;
    }
    Ok(read)
}

/// The people of a building, or of one of its groups.
fn party(buildings: &Sites, index: usize, group: Option<(&[PlanGroup<'_>], usize)>) -> u64 {
    let Some((groups, own)) = group else { return buildings.counts[index] };
    let of = |group: &PlanGroup<'_>| Some(buildings.counts_of(group.people?)?[index]);
    let others = || groups.iter().filter_map(of).fold(buildings.counts[index], u64::saturating_sub);
    of(&groups[own]).unwrap_or_else(others)
}

fn group_called(name: &str, groups: &[PlanGroup<'_>]) -> Result<usize, String> {
    let names = || groups.iter().map(|group| group.name);
    let loosely = || names().position(|own| own.to_lowercase() == name.to_lowercase());
    names().position(|own| own == name).or_else(loosely).ok_or_else(|| {
        let (name, names) = (Quoted(name), list(names()));
        format!("there is no group {name}. Use one of {names}, or add it with --group")
    })
}

/// The line of each of these rows. One in several parts runs through them in turn.
fn routes(
    sheet: &Sheet<'_>,
    rows: &[u32],
    context: Context<'_>,
    warnings: &mut Warnings,
) -> Result<Vec<Vec<Point>>, Error> {
    let lines = shapes::converted(&sheet.shapes, sheet, context.city, context.settings, warnings)?;
    let mut routes = vec![Vec::new(); rows.len()];
    for (_, feature, points) in lines.parts() {
        // The header is row 1.
        if let Ok(index) = rows.binary_search(&(feature + 2)) {
            routes[index].extend_from_slice(points);
        }
    }
    Ok(routes)
}

pub(in crate::read) fn read_forbidden(
    context: Context<'_>,
    warnings: &mut Warnings,
) -> Result<Vec<(Building, Shelter)>, Error> {
    let document = Document::load(context.source, context.settings, warnings)?;
    let sheet = Pairs::sheet(document, context, Kind::Forbidden, warnings)?;
    let pairs = Pairs::find(&sheet, context, Kind::Forbidden)?;
    pairs.check_cells(context, warnings)?;
    let mut log = Log::new(&sheet.name, context.settings.skip_incomplete, warnings);
    let mut forbidden = Vec::new();
    pairs.each_entry(context, &mut log, |entry, _| forbidden.push((entry.building, entry.shelter)));
    log.finish().map(|()| forbidden)
}
