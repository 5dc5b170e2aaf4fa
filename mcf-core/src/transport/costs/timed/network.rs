//! A network whose edges close, and the searches that need one label a node.
//!
//! Waiting never helps, so a search forwards from one start is Dijkstra's. Backwards, a path has a length
//! and a *slack*: the latest time at which it can be begun.

use std::cmp::Reverse;

use crate::Error;
use crate::blocks::dijkstra::Dijkstra;
use crate::transport::groups::Groups;
use crate::transport::limits::{NONE, check_count, index};

/// The slack where there is no path in time.
pub(super) const LATE: i64 = -1;
pub(super) const UNREACHED: i64 = i64::MAX;
const MOST_LENGTH: i128 = 1 << 58;

/// An undirected network in which each direction of an edge has a deadline for entering it. Lengths are times.
///
/// ```
/// use mcf_core::transport::{Costs, Target, TimedNetwork};
///
/// // The ford from 1 to 2 closes at time 3, and the bridge never does.
/// let open = [i64::MAX; 2];
/// let network = TimedNetwork::new(3, [(0, 1, 5, open), (1, 2, 1, [3, 3]), (1, 2, 9, open)])?;
/// let costs = Costs::timed(&network, [Some((0, 0)), Some((1, 0))], [Some(Target::new(2, 0, i64::MAX))])?;
/// assert_eq!(costs.of_column(0)?, [Some(14), Some(1)]);
/// # Ok::<(), mcf_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TimedNetwork {
    by_node: Groups,
    arcs: Vec<Arc>,
}

/// An edge, seen from one end.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Arc {
    pub(super) other: u32,
    /// Twice the edge's position, plus 1 if this is its second end.
    pub(super) number: u32,
    pub(super) length: i64,
    /// The deadlines for entering it here, and at the other end.
    outward: i64,
    inward: i64,
}

impl Arc {
    /// The slack at the other end, of a path that goes on from here.
    #[inline]
    pub(super) fn extend(&self, slack: i64) -> i64 {
        (slack - self.length).min(self.inward)
    }
}

/// Where paths end: a last leg from a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub(super) node: usize,
    pub(super) extra: i64,
    pub(super) deadline: i64,
}

impl Target {
    /// The leg takes `extra`, and must be begun by `deadline`.
    pub fn new(node: usize, extra: i64, deadline: i64) -> Self {
        Self { node, extra, deadline: deadline.max(LATE) }
    }
}

/// An edge on the way to a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PathStep {
    /// Its position among the edges.
    pub edge: usize,
    /// Whether it is taken from its second end to its first.
    pub is_reversed: bool,
    /// The position of the next step, which is lower; `None` at the target's node.
    pub next: Option<usize>,
}

/// The shortest paths in time from some starts to one target. They share their last steps where they can.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Paths {
    /// All of their steps.
    pub steps: Vec<PathStep>,
    /// For each start that has a path, its length with both extras, and its first step.
    pub starts: Vec<Option<(i64, Option<usize>)>>,
}

/// What a search backwards knows of a node's shortest path, deadlines aside.
#[derive(Clone, Copy)]
struct Branch {
    slack: i64,
    parent: u32,
    /// From the parent.
    arc: u32,
    step: u32,
}

