//! Where the network's stretches and nodes lie.

use super::Walks;
use crate::domain::city::shapes::Point;

impl Walks {
    /// The points along a stretch, from its first end to its second. There are at least two.
    pub(crate) fn points_of(&self, stretch: u32) -> impl DoubleEndedIterator<Item = Point> {
        let (map, [start, end]) = (&self.map, self.network.spans[stretch as usize]);
        let [first, last] = [start, end]
            .map(|mark| map.surface.between(map.ends(mark.segment as usize), mark.share.into()));
        let bends = (start.segment..end.segment).map(|segment| map.ends(segment as usize)[1]);
        [first].into_iter().chain(bends.filter(move |&it| it != first && it != last)).chain([last])
    }

    /// That of its middle segment; empty if it has none.
    pub(crate) fn name_of(&self, stretch: u32) -> &str {
        let [start, end] = self.network.spans[stretch as usize];
        let street = self.map.segments[start.segment.midpoint(end.segment) as usize].street;
        &self.map.names[street.name as usize]
    }

    /// Where each node lies, if a stretch ends there.
    pub(crate) fn node_points(&self) -> Vec<Option<Point>> {
        let mut points = vec![None; self.network.node_count as usize];
        for (stretch, at) in self.network.stretches.iter().zip(0..) {
            points[stretch.ends[0] as usize] = self.points_of(at).next();
            points[stretch.ends[1] as usize] = self.points_of(at).next_back();
        }
        points
    }

    /// Each straight part of a stretch, with the millimetres from its first end at which the part begins and
    /// ends. A length that the file gives is spread evenly.
    pub(crate) fn parts_of(&self, stretch: u32) -> Vec<([Point; 2], [f64; 2])> {
        let (surface, points): (_, Vec<_>) = (self.map.surface, self.points_of(stretch).collect());
        let length =
            |&[a, b]: &[Point; 2]| surface.metres(surface.vector(a), surface.vector(b)).max(1e-9);
        let lengths: Vec<_> = if points.len() == 2 {
            vec![1.0]
        } else {
            points.array_windows().map(length).collect()
        };
        let scale = self.network.stretches[stretch as usize].millimetres as f64
            / lengths.iter().sum::<f64>();
        let parts = points.array_windows().zip(lengths).scan(0.0, |walked, (&ends, length)| {
            let begun = std::mem::replace(walked, *walked + scale * length);
            Some((ends, [begun, *walked]))
        });
        parts.collect()
    }
}
