//! The settings for working out queues.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::domain::city::shapes::Point;
use crate::domain::plan::Party;
use crate::{Error, Scenario, Shelter};

/// The line that each trip of a given plan follows.
pub(crate) type Lines = BTreeMap<(Party, Shelter), Vec<Point>>;

#[derive(Clone, Debug)]
pub(crate) struct CrowdRules {
    pub(crate) is_wanted: bool,
    /// People a minute, for each metre of width.
    pub(crate) flow: f64,
    /// People a minute, for a shelter that states none.
    pub(crate) door: Option<f64>,
    /// The mean time to set out, in minutes.
    pub(crate) straggle: f64,
    #[cfg_attr(not(feature = "roads"), expect(dead_code, reason = "routes need streets"))]
    pub(crate) given_lines: Arc<Lines>,
}

impl Default for CrowdRules {
    fn default() -> Self {
        // 1.3 people a second, from the IMO's guidelines for evacuation analysis.
        Self {
            is_wanted: false,
            flow: 78.0,
            door: None,
            straggle: 0.0,
            given_lines: Arc::default(),
        }
    }
}

impl CrowdRules {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        let (rates, rate) = (0.01..=1e9, "from 0.01 to 1,000,000,000 people a minute");
        let ranges = [
            ("the flow", self.flow, rates.clone(), rate),
            ("a door's flow", self.door.unwrap_or(1.0), rates, rate),
            ("the mean time to set out", self.straggle, 0.0..=1440.0, "from 0 to 1,440 minutes"),
        ];
        match ranges.into_iter().find(|(_, value, range, _)| !range.contains(value)) {
            Some((what, value, _, expected)) => Err(Error::bad_value(what, value, expected)),
            None => Ok(()),
        }
    }
}

/// # Crowds
///
/// Each street and each door is a gate that admits so many people a minute, first come, first served.
/// A queue takes no room, so the times are optimistic.
impl Scenario<'_> {
    /// Works out the queues of the best plan and of a given one, for
    /// [`Outcome::time_to_clear`](crate::Outcome::time_to_clear). Off the streets only doors have any.
    ///
    /// ```
    /// use evac_adapter::{City, Scenario, Site, Sites};
    ///
    /// let (mut buildings, mut shelters) = (Sites::new(), Sites::new());
    /// buildings.push(Site::new("Mill", 31).at_xy(0.0, 0.0))?;
    /// shelters.push(Site::new("Hall", 40).at_xy(80.0, 0.0))?;
    /// let city = City::new(buildings, shelters)?;
    ///
    /// let outcome = Scenario::new(&city).crowds().door(10.0).plan()?;
    /// assert_eq!(outcome.time_to_clear().map(|it| it.minutes), Some(4.0));
    /// # Ok::<(), evac_adapter::Error>(())
    /// ```
    #[must_use]
    pub fn crowds(mut self) -> Self {
        self.goal.crowds.is_wanted = true;
        self
    }

    /// A street admits so many people a minute for each metre of its width; 78 by default.
    #[must_use]
    pub fn flow(mut self, people: f64) -> Self {
        self.goal.crowds.flow = people;
        self
    }

    /// A shelter whose table states no door admits so many people a minute; by default, any number.
    #[must_use]
    pub fn door(mut self, people: f64) -> Self {
        self.goal.crowds.door = Some(people);
        self
    }

    /// People set out along a Rayleigh curve with this mean in minutes, spread in a fixed way.
    #[must_use]
    pub fn straggle(mut self, minutes: f64) -> Self {
        self.goal.crowds.straggle = minutes;
        self
    }
}
