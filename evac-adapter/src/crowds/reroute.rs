//! Rerouting by marginal costs, as in system-optimal dynamic traffic assignment.
//!
//! A round simulates the plan in platoons. Going back through the passages (infinitesimal perturbation
//! analysis) tells what one more person at each gate and moment would cost those behind. A few trips
//! take their cheapest routes at those costs, and keep them if another simulation agrees.

use mcf_core::dijkstra::Dijkstra;

use super::gates::{Gates, Micros, Route, walk};
use super::simulate::{Conditions, Passage, simulate};
use super::tuning::{self, Random, between};
use crate::Shelter;
use crate::domain::travel::clock::Ticks;

/// Rounds between two changes of the price.
const STAGE: u64 = 25;

/// Whether the route with this number may end at a shelter, after so long a walk.
pub(super) type Allows<'a> = &'a dyn Fn(usize, Shelter, Ticks) -> bool;

/// The cost of one person's arrival, which climbs steeply near the time to clear.
#[derive(Clone, Copy)]
struct Price {
    clear: f64,
    power: u32,
}

impl Price {
    /// The cost, and its rise for each microsecond later.
    fn at(self, time: Micros) -> (f64, f64) {
        let (share, power) = ((time as f64 / self.clear).min(8.0), f64::from(self.power));
        // By squaring, which gives the same on every machine.
        let bits = (0..7).rev().map(|bit| (self.power - 1) >> bit & 1 == 1);
        let steep = bits.fold(1.0, |it: f64, is_set| it * it * if is_set { share } else { 1.0 });
        (share + power * steep * share, (1.0 + power * power * steep) / self.clear)
    }
}

#[derive(Clone, Copy)]
struct Record {
    comes: Micros,
    ends: Micros,
    /// The rise in the cost of all arrivals, for each microsecond that it began later.
    slope: f64,
    /// The record that decided when it began: the one ahead in the queue, or its own last.
    cause: u32,
    has_queued: bool,
}

#[derive(Default)]
struct Simulated {
    records: Vec<Record>,
    /// For each gate, its records in order.
    lines: Vec<Vec<u32>>,
    /// When each platoon arrives, its people, and its last record.
    arrivals: Vec<(Micros, f64, u32)>,
}

/// Someone who tries a route.
#[derive(Clone, Copy, Default)]
struct Probe {
    time: Micros,
    ticks: Ticks,
    /// The cost to others so far.
    external: f64,
}

impl Simulated {
    fn run(&mut self, gates: &Gates, routes: &[Route], conditions: Conditions) -> Option<()> {
        let Self { records, lines, arrivals } = self;
        records.clear();
        arrivals.clear();
        lines.resize(gates.headways.len(), Vec::new());
        lines.iter_mut().for_each(Vec::clear);
        let mut lasts = Vec::new();
        let visit = |Passage { gate, platoon, people, comes, begins, ends, .. }| {
            lasts.resize(lasts.len().max(platoon + 1), u32::MAX);
            let (own, has_queued) = (records.len() as u32, begins > comes);
            let ahead = lines[gate].last().copied().filter(|_| has_queued);
            let cause = ahead.unwrap_or(lasts[platoon]);
            lasts[platoon] = own;
            records.push(Record { comes, ends, slope: 0.0, cause, has_queued });
            lines[gate].push(own);
            arrivals.extend((gate >= gates.door(0)).then_some((begins, f64::from(people), own)));
        };
        simulate(gates, routes, conditions, visit).ok()
    }

    fn clear(&self) -> Micros {
        self.arrivals.iter().map(|it| it.0).max().unwrap_or(0)
    }

    fn cost(&self, price: Price) -> f64 {
        self.arrivals.iter().map(|&(time, people, _)| people * price.at(time).0).sum()
    }

    fn find_slopes(&mut self, price: Price) {
        self.records.iter_mut().for_each(|record| record.slope = 0.0);
        for &(time, people, last) in &self.arrivals {
            self.records[last as usize].slope = people * price.at(time).1;
        }
        for at in (0..self.records.len()).rev() {
            let Record { cause, slope, .. } = self.records[at];
            self.records.get_mut(cause as usize).into_iter().for_each(|it| it.slope += slope);
        }
    }

