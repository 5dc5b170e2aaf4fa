//! Files by name, in memory or on the disk.

use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

pub(crate) trait Rewindable: Read + Seek {}

impl<T: Read + Seek> Rewindable for T {}

pub(crate) type Stream<'a> = Box<dyn Rewindable + 'a>;

/// Each result with its warnings. A key is the `Debug` text of all that the result depends on, so
/// that no new option can be left out of it.
pub(super) type Memo = Arc<Mutex<HashMap<String, Box<dyn Any + Send>>>>;

/// The files that names refer to. Every reader gives the same result wherever they are, and clones
/// share their bytes.
///
/// ```
/// use evac_adapter::read::{Files, Reader};
///
/// let mut files = Files::new();
/// files.insert("homes.csv", "id,x,y,people\nMill,0,0,30\n");
/// files.insert("halls.csv", "id,x,y,capacity\nGym,800,0,50\n");
/// let city = Reader::new().city(&files.source("homes.csv"), &files.source("halls.csv"))?;
/// assert_eq!(city.people(), 30);
/// # Ok::<(), evac_adapter::read::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Files {
    in_memory: BTreeMap<PathBuf, Arc<Vec<u8>>>,
    has_disk: bool,
    pub(super) memo: Option<Memo>,
}

impl Files {
    /// None yet, and no way to the disk.
    pub fn new() -> Self {
        Self::default()
    }

    /// Those on the disk, each opened only when it is read.
    pub fn on_disk() -> Self {
        Self { has_disk: true, ..Self::new() }
    }

    /// The same files, of which each is read only once for the same purpose and options.
    #[cfg(feature = "job")]
    pub(crate) fn remembering(&self) -> Self {
        Self { memo: Some(Default::default()), ..self.clone() }
    }

    /// Adds a file, in place of any of that name. The parts of a Shapefile are added one by one.
    pub fn insert(&mut self, name: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) {
        self.in_memory.insert(name.into(), Arc::new(bytes.into()));
    }

    pub(super) fn bytes(&self, name: &Path) -> Option<&[u8]> {
        self.in_memory.get(name).map(|bytes| bytes.as_slice())
    }

    pub(super) fn is_on_disk(&self, name: &Path) -> bool {
        self.has_disk && self.bytes(name).is_none()
    }

    /// Whether there is such a file, and it is no pipe, folder or the like.
    pub(super) fn has(&self, name: &Path) -> bool {
        self.bytes(name).is_some() || (self.has_disk && name.is_file())
    }

    pub(crate) fn open(&self, name: &Path) -> io::Result<Stream<'_>> {
        match self.bytes(name) {
            Some(bytes) => Ok(Box::new(Cursor::new(bytes))),
            None if self.has_disk => Ok(Box::new(File::open(name)?)),
            None => Err(io::Error::new(io::ErrorKind::NotFound, "it is not among the files given")),
        }
    }

    /// The file with the same name and another extension, if there is one.
    pub(super) fn beside(&self, name: &Path, extension: &str) -> Option<PathBuf> {
        let spellings = [extension.to_owned(), extension.to_ascii_uppercase()];
        spellings.into_iter().map(|it| name.with_extension(it)).find(|name| self.has(name))
    }
}

impl std::fmt::Debug for Files {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut files = f.debug_struct("Files");
        files.field("in_memory", &self.in_memory.keys()).field("has_disk", &self.has_disk).finish()
    }
}
