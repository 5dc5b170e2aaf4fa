//! The transportation solver, against the general solver, brute force and its own proof.

mod case;
mod classes;
mod input;
mod oracle;
mod random;
mod residual;
mod shipping;
mod timed;
mod warm;
