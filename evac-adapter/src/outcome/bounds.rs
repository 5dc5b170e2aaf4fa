//! What a search proved, and what its plan is compared with.

use std::collections::BTreeMap;
use std::fmt::{Display, from_fn};

use super::Outcome;
use crate::domain::travel::clock::{Clock, Ticks};
use crate::domain::words::{
    building, count, counted, in_minutes, in_person_minutes, people, percent, shelters,
};
use crate::scenario::goal::Opening;
use crate::{Shelter, StopReason};

/// How far from the best a plan with whole buildings, or with chosen shelters, can be.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    pub(crate) placed: u64,
    /// In person-ticks.
    pub(crate) total: i128,
    pub(crate) clock: Clock,
    pub(crate) open: Option<usize>,
    pub(crate) is_proven: bool,
    pub(crate) stopped: Option<StopReason>,
}

impl Bounds {
    /// No such plan places more people.
    pub fn placed(&self) -> u64 {
        self.placed
    }

    /// No such plan that places as many people as this one takes fewer person-minutes.
    pub fn total_minutes(&self) -> f64 {
        self.clock.minutes(self.total)
    }

    /// Under [`open_fewest`](crate::Scenario::open_fewest), no fewer shelters will do.
    pub fn open(&self) -> Option<usize> {
        self.open
    }

    /// Whether the plan meets every bound, and so is the best.
    pub fn is_proven(&self) -> bool {
        self.is_proven
    }

    /// What cut the search short, if anything did.
    pub fn stopped(&self) -> Option<StopReason> {
        self.stopped
    }
}

/// The figures of another plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Totals {
    pub(crate) placed: u64,
    /// In person-ticks.
    pub(crate) total: i128,
}

/// Which shelters a search opened.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    /// The candidates that open, in order.
    pub(crate) opened: Vec<Shelter>,
    /// The best plan with buildings split and no choice to make: with none of the candidates, if
    /// there is a list of them, and otherwise with every shelter.
    pub(crate) baseline: Totals,
    /// Under an arrival, the candidate that would help most as one more, and what it would bring: people, and
    /// then person-ticks.
    pub(crate) runner_up: Option<(Shelter, u64, i128)>,
    /// What other numbers of candidates achieve with buildings split, if any were tried.
    pub(crate) others: Option<Vec<(usize, Totals)>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Search {
    pub(crate) bounds: Bounds,
    /// The best plan for the open shelters, if buildings may be split.
    pub(crate) split: Totals,
    /// The longest trip of that plan.
    pub(crate) split_longest: Ticks,
    pub(crate) choice: Option<Choice>,
    /// For each row.
    pub(crate) may_split: Vec<bool>,
    /// For each row, the first of those that it goes with; or none at all.
    pub(crate) units: Vec<u32>,
}

