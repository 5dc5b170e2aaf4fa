//! Groups, aims, plans in force, arrivals and studies, with what the core gained for them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use evac_adapter::job::{Answer, Comparison, Request, Setting, Study, Warnings};
use evac_adapter::read::{Files, Shapes};
use evac_adapter::{
    Aim, Arrival, Assignment, Building, City, Group, GroupRules, GroupTotals, Plan, Scenario,
    Shelter, Site, Sites, UnplacedReason, Violation,
};
use mcf_core::classes::{Budgeted, Class, Classes, Restated};
use mcf_core::transport::{Costs, PathStep, Paths, Shipment, Target, TimedNetwork, Transport};
use mcf_core::{CancelToken, Options};

use crate::pin;

fn city() -> City {
    let (mut buildings, mut shelters) = (Sites::new(), Sites::new());
    buildings.push(Site::new("Mill", 30).at_xy(0.0, 0.0)).unwrap();
    shelters.push(Site::new("Loft", 40).at_xy(80.0, 0.0)).unwrap();
    shelters.push(Site::new("Clinic", 40).at_xy(160.0, 0.0)).unwrap();
    City::new(buildings, shelters).unwrap()
}

#[test]
fn groups_have_rules_and_totals() {
    let city = city();
    let frail = GroupRules::new("frail", [5])
        .speed_kmh(2.4)
        .needs([false, true])
        .places([9, 4])
        .priority(1);
    let scenario = Scenario::new(&city)
        .group(frail)
        .group(GroupRules::others().prefers([true, false]))
        .aim(Aim::Longest);
    let outcome = scenario.plan().unwrap();
    let GroupTotals { name, people, placed, preferred, mean_minutes, longest_minutes, .. } =
        outcome.groups(outcome.best())[0];
    pin!((name, people, placed, preferred) => (&str, u64, u64, Option<u64>) = ("frail", 5, 4, None));
    pin!([mean_minutes, longest_minutes] => [f64; 2] = [4.0; 2]);
    pin!(outcome.group_name(outcome.unplaced()[0].group) => Option<&str> = Some("frail"));
    pin!(outcome.bottlenecks()[0].groups.clone() => Vec<Group> = [Group::new(0)]);
    pin!(outcome.best().iter().next().unwrap().group.map(Group::index) => Option<usize> = Some(0));
    pin!(outcome.must_leave(Building::new(0)) => bool = true);

    let trip = |shelter, people| {
        Assignment::new(Building::new(0), Shelter::new(shelter), people).in_group(Group::new(0))
    };
    let checked = scenario
        .aim(Aim::Total)
        .check(&Plan::new([trip(1, 5), trip(0, 25).in_group(Group::new(1))]).unwrap())
        .unwrap();
    let audit = checked.audit().unwrap();
    let over =
        audit.violations().iter().find(|it| matches!(it, Violation::OverPlaces { people: 1, .. }));
    pin!(over.and_then(Violation::group) => Option<Group> = trip(1, 5).group);
    pin!(audit.edits().map(|edit| edit.places_lost()).sum() => u64 = 1);
    pin!(audit.edits().flat_map(|edit| edit.moves()).all(|step| step.group.is_some()) => bool = true);
}

#[test]
fn a_plan_in_force_changes_within_a_budget() {
    let city = city();
    let scenario = Scenario::new(&city).within(&["east"], &["west", "east"]);
    let nearest: Plan = Scenario::new(&city).nearest().unwrap();
    let outcome = scenario.clone().update().max_moved(10).check(&nearest).unwrap();
    let remaining: &[Violation] = outcome.audit().unwrap().remaining();
    assert!(matches!(remaining, [Violation::Unsuitable { people: 20, .. }]));
    pin!(scenario.together(&["mills"]).plan().unwrap().best().total_minutes() => f64 = 60.0);
}

#[test]
fn a_hazard_arrives() {
    let (city, mut low) = (city(), Shapes::new());
    low.push_polygon([[[-9.0, -9.0], [40.0, -9.0], [40.0, 9.0], [-9.0, 9.0]]]).unwrap();
    let scenario = Scenario::new(&city).arrival(Arrival::new(&low, &[2.0]).unwrap()).delay(1.6);
    let outcome = scenario.check(&Scenario::new(&city).nearest().unwrap()).unwrap();
    pin!(outcome.people_too_late() => u64 = 30);
    pin!(outcome.unplaced()[0].reason => UnplacedReason = UnplacedReason::TooLate);
    assert!(matches!(
        outcome.audit().unwrap().violations(),
        [Violation::TooLate { people: 30, group: None, .. }]
    ));
}

