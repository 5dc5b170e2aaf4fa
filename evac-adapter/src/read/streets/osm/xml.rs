//! OpenStreetMap XML, as the website, Overpass, osmium and JOSM write it, plain or gzipped.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::ops::Range;
use std::sync::Arc;

use flate2::read::MultiGzDecoder;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::gather::{Extract, Nodes, Position, Ways};
use super::tags::Tags;
use crate::domain::streets::map::Bounds;
use crate::read::files::Stream;
use crate::read::streets::fault::Fault;

/// The most text that one node, way or relation may take. The largest real ones take about 2 MiB.
const MAX_ELEMENT_BYTES: u64 = 64 << 20;
/// A gzipped file may unpack to this many times its size, plus one element. Real ones reach about 12.
const MAX_EXPANSION: u64 = 100;

pub(super) struct Xml<'a> {
    file: Stream<'a>,
    is_gzipped: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Kind {
    Node,
    Way,
    Relation,
    Bounds,
    #[default]
    Other,
}

/// A child of the root, with its own children. Its lists are reused for the next.
#[derive(Default)]
struct Element {
    kind: Kind,
    id: i64,
    version: Option<i64>,
    position: Option<Position>,
    /// A way's nodes, with their positions if it states them; a relation's ways; two corners.
    members: Vec<(i64, Option<Position>)>,
    text: String,
    /// Keys and values, in `text`.
    tags: Vec<[Range<usize>; 2]>,
}

impl<'a> Xml<'a> {
    pub fn new(file: Stream<'a>, is_gzipped: bool) -> Self {
        Self { file, is_gzipped }
    }

    fn scan(&mut self, visit: impl FnMut(&Element) -> Result<(), Fault>) -> Result<(), Fault> {
        let length = self.file.seek(io::SeekFrom::End(0))?;
        self.file.rewind()?;
        let most = length.saturating_mul(MAX_EXPANSION) + MAX_ELEMENT_BYTES;
        let text: Box<dyn Read> = match self.is_gzipped {
            true => Box::new(MultiGzDecoder::new(&mut self.file)),
            false => Box::new(&mut self.file),
        };
        scan(BufReader::with_capacity(1 << 16, text), most, visit)
    }
}

impl Extract for Xml<'_> {
    fn ways(&mut self, ways: &mut Ways) -> Result<Option<Bounds>, Fault> {
        let mut bounds: Option<Bounds> = None;
        self.scan(|element| {
            let ids = element.members.iter().map(|member| Ok::<_, Fault>(member.0));
            match (element.kind, &element.members[..]) {
                (Kind::Way, _) => {
                    let street = ways.wanted(element.id, &element.tags());
                    street.map_or(Ok(()), |street| ways.add(street, ids))?;
                }
                (Kind::Relation, _) => ways.add_relation(&element.tags(), ids)?,
                (Kind::Bounds, [(_, Some(low)), (_, Some(high))]) => {
                    let stated = Bounds { low: low.point(), high: high.point() };
                    bounds = Some(bounds.map_or(stated, |earlier| earlier.union(stated)));
                }
                _ => {}
            }
            ways.check_size()
        })?;
        Ok(bounds)
    }

    fn outlines(&mut self, ways: &mut Ways) -> Result<(), Fault> {
        self.ways(ways).map(drop)
    }

    fn nodes(&mut self, nodes: &mut Nodes) -> Result<(), Fault> {
        self.scan(|element| {
            match (element.kind, element.position) {
                (Kind::Node, Some(position)) => {
                    let is_barrier = !element.tags.is_empty() && element.tags().is_barrier();
                    nodes.offer(element.id, position, is_barrier);
                }
                (Kind::Way, _) => {
                    let stated = element.members.iter().filter_map(|&(id, at)| Some((id, at?)));
                    stated.for_each(|(id, position)| nodes.offer(id, position, false));
                }
                _ => {}
            }
            Ok(())
        })
    }
}

/// Visits each child of the root. `most` bounds the bytes of `text`.
fn scan(
    text: impl BufRead,
    most: u64,
    mut visit: impl FnMut(&Element) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let mut reader = Reader::from_reader(text.take(MAX_ELEMENT_BYTES));
    reader.config_mut().expand_empty_elements = true;
    let (mut buffer, mut element) = (Vec::new(), Element::default());
    let (mut depth, mut is_remark, mut is_whole) = (0, false, false);
    loop {
        buffer.clear();
        let offset = reader.buffer_position();
        let damaged = |what| Fault::Xml { offset, what };
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().limit() == 0 {
            return Err(damaged("an element is over 64 MiB"));
        } else if offset > most {
            return Err(damaged("the file unpacks to over 100 times its size"));
        }
        match event.map_err(|error| fault_of(error, offset))? {
            Event::Start(start) => {
                depth += 1;
                match (depth, start.name().0) {
                    (1, "osm") if !is_whole => {}
                    (1, _) => return Err(damaged("it is not one <osm> element, as a map is")),
                    (2, name) => {
                        is_remark = name == "remark";
                        let earlier = (element.kind, element.id, element.version);
                        element.begin(&start).map_err(damaged)?;
                        if element.is_later_version_of(earlier) {
                            return Err(Fault::Feature("HistoricalInformation".into()));
                        }
                    }
                    (3, _) => element.add_child(&start).map_err(damaged)?,
                    _ => {}
                }
            }
            Event::End(_) => {
                depth -= 1;
                is_whole = depth == 0;
                if depth == 1 {
                    visit(&element)?;
                    is_remark = false;
                    reader.get_mut().set_limit(MAX_ELEMENT_BYTES);
                }
            }
            // Overpass ends an answer that it gave up on with a remark, and then closes it properly.
            Event::Text(text) if is_remark && text.contains("error") => return Err(Fault::GivenUp),
            Event::Eof if is_whole => return Ok(()),
            Event::Eof => return Err(Fault::CutShort { offset }),
            _ => {}
        }
    }
}

