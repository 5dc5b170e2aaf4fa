//! What the report says. How it behaves in a browser is checked by the browsers of tests/checks.

use evac_adapter::report::Report;
use evac_adapter::{City, Outcome, Plan, Scenario, Shelter, Site, Sites, Travel};
use serde_json::{Value, json};

use crate::blocks::by_the_bridge;
use crate::extract::{rectangle, river_town};
use crate::routes::{on_foot, river_city};

fn page(outcome: &Outcome) -> String {
    let mut bytes = Vec::new();
    Report::new(outcome).write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn between<'a>(page: &'a str, start: &str, end: &str) -> &'a str {
    page.split_once(start).unwrap().1.split_once(end).unwrap().0
}

fn headline(outcome: &Outcome) -> String {
    between(&page(outcome), "<h1>", "</h1>").to_owned()
}

fn map_data(page: &str) -> Value {
    serde_json::from_str(between(page, "id=\"map-data\">", "</script>")).unwrap()
}

fn sites(name: &str, rows: impl IntoIterator<Item = [i32; 3]>) -> Sites {
    let mut sites = Sites::new();
    for (number, [x, y, count]) in (1..).zip(rows) {
        let id = format!("{number}");
        sites.push(Site::new(&id, count as u64).named(name).at_xy(x.into(), y.into())).unwrap();
    }
    sites
}

/// The contest's sample, with one name for every site.
fn sample(name: &str) -> City {
    let buildings = sites(name, [[-3, 3, 5], [-2, -2, 6], [2, 2, 5]]);
    City::new(buildings, sites(name, [[-1, 1, 3], [1, 1, 4], [-2, -2, 7], [0, -1, 3]])).unwrap()
}

fn plan(matrix: [[u64; 4]; 3]) -> Plan {
    let cells = (0..3).flat_map(|row| (0..4).map(move |column| (row, column)));
    let line = |(row, column): (usize, usize)| {
        let building = evac_adapter::Building::new(row);
        evac_adapter::Assignment::new(building, Shelter::new(column), matrix[row][column])
    };
    Plan::new(cells.map(line)).unwrap()
}

const GIVEN: [[u64; 4]; 3] = [[3, 1, 1, 0], [0, 0, 6, 0], [0, 3, 0, 2]];

fn on_grid(city: &City) -> Scenario<'_> {
    Scenario::new(city).travel(Travel::grid())
}

#[test]
fn the_verdict_is_one_sentence() {
    let city = sample("");
    let verdict = |matrix| headline(&on_grid(&city).check(&plan(matrix)).unwrap());
    assert_eq!(verdict(GIVEN), "Moving 2 people would cut the total travel time by 3.6%.");
    assert_eq!(
        verdict([[3, 0, 1, 1], [0, 0, 6, 0], [0, 4, 0, 1]]),
        "This plan is already the best possible."
    );
    assert_eq!(
        verdict([[5, 0, 0, 0], [0, 0, 6, 0], [0, 3, 0, 0]]),
        "This plan does not work as it stands: 1 shelter is overfull and 2 people are left out."
    );
    assert_eq!(
        headline(&on_grid(&city).plan().unwrap()),
        "Everyone has a place, 3.4 minutes away on average."
    );
    assert_eq!(
        headline(&on_grid(&city).close(Shelter::new(2)).plan().unwrap()),
        "Even in the best plan, 6 people have no place."
    );
}

#[test]
fn losing_a_place_is_never_a_saving() {
    let city = sample("");
    let outcome = on_grid(&city).close(Shelter::new(2)).check(&plan(GIVEN)).unwrap();
    assert!(headline(&outcome).ends_with("Even once repaired, 6 people have no place."));
    let page = page(&outcome);
    let figure = between(&page, "<dt>Lose their place</dt>", "</dd>");
    assert!(figure.contains("<strong>6</strong>"), "{figure}");
    assert!(!page.contains("Time saved") && page.contains("lose their place</b>"));
}

#[test]
fn a_place_that_goes_to_someone_nearer_is_lost_too() {
    let city = City::new(sites("", [[0, 0, 5], [800, 0, 5]]), sites("", [[80, 0, 5]])).unwrap();
    let verdict = |home| {
        let only =
            evac_adapter::Assignment::new(evac_adapter::Building::new(home), Shelter::new(0), 5);
        page(&Scenario::new(&city).check(&Plan::new([only]).unwrap()).unwrap())
    };
    let far = verdict(1);
    assert!(far.contains("if 5 places went to other people, but 5 people have no place."));
    assert!(far.contains("5 people lose their place to others") && !far.contains("Time saved"));
    let near = verdict(0);
    assert!(near.contains("already the best possible, but 5 people have no place."));
    assert!(near.contains("badge bad\">Not everyone placed"));
}

