//! The plan as a map layer.

use std::io::{self, Write};

use serde::Serialize;

use super::buffered;
use super::number::Number;
use crate::Outcome;

/// Longitude, then latitude.
type Point = [f64; 2];

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Point),
    LineString([Point; 2]),
    MultiLineString([[Point; 2]; 2]),
}

impl Geometry {
    /// The short way round, cut at the antimeridian as RFC 7946 asks.
    fn line(from: Point, to: Point) -> Self {
        if (from[0] - to[0]).abs() <= 180.0 {
            return Self::LineString([from, to]);
        }
        let edge = 180_f64.copysign(from[0]);
        let (before, after) = ((edge - from[0]).abs(), (edge + to[0]).abs());
        let share = if before > 0.0 { before / (before + after) } else { 0.0 };
        let latitude = from[1] + share * (to[1] - from[1]);
        Self::MultiLineString([[from, [edge, latitude]], [[-edge, latitude], to]])
    }
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Properties<'a> {
    Trip {
        building: &'a str,
        shelter: &'a str,
        people: u64,
        minutes: Option<Number>,
    },
    Shelter {
        shelter: &'a str,
        name: Option<&'a str>,
        capacity: u64,
        load: u64,
        price: Option<Number>,
    },
    Unplaced {
        building: &'a str,
        people: u64,
        reason: &'static str,
    },
}

/// An RFC 7946 feature collection: a straight line for each trip, a point for each shelter, and a
/// point for each building with people left. The property `kind` says which.
///
/// # Errors
/// [`io::ErrorKind::InvalidInput`], before anything is written, unless the city
/// [is geographic](crate::City::is_geographic).
pub fn geojson(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let city = outcome.city();
    if !city.is_geographic() {
        let reason = "GeoJSON needs a latitude and a longitude for every building and shelter";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
    }
    let (homes, sites) = (&city.buildings.points, &city.shelters.points);
    let trips = outcome.best.iter().map(|trip| {
        let properties = Properties::Trip {
            building: city.building_id(trip.building),
            shelter: city.shelter_id(trip.shelter),
            people: trip.people,
            minutes: trip.minutes.map(Number::from),
        };
        (Geometry::line(homes[trip.building.index()], sites[trip.shelter.index()]), properties)
    });
    let shelters = city.all_shelters().zip(city.shelters.iter()).map(|(shelter, site)| {
        let properties = Properties::Shelter {
            shelter: site.id(),
            name: site.name(),
            capacity: outcome.scenario.places(shelter),
            load: outcome.best.load(shelter),
            price: outcome.price(shelter).map(Number::from),
        };
        (Geometry::Point(sites[shelter.index()]), properties)
    });
    let unplaced = outcome.unplaced.iter().map(|left| {
        let (building, reason) = (city.building_id(left.building), left.reason.name());
        let properties = Properties::Unplaced { building, people: left.people, reason };
        (Geometry::Point(homes[left.building.index()]), properties)
    });

    buffered(out, |out| {
        out.write_all(br#"{"type":"FeatureCollection","features":["#)?;
        for (index, (geometry, properties)) in trips.chain(shelters).chain(unplaced).enumerate() {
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
        let line = serde_json::to_value(Geometry::line([179.0, -16.0], [-177.0, -20.0])).unwrap();
        let halves = [[[179.0, -16.0], [180.0, -17.0]], [[-180.0, -17.0], [-177.0, -20.0]]];
        assert_eq!(line, serde_json::json!({"type": "MultiLineString", "coordinates": halves}));
    }
}
