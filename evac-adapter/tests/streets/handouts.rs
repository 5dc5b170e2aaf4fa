//! The layers that are handed out: catchments, and the streets in use.

use std::io;

use evac_adapter::read::Reader;
use evac_adapter::{City, Outcome, Position, Scenario, Site, Sites, write};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::extract::{Extract, Metres, rectangle, river_town};
use crate::layers::layer;
use crate::routes::{on_foot, river_city};

type Point = [f64; 2];
/// The rings of all of a catchment's polygons.
type Rings = Vec<Vec<Point>>;

fn features(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Vec<Value> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    serde_json::from_slice::<Value>(&bytes).unwrap()["features"].as_array().unwrap().clone()
}

fn polygons(feature: &Value) -> Vec<Rings> {
    let coordinates = feature["geometry"]["coordinates"].clone();
    let is_one = feature["geometry"]["type"] == "Polygon";
    serde_json::from_value(if is_one { json!([coordinates]) } else { coordinates }).unwrap()
}

/// Each shelter's id and polygons.
fn catchments(outcome: &Outcome) -> Vec<(String, Vec<Rings>)> {
    let features = features(|out| write::catchments_geojson(outcome, out));
    let id = |feature: &Value| feature["properties"]["shelter"].as_str().unwrap().to_owned();
    features.iter().map(|feature| (id(feature), polygons(feature))).collect()
}

fn side(a: Point, b: Point, c: Point) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

fn edges(polygons: &[Rings]) -> impl Iterator<Item = [Point; 2]> {
    polygons.iter().flatten().flat_map(|ring| ring.array_windows().copied())
}

/// Outer rings count 1 and holes -1, if they wind as RFC 7946 asks.
fn winding(polygons: &[Rings], point: Point) -> i32 {
    let crossings = edges(polygons).filter(|[a, b]| (a[1] > point[1]) != (b[1] > point[1]));
    let beyond = crossings.filter(|&[a, b]| (side(a, b, point) > 0.0) == (b[1] > a[1]));
    beyond.map(|[a, b]| if b[1] > a[1] { 1 } else { -1 }).sum()
}

/// The shelters whose catchments hold a point.
fn holders(catchments: &[(String, Vec<Rings>)], point: Point) -> Vec<&str> {
    assert!(catchments.iter().all(|it| [0, 1].contains(&winding(&it.1, point))));
    catchments.iter().filter(|it| winding(&it.1, point) == 1).map(|it| &it.0[..]).collect()
}

fn point_of(site: Site) -> Point {
    let Some(Position::Geographic { latitude, longitude }) = site.position() else { panic!() };
    [longitude, latitude]
}

fn numbered(town: &Extract, buildings: &[(u64, Metres)], shelters: &[(u64, Metres)]) -> City {
    let [buildings, shelters] = [buildings, shelters].map(|rows| {
        let mut sites = Sites::new();
        for (index, &(count, at)) in rows.iter().enumerate() {
            let [longitude, latitude] = town.points(&[at])[0];
            sites
                .push(Site::new(&index.to_string(), count).at_lat_lon(latitude, longitude))
                .unwrap();
        }
        sites
    });
    City::new(buildings, shelters).unwrap()
}

#[test]
fn catchments_cover_their_buildings_and_never_cross_or_overlap() {
    let mut random = StdRng::seed_from_u64(5);
    for round in 0..60 {
        let mut town = Extract::default();
        town.meridian = [10.0, 180.0][round % 2];
        // Scattered, on a lattice with many on one spot, or along one street.
        let (step, rows) = [(1, 900), (150, 5), (7, 1)][round % 3];
        let mut sites = |count: usize, most: u64| -> Vec<_> {
            let mut site = |_| {
                let at = (
                    random.random_range(0..900 / step) * step - 433,
                    random.random_range(0..rows) * step,
                );
                (random.random_range(1..most), at)
            };
            (0..count).map(&mut site).collect()
        };
        let city = numbered(&town, &sites(1 + round, 9), &sites(6, 2 + 2 * round as u64));
        let outcome = Scenario::new(&city).plan().unwrap();
        let all = catchments(&outcome);

        let mut in_use: Vec<_> =
            outcome.best().iter().map(|it| it.shelter.index().to_string()).collect();
        in_use.sort();
        in_use.dedup();
        assert_eq!(all.iter().map(|it| it.0.clone()).collect::<Vec<_>>(), in_use);
        for trip in outcome.best().iter() {
            let site = city.building(trip.building).unwrap();
            let is_alone =
                city.buildings().iter().filter(|it| it.position() == site.position()).count() == 1;
            let holders = holders(&all, point_of(site));
            assert_eq!(holders.len(), 1, "round {round}");
            if is_alone && 2 * trip.people > site.count() {
                assert_eq!(holders, [trip.shelter.index().to_string()], "round {round}");
            }
        }
        let edges: Vec<_> = all.iter().flat_map(|it| edges(&it.1)).collect();
        let parts = |[a, b]: [Point; 2], [c, d]: [Point; 2]| side(a, b, c) * side(a, b, d) < -1e-26;
        for (index, &edge) in edges.iter().enumerate() {
            assert!(edge.iter().all(|end| end[0].abs() <= 180.0));
            assert!(
                !edges[..index].iter().any(|&it| parts(edge, it) && parts(it, edge)),
                "round {round}"
            );
        }
    }
}

