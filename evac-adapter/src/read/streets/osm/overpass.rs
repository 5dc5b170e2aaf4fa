//! OpenStreetMap as JSON, with each way's nodes listed apart or its `geometry` within it.

use std::collections::BTreeMap;
use std::io::BufReader;

use serde::Deserialize;

use super::gather::{Extract, Nodes, Position, Ways};
use super::tags::Tags;
use crate::domain::streets::map::Bounds;
use crate::read::files::Stream;
use crate::read::note::shortened;
use crate::read::streets::fault::Fault;

#[derive(Deserialize)]
pub(super) struct Answer {
    elements: Vec<Element>,
    #[serde(default)]
    remark: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Element {
    #[serde(rename = "type")]
    kind: Kind,
    #[serde(alias = "ref")]
    id: i64,
    lat: Option<f64>,
    lon: Option<f64>,
    nodes: Vec<i64>,
    /// A position outside the area that was asked for is null.
    geometry: Vec<Option<Spot>>,
    members: Vec<Element>,
    tags: BTreeMap<Box<str>, Box<str>>,
}

#[derive(Clone, Copy, Default, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Node,
    Way,
    Relation,
    #[default]
    #[serde(other)]
    Other,
}

#[derive(Clone, Copy, Deserialize)]
struct Spot {
    lat: f64,
    lon: f64,
}

impl Spot {
    fn position(self) -> Option<Position> {
        let [lat, lon] = [self.lat, self.lon].map(|degrees| (degrees * 1e9).round() as i128);
        Position::from_nanodegrees(lat, lon)
    }

    /// For a way that lists no nodes: negative, and the same for the same position.
    fn id(self) -> i64 {
        let [lat, lon] = [self.lat, self.lon].map(|degrees| (degrees * 1e7).round() as i32);
        i64::MIN | (i64::from(lat) << 32 & i64::MAX) | i64::from(lon as u32)
    }
}

impl Answer {
    pub fn new(file: Stream<'_>) -> Result<Self, Fault> {
        let answer = serde_json::from_reader(BufReader::new(file));
        let mut answer: Self = answer.map_err(|error| Fault::Json(shortened(error)))?;
        if answer.remark.contains("error") {
            return Err(Fault::GivenUp);
        }
        for way in answer.elements.iter_mut().filter(|it| it.nodes.is_empty()) {
            way.nodes = way.geometry.iter().map(|spot| spot.map_or(0, Spot::id)).collect();
        }
        Ok(answer)
    }
}

impl Element {
    fn tags(&self) -> Tags<'_> {
        self.tags.iter().map(|(key, value)| (key.as_bytes(), value.as_bytes())).collect()
    }
}

impl Extract for Answer {
    fn ways(&mut self, ways: &mut Ways) -> Result<Option<Bounds>, Fault> {
        for element in &self.elements {
            let tags = element.tags();
            if element.kind == Kind::Relation {
                let members = element.members.iter().filter(|it| it.kind == Kind::Way);
                ways.add_relation::<Fault>(&tags, members.map(|it| Ok(it.id)))?;
            } else if element.kind == Kind::Way
                && let Some(street) = ways.wanted(element.id, &tags)
            {
                ways.add::<Fault>(street, element.nodes.iter().copied().map(Ok))?;
            }
            ways.check_size()?;
        }
        Ok(None)
    }

    fn outlines(&mut self, ways: &mut Ways) -> Result<(), Fault> {
        self.ways(ways).map(drop)
    }

    fn nodes(&mut self, nodes: &mut Nodes) -> Result<(), Fault> {
        for element in &self.elements {
            let own = element.lat.zip(element.lon).filter(|_| element.kind == Kind::Node);
            if let Some(position) = own.and_then(|(lat, lon)| Spot { lat, lon }.position()) {
                nodes.offer(element.id, position, element.tags().is_barrier());
            }
            for (&id, spot) in element.nodes.iter().zip(&element.geometry) {
                spot.and_then(Spot::position).into_iter().for_each(|it| nodes.offer(id, it, false));
            }
        }
        Ok(())
    }
}
