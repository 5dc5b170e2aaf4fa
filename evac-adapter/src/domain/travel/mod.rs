//! How long a trip takes.

pub(crate) mod clock;
pub(crate) mod times;

use std::sync::Arc;

use clock::Clock;
pub use times::{Times, TimesUnit};

#[derive(Clone, Debug)]
pub(crate) enum Way {
    /// Great circle for a geographic city, and otherwise Euclidean.
    Straight,
    Grid,
    Euclidean,
    GreatCircle,
    Table(Arc<Times>),
    #[cfg(feature = "roads")]
    Streets(Arc<crate::domain::streets::Walks>),
}

/// How long it takes to get from a building to a shelter.
///
/// Every trip is rounded once, and all that follows is exact: distances to the millimetre, times
/// to the millisecond, and grid coordinates to the thousandth.
///
/// The default is the straight line at 4.8 km/h: [`great_circle`](Self::great_circle) for a city
/// with latitudes, and otherwise [`euclidean`](Self::euclidean).
#[derive(Clone, Debug)]
pub struct Travel {
    pub(crate) way: Way,
    pub(crate) speed_kmh: f64,
}

impl Default for Travel {
    fn default() -> Self {
        Self::by(Way::Straight)
    }
}

impl Travel {
    pub(crate) fn by(way: Way) -> Self {
        Self { way, speed_kmh: 4.8 }
    }

    /// |dx| + |dy| + 1 minutes between planar positions, whatever the speed.
    pub fn grid() -> Self {
        Self::by(Way::Grid)
    }

    /// The straight line between planar positions in metres.
    pub fn euclidean() -> Self {
        Self::by(Way::Euclidean)
    }

    /// The shortest line between geographic positions, on a sphere of radius 6371.0088 km.
    pub fn great_circle() -> Self {
        Self::by(Way::GreatCircle)
    }

    /// The times or distances of a table. The city needs no positions.
    pub fn table(times: Times) -> Self {
        Self::by(Way::Table(Arc::new(times)))
    }

    /// The shortest walk along the streets.
    #[cfg(feature = "roads")]
    pub fn streets(walks: crate::domain::streets::Walks) -> Self {
        Self::by(Way::Streets(Arc::new(walks)))
    }

    /// Covers distances at this speed, from 0.001 to 10,000 km/h. Solving checks the range.
    #[must_use]
    pub fn speed_kmh(self, speed_kmh: f64) -> Self {
        Self { speed_kmh, ..self }
    }

    /// Whether trips are distances, so that the speed matters.
    pub fn uses_speed(&self) -> bool {
        match &self.way {
            Way::Grid => false,
            Way::Table(times) => times.unit == TimesUnit::Metres,
            _ => true,
        }
    }

    pub(crate) fn clock(&self) -> Clock {
        let ticks_per_minute = match self.way {
            _ if self.uses_speed() => self.speed_kmh * 1e6 / 60.0,
            Way::Grid => clock::GRID_TICKS_PER_MINUTE as f64,
            _ => 60_000.0,
        };
        Clock { ticks_per_minute }
    }
}
