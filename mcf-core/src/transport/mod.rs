//! The transportation problem, for up to many millions of rows, with costs computed on demand.
//!
//! [`Transport`] sends the supplies of rows to columns of limited capacity. [`Costs`] says what a
//! unit costs, from a closure, a list, points or a network, and no matrix is ever stored.
//!
//! ```
//! use mcf_core::transport::{Costs, Shipment, Transport};
//!
//! let farms = [[0.0, 0.0], [3.0, 0.0]];
//! let silos = [[0.0, 4.0], [3.0, 12.0]];
//! let costs = Costs::euclidean(&farms, &silos, 1000.0)?;
//! let best = Transport::new(&[5, 5], &[6, 9], &costs).solve()?;
//!
//! let sent = [Shipment::new(0, 0, 5), Shipment::new(1, 0, 1), Shipment::new(1, 1, 4)];
//! assert_eq!((best.shipments(), best.cost()), (&sent[..], 73_000));
//! assert_eq!(best.prices(), [7000, 0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod allocation;
mod assemble;
mod cheapest;
pub(crate) mod costs;
mod exchange;
mod fewest_moves;
pub(crate) mod given;
pub(crate) mod groups;
mod level;
pub(crate) mod limits;
mod parts;
pub(crate) mod pricing;
mod problem;
pub(crate) mod residual;
pub(crate) mod rules;
mod shortage;
mod simplex;
mod solve;
#[cfg(test)]
mod tests;
mod ties;
mod warm;

pub use crate::matrix::{Matrix, Shipping, assign, ship, ship_matrix};
pub use allocation::{Allocation, Bottleneck, Gain, LeftOver, Shipment};
pub use costs::{Costs, Distance, PathStep, Paths, Target, TimedNetwork};
pub use exchange::{Exchange, Exchanges, Shift};
pub use problem::Transport;
pub use residual::{ColumnCancelling, ColumnCycle, ColumnEdge, ColumnResidual};
#[allow(deprecated)]
pub use warm::WarmTransport;
