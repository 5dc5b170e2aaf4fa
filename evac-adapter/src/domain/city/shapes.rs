//! Polygons and lines, in flat arrays.

use super::limits::MAX_COORDINATE;
use crate::Error;

pub(crate) type Point = [f64; 2];

/// Polygons and lines in a city's own coordinates: `[longitude, latitude]`, or `[x, y]`.
///
/// [`Reader::shapes`](crate::read::Reader::shapes) reads them from a layer.
///
/// ```
/// use evac_adapter::read::Shapes;
///
/// let mut flood = Shapes::new();
/// flood.push_polygon([[[0.0, 0.0], [900.0, 0.0], [0.0, 400.0]]])?;
/// let outline = flood.polygons().flat_map(|polygon| polygon.rings()).next();
/// assert_eq!(outline.map(|ring| ring.len()), Some(4));
/// # Ok::<(), evac_adapter::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shapes {
    points: Vec<Point>,
    /// A polygon's holes follow its outer ring.
    parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Part {
    kind: PartKind,
    owner: u32,
    start: usize,
    end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PartKind {
    Line,
    Outer,
    Hole,
}

/// One of some [`Shapes`].
#[derive(Clone, Copy, Debug)]
pub struct Polygon<'a> {
    points: &'a [Point],
    rings: &'a [Part],
}

impl<'a> Polygon<'a> {
    /// The outer ring and then the holes. Each ends where it starts, and may wind either way.
    pub fn rings(&self) -> impl ExactSizeIterator<Item = &'a [[f64; 2]]> + Clone + use<'a> {
        let points = self.points;
        self.rings.iter().map(move |ring| &points[ring.start..ring.end])
    }

    /// Among the outlines of [`Sites`](crate::Sites), the index of its site.
    pub(crate) fn owner(&self) -> usize {
        self.rings[0].owner as usize
    }
}

impl Shapes {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a polygon: its outer ring, and then its holes. A ring that is open is closed.
    ///
    /// # Errors
    /// If there is no ring, a ring has under three points, or a coordinate is not within ±10⁹.
    pub fn push_polygon(
        &mut self,
        rings: impl IntoIterator<Item: AsRef<[[f64; 2]]>>,
    ) -> Result<(), Error> {
        let rings: Vec<_> = rings.into_iter().collect();
        if rings.is_empty() {
            return Err(Error::bad_value("the number of a polygon's rings", 0.0, "at least 1"));
        }
        rings.iter().try_for_each(|ring| check(ring.as_ref(), 3, "at least 3"))?;
        for (index, ring) in rings.iter().enumerate() {
            self.push(if index == 0 { PartKind::Outer } else { PartKind::Hole }, 0, ring.as_ref());
        }
        Ok(())
    }

    /// Adds a line through these points.
    ///
    /// # Errors
    /// If there are under two, or a coordinate is not within ±10⁹.
    pub fn push_line(&mut self, points: &[[f64; 2]]) -> Result<(), Error> {
        check(points, 2, "at least 2")?;
        self.push(PartKind::Line, 0, points);
        Ok(())
    }

    /// Whether there is neither a polygon nor a line.
    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    /// The polygons, in the order in which they were added.
    pub fn polygons(&self) -> impl Iterator<Item = Polygon<'_>> + Clone {
        let shapes = self.parts.chunk_by(|_, next| next.kind == PartKind::Hole);
        let polygons = shapes.filter(|parts| parts[0].kind == PartKind::Outer);
        polygons.map(|rings| Polygon { points: &self.points, rings })
    }

    /// The lines, in the order in which they were added.
    pub fn lines(&self) -> impl Iterator<Item = &[[f64; 2]]> + Clone {
        self.parts().filter(|&(kind, ..)| kind == PartKind::Line).map(|(.., points)| points)
    }

    /// Each line with its owner, which in a layer is the index of its feature.
    #[cfg(feature = "roads")]
    pub(crate) fn owned_lines(&self) -> impl Iterator<Item = (usize, &[Point])> + Clone {
        let lines = self.parts().filter(|&(kind, ..)| kind == PartKind::Line);
        lines.map(|(_, owner, points)| (owner as usize, points))
    }

    /// The caller checks the points, and adds a hole only after a ring.
    pub(crate) fn push(&mut self, kind: PartKind, owner: u32, points: &[Point]) {
        let start = self.points.len();
        self.points.extend_from_slice(points);
        if kind != PartKind::Line && points.first() != points.last() {
            self.points.push(points[0]);
        }
        self.parts.push(Part { kind, owner, start, end: self.points.len() });
    }

    /// Each line and ring, with its owner.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (PartKind, u32, &[Point])> + Clone {
        self.parts.iter().map(|part| (part.kind, part.owner, &self.points[part.start..part.end]))
    }

    /// The points of all lines and rings.
    pub(crate) fn points(&self) -> &[Point] {
        &self.points
    }

    pub(crate) fn points_mut(&mut self) -> &mut [Point] {
        &mut self.points
    }
}

fn check(points: &[Point], fewest: usize, expected: &'static str) -> Result<(), Error> {
    if points.len() < fewest {
        return Err(Error::bad_value(
            "the number of a shape's points",
            points.len() as f64,
            expected,
        ));
    }
    let is_inside = |value: f64| value.abs() <= MAX_COORDINATE;
    match points.as_flattened().iter().find(|&&value| !is_inside(value)) {
        Some(&value) => Err(Error::bad_value("a shape's coordinate", value, "within ±10⁹")),
        None => Ok(()),
    }
}

/// The lowest and the highest corner of the box around some points; infinite if there are none.
pub(crate) fn extent(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    points.into_iter().fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], |[low, high], [x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}
