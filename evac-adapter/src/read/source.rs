//! Where a table comes from.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::columns::Columns;
use super::files::Files;
use super::filter::Filter;
use super::format::{Foreign, Format};
use super::limits::{self, SAMPLE_BYTES};
use super::note::Error;

/// A table or a layer to read. The content decides its format, not the name.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) name: String,
    pub(super) sheet: Option<String>,
    pub(super) columns: Columns,
    pub(super) filters: Vec<Filter>,
    pub(super) count: Option<Amount>,
    /// Whether a column of counts wins over `count`.
    pub(super) prefers_column: bool,
    pub(super) blank_count: Option<Amount>,
    /// What messages call the filters, if not as is usual for the table.
    filter_option: Option<&'static str>,
    /// The ids or names of rows that are read even if they fail the filters.
    pub(super) admitted: BTreeSet<String>,
    pub(super) kept: Vec<(Kept, String)>,
    files: Files,
    location: PathBuf,
}

/// A count of people or of places.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Amount {
    Exactly(u64),
    Unlimited,
}

/// What the cells of a kept column hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kept {
    Texts,
    Counts,
    Marks,
}

impl Files {
    /// One of these files, of at most 4 GiB.
    ///
    /// `town.xlsx#Schools` means the sheet `Schools` of `town.xlsx`, unless a file has that very name.
    /// A layer of a GeoPackage or a zip archive is chosen likewise. Any part of a Shapefile stands
    /// for all of them.
    pub fn source(&self, name: impl AsRef<Path>) -> Source {
        let name = name.as_ref();
        let with_sheet = name.to_str().filter(|_| !self.has(name)).and_then(|text| {
            let mut splits = text.match_indices('#').map(|(at, _)| (&text[..at], &text[at + 1..]));
            splits.find(|(book, _)| self.has(Path::new(book)))
        });
        let name = with_sheet.map_or(name, |(book, _)| Path::new(book));
        let is_part =
            |e: &std::ffi::OsStr| ["dbf", "shx", "prj"].iter().any(|p| e.eq_ignore_ascii_case(p));
        let shp = name.extension().filter(|e| is_part(e)).and_then(|_| self.beside(name, "shp"));
        Source {
            sheet: with_sheet.map(|(_, sheet)| sheet.to_owned()),
            location: shp.unwrap_or_else(|| name.to_owned()),
            ..Source::new(self.clone(), name)
        }
    }
}

impl Source {
    fn new(files: Files, location: &Path) -> Self {
        let (name, location) = (location.display().to_string(), location.to_owned());
        let (sheet, columns, filters, count, prefers_column, blank_count, filter_option, kept) =
            Default::default();
        Self {
            name,
            sheet,
            columns,
            filters,
            count,
            prefers_column,
            blank_count,
            filter_option,
            admitted: BTreeSet::new(),
            kept,
            files,
            location,
        }
    }

    /// A file on the disk, named as for [`Files::source`].
    pub fn file(path: impl AsRef<Path>) -> Self {
        Files::on_disk().source(path)
    }

