//! The DIMACS text formats for problems (`p min`) and their solutions.
//!
//! Files number nodes from 1, so the file's node `k` is `NodeId::new(k - 1)`. Arcs keep the file's
//! order. An upper bound of -1 over a lower bound of 0 or more means no limit.
//!
//! ```
//! use mcf_core::{Problem, dimacs};
//!
//! let text = "p min 2 1\nn 1 4\nn 2 -4\na 1 2 0 10 3\n";
//! let problem: Problem = dimacs::read(text.as_bytes())?;
//! let solution = problem.solve()?;
//!
//! let mut out = Vec::new();
//! dimacs::write_solution(&mut out, &problem, solution.cost(), solution.flows())?;
//! assert_eq!(out, b"s 12\nf 1 2 4\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # What is read
//! Lines may end in LF, CRLF or CR, the last in nothing. Fields are set apart by spaces or tabs.
//! Blank lines and comments (from `c`, `#` or `%`) may stand anywhere, and node and arc lines in any
//! order. The text may be UTF-8, or UTF-16 with a byte-order mark, and with the `gzip` feature it
//! may be gzipped. Integer types take `7`, `+7` and `7.0`; float types take any finite decimal.
//!
//! # Limits
//! | what | at most |
//! |---|---|
//! | nodes | 2^28, and 2^20 plus 8 for each node or arc line |
//! | arcs | 2^29 |
//! | a line | 65,536 bytes |
//! | text, once decompressed | 64 MiB plus 256 bytes for each line of data before it |
//!
//! Memory grows with the lines read, never with what a header claims.

mod decode;
mod lines;
mod read;
mod solution;
mod write;

pub use read::read;
pub use solution::{StatedSolution, read_solution};
pub use write::{write, write_solution};

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Reading, decompressing or writing failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),

    /// The text breaks the format or one of its [limits](self#limits).
    #[error("line {line}: {reason}")]
    #[non_exhaustive]
    Malformed {
        /// The line, counted from 1.
        line: u64,
        /// What was expected and what was found.
        reason: String,
    },

    /// What was to be written is invalid, or DIMACS has no way to state it.
    #[error(transparent)]
    Unwritable(#[from] crate::Error),
}
