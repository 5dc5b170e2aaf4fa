//! The way between a layer's coordinates and a city's.

use std::sync::Arc;

use super::crs::Conversion;
use super::file::Claim;
use super::note::{Error, Place, Warnings};
use super::options::{Settings, XyUnit};
use super::surface::{self, Surface, look_like_degrees};
use super::system::{self, System};
use crate::City;
use crate::domain::city::projection::Projection;
use crate::domain::city::shapes::Point;

/// An edge that is straight in one system is bent in another, by centimetres at this length.
const STRAIGHT_METRES: f64 = 1000.0;

/// Projects the city's coordinates to the layer's.
#[derive(Debug, Default)]
pub(super) struct Bridge {
    /// Otherwise both are on one plane.
    is_on_globe: bool,
    layer: Option<Conversion>,
    city: Option<Arc<dyn Projection>>,
    /// Of a layer in degrees, whose longitudes may run on beyond 180.
    middle_longitude: Option<f64>,
    /// The longest edge that stays straight, in the layer's units, if any bends.
    pub longest: Option<f64>,
}

impl Bridge {
    /// `points` are the layer's.
    pub fn new(
        (claim, points): (&Claim, &[Point]),
        city: &City,
        settings: &Settings,
        place: Place<'_>,
        warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        if !city.has_positions() {
            let cause = "the city has no positions to compare it with. Add them to its tables";
            return Err(place.note(cause).into());
        }
        let sample = surface::sample(points);
        let settings = Settings { xy: Some(XyUnit::Either), ..settings.clone() };
        let system = System::settle(claim, &sample, &settings, place, warnings)?;
        if !city.is_on_globe() {
            check_plane((claim, points), &system, city, place, warnings)?;
            return Ok(Self::default());
        }
        let homes = Surface::around(&surface::sample(&city.buildings.points), false);
        if let Some(middle) = homes.and_then(|homes| city.lon_lat(homes.middle)) {
            settings.town.get_or_init(|| middle);
        }
        let remedy = "Give its EPSG code with --crs";
        let layer = match &system {
            System::Degrees => None,
            System::Known(crs) => system::conversion(crs, &sample, &settings, place, warnings)?,
            System::Unknown(why) => return Err(place.note(format!("{why}. {remedy}")).into()),
            System::Unnamed => {
                let cause = "the layer is not in degrees, and names no coordinate system";
                return Err(place.note(format!("{cause}. {remedy}")).into());
            }
        };
        if matches!((&system, claim, &settings.crs), (System::Degrees, Claim::Nothing, None)) {
            let message =
                "the layer names no coordinate system, so it is read as WGS 84. If not, give --crs";
            warnings.push(place.note(message));
        }
        let longest = match system.projected() {
            Some((_, metres)) => Some(STRAIGHT_METRES / metres),
            None => city.projection.as_ref().map(|_| STRAIGHT_METRES / surface::METRES_PER_DEGREE),
        };
        let middle = Surface::around(&sample, false).filter(|_| system.projected().is_none());
        let (middle_longitude, city) = (middle.map(|it| it.middle[0]), city.projection.clone());
        Ok(Self { is_on_globe: true, layer, city, middle_longitude, longest })
    }
}

impl Projection for Bridge {
    fn unproject(&self, point: Point) -> Option<Point> {
        if !self.is_on_globe {
            return Some(point);
        }
        let [lon, lat] = self.layer.as_ref().map_or(Some(point), |it| it.unproject(point))?;
        // A shape across the antimeridian may run on beyond it.
        let is_beyond = (180.0..=360.0).contains(&lon.abs().next_down());
        let lon = if is_beyond { lon - 360f64.copysign(lon) } else { lon };
        let point = (lon.abs() <= 180.0 && lat.abs() <= 90.0).then_some([lon, lat])?;
        self.city.as_ref().map_or(Some(point), |plane| plane.project(point))
    }

    fn project(&self, point: Point) -> Option<Point> {
        let point = self.city.as_ref().map_or(Some(point), |plane| plane.unproject(point))?;
        let [x, y] = self.layer.as_ref().map_or(Some(point), |it| it.project(point))?;
        Some([
            self.middle_longitude.map_or(x, |middle| x - 360.0 * ((x - middle) / 360.0).round()),
            y,
        ])
    }
}

/// For a city on a plane of which nothing is known, a layer can only be taken as it is.
fn check_plane(
    (claim, points): (&Claim, &[Point]),
    system: &System,
    city: &City,
    place: Place<'_>,
    warnings: &mut Warnings,
) -> Result<(), Error> {
    let (is_named, remedy) =
        (matches!(claim, Claim::Named(_)), "Give their coordinate system with --crs");
    let is_in_degrees = match system {
        System::Degrees if !is_named => {
            let sites = surface::sample(&city.buildings.points);
            !surface::mostly_fit_degrees(&sites) || look_like_degrees(points.iter())
        }
        System::Degrees | System::Known(_) => system.projected().is_none(),
        System::Unknown(_) | System::Unnamed => false,
    };
    let is_untrue =
        system.projected().filter(|(crs, metres)| *metres != 1.0 || crs.is_web_mercator());
    let cause = match is_untrue {
        _ if is_in_degrees => "the layer is in degrees, but the buildings have x and y".into(),
        Some((crs, _)) => format!(
            "the layer is in {}, whose unit is no true metre, but the buildings' x and y count as metres",
            crs.name
        ),
        None => {
            let cause = "the buildings' x and y are taken to be in this layer's coordinate system";
            is_named.then(|| warnings.push(place.note(format!("{cause}. {remedy}"))));
            return Ok(());
        }
    };
    Err(place.note(format!("{cause}. {remedy}")).into())
}
