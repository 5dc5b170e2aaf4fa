//! Excel workbooks, written here part by part.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::*;

const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>
<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="2"/><xf numFmtId="14"/></cellXfs>
</styleSheet>"#;
const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// A workbook of named sheets, each given by what its `worksheet` element holds.
fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut part = |name: &str, xml: &str| {
        archive.start_file(name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    };
    let relation = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{RELATION}/{kind}" Target="{target}"/>"#)
    };
    let (mut entries, mut relations) = (String::new(), String::new());
    for (index, (name, xml)) in sheets.iter().enumerate() {
        entries += &format!(r#"<sheet name="{name}" sheetId="{index}" r:id="r{index}"/>"#);
        relations += &relation(index, "worksheet", &format!("worksheets/{index}.xml"));
        part(&format!("xl/worksheets/{index}.xml"), &format!("<worksheet>{xml}</worksheet>"));
    }
    let root = relation(0, "officeDocument", "xl/workbook.xml");
    part("_rels/.rels", &format!("<Relationships>{root}</Relationships>"));
    part("xl/_rels/workbook.xml.rels", &format!("<Relationships>{relations}</Relationships>"));
    let book = format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{entries}</sheets></workbook>"#);
    part("xl/workbook.xml", &book);
    part("xl/styles.xml", STYLES);
    part("xl/sharedStrings.xml", "<sst><si><t>Shared</t></si></sst>");
    archive.finish().unwrap().into_inner()
}

