//! Simulated annealing on confluent plans, in which everyone at a junction goes on the same way.
//!
//! People are a fluid here, and time goes in slots. Each node's clock runs ahead by its walk to the
//! nearest shelter, so only detours are rounded. A trial turns one node, and sends just the difference
//! in its outflow down the old way and the new.

use super::gates::{Gates, Micros, Route, walk};
use super::tuning::{self, Random, between};
use crate::Shelter;

/// A person is so many units of flow.
const UNITS: i64 = 32;
/// Beyond every door.
const SAFE: u32 = u32::MAX;
/// Trials between two changes of the temperature and of the prices.
const STAGE: u64 = 1000;

/// A way out of a node: an arc, or a shelter's door.
#[derive(Clone, Copy)]
struct Exit {
    arc: u32,
    head: u32,
    delay: usize,
    /// Units in a slot.
    rate: i32,
}

/// Units in each slot from `first` on.
#[derive(Clone, Default)]
struct Curve {
    first: usize,
    units: Vec<i32>,
}

impl Curve {
    fn end(&self) -> usize {
        self.first + self.units.len()
    }

    fn at(&self, slot: usize) -> i32 {
        self.units.get(slot.wrapping_sub(self.first)).copied().unwrap_or(0)
    }

    fn add(&mut self, other: &Self) {
        if self.units.is_empty() {
            self.first = other.first;
        } else if other.units.is_empty() {
            return;
        }
        let earlier = self.first.saturating_sub(other.first);
        self.units.splice(..0, std::iter::repeat_n(0, earlier));
        self.first -= earlier;
        self.units.resize(self.end().max(other.end()) - self.first, 0);
        let own = self.units[other.first - self.first..].iter_mut();
        own.zip(&other.units).for_each(|(own, more)| *own += more);
        self.trim();
    }

    fn trim(&mut self) {
        self.units.truncate(self.units.iter().rposition(|&it| it != 0).map_or(0, |last| last + 1));
        let zeros = self.units.iter().take_while(|&&it| it == 0).count();
        self.units.drain(..zeros);
        self.first += zeros;
    }

    /// Becomes the difference beyond the exit that `change` makes, on top of the `usual` inflow.
    /// Returns the slots that it went through.
    fn pass(&mut self, usual: &Self, change: &Self, exit: Exit) -> u64 {
        self.units.clear();
        self.first = change.first + exit.delay;
        if change.units.is_empty() {
            return 1;
        }
        let earlier = change.first.saturating_sub(usual.first);
        let known = &usual.units[..earlier.min(usual.units.len())];
        let queue = known.iter().fold(0, |queue, more| (queue + more - exit.rate).max(0));
        let drained = (earlier - known.len()) as i64 * i64::from(exit.rate);
        let mut old = (i64::from(queue) - drained).max(0) as i32;
        let (mut new, mut slot) = (old, change.first);
        while slot < change.end() || old != new {
            (old, new) = (old + usual.at(slot), new + usual.at(slot) + change.at(slot));
            let (went, goes) = (old.min(exit.rate), new.min(exit.rate));
            (old, new, slot) = (old - went, new - goes, slot + 1);
            self.units.push(goes - went);
        }
        let work = known.len() / 2 + self.units.len() + 20;
        self.trim();
        work as u64
    }
}

struct Forest<'a> {
    gates: &'a Gates,
    /// For each node, its possible exits and the one in use.
    options: Vec<Vec<Exit>>,
    exits: Vec<Exit>,
    inflows: Vec<Curve>,
    /// The people who pass each node.
    loads: Vec<i64>,
    arrivals: Curve,
    /// The people beyond their shelters' places.
    excess: i64,
    spare: [Curve; 2],
    work: u64,
}

