//! Units, rounding, and input that the library refuses.

use evac_adapter::{Assignment, Building, City, Plan, Scenario, Shelter, Site, Sites};
use evac_adapter::{Times, TimesUnit, Travel, write};

fn sites(list: &[Site<'_>]) -> Sites {
    let mut sites = Sites::new();
    list.iter().for_each(|&site| sites.push(site).unwrap());
    sites
}

fn one_trip(home: Site<'_>, shelter: Site<'_>) -> City {
    City::new(sites(&[home]), sites(&[shelter])).unwrap()
}

fn planar(x: f64, y: f64) -> City {
    one_trip(Site::new("A", 1).at_xy(0.0, 0.0), Site::new("S", 1).at_xy(x, y))
}

fn total(city: &City, travel: Travel) -> f64 {
    Scenario::new(city).travel(travel).plan().unwrap().best().total_minutes()
}

#[test]
fn each_way_of_travel_has_its_unit_and_resolution() {
    assert_eq!(total(&planar(240.0, 320.0), Travel::default()), 5.0);
    assert_eq!(total(&planar(240.0, 320.0), Travel::euclidean().speed_kmh(6.0)), 4.0);
    assert_eq!(total(&planar(80.0004, 0.0), Travel::default()), 1.0);
    assert_eq!(total(&planar(1.2504, -2.0), Travel::grid().speed_kmh(9.0)), 4.25);

    // One degree of the equator, across the antimeridian, is 111,195.080 m.
    let globe = one_trip(
        Site::new("A", 1).at_lat_lon(0.0, 179.5),
        Site::new("S", 1).at_lat_lon(0.0, -179.5),
    );
    assert_eq!(total(&globe, Travel::default()), 111_195_080.0 / 80_000.0);

    let nowhere = one_trip(Site::new("A", 1), Site::new("S", 1));
    for (unit, value) in
        [(TimesUnit::Minutes, 1.5), (TimesUnit::Seconds, 90.0004), (TimesUnit::Metres, 120.0)]
    {
        let times = Times::from_fn(&nowhere, unit, |_, _| Some(value)).unwrap();
        assert_eq!(total(&nowhere, Travel::table(times)), 1.5);
    }
}

#[test]
fn a_trip_of_just_the_limit_is_allowed() {
    let city = planar(88.0, 0.0);
    let unplaced =
        |limit| Scenario::new(&city).max_minutes(limit).plan().unwrap().people_unplaced();
    assert_eq!([1.1, 1.0999, 0.0, f64::INFINITY].map(unplaced), [0, 1, 1, 0]);
}

#[test]
fn a_total_beyond_the_precision_of_floats_is_written_exactly() {
    let many = 999_999_999_999;
    let city = one_trip(
        Site::new("A", many).at_xy(0.0, 0.0),
        Site::new("S", many).at_xy(999_999_998.0, 0.0),
    );
    let mut json = Vec::new();
    let outcome = Scenario::new(&city).travel(Travel::grid()).plan().unwrap();
    write::json(&outcome, Default::default(), &mut json).unwrap();
    let cost = format!("\"cost\": {},", u128::from(many) * 999_999_999);
    assert!(String::from_utf8(json).unwrap().contains(&cost));
}

#[test]
fn settings_that_do_not_fit_are_errors() {
    let city = planar(1.0, 1.0);
    let (home, stranger) = (Building::new(0), Shelter::new(1));
    let other = City::new(Sites::new(), Sites::new()).unwrap();
    let foreign = Times::from_pairs(&other, TimesUnit::Minutes, []).unwrap();
    let scenario = || Scenario::new(&city);
    let cases = [
        (scenario().travel(Travel::default().speed_kmh(0.0)), "the speed is 0"),
        (scenario().max_minutes(f64::NAN), "the longest trip is NaN"),
        (scenario().min_saving(-1.0), "the least saving is -1"),
        (scenario().close(stranger), "no shelter at index 1"),
        (scenario().forbid([(Building::new(7), stranger)]), "no building at index 7"),
        (scenario().travel(Travel::great_circle()), "needs latitude and longitude"),
        (scenario().travel(Travel::table(foreign)), "make them for this city"),
    ];
    for (scenario, expected) in cases {
        let message = scenario.plan().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    let plan = Plan::new([Assignment::new(home, stranger, 1)]).unwrap();
    assert!(scenario().check(&plan).unwrap_err().to_string().contains("no shelter at index 1"));
    let nowhere = one_trip(Site::new("A", 1), Site::new("S", 1));
    assert!(Scenario::new(&nowhere).plan().unwrap_err().to_string().contains("no positions"));
}

#[test]
fn cities_and_plans_that_make_no_sense_are_errors() {
    let refused = |list: &[Site<'_>]| {
        City::new(sites(list), sites(&[Site::new("S", 1).at_xy(0.0, 0.0)])).unwrap_err().to_string()
    };
    let site = Site::new("A", 1);
    assert!(refused(&[site, site]).contains("used twice"));
    assert!(refused(&[Site::new("A", u64::MAX)]).contains("over the limit"));
    assert!(refused(&[site.at_xy(f64::NAN, 0.0)]).contains("x and y must be within"));
    assert!(refused(&[site.at_lat_lon(500.0, 0.0)]).contains("latitude must be within"));
    assert!(refused(&[site.at_lat_lon(5.0, 0.0)]).contains("same kind of position"));
    assert!(sites(&[site]).push(Site::new("B", 1).at_xy(0.0, 0.0)).is_err());
    assert!(Plan::new([Assignment::new(Building::new(0), Shelter::new(0), u64::MAX); 2]).is_err());
    assert!(Times::from_fn(&planar(0.0, 0.0), TimesUnit::Minutes, |_, _| Some(-1.0)).is_err());
}
