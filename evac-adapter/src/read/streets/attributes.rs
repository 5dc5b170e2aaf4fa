//! A line's attributes as OpenStreetMap's tags, however a GIS tool has exported them.

use super::osm::tags::Tags;
use crate::domain::streets::map::{Names, Profile, Street};
use crate::read::file::Row;
use crate::read::value;

/// The columns that are read unless the user names others.
pub(super) const COLUMNS: &[&str] = &[
    "name",
    "highway",
    "fclass",
    "foot",
    "access",
    "motorroad",
    "sidewalk",
    "sidewalk:both",
    "sidewalk:left",
    "sidewalk:right",
    "man_made",
    "railway",
    "public_transport",
    "amenity",
    "leisure",
    "sac_scale",
    "impassable",
    "bridge",
    "tunnel",
    "location",
    "layer",
    "width",
    "est_width",
    "waterway",
    "aerialway",
    "barrier",
    "power",
    "boundary",
    "natural",
    "route",
    "other_tags",
    "all_tags",
    "tags",
    "osm_id",
    "osmid",
    "@id",
];
/// A line with one of these and no `highway` is something else than a street.
const OTHER_THINGS: [&str; 9] = [
    "waterway",
    "railway",
    "aerialway",
    "barrier",
    "man_made",
    "power",
    "boundary",
    "natural",
    "route",
];
/// A town's own codes for access are unknown here, and must not close a street.
const ACCESS: [&str; 19] = [
    "yes",
    "designated",
    "official",
    "public",
    "permissive",
    "destination",
    "discouraged",
    "no",
    "private",
    "customers",
    "use_sidepath",
    "military",
    "agricultural",
    "forestry",
    "delivery",
    "permit",
    "emergency",
    "restricted",
    "residents",
];

/// What a line is to those who walk.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub street: Street,
    /// Lines on different levels do not join.
    pub level: i32,
}

/// What the user's own columns say of a line.
pub(super) struct Given<'a> {
    pub name: Option<&'a str>,
    pub width: Option<f64>,
    pub flow: Option<f64>,
}

pub(super) struct Attributes {
    columns: Vec<(usize, &'static str)>,
    has_kinds: bool,
    /// The first value for access that was not understood, and how many there were.
    pub unknown_access: Option<(String, u64)>,
}

impl Attributes {
    pub fn new(header: &Row<'_>) -> Self {
        let known = |(column, title): (usize, &str)| {
            Some((column, *COLUMNS.iter().find(|key| key.eq_ignore_ascii_case(title))?))
        };
        let columns: Vec<_> = header.texts().enumerate().filter_map(known).collect();
        let has_kinds = columns.iter().any(|(_, key)| ["highway", "fclass"].contains(key));
        Self { columns, has_kinds, unknown_access: None }
    }

    /// OSMnx has each street twice, once in each direction.
    pub fn is_directed(&self) -> bool {
        self.columns.iter().any(|&(_, key)| key == "osmid")
    }

