//! The answer of OSRM's table service, whose rows and columns are known by position alone.

use serde::Deserialize;

use super::directory::Directory;
use super::times::{Store, ticks};
use super::{Context, unit};
use crate::read::columns::Kind;
use crate::read::file::json;
use crate::read::note::{Error, Log, Note, Place, Quoted};
use crate::{Building, Shelter, Sites, Times, TimesUnit};

type Matrix = Vec<Vec<Option<f64>>>;

#[derive(Deserialize)]
struct Answer {
    code: Option<String>,
    /// Seconds.
    durations: Option<Matrix>,
    /// Metres.
    distances: Option<Matrix>,
    sources: Option<Vec<Option<Waypoint>>>,
    destinations: Option<Vec<Option<Waypoint>>>,
    /// Pairs without a route, for which OSRM put in a straight line.
    fallback_speed_cells: Option<Vec<serde::de::IgnoredAny>>,
}

#[derive(Deserialize)]
struct Waypoint {
    /// The longitude and latitude to which OSRM snapped the point.
    location: Option<[f64; 2]>,
}

pub(super) fn read(
    json: &str,
    context: Context<'_>,

    warnings: &mut Vec<Note>,
) -> Result<Times, Error> {
    let (file, city) = (context.source.name.as_str(), context.city);
    let mut answer: Answer =
        serde_json::from_str(json).map_err(|error| json::fault(file, "an OSRM table", &error))?;
    let (matrix, unit) = answer.take_matrix(context.unit).map_err(|why| Error::new(file, why))?;
    let [buildings, shelters] = Directory::both(context, Kind::Times).map(|d| d.by_place());
    let (mut log, place) = (Log::new(file, false, warnings), Place::file(file));
    let (rows, columns) = (buildings.len(), shelters.len());
    let has_shape =
        |rows, columns| matrix.len() == rows && matrix.iter().all(|r| r.len() == columns);
    let first_shelter = if has_shape(rows, columns) {
        0
    } else if has_shape(rows + columns, rows + columns) {
        log.warn(
            place,
            "the table is square, so its points are the buildings and then the shelters",
        );
        rows
    } else {
        let found = (matrix.len(), matrix.first().map_or(0, Vec::len));
        return Err(Error::new(
            file,
            format!(
                "expected {rows} rows of {columns} entries, found {} rows, the first of {}. Ask OSRM \
             with the buildings as sources and the shelters as destinations, in their order",
                found.0, found.1
            ),
        ));
    };
    let mut store = Store::new(city, json.len());
    for (row, building) in matrix.iter().zip(&buildings) {
        for (value, shelter) in row[first_shelter..].iter().zip(&shelters) {
            let (Some(building), Some(shelter), Some(value)) = (*building, *shelter, *value) else {
                continue;
            };
            let (building, shelter) = (Building::new(building), Shelter::new(shelter));
            match ticks(unit, value) {
                Ok(ticks) => store.insert(building, shelter, ticks),
                Err(why) => log.fault(place, || {
                    let [from, to] =
                        [city.building_id(building), city.shelter_id(shelter)].map(Quoted);
                    let expected = format!("a number of {} from {from} to {to}", unit::name(unit));
                    format!("{}. Write null for no route", why.cause(&value.to_string(), &expected))
                }),
            }
        }
    }
    let destinations = answer.destinations.iter().flatten().skip(first_shelter);
    check_order(answer.sources.iter().flatten(), &buildings, city.buildings(), place, &mut log);
    check_order(destinations, &shelters, city.shelters(), place, &mut log);
    if let estimates @ 1.. = answer.fallback_speed_cells.map_or(0, |cells| cells.len()) {
        log.warn(place, format!("OSRM found no route for {estimates} pairs, and estimated them"));
    }
    if !matches!(unit, TimesUnit::Seconds | TimesUnit::Metres) {
        log.warn(place, "OSRM writes seconds, but they are read as minutes as you asked");
    }
    log.finish().map(|()| Times::from_entries(city, unit, store.finish().0))
}

impl Answer {
    fn take_matrix(&mut self, unit: Option<TimesUnit>) -> Result<(Matrix, TimesUnit), String> {
        match (unit, self.durations.take(), self.distances.take()) {
            (Some(TimesUnit::Metres), _, Some(metres)) | (None, None, Some(metres)) => {
                Ok((metres, TimesUnit::Metres))
            }
            (Some(TimesUnit::Metres), Some(_), None) | (Some(_), None, Some(_)) => {
                Err("the table has nothing in the unit asked for. Leave out --times-unit".into())
            }
            (unit, Some(seconds), _) => Ok((seconds, unit.unwrap_or(TimesUnit::Seconds))),
            (_, None, None) => Err(match &self.code {
                Some(code) => format!("OSRM answered {} and no table. Ask it again", Quoted(code)),
                None => {
                    "this JSON has no \"durations\". Give OSRM's answer to a table request".into()
                }
            }),
        }
    }
}

/// Warns at the first waypoint that lies a kilometre or so from its site.
fn check_order<'w>(
    waypoints: impl Iterator<Item = &'w Option<Waypoint>>,
    indices: &[Option<usize>],
    sites: &Sites,
    place: Place<'_>,
    log: &mut Log<'_>,
) {
    const NEAR_DEGREES: f64 = 0.01;
    let astray = waypoints.zip(indices).find_map(|(waypoint, &index)| {
        let (snapped, point) = (waypoint.as_ref()?.location?, sites.points.get(index?)?);
        let is_far = |axis: usize| (snapped[axis] - point[axis]).abs() > NEAR_DEGREES;
        index.filter(|_| sites.geographic && (is_far(0) || is_far(1)))
    });
    if let Some(index) = astray {
        let id = Quoted(sites.ids.get(index));
        log.warn(place, format!("OSRM's point for {id} lies far from it. Check the points' order"));
    }
}