/// Cells apart by `|`: `'text`, a number, a number with `@style`, or raw XML.
fn sheet(rows: &[&str]) -> String {
    let cell = |cell: &str| match (cell.strip_prefix('\''), cell.split_once('@')) {
        _ if cell.is_empty() => "<c/>".to_owned(),
        _ if cell.starts_with('<') => cell.to_owned(),
        (Some(text), _) => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
        (_, Some((number, style))) => format!(r#"<c s="{style}"><v>{number}</v></c>"#),
        _ => format!("<c><v>{cell}</v></c>"),
    };
    let row = |row: &&str| format!("<row>{}</row>", row.split('|').map(cell).collect::<String>());
    format!("<sheetData>{}</sheetData>", rows.iter().map(row).collect::<String>())
}

const HEADER: &str = "'id|'lat|'lon|'people";

fn single(rows: &[&str]) -> Vec<u8> {
    workbook(&[("Sheet1", sheet(rows))])
}

#[test]
fn cells_are_read_as_the_sheet_shows_them() {
    let book = single(&[
        "'Residents by building",
        "",
        HEADER,
        "'0012|48.85|2.35|1200||'a note beside the table",
        "7@1|48.856@2|'2,35|'35 people",
        "1.1@2|48.85|2.35|<c><f>2*3</f><v>6</v></c>",
        "<c t=\"s\"><v>0</v></c>|48.85|2.35|1.2E2",
    ]);
    let expected = [
        record("0012", 1200, [48.85, 2.35]),
        record("007", 35, [48.856, 2.35]),
        record("1.10", 6, [48.85, 2.35]),
        record("Shared", 120, [48.85, 2.35]),
    ];
    assert_eq!(buildings(book), expected);
}

#[test]
fn dates_and_errors_are_no_counts() {
    let rows = ["'A|48|2|45000@3", "'B|48|2|<c t=\"e\"><v>#DIV/0!</v></c>"];
    let message = refusal(single(&[&["", HEADER], &rows[..]].concat()));
    let parts = ["sheet \"Sheet1\", row 3", "date", "#DIV/0!"];
    assert_says(message, &parts);
}

#[test]
fn the_sheet_is_the_one_that_fits_or_the_one_that_is_named() {
    let homes = |people| sheet(&[HEADER, &format!("'A|48.85|2.35|{people}")]);
    let mut sheets = vec![
        ("Notes", sheet(&["'About this file"])),
        ("Day", homes(5)),
        ("Shelters", sheet(&["'id|'lat|'lon|'capacity", "'Gym|48.85|2.35|9"])),
        ("Plan", sheet(&["|'Gym", "'A|4"])),
    ];
    let (mut reader, book) = (Reader::new(), file(workbook(&sheets)));
    let town = reader.city(&book, &book).unwrap();
    assert_eq!((town.people(), town.capacity()), (5, 9));
    assert_eq!(reader.plan(&book, &town).unwrap().assignments()[0].people, 4);
    assert_says(warnings(&reader), &["sheet \"Day\"", "sheet \"Shelters\"", "sheet \"Plan\""]);

    sheets.push(("Night", homes(8)));
    assert_says(refusal(workbook(&sheets)), &["which sheet of \"Day\", \"Night\"?", "f.csv#Day"]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("town #2.xlsx");
    std::fs::write(&path, workbook(&sheets)).unwrap();
    let named = |sheet| Source::file(format!("{}#{sheet}", path.display()));
    assert_eq!(named("night").path(), Some(path.as_path()));
    assert_eq!(reader.city(&named("night"), &book).unwrap().people(), 8);
    assert_says(reader.city(&named("Dusk"), &book).unwrap_err(), &["no sheet \"Dusk\"", "Night"]);
}

#[test]
fn a_sheets_claimed_size_is_not_believed() {
    let cells = sheet(&[HEADER, "'A|48.85|2.35|5"]);
    let vast = workbook(&[("S", format!(r#"<dimension ref="A1:XFD1048576"/>{cells}"#))]);
    assert_eq!(buildings(vast), [record("A", 5, [48.85, 2.35])]);
    let corner = single(&[HEADER, "<c r=\"XFD1048576\"><v>1</v></c>"]);
    assert_says(refusal(corner), &["row 1048576"]);
    assert_says(refusal(single(&[HEADER, "<c r=\"A99999999\"><v>1</v></c>"])), &["cannot be read"]);
    let backwards = single(&[HEADER, "<c r=\"A1\"><v>1</v></c>"]);
    assert_says(refusal(backwards), &["out of order"]);
}

#[test]
fn damaged_and_lying_archives_are_refused() {
    let book = single(&[HEADER, "'A|48.85|2.35|5"]);
    for length in (4..book.len()).step_by(61) {
        assert_says(refusal(&book[..length]), &["cannot be read as an xlsx workbook"]);
    }
    let mut flipped = book.clone();
    flipped[70] ^= 0x10;
    assert_says(refusal(flipped), &["cannot be read as an xlsx workbook"]);

    let size_at = 24 + book.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    for (claim, cause) in [(4_000_000_000_u32, "more than the limit"), (10, "cannot be read")] {
        let mut lying = book.clone();
        lying[size_at..][..4].copy_from_slice(&claim.to_le_bytes());
        assert_says(refusal(lying), &[cause]);
    }
    assert_says(refusal(single(&[])), &["no cells"]);
}

#[test]
fn only_the_formulas_that_are_read_must_be_calculated() {
    let (bare, zero) = ("<c><f>1+1</f></c>", "<c><f>1-1</f><v>0</v></c>");
    let book = single(&[HEADER, &format!("'A|48.85|2.35|{zero}|{bare}")]);
    assert_eq!(buildings(book), [record("A", 0, [48.85, 2.35])]);
    let book = single(&[HEADER, &format!("'A|48.85|2.35|{bare}")]);
    assert_says(refusal(book), &["row 2", "\"people\"", "never calculated"]);
}

#[test]
fn people_in_a_merged_cell_never_count_twice() {
    let merged = |range: &str| {
        let rows = sheet(&[
            HEADER,
            "'A|48.85|2.35|10",
            if range == "D2:D3" { "'B|48.85|2.35" } else { "'B||2.35|5" },
        ]);
        workbook(&[("S", format!(r#"{rows}<mergeCells><mergeCell ref="{range}"/></mergeCells>"#))])
    };
    assert_eq!(buildings(merged("B2:B3"))[1], record("B", 5, [48.85, 2.35]));
    assert_says(refusal(merged("D2:D3")), &["row 3", "merged with the one above"]);
}

/// Checks a workbook whose sheet of homes has a hidden row 4, and whose plan has a merged shelter.
#[track_caller]
fn assert_is_town(book: &[u8], second_id: &str) {
    let mut reader = Reader::new();
    let town = city(&mut reader, book).unwrap();
    let expected = [record("École", 10, [48.85, 2.35]), record(second_id, 20, [48.851, 2.351])];
    assert_eq!(records(town.buildings()), expected);
    assert_says(warnings(&reader), &["sheet \"Homes\", row 4: this row is hidden"]);
    assert_eq!(reader.plan(&file(book).sheet("plan"), &town).unwrap().assignments().len(), 2);
}

#[test]
fn xls_is_read() {
    let book = include_bytes!("files/town.xls");
    assert_is_town(book, "7");
    assert_says(refusal(&book[..book.len() / 2]), &[".xls workbook", "cut short"]);

    // The record of a sheet claims to be one byte long.
    let mut damaged = book.to_vec();
    let name = book.windows(5).position(|bytes| bytes == b"Notes").unwrap();
    damaged[name - 10] = 1;
    assert_says(refusal(damaged), &["a record is damaged"]);
}

#[test]
fn ods_is_read() {
    let ods = |tables: &str| {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        archive.start_file("content.xml", SimpleFileOptions::default()).unwrap();
        write!(archive, "<o:spreadsheet>{tables}</o:spreadsheet>").unwrap();
        archive.finish().unwrap().into_inner()
    };
    let cell = |attributes: &str, shown: &str| {
        format!("<t:table-cell {attributes}><x:p>{shown}</x:p></t:table-cell>")
    };
    let texts = |texts: &[&str]| texts.iter().map(|text| cell("", text)).collect::<String>();
    let number =
        |value: f64, shown| cell(&format!(r#"o:value-type="float" o:value="{value}""#), shown);
    let row = |attributes: &str, cells: &[&str]| {
        format!("<t:table-row {attributes}>{}</t:table-row>", cells.concat())
    };
    let blank = r#"<t:table-cell t:number-columns-repeated="16000"/>"#;
    let homes = [
        row("", &[blank]),
        row("", &[&texts(&["id", "lat", "lon", "people"]), blank]),
        row(
            "",
            &[
                &texts(&["&#201;<x:span>cole</x:span>"]),
                &number(48.85, "48,9"),
                &number(2.35, "2,4"),
                &number(10.0, "10"),
            ],
        ),
        row(
            r#"t:visibility="filter""#,
            &[&number(7.0, "007"), &number(48.851, ""), &number(2.351, ""), &number(20.0, "")],
        ),
        row(r#"t:number-rows-repeated="1048000""#, &[blank]),
    ];
    let plan = [
        row("", &[&texts(&["building", "shelter"])]),
        row("", &[&texts(&["École"]), &cell(r#"t:number-rows-spanned="2""#, "Gym")]),
        row("", &[&texts(&["007"]), "<t:covered-table-cell/>"]),
    ];
    let table = |name: &str, rows: &[String]| {
        format!(r#"<t:table t:name="{name}">{}</t:table>"#, rows.concat())
    };
    assert_is_town(&ods(&(table("Homes", &homes) + &table("Plan", &plan))), "007");

    let wide = cell(r#"t:number-columns-repeated="16000""#, &"x".repeat(1000));
    let flood = table("Homes", &[row(r#"t:number-rows-repeated="1000000""#, &[&wide])]);
    assert_says(refusal(ods(&flood)), &["limit of 32 MiB"]);
}
