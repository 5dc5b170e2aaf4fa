//! How each group fares, so that an average hides nobody.

use std::collections::BTreeMap;
use std::fmt::{Display, from_fn};

use super::{Bottleneck, Outcome, Trips};
use crate::Group;
use crate::domain::travel::times::UNREACHABLE;
use crate::domain::words::plain;

/// One group's part of a plan.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GroupTotals<'a> {
    /// Its name.
    pub name: &'a str,
    /// Those who need a shelter.
    pub people: u64,
    /// Those who have a place.
    pub placed: u64,
    /// Those who go where they prefer, if the group has preferences.
    pub preferred: Option<u64>,
    /// The mean trip of those with a route; 0 if there are none.
    pub mean_minutes: f64,
    /// Their longest trip.
    pub longest_minutes: f64,
}

/// What comes before every aim. More is better.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Merit {
    /// At each priority, from the highest down.
    pub(crate) placed: Vec<u64>,
    pub(crate) preferred: u64,
}

impl Outcome<'_> {
    /// The name of one of the scenario's groups.
    pub fn group_name(&self, group: Option<Group>) -> Option<&str> {
        Some(&self.instance.rules(group?.index())?.name)
    }

    /// `Group frail: `, to stand before a sentence, or nothing.
    pub(crate) fn about(&self, group: Option<Group>) -> impl Display {
        let name = self.group_name(group);
        from_fn(move |f| name.map_or(Ok(()), |name| write!(f, "Group {}: ", plain(name))))
    }

    /// With the groups that go without, and the first `most` shelters.
    pub(crate) fn bottleneck_in_words(&self, bottleneck: &Bottleneck, most: usize) -> String {
        let names = bottleneck.groups.iter().filter_map(|&group| self.group_name(Some(group)));
        let names: Vec<_> = names.map(|name| plain(name).to_string()).collect();
        let sentence = bottleneck.describe_up_to(self.city(), most);
        match names.is_empty() {
            true => sentence.to_string(),
            false => format!("{sentence} Groups that go without: {}.", names.join(", ")),
        }
    }

    /// Each group's part of the [best](Self::best) or the [given](crate::Audit::given) plan, in linear
    /// time. Empty without groups.
    pub fn groups(&self, trips: &Trips) -> Vec<GroupTotals<'_>> {
        let rules = &self.scenario().groups;
        // The people, those placed, preferred and with a route, and then their total and longest trip.
        let mut sums = vec![([0_u64; 4], 0_i128, 0); rules.len()];
        for (party, people) in self.instance.parties().filter(|_| !rules.is_empty()) {
            sums[party.rank()].0[0] += people;
        }
        for (trip, ticks) in trips.timed() {
            let Some(at) = trip.group.map(Group::index).filter(|&at| at < rules.len()) else {
                continue;
            };
            let (counts, total, longest) = &mut sums[at];
            let prefers = rules[at].prefers.as_ref().and_then(|it| it.get(trip.shelter.index()));
            counts[1] += trip.people;
            counts[2] += if prefers == Some(&true) { trip.people } else { 0 };
            if ticks != UNREACHABLE {
                counts[3] += trip.people;
                (*total, *longest) =
                    (*total + i128::from(trip.people) * i128::from(ticks), ticks.max(*longest));
            }
        }
        let totals = rules.iter().zip(sums).map(|(rules, (counts, total, longest))| GroupTotals {
            name: &rules.name,
            people: counts[0],
            placed: counts[1],
            preferred: rules.prefers.as_ref().map(|_| counts[2]),
            mean_minutes: trips.clock.minutes(total) / counts[3].max(1) as f64,
            longest_minutes: trips.clock.minutes(longest),
        });
        totals.collect()
    }

    pub(crate) fn merit(&self, trips: &Trips) -> Merit {
        let (groups, mut placed) = (self.groups(trips), BTreeMap::new());
        for (rules, totals) in self.scenario().groups.iter().zip(&groups) {
            *placed.entry(rules.priority).or_insert(0) += totals.placed;
        }
        let placed = if groups.is_empty() {
            vec![trips.people()]
        } else {
            placed.into_values().rev().collect()
        };
        Merit { placed, preferred: groups.iter().filter_map(|totals| totals.preferred).sum() }
    }
}
