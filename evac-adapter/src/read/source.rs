//! Where a table comes from.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::columns::Columns;
use super::file::{self, SAMPLE_BYTES};
use super::limits;
use super::note::Error;

/// A table to read: CSV, TSV, xlsx, GeoJSON or OSRM's JSON. The content decides, not the name.
#[derive(Clone, Debug)]
pub struct Source {
    pub(super) name: String,
    pub(super) sheet: Option<String>,
    pub(super) columns: Columns,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    File(PathBuf),
    Bytes(Vec<u8>),
}

impl Source {
    /// A file of at most 4 GiB, which is opened only when it is read.
    ///
    /// `town.xlsx#Schools` means the sheet `Schools` of `town.xlsx`, unless a file has that very name.
    pub fn file(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let with_sheet = path.to_str().filter(|_| !path.exists()).and_then(|text| {
            let mut splits = text.match_indices('#').map(|(at, _)| (&text[..at], &text[at + 1..]));
            splits.find(|(book, _)| Path::new(book).is_file())
        });
        let path = with_sheet.map_or(path, |(book, _)| Path::new(book));
        Self {
            name: path.display().to_string(),
            sheet: with_sheet.map(|(_, sheet)| sheet.to_owned()),
            columns: Columns::default(),
            content: Content::File(path.to_owned()),
        }
    }

    /// A file's content, with the name by which messages call it.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        let content = Content::Bytes(bytes.into());
        Self { name: name.into(), sheet: None, columns: Columns::default(), content }
    }

    /// Names the columns whose headers are not recognised.
    #[must_use]
    pub fn columns(self, columns: Columns) -> Self {
        Self { columns, ..self }
    }

    /// Chooses a workbook's sheet. Otherwise it is the only visible one with the needed columns.
    #[must_use]
    pub fn sheet(self, name: impl Into<String>) -> Self {
        Self { sheet: Some(name.into()), ..self }
    }

    /// The file that will be opened, without any `#sheet`.
    pub fn path(&self) -> Option<&Path> {
        match &self.content {
            Content::File(path) => Some(path),
            Content::Bytes(_) => None,
        }
    }

    pub(super) fn load(&self) -> Result<Cow<'_, [u8]>, Error> {
        let loaded = match &self.content {
            Content::File(path) => load_file(path).map(Cow::Owned),
            Content::Bytes(bytes) => check_size(bytes.len() as u64).map(|()| bytes.into()),
        };
        loaded.map_err(|error| Error::new(&self.name, format!("cannot be read: {error}")))
    }
}

fn load_file(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    file.by_ref().take(SAMPLE_BYTES as u64).read_to_end(&mut bytes)?;
    // The start is enough to refuse a film or a device, however long it is.
    if file::foreign_format(&bytes).is_some() {
        return Ok(bytes);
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