fn fault_of(error: quick_xml::Error, offset: u64) -> Fault {
    match error {
        quick_xml::Error::Syntax(_) => Fault::CutShort { offset },
        quick_xml::Error::Io(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            Fault::CutShort { offset }
        }
        quick_xml::Error::Io(error) => {
            Fault::Io(Arc::try_unwrap(error).unwrap_or_else(io::Error::other))
        }
        quick_xml::Error::Encoding(_) => Fault::Xml { offset, what: "it is not UTF-8" },
        _ => Fault::Xml { offset, what: "its tags do not match" },
    }
}

impl Element {
    fn begin(&mut self, start: &BytesStart) -> Result<(), &'static str> {
        self.members.clear();
        self.text.clear();
        self.tags.clear();
        self.kind = match start.name().0 {
            "node" => Kind::Node,
            "way" => Kind::Way,
            "relation" => Kind::Relation,
            "bounds" => Kind::Bounds,
            _ => Kind::Other,
        };
        if self.kind == Kind::Bounds {
            let [south, west, north, east] =
                values(start, ["minlat", "minlon", "maxlat", "maxlon"])?;
            let corners = [position(&south, &west), position(&north, &east)];
            self.members.extend(corners.map(|corner| (0, corner.ok().flatten())));
        } else if self.kind != Kind::Other {
            let [id, version, latitude, longitude, action, visible] =
                values(start, ["id", "version", "lat", "lon", "action", "visible"])?;
            self.id = id.parse().map_err(|_| "an id is missing or no number")?;
            self.version = version.parse().ok();
            self.position = position(&latitude, &longitude)?;
            if action == "delete" || visible == "false" {
                self.kind = Kind::Other;
            }
        }
        Ok(())
    }

    fn is_later_version_of(&self, (kind, id, version): (Kind, i64, Option<i64>)) -> bool {
        let is_object = matches!(kind, Kind::Node | Kind::Way);
        is_object
            && (kind, id) == (self.kind, self.id)
            && version.is_some()
            && version < self.version
    }

    fn add_child(&mut self, start: &BytesStart) -> Result<(), &'static str> {
        match (self.kind, start.name().0) {
            (_, "tag") => {
                let tag = values(start, ["k", "v"])?.map(|part| {
                    self.text.push_str(&part);
                    self.text.len() - part.len()..self.text.len()
                });
                self.tags.push(tag);
            }
            (Kind::Way, "nd") | (Kind::Relation, "member") => {
                let [id, kind, latitude, longitude] = values(start, ["ref", "type", "lat", "lon"])?;
                let id = id.parse().map_err(|_| "a member's ref is missing or no number")?;
                if self.kind == Kind::Way || kind == "way" {
                    self.members.push((id, position(&latitude, &longitude)?));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn tags(&self) -> Tags<'_> {
        let text = |range: &Range<usize>| self.text[range.clone()].as_bytes();
        self.tags.iter().map(|[key, value]| (text(key), text(value))).collect()
    }
}

/// The attributes `wanted`; empty for one that is absent.
fn values<'a, const N: usize>(
    start: &'a BytesStart,
    wanted: [&str; N],
) -> Result<[Cow<'a, str>; N], &'static str> {
    const UNREADABLE: &str = "an attribute is unreadable";
    let mut found = std::array::from_fn(|_| "".into());
    for attribute in start.attributes().with_checks(false) {
        let attribute = attribute.map_err(|_| UNREADABLE)?;
        if let Some(slot) = wanted.iter().position(|&name| name == attribute.key.0) {
            found[slot] =
                attribute.normalized_value(XmlVersion::Implicit1_0).or(Err(UNREADABLE))?;
        }
    }
    Ok(found)
}

/// `None` if neither coordinate is given.
fn position(latitude: &str, longitude: &str) -> Result<Option<Position>, &'static str> {
    if latitude.is_empty() && longitude.is_empty() {
        return Ok(None);
    }
    let nanodegrees = |text: &str| {
        let degrees = text.parse::<f64>().ok().filter(|degrees| degrees.abs() <= 180.0)?;
        Some(i128::from((degrees * 1e7).round() as i64 * 100))
    };
    let both = nanodegrees(latitude).zip(nanodegrees(longitude));
    let position = both.and_then(|(north, east)| Position::from_nanodegrees(north, east));
    position.map(Some).ok_or("a node is off the globe")
}
