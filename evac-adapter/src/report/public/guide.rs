//! One scenario as residents get it: shelters, times and routes, and never a number of people.

use std::io;

use serde::Serialize;

use crate::domain::streets::Walks;
use crate::domain::travel::Way;
use crate::maps::Mapped;
use crate::maps::routes::{RouteTree, Step};
use crate::report::fates::{self, Fate, Party};
use crate::report::map::frame::{Frame, Spot};
use crate::report::map::lines::{Area, FINEST, Line, encode};
use crate::report::map::{areas, streets};
use crate::report::{About, pack, text};
use crate::{Assignment, Plan, Shelter};

/// As many as the report draws.
const MOST_STREET_POINTS: usize = 240_000;
const MOST_HAZARD_POINTS: usize = 20_000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Guide<'a> {
    name: Option<&'a str>,
    is_on_foot: bool,
    has_map: bool,
    /// Metres in a map unit, if its units are any.
    unit: Option<f64>,
    town: Option<usize>,
    hazards: Vec<Area>,
    blocked: Vec<Line>,
    /// `None` for one that nobody is sent to.
    shelters: Vec<Option<Destination<'a>>>,
    legs: Vec<Leg<'a>>,
    groups: Vec<&'a str>,
    parties: Columns,
}

#[derive(Serialize)]
struct Destination<'a> {
    name: &'a str,
    address: &'a str,
    phone: &'a str,
    x: i64,
    y: i64,
}

/// A part of a route along one street: how far back in the list the next leg is, or 0 at the
/// shelter; the street's name; decimetres; and its line towards the shelter.
#[derive(Serialize)]
struct Leg<'a>(usize, &'a str, u64, Line);

