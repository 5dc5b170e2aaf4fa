//! When each place becomes unsafe.

mod bands;
mod floor;

use std::fmt;
use std::sync::Arc;

use bands::Bands;
use floor::Floor;

use super::city::shapes::{PartKind, Point, Shapes, extent};
use super::zone::raster::Raster;
use crate::{Error, Zone};

/// The minutes from the alarm at which a hazard reaches each place. Where it gives none, that is never.
///
/// ```
/// use evac_adapter::{Arrival, City, Scenario, Site, Sites, UnplacedReason, read::Shapes};
///
/// let (mut buildings, mut shelters) = (Sites::new(), Sites::new());
/// buildings.push(Site::new("Quay", 30).at_xy(0.0, 0.0))?;
/// shelters.push(Site::new("Hill", 50).at_xy(900.0, 0.0))?;
/// let city = City::new(buildings, shelters)?;
///
/// // 800 m of low ground, which take ten minutes, go under after twelve.
/// let mut low = Shapes::new();
/// low.push_polygon([[[-9.0, -9.0], [800.0, -9.0], [800.0, 9.0], [-9.0, 9.0]]])?;
/// let wave = Scenario::new(&city).arrival(Arrival::new(&low, &[12.0])?);
/// assert_eq!(wave.plan()?.people_unplaced(), 0);
/// assert_eq!(wave.delay(5.0).plan()?.unplaced()[0].reason, UnplacedReason::TooLate);
/// # Ok::<(), evac_adapter::Error>(())
/// ```
#[derive(Clone)]
pub struct Arrival {
    field: Arc<Field>,
    floor: Arc<Floor>,
    /// Where it arrives at all.
    pub(crate) zone: Zone,
}

enum Field {
    Bands(Bands),
    #[cfg_attr(not(feature = "job"), expect(dead_code, reason = "only a job reads rasters"))]
    Cells(Raster),
}

/// A point in the field's own plane, where straight walks are straight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot(Point);

impl Arrival {
    /// Each polygon becomes unsafe at its entry of `minutes`. Where they overlap, the earliest counts.
    ///
    /// # Errors
    /// Unless there is a polygon, and for each a number of 0 or more.
    pub fn new(polygons: &Shapes, minutes: &[f64]) -> Result<Self, Error> {
        if minutes.is_empty() || polygons.polygons().count() != minutes.len() {
            return Err(Error::mismatch("an arrival needs polygons, and a time for each of them"));
        } else if let Some(&bad) = minutes.iter().find(|it| !(0.0..).contains(*it)) {
            return Err(Error::bad_value("a time of arrival", bad, "0 or more minutes"));
        }
        let mut areas = Shapes::new();
        for (kind, owner, points) in polygons.parts().filter(|part| part.0 != PartKind::Line) {
            areas.push(kind, owner, points);
        }
        let bands = Bands::new(&areas, minutes);
        let mut floor =
            Floor::new(extent(areas.points().iter().copied()), |point| bands.minutes_at(point));
        bands.edges().for_each(|(ends, minutes)| floor.lower(ends, minutes));
        Ok(Self {
            field: Arc::new(Field::Bands(bands)),
            floor: Arc::new(floor.finish()),
            zone: Zone::new(areas),
        })
    }

    /// `zone` covers the cells that have a value.
    #[cfg(feature = "job")]
    pub(crate) fn of_raster(raster: Raster, zone: Zone) -> Result<Self, Error> {
        let [columns, rows] = &raster.window;
        let corners =
            [[columns.start, rows.start], [columns.end, rows.end]].map(|it| it.map(f64::from));
        let mut floor = Floor::new(corners, |_| f64::INFINITY);
        for (row, runs) in rows.clone().map(f64::from).zip(raster.rows.iter()) {
            for [run, next] in runs.array_windows().filter(|[run, _]| !run.value.is_nan()) {
                if run.value < 0.0 {
                    let expected =
                        "0 or more minutes; mark the cells that stay dry as having no data";
                    return Err(Error::bad_value("a time of arrival", run.value.into(), expected));
                }
                floor.lower(
                    [[run.start.into(), row], [next.start.into(), row + 1.0]],
                    run.value.into(),
                );
            }
        }
        Ok(Self { field: Arc::new(Field::Cells(raster)), floor: Arc::new(floor.finish()), zone })
    }

    pub(crate) fn spot(&self, point: Point) -> Spot {
        Spot(match &*self.field {
            Field::Bands(_) => point,
            // Beyond its coordinate system, a raster has no cell.
            Field::Cells(raster) => raster.frame.project(point).unwrap_or([-1e9; 2]),
        })
    }

    /// Infinite for never.
    pub(crate) fn minutes_at(&self, point: Point) -> f64 {
        let mut least = f64::INFINITY;
        self.each_piece([self.spot(point); 2], |_, minutes| least = least.min(minutes));
        least
    }

    /// Visits the pieces of a straight walk that the hazard reaches: the shares of the way at which each
    /// begins and ends, and its minutes. Their order is of no account.
    pub(crate) fn each_piece(
        &self,
        [Spot(a), Spot(b)]: [Spot; 2],
        mut visit: impl FnMut([f64; 2], f64),
    ) {
        match &*self.field {
            Field::Bands(bands) => bands.each_piece([a, b], visit),
            // Ground that was not read is not called safe.
            Field::Cells(raster) if raster.is_cropped(a) || raster.is_cropped(b) => {
                visit([0.0, 1.0], 0.0)
            }
            Field::Cells(raster) => raster.each_cell([a, b], visit),
        }
    }

    /// The least lead over the hazard on a straight walk that is begun and ended at these minutes.
    pub(crate) fn lead(&self, ends: [Spot; 2], [begun, ended]: [f64; 2]) -> f64 {
        let mut least = f64::INFINITY;
        self.each_piece(ends, |[_, share], minutes| {
            least = least.min(minutes - (begun + share * (ended - begun)))
        });
        least
    }

    /// Whether that [lead](Self::lead) is above 0. It looks at cells only where the hazard is close behind.
    pub(crate) fn is_ahead(&self, ends @ [Spot(a), Spot(b)]: [Spot; 2], times: [f64; 2]) -> bool {
        let is_cropped =
            matches!(&*self.field, Field::Cells(it) if it.is_cropped(a) || it.is_cropped(b));
        !is_cropped && self.is_part_ahead(ends, times)
    }

    fn is_part_ahead(&self, [from, to]: [Spot; 2], [begun, ended]: [f64; 2]) -> bool {
        match self.floor.within([from.0, to.0]) {
            (least, _) if least > ended => true,
            (_, true) => self.lead([from, to], [begun, ended]) > 0.0,
            _ => {
                let (middle, then) =
                    (Spot([0, 1].map(|it| from.0[it].midpoint(to.0[it]))), begun.midpoint(ended));
                self.is_part_ahead([from, middle], [begun, then])
                    && self.is_part_ahead([middle, to], [then, ended])
            }
        }
    }
}

impl fmt::Debug for Arrival {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Arrival").finish_non_exhaustive()
    }
}
