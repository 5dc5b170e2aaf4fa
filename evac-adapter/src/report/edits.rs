//! The ranked list of edits.

use super::text::{self, in_minutes};
use crate::domain::words::{count, counted, people};
use crate::{Audit, Edit, Move, Outcome, Shelter};

const MOST_EDITS: usize = 200;
/// A longer chain is no longer something to read, and edits.csv has all of it.
const MOST_MOVES: usize = 60;

pub(super) struct EditList<'a> {
    pub rows: Vec<Row<'a>>,
    pub total: usize,
    pub note: String,
}

pub(super) struct Row<'a> {
    pub effect: String,
    pub extent: String,
    pub moves: Vec<Step>,
    /// The same moves, for the map.
    pub shown: &'a [Move],
    /// What stands in for the moves that are left out.
    pub rest: Option<String>,
}

pub(super) struct Step {
    pub people: String,
    pub building: String,
    pub from: Option<String>,
    pub to: Option<String>,
}

impl<'a> EditList<'a> {
    pub fn new(outcome: &'a Outcome) -> Self {
        let Some(audit) = outcome.audit() else {
            return Self { rows: Vec::new(), total: 0, note: String::new() };
        };
        Self {
            rows: audit.edits().take(MOST_EDITS).map(|edit| Row::new(outcome, edit)).collect(),
            total: audit.edits().len(),
            note: note(audit),
        }
    }
}

fn note(audit: &Audit) -> String {
    let repairs = audit.edits().filter(Edit::is_repair).count();
    let is_chained = audit.edits().any(|edit| !edit.after().is_empty());
    let order = match repairs {
        0 if is_chained => "Carry out any of the edits.".to_owned(),
        0 => "Each edit works on its own: carry out any of them, in any order.".to_owned(),
        1 => "The first edit repairs the plan.".to_owned(),
        _ => format!("The first {} edits together repair the plan.", count(repairs as u64)),
    };
    let rest = match repairs {
        _ if is_chained => " Some need the room that others free, and say which they come after.",
        1.. if repairs < audit.edits().len() => " After that, each edit works on its own.",
        _ => "",
    };
    format!(
        "{order}{rest} The moves within an edit belong together. Savings are summed over everyone."
    )
}

impl<'a> Row<'a> {
    fn new(outcome: &Outcome, edit: Edit<'a>) -> Self {
        let (city, moves) = (outcome.city(), edit.moves());
        let (amount, unit) = in_minutes(edit.saving().abs());
        let dropped = || moves.iter().filter(|step| step.to.is_none());
        let lacks_places = |step: &&Move| {
            outcome.unplaced().binary_search_by_key(&step.party(), |left| left.party()).is_ok()
        };
        let losing: u64 = dropped().filter(lacks_places).map(|step| step.people).sum();
        let loss = counted(losing, "person loses their place", "people lose their place");
        // The trips of those who are dropped leave the total, which is no saving.
        let effect = match edit.saving() {
            _ if losing > 0 && edit.is_repair() => format!("Repair; {loss}"),
            _ if losing > 0 => format!("{loss} to others"),
            _ if edit.is_repair() && dropped().next().is_some() => {
                "Repair; corrects a count".into()
            }
            ..=0.0 if !edit.is_repair() => format!("Serves the aim; adds {amount} {unit}"),
            _ if !edit.is_repair() => format!("Saves {amount} {unit}"),
            0.0 => "Repair; takes no extra time".to_owned(),
            ..0.0 => format!("Repair; adds {amount} {unit}"),
            _ => format!("Repair; saves {amount} {unit}"),
        };
        let shape = match moves {
            [_] => "One move".to_owned(),
            [a, b] if a.from == b.to && a.to == b.from => "A swap".to_owned(),
            _ => format!("A chain of {} moves", count(moves.len() as u64)),
        };
        let (shown, rest) = moves.split_at(moves.len().min(MOST_MOVES));
        let shelter = |end: Option<Shelter>| end.map(|it| text::shelter(city, it.index()));
        let step = |step: &Move| Step {
            people: match outcome.group_name(step.group) {
                Some(group) => format!("{} ({group})", people(step.people)),
                None => people(step.people).to_string(),
            },
            building: text::building(city, step.building.index()),
            from: shelter(step.from),
            to: shelter(step.to),
        };
        let more = counted(rest.len() as u64, "more move", "more moves");
        let earlier: Vec<_> = edit.after().iter().map(|index| (index + 1).to_string()).collect();
        let after = match earlier.len() {
            0 => String::new(),
            1 => format!("; after edit {}", earlier[0]),
            2..=5 => format!("; after edits {}", text::listed(&earlier)),
            many => format!("; after {many} others, in edits.csv"),
        };
        Self {
            effect,
            extent: format!("{shape}, {}{after}", people(edit.people())),
            moves: shown.iter().map(step).collect(),
            shown,
            rest: (!rest.is_empty()).then(|| format!("And {more}, in edits.csv.")),
        }
    }
}
