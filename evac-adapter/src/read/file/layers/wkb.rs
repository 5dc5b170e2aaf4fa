//! A GeoPackage's geometry: a short header, and well-known binary.
//!
//! Land registers keep their buildings as curved shapes, which general readers refuse.

use std::f64::consts::TAU;

use crate::domain::city::shapes::{PartKind, Point};
use crate::read::file::geometry::Geometry;

/// Collections within collections.
const DEPTH: usize = 16;
/// A full circle becomes this many edges, which stray from it by 0.12% of its radius.
const CIRCLE_EDGES: f64 = 64.0;

/// Adds the geometry of a blob; `None` if it is damaged, or of a kind that is not read.
pub(super) fn add(blob: &[u8], geometry: &mut Geometry) -> Option<()> {
    let [b'G', b'P', _version, flags, _, _, _, _, rest @ ..] = blob else { return None };
    let envelope = *[0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7))?;
    let mut parser = Parser { rest: rest.get(envelope..)?, is_little_endian: true, extra: 0 };
    parser.shape(geometry, DEPTH)
}

struct Parser<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
    /// The bytes of a position beyond its x and y.
    extra: usize,
}

impl Parser<'_> {
    /// The next bytes, as if they were little-endian.
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (bytes, rest) = self.rest.split_first_chunk()?;
        let mut bytes = *bytes;
        self.rest = rest;
        if !self.is_little_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn count(&mut self) -> Option<usize> {
        self.take().map(|bytes| u32::from_le_bytes(bytes) as usize)
    }

    fn point(&mut self) -> Option<Point> {
        let point = [self.take()?, self.take()?].map(f64::from_le_bytes);
        self.rest = self.rest.get(self.extra..)?;
        Some(point)
    }

    /// Reads the start of a shape. Height and measure are in the thousands, or in two high bits.
    fn kind(&mut self) -> Option<usize> {
        self.is_little_endian = self.take::<1>()? == [1];
        let code = self.count()?;
        let (flags, code) = (code >> 30, code & 0x3FFF_FFFF);
        self.extra = 8 * (flags.count_ones() as usize + [0, 1, 1, 2].get(code / 1000)?);
        Some(code % 1000)
    }

    fn shape(&mut self, geometry: &mut Geometry, depth: usize) -> Option<()> {
        match self.kind()? {
            // An empty point is written as NaN.
            1 => geometry.points.extend(Some(self.point()?).filter(|point| !point[0].is_nan())),
            kind @ (2 | 8 | 9) => {
                self.curve(kind, &mut geometry.vertices)?;
                geometry.end_part(PartKind::Line);
            }
            // A polygon, a curved one, or a triangle.
            kind @ (3 | 10 | 17) => {
                for ring in 0..self.count()? {
                    let kind = if kind == 10 { self.kind()? } else { 2 };
                    self.curve(kind, &mut geometry.vertices)?;
                    geometry.end_ring(ring);
                }
            }
            4..=7 | 11 | 12 | 15 | 16 => {
                (0..self.count()?).try_for_each(|_| self.shape(geometry, depth.checked_sub(1)?))?;
            }
            _ => return None,
        }
        Some(())
    }

    /// A line of straight edges (2), of arcs (8), or of stretches of either (9).
    fn curve(&mut self, kind: usize, points: &mut Vec<Point>) -> Option<()> {
        match (kind, self.count()?) {
            (2, count) => (0..count).try_for_each(|_| self.point().map(|point| points.push(point))),
            (8, 0) => Some(()),
            (8, count) if count % 2 == 1 => {
                points.push(self.point()?);
                (0..count / 2).try_for_each(|_| {
                    add_arc([*points.last()?, self.point()?, self.point()?], points);
                    Some(())
                })
            }
            (9, count) => (0..count).try_for_each(|_| {
                let kind = self.kind().filter(|&kind| kind != 9)?;
                self.curve(kind, points)
            }),
            _ => None,
        }
    }
}

/// Adds the points after `start` of the arc through `via` to `end`.
fn add_arc([start, via, end]: [Point; 3], points: &mut Vec<Point>) {
    let [[bx, by], [cx, cy]] = [via, end].map(|[x, y]| [x - start[0], y - start[1]]);
    let (b2, c2, turn) = (bx * bx + by * by, cx * cx + cy * cy, bx * cy - by * cx);
    // The centre, from `start`. An arc that ends where it starts is a circle, with `via` opposite.
    let [ox, oy] = match start == end {
        true => [bx / 2.0, by / 2.0],
        false => [(cy * b2 - by * c2) / (2.0 * turn), (bx * c2 - cx * b2) / (2.0 * turn)],
    };
    let radius = libm::hypot(ox, oy);
    if radius <= 1e6 * (b2 + c2).sqrt() {
        let (from, to) = (libm::atan2(-oy, -ox), libm::atan2(cy - oy, cx - ox));
        let sweep = match turn {
            _ if start == end => TAU,
            0.0.. => (to - from).rem_euclid(TAU),
            _ => -(from - to).rem_euclid(TAU),
        };
        let edges = (sweep.abs() / TAU * CIRCLE_EDGES).ceil().max(2.0);
        points.extend((1..edges as usize).map(|edge| {
            let (sin, cos) = libm::sincos(from + sweep * edge as f64 / edges);
            [start[0] + ox + radius * cos, start[1] + oy + radius * sin]
        }));
    } else {
        points.push(via);
    }
    points.push(end);
}