impl<'a> Forest<'a> {
    /// Everyone goes to the nearest shelter.
    fn new(gates: &'a Gates, routes: &[Route], pace: f64, step: Micros) -> Self {
        let slot = |time: Micros| ((time.max(0) + step / 2) / step).min(1 << 20) as usize;
        let rate = |headway: Micros| {
            (UNITS * step + headway / 2).checked_div(headway).unwrap_or(i64::MAX).clamp(1, 1 << 29)
                as i32
        };
        let along = |arc: u32| {
            let (edge, tail, head) = (gates.edge(arc), gates.head(arc ^ 1), gates.head(arc));
            let detour = walk(edge.ticks, pace) + gates.rest(head, pace) - gates.rest(tail, pace);
            Exit { arc, head, delay: slot(detour), rate: rate(edge.headway) }
        };
        let first = |node: u32| {
            let door = gates.shelter_at(node).map_or(0, |at| gates.headways[gates.door(at)]);
            let arc = gates.nearest[node as usize].and_then(|it| it.1);
            arc.map_or(Exit { arc: SAFE, head: SAFE, delay: 0, rate: rate(door) }, along)
        };
        let mut forest = Self {
            gates,
            options: gates
                .arcs_from
                .iter()
                .map(|arcs| arcs.iter().copied().map(along).collect())
                .collect(),
            exits: (0..gates.nodes() as u32).map(first).collect(),
            inflows: vec![Curve::default(); gates.nodes()],
            loads: vec![0; gates.nodes()],
            arrivals: Curve::default(),
            excess: 0,
            spare: Default::default(),
            work: 0,
        };
        for route in routes {
            let (people, time) =
                (route.trip.people as i64, walk(route.lead, pace) + gates.rest(route.start, pace));
            let mut change = Curve { first: slot(time), units: vec![(UNITS * people) as i32] };
            forest.excess += forest.carry([route.start, SAFE], &mut change, people, true);
            forest.arrivals.add(&change);
        }
        forest
    }

    /// Sends a difference of so many people from one node down to another. Returns the change in excess.
    fn carry(
        &mut self,
        [mut node, stop]: [u32; 2],
        change: &mut Curve,
        people: i64,
        is_kept: bool,
    ) -> i64 {
        let mut excess = 0;
        while node != stop {
            let (at, beyond) = (node as usize, &mut self.spare[0]);
            if let Some(shelter) = self.gates.shelter_at(node) {
                let over = self.loads[at] - self.gates.places[shelter] as i64;
                excess += (over + people).max(0) - over.max(0);
            }
            self.work += beyond.pass(&self.inflows[at], change, self.exits[at]);
            if is_kept {
                self.inflows[at].add(change);
                self.loads[at] += people;
            }
            std::mem::swap(change, beyond);
            node = self.exits[at].head;
        }
        excess
    }

    /// Turns a node to an exit whose way meets the old one at `meeting`. Leaves the difference in
    /// arrivals in `change`, and returns that in excess.
    fn turn(
        &mut self,
        node: usize,
        exit: Exit,
        meeting: u32,
        change: &mut Curve,
        is_kept: bool,
    ) -> i64 {
        let (old, people, mut lost) =
            (self.exits[node], self.loads[node], std::mem::take(&mut self.spare[1]));
        self.work += lost.pass(&Curve::default(), &self.inflows[node], old);
        self.work += change.pass(&Curve::default(), &self.inflows[node], exit);
        lost.units.iter_mut().for_each(|units| *units = -*units);
        let excess = self.carry([old.head, meeting], &mut lost, -people, is_kept)
            + self.carry([exit.head, meeting], change, people, is_kept);
        change.add(&lost);
        self.carry([meeting, SAFE], change, 0, is_kept);
        self.spare[1] = lost;
        if is_kept {
            (self.exits[node], self.excess) = (exit, self.excess + excess);
            self.arrivals.add(change);
        }
        excess
    }

    fn way(&self, from: u32) -> impl Iterator<Item = u32> {
        let onward = |&node: &u32| Some(self.exits[node as usize].head).filter(|&it| it != SAFE);
        std::iter::successors(Some(from), onward)
    }
}

