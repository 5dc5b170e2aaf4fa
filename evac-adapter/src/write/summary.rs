//! The outcome in words.

use std::cmp::Reverse;
use std::fmt::{Display, from_fn};
use std::io::{self, Write};

use super::{buffered, edits, on_the_map};
use crate::domain::words::{
    self, count, counted, in_person_minutes, minutes, people, percent, plain,
};
use crate::maps::{Mapped, Maps};
use crate::{Audit, Bounds, City, Edit, Outcome, Shelter, Trips, UnplacedReason, Verdict};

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
        search(out, outcome, SHELTERS_NAMED)?;
        // With a shortage on top of violations, the lists share the screen.
        let shown = if outcome.unplaced.is_empty() { SHOWN } else { 1 };
        if let Some(audit) = outcome.audit() {
            violations(out, outcome.city(), audit, shown)?;
            edits::first(out, outcome.city(), audit, SHOWN)?;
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
        search(out, outcome, all)?;
        if let Some(audit) = outcome.audit() {
            violations(out, city, audit, all)?;
            edits::all(out, city, audit)?;
        }
        on_the_map::write(out, outcome, all)?;
        shortage(out, outcome)?;
        sentences(
            out,
            "Without a place",
            outcome.unplaced.iter().map(|left| left.describe(city)),
            all,
        )?;
        let groups = outcome.bottlenecks.iter().map(|group| group.describe_up_to(city, all));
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
    headline(out, outcome)?;
    writeln!(
        out,
        "{} in {}; {} in {}; {}.",
        people(city.people()),
        counted(city.buildings.len() as u64, "building", "buildings"),
        counted(city.capacity(), "place", "places"),
        counted(city.shelters.len() as u64, "shelter", "shelters"),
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

fn headline(out: &mut impl Write, outcome: &Outcome<'_>) -> io::Result<()> {
    let Some(audit) = outcome.audit() else {
        let is_proven = outcome.bounds().is_none_or(Bounds::is_proven);
        let plan = if is_proven { "The best plan" } else { "The best plan found" };
        return match outcome.people_unplaced() {
            0 if outcome.people_staying() > 0 => {
                writeln!(out, "{plan} places everyone who needs a shelter.")
            }
            0 => writeln!(out, "{plan} places everyone."),
            left => writeln!(out, "{plan} leaves {} without a place.", people(left)),
        };
    };
    let edits = |number: usize| counted(number as u64, "edit", "edits");
    match audit.verdict() {
        Verdict::Optimal if outcome.scenario().min_saving > 0.0 => {
            writeln!(out, "The plan is optimal: no edit saves enough to be worth its moves.")
        }
        Verdict::Optimal => writeln!(out, "The plan is optimal: no valid plan takes less time."),
        Verdict::Unproven => writeln!(
            out,
            "The plan is valid, and unproven: the search found no better one, nor proved it the best."
        ),
        Verdict::Suboptimal => {
            let saving = audit.given.total - outcome.best.total;
            writeln!(
                out,
                "The plan is suboptimal: {} would save {} ({}).",
                edits(audit.edits().len()),
                in_person_minutes(audit.given.clock.minutes(saving)),
                percent(saving, audit.given.total),
            )
        }
        Verdict::Invalid => {
            let repairs = audit.edits().take_while(Edit::is_repair).count();
            let faults = counted(audit.violations.len() as u64, "violation", "violations");
            write!(out, "The plan is invalid, with {faults}: {} would repair it", edits(repairs))?;
            match audit.edits().len() - repairs {
                0 => writeln!(out, "."),
                more if audit.is_proven => {
                    writeln!(out, ", and {} more would make it optimal.", count(more as u64))
                }
                more => writeln!(out, ", and {} more would improve it.", count(more as u64)),
            }
        }
    }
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

fn violations(out: &mut impl Write, city: &City, audit: &Audit, most: usize) -> io::Result<()> {
    let described = audit.violations.iter().map(|violation| violation.describe(city));
    sentences(out, "Violations", described, most)
}

fn shortage(out: &mut impl Write, outcome: &Outcome<'_>) -> io::Result<()> {
    let mut gap = "\n";
    for reason in [UnplacedReason::Full, UnplacedReason::OutOfReach, UnplacedReason::NoRoute] {
        let left = outcome.unplaced.iter().filter(|left| left.reason == reason);
        if let Some(worst) = left.clone().min_by_key(|left| Reverse(left.people)) {
            let who = people(left.clone().map(|left| left.people).sum());
            let home = plain(outcome.city().building_id(worst.building));
            write!(out, "{}No place for {who} in ", std::mem::take(&mut gap))?;
            match left.count() as u64 {
                1 => writeln!(out, "building {home}: {reason}.")?,
                all => writeln!(out, "{} buildings, most in {home}: {reason}.", count(all))?,
            }
        }
    }
    Ok(())
}

fn worst_bottleneck(out: &mut impl Write, outcome: &Outcome<'_>) -> io::Result<()> {
    let Some(worst) = outcome.bottlenecks.first() else { return Ok(()) };
    let worst = worst.describe_up_to(outcome.city(), 2);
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
                let (load, places) = (outcome.best.load(shelter), outcome.instance.places(shelter));
                write!(f, " fills {} of {}", count(load), counted(places, "place", "places"))?;
            }
        }
        match outcome.one_more_place(shelter).filter(|gain| gain.brings_anything()) {
            Some(gain) => write!(f, "; one more place would {}.", gain.effect()),
            None => write!(f, "."),
        }
    })
}

fn dearest_shelter(out: &mut impl Write, outcome: &Outcome<'_>, gap: &str) -> io::Result<()> {
    if outcome.scenario().goal.is_whole() {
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
