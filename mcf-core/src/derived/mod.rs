//! Models and questions that reduce to a plain solve, or that start from its result.

mod between;
mod convex;
mod most_flow;
mod routes;

pub use between::CostCurve;
pub use convex::ConvexArc;
pub use most_flow::MostFlow;
pub use routes::Route;
