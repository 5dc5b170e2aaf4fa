//! The one point that stands for a GeoJSON geometry.

use serde::Deserialize;
use serde_json::Value;

type Point = [f64; 2];

#[derive(Deserialize)]
pub(super) struct Shape {
    #[serde(rename = "type")]
    kind: String,
    #[serde(default)]
    coordinates: Value,
    #[serde(default)]
    geometries: Vec<Shape>,
}

/// A weighted mean of points.
#[derive(Default)]
struct Mean {
    /// Sums are taken from here, so that a small building far from zero keeps its digits.
    origin: Option<Point>,
    sum: Point,
    weight: f64,
}

impl Mean {
    fn add(&mut self, [x, y]: Point, weight: f64) {
        let [x0, y0] = *self.origin.get_or_insert([x, y]);
        self.sum = [self.sum[0] + (x - x0) * weight, self.sum[1] + (y - y0) * weight];
        self.weight += weight;
    }

    fn get(&self) -> Option<Point> {
        let [x0, y0] = self.origin.filter(|_| self.weight != 0.0)?;
        Some([x0 + self.sum[0] / self.weight, y0 + self.sum[1] / self.weight])
    }
}

impl Shape {
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// The centroid of the areas, less their holes, or else the mean of the points.
    /// Lines and malformed coordinates have none.
    pub fn centre(&self) -> Option<Point> {
        let (mut areas, mut points) = (Mean::default(), Mean::default());
        self.add_to(&mut areas, &mut points)?;
        areas.get().or_else(|| points.get())
    }

    /// The JSON parser limits nesting to 128 levels, and so the depth of this recursion.
    fn add_to(&self, areas: &mut Mean, points: &mut Mean) -> Option<()> {
        let parts = || Some(self.coordinates.as_array()?.iter());
        let mut add_point = |value| point(value).map(|point| points.add(point, 1.0));
        match self.kind.as_str() {
            "Point" => add_point(&self.coordinates),
            "MultiPoint" => parts()?.try_for_each(add_point),
            "Polygon" => add_polygon(&self.coordinates, areas),
            "MultiPolygon" => parts()?.try_for_each(|polygon| add_polygon(polygon, areas)),
            "GeometryCollection" => {
                self.geometries.iter().try_for_each(|g| g.add_to(areas, points))
            }
            _ => None,
        }
    }
}

fn point(value: &Value) -> Option<Point> {
    let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
    Some([number(&value[0])?, number(&value[1])?])
}

fn add_polygon(rings: &Value, areas: &mut Mean) -> Option<()> {
    for (index, ring) in rings.as_array()?.iter().enumerate() {
        let corners = ring.as_array()?;
        let [x0, y0] = point(corners.first()?)?;
        // A fan of signed triangles from the first corner.
        let mut fan = Mean::default();
        for edge in corners.windows(2) {
            let ([x1, y1], [x2, y2]) = (point(&edge[0])?, point(&edge[1])?);
            let area = (x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0);
            fan.add([(x0 + x1 + x2) / 3.0, (y0 + y1 + y2) / 3.0], area);
        }
        // Files wind their rings either way, so only its place says that a ring is a hole.
        if let Some(centre) = fan.get() {
            areas.add(centre, if index == 0 { fan.weight.abs() } else { -fan.weight.abs() });
        }
    }
    Some(())
}
