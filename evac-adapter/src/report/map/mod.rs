//! The data that the page's script draws. `page/data.js` describes it from the other side.

mod frame;
mod groups;
#[cfg(feature = "roads")]
mod streets;

use std::cmp::Reverse;
use std::io;

use serde::Serialize;

use self::frame::{Frame, Spot};
use self::groups::Groups;
use super::edits::EditList;
use super::text::{self, grouped};
use crate::travel::Way;
use crate::words::minutes;
use crate::{Outcome, Trips};

const MOST_TRIPS: usize = 80_000;

pub(super) struct Map {
    /// Safe within a `script` element.
    pub json: String,
    pub is_aggregated: bool,
    pub has_streets: bool,
    pub has_overfull: bool,
    pub has_closed: bool,
    pub has_unplaced: InBothPlans<bool>,
    /// What the map simplifies.
    pub notes: Vec<String>,
}

/// In the given plan, and in the best.
type InBothPlans<T> = [T; 2];
/// `x, y, dx, dy, …`
type Line = Vec<i64>;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data {
    unit: f64,
    in_blocks: bool,
    places: Vec<Place>,
    shelters: Vec<Shelter>,
    trips: Vec<Trip>,
    edits: Vec<Vec<Move>>,
    streets: [Vec<Line>; 3],
}

#[derive(Serialize)]
struct Mark {
    x: i64,
    y: i64,
    name: String,
}

impl Mark {
    fn new([x, y]: Spot, name: String) -> Self {
        Self { x, y, name }
    }
}

#[derive(Serialize)]
struct Place {
    #[serde(flatten)]
    mark: Mark,
    buildings: u32,
    people: u64,
    unplaced: InBothPlans<u64>,
}

#[derive(Serialize)]
struct Shelter {
    #[serde(flatten)]
    mark: Mark,
    capacity: u64,
    load: InBothPlans<u64>,
    closed: bool,
}

/// A place, a shelter, and the people who go between them in the given plan and in the best.
#[derive(Serialize)]
struct Trip(u32, u32, u64, u64);

#[derive(Serialize)]
struct Move {
    #[serde(flatten)]
    mark: Mark,
    from: Option<u32>,
    to: Option<u32>,
    people: u64,
}

#[derive(Default)]
struct Backdrop {
    /// By class of street.
    lines: [Vec<Line>; 3],
    is_thinned: bool,
}

impl Map {
    /// `None` for a city with no positions.
    pub fn new(outcome: &Outcome, edits: &EditList) -> io::Result<Option<Self>> {
        let city = outcome.city();
        let Some(frame) = Frame::new(city) else { return Ok(None) };
        let sites = city.buildings.points.iter().chain(&city.shelters.points);
        let spots: Vec<_> = sites.map(|&point| frame.spot(point)).collect();
        let (homes, refuges) = spots.split_at(city.buildings.len());
        let plans = [outcome.audit().map_or(outcome.best(), |it| it.given()), outcome.best()];
        let groups = Groups::new(homes);
        let backdrop = match &outcome.scenario.travel.way {
            #[cfg(feature = "roads")]
            Way::Streets(walks) => Some(streets::backdrop(walks, &frame, &spots)),
            _ => None::<Backdrop>,
        };
        let step = |step: &crate::Move| {
            let home = step.building.index();
            let [from, to] = [step.from, step.to].map(|end| end.map(|shelter| shelter.0));
            let mark = Mark::new(homes[home], text::building(city, home));
            Move { mark, from, to, people: step.people }
        };
        let has_streets = backdrop.is_some();
        let backdrop = backdrop.unwrap_or_default();
        let mut data = Data {
            unit: frame.unit,
            in_blocks: matches!(outcome.scenario.travel.way, Way::Grid),
            places: places(outcome, plans, homes, &groups),
            shelters: shelters(outcome, plans, refuges),
            trips: trips(plans, &groups),
            edits: edits.rows.iter().map(|row| row.shown.iter().map(step).collect()).collect(),
            streets: backdrop.lines,
        };

        let mut notes = Vec::new();
        if let Some(side) = groups.side {
            let (buildings, dots) = (grouped(homes.len()), grouped(groups.count));
            let side = side as f64 * frame.unit;
            let side = minutes(if side < 10.0 { side } else { side.round() });
            let unit = if data.in_blocks { "blocks" } else { "m" };
            notes.push(format!(
                "The map aggregates {buildings} buildings into {dots} groups, by squares of \
                 {side} {unit}. All figures count every building."
            ));
        }
        if data.trips.len() > MOST_TRIPS {
            data.trips.sort_by_key(|trip| Reverse(trip.2.max(trip.3)));
            data.trips.truncate(MOST_TRIPS);
            notes.push(format!("Only the {} busiest lines are drawn.", grouped(MOST_TRIPS)));
        }
        notes.extend(
            has_streets.then(|| "Lines are drawn straight; times follow the streets.".into()),
        );
        notes.extend(backdrop.is_thinned.then(|| "The smallest streets are not drawn.".into()));
        Ok(Some(Self {
            // Within JSON `<` occurs in strings alone, and without it no name can end the element.
            json: serde_json::to_string(&data)?.replace('<', "\\u003c"),
            is_aggregated: groups.side.is_some(),
            has_streets,
            has_overfull: data.shelters.iter().any(|it| it.load[0] > it.capacity && !it.closed),
            has_closed: data.shelters.iter().any(|it| it.closed),
            has_unplaced: [0, 1].map(|plan| data.places.iter().any(|it| it.unplaced[plan] > 0)),
            notes,
        }))
    }
}

