//! From the street network to gates, and from a plan's trips and lines to routes.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::gates::{Edge, Gates, MINUTE, Route, headway};
use super::limits;
use crate::domain::city::shapes::Point;
use crate::domain::plan::Party;
use crate::domain::streets::Walks;
use crate::domain::streets::map::Profile;
use crate::domain::streets::network::Door;
use crate::domain::travel::clock::Ticks;
use crate::outcome::crowds::Place;
use crate::scenario::crowds::Lines;
use crate::{Building, Error, Outcome, Plan};

/// Steps admit 0.88 people a second for each metre, where the level admits 1.3.
const ON_STEPS: f64 = 0.88 / 1.3;
/// A site that joins a street within so many millimetres of its end stands at the junction.
const AT_THE_JUNCTION: u64 = 500;
/// How far a given line may stray from the streets, in metres. The first suits our own layers.
const TOLERANCES: [f64; 2] = [0.05, 2.0];

/// The metres that a crowd can use, where the map does not say. docs/crowds.md has this table.
fn assumed_width(kind: &str) -> f64 {
    match kind.trim_end_matches("_link") {
        "footway" | "path" | "cycleway" | "bridleway" | "corridor" => 1.8,
        "steps" => 2.0,
        "service" | "track" => 3.0,
        "motorway" | "trunk" | "primary" | "secondary" => 5.5,
        _ => 4.5,
    }
}

/// People a minute, and whether that rests on an assumed width.
fn rate(Profile { kind, width, flow }: Profile, per_metre: f64) -> (f64, bool) {
    let (width, slope) =
        (width.filter(|&it| it > 0.0), if kind == "steps" { ON_STEPS } else { 1.0 });
    let by_width = width.unwrap_or_else(|| assumed_width(kind)) * per_metre * slope;
    (flow.unwrap_or(by_width), flow.is_none() && width.is_none())
}

pub(super) fn gates(outcome: &Outcome<'_>, walks: &Walks) -> Gates {
    let (network, per_metre) = (&walks.network, outcome.scenario().goal.crowds.flow);
    let edges = network.stretches.iter().zip(&network.spans).map(|(stretch, [start, end])| {
        // It may begin at the very end of its first segment, or end at the very start of its last.
        let first = (start.segment + u32::from(start.share >= 1.0)).min(end.segment);
        let last = end.segment.saturating_sub(u32::from(end.share <= 0.0)).max(first);
        let rates = (first..=last).map(|at| rate(walks.map.profile(at as usize), per_metre));
        let narrowest = rates.min_by(|a, b| a.0.total_cmp(&b.0));
        let is_part = start.segment == end.segment && (start.share > 0.0) != (end.share < 1.0);
        let is_stub = is_part && stretch.millimetres < AT_THE_JUNCTION;
        let narrowest = narrowest.filter(|_| !is_stub);
        Edge {
            ends: stretch.ends,
            ticks: stretch.millimetres as Ticks,
            headway: headway(narrowest.map(|it| it.0)),
            is_width_assumed: narrowest.is_some_and(|it| it.1),
        }
    });
    let doors = &network.doors[walks.shape().0..];
    Gates::new(outcome, (network.node_count, edges.collect()), |at| doors[at.index()].map(entry))
}

/// The time of a tick, for this party.
pub(super) fn pace(outcome: &Outcome<'_>, party: Party) -> f64 {
    MINUTE as f64 / outcome.best.clock.ticks_per_minute * outcome.scenario().slowness(party.rank())
}

fn entry(door: Door) -> (u32, Ticks) {
    (door.node, door.millimetres as Ticks)
}

/// The node at which a building's people reach the streets, and the walk there.
pub(super) fn start(walks: &Walks, building: Building) -> Option<(u32, Ticks)> {
    walks.network.doors[building.index()].map(entry)
}

pub(super) fn place(walks: &Walks, stretch: u32) -> Place {
    let [start, end] = walks.network.spans[stretch as usize];
    let street = walks.map.segments[start.segment.midpoint(end.segment) as usize].street;
    let name = Some(walks.map.names[street.name as usize].to_string()).filter(|it| !it.is_empty());
    Place::Street { name, at: walks.points_of(stretch).next().unwrap_or_default() }
}

