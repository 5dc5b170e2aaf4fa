//! Catchments from the buildings' own polygons, and the cut at the 180th meridian.

use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use super::grid::{Grid, Piece, Ring, Spot, bounds, twice_area};
use super::{Home, Spare};
use crate::domain::city::shapes::{Polygon, Shapes};

/// Joins the outlines of each shelter's homes. Ground that two claim goes to the earlier shelter.
/// A shelter with no home of its own gets a strip of its spare one, as wide as its share of that.
///
/// `None` unless every home that goes to a shelter has an outline.
pub(super) fn join(
    outlines: &Shapes,
    homes: &[Home],
    spares: &[Option<Spare>],
    grid: Grid,
) -> Option<Vec<Vec<Piece>>> {
    let polygons: Vec<_> = outlines.polygons().collect();
    let rings_of = |home: &Home| {
        let first = polygons.partition_point(|it| it.owner() < home.building.index());
        let own = polygons[first..].iter().take_while(|it| it.owner() == home.building.index());
        own.flat_map(|polygon| wound(polygon, grid)).collect::<Vec<_>>()
    };
    let mut claims = vec![Vec::new(); spares.len()];
    for home in homes {
        if let Some(shelter) = home.shelter {
            claims[shelter.index()].extend(Some(rings_of(home)).filter(|it| !it.is_empty())?);
        }
    }
    let mut order: Vec<_> = (0..claims.len()).collect();
    order.sort_by_key(|&shelter| !claims[shelter].is_empty());
    for (claim, spare) in claims.iter_mut().zip(spares).filter(|it| it.0.is_empty()) {
        let Some(spare) = spare else { continue };
        let rings = rings_of(&homes[spare.home]);
        let [low, high] = bounds(rings.iter().flatten());
        let [west, east] = spare.shares.map(|it| low[0] + (it * (high[0] - low[0]) as f64) as i64);
        let strip = rectangle([west, low[1]], [east.max(west + 1), high[1]]);
        *claim = combine(&rings, [&strip], OverlayRule::Intersect).concat();
    }

    let mut joined = vec![Vec::<Piece>::new(); claims.len()];
    let mut taken: Vec<(usize, [Spot; 2])> = Vec::new();
    for shelter in order.into_iter().filter(|&shelter| !claims[shelter].is_empty()) {
        let around = bounds(claims[shelter].iter().flatten());
        let rivals = taken.iter().filter(|it| overlap(around, it.1)).flat_map(|it| &joined[it.0]);
        let rivals = rivals.filter(|piece| overlap(around, bounds(piece[0].iter()))).flatten();
        joined[shelter] = combine(&claims[shelter], rivals, OverlayRule::Difference);
        joined[shelter].sort_by_cached_key(|rings| -twice_area(&rings[0]));
        taken.push((shelter, around));
    }
    Some(joined)
}

/// The same ground in billionths of a degree, cut at the 180th meridian as RFC 7946 asks.
pub(super) fn cut_at_antimeridian(pieces: &[Piece]) -> Option<Vec<Piece>> {
    const HALF_TURN: i64 = 180_000_000_000;
    let [low, high] = bounds(pieces.iter().flat_map(|piece| &piece[0]));
    let map = |shift: i64| {
        let sheet =
            rectangle([-HALF_TURN + shift, -HALF_TURN / 2], [HALF_TURN + shift, HALF_TURN / 2]);
        let mut part = combine(pieces.iter().flatten(), [&sheet], OverlayRule::Intersect);
        part.iter_mut().flatten().flatten().for_each(|spot| spot[0] -= shift);
        part
    };
    let is_beyond = (0..2).any(|axis| low[axis].min(-high[axis]) < -(HALF_TURN >> axis));
    is_beyond.then(|| [0, -2 * HALF_TURN, 2 * HALF_TURN].map(map).concat())
}

/// With the outer ring anticlockwise and the holes clockwise, so that overlaps add up.
fn wound(polygon: &Polygon, grid: Grid) -> impl Iterator<Item = Ring> {
    polygon.rings().enumerate().map(move |(index, points)| {
        let mut ring: Ring = points[1..].iter().map(|&point| grid.spot(point)).collect();
        if (twice_area(&ring) > 0) != (index == 0) {
            ring.reverse();
        }
        ring
    })
}

fn rectangle(low: Spot, high: Spot) -> Ring {
    vec![low, [high[0], low[1]], high, [low[0], high[1]]]
}

fn overlap(a: [Spot; 2], b: [Spot; 2]) -> bool {
    (0..2).all(|axis| a[0][axis] <= b[1][axis] && b[0][axis] <= a[1][axis])
}

/// The result is valid by the OGC's rules, whatever the rings are.
fn combine<'a>(
    subject: impl IntoIterator<Item = &'a Ring>,
    clip: impl IntoIterator<Item = &'a Ring>,
    rule: OverlayRule,
) -> Vec<Piece> {
    let mut overlay = Overlay::<i64>::new_custom(0, IntOverlayOptions::ogc(), Default::default());
    let subject = subject.into_iter().map(|ring| (ring, ShapeType::Subject));
    for (ring, role) in subject.chain(clip.into_iter().map(|ring| (ring, ShapeType::Clip))) {
        overlay.add_path_iter(ring.iter().map(|&[x, y]| IntPoint::new(x, y)), role);
    }
    let ring =
        |points: &Vec<IntPoint<i64>>| points.iter().map(|point| [point.x, point.y]).collect();
    let pieces = overlay.overlay(rule, FillRule::NonZero);
    pieces.iter().map(|rings| rings.iter().map(ring).collect()).collect()
}
