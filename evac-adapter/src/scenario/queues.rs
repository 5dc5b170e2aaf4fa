//! The settings that have a scenario work out its queues.

use crate::Scenario;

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
