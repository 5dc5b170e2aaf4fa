//! The outcome in words.

use std::cmp::Reverse;
use std::fmt::{Display, from_fn};
use std::io::{self, Write};

use super::{buffered, edits, on_the_map};
use crate::domain::words::{self, count, counted, minutes, people, plain};
use crate::maps::{Mapped, Maps};
use crate::{Audit, Outcome, Shelter, Trips, UnplacedReason, Violation};

/// The length of the summary's lists, so that all of them fit on a screen together.
const SHOWN: usize = 3;
/// Of those that a search opens.
const SHELTERS_NAMED: usize = 10;

/// About a screen for a person: the verdict, the trips before and after, the first violations and
/// edits, any shortage, and where one more place helps most. The wording may change.
pub fn summary(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    in_short(&Maps::default().of(outcome), out)
}

pub(crate) fn in_short(outcome: &Mapped<'_>, out: impl Write) -> io::Result<()> {
    buffered(out, |out| {
        overview(out, outcome)?;
        groups(out, outcome)?;
        search(out, outcome, SHELTERS_NAMED)?;
        // With a shortage on top of violations, the lists share the screen.
        let shown = if outcome.unplaced.is_empty() { SHOWN } else { 1 };
        if let Some(audit) = outcome.audit() {
            violations(out, outcome, audit, shown)?;
            edits::first(out, outcome, audit, SHOWN)?;
        }
        on_the_map::write(out, outcome, if outcome.audit.is_some() { 1 } else { shown })?;
        shortage(out, outcome)?;
        worst_bottleneck(out, outcome)?;
        dearest_shelter(out, outcome, if outcome.unplaced.is_empty() { "\n" } else { "" })
    })
}

/// The summary's figures, and then in words every violation, every edit, everyone without a place,
/// every bottleneck and every shelter. The wording may change.
pub fn explanation(outcome: &Outcome<'_>, out: impl Write) -> io::Result<()> {
    in_full(&Maps::default().of(outcome), out)
}

pub(crate) fn in_full(outcome: &Mapped<'_>, out: impl Write) -> io::Result<()> {
    let (city, all) = (outcome.city(), usize::MAX);
    buffered(out, |out| {
        overview(out, outcome)?;
        groups(out, outcome)?;
        search(out, outcome, all)?;
        if let Some(audit) = outcome.audit() {
            violations(out, outcome, audit, all)?;
            edits::all(out, outcome, audit)?;
        }
        on_the_map::write(out, outcome, all)?;
        shortage(out, outcome)?;
        sentences(
            out,
            "Without a place",
            outcome
                .unplaced
                .iter()
                .map(|left| format!("{}{}", outcome.about(left.group), left.describe(city))),
            all,
        )?;
        let groups = outcome.bottlenecks.iter().map(|it| outcome.bottleneck_in_words(it, all));
        sentences(out, "Bottlenecks", groups, all)?;
        sentences(
            out,
            "Shelters",
            city.all_shelters().map(|shelter| state(outcome, shelter)),
            all,
        )?;
        dearest_shelter(out, outcome, "\n")
    })
}

fn overview(out: &mut impl Write, outcome: &Outcome<'_>) -> io::Result<()> {
    let city = outcome.city();
    writeln!(out, "{}", outcome.verdict_in_words())?;
    outcome.escape_in_words().into_iter().try_for_each(|text| writeln!(out, "{text}"))?;
    let limited =
        || city.shelters.iter().enumerate().filter(|it| !city.shelters.is_unlimited(it.0));
    let shelters = |number: usize| counted(number as u64, "shelter", "shelters");
    let places = counted(limited().map(|it| it.1.count()).sum(), "place", "places");
    let room = match (limited().count(), city.shelters.len() - limited().count()) {
        (some, 0) => format!("{places} in {}", shelters(some)),
        (0, others) => format!("{} without limit", shelters(others)),
        (some, others) => format!("{places} in {}, and {others} without limit", shelters(some)),
    };
    writeln!(
        out,
        "{} in {}; {room}; {}.",
        people(city.people()),
        counted(city.buildings.len() as u64, "building", "buildings"),
        outcome.assumptions().join("; "),
    )?;
    if outcome.is_verified && outcome.scenario().verify.is_some() {
        writeln!(out, "Verified against every pair of building and shelter.")?;
    }
    outcome.exposure_in_words().into_iter().try_for_each(|text| writeln!(out, "{text}"))?;
    writeln!(out)?;

    type Figure = fn(&Trips) -> String;
    let rows: [(&str, Figure); 5] = [
        ("People placed", |trips| count(trips.people()).to_string()),
        ("Total time, person-minutes", |trips| minutes(trips.total_minutes()).to_string()),
        ("Mean trip, minutes", |trips| minutes(trips.mean_minutes()).to_string()),
        ("Longest trip, minutes", |trips| minutes(trips.longest_minutes()).to_string()),
        ("Buildings split", |trips| count(trips.split_buildings() as u64).to_string()),
    ];
    let Some(audit) = outcome.audit() else {
        let best = &outcome.best;
        return rows
            .iter()
            .try_for_each(|(label, of)| writeln!(out, "{label:<26} {:>15}", of(best)));
    };
    let mut row =
        |label, given: &str, best: &str| writeln!(out, "{label:<26} {given:>15} {best:>15}");
    row("", "Given plan", "Best plan")?;
    rows.iter().try_for_each(|(label, of)| row(label, &of(&audit.given), &of(&outcome.best)))?;
    row("People moved", "", &count(audit.people_moved).to_string())
}

