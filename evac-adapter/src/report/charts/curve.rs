//! The saving against the people moved, as the edits are carried out in their order.

use super::{Axis, Percent, Tick};
use crate::domain::words::{counted, people};
use crate::report::text::{percent, spelled};
use crate::{Audit, Edit};

/// More corners than this cannot be told apart.
const MOST_CORNERS: usize = 400;
const MOST_DOTS: usize = 30;

pub(in crate::report) struct Curve {
    pub note: String,
    pub unit: &'static str,
    pub savings: Vec<Tick>,
    pub people: Vec<Tick>,
    /// The line's corners for SVG, whose y runs downwards.
    pub points: String,
    /// The corner that closes the area under the line.
    pub foot: String,
    /// One for each edit, where they are few.
    pub dots: Vec<(Percent, Percent)>,
    /// Some points of the line in words, and always its end.
    pub values: Vec<String>,
}

/// What the first so many edits come to.
#[derive(Clone, Copy, Default)]
struct Progress {
    moved: u64,
    minutes: f64,
}

impl Curve {
    /// `None` where there is no edit.
    pub fn new(audit: &Audit) -> Option<Self> {
        let mut progress = vec![Progress::default()];
        let mut end = Progress::default();
        for edit in audit.edits() {
            end =
                Progress { moved: end.moved + edit.people(), minutes: end.minutes + edit.saving() };
            progress.push(end);
        }
        let edits = Some(progress.len() - 1).filter(|&edits| edits > 0)?;
        let savings = progress.iter().map(|point| point.minutes);
        let (low, high) = (savings.clone().fold(0.0, f64::min), savings.fold(0.0, f64::max));
        let (size, unit) = if high.max(-low) < 6000.0 { (1.0, "minutes") } else { (60.0, "hours") };
        let up = Axis::new(low / size, high / size, 5.0, 0.001);
        let across = Axis::new(0.0, end.moved as f64, 6.0, 1.0);
        let place = |it: &Progress| (across.place(it.moved as f64), up.place(it.minutes / size));
        let corner = |point: &Progress| {
            let (x, Percent(y)) = place(point);
            format!("{x},{}", Percent(100.0 - y))
        };
        // The first edits are the largest, so corners are thinned by distance and not by count.
        let column = |it: &Progress| it.moved / (end.moved / MOST_CORNERS as u64).max(1);
        let columns = progress.chunk_by(|a, b| column(a) == column(b)).map(|run| &run[0]);
        let value = |at: usize| {
            let (done, Progress { moved, minutes }) =
                (counted(at as u64, "edit", "edits"), progress[at]);
            format!("{done}: moving {} {}", people(moved), effect(minutes))
        };
        let earlier = (1..edits).step_by(edits.div_ceil(MOST_DOTS));
        Some(Self {
            values: earlier.chain([edits]).map(value).collect(),
            note: note(&progress, audit.edits().filter(Edit::is_repair).count()),
            unit,
            savings: up.ticks(),
            people: across.ticks(),
            points: columns.chain([&end]).map(corner).collect::<Vec<_>>().join(" "),
            foot: corner(&Progress { minutes: 0.0, ..end }),
            dots: progress[1..].iter().filter(|_| edits <= MOST_DOTS).map(place).collect(),
        })
    }
}

fn effect(minutes: f64) -> String {
    format!("{} {}", if minutes < 0.0 { "adds" } else { "saves" }, spelled(minutes.abs()))
}

fn note(progress: &[Progress], repairs: usize) -> String {
    let edits = progress.len() - 1;
    let end = progress[edits];
    if repairs > 0 {
        let repaired = progress[repairs];
        let (who, what) = (people(repaired.moved), effect(repaired.minutes));
        let rest = match end.moved - repaired.moved {
            0 => String::new(),
            more => {
                let more = counted(more, "more person", "more people");
                format!(" Moving {more} {}.", effect(end.minutes - repaired.minutes))
            }
        };
        return format!("Repairing the plan moves {who} and {what}.{rest}");
    }
    match progress.iter().position(|point| point.minutes >= end.minutes / 2.0) {
        Some(half @ 1..) if half < edits && end.minutes > 0.0 => {
            let first = if half == 1 {
                "edit".into()
            } else {
                counted(half as u64, "edit", "edits").to_string()
            };
            let share = percent(progress[half].minutes / end.minutes);
            format!(
                "Of the whole saving, {share} comes from the first {first}, moving {}.",
                people(progress[half].moved)
            )
        }
        _ => format!("Moving {} {}.", people(end.moved), effect(end.minutes)),
    }
}