impl TimedNetwork {
    /// Each edge is two nodes below `nodes`, a length, and the last times at which it may be entered at its
    /// first end and at its second.
    ///
    /// # Errors
    /// A node is out of range, a length is negative, they add up to over 2^58, or a list has over 10^9 entries.
    pub fn new(
        nodes: usize,
        edges: impl IntoIterator<Item = (usize, usize, i64, [i64; 2])>,
    ) -> Result<Self, Error> {
        check_count("the list of nodes", nodes)?;
        let edges: Vec<_> = edges.into_iter().collect();
        check_count("the list of edges", edges.len())?;
        for node in edges.iter().flat_map(|edge| [edge.0, edge.1]) {
            index("the list of edges", "node", node, nodes)?;
        }
        if edges.iter().any(|edge| edge.2 < 0) {
            return Err(Error::out_of_range(
                "the length of an edge",
                "zero",
                "give none that is negative",
            ));
        } else if edges.iter().map(|edge| i128::from(edge.2)).sum::<i128>() > MOST_LENGTH {
            return Err(Error::out_of_range(
                "the network's total length",
                "2^58",
                "use a coarser unit",
            ));
        }
        let both_ends =
            |(&(a, b, length, deadlines), edge): (&(usize, usize, i64, [i64; 2]), u32)| {
                let [ahead, back] = deadlines.map(|deadline| deadline.max(LATE));
                [
                    (
                        a,
                        Arc {
                            other: b as u32,
                            number: 2 * edge,
                            length,
                            outward: ahead,
                            inward: back,
                        },
                    ),
                    (
                        b,
                        Arc {
                            other: a as u32,
                            number: 2 * edge + 1,
                            length,
                            outward: back,
                            inward: ahead,
                        },
                    ),
                ]
            };
        let (by_node, arcs) = Groups::collect(nodes, edges.iter().zip(0..).flat_map(both_ends));
        Ok(Self { by_node, arcs })
    }

    pub(super) fn nodes(&self) -> usize {
        self.by_node.len()
    }

    /// The work of searching all of it.
    pub(super) fn size(&self) -> usize {
        self.nodes() + self.arcs.len()
    }

    #[inline]
    pub(super) fn arcs_of(&self, node: u32) -> &[Arc] {
        &self.arcs[self.by_node.get(node as usize)]
    }

