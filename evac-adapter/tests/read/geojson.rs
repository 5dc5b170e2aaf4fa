//! Points and polygons.

use evac_adapter::read::XyUnit;

use super::*;

fn collection(members: &str, geometries: &[&str]) -> String {
    let feature = |(index, geometry)| {
        let properties = format!(r#"{{"id": "0{index}", "people": 5}}"#);
        format!(r#"{{"type": "Feature", "properties": {properties}, "geometry": {geometry}}}"#)
    };
    let features: Vec<_> = geometries.iter().enumerate().map(feature).collect();
    format!(r#"{{"type": "FeatureCollection", "features": [{}]{members}}}"#, features.join(","))
}

fn crs(name: &str) -> String {
    format!(r#", "crs": {{"type": "name", "properties": {{"name": "{name}"}}}}"#)
}

const POINT: &str = r#"{"type": "Point", "coordinates": [2.35, 48.85, 30]}"#;

#[test]
fn points_have_their_longitude_first() {
    for members in ["", &crs("urn:ogc:def:crs:OGC:1.3:CRS84")] {
        assert_eq!(buildings(collection(members, &[POINT])), [record("00", 5, [48.85, 2.35])]);
    }
}

#[test]
fn features_may_differ_in_their_properties() {
    let text = format!(
        r#"{{"features": [
        {{"id": 7, "geometry": {POINT}, "properties": {{"Population": 12.0, "lat": 1, "lon": 1}}}},
        {{"id": "b", "geometry": {POINT},
          "properties": {{"Name": "\"NaN\", Y", "area": NaN, "Population": "1,200", "tags": {{"a": [1]}}}}}}]}}"#
    );
    let read = city(&mut Reader::new(), text).unwrap();
    let expected = [record("7", 12, [48.85, 2.35]), record("b", 1200, [48.85, 2.35])];
    assert_eq!(records(read.buildings()), expected);
    assert_eq!(read.buildings().iter().last().unwrap().name(), Some("\"NaN\", Y"));
}

#[test]
fn a_polygon_stands_at_the_centroid_of_its_area() {
    let shape = |kind, rings: String| format!(r#"{{"type": "{kind}", "coordinates": [{rings}]}}"#);
    let square = "[[0,0],[4,0],[4,4],[0,4],[0,0]]";
    let cases = [
        // The corners along the bottom would pull a mean of the corners down.
        (shape("Polygon", "[[0,0],[1,0],[2,0],[6,0],[0,3],[0,0]]".into()), [1.0, 2.0]),
        (shape("Polygon", format!("{square}, [[2,0],[4,0],[4,4],[2,4],[2,0]]")), [2.0, 1.0]),
        (
            shape("MultiPolygon", format!("[{square}], [[[6,1],[6,3],[8,3],[8,1],[6,1]]]")),
            [2.0, 3.0],
        ),
        (shape("MultiPoint", r#"[1,2],["3","6"]"#.into()), [4.0, 2.0]),
    ];
    for (geometry, [lat, lon]) in cases {
        let found = buildings(collection("", &[&geometry]))[0].2.unwrap();
        assert!((found[0] - lat).abs() + (found[1] - lon).abs() < 1e-12, "{geometry}: {found:?}");
    }
}

#[test]
fn features_without_a_place_are_incomplete() {
    let line = r#"{"type": "LineString", "coordinates": [[0,0],[1,1]]}"#;
    let text = collection("", &[POINT, "null", line]);
    assert_says(refusal(&text), &["feature 2", "missing", "feature 3", "LineString"]);
    assert_eq!(ids(&city(&mut Reader::new().skip_incomplete(true), &text).unwrap()), ["00"]);
}

#[test]
fn a_projected_layer_stays_on_its_plane_when_asked() {
    let point = r#"{"type": "Point", "coordinates": [652000.5, 6862000]}"#;
    let lambert = collection(&crs("urn:ogc:def:crs:EPSG::2154"), &[point]);
    let shelters = file("id,x,y,capacity\nGym,652100,6862200,900\n");
    let read = Reader::new().xy(XyUnit::Metres).city(&file(&lambert), &shelters).unwrap();
    assert_eq!(records(read.buildings()), [record("00", 5, [652_000.5, 6_862_000.0])]);
    assert_eq!(read.is_on_globe(), cfg!(feature = "layers"));
    assert_says(refusal(collection("", &[point])), &["feature 1", "out of range", "--crs"]);
}
