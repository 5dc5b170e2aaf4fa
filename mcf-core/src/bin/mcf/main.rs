//! The `mcf` program.

fn main() {}
