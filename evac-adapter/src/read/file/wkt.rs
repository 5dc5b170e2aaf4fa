//! Geometry as well-known text, which GIS programs write into a table's cell.

use super::geometry::Geometry;
use crate::domain::city::shapes::{PartKind, Point};

const KINDS: [&str; 6] =
    ["POINT", "MULTIPOINT", "POLYGON", "MULTIPOLYGON", "LINESTRING", "MULTILINESTRING"];

/// The kind of a geometry, and its text from the first bracket on.
fn split(text: &str) -> Option<(&'static str, &str)> {
    // PostGIS starts with "SRID=4326;".
    let text = text.strip_prefix("SRID=").and_then(|t| t.split_once(';')).map_or(text, |t| t.1);
    let starts = |kind: &&str| text.get(..kind.len()).is_some_and(|s| s.eq_ignore_ascii_case(kind));
    let kind = KINDS.into_iter().find(starts)?;
    let body = text[kind.len()..].trim_start_matches([' ', 'Z', 'M', 'z', 'm']);
    let first = body.strip_prefix('(')?.trim_start_matches(['(', ' ', '-', '+', '.']);
    first.starts_with(|letter: char| letter.is_ascii_digit()).then_some((kind, body))
}

pub(in crate::read) fn is_wkt(text: &str) -> bool {
    split(text).is_some()
}

/// The coordinate system that PostGIS puts before a geometry.
pub(in crate::read) fn srid(text: &str) -> Option<&str> {
    Some(text.strip_prefix("SRID=")?.split_once(';')?.0)
}

/// Replaces `geometry` with that of `text`; `None` if it is malformed.
pub(in crate::read) fn parse(text: &str, geometry: &mut Geometry) -> Option<()> {
    let (kind, mut rest) = split(text)?;
    geometry.clear();
    // The depth of brackets, and the place of the next ring in its polygon.
    let (mut depth, mut ring) = (0usize, 0);
    loop {
        let (positions, after) = rest.split_at(rest.find(['(', ')'])?);
        let positions = positions.split(',').filter(|position| !position.trim().is_empty());
        let list =
            if kind.ends_with("POINT") { &mut geometry.points } else { &mut geometry.vertices };
        let before = list.len();
        for text in positions {
            list.push(position(text)?);
        }
        match (after.starts_with('('), list.len() > before) {
            (true, true) => return None,
            (true, false) => depth += 1,
            (false, is_filled) => {
                depth -= 1;
                match kind {
                    _ if !is_filled => ring = 0,
                    "POLYGON" | "MULTIPOLYGON" => {
                        geometry.end_ring(ring);
                        ring += 1;
                    }
                    _ => geometry.end_part(PartKind::Line),
                }
            }
        }
        rest = &after[1..];
        if depth == 0 {
            return rest.trim().is_empty().then_some(());
        }
    }
}

fn position(text: &str) -> Option<Point> {
    let mut numbers =
        text.split_whitespace().map(|n| n.parse().ok().filter(|n: &f64| n.is_finite()));
    Some([numbers.next()??, numbers.next()??])
}
