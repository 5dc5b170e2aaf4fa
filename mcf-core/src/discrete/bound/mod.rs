//! Lower bounds, by Lagrangian relaxation.
//!
//! With x_ij the share of row i in column j, and y_j whether that column is open, the problem is
//!
//! ```text
//! minimise    Σ f_j y_j + Σ s_i c_ij x_ij
//! subject to  Σ_j x_ij = 1,   Σ_i s_i x_ij <= b_j y_j,   least <= Σ y_j <= most
//! ```
//!
//! in which one extra column, the *spill*, takes what may be left over. Pricing each row's equation
//! at a multiplier u_i leaves a knapsack for each column, with a profit of u_i - c_ij for each unit,
//! and then a choice of the most profitable columns. Whatever u is, that gives a bound. The best u
//! gives at least the bound of the linear program with x_ij <= y_j, and more with whole rows, whose
//! knapsacks are 0-1.
//!
//! Bounds are computed in floats, less an allowance for every rounding, and then rounded up.

mod ascent;
mod deduce;
mod knapsack;
mod node;
mod relaxation;

pub(super) use ascent::Average;
pub(super) use knapsack::{Item, Knapsack};
pub(super) use node::{Branch, Node, RowState};
pub(super) use relaxation::{Goal, Relaxation};
