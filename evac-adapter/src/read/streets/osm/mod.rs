//! Reads the walkable streets of an OpenStreetMap extract, whatever its format.
//!
//! Most nodes of an extract outline buildings and land. So the first pass lists the nodes of the
//! walkable ways, and the last keeps the positions of those alone. A pass between them fetches the
//! outlines of squares, whose ways have no tags of their own.

mod gather;
mod overpass;
mod pbf;
pub(super) mod tags;
mod xml;

use std::io::{Read, Seek};

use rayon::prelude::*;

use self::gather::{Extract, Nodes, Ways};
use crate::domain::streets::map::{Bounds, Segment, StreetMap};
use crate::domain::streets::surface::Surface;
use crate::domain::words::counted;
use crate::read::files::Stream;
use crate::read::streets::fault::Fault;

/// Enough of a file to tell its format.
const SAMPLE_BYTES: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Pbf,
    Xml,
    GzippedXml,
    /// As the Overpass API writes it.
    Json,
}

impl Format {
    /// `None` for a file that is no OpenStreetMap extract.
    pub fn of(file: &mut Stream<'_>) -> Result<Option<Self>, Fault> {
        let mut start = Vec::new();
        file.take(SAMPLE_BYTES).read_to_end(&mut start)?;
        file.rewind()?;
        let has = |bytes: &[u8], mark: &[u8]| bytes.windows(mark.len()).any(|it| it == mark);
        let is_xml = |bytes: &[u8]| {
            let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
            text.trim_ascii_start().starts_with(b"<") && has(text, b"<osm")
        };
        Ok(match start[..] {
            [0x1f, 0x8b, ..] => {
                let mut unpacked = Vec::new();
                // The sample ends in mid-stream, and what it gave until then is enough.
                _ = flate2::read::GzDecoder::new(&start[..]).read_to_end(&mut unpacked);
                is_xml(&unpacked).then_some(Self::GzippedXml)
            }
            [0, 0, ..] if has(&start[..start.len().min(32)], b"OSMHeader") => Some(Self::Pbf),
            _ if start.trim_ascii_start().starts_with(b"{") && has(&start, b"\"elements\"") => {
                Some(Self::Json)
            }
            _ => is_xml(&start).then_some(Self::Xml),
        })
    }
}

pub(super) fn read(file: Stream<'_>, format: Format) -> Result<StreetMap, Fault> {
    match format {
        Format::Pbf => gather(pbf::Pbf::new(file)?),
        Format::Json => gather(overpass::Answer::new(file)?),
        Format::Xml | Format::GzippedXml => gather(xml::Xml::new(file, format != Format::Xml)),
    }
}

fn gather(mut extract: impl Extract) -> Result<StreetMap, Fault> {
    let mut ways = Ways::default();
    let bounds = extract.ways(&mut ways)?;
    if ways.seek_outlines() {
        extract.outlines(&mut ways)?;
    }
    if ways.ends.is_empty() {
        return Err(Fault::NoStreets);
    }
    let mut nodes = Nodes::new(&ways.node_ids);
    extract.nodes(&mut nodes)?;
    assemble(ways, nodes, bounds).ok_or(Fault::NoStreets)
}

/// Cuts the ways into segments, leaving out those with an end that the file lacks.
fn assemble(ways: Ways, nodes: Nodes, bounds: Option<Bounds>) -> Option<StreetMap> {
    let indices: Vec<u32> = ways.node_ids.par_iter().map(|&id| nodes.index_of(id)).collect();
    let mut points: Vec<_> =
        nodes.positions.iter().map(|position| position.unwrap_or_default().point()).collect();
    // Each segment at a barrier ends on a copy of it, so that it is reached and never passed.
    let mut end_at = |node: u32| {
        if !nodes.is_barrier[node as usize] {
            return node;
        }
        points.push(points[node as usize]);
        points.len() as u32 - 1
    };
    let is_known = |&node: &u32| nodes.positions[node as usize].is_some();
    let mut segments = Vec::new();
    let (mut start, mut cut_ways) = (0, 0);
    for &(end, street) in &ways.ends {
        let way = &indices[start..end as usize];
        let first = segments.len();
        for ends @ &[from, to] in way.array_windows() {
            if from != to && ends.iter().all(is_known) {
                let starts_line = segments.len() == first;
                segments.push(Segment { from: end_at(from), to: end_at(to), street, starts_line });
            }
        }
        cut_ways += u64::from(!way.iter().all(is_known));
        start = end as usize;
    }
    let known = || nodes.positions.iter().flatten().map(|position| position.point());
    let missing = (nodes.positions.len() - known().count()) as u64;
    let warning = (missing > 0).then(|| {
        format!(
            "The street file is missing {} of {}, and no walk passes there. Unless that is at the \
             edge of the extract, download it again with complete ways.",
            counted(missing, "node", "nodes"),
            counted(cut_ways, "walkable way", "walkable ways"),
        )
    });
    let extract = Some(bounds.or_else(|| Bounds::around(known()))?);
    let ((names, profiles), warnings) = (ways.names.into_lists(), warning.into_iter().collect());
    let surface = Surface::Globe;
    (!segments.is_empty()).then_some(StreetMap {
        surface,
        points,
        segments,
        names,
        profiles,
        given_lengths: Vec::new(),
        extract,
        warnings,
    })
}
