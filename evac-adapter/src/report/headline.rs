//! The first screen's words: the verdict and three figures.

use super::text::{capacity, duration, listed, people_have, percent};
use crate::domain::words::{count, counted, minutes, people};
use crate::{Audit, Bounds, Outcome, Verdict, Violation};

/// Of the shelters that a search opens. The table marks them all.
const MOST_NAMED: usize = 4;
const MOST_JAMS: usize = 2;

pub(super) struct Headline {
    pub title: &'static str,
    pub badge: &'static str,
    /// The badge's class in the style sheet.
    pub tone: &'static str,
    /// Whether the answer was checked against every pair.
    pub is_verified: bool,
    pub sentence: String,
    pub lede: String,
    /// What a search opened, what that gains, and how far from the best it can be.
    pub search: Vec<String>,
    pub figures: [Figure; 3],
}

pub(super) struct Figure {
    pub label: &'static str,
    pub value: String,
    pub detail: String,
    pub alarming: bool,
}

impl Figure {
    fn new(label: &'static str, value: impl ToString, detail: impl ToString) -> Self {
        Self { label, value: value.to_string(), detail: detail.to_string(), alarming: false }
    }
}

impl Headline {
    /// `losing` people have a place in the given plan alone.
    pub fn new(outcome: &Outcome, losing: u64) -> Self {
        let mut headline = outcome
            .audit()
            .map_or_else(|| of_new_plan(outcome), |it| of_audit(outcome, it, losing));
        // The first says when people are safe, and the rest what that rests on.
        let mut queues = outcome.crowds_in_words(MOST_JAMS).into_iter();
        match queues.next() {
            Some(time) if outcome.audit().is_none() && outcome.people_unplaced() == 0 => {
                headline.lede = format!("{} {}", headline.sentence, headline.lede);
                headline.sentence = time;
            }
            time => headline.search.extend(time),
        }
        headline.search.extend(queues);
        match outcome.escape_in_words() {
            Some(escape) if outcome.people_too_late() > 0 => {
                headline.lede = format!("{} {}", headline.sentence, headline.lede);
                headline.sentence = escape;
            }
            Some(escape) => headline.lede = format!("{escape} {}", headline.lede),
            None => {}
        }
        headline
    }
}

pub(super) fn is_proven(outcome: &Outcome) -> bool {
    outcome.bounds().is_none_or(Bounds::is_proven)
}

fn of_new_plan(outcome: &Outcome) -> Headline {
    let best = outcome.best();
    let mean = minutes(best.mean_minutes()).to_string();
    let unit = if mean == "1" { "minute" } else { "minutes" };
    let (good, found) =
        if is_proven(outcome) { ("Best possible", "") } else { ("Best found", " found") };
    let claim = match outcome.bounds() {
        None if outcome.scenario().groups.is_empty() && outcome.longest.is_none() => {
            " No plan places more people, or the same number sooner."
        }
        _ => "",
    };
    let (badge, tone, sentence) = match outcome.people_unplaced() {
        0 if best.people() == 0 && outcome.people_staying() > 0 => {
            (good, "good", "Nobody needs a shelter.".to_owned())
        }
        0 => {
            let who = if outcome.people_staying() > 0 { "Everyone who leaves" } else { "Everyone" };
            (good, "good", format!("{who} has a place, {mean} {unit} away on average."))
        }
        left => (
            "Not everyone placed",
            "bad",
            format!("Even in the best plan{found}, {} no place.", people_have(left)),
        ),
    };
    let (placed, all) = (count(best.people()), count(outcome.people_evacuated()));
    let longest = format!("{unit}; at most {}", minutes(best.longest_minutes()));
    Headline {
        title: "Evacuation plan",
        badge,
        tone,
        is_verified: outcome.is_verified(),
        search: outcome.search_in_words(MOST_NAMED),
        sentence,
        lede: extent(outcome) + claim,
        figures: [
            Figure::new("People placed", placed, format!("of {all}")),
            Figure::new("Average trip", mean, longest),
            unplaced(outcome),
        ],
    }
}

