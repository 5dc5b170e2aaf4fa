//! A way of travel as the core's costs, in ticks.

use std::io;

use mcf_core::transport::Costs;

use super::instance::Instance;
use crate::domain::travel::Way;
use crate::domain::travel::clock::{GRID_TICKS_PER_MINUTE, Ticks, scaled};
use crate::domain::travel::times::Entries;
use crate::{Building, City, Error, Scenario, Shelter, Sites, Times};

const MILLIMETRES_PER_METRE: f64 = 1000.0;
/// The Earth's mean radius.
const EARTH_MILLIMETRES: f64 = 6_371_008_800.0;

/// What the costs between some buildings and some shelters borrow.
pub(crate) struct Ends<'a> {
    way: &'a Way,
    /// The ticks of a trip for each tick that it takes at the scenario's own speed.
    scale: f64,
    lists: Lists,
    /// With the group, and the indices of the sites.
    #[cfg(feature = "roads")]
    front: Option<(&'a super::front::Front, usize, [Vec<usize>; 2])>,
}

/// Of the buildings, and of the shelters.
enum Lists {
    Points([Vec<[f64; 2]>; 2]),
    Vectors([Vec<[f64; 3]>; 2]),
    Indices([Vec<usize>; 2]),
}

impl<'a> Ends<'a> {
    /// `sites` are the indices of the buildings and of the shelters, as rows and as columns.
    pub(crate) fn new(
        scenario: &'a Scenario<'_>,
        group: usize,
        sites: [Vec<usize>; 2],
    ) -> Result<Self, Error> {
        let (city, way) = (scenario.city, &scenario.travel.way);
        let tables = [(&city.buildings, &sites[0]), (&city.shelters, &sites[1])];
        let planar = |metric| {
            require_positions(city, false, metric)?;
            Ok(Lists::Points(
                tables.map(|(all, own)| own.iter().map(|&at| all.points[at]).collect()),
            ))
        };
        let lists = match (way, city.is_geographic()) {
            (Way::Euclidean, _) | (Way::Straight, false) => planar("euclidean")?,
            (Way::Grid, _) => planar("grid")?,
            (Way::GreatCircle, _) | (Way::Straight, true) => {
                require_positions(city, true, "great-circle")?;
                Lists::Vectors(tables.map(|(all, own)| unit_vectors(all, own)))
            }
            (Way::Table(times), _) => {
                require_shape(city, times.shape, "the table of times")?;
                Lists::Indices(sites)
            }
            #[cfg(feature = "roads")]
            (Way::Streets(walks), _) => {
                require_shape(city, walks.shape(), "the walks along the streets")?;
                Lists::Indices(sites)
            }
        };
        Ok(Self {
            way,
            scale: scenario.slowness(group),
            lists,
            #[cfg(feature = "roads")]
            front: None,
        })
    }

    /// The same, under the instance's deadlines if it has any.
    pub(crate) fn of(
        instance: &'a Instance<'_>,
        group: usize,
        sites: [Vec<usize>; 2],
    ) -> Result<Self, Error> {
        #[cfg(feature = "roads")]
        if let Some(front) = &instance.front {
            let plain = Self::new(&instance.scenario, group, sites.clone())?;
            return Ok(Self { front: Some((front, group, sites)), ..plain });
        }
        Self::new(&instance.scenario, group, sites)
    }

