//! What is worked out from an outcome for its maps: catchments, routes and traffic.

#[cfg(feature = "catchments")]
pub(crate) mod catchment;
#[cfg(feature = "roads")]
mod escape;
#[cfg(feature = "roads")]
pub(crate) mod routes;
#[cfg(feature = "roads")]
pub(crate) mod traffic;

use std::ops::Deref;
#[cfg(any(feature = "catchments", feature = "roads"))]
use std::sync::OnceLock;

#[cfg(feature = "catchments")]
use self::catchment::Catchments;
#[cfg(feature = "roads")]
use self::{routes::RouteTree, traffic::Traffic};
use crate::Outcome;
use crate::domain::plan::Party;

/// Each is worked out on first use, so that the outputs of one run share it.
#[derive(Debug, Default)]
pub(crate) struct Maps {
    #[cfg(feature = "catchments")]
    catchments: OnceLock<Option<Catchments>>,
    #[cfg(feature = "roads")]
    routes: OnceLock<Vec<RouteTree>>,
    #[cfg(feature = "roads")]
    traffic: OnceLock<Vec<Traffic>>,
    #[cfg(feature = "roads")]
    spare_minutes: OnceLock<Vec<f64>>,
    #[cfg(all(feature = "roads", feature = "report"))]
    paces_needed: OnceLock<Vec<Option<f64>>>,
}

/// An outcome with its maps.
#[derive(Clone, Copy)]
pub(crate) struct Mapped<'a> {
    outcome: &'a Outcome<'a>,
    #[cfg_attr(not(any(feature = "catchments", feature = "roads")), expect(dead_code))]
    maps: &'a Maps,
}

impl Maps {
    /// Always of the same outcome.
    pub(crate) fn of<'a>(&'a self, outcome: &'a Outcome<'a>) -> Mapped<'a> {
        Mapped { outcome, maps: self }
    }
}

impl<'a> Deref for Mapped<'a> {
    type Target = Outcome<'a>;

    fn deref(&self) -> &Outcome<'a> {
        self.outcome
    }
}

impl Mapped<'_> {
    /// Under an arrival, the least lead over it on one of the best plan's trips, if that meets it at all.
    #[cfg_attr(not(feature = "roads"), expect(unused_variables))]
    pub(crate) fn spare_minutes(&self, party: Party, shelter: crate::Shelter) -> Option<f64> {
        #[cfg(feature = "roads")]
        if self.has_arrival() {
            let find =
                || self.scenario().controls.install(|| escape::spare_minutes(self, self.routes()));
            let at = self
                .best()
                .plan()
                .assignments()
                .binary_search_by_key(&(party, shelter), |it| it.key());
            return Some(self.maps.spare_minutes.get_or_init(find)[at.ok()?])
                .filter(|it| it.is_finite());
        }
        None
    }
}

#[cfg(feature = "catchments")]
impl Mapped<'_> {
    /// `None` for a city with no positions. The first call takes about a second a million buildings.
    pub(crate) fn catchments(&self) -> Option<&Catchments> {
        let draw = || Catchments::new(self, self.best().plan());
        let draw = || self.city().has_positions().then(|| self.scenario().controls.install(draw));
        self.maps.catchments.get_or_init(draw).as_ref()
    }
}

#[cfg(feature = "roads")]
impl Mapped<'_> {
    /// A tree for each shelter, or none without streets.
    pub(crate) fn routes(&self) -> &[RouteTree] {
        self.maps.routes.get_or_init(|| self.routes_of(self.best().plan()))
    }

    /// The same for another plan.
    pub(crate) fn routes_of(&self, plan: &crate::Plan) -> Vec<RouteTree> {
        let controls = &self.scenario().controls;
        if let Some(crowds) = &self.crowds {
            let given = self.audit().map(|audit| audit.given().plan()).zip(crowds.given.as_ref());
            let mut known = [(self.best().plan(), &crowds.best)].into_iter().chain(given);
            // Two plans may differ in nothing but their routes.
            if let Some((_, own)) =
                known.find(|it| std::ptr::eq(it.0, plan)).filter(|_| self.walks().is_some())
            {
                return routes::along(plan, &own.paths, self.city().shelters.len());
            }
        }
        let routes = |walks: &crate::domain::streets::Walks| match &self.instance.front {
            Some(front) => escape::routes(front, plan, self.city().shelters.len()),
            None => walks.routes(plan),
        };
        self.walks().map(|walks| controls.install(|| routes(walks))).unwrap_or_default()
    }

    /// Under an arrival, for each building that must leave, the slowest pace in km/h that reaches any open shelter.
    #[cfg(feature = "report")]
    pub(crate) fn pace_needed(&self, building: crate::Building) -> Option<f64> {
        let find = || self.scenario().controls.install(|| escape::paces_needed(self));
        *self.maps.paces_needed.get_or_init(find).get(building.index())?
    }

    /// Every stretch of street in use, the busiest first.
    pub(crate) fn traffic(&self) -> &[Traffic] {
        let count = || self.walks().map(|walks| walks.traffic(self.routes()));
        self.maps.traffic.get_or_init(|| count().unwrap_or_default())
    }

    /// The busiest stretch on the way to each shelter, the busiest first. The next busiest to the
    /// same shelter would only be the same crowd, a few doors earlier.
    pub(crate) fn busiest_streets(&self) -> impl Iterator<Item = BusyStreet<'_>> {
        let mut is_named = vec![false; self.city().shelters.len()];
        let is_first =
            move |it: &&Traffic| !std::mem::replace(&mut is_named[it.shelter.index()], true);
        self.traffic().iter().filter(is_first).filter_map(|traffic| {
            let walks = self.walks()?;
            let points = traffic.points(walks);
            Some(BusyStreet {
                name: traffic.name(walks),
                people: traffic.people,
                shelter: traffic.shelter,
                bound_there: traffic.bound_there,
                point: points[points.len() / 2],
                city: self.city(),
            })
        })
    }
}

/// A stretch of street where a crowd will form. It displays as `420 people on Mill Lane, 300 of
/// them going to shelter S1`.
#[cfg(feature = "roads")]
pub(crate) struct BusyStreet<'a> {
    pub name: Option<&'a str>,
    pub people: u64,
    /// Where the most of them go.
    pub shelter: crate::Shelter,
    /// How many that is.
    bound_there: u64,
    /// A point of it, in the city's coordinates.
    pub point: [f64; 2],
    city: &'a crate::City,
}

#[cfg(feature = "roads")]
impl std::fmt::Display for BusyStreet<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        use crate::domain::words::{count, people, plain, shelter};

        write!(f, "{} on ", people(self.people))?;
        match (self.name, self.point) {
            (Some(name), _) => write!(f, "{}", plain(name))?,
            (None, [x, y]) if self.city.is_geographic() => {
                write!(f, "the street at {y:.5}, {x:.5}")?
            }
            (None, [x, y]) => write!(f, "the street at {x:.0}, {y:.0}")?,
        }
        let shelter = shelter(self.city, self.shelter);
        match self.bound_there {
            all if all == self.people => write!(f, ", all going to shelter {shelter}"),
            most => write!(f, ", {} of them going to shelter {shelter}", count(most)),
        }
    }
}
