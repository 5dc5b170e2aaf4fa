//! GeoJSON as a sheet: two columns of geometry, the feature's id, and then its properties.

use std::collections::HashMap;
use std::fmt;

use serde::de::{Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use super::centroid::Shape;
use super::json;
use super::sheet::{Geometry, Origin, Sheet, SheetWriter, Unwritable};
use crate::read::limits;
use crate::read::note::{Error, Quoted};
use crate::read::options::XyUnit;

const ID_COLUMN: usize = 2;
const MOST_PROPERTIES: usize = 4096;

#[derive(Deserialize)]
struct Collection {
    features: Option<Features>,
    /// From the 2008 specification. GIS programs still write it for projected layers.
    #[serde(default)]
    crs: Value,
}

#[derive(Deserialize)]
struct Feature {
    #[serde(default)]
    id: Value,
    geometry: Option<Shape>,
    properties: Option<Map<String, Value>>,
}

/// The features so far. Each is written out as it is parsed, and then dropped.
struct Features {
    body: SheetWriter,
    count: usize,
    columns: HashMap<String, usize>,
    has_ids: bool,
    has_geometry: bool,
}

pub(super) fn read(file: &str, json: &str, xy: Option<XyUnit>) -> Result<Sheet<'static>, Error> {
    let parse_fault = |error| json::fault(file, "GeoJSON", &error);
    let collection: Collection = serde_json::from_str(json).map_err(parse_fault)?;
    let features = match collection.features {
        Some(features) => features,
        None => {
            let lone: Feature = serde_json::from_str(json).map_err(parse_fault)?;
            if lone.properties.is_none() {
                let message = "this JSON has no \"features\". Export the layer as GeoJSON";
                return Err(Error::new(file, message));
            }
            let mut features = Features::new();
            features.push(lone).map_err(|cause| Error::new(file, cause.to_string()))?;
            features
        }
    };
    if features.count == 0 {
        return Err(Error::new(file, "the collection has no features. Export the layer again"));
    }
    let geometry = if features.has_geometry {
        coordinate_system(&collection.crs, xy).map_err(|message| Error::new(file, message))?
    } else {
        Geometry::Absent
    };
    let text = features.finish().map_err(|cause| Error::new(file, cause.to_string()))?;
    Ok(Sheet { name: file.to_owned(), text: text.into(), origin: Origin::GeoJson(geometry) })
}

fn coordinate_system(crs: &Value, xy: Option<XyUnit>) -> Result<Geometry, String> {
    /// Longitude and latitude on WGS 84, or on a datum within metres of it.
    const DEGREES: [&str; 11] =
        ["CRS84", "4326", "4979", "4258", "4269", "4283", "7844", "4612", "6668", "4674", "4490"];
    const WEB_MERCATOR: [&str; 3] = ["3857", "900913", "102100"];
    let name = crs["properties"]["name"].as_str().unwrap_or("CRS84");
    let code = name.rsplit([':', '/']).next().unwrap_or(name);
    let remedy = "Export the layer in EPSG:4326";
    match xy {
        _ if DEGREES.contains(&code) => Ok(Geometry::LonLat),
        _ if WEB_MERCATOR.contains(&code) => {
            Err(format!("the layer is in Web Mercator, which stretches distances. {remedy}"))
        }
        Some(XyUnit::Metres) => Ok(Geometry::Metres),
        Some(XyUnit::Degrees) => Ok(Geometry::LonLat),
        None => Err(format!(
            "the unit of the coordinate system {} is not known. {remedy}, or give \
             --metric euclidean if it is the metre",
            Quoted(name)
        )),
    }
}

impl Features {
    fn new() -> Self {
        let body = SheetWriter::with_limit(limits::UNPACKED_BYTES);
        Self { body, count: 0, columns: HashMap::new(), has_ids: false, has_geometry: false }
    }

    fn push(&mut self, feature: Feature) -> Result<(), Unwritable> {
        let row = self.count;
        self.count += 1;
        self.has_ids |= !feature.id.is_null();
        self.has_geometry |= feature.geometry.is_some();
        match feature.geometry.as_ref().map(|shape| (shape.centre(), shape.kind())) {
            Some((Some([x, y]), _)) => {
                self.body.number((row, 0), x)?;
                self.body.number((row, 1), y)?;
            }
            Some((None, kind)) => {
                let text = format!("{kind} without a usable point or area");
                self.body.text((row, 0), &text)?;
                self.body.text((row, 1), &text)?;
            }
            None => {}
        }
        let mut cells = vec![(ID_COLUMN, feature.id)];
        for (key, value) in feature.properties.unwrap_or_default() {
            let next = ID_COLUMN + 1 + self.columns.len();
            cells.push((*self.columns.entry(key).or_insert(next), value));
        }
        cells.sort_unstable_by_key(|&(column, _)| column);
        cells.into_iter().try_for_each(|(column, value)| match value {
            Value::Null => Ok(()),
            Value::Number(number) => self.body.number((row, column), number),
            Value::String(text) => self.body.text((row, column), &text),
            other => self.body.text((row, column), &other.to_string()),
        })
    }

    fn finish(self) -> Result<String, Unwritable> {
        let mut headers = vec![(0, "geometry"), (1, "geometry")];
        headers.extend(self.has_ids.then_some((ID_COLUMN, "feature id")));
        headers.extend(self.columns.iter().map(|(key, &column)| (column, key.as_str())));
        headers.sort_unstable();
        let mut header = SheetWriter::with_limit(limits::UNPACKED_BYTES);
        headers.into_iter().try_for_each(|(column, key)| header.text((0, column), key))?;
        let mut text = self.body.finish();
        text.insert_str(0, &header.finish());
        Ok(text)
    }
}

impl<'de> Deserialize<'de> for Features {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::new())
    }
}

impl<'de> Visitor<'de> for Features {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of features")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut features: A) -> Result<Self, A::Error> {
        while let Some(feature) = features.next_element()? {
            self.push(feature).map_err(A::Error::custom)?;
            if self.columns.len() > MOST_PROPERTIES {
                let message = format!("over the limit of {MOST_PROPERTIES} different properties");
                return Err(A::Error::custom(message));
            }
        }
        Ok(self)
    }
}
