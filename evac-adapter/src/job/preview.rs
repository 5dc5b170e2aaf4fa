//! What a front end shows before a run, so that a wrong file or column is seen before it is used.

use std::io;
use std::path::Path;

use serde_json::{Value, json};

use super::messages::Warnings;
use super::request::Request;
use super::{Error, input};
use crate::read::Files;
use crate::{City, Sites};

/// Enough to see a town's shape, and a stray point among few.
const MOST_POINTS: usize = 4000;

/// Words in a file's name, and the setting that they suggest among those that its content allows.
const HINTS: [(&str, &[&str]); 7] = [
    ("arrival", &["arriv"]),
    ("block", &["block", "bridge", "slip", "slide", "clos", "barrier"]),
    ("forbid", &["forbid", "banned"]),
    ("times", &["time", "matrix", "distance"]),
    ("candidates", &["candidate", "site"]),
    ("shelters", &["shelter", "refug", "abrigo", "避難", "hall"]),
    ("buildings", &["building", "address", "population", "home", "census", "人口"]),
];

/// Which setting a file most likely is for, such as `buildings`. `None` if nothing tells.
pub fn guess_setting(files: &Files, name: &str) -> Option<&'static str> {
    let source = files.source(name);
    let lower = Path::new(name).file_name()?.to_string_lossy().to_lowercase();
    if lower.ends_with(".pbf") || lower.ends_with(".osm") {
        return Some("roads");
    }
    let hinted = |allowed: &[&str]| {
        let mut hints = HINTS.iter().filter(|(setting, _)| allowed.contains(setting));
        hints.find(|(_, words)| words.iter().any(|word| lower.contains(word))).map(|hint| hint.0)
    };
    let seen = |option| source.glance(option, None).unwrap_or_default();
    let has = |chosen: &[(&str, usize)], role| chosen.iter().any(|it| it.0 == role);

    let homes = seen("buildings");
    if homes.is_raster {
        return hinted(&["arrival", "block"]).or(Some("hazard"));
    }
    if homes.has_positions && has(&homes.chosen, "people") && hinted(&["shelters"]).is_none() {
        return Some("buildings");
    }
    if has(&seen("shelters").chosen, "capacity") {
        return hinted(&["candidates"])
            .filter(|_| hinted(&["shelters"]).is_none())
            .or(Some("shelters"));
    }
    let pairs = seen("times").chosen;
    if !homes.has_positions && has(&pairs, "building") && has(&pairs, "shelter") {
        let is_timed = has(&pairs, "time") && !has(&seen("plan").chosen, "people");
        return hinted(&["forbid", "times"]).or(Some(if is_timed { "times" } else { "plan" }));
    }
    match seen("hazard") {
        layer if layer.has_lines && !layer.has_polygons => hinted(&["block"]).or(Some("roads")),
        layer if layer.has_polygons => {
            hinted(&["arrival", "block", "shelters", "buildings"]).or(Some("hazard"))
        }
        _ if has(&homes.chosen, "people") && hinted(&["shelters"]).is_none() => Some("buildings"),
        _ => hinted(&["times", "candidates", "shelters", "buildings"]),
    }
}

/// Reads all that the request names, and describes it as JSON for a page. The form may change.
///
/// `tables` has the first rows of each table, with the columns that were chosen; `city` has the totals
/// and some of the points, unless there is an `error`.
pub fn preview(request: &Request, files: &Files) -> String {
    let (reading, mut warnings) = (&request.values.reading, Warnings::new());
    let sites = reading.candidate_columns.as_ref().or(reading.shelter_columns.as_ref());
    let named = [
        ("buildings", &reading.buildings, reading.building_columns.as_ref()),
        ("shelters", &reading.shelters, reading.shelter_columns.as_ref()),
        ("candidates", &reading.candidates, sites),
        ("plan", &reading.plan, reading.plan_columns.as_ref()),
        ("times", &reading.times, reading.times_columns.as_ref()),
    ];
    let tables = named.into_iter().filter_map(|(option, name, columns)| {
        let source = files.source(&name.as_ref()?.0).columns(columns.cloned().unwrap_or_default());
        let seen = source.glance(option, reading.encoding).ok()?;
        Some(json!({"setting": option, "headers": seen.headers, "rows": seen.rows, "chosen": seen.chosen}))
    });
    let tables: Vec<_> = tables.collect();
    let read: Result<_, Error> =
        request.validate().and_then(|()| input::read(request, files, io::empty(), &mut warnings));
    let all = json!({
        "tables": tables,
        "city": read.as_ref().ok().map(|input| described(&input.city)),
        "error": read.err().map(|error| error.to_string()),
        "warnings": Vec::from_iter(warnings.iter()),
    });
    all.to_string()
}

fn described(city: &City) -> Value {
    let describe = |sites: &Sites| {
        let limited = (0..sites.len()).filter(|&at| !sites.is_unlimited(at));
        let (points, step) = (&sites.points, sites.len().div_ceil(MOST_POINTS).max(1));
        // The outermost are always among them, since a stray point is the likeliest fault.
        let ends = [0, 1].into_iter().flat_map(|axis| {
            let order = |a: &&[f64; 2], b: &&[f64; 2]| a[axis].total_cmp(&b[axis]);
            [points.iter().min_by(order), points.iter().max_by(order)]
        });
        json!({
            "count": sites.len(),
            "total": limited.clone().map(|at| sites.counts[at]).sum::<u64>(),
            "unlimited": sites.len() - limited.count(),
            "points": Vec::from_iter(points.iter().step_by(step).chain(ends.flatten())),
        })
    };
    json!({
        "isGeographic": city.is_geographic(),
        "buildings": describe(&city.buildings),
        "shelters": describe(&city.shelters),
    })
}
