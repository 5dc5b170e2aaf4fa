//! Hazards and blocks, from layers and from rasters.

use super::names::{Names, fold, words};
use super::note::{Error, Quoted, Warnings};
use super::options::Settings;
use super::shapes::{Layer, Purpose, at};
use super::source::Source;
use super::table::Table;
use super::value;
use crate::domain::city::shapes::{PartKind, Shapes};
use crate::domain::words::counted;
use crate::{City, Zone};

const BUFFER: &str = "Draw a polygon around each point, as a GIS does with Buffer";

pub(super) fn hazard(
    source: &Source,
    city: &City,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Zone, Error> {
    const OPTION: &str = "--hazard-where";
    #[cfg(feature = "layers")]
    if let Some(zone) = super::raster::zone(source, city, OPTION, settings, warnings)? {
        return Ok(zone);
    }
    let layer = layer(source, city, OPTION, settings, warnings)?;
    // Drawing programs and contours give an area as a line that closes.
    let (mut shapes, mut closed, mut open) = (Shapes::new(), Vec::new(), Vec::new());
    for (kind, owner, points) in layer.shapes.parts() {
        match kind {
            PartKind::Line if points.len() > 3 && points.first() == points.last() => {
                closed.push(owner);
                shapes.push(PartKind::Outer, owner, points);
            }
            PartKind::Line => open.push(owner),
            _ => shapes.push(kind, owner, points),
        }
    }
    if shapes.is_empty() {
        let cause = "--hazard needs polygons, and it has only lines; --block takes those";
        return Err(layer.place().note(cause).into());
    }
    let remarks = [
        (closed, "closed line", "closed lines", "read as the outline of an area"),
        (open, "open line", "open lines", "not used, for want of an inside"),
    ];
    for (owners, one, many, fate) in remarks.into_iter().filter(|it| !it.0.is_empty()) {
        let message = format!("{fate}: {}", counted(owners.len() as u64, one, many));
        warnings.push(at(layer.place(), owners[0] as usize + 1).note(message));
    }
    Ok(Zone::new(shapes))
}

pub(super) fn block(
    source: &Source,
    city: &City,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Zone, Error> {
    const OPTION: &str = "--block-where";
    #[cfg(feature = "layers")]
    if let Some(zone) = super::raster::zone(source, city, OPTION, settings, warnings)? {
        return Ok(zone);
    }
    layer(source, city, OPTION, settings, warnings).map(|layer| Zone::new(layer.shapes))
}

fn layer(
    source: &Source,
    city: &City,
    option: &'static str,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<Layer, Error> {
    let purpose = Purpose { option, wanted: None, for_points: Some(BUFFER) };
    let layer = Layer::read(source, city, purpose, settings, warnings)?;
    let table = layer.table()?;
    let classes = if source.filters.is_empty() { classes(&table) } else { Vec::new() };
    if !classes.is_empty() {
        let contents: Vec<_> = classes.iter().take(3).map(|&it| table.contents(it)).collect();
        let example = format!("{}=VALUE", table.header.text(classes[0]));
        warnings.push(table.whole().note(format!(
            "every shape counts, though {}. If some are safe, choose the others with {option} {}",
            contents.join(", and "),
            Quoted(&example)
        )));
    }
    Ok(layer)
}

static CLASS_WORDS: Names = Names::new(
    "class classe clase klasse category categoria cat zone zona depth tiefe wassertiefe diepte
     profondeur profundidad profundidade tirante hauteur risk risiko risque riesgo risco rischio
     hazard haz gefahr alea peligro perigo pericolo severity level nivel niveau rank gridcode dn
     sfha flooded flood wet inundated inundation scenario szenario probability prob period status
     closed passable folder style",
);
/// Those of scripts that do not set words apart, and of languages that join them.
const CLASS_PARTS: [&str; 16] = [
    "depth",
    "tiefe",
    "klasse",
    "zone",
    "gefahr",
    "浸水",
    "区分",
    "ランク",
    "危険",
    "深度",
    "水深",
    "等级",
    "等級",
    "침수",
    "등급",
    "глубин",
];
static DRY_WORDS: Names = Names::new(
    "dry minimal outside safe unaffected island trocken sec seco seca asciutto droog 区域外 浸水なし",
);

/// The columns that sort the shapes into kinds, some of which may be no hazard; the plainest first.
fn classes(table: &Table<'_>) -> Vec<usize> {
    const SAMPLE: usize = 30;
    let mut found = Vec::new();
    for (column, title) in table.header.texts().enumerate() {
        let has_hint = words(title).iter().any(|word| CLASS_WORDS.has(&fold(word)))
            || CLASS_PARTS.iter().any(|part| fold(title).contains(part));
        let is_name = fold(title) == "name" || fold(title) == "type";
        let texts = if has_hint || is_name { table.distinct(column, SAMPLE) } else { Vec::new() };
        let says_dry = |text: &String| {
            words(text).iter().any(|word| DRY_WORDS.has(&fold(word)))
                || (has_hint && value::rough_number(text).is_some_and(|number| number <= 0.0))
        };
        let is_dry = texts.iter().any(says_dry);
        if is_dry || (has_hint && texts.len() > 1) {
            found.push((!is_dry, column));
        }
    }
    found.sort_unstable();
    found.into_iter().map(|(_, column)| column).collect()
}

/// The shapes of a layer, and the number that each of their owners has under `header`.
pub(super) fn with_numbers(
    (source, header): (&Source, &str),
    city: &City,
    option: &'static str,
    settings: &Settings,
    warnings: &mut Warnings,
) -> Result<(Shapes, Vec<Option<f64>>), Error> {
    let purpose = Purpose { option, wanted: None, for_points: Some(BUFFER) };
    let layer = Layer::read(source, city, purpose, settings, warnings)?;
    let table = layer.table()?;
    let column = super::shapes::header(&table, source).called(header, option);
    let column = column.map_err(|fault| table.whole().note(fault))?;
    let numbers = layer.numbers(column, "a number of 0 or more", settings, warnings)?;
    Ok((layer.shapes, numbers))
}
