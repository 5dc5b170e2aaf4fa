//! The matrix that OSRM, Valhalla or openrouteservice answers with, whose rows and
//! columns are known by position alone.

use serde::Deserialize;
use serde_json::Value;

use super::context::Context;
use super::directory::Directory;
use super::store::{Store, ticks};
use super::{gaps, unit};
use crate::domain::words::counted;
use crate::read::columns::Kind;
use crate::read::file::json;
use crate::read::note::{Error, Log, Place, Quoted, Warnings};
use crate::{Building, Shelter, Sites, Times, TimesUnit};

type Matrix = Vec<Vec<Option<f64>>>;

#[derive(Deserialize)]
struct Answer {
    code: Option<String>,
    /// Seconds.
    durations: Option<Matrix>,
    /// Metres, unless `units` or `metadata` say otherwise.
    distances: Option<Matrix>,
    sources_to_targets: Option<Valhalla>,
    units: Option<String>,
    #[serde(default)]
    metadata: Value,
    /// Waypoints.
    #[serde(default)]
    sources: Value,
    #[serde(alias = "targets", default)]
    destinations: Value,
    /// Pairs without a route, for which OSRM put in a straight line.
    fallback_speed_cells: Option<Vec<serde::de::IgnoredAny>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected numbers or null under \"sources_to_targets\"")]
enum Valhalla {
    Verbose(Vec<Vec<Trip>>),
    Concise { durations: Option<Matrix>, distances: Option<Matrix> },
}

#[derive(Deserialize)]
struct Trip {
    time: Option<f64>,
    distance: Option<f64>,
}

/// Whether JSON is such an answer, and no layer or list of records.
pub(super) fn is_answer(json: &str) -> bool {
    let has = |key: &str| json.contains(&format!("\"{key}\""));
    let has_matrix = || ["durations", "distances", "sources_to_targets"].into_iter().any(has);
    let is_refusal = || has("code") && !json.contains('[');
    json.trim_start().starts_with('{') && !has("features") && (has_matrix() || is_refusal())
}

pub(super) fn read(
    json: &str,
    context: Context<'_>,
    warnings: &mut Warnings,
) -> Result<Times, Error> {
    let (file, city) = (context.source.name.as_str(), context.city);
    let mut answer: Answer = serde_json::from_str(json)
        .map_err(|error| json::fault(file, "a routing service's table", &error))?;
    let metres = answer.metres_per_unit();
    let (matrix, unit) = answer.take_matrix(context.unit).map_err(|why| Error::new(file, why))?;
    let scale =
        if unit == TimesUnit::Metres { metres.map_err(|why| Error::new(file, why))? } else { 1.0 };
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
                "expected {rows} rows of {columns} entries, found {} rows, the first of {}. Ask \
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
            match ticks(unit, value * scale) {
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
    let destinations = waypoints(&answer.destinations).skip(first_shelter);
    check_order(waypoints(&answer.sources), &buildings, city.buildings(), place, &mut log);
    check_order(destinations, &shelters, city.shelters(), place, &mut log);
    if let estimates @ 1.. = answer.fallback_speed_cells.map_or(0, |cells| cells.len()) {
        log.warn(place, format!("OSRM found no route for {estimates} pairs, and estimated them"));
    }
    if !matches!(unit, TimesUnit::Seconds | TimesUnit::Metres) {
        log.warn(place, "the table holds seconds, but they are read as minutes as you asked");
    }
    let (entries, _) = store.finish();
    if let Some(message) = gaps::nearest_without_route(city, &entries) {
        log.warn(place, message);
    }
    log.finish().map(|()| Times::from_entries(city, unit, entries))
}

impl Answer {
    fn metres_per_unit(&self) -> Result<f64, String> {
        let default = if self.sources_to_targets.is_some() { "km" } else { "m" };
        let stated = self.units.as_deref().or(self.metadata["query"]["units"].as_str());
        match (stated.unwrap_or(default), unit::multiple(stated.unwrap_or(default))) {
            (_, Some((TimesUnit::Metres, factor))) => Ok(factor),
            (name, _) if name.parse() == Ok(TimesUnit::Metres) => Ok(1.0),
            (name, _) => Err(format!("the distances are in {}. Ask for metres", Quoted(name))),
        }
    }

    fn take_matrix(&mut self, unit: Option<TimesUnit>) -> Result<(Matrix, TimesUnit), String> {
        match self.sources_to_targets.take() {
            Some(Valhalla::Concise { durations, distances }) => {
                (self.durations, self.distances) = (durations, distances);
            }
            Some(Valhalla::Verbose(rows)) => {
                let matrix = |of: fn(&Trip) -> Option<f64>| {
                    Some(rows.iter().map(|row| row.iter().map(of).collect()).collect())
                };
                (self.durations, self.distances) = (matrix(|t| t.time), matrix(|t| t.distance));
            }
            None => {}
        }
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

/// Where a point was snapped to, and how far that is if the file says so.
struct Waypoint {
    position: [f64; 2],
    moved_metres: f64,
}

fn waypoints(list: &Value) -> impl Iterator<Item = Option<Waypoint>> {
    // Older versions of Valhalla wrap the list in another.
    let list = if list[0].is_array() { &list[0] } else { list };
    list.as_array().into_iter().flatten().map(|point| {
        let angle = |axis: usize, key| point["location"][axis].as_f64().or(point[key].as_f64());
        let moved = point["distance"].as_f64().or(point["snapped_distance"].as_f64());
        Some(Waypoint {
            position: [angle(0, "lon")?, angle(1, "lat")?],
            moved_metres: moved.unwrap_or(0.0),
        })
    })
}

/// Warns at the first waypoint that lies a kilometre or so from its site, and of those that the
/// service moved far.
fn check_order(
    waypoints: impl Iterator<Item = Option<Waypoint>>,
    indices: &[Option<usize>],
    sites: &Sites,
    place: Place<'_>,
    log: &mut Log<'_>,
) {
    const NEAR_DEGREES: f64 = 0.01;
    const FAR_METRES: f64 = 500.0;
    let known = waypoints.zip(indices).filter_map(|(waypoint, &index)| waypoint.zip(index));
    let (moved, others): (Vec<_>, Vec<_>) = known.partition(|it| it.0.moved_metres > FAR_METRES);
    if let Some((farthest, index)) =
        moved.iter().max_by(|a, b| a.0.moved_metres.total_cmp(&b.0.moved_metres))
    {
        log.warn(place, format!(
            "the service moved {} far to reach its streets, {} by {:.0} m, and the times leave that \
             out. Ask with streets that cover the whole town",
            counted(moved.len() as u64, "point", "points"), Quoted(sites.ids.get(*index)), farthest.moved_metres
        ));
    }
    let astray = others.into_iter().find_map(|(waypoint, index)| {
        let (snapped, point) = (waypoint.position, sites.points.get(index)?);
        let is_far = |axis: usize| (snapped[axis] - point[axis]).abs() > NEAR_DEGREES;
        Some(index).filter(|_| sites.geographic && (is_far(0) || is_far(1)))
    });
    if let Some(index) = astray {
        let id = Quoted(sites.ids.get(index));
        log.warn(
            place,
            format!("the table's point for {id} lies far from it. Check the points' order"),
        );
    }
}
