//! Why streets could not be read or used.

use std::io;
use std::path::{Path, PathBuf};

use super::MAX_STREET_POINTS;

/// A street file that cannot be used. It displays as a sentence with the file, the cause and the
/// remedy.
#[derive(Debug, thiserror::Error)]
#[error("{}: {fault}", path.display())]
pub struct Error {
    path: PathBuf,
    fault: Fault,
}

impl Error {
    pub(super) fn new(path: &Path, fault: Fault) -> Self {
        Self { path: path.to_owned(), fault }
    }

    /// The street file that the error is about.
    pub fn path(&self) -> &Path {
        &self.path
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("cannot read the file: {0}")]
    Io(#[from] io::Error),
    #[error("this is not a regular file, and streets are read twice; save the extract to a file")]
    NotAFile,
    #[error("the file is empty; give an OpenStreetMap extract in the .osm.pbf format")]
    Empty,
    #[error(
        "this is not an .osm.pbf file; convert other OpenStreetMap formats with \
         `osmium cat FILE -o streets.osm.pbf`"
    )]
    NotPbf,
    #[error("the file is cut short in the block at byte {offset}; download it again")]
    CutShort { offset: u64 },
    #[error("the block at byte {offset} is damaged ({what}); download the file again")]
    Damaged { offset: u64, what: &'static str },
    #[error(
        "the blocks are compressed with {0}, and only zlib is read; rewrite the file with \
         `osmium cat FILE -o streets.osm.pbf`"
    )]
    Compression(&'static str),
    #[error(
        "the file needs the feature {0:?}, which is not supported; give a plain extract of \
         today's map, without history"
    )]
    Feature(String),
    #[error(
        "the streets have over {} million points; cut the city out with \
         `osmium extract --bbox WEST,SOUTH,EAST,NORTH FILE -o city.osm.pbf`",
        MAX_STREET_POINTS / 1_000_000
    )]
    TooLarge,
    #[error(
        "the file has no walkable street; it needs ways with a `highway` tag and their nodes, \
         so check that it is whole and how it was filtered"
    )]
    NoStreets,
    #[error("streets need the latitude and longitude of every building and shelter")]
    NoLatitudes,
    #[error(
        "no building or shelter lies near these streets; check that the extract covers the city, \
         and that latitude and longitude are not swapped"
    )]
    Elsewhere,
}
