//! Reads the walkable streets of an `.osm.pbf` file.
//!
//! Most nodes of an extract outline buildings and land. So the first pass lists the nodes of the
//! walkable ways, and the second keeps the positions of those alone.

mod blocks;
mod elements;
mod wire;

use std::io::{Read, Seek};

use rayon::prelude::*;

use self::blocks::{Block, Blocks};
use self::elements::{Data, Element, Header};
use self::wire::Damage;
use super::MAX_STREET_POINTS;
use super::error::Fault;
use super::map::{Segment, StreetMap};
use super::sphere::{Bounds, Point};
use super::tags::Class;

pub(super) fn read(source: impl Read + Seek) -> Result<StreetMap, Fault> {
    let mut file = Blocks::new(source)?;
    let blocks = file.list()?;
    let mut ways = Ways::default();
    let mut bounds = None;
    let mut with_positions = Vec::new();
    file.visit(&blocks, |block, content| {
        if block.is_header {
            let header = Header::parse(content).map_err(|damage| block.damaged(damage))?;
            bounds = header.bounds;
            return header.unknown_feature.map_or(Ok(()), |name| Err(Fault::Feature(name)));
        }
        if ways.add(content).map_err(|damage| block.damaged(damage))? {
            with_positions.push(*block);
        }
        if ways.node_ids.len() > MAX_STREET_POINTS { Err(Fault::TooLarge) } else { Ok(()) }
    })?;
    if ways.ends.is_empty() {
        return Err(Fault::NoStreets);
    }
    let nodes = Nodes::read(&mut file, &with_positions, &ways.node_ids)?;
    assemble(&ways, &nodes, bounds).ok_or(Fault::NoStreets)
}

/// The walkable ways, end to end.
#[derive(Default)]
struct Ways {
    node_ids: Vec<i64>,
    /// Where each way ends in `node_ids`.
    ends: Vec<(u32, Class)>,
}

impl Ways {
    /// Adds a block's ways, up to one point past the limit. Says whether the block has positions.
    fn add(&mut self, content: &[u8]) -> Result<bool, Damage> {
        let data = Data::parse(content)?;
        let mut has_positions = false;
        data.elements(|element| {
            let Element::Way(way) = element else {
                has_positions = true;
                return Ok(());
            };
            let Some(class) = data.way_tags(way)?.walkable() else { return Ok(()) };
            let mut nodes = Data::way_nodes(way)?;
            has_positions |= nodes.has_positions();
            let start = self.node_ids.len();
            while !nodes.ids.is_empty() && self.node_ids.len() <= MAX_STREET_POINTS {
                self.node_ids.push(nodes.ids.advance()?);
            }
            if self.node_ids.len() > start {
                self.ends.push((self.node_ids.len() as u32, class));
            }
            Ok(())
        })?;
        Ok(has_positions)
    }
}

/// The nodes that the ways use, by ascending id. A clipped extract lacks some of the positions.
struct Nodes {
    ids: Vec<i64>,
    points: Vec<Option<Point>>,
}

impl Nodes {
    fn read(
        file: &mut Blocks<impl Read + Seek>,
        blocks: &[Block],
        wanted: &[i64],
    ) -> Result<Self, Fault> {
        let mut ids = wanted.to_vec();
        ids.par_sort_unstable();
        ids.dedup();
        let mut points = vec![None; ids.len()];
        // The first of `ids` that is not below the last id seen. Files are nearly always sorted,
        // so it seldom needs a search.
        let mut next = 0;
        let mut keep = |id: i64, point: Point| {
            if next > 0 && ids[next - 1] >= id || ids.get(next).is_some_and(|&known| known < id) {
                next = ids.partition_point(|&known| known < id);
            }
            if ids.get(next) == Some(&id) {
                points[next] = Some(point);
                next += 1;
            }
        };
        file.visit(blocks, |block, content| {
            Data::parse(content)
                .and_then(|data| data.elements(|element| data.nodes(element, &mut keep)))
                .map_err(|damage| block.damaged(damage))
        })?;
        Ok(Self { ids, points })
    }
}

/// Cuts the ways into segments, leaving out those with an end that the file lacks.
fn assemble(ways: &Ways, nodes: &Nodes, bounds: Option<Bounds>) -> Option<StreetMap> {
    let index_of = |&id: &i64| nodes.ids.partition_point(|&known| known < id) as u32;
    let indices: Vec<u32> = ways.node_ids.par_iter().map(index_of).collect();
    let mut segments = Vec::new();
    let mut start = 0;
    for &(end, class) in &ways.ends {
        for &[from, to] in indices[start..end as usize].array_windows() {
            if from != to && [from, to].iter().all(|&end| nodes.points[end as usize].is_some()) {
                segments.push(Segment { from, to, class });
            }
        }
        start = end as usize;
    }
    let bounds = bounds.or_else(|| Bounds::around(nodes.points.iter().flatten().copied()))?;
    let points = nodes.points.iter().map(|point| point.unwrap_or_default()).collect();
    (!segments.is_empty()).then_some(StreetMap { points, segments, bounds })
}
