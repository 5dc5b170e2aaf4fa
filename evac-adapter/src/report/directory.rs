//! Every building with its shelter and its time in each plan, for the search and the printed lists.
//! It takes about six bytes a building and plan, and `page/report/directory.js` reads it.

use std::cmp::Reverse;
use std::io;

use serde::Serialize;

use super::fates::{self, Fate};
use super::map::{InBothPlans, Map, Mark, Spot};
use super::pack;
use super::text::{self, grouped};
use crate::{Building, Outcome};

/// Up to this many buildings keep their exact spots. Beyond, a hundredth of the mean trip is enough.
const MOST_EXACT: usize = 100_000;
/// A browser lays out no more rows than this in reasonable time. Each list can still be printed alone.
const MOST_PRINTED: usize = 30_000;
/// Whatever else the page holds, the directory may take this much.
const LEAST_ROOM: usize = 1_000_000;
/// Stands for the time of a trip that has no route.
const NO_ROUTE: i64 = -1;

#[derive(Default)]
pub(super) struct Directory {
    /// Safe as the text of an element.
    pub json: String,
    /// What it leaves out.
    pub note: Option<String>,
    /// Whether all shelters' lists can be printed at once.
    pub is_printable: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Packed {
    shelters: Vec<Shelter>,
    groups: Vec<String>,
    is_partial: bool,
    ids: String,
    names: String,
    plans: InBothPlans<Option<PackedPlan>>,
}

#[derive(Serialize)]
struct Shelter {
    #[serde(flatten)]
    mark: Mark,
    id: String,
    capacity: Option<u64>,
}

#[derive(Serialize)]
struct PackedPlan {
    others: Vec<Other>,
    sizes: Vec<usize>,
    cell: i64,
    pace: f64,
    numbers: Numbers,
}

/// A fate other than a shelter.
#[derive(Clone, PartialEq, Serialize)]
struct Other {
    stays: bool,
    reason: Option<&'static str>,
}

#[derive(Serialize)]
struct Numbers {
    building: String,
    people: String,
    x: String,
    y: String,
    delay: String,
    branch: String,
    kind: String,
}

/// One plan's parties, by group and then by building.
struct Listing {
    others: Vec<Other>,
    parties: Vec<Party>,
}

#[derive(Clone, Copy)]
struct Party {
    /// Their shelter. After the last come the other fates.
    group: u32,
    building: u32,
    people: u64,
    /// Of a minute.
    tenths: i64,
    /// From their shelter.
    offset: Spot,
    branch: Option<u32>,
    /// Their group of people, counting from 1, if it matters.
    kind: usize,
}

impl Directory {
    /// In `room` bytes. If that is too little it drops the given plan, then the names, and then the
    /// smallest buildings.
    pub fn new(
        outcome: &Outcome,
        map: Option<&Map>,
        compared: bool,
        room: usize,
    ) -> io::Result<Self> {
        let (buildings, room) = (&outcome.city().buildings, room.max(LEAST_ROOM));
        let [given, best] =
            [0, 1].map(|plan| (compared || plan == 1).then(|| Listing::new(outcome, map, plan)));
        let mut listed: Vec<_> = (0..buildings.len() as u32).collect();
        let mut packed = Packed::new(outcome, map, [given.as_ref(), best.as_ref()], &listed)?;
        let mut cuts = Vec::new();
        let fixed = text::json(&packed.shelters)?.len() + 20 * packed.shelters.len() + 2000;
        let room = room.saturating_sub(fixed).max(LEAST_ROOM / 2);
        if packed.size() > room && packed.plans[0].take().is_some() {
            cuts.push("the search and the printed lists give only the improved plan".to_owned());
        }
        if packed.size() > room && buildings.has_names() {
            packed.names = pack::texts([].into_iter())?;
            cuts.push("buildings are found by id alone".to_owned());
        }
        while packed.size() > room {
            let count = (0.95 * listed.len() as f64 * room as f64 / packed.size() as f64) as usize;
            listed.sort_by_key(|&it| Reverse(outcome.evacuees(Building(it))));
            listed.truncate(count);
            listed.sort_unstable();
            packed = Packed::new(outcome, map, [None, best.as_ref()], &listed)?;
        }
        if packed.is_partial {
            let count = grouped(listed.len());
            cuts.push(format!("it lists the {count} largest buildings (all are in plan.csv)"));
        }
        Ok(Self {
            json: text::json(&packed)?,
            note: (!cuts.is_empty())
                .then(|| format!("To keep the page small, {}.", text::listed(&cuts))),
            is_printable: (1..=MOST_PRINTED).contains(&outcome.best().iter().len()),
        })
    }
}

impl Listing {
    fn new(outcome: &Outcome, map: Option<&Map>, plan: usize) -> Self {
        let city = outcome.city();
        let (buildings, shelters) = (city.buildings.len(), city.shelters.len());
        let spot = |site: usize| map.and_then(|map| map.spots.get(site)).unwrap_or(&[0; 2]);
        let mut others = Vec::new();
        let mut number = |other: Other| {
            let known = others.iter().position(|it| *it == other);
            others.extend(known.is_none().then_some(other));
            shelters + known.unwrap_or(others.len() - 1)
        };
        let party = |fates::Party { building, group: kind, walker, fate, people, minutes }| {
            let group = match fate {
                Fate::Goes(shelter) => shelter.index(),
                Fate::Unplaced(reason) => {
                    number(Other { stays: false, reason: reason.map(|it| it.words()) })
                }
                Fate::Stays => number(Other { stays: true, reason: None }),
            };
            let starts = map.and_then(|map| map.starts[plan].get(group));
            let start = starts.and_then(|starts| {
                starts[starts.binary_search_by_key(&(building, walker), |start| start.0).ok()?].1
            });
            Party {
                group: group as u32,
                building: building.0,
                people,
                tenths: minutes.map_or(NO_ROUTE, |minutes| (minutes * 10.0).round() as i64),
                offset: [0, 1].map(|at| spot(building.index())[at] - spot(buildings + group)[at]),
                branch: start,
                kind: kind.map_or(0, |kind| kind.index() + 1),
            }
        };
        let mut parties: Vec<_> =
            fates::parties(outcome, plan == 0).into_iter().map(party).collect();
        parties.sort_unstable_by_key(|party| (party.group, party.building, party.kind));
        Self { others, parties }
    }

