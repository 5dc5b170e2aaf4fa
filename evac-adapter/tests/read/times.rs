//! Travel times, as routing tools write them.

use evac_adapter::TimesUnit::{Metres, Minutes, Seconds};
use evac_adapter::{Building, Shelter, Times, TimesUnit};

use super::*;

/// From A, B and C to Gym and Hall.
const VALUES: [[Option<f64>; 2]; 3] = [[Some(5.0), Some(12.5)], [None, Some(0.0)], [None, None]];

/// Checks that a file holds `VALUES` in `unit`, and returns its warnings, but for the one that
/// those made-up values earn.
#[track_caller]
fn assert_reads(text: &str, given: Option<TimesUnit>, unit: TimesUnit) -> String {
    let mut reader = Reader::new();
    let town = town(&mut reader);
    let read = reader.times(&file(text), &town, given).unwrap_or_else(|error| panic!("{error}"));
    assert_holds(&read, &town, unit, &VALUES);
    let said = warnings(&reader);
    said.split_inclusive('\n').filter(|line| !line.contains("too short")).collect()
}

#[test]
fn a_time_that_a_car_could_make_is_not_doubted() {
    let mut reader = Reader::new();
    let town = town(&mut reader);
    reader.times(&file("from,to,minutes\nB,Hall,1\nB,Gym,1\n"), &town, None).unwrap();
    assert_eq!(warnings(&reader), "");
    reader.times(&file("from,to,minutes\nB,Hall,0\nB,Gym,1\n"), &town, None).unwrap();
    assert_says(warnings(&reader), &["1 trip is too short", "\"Hall\", 1.4 km"]);
}

#[track_caller]
fn assert_holds(read: &Times, city: &City, unit: TimesUnit, values: &[[Option<f64>; 2]]) {
    let dense = Times::from_fn(city, unit, |b, s| values[b.index()][s.index()]).unwrap();
    let cells = values.as_flattened().iter().enumerate();
    let pairs = cells.filter_map(|(i, &v)| Some((Building::new(i / 2), Shelter::new(i % 2), v?)));
    let sparse = Times::from_pairs(city, unit, pairs).unwrap();
    assert!([dense, sparse].contains(read), "{read:?}");
}

#[track_caller]
fn refused(text: &str, unit: Option<TimesUnit>) -> Error {
    let mut reader = Reader::new();
    let town = town(&mut reader);
    reader.times(&file(text), &town, unit).unwrap_err()
}

#[test]
fn r5py_and_r5r_write_minutes() {
    let r5py = ",from_id,to_id,travel_time\n0,A,Gym,5.0\n1,A,Hall,12.5\n2,B,Gym,\n3,B,Hall,0.0\n";
    let r5r = "from_id,to_id,travel_time_p25,travel_time_p50\nA,Gym,1,5\nA,Hall,2,12.5\n\
               B,Hall,0,0\nC,Gym,9,NA\n";
    let all_to_all = "from_id,to_id,travel_time\nA,A,0\nA,B,3\nA,Gym,5\nA,Hall,12.5\nGym,A,6\n\
                      B,Hall,0\nB,Gym,NaN\n";
    for text in [r5py, r5r, all_to_all] {
        assert_eq!(assert_reads(text, None, Minutes), "");
    }
}

#[test]
fn qneat3_and_pgrouting_need_their_unit() {
    let qneat3 = "origin_id;destination_id;entry_cost;network_cost;exit_cost;total_cost\n\
                  A;Gym;1;3;1;5\nA;Hall;1;10.5;1;12.500\nB;Gym;;;;\nB;Hall;0;0;0;0.0\nC;Gym;;;;NULL\n";
    let pgrouting = "start_vid,end_vid,agg_cost\nA,Gym,5\nA,Hall,12.5\nB,Hall,0\nC,Gym,Infinity\n";
    for (text, tool) in [(qneat3, "QNEAT3"), (pgrouting, "pgRouting")] {
        assert_says(refused(text, None), &[tool, "--times-unit"]);
        for unit in [Seconds, Metres] {
            assert_eq!(assert_reads(text, Some(unit), unit), "");
        }
    }
}

