//! Runs that get no answer.

use crate::Folder;

#[test]
fn a_malformed_command_line_is_refused() {
    let folder = Folder::new();
    let cases = [
        ("plan", "--buildings"),
        ("plan --buildings buildings.csv", "--shelters"),
        ("check TABLES", "--plan"),
        ("check --plan plan.csv", "--buildings"),
        ("check contest.txt --plan plan.csv", "cannot be used with"),
        ("plan TABLES --times a --roads b", "cannot be used with"),
        ("plan TABLES --times-unit seconds", "--times"),
        ("plan TABLES --max-time -1", "a number of 0 or more"),
        ("plan TABLES --speed NaN", "a number of 0 or more"),
        ("plan TABLES --building-columns colour=red", "colour"),
        ("plan TABLES --metric grid", "the grid metric needs x and y"),
        ("plan TABLES --close S22", "\"S2\""),
    ];
    cases.iter().for_each(|(line, expected)| folder.refuses(line, expected));
}

#[test]
fn a_bad_file_is_named() {
    let folder = Folder::new();
    folder.refuses("check", "standard input, line 1: expected the number of buildings");
    folder.refuses("check missing.txt", "missing.txt: cannot be read");
    folder.refuses("check plan.csv", "A table goes with --buildings");
    folder.refuses("plan TABLES --roads plan.csv", "plan.csv");
    let contents: [&[u8]; 5] = [
        b"",
        b"\x7fELF\x02\x01\0\0\0\0\0\0",
        b"PK\x03\x04 and no more",
        b"id,people,lat,lon\nA,-3,50,4\n",
        b"id,people,lat,lon\nA,3,500,4\n",
    ];
    for content in contents {
        folder.write("buildings.csv", content);
        folder.refuses("plan TABLES --out out", "error: buildings.csv");
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn faults_in_several_places_are_reported_together() {
    let folder = Folder::new();
    folder.write("plan.csv", "building,shelter\n007,S9\n");
    folder.write("forbid.csv", "building,shelter\nnobody,S1\n");
    let run =
        folder.evac("check TABLES --plan plan.csv --forbid forbid.csv --close Z").assert().code(2);
    run.stderr_eq(
        "error: plan.csv, row 2[..]\nerror: forbid.csv, row 2[..]\nerror: --close: [..]\n",
    );
}