/// The routes of the best confluent plan that overfills no shelter, if any was found. `first` is the time
/// to clear of the given routes, and `is_stopped` is asked now and then.
pub(super) fn anneal(
    gates: &Gates,
    routes: &[Route],
    first: Micros,
    (effort, budget): (f64, f64),
    is_stopped: &dyn Fn() -> bool,
) -> Option<Vec<Route>> {
    let pace = routes.iter().map(|it| it.pace).reduce(f64::max)?;
    let longest =
        routes.iter().map(|it| Some(walk(it.lead + gates.nearest[it.start as usize]?.0, pace)));
    let longest = longest.collect::<Option<Vec<_>>>()?.into_iter().max()?;
    let step = (longest / tuning::SLOTS[0]).max(first / tuning::SLOTS[1]).max(1);
    let mut forest = Forest::new(gates, routes, pace, step);
    let is_choice = |&node: &usize| forest.options[node].len() > 1 && gates.nearest[node].is_some();
    let junctions: Vec<_> = (0..gates.nodes()).filter(is_choice).collect();
    let trials = effort * tuning::TRIALS_A_NODE * junctions.len() as f64;
    let mean_trip = UNITS as f64 * routes.iter().map(|it| it.trip.people as f64).sum::<f64>()
        / routes.len() as f64;

    let (mut random, mut seen, mut change) =
        (Random::default(), vec![u64::MAX; gates.nodes()], Curve::default());
    let (mut best, mut soonest, mut penalty, mut done) = (None, usize::MAX, UNITS as f64, 0);
    loop {
        let end = forest.arrivals.end();
        if forest.excess == 0 && end <= soonest {
            (best, soonest) = (Some(forest.exits.clone()), end);
        }
        let progress = (done as f64 / trials).max(forest.work as f64 / budget);
        if progress.is_nan() || progress >= 1.0 || is_stopped() {
            break;
        }
        let power = between(tuning::POWERS[0], progress);
        let price = |slot: usize| match slot as f64 / end as f64 {
            share @ ..1.0 => share + power * libm::pow(share, power),
            share => share + power * (1.0 + power * (share - 1.0)),
        };
        let prices: Vec<_> = (0..2 * end).map(price).collect();
        let temperature =
            mean_trip * tuning::TEMPERATURE[0] * libm::pow(tuning::TEMPERATURE[1], progress);
        penalty =
            (penalty * if forest.excess > 0 { 1.1 } else { 0.9 }).clamp(0.1 * UNITS as f64, 1e8);
        forest.work += gates.nodes() as u64;
        for trial in done..done + STAGE {
            let node = junctions[random.below(junctions.len())];
            let exit = forest.options[node][random.below(forest.options[node].len())];
            if exit.arc == forest.exits[node].arc {
                continue;
            }
            forest.work +=
                forest.way(node as u32).map(|it| seen[it as usize] = trial).count() as u64 * 4;
            let meeting =
                forest.way(exit.head).find(|&it| seen[it as usize] == trial).unwrap_or(SAFE);
            if meeting == node as u32 {
                continue;
            }
            let excess = forest.turn(node, exit, meeting, &mut change, false);
            let own = if change.units.is_empty() {
                Some(&[][..])
            } else {
                prices.get(change.first..change.end())
            };
            let Some(own) = own else { continue };
            let cost: f64 =
                own.iter().zip(&change.units).map(|(price, &units)| price * f64::from(units)).sum();
            if cost + penalty * excess as f64 <= -temperature * libm::log(random.fraction()) {
                forest.turn(node, exit, meeting, &mut change, true);
            }
        }
        done += STAGE;
    }

    forest.exits = best?;
    let reroute = |route: &Route| {
        let mut route = route.clone();
        let arcs = forest.way(route.start).map(|node| forest.exits[node as usize].arc);
        route.arcs = arcs.filter(|&arc| arc != SAFE).collect();
        route.trip.shelter = Shelter::new(gates.shelter_at(gates.head(*route.arcs.last()?))?);
        Some(route)
    };
    routes.iter().map(reroute).collect()
}
