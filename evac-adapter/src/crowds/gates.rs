//! The streets and doors as a graph of gates.
//!
//! Its nodes are the streets' and then one for each shelter. Its edges are the stretches of street and
//! then each shelter's approach, which is one-way and has no limit. Its gates are the edges' and then
//! the doors. An arc is twice an edge's number, plus one if it is walked in reverse.

use mcf_core::dijkstra::Dijkstra;

use crate::domain::travel::clock::Ticks;
use crate::{Assignment, Outcome, Shelter};

/// The clock of all queues.
pub(super) type Micros = i64;

pub(super) const MINUTE: Micros = 60_000_000;
/// The headway of a gate that admits nobody, and the walk from where no shelter can be reached.
pub(super) const NEVER: Micros = Micros::MAX / 4;

pub(super) fn minutes(time: Micros) -> f64 {
    time as f64 / MINUTE as f64
}

/// The time between two people at a gate that admits so many a minute.
pub(super) fn headway(rate: Option<f64>) -> Micros {
    rate.map_or(0, |rate| ((MINUTE as f64 / rate).ceil() as Micros).min(NEVER))
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) ends: [u32; 2],
    pub(super) ticks: Ticks,
    pub(super) headway: Micros,
    pub(super) is_width_assumed: bool,
}

/// One trip, and the way that it takes.
#[derive(Clone)]
pub(super) struct Route {
    pub(super) trip: Assignment,
    /// Where it joins the graph, and the walk there.
    pub(super) start: u32,
    pub(super) lead: Ticks,
    /// The time of each tick, at its pace.
    pub(super) pace: f64,
    /// They end at its shelter's node.
    pub(super) arcs: Vec<u32>,
}

pub(super) fn walk(ticks: Ticks, pace: f64) -> Micros {
    ((ticks as f64 * pace + 0.5) as Micros).min(NEVER)
}

pub(super) struct Gates {
    pub(super) edges: Vec<Edge>,
    /// For each gate; 0 for no limit.
    pub(super) headways: Vec<Micros>,
    /// For each node, the arcs that leave it and admit anyone.
    pub(super) arcs_from: Vec<Vec<u32>>,
    /// For each shelter; 0 if it is not open.
    pub(super) places: Vec<u64>,
    /// For each node, the walk to the nearest shelter with places, and the first arc of it.
    pub(super) nearest: Vec<Option<(Ticks, Option<u32>)>>,
    pub(super) street_nodes: u32,
}

impl Gates {
    /// `approaches` has, for each shelter, the node from which it is reached and that walk.
    pub(super) fn new(
        outcome: &Outcome<'_>,
        (street_nodes, mut edges): (u32, Vec<Edge>),
        approaches: impl Fn(Shelter) -> Option<(u32, Ticks)>,
    ) -> Self {
        let (city, stretches) = (outcome.city(), edges.len());
        for (shelter, node) in city.all_shelters().zip(street_nodes..) {
            let (from, ticks) = approaches(shelter).unwrap_or((node, 0));
            edges.push(Edge { ends: [from, node], ticks, headway: 0, is_width_assumed: false });
        }
        let usual = outcome.scenario().goal.crowds.door;
        let doors = (0..city.shelters.len()).map(|at| headway(city.shelters.door(at).or(usual)));
        let mut gates = Self {
            headways: edges.iter().map(|edge| edge.headway).chain(doors).collect(),
            arcs_from: vec![Vec::new(); street_nodes as usize + city.shelters.len()],
            places: city.all_shelters().map(|shelter| outcome.places(shelter)).collect(),
            nearest: Vec::new(),
            edges,
            street_nodes,
        };
        for at in 0..gates.places.len() {
            if gates.headways[gates.door(at)] == NEVER {
                gates.places[at] = 0;
            }
        }
        let mut arcs_into = gates.arcs_from.clone();
        for arc in 0..2 * gates.edges.len() as u32 {
            let (edge, tail, head) = (gates.edge(arc), gates.head(arc ^ 1), gates.head(arc));
            let is_open = match gates.shelter_at(head) {
                Some(shelter) => gates.places[shelter] > 0 && tail != head,
                None => (arc as usize) < 2 * stretches && edge.headway < NEVER,
            };
            if is_open {
                gates.arcs_from[tail as usize].push(arc);
                arcs_into[head as usize].push(arc);
            }
        }
        gates.nearest = gates.search_from_shelters(&arcs_into);
        gates
    }

    fn search_from_shelters(&self, arcs_into: &[Vec<u32>]) -> Vec<Option<(Ticks, Option<u32>)>> {
        let (mut search, mut via) =
            (Dijkstra::new(self.nodes(), Ticks::MAX), vec![None; self.nodes()]);
        for (node, _) in (self.street_nodes..).zip(&self.places).filter(|it| *it.1 > 0) {
            search.relax(node, 0);
        }
        while let Some((node, ticks)) = search.settle() {
            for &arc in &arcs_into[node as usize] {
                if search.relax(self.head(arc ^ 1), ticks + self.edge(arc).ticks) {
                    via[self.head(arc ^ 1) as usize] = Some(arc);
                }
            }
        }
        search
            .labels()
            .iter()
            .zip(via)
            .map(|(&ticks, via)| (ticks < Ticks::MAX).then_some((ticks, via)))
            .collect()
    }

    pub(super) fn nodes(&self) -> usize {
        self.arcs_from.len()
    }

    pub(super) fn edge(&self, arc: u32) -> &Edge {
        &self.edges[arc as usize / 2]
    }

    pub(super) fn head(&self, arc: u32) -> u32 {
        self.edge(arc).ends[1 - arc as usize % 2]
    }

    pub(super) fn shelter_at(&self, node: u32) -> Option<usize> {
        node.checked_sub(self.street_nodes).map(|at| at as usize)
    }

    /// A shelter's gate.
    pub(super) fn door(&self, shelter: usize) -> usize {
        self.edges.len() + shelter
    }

    /// The walk from a node to the nearest shelter.
    pub(super) fn rest(&self, node: u32, pace: f64) -> Micros {
        self.nearest[node as usize].map_or(NEVER, |it| walk(it.0, pace))
    }

    /// A route's length, at the scenario's own speed.
    pub(super) fn length(&self, route: &Route) -> Ticks {
        route.lead + route.arcs.iter().map(|&arc| self.edge(arc).ticks).sum::<Ticks>()
    }
}