/// Each group stands where its largest building does, and takes its name.
fn places(
    outcome: &Outcome,
    plans: InBothPlans<&Trips>,
    homes: &[Spot],
    groups: &Groups,
) -> Vec<Place> {
    let city = outcome.city();
    let people = &city.buildings.counts;
    let mut largest: Vec<usize> = Vec::with_capacity(groups.count);
    for (building, &group) in groups.of_building.iter().enumerate() {
        match largest.get_mut(group as usize) {
            Some(leader) if people[building] > people[*leader] => *leader = building,
            Some(_) => {}
            None => largest.push(building),
        }
    }
    let place = |leader: usize| {
        let mark = Mark::new(homes[leader], text::building(city, leader));
        Place { mark, buildings: 0, people: 0, unplaced: [0; 2] }
    };
    let mut places: Vec<_> = largest.into_iter().map(place).collect();
    let mut trips = plans.map(|plan| plan.iter().peekable());
    for (building, &group) in groups.of_building.iter().enumerate() {
        let place = &mut places[group as usize];
        place.buildings += 1;
        place.people += people[building];
        for (unplaced, trips) in place.unplaced.iter_mut().zip(&mut trips) {
            let own = std::iter::from_fn(|| trips.next_if(|it| it.building.index() == building));
            *unplaced += people[building].saturating_sub(own.map(|trip| trip.people).sum());
        }
    }
    places
}

fn shelters(outcome: &Outcome, plans: InBothPlans<&Trips>, spots: &[Spot]) -> Vec<Shelter> {
    let city = outcome.city();
    let shelter = |(index, &spot): (usize, &Spot)| {
        let shelter = crate::Shelter::new(index);
        Shelter {
            mark: Mark::new(spot, text::shelter(city, index)),
            capacity: city.shelters.counts[index],
            load: plans.map(|plan| plan.load(shelter)),
            closed: outcome.is_closed(shelter),
        }
    };
    spots.iter().enumerate().map(shelter).collect()
}

/// By place and then by shelter.
fn trips(plans: InBothPlans<&Trips>, groups: &Groups) -> Vec<Trip> {
    let mut people = hashbrown::HashMap::<_, InBothPlans<u64>>::new();
    for (plan, trips) in plans.into_iter().enumerate() {
        for trip in trips.iter() {
            let place = groups.of_building[trip.building.index()];
            people.entry((place, trip.shelter.0)).or_default()[plan] += trip.people;
        }
    }
    let trip = |((place, shelter), [given, best]): (_, [u64; 2])| Trip(place, shelter, given, best);
    let mut trips: Vec<_> = people.into_iter().map(trip).collect();
    trips.sort_unstable_by_key(|trip| (trip.0, trip.1));
    trips
}
