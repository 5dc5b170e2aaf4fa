//! Made-up towns, in metres east and north of a point on the equator, and their street files.

use std::io::Write;

use evac_adapter::read::Shapes;
use evac_adapter::read::{Reader, Source};
use evac_adapter::roads::{Error, Streets};
use evac_adapter::{City, Site, Sites, Zone};
use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};

pub type Metres = (i32, i32);
const METRES_A_DEGREE: f64 = 111_195.08;

/// Latitude and longitude.
fn degrees((east, north): Metres, meridian: f64) -> [f64; 2] {
    let longitude = meridian + f64::from(east) / METRES_A_DEGREE;
    [f64::from(north) / METRES_A_DEGREE, (longitude + 180.0).rem_euclid(360.0) - 180.0]
}

/// A Protocol Buffers message under construction.
#[derive(Clone, Default)]
pub struct Message(pub Vec<u8>);

impl Message {
    fn raw(mut self, mut number: u64) -> Self {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
        self
    }

    pub fn number(self, field: u64, number: u64) -> Self {
        self.raw(field << 3).raw(number)
    }

    pub fn bytes(self, field: u64, bytes: impl AsRef<[u8]>) -> Self {
        let mut message = self.raw(field << 3 | 2).raw(bytes.as_ref().len() as u64);
        message.0.extend(bytes.as_ref());
        message
    }

    pub fn packed(self, field: u64, numbers: impl IntoIterator<Item = u64>) -> Self {
        self.bytes(field, numbers.into_iter().fold(Self::default(), Self::raw).0)
    }

    fn deltas(self, field: u64, numbers: impl Iterator<Item = i64>) -> Self {
        let steps = numbers.scan(0, |last, next| Some(next - std::mem::replace(last, next)));
        self.packed(field, steps.map(zigzag))
    }
}

pub fn zigzag(number: i64) -> u64 {
    (number << 1 ^ number >> 63) as u64
}

/// A labelled block around a `Blob` message.
pub fn framed(kind: &str, blob: Message) -> Vec<u8> {
    let label = Message::default().bytes(1, kind).number(3, blob.0.len() as u64).0;
    [&(label.len() as u32).to_be_bytes()[..], &label, &blob.0].concat()
}

pub fn block(kind: &str, content: &[u8]) -> Vec<u8> {
    let mut zlib = ZlibEncoder::new(Vec::new(), Compression::fast());
    zlib.write_all(content).unwrap();
    let blob = Message::default().number(2, content.len() as u64);
    framed(kind, blob.bytes(3, zlib.finish().unwrap()))
}

pub fn header(feature: &str) -> Vec<u8> {
    block("OSMHeader", &Message::default().bytes(4, "OsmSchema-V0.6").bytes(4, feature).0)
}

pub fn data(strings: &[&str], group: Message) -> Message {
    let table = strings.iter().fold(Message::default(), |table, string| table.bytes(1, string));
    Message::default().bytes(1, table.0).bytes(2, group.0)
}

/// The ways in which a file may store positions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Layout {
    #[default]
    Dense,
    /// One message a node, in descending order, after the ways and uncompressed.
    Plain,
    OnWays,
    Xml,
    GzippedXml,
}

pub const LAYOUTS: [Layout; 5] =
    [Layout::Dense, Layout::Plain, Layout::OnWays, Layout::Xml, Layout::GzippedXml];

