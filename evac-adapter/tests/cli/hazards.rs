//! Hazards, blocked streets, shares, and rows left out.

use serde_json::{Value, json};

use crate::Folder;

fn layer(geometries: &[Value]) -> String {
    let feature = |geometry| json!({"type": "Feature", "properties": {}, "geometry": geometry});
    let features: Vec<_> = geometries.iter().map(feature).collect();
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

/// In thousandths of a degree from 10° E, 50° N.
fn points(points: &[[f64; 2]]) -> Value {
    points.iter().map(|[x, y]| json!([10.0 + x / 1000.0, 50.0 + y / 1000.0])).collect()
}

fn line(through: &[[f64; 2]]) -> Value {
    json!({"type": "LineString", "coordinates": points(through)})
}

fn ring([west, south]: [f64; 2], [east, north]: [f64; 2]) -> Value {
    points(&[[west, south], [east, south], [east, north], [west, north], [west, south]])
}

/// A street on each bank of a river at x = 1, and a bridge at their southern ends. Each bank has a
/// house by the bridge, and the eastern bank has the nearer shelter.
fn river_town() -> Folder {
    let folder = Folder::new();
    folder.write(
        "buildings.csv",
        "id,people,lon,lat\nwest,10,10,50\neast,20,10.002,50\nhill,40,10,50.008\n",
    );
    folder.write(
        "shelters.csv",
        "id,capacity,lon,lat,safe\nW,99,10,50.009,\nE,99,10.002,50.001,yes\nlow,99,10,50.0005,no\n",
    );
    let streets = [[[0.0, 0.0], [0.0, 9.0]], [[2.0, 0.0], [2.0, 9.0]], [[0.0, 0.0], [2.0, 0.0]]];
    folder.write("streets.geojson", layer(&streets.map(|ends| line(&ends))));
    folder.write("river.geojson", layer(&[line(&[[1.0, -1.0], [1.0, 10.0]])]));
    let flood = ring([-1.0, -1.0], [3.0, 2.0]);
    folder.write("flood.geojson", layer(&[json!({"type": "Polygon", "coordinates": [flood]})]));
    let island = ring([1.5, -0.5], [2.5, 0.5]);
    folder.write(
        "island.geojson",
        layer(&[json!({"type": "Polygon", "coordinates": [flood, island]})]),
    );
    folder
}

fn trips(found: &Value) -> Vec<String> {
    let text = |trip: &Value, key: &str| trip[key].as_str().unwrap().to_owned();
    let in_words = |trip: &Value| {
        format!("{} {} {}", trip["people"], text(trip, "building"), text(trip, "shelter"))
    };
    found["plan"].as_array().unwrap().iter().map(in_words).collect()
}

#[test]
fn only_those_in_the_zone_leave_and_only_safe_shelters_in_it_open() {
    let folder = river_town();
    let found = folder.json("plan TABLES --hazard flood.geojson", 0);
    assert_eq!(trips(&found), ["10 west E", "20 east E"]);
    assert_eq!(["placed", "unplaced", "staying"].map(|key| &found[key]), [30, 0, 40]);
    assert_eq!([&found["shelters"][2]["closed"], &found["shelters"][2]["lost"]], [true, true]);

    assert_eq!(trips(&folder.json("plan TABLES --hazard island.geojson", 0)), ["10 west E"]);
    let both = folder.json("plan TABLES --hazard island.geojson --hazard flood.geojson", 0);
    assert_eq!(both["plan"], found["plan"]);

    folder.evac("plan TABLES --hazard flood.geojson --share 25%").assert().success().stdout_eq(
        "The best plan places everyone who needs a shelter.\n[..]\n\
         The hazard covers 30 people in 2 buildings, and closes 1 shelter: low; 1 shelter in it is \
         safe. 8 people need a shelter (a share of 0.25), and 62 stay.\n...\n",
    );
}

#[test]
fn blocking_the_one_bridge_sends_people_to_their_own_bank() {
    let (folder, line) =
        (river_town(), "plan TABLES --hazard flood.geojson --roads streets.geojson");
    assert_eq!(trips(&folder.json(line, 0)), ["10 west E", "20 east E"]);
    let line = format!("{line} --block river.geojson");
    assert_eq!(trips(&folder.json(&line, 0)), ["10 west W", "20 east E"]);
    folder.evac(&line).assert().stdout_eq("...\n[..]; 1 street segment blocked[..]\n...\n");
}

#[test]
fn a_check_passes_over_those_who_stay_and_faults_trips_to_lost_shelters() {
    let folder = river_town();
    folder.write("plan.csv", "building,shelter\nwest,low\neast,E\nhill,low\n");
    let found = folder.json("check TABLES --plan plan.csv --hazard flood.geojson", 1);
    let message = "Shelter low is closed by the hazard but gets 10 people.";
    assert_eq!(
        found["violations"],
        json!([{"kind": "closed", "building": null, "shelter": "low", "people": 10, "message": message}])
    );
    assert_eq!([&found["given_trips"]["people"], &found["people_moved"]], [30, 10]);

    let options = "TABLES --hazard flood.geojson --share 0.33";
    folder.evac(&format!("plan {options} --out out")).assert().success();
    assert_eq!(
        folder.json(&format!("check {options} --plan out/plan.csv"), 0)["verdict"],
        "optimal"
    );
}

#[test]
fn a_hazard_that_cannot_apply_is_refused_or_warned_of() {
    let folder = river_town();
    folder.refuses(
        "plan TABLES --block river.geojson",
        "--block needs --roads, since it cuts streets",
    );
    folder.refuses("plan TABLES --hazard river.geojson", "river.geojson: --hazard needs polygons");
    folder.refuses("plan TABLES --hazard missing.geojson", "missing.geojson");
    folder.refuses("plan TABLES --share 30", "a fraction from 0 to 1");
    folder.refuses("plan TABLES --hazard flood.geojson --report flood.geojson", "it is an input");
    let elsewhere = json!({"type": "Polygon", "coordinates": [ring([50.0, 50.0], [60.0, 60.0])]});
    folder.write("flood.geojson", layer(&[elsewhere]));
    let run = folder.evac("plan TABLES --hazard flood.geojson").assert().success();
    run.stderr_eq("warning: nobody is evacuated[..]\n");
}

#[test]
fn rows_left_out_are_counted() {
    let folder = Folder::new();
    assert_eq!(folder.json("plan TABLES", 0)["skipped"], 0);
    folder.write("buildings.csv", "id,people,lat,lon\nA,?,50.31,-4.52\nB,3,50.31,-4.52\nC,3,,\n");
    assert_eq!(folder.json("plan TABLES --skip-incomplete", 0)["skipped"], 2);
    let run = folder.evac("plan TABLES --skip-incomplete").assert();
    run.stdout_eq("[..]\n[..]; 2 incomplete rows left out.\n...\n");
}
