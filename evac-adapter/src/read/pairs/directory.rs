//! Finds the building or the shelter that a cell names.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::context::Context;
use crate::Sites;
use crate::read::columns::Kind;
use crate::read::limits;
use crate::read::note::{Log, Place, Quoted};
use crate::read::sites::OtherKey;
use crate::read::sites::Provenance;
use crate::read::spelling::Speller;
use crate::read::value;

/// Stands for the index of a site that an outdated plan names, and that the city lacks.
pub(super) const VANISHED: usize = u32::MAX as usize;

pub(super) struct Directory<'a> {
    kind: Kind,
    noun: &'static str,
    sites: &'a Sites,
    provenance: &'a Provenance,
    /// The other table of the city, whose ids a routing tool may have mixed in.
    others: (&'a Sites, &'a Provenance),
    /// Finds sites in place of their ids.
    pub other_key: Option<&'a OtherKey<'a>>,
    last_found: usize,
    /// The sites by name and by normalised id. Built at need.
    aliases: Option<Aliases>,
    has_used_name: bool,
    names: OnceCell<HashSet<&'a str>>,
    reported: HashSet<String>,
    speller: Speller,
    is_outdated: bool,
    /// The ids that were found as [`VANISHED`], each once.
    pub vanished: Vec<String>,
}

impl<'a> Directory<'a> {
    /// Of the buildings and of the shelters.
    pub fn both(context: Context<'a>, kind: Kind) -> [Self; 2] {
        let sites = [context.city.buildings(), context.city.shelters()];
        [0, 1].map(|own| Self {
            kind,
            noun: ["building", "shelter"][own],
            sites: sites[own],
            provenance: &context.of[own],
            others: (sites[1 - own], &context.of[1 - own]),
            other_key: None,
            last_found: 0,
            aliases: None,
            has_used_name: false,
            names: OnceCell::new(),
            reported: HashSet::new(),
            speller: Speller::new(),
            is_outdated: context.is_outdated,
            vanished: Vec::new(),
        })
    }

    /// For each row of the sites' file, its index, or `None` if it was left out.
    pub fn by_place(&self) -> Vec<Option<usize>> {
        let mut skipped = self.provenance.skipped_places.iter().peekable();
        let mut indices = 0..self.sites.len();
        let places = 0..self.sites.len() + skipped.len();
        places
            .map(|at| if skipped.next_if_eq(&&at).is_some() { None } else { indices.next() })
            .collect()
    }

