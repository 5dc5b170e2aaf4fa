//! Faults and warnings, each with its place in a file.

use std::collections::BTreeSet;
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

    /// The row as a spreadsheet numbers it, or a layer's feature, counted from 1.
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

/// The warnings of all files so far.
#[derive(Debug)]
pub(super) struct Warnings {
    notes: Vec<Note>,
    /// The rows that were left out as incomplete.
    pub skipped: usize,
    /// How many of those are listed for one file.
    pub listed_skips: usize,
    /// How plans have named shelters that the filters exclude.
    pub excluded_shelters: BTreeSet<String>,
}

impl Default for Warnings {
    fn default() -> Self {
        Self {
            notes: Vec::new(),
            skipped: 0,
            listed_skips: limits::LISTED_SKIPS,
            excluded_shelters: BTreeSet::new(),
        }
    }
}

impl Warnings {
    pub fn push(&mut self, note: Note) {
        self.notes.push(note);
    }

    pub fn absorb(&mut self, other: &Self) {
        self.notes.extend_from_slice(&other.notes);
        self.skipped += other.skipped;
        self.excluded_shelters.extend(other.excluded_shelters.iter().cloned());
    }

    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

const LEFT_OUT: &str = "left out: ";

/// Collects the faults of one file. Messages are built only for what is listed.
pub(super) struct Log<'w> {
    file: String,
    faults: Vec<Note>,
    fault_count: usize,
    skip_count: usize,
    skip_incomplete: bool,
    /// Where the last incomplete cell was. A row may have several.
    last_incomplete: Option<Line>,
    first_skip: Option<Note>,
    pub warnings: &'w mut Warnings,
}

impl<'w> Log<'w> {
    pub fn new(file: &str, skip_incomplete: bool, warnings: &'w mut Warnings) -> Self {
        let (file, faults, last_incomplete) = (file.to_owned(), Vec::new(), None);
        Self {
            file,
            faults,
            fault_count: 0,
            skip_count: 0,
            skip_incomplete,
            last_incomplete,
            first_skip: None,
            warnings,
        }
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

    /// A fault of the whole table. If rows were left out, it says why in place of their warnings.
    pub fn fault_for_all(&mut self, place: Place<'_>, cause: String) {
        let Some(first) = self.first_skip.take() else { return self.fault(place, || cause) };
        let (all, row) =
            (self.skip_count, first.row.map_or(String::new(), |row| format!(" in {row}")));
        let column = first.column.map_or(String::new(), |c| format!(", column {}", Quoted(&c)));
        self.warnings
            .notes
            .retain(|note| note.file != self.file || !note.message.starts_with(LEFT_OUT));
        self.skip_count = 0;
        self.fault(place, || {
            let why = first.message;
            format!("{cause}: --skip-incomplete would leave out all {all}. Correct them, as{row}{column}: {why}")
        });
    }

    /// Ends a walk through the rows.
    pub fn stop(&mut self) {
        self.fault_count = limits::COUNTED_FAULTS;
    }

    /// A fault that `--skip-incomplete` turns into a row left out.
    #[cold]
    pub fn incomplete(&mut self, place: Place<'_>, cause: impl FnOnce() -> String) {
        if self.skip_incomplete {
            self.warnings.skipped += usize::from(self.last_incomplete != place.row);
            self.last_incomplete = place.row;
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
        if self.skip_count <= self.warnings.listed_skips.max(1) {
            let cause = cause();
            if self.skip_count <= self.warnings.listed_skips {
                self.warn(place, format!("{LEFT_OUT}{cause}"));
            }
            self.first_skip.get_or_insert_with(|| place.note(cause));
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
        if let Some(more @ 1..) = self.skip_count.checked_sub(self.warnings.listed_skips) {
            self.warnings.push(
                place.note(format!("{more} more rows were left out, {} in all", self.skip_count)),
            );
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

/// Another library's message, which may quote text of any length, made fit for one of ours.
pub(super) fn shortened(cause: impl fmt::Display) -> String {
    cause.to_string().chars().take(200).filter(|letter| !letter.is_control()).collect()
}

/// The first dozen texts, quoted and separated by commas.
pub(super) fn list<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let mut texts = texts.into_iter();
    let mut shown: Vec<_> = texts.by_ref().take(12).map(|text| Quoted(text).to_string()).collect();
    shown.extend(texts.next().map(|_| "…".to_owned()));
    shown.join(", ")
}
