//! The CSV files.

use std::io::{self, Write};

use super::number::Number;
use super::table::Table;
use super::{buffered, each_edit};
use crate::Outcome;
#[cfg(feature = "job")]
use crate::outcome::destinations::{Destination, Fate};

/// The header of the column that tables gain with groups.
fn group(outcome: &Outcome<'_>) -> &'static str {
    if outcome.scenario().groups.is_empty() { "" } else { ",group" }
}

/// The best plan: `building,shelter,people,minutes`. It reads back as a plan.
pub fn plan_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let city = outcome.city();
    let names = [("building_name", &city.buildings), ("shelter_name", &city.shelters)];
    buffered(out, |out| {
        let header = format!("building,shelter,people,minutes{}", group(outcome));
        let mut table = Table::new(out, outcome, &header, &names)?;
        outcome.best.iter().try_for_each(|trip| {
            table.building(trip.building)?;
            table.shelter(Some(trip.shelter))?;
            table.count(trip.people)?;
            table.number(trip.minutes)?;
            table.group(trip.group)?;
            table.building_name(trip.building)?;
            table.shelter_name(Some(trip.shelter))?;
            table.end_row()
        })
    })
}

/// A row for each move: `edit,building,from,to,people,edit_saving,repair`. Edits count from 1, and
/// `from` or `to` is empty for no place. Without a given plan, just the header.
///
/// After a search, `after` follows: on an edit's first row, the edits that it needs, between spaces.
pub fn edits_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let city = outcome.city();
    let shelters = &city.shelters;
    let names =
        [("building_name", &city.buildings), ("from_name", shelters), ("to_name", shelters)];
    buffered(out, |out| {
        let after = outcome.bounds().map_or("", |_| ",after");
        let header =
            format!("edit,building,from,to,people,edit_saving,repair{after}{}", group(outcome));
        let mut table = Table::new(out, outcome, &header, &names)?;
        let (mut number, mut saving) = (0, Vec::new());
        each_edit(outcome, |edit, building_ids| {
            number += 1;
            saving.clear();
            Number::minutes(edit.saving, outcome.best.clock).write(&mut saving)?;
            let earlier: Vec<_> = edit.after().iter().map(|at| (at + 1).to_string()).collect();
            let mut earlier = earlier.join(" ");
            for (step, building_id) in edit.moves().iter().zip(building_ids) {
                table.count(number)?;
                table.text(building_id)?;
                table.shelter(step.from)?;
                table.shelter(step.to)?;
                table.count(step.people)?;
                table.cell()?.write_all(&saving)?;
                table.yes_or_no(edit.is_repair())?;
                if !after.is_empty() {
                    table.text(&earlier)?;
                    earlier.clear();
                }
                table.group(step.group)?;
                table.building_name(step.building)?;
                table.shelter_name(step.from)?;
                table.shelter_name(step.to)?;
                table.end_row()?;
            }
            Ok(())
        })
    })
}

/// A row for each shelter: `id,capacity,load,price,given_load,closed,bottleneck`.
///
/// A closed shelter has capacity 0, and one without limit none. `bottleneck` numbers its group in
/// [`Outcome::bottlenecks`] from 1. What does not apply is empty. With a choice of shelters,
/// `open` follows.
pub fn shelters_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let city = outcome.city();
    let mut bottleneck = vec![None; city.shelters.len()];
    for (number, group) in (1..).zip(outcome.bottlenecks()) {
        group.shelters.iter().for_each(|shelter| bottleneck[shelter.index()] = Some(number));
    }
    let whole = |count: u64| Number::Whole(count.into());
    buffered(out, |out| {
        let open = outcome.scenario().goal.opening.map_or("", |_| ",open");
        let header = format!("id,capacity,load,price,given_load,closed,bottleneck{open}");
        let mut table = Table::new(out, outcome, &header, &[("name", &city.shelters)])?;
        city.all_shelters().try_for_each(|shelter| {
            table.shelter(Some(shelter))?;
            table.number(outcome.capacity(shelter).map(whole))?;
            table.count(outcome.best.load(shelter))?;
            table.number(outcome.price(shelter))?;
            table.number(outcome.audit().map(|audit| whole(audit.given.load(shelter))))?;
            table.yes_or_no(outcome.is_closed(shelter))?;
            table.number(bottleneck[shelter.index()].map(whole))?;
            if !open.is_empty() {
                table.yes_or_no(outcome.is_open(shelter))?;
            }
            table.shelter_name(Some(shelter))?;
            table.end_row()
        })
    })
}

