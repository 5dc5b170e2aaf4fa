//! Models and questions that reduce to a plain solve, or that start from its result.

mod between;
mod convex;
mod curve;
mod most_flow;
mod routes;

pub use convex::ConvexArc;
pub use curve::CostCurve;
pub use most_flow::MostFlow;
pub use routes::Route;
