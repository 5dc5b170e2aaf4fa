//! The table of shelters, those where one more place helps most first.

use serde::Serialize;

use super::text::{self, spelled};
use crate::domain::words::{count, minutes, people};
use crate::{Gain, Outcome, Shelter};

const MOST_ROWS: usize = 1000;

/// Whether a shelter can be used, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum State {
    Open,
    Closed,
    /// To a hazard.
    Lost,
    /// Chosen from among the candidates, or not.
    Opened,
    Unopened,
}

impl State {
    pub fn of(outcome: &Outcome, shelter: Shelter) -> Self {
        match outcome.is_closed(shelter) {
            true if outcome.is_lost(shelter) => Self::Lost,
            true => Self::Closed,
            false if !outcome.is_candidate(shelter) => Self::Open,
            false if outcome.is_open(shelter) => Self::Opened,
            false => Self::Unopened,
        }
    }

    /// Whether no plan may use it.
    pub fn is_shut(self) -> bool {
        matches!(self, Self::Closed | Self::Lost)
    }

    /// A class in the style sheet, and its label.
    pub fn tag(self) -> Option<[&'static str; 2]> {
        match self {
            Self::Open => None,
            Self::Closed => Some(["closed", "closed"]),
            Self::Lost => Some(["lost", "lost to the hazard"]),
            Self::Opened => Some(["opened", "opened"]),
            Self::Unopened => Some(["unopened", "not opened"]),
        }
    }
}

pub(super) struct ShelterTable {
    pub rows: Vec<Row>,
    pub total: usize,
    pub note: &'static str,
    /// Whether it is known what one more place brings.
    pub has_gains: bool,
    /// The first few, for the first screen.
    pub highlights: Vec<Highlight>,
    pub highlights_title: &'static str,
}

pub(super) struct Row {
    pub index: usize,
    pub name: String,
    pub state: State,
    pub capacity: String,
    pub given_load: String,
    pub was_overfull: bool,
    pub load: String,
    /// Rounded down, so that 100 means full. `None` without a limit.
    pub percent: Option<u64>,
    pub gain: String,
}

pub(super) struct Highlight {
    pub index: usize,
    pub name: String,
    pub reason: String,
}

impl ShelterTable {
    pub fn new(outcome: &Outcome) -> Self {
        let (city, best) = (outcome.city(), outcome.best());
        let is_usable =
            |shelter| matches!(State::of(outcome, shelter), State::Open | State::Opened);
        let gain = |shelter: Shelter| {
            outcome.one_more_place(shelter).filter(|it| it.brings_anything() && is_usable(shelter))
        };
        let mut ranked: Vec<_> = city.all_shelters().collect();
        let rank = |shelter: Shelter| {
            (
                gain(shelter).map(|it| (it.people, it.minutes)),
                is_usable(shelter),
                best.load(shelter),
            )
        };
        ranked.sort_by(|&a, &b| rank(b).partial_cmp(&rank(a)).expect("minutes are numbers"));
        ranked.truncate(MOST_ROWS);

        let has_gains = outcome.one_more_place(Shelter::new(0)).is_some();
        let room_helps = ranked.first().is_some_and(|&shelter| gain(shelter).is_some());
        let highlight = |&shelter: &Shelter| Highlight {
            index: shelter.index(),
            name: text::shelter(city, shelter.index()),
            reason: gain(shelter).map_or_else(|| people(best.load(shelter)).to_string(), in_words),
        };
        let stands_out =
            |&&it: &&Shelter| if room_helps { gain(it).is_some() } else { best.load(it) > 0 };
        Self {
            rows: ranked.iter().map(|&shelter| Row::new(outcome, shelter)).collect(),
            total: city.shelters.len(),
            note: match (has_gains, outcome.people_unplaced()) {
                (false, _) => "The busiest come first.",
                (true, 0) => {
                    "The last column is the travel that one more place in a shelter would save in \
                     all. Room is best added at the top of this list."
                }
                (true, _) => {
                    "The last column is what one more place in a shelter would bring: a place for \
                     one more person, and the change in the total time. Room is best added at the \
                     top of this list."
                }
            },
            has_gains,
            highlights: ranked.iter().take(3).filter(stands_out).map(highlight).collect(),
            highlights_title: match room_helps {
                true => "Where more room helps most",
                false => "The busiest shelters",
            },
        }
    }
}

fn in_words(gain: Gain) -> String {
    match (gain.people, gain.minutes) {
        (0, saved) => format!("One more place saves {}", spelled(saved)),
        (_, ..0.0) => {
            format!("One more place shelters one more person, and adds {}", spelled(-gain.minutes))
        }
        _ => "One more place shelters one more person".to_owned(),
    }
}

/// `saves 2.5 min`, `+1 person, adds 3 min`.
fn in_brief(gain: Gain) -> String {
    let verb = if gain.minutes < 0.0 { "adds" } else { "saves" };
    let time = format!("{verb} {} min", minutes(gain.minutes.abs()));
    match (gain.people, gain.minutes == 0.0) {
        (0, true) => "no gain".to_owned(),
        (0, false) => time,
        (_, true) => "+1 person".to_owned(),
        (_, false) => format!("+1 person, {time}"),
    }
}

impl Row {
    fn new(outcome: &Outcome, shelter: Shelter) -> Self {
        let (city, index, state) = (outcome.city(), shelter.index(), State::of(outcome, shelter));
        let room = if state.is_shut() { Some(0) } else { text::capacity(city, index) };
        let given_load = outcome.audit().map_or(0, |audit| audit.given().load(shelter));
        let load = outcome.best().load(shelter);
        let gain = outcome
            .one_more_place(shelter)
            .filter(|_| !matches!(state, State::Lost | State::Unopened));
        Self {
            index,
            name: text::shelter(city, index),
            state,
            capacity: match room {
                _ if state.is_shut() => "–".into(),
                Some(room) => count(room).to_string(),
                None => "no limit".into(),
            },
            given_load: count(given_load).to_string(),
            was_overfull: room.is_some_and(|room| given_load > room),
            load: count(load).to_string(),
            percent: room.map(|room| load * 100 / room.max(1)),
            gain: gain.map_or("–".into(), in_brief),
        }
    }
}