    /// The index of the site, or `None` once the reason has been logged.
    #[inline]
    pub fn find<'p>(
        &mut self,
        cell: &str,
        place: impl FnOnce() -> Place<'p>,
        log: &mut Log<'_>,
    ) -> Option<usize> {
        let id = value::label(cell);
        if let Some(key) = self.other_key {
            // Whatever it lacks is empty or was left out, and must not be taken for an id.
            return key
                .find(id)
                .filter(|_| !id.is_empty())
                .or_else(|| self.find_otherwise(id, place(), log));
        }
        // Most files follow the order of the city's tables, which saves a cache miss for each row.
        let mut nearby = [self.last_found + 1, self.last_found].into_iter();
        let guessed = nearby.find(|&index| !id.is_empty() && self.sites.ids.get(index) == id);
        let found = guessed.or_else(|| self.sites.find(id));
        let found = found.or_else(|| self.find_otherwise(id, place(), log))?;
        self.last_found = if found == VANISHED { 0 } else { found };
        Some(found)
    }

    /// The ids in a cell that lists several, as a table of shelters does for the villages that each
    /// serves; or else the cell itself.
    pub fn listed<'c>(&self, cell: &'c str) -> Vec<&'c str> {
        const MARKS: [char; 8] = [',', ';', '、', '，', '；', '|', '/', '\n'];
        let is_known = |text: &str| {
            self.other_key.map_or_else(|| self.sites.find(text), |key| key.find(text)).is_some()
                || self.provenance.skipped_labels.contains(text)
        };
        let is_name = |text: &str| {
            self.names.get_or_init(|| self.sites.names.iter().collect()).contains(text)
        };
        let parts: Vec<_> = cell.split(MARKS).map(str::trim).filter(|it| !it.is_empty()).collect();
        let is_list = cell.contains(MARKS)
            && !is_known(cell)
            && !is_name(cell)
            && parts.iter().any(|it| is_known(it) || is_name(it));
        if is_list { parts } else { vec![cell] }
    }

    #[cold]
    fn find_otherwise(&mut self, id: &str, place: Place<'_>, log: &mut Log<'_>) -> Option<usize> {
        let noun = self.noun;
        if id.is_empty() {
            log.incomplete(place, || format!("the {noun} is missing"));
            return None;
        } else if id.len() > limits::LABEL_BYTES {
            log.fault(place, || value::too_long(id));
            return None;
        }
        // Routing tools often write the times between all points of both tables.
        let is_other =
            || self.others.0.find(id).is_some() || self.others.1.skipped_labels.contains(id);
        if self.is_outdated && self.reported.contains(id) {
            return Some(VANISHED).filter(|_| !value::is_total(id));
        } else if self.reported.contains(id) || (self.kind == Kind::Times && is_other()) {
            return None;
        }
        let was_skipped = self.provenance.skipped_labels.contains(id);
        if let Some(index) = self.find_alias(id, place, log).filter(|_| !was_skipped) {
            return Some(index);
        }
        self.reported.insert(id.to_owned());
        if self.is_outdated && !value::is_total(id) {
            self.vanished.push(id.to_owned());
            return Some(VANISHED);
        }
        let which = if self.provenance.is_filtered { "excluded" } else { "incomplete" };
        let mut unknown = || self.speller.unknown(noun, id, self.sites);
        if was_skipped && self.kind == Kind::Plan {
            let is_excluded = self.provenance.is_filtered && noun == "shelter";
            log.warnings.excluded_shelters.extend(is_excluded.then(|| id.to_owned()));
            log.skip(place, || format!("all entries for the {which} {noun} {}", Quoted(id)));
        } else if was_skipped {
        } else if value::is_total(id) {
            log.incomplete(place, || format!("{} holds totals", Quoted(id)));
        } else if self.kind == Kind::Plan {
            log.incomplete(place, || format!("{}; it is not in the {noun}s' table", unknown()));
        } else {
            log.incomplete(place, unknown);
        }
        None
    }

    fn find_alias(&mut self, text: &str, place: Place<'_>, log: &mut Log<'_>) -> Option<usize> {
        let sites = self.sites;
        let is_unusual = |id: &str| !id.bytes().all(|byte| byte.is_ascii_graphic());
        let aliases = self.aliases.get_or_insert_with(|| aliases(sites, is_unusual, normalised));
        let key = normalised(text);
        let index = sites.find(&key).or_else(|| *aliases.get(&key)?)?;
        if !self.has_used_name && normalised(sites.ids.get(index)) != key {
            self.has_used_name = true;
            let (noun, name, id) = (self.noun, Quoted(text), Quoted(sites.ids.get(index)));
            log.warn(place, format!("{name} is no id, so {noun}s are matched by name, here {id}"));
        }
        Some(index)
    }
}

/// The sites by their names and ids, whatever the case. Headers are matched in this way.
pub(super) struct LooseIndex(Aliases);

impl LooseIndex {
    pub fn new(sites: &Sites) -> Self {
        Self(aliases(sites, |_| true, |text| normalised(text).to_lowercase()))
    }

    pub fn find(&self, header: &str) -> Option<usize> {
        let is_label = (1..=limits::LABEL_BYTES).contains(&header.len());
        *is_label.then(|| self.0.get(&normalised(value::label(header)).to_lowercase()))??
    }
}

/// `None` where two sites share a key.
type Aliases = HashMap<String, Option<usize>>;

fn aliases(sites: &Sites, needs_alias: fn(&str) -> bool, key: fn(&str) -> String) -> Aliases {
    let ids = sites.ids.iter().enumerate().filter(|(_, id)| needs_alias(id));
    let mut aliases = Aliases::new();
    for (index, text) in ids.chain(sites.names.iter().enumerate()) {
        let known = aliases.entry(key(text)).or_insert(Some(index));
        known.take_if(|&mut known| known != index);
    }
    aliases
}

/// Evens out what nobody can see: how accents are stored, and the kind and number of spaces.
fn normalised(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").nfc().collect()
}
