//! The walkable streets of a file, as straight segments between points.

use hashbrown::HashMap;
use rayon::prelude::*;

use super::surface::{Surface, Vector};
use crate::domain::city::shapes::Point;

/// The most points on walkable ways, counting a junction once for each of its ways.
pub(crate) const MAX_STREET_POINTS: usize = 30_000_000;
/// A name is cut to this many characters, which is OpenStreetMap's own limit.
const MAX_NAME: usize = 255;

/// How prominent a street is on a map. It has no bearing on the walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Class {
    Main,
    Local,
    Path,
}

/// What the segments of one way have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Street {
    pub class: Class,
    /// Whether one can step onto it from beside it, as one cannot onto a bridge or into a tunnel.
    pub is_joinable: bool,
    /// An index into [`StreetMap::names`].
    pub name: u32,
    /// An index into [`StreetMap::profiles`].
    pub profile: u32,
}

/// What a street offers a crowd.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Profile {
    /// OpenStreetMap's `highway`, such as `steps`; empty if it is none of the usual values.
    pub kind: &'static str,
    /// In metres, 0 or more.
    pub width: Option<f64>,
    /// In people a minute, 0 or more.
    pub flow: Option<f64>,
}

/// A straight stretch of a street, between two different entries of [`StreetMap::points`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Segment {
    pub from: u32,
    pub to: u32,
    pub street: Street,
    /// Whether it is the first of a way, or of a layer's line.
    pub starts_line: bool,
}

/// A range of longitudes and latitudes, ends included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    /// The bounds of a file that states none: its streets, and about 50 m for the houses along them.
    pub fn around(points: impl Iterator<Item = Point>) -> Option<Self> {
        let near = |it: Point| Self { low: it.map(|it| it - 5e-4), high: it.map(|it| it + 5e-4) };
        points.map(near).reduce(Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: [0, 1].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        (0..2).all(|axis| (self.low[axis]..=self.high[axis]).contains(&point[axis]))
    }
}

#[derive(Debug)]
pub(crate) struct StreetMap {
    pub(crate) surface: Surface,
    pub(crate) points: Vec<Point>,
    /// Never empty. The segments of one way follow each other.
    pub(crate) segments: Vec<Segment>,
    pub(crate) names: Vec<Box<str>>,
    pub(crate) profiles: Vec<Profile>,
    /// For each segment, the millimetres that its file gives it in place of its own; or none at all.
    pub(crate) given_lengths: Vec<Option<u64>>,
    /// What an OpenStreetMap extract covers; `None` for a layer of lines.
    pub(crate) extract: Option<Bounds>,
    /// Sentences about the file as a whole.
    pub(crate) warnings: Vec<String>,
}

impl StreetMap {
    pub(crate) fn profile(&self, segment: usize) -> Profile {
        self.profiles[self.segments[segment].street.profile as usize]
    }

    pub(crate) fn ends(&self, segment: usize) -> [Point; 2] {
        let Segment { from, to, .. } = self.segments[segment];
        [self.points[from as usize], self.points[to as usize]]
    }

    #[cfg(feature = "report")]
    pub fn is_openstreetmap(&self) -> bool {
        self.extract.is_some()
    }

    /// Each unbroken run of segments of one class, as the points along it.
    #[cfg(feature = "report")]
    pub fn lines(&self) -> impl Iterator<Item = (Class, impl Iterator<Item = Point>)> {
        let continues =
            |a: &Segment, b: &Segment| a.to == b.from && a.street.class == b.street.class;
        self.segments.chunk_by(continues).map(|run| {
            let points = [run[0].from].into_iter().chain(run.iter().map(|segment| segment.to));
            (run[0].street.class, points.map(|point| self.points[point as usize]))
        })
    }
}

/// The names and the profiles of streets, each once.
#[derive(Default)]
pub(crate) struct Names(HashMap<Box<str>, u32>, HashMap<(&'static str, [Option<u64>; 2]), u32>);

impl Names {
    pub fn number(&mut self, name: &[u8]) -> u32 {
        let name = String::from_utf8_lossy(name.trim_ascii());
        let name = &name[..name.char_indices().nth(MAX_NAME).map_or(name.len(), |(at, _)| at)];
        let next = self.0.len() as u32;
        *self.0.entry_ref(name).or_insert(next)
    }

    pub fn profile(&mut self, Profile { kind, width, flow }: Profile) -> u32 {
        let next = self.1.len() as u32;
        *self.1.entry((kind, [width, flow].map(|it| it.map(f64::to_bits)))).or_insert(next)
    }

    pub fn into_lists(self) -> (Vec<Box<str>>, Vec<Profile>) {
        let mut profiles: Vec<_> = self.1.into_iter().collect();
        profiles.sort_unstable_by_key(|&(_, number)| number);
        let profiles = profiles.into_iter().map(|((kind, bits), _)| {
            let [width, flow] = bits.map(|it| it.map(f64::from_bits));
            Profile { kind, width, flow }
        });
        let mut list = vec![Box::default(); self.0.len()];
        self.0.into_iter().for_each(|(name, number)| list[number as usize] = name);
        (list, profiles.collect())
    }
}

/// A map with the positions and lengths that snapping needs.
pub(crate) struct Measured<'a> {
    pub map: &'a StreetMap,
    vectors: Vec<Vector>,
    /// Millimetres for each segment, rounded up so that no route beats the straight line, unless the
    /// file gives them.
    pub lengths: Vec<u64>,
    /// For each segment.
    pub is_blocked: Vec<bool>,
}

impl<'a> Measured<'a> {
    pub fn new(map: &'a StreetMap, is_blocked: Vec<bool>) -> Self {
        let surface = map.surface;
        let vectors: Vec<_> = map.points.par_iter().map(|&point| surface.vector(point)).collect();
        let length = |&Segment { from, to, .. }: &Segment| {
            (surface.metres(vectors[from as usize], vectors[to as usize]) * 1000.0).ceil() as u64
        };
        let mut lengths: Vec<_> = map.segments.par_iter().map(length).collect();
        lengths
            .iter_mut()
            .zip(&map.given_lengths)
            .for_each(|(own, given)| *own = given.unwrap_or(*own));
        Self { map, vectors, lengths, is_blocked }
    }

    pub fn ends(&self, segment: usize) -> [Vector; 2] {
        let Segment { from, to, .. } = self.map.segments[segment];
        [self.vectors[from as usize], self.vectors[to as usize]]
    }

    /// The segments that are not blocked, with their indices.
    pub fn open(&self) -> impl Iterator<Item = (usize, &Segment)> {
        self.map.segments.iter().enumerate().filter(|&(index, _)| !self.is_blocked[index])
    }
}
