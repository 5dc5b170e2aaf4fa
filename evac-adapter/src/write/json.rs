//! The JSON object, streamed with one list item a line.

use std::io::{self, Write};
use std::ops::Not;
use std::time::Duration;

use serde::{Serialize, Serializer};

use super::crowds::{ClearItem, JamItem};
use super::number::Number;
use super::{buffered, each_edit};
use crate::domain::plan::Party;
use crate::maps::{Mapped, Maps};
use crate::{Aim, Audit, Building, Move, Outcome, Trips, Violation};

#[derive(Serialize)]
struct TripItem<'a> {
    building: &'a str,
    shelter: &'a str,
    people: u64,
    minutes: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    spare_minutes: Option<Option<Number>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
}

#[derive(Serialize)]
struct ShelterItem<'a> {
    id: &'a str,
    capacity: Option<u64>,
    load: u64,
    price: Option<Number>,
    one_more_place: Option<GainItem>,
    #[serde(skip_serializing_if = "Not::not")]
    closed: bool,
    #[serde(skip_serializing_if = "Not::not")]
    lost: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    open: Option<bool>,
}

#[derive(Serialize)]
struct GainItem {
    people: u64,
    minutes: Number,
}

#[derive(Serialize)]
struct ViolationItem<'a> {
    kind: &'static str,
    building: Option<&'a str>,
    shelter: Option<&'a str>,
    people: u64,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
}

#[derive(Serialize)]
struct EditItem<'a> {
    saving: Number,
    #[serde(skip_serializing_if = "Not::not")]
    repair: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    after: Option<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    places_lost: Option<u64>,
    moves: Moves<'a>,
}

/// With the ids of their buildings.
struct Moves<'a>(&'a Outcome<'a>, &'a [Move], &'a [&'a str]);

#[derive(Serialize)]
struct MoveItem<'a> {
    building: &'a str,
    from: Option<&'a str>,
    to: Option<&'a str>,
    people: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
}

impl Serialize for Moves<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(outcome, moves, building_ids) = *self;
        let city = outcome.city();
        serializer.collect_seq(moves.iter().zip(building_ids).map(|(step, building)| MoveItem {
            building,
            from: step.from.map(|shelter| city.shelter_id(shelter)),
            to: step.to.map(|shelter| city.shelter_id(shelter)),
            people: step.people,
            group: outcome.group_name(step.group),
        }))
    }
}

#[derive(Serialize)]
struct UnplacedItem<'a> {
    building: &'a str,
    people: u64,
    reason: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    group: Option<&'a str>,
}

#[derive(Serialize)]
struct BottleneckItem<'a> {
    shelters: Vec<&'a str>,
    lacking: u64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    groups: Vec<&'a str>,
}

#[derive(Serialize)]
struct GroupItem<'a> {
    name: &'a str,
    people: u64,
    placed: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    preferred: Option<u64>,
    mean_minutes: Number,
    longest_minutes: Number,
}

#[derive(Serialize)]
struct BudgetItem {
    people_moved: u64,
    cost: Number,
}

#[derive(Serialize)]
struct Statistics {
    people: u64,
    mean_minutes: Number,
    longest_minutes: Number,
    split_buildings: usize,
}

impl Statistics {
    fn of(trips: &Trips) -> Self {
        Self {
            people: trips.people(),
            mean_minutes: trips.mean_minutes().into(),
            longest_minutes: trips.longest_minutes().into(),
            split_buildings: trips.split_buildings(),
        }
    }
}

fn field(out: &mut impl Write, key: &str, value: impl Serialize) -> io::Result<()> {
    write!(out, "  \"{key}\": ")?;
    serde_json::to_writer(&mut *out, &value)?;
    out.write_all(b",\n")
}

/// A list that is being written.
struct List<'a, W> {
    out: &'a mut W,
    separator: &'static str,
}

impl<'a, W: Write> List<'a, W> {
    fn open(out: &'a mut W, key: &str) -> io::Result<Self> {
        write!(out, "  \"{key}\": [")?;
        Ok(Self { out, separator: "\n    " })
    }

    fn push(&mut self, item: impl Serialize) -> io::Result<()> {
        self.out.write_all(std::mem::replace(&mut self.separator, ",\n    ").as_bytes())?;
        Ok(serde_json::to_writer(&mut *self.out, &item)?)
    }

    fn close(self) -> io::Result<()> {
        self.out.write_all(b"],\n")
    }
}

