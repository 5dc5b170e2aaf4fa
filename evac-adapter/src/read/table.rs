//! Finds the delimiter and the header of a sheet, and walks the rows below it.

use std::cmp::Reverse;

use super::count_words::is_unit;
use super::file::{Merged, Origin, Row, Rows, Sheet};
use super::limits;
use super::note::{Error, Log, Place, Quoted, Warnings, list};
use super::numerals::is_number;
use super::options::Settings;

/// Says how much a row looks like the header that is wanted; 0 is not at all.
pub(super) type Score<'s> = &'s dyn Fn(&Row<'_>) -> usize;

pub(super) struct Table<'a> {
    pub sheet: &'a Sheet<'a>,
    pub name: &'a str,
    pub origin: Origin,
    /// In a table without a header, its cells are empty.
    pub header: Row<'a>,
    /// The rest of a header that takes two rows.
    other_header: Row<'a>,
    pub score: usize,
    from_start: Rows<'a>,
    from_header: Rows<'a>,
    body: Rows<'a>,
    /// A row above the header that is as wide as it, and so may be data.
    wide_row_above: Option<u32>,
}

impl<'a> Table<'a> {
    /// Takes the delimiter and the row that score highest; among equals, the earliest row.
    pub fn find(sheet: &'a Sheet<'_>, score: Score<'_>) -> Result<Self, Error> {
        let delimiters: &[u8] = if sheet.origin == Origin::Text { b",;\t|" } else { b"," };
        let is_layer = matches!(sheet.origin, Origin::Layer { .. });
        let depth = if is_layer { 1 } else { limits::ROWS_ABOVE_HEADER + 1 };
        let (mut best, mut best_key, mut malformed) = (None, None, None);
        let empty = || Error::new(&sheet.name, "the table is empty. Export it again");
        for &delimiter in delimiters {
            let (mut rows, mut row) = (Rows::new(&sheet.text, delimiter), Row::default());
            let mut widest = (0, 0);
            for _ in 0..depth {
                let from_header = rows.clone();
                match rows.read(&mut row) {
                    Ok(true) => {}
                    Ok(false) if widest.0 == 0 => return Err(empty()),
                    Ok(false) => break,
                    Err(cause) => {
                        malformed = malformed.or(Some((row.number, cause)));
                        break;
                    }
                }
                let (score, width) = (score(&row), row.width());
                let key = Some((score, width > 1, Reverse(row.number), width));
                if key > best_key {
                    best_key = key;
                    best = Some(Self {
                        sheet,
                        other_header: Row::default(),
                        from_start: Rows::new(&sheet.text, delimiter),
                        name: &sheet.name,
                        origin: sheet.origin,
                        header: row.clone(),
                        score,
                        from_header,
                        body: rows.clone(),
                        wide_row_above: (widest.0 >= width.max(3)).then_some(widest.1),
                    });
                }
                widest = widest.max((width, row.number));
            }
        }
        best.ok_or_else(|| match malformed {
            Some((number, cause)) => {
                let row = Some(sheet.origin.line(number));
                Place { file: &sheet.name, row, column: None }.note(cause.to_string()).into()
            }
            None => empty(),
        })
    }

    /// Takes the row that was found as the first row of data.
    pub fn without_header(mut self) -> Self {
        self.header.cells.fill_with(Default::default);
        Self { body: self.from_header.clone(), ..self }
    }

