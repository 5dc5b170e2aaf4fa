//! A plan with the time that each of its trips takes.

use crate::domain::travel::clock::{Clock, Ticks};
use crate::domain::travel::times::UNREACHABLE;
use crate::{Assignment, Building, Group, Plan, Scenario, Shelter};

/// Some of a building's people on their way to one shelter.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trip {
    /// Where they start.
    pub building: Building,
    /// Where they go.
    pub shelter: Shelter,
    /// How many they are.
    pub people: u64,
    /// How long each of them takes. `None` where a given plan uses a pair with no route.
    pub minutes: Option<f64>,
    /// Their group, if the scenario has groups.
    pub group: Option<Group>,
}

/// A plan with its times and totals. Every accessor takes O(1).
#[derive(Clone, Debug, PartialEq)]
pub struct Trips {
    plan: Plan,
    /// One for each assignment; `UNREACHABLE` where there is no route.
    pub(crate) ticks: Vec<Ticks>,
    pub(crate) clock: Clock,
    /// The people sent to each shelter.
    pub(crate) loads: Vec<u64>,
    pub(crate) total: i128,
    pub(crate) longest: Ticks,
    people: u64,
    people_with_route: u64,
    split_buildings: usize,
}

impl Trips {
    pub(crate) fn new(plan: Plan, ticks: Vec<Ticks>, scenario: &Scenario<'_>) -> Self {
        let clock = scenario.travel.clock();
        let mut loads = vec![0; scenario.city.shelters.len()];
        let (mut total, mut longest, mut people_with_route) = (0, 0, 0);
        for (assignment, &ticks) in plan.assignments.iter().zip(&ticks) {
            loads[assignment.shelter.index()] += assignment.people;
            if ticks != UNREACHABLE {
                // At most 10¹⁵ people in all, at under 2⁶³ ticks each.
                total += i128::from(assignment.people) * i128::from(ticks);
                longest = ticks.max(longest);
                people_with_route += assignment.people;
            }
        }
        let by_building = plan.assignments.chunk_by(|a, b| a.building == b.building);
        let split_buildings =
            by_building.filter(|it| it.array_windows().any(|[a, b]| a.group == b.group)).count();
        let people = loads.iter().sum();
        Self {
            plan,
            ticks,
            clock,
            loads,
            total,
            longest,
            people,
            people_with_route,
            split_buildings,
        }
    }

    /// The plan alone.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Every trip, by building, group and shelter.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Trip> + Clone + '_ {
        self.plan.assignments.iter().zip(&self.ticks).map(|(assignment, &ticks)| Trip {
            building: assignment.building,
            shelter: assignment.shelter,
            people: assignment.people,
            group: assignment.group,
            minutes: (ticks != UNREACHABLE).then(|| self.clock.minutes(ticks)),
        })
    }

    pub(crate) fn timed(&self) -> impl Iterator<Item = (Assignment, Ticks)> + Clone + '_ {
        self.plan.assignments.iter().copied().zip(self.ticks.iter().copied())
    }

    /// The people sent to any shelter.
    pub fn people(&self) -> u64 {
        self.people
    }

    /// The people sent to this shelter.
    pub fn load(&self, shelter: Shelter) -> u64 {
        self.loads.get(shelter.index()).copied().unwrap_or(0)
    }

    /// The total time in person-minutes, over the trips that have a route.
    pub fn total_minutes(&self) -> f64 {
        self.clock.minutes(self.total)
    }

    /// The mean time of a person who has a route; 0 if nobody travels.
    pub fn mean_minutes(&self) -> f64 {
        self.total_minutes() / self.people_with_route.max(1) as f64
    }

    /// The longest trip that has a route; 0 if nobody travels.
    pub fn longest_minutes(&self) -> f64 {
        self.clock.minutes(self.longest)
    }

    /// The number of buildings whose people of one group go to more than one shelter.
    pub fn split_buildings(&self) -> usize {
        self.split_buildings
    }
}
