//! Evacuation plans.

mod city;
mod error;
mod outcome;
mod plan;
pub mod read;
#[cfg(feature = "report")]
pub mod report;
#[cfg(feature = "roads")]
pub mod roads;
mod scenario;
mod travel;

pub use city::{Building, City, Position, Shelter, Site, Sites};
pub use error::Error;
pub use outcome::{Audit, Bottleneck, Edit, Move, Outcome, Reason};
pub use outcome::{Trip, Trips, Unplaced, Verdict, Violation};
pub use plan::{Assignment, Plan};
pub use scenario::Scenario;
pub use travel::{Times, TimesUnit, Travel};
