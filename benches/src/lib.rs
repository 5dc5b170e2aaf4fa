//! Instance generators for the benchmarks.