impl Outcome<'_> {
    /// What the aim costs and what a search found, a sentence each, naming at most `most` shelters.
    pub(crate) fn search_in_words(&self, most: usize) -> Vec<String> {
        let mut sentences = self.changes_in_words(most);
        sentences.extend(self.aims_in_words());
        let Some(search) = &self.search else { return sentences };
        if let Some(reason) = search.bounds.stopped {
            sentences.push(format!("The search ended early, as {reason}."));
        }
        if self.scenario().goal.aim == crate::Aim::Clear {
            return sentences;
        }
        if let Some(choice) = &search.choice {
            sentences.push(self.opened_in_words(choice, most));
            sentences.push(self.baseline_in_words(choice.baseline));
            sentences.extend(choice.runner_up.map(|(site, more, saving)| {
                let gain = match more {
                    0 => format!("save {}", in_person_minutes(self.best.clock.minutes(saving))),
                    _ => format!("place {} more", people(more)),
                };
                format!(
                    "The runner-up is {}: as one more, it would {gain}.",
                    shelters(self.city(), &[site], 1)
                )
            }));
        }
        if self.audit().is_none_or(|audit| audit.remaining.is_empty()) {
            sentences.push(self.bounds_in_words(search));
        }
        if self.scenario().goal.is_whole() {
            sentences.push(self.cost_of_whole_in_words(search.split));
            sentences.extend(self.parted_in_words());
            sentences.extend(self.long_walks_in_words(search.split_longest));
        }
        sentences
    }

    /// The associations that no one shelter could take, each by one of its buildings.
    pub(crate) fn parted_in_words(&self) -> Option<String> {
        let (associations, search) =
            (self.scenario().goal.together.as_ref()?, self.search.as_ref()?);
        let (mut first_units, mut parted) = (BTreeMap::new(), BTreeMap::new());
        for ((party, _), unit) in self.instance.parties().zip(&search.units).filter(|it| it.0.1 > 0)
        {
            if let Some(association) = associations[party.building.index()]
                && *first_units.entry((association, party.group)).or_insert(unit) != unit
            {
                parted.entry(association).or_insert(party.building);
            }
        }
        let named = parted.values().take(3).map(|&it| building(self.city(), it).to_string());
        let named = named.collect::<Vec<_>>().join(", ");
        let all = counted(parted.len() as u64, "association fits", "associations fit");
        (!parted.is_empty()).then(|| {
            format!("{all} no one shelter within reach, and so may part: see building {named}.")
        })
    }

    /// Placing people comes first, so in a shortage the last places may be filled from afar.
    fn long_walks_in_words(&self, usual: Ticks) -> Option<String> {
        let best = &self.best;
        // Only a trip that is longer by a quarter is worth a sentence.
        if self.people_unplaced() == 0 || best.longest - usual <= usual / 4 {
            return None;
        }
        let [longest, usual] = [best.longest, usual].map(|it| in_minutes(best.clock.minutes(it)));
        Some(format!(
            "Filling the last places takes trips of up to {longest}, against {usual} with buildings \
             split. A limit on the time of a trip (--max-time) would leave those places empty."
        ))
    }

    fn opened_in_words(&self, Choice { opened, .. }: &Choice, most: usize) -> String {
        let all = self.city().all_shelters().filter(|&shelter| self.is_candidate(shelter)).count();
        let all = match self.scenario().goal.candidates {
            Some(_) => counted(all as u64, "candidate", "candidates"),
            None => counted(all as u64, "shelter", "shelters"),
        };
        match opened.len() as u64 {
            0 => format!("Open none of {all}."),
            some => {
                format!("Open {} of {all}: {}.", count(some), shelters(self.city(), opened, most))
            }
        }
    }

    fn baseline_in_words(&self, baseline: Totals) -> String {
        let (best, goal) = (&self.best, &self.scenario().goal);
        let split = if goal.is_whole() { ", and buildings split" } else { "" };
        let other = match goal.candidates {
            Some(_) => format!("With no candidate{split}"),
            None => format!("With every shelter open{split}"),
        };
        let mean = best.clock.minutes(baseline.total) / baseline.placed.max(1) as f64;
        let change = best.clock.minutes((baseline.total - best.total).abs());
        let difference =
            match (baseline.placed.abs_diff(best.people()), baseline.total - best.total) {
                (0, 0) => return format!("{other}, the plan would be no different in time."),
                (0, 1..) => format!("the plan would take {} more", in_person_minutes(change)),
                (0, _) => format!("the plan would take {} less", in_person_minutes(change)),
                _ if baseline.placed == 0 => return format!("{other}, nobody would have a place."),
                (fewer, _) if baseline.placed < best.people() => {
                    format!("{} would have a place", counted(fewer, "person fewer", "people fewer"))
                }
                (more, _) => {
                    format!("{} would have a place", counted(more, "more person", "more people"))
                }
            };
        format!("{other}, {difference}, with a mean trip of {}.", in_minutes(mean))
    }

    fn bounds_in_words(&self, Search { bounds, choice, .. }: &Search) -> String {
        let (best, goal) = (&self.best, &self.scenario().goal);
        let opened = choice.as_ref().map_or(0, |choice| choice.opened.len());
        let noun = if goal.candidates.is_some() {
            ["candidate", "candidates"]
        } else {
            ["shelter", "shelters"]
        };
        let limit = goal.opening.map(|opening| match opening {
            Opening::AtMost(most) => format!("at most {}", counted(most as u64, noun[0], noun[1])),
            Opening::Fewest => counted(opened as u64, noun[0], noun[1]).to_string(),
        });
        let whole = if goal.together.is_some() { "whole associations" } else { "whole buildings" };
        let moved = self
            .budget
            .as_ref()
            .and(goal.most_moved)
            .map(|it| format!("at most {} moved", people(it)));
        let longest = self.longest.as_ref().map(|_| "no longer trip".into());
        let rules = goal
            .is_whole()
            .then(|| whole.into())
            .into_iter()
            .chain(limit)
            .chain(moved)
            .chain(longest);
        let rules = rules.collect::<Vec<String>>().join(" and ");
        let mut text = match bounds.open {
            Some(fewest) if fewest < opened => {
                format!("Fewer might do, but no fewer than {}. ", count(fewest as u64))
            }
            Some(1..) => "No fewer will do. ".into(),
            _ => String::new(),
        };
        let (more, gap) = (bounds.placed.saturating_sub(best.people()), best.total - bounds.total);
        let saving = || format!("at most {} of the total travel time", percent_up(gap, best.total));
        let better = format!("A better plan with {rules} may exist, but it would");
        text += &match (more, gap) {
            (0, ..=0) if self.people_unplaced() > 0 => {
                format!(
                    "No plan with {rules} places more, and none that places as many is quicker."
                )
            }
            (0, ..=0) => format!("No plan with {rules} is quicker."),
            (0, _) => format!("{better} save {}.", saving()),
            (_, ..=0) => format!("{better} place at most {} more.", people(more)),
            _ => format!(
                "{better} place at most {} more, or as many and save {}.",
                people(more),
                saving()
            ),
        };
        text
    }

    fn cost_of_whole_in_words(&self, split: Totals) -> String {
        let (best, added) = (&self.best, self.best.total - split.total);
        let cost = match split.placed.saturating_sub(best.people()) {
            0 if added <= 0 => "adds no time".into(),
            0 if split.total == 0 => {
                format!("adds {}", in_person_minutes(best.clock.minutes(added)))
            }
            0 => format!(
                "adds {} ({})",
                in_person_minutes(best.clock.minutes(added)),
                percent(added, split.total)
            ),
            left => {
                format!("leaves {} without a place", counted(left, "more person", "more people"))
            }
        };
        format!(
            "Keeping {} whole {cost}.",
            if self.scenario().goal.together.is_some() { "associations" } else { "buildings" }
        )
    }
}

/// Rounded up, so that a bound stays true: to a tenth, or below that to its first digit.
fn percent_up(part: i128, whole: i128) -> impl Display {
    let exact = 100.0 * part as f64 / whole as f64;
    let decimals = (-libm::log10(exact)).ceil().clamp(1.0, 4.0);
    let scale = libm::pow(10.0, decimals);
    from_fn(move |f| write!(f, "{}%", (exact * scale).ceil() / scale))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_gap_is_never_understated() {
        let gaps = [(1, 8), (201, 100_000), (1, 3000), (1, 1 << 60), (5, 5)];
        let texts = gaps.map(|(part, whole)| super::percent_up(part, whole).to_string());
        assert_eq!(texts, ["12.5%", "0.3%", "0.04%", "0.0001%", "100%"]);
    }
}