#[test]
fn a_hazard_with_a_hole_leaves_the_people_in_the_hole_at_home_and_out_of_the_catchment() {
    let town = Extract::default();
    let homes: Vec<_> = (0..49).map(|at| (2, (at % 7 * 100, at / 7 * 100))).collect();
    let city = numbered(&town, &homes, &[(99, (310, 300)), (99, (110, 100))]);
    let flood =
        town.polygon(&[&rectangle((50, 50), (550, 550)), &rectangle((250, 250), (350, 350))]);
    let outcome = Scenario::new(&city).hazard(flood).plan().unwrap();
    assert_eq!((outcome.best().people(), outcome.people_staying()), (2 * 24, 2 * 25));

    // The shelter in the hole is safe, and the other is lost.
    let all = catchments(&outcome);
    let holders = |at| holders(&all, town.points(&[at])[0]);
    assert_eq!([(100, 100), (300, 300), (0, 0)].map(holders), [vec!["0"], vec![], vec![]]);
    assert_eq!((all[0].1.len(), all[0].1[0].len()), (1, 2));
}

#[test]
fn districts_are_joined_and_a_shelter_with_only_part_of_one_gets_a_strip() {
    let town = Extract::default();
    let district = |(column, people): (i32, u64)| {
        let mut ring = town.points(&rectangle((column * 1000, 0), (column * 1000 + 1000, 1000)));
        ring.push(ring[0]);
        (json!({"type": "Polygon", "coordinates": [ring]}), json!({"id": column, "people": people}))
    };
    let shelter = |(id, east, capacity): (&str, i32, u64)| {
        let point = json!({"type": "Point", "coordinates": town.points(&[(east, 500)])[0]});
        (point, json!({"id": id, "capacity": capacity}))
    };
    let buildings = layer([(0, 10), (1, 10), (2, 40)].map(district));
    let shelters = layer([("west", 900, 20), ("east", 2500, 30), ("spare", 3500, 10)].map(shelter));
    let city = Reader::new().keep_outlines(true).city(&buildings, &shelters).unwrap();
    let square_kilometres = |(_, polygons): &(String, Vec<Rings>)| {
        let twice: f64 = edges(polygons).map(|[a, b]| side([0.0; 2], a, b)).sum();
        (polygons.len(), (twice / 2.0 * 111.195 * 111.195 * 100.0).round() / 100.0)
    };
    let all = catchments(&Scenario::new(&city).plan().unwrap());
    assert_eq!(
        all.iter().map(square_kilometres).collect::<Vec<_>>(),
        [(1, 2.0), (1, 0.75), (1, 0.25)]
    );
}

/// The people and the metres of each stretch.
fn traffic(outcome: &Outcome) -> Vec<(u64, f64)> {
    let stretch = |feature: &Value| {
        let points: Vec<Point> =
            serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap();
        let degrees: f64 =
            points.array_windows().map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])).sum();
        let metres = feature["properties"]["metres"].as_f64().unwrap();
        assert!((degrees * 111_195.08 - metres).abs() < 0.05, "{feature}");
        (feature["properties"]["people"].as_u64().unwrap(), metres)
    };
    features(|out| write::streets_geojson(outcome, out)).iter().map(stretch).collect()
}

#[test]
fn each_stretch_has_all_who_walk_it_and_the_busiest_comes_first() {
    let city = river_city(25);
    let stretches = traffic(&on_foot(&river_town(), &city).plan().unwrap());
    let metres =
        |people| stretches.iter().filter(|it| it.0 == people).map(|it| it.1).sum::<f64>().round();
    assert_eq!(stretches[0].0, 45);
    assert_eq!([45, 25, 15].map(metres), [500.0 + 50.0, 100.0 + 650.0, 1900.0 + 100.0 + 1500.0]);
}

#[test]
fn the_stretches_add_up_to_the_plans_time() {
    let mut random = StdRng::seed_from_u64(6);
    let lattice = |town: Extract, at: i32| {
        let line: Vec<_> = (0..6).map(|step| (at * 100, step * 100)).collect();
        town.street(&line).street(&line.iter().map(|&(x, y)| (y, x)).collect::<Vec<_>>())
    };
    let town = (0..6).fold(Extract::default(), lattice);
    for _ in 0..10 {
        // Every site stands on a street, so there is no walk to it.
        let mut sites = |count: usize, people: u64| -> Vec<_> {
            let mut at = || (random.random_range(0..6) * 100, random.random_range(0..=50) * 10);
            (0..count).map(|_| (people, at())).collect()
        };
        let city = numbered(&town, &sites(40, 3), &sites(4, 29));
        let outcome = on_foot(&town, &city).plan().unwrap();
        let walked: f64 = traffic(&outcome).iter().map(|it| it.0 as f64 * it.1).sum();
        assert!((outcome.best().total_minutes() * 80.0 - walked).abs() < 2.0);
    }
}

#[test]
fn layers_that_cannot_be_made_are_refused_before_anything_is_written() {
    let (city, mut out) = (river_city(100), Vec::new());
    assert!(write::streets_geojson(&Scenario::new(&city).plan().unwrap(), &mut out).is_err());
    let mut planar = Sites::new();
    planar.push(Site::new("1", 1).at_xy(0.0, 0.0)).unwrap();
    let planar = City::new(planar.clone(), planar).unwrap();
    assert!(write::catchments_geojson(&Scenario::new(&planar).plan().unwrap(), &mut out).is_err());
    assert!(out.is_empty());
}

#[test]
fn the_summary_names_the_busiest_street() {
    let town = Extract::default()
        .way("highway=residential name=Kirkgate", &[(0, 0), (500, 0)])
        .way("highway=residential name=Briggate", &[(500, 0), (900, 0)]);
    let city = town.city(&[("far", 10, (0, 5)), ("near", 5, (600, 5))], &[("hall", 20, (900, 5))]);
    let mut text = Vec::new();
    write::summary(&on_foot(&town, &city).plan().unwrap(), &mut text).unwrap();
    let text = String::from_utf8(text).unwrap();
    assert!(text.contains("15 people on Briggate, all going to shelter hall."), "{text}");
}
