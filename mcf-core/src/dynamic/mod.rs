//! Flows over time (Ford and Fulkerson, 1958): arcs take time to cross, and pass so much in each step.
//!
//! State the network as a [`Problem`](crate::Problem) whose capacities are *rates* and whose costs are
//! *transit times*, and ask a [`Dynamic`] for the most by a deadline, the quickest way to send
//! everything, or the least total time. Each [`Schedule`] is exact, and carries a [`Proof`] for
//! [`check_schedule`](crate::certificate::check_schedule).
//!
//! ```
//! use mcf_core::dynamic::Dynamic;
//! use mcf_core::{Options, Problem, certificate};
//!
//! let mut problem = Problem::new();
//! let [mine, port] = [10, -10].map(|supply| problem.add_node(supply));
//! problem.add_arc(mine, port, 1, 2); // One load a day, for two days.
//! problem.add_arc(mine, port, 3, 5);
//!
//! let network = Dynamic::new(&problem)?;
//! let best = network.quickest(&Options::new())?;
//! assert_eq!(best.finish(), 6);
//! certificate::check_schedule(&network, &best)?;
//! assert_eq!(network.most_by(5, &Options::new())?.amount(), 7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod answer;
mod expansion;
pub(crate) mod problem;
mod solve;

pub use answer::{Arrival, Departure, Proof, Schedule};
pub use problem::Dynamic;
