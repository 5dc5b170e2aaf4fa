//! Edits that move whole buildings, from the core's steps.
//!
//! "No place" counts as one more shelter, which holds as many as the best plan leaves out. So an
//! edit that takes places from people comes after those that give as many places to others.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use mcf_core::discrete::Steps;

use super::sheet::Sheet;
use super::violations::Faults;
use crate::domain::travel::clock::Ticks;
use crate::outcome::edits::Edits;
use crate::scenario::order::Order;
use crate::{Error, Outcome, Trips};

/// A gain beside which no saving counts, and of which 10⁹ still add up.
const NEEDED: i128 = 1 << 96;

struct Step {
    rows: Vec<usize>,
    /// Earlier steps.
    after: Vec<usize>,
}

/// The edits. They leave out what saves nothing; if there was any, the plan that they lead to,
/// which is no worse than the outcome's, comes with them.
pub(super) fn between(
    given: &Trips,
    outcome: &Outcome<'_>,
    faults: &Faults,
    charge: Ticks,
) -> Result<(Edits, Option<Trips>), Error> {
    let (instance, scenario) = (&*outcome.instance, outcome.scenario());
    let order = &instance.order;
    let [mut old, new] = [given, outcome.best()].map(|trips| Sheet::of(trips, instance));
    let places = (0..scenario.city.shelters.len()).map(|at| outcome.places(order.shelter(at)));
    let places: Vec<_> = places.chain([outcome.people_unplaced()]).collect();
    let mut edits = Edits::default();

    if !faults.violations.is_empty() || given.people() < outcome.best.people() {
        let steps = steps(&old, &new, &places, |row| NEEDED + old.time(row) - new.time(row))?;
        let is_faulty = faulty_rows(faults, order, order.rows.len());
        let is_repair = Repairs::find(&steps, [&old, &new], &places, &is_faulty);
        append(&mut edits, &steps, &is_repair, [&old, &new], order, true);
        old = old.with_rows_of(&new, rows_of(&steps, &is_repair));
    }

    let gain = |row| {
        let moved: u64 = old.surplus(&new, row).map(|(_, people)| people).sum();
        old.time(row) - new.time(row) - i128::from(charge) * i128::from(moved)
    };
    let steps = steps(&old, &new, &places, gain)?;
    let is_kept = worthwhile(&steps, gain, |row| placed_more([&old, &new], row, places.len() - 1));
    append(&mut edits, &steps, &is_kept, [&old, &new], order, false);
    let reached = || old.with_rows_of(&new, rows_of(&steps, &is_kept)).to_trips(scenario, order);
    Ok((edits, is_kept.contains(&false).then(reached)))
}

fn steps(
    old: &Sheet,
    new: &Sheet,
    places: &[u64],
    gain: impl Fn(usize) -> i128,
) -> Result<Vec<Step>, Error> {
    let steps = Steps::between(&old.shipments, &new.shipments, places, gain);
    let steps = steps.map_err(|error| Error::Unverified { reason: error.to_string() })?;
    Ok(steps
        .iter()
        .map(|step| Step { rows: step.rows().into(), after: step.after().into() })
        .collect())
}

fn rows_of<'a>(steps: &'a [Step], is_taken: &'a [bool]) -> impl Iterator<Item = usize> + 'a {
    let taken = steps.iter().zip(is_taken).filter(|&(_, &is_taken)| is_taken);
    taken.flat_map(|(step, _)| step.rows.iter().copied())
}

fn faulty_rows(faults: &Faults, order: &Order, rows: usize) -> Vec<bool> {
    let mut is_faulty = vec![false; rows];
    for party in faults.violations.iter().filter_map(|violation| violation.party()) {
        is_faulty[order.row(party)] = true;
    }
    is_faulty
}

/// By how much a row's change raises the load of each column that it touches.
fn changes<'a>([old, new]: [&'a Sheet; 2], row: usize) -> impl Iterator<Item = (usize, i64)> + 'a {
    let gains = new.surplus(old, row).map(|(column, people)| (column, people as i64));
    gains.chain(old.surplus(new, row).map(|(column, people)| (column, -(people as i64))))
}

fn placed_more(sheets: [&Sheet; 2], row: usize, no_place: usize) -> i64 {
    changes(sheets, row).find(|change| change.0 == no_place).map_or(0, |change| -change.1)
}

/// Whether each step saves time or is needed by one that does. All that are kept place as many
/// people as all of the steps do.
fn worthwhile(
    steps: &[Step],
    gain: impl Fn(usize) -> i128,
    placed_more: impl Fn(usize) -> i64,
) -> Vec<bool> {
    let (mut is_kept, mut total) = (vec![false; steps.len()], 0);
    for (index, step) in steps.iter().enumerate().rev() {
        let gain: i128 = step.rows.iter().map(|&row| gain(row)).sum();
        let placed: i64 = step.rows.iter().map(|&row| placed_more(row)).sum();
        if is_kept[index] || gain > 0 || placed != 0 {
            step.after.iter().chain([&index]).for_each(|&needed| is_kept[needed] = true);
            total += gain;
        }
    }
    if total <= 0 {
        is_kept.fill(false);
    }
    is_kept
}

