//! How much of each site's polygon lies in some zones.

use rayon::prelude::*;

use super::edges::{Edges, are_near};
use super::raster::Raster;
use super::{Zone, each_edge, unwrapped};
use crate::Sites;
use crate::domain::city::shapes::{Point, extent};

/// A polygon that a zone cuts is sampled at so many points for each of its people, within the
/// limits below. A lattice of n points errs by about n^-¾, which keeps the error near one person.
const SAMPLES_A_PERSON: u64 = 64;
const SAMPLES: [u64; 2] = [256, 1 << 16];
/// So many polygons are sampled together, since locating points takes a pass over all edges.
const BATCH_SAMPLES: usize = 1 << 21;
/// The golden ratio's fraction, whose multiples spread most evenly.
const GOLDEN: f64 = 0.618_033_988_749_894_9;

/// What some zones take of a site's polygons.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub site: usize,
    /// Of the area, from 0 to 1.
    pub share: f64,
    /// Exact, so it may hold where `share` is 0.
    pub is_touched: bool,
}

type Rings = Vec<Vec<Point>>;

/// One for each site that has polygons, in order.
pub(crate) fn cuts(zones: &[Zone], sites: &Sites) -> Vec<Cut> {
    let polygons: Vec<_> = sites.outlines.polygons().collect();
    if polygons.is_empty() {
        return Vec::new();
    }
    let (hazard, in_degrees) = (Hazard::new(zones, sites.geographic), sites.geographic);
    let owned: Vec<_> = polygons.chunk_by(|a, b| a.owner() == b.owner()).collect();
    let rings_of = |index: usize| -> Rings {
        let rings = owned[index].iter().flat_map(|polygon| polygon.rings());
        rings.map(|ring| if in_degrees { unwrapped(ring) } else { ring.to_vec() }).collect()
    };
    let is_crossed: Vec<_> =
        (0..owned.len()).into_par_iter().map(|index| hazard.crosses(&rings_of(index))).collect();
    // An outline that meets no polygon leaves each wholly in or out, as its first corner is.
    let corners: Vec<_> = polygons.iter().filter_map(|it| Some(it.rings().next()?[0])).collect();
    let mut is_inside = Zone::any_covers(zones, &corners, in_degrees).into_iter();

    let (mut cuts, mut batch) = (Vec::new(), Batch::default());
    for (index, own) in owned.iter().enumerate() {
        let inside = is_inside.by_ref().take(own.len()).filter(|&it| it).count();
        let (site, is_touched) = (own[0].owner(), inside > 0 || is_crossed[index]);
        cuts.push(Cut { site, share: f64::from(inside > 0), is_touched });
        if is_crossed[index] || (1..own.len()).contains(&inside) {
            let count = sites.counts[site].saturating_mul(SAMPLES_A_PERSON);
            batch.add(index, &rings_of(index), count.clamp(SAMPLES[0], SAMPLES[1]) as usize);
        }
        if batch.points.len() >= BATCH_SAMPLES || index + 1 == owned.len() {
            std::mem::take(&mut batch).settle(zones, in_degrees, &mut cuts);
        }
    }
    cuts
}

struct Hazard<'a> {
    /// Each says whether it starts its ring.
    edges: Edges<bool>,
    rasters: Vec<&'a Raster>,
}

impl<'a> Hazard<'a> {
    fn new(zones: &'a [Zone], in_degrees: bool) -> Self {
        let mut edges = Vec::new();
        for ring in Zone::exact_shapes(zones).flat_map(|it| it.polygons()).flat_map(|it| it.rings())
        {
            each_edge(ring, in_degrees, |ends| edges.push((ends, ends[0][1] == ring[0][1])));
        }
        Self { edges: Edges::new(edges), rasters: Zone::rasters(zones).collect() }
    }

    /// Whether some outline of the hazard meets these rings or lies within them.
    fn crosses(&self, rings: &Rings) -> bool {
        let [low, high] = extent(rings.iter().flatten().copied());
        // Far below a millimetre in degrees, and far above the rounding of metres in a town.
        let slack = low.iter().chain(&high).fold(0.0, |most: f64, it| most.max(it.abs())) * 1e-14;
        let corners = [low, [low[0], high[1]], high, [high[0], low[1]]];
        let holds = |[x, y]: Point| {
            sections(rings, y, 1.0, 1)[0].iter().filter(|&&it| it < x).count() % 2 == 1
        };
        let is_in_box =
            |point: Point| (0..2).all(|axis| (low[axis]..=high[axis]).contains(&point[axis]));
        let meets = |side: &[Point; 2]| {
            self.edges.any(side, [slack; 2], |edge, _| are_near(*side, edge, slack))
        };
        let any_in_box = |test: &dyn Fn([Point; 2], bool) -> bool| {
            self.edges.any(&corners, [slack; 2], |edge, &starts| test(edge, starts))
        };
        any_in_box(&|_, _| true)
            && (rings.iter().flat_map(|ring| ring.array_windows()).any(meets)
                || any_in_box(&|[from, _], starts| starts && is_in_box(from) && holds(from)))
            || self.rasters.iter().any(|raster| is_mixed(raster, rings))
    }
}

