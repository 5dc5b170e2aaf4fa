//! Finds the delimiter and the header of a sheet, and walks the rows below it.

use std::cmp::Reverse;

use super::file::{Origin, Row, Rows, Sheet};
use super::limits;
use super::note::{Error, Log, Place};

/// Says how much a row looks like the header that is wanted; 0 is not at all.
pub(super) type Score<'s> = &'s dyn Fn(&Row<'_>) -> usize;

pub(super) struct Table<'a> {
    pub name: &'a str,
    pub origin: Origin,
    /// In a table without a header, its cells are empty.
    pub header: Row<'a>,
    pub score: usize,
    from_header: Rows<'a>,
    body: Rows<'a>,
    /// A row above the header that is as wide as it, and so may be data.
    wide_row_above: Option<u32>,
}

impl<'a> Table<'a> {
    /// Takes the delimiter and the row that score highest; among equals, the earliest row.
    pub fn find(sheet: &'a Sheet<'_>, score: Score<'_>) -> Result<Self, Error> {
        let delimiters: &[u8] = if sheet.origin == Origin::Text { b",;\t|" } else { b"," };
        let is_geojson = matches!(sheet.origin, Origin::GeoJson(_));
        let depth = if is_geojson { 1 } else { limits::ROWS_ABOVE_HEADER + 1 };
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
            Origin::GeoJson(_) => self.whole(),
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
        let mut previous = expected;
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
                visit(&row, log);
            }
            previous = found;
        }
    }
}
