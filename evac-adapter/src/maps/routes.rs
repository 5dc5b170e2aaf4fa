//! The streets that a plan's people take: for each shelter, a tree of shortest paths.
//!
//! The solver needs only lengths. The paths are found again here, by Dijkstra's algorithm from each
//! shelter as far as its farthest building.

use mcf_core::dijkstra::Dijkstra;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;
use rayon::prelude::*;

use crate::domain::city::shapes::Point;
use crate::domain::streets::Walks;
use crate::domain::streets::network::{Door, Network};
use crate::{Assignment, Building, Plan};

/// The routes to one shelter. Where two share a step, they go on together.
#[derive(Clone, Debug, Default)]
pub(crate) struct RouteTree {
    /// Each comes after the one that it leads to.
    pub steps: Vec<Step>,
    /// In ascending order, each building with a route, and its first step unless it has the
    /// shelter's own door.
    pub starts: Vec<(Building, Option<u32>)>,
    /// For each start, who they are. A building has one for each group.
    pub trips: Vec<Assignment>,
}

/// A stretch of street, walked towards a shelter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub stretch: u32,
    /// Whether it is walked from its second end to its first.
    pub is_reversed: bool,
    pub people: u64,
    /// `None` at the shelter's door.
    pub next: Option<u32>,
}

impl RouteTree {
    /// From this one to the shelter.
    pub(crate) fn steps_from(&self, first: Option<u32>) -> impl Iterator<Item = &Step> {
        let step = |at: Option<u32>| at.map(|at| &self.steps[at as usize]);
        std::iter::successors(step(first), move |last| step(last.next))
    }
}

/// A tree for each shelter, from each trip's own path, in the form that a simulated plan keeps.
pub(super) fn along(plan: &Plan, paths: &[Option<Vec<u32>>], shelters: usize) -> Vec<RouteTree> {
    let (mut trees, mut known) = (vec![RouteTree::default(); shelters], hashbrown::HashMap::new());
    for (trip, path) in plan.assignments().iter().zip(paths) {
        let (Some(path), tree) = (path, &mut trees[trip.shelter.index()]) else { continue };
        let first = path.iter().rev().fold(None, |next, &arc| {
            let at = *known.entry((trip.shelter, next, arc)).or_insert_with(|| {
                tree.steps.push(Step {
                    stretch: arc / 2,
                    is_reversed: arc % 2 == 1,
                    people: 0,
                    next,
                });
                tree.steps.len() as u32 - 1
            });
            tree.steps[at as usize].people += trip.people;
            Some(at)
        });
        tree.starts.push((trip.building, first));
        tree.trips.push(*trip);
    }
    trees
}

impl Walks {
    /// Adds the points that a step passes, from its start to its end.
    pub(crate) fn trace(&self, step: &Step, points: &mut Vec<Point>) {
        match step.is_reversed {
            true => points.extend(self.points_of(step.stretch).rev()),
            false => points.extend(self.points_of(step.stretch)),
        }
    }

    /// A tree for each shelter. Trips with no route are left out.
    pub(crate) fn routes(&self, plan: &Plan) -> Vec<RouteTree> {
        let Network { node_count, stretches, doors, .. } = &self.network;
        let mut graph = UnGraph::with_capacity(*node_count as usize, stretches.len());
        (0..*node_count).for_each(|_| _ = graph.add_node(()));
        for stretch in stretches {
            graph.add_edge(stretch.ends[0].into(), stretch.ends[1].into(), stretch.millimetres);
        }
        let (buildings, shelters) = self.shape();
        let mut parties = vec![Vec::new(); shelters];
        for &trip in plan.assignments() {
            let party = doors[trip.building.index()].map(|door| Party { trip, door: door.node });
            parties[trip.shelter.index()].extend(party);
        }
        // Few shares, since each takes memory for the whole network.
        let share = shelters.div_ceil(4 * rayon::current_num_threads()).max(1);
        let search = |search: &mut Search, (parties, door): (&Vec<Party>, &Option<Door>)| {
            door.map(|door| search.tree(&graph, door.node, parties)).unwrap_or_default()
        };
        (parties.par_iter().zip(&doors[buildings..]).with_min_len(share))
            .map_init(|| Search::new(graph.node_count()), search)
            .collect()
    }
}

#[derive(Clone, Copy)]
struct Party {
    trip: Assignment,
    door: u32,
}

#[derive(Clone, Copy)]
struct Label {
    /// Those who start at this node, and later all who pass it.
    people: u64,
    /// The stretch that leads towards the shelter, and later the step that does.
    via: u32,
    parent: u32,
}

const EMPTY: Label = Label { people: 0, via: 0, parent: 0 };

/// Its labels hold no people between searches.
struct Search {
    labels: Vec<Label>,
    dijkstra: Dijkstra<u64>,
}

impl Search {
    fn new(nodes: usize) -> Self {
        Self { labels: vec![EMPTY; nodes], dijkstra: Dijkstra::new(nodes, u64::MAX) }
    }

    fn tree(&mut self, graph: &UnGraph<(), u64>, root: u32, parties: &[Party]) -> RouteTree {
        for party in parties {
            self.labels[party.door as usize].people += party.trip.people;
        }
        self.settle(graph, root, parties.iter().map(|party| party.trip.people).sum());
        let Self { labels, dijkstra } = self;
        let beyond_root = dijkstra.settled().get(1..).unwrap_or_default();
        for &node in beyond_root.iter().rev() {
            let Label { people, parent, .. } = labels[node as usize];
            labels[parent as usize].people += people;
        }
        let step_from =
            |labels: &[Label], node: u32| (node != root).then(|| labels[node as usize].via);
        let mut steps = Vec::new();
        for &node in beyond_root {
            let Label { people, via, parent } = labels[node as usize];
            if people > 0 {
                let is_reversed = graph.raw_edges()[via as usize].source().index() != node as usize;
                labels[node as usize].via = steps.len() as u32;
                steps.push(Step {
                    stretch: via,
                    is_reversed,
                    people,
                    next: step_from(labels, parent),
                });
            }
        }
        let reached = parties.iter().filter(|it| dijkstra.labels()[it.door as usize] != u64::MAX);
        let start = |it: &Party| ((it.trip.building, step_from(labels, it.door)), it.trip);
        let (starts, trips) = reached.map(start).unzip();
        let touched = dijkstra.settled().iter().copied().chain(parties.iter().map(|it| it.door));
        touched.for_each(|node| labels[node as usize] = EMPTY);
        dijkstra.clear();
        RouteTree { steps, starts, trips }
    }

    /// Settles nodes in order of distance, until those of all `waiting` people are among them.
    fn settle(&mut self, graph: &UnGraph<(), u64>, root: u32, mut waiting: u64) {
        let Self { labels, dijkstra } = self;
        dijkstra.relax(root, 0);
        while waiting > 0
            && let Some((node, distance)) = dijkstra.settle()
        {
            waiting -= labels[node as usize].people;
            for edge in graph.edges(NodeIndex::from(node)) {
                let next = edge.target().index();
                if dijkstra.relax(next as u32, distance + edge.weight()) {
                    (labels[next].via, labels[next].parent) = (edge.id().index() as u32, node);
                }
            }
        }
    }
}
