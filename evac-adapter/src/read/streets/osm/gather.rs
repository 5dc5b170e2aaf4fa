//! What the passes over an extract keep.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::tags::Tags;
use crate::domain::city::shapes::Point;
use crate::domain::streets::map::{Bounds, MAX_STREET_POINTS, Names, Street};
use crate::read::streets::fault::Fault;

/// A file format. Each method is one pass, and they are called in this order.
pub(super) trait Extract {
    /// Offers every way and relation. Returns the bounds that the file states.
    fn ways(&mut self, ways: &mut Ways) -> Result<Option<Bounds>, Fault>;

    /// Offers again at least the ways that `ways` seeks.
    fn outlines(&mut self, ways: &mut Ways) -> Result<(), Fault>;

    /// Offers every position of a node.
    fn nodes(&mut self, nodes: &mut Nodes) -> Result<(), Fault>;
}

/// A position in units of 10⁻⁷ degrees, as OpenStreetMap stores it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Position {
    latitude: i32,
    longitude: i32,
}

impl Position {
    /// `None` for a position off the globe.
    pub fn from_nanodegrees(latitude: i128, longitude: i128) -> Option<Self> {
        let units = |nanodegrees: i128, most_degrees: u32| {
            let units = i32::try_from(i64::try_from(nanodegrees).ok()? / 100).ok()?;
            (units.unsigned_abs() <= most_degrees * 10_000_000).then_some(units)
        };
        Some(Self { latitude: units(latitude, 90)?, longitude: units(longitude, 180)? })
    }

    pub fn point(self) -> Point {
        [self.longitude, self.latitude].map(|units| f64::from(units) / 1e7)
    }
}

/// The walkable ways, end to end.
#[derive(Default)]
pub(super) struct Ways {
    pub node_ids: Vec<i64>,
    /// Where each way ends in `node_ids`.
    pub ends: Vec<(u32, Street)>,
    pub names: Names,
    /// The ids of the ways that outline a walkable multipolygon.
    outlines: Vec<(i64, Street)>,
    is_seeking_outlines: bool,
}

impl Ways {
    /// What a way is, if this pass keeps it.
    pub fn wanted(&mut self, id: i64, tags: &Tags) -> Option<Street> {
        if !self.is_seeking_outlines {
            return tags.street(&mut self.names);
        }
        let found = self.outlines.binary_search_by_key(&id, |outline| outline.0).ok();
        found.filter(|_| tags.is_mere_outline()).map(|index| self.outlines[index].1)
    }

    /// Adds a way that is wanted. Ids are drawn up to one past the limit.
    pub fn add<E>(
        &mut self,
        street: Street,
        node_ids: impl Iterator<Item = Result<i64, E>>,
    ) -> Result<(), E> {
        let start = self.node_ids.len();
        for id in node_ids.take(MAX_STREET_POINTS + 1 - start) {
            self.node_ids.push(id?);
        }
        if self.node_ids.len() > start {
            self.ends.push((self.node_ids.len() as u32, street));
        }
        Ok(())
    }

    /// Notes the ways of a relation, if it is an area to walk on.
    pub fn add_relation<E>(
        &mut self,
        tags: &Tags,
        way_ids: impl Iterator<Item = Result<i64, E>>,
    ) -> Result<(), E> {
        let is_wanted = tags.is_multipolygon() && !self.is_seeking_outlines;
        if let Some(street) = is_wanted.then(|| tags.street(&mut self.names)).flatten() {
            for id in way_ids.take(MAX_STREET_POINTS + 1 - self.outlines.len()) {
                self.outlines.push((id?, street));
            }
        }
        Ok(())
    }

    pub fn check_size(&self) -> Result<(), Fault> {
        let size = self.node_ids.len().max(self.outlines.len());
        if size > MAX_STREET_POINTS { Err(Fault::TooLarge) } else { Ok(()) }
    }

    /// Ends the first pass, and says whether there are outlines to fetch.
    pub fn seek_outlines(&mut self) -> bool {
        self.outlines.sort_by_key(|outline| outline.0);
        self.outlines.dedup_by_key(|outline| outline.0);
        self.is_seeking_outlines = true;
        !self.outlines.is_empty()
    }

    pub fn seeks_any(&self, ids: &RangeInclusive<i64>) -> bool {
        let first = self.outlines.partition_point(|outline| outline.0 < *ids.start());
        self.outlines.get(first).is_some_and(|outline| ids.contains(&outline.0))
    }
}

/// The nodes that the ways use, by ascending id. A clipped extract lacks some of the positions.
pub(super) struct Nodes {
    ids: Vec<i64>,
    pub positions: Vec<Option<Position>>,
    pub is_barrier: Vec<bool>,
    /// The first of `ids` that is not below the last id seen. Files are nearly always sorted, so it
    /// seldom needs a search.
    next: usize,
}

impl Nodes {
    pub fn new(wanted: &[i64]) -> Self {
        let mut ids = wanted.to_vec();
        ids.par_sort_unstable();
        ids.dedup();
        Self { positions: vec![None; ids.len()], is_barrier: vec![false; ids.len()], ids, next: 0 }
    }

    pub fn offer(&mut self, id: i64, position: Position, is_barrier: bool) {
        let Self { ids, next, .. } = self;
        if *next > 0 && ids[*next - 1] >= id || ids.get(*next).is_some_and(|&known| known < id) {
            *next = ids.partition_point(|&known| known < id);
        }
        if ids.get(*next) == Some(&id) {
            self.positions[*next] = Some(position);
            self.is_barrier[*next] |= is_barrier;
            *next += 1;
        }
    }

    /// For an id that was wanted.
    pub fn index_of(&self, id: i64) -> u32 {
        self.ids.partition_point(|&known| known < id) as u32
    }
}
