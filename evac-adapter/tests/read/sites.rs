//! Columns, ids, incomplete rows and positions.

use evac_adapter::read::{Columns, XyUnit, find_shelter};

use super::*;

#[test]
fn columns_can_be_named_by_header_or_number() {
    let text = "Key no,\"N,E\",people,Night,Night\nA,\"48.85,2.35\",1,2,3\n";
    let read = |columns| Reader::new().city(&with_columns(text, columns), &file(SHELTERS));
    let named = read("id=key NO,location=N,E,people=5").unwrap();
    assert_eq!(records(named.buildings()), [record("A", 3, [48.85, 2.35])]);
    assert_says(read("people=Day").unwrap_err(), &["--building-columns names \"Day\"", "Night"]);
    assert_says(read("people=Night,location=2").unwrap_err(), &["people=4, its number"]);
    assert_says(read("capacity=Night").unwrap_err(), &["has no role capacity"]);
    for bad in ["people", "pupils=x", "id=", "id=a,id=b"] {
        assert!(bad.parse::<Columns>().is_err(), "{bad}");
    }
}

#[test]
fn missing_and_rival_columns_name_the_option() {
    let missing = refusal("id,foo,bar\nA,1,2\n");
    assert_says(missing, &["row 1", "\"foo\"", "--building-columns people=", "lat=HEADER"]);
    let rivals = refusal("id,lat,lon,population,residents\nA,48.85,2.35,1,2\n");
    assert_says(rivals, &["\"population\", \"residents\" could each be the people"]);
    assert_eq!(buildings("id,lat,lon,count,residents\nA,48.85,2.35,1,2\n")[0].1, 2);
}

#[test]
fn ids_fall_back_on_distinct_names_and_then_on_row_numbers() {
    let read = |header: &str, [a, b]: [&str; 2]| {
        let text = format!("{header},lat,lon,people\n{a},48.85,2.35,1\n{b},48.85,2.35,1\n");
        let mut reader = Reader::new();
        (ids(&city(&mut reader, text).unwrap()).join(" "), reader.warnings().len())
    };
    assert_eq!(read("name", ["Mill", "Inn"]), ("Mill Inn".into(), 0));
    assert_eq!(read("id,name", [",Mill", ",Inn"]), ("Mill Inn".into(), 0));
    assert_eq!(read("zipcode,name", ["5,Mill", "6,Inn"]), ("Mill Inn".into(), 0));
    assert_eq!(read("scode,name", ["5,Mill", "6,Inn"]), ("5 6".into(), 1));
    assert_eq!(read("Shelter,name", ["5,Mill", "6,Inn"]), ("5 6".into(), 1));
    assert_eq!(read("areacode,name", ["5,Mill", "5,Inn"]), ("Mill Inn".into(), 0));
    assert_eq!(read("name", ["Mill", "Mill"]), ("1 2".into(), 1));
    assert_eq!(read("note", ["a", "b"]), ("1 2".into(), 1));
}

#[test]
fn faults_of_both_files_come_at_once() {
    let homes = "id,lat,lon,people\nA,48.85,2.35,1\n\nA,48.85,2.35,2\nB,,2.35,x\n,48.85,2.35,1\n";
    let shelters = Source::bytes("s.csv", SHELTERS.replace("700", "-1"));
    let error = Reader::new().city(&file(homes), &shelters).unwrap_err();
    let places = error.faults().iter().map(|f| (f.file(), f.row().unwrap(), f.column().unwrap()));
    let expected = [(4, "id"), (5, "people"), (5, "lat"), (6, "id")].map(|(r, c)| ("f.csv", r, c));
    assert_eq!(places.collect::<Vec<_>>(), [&expected[..], &[("s.csv", 3, "capacity")]].concat());
    assert_says(error.faults()[0].message(), &["\"A\" is also in row 2"]);
}

#[test]
fn skipped_rows_are_listed_and_keep_their_numbers() {
    let text = "lat,lon,people\n48.85,2.35,1\n48.85,2.35, - \n,,3\n48.85,2.35,4\n";
    let mut reader = Reader::new().skip_incomplete(true);
    let read = city(&mut reader, text).unwrap();
    assert_eq!((ids(&read), read.people()), (vec!["1", "4"], 5));
    let listed = ["row 3, column \"people\": left out", "row 4, column \"lat\": left out"];
    assert_says(warnings(&reader), &listed);
}

