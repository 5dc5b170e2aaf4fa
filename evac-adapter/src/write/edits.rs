//! Edits in words.

use std::fmt::{Display, from_fn};
use std::io::{self, Write};

use crate::domain::words::{count, counted, in_person_minutes, people, percent, plain};
use crate::{Audit, City, Edit, Shelter};

/// `saves 12 person-minutes`, or what a repair costs.
fn effect(edit: Edit<'_>) -> impl Display {
    from_fn(move |f| {
        let repair = if edit.is_repair() { "is a repair and " } else { "" };
        let verb = if edit.saving < 0 { "adds" } else { "saves" };

        write!(f, "{repair}{verb} {}", in_person_minutes(edit.saving().abs()))?;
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
    city: &City,
    audit: &Audit,
    most: usize,
) -> io::Result<()> {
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
            if 0 < saving && saving <= whole {
                write!(out, " and bring {} of the saving", percent(saving, whole))?;
            }
            writeln!(out, ":")?;
        }
    }
    let place =
        |shelter: Option<Shelter>| plain(shelter.map_or("no place", |s| city.shelter_id(s)));
    for (number, edit) in (1..).zip(top) {
        write!(out, "  Edit {number} {}:", effect(edit))?;
        for (index, step) in edit.moves().iter().take(2).enumerate() {
            let (home, from, to) =
                (plain(city.building_id(step.building)), place(step.from), place(step.to));
            let comma = if index > 0 { "," } else { "" };
            write!(out, "{comma} {} of {home} from {from} to {to}", count(step.people))?;
        }
        match edit.moves().len() as u64 {
            ..=2 => writeln!(out, ".")?,
            moves => writeln!(out, ", and {}.", counted(moves - 2, "more move", "more moves"))?,
        }
    }
    Ok(())
}

/// Every move of every edit.
pub(super) fn all(out: &mut impl Write, city: &City, audit: &Audit) -> io::Result<()> {
    for (number, edit) in (1..).zip(audit.edits()) {
        let together = if edit.moves().len() > 1 { ". Make these moves together" } else { "" };
        writeln!(out, "\nEdit {} {}{together}:", count(number), effect(edit))?;
        edit.moves().iter().try_for_each(|step| writeln!(out, "  {}", step.describe(city)))?;
    }
    Ok(())
}
