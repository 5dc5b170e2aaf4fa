//! The settings that make a scenario a matter of search.

use super::goal::Opening;
use crate::{Scenario, Shelter};

/// # Whole buildings, and choosing shelters
///
/// Both problems are NP-hard, so the plan comes from a search, and [`Outcome::bounds`] says how far
/// from the best it can be. They combine with each other and with every rule.
///
/// [`Outcome::bounds`]: crate::Outcome::bounds
impl Scenario<'_> {
    /// Each building goes to one shelter, or has no place. One that fits no shelter within its
    /// reach may be split.
    ///
    /// ```
    /// use evac_adapter::{City, Scenario, Site, Sites};
    ///
    /// let (mut buildings, mut shelters) = (Sites::new(), Sites::new());
    /// buildings.push(Site::new("Mill", 30).at_xy(0.0, 0.0))?;
    /// shelters.push(Site::new("Hall", 20).at_xy(80.0, 0.0))?;
    /// shelters.push(Site::new("School", 40).at_xy(160.0, 0.0))?;
    /// let city = City::new(buildings, shelters)?;
    ///
    /// let outcome = Scenario::new(&city).whole_buildings().plan()?;
    /// assert_eq!((outcome.best().split_buildings(), outcome.best().total_minutes()), (0, 60.0));
    /// assert!(outcome.bounds().is_some_and(|bounds| bounds.is_proven()));
    /// # Ok::<(), evac_adapter::Error>(())
    /// ```
    #[must_use]
    pub fn whole_buildings(mut self) -> Self {
        self.goal.whole_up_to.get_or_insert(u64::MAX);
        self
    }

    /// [`whole_buildings`](Self::whole_buildings), but those with more evacuees than this may be
    /// split too.
    #[must_use]
    pub fn split_over(mut self, people: u64) -> Self {
        self.goal.whole_up_to = Some(people);
        self
    }

    /// Opens at most this many of the shelters, or of the [candidates](Self::candidates): those
    /// that place the most people, in the least time.
    #[must_use]
    pub fn open_at_most(mut self, shelters: usize) -> Self {
        self.goal.opening = Some(Opening::AtMost(shelters));
        self
    }

    /// Opens the fewest of the shelters, or of the [candidates](Self::candidates), that place as
    /// many people as all of them would; and of such sets, the one that takes the least time.
    #[must_use]
    pub fn open_fewest(mut self) -> Self {
        self.goal.opening = Some(Opening::Fewest);
        self
    }

    /// Chooses among these shelters only, and keeps the others open. Calls add up.
    #[must_use]
    pub fn candidates(mut self, shelters: impl IntoIterator<Item = Shelter>) -> Self {
        self.goal.candidates.get_or_insert_default().extend(shelters);
        self
    }

    /// Searches this many times as long as by default, from 0 to 10⁶. It counts work and not time,
    /// so results repeat.
    #[must_use]
    pub fn effort(mut self, effort: f64) -> Self {
        self.goal.effort = effort;
        self
    }

    /// Whether to try other numbers of shelters too, for the report's chart. That takes up to a dozen
    /// short searches more, and is done by default where the `report` feature is on.
    #[must_use]
    pub fn try_other_counts(mut self, is_wanted: bool) -> Self {
        self.goal.tries_other_counts = is_wanted;
        self
    }
}
