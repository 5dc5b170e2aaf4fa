//! The settings for people who differ, for other aims, and for changing a plan in force.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{Aim, GroupRules, Scenario};

/// Numbers texts in their own order, so that no row's place decides anything.
fn numbers<'t>(texts: impl Iterator<Item = &'t str>) -> BTreeMap<&'t str, u32> {
    let mut numbers: BTreeMap<_, _> = texts.map(|text| (text, 0)).collect();
    numbers.values_mut().zip(0..).for_each(|(number, next)| *number = next);
    numbers
}

/// # Groups, aims and plans in force
impl Scenario<'_> {
    /// Plans for a group beside the others. The best plan places the most at each priority, from the
    /// highest down; then meets the most preferences; then follows the aim. Calls add up.
    ///
    /// ```
    /// use evac_adapter::{City, GroupRules, Scenario, Site, Sites};
    ///
    /// let (mut buildings, mut shelters) = (Sites::new(), Sites::new());
    /// buildings.push(Site::new("Mill", 30).at_xy(0.0, 0.0))?;
    /// shelters.push(Site::new("Loft", 40).at_xy(80.0, 0.0))?;
    /// shelters.push(Site::new("Clinic", 40).at_xy(160.0, 0.0))?;
    /// let city = City::new(buildings, shelters)?;
    ///
    /// let frail = GroupRules::new("frail", [5]).speed_kmh(2.4).needs([false, true]);
    /// let outcome = Scenario::new(&city).group(frail).plan()?;
    /// assert_eq!(outcome.best().total_minutes(), 25.0 * 1.0 + 5.0 * 4.0);
    /// # Ok::<(), evac_adapter::Error>(())
    /// ```
    #[must_use]
    pub fn group(mut self, rules: GroupRules) -> Self {
        self.groups.push(rules);
        self
    }

    /// Seeks this, in place of the least total time.
    #[must_use]
    pub fn aim(mut self, aim: Aim) -> Self {
        self.goal.aim = aim;
        self
    }

    /// A building uses only shelters of its own district. Each list has one for every site.
    #[must_use]
    pub fn within(mut self, buildings: &[&str], shelters: &[&str]) -> Self {
        let numbers = numbers(buildings.iter().chain(shelters).copied());
        let numbered = |texts: &[&str]| texts.iter().map(|text| numbers[text]).collect();
        self.districts = Some(Arc::new([buildings, shelters].map(numbered)));
        self
    }

    /// [`whole_buildings`](Self::whole_buildings), and those of one association go to one shelter. The
    /// list has one for every building; an empty one is none. An association that fits no shelter within
    /// reach of all its buildings may part.
    #[must_use]
    pub fn together(mut self, associations: &[&str]) -> Self {
        let numbers = numbers(associations.iter().copied().filter(|name| !name.is_empty()));
        self.goal.together = Some(associations.iter().map(|it| numbers.get(it).copied()).collect());
        self.whole_buildings()
    }

    /// [`check`](Self::check) changes the shelter of at most so many people. If that cannot repair the
    /// plan, it repairs what it can, and lists [what remains](crate::Audit::remaining).
    #[must_use]
    pub fn max_moved(mut self, people: u64) -> Self {
        self.goal.most_moved = Some(people);
        self
    }

    /// The plan to [`check`](Self::check) is from earlier tables. Each building keeps its shelters, in
    /// proportion, for the people that it has now. Placing a building that the plan lacks moves nobody.
    #[must_use]
    pub fn update(mut self) -> Self {
        self.update.get_or_insert_default();
        self
    }
}
