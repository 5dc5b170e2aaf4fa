//! The data that the page's script draws. `page/report/data.js` describes it from the other side.

pub(super) mod areas;
pub(super) mod frame;
mod groups;
pub(super) mod lines;
mod places;
#[cfg(feature = "roads")]
pub(super) mod streets;

use std::cmp::Reverse;
use std::io;

use serde::Serialize;

use self::frame::Frame;
pub(super) use self::frame::Spot;
use self::groups::Groups;
use self::lines::{Area, Line};
use self::places::{Place, Trip};
use super::edits::EditList;
use super::shelters::State;
use super::text::{self, grouped};
use crate::domain::travel::Way;
use crate::domain::words::minutes;
use crate::maps::Mapped;
use crate::maps::catchment::Catchments;
use crate::{Building, Outcome, Trips};

/// The map shortens a longer name.
const MOST_LETTERS: usize = 120;
/// Of the busy streets, so many are listed and can be shown.
#[cfg(feature = "roads")]
pub(super) const MOST_BUSY: usize = 20;

pub(super) struct Map {
    /// Safe within a `script` element.
    pub json: String,
    pub is_aggregated: bool,
    pub is_openstreetmap: bool,
    pub has_streets: bool,
    pub has_shared: bool,
    pub has_overfull: bool,
    pub has_hazard: bool,
    pub has_blocks: bool,
    pub has_unplaced: InBothPlans<bool>,
    /// What the map simplifies.
    pub notes: Vec<String>,
    /// Those of the buildings, and then those of the shelters.
    pub spots: Vec<Spot>,
    /// For each shelter, where its buildings join a plan's routes; empty without streets.
    pub starts: InBothPlans<Vec<Starts>>,
    states: Vec<State>,
}

/// In the given plan, and in the best.
pub(super) type InBothPlans<T> = [T; 2];
/// Buildings and their groups in ascending order, each with the first branch of its route that is drawn.
type Starts = Vec<((Building, Option<crate::Group>), Option<u32>)>;

/// How much the map may hold. That is what a browser paints briskly, and less for a city whose
/// directory needs the room.
struct Budget {
    dots: usize,
    trips: usize,
    /// Of the streets, of one plan's routes, and of one plan's catchments.
    street_points: usize,
    route_points: usize,
    area_points: usize,
}

