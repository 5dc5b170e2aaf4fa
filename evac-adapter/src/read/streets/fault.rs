//! Why streets could not be read.

use std::io;
use std::path::Path;

use crate::domain::streets::Error;
use crate::domain::streets::map::MAX_STREET_POINTS;

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("cannot read the file: {0}")]
    Io(#[from] io::Error),
    #[error("this is not a regular file, and streets are read twice; save the extract to a file")]
    NotAFile,
    #[error("the file is empty; give an OpenStreetMap extract or a layer of lines")]
    Empty,
    #[error(
        "this is not an .osm.pbf file or OpenStreetMap XML; convert other OpenStreetMap formats \
         with `osmium cat FILE -o streets.osm.pbf`"
    )]
    NotOpenStreetMap,
    #[error(transparent)]
    Layer(#[from] crate::read::Error),
    #[error("the layer has no line; give the streets' centre lines, and not their outlines")]
    NoLines,
    #[error(
        "the attributes highway, foot and access close every line to walkers; rename them if \
         they do not hold OpenStreetMap's values"
    )]
    AllClosed,
    #[error("the JSON is damaged or cut short ({0}); download it again")]
    Json(String),
    #[error("{0} is for a layer of lines, and this is an OpenStreetMap extract; leave it out")]
    OnlyForLayers(&'static str),
    #[error("the XML is damaged near byte {offset} ({what}); export it again")]
    Xml { offset: u64, what: &'static str },
    #[error(
        "the server gave up before the end, as the file's <remark> says; ask for a smaller area \
         or allow it more time"
    )]
    GivenUp,
    #[error("the file is cut short after byte {offset}; download it again")]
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
}

impl Fault {
    pub(super) fn in_file(self, path: &Path) -> Error {
        match self {
            // It names its file itself.
            Self::Layer(error) => Error::new(path, error),
            fault => Error::in_file(path, fault),
        }
    }
}
