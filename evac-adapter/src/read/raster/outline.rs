//! Traces the cells that have a value, for drawing.

use crate::domain::city::shapes::{Point, Shapes};
use crate::domain::zone::raster::{Raster, Run};
use crate::read::file::{Geometry, rings};

/// Cells are merged until so few sides are left, which keeps a page to a few hundred kilobytes.
const MOST_SIDES: usize = 60_000;

/// In the city's coordinates. A merged cell is drawn if any part of it has a value.
pub(super) fn of(raster: &Raster) -> Shapes {
    let sides_of = |runs: &Vec<_>| {
        let spans = runs.array_windows().filter(|[run, _]: &&[Run; 2]| !run.value.is_nan());
        spans
            .map(|[run, next]| [run.start, next.start].map(|it| it - raster.window[0].start))
            .collect()
    };
    let (mut rows, mut scale): (Vec<Vec<[u32; 2]>>, u32) =
        (raster.rows.iter().map(sides_of).collect(), 1);
    while 2 * rows.iter().map(Vec::len).sum::<usize>() > MOST_SIDES {
        (rows, scale) = (rows.chunks(2).map(halved).collect(), scale * 2);
    }
    let in_file = |corner: Point| {
        [0, 1].map(|axis| {
            let range = &raster.window[axis];
            (corner[axis] * f64::from(scale) + f64::from(range.start)).min(range.end.into())
        })
    };
    let (mut geometry, mut shapes) = (Geometry::default(), Shapes::new());
    rings::add(&trace(&rows), &mut geometry);
    for (kind, ring) in geometry.parts() {
        let ring: Vec<_> =
            ring.iter().filter_map(|&it| raster.frame.unproject(in_file(it))).collect();
        if ring.len() >= 3 {
            shapes.push(kind, 0, &ring);
        }
    }
    shapes
}

/// The spans of one or two rows as one, in cells twice as wide.
fn halved(rows: &[Vec<[u32; 2]>]) -> Vec<[u32; 2]> {
    let mut spans: Vec<_> =
        rows.iter().flatten().map(|&[from, to]| [from / 2, to.div_ceil(2)]).collect();
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let meets = next[0] <= kept[1];
        kept[1] = if meets { kept[1].max(next[1]) } else { kept[1] };
        meets
    });
    spans
}

/// The rings around the spans. A span's left side runs up and its right side down, and along the
/// line between two rows, the sides that end there are joined in pairs from left to right.
fn trace(rows: &[Vec<[u32; 2]>]) -> Vec<Vec<Point>> {
    // Each side's column and row. Left sides have even indices.
    let mut sides: Vec<[u32; 2]> = Vec::new();
    let (mut next, mut above) = (Vec::new(), 0);
    for (row, spans) in (0..).zip(rows.iter().chain([&Vec::new()])) {
        let below = sides.len();
        sides.extend(spans.as_flattened().iter().map(|&column| [column, row]));
        next.resize(sides.len(), None);
        let mut meeting: Vec<_> = (above..sides.len()).collect();
        meeting.sort_by_key(|&side| sides[side][0]);
        for &[a, b] in meeting.as_chunks().0 {
            let arrives = (a < below) == (a % 2 == 1);
            let [from, to] = if arrives { [a, b] } else { [b, a] };
            next[from] = Some(to);
        }
        above = below;
    }
    let mut rings = Vec::new();
    for first in 0..sides.len() {
        let (mut ring, mut side) = (Vec::<Point>::new(), first);
        while let Some(following) = next[side].take() {
            let [x, y] = sides[side].map(f64::from);
            let [from, to] = if side % 2 == 0 { [y + 1.0, y] } else { [y, y + 1.0] };
            if ring.pop_if(|last| *last == [x, from]).is_none() {
                ring.push([x, from]);
            }
            ring.push([x, to]);
            side = following;
        }
        ring.extend(ring.first().copied());
        rings.extend(Some(ring).filter(|ring| !ring.is_empty()));
    }
    rings
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Zone;

    #[test]
    fn the_rings_hold_exactly_the_cells() {
        let mut random = StdRng::seed_from_u64(1);
        for round in 0..200 {
            let share = [0.2, 0.5, 0.8][round % 3];
            let cells: Vec<bool> = (0..144).map(|_| random.random_bool(share)).collect();
            let spans = |row: &[bool]| {
                let set = (0..).zip(row).filter(|it| *it.1).map(|(x, _)| [2 * x, 2 * x + 2]);
                halved(&[set.collect()])
            };
            let (mut geometry, mut shapes) = (Geometry::default(), Shapes::new());
            rings::add(&trace(&cells.chunks(12).map(spans).collect::<Vec<_>>()), &mut geometry);
            geometry.parts().for_each(|(kind, ring)| shapes.push(kind, 0, ring));
            let centres: Vec<_> =
                (0..144).map(|it| [it % 12, it / 12].map(|it| f64::from(it) + 0.5)).collect();
            assert_eq!(Zone::any_covers(&[Zone::new(shapes)], &centres, false), cells, "{round}");
        }
    }
}