fn groups(out: &mut impl Write, outcome: &Outcome<'_>) -> io::Result<()> {
    let groups = outcome.groups(&outcome.best);
    let mut row = |name: &str, [a, b, c, d]: [String; 4], end: &str| {
        writeln!(out, "{name:<26} {a:>11} {b:>11} {c:>11} {d:>11}{end}")
    };
    if !groups.is_empty() {
        let title = format!("\n{:<26}", "Group");
        row(&title, ["People", "Placed", "Mean trip", "Longest"].map(String::from), "")?;
    }
    groups.iter().try_for_each(|it| {
        let [all, placed] = [it.people, it.placed].map(|it| count(it).to_string());
        let [mean, longest] =
            [it.mean_minutes, it.longest_minutes].map(|it| minutes(it).to_string());
        let preferred = it.preferred.map(|it| format!("  {} where they prefer", count(it)));
        row(
            &plain(it.name).to_string(),
            [all, placed, mean, longest],
            &preferred.unwrap_or_default(),
        )
    })
}

fn search(out: &mut impl Write, outcome: &Outcome<'_>, most: usize) -> io::Result<()> {
    let sentences = outcome.search_in_words(most);
    if sentences.is_empty() { Ok(()) } else { writeln!(out, "\n{}", sentences.join("\n")) }
}

/// A titled list of the first `most` items; nothing if there are none.
fn sentences(
    out: &mut impl Write,
    title: &str,
    items: impl ExactSizeIterator<Item: Display>,
    most: usize,
) -> io::Result<()> {
    match items.len() {
        0 => return Ok(()),
        all if all > most => writeln!(out, "\n{title}, {most} of {}:", count(all as u64))?,
        _ => writeln!(out, "\n{title}:")?,
    }
    items.take(most).try_for_each(|item| writeln!(out, "  {item}"))
}

fn violations(
    out: &mut impl Write,
    outcome: &Outcome<'_>,
    audit: &Audit,
    most: usize,
) -> io::Result<()> {
    let describe =
        |it: &Violation| format!("{}{}", outcome.about(it.group()), it.describe(outcome.city()));
    sentences(out, "Violations", audit.violations.iter().map(describe), most)?;
    sentences(out, "Still wrong after the edits", audit.remaining.iter().map(describe), most)
}

fn shortage(out: &mut impl Write, outcome: &Outcome<'_>) -> io::Result<()> {
    let mut gap = "\n";
    for reason in [
        UnplacedReason::TooLate,
        UnplacedReason::Full,
        UnplacedReason::OutOfReach,
        UnplacedReason::NoRoute,
    ] {
        let left = outcome.unplaced.iter().filter(|left| left.reason == reason);
        if let Some(worst) = left.clone().min_by_key(|left| Reverse(left.people)) {
            let who = people(left.clone().map(|left| left.people).sum());
            let home = plain(outcome.city().building_id(worst.building));
            write!(out, "{}No place for {who} in ", std::mem::take(&mut gap))?;
            let mut buildings: Vec<_> = left.map(|left| left.building).collect();
            buildings.dedup();
            match buildings.len() as u64 {
                1 => writeln!(out, "building {home}: {reason}.")?,
                all => writeln!(out, "{} buildings, most in {home}: {reason}.", count(all))?,
            }
        }
    }
    Ok(())
}

fn worst_bottleneck(out: &mut impl Write, outcome: &Outcome<'_>) -> io::Result<()> {
    let Some(worst) = outcome.bottlenecks.first() else { return Ok(()) };
    let worst = outcome.bottleneck_in_words(worst, 2);
    match outcome.bottlenecks.len() as u64 {
        1 => writeln!(out, "Bottleneck: {worst}"),
        all => writeln!(out, "Bottlenecks, the worst of {}: {worst}", count(all)),
    }
}

fn state(outcome: &Outcome<'_>, shelter: Shelter) -> impl Display {
    from_fn(move |f| {
        write!(f, "{}", words::shelter(outcome.city(), shelter))?;
        match outcome.is_closed(shelter) {
            true if outcome.is_lost(shelter) => write!(f, " is closed by the hazard")?,
            true => write!(f, " is closed")?,
            false if !outcome.is_open(shelter) => write!(f, " is not opened")?,
            false => {
                let load = outcome.best.load(shelter);
                match outcome.capacity(shelter) {
                    Some(all) => {
                        write!(f, " fills {} of {}", count(load), counted(all, "place", "places"))?
                    }
                    None => write!(f, " takes {}, with no limit", people(load))?,
                }
            }
        }
        match outcome.one_more_place(shelter).filter(|gain| gain.brings_anything()) {
            Some(gain) => write!(f, "; one more place would {}.", gain.effect()),
            None => write!(f, "."),
        }
    })
}

fn dearest_shelter(out: &mut impl Write, outcome: &Outcome<'_>, gap: &str) -> io::Result<()> {
    if outcome.gains.is_empty() && !outcome.city().shelters.is_empty()
        || outcome.scenario().goal.is_whole()
    {
        return Ok(());
    }
    write!(out, "{gap}")?;
    match outcome.best_gain() {
        Some((shelter, gain)) => writeln!(
            out,
            "One more place helps most in shelter {}, where it would {}.",
            words::shelter(outcome.city(), shelter),
            gain.effect(),
        ),
        None => writeln!(out, "One more place in an open shelter would save no time."),
    }
}
