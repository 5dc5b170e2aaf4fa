//! The `.osm.pbf` format. The first pass notes what each block holds, so that the others unpack
//! only the blocks that they need.

mod blocks;
mod elements;
mod wire;

use std::io::{Read, Seek};
use std::ops::RangeInclusive;

use self::blocks::{Block, Blocks};
use self::elements::{Data, Element, Header};
use self::wire::Damage;
use super::gather::{Extract, Nodes, Ways};
use crate::domain::streets::map::Bounds;
use crate::read::streets::fault::Fault;

pub(super) struct Pbf<R> {
    file: Blocks<R>,
    contents: Vec<(Block, Contents)>,
}

#[derive(Default)]
struct Contents {
    has_positions: bool,
    way_ids: Option<RangeInclusive<i64>>,
}

impl<R: Read + Seek> Pbf<R> {
    pub fn new(source: R) -> Result<Self, Fault> {
        Ok(Self { file: Blocks::new(source)?, contents: Vec::new() })
    }

    fn blocks(&self, wanted: impl Fn(&Contents) -> bool) -> Vec<Block> {
        self.contents.iter().filter(|(_, contents)| wanted(contents)).map(|it| it.0).collect()
    }
}

impl<R: Read + Seek> Extract for Pbf<R> {
    fn ways(&mut self, ways: &mut Ways) -> Result<Option<Bounds>, Fault> {
        let blocks = self.file.list()?;
        let mut bounds = None;
        self.file.visit(&blocks, |block, content| {
            if block.is_header {
                let header = Header::parse(content).map_err(|damage| block.damaged(damage))?;
                bounds = header.bounds;
                return header.unknown_feature.map_or(Ok(()), |name| Err(Fault::Feature(name)));
            }
            self.contents.push((*block, offer(content, ways).map_err(|it| block.damaged(it))?));
            ways.check_size()
        })?;
        Ok(bounds)
    }

    fn outlines(&mut self, ways: &mut Ways) -> Result<(), Fault> {
        let blocks = self.blocks(|it| it.way_ids.as_ref().is_some_and(|ids| ways.seeks_any(ids)));
        self.file.visit(&blocks, |block, content| {
            offer(content, ways).map_err(|damage| block.damaged(damage))?;
            ways.check_size()
        })
    }

    fn nodes(&mut self, nodes: &mut Nodes) -> Result<(), Fault> {
        let blocks = self.blocks(|contents| contents.has_positions);
        self.file.visit(&blocks, |block, content| {
            Data::parse(content)
                .and_then(|data| data.elements(|element| data.nodes(element, nodes)))
                .map_err(|damage| block.damaged(damage))
        })
    }
}

/// Offers a block's ways and relations.
fn offer(content: &[u8], ways: &mut Ways) -> Result<Contents, Damage> {
    let data = Data::parse(content)?;
    let mut contents = Contents::default();
    data.elements(|element| match element {
        Element::Way(way) => {
            let way = data.way(way)?;
            let (first, last) = contents.way_ids.take().unwrap_or(way.id..=way.id).into_inner();
            contents.way_ids = Some(first.min(way.id)..=last.max(way.id));
            contents.has_positions |= way.has_positions;
            ways.wanted(way.id, &way.tags).map_or(Ok(()), |street| ways.add(street, way.node_ids))
        }
        Element::Relation(relation) => {
            let (tags, way_ids) = data.relation(relation)?;
            ways.add_relation(&tags, way_ids)
        }
        Element::Node(_) | Element::DenseNodes(_) => {
            contents.has_positions = true;
            Ok(())
        }
    })?;
    Ok(contents)
}
