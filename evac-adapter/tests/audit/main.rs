//! The library's answers, against brute force and against the core's general solver.

mod cases;
mod contest;
mod oracles;
mod properties;
mod town;
