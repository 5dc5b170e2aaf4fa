//! The geometry of a feature in GeoJSON or in Esri JSON.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use crate::domain::city::shapes::{PartKind, Point};
use crate::read::file::geometry::Geometry;
use crate::read::file::rings;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Shape<'a> {
    #[serde(rename = "type", borrow, default)]
    kind: Cow<'a, str>,
    #[serde(alias = "rings", default)]
    coordinates: Nest,
    #[serde(borrow, default)]
    geometries: Vec<Shape<'a>>,
    // The rest are Esri's, whose shapes have no type.
    paths: Option<Nest>,
    points: Option<Nest>,
    x: Option<Value>,
    y: Option<Value>,
    curve_rings: Option<IgnoredAny>,
    curve_paths: Option<IgnoredAny>,
    pub spatial_reference: Option<Value>,
    /// PostGIS names the system in each geometry.
    pub crs: Option<Value>,
}

impl Shape<'_> {
    pub fn kind(&self) -> &str {
        match &*self.kind {
            "" if self.curve_rings.is_some() || self.curve_paths.is_some() => "a curve",
            "" => "a shape",
            kind => kind,
        }
    }

    /// `None` if it is malformed. The JSON parser limits nesting to 128 levels, and so the depth
    /// of this recursion.
    pub fn add_to(&self, geometry: &mut Geometry) -> Option<()> {
        let own = &self.coordinates;
        match self.kind() {
            "Point" => geometry.points.extend(own.of_height(1)?),
            "MultiPoint" => geometry.points.extend(own.of_height(2)?),
            "LineString" => own.add_parts(2, geometry, |_| PartKind::Line)?,
            "MultiLineString" => own.add_parts(3, geometry, |_| PartKind::Line)?,
            "Polygon" => own.add_parts(3, geometry, ring_kind)?,
            "MultiPolygon" => own.add_parts(4, geometry, ring_kind)?,
            "GeometryCollection" => self.geometries.iter().try_for_each(|g| g.add_to(geometry))?,
            "a shape" => self.add_esri(geometry)?,
            _ => return None,
        }
        Some(())
    }

    fn add_esri(&self, geometry: &mut Geometry) -> Option<()> {
        // An empty point has null or "NaN" for its x.
        if let (Some(x), Some(y)) = (self.x.as_ref().and_then(number), &self.y) {
            geometry.points.push([x, number(y)?]);
        }
        if let Some(points) = &self.points {
            geometry.points.extend(points.of_height(2)?);
        }
        if let Some(paths) = &self.paths {
            paths.add_parts(3, geometry, |_| PartKind::Line)?;
        }
        self.coordinates.of_height(3)?;
        let rings: Vec<_> = self.coordinates.runs().map(|(_, ring)| ring.to_vec()).collect();
        rings::add(&rings, geometry);
        Some(())
    }
}

fn ring_kind(place: usize) -> PartKind {
    if place == 0 { PartKind::Outer } else { PartKind::Hole }
}

fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| finite(value.as_str()?))
}

fn finite(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// Nested lists of positions, flattened as they are parsed, since their type may come after them.
#[derive(Default)]
struct Nest {
    points: Vec<Point>,
    /// For each list of positions, its place in the list around it, and where it ends in `points`.
    runs: Vec<(usize, usize)>,
    /// 1 for a position, 2 for a list of them, and so on; 0 if there is no number at all.
    height: usize,
    is_malformed: bool,
}

impl Nest {
    fn of_height(&self, height: usize) -> Option<&[Point]> {
        (!self.is_malformed && [0, height].contains(&self.height)).then_some(&self.points)
    }

    fn runs(&self) -> impl Iterator<Item = (usize, &[Point])> {
        let mut start = 0;
        self.runs.iter().map(move |&(place, end)| {
            (place, &self.points[std::mem::replace(&mut start, end)..end])
        })
    }

    fn add_parts(
        &self,
        height: usize,
        to: &mut Geometry,
        kind: fn(usize) -> PartKind,
    ) -> Option<()> {
        self.of_height(height)?;
        for (place, points) in self.runs() {
            to.vertices.extend(points);
            to.end_part(kind(place));
        }
        Some(())
    }
}

impl<'de> Deserialize<'de> for Nest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut nest = Self::default();
        match (Element { nest: &mut nest, place: 0 }).deserialize(deserializer)? {
            Parsed::List { height } => nest.height = height,
            Parsed::Number(_) => nest.is_malformed = true,
            Parsed::Other => {}
        }
        Ok(nest)
    }
}

/// Parses one element of a list into the nest.
struct Element<'n> {
    nest: &'n mut Nest,
    place: usize,
}

enum Parsed {
    Number(f64),
    List { height: usize },
    Other,
}

impl<'de> DeserializeSeed<'de> for Element<'_> {
    type Value = Parsed;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Parsed, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Element<'_> {
    type Value = Parsed;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("coordinates")
    }

    fn visit_f64<E>(self, number: f64) -> Result<Parsed, E> {
        Ok(Parsed::Number(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Parsed, E> {
        Ok(Parsed::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Parsed, E> {
        Ok(Parsed::Number(number as f64))
    }

    fn visit_str<E>(self, text: &str) -> Result<Parsed, E> {
        Ok(finite(text).map_or(Parsed::Other, Parsed::Number))
    }

    fn visit_unit<E>(self) -> Result<Parsed, E> {
        Ok(Parsed::Other)
    }

    fn visit_bool<E>(self, _: bool) -> Result<Parsed, E> {
        Ok(Parsed::Other)
    }

    fn visit_map<A: MapAccess<'de>>(self, members: A) -> Result<Parsed, A::Error> {
        IgnoredAny.visit_map(members).map(|_| Parsed::Other)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Parsed, A::Error> {
        let nest = self.nest;
        let (mut xy, mut height, mut place) = ([None; 2], 0, 0);
        while let Some(parsed) = list.next_element_seed(Element { nest, place })? {
            let found = match parsed {
                Parsed::List { height: 0 } => height,
                Parsed::List { height } => height + 1,
                // A position's height and measure may be anything.
                Parsed::Number(_) | Parsed::Other => 1,
            };
            if let (Parsed::Number(number), Some(slot)) = (parsed, xy.get_mut(place)) {
                *slot = Some(number);
            }
            nest.is_malformed |= height != 0 && height != found;
            (height, place) = (found, place + 1);
        }
        match (height, xy) {
            (1, [Some(x), Some(y)]) => nest.points.push([x, y]),
            (1, _) => nest.is_malformed = true,
            (2, _) => nest.runs.push((self.place, nest.points.len())),
            _ => {}
        }
        Ok(Parsed::List { height })
    }
}
