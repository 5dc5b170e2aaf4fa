//! What the program writes.

use std::fs;

use snapbox::assert_data_eq;

use crate::output::{TROUBLE, snapshot};
use crate::{Folder, test_file};

const ALL: [&str; 7] = [
    "catchments.geojson",
    "destinations.csv",
    "edits.csv",
    "plan.csv",
    "plan.geojson",
    "shelters.csv",
    "unplaced.csv",
];

#[test]
fn written_files_match_their_snapshots() {
    let folder = Folder::new();
    folder.evac(TROUBLE).args(["--out", "new/out"]).assert().code(1);
    assert_eq!(folder.list("new/out"), ALL);
    for name in ALL {
        assert_data_eq!(
            folder.read(&format!("new/out/{name}")),
            snapshot(&format!("out/{name}")).raw()
        );
    }
    let layer: serde_json::Value =
        serde_json::from_str(&folder.read("new/out/plan.geojson")).unwrap();
    assert_eq!(
        layer["features"][0]["geometry"]["coordinates"][0],
        serde_json::json!([-4.52, 50.31])
    );
}

#[test]
fn a_city_without_latitudes_gets_no_geojson() {
    let folder = Folder::new();
    // Nor does it keep that of an earlier run.
    folder.evac("plan TABLES --out out").assert().success();
    folder.evac("check contest.txt --out out --report out/report.html").assert().success();
    assert_eq!(
        folder.list("out"),
        [
            "destinations.csv",
            "edits.csv",
            "plan.csv",
            "report.html",
            "shelters.csv",
            "unplaced.csv"
        ]
    );
}

