//! Streets from an OpenStreetMap extract, or from a layer of lines.

mod attributes;
mod fault;
mod join;
mod layer;
mod osm;

use std::path::Path;

use fault::Fault;
use osm::Format;

use super::files::Stream;
use super::note::Warnings;
use super::options::Settings;
use super::{Reader, Source};
use crate::City;
use crate::domain::streets::map::StreetMap;
use crate::domain::streets::{Error, Streets};

impl Reader {
    /// A line of a layer of streets that ends within so many metres of another joins it, unless
    /// they are on different levels. Otherwise it is 0.5; with 0, lines meet only at shared vertices.
    #[must_use]
    pub fn join(mut self, metres: f64) -> Self {
        self.settings.join_metres = Some(metres);
        self
    }
}

impl Streets {
    /// Reads an `.osm.pbf` file or OpenStreetMap XML or JSON, in up to three passes and in memory
    /// proportional to its walkable ways; or else a layer of lines, in any format and coordinate
    /// system that `reader` knows.
    ///
    /// Lines meet where they share a vertex, and where one ends within [half a metre](Reader::join)
    /// of another on its level. The attributes `name`, `highway`, `foot`, `access`,
    /// `sidewalk`, `bridge` and `tunnel` count as OpenStreetMap's tags do, where they hold its values.
    ///
    /// # Errors
    /// If the file cannot be read, is damaged or cut short, or has no walkable way or over 30 million
    /// points on them; if an extract holds history or is compressed with other than zlib; and those
    /// of [`Reader::shapes`].
    pub fn open(reader: &mut Reader, source: &Source, city: &City) -> Result<Self, Error> {
        let Reader { settings, warnings, .. } = reader;
        let read = |warnings: &mut _| Self::read_any(source, city, settings, warnings);
        source.once(|| super::memo::ground(city, settings), warnings, read)
    }

    fn read_any(
        source: &Source,
        city: &City,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Self, Error> {
        match is_extract(source) || is_named_as_extract(source.location()) {
            true if !source.filters.is_empty() => {
                named(source, Err(Fault::OnlyForLayers("--road-where")))
            }
            true if source.columns != Default::default() => {
                named(source, Err(Fault::OnlyForLayers("--road-columns")))
            }
            true if settings.join_metres.is_some_and(|metres| metres > 0.0) => {
                named(source, Err(Fault::OnlyForLayers("--join")))
            }
            true => named(source, read_extract(source)),
            false => named(source, layer::read(source, city, settings, warnings)),
        }
    }

    /// Reads an OpenStreetMap extract.
    ///
    /// # Errors
    /// As for [`open`](Self::open), or if the file is of another format.
    #[deprecated(note = "use `Streets::open`, which also takes bytes and layers")]
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let source = Source::file(path);
        named(&source, read_extract(&source))
    }

    /// Whether a file starts as an OpenStreetMap extract does. Its streets are then in degrees.
    #[deprecated(note = "`Streets::open` tells the formats apart itself")]
    pub fn is_openstreetmap(path: impl AsRef<Path>) -> bool {
        is_extract(&Source::file(path))
    }
}

fn named(source: &Source, map: Result<StreetMap, Fault>) -> Result<Streets, Error> {
    let path = source.location();
    map.map(|map| Streets::new(path, map)).map_err(|fault| fault.in_file(path))
}

fn read_extract(source: &Source) -> Result<StreetMap, Fault> {
    let (stream, format) = open_extract(source)?;
    // The reader of `.osm.pbf` files says best what is wrong with a file of no known format.
    osm::read(stream, format.unwrap_or(Format::Pbf))
}

fn is_extract(source: &Source) -> bool {
    matches!(open_extract(source), Ok((_, Some(_))))
}

fn open_extract(source: &Source) -> Result<(Stream<'_>, Option<Format>), Fault> {
    if !source.can_rewind()? {
        return Err(Fault::NotAFile);
    }
    let mut stream = source.open()?;
    Format::of(&mut stream).map(|format| (stream, format))
}

/// So that a damaged extract is called one, and not an unreadable table.
fn is_named_as_extract(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    [".pbf", ".osm", ".osm.gz", ".osm.bz2", ".o5m"].iter().any(|ending| name.ends_with(ending))
}