/// An entry in each for each party.
#[derive(Default, Serialize)]
struct Columns {
    /// As the step from the one before.
    address: Vec<i64>,
    group: Vec<Option<usize>>,
    fate: Vec<Told>,
    minutes: Vec<u64>,
    leg: Vec<Option<usize>>,
    x: Vec<i64>,
    y: Vec<i64>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Told {
    Shelter(usize),
    /// `outside`, or why there is no place.
    Other(&'static str),
}

impl<'a> Guide<'a> {
    /// `addresses` numbers the buildings. The streets join `towns`, unless they are there already.
    pub fn new(
        outcome: &'a Mapped<'_>,
        about: &'a About,
        addresses: &[usize],
        towns: &mut Vec<String>,
    ) -> io::Result<Self> {
        let (city, scenario, frame) =
            (outcome.city(), outcome.scenario(), Frame::new(outcome.city()));
        let spot =
            |points: &[_], at: usize| frame.as_ref().map_or([0; 2], |it| it.spot(points[at]));
        let way = &scenario.travel.way;
        let mut guide = Self {
            name: about.scenario.as_deref(),
            is_on_foot: !matches!(way, Way::Grid | Way::Table(_)),
            has_map: frame.is_some(),
            unit: frame.as_ref().filter(|_| !matches!(way, Way::Grid)).map(|frame| frame.unit),
            town: None,
            hazards: (frame.iter())
                .flat_map(|frame| areas::zones(&scenario.hazards, frame, MOST_HAZARD_POINTS))
                .collect(),
            blocked: Vec::new(),
            shelters: city.all_shelters().map(|_| None).collect(),
            legs: Vec::new(),
            groups: scenario.groups.iter().map(|rules| rules.name.as_str()).collect(),
            parties: Columns::default(),
        };
        let parties = fates::parties(outcome, true);
        guide.parties.leg = vec![None; parties.len()];
        if let Some((walks, frame)) = outcome.walks().zip(frame.as_ref()) {
            let backdrop = streets::backdrop(walks, frame, MOST_STREET_POINTS);
            let town = pack::json(&backdrop.streets)?;
            let known = towns.iter().position(|known| *known == town);
            towns.extend(known.is_none().then_some(town));
            (guide.town, guide.blocked) = (known.or(Some(towns.len() - 1)), backdrop.blocked);

            let given = outcome.audit().map(|audit| outcome.routes_of(audit.given().plan()));
            guide.add_routes(
                walks,
                frame,
                given.as_deref().unwrap_or_else(|| outcome.routes()),
                &parties,
            );
            guide.add_routes(walks, frame, &outcome.routes_of(&uncounted(&parties)?), &parties);
        }

        let mut earlier = 0;
        for party in parties {
            let building = party.building.index();
            let (address, [x, y]) =
                (addresses[building] as i64, spot(&city.buildings.points, building));
            let columns = &mut guide.parties;
            columns.address.push(address - std::mem::replace(&mut earlier, address));
            columns.minutes.push(party.minutes.map_or(0, |minutes| (minutes.ceil() as u64).max(1)));
            columns.group.push(party.group.map(crate::Group::index));
            columns.x.push(x);
            columns.y.push(y);
            columns.fate.push(match party.fate {
                Fate::Goes(shelter) => Told::Shelter(shelter.index()),
                Fate::Unplaced(reason) => Told::Other(reason.map_or("", |it| it.name())),
                Fate::Stays => Told::Other("outside"),
            });
            if let Fate::Goes(shelter) = party.fate {
                let (sites, index) = (&city.shelters, shelter.index());
                let ([x, y], site) = (spot(&sites.points, index), sites.site(index));
                let name = text::own_name(&site).unwrap_or(site.id());
                let (address, phone) = (sites.address(index), sites.phone(index));
                guide.shelters[index] = Some(Destination { name, address, phone, x, y });
            }
        }
        Ok(guide)
    }

    /// Adds the legs of a tree for each shelter, and starts each party that they serve on its first.
    fn add_routes(
        &mut self,
        walks: &'a Walks,
        frame: &Frame,
        trees: &[RouteTree],
        parties: &[Party],
    ) {
        for (shelter, tree) in trees.iter().enumerate() {
            let mut first_legs: Vec<usize> = Vec::with_capacity(tree.steps.len());
            for step in &tree.steps {
                let mut next = step.next.map(|next| first_legs[next as usize]);
                for (name, decimetres, spots) in by_street(walks, frame, step).into_iter().rev() {
                    let back = next.replace(self.legs.len()).map_or(0, |it| self.legs.len() - it);
                    self.legs.push(Leg(back, name, decimetres, encode(&spots, FINEST)));
                }
                first_legs.push(self.legs.len() - 1);
            }
            for (&(building, step), trip) in tree.starts.iter().zip(&tree.trips) {
                let own = parties.partition_point(|party| party.building < building);
                let own = (own..parties.len()).take_while(|&at| parties[at].building == building);
                for at in own.filter(|&at| {
                    (parties[at].fate, parties[at].walker)
                        == (Fate::Goes(Shelter::new(shelter)), trip.group)
                }) {
                    self.parties.leg[at] = step.map(|step| first_legs[step as usize]);
                }
            }
        }
    }
}

/// One person from each building whose share rounds to nobody, so that it gets a route too.
fn uncounted(parties: &[Party]) -> io::Result<Plan> {
    let assignments = parties.iter().filter_map(|party| match party.fate {
        Fate::Goes(shelter) if party.people == 0 => {
            Some(Assignment { group: party.walker, ..Assignment::new(party.building, shelter, 1) })
        }
        _ => None,
    });
    Plan::new(assignments).map_err(io::Error::other)
}

/// A step in the order of walking, cut where the street's name changes: each part's name, its
/// decimetres and its spots. There is at least one.
fn by_street<'a>(walks: &'a Walks, frame: &Frame, step: &Step) -> Vec<(&'a str, u64, Vec<Spot>)> {
    let (map, [start, end]) = (&walks.map, walks.network.spans[step.stretch as usize]);
    let mut parts: Vec<(&str, f64, Vec<Spot>)> = Vec::new();
    for segment in start.segment..=end.segment {
        let from = if segment == start.segment { start.share } else { 0.0 };
        let to = if segment == end.segment { end.share } else { 1.0 };
        let [a, b] = [from, to]
            .map(|share| frame.spot(map.surface.between(map.ends(segment as usize), share.into())));
        let length = libm::hypot((b[0] - a[0]) as f64, (b[1] - a[1]) as f64);
        let name = &*map.names[map.segments[segment as usize].street.name as usize];
        match parts.last_mut().filter(|last| last.0 == name) {
            Some((_, sum, spots)) => {
                *sum += length;
                spots.push(b);
            }
            None => parts.push((name, length, vec![a, b])),
        }
    }
    if step.is_reversed {
        parts.reverse();
        parts.iter_mut().for_each(|part| part.2.reverse());
    }
    let drawn: f64 = parts.iter().map(|part| part.1).sum();
    let decimetres = walks.network.stretches[step.stretch as usize].millimetres as f64 / 100.0;
    let share = |length: f64| (decimetres * length / drawn.max(1.0)).round() as u64;
    parts.into_iter().map(|(name, length, spots)| (name, share(length), spots)).collect()
}
