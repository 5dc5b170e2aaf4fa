//! Counts, coordinates and decimal marks.

use evac_adapter::read::DecimalMark;

use super::*;

fn table(delimiter: &str, position: [&str; 2], count: &str) -> String {
    let quoted = ["A", position[0], position[1], count].map(|cell| format!("\"{cell}\""));
    format!("{}\n{}\n", ["id", "lat", "lon", "people"].join(delimiter), quoted.join(delimiter))
}

fn with_count(count: &str) -> String {
    table(",", ["48.85", "2.35"], count)
}

#[test]
fn counts_are_read_as_people_write_them() {
    let cases = [
        ("0", 0),
        ("120.0", 120),
        ("120,00", 120),
        ("  120 ", 120),
        ("+120", 120),
        ("1.2e2", 120),
        ("1.20E+02", 120),
        ("120 people", 120),
        ("120 Pers.", 120),
        ("120 (beds)", 120),
        ("１２０人", 120),
        ("१२०", 120),
        ("1,200", 1200),
        ("1,200.00", 1200),
        ("1.200,0", 1200),
        ("1 200", 1200),
        ("1\u{202F}200 personnes", 1200),
        ("1'200", 1200),
        ("1.234.567", 1_234_567),
        ("12,34,567", 1_234_567),
        ("119.99999999999999", 120),
    ];
    for (text, count) in cases {
        assert_eq!(buildings(with_count(text))[0].1, count, "{text}");
    }
}

#[test]
fn what_is_no_count_is_refused_with_its_place() {
    let cases = [
        "",
        "-",
        "NaN",
        "inf",
        "n/a",
        "#REF!",
        "-3",
        "3k",
        "2万",
        "40 households",
        "120 m²",
        "10-20",
        "12 5",
        "1,2,3",
        "about 5",
        "12O",
        "1e400",
        "99999999999999999999",
        "50%",
    ];
    for text in cases {
        let place = "f.csv, row 2, column \"people\": expected a count of people for \"A\"";
        assert_says(refusal(with_count(text)), &[place, text, "--skip-incomplete"]);
    }
}

#[test]
fn a_count_that_reads_both_ways_needs_the_decimal_mark() {
    let text = with_count("2.000");
    let skipping = city(&mut Reader::new().skip_incomplete(true), &text);
    assert_says(skipping.unwrap_err(), &["row 2", "\"2.000\"", "--decimal-mark"]);
    for (mark, people) in [(DecimalMark::Point, 2), (DecimalMark::Comma, 2000)] {
        assert_eq!(city(&mut Reader::new().decimal_mark(mark), &text).unwrap().people(), people);
    }
}

#[test]
fn a_later_cell_reveals_the_decimal_mark() {
    assert_eq!(buildings(with_count("2.000") + "B,48.85,2.35,1500.000\n")[0].1, 2);
    assert_eq!(buildings(with_count("2.000") + "B,48.85,2.35,1.500.000\n")[0].1, 2000);
}

#[test]
fn thousands_read_on_custom_alone_are_reported() {
    let mut reader = Reader::new();
    assert_eq!(city(&mut reader, table(";", ["49", "2"], "1.200")).unwrap().people(), 1200);
    assert_says(warnings(&reader), &["row 2", "read as 1200", "--decimal-mark"]);
}

#[test]
fn angles_are_read_as_people_write_them() {
    let cases = [
        (["48,125", "2,375"], [48.125, 2.375]),
        (["48.125°", "−2.375"], [48.125, -2.375]),
        (["48.125 S", "W 2.375"], [-48.125, -2.375]),
        (["48°7'30″N", "-0° 30'"], [48.125, -0.5]),
        (["４８．５", "2.5e0"], [48.5, 2.5]),
    ];
    for (cells, position) in cases {
        assert_eq!(buildings(table(";", cells, "1"))[0].2, Some(position), "{cells:?}");
    }
    for latitude in ["48.1 E", "-48.1 S", "48°61'", "NaN", "48.123.456"] {
        assert_says(refusal(table(";", [latitude, "2.5"], "1")), &["column \"lat\"", latitude]);
    }
    assert_says(refusal("id;location;people\nA;48,85;1\n"), &["a latitude and a longitude"]);
}

#[test]
fn planar_coordinates_follow_their_tables_mark() {
    let position = |text: &str| {
        let read = Reader::new().city(&file(text), &file(PLANAR_SHELTERS));
        read.map(|city| records(city.buildings())[0].2.unwrap())
    };
    assert_eq!(position("x,y,people\n1.250,-300.5 m,1\n"), Ok([1.25, -300.5]));
    assert_eq!(position("x;y;people\n1.250;300,5;1\n"), Ok([1250.0, 300.5]));
    assert_eq!(position("x;y;people\n1.250;300.5;1\n"), Ok([1.25, 300.5]));
    assert_says(position("x;y;people\n1.250;300;1\n").unwrap_err(), &["--decimal-mark"]);
    assert_says(position("x (km),y (km),people\n1,3,1\n").unwrap_err(), &["not in metres"]);
}
