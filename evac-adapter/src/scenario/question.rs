//! The question: a city, a way to travel, and the rules.

use std::sync::Arc;
use std::time::Duration;

use crate::domain::travel::clock::Ticks;
use crate::scenario::control::{Callback, Controls};
use crate::scenario::goal::Goal;
use crate::{Building, CancelToken, City, GroupRules, Progress, Shelter, Travel, Zone};

/// What an earlier plan named that the city no longer has.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vanished {
    pub(crate) buildings: Vec<String>,
    pub(crate) shelters: Vec<String>,
    /// The people of remaining buildings who went to those shelters.
    pub(crate) people: Vec<(Building, u64)>,
}

/// A city with its way of travel and its rules, ready to [plan](Self::plan) or
/// [check](Self::check). Values are checked then, not as they are set.
#[derive(Clone, Debug)]
pub struct Scenario<'a> {
    pub(crate) city: &'a City,
    pub(crate) travel: Travel,
    pub(crate) max_minutes: Option<f64>,
    pub(crate) min_saving: f64,
    pub(crate) forbidden: Vec<(Building, Shelter)>,
    pub(crate) closed: Vec<Shelter>,
    pub(crate) hazards: Vec<Zone>,
    #[cfg(feature = "roads")]
    pub(crate) arrival: Option<crate::Arrival>,
    /// In minutes, from the alarm until everyone sets out.
    pub(crate) delay: f64,
    pub(crate) share: f64,
    pub(crate) goal: Goal,
    /// Once settled, there are none or the others are last.
    pub(crate) groups: Vec<GroupRules>,
    /// The district of each building, and of each shelter.
    pub(crate) districts: Option<Arc<[Vec<u32>; 2]>>,
    /// Present if the given plan is from earlier tables.
    pub(crate) update: Option<Arc<Vanished>>,
    pub(crate) skipped_rows: usize,
    /// `None` for wherever it is cheap.
    pub(crate) verify: Option<bool>,
    pub(crate) controls: Controls,
}

impl<'a> Scenario<'a> {
    /// The city with the default [`Travel`] and no rule but the capacities.
    pub fn new(city: &'a City) -> Self {
        Self {
            city,
            travel: Travel::default(),
            max_minutes: None,
            min_saving: 0.0,
            forbidden: Vec::new(),
            closed: Vec::new(),
            hazards: Vec::new(),
            #[cfg(feature = "roads")]
            arrival: None,
            delay: 0.0,
            share: 1.0,
            goal: Goal::default(),
            groups: Vec::new(),
            districts: None,
            update: None,
            skipped_rows: 0,
            verify: None,
            controls: Controls::default(),
        }
    }

    /// Measures trips this way.
    #[must_use]
    pub fn travel(self, travel: Travel) -> Self {
        Self { travel, ..self }
    }

    /// Nobody travels longer than this, which must be 0 or more. A trip of just this long is fine.
    #[must_use]
    pub fn max_minutes(self, minutes: f64) -> Self {
        Self { max_minutes: Some(minutes), ..self }
    }

    /// Charges this many minutes, from 0 to 10⁶, for each person taken from where the given plan
    /// sends them, so that only edits that save more than that remain. It is no part of any cost
    /// or saving reported, and [`plan`](Self::plan) has nobody to charge.
    #[must_use]
    pub fn min_saving(self, minutes: f64) -> Self {
        Self { min_saving: minutes, ..self }
    }

    /// Nobody goes from the building to the shelter of any of these pairs. Calls add up.
    #[must_use]
    pub fn forbid(mut self, pairs: impl IntoIterator<Item = (Building, Shelter)>) -> Self {
        self.forbidden.extend(pairs);
        self
    }

    /// Nobody goes to this shelter. Calls add up.
    #[must_use]
    pub fn close(mut self, shelter: Shelter) -> Self {
        self.closed.push(shelter);
        self
    }

