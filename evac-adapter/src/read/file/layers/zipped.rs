//! Shapefiles, a GeoPackage or KML within a zip archive.

use super::{geopackage, kml, shapefile};
use crate::read::file::archive::{Archive, over_limit};
use crate::read::file::request::Request;
use crate::read::file::sheet::Sheet;
use crate::read::file::text;
use crate::read::format::Foreign;
use crate::read::limits;
use crate::read::note::{Error, Place, Quoted, Warnings, list, shortened};

/// No part of a Shapefile can be larger.
const MEMBER_BYTES: usize = i32::MAX as usize;

/// `None` unless the archive holds such files.
pub(super) fn read(
    bytes: &[u8],
    request: Request<'_>,
    warnings: &mut Warnings,
) -> Option<Result<Sheet<'static>, Error>> {
    let (file, mut archive) = (&request.source.name, Archive::open(bytes).ok()?);
    let damaged = |cause| {
        let cause = shortened(cause);
        Error::new(file, format!("cannot be unpacked: {cause}. Unpack it, or download it again"))
    };
    let stems = stems(&archive, ".shp");
    if stems.is_empty() {
        if let [stem] = &self::stems(&archive, ".gpkg")[..] {
            let bytes = archive.read(archive.find(&format!("{stem}.gpkg"))?, MEMBER_BYTES);
            return Some(
                bytes.map_err(damaged).and_then(|b| geopackage::read(None, &b, request, warnings)),
            );
        }
        // A KMZ may spread its layers over several files, which its first only links to.
        let mut joined = String::new();
        for stem in self::stems(&archive, ".kml") {
            let left = archive.allowance(limits::UNPACKED_BYTES).saturating_sub(joined.len());
            let index = archive.find(&format!("{stem}.kml"))?;
            if archive.members[index].1 > left as u64 {
                return Some(Err(damaged(over_limit(left + joined.len()).into())));
            }
            let text =
                archive.read(index, limits::UNPACKED_BYTES).map_err(damaged).and_then(|bytes| {
                    text::decode(
                        bytes.into(),
                        request.settings.encoding,
                        Place::file(file),
                        warnings,
                    )
                });
            match text {
                Ok(text) => joined.push_str(&text),
                Err(error) => return Some(Err(error)),
            }
        }
        if joined.is_empty() {
            return other_contents(&archive).map(|message| Err(Error::new(file, message)));
        }
        let members: Vec<_> = archive.members.iter().map(|(path, _)| path.as_str()).collect();
        return Some(kml::read(&joined, &members, request, warnings));
    }
    // A layer goes by its file's name, or by its whole path where two folders have that name.
    let short = |stem: &str| stem.rsplit('/').next().unwrap_or(stem).to_owned();
    let mut names: Vec<_> = stems.iter().map(|stem| short(stem)).collect();
    names.sort_unstable();
    let has_twins = names.windows(2).any(|pair| pair[0] == pair[1]);
    let name = |stem: &String| if has_twins { stem.clone() } else { short(stem) };
    let layers: Vec<_> = stems.iter().map(|stem| (name(stem), true)).collect();
    Some(request.choose("layer", &layers, warnings, |layer, warnings| {
        let stem = stems.iter().find(|stem| name(stem) == layer).map_or(layer, String::as_str);
        let mut beside = |extension: &str| {
            let member = archive.find(&format!("{stem}.{extension}"));
            member.map(|index| archive.read(index, MEMBER_BYTES)).transpose()
        };
        let shapes = beside("shp").map_err(damaged)?.unwrap_or_default();
        let name = format!("{file}, layer {}", Quoted(layer));
        shapefile::read(&name, &shapes, &mut beside, request, warnings)
    }))
}

/// What to do about an archive that holds data which are not read from within it.
fn other_contents(archive: &Archive<'_>) -> Option<String> {
    if !stems(archive, ".gdbtable").is_empty() {
        return Some(Foreign::GEODATABASE.to_string());
    }
    let endings = [".tif", ".tiff", ".asc", ".geojson", ".csv", ".gpkg", ".gml", ".kmz", ".xlsx"];
    let is_workbook =
        ["[Content_Types].xml", "mimetype"].iter().any(|it| archive.find(it).is_some());
    let named = |ending| stems(archive, ending).into_iter().map(move |stem| stem + ending);
    let names: Vec<_> = endings.into_iter().flat_map(named).collect();
    (!names.is_empty() && !is_workbook).then(|| {
        let names = list(names.iter().map(String::as_str));
        format!("this is a zip archive of {names}. Unpack it, and give the file within")
    })
}

/// The paths that end so, without that ending. macOS adds a `._` twin of each file.
fn stems(archive: &Archive<'_>, ending: &str) -> Vec<String> {
    let stem = |(path, _): &(String, u64)| {
        let (stem, end) = path.split_at_checked(path.len().checked_sub(ending.len())?)?;
        let is_twin = path.starts_with("._") || path.contains("/._");
        (end.eq_ignore_ascii_case(ending) && !is_twin).then(|| stem.to_owned())
    };
    archive.members.iter().filter_map(stem).collect()
}
