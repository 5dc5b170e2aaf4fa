//! Cities, plans and audits.

use evac_adapter::*;

use crate::{Test, pin};

/// A mill of 30 people, with a hall for 20 one minute away and a school for 40 at ten minutes.
fn village() -> Result<(City, Building, [Shelter; 2]), Error> {
    let (mut buildings, mut shelters): (Sites, Sites) = (Sites::new(), Sites::default());
    buildings.push(Site::new("M", 30_u64).named("Mill").at_xy(0.0_f64, 0.0_f64))?;
    shelters.push(Site::new("H", 20).at_xy(80.0, 0.0))?;
    shelters.push(Site::new("S", 40).at_xy(800.0, 0.0))?;
    Ok((City::new(buildings, shelters)?, Building::new(0_usize), [0_usize, 1].map(Shelter::new)))
}

#[test]
fn a_city_is_read() -> Test {
    let (city, mill, [_, school]) = village()?;
    pin!((mill.index(), school.index()) => (usize, usize) = (0, 1));
    pin!((city.people(), city.capacity()) => (u64, u64) = (30, 60));
    assert!(city.has_positions() && !city.is_geographic());
    pin!(city.find_building("M") => Option<Building> = Some(mill));
    pin!(city.find_shelter("S") => Option<Shelter> = Some(school));
    let (buildings, shelters): (&Sites, &Sites) = (city.buildings(), city.shelters());
    pin!((buildings.len(), buildings.is_empty()) => (usize, bool) = (1, false));
    pin!(city.shelter(school) => Option<Site<'_>> = shelters.iter().last());

    let site: Site<'_> = city.building(mill).unwrap();
    pin!((site.id(), site.name(), site.count()) => (&str, Option<&str>, u64) = ("M", Some("Mill"), 30));
    pin!(site.position() => Option<Position> = Some(Position::Planar { x: 0.0, y: 0.0 }));
    let position = Position::Geographic { latitude: 1.0, longitude: 2.0 };
    assert_eq!(site.at_lat_lon(1.0, 2.0).position(), Some(position));
    Ok(())
}

#[test]
fn a_valid_plan_gets_edits() -> Test {
    let (city, mill, [hall, school]) = village()?;
    let plan: Plan = Plan::new([Assignment::new(mill, school, 30_u64)])?;
    let Assignment { building, shelter, people, .. } = plan.assignments()[0];
    pin!(plan.people(building, shelter) => u64 = people);
    let scenario: Scenario<'_> = Scenario::new(&city).min_saving(0.0_f64).threads(1_usize);
    let outcome: Outcome<'_> = scenario.check(&plan)?;
    pin!(City::people(outcome.city()) => u64 = 30);
    pin!(outcome.price(hall) => Option<f64> = Some(9.0));

    let best: &Trips = outcome.best();
    let Trip { building, shelter, people, minutes, .. } = best.iter().next().unwrap();
    pin!((building, shelter, people, minutes) => (Building, Shelter, u64, Option<f64>) = (mill, hall, 20, Some(1.0)));
    pin!((best.people(), best.load(school), best.split_buildings()) => (u64, u64, usize) = (30, 10, 1));
    pin!([best.total_minutes(), best.mean_minutes(), best.longest_minutes()] => [f64; 3] = [120.0, 4.0, 10.0]);

    let audit: &Audit = outcome.audit().unwrap();
    pin!((audit.verdict(), audit.people_moved()) => (Verdict, u64) = (Verdict::Suboptimal, 20));
    pin!(audit.given().plan() => &Plan = &plan);
    let edit: Edit<'_> = audit.edits().next().unwrap();
    pin!((edit.saving(), edit.is_repair(), edit.people()) => (f64, bool, u64) = (180.0, false, 20));
    let [step @ Move { building, from, to, people, .. }]: [Move; 1] = edit.moves().try_into()?;
    pin!((building, people) => (Building, u64) = (mill, 20));
    pin!([from, to] => [Option<Shelter>; 2] = [Some(school), Some(hall)]);
    assert!(step.describe(&city).to_string().contains("Mill"));
    let verdicts = [Verdict::Optimal, Verdict::Suboptimal, Verdict::Invalid];
    pin!(verdicts.map(Verdict::name) => [&'static str; 3] = ["optimal", "suboptimal", "invalid"]);
    Ok(())
}

#[test]
fn an_invalid_plan_gets_violations() -> Test {
    use Violation::*;
    let (city, mill, [hall, _]) = village()?;
    let outcome = Scenario::new(&city).check(&Plan::new([Assignment::new(mill, hall, 30)])?)?;
    let [violation]: [Violation; 1] = outcome.audit().unwrap().violations().try_into()?;
    let fields: (Option<Building>, Option<Shelter>, u64, Option<f64>) = match violation {
        OverCapacity { shelter, people, .. } | Closed { shelter, people, .. } => {
            (None, Some(shelter), people, None)
        }
        TooManySent { building, people, .. } | LeftOut { building, people, .. } => {
            (Some(building), None, people, None)
        }
        Forbidden { building, shelter, people, .. } | NoRoute { building, shelter, people, .. } => {
            (Some(building), Some(shelter), people, None)
        }
        TooFar { building, shelter, people, minutes, .. } => {
            (Some(building), Some(shelter), people, Some(minutes))
        }
        _ => panic!("{violation:?}"),
    };
    assert_eq!(fields, (None, Some(hall), 10, None));
    pin!(violation.kind() => &'static str = "over-capacity");
    assert!(violation.describe(&city).to_string().contains('H'));
    Ok(())
}

#[test]
fn rules_leave_people_unplaced() -> Test {
    use UnplacedReason::*;
    let (city, mill, [hall, school]) = village()?;
    let scenario = Scenario::new(&city).close(school).forbid([(mill, school)]).max_minutes(5.0_f64);
    let outcome: Outcome<'_> = scenario.plan()?;
    pin!((outcome.people_unplaced(), outcome.is_closed(school)) => (u64, bool) = (10, true));
    let [left @ Unplaced { building, people, reason, .. }]: [Unplaced; 1] =
        outcome.unplaced().try_into()?;
    pin!((building, people, reason) => (Building, u64, UnplacedReason) = (mill, 10, Full));
    pin!([NoRoute, OutOfReach, Full].map(UnplacedReason::name) => [&'static str; 3] = ["no-route", "out-of-reach", "full"]);
    assert!(left.describe(&city).to_string().contains(&reason.to_string()));
    let group: &Bottleneck = &outcome.bottlenecks()[0];
    pin!((group.shelters.clone(), group.lacking) => (Vec<Shelter>, u64) = (vec![hall], 10));
    assert!(group.describe(&city).to_string().contains("10"));
    Ok(())
}

#[test]
fn every_way_of_travel_is_chosen() -> Test {
    let (city, mill, [_, school]) = village()?;
    let total = |travel: Travel| -> Result<f64, Error> {
        Ok(Scenario::new(&city).travel(travel).plan()?.best().total_minutes())
    };
    assert_eq!(total(Travel::default())?, 120.0);
    assert_eq!(total(Travel::euclidean().speed_kmh(9.6_f64))?, 60.0);
    assert_eq!(total(Travel::grid())?, 20.0 * 81.0 + 10.0 * 801.0);
    assert!(!Travel::grid().uses_speed());
    let listed: Times = Times::from_pairs(&city, TimesUnit::Seconds, [(mill, school, 120.0_f64)])?;
    assert_eq!(total(Travel::table(listed))?, 60.0);
    for (unit, value) in [(TimesUnit::Minutes, 1.0_f64), (TimesUnit::Metres, 80.0)] {
        let times: Times = Times::from_fn(&city, unit, |_: Building, _: Shelter| Some(value))?;
        assert_eq!(total(Travel::table(times))?, 30.0);
    }

    let texts: Vec<String> = match total(Travel::great_circle()).unwrap_err() {
        Error::BadSite { id, reason, .. } => vec![id, reason],
        Error::BadValue { what, found, expected, .. } => vec![what, found, expected.to_owned()],
        Error::Mismatch { reason, .. } | Error::TooLarge { reason, .. } => vec![reason],
        other => panic!("{other}"),
    };
    assert!(texts.concat().contains("latitude"), "{texts:?}");
    Ok(())
}
