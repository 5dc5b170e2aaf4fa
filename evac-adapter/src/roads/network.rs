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
    /// One for each snapped place, in their order; `None` for a place with no street in reach.
    pub doors: Vec<Option<Door>>,
}

impl Network {
    /// Splits the streets at `snaps`. The parts of a segment add up to its length, so the walk
    /// between two places does not depend on which others there are.
    pub(super) fn new(streets: &Measured, snaps: &[Option<Snap>]) -> Self {
        let segments = &streets.map.segments;
        let mut degrees = vec![0u8; streets.map.points.len()];
        for end in segments.iter().flat_map(|segment| [segment.from, segment.to]) {
            degrees[end as usize] = degrees[end as usize].saturating_add(1);
        }
        let mut stops: Vec<_> = (snaps.iter().enumerate())
            .filter_map(|(place, snap)| snap.map(|it| (it.segment, it.along, place, it.walk())))
            .collect();
        stops.par_sort_unstable();
        let mut stops = stops.into_iter().peekable();

        let mut walker = Walker::new(degrees.len(), snaps.len());
        let mut within_stretch = false;
        for (index, (segment, &length)) in segments.iter().zip(&streets.lengths).enumerate() {
            if !within_stretch {
                walker.at = walker.junction(segment.from);
            }
            let mut done = 0;
            while let Some((_, along, place, walk)) = stops.next_if(|it| it.0 as usize == index) {
                walker.walked += along - done;
                done = along;
                walker.network.doors[place] = Some(Door { node: walker.stop(), millimetres: walk });
            }
            walker.walked += length - done;
            within_stretch = degrees[segment.to as usize] == 2
                && segments.get(index + 1).is_some_and(|next| next.from == segment.to);
            if !within_stretch {
                let end = walker.junction(segment.to);
                walker.arrive(end);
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
    /// The last node passed, and the millimetres since.
    at: u32,
    walked: u64,
}

impl Walker {
    fn new(points: usize, places: usize) -> Self {
        let network = Network { doors: vec![None; places], ..Network::default() };
        Self { network, junctions: vec![None; points], at: 0, walked: 0 }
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
    fn stop(&mut self) -> u32 {
        if self.walked > 0 {
            let node = self.new_node();
            self.arrive(node);
        }
        self.at
    }

    fn arrive(&mut self, node: u32) {
        if node != self.at {
            let stretch = Stretch { ends: [self.at, node], millimetres: self.walked };
            self.network.stretches.push(stretch);
        }
        (self.at, self.walked) = (node, 0);
    }
}
