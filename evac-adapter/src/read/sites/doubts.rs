//! Warns of shelters that may not be there as their table lists them.

use std::collections::HashMap;

use super::layout::Layout;
use crate::Sites;
use crate::domain::words::counted;
use crate::read::names::{CLOSED, STATUS, fold};
use crate::read::note::{Quoted, Warnings};
use crate::read::table::Table;

/// `rows` are those of the `sites`.
pub(super) fn warn(
    table: &Table<'_>,
    layout: &Layout<'_>,
    sites: &Sites,
    rows: &[u32],
    warnings: &mut Warnings,
) {
    let is_unheeded = |&column: &usize| {
        STATUS.has(&fold(table.header.text(column)))
            && layout.selection.columns().all(|it| it != column)
    };
    for column in (0..table.header.width()).filter(is_unheeded) {
        let (mut first, mut count) = (None, 0);
        table.peek(|row| {
            if CLOSED.has(&fold(row.text(column))) && rows.binary_search(&row.number).is_ok() {
                first.get_or_insert_with(|| (row.number, row.text(column).to_owned()));
                count += 1;
            }
            true
        });
        if let Some((row, text)) = first {
            let filter = format!("{}!={text}", table.header.text(column));
            warnings.push(table.at(row, column).note(format!(
                "{} used although this says {} or the like. To leave such rows out, give {} {}",
                counted(count, "shelter is", "shelters are"),
                Quoted(&text),
                layout.selection.option,
                Quoted(&filter)
            )));
        }
    }

    // A hall and a gym may share a point, but not a name as well. Without names, the address tells.
    let mut seen = HashMap::new();
    let mut repeats = sites.points.iter().enumerate().filter_map(|(index, point)| {
        // Names that were moved to the ids are distinct.
        let name = layout.name.map_or(sites.address(index), |_| sites.names.get(index));
        let name = Some(name).filter(|it| !it.is_empty())?;
        let first = *seen.entry((point.map(f64::to_bits), name)).or_insert(index);
        (first != index).then_some((first, index))
    });
    if let Some((first, again)) = repeats.next() {
        warnings.push(table.at_row(rows[again]).note(format!(
            "this looks like the same shelter as in {}, so its places may count twice: {} in all. \
             Remove any that is a mistake, or choose with {}",
            table.origin.line(rows[first]),
            counted(1 + repeats.count() as u64, "repeat", "repeats"),
            layout.selection.option
        )));
    }
}
