//! Encodings, delimiters, quotes and headers.

use encoding_rs::{EUC_KR, GBK, ISO_2022_JP, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use super::*;

const CLEAN: &str = "id,lat,lon,people\n007,48.85,2.35,1200\n1.10,48.86,2.34,35\n";

fn clean() -> Vec<Record> {
    vec![record("007", 1200, [48.85, 2.35]), record("1.10", 35, [48.86, 2.34])]
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn a_file_as_really_saved_reads_like_a_clean_one() {
    let saved = [
        CLEAN.to_owned(),
        format!("\u{FEFF}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', "|"),
        CLEAN.replace(',', " ,\u{A0} "),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', "\n\n  \n,,,\n"),
        CLEAN.to_uppercase(),
        format!("```csv\n{CLEAN}```\n"),
        format!("sep=,\n{CLEAN}"),
        format!("Population\nExported: 1 May, 9:00\n\nWhere,Location,\n{CLEAN}"),
        "\"id\", \"lat\",\"lon\",\"people\"\n\"007\", \"48.85\",\"2.35\",\" 1,200 \"\n\
         \"1.10\",\"48.86\",\"2.34\",\" 35 \"\n"
            .into(),
        "ID;Breite;Länge;Einwohner\n007;48,85;2,35;1.200\n1.10;48,86;2,34;35\n".into(),
        "Residents (2020),Note,Longitude,Latitude,Building ID\n\
         1200,\"a, \"\"b\"\"\nc\",2.35,48.85,007\n35,\"Old\" mill,2.34,48.86,1.10\n"
            .into(),
        "id,location,people\n007,\"48.85,2.35\",1200\n1.10,(48.86; 2.34),35\n".into(),
        "id,\"Point (lon, lat)\",people\n007,\"2,35, 48,85\",1200\n1.10,2.34 48.86,35\n".into(),
        "WKT,id,people\nPOINT (2.35 48.85),007,1200\nPoint(2.34 48.86),1.10,35\n".into(),
    ];
    for text in saved {
        let mut reader = Reader::new();
        let read = city(&mut reader, &text).unwrap_or_else(|error| panic!("{text}\n{error}"));
        assert_eq!(records(read.buildings()), clean(), "{text}");
        assert_eq!(warnings(&reader), "", "{text}");
    }
}

#[test]
fn utf16_reads_in_either_order_with_or_without_a_mark() {
    for text in [CLEAN.to_owned(), format!("\u{FEFF}{}", CLEAN.replace(',', "\t"))] {
        assert_eq!(buildings(utf16(&text, u16::to_le_bytes)), clean());
        assert_eq!(buildings(utf16(&text, u16::to_be_bytes)), clean());
    }
}

#[test]
fn legacy_encodings_are_detected_and_reported() {
    let cases = [
        (WINDOWS_1252, ["École élémentaire", "Hôtel de ville"]),
        (SHIFT_JIS, ["中央小学校の体育館", "さくら公民館"]),
        (WINDOWS_1251, ["Средняя школа", "Дом культуры"]),
        (GBK, ["第一中学体育馆", "人民医院"]),
        (EUC_KR, ["중앙초등학교", "시민회관"]),
    ];
    for (encoding, [first, second]) in cases {
        let text = CLEAN.replace("007", first).replace("1.10", second);
        let mut reader = Reader::new();
        assert_eq!(ids(&city(&mut reader, encoding.encode(&text).0).unwrap()), [first, second]);
        assert_says(warnings(&reader), &[encoding.name(), "--encoding"]);
    }
    assert_eq!(buildings(ISO_2022_JP.encode(&CLEAN.replace("007", "学校")).0)[0].0, "学校");
}

#[test]
fn a_named_encoding_wins_except_over_valid_utf8() {
    let text = CLEAN.replace("007", "Ж");
    let mut reader = Reader::new().encoding("cp1251".parse().unwrap());
    assert_eq!(ids(&city(&mut reader, WINDOWS_1251.encode(&text).0).unwrap())[0], "Ж");
    assert_eq!(ids(&city(&mut reader, &text).unwrap())[0], "Ж");
    assert_eq!(warnings(&reader), "");
}

#[test]
fn a_stray_byte_in_utf8_is_refused_by_line() {
    let mixed = ["id,lat,lon,people\nCafé,48.85,2.35,1\n".as_bytes(), b"\xC9cole,48.8,2.3,2\n"];
    assert_says(refusal(mixed.concat()), &["line 3 is not valid UTF-8", "--encoding"]);
}

#[test]
fn the_formula_guard_is_taken_off() {
    let rows = ["'=1+1", "''=x", "'-5", "'@a", "'+b", "'s-Hertogenbosch"];
    let rows: String = rows.iter().map(|id| format!("{id},48.85,2.35,1\n")).collect();
    let read = city(&mut Reader::new(), format!("id,lat,lon,people\n{rows}")).unwrap();
    assert_eq!(ids(&read), ["=1+1", "'=x", "-5", "@a", "+b", "'s-Hertogenbosch"]);
}

#[test]
fn quotes_hold_delimiters_quotes_and_line_ends() {
    let text = "id,lat,lon,people\n\"a,\"\"b\"\"\nc\",48.85,2.35,1\n\"Old\" mill,48.85,2.35,1\n";
    assert_eq!(ids(&city(&mut Reader::new(), text).unwrap()), ["a,\"b\"\nc", "\"Old\" mill"]);
}

#[test]
fn cells_that_do_not_line_up_are_refused() {
    assert_says(refusal(CLEAN.replace("1200", "1,200")), &["row 2: 5 cells, but 4 columns"]);
    let stray = "id,lat,lon,people\n\"A,48.85,2.35,1\n\"B\",48.85,2.35,1\n";
    assert_says(refusal(stray), &["row 2: a quote opens here"]);
}
