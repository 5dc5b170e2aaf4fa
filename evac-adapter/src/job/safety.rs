//! Exits as shelters, and doubts about a plan that keeps the rules.

use std::collections::BTreeMap;

use super::messages::{Error, Warnings};
use super::settings::Values;
use crate::domain::city::shapes::Point;
use crate::domain::streets::Streets;
use crate::domain::streets::surface::Surface;
use crate::domain::words::{self, count, people};
use crate::{City, Outcome, Site, Sites, Zone};

/// Dry ground counts as near within so many metres, and a walk through the hazard as far from so many.
const NEAR: f64 = 150.0;
const FAR: f64 = 750.0;
/// So many trips stand for all.
const SAMPLED_TRIPS: usize = 2000;

/// Adds a shelter without limit wherever a street leaves the hazards.
pub(super) fn with_exits(
    city: City,
    streets: &Streets,
    hazards: &[Zone],
    warnings: &mut Warnings,
) -> Result<City, Error> {
    // Without the buildings, so that no exit's position depends on them.
    let mut homes = Sites::new();
    homes.geographic = city.is_geographic();
    let bare = City::new(homes, city.shelters.clone()).map_err(Error::new)?;
    let walks = streets.connect(&bare).map_err(Error::new)?;
    let mut exits = BTreeMap::new();
    for exit in walks.exits(&bare, hazards) {
        let id = match exit.point {
            [lon, lat] if city.is_geographic() => format!("exit@{lat:.5}/{lon:.5}"),
            [x, y] => format!("exit@{x:.0}/{y:.0}"),
        };
        let name =
            if exit.street.is_empty() { "Exit".into() } else { format!("Exit on {}", exit.street) };
        exits.entry(id).or_insert((name, exit.point));
    }
    if exits.is_empty() {
        warnings.add(["--to-safety: no street leaves the hazard for dry streets that hold a shelter or add up \
                       to 500 m; check that the streets reach beyond it"]);
    }
    let (everyone, is_geographic) =
        (city.people().min(crate::domain::city::limits::MAX_COUNT), city.is_geographic());
    let sites = exits.iter().map(|(id, (name, [x, y]))| {
        let site = Site::new(id, everyone).named(name).safe(true);
        if is_geographic { site.at_lat_lon(*y, *x) } else { site.at_xy(*x, *y) }
    });
    city.with_unlimited(sites).map_err(Error::new)
}

pub(super) fn warn(values: &Values, outcome: &Outcome<'_>, warnings: &mut Warnings) {
    let (city, scenario) = (outcome.city(), outcome.scenario());
    warnings.add(outcome.parted_in_words());
    if let Some(arrival) = &scenario.arrival {
        let is_reached =
            |at: &crate::Shelter| arrival.minutes_at(city.shelters.points[at.index()]).is_finite();
        let used = city.all_shelters().filter(|&at| outcome.best().load(at) > 0);
        let unsafe_ones: Vec<_> =
            used.filter(|at| !city.shelters.is_safe(at.index())).filter(is_reached).collect();
        warnings.add((!unsafe_ones.is_empty()).then(|| format!(
            "--arrival reaches shelters that --hazard leaves open: {}. Close them, or mark them as safe",
            words::shelters(city, &unsafe_ones, 3)
        )));
    } else if let Some(exposed) = far_through_hazard(outcome).filter(|_| !values.asking.to_safety) {
        warnings.add([format!(
            "the plan leads about {} over {} m through the hazard, though dry ground lies within {NEAR} m of \
             them. If it comes while they walk, give --arrival, and --to-safety with --roads",
            people(exposed),
            count(FAR as u64),
        )]);
    }
}

/// Judged along straight lines, on a sample of the trips.
fn far_through_hazard(outcome: &Outcome<'_>) -> Option<u64> {
    const ALONG: usize = 24;
    const AROUND: [Point; 8] = [
        [1.0, 0.0],
        [0.7, 0.7],
        [0.0, 1.0],
        [-0.7, 0.7],
        [-1.0, 0.0],
        [-0.7, -0.7],
        [0.0, -1.0],
        [0.7, -0.7],
    ];
    let (city, hazards, trips) =
        (outcome.city(), &outcome.scenario().hazards, outcome.best().plan().assignments());
    if hazards.is_empty() || trips.is_empty() || !outcome.scenario().travel.uses_speed() {
        return None;
    }
    let surface = Surface::of(city);
    let sample: Vec<_> = trips.iter().step_by(trips.len().div_ceil(SAMPLED_TRIPS)).collect();
    let ends = |trip: &crate::Assignment| {
        [city.buildings.points[trip.building.index()], city.shelters.points[trip.shelter.index()]]
    };
    let points = sample.iter().map(|trip| ends(trip)).flat_map(|ends @ [home, _]| {
        let scale = surface.scale(home);
        let around =
            AROUND.map(|way| [0, 1].map(|axis| home[axis] + way[axis] * NEAR / scale[axis]));
        around.into_iter().chain(
            (0..ALONG).map(move |step| surface.between(ends, (step as f64 + 0.5) / ALONG as f64)),
        )
    });
    let is_wet = Zone::any_covers(hazards, &points.collect::<Vec<_>>(), city.is_geographic());
    let exposed =
        sample.iter().zip(is_wet.chunks(AROUND.len() + ALONG)).filter(|(trip, is_wet)| {
            let ((around, along), [from, to]) =
                (is_wet.split_at(AROUND.len()), ends(trip).map(|it| surface.vector(it)));
            let wet_share = along.iter().filter(|&&it| it).count() as f64 / ALONG as f64;
            around.contains(&false) && wet_share * surface.metres(from, to) > FAR
        });
    let [exposed, all] =
        [exposed.map(|it| it.0.people).sum::<u64>(), sample.iter().map(|it| it.people).sum()];
    Some((exposed as f64 / all as f64 * outcome.best().people() as f64).round() as u64)
        .filter(|&it| it > 0)
}