#[test]
fn the_map_holds_both_plans_and_the_edit() {
    let city = sample("");
    let data = map_data(&page(&on_grid(&city).check(&plan(GIVEN)).unwrap()));
    let trips = json!([
        [0, 0, 3, 3],
        [0, 1, 1, 0],
        [0, 2, 1, 1],
        [0, 3, 0, 1],
        [1, 2, 6, 6],
        [2, 1, 3, 4],
        [2, 3, 2, 1]
    ]);
    assert_eq!(data["trips"], trips);
    assert_eq!(data["edits"][0].as_array().unwrap().len(), 2);
    // Building 3 is 5 blocks east of building 1 and 1 block south, which is down on a screen.
    let blocks = |axis: &str| {
        let [first, third] = [0, 2].map(|place| data["places"][place][axis].as_f64().unwrap());
        ((third - first) * data["unit"].as_f64().unwrap()).round()
    };
    assert_eq!([blocks("x"), blocks("y")], [5.0, 1.0]);
}

#[test]
fn a_name_never_becomes_markup() {
    let name = "</script><!--<b id=x>\"'&lt;{{ 1 }}";
    let city = sample(name);
    let overfull = plan([[5, 0, 0, 0], [0, 0, 6, 0], [0, 3, 0, 0]]);
    let page = page(&on_grid(&city).close(Shelter::new(3)).check(&overfull).unwrap());
    assert!(!page.contains("<b id=x") && !page.contains("<!--"));
    assert_eq!(page.matches("</script>").count(), 2);
    assert_eq!(map_data(&page)["shelters"][0]["name"], format!("{name} (1)"));
}

#[test]
fn streets_are_drawn_and_credited_only_when_walked() {
    let city = river_city(100);
    let walked = page(&on_foot(&river_town(), &city).plan().unwrap());
    let lines = |class: usize| map_data(&walked)["streets"][class].as_array().unwrap().len();
    assert_eq!([0, 1, 2].map(lines), [1, 2, 0]);
    assert!(walked.contains("OpenStreetMap</a> contributors"));
    assert!(!page(&Scenario::new(&city).plan().unwrap()).contains("OpenStreetMap"));
}

#[test]
fn a_large_city_is_aggregated_with_nobody_lost() {
    let homes = sites("", (0..30_000).map(|home| [home % 200 * 10, home / 200 * 10, 2]));
    let city = City::new(homes, sites("", [[0, 0, 25_000], [2000, 1500, 25_000]])).unwrap();
    let page = page(&Scenario::new(&city).plan().unwrap());
    assert!(page.contains("The map aggregates 30,000 buildings"));
    let data = map_data(&page);
    let total = |list: &str, pointer: &str| -> u64 {
        let items = data[list].as_array().unwrap().iter();
        items.map(|item| item.pointer(pointer).unwrap().as_u64().unwrap()).sum()
    };
    assert!(data["places"].as_array().unwrap().len() <= 20_000);
    assert_eq!([total("places", "/buildings"), total("places", "/people")], [30_000, 60_000]);
    assert_eq!([total("trips", "/3"), total("places", "/unplaced/1")], [50_000, 10_000]);
}

#[test]
fn cities_with_nothing_to_show_still_get_a_sound_page() {
    for (buildings, shelters) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let on_one_spot = |count| sites("", vec![[7, 7, 3]; count]);
        let city = City::new(on_one_spot(buildings), on_one_spot(shelters)).unwrap();
        let scenario = Scenario::new(&city);
        for outcome in [scenario.plan(), scenario.check(&Plan::default())] {
            let page = page(&outcome.unwrap());
            let text = between(&page, "<body>", "<script");
            assert!(!text.contains("NaN") && !text.contains("inf%"), "{text}");
        }
    }
}

