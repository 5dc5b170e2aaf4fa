//! A way of travel as the core's costs, in ticks.

use std::io;

use mcf_core::transport::Costs;

use crate::domain::travel::Way;
use crate::domain::travel::clock::{GRID_TICKS_PER_MINUTE, Ticks};
use crate::domain::travel::times::Entries;
use crate::scenario::order::{Numbering, Order};
use crate::{Building, City, Error, Scenario, Shelter, Sites, Times};

const MILLIMETRES_PER_METRE: f64 = 1000.0;
/// The Earth's mean radius.
const EARTH_MILLIMETRES: f64 = 6_371_008_800.0;

/// Lends the costs to `work`, since they may borrow points that are made here.
pub(crate) fn with_costs<T>(
    city: &City,
    way: &Way,
    order: &Order,
    work: impl FnOnce(&Costs<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let tables = [(&city.buildings, &order.rows), (&city.shelters, &order.columns)];
    let planar = |metric| {
        require_positions(city, false, metric)?;
        Ok(tables.map(|(sites, numbering)| numbering.arrange(&sites.points)))
    };
    let (points, vectors);
    let costs = match (way, city.is_geographic()) {
        (Way::Euclidean, _) | (Way::Straight, false) => {
            points = planar("euclidean")?;
            Costs::euclidean(&points[0], &points[1], MILLIMETRES_PER_METRE)
        }
        (Way::GreatCircle, _) | (Way::Straight, true) => {
            require_positions(city, true, "great-circle")?;
            vectors = tables.map(|(sites, numbering)| unit_vectors(sites, numbering));
            Costs::great_circle(&vectors[0], &vectors[1], EARTH_MILLIMETRES)
        }
        (Way::Grid, _) => {
            points = planar("grid")?;
            let scale = GRID_TICKS_PER_MINUTE;
            Costs::manhattan(&points[0], &points[1], scale as f64, scale)
        }
        (Way::Table(times), _) => {
            require_shape(city, times.shape, "the table of times")?;
            table(times, order)
        }
        #[cfg(feature = "roads")]
        (Way::Streets(walks), _) => {
            require_shape(city, walks.shape(), "the walks along the streets")?;
            walks.costs_between(order.rows.sites(), order.columns.sites())
        }
    };
    // Positions and times are in range, which leaves a count of pairs or of streets.
    let too_many = |_| Error::too_large("the size of the times or the streets", "10⁹ entries");
    work(&costs.map_err(too_many)?)
}

fn table<'a>(times: &'a Times, order: &'a Order) -> Result<Costs<'a>, mcf_core::Error> {
    let (buildings, shelters) = times.shape;
    match &times.entries {
        // A scan calls the closure for every pair, so the usual order is spared the look-ups.
        Entries::Matrix(_) if order.is_as_given() => {
            Ok(Costs::from_fn(buildings, shelters, |building, shelter| {
                times.get(Building::new(building), Shelter::new(shelter))
            }))
        }
        Entries::Matrix(_) => Ok(Costs::from_fn(buildings, shelters, |row, column| {
            times.get(order.building(row), order.shelter(column))
        })),
        Entries::Pairs(pairs) => {
            let pairs = pairs.iter().map(|&(building, shelter, ticks)| {
                let (row, column) = order.pair((building, shelter));
                (row, column, ticks)
            });
            Costs::from_pairs(buildings, shelters, pairs)
        }
    }
}

fn unit_vectors(sites: &Sites, numbering: &Numbering) -> Vec<[f64; 3]> {
    let vector = |point: [f64; 2]| {
        let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = point.map(f64::to_radians).map(libm::sincos);
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
    };
    numbering.sites().map(|site| vector(sites.points[site])).collect()
}

/// The most that rounding can seem to save a person who is moved: half a tick on each of two
/// trips. The grid rounds not the trip but its four coordinates.
///
/// It is 0 for input that is coarser than a tick. That has many true ties, among which any charge
/// slows the solver.
pub(crate) fn rounding(scenario: &Scenario<'_>) -> Ticks {
    let scale = GRID_TICKS_PER_MINUTE as f64;
    let is_exact = |&value: &f64| value == (value * scale).round() / scale;
    let City { buildings, shelters, .. } = scenario.city;
    let mut coordinates = buildings.points.iter().chain(&shelters.points).flatten();
    match &scenario.travel.way {
        Way::Grid if coordinates.all(is_exact) => 0,
        Way::Grid => 4,
        Way::Table(times) if times.is_coarse() => 0,
        _ => 1,
    }
}

fn require_positions(city: &City, geographic: bool, metric: &str) -> Result<(), Error> {
    let is_empty = city.buildings.is_empty() && city.shelters.is_empty();
    let reason = match (city.has_positions(), geographic) {
        (false, _) => "the buildings or the shelters have no positions; \
                       give them positions, or give a table of times"
            .into(),
        _ if is_empty || city.is_geographic() == geographic => return Ok(()),
        (_, true) => format!(
            "the {metric} metric needs latitude and longitude, but the city has x and y; \
             use the euclidean or the grid metric"
        ),
        (_, false) => format!(
            "the {metric} metric needs x and y, but the city has latitude and longitude; \
             use the great-circle metric"
        ),
    };
    Err(Error::Mismatch { reason })
}

fn require_shape(city: &City, made_for: (usize, usize), what: &str) -> Result<(), Error> {
    let has = (city.buildings.len(), city.shelters.len());
    if made_for == has {
        return Ok(());
    }
    Err(Error::mismatch(format!(
        "the city has {} buildings and {} shelters, and {what} {} and {}; make them for this city",
        has.0, has.1, made_for.0, made_for.1
    )))
}

/// Whether the building could get to some shelter if there were no rules.
pub(crate) fn has_route(way: &Way, building: Building) -> bool {
    match way {
        Way::Table(times) => times.has_route(building),
        #[cfg(feature = "roads")]
        Way::Streets(walks) => walks.has_route(building),
        _ => true,
    }
}

/// Calls `visit` for every pair with a route, by shelter and then by building.
pub(crate) fn each_route(
    scenario: &Scenario<'_>,
    mut visit: impl FnMut(Building, Shelter, Ticks) -> io::Result<()>,
) -> io::Result<()> {
    let visit_all = |costs: &Costs<'_>| {
        Ok(scenario.city.all_shelters().try_for_each(|shelter| {
            let column = costs.of_column(shelter.index()).map_err(io::Error::other)?;
            column.into_iter().enumerate().try_for_each(|(building, ticks)| {
                ticks.map_or(Ok(()), |ticks| visit(Building::new(building), shelter, ticks))
            })
        }))
    };
    let order = Order::as_given(scenario.city);
    with_costs(scenario.city, &scenario.travel.way, &order, visit_all).map_err(io::Error::other)?
}
