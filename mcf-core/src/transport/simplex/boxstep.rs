//! Dual stabilisation: the boxstep method of Marsten, Hogan and Blankenship (1975).
//!
//! Good prices are known at the start, from a coarser level or an earlier solve. A plain simplex throws
//! them away: small errors add up along the paths of one huge tree, and an unplaced unit sends a whole
//! subtree to the big M. So each price is first confined to a box around its estimate. In the primal,
//! a column may then overflow at the box's ceiling, and leave room at its floor. The basis is many
//! small trees, and pivots are local and cheap. The box moves to the new prices and widens, until
//! it confines none of them.

use crate::transport::level::Level;
use crate::transport::limits::{BIG_M, SHORTFALL};

/// Above any price, so that nothing overflows at it.
const HIGHEST: i64 = BIG_M + SHORTFALL;

/// A radius that confines nothing.
const OPEN: i64 = HIGHEST + SHORTFALL;
/// The radius doubles this often, while most columns settle.
const DOUBLINGS: u32 = 8;
/// Then it quadruples, for a few columns in sparse parts. After this many steps in all the box opens:
/// what is still out of place may need the big M.
const STEPS: u32 = 13;

pub(super) struct PriceBox {
    /// The floor and ceiling of each column's price.
    pub(super) bounds: Vec<[i64; 2]>,
    /// How far they are from the estimates.
    radius: i64,
    steps: u32,
}

/// The floor of a price in the problem itself: what the slack row pays, negated.
pub(super) fn true_floor(level: &Level, column: usize) -> i64 {
    if level.min_load(column) > 0 { -SHORTFALL } else { 0 }
}

impl PriceBox {
    /// The problem's own bounds.
    pub(super) fn open(level: &Level) -> Self {
        let bounds = (0..level.root() as usize).map(|column| [true_floor(level, column), HIGHEST]);
        Self { bounds: bounds.collect(), radius: OPEN, steps: STEPS }
    }

    pub(super) fn around(level: &Level, prices: &[i64], radius: i64) -> Self {
        let (mut bounds, radius) = (Self::open(level).bounds, radius.clamp(1, OPEN));
        for ([floor, ceiling], price) in bounds.iter_mut().zip(prices) {
            let price = *price.clamp(floor, ceiling);
            (*floor, *ceiling) = ((price - radius).max(*floor), (price + radius).min(*ceiling));
        }
        Self { bounds, radius, steps: 0 }
    }

    pub(super) fn radius(&self) -> i64 {
        self.radius
    }

    pub(super) fn is_open(&self) -> bool {
        self.radius == OPEN
    }

    /// The next step: a wider box, around these prices.
    pub(super) fn widen(&mut self, level: &Level, prices: &[i64]) {
        let radius = match self.steps {
            ..DOUBLINGS => self.radius.saturating_mul(2),
            DOUBLINGS..STEPS => self.radius.saturating_mul(4),
            _ => OPEN,
        };
        *self = Self { steps: STEPS.min(self.steps + 1), ..Self::around(level, prices, radius) };
    }
}
