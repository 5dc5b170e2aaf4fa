//! Studies of several scenarios.

use std::fs;

use serde_json::{Value, json};

use super::Folder;

const HEAD: &str = "buildings = 'buildings.csv'\nshelters = 'shelters.csv'\n";
const FLOOD: &str = "id,depth,wkt\n1,2,\"POLYGON ((-4.524 50.3, -4.5 50.3, -4.5 50.33, -4.524 50.33))\"\n\
                     2,0.1,\"POLYGON ((-4.54 50.3, -4.524 50.3, -4.524 50.313, -4.54 50.313))\"\n";
const ROADS: &str =
    "wkt\n\"LINESTRING (-4.53 50.318, -4.53 50.311, -4.51 50.311, -4.51 50.318)\"\n";

fn timeless(mut answer: Value) -> Value {
    let keys = answer.as_object_mut().unwrap();
    keys.retain(|key, _| key != "solve_seconds" && key != "name");
    answer
}

fn answer(folder: &Folder, line: &str) -> Value {
    let output = folder.process(line).arg("--json").output().unwrap();
    serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{line}: {}", String::from_utf8_lossy(&output.stderr)))
}

/// Each differs from an earlier one in a single option, which must not get what that one read.
#[test]
fn each_scenario_gives_the_tables_and_json_of_its_own_run() {
    let scenarios = [
        ("", "plan"),
        ("capacity = 20", "plan --capacity 20"),
        ("people = 7", "plan --people 7"),
        ("hazard = ['flood.csv']", "plan --hazard flood.csv"),
        ("hazard = ['flood.csv']\nshare = 0.5", "plan --hazard flood.csv --share 0.5"),
        (
            "hazard = 'flood.csv'\nhazard-where = 'depth>1'",
            "plan --hazard flood.csv --hazard-where depth>1",
        ),
        ("roads = 'roads.csv'", "plan --roads roads.csv"),
        ("roads = 'roads.csv'\nblock = ['flood.csv']", "plan --roads roads.csv --block flood.csv"),
        ("roads = 'roads.csv'\nclose = ['S1']", "plan --roads roads.csv --close S1"),
        ("plan = 'plan.csv'", "check --plan plan.csv"),
        (
            "plan = 'plan.csv'\nshelter-where = ['id!=S1']",
            "check --plan plan.csv --shelter-where id!=S1",
        ),
        ("plan = 'plan.csv'\nforbid = ['forbid.csv']", "check --plan plan.csv --forbid forbid.csv"),
        ("nearest = true", "check --nearest"),
    ];
    let folder = Folder::new();
    folder.write("flood.csv", FLOOD);
    folder.write("roads.csv", ROADS);
    let table =
        |(at, (keys, _)): (usize, &(&str, &str))| format!("[[scenario]]\nname = 'n{at}'\n{keys}\n");
    folder.write(
        "town.toml",
        HEAD.to_owned() + &scenarios.iter().enumerate().map(table).collect::<String>(),
    );
    let study = answer(&folder, "study town.toml --out all");
    for (at, (_, line)) in scenarios.iter().enumerate() {
        let own = answer(&folder, &format!("{line} TABLES --out one{at}"));
        assert_eq!(timeless(study["scenarios"][at].clone()), timeless(own), "{line}");
        assert_eq!(folder.list(&format!("all/n{at}")), folder.list(&format!("one{at}")), "{line}");
        for name in folder.list(&format!("one{at}")) {
            let [of_study, own] = [format!("all/n{at}"), format!("one{at}")]
                .map(|it| folder.read(&format!("{it}/{name}")));
            assert_eq!(of_study, own, "{line}: {name}");
        }
    }
}

#[test]
fn a_saved_study_runs_again_to_the_same_answer() {
    let folder = Folder::new();
    folder.write("flood.csv", FLOOD);
    fs::create_dir(folder.path("kept")).unwrap();
    for line in [
        "plan TABLES --hazard flood.csv --hazard-where depth>0 --hazard-where depth<1 --share 30% --whole",
        "check TABLES --plan plan.csv --close +S3 --capacity unlimited --title \"a'b\\",
    ] {
        let own = answer(&folder, &format!("{line} --save-study kept/town.toml"));
        // Warnings name a file by the way to it.
        let again = answer(&folder, "study kept/town.toml").to_string().replace("kept/../", "");
        let again: Value = serde_json::from_str(&again).unwrap();
        assert_eq!(timeless(again["scenarios"][0].clone()), timeless(own), "{line}");
    }
}

/// A pipe has nothing to give a second time.
#[cfg(unix)]
#[test]
fn an_input_is_read_once() {
    let folder = Folder::new();
    let scenarios =
        "[[scenario]]\n[[scenario]]\ncapacity = 1\n[[scenario]]\nhazard = 'flood.csv'\n";
    folder.write("flood.csv", FLOOD);
    folder.write("town.toml", HEAD.replace("buildings.csv", "/dev/stdin") + scenarios);
    let run = folder.evac("study town.toml --json").stdin(folder.read("buildings.csv")).assert();
    let study: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    assert_eq!(study["scenarios"][1]["placed"], json!(3));
}

#[test]
fn a_fault_has_its_line_and_the_nearest_spelling() {
    let folder = Folder::new();
    for (keys, expected) in [
        ("hazzard = 'x'", "line 4: there is no key 'hazzard'; the nearest is 'hazard'"),
        ("max_time = 5", "the nearest is 'max-time'"),
        ("share = 7", "line 4: invalid value for share"),
        ("out = '..'", "does not say what to write"),
        ("name = 'a'\n[[scenario]]\nname = 'a'", "two scenarios are named 'a'"),
        ("name = \"open", "line 4"),
    ] {
        folder.write("town.toml", format!("{HEAD}[[scenario]]\n{keys}\n"));
        folder.refuses("study town.toml", expected);
    }
}

#[test]
fn no_name_leaves_the_folder_or_becomes_markup() {
    let long = "長".repeat(300);
    let names = [
        "../../up",
        "/root",
        "..",
        "",
        "CON",
        "a\\b",
        "A/B",
        "comparison.csv",
        "=1+1",
        "<script>x()</script>",
        "\0\n",
        &long,
    ];
    let folder = Folder::new();
    let table = |name: &&str| format!("[[scenario]]\nname = {}\n", json!(name));
    folder.write("town.toml", HEAD.to_owned() + &names.iter().map(table).collect::<String>());
    fs::create_dir_all(folder.path("a/b")).unwrap();
    let before = folder.list("");
    let study = answer(&folder, "study town.toml --out a/b/out --report a/b/out/all.html");
    assert_eq!(
        (folder.list(""), folder.list("a"), folder.list("a/b")),
        (before, vec!["b".into()], vec!["out".into()])
    );
    assert_eq!(folder.list("a/b/out").len(), names.len() + 2);
    for (at, name) in names.iter().enumerate() {
        assert_eq!(study["scenarios"][at]["name"], *name);
    }
    assert!(!folder.read("a/b/out/all.html").contains("<script>x()"));
    assert!(folder.read("a/b/out/comparison.csv").contains("'=1+1"));
}
