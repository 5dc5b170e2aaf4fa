//! What stands around a list of records: the coordinate system, and a server's word on paging.

use std::collections::BTreeMap;

use serde_json::Value;
use serde_json::value::RawValue;

use crate::read::file::sheet::Claim;
use crate::read::names::fold;
use crate::read::note::Quoted;

pub(super) type Members<'a> = BTreeMap<String, &'a RawValue>;

/// Lists are sought under this many keys, one within another.
const DEPTH: usize = 4;

/// Keys that services give the list of their records.
const LISTS: &str = "features records results data items item rows row value elements";
/// Keys of lists that describe the records.
const DESCRIPTIONS: &str = "links fields columns facets facetgroups head included";
/// True where a server has more: ArcGIS's, and those of common web frameworks.
const FLAGS: &str = "exceededtransferlimit hasmore hasnext hasnextpage truncated istruncated \
                     incompleteresults moreresults partial";
/// The number of all records: WFS and OGC API, GeoServer, Opendatasoft, CKAN, OData and others.
const TOTALS: &str = "numbermatched totalfeatures totalcount nhits total count odatacount matched \
                      totalresults totalrecords totalitems totalelements totalrows matchcount \
                      listtotalcount recordstotal numfound";
/// Where to ask for the rest.
const NEXT: &str = "next nextpage nextlink nexturl odatanextlink nextpagetoken nextpageurl \
                    nextcursor nexttoken continuationtoken";

fn is_among(words: &str, folded: &str) -> bool {
    words.split_whitespace().any(|word| word == folded)
}

/// The members of an object, and of the objects within it.
#[derive(Default)]
pub(super) struct Envelope<'a> {
    /// Lists of objects, by their keys.
    lists: Vec<(String, &'a RawValue)>,
    others: Vec<(String, &'a RawValue)>,
}

impl<'a> Envelope<'a> {
    pub fn new(members: Members<'a>) -> Self {
        let mut envelope = Self::default();
        envelope.add(members, DEPTH);
        envelope
    }

    fn add(&mut self, members: Members<'a>, depth: usize) {
        for (key, value) in members {
            let first = value.get().strip_prefix('[').map(|rest| rest.trim_start());
            let is_list = first.is_some_and(|first| first.starts_with('{') || key == "features");
            if is_list && !is_among(DESCRIPTIONS, &fold(&key)) {
                self.lists.push((key, value));
                continue;
            }
            if depth > 1 && value.get().starts_with('{') {
                self.add(serde_json::from_str(value.get()).unwrap_or_default(), depth - 1);
            }
            self.others.push((key, value));
        }
    }

    /// The lists that may hold the records: those under the most telling key, or else all.
    pub fn lists(&self, wanted: Option<&str>) -> Vec<(&str, &'a RawValue)> {
        let all = self.lists.iter().map(|(key, list)| (key.as_str(), *list));
        let called = |name: &str| {
            let found = all.clone().filter(|(key, _)| key.eq_ignore_ascii_case(name));
            Some(found.collect::<Vec<_>>()).filter(|found| !found.is_empty())
        };
        let mut names = wanted.into_iter().chain(LISTS.split_whitespace());
        names.find_map(called).unwrap_or_else(|| all.clone().collect())
    }

    fn get(&self, wanted: &str) -> Value {
        let found = self.others.iter().rfind(|(key, _)| key == wanted);
        found.and_then(|(_, value)| serde_json::from_str(value.get()).ok()).unwrap_or_default()
    }

    /// The `crs` is from GeoJSON's 2008 specification. GIS programs still write it.
    pub fn claim(&self) -> Option<Claim> {
        crs_claim(&self.get("crs"))
            .or_else(|| crs_claim(&self.get("coordRefSys")))
            .or_else(|| esri_claim(&self.get("spatialReference")))
    }

    /// Esri's services may round coordinates to whole steps, each counted from the last.
    pub fn is_quantised(&self) -> bool {
        self.get("transform")["scale"].is_array()
    }

    pub fn is_topology(&self) -> bool {
        self.others.iter().any(|(key, value)| key == "type" && value.get() == "\"Topology\"")
    }

    /// What a server said in place of an answer.
    pub fn complaint(&self) -> Option<String> {
        let error = self.get("error");
        Some(error["message"].as_str().or(error.as_str())?.to_owned())
    }

    /// The mark by which a server says that it has more than these `count` records.
    pub fn cut_off(&self, count: usize) -> Option<String> {
        let (mut total, mut next) = (None, None);
        for (key, raw) in &self.others {
            let (name, text) = (fold(key), raw.get().trim_matches('"'));
            let is_link = || raw.get().starts_with('"') && !text.is_empty();
            if is_among(FLAGS, &name) && text == "true" {
                return Some(format!("{} is true", Quoted(key)));
            } else if name == "remark" && text.starts_with("runtime error") {
                return Some(format!("it remarks {}", Quoted(text)));
            } else if is_among(TOTALS, &name) {
                total = total.max(text.parse::<usize>().ok().map(|total| (total, key)));
            } else if (is_among(NEXT, &name) && is_link()) || (name == "links" && has_next(raw)) {
                next = Some(key);
            }
        }
        // CKAN links to a next page even from the last, so a total outranks a link.
        let is_total = |&(_, key): &(usize, &String)| fold(key) != "count" || next.is_none();
        match total.filter(|found| found.0 > count || is_total(found)) {
            Some((total, key)) => (total > count).then(|| format!("{} is {total}", Quoted(key))),
            None => next.map(|key| format!("{} leads to a further page", Quoted(key))),
        }
    }
}

fn has_next(links: &RawValue) -> bool {
    let links: Vec<Value> = serde_json::from_str(links.get()).unwrap_or_default();
    links.iter().any(|link| link["rel"] == "next")
}

fn epsg(code: &Value) -> Option<String> {
    Some(format!("EPSG:{}", code.as_u64().or_else(|| code.as_str()?.parse().ok())?))
}

pub(super) fn crs_claim(crs: &Value) -> Option<Claim> {
    let properties = &crs["properties"];
    let name = [&properties["name"], &properties["href"], crs].into_iter().find_map(Value::as_str);
    let name = name.map(str::to_owned).or_else(|| epsg(&properties["code"]));
    name.map(|name| Claim::Named(vec![name]))
}

pub(super) fn esri_claim(reference: &Value) -> Option<Claim> {
    let codes = ["latestWkid", "wkid"].map(|key| epsg(&reference[key]));
    let texts = ["wkt", "wkt2"].map(|key| reference[key].as_str().map(str::to_owned));
    let names: Vec<_> = codes.into_iter().chain(texts).flatten().collect();
    (!names.is_empty()).then_some(Claim::Named(names))
}
