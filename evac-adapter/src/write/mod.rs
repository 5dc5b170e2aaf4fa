//! An [`Outcome`] as text, JSON, tables and a map layer.
//!
//! Every function buffers and flushes its own output, streams it in time linear in what it writes,
//! and fails only if `out` does. The same outcome always gives the same bytes.
//!
//! The tables are UTF-8 CSV with a byte-order mark, which Excel needs for accents. A text that a
//! spreadsheet would take for a formula gets an apostrophe in front, which
//! [`read`](crate::read) removes again. Columns of names come last, and only if the city has names.

mod crowds;
mod edits;
pub(crate) mod geojson;
pub(crate) mod json;
pub(crate) mod number;
mod on_the_map;
pub(crate) mod summary;
pub(crate) mod table;
pub(crate) mod tables;

use std::io::{self, BufWriter, Write};

#[cfg(feature = "catchments")]
pub use geojson::catchments_geojson;
pub use geojson::geojson;
#[cfg(feature = "roads")]
pub use geojson::streets_geojson;
pub use json::json;
pub use summary::{explanation, summary};
pub use tables::{edits_csv, plan_csv, shelters_csv, times_csv, unplaced_csv};

use crate::{Audit, Edit, Outcome};

/// Calls `visit` with each edit and the ids of its moves' buildings.
///
/// Edits by saving jump all over a large city. Looking up many ids in one tight loop lets their
/// cache misses overlap.
fn each_edit(
    outcome: &Outcome<'_>,
    mut visit: impl FnMut(Edit<'_>, &[&str]) -> io::Result<()>,
) -> io::Result<()> {
    let mut edits = outcome.audit().into_iter().flat_map(Audit::edits).peekable();
    let (mut buildings, mut ids) = (Vec::new(), Vec::new());
    while edits.peek().is_some() {
        let batch: Vec<_> = edits.by_ref().take(128).collect();
        buildings.extend(batch.iter().flat_map(Edit::moves).map(|step| step.building));
        ids.clear();
        ids.extend(buildings.drain(..).map(|building| outcome.city().building_id(building)));
        let mut start = 0;
        for edit in batch {
            let end = start + edit.moves().len();
            visit(edit, &ids[start..end])?;
            start = end;
        }
    }
    Ok(())
}

fn buffered<W: Write>(
    out: W,
    write: impl FnOnce(&mut BufWriter<W>) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    out.flush()
}
