//! The plan, its catchments and its streets as map layers, by RFC 7946.

use std::io::{self, Write};

use serde::Serialize;

use super::buffered;
use super::number::Number;
#[cfg(any(feature = "catchments", feature = "roads"))]
use crate::maps::{Mapped, Maps};
use crate::{City, Outcome};

/// Longitude, then latitude.
type Point = [f64; 2];

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Point),
    LineString(Vec<Point>),
    MultiLineString(Vec<Vec<Point>>),
    #[cfg(feature = "catchments")]
    Polygon(Vec<Vec<Point>>),
    #[cfg(feature = "catchments")]
    MultiPolygon(Vec<Vec<Vec<Point>>>),
}

impl Geometry {
    /// `None`, which is written as no geometry, for a point that its projection cannot place.
    fn point(city: &City, point: Point) -> Option<Self> {
        on_globe(city, point).map(Self::Point)
    }

    fn line(city: &City, points: &[Point]) -> Option<Self> {
        points.iter().map(|&point| on_globe(city, point)).collect::<Option<_>>().map(Self::cut_line)
    }

    /// Each step goes the short way round, and is cut at the antimeridian.
    fn cut_line(points: Vec<Point>) -> Self {
        let crosses = |from: &Point, to: &Point| (from[0] - to[0]).abs() > 180.0;
        if !points.array_windows().any(|[from, to]| crosses(from, to)) {
            return Self::LineString(points);
        }
        let mut parts: Vec<_> = points.chunk_by(|a, b| !crosses(a, b)).map(<[_]>::to_vec).collect();
        for part in 1..parts.len() {
            let (from, to) = (parts[part - 1][parts[part - 1].len() - 1], parts[part][0]);
            let edge = 180_f64.copysign(from[0]);
            let (before, after) = ((edge - from[0]).abs(), (edge + to[0]).abs());
            let share = if before > 0.0 { before / (before + after) } else { 0.0 };
            let latitude = from[1] + share * (to[1] - from[1]);
            parts[part - 1].push([edge, latitude]);
            parts[part].insert(0, [-edge, latitude]);
        }
        Self::MultiLineString(parts)
    }
}

/// Degrees as they were given, and converted ones to about a millimetre.
fn on_globe(city: &City, point: Point) -> Option<Point> {
    if city.is_geographic() { Some(point) } else { city.lon_lat(point).map(rounded) }
}

fn rounded(degrees: Point) -> Point {
    degrees.map(|value| (value * 1e8).round() / 1e8)
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Properties<'a> {
    Trip {
        building: &'a str,
        shelter: &'a str,
        people: u64,
        minutes: Option<Number>,
        #[serde(skip_serializing_if = "Option::is_none")]
        group: Option<&'a str>,
    },
    Shelter {
        shelter: &'a str,
        name: Option<&'a str>,
        capacity: Option<u64>,
        load: u64,
        price: Option<Number>,
    },
    Unplaced {
        building: &'a str,
        people: u64,
        reason: &'static str,
        #[serde(skip_serializing_if = "Option::is_none")]
        group: Option<&'a str>,
    },
}

/// An RFC 7946 feature collection: a straight line for each trip, a point for each shelter, and a
/// point for each building with people left. The property `kind` says which.
///
/// # Errors
/// [`io::ErrorKind::InvalidInput`], before anything is written, unless the city
/// [is on the globe](crate::City::is_on_globe).
pub fn geojson(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let city = require_globe(outcome)?;
    let (homes, sites) = (&city.buildings.points, &city.shelters.points);
    let trips = outcome.best.iter().map(|trip| {
        let properties = Properties::Trip {
            building: city.building_id(trip.building),
            shelter: city.shelter_id(trip.shelter),
            people: trip.people,
            minutes: trip.minutes.map(Number::from),
            group: outcome.group_name(trip.group),
        };
        (
            Geometry::line(city, &[homes[trip.building.index()], sites[trip.shelter.index()]]),
            properties,
        )
    });
    let shelters = city.all_shelters().zip(city.shelters.iter()).map(|(shelter, site)| {
        let properties = Properties::Shelter {
            shelter: site.id(),
            name: site.name(),
            capacity: outcome.capacity(shelter),
            load: outcome.best.load(shelter),
            price: outcome.price(shelter).map(Number::from),
        };
        (Geometry::point(city, sites[shelter.index()]), properties)
    });
    let unplaced = outcome.unplaced.iter().map(|left| {
        let (building, reason) = (city.building_id(left.building), left.reason.name());
        let (people, group) = (left.people, outcome.group_name(left.group));
        let properties = Properties::Unplaced { building, people, reason, group };
        (Geometry::point(city, homes[left.building.index()]), properties)
    });
    collection(trips.chain(shelters).chain(unplaced), out)
}

/// A feature for each shelter in use: the area whose people go there, with the properties `shelter`,
/// `name`, `people` and `buildings`. It takes O(n log n) for n buildings.
///
/// The polygons are valid and do not overlap. Each covers the buildings that send the most of their
/// people to its shelter. Where the buildings have [outlines](crate::read::Reader::keep_outlines),
/// those are joined; otherwise a border runs halfway between neighbours.
///
/// # Errors
/// As for [`geojson`].
#[cfg(feature = "catchments")]
pub fn catchments_geojson(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    catchments(&Maps::default().of(outcome), out)
}

