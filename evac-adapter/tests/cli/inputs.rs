//! Files as they are published.

use serde_json::{Value, json};

use super::Folder;

const BS: &str = "--buildings b.csv --shelters s.csv";

fn folder(buildings: &str, shelters: &str) -> Folder {
    let folder = Folder::new();
    folder.write("b.csv", buildings);
    folder.write("s.csv", shelters);
    folder
}

#[track_caller]
fn warnings(folder: &Folder, line: &str) -> String {
    let output = folder.process(line).output().unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{said}");
    said
}

fn layer(kind: &str, features: &[(Value, Value)]) -> String {
    let feature = |(coordinates, properties): &(Value, Value)| {
        let geometry = json!({"type": kind, "coordinates": coordinates});
        json!({"type": "Feature", "geometry": geometry, "properties": properties})
    };
    json!({"features": features.iter().map(feature).collect::<Vec<_>>()}).to_string()
}

#[test]
fn counts_are_summed_scaled_and_rounded() {
    let homes = "id,x,y,men,65+,a/2\nA,0,0,1.4,1,7\nB,0,900,2.4,0,7\nC,900,0,0.4,3,7\n";
    let folder = folder(homes, "id,x,y,floor\nS,500,500,20 m²\nT,600,600,\n");
    let placed = |people: &str, blank: &str| {
        let line = format!(
            "plan {BS} --building-columns people={people} --shelter-columns capacity=floor/3.5 \
             --blank-capacity {blank} --json"
        );
        let answer: Value =
            serde_json::from_slice(&folder.process(&line).output().unwrap().stdout).unwrap();
        answer["placed"].as_u64().unwrap()
    };
    assert_eq!(placed("men+65+", "unlimited"), 8);
    assert_eq!(placed("men+65+*10", "unlimited"), 82);
    assert_eq!(placed("a/2", "unlimited"), 21);
    assert_eq!(placed("a/2", "1"), 6);
    folder
        .refuses(&format!("plan {BS} --capacity 9 --building-columns people=men+wmen"), "\"wmen\"");
}

#[test]
fn no_column_is_offered_without_evidence() {
    let shelters = "id,x,y,postcode,Fläche m2,Baujahr\nS,500,500,70173,300,1974\n";
    let folder = folder("id,x,y,people\nA,0,0,5\n", shelters);
    folder.refuses(&format!("plan {BS}"), "--shelter-columns capacity=HEADER");
    folder.refuses(&format!("plan {BS}"), "\"Baujahr\" holds \"1974\"");
}

#[test]
fn doubtful_shelters_are_named_until_a_filter_settles_them() {
    let shelters = "name,x,y,capacity,Estado,floors\nNorte,0,500,9,Cerrado,3\nSur,0,900,9,abierto,\n\
                    Este,900,0,9,abierto,4\n";
    let folder = folder("id,x,y,people\nA,0,0,5\n", shelters);
    assert!(warnings(&folder, &format!("plan {BS}")).contains("Estado!=Cerrado"));
    let line = format!("plan {BS} --shelter-where estado!=cerrado --shelter-where floors>2");
    let said = warnings(&folder, &line);
    assert!(said.contains("row 3") && said.lines().count() == 1, "{said}");
    folder.write("p.csv", "building,shelter\nA,Norte\n");
    let answer = folder.json(&format!("check {BS} --plan p.csv --shelter-where floors>3"), 1);
    assert_eq!(answer["verdict"], "invalid");
    assert!(answer["violations"].to_string().contains("Norte"));
}

