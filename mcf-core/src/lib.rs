//! Min-cost flow, fast and exact, with a proof for every answer.
//!
//! Build a [`Problem`] from nodes with supplies and arcs with bounds and costs, and solve it. A
//! positive supply is a source, and a negative one a sink.
//!
//! ```
//! use mcf_core::Problem;
//!
//! let mut problem: Problem = Problem::new();
//! let [plant, depot, shop] = [5, 0, -5].map(|supply| problem.add_node(supply));
//! let direct = problem.add_arc(plant, shop, 0.., 9); // No limit, at 9 a unit.
//! problem.add_arc(plant, depot, 3, 2); // Up to 3.
//! problem.add_arc(depot, shop, 1..=4, 2); // From 1 to 4.
//!
//! let best = problem.solve()?;
//! assert_eq!((best.cost(), best.flow(direct)), (30, 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Solution`] exists only for an optimum, and holds the potentials that prove it. Anything else
//! is a [`SolveError`], with the cut or the cycle that proves that. Integers are exact, floats
//! always terminate, and [`Problem::solve`] states the numeric limits. Nothing here prints.
//!
//! | to | use |
//! |---|---|
//! | solve a petgraph graph, by its own ids | [`graph`] |
//! | solve a transportation or assignment problem | [`transport`] |
//! | add classes of rows, priorities, a least longest pair or a budget of moves | [`classes`] |
//! | send over time, with transit times and rates | [`dynamic`] |
//! | choose an algorithm, set a time limit, cancel or watch | [`Options`] |
//! | share one time limit among several solves | [`Runtime`] |
//! | solve again after changes | [`Solver`], [`Problem::solve_from`] |
//! | let supplies be met at most or at least | [`Supply`] |
//! | deliver the most when not everything fits | [`Problem::solve_most_flow`] |
//! | send between two nodes | [`Problem::solve_between`], [`Problem::cost_curve`], [`Problem::marginal_cost`] |
//! | have a cost rise with the flow | [`Problem::add_convex_arc`] |
//! | read a flow as paths and cycles | [`Problem::decompose`] |
//! | examine or improve a flow that you have | [`residual`], [`potentials`], [`cycle`] |
//! | search shortest paths in a graph of your own | [`dijkstra`] |
//! | check any solver's answer | [`certificate`] |
//! | find the most profit | negate the costs, and then the total |
//! | read and write files | [`dimacs`] |
//!
//! Complexities are for `n` nodes and `m` arcs.
//!
//! # Features
//! None is on by default. `gzip` reads gzipped DIMACS, and `cli` builds the `mcf` program.

mod blocks;
mod bridges;
pub mod certificate;
pub mod classes;
pub mod discrete;
pub mod dynamic;
mod matrix;
mod model;
mod runtime;
mod solve;
pub mod transport;

pub use blocks::{cycle, dijkstra, potentials, residual};
pub use bridges::{dimacs, graph};
pub use model::error::Error;
pub use model::ids::{ArcId, NodeId};
pub use model::number::Number;
pub use model::options::{Algorithm, CancelToken, Options, Progress, StopReason};
pub use model::problem::{ArcData, Bounds, Problem, Supply};
pub use model::solution::{Infeasible, InfeasibleKind, Solution, SolveError, Stopped};
pub use runtime::Runtime;
pub use solve::Solver;
pub use solve::derived::{ConvexArc, CostCurve, MostFlow, Route};
