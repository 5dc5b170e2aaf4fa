//! The question: a city, a way to travel, and the rules.

use crate::{Building, City, Shelter, Travel};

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
    pub(crate) threads: usize,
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
            threads: 0,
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

    /// Uses at most this many threads; 0, the default, means one for each core. The result is the
    /// same for every count, and small cities start no thread.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }
}
