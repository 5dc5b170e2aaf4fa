//! The inner layer of an `.osm.pbf` file: the header, and the elements of a data block.
//! Field numbers are those of the format's `osmformat.proto`.

use super::wire::{Damage, Deltas, Value, Wire, signed};
use crate::domain::streets::map::Bounds;
use crate::read::streets::osm::gather::{Nodes, Position};
use crate::read::streets::osm::tags::Tags;

/// Real blocks have a few tens of thousands.
const MAX_STRINGS: usize = 1 << 21;

/// What the header block says.
#[derive(Default)]
pub(super) struct Header {
    pub bounds: Option<Bounds>,
    /// A feature that a reader must know, and this one does not.
    pub unknown_feature: Option<String>,
}

impl Header {
    pub fn parse(content: &[u8]) -> Result<Self, Damage> {
        let mut header = Self::default();
        let mut fields = Wire(content);
        while let Some(field) = fields.field()? {
            match field {
                (1, Value::Bytes(bounds)) => header.bounds = parse_bounds(bounds)?,
                (4, Value::Bytes(b"OsmSchema-V0.6" | b"DenseNodes" | b"LocationsOnWays")) => {}
                (4, Value::Bytes(name)) => {
                    let name = String::from_utf8_lossy(&name[..name.len().min(60)]);
                    header.unknown_feature = Some(name.into_owned());
                }
                _ => {}
            }
        }
        Ok(header)
    }
}

fn parse_bounds(message: &[u8]) -> Result<Option<Bounds>, Damage> {
    let [west, east, north, south] = numbers(message, [1, 2, 3, 4])?.map(|n| signed(n).into());
    let corners =
        Position::from_nanodegrees(south, west).zip(Position::from_nanodegrees(north, east));
    let has_area = south < north && west < east;
    Ok(corners
        .filter(|_| has_area)
        .map(|(low, high)| Bounds { low: low.point(), high: high.point() }))
}

/// The numeric fields `wanted` of a message; 0 for one that is absent.
fn numbers<const N: usize>(message: &[u8], wanted: [u64; N]) -> Result<[u64; N], Damage> {
    let mut found = [0; N];
    select(message, wanted, |slot, value| {
        if let Value::Number(number) = value {
            found[slot] = number;
        }
        Ok(())
    })?;
    Ok(found)
}

/// The packed lists `wanted` of a message; empty for one that is absent.
fn lists<const N: usize>(message: &[u8], wanted: [u64; N]) -> Result<[&[u8]; N], Damage> {
    let mut found = [&[][..]; N];
    select(message, wanted, |slot, value| match value {
        Value::Bytes(list) if found[slot].is_empty() => {
            found[slot] = list;
            Ok(())
        }
        _ => Err(Damage("a list is not packed in one piece")),
    })?;
    Ok(found)
}

fn select<'a, const N: usize>(
    message: &'a [u8],
    wanted: [u64; N],
    mut visit: impl FnMut(usize, Value<'a>) -> Result<(), Damage>,
) -> Result<(), Damage> {
    let mut fields = Wire(message);
    while let Some((number, value)) = fields.field()? {
        if let Some(slot) = wanted.iter().position(|&field| field == number) {
            visit(slot, value)?;
        }
    }
    Ok(())
}

