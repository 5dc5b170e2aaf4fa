//! Seeded property tests of the public API, and tests that run the `mcf` program.

mod brute;
mod certificate;
#[cfg(feature = "cli")]
mod cli;
mod cycles;
mod derived;
mod dimacs;
mod dynamic;
mod examples;
mod floats;
mod generate;
mod graph;
mod limits;
mod solvers;
mod warm;
