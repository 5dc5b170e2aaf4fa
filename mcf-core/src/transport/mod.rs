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
mod costs;
mod exchange;
mod fewest_moves;
mod given;
mod level;
mod parts;
mod problem;
mod scan;
mod shipping;
mod shortage;
mod simplex;
mod solve;
mod workers;

pub use allocation::{Allocation, Bottleneck, LeftOver, Shipment};
pub use costs::Costs;
pub use exchange::{Exchange, Exchanges, Shift};
pub use problem::Transport;
pub use shipping::{Shipping, assign, ship, ship_matrix};

use crate::Error;

/// The longest list of any kind. It is below 2^30, so that positions and their doubles fit in a `u32`.
const MOST_ITEMS: usize = 1_000_000_000;

fn check_count(what: &str, count: usize) -> Result<(), Error> {
    if count > MOST_ITEMS {
        return Err(Error::out_of_range(
            what,
            format!("{MOST_ITEMS} entries"),
            "split the problem",
        ));
    }
    Ok(())
}