#[test]
fn a_layer_that_is_the_users_own_is_never_removed() {
    let (folder, own) = (Folder::new(), r#"{"type": "FeatureCollection", "features": []}"#);
    fs::create_dir(folder.path("out")).unwrap();
    folder.write("out/plan.geojson", own);
    let run = folder.evac("check contest.txt --out out").assert().success();
    run.stderr_eq("warning: out/plan.geojson is not from this run, and is left as it is\n");
    assert_eq!(folder.read("out/plan.geojson"), own);
}

#[test]
fn a_written_plan_checks_as_optimal() {
    let folder = Folder::new();
    for (rules, code) in
        [("", 0), ("--speed 3.7 --max-time 15", 1), ("--close S1", 1), ("--max-time 0", 1)]
    {
        let planned = folder.json(&format!("plan TABLES {rules} --out out"), code);
        let checked = folder.json(&format!("check TABLES {rules} --plan out/plan.csv"), code);
        assert_eq!(checked["verdict"], "optimal");
        assert_eq!(checked["plan"], planned["plan"]);
    }
}

#[test]
fn no_id_becomes_a_formula_and_each_reads_back() {
    let ids = [
        "=A1",
        "+1",
        "-1-1",
        "@x",
        "＝1＋1",
        "＋1",
        "－1",
        "＠x",
        "'=A1",
        "''-2",
        "'tis",
        "a;=1",
        "a,\"b\"",
        "two\nlines",
        "007",
        "é",
    ];
    let folder = Folder::new();
    let features = ids.map(|id| {
        // An input that was never guarded has one apostrophe too many for the reader to remove.
        let guarded = id.starts_with('\'') && id.trim_start_matches('\'').starts_with(['=', '-']);
        format!("\"{}{}\",1,50.31,-4.52\n", if guarded { "'" } else { "" }, id.replace('"', "\"\""))
    });
    folder.write("buildings.csv", format!("id,people,lat,lon\n{}", features.concat()));
    folder.evac("plan TABLES --out out").assert().success();
    let plan = folder.read("out/plan.csv");
    assert!(plan.starts_with('\u{feff}'));
    assert!(plan.split([',', '\n']).all(|cell| {
        !cell.trim_start_matches('"').starts_with(|first| "=+-@＝＋－＠".contains(first))
    }));

    let checked = folder.json("check TABLES --plan out/plan.csv", 0);
    let read_back: Vec<_> =
        checked["plan"].as_array().unwrap().iter().map(|trip| &trip["building"]).collect();
    assert_eq!(read_back, ids);
    assert_eq!(checked["verdict"], "optimal");
}

#[test]
fn files_that_a_release_wrote_still_read() {
    let folder = Folder::new();
    for name in ["plan.csv", "times.csv"] {
        fs::copy(test_file("stored/0.1").join(name), folder.path(name)).unwrap();
    }
    let by_position = folder.json("check TABLES --plan plan.csv", 0);
    let by_table = folder.json("check TABLES --plan plan.csv --times times.csv", 0);
    assert_eq!([&by_position["verdict"], &by_table["verdict"]], ["optimal"; 2]);
    let [exact, rounded] = [by_position, by_table].map(|run| run["cost"].as_f64().unwrap());
    assert!((exact - rounded).abs() <= 120.0 * 0.5 / 60_000.0, "half a millisecond a person");
}

#[test]
fn exported_times_hold_every_pair_whatever_the_rules() {
    let folder = Folder::new();
    folder.evac(TROUBLE).args(["--export-times", "times.csv"]).assert().code(1);
    assert_eq!(
        folder.read("times.csv"),
        // A negative number is no formula, and has lost its apostrophe since.
        fs::read_to_string(test_file("stored/0.1/times.csv")).unwrap().replace("'-4,", "-4,")
    );
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let folder = Folder::new();
    fs::hard_link(folder.path("plan.csv"), folder.path("link.csv")).unwrap();
    let (before, shelters) = (folder.list("."), folder.read("shelters.csv"));
    folder.refuses("plan TABLES --out .", "shelters.csv: it is an input");
    folder.refuses("check TABLES --plan plan.csv --report link.csv", "it is an input");
    folder.refuses("check contest.txt --export-times ./contest.txt", "it is an input");
    folder.refuses("plan TABLES --report a --export-times ./a", "two outputs");
    let mut piped = folder.process("check --report contest.txt");
    let run = piped.stdin(fs::File::open(folder.path("contest.txt")).unwrap()).output().unwrap();
    assert_eq!(run.status.code(), Some(2));
    assert_eq!((folder.list("."), folder.read("shelters.csv")), (before, shelters));
}

#[test]
fn unusable_paths_are_refused_before_solving() {
    // Solving would fail on the speed.
    let refuses = |options, expected| {
        Folder::new().refuses(&format!("plan TABLES --speed 0 {options}"), expected)
    };
    refuses("--out plan.csv", "it is a file");
    refuses("--out plan.csv/below", "cannot write plan.csv/below");
    refuses("--report missing/report.html", "its folder does not exist");
    refuses("--report .", "it is a folder");
    refuses("--report report.html", "the speed is 0");
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    use super::*;

    /// A city of `count` buildings and as many shelters.
    fn crowd(count: usize) -> Folder {
        let folder = Folder::new();
        let rows: String =
            (0..count).map(|n| format!("N{n},{},{},1\n", 1000 + 7 * n, 1000 + n)).collect();
        folder.write("buildings.csv", format!("id,x,y,people\n{rows}"));
        folder.write("shelters.csv", format!("id,x,y,capacity\n{rows}"));
        folder
    }

    #[test]
    fn running_out_of_space_leaves_earlier_outputs_whole() {
        let folder = crowd(100);
        folder
            .evac("plan TABLES --out out --close N1 --export-times out/times.csv")
            .assert()
            .code(1);
        let contents = || {
            folder
                .list("out")
                .iter()
                .map(|name| folder.read(&format!("out/{name}")))
                .collect::<Vec<_>>()
        };
        let before = contents();
        // Every file fits but the last.
        let script = format!(
            "ulimit -f 32; exec \"$0\" plan {} --out out --export-times out/times.csv",
            crate::TABLES
        );
        let mut shell = Command::new("sh");
        let run =
            shell.args(["-c", &script, env!("CARGO_BIN_EXE_evac")]).current_dir(folder.path("."));
        let run = run.output().unwrap();
        assert_eq!(run.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&run.stderr).contains("cannot write out/times.csv"));
        assert_eq!(contents(), before);
    }

    #[test]
    fn an_interrupt_leaves_no_file_behind() {
        let folder = crowd(1500);
        let mut child =
            folder.process("plan TABLES --out out --export-times out/times.csv").spawn().unwrap();
        while !folder.path("out").exists() || folder.list("out").len() < 5 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(2));
        assert_eq!(folder.list("out"), [""; 0]);
    }

    #[test]
    fn a_closed_pipe_ends_quietly_with_the_files_written() {
        let folder = Folder::new();
        for line in
            ["plan TABLES --json --out out", "check contest.txt", "completions bash", "--help"]
        {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            let run = folder.process(line).stdout(writer).stderr(Stdio::piped()).output().unwrap();
            assert_eq!((run.status.code(), run.stderr), (Some(0), Vec::new()), "{line}");
        }
        assert_eq!(folder.list("out"), ALL);
    }

    #[test]
    fn links_and_permissions_survive() {
        let folder = Folder::new();
        let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode();
        folder.write("ordinary", "");
        folder.write("private.csv", "");
        fs::set_permissions(folder.path("private.csv"), fs::Permissions::from_mode(0o600)).unwrap();
        symlink("private.csv", folder.path("link.csv")).unwrap();
        folder.evac("plan TABLES --export-times link.csv --out out").assert().success();
        assert!(
            folder.path("link.csv").is_symlink() && folder.read("private.csv").contains("minutes")
        );
        assert_eq!((mode("private.csv") & 0o777, mode("out/plan.csv")), (0o600, mode("ordinary")));
    }
}
