//! Street files that are damaged, or not what they should be.

use evac_adapter::roads::Streets;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::extract::{
    Extract, Layout, Message, block, data, framed, header, read, river_town, zigzag,
};
use crate::routes::river_city;

#[track_caller]
fn assert_refused(bytes: &[u8], expected: &str) {
    let message = read(bytes).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

fn after_header(block: Vec<u8>) -> Vec<u8> {
    [header("DenseNodes"), block].concat()
}

#[test]
fn other_formats_are_named_as_such() {
    assert_refused(b"", "the file is empty");
    assert_refused(b"<?xml version='1.0'?><kml></kml>", "not an .osm.pbf file");
    assert_refused(b"<osmChange version='0.6'></osmChange>", "not one <osm> element");
    assert_refused(b"id,lat,lon\n1,2,3\n", "not an .osm.pbf file");
    assert_refused(&[0; 4096], "not an .osm.pbf file");
    assert_refused(&header("HistoricalInformation"), "without history");
    assert_refused(&after_header(framed("OSMData", Message::default().bytes(6, "…"))), "lz4");
}

#[test]
fn a_missing_file_and_a_folder_are_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("town.osm.pbf");
    let refusal = || crate::extract::open(&evac_adapter::read::Source::file(&path)).unwrap_err();
    let missing = refusal();
    assert!(missing.to_string().contains("town.osm.pbf: cannot read"), "{missing}");
    std::fs::create_dir(&path).unwrap();
    assert!(refusal().to_string().contains("not a regular file"));
}

#[test]
fn a_file_with_nothing_to_walk_on_is_refused() {
    let motorway = Extract::default().way("highway=motorway", &[(0, 0), (100, 0)]);
    assert_refused(&motorway.bytes(), "no walkable street");
    assert_refused(&after_header(block("OSMData", &river_town().ways())), "no walkable street");
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let bytes = river_town().bytes();
    for length in 1..bytes.len() {
        let message = read(&bytes[..length]).unwrap_err().to_string();
        assert!(message.contains("cut short") || message.contains("is whole"), "{message}");
    }
}

#[test]
fn a_changed_byte_is_refused_or_changes_nothing() {
    let (whole, city) = (river_town().bytes(), river_city(100));
    let cost = |streets: Streets| {
        let travel = evac_adapter::Travel::streets(streets.connect(&city).unwrap());
        evac_adapter::Scenario::new(&city).travel(travel).plan().unwrap().best().total_minutes()
    };
    let expected = cost(read(&whole).unwrap());
    for (position, change) in (0..whole.len()).flat_map(|at| [(at, 0x01), (at, 0x80)]) {
        let mut bytes = whole.clone();
        bytes[position] ^= change;
        if let Ok(streets) = read(&bytes) {
            assert_eq!(cost(streets), expected, "byte {position}");
        }
    }
}

#[test]
fn damage_under_a_valid_checksum_gives_streets_or_an_error() {
    let (town, city) = (river_town(), river_city(100));
    let mut random = StdRng::seed_from_u64(3);
    let mut refused = 0;
    for _ in 0..1000 {
        let mut contents = [town.nodes(), town.ways()];
        let content = &mut contents[random.random_range(0..2)];
        for _ in 0..random.random_range(1..4) {
            let position = random.random_range(0..content.len());
            content[position] = random.random();
        }
        let blocks = contents.map(|it| framed("OSMData", Message::default().bytes(1, it)));
        let walks = read(&after_header(blocks.concat())).and_then(|it| it.connect(&city));
        refused += usize::from(walks.is_err());
    }
    assert!((100..1000).contains(&refused), "{refused}");
}

#[test]
fn sizes_are_not_taken_on_trust() {
    let label = Message::default().bytes(1, "OSMData").number(3, u64::MAX).0;
    let huge = [&(label.len() as u32).to_be_bytes()[..], &label].concat();
    assert_refused(&after_header(huge), "over 32 MiB");
    assert_refused(&after_header(vec![0xff; 8]), "over 64 KiB");
    assert_refused(&after_header(block("OSMData", &vec![0; 33 << 20])), "unpacks to over 32 MiB");
}

#[test]
fn numbers_out_of_range_are_damage() {
    let way = Message::default().packed(2, [1]).packed(3, [2]).packed(8, [zigzag(i64::MAX); 2]);
    let ways = data(&["", "highway", "path"], Message::default().bytes(3, way.0));
    assert_refused(&after_header(block("OSMData", &ways.0)), "a number is out of range");

    let node = Message::default().number(1, 2).number(8, zigzag(5_000_000_000)).number(9, 0);
    let nodes = block("OSMData", &data(&[""], Message::default().bytes(1, node.0)).0);
    assert_refused(&[river_town().bytes(), nodes].concat(), "off the globe");
}

#[test]
fn xml_that_is_cut_anywhere_is_refused() {
    for layout in [Layout::Xml, Layout::GzippedXml] {
        let mut town = river_town();
        town.layout = layout;
        let bytes = town.bytes();
        for length in (1..bytes.len()).rev().step_by(7) {
            let message = read(&bytes[..length]).unwrap_err().to_string();
            assert!(message.contains("cut short") || length < 200, "{length}: {message}");
        }
    }
}

#[test]
fn xml_that_is_not_a_whole_map_of_today_is_refused() {
    let with = |last: &str| river_town().xml().replace("</osm>", &format!("{last}</osm>"));
    let timed_out = "<remark> runtime error: Query timed out after 26 seconds. </remark>";
    assert_refused(with(timed_out).as_bytes(), "the server gave up");
    assert_refused(
        with("<way id='9' version='1'/><way id='9' version='2'/>").as_bytes(),
        "history",
    );
    assert_refused(with("<node id='9' lat='91' lon='0'/>").as_bytes(), "off the globe");
    assert_refused(with("<way id='9'><nd/></way>").as_bytes(), "ref is missing");
    assert_refused(with("<way id='9'></node>").as_bytes(), "do not match");
}

#[test]
fn xml_may_hold_positions_on_its_ways_and_ways_that_an_editor_deleted() {
    let way = |attributes: &str| {
        let nodes = "<nd ref='-1' lat='0' lon='0'/><nd ref='-2' lat='0' lon='0.001'/>";
        format!(
            "\u{feff}<osm><way id='-1' {attributes}>{nodes}<tag k='highway' v='path'/></way></osm>"
        )
    };
    assert!(read(way("").as_bytes()).is_ok());
    assert_refused(way("action='delete'").as_bytes(), "no walkable street");
}

#[test]
fn changed_xml_gives_streets_or_an_error() {
    let (whole, city) = (river_town().node("barrier=wall", (50, 0)).xml(), river_city(100));
    let mut random = StdRng::seed_from_u64(4);
    let mut refused = 0;
    for _ in 0..500 {
        let mut bytes = whole.clone().into_bytes();
        let [from, to] = [(); 2].map(|()| random.random_range(0..bytes.len()));
        bytes[to] = if random.random() { bytes[from] } else { random.random() };
        refused += usize::from(read(&bytes).and_then(|it| it.connect(&city)).is_err());
    }
    assert!((100..500).contains(&refused), "{refused}");
}
