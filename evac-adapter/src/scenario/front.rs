//! A hazard that arrives, as deadlines for a city's walks.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering};

use mcf_core::transport::{Costs, Target, TimedNetwork};
use rayon::prelude::*;

use crate::domain::arrival::Spot;
use crate::domain::city::shapes::Point;
use crate::domain::streets::Walks;
use crate::domain::streets::surface::{Surface, Vector};
use crate::domain::travel::Way;
use crate::domain::travel::clock::{Ticks, scaled};
use crate::{Arrival, Error, Scenario};

/// So many straight trips are remembered, at four to a byte.
const MOST_REMEMBERED: usize = 1 << 30;

/// A part of a way that the hazard reaches: where it begins and ends, in millimetres, and when.
#[derive(Clone, Copy, Debug)]
struct Piece {
    span: [f64; 2],
    minutes: f64,
}

/// The wet parts of a stretch of street, or of the walk between a site and its door.
#[derive(Debug, Default)]
pub(crate) struct Leg {
    pieces: Vec<Piece>,
    pub(crate) millimetres: u64,
}

/// A speed, and when its people set out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    /// The ticks that a millimetre takes.
    slowness: f64,
    ticks_per_minute: f64,
    pub(crate) delay: f64,
}

impl Pace {
    pub(crate) fn at(self, kmh: f64) -> Self {
        Self { slowness: self.ticks_per_minute * 60.0 / (kmh * 1e6), ..self }
    }

    pub(crate) fn ticks(self, millimetres: u64) -> Ticks {
        scaled(millimetres as Ticks, self.slowness)
    }

    pub(crate) fn minutes(self, millimetres: f64) -> f64 {
        millimetres * self.slowness / self.ticks_per_minute
    }
}

impl Leg {
    fn new(
        arrival: &Arrival,
        millimetres: u64,
        parts: impl IntoIterator<Item = ([Point; 2], [f64; 2])>,
    ) -> Self {
        let mut pieces = Vec::new();
        for (ends, [from, to]) in parts {
            arrival.each_piece(ends.map(|end| arrival.spot(end)), |shares, minutes| {
                pieces
                    .push(Piece { span: shares.map(|share| from + share * (to - from)), minutes });
            });
        }
        Self { pieces, millimetres }
    }

    /// The minutes from the alarm before which it must be entered; infinite if it stays dry.
    pub(crate) fn last_start(&self, is_reversed: bool, pace: Pace) -> f64 {
        let left = |it: &Piece| {
            if is_reversed { self.millimetres as f64 - it.span[0] } else { it.span[1] }
        };
        self.pieces
            .iter()
            .map(|it| it.minutes - pace.minutes(left(it)))
            .fold(f64::INFINITY, f64::min)
    }

    /// The same as the last tick from setting out.
    fn deadline(&self, is_reversed: bool, pace: Pace) -> Ticks {
        (((self.last_start(is_reversed, pace) - pace.delay) * pace.ticks_per_minute).ceil() - 1.0)
            as Ticks
    }
}

/// Sites are numbered with the buildings first.
#[derive(Debug)]
pub(crate) struct Front {
    pub(crate) arrival: Arrival,
    /// One for each group.
    pub(crate) paces: Vec<Pace>,
    pub(crate) buildings: usize,
    pub(crate) ground: Ground,
}

#[derive(Debug)]
pub(crate) enum Ground {
    Streets(WetStreets),
    Open(OpenGround),
}

