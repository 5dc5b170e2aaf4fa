//! What is sought: the aim, whole buildings, and a choice of shelters.

use std::sync::Arc;

use super::crowds::CrowdRules;
use crate::{Error, Shelter};

/// What the best plan has the least of. Placing people comes before every aim.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Aim {
    /// The total time.
    #[default]
    Total,
    /// The longest trip, and then the total time.
    Longest,
    /// The time to clear, with [crowds](crate::Scenario::crowds). Each building gets one shelter and one
    /// route along the streets.
    Clear,
}

/// How many shelters to open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opening {
    AtMost(usize),
    Fewest,
}

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub(crate) aim: Aim,
    /// Buildings of up to this many people are kept whole.
    pub(crate) whole_up_to: Option<u64>,
    pub(crate) opening: Option<Opening>,
    /// The shelters to choose among, if not all. Sorted, once settled.
    pub(crate) candidates: Option<Vec<Shelter>>,
    pub(crate) effort: f64,
    pub(crate) tries_other_counts: bool,
    /// For each building, its association, if any.
    pub(crate) together: Option<Arc<[Option<u32>]>>,
    pub(crate) most_moved: Option<u64>,
    pub(crate) crowds: CrowdRules,
}

impl Default for Goal {
    fn default() -> Self {
        Self {
            aim: Aim::Total,
            whole_up_to: None,
            opening: None,
            candidates: None,
            effort: 1.0,
            together: None,
            most_moved: None,
            crowds: CrowdRules::default(),
            tries_other_counts: cfg!(feature = "report"),
        }
    }
}

impl Goal {
    pub(crate) fn is_whole(&self) -> bool {
        self.whole_up_to.is_some()
    }

    pub(crate) fn needs_search(&self) -> bool {
        self.is_whole() || self.opening.is_some()
    }

    /// Whether the search decides if this shelter opens. Needs a settled goal.
    pub(crate) fn is_candidate(&self, shelter: Shelter) -> bool {
        let is_listed = |list: &Vec<Shelter>| list.binary_search(&shelter).is_ok();
        self.opening.is_some() && self.candidates.as_ref().is_none_or(is_listed)
    }

    pub(crate) fn settle(&mut self) -> Result<(), Error> {
        self.crowds.validate()?;
        if self.aim == Aim::Clear {
            self.crowds.is_wanted = true;
            self.whole_up_to.get_or_insert(u64::MAX);
        }
        if let Some(candidates) = &mut self.candidates {
            if self.opening.is_none() {
                return Err(Error::mismatch("there are candidates; say how many of them to open"));
            }
            candidates.sort_unstable();
            candidates.dedup();
        }
        Ok(())
    }
}