    pub(crate) fn costs(&self) -> Result<Costs<'_>, Error> {
        // Positions and times are in range, which leaves a count of pairs or of streets, or a pace.
        let too_large = |_| Error::too_large("the size of the times or the streets", "10⁹ entries");
        #[cfg(feature = "roads")]
        if let Some((front, group, sites)) = &self.front {
            return front.costs(*group, sites, || self.plain()).map_err(too_large);
        }
        self.plain().map_err(too_large)
    }

    fn plain(&self) -> Result<Costs<'_>, mcf_core::Error> {
        let (scale, grid) = (self.scale, GRID_TICKS_PER_MINUTE);
        match (&self.lists, self.way) {
            (Lists::Points([from, to]), Way::Grid) => Costs::manhattan(from, to, grid as f64, grid),
            (Lists::Points([from, to]), _) => {
                Costs::euclidean(from, to, MILLIMETRES_PER_METRE * scale)
            }
            (Lists::Vectors([from, to]), _) => {
                Costs::great_circle(from, to, EARTH_MILLIMETRES * scale)
            }
            (Lists::Indices(sites), Way::Table(times)) => table(times, sites, scale),
            #[cfg(feature = "roads")]
            (Lists::Indices(sites), Way::Streets(walks)) => streets(walks, sites, scale),
            (Lists::Indices(_), _) => unreachable!("only tables and streets are listed by index"),
        }
    }
}

fn table<'a>(
    times: &'a Times,
    [from, to]: &'a [Vec<usize>; 2],
    scale: f64,
) -> Result<Costs<'a>, mcf_core::Error> {
    let Entries::Pairs(pairs) = &times.entries else {
        return Ok(Costs::from_fn(from.len(), to.len(), move |row, column| {
            times
                .get(Building::new(from[row]), Shelter::new(to[column]))
                .map(|it| scaled(it, scale))
        }));
    };
    let mut columns = vec![None; times.shape.1];
    to.iter().enumerate().for_each(|(column, &shelter)| columns[shelter] = Some(column));
    let of_row = |(row, &building): (usize, &usize)| {
        let (rest, columns) =
            (&pairs[pairs.partition_point(|it| it.0.index() < building)..], &columns);
        let own = rest.iter().take_while(move |it| it.0.index() == building);
        own.filter_map(move |it| Some((row, columns[it.1.index()]?, scaled(it.2, scale))))
    };
    Costs::from_pairs(from.len(), to.len(), from.iter().enumerate().flat_map(of_row))
}

/// At another pace, each stretch is rounded by itself.
#[cfg(feature = "roads")]
fn streets(
    walks: &crate::domain::streets::Walks,
    [from, to]: &[Vec<usize>; 2],
    scale: f64,
) -> Result<Costs<'static>, mcf_core::Error> {
    let (network, ticks) = (&walks.network, |millimetres: u64| scaled(millimetres as Ticks, scale));
    let edges = network.stretches.iter();
    let edges = edges.map(|it| (it.ends[0] as usize, it.ends[1] as usize, ticks(it.millimetres)));
    let door =
        |at: usize| network.doors[at].map(|door| (door.node as usize, ticks(door.millimetres)));
    let (homes, sites) = (from.iter().copied(), to.iter().map(|at| walks.shape().0 + at));
    Costs::network(network.node_count as usize, edges, homes.map(door), sites.map(door))
}

fn unit_vectors(sites: &Sites, own: &[usize]) -> Vec<[f64; 3]> {
    let vector = |point: [f64; 2]| {
        let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = point.map(f64::to_radians).map(libm::sincos);
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
    };
    own.iter().map(|&site| vector(sites.points[site])).collect()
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

/// Calls `visit` for every pair with a route, at the scenario's own speed, by shelter and then by building.
pub(crate) fn each_route(
    scenario: &Scenario<'_>,
    mut visit: impl FnMut(Building, Shelter, Ticks) -> io::Result<()>,
) -> io::Result<()> {
    let city = scenario.city;
    let all = [city.buildings.len(), city.shelters.len()].map(|count| (0..count).collect());
    let ends = Ends::new(scenario, usize::MAX, all).map_err(io::Error::other)?;
    let costs = ends.costs().map_err(io::Error::other)?;
    city.all_shelters().try_for_each(|shelter| {
        let column = costs.of_column(shelter.index()).map_err(io::Error::other)?;
        column.into_iter().enumerate().try_for_each(|(building, ticks)| {
            ticks.map_or(Ok(()), |ticks| visit(Building::new(building), shelter, ticks))
        })
    })
}
