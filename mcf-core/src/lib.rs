//! Min-cost flow, fast and exact, with a proof for every answer.

pub mod certificate;
mod checked;
mod control;
pub mod cycle;
mod derived;
pub mod dimacs;
mod error;
mod flow;
pub mod graph;
mod number;
mod options;
pub mod potentials;
mod problem;
pub mod residual;
mod solution;
mod solve;

pub use derived::{ConvexArc, CostCurve, MostFlow, Route};
pub use error::Error;
pub use number::Number;
pub use options::{Algorithm, CancelToken, Options, Progress};
pub use problem::{ArcData, ArcId, Bounds, NodeId, Problem, Supply};
pub use solution::{Infeasible, InfeasibleKind, Solution, SolveError, StopReason, Stopped};