#[derive(Clone, Default)]
pub struct Extract {
    pub layout: Layout,
    /// The longitude that metres are counted from.
    pub meridian: f64,
    /// Nodes that ways use and the file lacks, as in a clipped extract.
    pub missing: Vec<Metres>,
    nodes: Vec<Metres>,
    ways: Vec<(&'static str, Vec<usize>)>,
    node_tags: Vec<(Metres, &'static str)>,
    /// Each has one way, by its index.
    relations: Vec<(&'static str, usize)>,
}

impl Extract {
    /// Adds a way with tags such as `highway=path foot=no`. Ways join where they share a point.
    pub fn way(mut self, tags: &'static str, points: &[Metres]) -> Self {
        let mut node = |point: &Metres| {
            self.nodes.iter().position(|known| known == point).unwrap_or_else(|| {
                self.nodes.push(*point);
                self.nodes.len() - 1
            })
        };
        let nodes = points.iter().map(&mut node).collect();
        self.ways.push((tags, nodes));
        self
    }

    pub fn street(self, points: &[Metres]) -> Self {
        self.way("highway=residential", points)
    }

    pub fn node(mut self, tags: &'static str, point: Metres) -> Self {
        self.node_tags.push((point, tags));
        self
    }

    /// Adds a relation whose member is the way added last.
    pub fn relation(mut self, tags: &'static str) -> Self {
        self.relations.push((tags, self.ways.len() - 1));
        self
    }

    fn tags_of(&self, node: usize) -> &'static str {
        self.node_tags.iter().find(|it| it.0 == self.nodes[node]).map_or("", |it| it.1)
    }

    fn present_nodes(&self) -> Vec<usize> {
        (0..self.nodes.len()).filter(|&node| !self.missing.contains(&self.nodes[node])).collect()
    }

    fn stored(&self, node: usize) -> [i64; 3] {
        let [latitude, longitude] =
            degrees(self.nodes[node], self.meridian).map(|it| (it * 1e7).round() as i64);
        [node as i64 * 3 + 5_000_000_000, latitude, longitude]
    }

    /// The ids of `nodes` in the first of `fields`, and their positions in the other two, if any.
    fn columns(&self, message: Message, fields: &[u64], nodes: &[usize]) -> Message {
        fields.iter().enumerate().fold(message, |message, (column, &field)| {
            message.deltas(field, nodes.iter().map(|&node| self.stored(node)[column]))
        })
    }

    /// The content of the block of ways.
    pub fn ways(&self) -> Vec<u8> {
        let fields: &[u64] = if self.layout == Layout::OnWays { &[8, 9, 10] } else { &[8] };
        let mut strings = vec![""];
        let mut group = Message::default();
        for (id, (tags, nodes)) in self.ways.iter().enumerate() {
            let way = tagged(Message::default().number(1, id as u64), tags, &mut strings);
            group = group.bytes(3, self.columns(way, fields, nodes).0);
        }
        for &(tags, way) in &self.relations {
            // The first member is a node with the id of another way, which must not be taken for it.
            let relation = tagged(Message::default(), tags, &mut strings);
            group = group
                .bytes(4, relation.deltas(9, [3, way as i64].into_iter()).packed(10, [0, 1]).0);
        }
        data(&strings, group).0
    }

    /// The content of the block of nodes.
    pub fn nodes(&self) -> Vec<u8> {
        let (mut nodes, mut strings) = (self.present_nodes(), vec![""]);
        nodes.retain(|&node| self.layout != Layout::OnWays || !self.tags_of(node).is_empty());
        let group = match self.layout {
            Layout::Plain => nodes.iter().rev().fold(Message::default(), |group, &node| {
                let [id, latitude, longitude] = self.stored(node).map(zigzag);
                let fields =
                    Message::default().number(1, id).number(8, latitude).number(9, longitude);
                group.bytes(1, tagged(fields, self.tags_of(node), &mut strings).0)
            }),
            _ => {
                let tags = |&node: &usize| intern(self.tags_of(node), &mut strings).chain([0]);
                let dense = Message::default().packed(10, nodes.iter().flat_map(tags));
                Message::default().bytes(2, self.columns(dense, &[1, 8, 9], &nodes).0)
            }
        };
        data(&strings, group).0
    }

    pub fn xml(&self) -> String {
        let tags = |tags: &str| -> String {
            let pairs = tags.split(' ').filter_map(|tag| tag.split_once('='));
            pairs.map(|(key, value)| format!("<tag k='{key}' v='{value}'/>")).collect()
        };
        let mut xml = String::from("<?xml version='1.0'?>\n<osm version='0.6'>\n");
        for node in self.present_nodes() {
            let [_, latitude, longitude] = self.stored(node).map(|it| it as f64 / 1e7);
            let tags = tags(self.tags_of(node));
            xml += &format!("<node id='{node}' lat='{latitude}' lon='{longitude}'>{tags}</node>\n");
        }
        for (id, (own, nodes)) in self.ways.iter().enumerate() {
            let nodes: String = nodes.iter().map(|node| format!("<nd ref='{node}'/>")).collect();
            xml += &format!("<way id='{id}'>{nodes}{}</way>\n", tags(own));
        }
        for (own, way) in &self.relations {
            let members = format!("<member type='node' ref='3'/><member type='way' ref='{way}'/>");
            xml += &format!("<relation id='1'>{members}{}</relation>\n", tags(own));
        }
        xml + "</osm>"
    }

    pub fn bytes(&self) -> Vec<u8> {
        let ways = block("OSMData", &self.ways());
        let blocks = match self.layout {
            Layout::Xml => return self.xml().into_bytes(),
            Layout::GzippedXml => {
                let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
                gzip.write_all(self.xml().as_bytes()).unwrap();
                return gzip.finish().unwrap();
            }
            Layout::Plain => [ways, framed("OSMData", Message::default().bytes(1, self.nodes()))],
            _ => [block("OSMData", &self.nodes()), ways],
        };
        [header("DenseNodes"), blocks.concat()].concat()
    }

    /// Longitudes and latitudes.
    pub fn points(&self, points: &[Metres]) -> Vec<[f64; 2]> {
        points.iter().map(|&point| degrees(point, self.meridian)).map(|[y, x]| [x, y]).collect()
    }

    /// A polygon's outer ring and its holes.
    pub fn polygon(&self, rings: &[&[Metres]]) -> Zone {
        let mut shapes = Shapes::new();
        shapes.push_polygon(rings.iter().map(|ring| self.points(ring))).unwrap();
        Zone::new(shapes)
    }

    pub fn line(&self, points: &[Metres]) -> Zone {
        let mut shapes = Shapes::new();
        shapes.push_line(&self.points(points)).unwrap();
        Zone::new(shapes)
    }

    pub fn streets(&self) -> Streets {
        read(&self.bytes()).unwrap()
    }

    /// A city on this map, from each site's id, count and position.
    pub fn city(
        &self,
        buildings: &[(&str, u64, Metres)],
        shelters: &[(&str, u64, Metres)],
    ) -> City {
        let [buildings, shelters] = [buildings, shelters].map(|rows| {
            let mut sites = Sites::new();
            for &(id, count, point) in rows {
                let [latitude, longitude] = degrees(point, self.meridian);
                sites.push(Site::new(id, count).at_lat_lon(latitude, longitude)).unwrap();
            }
            sites
        });
        City::new(buildings, shelters).unwrap()
    }
}

/// Adds keys and values to a table of strings, and gives their numbers there.
fn intern(tags: &'static str, strings: &mut Vec<&'static str>) -> std::ops::Range<u64> {
    let first = strings.len() as u64;
    strings.extend(tags.split([' ', '=']).filter(|part| !part.is_empty()));
    first..strings.len() as u64
}

fn tagged(element: Message, tags: &'static str, strings: &mut Vec<&'static str>) -> Message {
    let keys = intern(tags, strings).step_by(2);
    element.packed(2, keys.clone()).packed(3, keys.map(|key| key + 1))
}

pub fn rectangle((west, south): Metres, (east, north): Metres) -> [Metres; 4] {
    [(west, south), (east, south), (east, north), (west, north)]
}

pub fn read(bytes: &[u8]) -> Result<Streets, Error> {
    open(&Source::bytes("town.osm.pbf", bytes))
}

/// An extract is in degrees, whatever the city.
pub fn open(source: &Source) -> Result<Streets, Error> {
    Streets::open(&mut Reader::new(), source, &City::new(Sites::new(), Sites::new()).unwrap())
}

/// A river runs north along x = 0, between two quays. The one bridge is 2 km up.
pub fn river_town() -> Extract {
    Extract::default()
        .street(&[(-800, 0), (-50, 0), (-50, 1000), (-50, 2000)])
        .street(&[(800, 0), (50, 0), (50, 1000), (50, 2000)])
        .way("highway=primary oneway=yes bridge=yes", &[(-50, 2000), (50, 2000)])
        .way("waterway=river", &[(0, -500), (0, 2500)])
}
