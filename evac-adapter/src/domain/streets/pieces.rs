//! The connected pieces of the streets.

use petgraph::unionfind::UnionFind;

use super::map::{Measured, Segment};

/// A piece is tiny if its streets are shorter than this in all, and than a quarter of the
/// largest piece's.
const TINY_MILLIMETRES: u64 = 3_000_000;

/// Each piece is known by one of its points.
pub(super) struct Pieces {
    /// For each segment, its piece among the streets that are not blocked.
    pub of_segment: Vec<u32>,
    /// For each segment. Blocks do not count: a quarter that they cut off is no flaw in the map.
    pub is_tiny: Vec<bool>,
    /// The part of all streets' length that the largest piece has, again without blocks.
    pub largest_share: f64,
}

impl Pieces {
    pub fn new(streets: &Measured) -> Self {
        let segments = &streets.map.segments;
        let mut sets = UnionFind::<u32>::new(streets.map.points.len());
        let mut pieces_with = |blocked: bool| -> Vec<u32> {
            let added = segments.iter().zip(&streets.is_blocked).filter(|it| *it.1 == blocked);
            added.for_each(|(&Segment { from, to, .. }, _)| _ = sets.union(from, to));
            segments.iter().map(|segment| sets.find_mut(segment.from)).collect()
        };
        let (of_segment, unblocked) = (pieces_with(false), pieces_with(true));
        let mut lengths = vec![0_u64; streets.map.points.len()];
        for (&piece, &length) in unblocked.iter().zip(&streets.lengths) {
            lengths[piece as usize] = lengths[piece as usize].saturating_add(length);
        }
        let largest = lengths.iter().copied().max().unwrap_or(0);
        let is_tiny = |&piece: &u32| lengths[piece as usize] < TINY_MILLIMETRES.min(largest / 4);
        let total: f64 = lengths.iter().map(|&length| length as f64).sum();
        Self {
            of_segment,
            is_tiny: unblocked.iter().map(is_tiny).collect(),
            largest_share: largest as f64 / total.max(1.0),
        }
    }
}
