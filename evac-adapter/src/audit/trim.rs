//! The edits that fit a budget of moves, and the plan that they lead to.

use std::collections::BTreeMap;

use crate::outcome::edits::Edits;
use crate::{Edit, Move, Outcome, Plan, Trips};

/// Takes repairs first, those that mend most for each move; then the edits that save most for each. An
/// edit that is one chain can be made for fewer people. `is_counted` says which moves use the budget.
pub(super) fn to_budget(
    edits: &Edits,
    mut spare: u64,
    outcome: &Outcome<'_>,
    is_counted: impl Fn(&Move) -> bool,
) -> Edits {
    let all: Vec<_> = edits.iter(outcome.best.clock).collect();
    let is_divisible = !outcome.scenario().goal.needs_search();
    let moved = |edit: &Edit<'_>| -> u64 {
        edit.moves().iter().filter(|it| is_counted(it)).map(|it| it.people).sum()
    };
    let rate = |edit: &Edit<'_>| match edit.is_repair() {
        true => edit.moves()[0].people as f64 / moved(edit) as f64,
        false => edit.saving as f64 / moved(edit) as f64,
    };
    let mut by_worth: Vec<_> = (0..all.len()).collect();
    by_worth.sort_by(|&a, &b| {
        all[b].is_repair().cmp(&all[a].is_repair()).then(rate(&all[b]).total_cmp(&rate(&all[a])))
    });

    // For each edit that is taken, the people in each of its moves, if it is divided.
    let mut taken = BTreeMap::new();
    for at in by_worth {
        let (mut needed, mut waiting) = (BTreeMap::new(), vec![at]);
        while let Some(next) = waiting.pop() {
            if !taken.contains_key(&next) && needed.insert(next, None).is_none() {
                waiting.extend(all[next].after());
            }
        }
        let cost: u64 = needed.keys().map(|&it| moved(&all[it])).sum();
        let saving: i128 = needed.keys().map(|&it| all[it].saving).sum();
        if cost <= spare
            && (all[at].is_repair() || saving > 0 || all[at].saving <= 0 && is_divisible)
        {
            spare -= cost;
            taken.append(&mut needed);
        } else if is_divisible
            && let each = cost / all[at].moves()[0].people
            && spare >= each
            && each > 0
        {
            taken.insert(at, Some(spare / each));
            spare %= each;
        }
    }

    let (mut kept, numbers): (_, Vec<_>) = (Edits::default(), taken.keys().copied().collect());
    for (at, people) in taken {
        let (edit, start) = (all[at], kept.moves.len());
        kept.moves.extend(
            edit.moves().iter().map(|it| Move { people: people.unwrap_or(it.people), ..*it }),
        );
        let whole = i128::from(edit.moves()[0].people);
        let saving = people.map_or(edit.saving, |people| edit.saving / whole * i128::from(people));
        let after = edit.after().iter().map(|earlier| numbers.partition_point(|it| it < earlier));
        kept.close(start, saving, edit.is_repair(), after);
    }
    kept
}

/// `given` after some of the edits that lead to the outcome's plan.
pub(super) fn apply(edits: &Edits, given: &Trips, outcome: &Outcome<'_>) -> Trips {
    let mut trips: BTreeMap<_, _> =
        outcome.best.timed().map(|(it, ticks)| (it.key(), (0, ticks))).collect();
    trips.extend(given.timed().map(|(it, ticks)| (it.key(), (it.people, ticks))));
    for step in &edits.moves {
        if let Some(trip) = step.from.and_then(|from| trips.get_mut(&(step.party(), from))) {
            trip.0 -= step.people;
        }
        if let Some(trip) = step.to.and_then(|to| trips.get_mut(&(step.party(), to))) {
            trip.0 += step.people;
        }
    }
    let trips = trips.into_iter().filter(|(_, (people, _))| *people > 0);
    let (assignments, ticks) =
        trips.map(|((party, to), (people, ticks))| (party.to(to, people), ticks)).unzip();
    Trips::new(Plan { assignments }, ticks, outcome.scenario())
}