#[test]
fn a_request_becomes_a_study() {
    let (mut files, mut request, mut options) = (Files::new(), Request::plan(), Request::plan());
    files.insert("homes.csv", "id,x,y,people\nMill,0,0,30\n");
    files.insert("halls.csv", "id,x,y,capacity\nGym,800,0,50\n");
    request.set("buildings", "homes.csv").unwrap().set("shelters", "halls.csv").unwrap();
    files.insert("town.toml", request.to_study(Path::new("town.toml")).unwrap());
    options.set("out", "out").unwrap();
    let study =
        Study::read(Path::new("town.toml"), &options, &files, &mut Warnings::new()).unwrap();
    let (outputs, [inputs, folders]): (Vec<PathBuf>, [&[PathBuf]; 2]) =
        (study.outputs(), [study.inputs(), study.folders()]);
    assert_eq!((inputs.len(), folders.len()), (3, 2));
    pin!(study.jobs().any(|job| job.searches()) => bool = false);
    let comparison: Comparison<'_> =
        study.solve(|scenario| scenario, &mut Warnings::new()).unwrap();
    let (answers, mut table): (&[Answer<'_>], _) = (comparison.answers(), Vec::new());
    comparison.write(outputs.last().unwrap(), &mut table).unwrap();
    comparison.print(std::io::sink()).unwrap();
    assert!(
        answers.len() == 1
            && !comparison.has_trouble()
            && table.ends_with(b"Scenario 1,,30,0,300,10,10,,,\n")
    );
    pin!(Setting::all().iter().any(|it| it.is_for_study() && it.shapes_answer()) => bool = false);
}

#[test]
fn classes_are_restated_and_budgeted() {
    let (costs, options) = (Costs::from_fn(1, 2, |_, column| Some([1, 5][column])), Options::new());
    let classes = [Class::new(&[6], &costs)
        .columns(&[0, 1])
        .limits(&[4, 9])
        .prefers(&[false; 2])
        .priority(1)];
    let given = [Shipment::new(0, 1, 6)];
    let problem =
        Classes::new(&classes, &[9, 9]).max_cost(5).forbid(&[]).given(&given).charge_per_move(0);
    let restated: Restated<'_> = problem.restate().unwrap();
    let plain = restated.transport().solve().unwrap();
    let (shipments, _): (Vec<Shipment>, Vec<i64>) =
        restated.shipments(plain.shipments(), plain.unit_costs());
    pin!(restated.owner(restated.column_count()) => Option<usize> = None);
    pin!(restated.column(0) < restated.column_count() => bool = true);
    let best = restated.interpret(plain).unwrap();
    assert_eq!((best.cost(), best.shipments()), (14, &shipments[..]));
    assert_eq!(problem.solve_with(&options).unwrap().cost(), 14);
    problem.restate_around(&shipments).unwrap();
    pin!(problem.least_max_cost(&best, &options).unwrap() => Option<i64> = Some(5));
    let within: Budgeted = problem.solve_within_moves(1, &options).unwrap();
    pin!(within.bound() => Option<i128> = Some(26));
    pin!(within.unit_costs() => &[i64] = [1, 5]);
    let _: (i64, &[(u64, i128)], &[Shipment]) =
        (within.charge(), within.corners(), within.shipments());

    let plain = Transport::new(&[6], &[9, 9], &costs);
    let best = plain.break_ties(plain.solve().unwrap(), |_, _| 0, &options).unwrap();
    pin!(plain.cheapest(&[0], Some(&best), &options).unwrap().1 => Vec<i64> = [1]);
    pin!(CancelToken::from(Arc::new(AtomicBool::new(true))).is_cancelled() => bool = true);
}

#[test]
fn edges_have_deadlines() {
    let points = Costs::euclidean(&[[0.0; 2]; 2], &[[3.0, 4.0]], 1.0).unwrap();
    assert_eq!(
        points.only_where(|row, _| row == 1).unwrap().of_column(0).unwrap(),
        [None, Some(5)]
    );
    let (network, target) =
        (TimedNetwork::new(2, [(0, 1, 5, [3, 0])]).unwrap(), Target::new(1, 2, 7));
    pin!(network.latest_departures([target]) => Vec<i64> = [2, 7]);
    let Paths { steps, starts, .. } = network.paths(&[(0, 1), (0, 3)], target);
    pin!(starts => Vec<Option<(i64, Option<usize>)>> = [Some((8, Some(0))), None]);
    let PathStep { edge, is_reversed, next, .. } = steps[0];
    pin!((edge, is_reversed, next) => (usize, bool, Option<usize>) = (0, false, None));
    assert_eq!(
        Costs::timed(&network, [Some((0, 1))], [Some(target)]).unwrap().of_column(0).unwrap(),
        [Some(8)]
    );
}