    /// Each once, without its deadlines.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, usize, i64)> {
        let first_ends =
            |node: usize| self.arcs_of(node as u32).iter().filter(|arc| arc.number % 2 == 0);
        (0..self.nodes())
            .flat_map(move |a| first_ends(a).map(move |arc| (a, arc.other as usize, arc.length)))
    }

    fn has(&self, node: usize, extra: i64) -> bool {
        node < self.nodes() && (0..=MOST_LENGTH).contains(&extra.into())
    }

    /// For each node, the last time at which one can leave it and still reach some target; negative if
    /// that is before 0. It takes one search. A target that the network lacks is passed over.
    pub fn latest_departures(&self, targets: impl IntoIterator<Item = Target>) -> Vec<i64> {
        let mut search = Dijkstra::new(self.nodes(), Reverse(LATE));
        for target in targets.into_iter().filter(|it| self.has(it.node, it.extra)) {
            search.relax(target.node as u32, Reverse(target.deadline));
        }
        while let Some((node, Reverse(slack))) = search.settle() {
            self.arcs_of(node)
                .iter()
                .for_each(|arc| _ = search.relax(arc.other, Reverse(arc.extend(slack))));
        }
        search.labels.into_iter().map(|label| label.0).collect()
    }

    /// The distance of each node from the nearest start, with its label, and with no regard to deadlines.
    pub(super) fn distances(&self, starts: impl Iterator<Item = (usize, i64)>) -> Vec<i64> {
        let mut search = Dijkstra::new(self.nodes(), UNREACHED);
        starts.for_each(|(node, label)| _ = search.relax(node as u32, label));
        while let Some((node, label)) = search.settle() {
            self.arcs_of(node)
                .iter()
                .for_each(|arc| _ = search.relax(arc.other, label + arc.length));
        }
        search.labels
    }

    /// An A* search forwards. `estimate(node, time)` is a consistent lower bound on what remains, or `None`
    /// for a dead end; `visit(node, time)` says whether to go on. `enter` hears of each better way to a node.
    pub(super) fn advance(
        &self,
        search: &mut Dijkstra<i64>,
        (start, time): (usize, i64),
        estimate: impl Fn(u32, i64) -> Option<i64>,
        mut enter: impl FnMut(u32, &Arc),
        mut visit: impl FnMut(u32, i64) -> bool,
    ) {
        search.clear();
        estimate(start as u32, time)
            .into_iter()
            .for_each(|rest| _ = search.relax(start as u32, time + rest));
        while let Some((node, key)) = search.settle() {
            let time = key - estimate(node, 0).unwrap_or(0);
            if !visit(node, time) {
                return;
            }
            for arc in self.arcs_of(node).iter().filter(|arc| time <= arc.outward) {
                let later = time + arc.length;
                if estimate(arc.other, later)
                    .is_some_and(|rest| search.relax(arc.other, later + rest))
                {
                    enter(node, arc);
                }
            }
        }
    }

    /// The paths from `starts`, each a node and the time at which it is reached.
    ///
    /// It takes one search as far as the farthest start. A start whose shortest path is too late takes an
    /// A* search of its own, until it meets one that is not.
    pub fn paths(&self, starts: &[(usize, i64)], target: Target) -> Paths {
        let mut paths = Paths { steps: Vec::new(), starts: vec![None; starts.len()] };
        if !self.has(target.node, target.extra) {
            return paths;
        }
        let mut tree = vec![Branch { slack: LATE, parent: NONE, arc: 0, step: NONE }; self.nodes()];
        let (mut search, mut radius) = (Dijkstra::new(self.nodes(), UNREACHED), -1);
        search.relax(target.node as u32, 0);
        tree[target.node].slack = target.deadline;
        let valid = || starts.iter().enumerate().filter(|(_, start)| self.has(start.0, start.1));
        for (_, &(start, _)) in valid() {
            while search.labels[start] >= radius
                && let Some((node, distance)) = search.settle()
            {
                let slack = tree[node as usize].slack;
                for arc in self.arcs_of(node) {
                    let (other, slack) = (arc.other as usize, arc.extend(slack).max(LATE));
                    // Of equal paths, that with the most slack. A node that is farther is not settled yet.
                    let is_safer = arc.length > 0
                        && search.labels[other] == distance + arc.length
                        && slack > tree[other].slack;
                    if search.relax(arc.other, distance + arc.length) || is_safer {
                        tree[other] = Branch { slack, parent: node, arc: arc.number, step: NONE };
                    }
                }
                radius = distance;
            }
        }
        let distances = search.labels;
        let mut detours = None;
        for (position, &(start, time)) in
            valid().filter(|(_, start)| distances[start.0] != UNREACHED)
        {
            let is_in_time = |node: u32, time| {
                distances[node as usize] <= radius && time <= tree[node as usize].slack
            };
            let (mut met, mut detour) = (Some((start as u32, time)), Vec::new());
            if !is_in_time(start as u32, time) {
                let (latest, search, parents) = detours.get_or_insert_with(|| {
                    let latest = self.latest_departures([target]);
                    (latest, Dijkstra::new(self.nodes(), UNREACHED), vec![(0, 0); self.nodes()])
                });
                let estimate = |node: u32, time| {
                    (time <= latest[node as usize]).then(|| distances[node as usize].min(radius))
                };
                let enter = |node, arc: &Arc| parents[arc.other as usize] = (node, arc.number);
                self.advance(search, (start, time), estimate, enter, |node, time| {
                    met = is_in_time(node, time).then_some((node, time));
                    met.is_none()
                });
                met.take_if(|&mut (node, time)| !is_in_time(node, time));
                let mut node = met.map_or(start as u32, |met| met.0);
                while node != start as u32 {
                    detour.push(parents[node as usize].1);
                    node = parents[node as usize].0;
                }
            }
            paths.starts[position] = met.map(|(node, time)| {
                let rest = paths.follow(&mut tree, node);
                let first = detour.iter().fold(rest, |next, &arc| Some(paths.push(arc, next)));
                (time + distances[node as usize] + target.extra, first)
            });
        }
        paths
    }
}

impl Paths {
    fn push(&mut self, arc: u32, next: Option<usize>) -> usize {
        self.steps.push(PathStep { edge: arc as usize / 2, is_reversed: arc % 2 == 1, next });
        self.steps.len() - 1
    }

    /// The first step of a node's path in the tree.
    fn follow(&mut self, tree: &mut [Branch], mut node: u32) -> Option<usize> {
        let mut fresh = Vec::new();
        while let Branch { parent, step: NONE, .. } = tree[node as usize]
            && parent != NONE
        {
            fresh.push(node as usize);
            node = parent;
        }
        let known =
            Some(tree[node as usize].step).filter(|&step| step != NONE).map(|step| step as usize);
        fresh.into_iter().rev().fold(known, |next, node| {
            let step = self.push(tree[node].arc ^ 1, next);
            tree[node].step = step as u32;
            Some(step)
        })
    }
}