#[test]
fn qgis_distances_are_metres_unless_they_look_like_degrees() {
    let text = "InputID,TargetID,Distance\nA,Gym,5\nA,Hall,12.5\nB,Hall,0\n";
    assert_says(assert_reads(text, None, Metres), &["read as metres", "--times-unit"]);
    assert_says(refused("InputID,TargetID,Distance\nA,Gym,0.0141\n", None), &["degrees"]);
}

#[test]
fn a_header_may_state_the_unit() {
    let rows = "A,Gym,5\nA,Hall,12.5\nB,Hall,0\n";
    let cases = [("minutes", Minutes), ("Time (s)", Seconds), ("duration_sec", Seconds)];
    for (header, unit) in cases.into_iter().chain([("distance_m", Metres)]) {
        assert_eq!(assert_reads(&format!("building,shelter,{header}\n{rows}"), None, unit), "");
    }
    let overruled = assert_reads(&format!("from,to,minutes\n{rows}"), Some(Seconds), Seconds);
    assert_says(overruled, &["means minutes, but is read as seconds"]);
    assert_says(assert_reads(&format!("from,to,time\n{rows}"), None, Minutes), &["no unit"]);
    for header in ["duration", "cost", "time_m"] {
        assert_says(refused(&format!("from,to,{header}\n{rows}"), None), &["--times-unit"]);
    }
}

#[test]
fn a_matrix_may_run_either_way_or_have_no_ids() {
    let forms = [
        "ID,Gym,Hall\nA,5,12.5\nB,,0\nC,null,NaN\n",
        ";Hall;Gym\nB;0;-\nA;12,5 min;5\n",
        ",A,B,C\nGym,5,,\nHall,12.5,0,\n",
        ",A,B,C,Gym,Hall\nA,0,1,1,5,12.5\nB,1,0,1,,0\nC,1,1,0,,\nGym,7,7,7,0,1\nHall,7,7,7,1,0\n",
        "5,12.5\nNA,0\nNA,NA\n",
    ];
    for text in forms {
        assert_reads(text, Some(Minutes), Minutes);
    }
}

