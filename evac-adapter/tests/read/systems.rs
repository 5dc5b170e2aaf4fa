//! Coordinate systems and datums. The expected positions are those of PROJ 9.5.

use evac_adapter::read::XyUnit;

use super::*;

/// Checks that a point of a system is read to within 3 m, and returns what was said of its file.
#[track_caller]
fn assert_converts(system: &str, [x, y]: [f64; 2], [lat, lon]: [f64; 2]) -> String {
    let mut reader = Reader::new().crs(system.parse().unwrap());
    let read =
        city(&mut reader, format!("id,easting,northing,people\nA,{x:.6},{y:.6},1\n")).unwrap();
    let found = records(read.buildings())[0].2.unwrap();
    let metres = 111_195.0 * (found[0] - lat).hypot((found[1] - lon) * lat.to_radians().cos());
    assert!(metres < 3.0, "{metres} m off in {system}");
    reader
        .warnings()
        .iter()
        .filter(|note| note.file() == "f.csv")
        .map(|note| note.message())
        .collect()
}

#[test]
fn systems_are_known_by_their_codes() {
    let cases = [
        // With feet.
        ("EPSG:2263", [989_791.5, 212_522.5], [40.75, -73.98]),
        // With an old datum.
        ("EPSG:27700", [530_591.2, 179_571.1], [51.5, -0.12]),
        // With its northing first.
        ("EPSG:31467", [3_513_304.5, 5_404_737.6], [48.78, 9.18]),
        // With the meridian of Paris.
        ("EPSG:27572", [600_990.9, 2_427_961.5], [48.85, 2.35]),
        // With axes that point west and south.
        ("EPSG:2048", [53_633.7, 3_754_939.2], [-33.92, 18.42]),
        // With axes that point south and west.
        ("EPSG:5513", [1_043_823.2, 743_011.7], [50.08, 14.42]),
        // With an oblique cylinder.
        ("EPSG:21781", [600_104.1, 199_879.6], [46.95, 7.44]),
        // With grads.
        ("EPSG:4807", [0.014993, 54.277855], [48.85, 2.35]),
        // With an old code.
        ("EPSG:900913", [261_600.8, 6_249_447.8], [48.85, 2.35]),
    ];
    for (system, point, degrees) in cases {
        assert_converts(system, point, degrees);
    }
    assert_says(
        "EPSG:99999".parse::<evac_adapter::read::Crs>().unwrap_err(),
        &["EPSG:99999", "known"],
    );
}

#[test]
fn systems_are_known_by_their_definitions() {
    for line in include_str!("files/systems.tsv").lines() {
        let cells: Vec<_> = line.split('\t').collect();
        let [x, y, lat, lon] = std::array::from_fn(|column| cells[column].parse().unwrap());
        assert_converts(cells[4], [x, y], [lat, lon]);
    }
}

#[test]
fn a_datum_that_is_shifted_roughly_or_not_at_all_gets_a_warning() {
    assert_says(
        assert_converts("EPSG:26710", [552_914.5, 4_183_602.2], [37.8, -122.4]),
        &["datum of EPSG:26710", "only to within"],
    );
    let unknown = r#"GEOGCS["Old",DATUM["Mine",SPHEROID["Bessel",6377397.155,299.15]],UNIT["Degree",0.0174532925]]"#;
    assert_says(assert_converts(unknown, [2.35, 48.85], [48.85, 2.35]), &["hundreds of metres"]);
    assert_eq!(assert_converts("EPSG:25832", [513_223.5, 5_403_015.5], [48.78, 9.18]), "");
}

#[test]
fn a_projection_that_programs_compute_differently_gets_a_warning() {
    assert_says(assert_converts("EPSG:4087", [0.0; 2], [0.0; 2]), &["tens of kilometres"]);
}

