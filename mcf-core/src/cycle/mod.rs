//! Cycles of a residual graph: finding them, cancelling them, and reading them.

pub(crate) mod adjacency;
mod parts;
pub(crate) mod search;
mod tree;

pub use parts::{Cycle, Direction, Step};
