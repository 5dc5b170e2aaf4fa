//! The routes that stay ahead of a hazard, and by how much.

use rayon::prelude::*;

use super::routes::{RouteTree, Step};
use crate::scenario::front::{Front, Ground};
use crate::{Assignment, Outcome, Plan};

/// A tree for each shelter. Trips with no route in time are left out.
pub(super) fn routes(front: &Front, plan: &Plan, shelters: usize) -> Vec<RouteTree> {
    let Ground::Streets(streets) = &front.ground else { return Vec::new() };
    let mut by_shelter = vec![Vec::new(); shelters];
    plan.assignments().iter().for_each(|trip| by_shelter[trip.shelter.index()].push(*trip));
    let tree = |(shelter, trips): (usize, Vec<Assignment>)| {
        let (mut steps, mut firsts) = (Vec::<Step>::new(), Vec::new());
        for (group, &pace) in front.paces.iter().enumerate() {
            let own = trips.iter().filter(|trip| trip.party().rank() == group);
            let own =
                own.filter_map(|trip| Some((*trip, streets.start(trip.building.index(), pace)?)));
            let (own, starts): (Vec<_>, Vec<_>) = own.unzip();
            let target =
                streets.target(front.buildings + shelter, pace).filter(|_| !own.is_empty());
            let Some((network, target)) = streets.network(group, pace).ok().zip(target) else {
                continue;
            };
            let (paths, before) = (network.paths(&starts, target), steps.len());
            let position = |step: Option<usize>| step.map(|step| (before + step) as u32);
            steps.extend(paths.steps.iter().map(|step| Step {
                stretch: step.edge as u32,
                is_reversed: step.is_reversed,
                people: 0,
                next: position(step.next),
            }));
            firsts.extend(
                own.into_iter()
                    .zip(paths.starts)
                    .filter_map(|(trip, it)| Some((trip, position(it?.1)))),
            );
        }
        for (trip, first) in &firsts {
            first.iter().for_each(|&first| steps[first as usize].people += trip.people);
        }
        for at in (0..steps.len()).rev() {
            let Step { people, next, .. } = steps[at];
            next.iter().for_each(|&next| steps[next as usize].people += people);
        }
        firsts.sort_by_key(|(trip, _)| trip.party());
        let (starts, trips) =
            firsts.into_iter().map(|(trip, first)| ((trip.building, first), trip)).unzip();
        RouteTree { steps, starts, trips }
    };
    by_shelter.into_par_iter().enumerate().map(tree).collect()
}

/// For each trip of the best plan; infinite if its route stays dry.
pub(super) fn spare_minutes(outcome: &Outcome<'_>, routes: &[RouteTree]) -> Vec<f64> {
    let (Some(front), all) = (&outcome.instance.front, outcome.best().plan().assignments()) else {
        return Vec::new();
    };
    let spare = |trip: &Assignment| {
        let pace = front.paces[trip.party().rank()];
        let sites = [trip.building.index(), front.buildings + trip.shelter.index()];
        let streets = match &front.ground {
            Ground::Open(ground) => {
                return Some(front.arrival.lead(ground.spots(sites), ground.times(sites, pace)));
            }
            Ground::Streets(streets) => streets,
        };
        let tree = &routes[trip.shelter.index()];
        let first =
            tree.starts[tree.trips.binary_search_by_key(&trip.party(), Assignment::party).ok()?].1;
        let steps = tree
            .steps_from(first)
            .map(|it| (&streets.stretches[it.stretch as usize].1, it.is_reversed));
        let [home, hall] = sites.map(|site| streets.doors[site].as_ref().map(|door| &door.1));
        let (mut now, mut least) = (pace.delay, f64::INFINITY);
        for (leg, is_reversed) in [(home?, false)].into_iter().chain(steps).chain([(hall?, true)]) {
            least = least.min(leg.last_start(is_reversed, pace) - now);
            now += pace.minutes(leg.millimetres as f64);
        }
        Some(least)
    };
    all.par_iter().map(|trip| spare(trip).unwrap_or(f64::INFINITY)).collect()
}

/// For each building.
#[cfg(feature = "report")]
pub(super) fn paces_needed(outcome: &Outcome<'_>) -> Vec<Option<f64>> {
    let Some(front) = &outcome.instance.front else { return Vec::new() };
    let leaving: Vec<_> =
        (0..front.buildings).filter(|&at| outcome.must_leave(crate::Building::new(at))).collect();
    let mut all = vec![None; front.buildings];
    let needed = front.paces_needed(&leaving, &outcome.destinations_open());
    leaving.into_iter().zip(needed).for_each(|(at, kmh)| all[at] = kmh);
    all
}
