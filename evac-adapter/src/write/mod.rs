//! An [`Outcome`](crate::Outcome) as text, JSON, tables and a map layer.
//!
//! Every function buffers and flushes its own output, streams it in time linear in what it writes,
//! and fails only if `out` does. The same outcome always gives the same bytes.
//!
//! The tables are UTF-8 CSV with a byte-order mark, which Excel needs for accents. A text that a
//! spreadsheet would take for a formula gets an apostrophe in front, which
//! [`read`](crate::read) removes again. Columns of names come last, and only if the city has names.

mod geojson;
mod json;
mod number;
mod summary;
mod tables;

use std::io::{self, BufWriter, Write};

pub use geojson::geojson;
pub use json::json;
pub use summary::{explanation, summary};
pub use tables::{edits_csv, plan_csv, shelters_csv, times_csv, unplaced_csv};

fn buffered<W: Write>(
    out: W,
    write: impl FnOnce(&mut BufWriter<W>) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    out.flush()
}
