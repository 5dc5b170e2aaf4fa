//! Coordinate systems by their EPSG codes.

use proj_core::{AxisOrder, CrsDef, Datum, LinearUnit, ProjectedCrsDef, ProjectionMethod};

use super::definition::{Axes, Definition};

const PARIS: f64 = 2.337_229_17;
const FERRO: f64 = -17.666_666_667;
const JAKARTA: f64 = 106.807_719_444;
const LISBON: f64 = -9.131_906_111;

/// The datums whose longitudes do not count from Greenwich, which `proj-core` does not record:
/// the code, the prime meridian, and the code of the twin that counts from Greenwich, if any.
const MERIDIANS: [(u32, f64, u32); 27] = [
    (6801, 7.439_583_333, 6149),
    (6802, -74.080_916_667, 6218),
    (6803, LISBON, 6207),
    (6804, JAKARTA, 6257),
    (6805, FERRO, 6312),
    (6806, 12.452_333_333, 6265),
    (6807, PARIS, 6275),
    (6808, JAKARTA, 6280),
    (6809, 4.367_975, 6215),
    (6810, PARIS, 6297),
    (6811, PARIS, 6304),
    (6813, JAKARTA, 6211),
    (6814, 18.058_277_778, 6308),
    (6815, 23.716_337_5, 6120),
    (6816, PARIS, 6223),
    (6817, 10.722_916_667, 6273),
    (6818, FERRO, 6156),
    (6819, PARIS, 6307),
    (6820, JAKARTA, 6613),
    (6821, PARIS, 6671),
    (6901, PARIS, 0),
    (6902, PARIS, 0),
    (6903, -3.687_375, 0),
    (6904, LISBON, 6666),
    (1055, FERRO, 1052),
    (1188, FERRO, 0),
    (1189, FERRO, 0),
];

pub(in crate::read::crs) fn from_code(code: u32) -> Result<Definition, String> {
    let (crs, axes) = lookup(code)
        .or_else(|| lookup(successor(code)?))
        .ok_or("it is not among those that are known")?;
    let meridian = special(crs.datum()).map_or(0.0, |&(_, meridian, _)| meridian);
    // The French measured in grads.
    let angles = Axes::Angles(if meridian == PARIS { 0.9 } else { 1.0 });
    let axes = if crs.is_geographic() { angles } else { axes };
    Ok(Definition { crs, meridian, axes, shift: None })
}

/// The well-known text of a system of longitudes from Greenwich and latitudes.
pub(in crate::read) fn geographic_wkt(code: u32) -> Option<String> {
    let crs = from_code(code).ok().filter(|it| it.meridian == 0.0)?.crs;
    let (datum, shape) = (crs.datum().epsg(), crs.datum().ellipsoid());
    let inverse = if shape.flattening() == 0.0 { 0.0 } else { 1.0 / shape.flattening() };
    let spheroid = format!("SPHEROID[\"\",{},{inverse}]", shape.semi_major_axis());
    Some(format!("GEOGCS[\"\",DATUM[\"\",{spheroid},AUTHORITY[\"EPSG\",\"{datum}\"]]]"))
}

/// The datum as it is with longitudes from Greenwich, if the registry has shifts for that.
pub(super) fn greenwich_twin(datum: &Datum) -> Option<Datum> {
    match special(datum) {
        Some(&(.., twin)) => proj_core::lookup_datum_epsg(twin),
        None => (datum.epsg() != 0).then(|| datum.clone()),
    }
}

/// The current EPSG code for one of Esri's, or for one that was withdrawn.
fn successor(code: u32) -> Option<u32> {
    let lines = include_str!("successors.txt").lines().filter(|line| !line.starts_with('#'));
    let mut pairs = lines.flat_map(str::split_whitespace).filter_map(|pair| pair.split_once('='));
    pairs.find(|(old, _)| old.parse() == Ok(code))?.1.parse().ok()
}

fn special(datum: &Datum) -> Option<&'static (u32, f64, u32)> {
    MERIDIANS.iter().find(|&&(code, ..)| code == datum.epsg())
}

/// `proj-core` lacks the systems whose axes point west and south.
fn lookup(code: u32) -> Option<(CrsDef, Axes)> {
    let known = |code| {
        let crs = proj_core::lookup_epsg(code)?.horizontal_crs()?;
        (crs.is_geographic() || crs.is_projected())
            .then(|| crs.with_axis_order(AxisOrder::EastNorth))
    };
    let south_african = |datum, meridian: u32| {
        let (lon0, lat0, k0) = (meridian.into(), 0.0, 1.0);
        let method = ProjectionMethod::TransverseMercator {
            lon0,
            lat0,
            k0,
            false_easting: 0.0,
            false_northing: 0.0,
        };
        let datum = proj_core::lookup_datum_epsg(datum)?;
        let plane = ProjectedCrsDef::new(0, datum, method, LinearUnit::metre(), "");
        Some((CrsDef::Projected(plane), Axes::WestSouth))
    };
    match code {
        2046..=2055 => south_african(6148, 15 + 2 * (code - 2046)),
        22275..=22293 if code % 2 == 1 => south_african(6222, code - 22260),
        2065 => Some((known(5221)?, Axes::SouthWest)),
        5513 => Some((known(5514)?, Axes::SouthWest)),
        8352 => Some((known(8353)?, Axes::SouthWest)),
        // Two old Bohemian grids, which it has with the wrong axes.
        8044 | 8045 => None,
        _ => Some((known(code)?, Axes::EastNorth)),
    }
}
