//! The lists at the foot of the page: the hazard, violations, shortages, unplaced people, crowded
//! streets, odd catchments and doubtful walks.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::About;
use super::text::{capacity, people_have};
use crate::domain::words::{self, count, counted};
use crate::maps::Mapped;
use crate::{GroupTotals, Outcome, Violation};

const MOST_ITEMS: usize = 500;

pub(super) struct Findings {
    pub anchor: &'static str,
    pub title: &'static str,
    pub note: String,
    pub items: Vec<String>,
    pub total: usize,
    /// Where a reader finds the items that the page leaves out.
    pub source: &'static str,
    /// Whether its items are the map's busy streets, in their order.
    pub is_on_map: bool,
}

impl Findings {
    fn new(
        [anchor, title, source]: [&'static str; 3],
        note: impl ToString,
        items: impl ExactSizeIterator<Item = impl ToString>,
    ) -> Self {
        let total = items.len();
        let items = items.take(MOST_ITEMS).map(|item| item.to_string()).collect();
        Self { anchor, title, note: note.to_string(), items, total, source, is_on_map: false }
    }
}

pub(super) fn all(outcome: &Mapped) -> Vec<Findings> {
    let lists = [
        hazard(outcome),
        groups(outcome),
        violations(outcome),
        remaining(outcome),
        Some(unplaced(outcome)),
        shortages(outcome),
        crowds(outcome),
        catchments(outcome),
        walks(outcome),
    ];
    lists.into_iter().flatten().collect()
}

pub(super) fn warnings(about: &About) -> Option<Findings> {
    let note = "What was assumed, left out or without effect. Any of it may change who is safe.";
    let names = ["warnings", "Warnings", "the JSON output"];
    (!about.warnings.is_empty()).then(|| Findings::new(names, note, about.warnings.iter()))
}

fn hazard(outcome: &Outcome) -> Option<Findings> {
    let city = outcome.city();
    let lost: Vec<_> = city.all_shelters().filter(|&shelter| outcome.is_lost(shelter)).collect();
    let note = outcome.exposure_in_words().filter(|_| !outcome.scenario().hazards.is_empty())?;
    let items = lost.iter().map(|shelter| {
        let name = words::shelter(city, *shelter);
        match capacity(city, shelter.index()) {
            Some(all) => {
                format!("Shelter {name} is lost, with {}.", counted(all, "place", "places"))
            }
            None => format!("Shelter {name} is lost, which had no limit."),
        }
    });
    let names = ["hazard", "What the hazard does", "shelters.csv"];
    Some(Findings::new(names, note, items))
}

fn catchments(outcome: &Mapped) -> Option<Findings> {
    let all = outcome.catchments().filter(|all| !all.is_tidy())?;
    let note = format!("{}. Such places are the hardest to announce.", all.untidiness());
    let names = ["catchments", "Catchments in pieces", "the output of --explain"];
    Some(Findings::new(names, note, all.oddities(outcome.city())))
}

fn violations(outcome: &Outcome) -> Option<Findings> {
    let (found, left) = outcome.audit().map(|it| (it.violations(), it.remaining().len() as u64))?;
    let left = if left == 0 { "none".into() } else { count(left).to_string() };
    let note = match found.len() as u64 {
        0 => "None: the given plan keeps every capacity and rule.".to_owned(),
        number => {
            let number = counted(number, "violation", "violations");
            format!("The given plan has {number}. The improved plan has {left}.")
        }
    };
    let items = found.iter().map(|violation| told(outcome, violation));
    Some(Findings::new(["violations", "Violations", "the JSON output"], note, items))
}

fn remaining(outcome: &Outcome) -> Option<Findings> {
    let left = Some(outcome.audit()?.remaining()).filter(|left| !left.is_empty())?;
    let names = ["remaining", "What the edits leave unrepaired", "the JSON output"];
    let note =
        "The limit on moves is too low for these, so the improved plan does not work either.";
    Some(Findings::new(names, note, left.iter().map(|violation| told(outcome, violation))))
}

fn told(outcome: &Outcome, violation: &Violation) -> String {
    format!("{}{}", outcome.about(violation.group()), violation.describe(outcome.city()))
}

fn groups(outcome: &Outcome) -> Option<Findings> {
    let fare = |group: &GroupTotals| {
        let preferred = group.preferred.map(|it| format!(", {} where they prefer", count(it)));
        let [mean, longest] = [group.mean_minutes, group.longest_minutes].map(words::minutes);
        let (placed, all, preferred) =
            (count(group.placed), count(group.people), preferred.unwrap_or_default());
        format!(
            "{placed} of {all} placed{preferred}; {mean} minutes on average, and at most {longest}"
        )
    };
    let changed = outcome.audit().filter(|audit| audit.people_moved() > 0);
    let (best, given) =
        (outcome.groups(outcome.best()), changed.map(|it| outcome.groups(it.given())));
    let items = best.iter().enumerate().map(|(at, group)| match &given {
        Some(given) => {
            format!("{}: {}. In the given plan: {}.", group.name, fare(group), fare(&given[at]))
        }
        None => format!("{}: {}.", group.name, fare(group)),
    });
    let names = ["groups", "How each group fares", "the JSON output"];
    (!best.is_empty())
        .then(|| Findings::new(names, "An average over everyone can hide a group.", items))
}

fn unplaced(outcome: &Outcome) -> Findings {
    let mut left = outcome.unplaced().to_vec();
    left.sort_by_key(|party| Reverse(party.people));
    let mut totals = BTreeMap::<_, u64>::new();
    left.iter().for_each(|party| *totals.entry(party.reason.words()).or_default() += party.people);
    let mut totals = Vec::from_iter(totals);
    totals.sort_by_key(|&(_, people)| Reverse(people));
    let reasons: Vec<_> =
        totals.iter().map(|&(why, all)| format!("{why} ({})", count(all))).collect();
    let note = match outcome.people_unplaced() {
        0 => "None: everyone has a place.".to_owned(),
        number => {
            let found = if super::headline::is_proven(outcome) { "" } else { " found" };
            format!(
                "Even in the best plan{found}, {} no place: {}.",
                people_have(number),
                reasons.join("; ")
            )
        }
    };
    let items =
        left.iter().map(|it| format!("{}{}", outcome.about(it.group), it.describe(outcome.city())));
    Findings::new(["unplaced", "People without a place", "unplaced.csv"], note, items)
}

fn shortages(outcome: &Outcome) -> Option<Findings> {
    let groups = outcome.bottlenecks();
    let note = "One more place in any of these shelters gives one more person a place.";
    let items = groups.iter().map(|group| outcome.bottleneck_in_words(group, 8));
    let names = ["shortages", "Where places are lacking", "the JSON output"];
    (!groups.is_empty()).then(|| Findings::new(names, note, items))
}

#[cfg(feature = "roads")]
fn crowds(outcome: &Mapped) -> Option<Findings> {
    let items: Vec<_> =
        outcome.busiest_streets().take(super::map::MOST_BUSY).map(|it| format!("{it}.")).collect();
    let note =
        "A crowd will form here. These are the busiest stretches on the way to each shelter.";
    let names = ["crowds", "The busiest streets", "streets.geojson"];
    let list = Findings { is_on_map: true, ..Findings::new(names, note, items.iter()) };
    (!items.is_empty()).then_some(list)
}

#[cfg(feature = "roads")]
fn walks(outcome: &Outcome) -> Option<Findings> {
    let warnings = outcome.walks()?.warnings();
    let note = "Check these positions, and whether the street map covers them.";
    let names = ["streets", "Doubts about the streets", "the warnings of --explain"];
    (warnings.len() > 0).then(|| Findings::new(names, note, warnings))
}

#[cfg(not(feature = "roads"))]
fn crowds(_: &Mapped) -> Option<Findings> {
    None
}

#[cfg(not(feature = "roads"))]
fn walks(_: &Outcome) -> Option<Findings> {
    None
}