fn of_audit(outcome: &Outcome, audit: &Audit, losing: u64) -> Headline {
    let (given, best) = (audit.given(), outcome.best());
    let saved = best.clock.minutes(given.total - best.total);
    let moved = people(audit.people_moved());
    let change = percent(saved.abs() / given.total_minutes());
    let has_other_aims =
        !outcome.scenario().groups.is_empty() || outcome.scenario().goal.aim != crate::Aim::Total;
    let (mut badge, mut tone, mut sentence) = match audit.verdict() {
        Verdict::Optimal if outcome.scenario().min_saving > 0.0 => {
            ("Keep it", "good", "No change to this plan saves enough to be worth making".to_owned())
        }
        Verdict::Optimal => {
            ("Optimal", "good", "This plan is already the best possible".to_owned())
        }
        Verdict::Unproven => (
            "Unproven",
            "good",
            "A search found no better plan, though there may be one".to_owned(),
        ),
        Verdict::Suboptimal if has_other_aims && losing > 0 => {
            let sentence =
                format!("Other people come first for {}", counted(losing, "place", "places"));
            ("Can be improved", "improvable", sentence)
        }
        Verdict::Suboptimal if has_other_aims || saved <= 0.0 => {
            let sentence =
                format!("This plan can be improved: {}", outcome.improvement_in_words(audit));
            ("Can be improved", "improvable", sentence)
        }
        Verdict::Suboptimal if losing > 0 => {
            let places = counted(losing, "place", "places");
            let sentence = format!("Trips would be shorter if {places} went to other people");
            ("Can be improved", "improvable", sentence)
        }
        Verdict::Suboptimal => {
            let sentence = format!("Moving {moved} would cut the total travel time by {change}");
            ("Can be improved", "improvable", sentence)
        }
        Verdict::Invalid => {
            ("Invalid", "bad", format!("This plan does not work as it stands: {}", faults(audit)))
        }
    };
    sentence += &match (outcome.people_unplaced(), audit.verdict()) {
        (left, _) if !audit.remaining().is_empty() => {
            let more = if left > 0 {
                format!(", and {} no place", people_have(left))
            } else {
                String::new()
            };
            format!(". The limit on moves is too low to repair it{more}.")
        }
        (0, _) => ".".to_owned(),
        (left, Verdict::Invalid) => {
            format!(". Even once repaired, {} no place.", people_have(left))
        }
        (left, _) => {
            (badge, tone) = ("Not everyone placed", "bad");
            format!(", but {} no place.", people_have(left))
        }
    };

    let [before, after] = [given, best].map(|trips| minutes(trips.mean_minutes()).to_string());
    let average = match (audit.verdict(), before == after) {
        _ if losing > 0 => {
            format!("With all edits, those who have a place travel {after} minutes on average.")
        }
        (Verdict::Invalid, _) => {
            format!("With all edits, the average trip goes from {before} to {after} minutes.")
        }
        (_, true) => format!("The average trip takes {after} minutes."),
        (_, false) => format!("The average trip goes from {before} to {after} minutes."),
    };
    let (amount, unit) = duration(saved.abs());
    let detail = match saved == 0.0 || given.total == 0 {
        true => format!("{unit} in all"),
        false => format!("{unit} in all, {change}"),
    };
    let first = match losing {
        0 => Figure::new(if saved < 0.0 { "Time added" } else { "Time saved" }, amount, detail),
        _ => Figure {
            alarming: true,
            ..Figure::new("Lose their place", count(losing), "that the given plan promises")
        },
    };
    let everyone = format!("of {}", count(outcome.people_evacuated()));
    let moved = Figure::new("People moved", count(audit.people_moved()), everyone);
    Headline {
        title: "Evacuation plan check",
        badge,
        tone,
        is_verified: outcome.is_verified(),
        search: outcome.search_in_words(MOST_NAMED),
        sentence,
        lede: format!("{} {average}", extent(outcome)),
        figures: [first, moved, unplaced(outcome)],
    }
}

