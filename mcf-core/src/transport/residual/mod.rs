//! The residual graph on the columns, for any valid assignment. It uses nothing of the solver.
//!
//! A residual path through a row enters it from one column and leaves it for another. So the rows can
//! be contracted away, keeping for each two columns the cheapest such path: the graph has m + 1 nodes
//! however many rows there are, and the same negative cycles and distances.

mod cancel;
mod cheapest;
mod edge;
mod graph;
mod ledger;

pub use cancel::ColumnCancelling;
pub(crate) use cheapest::{Move, MoveSink};
pub use edge::{ColumnCycle, ColumnEdge};
pub use graph::ColumnResidual;
pub(crate) use ledger::{Holding, Ledger};
