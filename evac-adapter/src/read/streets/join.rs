//! Joins each end of a line to the lines that it nearly meets.

use rayon::prelude::*;

use super::attributes::Way;
use crate::domain::city::shapes::Point;
use crate::domain::streets::surface::Surface;
use crate::domain::zone::edges::{Edges, nearest};

/// Closer than this, two points are one.
const SAME_METRES: f64 = 0.001;
/// No more segments near one end are looked at, so that a heap of lines takes no quadratic time.
const MOST_NEAR: usize = 256;

pub(super) struct Line {
    /// At least two, and no two in a row the same.
    pub points: Vec<u32>,
    pub way: Way,
    /// `None` for the link across a gap.
    pub feature: Option<usize>,
}

/// The place on a segment that is nearest to an end.
#[derive(Clone, Copy)]
struct Foot {
    line: usize,
    segment: usize,
    ends: [u32; 2],
    share: f64,
    metres: f64,
    /// The distances from the end to the segment's own.
    to_ends: [f64; 2],
}

/// Adds a vertex to each line that is met, and a short line across each gap.
pub(super) fn join(lines: &mut Vec<Line>, points: &mut Vec<Point>, surface: Surface, reach: f64) {
    if reach.is_nan() || reach <= 0.0 {
        return;
    }
    let mut edges = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        for (at, ends) in line.points.array_windows().enumerate() {
            let [from, to] = ends.map(|end| points[end as usize]);
            edges.push(([from, surface.beside(from, to)], (index as u32, at as u32)));
        }
    }
    let edges = Edges::new(edges);
    let ends_of = |(index, line): (usize, &Line)| {
        [line.points[0], line.points[line.points.len() - 1]].map(|end| (end, line.way.level, index))
    };
    let mut ends: Vec<_> = lines.iter().enumerate().flat_map(ends_of).collect();
    ends.sort_unstable();
    ends.dedup_by_key(|&mut (end, level, _)| (end, level));
    let feet = |&(end, level, own): &(u32, i32, usize)| {
        let (origin, mut near) = (points[end as usize], Vec::new());
        let scale = surface.scale(origin);
        edges.any(&[origin], scale.map(|metres| reach / metres), |edge, &(line, segment)| {
            let edge = edge.map(|it| [0, 1].map(|axis| (it[axis] - origin[axis]) * scale[axis]));
            let ((share, squared), line, segment) =
                (nearest(edge, [0.0; 2]), line as usize, segment as usize);
            if squared <= reach * reach && lines[line].way.level == level {
                let ends = [0, 1].map(|at| lines[line].points[segment + at]);
                let to_ends = edge.map(|[x, y]| (x * x + y * y).sqrt());
                near.push(Foot { line, segment, ends, share, metres: squared.sqrt(), to_ends });
            }
            near.len() == MOST_NEAR
        });
        unconnected(end, near, reach).into_iter().map(move |foot| (end, own, foot))
    };
    let mut found: Vec<_> = ends.par_iter().flat_map_iter(feet).collect();

    // From the far end of each line, so that a new vertex moves none that is still to be met.
    let place = |foot: &Foot| (foot.line, foot.segment, foot.share.to_bits());
    found.sort_by_key(|(.., foot)| std::cmp::Reverse(place(foot)));
    let mut links = Vec::new();
    for same in found.chunk_by(|a, b| place(&a.2) == place(&b.2)) {
        let (end, _, foot) = same[0];
        let at_vertex =
            (0..2).find(|&at| foot.to_ends[at] - foot.metres < SAME_METRES * SAME_METRES);
        let met = at_vertex.map(|at| foot.ends[at]).unwrap_or_else(|| {
            let vertex = if foot.metres < SAME_METRES {
                end
            } else {
                points.push(surface.between(foot.ends.map(|it| points[it as usize]), foot.share));
                points.len() as u32 - 1
            };
            lines[foot.line].points.insert(foot.segment + 1, vertex);
            vertex
        });
        let gaps = same.iter().filter(|it| it.0 != met);
        links.extend(gaps.map(|&(end, own, _)| ([end.min(met), end.max(met)], own)));
    }
    lines.iter_mut().for_each(|line| line.points.dedup());
    links.sort_unstable();
    links.dedup_by_key(|&mut (ends, _)| ends);
    for (ends, own) in links {
        lines.push(Line { points: ends.into(), way: lines[own].way, feature: None });
    }
}

/// The nearest foot on each group of segments that does not lead to `end` within `reach` already.
fn unconnected(end: u32, mut near: Vec<Foot>, reach: f64) -> Vec<Foot> {
    let key = |foot: &Foot| (foot.metres.to_bits(), foot.line, foot.segment);
    near.sort_unstable_by_key(|foot| std::cmp::Reverse(key(foot)));
    let (mut feet, mut reached) = (Vec::new(), vec![end]);
    let near_ends = |foot: Foot| {
        (0..2).filter(move |&at| foot.to_ends[at] <= reach).map(move |at| foot.ends[at])
    };
    loop {
        while let Some(vertex) = reached.pop() {
            reached.extend(
                near.extract_if(.., |foot| foot.ends.contains(&vertex)).flat_map(near_ends),
            );
        }
        let Some(foot) = near.pop() else { return feet };
        near.retain(|other| other.line != foot.line);
        reached.extend(near_ends(foot));
        feet.push(foot);
    }
}