    /// `None` if the public may not walk on it.
    pub fn way(&mut self, row: &Row<'_>, given: Given<'_>, names: &mut Names) -> Option<Way> {
        let mut pairs = self.pairs(row);
        let has = |keys: &[&str]| pairs.iter().any(|(key, _)| keys.contains(&&**key));
        let is_of_osm = has(&["osm_id", "osmid", "@id", "other_tags", "all_tags"]);
        let is_other_thing = |(key, values): &(String, Vec<String>)| {
            OTHER_THINGS.contains(&&**key)
                && values
                    .iter()
                    .any(|it| it.len() > 2 && !["yes", "true", "false"].contains(&&**it))
        };
        let is_as_extract = self.has_kinds
            && (is_of_osm || (!has(&["highway"]) && pairs.iter().any(is_other_thing)));
        // A town's own layer may give widths in feet.
        pairs.retain(|(key, _)| is_as_extract || !key.ends_with("width"));
        for (_, values) in
            pairs.iter_mut().filter(|it| !is_as_extract && ["foot", "access"].contains(&&*it.0))
        {
            for code in
                values.iter_mut().filter(|it| !it.split(';').all(|it| ACCESS.contains(&it.trim())))
            {
                self.unknown_access.get_or_insert_with(|| (code.clone(), 0)).1 += 1;
                code.clear();
            }
        }
        let mut tags: Tags<'_> =
            pairs.iter().map(|(key, values)| (key.as_bytes(), values[0].as_bytes())).collect();
        given.name.into_iter().for_each(|name| tags.set(b"name", name.as_bytes()));
        let mut street = |tags: &Tags<'_>| {
            if is_as_extract { tags.street(names) } else { tags.street_of_layer(names) }
        };
        let (first, mut profile) = (street(&tags)?, tags.profile());
        // A line that was merged from several ways is only as open, and as wide, as each of them.
        for (key, values) in pairs.iter().filter(|(key, _)| key != "name") {
            for value in &values[1..] {
                let mut part = tags.clone();
                part.set(key.as_bytes(), value.as_bytes());
                street(&part)?;
                profile.width =
                    profile.width.into_iter().chain(part.profile().width).reduce(f64::min);
            }
        }
        let profile = Profile { width: given.width.or(profile.width), flow: given.flow, ..profile };
        let layer = pairs
            .iter()
            .find(|(key, _)| key == "layer")
            .and_then(|(_, it)| value::rough_number(&it[0]));
        let level = layer.map(|it| it as i32).filter(|&it| it != 0).unwrap_or(tags.level());
        Some(Way { street: Street { profile: names.profile(profile), ..first }, level })
    }

    /// Each tag with its values, of which there is at least one. All but names are in lower case.
    fn pairs(&self, row: &Row<'_>) -> Vec<(String, Vec<String>)> {
        let mut pairs = Vec::new();
        for &(column, key) in self.columns.iter().filter(|it| !row.text(it.0).is_empty()) {
            let text = row.text(column);
            match key {
                "other_tags" | "all_tags" | "tags" => {
                    let texts = quoted(text);
                    pairs.extend(
                        texts
                            .as_chunks()
                            .0
                            .iter()
                            .map(|[key, value]| (key.clone(), vec![value.clone()])),
                    );
                    pairs.push((key.into(), vec![String::new()]));
                }
                // Geofabrik's classes are the values of `highway`, but for these.
                "fclass" if text.starts_with("track_grade") => {
                    pairs.insert(0, ("highway".into(), vec!["track".into()]))
                }
                "fclass" if text == "unknown" => {
                    pairs.insert(0, ("highway".into(), vec!["road".into()]))
                }
                "fclass" => pairs.insert(0, ("highway".into(), vec![text.into()])),
                "name" => pairs.push((key.into(), list(text))),
                _ if value::is_no_value(text) => {}
                _ => pairs.push((key.into(), list(text))),
            }
        }
        let values =
            pairs.iter_mut().filter(|(key, _)| key != "name").flat_map(|(_, values)| values);
        values.for_each(|value| value.make_ascii_lowercase());
        pairs
    }
}

/// The items of a list as Python, JSON or GDAL write it, or else the text itself.
fn list(text: &str) -> Vec<String> {
    let of_gdal = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')?.split_once(':'));
    let items = match of_gdal.filter(|(count, _)| count.parse::<u32>().is_ok()) {
        Some((_, items)) => items.split(',').map(str::to_owned).collect(),
        None if text.starts_with('[') => quoted(text),
        None => Vec::new(),
    };
    if items.is_empty() { vec![text.to_owned()] } else { items }
}

/// The texts in quotes, in order. That is enough to read a list, an hstore or an object of texts.
fn quoted(text: &str) -> Vec<String> {
    let (mut texts, mut letters) = (Vec::new(), text.chars());
    while let Some(quote) = letters.find(|&it| it == '"' || it == '\'') {
        let mut text = String::new();
        while let Some(letter) = letters.next().filter(|&it| it != quote) {
            text.extend(if letter == '\\' { letters.next() } else { Some(letter) });
        }
        texts.push(text);
    }
    texts
}
