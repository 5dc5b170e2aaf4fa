//! What a file's coordinates are, going by what it claims, what the user said, and how they look.

use super::crs::{Conversion, Crs, Stray};
use super::file::Claim;
use super::note::{Note, Place, Warnings};
use super::options::{Settings, XyUnit};
use super::surface::{self, Surface};
use crate::domain::city::shapes::Point;

#[derive(Clone, Debug)]
pub(super) enum System {
    /// Longitude and latitude on WGS 84.
    Degrees,
    Known(Crs),
    /// It is named, but cannot be converted, for this reason.
    Unknown(String),
    /// On some plane.
    Unnamed,
}

impl System {
    /// `sample` holds some of the file's points.
    pub fn settle(
        claim: &Claim,
        sample: &[Point],
        settings: &Settings,
        place: Place<'_>,
        warnings: &mut Warnings,
    ) -> Result<Self, Note> {
        let fit = surface::mostly_fit_degrees(sample);
        let look = fit && sample.as_flattened().iter().any(|value| value.fract() != 0.0);
        let is_planar = settings.xy == Some(XyUnit::Metres);
        let mut warn = |message: String| warnings.push(place.note(message));
        Ok(match (claim, &settings.crs) {
            (Claim::Named(names), given) => match (first_known(names), given) {
                (Ok(crs), given)
                    if crs.metres_per_unit().is_some()
                        && !is_planar
                        && surface::look_like_degrees(sample.iter()) =>
                {
                    let cause =
                        format!("its coordinates look like degrees, but it says {}", crs.name);
                    let given = given.clone().filter(|given| given.metres_per_unit().is_none());
                    let remedy = "Correct that, or if they are degrees give --crs EPSG:4326";
                    let given = given.ok_or_else(|| place.note(format!("{cause}. {remedy}")))?;
                    warn(format!("{cause}. It is taken to be {}, as --crs says", given.name));
                    Self::of(given)
                }
                (Ok(crs), _) => Self::of(crs),
                (Err(why), Some(given)) => {
                    warn(format!("{why}. It is taken to be {}, as --crs says", given.name));
                    Self::of(given.clone())
                }
                (Err(why), None) => Self::Unknown(why),
            },
            (Claim::Degrees, _) if fit => Self::Degrees,
            (_, Some(given)) if look && given.metres_per_unit().is_some() => {
                let name = &given.name;
                warn(format!("x and y look like degrees, and are read so, not as {name}"));
                Self::Degrees
            }
            (_, Some(given)) => Self::of(given.clone()),
            (Claim::Degrees, None) if matches!(settings.xy, None | Some(XyUnit::Degrees)) => {
                Self::Degrees
            }
            (_, None) if settings.xy == Some(XyUnit::Degrees) => Self::Degrees,
            (_, None) if look || (fit && !is_planar) => Self::Degrees,
            (_, None) => Self::Unnamed,
        })
    }

    pub fn of(crs: Crs) -> Self {
        if crs.is_plain_degrees() { Self::Degrees } else { Self::Known(crs) }
    }

    /// The system and the length of its unit, if it is known and projected.
    pub fn projected(&self) -> Option<(&Crs, f64)> {
        let Self::Known(crs) = self else { return None };
        Some((crs, crs.metres_per_unit()?))
    }
}

/// A file may name its system by a code and by a definition too.
fn first_known(names: &[String]) -> Result<Crs, String> {
    let mut parsed = names.iter().map(|name| Crs::parse(name));
    let first = parsed.next().unwrap_or_else(|| Err("the coordinate system has no name".into()));
    first.or_else(|why| parsed.flatten().next().ok_or(why))
}

/// The conversion to WGS 84 that suits these points of `crs`, with a warning if it is rough.
pub(super) fn conversion(
    crs: &Crs,
    points: &[Point],
    settings: &Settings,
    place: Place<'_>,
    warnings: &mut Warnings,
) -> Result<Option<Conversion>, Note> {
    let Some(surface) = Surface::around(&surface::sample(points), false) else { return Ok(None) };
    let conversion = crs.conversion(surface.middle, &settings.town).map_err(|why| {
        place
            .note(format!("{why}. Check which system the file is in, and which of x and y is east"))
    })?;
    if let Some(doubt) = conversion.as_ref().and_then(Conversion::doubt) {
        let remedy = "If that matters, export the layer in EPSG:4326 from a GIS";
        warnings.push(place.note(format!("the datum of {} {doubt}. {remedy}", crs.name)));
    }
    Ok(conversion)
}

/// Refuses or doubts a town that lies far outside the area for which its system was made. `swap`
/// says how to exchange x and y.
pub(super) fn check_area(
    crs: &Crs,
    points: &[Point],
    swap: &str,
    place: Place<'_>,
    warnings: &mut Warnings,
) -> Result<(), Note> {
    let Some(Surface { middle: [x, y], .. }) = Surface::around(&surface::sample(points), false)
    else {
        return Ok(());
    };
    let Some(stray) = crs.stray([x, y]) else { return Ok(()) };
    let cause = format!("the positions lie far outside the area of use of {}", crs.name);
    if crs.stray([y, x]).is_none() {
        return Err(place.note(format!("{cause}, and within it if x and y are swapped. {swap}")));
    }
    let note = place.note(format!("{cause}. Check which coordinate system the file is in"));
    match stray {
        Stray::Distorted => return Err(note),
        Stray::Remote => warnings.push(note),
    }
    Ok(())
}
