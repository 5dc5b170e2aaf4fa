//! Runs the test that each example holds.
#![expect(dead_code, reason = "the examples' `main` functions")]

#[path = "../../examples/earth_mover.rs"]
mod earth_mover;
#[path = "../../examples/production.rs"]
mod production;
#[path = "../../examples/shifts.rs"]
mod shifts;
#[path = "../../examples/warehouses.rs"]
mod warehouses;