    /// The probe, once it has passed a gate and walked so far.
    fn pass(&self, gates: &Gates, probe: Probe, gate: usize, pace: f64) -> Probe {
        let (line, ticks) = (&self.lines[gate], gates.edges.get(gate).map_or(0, |edge| edge.ticks));
        let record = |at: usize| line.get(at).map(|&it| &self.records[it as usize]);
        let behind = line.partition_point(|&it| self.records[it as usize].comes <= probe.time);
        let begins = record(behind.wrapping_sub(1)).map_or(0, |ahead| ahead.ends).max(probe.time);
        let slope = record(behind).filter(|it| it.has_queued).map_or(0.0, |it| it.slope);
        let external = probe.external + slope * gates.headways[gate] as f64;
        Probe { time: begins + walk(ticks, pace), ticks: probe.ticks + ticks, external }
    }
}

struct Router<'a> {
    gates: &'a Gates,
    allows: Allows<'a>,
    delay: Micros,
    price: Price,
    now: Simulated,
    room: Vec<u64>,
    /// Its labels are the bits of positive floats, which sort as they do.
    search: Dijkstra<u64>,
    probes: Vec<(Probe, u32)>,
    work: u64,
}

impl Router<'_> {
    fn start(&self, route: &Route) -> Probe {
        Probe { time: self.delay + walk(route.lead, route.pace), ticks: route.lead, external: 0.0 }
    }

    fn marginal_cost(&self, route: &Route) -> f64 {
        let gates = route
            .arcs
            .iter()
            .map(|&arc| arc as usize / 2)
            .chain([self.gates.door(route.trip.shelter.index())]);
        let end = gates.fold(self.start(route), |probe, gate| {
            self.now.pass(self.gates, probe, gate, route.pace)
        });
        self.price.at(end.time).0 + end.external
    }

    fn fits(&self, route: &Route, shelter: Shelter) -> bool {
        shelter == route.trip.shelter || self.room[shelter.index()] >= route.trip.people
    }

    /// A route that costs less than `beat`, and its cost, by A* towards the nearest shelter.
    fn cheaper(&mut self, number: usize, route: &Route, mut beat: f64) -> Option<(f64, Route)> {
        let (gates, mut best) = (self.gates, None);
        self.search.clear();
        self.search.relax(route.start, 0);
        self.probes[route.start as usize].0 = self.start(route);
        while let Some((node, label)) =
            self.search.settle().filter(|it| f64::from_bits(it.1) < beat)
        {
            let probe = self.probes[node as usize].0;
            if let Some(at) = gates.shelter_at(node) {
                let inside = self.now.pass(gates, probe, gates.door(at), route.pace);
                let (cost, shelter) =
                    (self.price.at(inside.time).0 + inside.external, Shelter::new(at));
                if cost < beat
                    && self.fits(route, shelter)
                    && (self.allows)(number, shelter, probe.ticks)
                {
                    (beat, best) = (cost, Some((node, shelter)));
                }
            }
            for &arc in &gates.arcs_from[node as usize] {
                let (head, next) =
                    (gates.head(arc), self.now.pass(gates, probe, arc as usize / 2, route.pace));
                let cost =
                    self.price.at(next.time + gates.rest(head, route.pace)).0 + next.external;
                // No label falls below this one, so no settled node is reached again.
                if self.search.relax(head, cost.to_bits().max(label)) {
                    self.probes[head as usize] = (next, arc);
                }
                self.work += 1;
            }
        }
        let ((mut node, shelter), mut arcs) = (best?, Vec::new());
        while node != route.start {
            arcs.push(self.probes[node as usize].1);
            node = gates.head(self.probes[node as usize].1 ^ 1);
        }
        arcs.reverse();
        Some((
            beat,
            Route { arcs, trip: route.trip.party().to(shelter, route.trip.people), ..*route },
        ))
    }

    fn exchange(&mut self, own: &mut Route, other: &mut Route) {
        self.room[own.trip.shelter.index()] += own.trip.people;
        self.room[other.trip.shelter.index()] -= own.trip.people;
        std::mem::swap(own, other);
    }
}

