//! Rasters, KML and the like, from the seeds of the fuzz targets and from damaged copies of them.

use std::path::Path;

use evac_adapter::read::{Reader, Source};
use evac_adapter::{City, Scenario};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::{assert_says, file, ids, warnings};

/// Three homes in a row, each in a cell of its own.
fn town(reader: &mut Reader) -> City {
    let homes =
        "id,people,lat,lon\nA,1,48.0005,2.0005\nB,10,48.0005,2.0015\nC,100,48.0005,2.0025\n";
    reader.city(&file(homes), &file("id,capacity,lat,lon\nS,999,48.01,2\n")).unwrap()
}

fn leaving(source: Source, filters: &[&str]) -> (u64, String) {
    let mut reader = Reader::new();
    let city = town(&mut reader);
    let source = filters.iter().fold(source, |source, filter| source.only(filter.parse().unwrap()));
    let hazard = reader.hazard(&source, &city).unwrap();
    (Scenario::new(&city).hazard(hazard).plan().unwrap().people_evacuated(), warnings(&reader))
}

const GRID: &str = "NCOLS 3\r\nNROWS 2\r\nXLLCENTER 2.0005\r\nYLLCENTER 48.0005\r\nCELLSIZE 0.001\r\n\
                    NODATA_VALUE 99\r\n1 1 1\r\n0,7 99 3\r\n";

#[test]
fn a_grid_covers_the_cells_that_pass() {
    let cases: [(&[&str], u64); 5] = [
        (&[], 101),
        (&["value>=0.7"], 101),
        (&["value>0.7"], 100),
        (&["value>0", "value<3"], 1),
        (&["value=0.7", "value=3", "value!=3"], 1),
    ];
    for (filters, people) in cases {
        assert_eq!(leaving(file(GRID), filters).0, people, "{filters:?}");
    }
    assert_says(leaving(file(GRID), &["value>5"]).1, &["no cell near the town passes"]);
    let narrow = GRID.replace("NCOLS 3", "NCOLS 2").replace("NROWS 2", "NROWS 3");
    assert_says(leaving(file(narrow), &[]).1, &["1 building lies beyond the raster's edge"]);
}

#[test]
fn kml_has_folders_holes_and_attributes_in_descriptions() {
    let ring = |west: f64, east: f64, half: f64| {
        let [south, north] = [48.0005 - half, 48.0005 + half];
        let corners = format!("{west}, {south} {east},{south},9\n{east},{north} {west},{north}");
        format!("<LinearRing><coordinates>{corners}</coordinates></LinearRing>")
    };
    let mark = |depth: &str, rings: String| {
        let table = format!("<![CDATA[<table><tr><td>Depth</td><td>{depth}</td></tr></table>]]>");
        format!(
            "<Placemark><description>{table}</description><Polygon>{rings}</Polygon></Placemark>"
        )
    };
    let outer =
        |west, east| format!("<outerBoundaryIs>{}</outerBoundaryIs>", ring(west, east, 4e-4));
    let hole = format!("<innerBoundaryIs>{}</innerBoundaryIs>", ring(2.001, 2.002, 2e-4));
    let kml = format!(
        "<kml><Document><Folder><name>Sea</name>{}</Folder><Folder><name>River</name>{}</Folder>\
         <GroundOverlay/></Document></kml>",
        mark("2", hole + &outer(2.0, 2.003)),
        mark("&lt;Null&gt;", outer(2.001, 2.002)),
    );
    let (people, said) = leaving(file(&kml), &[]);
    assert_eq!(people, 111);
    assert_says(said, &["pictures on the ground", "--hazard-where"]);
    assert_eq!(leaving(file(&kml).sheet("river"), &[]).0, 10);
    let (people, said) = leaving(file(&kml), &["depth>1"]);
    assert_eq!(people, 101);
    assert_says(said, &["feature 2", "a blank is no number"]);
}

#[test]
fn records_may_be_keyed_nested_or_in_a_script() {
    let record = |id: &str| format!(r#"{{{id}"lat":48,"lon":2,"people":5}}"#);
    let keyed = format!(r#"const homes = {{"p":{},"q":{}}};"#, record(""), record(""));
    let [p, q] = [r#""id":"p","#, r#""id":"q","#].map(record);
    let nested = format!(r#"{{"data":[{{"wards":[{{"homes":[{p}]}},{{"homes":[{q}]}}]}}]}}"#);
    for source in [file(keyed), file(nested).sheet("homes")] {
        let city = Reader::new().city(&source, &file(super::SHELTERS)).unwrap();
        assert_eq!(ids(&city), ["p", "q"]);
    }
}

/// `read` takes the seed, and takes or refuses damaged copies of it. `MUTATIONS` sets their number.
fn mutate(seed: &Path, read: impl Fn(Source) -> Result<(), String>) {
    let rounds = std::env::var("MUTATIONS").map_or(60, |it| it.parse().unwrap());
    let (mut random, seed) = (StdRng::seed_from_u64(1), std::fs::read(seed).unwrap());
    read(file(&seed)).unwrap();
    for _ in 0..rounds {
        let mut bytes = seed.clone();
        for _ in 0..random.random_range(1..4) {
            let [at, other] = [(); 2].map(|()| random.random_range(0..bytes.len()));
            bytes[at] = [0, 1, 255, bytes[other], random.random()][random.random_range(0..5)];
        }
        if let Err(error) = read(file(bytes)) {
            assert!(error.starts_with("f.csv"), "{error}");
        }
    }
}

#[test]
fn damaged_files_are_read_or_refused() {
    let city = town(&mut Reader::new());
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fuzz/seeds");
    let hazard = |it| Reader::new().hazard(&it, &city).map(drop).map_err(|it| it.to_string());
    let seeds = folder.join("hazards").read_dir().unwrap();
    assert!(seeds.map(|seed| mutate(&seed.unwrap().path(), hazard)).count() > 0);
    #[cfg(feature = "roads")]
    for seed in ["overpass", "lines"] {
        mutate(&folder.join("streets").join(seed), |source| {
            let streets = evac_adapter::roads::Streets::open(&mut Reader::new(), &source, &city);
            streets.map(drop).map_err(|it| it.to_string())
        });
    }
}

#[test]
fn a_table_of_shapes_may_have_a_title_or_no_header() {
    let shape = "POLYGON ((2 48, 2.002 48, 2.002 48.001, 2 48.001))";
    let titled = format!("Flood, 2027\n\ndepth;;shape\n3;;\n1,5;;{shape}\n");
    let (people, said) = leaving(file(titled), &["depth>1"]);
    assert_eq!(people, 11);
    assert_says(said, &["1 feature without a shape"]);
    assert_eq!(leaving(file(format!("\"{shape}\"\n")), &[]).0, 11);
}