    /// `numbers` has the place in the directory of each building that is listed.
    fn packed(&self, shelters: usize, numbers: &[Option<u32>]) -> io::Result<PackedPlan> {
        let renumbered =
            |it: &Party| Some(Party { building: numbers[it.building as usize]?, ..*it });
        let mut parties: Vec<_> = self.parties.iter().filter_map(renumbered).collect();

        let length = |&Party { offset: [x, y], .. }: &Party| {
            (x as f64 * x as f64 + y as f64 * y as f64).sqrt()
        };
        let placed = parties.partition_point(|party| (party.group as usize) < shelters);
        let distance: f64 = parties[..placed].iter().map(length).sum();
        let is_rounded = numbers.iter().flatten().count() > MOST_EXACT;
        let cell = if is_rounded { distance / placed.max(1) as f64 / 100.0 } else { 1.0 };
        let cell = (cell as i64).max(1);
        let steps = |units: i64| (units + cell / 2).div_euclid(cell);
        parties.iter_mut().for_each(|party| party.offset = party.offset.map(steps));
        // A time is nearly in proportion to the distance, so what remains of it is small.
        let time: f64 = parties.iter().map(|party| party.tenths.max(0) as f64).sum();
        let pace = time / (distance / cell as f64).max(1.0);
        let delay = |party: &Party| party.tenths - (length(party) * pace).round() as i64;

        let mut sizes = vec![0; shelters + self.others.len()];
        parties.iter().for_each(|party| sizes[party.group as usize] += 1);
        let gaps = parties.chunk_by(|a, b| a.group == b.group).flat_map(|group| {
            let earlier = [0].into_iter().chain(group.iter().map(|party| party.building));
            group.iter().zip(earlier).map(|(party, earlier)| i64::from(party.building - earlier))
        });
        let numbers = Numbers {
            building: pack::numbers(gaps)?,
            kind: pack::numbers(parties.iter().map(|party| party.kind as i64))?,
            people: pack::numbers(parties.iter().map(|party| party.people as i64))?,
            x: pack::numbers(parties.iter().map(|party| party.offset[0]))?,
            y: pack::numbers(parties.iter().map(|party| party.offset[1]))?,
            delay: pack::numbers(
                parties[..placed].iter().map(delay).chain(parties[placed..].iter().map(|_| 0)),
            )?,
            branch: pack::numbers(
                parties.iter().map(|it| it.branch.map_or(0, |it| i64::from(it) + 1)),
            )?,
        };
        Ok(PackedPlan { others: self.others.clone(), sizes, cell, pace, numbers })
    }
}

impl Packed {
    /// Of the `listed` buildings, which are in ascending order. Unless that is all, it has no names.
    fn new(
        outcome: &Outcome,
        map: Option<&Map>,
        plans: InBothPlans<Option<&Listing>>,
        listed: &[u32],
    ) -> io::Result<Self> {
        let city = outcome.city();
        let is_partial = listed.len() < city.buildings.len();
        let mut numbers = vec![None; city.buildings.len()];
        listed.iter().zip(0..).for_each(|(&it, number)| numbers[it as usize] = Some(number));
        let [given, best] =
            plans.map(|plan| plan.map(|it| it.packed(city.shelters.len(), &numbers)).transpose());

        let sites = || listed.iter().map(|&building| city.buildings.site(building as usize));
        let named = sites().filter(|_| !is_partial && city.buildings.has_names());
        let shelter = |index: usize| {
            let spot = map.map_or([0; 2], |map| map.spots[city.buildings.len() + index]);
            let mark = Mark::new(spot, text::shelter(city, index));
            Shelter {
                mark,
                id: city.shelters.site(index).id().into(),
                capacity: text::capacity(city, index),
            }
        };
        Ok(Self {
            shelters: (0..city.shelters.len()).map(shelter).collect(),
            groups: outcome.scenario().groups.iter().map(|it| it.name.clone()).collect(),
            is_partial,
            ids: pack::texts(sites().map(|site| site.id()))?,
            names: pack::texts(named.map(|site| text::own_name(&site).unwrap_or("")))?,
            plans: [given?, best?],
        })
    }

    /// Of the columns.
    fn size(&self) -> usize {
        let numbers = self.plans.iter().flatten().flat_map(|plan| {
            let Numbers { building, people, x, y, delay, branch, kind } = &plan.numbers;
            [building, people, x, y, delay, branch, kind]
        });
        numbers.chain([&self.ids, &self.names]).map(String::len).sum()
    }
}
