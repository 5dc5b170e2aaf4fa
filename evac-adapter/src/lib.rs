//! Proves an evacuation plan optimal, or lists the edits that make it so.
//!
//! A [`City`] has buildings with people and shelters with places. A [`Scenario`] adds a way of
//! [`Travel`] and any rules. From there, [`Scenario::plan`] makes the best plan, and
//! [`Scenario::check`] also audits a given one. Best means the most people placed, then the least
//! total time, then the fewest people moved.
//!
//! ```
//! use evac_adapter::{Assignment, Building, City, Plan, Scenario, Shelter, Site, Sites, Verdict};
//!
//! let (mut buildings, mut shelters) = (Sites::new(), Sites::new());
//! buildings.push(Site::new("Mill", 30).at_xy(0.0, 0.0))?;
//! buildings.push(Site::new("Inn", 30).at_xy(800.0, 0.0))?;
//! shelters.push(Site::new("School", 30).at_xy(720.0, 0.0))?;
//! shelters.push(Site::new("Hall", 30).at_xy(80.0, 0.0))?;
//! let city = City::new(buildings, shelters)?;
//!
//! // Each building is sent to the far shelter.
//! let plan = Plan::new([0, 1].map(|i| Assignment::new(Building::new(i), Shelter::new(i), 30)))?;
//! let outcome = Scenario::new(&city).max_minutes(15.0).check(&plan)?;
//!
//! let audit = outcome.audit().expect("a plan was given");
//! assert_eq!(audit.verdict(), Verdict::Suboptimal);
//! let swap = audit.edits().next().expect("it can be improved");
//! assert_eq!(swap.saving(), 480.0);
//! assert_eq!(
//!     swap.moves()[0].describe(&city).to_string(),
//!     "Send 30 people from building Inn to shelter School instead of Hall."
//! );
//! # Ok::<(), evac_adapter::Error>(())
//! ```
//!
//! [`read`] makes cities and plans from the files that planners have, [`write`](mod@write) turns an
//! [`Outcome`] into text, JSON and tables, and [`contest`] does both for the Evacuation Plan
//! contest format. The solving is done by [`mcf_core::transport`].
//!
//! # Exactness
//!
//! Each trip is rounded once to a whole unit (see [`Travel`]). Everything after that is integer
//! arithmetic, so the outcome is the same on every machine, for any number of threads and any order
//! of the sites. An edit must save more than that rounding could. Minutes become `f64` only as they
//! are handed out. The core's checker [confirms](Scenario::verify) the answer.
//!
//! # What the model leaves out
//!
//! A trip takes the same time however many people make it, and only [`Scenario::crowds`] adds
//! queues. People of one [group](GroupRules) are interchangeable, so a building may be split between shelters, unless
//! [`Scenario::whole_buildings`] forbids it.
//!
//! # Features
//!
//! None is on by default, and none changes an answer.
//!
//! | feature | adds |
//! |---|---|
//! | `xlsx` | workbooks as input: xlsx, xls and ods |
//! | `layers` | Shapefiles and GeoPackages as input, and conversion between coordinate systems |
//! | `roads` | the `roads` module: walks along the streets of an OpenStreetMap extract |
//! | `catchments` | `write::catchments_geojson`: the area whose people go to each shelter |
//! | `report` | the `report` module: an HTML report with a map |
//! | `job` | all of these, and the `job` module: everything that the program does, on named bytes |
//! | `cli` | the `evac` program |

#![cfg_attr(
    not(feature = "job"),
    allow(dead_code, reason = "only a job has every reader and writer")
)]

mod audit;
pub mod contest;
mod crowds;
mod domain;
#[cfg(feature = "job")]
pub mod job;
mod maps;
mod model;
mod outcome;
pub mod read;
#[cfg(feature = "report")]
pub mod report;
#[cfg(feature = "roads")]
pub mod roads;
mod scenario;
pub mod write;

#[cfg(feature = "roads")]
pub use domain::arrival::Arrival;
pub use domain::city::{Building, City, Position, Shelter, Site, Sites};
pub use domain::error::Error;
pub use domain::group::{Group, GroupRules};
pub use domain::plan::{Assignment, Plan};
pub use domain::travel::{Times, TimesUnit, Travel};
pub use domain::zone::Zone;
pub use mcf_core::{CancelToken, StopReason};
pub use outcome::crowds::TimeToClear;
pub use outcome::{
    Audit, Bottleneck, Bounds, ClosedBy, Edit, Gain, GroupTotals, Move, Outcome, UnplacedReason,
};
pub use outcome::{Trip, Trips, Unplaced, Verdict, Violation};
pub use scenario::control::{Progress, Stage};
pub use scenario::goal::Aim;
pub use scenario::question::Scenario;
