//! A layer's polygons and lines, in the coordinates of a city.

use super::file::{Claim, Document, Keep, Origin, Request, Row, Rows, Sheet};
use super::note::{Error, Line, Log, Place, Warnings};
use super::options::{Settings, XyUnit};
use super::source::Source;
use super::surface::{self, look_like_degrees};
use super::system::{self, System};
use crate::City;
use crate::domain::city::limits::MAX_COORDINATE;
use crate::domain::city::projection::Projection;
use crate::domain::city::shapes::{Point, Shapes};

/// An edge that is straight in one system is bent in another, by centimetres at this length.
const STRAIGHT_METRES: f64 = 1000.0;
/// No edge is cut into more pieces.
const MOST_PIECES: f64 = 32.0;

/// Returns the shapes, whose owners are their features, and each feature's `wanted` properties.
pub(super) fn read(
    source: &Source,
    city: &City,
    wanted: &[&str],
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<(Shapes, Vec<Vec<String>>), Error> {
    let fits = |sheet: &Sheet<'_>| !sheet.shapes.is_empty();
    let request = Request { source, settings, keep: Keep::Shapes(wanted), fits: &fits };
    let sheet = Document::load(source, settings, warnings)?.into_sheet(request, warnings)?;
    let (place, fault) = (Place::file(&sheet.name), |message| Error::new(&sheet.name, message));
    let mut log = Log::new(&sheet.name, settings.skip_incomplete, warnings);
    for (number, kind) in &sheet.unreadable {
        log.incomplete(at(place, *number), || format!("{kind} that cannot be read"));
    }
    log.finish()?;
    if !matches!(sheet.origin, Origin::Layer { .. }) {
        return Err(fault("this is a table. Give a layer: GeoJSON, a Shapefile or a GeoPackage"));
    } else if sheet.shapes.is_empty() {
        return Err(fault("the layer has no polygons and no lines. Give one that has"));
    } else if !city.has_positions() {
        return Err(fault("the city has no positions to compare it with. Add them to its tables"));
    }
    let shapes = converted(&sheet, city, settings, warnings)?;
    let features = shapes.parts().last().map_or(0, |(_, owner, _)| owner as usize + 1);
    Ok((shapes, properties(&sheet, wanted, features)))
}

fn at(place: Place<'_>, feature: usize) -> Place<'_> {
    Place { row: Some(Line::Feature(feature as u32)), ..place }
}

fn properties(sheet: &Sheet<'_>, wanted: &[&str], features: usize) -> Vec<Vec<String>> {
    let (mut rows, mut row) = (Rows::new(&sheet.text, b','), Row::default());
    if wanted.is_empty() || !matches!(rows.read(&mut row), Ok(true)) {
        return Vec::new();
    }
    let column = |name: &&str| row.texts().position(|header| header.eq_ignore_ascii_case(name));
    let columns: Vec<_> = wanted.iter().map(column).collect();
    let mut values = vec![vec![String::new(); wanted.len()]; features];
    while matches!(rows.read(&mut row), Ok(true)) {
        let texts = columns.iter().map(|column| column.map_or("", |column| row.text(column)));
        if let Some(own) = values.get_mut(row.number as usize - 2) {
            *own = texts.map(str::to_owned).collect();
        }
    }
    values
}

pub(super) fn converted(
    sheet: &Sheet<'_>,
    city: &City,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Shapes, Error> {
    let (place, sample) = (Place::file(&sheet.name), surface::sample(sheet.shapes.points()));
    let settings = Settings { xy: Some(XyUnit::Either), ..settings.clone() };
    let system = System::settle(&sheet.claim, &sample, &settings, place, warnings);
    if !city.is_on_globe() {
        check_plane(sheet, &system, city, warnings)?;
        return map(&sheet.shapes, f64::INFINITY, Some, place);
    }
    let remedy = "Give its EPSG code with --crs";
    let conversion = match &system {
        System::Degrees => None,
        System::Known(crs) => system::conversion(crs, &sample, place, warnings)?,
        System::Unknown(why) => return Err(place.note(format!("{why}. {remedy}")).into()),
        System::Unnamed => {
            let cause = "the layer is not in degrees, and names no coordinate system";
            return Err(place.note(format!("{cause}. {remedy}")).into());
        }
    };
    if matches!((&system, &sheet.claim, &settings.crs), (System::Degrees, Claim::Nothing, None)) {
        let message =
            "the layer names no coordinate system, so it is read as WGS 84. If not, give --crs";
        warnings.push(place.note(message));
    }
    let convert = |point: Point| {
        let [lon, lat] = conversion.as_ref().map_or(Some(point), |c| c.unproject(point))?;
        // A shape across the antimeridian may run on beyond it.
        let lon = if (180.0..=360.0).contains(&lon.abs().next_down()) {
            lon - 360f64.copysign(lon)
        } else {
            lon
        };
        let point = (lon.abs() <= 180.0 && lat.abs() <= 90.0).then_some([lon, lat])?;
        city.projection.as_ref().map_or(Some(point), |plane| plane.project(point))
    };
    let longest = match system.projected() {
        Some((_, metres)) => STRAIGHT_METRES / metres,
        None if city.projection.is_some() => STRAIGHT_METRES / surface::METRES_PER_DEGREE,
        None => f64::INFINITY,
    };
    map(&sheet.shapes, longest, convert, place)
}

/// For a city on a plane of which nothing is known, a layer can only be taken as it is.
fn check_plane(
    sheet: &Sheet<'_>,
    system: &System,
    city: &City,
    warnings: &mut Warnings,
) -> Result<(), Error> {
    let (place, is_named) = (Place::file(&sheet.name), matches!(sheet.claim, Claim::Named(_)));
    let remedy = "Give their coordinate system with --crs";
    let is_in_degrees = match system {
        System::Degrees if !is_named => {
            let sites = surface::sample(&city.buildings.points);
            !surface::mostly_fit_degrees(&sites) || look_like_degrees(sheet.shapes.points().iter())
        }
        System::Degrees | System::Known(_) => system.projected().is_none(),
        System::Unknown(_) | System::Unnamed => false,
    };
    if is_in_degrees {
        let cause = "the layer is in degrees, but the buildings have x and y";
        return Err(place.note(format!("{cause}. {remedy}")).into());
    } else if is_named {
        let cause = "the buildings' x and y are taken to be in this layer's coordinate system";
        warnings.push(place.note(format!("{cause}. {remedy}")));
    }
    Ok(())
}

/// Converts each point, having cut edges that are over `longest`.
fn map(
    shapes: &Shapes,
    longest: f64,
    convert: impl Fn(Point) -> Option<Point>,
    place: Place<'_>,
) -> Result<Shapes, Error> {
    let (mut mapped, mut part) = (Shapes::new(), Vec::new());
    for (kind, owner, points) in shapes.parts() {
        part.clear();
        for (&[x0, y0], &[x1, y1]) in points[..1].iter().chain(points).zip(points) {
            let span = (x1 - x0).abs().max((y1 - y0).abs());
            // In degrees, an edge of over 180 goes the other way round.
            let is_wrapped = longest < 1.0 && span > 180.0;
            let pieces =
                if is_wrapped { 1.0 } else { (span / longest).ceil().clamp(1.0, MOST_PIECES) };
            let cuts = (1..pieces as usize).map(|cut| cut as f64 / pieces);
            for [x, y] in cuts.map(|t| [x0 + t * (x1 - x0), y0 + t * (y1 - y0)]).chain([[x1, y1]]) {
                let point = convert([x, y]).filter(|p| p.iter().all(|v| v.abs() <= MAX_COORDINATE));
                part.push(point.ok_or_else(|| {
                    at(place, owner as usize + 1).note(format!(
                        "the point {x:?}, {y:?} is out of range. Check the layer's coordinate \
                         system, or clip the layer to the city"
                    ))
                })?);
            }
        }
        mapped.push(kind, owner, &part);
    }
    Ok(mapped)
}
