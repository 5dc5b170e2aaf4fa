//! Small files, each of a kind that is easily misread, as the program reads them.

use std::process::Command;

use serde_json::Value;

use super::assert_says;

struct Run {
    code: Option<i32>,
    answer: Value,
    messages: String,
}

/// Runs `evac` in a folder of `cases`. In `arguments`, `+` stands for a space.
fn run(folder: &str, arguments: &str) -> Run {
    let output = Command::new(env!("CARGO_BIN_EXE_evac"))
        .current_dir(format!("{}/tests/read/cases/{folder}", env!("CARGO_MANIFEST_DIR")))
        .args(arguments.split(' ').map(|argument| argument.replace('+', " ")))
        .arg("--json")
        .output()
        .unwrap();
    let answer = serde_json::from_slice(&output.stdout).unwrap_or_default();
    Run { code: output.status.code(), answer, messages: String::from_utf8(output.stderr).unwrap() }
}

fn with_shelters(folder: &str, arguments: &str) -> Run {
    run(folder, &format!("plan --buildings b.csv --shelters {arguments}"))
}

fn with_buildings(folder: &str, arguments: &str) -> Run {
    run(folder, &format!("plan --shelters s.csv --buildings {arguments}"))
}

fn with_times(folder: &str, arguments: &str) -> Run {
    with_shelters(folder, &format!("s.csv --times {arguments}"))
}

impl Run {
    #[track_caller]
    fn number(&self, pointer: &str) -> f64 {
        self.answer.pointer(pointer).and_then(Value::as_f64).expect(&self.messages)
    }

    #[track_caller]
    fn assert_near(&self, pointer: &str, expected: f64, tolerance: f64) {
        let found = self.number(pointer);
        assert!((found - expected).abs() <= tolerance, "{pointer} is {found}. {}", self.messages);
    }

    #[track_caller]
    fn assert_places(&self, expected: f64) {
        let shelters = self.answer["shelters"].as_array().expect(&self.messages);
        assert_eq!(shelters.iter().filter_map(|s| s["capacity"].as_f64()).sum::<f64>(), expected);
    }

    #[track_caller]
    fn assert_stops(&self, parts: &[&str]) {
        assert_eq!(self.code, Some(2));
        assert_says(&self.messages, parts);
    }

    #[track_caller]
    fn assert_warns(&self, parts: &[&str]) {
        assert_eq!(self.code, Some(0), "{}", self.messages);
        assert_says(&self.messages, parts);
    }
}

const PEOPLE: &str = "/placed";
const MINUTES: &str = "/cost";

#[test]
fn every_shelter_is_found() {
    let cases = [
        ("no_header.csv --shelter-columns name=1,capacity=2,lat=3,lon=4", 120.0),
        ("wkt_row_as_header.csv --shelter-columns capacity=2", 120.0),
        ("list.json", 140.0),
    ];
    for (arguments, places) in cases {
        with_shelters("tables", arguments).assert_places(places);
    }
    let planar = "plan --buildings b_xy.csv --shelters wkt_qgis.csv --metric euclidean";
    run("tables", planar).assert_places(140.0);
}

#[test]
fn every_building_is_found() {
    let cases = [
        ("tables", "tiger.csv", 100.0),
        ("tables", "census.csv --building-columns people=P1_001N", 100.0),
        ("tables", "points.csv --people 4", 12.0),
        ("tables", "b.csv --building-where id~2", 40.0),
        ("sheets", "tworow.xlsx", 60.0),
        ("layers", "seq.geojsonl", 60.0),
        ("layers", "wktz.csv", 60.0),
        ("layers", "esri.json", 10.0),
    ];
    for (folder, arguments, people) in cases {
        with_buildings(folder, arguments).assert_near(PEOPLE, people, 0.0);
    }
}

#[test]
fn whatever_stops_a_run_names_the_option_that_accepts_it() {
    let cases = [
        (
            "tables",
            "--buildings b.csv --shelters cap_m2.csv",
            "area",
            "--shelter-columns capacity=Capacity+(m2)",
        ),
        (
            "tables",
            "--buildings b.csv --shelters cap_families.csv",
            "other than people",
            "--shelter-columns capacity=Capacity+(families)",
        ),
        (
            "tables",
            "--buildings b.csv --shelters wide.csv",
            "\"space_for\"",
            "--shelter-columns capacity=space_for",
        ),
        (
            "sheets",
            "--buildings formula0.xlsx --shelters s.csv",
            "never calculated",
            "--accept-uncalculated",
        ),
        (
            "sheets",
            "--buildings b.csv --shelters s.csv --times formula_none_times.xlsx",
            "never calculated",
            "--accept-uncalculated",
        ),
        (
            "layers",
            "--buildings cut.geojson --shelters s.csv",
            "cut this download short",
            "--accept-partial",
        ),
    ];
    for (folder, files, cause, remedy) in cases {
        let stopped = run(folder, &format!("plan {files}"));
        stopped.assert_stops(&[cause]);
        assert_says(stopped.messages.replace('"', ""), &[&remedy.replace('+', " ")]);
        assert!(run(folder, &format!("plan {files} {remedy}")).number(PEOPLE) > 0.0);
    }
}

#[test]
fn times_that_are_all_blank_stop_a_run() {
    with_times("tables", "times_blank.csv").assert_stops(&["every time is blank"]);
}

#[test]
fn what_is_doubtful_gets_a_warning() {
    with_buildings("tables", "points.csv --building-columns people=1")
        .assert_warns(&["fid", "--people"]);
    with_shelters("sheets", "filtered_shelters.xlsx").assert_warns(&["row 2", "hidden"]);
    with_times("times", "qneat_same_vertex.csv --times-unit metres")
        .assert_warns(&["no route from \"30\" to its nearest shelter, \"Gym\""]);
}

#[test]
fn good_plans_are_found_optimal() {
    let cases = [
        ("tables", "own_numbers.csv --plan own_numbers_plan.csv --plan-columns shelter=Hall+no"),
        ("sheets", "s.csv --plan merged_plan.xlsx"),
    ];
    for (folder, arguments) in cases {
        let checked = run(folder, &format!("check --buildings b.csv --shelters {arguments}"));
        assert_eq!(checked.answer["verdict"], "optimal", "{}", checked.messages);
    }
}

#[test]
fn two_datums_are_told_apart() {
    // By PROJ, the building lies 109 m west and 308 m south of the shelter: 327 m, and not 100.
    for metric in ["", " --metric euclidean"] {
        let arguments =
            format!("plan --buildings ed50_b.geojson --shelters etrs_s.geojson{metric}");
        run("layers", &arguments).assert_near(MINUTES, 10.0 * 327.0 / 80.0, 0.5);
    }
}

#[test]
fn a_polygon_on_the_antimeridian_stays_there() {
    let planned = run("layers", "plan --buildings anti.geojson --shelters anti_s.csv");
    planned.assert_near("/trips/longest_minutes", 13.3, 0.1);
}

#[test]
fn each_router_is_read_in_its_own_terms() {
    for file in ["ors_km.json", "qgis_standard.csv", "valhalla.json"] {
        with_times("times", file).assert_near(MINUTES, 152.7, 0.3);
    }
    // By ArcGIS's own numbers the total is the same, but the shelters are swapped.
    let arcgis = "plan --buildings b123.csv --shelters s21.csv --times arcgis.csv --close 1";
    run("times", arcgis).assert_near(MINUTES, 10.0 * (1.4 + 12.5 + 26.4), 0.001);
}
