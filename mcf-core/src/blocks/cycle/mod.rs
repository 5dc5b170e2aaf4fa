//! Cycles of a [residual graph](crate::blocks::residual): finding them, cancelling them, and reading them.
//!
//! ```
//! use mcf_core::{Problem, cycle, residual::Residual};
//!
//! let mut problem: Problem = Problem::new();
//! let [a, b] = [4, -4].map(|supply| problem.add_node(supply));
//! for cost in [1, 2, 9] {
//!     problem.add_arc(a, b, 3, cost);
//! }
//! let given = [0, 1, 3];
//!
//! let residual = Residual::new(&problem, &given)?;
//! assert!(cycle::negative(&residual)?.is_some());
//! assert_eq!(
//!     cycle::minimum_mean(&residual)?.unwrap().to_string(),
//!     "up to 3 can be sent around a cycle at a cost of -8 a unit, by less on arc 2, more on arc 0"
//! );
//!
//! // Stop whenever you like: the flow is feasible after every step.
//! let mut cancelling = cycle::Cancelling::new(&problem, &given)?;
//! while let Some(cycle) = cancelling.next() {
//!     assert!(cycle?.cost() < 0);
//! }
//! assert_eq!(cancelling.flows(), [3, 1, 0]);
//!
//! let changes = cycle::difference(&problem, &given, cancelling.flows())?;
//! assert_eq!((changes.len(), changes[0].bottleneck()), (1, Some(3)));
//! # Ok::<(), mcf_core::Error>(())
//! ```

pub(crate) mod balance;
mod cancel;
pub(crate) mod decompose;
mod difference;
mod find;
pub(crate) mod mean;
mod scale;
pub(crate) mod search;
pub(crate) mod split;
mod tree;

pub use crate::model::cycle::Cycle;
pub use cancel::Cancelling;
pub use difference::difference;
pub(crate) use find::search_residual;
pub use find::{minimum_mean, negative};

pub use crate::model::step::{Direction, Step};