/// Whether the rings reach a cell with a value, unless all cells around them have one.
fn is_mixed(raster: &Raster, rings: &Rings) -> bool {
    let in_cells = |ring: &Vec<Point>| ring.iter().map(|&it| raster.frame.project(it)).collect();
    let Some(cells) = rings.iter().map(in_cells).collect::<Option<Rings>>() else { return false };
    let [low, high] = extent(cells.iter().flatten().copied());
    let (rows, span) = (raster.rows_between(low[1], high[1]), [low[0], high[0]]);
    let is_full = low[1] >= f64::from(rows.start)
        && high[1] < f64::from(rows.end)
        && !rows.clone().any(|row| raster.has_gap_between(row, span));
    if is_full || !rows.clone().any(|row| raster.has_value_between(row, span)) {
        return false;
    }
    let within = |(row, crossings): (u32, Vec<f64>)| {
        crossings.as_chunks().0.iter().any(|&span| raster.has_value_between(row, span))
    };
    rings.iter().flat_map(|ring| ring.array_windows()).any(|&side| raster.touches(side))
        || rows
            .clone()
            .zip(sections(&cells, f64::from(rows.start) + 0.5, 1.0, rows.len()))
            .any(within)
}

/// For `count` level lines, `step` apart from `first` on, where each crosses the rings, in order.
fn sections(rings: &Rings, first: f64, step: f64, count: usize) -> Vec<Vec<f64>> {
    let mut lines = vec![Vec::new(); count];
    let line_above = |y: f64| (((y - first) / step).ceil() as usize).min(count);
    for &[a, b] in rings.iter().flat_map(|ring| ring.array_windows()) {
        let crossed = line_above(a[1].min(b[1]))..line_above(a[1].max(b[1]));
        for (index, line) in crossed.clone().zip(&mut lines[crossed]) {
            let share = (first + step * index as f64 - a[1]) / (b[1] - a[1]);
            line.push(a[0] + share * (b[0] - a[0]));
        }
    }
    lines.iter_mut().for_each(|line| line.sort_unstable_by(f64::total_cmp));
    lines
}

/// Points within polygons, each with its polygon's index and the area that it stands for.
#[derive(Default)]
struct Batch {
    points: Vec<Point>,
    weights: Vec<(usize, f64)>,
}

impl Batch {
    /// One point on each of `count` level lines, which weighs as much as the line has inside.
    fn add(&mut self, index: usize, rings: &Rings, count: usize) {
        let [low, high] = extent(rings.iter().flatten().copied());
        let step = ((high[1] - low[1]) / count as f64).max(f64::MIN_POSITIVE);
        let first = low[1] + step / 2.0;
        for (line, crossings) in sections(rings, first, step, count).iter().enumerate() {
            let spans: &[[f64; 2]] = crossings.as_chunks().0;
            let width: f64 = spans.iter().map(|[from, to]| to - from).sum();
            let mut left = ((line as f64 + 0.5) * GOLDEN).fract() * width;
            let x = spans.iter().find_map(|[from, to]| {
                left -= to - from;
                (left < 0.0).then_some(to + left)
            });
            self.points.extend(x.map(|x| [x, first + step * line as f64]));
            self.weights.extend(x.map(|_| (index, width)));
        }
    }

    fn settle(mut self, zones: &[Zone], in_degrees: bool, cuts: &mut [Cut]) {
        for [x, _] in self.points.iter_mut().filter(|it| in_degrees && it[0].abs() > 180.0) {
            *x -= 360_f64.copysign(*x);
        }
        let mut is_inside = Zone::any_covers(zones, &self.points, in_degrees).into_iter();
        for own in self.weights.chunk_by(|a, b| a.0 == b.0) {
            let inside: f64 =
                own.iter().zip(&mut is_inside).map(|(it, is)| it.1 * f64::from(is)).sum();
            cuts[own[0].0].share = inside / own.iter().map(|it| it.1).sum::<f64>();
        }
    }
}