fn list(
    out: &mut impl Write,
    key: &str,
    mut items: impl Iterator<Item: Serialize>,
) -> io::Result<()> {
    let mut list = List::open(out, key)?;
    items.try_for_each(|item| list.push(item))?;
    list.close()
}

/// The object that `evac --json` prints, with `solve_time` as its `solve_seconds`.
///
/// Later releases may add keys, but none is removed or changes its meaning.
pub fn json(outcome: &Outcome<'_>, solve_time: Duration, out: impl Write) -> io::Result<()> {
    object(&Maps::default().of(outcome), &Run { name: None, warnings: &[], solve_time }, out)
}

/// What the object says beside the outcome.
pub(crate) struct Run<'a> {
    /// In a study.
    pub name: Option<&'a str>,
    pub warnings: &'a [String],
    pub solve_time: Duration,
}

pub(crate) fn object(outcome: &Mapped<'_>, run: &Run<'_>, out: impl Write) -> io::Result<()> {
    let total = |trips: &Trips| Number::minutes(trips.total, trips.clock);
    buffered(out, |out| {
        out.write_all(b"{\n")?;
        run.name.into_iter().try_for_each(|name| field(out, "name", name))?;
        if let Some(audit) = outcome.audit() {
            field(out, "verdict", audit.verdict().name())?;
            field(out, "given_cost", total(&audit.given))?;
        }
        field(out, "cost", total(&outcome.best))?;
        field(out, "placed", outcome.best.people())?;
        field(out, "unplaced", outcome.people_unplaced())?;
        if outcome.has_arrival() {
            field(out, "too_late", outcome.people_too_late())?;
        }
        field(out, "staying", outcome.people_staying())?;
        field(out, "skipped", outcome.scenario().skipped_rows)?;
        field(out, "verified", outcome.is_verified)?;
        if let Some(bounds) = outcome.bounds() {
            field(out, "placed_bound", bounds.placed)?;
            if outcome.scenario().goal.aim != Aim::Clear {
                field(out, "bound", Number::minutes(bounds.total, bounds.clock))?;
            }
            bounds.open.into_iter().try_for_each(|open| field(out, "open_bound", open))?;
            field(out, "proven", bounds.is_proven)?;
        }
        if let Some(longest) = &outcome.longest {
            let clock = outcome.best.clock;
            field(out, "longest_bound", Number::minutes(longest.bound.into(), clock))?;
            field(out, "least_cost", Number::minutes(longest.quickest.total, clock))?;
        }
        write_crowds(out, outcome)?;
        if !run.warnings.is_empty() {
            list(out, "warnings", run.warnings.iter())?;
        }
        field(out, "trips", Statistics::of(&outcome.best))?;
        write_groups(out, "groups", outcome, &outcome.best)?;
        if let Some(audit) = outcome.audit() {
            write_audit(out, outcome, audit)?;
        }
        write_plan(out, outcome)?;
        write_shortage(out, outcome)?;
        writeln!(out, "  \"solve_seconds\": {:.6}\n}}", run.solve_time.as_secs_f64())
    })
}

fn write_crowds(out: &mut impl Write, outcome: &Outcome<'_>) -> io::Result<()> {
    let Some(crowds) = &outcome.crowds else { return Ok(()) };
    field(out, "clear", ClearItem::of(crowds.best.time))?;
    crowds.given.iter().try_for_each(|it| field(out, "given_clear", ClearItem::of(it.time)))?;
    crowds.bound.iter().try_for_each(|it| field(out, "clear_bound", Number::from(it.minutes)))?;
    list(out, "jams", crowds.best.jams.iter().map(|jam| JamItem::of(jam, outcome.city())))
}

fn write_groups(
    out: &mut impl Write,
    key: &str,
    outcome: &Outcome<'_>,
    trips: &Trips,
) -> io::Result<()> {
    if outcome.scenario().groups.is_empty() {
        return Ok(());
    }
    let groups = outcome.groups(trips).into_iter().map(|group| GroupItem {
        name: group.name,
        people: group.people,
        placed: group.placed,
        preferred: group.preferred,
        mean_minutes: group.mean_minutes.into(),
        longest_minutes: group.longest_minutes.into(),
    });
    list(out, key, groups)
}