#[test]
fn a_totals_row_is_never_a_site() {
    let rows = "id,lat,lon,people\nA,48.85,2.35,1\nB,48.85,2.35,2\n";
    for totals in ["Total,,,3", ",,,3", "合計,,,3", "North subtotal,,,3", "SUM,48.85,2.35,3"] {
        let text = format!("{rows}{totals}\n");
        assert_says(refusal(&text), &["row 4: this is a totals row", "--skip-incomplete"]);
        assert_eq!(city(&mut Reader::new().skip_incomplete(true), &text).unwrap().people(), 3);
    }
    for site in ["Total,48.85,2.35,9", "C,48.85,2.35,3"] {
        assert_eq!(buildings(format!("{rows}{site}\n")).len(), 3);
    }
    let unplaced = city(&mut Reader::new().positions_optional(true), "id,people\nA,1\nTotal,7\n");
    assert_says(unplaced.unwrap_err(), &["row 3: this is a totals row"]);
    let grouped = "id,people\nA,1\nB,2\nNorth total,3\nC,4\nTotal Gym,1\nSouth total,5\n";
    let mut reader = Reader::new().positions_optional(true).skip_incomplete(true);
    assert_eq!(ids(&city(&mut reader, grouped).unwrap()), ["A", "B", "C", "Total Gym"]);
}

#[test]
fn positions_may_be_absent_only_if_allowed() {
    let text = "id,location,people\nA,Main Street,4\n";
    let read = city(&mut Reader::new().positions_optional(true), text).unwrap();
    assert_eq!(records(read.buildings()), [("A".into(), 4, None)]);
    assert_says(refusal(text), &["\"Main Street\""]);
}

#[test]
fn x_and_y_that_look_like_degrees_need_a_decision() {
    let homes = "id,X,Y,people\nA,2.35,48.85,1\n";
    let shelters = file(SHELTERS.replace("lat,lon", "y,x"));
    let error = Reader::new().city(&file(homes), &shelters).unwrap_err();
    assert_says(error, &["--building-columns \"lon=X,lat=Y\"", "--shelter-columns", "--metric"]);
    for (xy, position) in [(XyUnit::Degrees, [48.85, 2.35]), (XyUnit::Metres, [2.35, 48.85])] {
        let read = Reader::new().xy(xy).city(&file(homes), &shelters).unwrap();
        assert_eq!(records(read.buildings()), [record("A", 1, position)]);
    }
    let named = Reader::new().city(&with_columns(homes, "lon=X,lat=Y"), &file(SHELTERS));
    assert!(named.unwrap().is_geographic());
    assert_says(refusal("x,y,people\n500,900,1\n"), &["f.csv: it has x and y, but s.csv has lat"]);
}

#[test]
fn swapped_and_distant_points_are_reported() {
    let warned = |text: &str| {
        let mut reader = Reader::new();
        city(&mut reader, text).unwrap();
        warnings(&reader)
    };
    let rows = "id,lat,lon,people\nA,48.85,2.35,1\nB,48.86,2.36,1\nC,48.9,2.3,1\n";
    assert_eq!(warned(rows), "");
    assert_says(warned(&rows.replace("lat,lon", "lon,lat")), &["s.csv", "look swapped"]);
    assert_says(warned(&format!("{rows}D,2.35,48.85,1\n")), &["row 5: \"D\"", "look swapped"]);
    let far = warned(&format!("{rows}D,47.86,2.35,1\n"));
    assert_eq!(
        far,
        "f.csv, row 5: \"D\" lies far from the rest, about 110 km away. Check its position\n"
    );
    assert_says(refusal("lat,lon,people\n134.05,34.34,1\n"), &["swapped?"]);

    let mut reader = Reader::new();
    let polar = file("id,lat,lon,people,capacity\nA,85.3,27.7,1,1\n");
    reader.city(&polar, &polar).unwrap();
    assert_says(warnings(&reader), &["near a pole", "look swapped"]);
}

#[test]
fn a_shelter_is_found_by_id_or_its_spelling_suggested() {
    let town = town(&mut Reader::new());
    assert_eq!(find_shelter(&town, "Hall").unwrap().index(), 1);
    assert_says(find_shelter(&town, "Hlal").unwrap_err(), &["nearest spelling is \"Hall\""]);
    assert_says(find_shelter(&town, "Stadium").unwrap_err(), &["ids look like \"Gym\""]);
}
