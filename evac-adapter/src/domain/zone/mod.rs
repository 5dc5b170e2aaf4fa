//! The ground that a hazard covers, or that is blocked.

pub(crate) mod cut;
pub(crate) mod edges;
mod locate;
pub(crate) mod raster;

use std::fmt;
use std::sync::Arc;

use raster::Raster;
use rayon::prelude::*;

use crate::domain::city::shapes::{Point, Shapes};

/// Polygons and lines that mark a hazard, or what cannot be crossed. Clones share them.
///
/// A point is in the zone if it is in any polygon and in none of that polygon's holes. Outlines
/// belong to the zone, those of holes too. Polygons may overlap, and may span the 180th meridian.
///
/// ```
/// use evac_adapter::{Zone, read::Shapes};
///
/// let mut flood = Shapes::new();
/// flood.push_polygon([[[0.0, 0.0], [900.0, 0.0], [0.0, 400.0]]])?;
/// assert!(Zone::new(flood).has_area());
/// # Ok::<(), evac_adapter::Error>(())
/// ```
#[derive(Clone)]
pub struct Zone {
    /// Of a raster, only an outline to draw, which may be coarser than its cells.
    pub(crate) shapes: Arc<Shapes>,
    /// Covers the cells that have a value.
    pub(crate) raster: Option<Arc<Raster>>,
    pub(crate) rule: Rule,
}

/// Which people of a building's polygon leave. Where hazards differ, the last of these holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(feature = "job"), allow(dead_code))]
pub(crate) enum Rule {
    /// All, if its centre is in a hazard.
    #[default]
    Centre,
    /// As many as the share of its area in the hazards.
    Area,
    /// All, if a hazard touches it.
    Touch,
}

impl Zone {
    /// The zone of these shapes, which are in the coordinates of the city that it is used with.
    pub fn new(shapes: Shapes) -> Self {
        Self { shapes: Arc::new(shapes), raster: None, rule: Rule::Centre }
    }

    /// Whether it has a polygon, or is a raster. Lines alone can block streets, but hold no building.
    pub fn has_area(&self) -> bool {
        self.raster.is_some() || self.shapes.polygons().next().is_some()
    }

    /// The shapes of those zones that are no rasters.
    pub(crate) fn exact_shapes(zones: &[Self]) -> impl Iterator<Item = &Shapes> {
        zones.iter().filter(|zone| zone.raster.is_none()).map(|zone| &*zone.shapes)
    }

    pub(crate) fn rasters(zones: &[Self]) -> impl Iterator<Item = &Raster> {
        zones.iter().filter_map(|zone| zone.raster.as_deref())
    }

    /// Whether each point is in some of the zones.
    pub(crate) fn any_covers(zones: &[Self], points: &[Point], in_degrees: bool) -> Vec<bool> {
        let mut edges = Vec::new();
        for (index, polygon) in Self::exact_shapes(zones).flat_map(Shapes::polygons).enumerate() {
            for ring in polygon.rings() {
                each_edge(ring, in_degrees, |ends| edges.push((ends, index as u32)));
            }
        }
        let mut covered = locate::covered(points, edges, in_degrees);
        for raster in Self::rasters(zones) {
            covered.par_iter_mut().zip(points).for_each(|(is, &it)| *is = *is || raster.covers(it));
        }
        covered
    }
}

impl fmt::Debug for Zone {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Zone").field("points", &self.shapes.points().len()).finish_non_exhaustive()
    }
}

/// Visits the edges of a line or a ring. One that reaches the 180th meridian is visited on both
/// sides of the map, so that plane geometry holds for every longitude from -180 to 180.
pub(crate) fn each_edge(points: &[Point], in_degrees: bool, mut visit: impl FnMut([Point; 2])) {
    if !in_degrees {
        return points.array_windows().copied().for_each(visit);
    }
    let points = unwrapped(points);
    for shift in [0.0, -360.0, 360.0] {
        let longitudes = || points.iter().map(|point| point[0] + shift);
        if longitudes().any(|it| it >= -181.0) && longitudes().any(|it| it <= 181.0) {
            points.array_windows().for_each(|ends| visit(ends.map(|[x, y]| [x + shift, y])));
        }
    }
}

/// The same line with no jump at the 180th meridian: its longitudes run on past ±180.
pub(crate) fn unwrapped(points: &[Point]) -> Vec<Point> {
    let mut line = points.to_vec();
    let mut shift = 0.0;
    for (point, [from, to]) in line.iter_mut().skip(1).zip(points.array_windows()) {
        let step = to[0] - from[0];
        shift -= if step.abs() > 180.0 { 360_f64.copysign(step) } else { 0.0 };
        point[0] += shift;
    }
    // A ring round a pole would not close, and a band round the globe would shrink to nothing.
    let is_broken = points.first() == points.last() && shift != 0.0;
    let is_band = points.iter().all(|point| point[0].abs() == 180.0);
    if is_broken || is_band { points.to_vec() } else { line }
}