    /// Joins a header that takes two rows. `known` counts the names in a row that are recognised.
    pub fn with_whole_header(
        mut self,
        score: Score<'_>,
        known: Score<'_>,
        warnings: &mut Warnings,
    ) -> Self {
        if matches!(self.origin, Origin::Layer { .. }) {
            return self;
        }
        let has_numbers = |row: &Row<'_>| row.texts().any(is_number);
        let above = self.rows_above().last().filter(|row| row.number + 1 == self.header.number);
        if let Some(above) = above.filter(|row| row.width() > 1 && !has_numbers(row)) {
            let joined = join(&above, &self.header, known);
            if score(&joined) > self.score {
                (self.score, self.wide_row_above) = (score(&joined), None);
                self.other_header = std::mem::replace(&mut self.header, joined);
            }
        }
        let (mut rest, mut below, mut next) = (self.body.clone(), Row::default(), Row::default());
        let is_value = |text: &str| {
            is_number(text) || (text.starts_with(|c: char| c.is_ascii_digit()) && !is_unit(text))
        };
        let is_text_over_numbers = matches!(rest.read(&mut below), Ok(true))
            && !below.texts().any(is_value)
            && matches!(rest.clone().read(&mut next), Ok(true))
            && has_numbers(&next);
        if !is_text_over_numbers {
            return self;
        }
        let joined = join(&self.header, &below, known);
        let is_remark = |text: &str| text.is_empty() || text.starts_with(['(', '[', '（']);
        let has_units = below.texts().all(is_remark)
            || (below.text(0).is_empty() && below.texts().any(is_unit));
        if score(&joined) > self.score {
            self.score = score(&joined);
            let upper = std::mem::replace(&mut self.header, joined);
            let others = below.cells.iter_mut().zip(upper.cells).zip(self.header.texts());
            others
                .filter(|((lower, _), own)| lower.text == *own)
                .for_each(|((lower, upper), _)| *lower = upper);
        } else if known(&below) >= 2 || below.text(0) == "Geography" || has_units {
            // The US Census follows the codes of its columns with a row that spells them out.
            warnings
                .push(self.at_row(below.number).note("this is a second row of headers, not data"));
        } else {
            return self;
        }
        Self { other_header: below, body: rest, ..self }
    }

