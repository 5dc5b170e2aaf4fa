//! The tables whose cells belong to a building and a shelter: plans, forbidden pairs and times.

mod arcgis;
mod context;
mod directory;
mod form;
mod gaps;
mod keys;
mod plan;
mod router;
mod store;
mod times;
mod too_quick;
mod unit;
mod walk;

pub(super) use context::Context;
pub(crate) use plan::{PlanGroup, ReadPlan};
pub(super) use plan::{read_forbidden, read_plan, read_rows};
pub(super) use times::read_times;
