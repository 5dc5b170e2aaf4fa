//! Coordinate systems from well-known text, in Esri's dialect, in GDAL's, or in version 2.
//!
//! `proj-wkt` refuses many of Esri's names, such as those of the Swiss, the Hungarian and all
//! Gauss-Krüger grids, and nearly every .prj file is in Esri's dialect.

use proj_core::{
    CrsDef, Datum, DatumToWgs84, Ellipsoid, HelmertParams, LinearUnit, ProjectedCrsDef,
    ProjectionMethod,
};

use super::definition::{Axes, Definition, globe};
use super::registry::from_code;
use super::tree::Node;
use crate::read::note::Quoted;

const PROJECTED: &str = "PROJCS PROJCRS PROJECTEDCRS";
const GEOGRAPHIC: &str = "GEOGCS GEOGCRS GEOGRAPHICCRS GEODCRS GEODETICCRS BASEGEOGCRS BASEGEODCRS";
const UNIT: &str = "UNIT LENGTHUNIT ANGLEUNIT SCALEUNIT";
const MISSTATED: [(&str, u32); 3] =
    [("nad27usnationalatlas", 9311), ("gusterberggrid", 8044), ("ststephengrid", 8045)];
const MALFORMED: &str = "its definition is damaged, or is not that of a map";

pub(in crate::read::crs) fn from_wkt(text: &str) -> Result<Definition, String> {
    let root = Node::parse(text).ok_or(MALFORMED)?;
    let system = root.find(PROJECTED).or(root.find(GEOGRAPHIC)).ok_or(MALFORMED)?;
    let base = system.find(GEOGRAPHIC).ok_or(MALFORMED)?;
    let shift = base.find("TOWGS84").and_then(shift);
    if let Some(known) = system.epsg().and_then(|code| from_code(code).ok()) {
        return Ok(Definition { shift, ..known });
    }
    let datum = datum(base).ok_or(MALFORMED)?;
    let degrees = unit(base).map_or(1.0, in_degrees);
    // Version 1 gives the meridian in degrees, whatever the unit of the other angles.
    let meridian = base
        .child("PRIMEM PRIMEMERIDIAN")
        .and_then(|meridian| Some(meridian.number(1)? * unit(meridian).map_or(1.0, in_degrees)));
    let meridian = meridian.unwrap_or(0.0);
    if !system.is(PROJECTED) {
        return Ok(Definition { crs: globe(&datum), meridian, axes: Axes::Angles(degrees), shift });
    }
    let conversion = system.child("CONVERSION").unwrap_or(system);
    let method = conversion.child("PROJECTION METHOD").ok_or(MALFORMED)?.name();
    let is_web_mercator = |name: &str| {
        ["webmercator", "pseudomercator", "auxiliarysphere", "googlemercator"]
            .iter()
            .any(|n| key(name).contains(n))
    };
    if is_web_mercator(method) || is_web_mercator(system.name()) {
        return from_code(3857);
    }
    // Esri's text for these leaves out what sets them apart: a spherical formula, or turned axes.
    let name = key(system.name());
    if let Some(&(_, code)) = MISSTATED.iter().find(|known| name.starts_with(known.0)) {
        return from_code(code).map(|known| Definition { shift, ..known });
    }
    let metres = unit(system).unwrap_or(1.0);
    let parameters = Parameters { conversion, degrees, metres };
    let (method, axes) = parameters.method(&key(method), system).ok_or_else(|| {
        format!("its projection, {}, is not among those that are known", Quoted(method))
    })?;
    let unit = LinearUnit::from_meters_per_unit(metres).map_err(|_| MALFORMED)?;
    let crs = CrsDef::Projected(ProjectedCrsDef::new(0, datum, method, unit, ""));
    Ok(Definition { crs, meridian, axes, shift })
}

/// A name in lower-case letters and digits alone.
fn key(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
}

/// In metres or radians. Version 2 may give it with each axis.
fn unit(node: &Node<'_>) -> Option<f64> {
    node.child(UNIT)
        .or_else(|| node.child("AXIS")?.child(UNIT))?
        .number(1)
        .filter(|&size| size > 0.0)
}

