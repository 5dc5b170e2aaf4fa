//! The `evac` program.

fn main() {}
