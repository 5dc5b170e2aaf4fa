//! How many people walk each stretch of street.

use std::cmp::Reverse;

use super::routes::RouteTree;
use crate::Shelter;
use crate::domain::city::shapes::Point;
use crate::domain::streets::Walks;

/// A piece of one street that the same number of people walk from end to end, in either direction.
#[derive(Clone, Debug)]
pub(crate) struct Traffic {
    /// Stretches of the network that follow each other along the map's segments.
    stretches: std::ops::Range<u32>,
    pub people: u64,
    /// Where the most of them go.
    pub shelter: Shelter,
    /// How many that is, on its first stretch.
    pub bound_there: u64,
}

impl Walks {
    /// All that is in use, the busiest first.
    pub(crate) fn traffic(&self, routes: &[RouteTree]) -> Vec<Traffic> {
        let stretches = &self.network.stretches;
        let mut people = vec![0; stretches.len()];
        let mut largest = vec![(0, Shelter::new(0)); stretches.len()];
        for (shelter, tree) in routes.iter().enumerate() {
            for step in &tree.steps {
                let stretch = step.stretch as usize;
                people[stretch] += step.people;
                if step.people > largest[stretch].0 {
                    largest[stretch] = (step.people, Shelter::new(shelter));
                }
            }
        }
        let mut traffic: Vec<Traffic> = Vec::new();
        for (index, &people) in people.iter().enumerate().filter(|it| *it.1 > 0) {
            let (at, (bound_there, shelter)) = (index as u32, largest[index]);
            let goes_on = |last: &&mut Traffic| {
                (last.stretches.end, last.people, last.shelter) == (at, people, shelter)
                    && stretches[index - 1].ends[1] == stretches[index].ends[0]
                    && self.name_of(at - 1) == self.name_of(at)
            };
            match traffic.last_mut().filter(goes_on) {
                Some(last) => last.stretches.end += 1,
                None => {
                    traffic.push(Traffic { stretches: at..at + 1, people, shelter, bound_there })
                }
            }
        }
        traffic.sort_by_key(|it| Reverse(it.people));
        traffic
    }
}

impl Traffic {
    pub fn name<'a>(&self, walks: &'a Walks) -> Option<&'a str> {
        Some(walks.name_of(self.stretches.start)).filter(|name| !name.is_empty())
    }

    pub fn metres(&self, walks: &Walks) -> f64 {
        let length = |stretch: u32| walks.network.stretches[stretch as usize].millimetres;
        self.stretches.clone().map(length).sum::<u64>() as f64 / 1000.0
    }

    pub fn points(&self, walks: &Walks) -> Vec<Point> {
        let skipped = |stretch: u32| usize::from(stretch > self.stretches.start);
        self.stretches.clone().flat_map(|it| walks.points_of(it).skip(skipped(it))).collect()
    }
}