/// The steps that make a plan valid.
struct Repairs<'a> {
    steps: &'a [Step],
    sheets: [&'a Sheet; 2],
    is_repair: Vec<bool>,
    /// For each column, its load beyond its places after those steps.
    excess: Vec<i64>,
    /// Holds every column whose excess is positive.
    suspects: Vec<usize>,
}

impl<'a> Repairs<'a> {
    /// Takes the steps of the faulty rows, then the earliest that relieve overfull columns for as
    /// long as there are any, and with each all that it comes after.
    fn find(
        steps: &'a [Step],
        sheets: [&'a Sheet; 2],
        places: &[u64],
        is_faulty: &[bool],
    ) -> Vec<bool> {
        let mut excess: Vec<_> = places.iter().map(|&places| -(places as i64)).collect();
        sheets[0].shipments.iter().for_each(|sent| excess[sent.column()] += sent.amount() as i64);
        let mut relief = relief(steps, sheets, places.len());
        let (is_repair, suspects) = (vec![false; steps.len()], (0..places.len()).rev().collect());
        let mut repairs = Self { steps, sheets, is_repair, excess, suspects };
        for (index, step) in steps.iter().enumerate() {
            if step.rows.iter().any(|&row| is_faulty[row]) {
                repairs.take(index);
            }
        }
        while let Some(column) = repairs.suspects.pop() {
            while repairs.excess[column] > 0
                && let Some(step) = relief[column].pop()
            {
                repairs.take(step);
            }
        }
        repairs.is_repair
    }

    fn take(&mut self, step: usize) {
        let mut waiting = vec![step];
        while let Some(index) = waiting.pop() {
            if std::mem::replace(&mut self.is_repair[index], true) {
                continue;
            }
            let Step { rows, after } = &self.steps[index];
            waiting.extend(after);
            for (column, change) in rows.iter().flat_map(|&row| changes(self.sheets, row)) {
                self.excess[column] += change;
                self.suspects.extend((change > 0 && self.excess[column] > 0).then_some(column));
            }
        }
    }
}

/// For each column, the steps that lower its load, the latest first.
fn relief(steps: &[Step], sheets: [&Sheet; 2], columns: usize) -> Vec<Vec<usize>> {
    let (mut relief, mut net) = (vec![Vec::new(); columns], vec![0; columns]);
    for (index, step) in steps.iter().enumerate().rev() {
        let all = || step.rows.iter().flat_map(|&row| changes(sheets, row));
        all().for_each(|(column, change)| net[column] += change);
        for (column, _) in all() {
            if std::mem::take(&mut net[column]) < 0 {
                relief[column].push(index);
            }
        }
    }
    relief
}

/// Adds the steps that are taken as edits: of those that wait for no other, always the repair
/// that moves the most people, or the edit that saves most.
fn append(
    edits: &mut Edits,
    steps: &[Step],
    is_taken: &[bool],
    [old, new]: [&Sheet; 2],
    order: &Order,
    repair: bool,
) {
    let entry = |index: usize| {
        let saving: i128 = steps[index].rows.iter().map(|&row| old.time(row) - new.time(row)).sum();
        let moved = steps[index].rows.iter().flat_map(|&row| old.surplus(new, row)).map(|it| it.1);
        (if repair { moved.sum::<u64>() } else { 0 }, saving, Reverse(index))
    };
    let taken = || (0..steps.len()).filter(|&index| is_taken[index]);
    let mut followers = vec![Vec::new(); steps.len()];
    for index in taken() {
        steps[index].after.iter().for_each(|&earlier| followers[earlier].push(index));
    }
    let mut waits_for: Vec<_> = steps.iter().map(|step| step.after.len()).collect();
    let mut ready: BinaryHeap<_> = taken().filter(|&at| waits_for[at] == 0).map(entry).collect();
    let mut numbers = vec![0; steps.len()];
    while let Some((_, saving, Reverse(index))) = ready.pop() {
        numbers[index] = edits.entries.len();
        let start = edits.moves.len();
        steps[index].rows.iter().for_each(|&row| old.add_moves(new, row, order, &mut edits.moves));
        edits.close(start, saving, repair, steps[index].after.iter().map(|&it| numbers[it]));
        for &follower in &followers[index] {
            waits_for[follower] -= 1;
            ready.extend((waits_for[follower] == 0).then(|| entry(follower)));
        }
    }
}