#[derive(Debug)]
pub(crate) struct WetStreets {
    nodes: usize,
    /// Each with its two nodes.
    pub(crate) stretches: Vec<([u32; 2], Leg)>,
    /// For each site its node, and the way there from the site.
    pub(crate) doors: Vec<Option<(u32, Leg)>>,
    /// For each group.
    networks: Vec<OnceLock<Result<TimedNetwork, mcf_core::Error>>>,
    /// For each node, the lowest that the streets connect it to.
    pieces: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct OpenGround {
    surface: Surface,
    sites: Vec<(Spot, Vector)>,
    /// Two bits for each group and pair: whether it was tried, and whether it is in time.
    tried: Vec<AtomicU8>,
}

impl Front {
    pub(crate) fn new(scenario: &Scenario<'_>, arrival: &Arrival) -> Result<Self, Error> {
        let (city, ticks_per_minute) = (scenario.city, scenario.travel.clock().ticks_per_minute);
        let pace = |group| Pace {
            slowness: scenario.slowness(group),
            ticks_per_minute,
            delay: scenario.delay,
        };
        let paces: Vec<_> = (0..scenario.groups.len().max(1)).map(pace).collect();
        let points = [&city.buildings.points[..], &city.shelters.points].concat();
        if !city.has_positions() && !matches!(scenario.travel.way, Way::Table(_)) {
            return Err(Error::mismatch(
                "an arrival needs the position of every building and shelter",
            ));
        } else if city.is_geographic()
            && points.iter().any(|it| it[0] > 170.0)
            && points.iter().any(|it| it[0] < -170.0)
        {
            return Err(Error::mismatch(
                "an arrival cannot span the 180th meridian; give x and y in metres",
            ));
        }
        let ground = match &scenario.travel.way {
            Way::Table(_) | Way::Grid => {
                return Err(Error::mismatch(
                    "an arrival is held against routes, and times from a table or a grid have none; \
                     walk along the streets, or in straight lines",
                ));
            }
            Way::Streets(walks) if walks.network.doors.len() != points.len() => {
                return Err(Error::mismatch("the walks along the streets are another city's"));
            }
            Way::Streets(walks) => {
                Ground::Streets(WetStreets::new(walks, arrival, &points, paces.len()))
            }
            _ => {
                let surface = Surface::of(city);
                let sites =
                    points.par_iter().map(|&it| (arrival.spot(it), surface.vector(it))).collect();
                let pairs = city
                    .buildings
                    .len()
                    .saturating_mul(city.shelters.len())
                    .saturating_mul(paces.len());
                let tried =
                    (0..pairs.min(MOST_REMEMBERED).div_ceil(4)).map(|_| AtomicU8::new(0)).collect();
                Ground::Open(OpenGround { surface, sites, tried })
            }
        };
        Ok(Self { arrival: arrival.clone(), paces, buildings: city.buildings.len(), ground })
    }

    /// Between these buildings and shelters, by index. `plain` gives their costs without the hazard.
    pub(crate) fn costs<'a>(
        &'a self,
        group: usize,
        [from, to]: &'a [Vec<usize>; 2],
        plain: impl FnOnce() -> Result<Costs<'a>, mcf_core::Error>,
    ) -> Result<Costs<'a>, mcf_core::Error> {
        let pace = self.paces[group];
        match &self.ground {
            Ground::Streets(streets) => {
                let columns = to.iter().map(|at| streets.target(self.buildings + at, pace));
                Costs::timed(
                    streets.network(group, pace)?,
                    from.iter().map(|&at| streets.start(at, pace)),
                    columns,
                )
            }
            Ground::Open(_) if from.is_empty() || to.is_empty() => plain(),
            Ground::Open(ground) => plain()?.only_where(move |row, column| {
                let (sites, shelters) =
                    ([from[row], self.buildings + to[column]], ground.sites.len() - self.buildings);
                let pair = (group * self.buildings + from[row])
                    .saturating_mul(shelters)
                    .saturating_add(to[column]);
                ground.remember(pair, || ground.is_ahead(&self.arrival, sites, pace))
            }),
        }
    }

    /// Whether a building could reach a shelter if the hazard never came.
    pub(crate) fn connects(&self, building: usize, shelter: usize) -> bool {
        let Ground::Streets(WetStreets { doors, pieces, .. }) = &self.ground else { return true };
        let [from, to] = [building, self.buildings + shelter]
            .map(|at| doors[at].as_ref().map(|it| pieces[it.0 as usize]));
        from.is_some() && from == to
    }
}

