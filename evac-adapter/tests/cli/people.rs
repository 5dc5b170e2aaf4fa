//! Groups, destinations, plans in force and arrivals, as the program words and writes them.

use serde_json::json;

use crate::Folder;

const TOWN: &str = "--buildings b.csv --shelters s.csv";

/// Three homes and two halls on a line, a minute apart.
fn town() -> Folder {
    let folder = Folder::new();
    folder.write(
        "b.csv",
        "id,people,old,club,x,y\nA,10,4,north,0,900\nB,10,0,north,80,900\nC,1,0,,160,900\n",
    );
    folder.write("s.csv", "id,capacity,lift,x,y\nNear,12,no,240,900\nFar,20,yes,320,900\n");
    folder
}

fn said(folder: &Folder, line: &str, code: i32) -> String {
    String::from_utf8(folder.evac(line).assert().code(code).get_output().stdout.clone()).unwrap()
}

#[test]
fn a_plan_with_groups_names_them_and_reads_back() {
    let (folder, line) = (town(), format!("{TOWN} --group old:people=old,speed=2.4,needs=lift"));
    let answer = folder.json(&format!("plan {line} --out out"), 0);
    let old =
        json!({"name": "old", "people": 4, "placed": 4, "mean_minutes": 8, "longest_minutes": 8});
    assert_eq!(answer["groups"][0], old);
    assert!(folder.read("out/plan.csv").contains("minutes,group\nA,Far,4,8,old\n"));
    assert_eq!(folder.json(&format!("check {line} --plan out/plan.csv"), 0)["verdict"], "optimal");
    folder.write("p.csv", "building,shelter\nA,Near\nB,Far\nC,Far\n");
    let text = said(&folder, &format!("check {line} --plan p.csv"), 1);
    assert!(
        text.contains(
            "Group old: Building A sends 4 people to shelter Near, which is not for them"
        ),
        "{text}"
    );
}

#[test]
fn bad_groups_are_refused_with_the_cause() {
    let folder = town();
    for (group, cause) in [
        ("old", "a name and keys"),
        ("old:speed=2", "people=HEADER"),
        ("old:people=old,pace=2", "no key 'pace'"),
        ("others:people=old", "take no people="),
        ("all:people=people --group old:people=old", "nobody is in two"),
    ] {
        folder.refuses(&format!("plan {TOWN} --group {group}"), cause);
    }
}

#[test]
fn every_building_that_leaves_has_a_destination_or_a_reason() {
    let folder = town();
    folder.json(&format!("plan {TOWN} --share 10% --max-time 2 --out out"), 1);
    let rows = "A,,1,,out-of-reach,Near,3\nB,Near,1,2,,,\nC,Near,0,1,,,\n";
    assert!(
        folder.read("out/destinations.csv").ends_with(rows),
        "{}",
        folder.read("out/destinations.csv")
    );
}

#[test]
fn a_lost_place_is_no_saving_and_the_first_line_says_who_has_none() {
    let folder = town();
    folder.write("p.csv", "building,shelter\nA,Far\nB,Near\nC,Near\n");
    let text = said(&folder, &format!("check {TOWN} --plan p.csv --max-time 2"), 1);
    assert!(
        text.contains("is a repair and leaves 10 people without a place")
            && !text.contains("saves"),
        "{text}"
    );
    folder.write("p.csv", "building,shelter\nB,Near\nC,Near\n");
    let text = said(&folder, &format!("check {TOWN} --plan p.csv --max-time 2"), 1);
    assert!(text.starts_with(
        "The plan is optimal: no valid plan takes less time. But 10 people have no place.\n"
    ));
}

#[test]
fn an_update_lists_what_is_new_and_gone_and_moves_nobody_whose_shelter_stays() {
    let folder = town();
    folder.write("p.csv", "building,shelter,people\nA,Far,7\nB,Near,13\nZ,Near,5\n");
    let answer = folder.json(&format!("check {TOWN} --plan p.csv --update --whole --out out"), 1);
    let lists = ["new_buildings", "vanished_buildings", "changed_buildings", "people_moved"]
        .map(|key| &answer[key]);
    assert_eq!(json!(lists), json!([["C"], ["Z"], [], 0]));
    assert!(folder.read("out/changes.csv").ends_with("new\nC,,Near,1,yes\n"));
}

#[test]
fn an_association_goes_to_one_shelter_and_a_budget_leaves_what_it_cannot_repair() {
    let folder = town();
    let plan = &folder.json(&format!("plan {TOWN} --together club"), 0)["plan"];
    assert_eq!([0, 1, 2].map(|at| plan[at]["shelter"].as_str().unwrap()), ["Far", "Far", "Near"]);
    let parted = folder.json(&format!("plan {TOWN} --together club --resize Far=19"), 0);
    assert!(
        parted["warnings"][0].as_str().unwrap().starts_with("1 association fits no one shelter")
    );
    let answer = folder.json(&format!("check {TOWN} --nearest --max-moved 4"), 1);
    assert_eq!([&answer["people_moved"], &answer["remaining_violations"][0]["people"]], [4, 5]);
}

#[test]
fn exits_need_dry_streets_and_are_named_by_their_street() {
    let folder = town();
    folder.write(
        "wave.csv",
        "minutes,WKT\n3,\"POLYGON((-100 890,200 890,200 910,-100 910,-100 890))\"\n",
    );
    // The street to the west ends 100 m beyond the water.
    folder.write("r.csv", "name,WKT\nHill Road,\"LINESTRING(-200 900,800 900)\"\n");
    let line = "--buildings b.csv --roads r.csv --arrival wave.csv --to-safety --delay 1";
    let answer = folder.json(&format!("plan {line} --out out"), 1);
    assert_eq!(
        (&answer["shelters"][0]["id"], &answer["shelters"][1]),
        (&json!("exit@200/900"), &json!(null))
    );
    assert_eq!(
        answer["unplaced_buildings"],
        json!([{"building": "A", "people": 10, "reason": "too-late"}])
    );
    assert!((answer["plan"][0]["spare_minutes"].as_f64().unwrap() - 0.5).abs() < 1e-3);
    let told = folder.read("out/destinations.csv");
    assert!(
        told.contains("A,,10,,too-late,,,,6.0") && told.contains("Exit on Hill Road"),
        "{told}"
    );
    folder.refuses(&format!("plan {TOWN} --arrival wave.csv --times b.csv"), "has no routes");
}

#[test]
fn a_long_walk_through_the_hazard_past_dry_ground_draws_a_warning() {
    let folder = town();
    folder.write("s.csv", "id,capacity,x,y\nHall,50,3000,900\n");
    for (width, warns) in [(50, true), (500, false)] {
        let [low, high] = [900 - width, 900 + width];
        let ring = format!("-{width} {low},2900 {low},2900 {high},-{width} {high},-{width} {low}");
        folder.write("z.csv", format!("id,WKT\n1,\"POLYGON(({ring}))\"\n"));
        let warnings =
            folder.json(&format!("plan {TOWN} --hazard z.csv"), 0)["warnings"].to_string();
        assert_eq!(
            warnings.contains("about 21 people over 750 m through the hazard"),
            warns,
            "{warnings}"
        );
    }
}