/// One member of a data block, still encoded.
pub(super) enum Element<'a> {
    Node(&'a [u8]),
    DenseNodes(&'a [u8]),
    Way(&'a [u8]),
    Relation(&'a [u8]),
}

pub(super) struct Way<'a> {
    pub id: i64,
    pub tags: Tags<'a>,
    pub node_ids: Deltas<'a>,
    /// Whether the file stores positions on its ways.
    pub has_positions: bool,
}

/// A data block, with the tables that its elements refer to.
pub(super) struct Data<'a> {
    content: &'a [u8],
    strings: Vec<&'a [u8]>,
    /// Nanodegrees in a unit of a stored coordinate.
    granularity: i64,
    latitude_offset: i64,
    longitude_offset: i64,
}

impl<'a> Data<'a> {
    pub fn parse(content: &'a [u8]) -> Result<Self, Damage> {
        let [table] = lists(content, [1])?;
        let mut strings = Vec::new();
        select(table, [1], |_, value| match value {
            Value::Bytes(string) if strings.len() < MAX_STRINGS => {
                strings.push(string);
                Ok(())
            }
            _ => Err(Damage("its table of strings is unreadable")),
        })?;
        let [granularity, latitude_offset, longitude_offset] =
            numbers(content, [17, 19, 20])?.map(u64::cast_signed);
        let granularity = if granularity == 0 { 100 } else { granularity };
        Ok(Self { content, strings, granularity, latitude_offset, longitude_offset })
    }

    pub fn elements(
        &self,
        mut visit: impl FnMut(Element<'a>) -> Result<(), Damage>,
    ) -> Result<(), Damage> {
        select(self.content, [2], |_, group| {
            let Value::Bytes(group) = group else { return Err(Damage("a group is unreadable")) };
            select(group, [1, 2, 3, 4], |slot, element| match (slot, element) {
                (0, Value::Bytes(node)) => visit(Element::Node(node)),
                (1, Value::Bytes(nodes)) => visit(Element::DenseNodes(nodes)),
                (2, Value::Bytes(way)) => visit(Element::Way(way)),
                (3, Value::Bytes(relation)) => visit(Element::Relation(relation)),
                _ => Err(Damage("an element is unreadable")),
            })
        })
    }

    /// Offers each node that `element` holds.
    pub fn nodes(&self, element: Element<'a>, nodes: &mut Nodes) -> Result<(), Damage> {
        const OFF_THE_GLOBE: Damage = Damage("a node is off the globe");
        match element {
            Element::Node(node) => {
                let [id, latitude, longitude] = numbers(node, [1, 8, 9])?.map(signed);
                let position = self.position(latitude, longitude).ok_or(OFF_THE_GLOBE)?;
                nodes.offer(id, position, self.tags(lists(node, [2, 3])?)?.is_barrier());
            }
            Element::DenseNodes(dense) => {
                let [columns @ .., tags] = lists(dense, [1, 8, 9, 10])?;
                let [mut ids, mut latitudes, mut longitudes] = columns.map(Deltas::new);
                let mut tags = Wire(tags);
                while !ids.is_empty() {
                    let position = self.position(latitudes.advance()?, longitudes.advance()?);
                    let is_barrier = self.next_is_barrier(&mut tags)?;
                    nodes.offer(ids.advance()?, position.ok_or(OFF_THE_GLOBE)?, is_barrier);
                }
            }
            Element::Way(way) => {
                let [mut ids, mut latitudes, mut longitudes] =
                    lists(way, [8, 9, 10])?.map(Deltas::new);
                while !latitudes.is_empty() {
                    let id = ids.advance()?;
                    // A position off the globe stands here for a node that the extract lacks.
                    if let Some(at) = self.position(latitudes.advance()?, longitudes.advance()?) {
                        nodes.offer(id, at, false);
                    }
                }
            }
            Element::Relation(_) => {}
        }
        Ok(())
    }

    /// Takes one dense node's tags: keys and values up to a 0. If none has tags, the list is empty.
    fn next_is_barrier(&self, list: &mut Wire) -> Result<bool, Damage> {
        let mut tags: Option<Tags> = None;
        while !list.is_empty()
            && let key @ 1.. = list.number()?
        {
            tags.get_or_insert_default().set(self.string(key)?, self.string(list.number()?)?);
        }
        Ok(tags.as_ref().is_some_and(Tags::is_barrier))
    }

    pub fn way(&self, way: &'a [u8]) -> Result<Way<'a>, Damage> {
        let ([id], [keys, values, node_ids, latitudes]) =
            (numbers(way, [1])?, lists(way, [2, 3, 8, 9])?);
        Ok(Way {
            id: id.cast_signed(),
            tags: self.tags([keys, values])?,
            node_ids: Deltas::new(node_ids),
            has_positions: !latitudes.is_empty(),
        })
    }

    /// A relation's tags, and the ids of those of its members that are ways.
    pub fn relation(
        &self,
        relation: &'a [u8],
    ) -> Result<(Tags<'a>, impl Iterator<Item = Result<i64, Damage>>), Damage> {
        const WAY: u64 = 1;
        let [keys, values, ids, kinds] = lists(relation, [2, 3, 9, 10])?;
        let mut kinds = Wire(kinds);
        let ways = Deltas::new(ids).filter_map(move |id| {
            id.and_then(|id| Ok((kinds.number()? == WAY).then_some(id))).transpose()
        });
        Ok((self.tags([keys, values])?, ways))
    }

    fn tags(&self, lists: [&[u8]; 2]) -> Result<Tags<'a>, Damage> {
        let [mut keys, mut values] = lists.map(Wire);
        let mut tags = Tags::default();
        while !keys.is_empty() {
            tags.set(self.string(keys.number()?)?, self.string(values.number()?)?);
        }
        Ok(tags)
    }

    fn string(&self, index: u64) -> Result<&'a [u8], Damage> {
        let string = usize::try_from(index).ok().and_then(|index| self.strings.get(index));
        string.copied().ok_or(Damage("a tag is not in its table of strings"))
    }

    fn position(&self, latitude: i64, longitude: i64) -> Option<Position> {
        // A product of two 64-bit numbers, plus a third, fits 128 bits.
        let nanodegrees = |stored: i64, offset: i64| {
            i128::from(stored) * i128::from(self.granularity) + i128::from(offset)
        };
        Position::from_nanodegrees(
            nanodegrees(latitude, self.latitude_offset),
            nanodegrees(longitude, self.longitude_offset),
        )
    }
}
