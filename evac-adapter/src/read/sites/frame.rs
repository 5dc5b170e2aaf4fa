//! Brings the tables of a city into one coordinate system.

use std::sync::Arc;

use super::traced::Traced;
use crate::domain::city::limits::MAX_COORDINATE;
use crate::domain::city::projection::Projection;
use crate::domain::city::shapes::Point;
use crate::read::crs::{Conversion, Crs};
use crate::read::limits;
use crate::read::note::{Error, Note, Place, Quoted, Warnings};
use crate::read::options::{Settings, XyUnit};
use crate::read::surface::{self, Surface, look_like_degrees};
use crate::read::system::{self, System};

/// National grids stretch distances by less, and Web Mercator mostly by far more.
const MOST_STRETCH: f64 = 0.005;

/// Converts all positions to degrees, or to one plane in metres if that was asked for or nothing
/// else can be done. Returns that plane's projection, if it is known.
pub(super) fn unify(
    tables: &mut [Traced],
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Option<Arc<dyn Projection>>, Error> {
    let mut placed: Vec<_> = tables.iter_mut().filter(|t| !t.sites.points.is_empty()).collect();
    let is_planar = settings.xy == Some(XyUnit::Metres);
    let converted = reconcile(&mut placed, is_planar, warnings)
        .and_then(|()| convert(&mut placed, is_planar, settings, warnings));
    match converted {
        // Nothing is computed from them, so they only cost the map.
        Err(doubts) if settings.positions_optional => {
            doubts.faults().iter().for_each(|doubt| warnings.push(doubt.clone()));
            for table in &mut placed {
                (table.sites.points, table.sites.geographic) = (Vec::new(), false);
                table.sites.outlines = Default::default();
            }
            warnings.push(Place::file(&tables[0].name).note("the positions are not used"));
            Ok(None)
        }
        converted => converted,
    }
}

/// Leaves either every table in a system that is known, or none.
fn reconcile(
    tables: &mut [&mut Traced],
    is_planar: bool,
    warnings: &mut Warnings,
) -> Result<(), Error> {
    let unnamed = || tables.iter().filter(|table| matches!(table.system, System::Unnamed));
    if look_like_degrees(unnamed().flat_map(|table| &table.sites.points)) {
        let doubts: Vec<_> = unnamed().filter_map(|table| degrees_in_xy(table)).collect();
        if !doubts.is_empty() {
            return Err(Error::of(doubts));
        }
    }
    for table in &*tables {
        let System::Unknown(why) = &table.system else { continue };
        let is_alike = |other: &&mut Traced| match &other.system {
            System::Unknown(other) => other == why,
            system => matches!(system, System::Unnamed),
        };
        let (is_one_plane, place) = (tables.iter().all(is_alike), Place::file(&table.name));
        if !(is_one_plane && is_planar) || why.contains("EPSG:3857 ") {
            let or =
                if is_one_plane { ", or --metric euclidean if its unit is the metre" } else { "" };
            let remedy = "Export the layer in EPSG:4326, or give an equal system with --crs";
            return Err(place.note(format!("{why}. {remedy}{or}")).into());
        }
    }
    let projected = tables.iter().find(|table| table.system.projected().is_some());
    let known = projected.or_else(|| {
        tables.iter().find(|table| matches!(table.system, System::Degrees | System::Known(_)))
    });
    let Some((other, system)) = known.map(|table| (table.name.clone(), table.system.clone()))
    else {
        return Ok(());
    };
    for table in tables.iter_mut().filter(|table| matches!(table.system, System::Unnamed)) {
        let place = Place::file(&table.name);
        let Some((crs, _)) = system.projected() else {
            return Err(Error::from(place.note(format!(
                "it has x and y, but {other} has latitude and longitude. Give both the same kind, \
                 or the coordinate system of x and y with --crs"
            ))));
        };
        warnings.push(place.note(format!(
            "x and y are taken to be in {}, as in {other}. If not, give --crs",
            crs.name
        )));
        table.system = system.clone();
    }
    Ok(())
}

fn degrees_in_xy(table: &Traced) -> Option<Note> {
    let [x, y] = table.xy_headers.as_ref().filter(|_| !table.is_xy_confirmed)?;
    let x_is_latitude = table.sites.points.iter().any(|point| point[1].abs() > 90.0);
    let [lon, lat] = if x_is_latitude { [y, x] } else { [x, y] };
    let columns = Quoted(&format!("lon={lon},lat={lat}")).to_string();
    Some(Place::file(&table.name).note(format!(
        "x and y look like degrees, not metres. If they are, give {} {columns}; if not, give \
         --metric euclidean",
        table.kind.option()
    )))
}

fn convert(
    tables: &mut [&mut Traced],
    is_planar: bool,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Option<Arc<dyn Projection>>, Error> {
    let mut faults = Vec::new();
    for table in &*tables {
        let System::Known(crs) = &table.system else { continue };
        let swap = table
            .xy_headers
            .as_ref()
            .map_or("Export the layer again, with x to the east".into(), |[x, y]| {
                format!("Give {} {}", table.kind.option(), Quoted(&format!("x={y},y={x}")))
            });
        let (points, place) = (&table.sites.points, Place::file(&table.name));
        faults.extend(system::check_area(crs, points, &swap, place, warnings).err());
    }
    if !faults.is_empty() {
        return Err(Error::of(faults));
    }
    let first = tables.iter().find(|table| is_planar && table.system.projected().is_some());
    let plane = first.map(|table| Plane::of(table, settings, warnings)).transpose()?.flatten();
    for table in tables {
        let crs = match &table.system {
            System::Known(crs) => Some(crs.clone()),
            System::Degrees if plane.is_some() => None,
            _ => continue,
        };
        if let Some(plane) = plane.as_ref().filter(|plane| plane.is_in(crs.as_ref())) {
            apply(table, |point| Some(point.map(|value| value * plane.metres_per_unit)))?;
            continue;
        }
        let (place, points) = (Place::file(&table.name), &table.sites.points);
        let conversion = crs.map(|crs| system::conversion(&crs, points, settings, place, warnings));
        let conversion = conversion.transpose()?.flatten();
        apply(table, |point| {
            let degrees = conversion.as_ref().map_or(Some(point), |c| c.unproject(point))?;
            plane.as_ref().map_or(Some(degrees), |plane| plane.project(degrees))
        })?;
        table.sites.geographic = plane.is_none();
    }
    Ok(plane.map(|plane| Arc::new(plane) as _))
}

fn apply(table: &mut Traced, convert: impl Fn(Point) -> Option<Point>) -> Result<(), Error> {
    let mut faults = Vec::new();
    let convert = |point| convert(point).filter(|p| p.iter().all(|v| v.abs() <= MAX_COORDINATE));
    for index in 0..table.sites.points.len() {
        match (convert(table.sites.points[index]), table.sites.points[index]) {
            (Some(point), _) => table.sites.points[index] = point,
            (None, _) if faults.len() == limits::LISTED_FAULTS => break,
            (None, [x, y]) => faults.push(table.place(index).note(format!(
                "{x:?}, {y:?} is out of range for its coordinate system. Correct it"
            ))),
        }
    }
    // Outlines are only drawn, and so are not worth a fault.
    let mut outlines = table.sites.outlines.points_mut().iter_mut();
    if outlines.try_for_each(|point| convert(*point).map(|moved| *point = moved)).is_none() {
        table.sites.outlines = Default::default();
    }
    if faults.is_empty() { Ok(()) } else { Err(Error::of(faults)) }
}

/// A projected system, in metres whatever its own unit.
#[derive(Debug)]
struct Plane {
    /// `None` for one that was made for this city.
    crs: Option<Crs>,
    metres_per_unit: f64,
    conversion: Conversion,
}

impl Plane {
    /// The table's own plane, unless distances on it are false.
    fn of(
        table: &Traced,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Option<Self>, Error> {
        let (place, sample) = (Place::file(&table.name), surface::sample(&table.sites.points));
        let Some((crs, metres_per_unit)) = table.system.projected() else { return Ok(None) };
        let conversion = system::conversion(crs, &sample, settings, place, warnings)?;
        let (Some(conversion), Some(surface)) = (conversion, Surface::around(&sample, false))
        else {
            return Ok(None);
        };
        let own = Self { crs: Some(crs.clone()), metres_per_unit, conversion };
        let [x, y] = surface.middle.map(|value| value * metres_per_unit);
        let Some(middle) = own.unproject([x, y]) else { return Ok(Some(own)) };
        let local = Conversion::local(middle).map_err(|why| place.note(why))?;
        let is_true = |step: Point| {
            let reached = own.unproject(step).and_then(|degrees| local.project(degrees));
            reached.is_some_and(|[x, y]| (libm::hypot(x, y) / 100.0 - 1.0).abs() <= MOST_STRETCH)
        };
        if is_true([x + 100.0, y]) && is_true([x, y + 100.0]) {
            return Ok(Some(own));
        }
        let message = format!("{} stretches distances here, so a true plane is used", crs.name);
        warnings.push(place.note(message));
        Ok(Some(Self { crs: None, metres_per_unit: 1.0, conversion: local }))
    }

    fn is_in(&self, crs: Option<&Crs>) -> bool {
        self.crs.as_ref().zip(crs).is_some_and(|(own, other)| own.is_same_as(other))
    }
}

impl Projection for Plane {
    fn unproject(&self, xy: Point) -> Option<Point> {
        self.conversion.unproject(xy.map(|metres| metres / self.metres_per_unit))
    }

    fn project(&self, lon_lat: Point) -> Option<Point> {
        Some(self.conversion.project(lon_lat)?.map(|units| units * self.metres_per_unit))
    }
}
