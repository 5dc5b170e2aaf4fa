//! Checks that a header promises people, and no other unit and no multiple of them.

use super::columns::Kind;
use super::count_words::{has_multiplier, has_unknown_remark, judge};
use super::note::{Quoted, Warnings};
use super::table::Table;

/// A fault if the header of a count names another unit, unless the user named that column.
pub(super) fn check(
    table: &Table<'_>,
    column: usize,
    kind: Kind,
    is_named: bool,
    warnings: &mut Warnings,
) -> Result<(), String> {
    let (own, title) = (table.header.text(column), table.title(column));
    let mut warn = |message| warnings.push(table.at_header().note(message));
    let option = kind.option();
    let quoted = Quoted(&title);
    match judge(&title) {
        Some(what) if is_named => {
            warn(format!("{quoted} {what}, but is read as people, as you asked"))
        }
        Some(what) => {
            return Err(format!(
                "{quoted} {what}. Convert it to people with {option} {}, or with /N to divide, or take it as it is with {option} {}",
                Quoted(&format!("{}={own}*N", kind.count().name())),
                Quoted(&format!("{}={own}", kind.count().name()))
            ));
        }
        None if !is_named && has_unknown_remark(own) => {
            warn(format!("{quoted} is read as a number of people. Check that it is one"));
        }
        None => {}
    }
    let above = table.rows_above().collect::<Vec<_>>();
    let over = above.last().filter(|row| row.width() > 1).map(|row| row.text(column));
    let over = over.filter(|text| !title.contains(text) && judge(text).is_some());
    let mut texts = above.iter().flat_map(|row| row.texts().take(100));
    if let Some(text) = over.or_else(|| texts.find(|text| has_multiplier(text, 2))) {
        let text = Quoted(text);
        warn(format!("{text} stands above the table, but {quoted} is read as single people"));
    }
    Ok(())
}
