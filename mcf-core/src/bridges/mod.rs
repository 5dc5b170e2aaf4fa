//! Problems in other people's forms.

pub mod dimacs;
pub mod graph;