/// A row for each building with people left: `building,people,reason`, the reason in words.
pub fn unplaced_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let city = outcome.city();
    buffered(out, |out| {
        let names = [("building_name", &city.buildings)];
        let header = format!("building,people,reason{}", group(outcome));
        let mut table = Table::new(out, outcome, &header, &names)?;
        outcome.unplaced().iter().try_for_each(|left| {
            table.building(left.building)?;
            table.count(left.people)?;
            table.text(left.reason.words())?;
            table.group(left.group)?;
            table.building_name(left.building)?;
            table.end_row()
        })
    })
}

/// Where the best plan sends each building that must leave, or why it cannot.
#[cfg(feature = "job")]
pub(crate) fn destinations_csv(
    outcome: &crate::maps::Mapped<'_>,
    out: impl Write,
) -> io::Result<()> {
    let city = outcome.city();
    let names = [("building_name", &city.buildings), ("shelter_name", &city.shelters)];
    buffered(out, |out| {
        let header = "building,shelter,people,minutes,reason,nearest_shelter,nearest_minutes";
        let timed = if outcome.has_arrival() { ",spare_minutes,kmh_needed" } else { "" };
        let mut table =
            Table::new(out, outcome, &format!("{header}{timed}{}", group(outcome)), &names)?;
        outcome.destinations(false).into_iter().try_for_each(
            |Destination { party, people, fate }| {
                let (shelter, minutes, reason, nearest) = match fate {
                    Fate::Goes { shelter, minutes } => (Some(shelter), minutes, None, None),
                    Fate::Unplaced { reason, nearest } => (None, None, reason, nearest),
                };
                table.building(party.building)?;
                table.shelter(shelter)?;
                table.count(people)?;
                table.number(minutes)?;
                table.text(reason.map_or("", |reason| reason.name()))?;
                table.shelter(nearest.map(|nearest| nearest.0))?;
                table.number(nearest.map(|nearest| nearest.1))?;
                if outcome.has_arrival() {
                    table.number(
                        shelter.and_then(|shelter| outcome.spare_minutes(party, shelter)),
                    )?;
                    table.number(outcome.pace_needed(party.building))?;
                }
                table.group(party.group)?;
                table.building_name(party.building)?;
                table.shelter_name(shelter)?;
                table.end_row()
            },
        )
    })
}

/// What to announce: a row for each building's change of shelter, with new buildings marked.
#[cfg(feature = "job")]
pub(crate) fn changes_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let (city, shelters) = (outcome.city(), &outcome.city().shelters);
    let names =
        [("building_name", &city.buildings), ("from_name", shelters), ("to_name", shelters)];
    buffered(out, |out| {
        let header = format!("building,from,to,people,new{}", group(outcome));
        let mut table = Table::new(out, outcome, &header, &names)?;
        outcome.changes().into_iter().try_for_each(|step| {
            table.building(step.building)?;
            table.shelter(step.from)?;
            table.shelter(step.to)?;
            table.count(step.people)?;
            table.yes_or_no(outcome.is_new(step.building))?;
            table.group(step.group)?;
            table.building_name(step.building)?;
            table.shelter_name(step.from)?;
            table.shelter_name(step.to)?;
            table.end_row()
        })
    })
}

/// The time of every pair that has a route, whatever the rules allow: `building,shelter,minutes`,
/// by shelter. It reads back as a table of times. It has up to buildings × shelters rows, but only
/// one shelter's are held at a time.
pub fn times_csv(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    let clock = outcome.best.clock;
    buffered(out, |out| {
        let mut table = Table::new(out, outcome, "building,shelter,minutes", &[])?;
        crate::scenario::costs::each_route(outcome.scenario(), |building, shelter, ticks| {
            table.building(building)?;
            table.shelter(Some(shelter))?;
            table.number(Some(clock.minutes(ticks)))?;
            table.end_row()
        })
    })
}
