//! Converts points between a coordinate system and WGS 84.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::OnceLock;

use proj_core::{Coord, CrsDef, LinearUnit, ProjectedCrsDef, ProjectionMethod, Transform, datum};

use super::datum_shift::{Shift, is_remote};
use super::definition::{Axes, Definition, globe};
use crate::domain::city::projection::Projection;
use crate::domain::city::shapes::Point;
use crate::read::crs::Stray;
use crate::read::note::shortened;
use crate::read::surface::Surface;

/// A transform and its inverse, or none. Nothing changes them once they are made.
struct Step(Option<AssertUnwindSafe<[Transform; 2]>>);

impl Step {
    fn new(forth: Option<Transform>) -> Result<Self, String> {
        let both = forth.map(|forth| forth.inverse().map(|back| AssertUnwindSafe([forth, back])));
        both.transpose().map(Self).map_err(shortened)
    }

    fn run(&self, direction: usize, [x, y]: Point) -> Option<Point> {
        let Some(both) = &self.0 else { return Some([x, y]) };
        both[direction].convert((x, y)).ok().map(Point::from)
    }
}

const FORTH: usize = 0;
const BACK: usize = 1;

pub(in crate::read) struct Conversion {
    axes: Axes,
    projection: Step,
    meridian: f64,
    shift: Step,
    doubt: Option<String>,
}

impl Conversion {
    /// With the datum shift that is best for the `town`, which unless it is known lies at `near`.
    pub(in crate::read::crs) fn new(
        definition: &Definition,
        near: Point,
        town: &OnceLock<Point>,
    ) -> Result<Self, String> {
        let (Definition { crs, shift, .. }, unshifted) = (definition, Self::unshifted(definition)?);
        let middle = town.get().copied().or_else(|| unshifted.unproject(near));
        let [lon, lat] =
            middle.map(|it| *town.get_or_init(|| it)).ok_or("they are out of its range")?;
        let declared = shift.and_then(|params| Shift::declared(crs.datum(), params));
        let Shift { transform, doubt } =
            declared.unwrap_or_else(|| Shift::best(crs.datum(), Coord::new(lon, lat)));
        let doubt = dispute(crs).or(doubt);
        Ok(Self { shift: Step::new(transform)?, doubt, ..unshifted })
    }

    fn unshifted(Definition { crs, meridian, axes, .. }: &Definition) -> Result<Self, String> {
        let projection =
            crs.is_projected().then(|| Transform::from_crs_defs(crs, &globe(crs.datum())));
        let projection = Step::new(projection.transpose().map_err(shortened)?)?;
        Ok(Self { axes: *axes, projection, meridian: *meridian, shift: Step(None), doubt: None })
    }

    /// The registry gives areas of use for datum shifts but not for systems, so a projection is
    /// judged by how it stretches distances.
    pub(in crate::read::crs) fn stray(definition: &Definition, [x, y]: Point) -> Option<Stray> {
        let unshifted = Self::unshifted(definition).ok()?;
        let Some([lon, lat]) = unshifted.unproject([x, y]) else { return Some(Stray::Distorted) };
        // A transverse grid stretches by 3% at 1,500 km from its meridian, and the cones that are
        // used for all of Canada or Europe by under 15%.
        let most = definition.crs.as_projected().and_then(|plane| match plane.method() {
            ProjectionMethod::TransverseMercator { .. } => Some(0.03),
            ProjectionMethod::LambertConformalConic { .. } => Some(0.2),
            _ => None,
        });
        let is_true = |(most, unit): (f64, f64)| {
            let ground = Surface::around(&[[lon, lat]], true)
                .zip(unshifted.unproject([x + 100.0 / unit, y]));
            ground.is_some_and(|(ground, next)| (100.0 / ground.distance(next) - 1.0).abs() <= most)
        };
        if !most.zip(definition.metres_per_unit()).is_none_or(is_true) {
            return Some(Stray::Distorted);
        }
        is_remote(definition.crs.datum(), Coord::new(lon, lat)).then_some(Stray::Remote)
    }

    /// Of a plane in metres that is true to scale around a longitude and latitude.
    pub fn local([lon0, lat0]: Point) -> Result<Self, String> {
        let (k0, false_easting, false_northing) = (1.0, 0.0, 0.0);
        let method =
            ProjectionMethod::TransverseMercator { lon0, lat0, k0, false_easting, false_northing };
        let crs = CrsDef::Projected(ProjectedCrsDef::new(
            0,
            datum::WGS84,
            method,
            LinearUnit::metre(),
            "",
        ));
        Self::new(
            &Definition { crs, meridian: 0.0, axes: Axes::EastNorth, shift: None },
            [0.0; 2],
            &OnceLock::new(),
        )
    }

    /// Why positions may be off by more than a few metres, as a predicate of the datum.
    pub fn doubt(&self) -> Option<&str> {
        self.doubt.as_deref()
    }
}

/// EPSG projects the ellipsoid itself, and PROJ 9.5 a sphere of its radius. A file does not say which.
fn dispute(crs: &CrsDef) -> Option<String> {
    let is_disputed = crs.datum().ellipsoid().flattening() != 0.0
        && matches!(crs.as_projected()?.method(), ProjectionMethod::EquidistantCylindrical { .. });
    is_disputed.then(|| {
        "has an ellipsoid, on which programs compute this projection differently, so positions may \
         be off by tens of kilometres"
            .into()
    })
}

fn wrapped(longitude: f64) -> f64 {
    if longitude.abs() > 180.0 { (longitude + 180.0).rem_euclid(360.0) - 180.0 } else { longitude }
}

/// Results are rounded to a tenth of a millimetre or so, which hides the last digits, in which
/// the sines and logarithms of one machine differ from another's.
impl Projection for Conversion {
    fn unproject(&self, xy: Point) -> Option<Point> {
        let [lon, lat] =
            self.projection.run(FORTH, self.axes.normalise(xy)).filter(|p| p[0].abs() <= 360.0)?;
        let [lon, lat] = self.shift.run(FORTH, [wrapped(lon + self.meridian), lat])?;
        let point = [wrapped(lon), lat].map(|degrees| (degrees * 1e9).round() / 1e9);
        (lon.is_finite() && lat.abs() <= 90.0).then_some(point)
    }

    fn project(&self, lon_lat: Point) -> Option<Point> {
        let [lon, lat] = self.shift.run(BACK, lon_lat)?;
        let [x, y] =
            self.axes.restore(self.projection.run(BACK, [wrapped(lon - self.meridian), lat])?);
        (x + y).is_finite().then(|| [x, y].map(|value| (value * 1e4).round() / 1e4))
    }
}

impl fmt::Debug for Conversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Conversion").field("doubt", &self.doubt).finish_non_exhaustive()
    }
}
