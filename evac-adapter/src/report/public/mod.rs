//! The residents' page: where to go from each address. It holds no counts of people.

mod guide;
mod wording;

use std::io::{self, Write};

use askama::Template;
use hashbrown::HashMap;
use serde::Serialize;

use self::guide::Guide;
pub(crate) use self::wording::Wording;
use super::{About, Shell, pack, text};
use crate::maps::Mapped;
use crate::{Outcome, Verdict};

const STYLES: [&str; 1] = [include_str!("../page/public/public.css")];
const SCRIPTS: [&str; 3] = [
    include_str!("../page/public/guide.js"),
    include_str!("../page/public/sketch.js"),
    include_str!("../page/public/public.js"),
];

#[derive(Template)]
#[template(path = "public.html")]
struct Public<'a> {
    title: Option<&'a str>,
    wording: &'a Wording,
    is_openstreetmap: bool,
    json: String,
}

/// `page/public/guide.js` describes it from the other side.
#[derive(Serialize)]
struct Data<'a> {
    wording: &'a Wording,
    ids: String,
    names: String,
    guides: Vec<String>,
    /// The streets of a town, which its scenarios share.
    towns: Vec<String>,
}

/// Whether residents may be shown this outcome: an invalid plan would send them wrong.
pub(crate) fn is_publishable(outcome: &Outcome) -> bool {
    outcome.audit().is_none_or(|audit| audit.verdict() != Verdict::Invalid)
}

/// With the given plan of each check, and otherwise the best. Scenarios may have different tables:
/// a building is the same where its id and its name are.
pub(crate) fn write(
    scenarios: &[(Mapped<'_>, &About)],
    wording: &Wording,
    out: impl Write,
) -> io::Result<()> {
    if !scenarios.iter().all(|(outcome, _)| is_publishable(outcome)) {
        return Err(io::Error::other("residents must not be shown an invalid plan"));
    }
    let (mut addresses, mut numbers) = (Vec::new(), HashMap::new());
    let (mut guides, mut towns) = (Vec::new(), Vec::new());
    for (outcome, about) in scenarios {
        let of_buildings = outcome.city().buildings.iter().map(|site| {
            let address = (site.id(), text::own_name(&site).unwrap_or(""));
            *numbers.entry(address).or_insert_with(|| {
                addresses.push(address);
                addresses.len() - 1
            })
        });
        let of_buildings: Vec<_> = of_buildings.collect();
        guides.push(pack::json(&Guide::new(outcome, about, &of_buildings, &mut towns)?)?);
    }
    let data = Data {
        wording,
        ids: pack::texts(addresses.iter().map(|address| address.0))?,
        names: pack::texts(addresses.iter().map(|address| address.1))?,
        guides,
        towns,
    };
    let title = scenarios.iter().find_map(|(_, about)| about.title.as_deref());
    let mut walks = scenarios.iter().filter_map(|(outcome, _)| outcome.walks());
    let is_openstreetmap = walks.any(|walks| walks.map.is_openstreetmap());
    let shell = Shell {
        lang: wording.get("lang"),
        dir: wording.get("dir"),
        title: title.unwrap_or(wording.get("title")),
        styles: &STYLES,
        scripts: &SCRIPTS,
        body: &Public { title, wording, is_openstreetmap, json: text::json(&data)? },
    };
    shell.write(out)
}
