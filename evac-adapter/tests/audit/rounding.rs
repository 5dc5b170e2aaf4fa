//! A saving no larger than the rounding of its trips is no saving.

use evac_adapter::{Assignment, Building, City, Plan, Scenario, Shelter, Site, Sites};
use evac_adapter::{Times, TimesUnit, Travel, Verdict};
use rand::rngs::StdRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

const SITES: usize = 6;
type Place = for<'a> fn(Site<'a>, f64) -> Site<'a>;

/// Buildings, and beyond them shelters, along one line. Every plan that fills the same shelters
/// takes the same time. The last shelter is the nearest.
fn line(rng: &mut StdRng, place: Place, spare: u64) -> (City, [Vec<f64>; 2]) {
    let mut along = [0.0, 500.0]
        .map(|start| (0..SITES).map(|_| start + rng.random_range(0.0..400.0)).collect::<Vec<_>>());
    along[1].push(450.0);
    let [buildings, shelters] = along.each_ref().map(|distances| {
        let mut sites = Sites::new();
        for (index, &distance) in distances.iter().enumerate() {
            let (id, count) = (index.to_string(), if index < SITES { 50 } else { spare });
            sites.push(place(Site::new(&id, count), distance)).unwrap();
        }
        sites
    });
    (City::new(buildings, shelters).unwrap(), along)
}

#[test]
fn ties_along_a_line_move_nobody_however_trips_are_rounded() {
    let diagonal: Place = |site, at| site.at_xy(at, at);
    let meridian: Place = |site, at| site.at_lat_lon(50.0 + at / 1e5, 8.0);
    for seed in 0..120 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let spare = rng.random_range(0..=1) * 50;
        let (city, [homes, sites]) =
            line(rng, if seed % 4 == 0 { meridian } else { diagonal }, spare);
        let minutes = |b: Building, s: Shelter| Some((sites[s.index()] - homes[b.index()]) / 80.0);
        let travel = match seed % 4 {
            0 | 1 => Travel::default(),
            2 => Travel::grid(),
            _ => Travel::table(Times::from_fn(&city, TimesUnit::Minutes, minutes).unwrap()),
        };
        let mut shelters: Vec<_> = (0..SITES).map(Shelter::new).collect();
        shelters.shuffle(rng);
        let trips = (0..SITES).map(|at| Assignment::new(Building::new(at), shelters[at], 50));
        let outcome =
            Scenario::new(&city).travel(travel).check(&Plan::new(trips).unwrap()).unwrap();

        // Room in the nearest shelter is worth one real move, and no more than one.
        let audit = outcome.audit().unwrap();
        let verdict = if spare > 0 { Verdict::Suboptimal } else { Verdict::Optimal };
        assert_eq!((audit.verdict(), audit.people_moved()), (verdict, spare), "seed {seed}");
    }
}

#[test]
fn a_saving_just_beyond_the_rounding_counts() {
    let (mut buildings, mut shelters) = (Sites::new(), Sites::new());
    buildings.push(Site::new("A", 9).at_xy(0.0, 0.0)).unwrap();
    for (id, metres) in [("near", 100.0), ("1 mm on", 100.001), ("2 mm on", 100.002)] {
        shelters.push(Site::new(id, 9).at_xy(metres, 0.0)).unwrap();
    }
    let city = City::new(buildings, shelters).unwrap();
    let verdicts = [1, 2].map(|shelter| {
        let plan =
            Plan::new([Assignment::new(Building::new(0), Shelter::new(shelter), 9)]).unwrap();
        Scenario::new(&city).check(&plan).unwrap().audit().unwrap().verdict()
    });
    assert_eq!(verdicts, [Verdict::Optimal, Verdict::Suboptimal]);
}

#[test]
fn the_prices_of_a_check_prove_its_plan() {
    let mut exact = 0;
    for seed in 0..200 {
        let rng = &mut StdRng::seed_from_u64(seed);
        // Within a few millimetres of each other, so that rounding decides much.
        let reach = [0.01, 900.0][seed as usize % 2];
        let metres: Vec<[f64; SITES]> = (0..12)
            .map(|_| [0; SITES].map(|_| (rng.random_range(0.0..reach) * 1e3_f64).round() / 1e3))
            .collect();
        let [buildings, shelters] = [(12, 5), (SITES, 11)].map(|(count, size)| {
            let mut sites = Sites::new();
            (0..count).for_each(|at| sites.push(Site::new(&at.to_string(), size)).unwrap());
            sites
        });
        let city = City::new(buildings, shelters).unwrap();
        let length = |b: Building, s: Shelter| Some(metres[b.index()][s.index()]);
        let travel = Travel::table(Times::from_fn(&city, TimesUnit::Metres, length).unwrap());
        let scenario = Scenario::new(&city).travel(travel);
        let trips = (0..12).map(|at| Assignment::new(Building::new(at), Shelter::new(at / 2), 5));
        let outcomes = [scenario.check(&Plan::new(trips).unwrap()), scenario.plan()];
        let [checked, planned] = outcomes.map(Result::unwrap);

        let prices = [&checked, &planned]
            .map(|it| (0..SITES).map(|at| it.price(Shelter::new(at)).unwrap()).collect::<Vec<_>>());
        for trip in checked.best().iter() {
            let paid = |at: usize| metres[trip.building.index()][at] + 80.0 * prices[0][at];
            assert!((0..SITES).all(|at| paid(trip.shelter.index()) < paid(at) + 0.0011), "{seed}");
        }
        if checked.best().total_minutes() == planned.best().total_minutes() {
            assert_eq!(prices[0], prices[1], "seed {seed}");
            exact += 1;
        }
    }
    assert!((100..200).contains(&exact), "{exact}");
}