/// `16 people in 3 buildings; 17 places in 4 shelters.`, of the shelters that are open.
fn extent(outcome: &Outcome) -> String {
    let city = outcome.city();
    let open: Vec<_> = city.all_shelters().filter(|&shelter| outcome.is_open(shelter)).collect();
    let [one, many] = match open.len() == city.shelters.len() {
        true => ["shelter", "shelters"],
        false => ["open shelter", "open shelters"],
    };
    let leaving = match (outcome.people_staying(), outcome.scenario().hazards.is_empty()) {
        (0, _) => String::new(),
        (_, true) => format!(", of whom {} need a shelter", count(outcome.people_evacuated())),
        (_, false) => {
            format!(", of whom the hazard drives out {}", count(outcome.people_evacuated()))
        }
    };
    let limited = open.iter().filter(|shelter| capacity(city, shelter.index()).is_some());
    let places = counted(limited.clone().map(|&it| outcome.places(it)).sum(), "place", "places");
    let shelters = |number: usize| counted(number as u64, one, many);
    let room = match (limited.clone().count(), open.len() - limited.count()) {
        (some, 0) => format!("{places} in {}", shelters(some)),
        (0, others) => format!("{} without limit", shelters(others)),
        (some, others) => format!("{places} in {}, and {others} without limit", shelters(some)),
    };
    let buildings = counted(city.buildings.len() as u64, "building", "buildings");
    format!("{} in {buildings}{leaving}; {room}.", people(city.people()))
}

/// The page's last paragraph.
pub(super) fn method(outcome: &Outcome) -> String {
    let claim = match is_proven(outcome) {
        true => "The plan is exact",
        false => {
            "The plan comes from a search, and is as near the best as the top of this page says"
        }
    };
    let check = match (outcome.is_verified(), outcome.bounds()) {
        (true, None) => "A separate checker has verified it against every building and shelter.",
        (true, Some(_)) => {
            "A separate checker has verified the best plan for the open shelters, with buildings split."
        }
        (false, _) => "It has not been verified by a separate checker; --verify does that.",
    };
    let split = match outcome.scenario().goal.is_whole() {
        true => "",
        false => ", and the people of one building may be split between shelters",
    };
    let assumptions = outcome.assumptions().join("; ");
    let queues = match outcome.time_to_clear() {
        Some(_) => "Queues take no room and slow nobody who walks",
        None => "Congestion and queues are not modelled",
    };
    format!("{claim}, given these assumptions: {assumptions}. {check} {queues}{split}.")
}

fn unplaced(outcome: &Outcome) -> Figure {
    let (left, everyone) = (outcome.people_unplaced(), outcome.people_evacuated());
    let before = outcome.audit().map_or(0, |audit| everyone.saturating_sub(audit.given().people()));
    let detail = match left {
        _ if before > left => format!("down from {}", count(before)),
        0 => "everyone is placed".to_owned(),
        _ => format!("{} of all", percent(left as f64 / everyone as f64)),
    };
    Figure { alarming: left > 0, ..Figure::new("Without a place", count(left), detail) }
}

/// The violations summed up by kind: `2 shelters are overfull and 5 people are left out`.
fn faults(audit: &Audit) -> String {
    const KINDS: [[&str; 2]; 12] = [
        ["shelter is overfull", "shelters are overfull"],
        ["person goes to a closed shelter", "people go to a closed shelter"],
        ["building sends more people than it has", "buildings send more people than they have"],
        ["person makes a forbidden trip", "people make a forbidden trip"],
        ["person goes too far", "people go too far"],
        ["person has no route", "people have no route"],
        ["person is left out", "people are left out"],
        ["building is split", "buildings are split"],
        ["person exceeds a group's places", "people exceed a group's places"],
        [
            "person goes to a shelter that is not for them",
            "people go to a shelter that is not for them",
        ],
        ["building parts from its association", "buildings part from their associations"],
        ["person is overtaken by the hazard", "people are overtaken by the hazard"],
    ];
    let mut totals = [0; KINDS.len()];
    for violation in audit.violations() {
        let (kind, amount) = match *violation {
            Violation::OverCapacity { .. } => (0, 1),
            Violation::Closed { people, .. } => (1, people),
            Violation::TooManySent { .. } => (2, 1),
            Violation::Forbidden { people, .. } => (3, people),
            Violation::TooFar { people, .. } => (4, people),
            Violation::NoRoute { people, .. } => (5, people),
            Violation::LeftOut { people, .. } => (6, people),
            Violation::Split { .. } => (7, 1),
            Violation::OverPlaces { people, .. } => (8, people),
            Violation::Unsuitable { people, .. } => (9, people),
            Violation::Apart { .. } => (10, 1),
            Violation::TooLate { people, .. } => (11, people),
        };
        totals[kind] += amount;
    }
    let found = totals.into_iter().zip(KINDS).filter(|&(total, _)| total > 0);
    let parts = found.map(|(total, [one, many])| counted(total, one, many).to_string());
    listed(&parts.collect::<Vec<_>>())
}
