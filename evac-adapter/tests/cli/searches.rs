//! Searches that are stopped or short of places, and crowds.

use serde_json::{Value, json};

use crate::Folder;

const ON_STREETS: &str = "TABLES --roads streets.geojson --road-columns length=metres,flow=rate";

/// Two houses stand at junction 0, and a hall at junction 1. The lane between them takes a minute and
/// admits 10 a minute; the road by junction 2 takes three, and admits 60.
fn lane_and_road(buildings: [u64; 2], places: u64) -> Folder {
    let at = [[100.0, 0.0], [100.0007, 0.0], [100.0003, 0.001]];
    let street = |ends: [usize; 2], name: &str, metres: u32, rate: u32| {
        let geometry = json!({"type": "LineString", "coordinates": ends.map(|end| at[end])});
        let properties = json!({"name": name, "metres": metres, "rate": rate});
        json!({"type": "Feature", "properties": properties, "geometry": geometry})
    };
    let streets = [
        street([0, 1], "Lane", 80, 10),
        street([0, 2], "Road", 120, 60),
        street([1, 2], "Road", 120, 60),
    ];
    let (folder, [a, b]) = (Folder::new(), buildings);
    folder.write(
        "streets.geojson",
        json!({"type": "FeatureCollection", "features": streets}).to_string(),
    );
    folder.write("buildings.csv", format!("id,people,lon,lat\nA,{a},100,0\nB,{b},100,0\n"));
    folder.write("shelters.csv", format!("id,capacity,lon,lat\nH,{places},100.0007,0\n"));
    folder.write("plan.csv", "building,shelter\nA,H\nB,H\n");
    folder
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 0.01, "{found} is not {expected}");
}

#[test]
fn a_narrow_lane_holds_everyone_up() {
    let folder = lane_and_road([61, 20], 100);
    let run = |options: &str| folder.json(&format!("plan {ON_STREETS} --crowds {options}"), 0);
    let found = run("");
    // The 81st person enters after 8 minutes, and the 77th after 7.6.
    assert_near(&found["clear"]["minutes"], 9.0);
    assert_near(&found["clear"]["p95_minutes"], 8.6);
    assert_near(&found["clear"]["mean_minutes"], 5.0);
    assert_eq!(
        (&found["jams"][0]["name"], &found["jams"][0]["people"]),
        (&json!("Lane"), &json!(81))
    );
    assert_near(&found["jams"][0]["waiting_minutes"], 324.0);
    assert_near(&run("--door 4")["clear"]["minutes"], 21.0);
    assert!(run("--straggle 20")["clear"]["p95_minutes"].as_f64().unwrap() > 35.0);
    folder.refuses("plan TABLES --crowds --flow 0", "the flow");
    folder.refuses("plan TABLES --aim clear", "needs streets");
}

#[test]
fn the_aim_to_clear_takes_the_long_way_and_its_routes_stand() {
    let folder = lane_and_road([61, 20], 100);
    let found = folder.json(&format!("plan {ON_STREETS} --aim clear --out out"), 0);
    assert_near(&found["clear"]["minutes"], 4.0);
    assert_near(&found["cost"], 61.0 * 3.0 + 20.0);
    // Split, 29 take the lane and 52 the road, and the last of those arrives after 3.85 minutes.
    assert_near(&found["clear_bound"], 3.85);
    assert_eq!((&found["bound"], &found["proven"]), (&Value::Null, &json!(false)));

    let check =
        |plan: &str| folder.json(&format!("check {ON_STREETS} --aim clear --plan {plan}"), 0);
    let (own, without_routes) = (check("out/routes.geojson"), check("plan.csv"));
    assert_eq!((&own["verdict"], &own["given_clear"]), (&json!("unproven"), &found["clear"]));
    assert_eq!(without_routes["verdict"], "suboptimal");
    assert_near(&without_routes["given_clear"]["minutes"], 9.0);
}

#[test]
fn no_bound_passes_either_way_of_routing_each_house() {
    let lane = |people: u64| 1.0 + (people - 1) as f64 / 10.0;
    let road = |people: u64| 3.0 + (people - 1) as f64 / 60.0;
    for (a, b, places) in [(1, 1, 9), (5, 200, 300), (30, 30, 60), (90, 40, 95), (300, 7, 999)] {
        let line = format!("plan {ON_STREETS} --aim clear");
        let found = lane_and_road([a, b], places).json(&line, i32::from(a + b > places));
        let ways = match a + b > places {
            true => vec![lane(a), road(a)],
            false => vec![lane(a + b), road(a + b), lane(a).max(road(b)), lane(b).max(road(a))],
        };
        let best = ways.into_iter().fold(f64::INFINITY, f64::min);
        assert_near(&found["clear"]["minutes"], best);
        assert!(found["clear_bound"].as_f64().unwrap() <= best + 1e-3, "{found}");
    }
}