impl Budget {
    fn new(buildings: usize) -> Self {
        let part = if buildings > 250_000 { 4 } else { 1 };
        Self {
            dots: 20_000 / part,
            trips: 60_000 / part,
            street_points: 240_000 / part,
            route_points: 120_000 / part,
            area_points: 40_000,
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data {
    unit: f64,
    frame: Frame,
    in_blocks: bool,
    is_aggregated: bool,
    places: Vec<Place>,
    shelters: Vec<Shelter>,
    trips: Vec<Trip>,
    edits: Vec<Vec<Move>>,
    catchments: InBothPlans<Vec<Vec<Area>>>,
    routes: InBothPlans<Vec<Vec<Branch>>>,
    shared: InBothPlans<Vec<Shared>>,
    hazards: Vec<Area>,
    #[serde(flatten)]
    backdrop: Backdrop,
}

#[derive(Serialize)]
pub(super) struct Mark {
    x: i64,
    y: i64,
    name: String,
}

impl Mark {
    pub fn new([x, y]: Spot, mut name: String) -> Self {
        if let Some((end, _)) = name.char_indices().nth(MOST_LETTERS) {
            name.replace_range(end.., "…");
        }
        Self { x, y, name }
    }
}

#[derive(Serialize)]
struct Shelter {
    #[serde(flatten)]
    mark: Mark,
    capacity: Option<u64>,
    load: InBothPlans<u64>,
    colour: InBothPlans<usize>,
    state: State,
}

#[derive(Serialize)]
struct Move {
    #[serde(flatten)]
    mark: Mark,
    from: Option<u32>,
    to: Option<u32>,
    people: u64,
}

#[derive(Default, Serialize)]
pub(super) struct Backdrop {
    /// By class of street.
    pub streets: [Vec<Line>; 3],
    blocks: Vec<Area>,
    barriers: Vec<Line>,
    pub blocked: Vec<Line>,
    busy: Vec<Mark>,
    #[serde(skip)]
    is_thinned: bool,
    #[serde(skip)]
    is_openstreetmap: bool,
}

/// The branch that it leads to, the people at its end, and its line towards the shelter.
#[derive(Serialize)]
struct Branch(Option<u32>, u64, Line);

/// Everyone on a street that leads to several shelters, and its line.
#[derive(Serialize)]
struct Shared(u64, Line);

/// One plan's, by shelter.
#[derive(Default)]
struct Routes {
    branches: Vec<Vec<Branch>>,
    starts: Vec<Starts>,
    /// Of all shelters together.
    shared: Vec<Shared>,
    is_thinned: bool,
}

impl Map {
    /// `None` for a city with no positions.
    pub fn new(outcome: &Mapped, edits: &EditList) -> io::Result<Option<Self>> {
        let city = outcome.city();
        let (Some(frame), Some(catchments)) = (Frame::new(city), outcome.catchments()) else {
            return Ok(None);
        };
        let spots =
            [&city.buildings.points, &city.shelters.points].map(|it| frame.spots(it)).concat();
        let (homes, refuges) = spots.split_at(city.buildings.len());
        let budget = Budget::new(homes.len());
        let groups = Groups::new(homes, budget.dots);
        // The given plan is on show only if it differs from the best.
        let given = outcome.audit().filter(|_| edits.total > 0).map(|audit| audit.given());
        let plans = [outcome.audit().map_or(outcome.best(), |it| it.given()), outcome.best()];
        let given_catchments = given.map(|given| Catchments::new(outcome, given.plan()));
        let catchments = [given_catchments.as_ref(), Some(catchments)];
        let streets =
            along_streets(outcome, given.filter(|_| groups.side.is_none()), &frame, &budget);
        let has_streets = streets.is_some();
        let (backdrop, [given_routes, routes]) = streets.unwrap_or_default();
        let step = |step: &crate::Move| {
            let home = step.building.index();
            let [from, to] = [step.from, step.to].map(|end| end.map(|shelter| shelter.0));
            let mark = Mark::new(homes[home], text::building(city, home));
            Move { mark, from, to, people: step.people }
        };
        let outline = |all| areas::catchments(city, all, &frame, budget.area_points);
        let mut data = Data {
            unit: frame.unit,
            frame: frame.clone(),
            in_blocks: matches!(outcome.scenario().travel.way, Way::Grid),
            is_aggregated: groups.side.is_some(),
            places: places::places(outcome, plans, homes, &groups),
            shelters: shelters(outcome, plans, catchments, refuges),
            trips: places::trips(plans, &groups),
            edits: edits.rows.iter().map(|row| row.shown.iter().map(step).collect()).collect(),
            catchments: catchments.map(|plan| plan.map(outline).unwrap_or_default()),
            routes: [given_routes.branches, routes.branches],
            shared: [given_routes.shared, routes.shared],
            hazards: areas::zones(&outcome.scenario().hazards, &frame, budget.area_points / 2),
            backdrop,
        };

        let mut notes = Vec::from_iter(aggregation(&groups, &data));
        if data.trips.len() > budget.trips {
            data.trips.sort_by_key(|trip| Reverse(trip.2.max(trip.3)));
            data.trips.truncate(budget.trips);
        }
        notes
            .extend(data.backdrop.is_thinned.then(|| "The smallest streets are not drawn.".into()));
        let has_gaps = routes.is_thinned || given_routes.is_thinned;
        notes.extend(has_gaps.then(|| "Routes are drawn only where many walk them.".into()));
        let is_overfull =
            |it: &Shelter| it.capacity.is_some_and(|room| it.load[0] > room) && !it.state.is_shut();
        let Backdrop { blocks, barriers, blocked, .. } = &data.backdrop;
        Ok(Some(Self {
            json: text::json(&data)?,
            is_aggregated: data.is_aggregated,
            is_openstreetmap: data.backdrop.is_openstreetmap,
            has_streets,
            has_shared: data.shared.iter().any(|plan| !plan.is_empty()),
            has_overfull: data.shelters.iter().any(is_overfull),
            has_hazard: !data.hazards.is_empty(),
            has_blocks: blocks.len() + barriers.len() + blocked.len() > 0,
            has_unplaced: [0, 1].map(|plan| data.places.iter().any(|it| it.unplaced[plan] > 0)),
            notes,
            spots,
            starts: [given_routes.starts, routes.starts],
            states: data.shelters.iter().map(|shelter| shelter.state).collect(),
        }))
    }

    pub fn has(&self, state: State) -> bool {
        self.states.contains(&state)
    }
}

fn aggregation(groups: &Groups, data: &Data) -> Option<String> {
    let (buildings, dots) = (grouped(groups.of_building.len()), grouped(groups.count));
    let side = groups.side? as f64 * data.unit;
    let side = minutes(if side < 10.0 { side } else { side.round() });
    let unit = if data.in_blocks { "blocks" } else { "m" };
    Some(format!(
        "The map aggregates {buildings} buildings into {dots} groups, by squares of {side} {unit}. \
         Catchments and figures count every building."
    ))
}

/// `None` unless trips follow the streets.
#[cfg(feature = "roads")]
fn along_streets(
    outcome: &Mapped,
    given: Option<&Trips>,
    frame: &Frame,
    budget: &Budget,
) -> Option<(Backdrop, InBothPlans<Routes>)> {
    let walks = outcome.walks()?;
    let routes = |trees: &[_]| streets::routes(walks, trees, frame, budget.route_points);
    let given = given.map(|given| routes(&outcome.routes_of(given.plan()))).unwrap_or_default();
    let busy = outcome.busiest_streets().take(MOST_BUSY).map(|street| {
        let (name, people) = (street.name.unwrap_or("This street"), street.people);
        Mark::new(
            frame.spot(street.point),
            format!("{name}: {}", crate::domain::words::people(people)),
        )
    });
    let backdrop = streets::backdrop(walks, frame, budget.street_points);
    Some((Backdrop { busy: busy.collect(), ..backdrop }, [given, routes(outcome.routes())]))
}

#[cfg(not(feature = "roads"))]
fn along_streets(
    _: &Outcome,
    _: Option<&Trips>,
    _: &Frame,
    _: &Budget,
) -> Option<(Backdrop, InBothPlans<Routes>)> {
    None
}

fn shelters(
    outcome: &Outcome,
    plans: InBothPlans<&Trips>,
    catchments: InBothPlans<Option<&Catchments>>,
    spots: &[Spot],
) -> Vec<Shelter> {
    let city = outcome.city();
    let neighbours = catchments.map(|plan| plan.map_or(&[][..], |it| &it.neighbours));
    let shelter = |(shelter, colour): (crate::Shelter, _)| Shelter {
        mark: Mark::new(spots[shelter.index()], text::shelter(city, shelter.index())),
        capacity: text::capacity(city, shelter.index()),
        load: plans.map(|plan| plan.load(shelter)),
        colour,
        state: State::of(outcome, shelter),
    };
    city.all_shelters().zip(areas::colours(spots.len(), neighbours)).map(shelter).collect()
}