/// The routes that cleared soonest in platoons. No shelter is overfilled, before or after.
pub(super) fn reroute(
    gates: &Gates,
    mut routes: Vec<Route>,
    (conditions, allows): (Conditions, Allows<'_>),
    (effort, budget): (f64, f64),
    is_stopped: &dyn Fn() -> bool,
) -> Option<Vec<Route>> {
    let people: u64 = routes.iter().map(|it| it.trip.people).sum();
    let conditions = Conditions { platoon: 1 + people / tuning::PLATOONS, ..conditions };
    let mut room = gates.places.clone();
    for Route { trip, .. } in &routes {
        room[trip.shelter.index()] = room[trip.shelter.index()].checked_sub(trip.people)?;
    }
    let mut router = Router {
        gates,
        allows,
        delay: conditions.delay,
        price: Price { clear: 1.0, power: 1 },
        now: Simulated::default(),
        room,
        search: Dijkstra::new(gates.nodes(), u64::MAX),
        probes: vec![Default::default(); gates.nodes()],
        work: 0,
    };
    router.now.run(gates, &routes, conditions)?;
    let (mut random, mut next, mut batch) = (Random::default(), Simulated::default(), 4.0_f64);
    let (mut best, mut soonest, mut costs) = (routes.clone(), router.now.clear(), Vec::new());
    // The trips whose move failed by itself, since the plan or the price last changed.
    let mut failed = Vec::new();
    for round in 0_u64.. {
        let progress = (round as f64 / (effort * tuning::ROUNDS)).max(router.work as f64 / budget);
        if progress.is_nan() || progress >= 1.0 || soonest == 0 || is_stopped() {
            break;
        }
        if round % STAGE == 0 {
            let power = between(tuning::POWERS[1], progress) as u32;
            router.price = Price { clear: router.now.clear() as f64, power };
            costs.clear();
        }
        if costs.is_empty() {
            failed.clear();
            router.now.find_slopes(router.price);
            let sums = routes.iter().scan(0.0, |sum, route| {
                let cost = router.marginal_cost(route);
                *sum += cost;
                Some((*sum, cost))
            });
            costs.extend(sums);
        }

        // The dearest trips are the likeliest to be tried.
        let draw = |_| {
            let drawn = random.fraction() * costs[costs.len() - 1].0;
            costs.partition_point(|it| it.0 < drawn).min(costs.len() - 1)
        };
        let mut drawn: Vec<_> = (0..20 + 3 * batch as usize).map(draw).collect();
        drawn.sort_unstable();
        drawn.dedup();
        drawn.retain(|at| !failed.contains(at));
        let offer = |at: usize| {
            let (cost, route) = router.cheaper(at, &routes[at], 0.99 * costs[at].1)?;
            Some((costs[at].1 - cost, at, route))
        };
        let mut offers: Vec<_> = drawn.into_iter().filter_map(offer).collect();
        offers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut made = Vec::new();
        for (_, at, mut route) in offers {
            if (made.len() as f64) < batch && router.fits(&routes[at], route.trip.shelter) {
                router.exchange(&mut routes[at], &mut route);
                made.push((at, route));
            }
        }
        if made.is_empty() {
            continue;
        }
        router.work += router.now.records.len() as u64;
        if next.run(gates, &routes, conditions).is_some()
            && next.cost(router.price) < router.now.cost(router.price)
        {
            std::mem::swap(&mut router.now, &mut next);
            costs.clear();
            batch = (1.2 * batch).min(tuning::BATCH);
            if router.now.clear() <= soonest {
                soonest = router.now.clear();
                best.clone_from(&routes);
            }
        } else {
            failed.extend((made.len() == 1).then(|| made[0].0));
            made.into_iter()
                .rev()
                .for_each(|(at, mut old)| router.exchange(&mut routes[at], &mut old));
            batch = (0.8 * batch).max(1.0);
        }
    }
    Some(best)
}