#[test]
fn osrm_tables_are_read_by_position() {
    let matrix = "[[5, 12.5], [null, 0], [NaN, Infinity]]";
    let other = "[[1, 1], [1, 1], [1, 1]]";
    let answer = |durations, distances| {
        format!(r#"{{"code": "Ok", "durations": {durations}, "distances": {distances}}}"#)
    };
    assert_eq!(assert_reads(&answer(matrix, other), None, Seconds), "");
    assert_reads(&answer(other, matrix), Some(Metres), Metres);
    assert_reads(&answer("null", matrix), None, Metres);
    let square = "[[0,1,1,5,12.5], [1,0,1,null,0], [1,1,0,null,null], [7,7,7,0,1], [7,7,7,1,0]]";
    assert_says(assert_reads(&answer(square, "null"), None, Seconds), &["square"]);

    let astray = format!(r#"{{"durations": {matrix}, "sources": [{{"location": [2.5, 48.85]}}]}}"#);
    assert_says(assert_reads(&astray, None, Seconds), &["\"A\" lies far"]);
    let transposed = answer("[[1,2,3],[4,5,6]]", "null");
    assert_says(refused(&transposed, None), &["expected 3 rows of 2 entries, found 2 rows"]);
    assert_says(refused(&answer(matrix, "null"), Some(Metres)), &["Leave out --times-unit"]);
    assert_says(refused(r#"{"code": "TooBig"}"#, None), &["\"TooBig\""]);
}

#[test]
fn positions_in_an_osrm_table_count_the_rows_left_out() {
    let mut reader = Reader::new().skip_incomplete(true);
    let town = city(&mut reader, "id,lat,lon,people\nA,48.85,2.35,-\nB,48.85,2.35,2\n").unwrap();
    let read = reader.times(&file(r#"{"durations": [[1, 2], [3, 4]]}"#), &town, None).unwrap();
    assert_holds(&read, &town, Seconds, &[[Some(3.0), Some(4.0)]]);
}

#[test]
fn doubtful_times_are_refused() {
    let cases = [
        ("from,to,minutes\nA,Gym,-1\n", "negative"),
        ("from,to,minutes\nA,Gym,2147483647\n", "out of range"),
        ("from,to,minutes\nA,Gym,5 s\n", "expected a number of minutes"),
        ("from,to,minutes\nA,Gym,1\nA,Gym,2\n", "different times from \"A\" to \"Gym\""),
        (",Gym,Hall\nA,1,1\nA,1,2\n", "different times from \"A\" to \"Hall\""),
        ("from,to,minutes\nA,Gim,1\n", "nearest spelling is \"Gym\""),
        ("from,to,minutes\nGym,A,1\n", "--times-columns building="),
        ("from,to,walk\nA,Gym,1\n", "--times-columns time="),
    ];
    for (text, cause) in cases {
        assert_says(refused(text, None), &[cause]);
    }
}

#[test]
fn the_unit_chooses_between_a_time_and_a_distance() {
    let rows = "A,Gym,5,1\nA,Hall,12.5,1\nB,Hall,0,1\n";
    assert_reads(&format!("from,to,duration,distance\n{rows}"), Some(Seconds), Seconds);
    assert_reads(&format!("from,to,distance,duration\n{rows}"), Some(Metres), Metres);
}

#[test]
fn other_units_are_converted() {
    assert_reads("from,to,distance (km)\nA,Gym,0.005\nA,Hall,0.0125\nB,Hall,0\n", None, Metres);
    assert_reads("from,to,time_ms\nA,Gym,5000\nA,Hall,12500\nB,Hall,0\n", None, Seconds);
    let km = "[[0.005, 0.0125], [null, 0], [null, null]]";
    assert_reads(
        &format!(r#"{{"distances": {km}, "metadata": {{"query": {{"units": "km"}}}}}}"#),
        None,
        Metres,
    );
    assert_says(refused(&format!(r#"{{"distances": {km}, "units": "li"}}"#), None), &["\"li\""]);
}

#[test]
fn valhalla_writes_seconds_and_kilometres() {
    let trip = |value: Option<f64>| serde_json::json!({"time": value, "distance": value.map(|v| v / 1000.0)});
    let answer =
        serde_json::json!({"sources_to_targets": VALUES.map(|row| row.map(trip))}).to_string();
    assert_reads(&answer, None, Seconds);
    assert_reads(&answer, Some(Metres), Metres);
}

#[test]
fn arcgis_numbers_are_no_ids() {
    let header = "Name,OriginID,DestinationID,DestinationRank,Total_Minutes";
    let lines = "École - Gym,1,2,1,5\nÉcole - Hall,1,1,2,12.5\nB - Hall,2,1,1,0\n";
    assert_reads(&format!("{header}\n{lines}"), None, Minutes);
    let unnamed = format!("{header}\nLocation 1 - Location 2,1,2,1,5\n");
    assert_says(
        refused(&unnamed, None),
        &["ArcGIS's own", "building=OriginID,shelter=DestinationID"],
    );
}

#[test]
fn times_may_be_a_list_of_records() {
    let trip = |(from, to, minutes)| {
        format!(r#"{{"from": "{from}", "to": "{to}", "minutes": {minutes}}}"#)
    };
    let trips = [("A", "Gym", 5.0), ("A", "Hall", 12.5), ("B", "Hall", 0.0)].map(trip);
    assert_reads(&format!(r#"{{"trips": [{}]}}"#, trips.join(",")), None, Minutes);
}
