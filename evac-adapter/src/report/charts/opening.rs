//! The people placed and the mean trip, against the number of shelters opened.

use std::cmp::Reverse;

use super::{Axis, Percent, Tick};
use crate::Outcome;
use crate::domain::words::{count, in_minutes, people};
use crate::outcome::bounds::Totals;
use crate::report::text::people_have;

pub(in crate::report) struct Opening {
    pub plots: [Plot; 2],
    pub across: &'static str,
    pub numbers: Vec<Tick>,
}

pub(in crate::report) struct Plot {
    pub anchor: &'static str,
    pub title: &'static str,
    pub note: String,
    pub unit: &'static str,
    pub levels: Vec<Tick>,
    /// The line's corners for SVG, whose y runs downwards.
    pub points: String,
    pub dots: Vec<Dot>,
}

pub(in crate::report) struct Dot {
    pub left: Percent,
    pub bottom: Percent,
    pub title: String,
    /// Whether it is the plan's own number.
    pub is_chosen: bool,
}

impl Opening {
    /// `None` unless other numbers were tried.
    pub fn new(outcome: &Outcome) -> Option<Self> {
        let (goal, best) = (&outcome.scenario().goal, outcome.best());
        let choice = outcome.search.as_ref()?.choice.as_ref()?;
        let chosen = choice.opened.len();
        let all = outcome.city().all_shelters().filter(|&it| outcome.is_candidate(it)).count();

        // The searches split buildings, so a plan that does not is no point of their curve.
        let own = Totals { placed: best.people(), total: best.total };
        let own = (!goal.is_whole()).then_some((chosen, own));
        let mut curve: Vec<_> = choice.others.as_ref()?.iter().copied().chain(own).collect();
        curve.sort_by_key(|point| point.0);
        // A short search may fall behind a plan with fewer shelters, which is allowed too.
        for at in 1..curve.len() {
            let worth = |it: Totals| (it.placed, Reverse(it.total));
            if worth(curve[at].1) < worth(curve[at - 1].1) && curve[at].0 != chosen {
                curve[at].1 = curve[at - 1].1;
            }
        }

        let across = Axis::new(0.0, all as f64, 8.0, 1.0);
        let mean = |it: Totals| best.clock.minutes(it.total) / it.placed.max(1) as f64;
        let plot = |[anchor, title, unit]: [_; 3], note, value: &dyn Fn(Totals) -> Option<f64>| {
            let values = || curve.iter().filter_map(|&(number, it)| Some((number, it, value(it)?)));
            let finest = if unit == "People" { 1.0 } else { 0.001 };
            let up = Axis::new(0.0, values().map(|it| it.2).fold(0.0, f64::max), 5.0, finest);
            let dot = |(number, totals, value): (usize, Totals, f64)| Dot {
                left: across.place(number as f64),
                bottom: up.place(value),
                title: format!(
                    "{} opened: {} placed, {} on average",
                    count(number as u64),
                    people(totals.placed),
                    in_minutes(mean(totals))
                ),
                is_chosen: number == chosen,
            };
            let dots: Vec<_> = values().map(dot).collect();
            let corners =
                dots.iter().map(|it| format!("{},{}", it.left, Percent(100.0 - it.bottom.0)));
            let points = corners.collect::<Vec<_>>().join(" ");
            Plot { anchor, title, note, unit, levels: up.ticks(), points, dots }
        };
        let most = curve.iter().map(|point| point.1.placed).max()?;
        let enough = curve.iter().find(|point| point.1.placed == most)?.0;
        let split = if own.is_none() { ", with buildings split" } else { "" };
        let placed_note = format!(
            "With {} opened, {} a place, and no more do with more. Each dot is the best plan that a \
             short search found{split}; the large one is the number chosen.",
            count(enough as u64),
            people_have(most),
        );
        let mean_note = "Where the line levels off, more shelters stop paying. It may rise at first, \
                         while people who live farther away get a place.";
        Some(Self {
            plots: [
                plot(
                    ["opening-placed", "People placed against the number opened", "People"],
                    placed_note,
                    &|it| Some(it.placed as f64),
                ),
                plot(
                    ["opening-trip", "Mean trip against the number opened", "Minutes"],
                    mean_note.into(),
                    &|it| (it.placed > 0).then(|| mean(it)),
                ),
            ],
            across: if goal.candidates.is_some() { "Candidates opened" } else { "Shelters opened" },
            numbers: across.ticks(),
        })
    }
}
