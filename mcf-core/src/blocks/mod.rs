//! Building blocks that work on any graph or any feasible flow.

pub(crate) mod adjacency;
pub mod cycle;
pub mod dijkstra;
pub mod potentials;
pub mod residual;