fn write_changes(out: &mut impl Write, outcome: &Outcome<'_>, audit: &Audit) -> io::Result<()> {
    let id = |building: &Building| outcome.city().building_id(*building);
    list(out, "changed_buildings", outcome.changed_buildings().iter().map(id))?;
    if let Some(vanished) = &outcome.scenario().update {
        list(out, "new_buildings", audit.new_buildings.iter().map(id))?;
        list(out, "vanished_buildings", vanished.buildings.iter())?;
        list(out, "vanished_shelters", vanished.shelters.iter())?;
    }
    let Some(budget) = &outcome.budget else { return Ok(()) };
    let corners = budget.corners.iter().map(|&(people_moved, total)| BudgetItem {
        people_moved,
        cost: Number::minutes(total, outcome.best.clock),
    });
    list(out, "budgets", corners)
}

fn write_audit(out: &mut impl Write, outcome: &Outcome<'_>, audit: &Audit) -> io::Result<()> {
    let city = outcome.city();
    field(out, "given_trips", Statistics::of(&audit.given))?;
    write_groups(out, "given_groups", outcome, &audit.given)?;
    field(out, "people_moved", audit.people_moved)?;
    let item = |violation: &Violation| {
        let (building, shelter, people) = violation.parts();
        ViolationItem {
            kind: violation.kind(),
            building: building.map(|building| city.building_id(building)),
            shelter: shelter.map(|shelter| city.shelter_id(shelter)),
            people,
            message: format!("{}{}", outcome.about(violation.group()), violation.describe(city)),
            group: outcome.group_name(violation.group()),
        }
    };
    list(out, "violations", audit.violations.iter().map(item))?;
    if outcome.scenario().goal.most_moved.is_some() {
        list(out, "remaining_violations", audit.remaining.iter().map(item))?;
    }
    if outcome.lists_changes() {
        write_changes(out, outcome, audit)?;
    }
    let mut edits = List::open(out, "edits")?;
    each_edit(outcome, |edit, building_ids| {
        edits.push(EditItem {
            saving: Number::minutes(edit.saving, audit.given.clock),
            repair: edit.is_repair(),
            after: outcome.bounds().map(|_| edit.after().iter().map(|index| index + 1).collect()),
            places_lost: Some(edit.places_lost()).filter(|&people| people > 0),
            moves: Moves(outcome, edit.moves(), building_ids),
        })
    })?;
    edits.close()
}

fn write_plan(out: &mut impl Write, outcome: &Mapped<'_>) -> io::Result<()> {
    let city = outcome.city();
    let trips = outcome.best.iter().map(|trip| TripItem {
        building: city.building_id(trip.building),
        shelter: city.shelter_id(trip.shelter),
        people: trip.people,
        minutes: trip.minutes.map(Number::from),
        spare_minutes: outcome.has_arrival().then(|| {
            let party = Party { building: trip.building, group: trip.group };
            outcome.spare_minutes(party, trip.shelter).map(Number::from)
        }),
        group: outcome.group_name(trip.group),
    });
    list(out, "plan", trips)?;
    let shelters = city.all_shelters().map(|shelter| ShelterItem {
        id: city.shelter_id(shelter),
        capacity: outcome.capacity(shelter),
        load: outcome.best.load(shelter),
        price: outcome.price(shelter).map(Number::from),
        one_more_place: outcome
            .one_more_place(shelter)
            .map(|gain| GainItem { people: gain.people, minutes: gain.minutes.into() }),
        closed: outcome.is_closed(shelter),
        lost: outcome.is_lost(shelter),
        open: outcome.scenario().goal.opening.map(|_| outcome.is_open(shelter)),
    });
    list(out, "shelters", shelters)
}

fn write_shortage(out: &mut impl Write, outcome: &Outcome<'_>) -> io::Result<()> {
    let city = outcome.city();
    let unplaced = outcome.unplaced.iter().map(|left| UnplacedItem {
        building: city.building_id(left.building),
        people: left.people,
        reason: left.reason.name(),
        group: outcome.group_name(left.group),
    });
    list(out, "unplaced_buildings", unplaced)?;
    let bottlenecks = outcome.bottlenecks.iter().map(|group| BottleneckItem {
        shelters: group.shelters.iter().map(|&shelter| city.shelter_id(shelter)).collect(),
        lacking: group.lacking,
        groups: group.groups.iter().filter_map(|&it| outcome.group_name(Some(it))).collect(),
    });
    list(out, "bottlenecks", bottlenecks)
}