/// Files round the size of a degree, each in its own way.
fn in_degrees(radians: f64) -> f64 {
    (radians.to_degrees() * 1e5).round() / 1e5
}

fn datum(base: &Node<'_>) -> Option<Datum> {
    let node = base.child("DATUM ENSEMBLE GEODETICDATUM TRF")?;
    let shape = node.child("SPHEROID ELLIPSOID")?;
    let (radius, inverse_flattening) =
        (shape.number(1)? * unit(shape).unwrap_or(1.0), shape.number(2)?);
    let ellipsoid = match inverse_flattening {
        0.0 => Ellipsoid::sphere(radius),
        _ => Ellipsoid::from_a_rf(radius, inverse_flattening),
    };
    let by_name =
        |name: &str| proj_core::lookup_datum_code_for_name(name.trim_end_matches(" ensemble"));
    let code = node.epsg().or_else(|| proj_core::lookup_datum_code_for_crs(base.epsg()?));
    let bare = node.name().trim_start_matches("D_");
    let code = code.or_else(|| by_name(bare)).or_else(|| by_name(&format!("D_{bare}")));
    // A datum's name may be borrowed for another ellipsoid.
    let is_alike = |known: &Datum| (known.ellipsoid().semi_major_axis() - radius).abs() < 1.0;
    let known = code.and_then(proj_core::lookup_datum_epsg).filter(is_alike);
    // `proj-core` cannot even project on a datum without a shift. Having no code, it gets a warning.
    known.or_else(|| Datum::new(ellipsoid.ok()?, DatumToWgs84::Identity).ok())
}

/// Zeros are written where nothing is known.
fn shift(node: &Node<'_>) -> Option<HelmertParams> {
    let [dx, dy, dz, rx, ry, rz, ds] = std::array::from_fn(|at| node.number(at).unwrap_or(0.0));
    HelmertParams::new(dx, dy, dz, rx, ry, rz, ds).ok().filter(|_| [dx, dy, dz] != [0.0; 3])
}

struct Parameters<'a> {
    conversion: &'a Node<'a>,
    /// The units of those that name none.
    degrees: f64,
    metres: f64,
}

