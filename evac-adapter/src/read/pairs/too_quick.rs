//! Finds trips in a table of times that beat the straight line.

use super::store::ticks;
use crate::domain::words::counted;
use crate::read::note::{Log, Place, Quoted};
use crate::read::surface::{self, Surface};
use crate::{Building, City, Shelter, TimesUnit};

/// A routing tool leaves out the way to the street at both ends, which may be this long in all.
const SLACK_METRES: f64 = 500.0;
/// 150 km/h, since the times may be those of cars.
const FASTEST_METRES_A_MINUTE: f64 = 2500.0;
/// Only so many entries are tried, which keeps a large matrix as quick to read as it was.
const MOST_TRIED: usize = 5_000_000;

pub(super) struct TooQuick<'a> {
    city: &'a City,
    /// Only of a city on the globe, whose positions are certainly no sketch.
    surface: Option<Surface>,
    metres_per_tick: f64,
    tried: usize,
    count: u64,
    first: Option<(Building, Shelter, f64)>,
}

impl<'a> TooQuick<'a> {
    pub fn new(city: &'a City, unit: TimesUnit) -> Self {
        let sample = surface::sample(&city.buildings.points);
        let surface = Surface::around(&sample, city.is_geographic()).filter(|_| city.is_on_globe());
        let metres = match unit {
            // With room for a plane that is true only at the city's middle.
            TimesUnit::Metres => 1.2,
            TimesUnit::Seconds => FASTEST_METRES_A_MINUTE / 60.0,
            _ => FASTEST_METRES_A_MINUTE,
        };
        let metres_per_tick = metres / ticks(unit, 1.0).map_or(1.0, |it| it as f64);
        Self { city, surface, metres_per_tick, tried: 0, count: 0, first: None }
    }

    #[inline]
    pub fn note(&mut self, building: Building, shelter: Shelter, ticks: impl TryInto<u32>) {
        let Some(surface) = self.surface.as_ref().filter(|_| self.tried < MOST_TRIED) else {
            return;
        };
        self.tried += 1;
        let [x0, y0] = surface.offset(self.city.buildings.points[building.index()]);
        let [x1, y1] = surface.offset(self.city.shelters.points[shelter.index()]);
        let squared = (x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0);
        let reach =
            f64::from(ticks.try_into().unwrap_or(u32::MAX)) * self.metres_per_tick + SLACK_METRES;
        if squared > reach * reach {
            self.count += 1;
            self.first.get_or_insert((building, shelter, squared.sqrt()));
        }
    }

    pub fn finish(self, place: Place<'_>, log: &mut Log<'_>) {
        let Some((building, shelter, metres)) = self.first else { return };
        let [from, to] =
            [self.city.building_id(building), self.city.shelter_id(shelter)].map(Quoted);
        log.warn(place, format!(
            "{} too short for the straight line, such as that from {from} to {to}, {:.1} km apart. \
             Check the unit and the ids, and leave a pair without a route blank, not 0",
            counted(self.count, "trip is", "trips are"),
            metres / 1000.0
        ));
    }
}
