//! The lists at the foot of the page: violations, shortages, unplaced people and doubtful walks.

use std::cmp::Reverse;

use super::text::people_have;
use crate::words::{count, counted};
use crate::{Outcome, UnplacedReason};

const MOST_ITEMS: usize = 500;

pub(super) struct Findings {
    pub anchor: &'static str,
    pub title: &'static str,
    pub note: String,
    pub items: Vec<String>,
    pub total: usize,
    /// Where a reader finds the items that the page leaves out.
    pub source: &'static str,
}

impl Findings {
    fn new(
        [anchor, title, source]: [&'static str; 3],
        note: impl ToString,
        items: impl ExactSizeIterator<Item = impl ToString>,
    ) -> Self {
        let total = items.len();
        let items = items.take(MOST_ITEMS).map(|item| item.to_string()).collect();
        Self { anchor, title, note: note.to_string(), items, total, source }
    }
}

pub(super) fn all(outcome: &Outcome) -> Vec<Findings> {
    let lists = [violations(outcome), Some(unplaced(outcome)), shortages(outcome), walks(outcome)];
    lists.into_iter().flatten().collect()
}

fn violations(outcome: &Outcome) -> Option<Findings> {
    let found = outcome.audit()?.violations();
    let note = match found.len() as u64 {
        0 => "None: the given plan keeps every capacity and rule.".to_owned(),
        number => {
            let number = counted(number, "violation", "violations");
            format!("The given plan has {number}. The improved plan has none.")
        }
    };
    let items = found.iter().map(|violation| violation.describe(outcome.city()));
    Some(Findings::new(["violations", "Violations", "the JSON output"], note, items))
}

fn unplaced(outcome: &Outcome) -> Findings {
    let mut left = outcome.unplaced().to_vec();
    left.sort_by_key(|party| Reverse(party.people));
    let reasons: Vec<_> =
        [UnplacedReason::Full, UnplacedReason::OutOfReach, UnplacedReason::NoRoute]
            .into_iter()
            .filter_map(|reason| {
                let number = left.iter().filter(|it| it.reason == reason).map(|it| it.people).sum();
                (number > 0).then(|| format!("{reason} ({})", count(number)))
            })
            .collect();
    let note = match outcome.people_unplaced() {
        0 => "None: everyone has a place.".to_owned(),
        number => {
            format!(
                "Even in the best plan, {} no place: {}.",
                people_have(number),
                reasons.join("; ")
            )
        }
    };
    let items = left.iter().map(|party| party.describe(outcome.city()));
    Findings::new(["unplaced", "People without a place", "unplaced.csv"], note, items)
}

fn shortages(outcome: &Outcome) -> Option<Findings> {
    let groups = outcome.bottlenecks();
    let note = "One more place in any of these shelters gives one more person a place.";
    let items = groups.iter().map(|group| group.describe_up_to(outcome.city(), 8));
    let names = ["shortages", "Where places are lacking", "the JSON output"];
    (!groups.is_empty()).then(|| Findings::new(names, note, items))
}

#[cfg(feature = "roads")]
fn walks(outcome: &Outcome) -> Option<Findings> {
    let crate::travel::Way::Streets(walks) = &outcome.scenario.travel.way else { return None };
    let note = "Check these positions, and whether the street map covers them.";
    let names = ["streets", "Away from the streets", "the warnings of --explain"];
    (walks.warnings().len() > 0).then(|| Findings::new(names, note, walks.warnings()))
}

#[cfg(not(feature = "roads"))]
fn walks(_: &Outcome) -> Option<Findings> {
    None
}
