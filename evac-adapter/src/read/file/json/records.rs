//! Writes features, and plain records, into a layer.

use std::fmt;

use serde::de::{Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use super::envelope::{Members, crs_claim, esri_claim};
use super::nested::is_list_of_records;
use super::shape::Shape;
use crate::read::file::geometry::Geometry;
use crate::read::file::layer::{ID_COLUMN, LayerWriter};
use crate::read::file::request::Keep;
use crate::read::file::sheet::{Claim, Unwritable};
use crate::read::names::{self, fold};

/// Keys under which services nest the columns of a record.
const WRAPPERS: [&str; 5] = ["fields", "record", "tags", "properties", "attributes"];

#[derive(Deserialize)]
struct Feature<'a> {
    #[serde(default)]
    id: Value,
    #[serde(borrow)]
    geometry: Option<Shape<'a>>,
    /// PHP writes an empty list for an empty object.
    #[serde(alias = "attributes", default)]
    properties: Value,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Of GeoJSON or of Esri JSON.
    Feature,
    /// An object whose members are the columns.
    Plain,
}

impl Style {
    pub fn of(record: &Members<'_>) -> Self {
        let has = |key| record.get(key).is_some_and(|value| value.get().starts_with('{'));
        let is_part =
            |key: &String| ["id", "type", "geometry", "properties", "attributes"].contains(&&**key);
        let is_feature = record.get("type").is_some_and(|kind| kind.get() == "\"Feature\"")
            || (has("geometry") && (has("properties") || has("attributes")))
            || (["geometry", "properties", "attributes"].into_iter().any(has)
                && record.keys().all(is_part));
        if is_feature { Self::Feature } else { Self::Plain }
    }
}

pub(super) struct Records<'k> {
    pub layer: LayerWriter<'k>,
    pub style: Style,
    /// The first that a shape made for itself.
    pub claim: Option<Claim>,
    /// The first key under which a plain record held further records.
    pub inner_list: Option<String>,
    geometry: Geometry,
    cells: Vec<(usize, Value)>,
}

impl<'k> Records<'k> {
    pub fn new(keep: Keep<'k>) -> Self {
        let (geometry, cells) = Default::default();
        Self {
            layer: LayerWriter::new(keep),
            style: Style::Feature,
            claim: None,
            inner_list: None,
            geometry,
            cells,
        }
    }

    pub fn add_list(&mut self, list: &str) -> serde_json::Result<()> {
        serde_json::Deserializer::from_str(list).deserialize_seq(self)
    }

    /// Adds records that follow one another, with only white space between them.
    pub fn add_sequence(&mut self, text: &str) -> serde_json::Result<()> {
        let (parser, fault) = (serde_json::Deserializer::from_str(text), serde_json::Error::custom);
        match self.style {
            Style::Feature => parser.into_iter().try_for_each(|f| self.feature(f?).map_err(fault)),
            Style::Plain => parser.into_iter().try_for_each(|r| self.plain(r?).map_err(fault)),
        }
    }

    fn feature(&mut self, feature: Feature<'_>) -> Result<(), Unwritable> {
        self.cells.push((ID_COLUMN, feature.id));
        if let Value::Object(properties) = feature.properties {
            properties.into_iter().try_for_each(|(key, value)| self.cell(&key, value))?;
        }
        self.write(feature.geometry.as_ref())
    }

    /// Members of members are columns too: `address.street`, but plain `lat`.
    fn plain(&mut self, record: Map<String, Value>) -> Result<(), Unwritable> {
        let mut shape = None;
        let mut members = vec![(String::new(), record)];
        while let Some((prefix, record)) = members.pop() {
            for (key, value) in record {
                let is_shape = value["type"].is_string() && value["coordinates"].is_array();
                if self.inner_list.is_none() && is_list_of_records(&value) {
                    self.inner_list = Some(key.clone());
                }
                match value {
                    _ if is_shape => shape = shape.or(Some(value)),
                    Value::Object(inner) if WRAPPERS.contains(&&*key) => {
                        members.push((prefix.clone(), inner));
                    }
                    Value::Object(inner) => members.push((format!("{prefix}{key}."), inner)),
                    _ if prefix.is_empty() || is_coordinate(&key) => self.cell(&key, value)?,
                    _ => self.cell(&format!("{prefix}{key}"), value)?,
                }
            }
        }
        self.write(shape.as_ref().and_then(|shape| Shape::deserialize(shape).ok()).as_ref())
    }

    fn cell(&mut self, key: &str, value: Value) -> Result<(), Unwritable> {
        self.cells.extend(self.layer.column(key)?.map(|column| (column, value)));
        Ok(())
    }

    fn write(&mut self, shape: Option<&Shape<'_>>) -> Result<(), Unwritable> {
        self.geometry.clear();
        let unreadable = shape.filter(|shape| shape.add_to(&mut self.geometry).is_none());
        self.layer.feature(unreadable.map_or(Ok(&self.geometry), |shape| Err(shape.kind())))?;
        if self.claim.is_none() {
            let of_esri = shape.and_then(|shape| esri_claim(shape.spatial_reference.as_ref()?));
            self.claim = of_esri.or_else(|| crs_claim(shape?.crs.as_ref()?));
        }
        self.cells.sort_by_key(|&(column, _)| column);
        self.cells.dedup_by_key(|&mut (column, _)| column);
        self.cells.drain(..).try_for_each(|(column, value)| match value {
            Value::Null => Ok(()),
            Value::Number(number) => self.layer.number(column, number),
            Value::String(text) => self.layer.text(column, &text),
            other => self.layer.text(column, &other.to_string()),
        })
    }
}

fn is_coordinate(key: &str) -> bool {
    let folded = fold(key);
    [&names::LATITUDE, &names::LONGITUDE, &names::X, &names::Y].iter().any(|n| n.has(&folded))
}

impl<'de> Visitor<'de> for &mut Records<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        loop {
            let written = match self.style {
                Style::Feature => list.next_element()?.map(|feature| self.feature(feature)),
                Style::Plain => list.next_element()?.map(|record| self.plain(record)),
            };
            let Some(written) = written else { return Ok(()) };
            written.map_err(A::Error::custom)?;
        }
    }
}