#[cfg(feature = "catchments")]
pub(crate) fn catchments(outcome: &Mapped<'_>, out: impl Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Properties<'a> {
        shelter: &'a str,
        name: Option<&'a str>,
        people: u64,
        buildings: usize,
    }

    let city = require_globe(outcome)?;
    let mut buildings = vec![0; city.shelters.len()];
    let mut pairs: Vec<_> = outcome.best.plan().assignments().iter().map(|it| it.pair()).collect();
    pairs.sort();
    pairs.dedup();
    pairs.iter().for_each(|(_, shelter)| buildings[shelter.index()] += 1);
    let in_use = city.all_shelters().filter(|&shelter| outcome.best.load(shelter) > 0);
    let features = in_use.map(|shelter| {
        let polygons = outcome.catchments().map(|all| all.polygons_on_globe(city, shelter));
        let geometry = match <[_; 1]>::try_from(polygons.unwrap_or_default()) {
            Ok([rings]) => Some(Geometry::Polygon(rings)),
            Err(polygons) => (!polygons.is_empty()).then_some(Geometry::MultiPolygon(polygons)),
        };
        let site = city.shelters.site(shelter.index());
        let (people, buildings) = (outcome.best.load(shelter), buildings[shelter.index()]);
        (geometry, Properties { shelter: site.id(), name: site.name(), people, buildings })
    });
    collection(features, out)
}

/// A line for each stretch of street in use, the busiest first, with the `people` who walk it in
/// either direction, its `name`, its length in `metres`, and the `shelter` that the most of them go
/// to. A stretch ends where any of those but its length changes.
///
/// It takes one search of the streets from each shelter, as far as its farthest building.
///
/// # Errors
/// As for [`geojson`], and likewise unless trips [follow the streets](crate::Travel::streets).
#[cfg(feature = "roads")]
pub fn streets_geojson(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    streets(&Maps::default().of(outcome), out)
}

#[cfg(feature = "roads")]
pub(crate) fn streets(outcome: &Mapped<'_>, out: impl Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Properties<'a> {
        people: u64,
        name: Option<&'a str>,
        metres: Number,
        shelter: &'a str,
    }

    let city = require_globe(outcome)?;
    let reason = "a layer of the streets in use needs trips that follow the streets";
    let walks =
        outcome.walks().ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, reason))?;
    let features = outcome.traffic().iter().map(|traffic| {
        let points: Vec<_> = traffic.points(walks).into_iter().map(rounded).collect();
        let properties = Properties {
            people: traffic.people,
            name: traffic.name(walks),
            metres: traffic.metres(walks).into(),
            shelter: city.shelter_id(traffic.shelter),
        };
        (Geometry::line(city, &points), properties)
    });
    collection(features, out)
}

/// A line for each trip that has a route, from its building to its shelter, through every vertex.
#[cfg(feature = "job")]
pub(crate) fn routes(outcome: &Mapped<'_>, out: impl Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Properties<'a> {
        building: &'a str,
        shelter: &'a str,
        people: u64,
        #[serde(skip_serializing_if = "Option::is_none")]
        group: Option<&'a str>,
    }

    let city = require_globe(outcome)?;
    let walks = outcome.walks().ok_or_else(|| io::Error::other("routes need streets"))?;
    let nodes = walks.node_points();
    let trees = outcome.routes().iter();
    let mut all: Vec<_> = trees
        .flat_map(|tree| {
            tree.trips.iter().zip(&tree.starts).map(move |(trip, start)| (trip, tree, start.1))
        })
        .collect();
    all.sort_unstable_by_key(|(trip, ..)| trip.key());
    let features = all.into_iter().map(|(trip, tree, first)| {
        let door = walks.network.doors[trip.building.index()];
        let mut points = vec![city.buildings.points[trip.building.index()]];
        points.extend(door.and_then(|door| nodes[door.node as usize]).filter(|_| first.is_none()));
        tree.steps_from(first).for_each(|step| walks.trace(step, &mut points));
        points.push(city.shelters.points[trip.shelter.index()]);
        points.iter_mut().for_each(|point| *point = rounded(*point));
        points.dedup();
        points.resize(points.len().max(2), points[0]);
        let properties = Properties {
            building: city.building_id(trip.building),
            shelter: city.shelter_id(trip.shelter),
            people: trip.people,
            group: outcome.group_name(trip.group),
        };
        (Geometry::line(city, &points), properties)
    });
    collection(features, out)
}

fn require_globe<'a>(outcome: &Outcome<'a>) -> io::Result<&'a City> {
    let reason = "GeoJSON needs a latitude and a longitude for every building and shelter, or x and \
                  y in a known coordinate system";
    let city = Some(outcome.city()).filter(|city| city.is_on_globe());
    city.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, reason))
}

/// The `evac` program knows its own earlier layers by their first line.
fn collection(
    features: impl Iterator<Item = (Option<Geometry>, impl Serialize)>,
    out: impl Write,
) -> io::Result<()> {
    buffered(out, |out| {
        out.write_all(br#"{"type":"FeatureCollection","features":["#)?;
        for (index, (geometry, properties)) in features.enumerate() {
            out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
            out.write_all(br#"{"type":"Feature","geometry":"#)?;
            serde_json::to_writer(&mut *out, &geometry)?;
            out.write_all(br#","properties":"#)?;
            serde_json::to_writer(&mut *out, &properties)?;
            out.write_all(b"}")?;
        }
        out.write_all(b"\n]}\n")
    })
}

#[cfg(test)]
mod tests {
    use super::Geometry;

    #[test]
    fn a_trip_across_the_antimeridian_is_cut_there() {
        let line = serde_json::to_value(Geometry::cut_line(vec![[179.0, -16.0], [-177.0, -20.0]]))
            .unwrap();
        let halves = [[[179.0, -16.0], [180.0, -17.0]], [[-180.0, -17.0], [-177.0, -20.0]]];
        assert_eq!(line, serde_json::json!({"type": "MultiLineString", "coordinates": halves}));
    }
}