impl WetStreets {
    fn new(walks: &Walks, arrival: &Arrival, sites: &[Point], groups: usize) -> Self {
        let (network, points) = (&walks.network, walks.node_points());
        let stretches = network.stretches.par_iter().enumerate();
        let stretches = stretches.map(|(at, it)| {
            (it.ends, Leg::new(arrival, it.millimetres, walks.parts_of(at as u32)))
        });
        let doors = network.doors.par_iter().zip(sites).map(|(door, &site)| {
            door.map(|door| {
                let part = (
                    [site, points[door.node as usize].unwrap_or(site)],
                    [0.0, door.millimetres as f64],
                );
                (door.node, Leg::new(arrival, door.millimetres, [part]))
            })
        });
        let mut pieces = petgraph::unionfind::UnionFind::new(points.len());
        network.stretches.iter().for_each(|it| _ = pieces.union(it.ends[0], it.ends[1]));
        Self {
            nodes: points.len(),
            stretches: stretches.collect(),
            doors: doors.collect(),
            networks: (0..groups).map(|_| OnceLock::new()).collect(),
            pieces: pieces.into_labeling(),
        }
    }

    /// `pace` is the group's.
    pub(crate) fn network(
        &self,
        group: usize,
        pace: Pace,
    ) -> Result<&TimedNetwork, mcf_core::Error> {
        self.networks[group].get_or_init(|| self.network_at(pace)).as_ref().map_err(Clone::clone)
    }

    pub(crate) fn network_at(&self, pace: Pace) -> Result<TimedNetwork, mcf_core::Error> {
        let edges = self.stretches.iter().map(|([a, b], leg)| {
            (
                *a as usize,
                *b as usize,
                pace.ticks(leg.millimetres),
                [false, true].map(|it| leg.deadline(it, pace)),
            )
        });
        TimedNetwork::new(self.nodes, edges)
    }

    /// A building's node and when it is reached, if that is in time.
    pub(crate) fn start(&self, site: usize, pace: Pace) -> Option<(usize, Ticks)> {
        let (node, leg) = self.doors[site].as_ref()?;
        (leg.deadline(false, pace) >= 0).then(|| (*node as usize, pace.ticks(leg.millimetres)))
    }

    pub(crate) fn target(&self, site: usize, pace: Pace) -> Option<Target> {
        let (node, leg) = self.doors[site].as_ref()?;
        Some(Target::new(*node as usize, pace.ticks(leg.millimetres), leg.deadline(true, pace)))
    }
}

impl OpenGround {
    pub(crate) fn millimetres(&self, [from, to]: [usize; 2]) -> f64 {
        self.surface.metres(self.sites[from].1, self.sites[to].1) * 1000.0
    }

    pub(crate) fn spots(&self, sites: [usize; 2]) -> [Spot; 2] {
        sites.map(|site| self.sites[site].0)
    }

    /// From the alarm: when the trip begins, and when it ends.
    pub(crate) fn times(&self, sites: [usize; 2], pace: Pace) -> [f64; 2] {
        [pace.delay, pace.delay + pace.minutes(self.millimetres(sites))]
    }

    pub(crate) fn is_ahead(&self, arrival: &Arrival, sites: [usize; 2], pace: Pace) -> bool {
        arrival.is_ahead(self.spots(sites), self.times(sites, pace))
    }

    fn remember(&self, pair: usize, is_ahead: impl FnOnce() -> bool) -> bool {
        let (Some(byte), shift) = (self.tried.get(pair / 4), pair % 4 * 2) else {
            return is_ahead();
        };
        let mut bits = byte.load(Ordering::Relaxed) >> shift & 3;
        if bits == 0 {
            bits = 2 | u8::from(is_ahead());
            byte.fetch_or(bits << shift, Ordering::Relaxed);
        }
        bits == 3
    }
}