    /// Only the buildings inside this zone are evacuated, and the shelters inside it are closed,
    /// unless they are [safe](crate::Site::safe). Ways stay open. Calls add up.
    ///
    /// ```
    /// use evac_adapter::{City, Scenario, Shelter, Site, Sites, Zone, read::Shapes};
    ///
    /// let (mut buildings, mut shelters) = (Sites::new(), Sites::new());
    /// buildings.push(Site::new("Quay", 30).at_xy(10.0, 10.0))?;
    /// buildings.push(Site::new("Farm", 20).at_xy(500.0, 900.0))?;
    /// shelters.push(Site::new("Boathouse", 50).at_xy(20.0, 10.0))?;
    /// shelters.push(Site::new("School", 50).at_xy(10.0, 810.0))?;
    /// let city = City::new(buildings, shelters)?;
    ///
    /// let mut flood = Shapes::new();
    /// flood.push_polygon([[[0.0, 0.0], [900.0, 0.0], [0.0, 400.0]]])?;
    /// let outcome = Scenario::new(&city).hazard(Zone::new(flood)).plan()?;
    /// assert_eq!((outcome.people_staying(), outcome.best().total_minutes()), (20, 300.0));
    /// assert!(outcome.is_lost(Shelter::new(0)));
    /// # Ok::<(), evac_adapter::Error>(())
    /// ```
    #[must_use]
    pub fn hazard(mut self, zone: Zone) -> Self {
        self.hazards.push(zone);
        self
    }

    /// A trip takes the quickest route that stays ahead of this hazard at every point, along the streets or
    /// in a straight line. Without a [`hazard`](Self::hazard), it also says who leaves.
    #[cfg(feature = "roads")]
    #[must_use]
    pub fn arrival(self, arrival: crate::Arrival) -> Self {
        Self { arrival: Some(arrival), ..self }
    }

    /// Everyone sets out so many minutes after the alarm. Trip times leave it out.
    #[must_use]
    pub fn delay(self, minutes: f64) -> Self {
        Self { delay: minutes, ..self }
    }

    /// Only this fraction, from 0 to 1, of the people who are evacuated need a shelter. Each
    /// building's count is rounded up or down, so that the total is the nearest whole number.
    #[must_use]
    pub fn share(self, fraction: f64) -> Self {
        Self { share: fraction, ..self }
    }

    /// Whether to check the answer against every pair of building and shelter, with the core's
    /// [checker](mcf_core::certificate::check_allocation). By default that is done up to ten
    /// million pairs. A check that fails is an [error](crate::Error::Unverified), never an outcome.
    #[must_use]
    pub fn verify(self, verify: bool) -> Self {
        Self { verify: Some(verify), ..self }
    }

    /// Has the outputs say that this many rows of the input were left out.
    #[must_use]
    pub fn skipped_rows(self, rows: usize) -> Self {
        Self { skipped_rows: rows, ..self }
    }

    /// Uses at most this many threads; 0, the default, means one for each core. The result is the
    /// same for every count, and small cities start no thread.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.controls.threads = threads;
        self
    }

    /// Gives up with [`Error::Stopped`](crate::Error::Stopped) once a run has taken this long. A search that has a plan
    /// by then returns it, with [bounds](crate::Bounds::stopped) that say so.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.controls.time_limit = Some(limit);
        self
    }

    /// Gives up with [`Error::Stopped`](crate::Error::Stopped) once this token is cancelled, as at a
    /// [time limit](Self::time_limit).
    #[must_use]
    pub fn cancel_with(mut self, token: &CancelToken) -> Self {
        self.controls.cancel = Some(token.clone());
        self
    }

    /// Calls `report` as each stage of a run begins, and then up to a thousand times a second.
    #[must_use]
    pub fn on_progress(mut self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.controls.progress = Some(Callback::new(report));
        self
    }

    /// The longest trip allowed.
    pub(crate) fn limit(&self) -> Option<Ticks> {
        self.max_minutes.map(|minutes| self.travel.clock().ticks(minutes))
    }

    pub(crate) fn has_arrival(&self) -> bool {
        #[cfg(feature = "roads")]
        if self.arrival.is_some() {
            return true;
        }
        false
    }

    pub(crate) fn is_on_streets(&self) -> bool {
        #[cfg(feature = "roads")]
        if matches!(self.travel.way, crate::domain::travel::Way::Streets(_)) {
            return true;
        }
        false
    }

    /// How many times as long a group's trips take as those at the scenario's own speed.
    pub(crate) fn slowness(&self, group: usize) -> f64 {
        let own = self.groups.get(group).and_then(|group| group.speed_kmh);
        own.map_or(1.0, |speed| self.travel.speed_kmh / speed)
    }

    /// What is charged for each person moved.
    pub(crate) fn charge(&self) -> Ticks {
        self.travel.clock().ticks(self.min_saving)
    }
}
