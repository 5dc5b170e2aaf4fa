//! The core's exchanges as edits, and which of them are repairs.
//!
//! Every edit moves people only towards the best plan, so none makes a new violation, and the
//! repairs lead to a valid plan that lies between the two. Undoing any other edit in the best plan
//! would therefore leave it valid and move fewer people. The best plan moves the fewest that its
//! time allows, so that edit must save time, or serve a preference or another aim.

use std::cmp::Reverse;

use mcf_core::transport::Exchanges;

use super::violations::Faults;
use crate::domain::city::limits::MAX_COUNT;
use crate::domain::travel::times::UNREACHABLE;
use crate::outcome::edits::{Edits, Entry};
use crate::scenario::instance::Instance;
use crate::scenario::order::Order;
use crate::{Assignment, Move, Trips};

/// The most assignments in either plan. Within what [`Exchanges`] takes.
pub(super) const MAX_TRIPS: usize = 1_000_000_000;

pub(super) fn between(given: &Trips, best: &Trips, faults: &Faults, layout: &Layout) -> Edits {
    let [old, new] = [given, best].map(|trips| layout.positions(trips));
    let exchanges = Exchanges::between(layout.entries(given, &old), layout.entries(best, &new))
        .expect("plans are sorted, and their sizes and totals are within the core's limits");
    let mut edits = Edits::default();
    edits.moves.reserve_exact(exchanges.iter().map(|exchange| exchange.shifts().len()).sum());
    for exchange in exchanges.iter() {
        let (start, people) = (edits.moves.len(), exchange.amount());
        let (mut saving, mut repair, mut placed) = (0, false, [None; 2]);
        for shift in exchange.shifts() {
            let left = shift.from().and_then(|entry| old.get(entry)).map(|&at| at as usize);
            let taken = shift.to().and_then(|entry| new.get(entry)).map(|&at| at as usize);
            let from = left.map(|at| given.plan().assignments[at]);
            let to = taken.map(|at| best.plan().assignments[at]);
            let Some(either) = from.or(to) else { continue };
            let (building, group) = (either.building, either.group);
            let (from, to) = (from.map(|from| from.shelter), to.map(|to| to.shelter));
            edits.moves.push(Move { building, from, to, people, group });
            saving += ticks(given, left) - ticks(best, taken);
            repair |= left.is_some_and(|at| faults.barred[at]);
            if from.is_none() || to.is_none() {
                placed[usize::from(to.is_none())] = Some(layout.priority(either.party().rank()));
            }
        }
        if edits.moves.len() > start {
            // An edit that changes the number of people placed at any priority corrects that number.
            edits.close(start, saving * i128::from(people), repair || placed[0] != placed[1], []);
        }
    }
    let Edits { entries, moves, .. } = &mut edits;
    entries.sort_unstable_by_key(|e| (!e.repair, Reverse(e.saving), e.moves.len(), e.moves.start));
    let people =
        |entry: &Entry| Reverse(moves[entry.moves.start].people * entry.moves.len() as u64);
    if !faults.violations.is_empty() {
        mark_relieving_edits(entries, moves, faults);
    }
    entries.sort_by_key(|e| (!e.repair, e.repair.then(|| people(e)), Reverse(e.saving)));
    edits
}

/// The columns that exchanges run between. A group with places of its own has a column beside each
/// shelter's, and one more row fills what it leaves of them, as in the core's classes. So any subset of
/// the edits keeps both a group's places and the capacity.
pub(super) struct Layout {
    order: Order,
    /// For each group, its priority and its places.
    groups: Vec<(i64, Option<Vec<u64>>)>,
    /// Columns for each shelter.
    width: usize,
}

impl Layout {
    pub(super) fn of(instance: &Instance<'_>) -> Self {
        let groups: Vec<_> =
            instance.scenario.groups.iter().map(|it| (it.priority, it.places.clone())).collect();
        let width = if instance.has_limits() { groups.len() + 1 } else { 1 };
        Self { order: instance.order.clone(), groups, width }
    }

    fn priority(&self, group: usize) -> i64 {
        self.groups.get(group).map_or(0, |group| group.0)
    }

    fn positions(&self, trips: &Trips) -> Vec<u32> {
        self.order.positions(trips.plan())
    }

    fn column(&self, group: usize, column: usize) -> usize {
        let has_own = self.groups.get(group).is_some_and(|group| group.1.is_some());
        column * self.width + if has_own { group + 1 } else { 0 }
    }

    /// The rows, columns and amounts of the trips at these positions, and then of the further rows.
    fn entries(
        &self,
        trips: &Trips,
        positions: &[u32],
    ) -> impl Iterator<Item = (usize, usize, u64)> {
        let entry = |trip: &Assignment| {
            let (row, column) = self.order.pair(trip);
            (row, self.column(trip.party().rank(), column), trip.people)
        };
        let (all, mut further) = (&trips.plan().assignments, Vec::new());
        if self.width > 1 {
            let mut loads = vec![0; self.order.columns.len() * self.width];
            all.iter().map(entry).for_each(|(_, column, people)| loads[column] += people);
            for (column, loads) in loads.chunks(self.width).enumerate() {
                let (row, main) = (self.order.rows.len() + column, further.len());
                further.push((row, column * self.width, 0));
                for (group, (_, places)) in self.groups.iter().enumerate() {
                    let places =
                        places.as_ref().map_or(0, |it| it[self.order.columns.site(column)]);
                    let places = places.min(MAX_COUNT);
                    further[main].2 += places.min(loads[group + 1]);
                    let left = places.saturating_sub(loads[group + 1]);
                    further.push((row, column * self.width + group + 1, left));
                }
            }
        }
        positions.iter().map(move |&at| entry(&all[at as usize])).chain(further)
    }
}

/// A trip that is absent or has no route takes no part in a total.
fn ticks(trips: &Trips, position: Option<usize>) -> i128 {
    position.map(|at| trips.ticks[at]).filter(|&ticks| ticks != UNREACHABLE).map_or(0, i128::from)
}

/// Marks edits as repairs, in order, for as long as they relieve an overfull shelter or strike
/// people whom a building does not have.
fn mark_relieving_edits(entries: &mut [Entry], moves: &[Move], faults: &Faults) {
    let (mut overfull, mut oversent) = (faults.overfull.clone(), faults.oversent.clone());
    let mut over_places = faults.over_places.clone();
    for entry in entries {
        let moves = &moves[entry.moves.clone()];
        let mut relieve = |excess: &mut u64| {
            entry.repair |= *excess > 0;
            *excess = excess.saturating_sub(moves[0].people);
        };
        for (at, step) in moves.iter().enumerate() {
            if step.to.is_none() {
                oversent.get_mut(&step.party()).map(&mut relieve);
            }
            let Some(from) = step.from else { continue };
            // Whether more leave this shelter, up to this move, than enter it in all.
            let empties = |is_counted: &dyn Fn(&&Move) -> bool| {
                let leaving =
                    moves[..=at].iter().filter(is_counted).filter(|it| it.from == step.from);
                leaving.count()
                    > moves.iter().filter(is_counted).filter(|it| it.to == step.from).count()
            };
            if overfull[from.index()] > 0 && empties(&|_| true) {
                relieve(&mut overfull[from.index()]);
            }
            let own = over_places.get_mut(&(from, step.group));
            own.filter(|_| empties(&|it| it.group == step.group)).map(&mut relieve);
        }
    }
}