#[test]
fn neighbouring_catchments_differ_in_colour() {
    let homes = sites("", (0..900).map(|home| [home % 30 * 10, home / 30 * 10, 1]));
    let shelters = sites("", (0..36).map(|at| [at % 6 * 50 + 20, at / 6 * 50 + 20, 25]));
    let city = City::new(homes, shelters).unwrap();
    let data = map_data(&page(&Scenario::new(&city).plan().unwrap()));
    let colour = |at: usize| data["shelters"][at]["colour"][1].as_u64().unwrap();
    for at in 0..36 {
        assert_eq!(data["catchments"][1][at].as_array().unwrap().len(), 1);
        assert!(at % 6 == 5 || colour(at) != colour(at + 1));
        assert!(at >= 30 || colour(at) != colour(at + 6));
    }
}

#[test]
fn a_building_alone_in_another_catchment_is_named() {
    let homes = sites("", (0..25).map(|home| [home % 5 * 10, home / 5 * 10, 1]));
    let city = City::new(homes, sites("", [[-50, 20, 99], [900, 20, 99]])).unwrap();
    let banned = [4, 12].map(|home| (evac_adapter::Building::new(home), Shelter::new(0)));
    let page = page(&Scenario::new(&city).forbid(banned).plan().unwrap());
    assert!(page.contains("1 catchment falls into pieces, and 1 building lies alone"));
    assert!(page.contains("Building 13 goes to shelter 2, and all around it go to 1."));
}

#[test]
fn one_more_place_is_valued_in_a_shortage_too() {
    let city = City::new(sites("", [[0, 0, 5]]), sites("", [[160, 0, 4]])).unwrap();
    let page = page(&Scenario::new(&city).plan().unwrap());
    assert!(page.contains("+1 person, adds 2 min") && page.contains("✓ Verified"));
}

#[test]
fn the_hazard_and_the_block_are_told_and_drawn() {
    let town = river_town();
    let city = by_the_bridge(&town);
    let walks = town.streets().block(town.line(&[(0, 0), (0, 2500)])).connect(&city).unwrap();
    let flood = town.polygon(&[&rectangle((-100, 1500), (100, 1950))]);
    let page =
        page(&Scenario::new(&city).travel(Travel::streets(walks)).hazard(flood).plan().unwrap());
    assert!(page.contains("The hazard covers 70 people in 2 buildings, and closes 1 shelter"));
    assert!(page.contains("Shelter east hall is lost, with 100 places."));
    assert!(page.contains("30 people on the street at"));
    let data = map_data(&page);
    assert_eq!(
        ["hazards", "barriers", "blocked"].map(|it| data[it].as_array().unwrap().len()),
        [1; 3]
    );
    assert_eq!(data["shelters"][1]["state"], "lost");
    // The one route runs 1,900 m down the quay and 650 m west, in half metres.
    assert_eq!(data["routes"][1][0][0][2].as_array().unwrap()[2..], [0, 3800, -1300, 0]);
}

#[test]
fn a_choice_of_shelters_is_marked_bounded_and_charted() {
    let homes = sites("", [[0, 0, 10], [800, 0, 10], [1600, 0, 10]]);
    let city = City::new(homes, sites("", [[0, 0, 15], [800, 0, 15], [1600, 80, 15]])).unwrap();
    let page = page(&Scenario::new(&city).open_at_most(2).plan().unwrap());
    let data = map_data(&page);
    let states = |state: &str| (0..3).filter(|&at| data["shelters"][at]["state"] == state).count();
    assert_eq!((states("opened"), states("unopened")), (2, 1));
    let search = between(&page, "<p class=\"search\">", "</p>");
    assert!(search.contains("No plan with at most 2 shelters is quicker."), "{search}");
    let chart = between(&page, "id=\"opening-placed\"", "</section>");
    assert!(chart.contains("With 2 opened, 30 people have a place"), "{chart}");
    assert!(
        chart.contains("title=\"1 opened: 15 people placed, 3.3 minutes on average"),
        "{chart}"
    );
    assert!(
        chart.contains("title=\"3 opened: 30 people placed, 0.3 minutes on average"),
        "{chart}"
    );
}

#[test]
fn a_plan_with_whole_buildings_says_what_that_costs() {
    let city = City::new(sites("", [[0, 0, 30]]), sites("", [[80, 0, 20], [160, 0, 40]])).unwrap();
    let page = page(&Scenario::new(&city).whole_buildings().plan().unwrap());
    assert!(page.contains("Keeping buildings whole adds 20 person-minutes"));
    assert!(!page.contains("may be split") && !page.contains("No plan places more people, or"));
}
