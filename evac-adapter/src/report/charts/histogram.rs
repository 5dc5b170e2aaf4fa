//! How many people make a trip of each length, in the given plan and in the best.

use super::{Axis, Percent, Tick, round_step, short};
use crate::domain::words::{count, minutes, people};
use crate::{Outcome, Trips};

const MOST_BARS: usize = 16;

pub(in crate::report) struct Histogram {
    pub note: String,
    pub people: Vec<Tick>,
    pub minutes: Vec<Tick>,
    pub bars: Vec<Bar>,
}

pub(in crate::report) struct Bar {
    pub given: Percent,
    pub best: Percent,
    pub title: String,
}

impl Histogram {
    /// `None` where nobody travels. `losing` people have a place in the given plan alone.
    pub fn new(outcome: &Outcome, losing: u64) -> Option<Self> {
        let best = outcome.best();
        let changed = outcome.audit().filter(|audit| audit.edits().len() > 0);
        let given = changed.map_or(best, |audit| audit.given());
        if given.people() + best.people() == 0 {
            return None;
        }
        let longest = given.longest_minutes().max(best.longest_minutes());
        let usual = nearly_longest(given).max(nearly_longest(best));
        let width = round_step((usual / (MOST_BARS - 1) as f64).max(0.01));
        // Whole minutes, as on the grid, would leave every other narrower bar empty.
        let width = if longest.fract() == 0.0 { width.max(1.0) } else { width };
        let bars = ((longest / width) as usize).min(MOST_BARS - 1) + 1;
        let is_open_ended = longest >= width * bars as f64;
        let [before, after] = [given, best].map(|trips| tally(trips, width, bars));

        let tallest = before.iter().chain(&after).copied().max().unwrap_or(0);
        let up = Axis::new(0.0, tallest as f64, 5.0, 1.0);
        let edge = |bar: usize| short(width * bar as f64);
        let bar = |index: usize| {
            let range = match is_open_ended && index + 1 == bars {
                true => format!("{} minutes or more", edge(index)),
                false => format!("{} to under {} minutes", edge(index), edge(index + 1)),
            };
            let was = changed.map_or(String::new(), |_| format!("{} → ", count(before[index])));
            Bar {
                given: up.place(before[index] as f64),
                best: up.place(after[index] as f64),
                title: format!("{range}: {was}{}", people(after[index])),
            }
        };
        let tick = |bar: usize| Tick {
            percent: Percent(100.0 * bar as f64 / bars as f64),
            label: if is_open_ended && bar == bars { "more".into() } else { edge(bar) },
        };
        Some(Self {
            note: match losing {
                0 => note(changed.map(|_| given), best),
                _ => format!(
                    "{} That leaves out the {} who would lose their place.",
                    note(None, best),
                    people(losing)
                ),
            },
            people: up.ticks(),
            minutes: (0..=bars).step_by(if bars > 8 { 2 } else { 1 }).map(tick).collect(),
            bars: (0..bars).map(bar).collect(),
        })
    }
}

fn note(given: Option<&Trips>, best: &Trips) -> String {
    let (mean, longest) = (minutes(best.mean_minutes()), minutes(best.longest_minutes()));
    let Some(given) = given else {
        return format!("The average trip takes {mean} minutes, and the longest {longest}.");
    };
    let (mean_before, longest_before) =
        (minutes(given.mean_minutes()), minutes(given.longest_minutes()));
    format!(
        "The average trip goes from {mean_before} to {mean} minutes, and the longest from \
         {longest_before} to {longest}."
    )
}

/// The people in each bar. The last one takes all longer trips too.
fn tally(trips: &Trips, width: f64, bars: usize) -> Vec<u64> {
    let mut tally = vec![0; bars];
    for trip in trips.iter() {
        if let Some(minutes) = trip.minutes {
            tally[((minutes / width) as usize).min(bars - 1)] += trip.people;
        }
    }
    tally
}

/// About the time that all but one in fifty stay under, so that a few far trips do not squeeze
/// the rest into one bar.
fn nearly_longest(trips: &Trips) -> f64 {
    const SLICES: usize = 4096;
    let width = trips.longest_minutes().max(0.01) / SLICES as f64;
    let mut longer = 0;
    let slice = tally(trips, width, SLICES).iter().rposition(|people| {
        longer += people;
        longer > trips.people() / 50
    });
    slice.map_or(0.0, |slice| (slice + 1) as f64 * width)
}