#[test]
fn a_definition_that_is_known_to_be_incomplete_gives_way_to_the_registry() {
    let atlas = r#"PROJCS["NAD27_US_National_Atlas_Equal_Area",GEOGCS["GCS_North_American_1927",
        DATUM["D_North_American_1927",SPHEROID["Clarke_1866",6378206.4,294.978698213898]]],
        PROJECTION["Lambert_Azimuthal_Equal_Area"],PARAMETER["latitude_of_center",45.0],
        PARAMETER["longitude_of_center",-100.0],UNIT["Meter",1.0]]"#;
    assert_converts(atlas, [850_053.7, -504_361.2], [40.0, -90.0]);
    let bohemian = atlas.replace("NAD27_US_National_Atlas_Equal_Area", "Gusterberg_Grid_Ferro");
    assert_says(bohemian.parse::<evac_adapter::read::Crs>().unwrap_err(), &["known"]);
}

fn layer(code: u32, geometry: &str) -> Source {
    let crs = format!(r#"{{"type": "name", "properties": {{"name": "EPSG:{code}"}}}}"#);
    let feature =
        format!(r#"{{"properties": {{"id": "A", "people": 1}}, "geometry": {geometry}}}"#);
    file(format!(r#"{{"crs": {crs}, "features": [{feature}]}}"#))
}

fn point(code: u32, [x, y]: [f64; 2]) -> Source {
    layer(code, &format!(r#"{{"type": "Point", "coordinates": [{x}, {y}]}}"#))
}

#[test]
fn a_plane_is_in_true_metres_and_still_on_the_globe() {
    // Each shelter is 0.01° north of its building: 1,112 m, give or take the ellipsoid.
    let cases = [
        (2263, [989_791.5, 212_522.5], [40.75, -73.98]),
        (3857, [261_600.8, 6_249_447.8], [48.85, 2.35]),
    ];
    for (code, xy, [lat, lon]) in cases {
        let shelters = file(format!("id,lat,lon,capacity\nS,{},{lon},1\n", lat + 0.01));
        let read = Reader::new().xy(XyUnit::Metres).city(&point(code, xy), &shelters).unwrap();
        let [home, hall] =
            [read.buildings(), read.shelters()].map(|sites| records(sites)[0].2.unwrap());
        assert!(((home[0] - hall[0]).hypot(home[1] - hall[1]) - 1112.0).abs() < 2.0, "{code}");
        let [found_lon, found_lat] = read.lon_lat(home).unwrap();
        assert!(read.is_on_globe() && !read.is_geographic());
        assert!((found_lon - lon).abs() + (found_lat - lat).abs() < 1e-5, "{code}");
    }
}

#[test]
fn shapes_come_in_the_coordinates_of_the_city() {
    let mut reader = Reader::new().xy(XyUnit::Metres);
    let shelters = file("id,x,y,capacity\nS,500100,5500000,1\n");
    let read = reader.city(&point(32632, [5e5, 55e5]), &shelters).unwrap();
    assert_says(warnings(&reader), &["taken to be in EPSG:32632"]);
    // The zone's central meridian is 9° east.
    let meridian = layer(4326, r#"{"type": "LineString", "coordinates": [[9, 49.6], [9, 49.7]]}"#);
    let shapes = reader.shapes(&meridian, &read).unwrap();
    let line = shapes.lines().next().unwrap();
    assert!(
        line.len() > 10
            && line.iter().all(|[x, y]| (x - 5e5).abs() < 0.001 && (y - 55e5).abs() < 6e3)
    );

    let nowhere = reader.city(&file("id,x,y,people\nA,500000,5500000,1\n"), &shelters).unwrap();
    assert_says(reader.shapes(&meridian, &nowhere).unwrap_err(), &["in degrees", "--crs"]);
}

#[test]
fn systems_that_are_not_known_are_never_mixed() {
    let read = |codes: [u32; 2]| {
        let [homes, halls] = codes.map(|code| point(code, [5e5, 55e5]));
        Reader::new().xy(XyUnit::Metres).city(&homes, &halls.count(1))
    };
    assert!(!read([99_998, 99_998]).unwrap().is_on_globe());
    for codes in [[99_998, 99_999], [32632, 99_999]] {
        assert_says(read(codes).unwrap_err(), &["cannot be converted", "--crs"]);
    }
}

#[test]
fn x_in_a_system_whose_northing_is_first_gets_a_warning() {
    let mut reader = Reader::new().crs("EPSG:6677".parse().unwrap());
    city(&mut reader, "id,X,Y,people\nA,-35000,-12000,1\n").unwrap();
    assert_says(warnings(&reader), &["read as the easting", "x=Y,y=X"]);
}