    /// A file's content, with the name by which messages call it.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let (mut files, name) = (Files::new(), name.into());
        files.insert(&name, bytes);
        Self::new(files, name.as_ref())
    }

    /// Names the columns whose headers are not recognised.
    #[must_use]
    pub fn columns(self, columns: Columns) -> Self {
        Self { columns, ..self }
    }

    /// Uses only the rows, features or cells that pass. Of the `=` and `~` filters on one column,
    /// any is enough; all others must hold. A raster's cell has the attribute `value`.
    #[must_use]
    pub fn only(mut self, filter: Filter) -> Self {
        self.filters.push(filter);
        self
    }

    #[cfg(feature = "job")]
    pub(crate) fn filtered_by(self, option: &'static str) -> Self {
        Self { filter_option: Some(option), ..self }
    }

    #[cfg(feature = "job")]
    pub(crate) fn admit(self, admitted: BTreeSet<String>) -> Self {
        Self { admitted, ..self }
    }

    pub(super) fn filter_option(&self, usual: &'static str) -> &'static str {
        self.filter_option.unwrap_or(usual)
    }

    /// Gives every building so many people, or every shelter so many places, whatever the table says.
    #[must_use]
    pub fn count(self, each: u64) -> Self {
        self.amount(Amount::Exactly(each))
    }

    pub(crate) fn amount(self, each: Amount) -> Self {
        Self { count: Some(each), ..self }
    }

    /// As [`amount`](Self::amount), but only for a table that has no column of counts.
    #[cfg(feature = "job")]
    pub(crate) fn amount_without_column(self, each: Amount) -> Self {
        Self { prefers_column: true, ..self.amount(each) }
    }

    /// For the rows whose count is blank.
    #[cfg(feature = "job")]
    pub(crate) fn amount_if_blank(self, each: Amount) -> Self {
        Self { blank_count: Some(each), ..self }
    }

    /// Keeps the texts in this column of the buildings or shelters. Reading fails if it is absent.
    #[must_use]
    pub fn keep(self, header: impl Into<String>) -> Self {
        self.keeping(Kept::Texts, header.into())
    }

    /// Likewise for a column of counts, in which a blank is 0.
    #[must_use]
    pub fn keep_counts(self, header: impl Into<String>) -> Self {
        self.keeping(Kept::Counts, header.into())
    }

    /// Likewise for a column of yes and no, in which a blank is no.
    #[must_use]
    pub fn keep_marks(self, header: impl Into<String>) -> Self {
        self.keeping(Kept::Marks, header.into())
    }

    fn keeping(mut self, kind: Kept, header: String) -> Self {
        let column = (kind, header);
        if !self.kept.contains(&column) {
            self.kept.push(column);
        }
        self
    }

    /// Chooses a sheet or a layer. Otherwise it is the only visible one with the needed columns.
    #[must_use]
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// The file on the disk that will be opened, without any `#sheet`.
    pub fn path(&self) -> Option<&Path> {
        Some(self.location()).filter(|path| self.files.is_on_disk(path))
    }

    /// The name of the file that will be opened, wherever it is.
    pub(crate) fn location(&self) -> &Path {
        &self.location
    }

    /// That file, and those that are read with it.
    #[cfg(feature = "job")]
    pub(crate) fn parts(&self) -> impl Iterator<Item = PathBuf> {
        let others: &[&str] = match &*self.extension() {
            "shp" => &["dbf", "shx", "prj", "cpg"],
            "tif" | "tiff" | "asc" | "grd" => &["prj", "tfw", "tifw", "wld"],
            _ => &[],
        };
        others
            .iter()
            .filter_map(|it| self.files.beside(&self.location, it))
            .chain([self.location.clone()])
    }

    pub(super) fn memo(&self) -> Option<&super::files::Memo> {
        self.files.memo.as_ref()
    }

    /// In lower case.
    fn extension(&self) -> String {
        self.location.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// The path, unless it leads to a pipe or the like, which can be read only once.
    #[cfg(feature = "layers")]
    pub(super) fn regular_file(&self) -> Option<&Path> {
        self.path().filter(|path| path.is_file())
    }

    #[cfg(any(feature = "roads", feature = "layers"))]
    pub(super) fn can_rewind(&self) -> io::Result<bool> {
        self.path().map_or(Ok(true), |path| Ok(path.metadata()?.is_file()))
    }

    /// For a reader that need not hold all of the file at once.
    #[cfg(any(feature = "roads", feature = "layers"))]
    pub(super) fn open(&self) -> io::Result<super::files::Stream<'_>> {
        self.files.open(&self.location)
    }

    /// The content of the file with the same name and another extension, if there is one.
    #[cfg(feature = "layers")]
    pub(super) fn beside(&self, extension: &str) -> io::Result<Option<Vec<u8>>> {
        let Some(name) = self.files.beside(&self.location, extension) else { return Ok(None) };
        if let Some(bytes) = self.files.bytes(&name) {
            return Ok(Some(bytes.to_vec()));
        }
        check_size(name.metadata()?.len())?;
        std::fs::read(name).map(Some)
    }

    /// All of the content, or only the start of a file that is a database or cannot be read.
    pub(super) fn load(&self) -> Result<Cow<'_, [u8]>, Error> {
        if self.path().is_some_and(Path::is_dir) {
            let what = match &*self.extension() {
                "gdb" => Foreign::GEODATABASE.to_string(),
                _ => "this is a folder. Give one of the files in it".into(),
            };
            return Err(Error::new(&self.name, what));
        }
        let loaded = match (self.path(), self.files.bytes(self.location())) {
            (Some(path), _) => load_file(path).map(Cow::Owned),
            (_, Some(bytes)) => check_size(bytes.len() as u64).map(|()| bytes.into()),
            _ => self.files.open(self.location()).map(|_| Cow::default()),
        };
        loaded.map_err(|error| Error::new(&self.name, format!("cannot be read: {error}")))
    }
}

fn load_file(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    file.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut bytes)?;
    // The start is enough to refuse a film or a device, however long it is.
    match Format::of(&bytes) {
        Format::Foreign(_) | Format::Tiff | Format::AsciiGrid => return Ok(bytes),
        Format::Sqlite if path.is_file() => return Ok(bytes),
        _ => {}
    }
    let size = file.metadata()?.len();
    check_size(size)?;
    let rest = usize::try_from(size).unwrap_or(usize::MAX).saturating_sub(bytes.len());
    bytes.try_reserve_exact(rest).map_err(|_| io::ErrorKind::OutOfMemory)?;
    file.take(limits::FILE_BYTES).read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64).map(|()| bytes)
}

fn check_size(bytes: u64) -> io::Result<()> {
    if bytes <= limits::FILE_BYTES {
        return Ok(());
    }
    let limit = limits::FILE_BYTES >> 30;
    Err(io::Error::other(format!("it is over the limit of {limit} GiB. Remove unused columns")))
}
