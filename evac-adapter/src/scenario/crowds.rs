//! The rules by which people queue.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::domain::city::shapes::Point;
use crate::domain::plan::Party;
use crate::{Error, Shelter};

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
