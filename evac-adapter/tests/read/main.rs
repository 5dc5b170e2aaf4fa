//! Each form of input, read to the right value or refused with the right message.

mod bad_input;
#[cfg(feature = "cli")]
mod cases;
mod geojson;
mod headers;
mod json;
#[cfg(feature = "layers")]
mod layers;
mod numbers;
mod plans;
#[cfg(feature = "layers")]
mod published;
mod sites;
#[cfg(feature = "layers")]
mod systems;
mod text;
mod times;
#[cfg(feature = "xlsx")]
mod workbooks;

use evac_adapter::read::{Error, Reader, Source};
use evac_adapter::{City, Position, Sites};

const SHELTERS: &str = "id,lat,lon,capacity\nGym,48.86,2.34,900\nHall,48.84,2.36,700\n";
const PLANAR_SHELTERS: &str = "id,x,y,capacity\nGym,100,200,900\n";

/// An id, a count, and a position as latitude and longitude or as x and y.
type Record = (String, u64, Option<[f64; 2]>);

fn record(id: &str, count: u64, position: [f64; 2]) -> Record {
    (id.into(), count, Some(position))
}

fn records(sites: &Sites) -> Vec<Record> {
    let pair = |position| match position {
        Position::Geographic { latitude, longitude } => [latitude, longitude],
        Position::Planar { x, y } => [x, y],
        _ => unreachable!(),
    };
    sites.iter().map(|site| (site.id().into(), site.count(), site.position().map(pair))).collect()
}

fn ids(city: &City) -> Vec<&str> {
    city.buildings().iter().map(|site| site.id()).collect()
}

fn file(bytes: impl AsRef<[u8]>) -> Source {
    Source::bytes("f.csv", bytes.as_ref())
}

fn with_columns(text: &str, columns: &str) -> Source {
    file(text).columns(columns.parse().unwrap())
}

/// The city of these buildings and two shelters in Paris.
fn city(reader: &mut Reader, buildings: impl AsRef<[u8]>) -> Result<City, Error> {
    reader.city(&file(buildings), &Source::bytes("s.csv", SHELTERS))
}

#[track_caller]
fn buildings(bytes: impl AsRef<[u8]>) -> Vec<Record> {
    records(city(&mut Reader::new(), bytes).unwrap().buildings())
}

#[track_caller]
fn refusal(buildings: impl AsRef<[u8]>) -> String {
    city(&mut Reader::new(), buildings).unwrap_err().to_string()
}

fn warnings(reader: &Reader) -> String {
    reader.warnings().iter().map(|warning| format!("{warning}\n")).collect()
}

#[track_caller]
fn assert_says(message: impl ToString, parts: &[&str]) {
    let message = message.to_string();
    for part in parts {
        assert!(message.contains(part), "{part:?} is not in {message:?}");
    }
}

/// Buildings A, B and C with 10, 20 and 30 people, and the shelters Gym and Hall.
fn town(reader: &mut Reader) -> City {
    let buildings = "id,name,lat,lon,people\nA,École,48.85,2.35,10\nB,Town hall,48.851,2.351,20\n\
                     C,,48.852,2.352,30\n";
    city(reader, buildings).unwrap()
}
