//! Chooses the shift from a datum to WGS 84, and says how far it can be trusted.

use proj_core::{
    AreaOfInterest, AreaOfUse, Coord, CoordinateOperation, CoordinateOperationMetadata, CrsDef,
    Datum, DatumToWgs84, HelmertParams, OperationDomain, OperationMethod, SelectionOptions,
    Transform,
};

use super::definition::{NEAR_WGS84, globe};
use super::registry::greenwich_twin;
use crate::read::surface::METRES_PER_DEGREE;

/// WGS 84, and then the continental systems that are within two metres of it. Some datums have a
/// shift to one of those only.
const TARGETS: [u32; 6] = [4326, 4258, 4269, 4674, 4283, 6668];
/// A shift that may be off by so much is worth a warning.
const ROUGH_METRES: f64 = 5.0;
/// No datum is further from WGS 84. A record that says so is wrong.
const LARGEST_METRES: f64 = 3000.0;

pub(super) struct Shift {
    /// `None` if positions stay as they are.
    pub transform: Option<Transform>,
    /// What is to be said of the datum, as a predicate.
    pub doubt: Option<String>,
}

struct Candidate {
    transform: Transform,
    reached: Coord,
    accuracy: f64,
    /// In degrees, from the area for which it was made.
    remoteness: f64,
    area: f64,
    is_superseded: bool,
}

impl Shift {
    /// The shift that the file itself gives.
    pub fn declared(datum: &Datum, params: HelmertParams) -> Option<Self> {
        let source = Datum::new(datum.ellipsoid(), DatumToWgs84::Unknown).ok()?;
        let operation = CoordinateOperation {
            id: None,
            name: String::new(),
            source_crs_epsg: None,
            target_crs_epsg: None,
            source_datum_epsg: None,
            target_datum_epsg: None,
            accuracy: None,
            areas_of_use: Default::default(),
            deprecated: false,
            preferred: true,
            approximate: false,
            superseded: false,
            domain: OperationDomain::HorizontalOnly,
            method: OperationMethod::Helmert { params },
        };
        let options = SelectionOptions::new().with_coordinate_operation(operation);
        let wgs84 = proj_core::lookup_epsg(4326)?;
        let transform =
            Transform::from_crs_defs_with_selection_options(&globe(&source), &wgs84, options);
        Some(Self { transform: Some(transform.ok()?), doubt: None })
    }

    /// The most accurate in the registry for a longitude and latitude on the datum. Shifts by a
    /// grid are passed over, since the grids are large files of their own.
    pub fn best(datum: &Datum, near: Coord) -> Self {
        if NEAR_WGS84.contains(&datum.epsg()) {
            return Self { transform: None, doubt: None };
        }
        let source = greenwich_twin(datum).map(|twin| globe(&twin));
        let mut found = Vec::new();
        for target in TARGETS.into_iter().filter_map(proj_core::lookup_epsg) {
            found.extend(source.iter().flat_map(|source| candidates(source, &target, near)));
            if found.iter().any(|candidate| candidate.remoteness == 0.0) {
                break;
            }
        }
        let rank = |c: &Candidate| [c.remoteness, c.accuracy, c.area];
        found.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
        let doubt = doubt(datum, &found);
        Self { transform: found.into_iter().next().map(|best| best.transform), doubt }
    }
}

/// Whether a point is far from every area for which the registry shifts this datum, if it has any.
pub(super) fn is_remote(datum: &Datum, point: Coord) -> bool {
    const FAR_DEGREES: f64 = 2.0;
    let Some(source) = greenwich_twin(datum).filter(|twin| twin.epsg() != 6326) else {
        return false;
    };
    let targets = TARGETS.into_iter().filter_map(proj_core::lookup_epsg);
    let shifts = targets.flat_map(|target| proj_core::operations_between(&globe(&source), &target));
    let distances =
        shifts.flat_map(|shift| shift.areas_of_use).map(|area| remoteness(&area, point));
    distances.reduce(f64::min).is_some_and(|degrees| degrees > FAR_DEGREES)
}

fn candidates(source: &CrsDef, target: &CrsDef, near: Coord) -> Vec<Candidate> {
    let options =
        || SelectionOptions::new().with_area_of_interest(AreaOfInterest::geographic_point(near));
    let candidate = |operation: CoordinateOperationMetadata| {
        let options = options().with_operation(operation.id?);
        let transform =
            Transform::from_crs_defs_with_selection_options(source, target, options).ok()?;
        let (reached, area) = (transform.convert(near).ok()?, operation.area_of_use?);
        (metres_apart(near, reached) < LARGEST_METRES).then(|| Candidate {
            transform,
            reached,
            is_superseded: operation
                .id
                .and_then(proj_core::lookup_operation)
                .is_some_and(|it| it.superseded),
            accuracy: operation.accuracy.map_or(f64::INFINITY, |accuracy| accuracy.meters),
            remoteness: remoteness(&area, near),
            area: (area.east - area.west).rem_euclid(360.001) * (area.north - area.south),
        })
    };
    let all =
        proj_core::operation_candidates_between_with_selection_options(source, target, &options());
    let usable = all.into_iter().flatten().filter(|op| !op.uses_grids && !op.deprecated);
    usable.filter_map(candidate).collect()
}

fn remoteness(area: &AreaOfUse, point: Coord) -> f64 {
    if area.contains_point(point) {
        return 0.0;
    }
    let outside = |value: f64, low: f64, high: f64| (low - value).max(value - high).max(0.0);
    outside(point.x, area.west, area.east) + outside(point.y, area.south, area.north)
}

fn metres_apart(a: Coord, b: Coord) -> f64 {
    let east = (a.x - b.x + 180.0).rem_euclid(360.0) - 180.0;
    libm::hypot(east * libm::cos(a.y.to_radians()), a.y - b.y) * METRES_PER_DEGREE
}

/// `found` has the best first.
fn doubt(datum: &Datum, found: &[Candidate]) -> Option<String> {
    let Some(best) = found.first() else {
        // Datums on this ellipsoid were nearly all measured from satellites.
        return Some(match (datum.ellipsoid().semi_major_axis() - 6_378_137.0).abs() < 1.0 {
            true => {
                "has no known shift to WGS 84, and is taken to agree with it, as modern datums do"
                    .into()
            }
            false => {
                "has no known shift to WGS 84, so positions may be off by hundreds of metres".into()
            }
        });
    };
    let rivals = found.iter().filter(|other| {
        other.remoteness == 0.0 && other.accuracy < ROUGH_METRES && !other.is_superseded
    });
    let spread = rivals.map(|other| metres_apart(best.reached, other.reached)).fold(0.0, f64::max);
    match best.accuracy.max(spread) {
        _ if best.remoteness > 0.0 => Some(
            "has no known shift to WGS 84 in this area, so positions may be off by tens of metres or more".into(),
        ),
        ..ROUGH_METRES => None,
        f64::INFINITY => Some("has a shift to WGS 84 whose accuracy is not known".into()),
        metres => Some(format!("can be shifted to WGS 84 only to within about {metres:.0} m")),
    }
}