impl Parameters<'_> {
    /// The value of the first of these names that is there, and the size of its own unit, if any.
    fn get(&self, names: &str) -> Option<(f64, Option<f64>)> {
        let called = |name| self.conversion.children("PARAMETER").find(|p| key(p.name()) == name);
        let parameter = names.split_whitespace().find_map(called)?;
        Some((parameter.number(1)?, unit(parameter)))
    }

    fn angle(&self, names: &str) -> Option<f64> {
        self.get(names).map(|(value, unit)| value * unit.map_or(self.degrees, in_degrees))
    }

    fn length(&self, names: &str) -> f64 {
        self.get(names).map_or(0.0, |(value, unit)| value * unit.unwrap_or(self.metres))
    }

    fn method(&self, name: &str, system: &Node<'_>) -> Option<(ProjectionMethod, Axes)> {
        use ProjectionMethod::*;
        let lon0 = self.angle(
            "centralmeridian longitudeofcenter longitudeoforigin longitudeofnaturalorigin
             longitudeoffalseorigin longitudeofprojectioncentre",
        );
        let lat0 = self.angle(
            "latitudeoforigin latitudeofcenter latitudeofnaturalorigin latitudeoffalseorigin
             latitudeofprojectioncentre centralparallel",
        );
        let lat1 = self
            .angle("standardparallel1 latitudeof1ststandardparallel latitudeofstandardparallel");
        let lat2 = self.angle("standardparallel2 latitudeof2ndstandardparallel");
        let scale = self.get(
            "scalefactor scalefactoratnaturalorigin scalefactoroninitialline
             scalefactoratprojectioncentre scalefactoronpseudostandardparallel",
        );
        let azimuth = self
            .angle("azimuth azimuthofinitialline azimuthatprojectioncentre colatitudeofconeaxis");
        let false_easting =
            self.length("falseeasting eastingatfalseorigin eastingatprojectioncentre");
        let false_northing =
            self.length("falsenorthing northingatfalseorigin northingatprojectioncentre");
        let (lon0, lat0, k0) = (lon0?, lat0.unwrap_or(0.0), scale.map_or(1.0, |(value, _)| value));
        let (lat_ts, lat1) = (lat1, lat1.unwrap_or(lat0));
        let (lat2, has) = (lat2.unwrap_or(lat1), |part: &str| name.contains(part));

        let mut axes = Axes::EastNorth;
        let method = match name {
            // Esri turns the axes with a scale of -1.
            "transversemercatorsouthorientated" | "transversemercator"
                if has("south") || k0 < 0.0 =>
            {
                axes = Axes::WestSouth;
                let (k0, false_easting, false_northing) =
                    (k0.abs(), -false_easting, -false_northing);
                TransverseMercator { lon0, lat0, k0, false_easting, false_northing }
            }
            "transversemercator" | "gausskruger" | "transversemercatorcomplex" => {
                TransverseMercator { lon0, lat0, k0, false_easting, false_northing }
            }
            "lambertconformalconic"
            | "lambertconformalconic1sp"
            | "lambertconformalconic2sp"
            | "lambertconicconformal1sp"
            | "lambertconicconformal2sp" => {
                LambertConformalConic { lon0, lat0, lat1, lat2, k0, false_easting, false_northing }
            }
            "albers" | "albersconicequalarea" | "albersequalarea" => {
                AlbersEqualArea { lon0, lat0, lat1, lat2, false_easting, false_northing }
            }
            "lambertazimuthalequalarea" => {
                LambertAzimuthalEqualArea { lon0, lat0, false_easting, false_northing }
            }
            "obliquestereographic" | "doublestereographic" => {
                ObliqueStereographic { lon0, lat0, k0, false_easting, false_northing }
            }
            _ if has("stereographic") && !has("variantc") && (has("pol") || lat0.abs() == 90.0) => {
                PolarStereographic { lon0, lat_ts: lat1, k0, false_easting, false_northing }
            }
            _ if (has("hotine") || has("rectifiedskew") || has("swissoblique"))
                && !has("twopoint") =>
            {
                let azimuth = azimuth.or(has("swiss").then_some(90.0))?;
                let turn =
                    self.angle("rectifiedgridangle xyplanerotation anglefromrectifiedtoskewgrid");
                HotineObliqueMercator {
                    latc: lat0,
                    lonc: lon0,
                    azimuth,
                    rectified_grid_angle: turn.unwrap_or(azimuth),
                    k0,
                    false_easting,
                    false_northing,
                    variant_b: has("center") || has("variantb") || has("swiss"),
                }
            }
            "cassini" | "cassinisoldner" => {
                CassiniSoldner { lon0, lat0, false_easting, false_northing }
            }
            "mercator" | "mercator1sp" | "mercator2sp" | "mercatorvarianta"
            | "mercatorvariantb" => {
                Mercator { lon0, lat_ts: lat_ts.unwrap_or(0.0), k0, false_easting, false_northing }
            }
            "polyconic" | "americanpolyconic" => {
                AmericanPolyconic { lon0, lat0, false_easting, false_northing }
            }
            "azimuthalequidistant" => {
                AzimuthalEquidistant { lon0, lat0, false_easting, false_northing }
            }
            "igacplanocartesiano" | "colombiaurban" => {
                let h0 = self.length("height projectionplaneoriginheight");
                ColombiaUrban { lon0, lat0, h0, false_easting, false_northing }
            }
            "krovak" | "krovaknorthorientated" if [false_easting, false_northing] == [0.0; 2] => {
                let points_south =
                    |axis: &Node<'_>| axis.values.iter().any(|v| v.eq_ignore_ascii_case("south"));
                if system.children("AXIS").any(points_south)
                    || self.get("xscale").is_some_and(|(s, _)| s > 0.0)
                {
                    axes = Axes::SouthWest;
                }
                KrovakNorthOrientated {
                    lon0,
                    lat0,
                    co_latitude_cone_axis: azimuth?,
                    lat_pseudo_standard_parallel: self
                        .angle("pseudostandardparallel1 latitudeofpseudostandardparallel")?,
                    k0,
                    false_easting,
                    false_northing,
                }
            }
            _ => return None,
        };
        Some((method, axes))
    }
}
