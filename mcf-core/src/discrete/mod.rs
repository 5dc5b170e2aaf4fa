//! Transportation problems with yes-or-no decisions: whole rows, and choosing columns.
//!
//! [`Discrete`] adds rules to a [`Transport`](crate::transport::Transport). With whole rows it is the
//! single-source transportation problem, or generalised assignment. With a choice of columns it is
//! capacitated facility location, or the p-median problem. These are NP-hard, so the search has a
//! budget, and each [`Decision`] comes with bounds on what any other could achieve.
//!
//! ```
//! use mcf_core::discrete::Discrete;
//! use mcf_core::transport::{Costs, Transport};
//!
//! let shops = [[0.0, 0.0], [2.0, 0.0], [9.0, 0.0]];
//! let depots = [[1.0, 0.0], [5.0, 0.0], [8.0, 0.0]];
//! let costs = Costs::manhattan(&shops, &depots, 1.0, 0)?;
//! let transport = Transport::new(&[4, 5, 3], &[8, 8, 8], &costs);
//! let best = Discrete::new(transport).whole_rows().open_at_most(2).solve()?;
//!
//! assert_eq!([0, 1, 2].map(|depot| best.is_open(depot)), [true, true, false]);
//! assert_eq!((best.placed(), best.cost(), best.is_proven()), (12, 31, true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod cheapest;
mod decision;
mod greedy;
mod instance;
mod interchange;
mod model;
mod packing;
mod plan;
mod problem;
mod random;
mod remnants;
mod sample;
mod search;
mod solve;
mod standing;
mod steps;
mod stop;
mod tuning;

pub use decision::{CurvePoint, Decision};
pub use problem::Discrete;
pub use standing::Standing;
pub use steps::{Step, Steps};
