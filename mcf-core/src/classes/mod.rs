//! Transportation problems whose rows come in classes, each with its own costs, columns, limits,
//! preferences and priority. Also the least longest pair, and a budget of moves.
//!
//! ```
//! use mcf_core::Options;
//! use mcf_core::classes::{Class, Classes};
//! use mcf_core::transport::{Costs, Shipment};
//!
//! // Two depots hold 10 pallets each. The first has room for 4 chilled ones, and those come first.
//! let costs = Costs::from_fn(1, 2, |_, depot| Some([1, 5][depot]));
//! let chilled = Class::new(&[6], &costs).limits(&[4, 10]).priority(1);
//! let classes = [chilled, Class::new(&[20], &costs)];
//! let best = Classes::new(&classes, &[10, 10]).solve_with(&Options::new())?;
//!
//! // Rows are numbered class after class.
//! assert_eq!((best.placed(), best.cost()), (20, 60));
//! assert_eq!((best.left_over()[0].row(), best.left_over()[0].amount()), (1, 6));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod block;
mod blocks;
mod bottleneck;
mod budget;
mod problem;
mod restated;
mod scan;
mod surplus;
mod weights;

pub use budget::Budgeted;
pub use problem::{Class, Classes};
pub use restated::Restated;