#[test]
fn a_layer_of_streets_is_joined_measured_and_filtered() {
    let folder = folder("id,x,y,people\nA,1000,1000,1\n", "id,x,y,capacity\nS,1400,1800,9\n");
    let metres = |side: Value, options: &str| {
        let main = (json!([[1000, 1000], [1800, 1000]]), json!({"m": 80, "kind": "road"}));
        let side = (json!([[1400, 1000.3], [1700, 1400], [1400, 1800]]), side);
        folder.write("r.json", layer("LineString", &[main, side]));
        let line = format!("plan {BS} --roads r.json --json {options}");
        let answer: Value =
            serde_json::from_slice(&folder.process(&line).output().unwrap().stdout).unwrap();
        (answer["placed"] == 1).then(|| (answer["cost"].as_f64().unwrap() * 80.0).round())
    };
    assert_eq!(metres(json!({}), ""), Some(1400.0));
    assert_eq!(metres(json!({}), "--join 0.2"), None);
    assert_eq!(metres(json!({"layer": -1}), ""), None);
    assert_eq!(metres(json!({"m": 0}), "--road-columns length=m"), Some(40.0));
    assert_eq!(metres(json!({"m": null}), "--road-columns length=m"), Some(1040.0));
    // Without the side street, the shelter is 800 m from the main one.
    for closed in [
        json!({"highway": ["path", "motorway"]}),
        json!({"highway": "path", "other_tags": r#""note"=>"\"x\"","access"=>"forestry""#}),
        json!({"highway": null, "railway": "rail"}),
        json!({"osm_id": "7", "fclass": "river"}),
    ] {
        assert_eq!(metres(closed.clone(), "--join 0"), Some(1200.0), "{closed}");
    }
    assert_eq!(metres(json!({"kind": "rail"}), "--join 0 --road-where kind=road"), Some(1200.0));
}

#[test]
fn overpass_ways_with_their_geometry_are_walked_and_a_raster_blocks_them() {
    let folder = folder("id,lat,lon,people\nA,48,2,1\n", "id,lat,lon,capacity\nS,48.01,2.01,9\n");
    let way = |ends: [[f64; 2]; 2]| {
        let geometry = ends.map(|[lon, lat]| json!({"lat": lat, "lon": lon}));
        json!({"type": "way", "geometry": geometry, "tags": {"highway": "cycleway"}})
    };
    let ways = [way([[2.0, 48.0], [2.01, 48.0]]), way([[2.01, 48.0], [2.01, 48.01]])];
    folder.write("r.json", json!({"elements": ways}).to_string());
    let line = format!("plan {BS} --roads r.json");
    assert_eq!(folder.json(&line, 0)["cost"].as_f64().unwrap().round(), 23.0);
    folder.write(
        "d.asc",
        "ncols 1\nnrows 1\nxllcorner 2.0099\nyllcorner 48.005\ncellsize 0.0002\n0.4\n",
    );
    assert_eq!(folder.json(&format!("{line} --block d.asc"), 1)["unplaced"], 1);
    assert_eq!(
        folder.json(&format!("{line} --block d.asc --block-where value>0.5"), 0)["placed"],
        1
    );
}

#[test]
fn a_town_outside_its_system_is_refused_with_a_remedy_that_works() {
    let homes = "id,people,X,Y\nA,1,6672000,385000\n";
    let folder = folder(homes, "id,capacity,X,Y\nS,9,6672800,385000\n");
    folder.refuses(&format!("plan {BS} --crs EPSG:3067"), "x=Y,y=X");
    let swapped =
        format!("plan {BS} --crs EPSG:3067 --building-columns x=Y,y=X --shelter-columns x=Y,y=X");
    assert_eq!(folder.json(&swapped, 0)["cost"].as_f64().unwrap().round(), 10.0);
}

#[test]
fn repeated_warnings_are_one_line() {
    let homes: String = (0..9).map(|it| format!("B{it},{},1500,1\n", 1000 + it)).collect();
    let folder = folder(&format!("id,x,y,people\n{homes}"), "id,x,y,capacity\nS,1800,1000,9\n");
    folder
        .write("r.json", layer("LineString", &[(json!([[1000, 1000], [1800, 1000]]), json!({}))]));
    let lines = |more: &str| warnings(&folder, &format!("plan {BS} --roads r.json {more}"));
    assert_eq!(lines("").matches("from the streets").count(), 1);
    assert!(lines("").contains("8 more like it"));
    assert_eq!(lines("--explain").matches("from the streets").count(), 9);
}

#[test]
fn a_plans_row_without_people_sends_its_group() {
    let folder =
        folder("id,x,y,people,old\nA,0,0,10,3\n", "id,x,y,capacity\nS,500,0,3\nT,500,0,7\n");
    folder.write("p.csv", "building,group,shelter\nA,frail,S\nA,others,T\n");
    let answer = folder.json(&format!("check {BS} --plan p.csv --group frail:people=old"), 0);
    assert_eq!(answer["verdict"], "optimal");
}