    /// The titles and remarks above the header.
    pub fn rows_above(&self) -> impl Iterator<Item = Row<'a>> {
        let mut rows = self.from_start.clone();
        let next = move || {
            let mut row = Row::default();
            matches!(rows.read(&mut row), Ok(true)).then_some(row)
        };
        std::iter::from_fn(next).take_while(|row| row.number < self.header.number)
    }

    /// All that stands over a column, in both rows of the header.
    pub fn title(&self, column: usize) -> String {
        match [&self.header, &self.other_header].map(|row| row.text(column)) {
            [own, other] if other.is_empty() || own == other => own.to_owned(),
            [own, other] => format!("{own} {other}"),
        }
    }

    /// Warns of hidden rows, and refuses formulas in these columns that were never calculated.
    pub fn check_cells(
        &self,
        columns: &[usize],
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<(), Error> {
        let marks = &self.sheet.marks;
        let mut hidden = Vec::new();
        self.peek(|row| {
            hidden
                .extend(marks.hidden_rows.binary_search(&row.number).is_ok().then_some(row.number));
            Some(&row.number) < marks.hidden_rows.last()
        });
        if let Some(&first) = hidden.first() {
            let more = if hidden.len() > 1 {
                format!(", as are {} more", hidden.len() - 1)
            } else {
                String::new()
            };
            warnings.push(self.at_row(first).note(format!(
                "this row is hidden or filtered out, but is read{more}. To leave rows out, delete \
                 them, or use --building-where or --shelter-where"
            )));
        }
        let used: std::collections::HashSet<_> = columns.iter().collect();
        let mut formulas = marks
            .uncalculated
            .iter()
            .filter(|(row, c)| *row >= self.header.number && used.contains(c));
        let Some(&(row, column)) = formulas.next() else { return Ok(()) };
        let cause = match formulas.count() {
            0 => "this formula was never calculated".to_owned(),
            more => format!("this formula and {more} more were never calculated"),
        };
        if settings.accept_uncalculated {
            warnings
                .push(self.at(row, column).note(format!("{cause}, and so read as 0 or as empty")));
            return Ok(());
        }
        Err(Error::from(self.at(row, column).note(format!(
            "{cause}. Open the workbook in a spreadsheet program, recalculate and save it, or read \
             them as 0 or empty with --accept-uncalculated"
        ))))
    }

    /// Whether a cell only repeats one further up, with which it is merged.
    #[inline]
    pub fn is_merged_into_above(&self, row: u32, column: usize) -> bool {
        let merges = &self.sheet.marks.merges;
        let before = merges.partition_point(|&(c, first, _)| (c, first) < (column, row));
        merges[..before].last().is_some_and(|&(c, _, last)| c == column && row <= last)
    }

    pub fn any_cell(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let mut found = false;
        self.peek(|row| {
            found = test(row.text(column));
            !found
        });
        found
    }

    /// The first of a column's different texts.
    pub fn distinct(&self, column: usize, most: usize) -> Vec<String> {
        let mut seen: Vec<String> = Vec::new();
        self.peek(|row| {
            if !seen.iter().any(|text| text == row.text(column)) {
                seen.push(row.text(column).to_owned());
            }
            seen.len() < most
        });
        seen
    }

    /// A clause that says what a column holds.
    pub fn contents(&self, column: usize) -> String {
        let texts = self.distinct(column, 13);
        format!("{} holds {}", Quoted(self.header.text(column)), list(texts.iter().map(|it| &**it)))
    }

    pub fn first_rows(&self, count: usize) -> Vec<Row<'a>> {
        let mut rows = Vec::new();
        self.peek(|row| {
            rows.push(row.clone());
            rows.len() < count
        });
        rows
    }

    pub fn delimiter(&self) -> Option<u8> {
        (self.origin == Origin::Text).then(|| self.body.delimiter())
    }

    /// Whether a cell was stored as a number, and so is written with a decimal point.
    pub fn is_typed(&self, row: &Row<'_>, column: usize) -> bool {
        self.origin != Origin::Text && row.cells.get(column).is_some_and(|cell| !cell.quoted)
    }

    pub fn whole(&self) -> Place<'a> {
        Place::file(self.name)
    }

    pub fn at_header(&self) -> Place<'a> {
        match self.origin {
            Origin::Layer { .. } => self.whole(),
            Origin::Text | Origin::Workbook => self.at_row(self.header.number),
        }
    }

    pub fn at_row(&self, number: u32) -> Place<'a> {
        Place { row: Some(self.origin.line(number)), ..self.whole() }
    }

    pub fn at(&self, number: u32, column: usize) -> Place<'_> {
        Place { column: Some(self.header.text(column)), ..self.at_row(number) }
    }

    /// Looks through the rows until `visit` returns false. Faults are left to [`Self::each_row`].
    pub fn peek(&self, mut visit: impl FnMut(&Row<'a>) -> bool) {
        let (mut rows, mut row) = (self.body.clone(), Row::default());
        while matches!(rows.read(&mut row), Ok(true)) && visit(&row) {}
    }

    /// Visits each row whose cells line up with the header, and logs the others.
    pub fn each_row(&self, log: &mut Log<'_>, mut visit: impl FnMut(&Row<'a>, &mut Log<'_>)) {
        if let Some(number) = self.wide_row_above {
            let message = format!("not read, since row {} is the header", self.header.number);
            log.warn(self.at_row(number), message);
        }
        let (mut rows, mut row) = (self.body.clone(), Row::default());
        let (expected, is_text) = (self.header.cells.len(), self.origin == Origin::Text);
        let (mut previous, mut merged) = (expected, Merged::new(&self.sheet.marks.merges));
        while !log.is_full() {
            match rows.read(&mut row) {
                Ok(true) => {}
                Ok(false) => break,
                Err(cause) => return log.fault(self.at_row(row.number), || cause.to_string()),
            }
            let found = row.cells.len();
            if is_text && found > expected && row.width() > expected {
                log.fault(self.at_row(row.number), || {
                    let (found, mark) = (row.width(), char::from(rows.delimiter()));
                    format!(
                        "{found} cells, but {expected} columns. Quote any cell that holds {mark:?}"
                    )
                });
            } else if found < previous.min(expected) && found > 1 && rows.ended_abruptly() {
                log.fault(self.at_row(row.number), || {
                    format!(
                        "the file is cut short after {found} of {expected} cells. Export it again"
                    )
                });
            } else {
                merged.fill(&mut row);
                visit(&row, log);
            }
            previous = found;
        }
    }
}

/// One header from two rows. The lower cell wins if it is recognised, or the upper one is empty.
fn join<'a>(upper: &Row<'a>, lower: &Row<'a>, known: Score<'_>) -> Row<'a> {
    let mut joined = Row { number: lower.number, cells: upper.cells.clone() };
    joined.cells.resize(upper.cells.len().max(lower.cells.len()), Default::default());
    for (own, cell) in joined.cells.iter_mut().zip(&lower.cells).take(limits::PROPERTIES) {
        if own.text.is_empty() || known(&Row { number: 0, cells: vec![cell.clone()] }) > 0 {
            *own = cell.clone();
        }
    }
    joined
}
