//! A given plan beside the best one: its violations, and the edits between them.

use std::cmp::Reverse;
use std::sync::Arc;

use super::edits::{self, Layout};
use super::sheet::Sheet;
use super::violations::Faults;
use super::{queues, steps, trim};
use crate::domain::plan::Party;
use crate::outcome::edits::{Edits, LazyEdits};
use crate::{Aim, Audit, Error, Move, Outcome, TimeToClear, Trips, Violation, model};

/// Completes `audit`. The outcome's plan changes where the edits do not lead all the way to it.
pub(super) fn plans(outcome: &mut Outcome<'_>, audit: Audit) -> Result<Audit, Error> {
    let (given, goal) = (audit.given.clone(), outcome.scenario().goal.clone());
    if given.ticks.len().max(outcome.best.ticks.len()) > edits::MAX_TRIPS {
        return Err(Error::too_large("the number of trips in a plan", edits::MAX_TRIPS));
    }
    let (mut faults, layout) = (Faults::of(outcome, &given), Layout::of(&outcome.instance));
    if faults.violations.is_empty()
        && goal.needs_search()
        && rank(outcome, &given, outcome.given_time_to_clear())
            >= rank(outcome, &outcome.best, outcome.time_to_clear())
    {
        // A search among groups sees only some of the plans, so it can end behind the given one.
        queues::adopt_given(outcome, &given);
        return Ok(Audit { people_moved: 0, ..audit });
    }
    let leaves_out = faults.leaves_out(outcome, &given);
    if faults.violations.is_empty() && !leaves_out && !goal.is_whole() && goal.most_moved.is_none()
    {
        // The verdict of a valid plan needs no edits, so they wait until someone asks.
        let best = Arc::clone(&outcome.best);
        let edits = LazyEdits::new(move || edits::between(&given, &best, &faults, &layout));
        return Ok(Audit { edits, ..audit });
    }

    let mut edits = match goal.is_whole() {
        true => whole_edits(outcome, &given, &mut faults, leaves_out)?,
        false => edits::between(&given, &outcome.best, &faults, &layout),
    };
    if leaves_out {
        faults.add_left_out(&given, &edits);
    }
    let was_invalid = !faults.violations.is_empty();
    faults.allow_own_choice(outcome, &given);
    if was_invalid && faults.violations.is_empty() {
        // Halfway through a change of shelters, too many would be open.
        edits = edits.with_repairs_joined(model::charge(outcome.scenario()), given.clock);
    }

    // Unlike the core's count, this includes people whom a building sends but does not have.
    let is_counted = |step: &Move| audit.new_buildings.binary_search(&step.building).is_err();
    let moved =
        |edits: &Edits| edits.moves.iter().filter(|it| is_counted(it)).map(|it| it.people).sum();
    let mut remaining = Vec::new();
    if let Some(most) = goal.most_moved.filter(|&most| moved(&edits) > most) {
        let (full, merit) = (Arc::clone(&outcome.best), outcome.merit(&outcome.best));
        edits = trim::to_budget(&edits, most, outcome, is_counted);
        let reached = trim::apply(&edits, &given, outcome);
        remaining = still_wrong(outcome, &reached, &full);
        let is_as_good = outcome.merit(&reached) == merit && remaining.is_empty();
        outcome.adopt_partial(reached, is_as_good);
    }
    let people_moved = moved(&edits);
    Ok(Audit {
        violations: faults.ranked(),
        edits: LazyEdits::new(|| edits),
        people_moved,
        remaining,
        // Other routes alone may clear sooner.
        is_improvable: audit.is_improvable || goal.aim == Aim::Clear,
        ..audit
    })
}

/// Higher is better.
fn rank(outcome: &Outcome<'_>, trips: &Trips, clear: Option<TimeToClear>) -> impl Ord + use<> {
    let longest = outcome.longest.as_ref().map(|_| trips.longest);
    // The bits of floats that are not negative sort as they do.
    let clear = clear.filter(|_| outcome.scenario().goal.aim == Aim::Clear);
    let time = clear.map_or(trips.total, |it| it.minutes.to_bits().into());
    (outcome.merit(trips), Reverse(longest), Reverse(time))
}

/// The violations of a plan on the way to the outcome's, which is `full`.
fn still_wrong(outcome: &Outcome<'_>, reached: &Trips, full: &Trips) -> Vec<Violation> {
    let mut faults = Faults::of(outcome, reached);
    if faults.leaves_out(outcome, reached) {
        let rest = edits::between(reached, full, &faults, &Layout::of(&outcome.instance));
        faults.add_left_out(reached, &rest);
    }
    faults.allow_own_choice(outcome, reached);
    faults.ranked()
}

fn whole_edits(
    outcome: &mut Outcome<'_>,
    given: &Trips,
    faults: &mut Faults,
    leaves_out: bool,
) -> Result<Edits, Error> {
    let instance = Arc::clone(&outcome.instance);
    let is_invalid = leaves_out || !faults.violations.is_empty();
    if instance.has_limits()
        || instance.scenario.goal.together.is_some()
        || instance.scenario.goal.aim == Aim::Clear
    {
        // Steps know neither queues, associations nor a group's own places.
        let [old, new] = [given, &outcome.best].map(|trips| Sheet::of(trips, &instance));
        let mut edits = Edits::default();
        (0..instance.order.rows.len())
            .for_each(|row| old.add_moves(&new, row, &instance.order, &mut edits.moves));
        if !edits.moves.is_empty() {
            edits.close(0, given.total - outcome.best.total, is_invalid, []);
        }
        return Ok(edits);
    }

    // Steps keep what repairs or saves time. So what serves a priority, a preference or the longest trip
    // passes for a repair meanwhile.
    let real = faults.violations.len();
    let wanted = served_better(outcome, given)
        .map(|Party { building, group }| Violation::LeftOut { building, group, people: 0 });
    faults.violations.extend(wanted);
    let (mut edits, reached) =
        steps::between(given, outcome, faults, model::charge(&instance.scenario))?;
    faults.violations.truncate(real);
    edits.entries.iter_mut().for_each(|entry| entry.repair &= is_invalid);
    reached.into_iter().for_each(|reached| outcome.replace_best(reached));
    Ok(edits)
}

/// The parties that the best plan changes, if it is better in anything that comes before the total time.
fn served_better<'o>(
    outcome: &'o Outcome<'_>,
    given: &'o Trips,
) -> impl Iterator<Item = Party> + 'o {
    let (best, groups) = (&outcome.best, &outcome.scenario().groups);
    let is_weighed = !groups.is_empty() && outcome.merit(given) != outcome.merit(best);
    let longest = outcome.longest.as_ref().map_or(i64::MAX, |_| best.longest);
    let too_long = given.timed().filter(move |trip| trip.1 > longest).map(|trip| trip.0.party());
    let all = outcome.instance.parties().map(|it| it.0).filter(move |_| is_weighed);
    all.filter(|it| given.plan().of(it.building) != best.plan().of(it.building)).chain(too_long)
}
