//! The graph that the solver walks on: junctions and snapped points, joined by stretches of street.
//! A point that only shapes a street is no node.

use rayon::prelude::*;

use super::map::Measured;
use super::snap::Snap;

/// A way to walk between two nodes, in both directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stretch {
    pub ends: [u32; 2],
    pub millimetres: u64,
}

/// A place on the map: some share of the way along a segment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Mark {
    pub segment: u32,
    pub share: f32,
}

/// How a building or shelter reaches the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Door {
    pub node: u32,
    pub millimetres: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Network {
    pub node_count: u32,
    pub stretches: Vec<Stretch>,
    /// For each stretch, where its two ends lie. It runs along the segments from one to the other.
    pub(crate) spans: Vec<[Mark; 2]>,
    /// One for each snapped place, in their order; `None` for a place with no street in reach.
    pub doors: Vec<Option<Door>>,
}

impl Network {
    /// Splits the open streets at `snaps`. The parts of a segment add up to its length, so the walk
    /// between two places does not depend on which others there are.
    pub(super) fn new(streets: &Measured, snaps: &[Option<Snap>]) -> Self {
        let segments = &streets.map.segments;
        let mut degrees = vec![0u8; streets.map.points.len()];
        for end in streets.open().flat_map(|(_, segment)| [segment.from, segment.to]) {
            degrees[end as usize] = degrees[end as usize].saturating_add(1);
        }
        let mut stops: Vec<_> = (snaps.iter().enumerate())
            .filter_map(|(place, snap)| snap.map(|it| (it.segment, it.along, place, it.walk())))
            .collect();
        stops.par_sort_unstable();
        let mut stops = stops.into_iter().peekable();

        let mut walker = Walker::new(degrees.len(), snaps.len());
        let mut within_stretch = false;
        for (index, segment) in streets.open() {
            let length = streets.lengths[index];
            let mark = |along: u64| Mark {
                segment: index as u32,
                share: (along as f64 / length.max(1) as f64) as f32,
            };
            if !within_stretch {
                (walker.at, walker.mark) = (walker.junction(segment.from), mark(0));
            }
            let mut done = 0;
            while let Some((_, along, place, walk)) = stops.next_if(|it| it.0 as usize == index) {
                walker.walked += along - done;
                done = along;
                walker.network.doors[place] =
                    Some(Door { node: walker.stop(mark(along)), millimetres: walk });
            }
            walker.walked += length - done;
            within_stretch = degrees[segment.to as usize] == 2
                && segments.get(index + 1).is_some_and(|next| next.from == segment.to)
                && !streets.is_blocked[index + 1];
            if !within_stretch {
                let end = walker.junction(segment.to);
                walker.arrive(end, Mark { share: 1.0, ..mark(length) });
            }
        }
        walker.network
    }
}

/// Goes along the ways and records the network behind it.
struct Walker {
    network: Network,
    /// The node of each map point that has one.
    junctions: Vec<Option<u32>>,
    /// The last node passed, where that was, and the millimetres since.
    at: u32,
    mark: Mark,
    walked: u64,
}

impl Walker {
    fn new(points: usize, places: usize) -> Self {
        let network = Network { doors: vec![None; places], ..Network::default() };
        Self { network, junctions: vec![None; points], at: 0, mark: Mark::default(), walked: 0 }
    }

    fn new_node(&mut self) -> u32 {
        self.network.node_count += 1;
        self.network.node_count - 1
    }

    fn junction(&mut self, point: u32) -> u32 {
        let node = self.junctions[point as usize].unwrap_or_else(|| self.new_node());
        *self.junctions[point as usize].insert(node)
    }

    /// The node at the present spot.
    fn stop(&mut self, mark: Mark) -> u32 {
        if self.walked > 0 {
            let node = self.new_node();
            self.arrive(node, mark);
        }
        self.at
    }

    fn arrive(&mut self, node: u32, mark: Mark) {
        if node != self.at {
            let stretch = Stretch { ends: [self.at, node], millimetres: self.walked };
            self.network.stretches.push(stretch);
            self.network.spans.push([self.mark, mark]);
        }
        (self.at, self.mark, self.walked) = (node, mark, 0);
    }
}
