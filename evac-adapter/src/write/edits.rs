//! Edits in words.

use std::fmt::{Display, from_fn};
use std::io::{self, Write};

use crate::domain::words::{count, counted, in_person_minutes, people, percent, plain};
use crate::{Audit, Edit, Move, Outcome, Shelter, Unplaced};

/// `saves 12 person-minutes`, or what a repair costs. A trip that is not made is no saving.
fn effect(outcome: &Outcome<'_>, edit: Edit<'_>) -> impl Display {
    from_fn(move |f| {
        let repair = if edit.is_repair() { "is a repair and " } else { "" };
        let verb = if edit.saving < 0 { "adds" } else { "saves" };
        let is_stranded = |step: &Move| {
            let left = outcome.unplaced().binary_search_by_key(&step.party(), Unplaced::party);
            step.to.is_none() && left.is_ok()
        };
        match edit.places_lost() {
            0 => write!(f, "{repair}{verb} {}", in_person_minutes(edit.saving().abs()))?,
            lost if edit.moves().iter().any(is_stranded) => {
                write!(f, "{repair}leaves {} without a place", people(lost))?;
            }
            lost => write!(f, "{repair}takes {} off the lists", people(lost))?,
        }
        for (position, earlier) in edit.after().iter().enumerate() {
            let plural = if edit.after().len() > 1 { "s" } else { "" };
            match position {
                0 => write!(f, ", after edit{plural} ")?,
                _ if position + 1 == edit.after().len() => write!(f, " and ")?,
                _ => write!(f, ", ")?,
            }
            write!(f, "{}", earlier + 1)?;
        }
        Ok(())
    })
}

/// The first `most` edits, a line each.
pub(super) fn first(
    out: &mut impl Write,
    outcome: &Outcome<'_>,
    audit: &Audit,
    most: usize,
) -> io::Result<()> {
    let city = outcome.city();
    let (all, top) = (audit.edits().len(), audit.edits().take(most));
    match all {
        0 => return Ok(()),
        _ if all <= most => writeln!(out, "\nEdits:")?,
        _ => {
            let moved = people(top.clone().map(|edit| edit.people()).sum());
            write!(out, "\nThe first {most} of {} edits move {moved}", count(all as u64))?;
            let saving = top.clone().map(|edit| edit.saving).sum();
            let whole = audit.edits().map(|edit| edit.saving).sum();
            // Repairs may add time, and a share of a net loss would mean nothing.
            if 0 < saving && saving <= whole && audit.edits().all(|edit| edit.places_lost() == 0) {
                write!(out, " and bring {} of the saving", percent(saving, whole))?;
            }
            writeln!(out, ":")?;
        }
    }
    let place =
        |shelter: Option<Shelter>| plain(shelter.map_or("no place", |s| city.shelter_id(s)));
    for (number, edit) in (1..).zip(top) {
        write!(out, "  Edit {number} {}:", effect(outcome, edit))?;
        for (index, step) in edit.moves().iter().take(2).enumerate() {
            let (home, from, to) =
                (plain(city.building_id(step.building)), place(step.from), place(step.to));
            let comma = if index > 0 { "," } else { "" };
            let group = outcome.group_name(step.group).map(|name| format!(" ({})", plain(name)));
            let (who, group) = (count(step.people), group.unwrap_or_default());
            write!(out, "{comma} {who}{group} of {home} from {from} to {to}")?;
        }
        match edit.moves().len() as u64 {
            ..=2 => writeln!(out, ".")?,
            moves => writeln!(out, ", and {}.", counted(moves - 2, "more move", "more moves"))?,
        }
    }
    Ok(())
}

/// Every move of every edit.
pub(super) fn all(out: &mut impl Write, outcome: &Outcome<'_>, audit: &Audit) -> io::Result<()> {
    for (number, edit) in (1..).zip(audit.edits()) {
        let together = if edit.moves().len() > 1 { ". Make these moves together" } else { "" };
        writeln!(out, "\nEdit {} {}{together}:", count(number), effect(outcome, edit))?;
        for step in edit.moves() {
            writeln!(out, "  {}{}", outcome.about(step.group), step.describe(outcome.city()))?;
        }
    }
    Ok(())
}