/// The quickest route of each trip that has one, in the plan's order.
pub(super) fn quickest(
    outcome: &Outcome<'_>,
    walks: &Walks,
    plan: &Plan,
) -> Result<Vec<Route>, Error> {
    let (mut routes, mut legs) = (Vec::new(), 0);
    for (shelter, tree) in
        crate::maps::Maps::default().of(outcome).routes_of(plan).iter().enumerate()
    {
        let approach = 2 * (walks.network.stretches.len() + shelter) as u32;
        for (&trip, &(_, first)) in tree.trips.iter().zip(&tree.starts) {
            let steps = tree.steps_from(first).map(|it| 2 * it.stretch + u32::from(it.is_reversed));
            let arcs: Vec<_> = steps.chain([approach]).collect();
            legs += arcs.len() as u64;
            limits::require("the stretches of all routes", legs, limits::ROUTE_LEGS)?;
            let pace = pace(outcome, trip.party());
            routes.extend(start(walks, trip.building).map(|(start, lead)| Route {
                trip,
                start,
                lead,
                pace,
                arcs,
            }));
        }
    }
    routes.sort_by_key(|route| route.trip.key());
    Ok(routes)
}

/// Puts each route on its line, if that follows the streets. Returns the number left as they were.
pub(super) fn follow(walks: &Walks, gates: &Gates, lines: &Lines, routes: &mut [Route]) -> usize {
    let is_followed = |route: &mut Route| {
        let (party, shelter) = route.trip.key();
        let line = lines
            .get(&(party, shelter))
            .or_else(|| lines.get(&(Party { group: None, ..party }, shelter)))?;
        let approach = *route.arcs.last()?;
        let ends = [route.start, gates.head(approach ^ 1)];
        route.arcs = TOLERANCES.into_iter().find_map(|it| matched(walks, gates, line, ends, it))?;
        route.arcs.push(approach);
        Some(())
    };
    routes.iter_mut().map(is_followed).filter(Option::is_none).count()
}

/// Map matching: the shortest walk between these nodes that keeps to the line, from end to end. Its
/// states are a node and a segment of the line, so it is no search of the streets alone.
fn matched(
    walks: &Walks,
    gates: &Gates,
    line: &[Point],
    [from, to]: [u32; 2],
    tolerance: f64,
) -> Option<Vec<u32>> {
    let scale = walks.map.surface.scale(*line.first()?);
    let is_near = |point: Point, ends: [Point; 2]| {
        let [a, b] = ends.map(|end| [0, 1].map(|axis| (end[axis] - point[axis]) * scale[axis]));
        let along = [b[0] - a[0], b[1] - a[1]];
        let share = -(a[0] * along[0] + a[1] * along[1])
            / (along[0] * along[0] + along[1] * along[1]).max(1e-12);
        let [x, y] = [0, 1].map(|axis| a[axis] + share.clamp(0.0, 1.0) * along[axis]);
        x * x + y * y <= tolerance * tolerance
    };
    // The street's next point must lie on the line, and the line's corners so far on the street.
    let advance = |(segment, last): (usize, Option<Point>), point: Point| {
        let mut ahead = segment..(line.len() - 1).min(segment + 3);
        let next = ahead.find(|&next| is_near(point, [line[next], line[next + 1]]))?;
        let is_on_street = |&corner: &Point| is_near(corner, [last.unwrap_or(point), point]);
        line[segment + 1..next + 1].iter().all(is_on_street).then_some((next, Some(point)))
    };
    // Each arc that was tried, with the position here of the one before it.
    let mut tried: Vec<(u32, Option<usize>)> = Vec::new();
    let (mut heap, mut seen) = (BinaryHeap::from([Reverse((0, from, 0, None))]), BTreeSet::new());
    while let Some(Reverse((ticks, node, segment, last))) = heap.pop() {
        if node == to && segment + 4 >= line.len() {
            let back = std::iter::successors(last, |&at: &usize| tried[at].1);
            let mut arcs: Vec<_> = back.map(|at| tried[at].0).collect();
            arcs.reverse();
            return Some(arcs);
        } else if !seen.insert((node, segment)) {
            continue;
        }
        for &arc in gates.arcs_from[node as usize]
            .iter()
            .filter(|&&it| gates.shelter_at(gates.head(it)).is_none())
        {
            let next = match arc % 2 {
                0 => walks.points_of(arc / 2).try_fold((segment, None), advance),
                _ => walks.points_of(arc / 2).rev().try_fold((segment, None), advance),
            };
            if let Some((next, _)) = next {
                heap.push(Reverse((
                    ticks + gates.edge(arc).ticks,
                    gates.head(arc),
                    next,
                    Some(tried.len()),
                )));
                tried.push((arc, last));
            }
        }
    }
    None
}
