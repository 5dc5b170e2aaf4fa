//! Columns of yes and no.

use crate::read::file::Row;
use crate::read::names::{self, fold};
use crate::read::note::{Log, Quoted};
use crate::read::table::Table;
use crate::read::value;

/// Reads one column. Whatever does not plainly say yes is no.
pub(super) struct Marks {
    pub column: usize,
    /// A cross is a tick where it stands among blanks, and a refusal beside any other yes.
    cross_is_yes: bool,
    /// The first cell that is neither yes nor no, and how many there are.
    doubted: Option<(u32, String, usize)>,
}

fn is_cross(text: &str) -> bool {
    matches!(text, "x" | "X" | "ｘ" | "Ｘ")
}

fn meaning(text: &str) -> Option<bool> {
    let word = fold(text);
    match (text, value::rough_number(text)) {
        ("○" | "◯" | "〇" | "◎" | "●" | "o" | "O" | "Ｏ" | "✓" | "✔" | "√" | "☑", _) => {
            Some(true)
        }
        ("×" | "✕" | "✖" | "✗" | "✘" | "☐", _) => Some(false),
        (_, Some(number)) => [0.0, 1.0].contains(&number).then_some(number == 1.0),
        _ if names::YES.has(&word) => Some(true),
        _ => (value::is_blank(text) || names::NO.has(&word)).then_some(false),
    }
}

impl Marks {
    pub fn new(table: &Table<'_>, column: usize) -> Self {
        let is_other_yes = |text: &str| !is_cross(text) && meaning(text) == Some(true);
        Self { column, cross_is_yes: !table.any_cell(column, is_other_yes), doubted: None }
    }

    pub fn read(&mut self, row: &Row<'_>) -> bool {
        let text = row.text(self.column);
        let meaning =
            if is_cross(text) { self.cross_is_yes.then_some(true) } else { meaning(text) };
        meaning.unwrap_or_else(|| {
            self.doubted.get_or_insert_with(|| (row.number, text.to_owned(), 0)).2 += 1;
            false
        })
    }

    pub fn finish(self, table: &Table<'_>, log: &mut Log<'_>) {
        let Some((row, text, count)) = self.doubted else { return };
        let message = format!(
            "{} is neither yes nor no, so it and its like count as no: {count} in all",
            Quoted(&text)
        );
        log.warn(table.at(row, self.column), message);
    }
}
