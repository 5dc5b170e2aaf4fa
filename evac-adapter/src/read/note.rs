//! Faults and warnings, each with its place in a file.

use std::fmt::{self, Write};

use super::limits;

/// One fault or warning. It displays as one line: the place, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    file: String,
    row: Option<Line>,
    column: Option<String>,
    message: String,
}

impl Note {
    /// The name of the file, with the sheet if it is a workbook. Empty if no file is concerned.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The row as a spreadsheet numbers it, or the GeoJSON feature, counted from 1.
    pub fn row(&self) -> Option<usize> {
        self.row.map(|(Line::Row(number) | Line::Feature(number))| number as usize)
    }

    /// The header of the column.
    pub fn column(&self) -> Option<&str> {
        self.column.as_deref()
    }

    /// The cause and the remedy, in English. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.file)?;
        if let Some(row) = self.row {
            write!(f, ", {row}")?;
        }
        if let Some(column) = &self.column {
            write!(f, ", column {}", Quoted(column))?;
        }
        write!(f, "{}{}", if self.file.is_empty() { "" } else { ": " }, self.message)
    }
}

/// Why tables could not be read. It displays one fault a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    faults: Vec<Note>,
}

impl Error {
    /// The faults: at least one, and at most 20 for each file, followed by a count of the rest.
    pub fn faults(&self) -> &[Note] {
        &self.faults
    }

    pub(super) fn new(file: &str, message: impl Into<String>) -> Self {
        Self::from(Place::file(file).note(message))
    }

    /// `faults` is not empty.
    pub(super) fn of(faults: Vec<Note>) -> Self {
        Self { faults }
    }

    /// `messages` is not empty.
    pub(super) fn all(place: Place<'_>, messages: Vec<String>) -> Self {
        Self { faults: messages.into_iter().map(|message| place.note(message)).collect() }
    }

    /// Both values, or the faults of both.
    pub(super) fn both<A, B>(a: Result<A, Self>, b: Result<B, Self>) -> Result<(A, B), Self> {
        match (a, b) {
            (Ok(a), Ok(b)) => Ok((a, b)),
            (Err(error), Ok(_)) | (Ok(_), Err(error)) => Err(error),
            (Err(mut first), Err(second)) => {
                first.faults.extend(second.faults);
                Err(first)
            }
        }
    }
}

impl From<Note> for Error {
    fn from(fault: Note) -> Self {
        Self { faults: vec![fault] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, fault) in self.faults.iter().enumerate() {
            write!(f, "{}{fault}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// A record's number in the user's terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Row(u32),
    Feature(u32),
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Row(number) => write!(f, "row {number}"),
            Self::Feature(number) => write!(f, "feature {number}"),
        }
    }
}

/// Where a note points.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub file: &'a str,
    pub row: Option<Line>,
    pub column: Option<&'a str>,
}

impl<'a> Place<'a> {
    pub fn file(file: &'a str) -> Self {
        Self { file, row: None, column: None }
    }

    pub fn note(self, message: impl Into<String>) -> Note {
        let column = self.column.filter(|header| !header.is_empty()).map(str::to_owned);
        Note { file: self.file.to_owned(), row: self.row, column, message: message.into() }
    }
}

/// Collects the faults of one file. Messages are built only for what is listed.
pub(super) struct Log<'w> {
    file: String,
    faults: Vec<Note>,
    fault_count: usize,
    skip_count: usize,
    skip_incomplete: bool,
    warnings: &'w mut Vec<Note>,
}

impl<'w> Log<'w> {
    pub fn new(file: &str, skip_incomplete: bool, warnings: &'w mut Vec<Note>) -> Self {
        let file = file.to_owned();
        Self { file, faults: Vec::new(), fault_count: 0, skip_count: 0, skip_incomplete, warnings }
    }

    pub fn warn(&mut self, place: Place<'_>, message: impl Into<String>) {
        self.warnings.push(place.note(message));
    }

    #[cold]
    pub fn fault(&mut self, place: Place<'_>, message: impl FnOnce() -> String) {
        self.fault_count += 1;
        if self.fault_count <= limits::LISTED_FAULTS {
            self.faults.push(place.note(message()));
        }
    }

    /// A fault that `--skip-incomplete` turns into a row left out.
    #[cold]
    pub fn incomplete(&mut self, place: Place<'_>, cause: impl FnOnce() -> String) {
        if self.skip_incomplete {
            self.skip(place, cause);
        } else {
            self.fault(place, || {
                format!("{}. Correct it, or leave it out with --skip-incomplete", cause())
            });
        }
    }

    #[cold]
    pub fn skip(&mut self, place: Place<'_>, cause: impl FnOnce() -> String) {
        self.skip_count += 1;
        if self.skip_count <= limits::LISTED_SKIPS {
            self.warn(place, format!("left out: {}", cause()));
        }
    }

    /// Whether there are so many faults that reading on would tell the user nothing new.
    pub fn is_full(&self) -> bool {
        self.fault_count >= limits::COUNTED_FAULTS
    }

    pub fn is_clean(&self) -> bool {
        self.fault_count == 0
    }

    pub fn finish(mut self) -> Result<(), Error> {
        let place = Place::file(&self.file);
        if let Some(more @ 1..) = self.skip_count.checked_sub(limits::LISTED_SKIPS) {
            self.warnings.push(place.note(format!("{more} more rows were left out")));
        }
        self.faults.sort_by_key(Note::row);
        if let Some(more @ 1..) = self.fault_count.checked_sub(limits::LISTED_FAULTS) {
            let at_least = if self.is_full() { "at least " } else { "" };
            self.faults.push(place.note(format!("and {at_least}{more} more")));
        }
        if self.faults.is_empty() { Ok(()) } else { Err(Error { faults: self.faults }) }
    }
}

/// A user's text within a message: short, on one line, and harmless to a terminal.
pub(super) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut letters = self.0.chars();
        f.write_char('"')?;
        for letter in letters.by_ref().take(60) {
            if letter.is_control() {
                write!(f, "{}", letter.escape_debug())?;
            } else {
                f.write_char(letter)?;
            }
        }
        f.write_str(if letters.next().is_some() { "…\"" } else { "\"" })
    }
}

/// The first dozen texts, quoted and separated by commas.
pub(super) fn list<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let mut texts = texts.into_iter();
    let mut shown: Vec<_> = texts.by_ref().take(12).map(|text| Quoted(text).to_string()).collect();
    shown.extend(texts.next().map(|_| "…".to_owned()));
    shown.join(", ")
}
