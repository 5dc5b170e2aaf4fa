//! The core's exchanges as edits, and which of them are repairs.
//!
//! Every edit moves people only towards the best plan, so none makes a new violation, and the
//! repairs lead to a valid plan that lies between the two. Undoing any other edit in the best plan
//! would therefore leave it valid and move fewer people. The best plan moves the fewest that its
//! time allows, so that edit must save time.

use std::cmp::Reverse;

use mcf_core::transport::Exchanges;

use super::violations::Faults;
use crate::domain::travel::times::UNREACHABLE;
use crate::outcome::edits::Edits;
use crate::scenario::order::Order;
use crate::{Move, Trips};

/// The most assignments in either plan. Within what [`Exchanges`] takes.
pub(super) const MAX_TRIPS: usize = 1_000_000_000;

pub(super) fn between(given: &Trips, best: &Trips, faults: &Faults, order: &Order) -> Edits {
    let [old, new] = [given, best].map(|trips| order.positions(trips.plan()));
    let exchanges = Exchanges::between(entries(given, &old, order), entries(best, &new, order))
        .expect("plans are sorted, and their sizes and totals are within the core's limits");
    let mut edits = Edits::default();
    edits.moves.reserve_exact(exchanges.iter().map(|exchange| exchange.shifts().len()).sum());
    for exchange in exchanges.iter() {
        let (start, people) = (edits.moves.len(), exchange.amount());
        let (mut saving, mut repair) = (0, false);
        for shift in exchange.shifts() {
            let left = shift.from().map(|entry| old[entry] as usize);
            let taken = shift.to().map(|entry| new[entry] as usize);
            let from = left.map(|at| given.plan().assignments[at]);
            let to = taken.map(|at| best.plan().assignments[at]);
            edits.moves.extend(from.or(to).map(|either| Move {
                building: either.building,
                from: from.map(|from| from.shelter),
                to: to.map(|to| to.shelter),
                people,
            }));
            saving += ticks(given, left) - ticks(best, taken);
            repair |= left.is_some_and(|at| faults.barred[at]);
        }
        // An edit that changes the number of people placed corrects that number.
        let moves = &edits.moves[start..];
        repair |= moves[0].from.is_none() != moves[moves.len() - 1].to.is_none();
        let saving = saving * i128::from(people);
        edits.close(start, saving, repair, []);
    }
    edits
        .entries
        .sort_unstable_by_key(|e| (!e.repair, Reverse(e.saving), e.moves.len(), e.moves.start));
    if !faults.violations.is_empty() {
        mark_relieving_edits(&mut edits, faults);
        edits.entries.sort_by_key(|entry| (!entry.repair, Reverse(entry.saving)));
    }
    edits
}

/// The rows, columns and amounts of the trips at these positions.
fn entries(
    trips: &Trips,
    positions: &[u32],
    order: &Order,
) -> impl Iterator<Item = (usize, usize, u64)> {
    positions.iter().map(|&at| {
        let assignment = trips.plan().assignments[at as usize];
        let (row, column) = order.pair(assignment.pair());
        (row, column, assignment.people)
    })
}

/// A trip that is absent or has no route takes no part in a total.
fn ticks(trips: &Trips, position: Option<usize>) -> i128 {
    position.map(|at| trips.ticks[at]).filter(|&ticks| ticks != UNREACHABLE).map_or(0, i128::from)
}

/// Marks edits as repairs, in order, for as long as they relieve an overfull shelter or strike
/// people whom a building does not have.
fn mark_relieving_edits(edits: &mut Edits, faults: &Faults) {
    let (mut overfull, mut oversent) = (faults.overfull.clone(), faults.oversent.clone());
    for entry in &mut edits.entries {
        let moves = &edits.moves[entry.moves.clone()];
        let mut relieve = |excess: &mut u64| {
            entry.repair |= *excess > 0;
            *excess = excess.saturating_sub(moves[0].people);
        };
        if let Some(emptied) = moves[0].from.filter(|&from| moves[moves.len() - 1].to != Some(from))
        {
            relieve(&mut overfull[emptied.index()]);
        }
        for step in moves.iter().filter(|step| step.to.is_none()) {
            oversent.get_mut(&step.building).map(&mut relieve);
        }
    }
}
