//! The planner's world, with no flow vocabulary.

#[cfg(feature = "roads")]
pub(crate) mod arrival;
pub(crate) mod city;
pub(crate) mod error;
pub(crate) mod group;
pub(crate) mod plan;
#[cfg(feature = "roads")]
pub(crate) mod streets;
pub(crate) mod travel;
pub(crate) mod words;
pub(crate) mod zone;
